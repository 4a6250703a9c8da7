"""Sets that an orbit cannot leave, and where it ends up."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic_enrich.kernel.elementary import variables
from symbolic_enrich.kernel.formulas import TRUE, Formula, all_of
from symbolic_enrich.kernel.polynomials import ZERO, Ratio
from symbolic_enrich.kernel.terms import Term, variable
from symbolic_enrich.language import tree
from symbolic_enrich.language.derivation import Step
from symbolic_enrich.language.display import to_tree
from symbolic_enrich.prose.arithmetic import estimate
from symbolic_enrich.prose.narration import has_main, has_trait, plumbing, theorem, wording, words
from symbolic_enrich.prose.phrases import orbit, say
from symbolic_enrich.prose.replay import Move, steps_in
from symbolic_enrich.prose.voice import Voice, call, chain

COMPARISON = theorem(
    "Differential inequalities",
    "If W' is at least kW along an orbit, with k continuous, then W times the exponential of minus the integral of k "
    "does not fall. So W cannot go from positive to negative.",
    "It bounds an orbit without solving the equations.",
)
CONTINUATION = theorem(
    "Continuation theorem",
    "An orbit that stays in a compact set on which the field is smooth exists for all time.",
    "It turns a bound into existence for all time.",
)
LASALLE = theorem(
    "LaSalle's invariance principle",
    "If a function does not rise along an orbit, its derivative is 0 all over the limit set, which is invariant.",
    "It finds where orbits end up when the derivative may vanish away from the equilibrium.",
)
LIMIT_SETS = theorem(
    "Limit sets",
    "The limit set of a bounded orbit is compact, invariant and not empty, and holds a recurrent point.",
    "It reduces the fate of all orbits to that of the recurrent ones.",
)
POINCARE_BENDIXSON = theorem(
    "Poincaré-Bendixson theorem",
    "In the plane a recurrent point is an equilibrium, or lies on a periodic orbit. So the limit set of a bounded "
    "orbit holds one or the other. On a line it holds an equilibrium.",
    "With no cycle, orbits can only end at equilibria.",
)

plumbing(
    "always_weaker", "eventually_weaker", "at_the_start", "from_some_point", "confinement",
    "confined_orbit", "periodic_orbit", "in_the_closure", "near_the_limit_set", "limit_orbit", "each_orbit",
    "least_value", "a_cycle", "globally_is_locally",
)  # fmt: skip


def named(voice: Voice, function: Term, letters: str = "W U V") -> tuple[sp.Expr, Step]:
    """What a function is called, and a sentence that says so, to go before another. A short one needs no name."""
    if (own := voice.expr(function)) is not None and sp.count_ops(own) < 3:
        return own, Step("")
    letter = voice.letter(letters)
    if own is None:
        return letter, say(voice, "The certificate gives a function {}. ", letter)
    return letter, say(voice, "Put {}. ", chain(letter, "==", own))


def lie(name: sp.Expr, less: sp.Expr | None = None) -> Any:
    """The derivative along orbits, less some term."""
    change = to_tree(sp.Function("lie")(name))
    if less is None or less == 0:
        return change
    return tree.Sum((change, to_tree(-less) if less.as_coeff_Mul()[0] < 0 else tree.Negative((to_tree(less),))))


def growth(
    move: Move,
    voice: Voice,
    name: sp.Expr,
    function: Term,
    bound: Term,
    less: Any,
    op: str,
    side: str,
    given: Formula = TRUE,
) -> dict[str, Any]:
    """The estimate of the derivative of a function, less a bound that looks like `less`."""
    known, change = move.step.witnesses.get("known", TRUE) & given, move["system"].lie(function)
    if not voice.large.isdisjoint(variables(bound.value) | given.variables) or (change - bound).value.is_zero:
        # The leading terms show the sign.
        limit = (op, 0 if less is None else less) if not (change - bound).value.is_zero else ()
        return {"show": [chain(lie(name), "==", voice.math(change), *limit)]}
    return estimate(voice, lie(name, less), move["system"].lie(function) - bound, op, move.side(side), known)


def where(move: Move, voice: Voice) -> Step:
    """What a theorem knows of the states, other than that they lie in the region, as the end of a clause."""
    system = voice.lexicon.system if voice.lexicon.system.states == move["system"].states else move["system"]
    parts, region = move["known"].conjuncts, voice.given(system.starts).context
    more = all_of(part for part in parts if part.variables & {*move["system"].states} and not region.knows(part))
    return Step("") if more == TRUE else say(voice, " where {}", more) if len(more.key) < 150 else Step(" there")


def times(voice: Voice, rate: Term, name: sp.Expr) -> sp.Expr:
    return name * (own if (own := voice.expr(rate)) is not None else voice.letter("k c"))


def against(voice: Voice, function: Term) -> tuple[Term, Term, bool]:
    """`function <= 0` as F <= c or else F >= c, with c free of the states. If one state will do for F, it is that."""
    value, states = function.value, [name for name in function.value.generators if "@" in name]
    if not states or "@" in str(value.den) or any(name[0] != "@" for name in states):
        return function, Term.of(0), True
    slope, level = value.partial(states[0]), Term(value).replaced(dict.fromkeys(states, ZERO)).value
    signs = {1} if "@" in slope.key or len(voice.context.signs(slope)) > 1 else voice.context.signs(slope)
    scale = (
        slope
        if not states[1:] and "@" not in slope.key and signs == voice.context.signs(slope)
        else Ratio.of(min(signs))
    )
    return Term((value - level) / scale), Term(-level / scale), signs == {1}


def bound(voice: Voice, name: Any, op: str, level: Term) -> Any:
    return chain(name, op, voice.math(level))


@words("barrier", method="a barrier", rank=2, traits=("large",))
def _barrier(move: Move, voice: Voice) -> Iterator[Step]:
    function, level, is_upper = against(voice, -move["function"])
    (name, definition), rate = named(voice, function), move["rate"]
    op, beyond = ("<=", ">") if is_upper else (">=", "<")
    if voice.large and rate.value.is_zero and function.value in [x.value for x in move["system"].x]:
        facts = bound(voice, name, op, level), chain(call("rate", name), op, 0), bound(voice, name, beyond, level)
        yield say(voice, "We have {} throughout, since {} where {}.", *facts)
        return
    less = None if rate.value.is_zero else times(voice, rate, name - voice.expr(level))
    shown = growth(move, voice, name, function, rate * (function - level), less, op, "inwards", move["function"] < 0)
    text = (
        "{}We have {} throughout, since where {}:"
        if voice.large
        else "{}We have {} at the start, and so throughout, since where {}:"
    )
    yield say(
        voice,
        text,
        definition,
        bound(voice, name, op, level),
        bound(voice, name, beyond, level),
        by=COMPARISON,
        **shown,
    )


@words("walls", method="invariant walls", rank=2, traits=("face",))
def _walls(move: Move, voice: Voice) -> Iterator[Step]:
    for function, rate in zip(move["functions"], move["rates"], strict=True):
        if function not in move["system"].x or not (move["system"].lie(function) - rate * function).value.is_zero:
            name, definition = named(voice, function)
            shown = growth(move, voice, name, function, rate * function, times(voice, rate, name), ">=", "inwards")
            yield say(voice, "{}The quantity {} stays positive, since:", definition, name, by=COMPARISON, **shown)


@words("descent", method="a differential inequality", rank=3)
def _descent(move: Move, voice: Voice) -> Iterator[Step]:
    name, definition = named(voice, function := move["function"])
    shown = growth(
        move,
        voice,
        name,
        function,
        -move["speed"],
        times(voice, -move["speed"], sp.S.One),
        "<=",
        "falls",
        function >= 0,
    )
    text = "{}In the end {} is negative along {}, since it falls at a fixed speed until then:"
    yield say(voice, text, definition, name, orbit(voice, move["start"]), by=COMPARISON, **shown)


@words("gronwall", method="Gronwall's inequality", rank=3, traits=("large",))
def _gronwall(move: Move, voice: Voice) -> Iterator[Step]:
    name, definition = named(voice, function := move["function"])
    rate, above = move["rate"], function > move["level"]
    shown = growth(move, voice, name, function, rate * function, times(voice, rate, name), "<=", "linear", above)
    text = "{}The function {} grows at most exponentially, and so is bounded in finite time. This holds above {}:"
    yield say(voice, text, definition, name, move["level"], by=COMPARISON, **shown)


@words("continuation", traits=("indirect",))
def _continuation(move: Move, voice: Voice) -> Iterator[Step]:
    if [own.rule for own in move.earlier[-2:]] != ["trapped", "obtain"]:
        yield say(voice, "So {} stays in a compact set.", orbit(voice, move["start"]), by=CONTINUATION)


@words("lasalle", method="LaSalle's principle", rank=5)
def _lasalle(move: Move, voice: Voice) -> Iterator[Step]:
    name, definition = named(voice, move["function"], "V W U")
    shown = growth(move, voice, name, move["function"], Term.of(0), None, "<=", "falls")
    text = "{}In the end {} does not rise along {}, so its derivative, where defined, is 0 on the limit set:"
    yield say(voice, text, definition, name, orbit(voice, move["start"]), by=LASALLE, **shown)


@words("stationary", method="extremes on a limit set", rank=3)
def _stationary(move: Move, voice: Voice) -> Iterator[Step]:
    text = "At a limit point where {} is least, its derivative {} is 0."
    yield say(voice, text, move["function"], move["system"].lie(move["function"]), by=LIMIT_SETS)


def obtained(move: Move, voice: Voice) -> Step:
    """The name that the next move gives to the point which a theorem finds, to go after a noun."""
    own = next((own for own in move.later[:1] if own.rule == "obtain"), None)
    return say(replace(voice.after(own), numbers={}), " {}", tuple(map(variable, own["names"]))) if own else Step("")


@words("typical_limit", method="limit sets", rank=3, traits=("names",))
def _recurrent(move: Move, voice: Voice) -> Iterator[Step]:
    """Where the point only serves the Poincaré-Bendixson theorem, that is told of the limit set, as textbooks do."""
    later = {own.rule for own in steps_in(tuple(own.step for own in move.later)) if wording(own.rule).kind == "main"}
    if "poincare_bendixson" in later and all(has_trait(rule, "planar") for rule in later):
        voice.lexicon.said.add(POINCARE_BENDIXSON)
        text = "By the Poincaré-Bendixson theorem, the limit set of {} holds an equilibrium{}."
        ending = " or a periodic orbit" * (len(move["start"]) == 2)
        yield say(voice, text, orbit(voice, move["start"]), ending, by=POINCARE_BENDIXSON)
    else:
        voice.lexicon.said.discard(POINCARE_BENDIXSON)
        text = "Being bounded, {} has a recurrent limit point{}."
        yield say(voice, text, orbit(voice, move["start"]), obtained(move, voice), by=LIMIT_SETS)


@words("sink", traits=("planar",))
def _sink(move: Move, voice: Voice) -> Iterator[Step]:
    text = "So the limit set holds {}, and as that is stable, {} tends to it."
    yield say(voice, text, move["point"], orbit(voice, move["start"]))


@words("zeros_stay", traits=("face",))
def _face(move: Move, voice: Voice) -> Iterator[Step]:
    face = [move["system"].x[i].equals(0) for i in move["states"]]
    yield say(voice, "The face {} is invariant.", face)


@words("resting_orbit", method="an equilibrium as the start", rank=3)
def _rest(move: Move, voice: Voice) -> Iterator[Step]:
    yield say(voice, "The point {} is an equilibrium, so its orbit stays there.", move["start"])


@words("image", traits=("face",))
def _image(move: Move, voice: Voice) -> Iterator[Step]:
    other = move["other"]
    rates = [chain(call("rate", voice.math(x)), "==", voice.math(f)) for x, f in zip(other.x, other.rates, strict=True)]
    text = "Along {}, the values of {} follow these equations for {}:"
    yield say(voice, text, orbit(voice, move["start"]), list(move["functions"]), list(other.x), show=rates)


@words("this_orbit")
def _this_orbit(move: Move, voice: Voice) -> Iterator[Step]:
    fates = {
        "bounded": "be bounded",
        "global_solution": "stay in the region for all time",
        "persistent": "keep each population away from 0",
        "extinct": say(voice, "have {} tend to 0", move["system"].x[move["state"]]),
    }
    fate = fates.get(move["word"]) or say(voice, "tend to {}", move["point"])
    if has_main(move.later):
        yield say(voice, "The orbit of {} would then {}.", move["start"], fate)


@words("the_cycle", kind="logic")
def _cycle(move: Move, _: Voice) -> Iterator[Step]:
    if not any(has_trait(own.rule, "no cycle") for own in move.later):
        yield Step("Suppose that an orbit is periodic.")
