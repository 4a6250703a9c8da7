"""Maps: Jury's conditions, the normal forms on the circle, and the long run."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from symbolic_enrich.kernel.formulas import TRUE
from symbolic_enrich.kernel.kinds.maps import Map
from symbolic_enrich.kernel.rules.bifurcations.eigenvalues import S, factors, polynomial
from symbolic_enrich.kernel.rules.kinds.maps import jury, normal_form
from symbolic_enrich.kernel.rules.kinds.maps.interval import between
from symbolic_enrich.kernel.terms import Term, variable
from symbolic_enrich.language.derivation import Step
from symbolic_enrich.prose.narration import plumbing, theorem, words
from symbolic_enrich.prose.phrases import OF_A_KIND, say
from symbolic_enrich.prose.replay import Move
from symbolic_enrich.prose.voice import Voice, chain

JURY = theorem(
    "Jury's conditions",
    "A fixed point is stable if all multipliers lie inside the unit circle, and unstable if one lies outside. They lie "
    "inside exactly when Cayley's transform of the characteristic polynomial passes the test of Routh and Hurwitz.",
    "It decides stability from the Jacobian of the map.",
)
_REDUCTION = theorem(
    "Reduction principle",
    "If no multiplier lies outside the unit circle, a fixed point is as stable as it is on its centre manifold.",
    "It decides stability where the multipliers do not.",
)
_COPPEL = theorem(
    "Coppel's theorem",
    "Let a continuous map take an interval into itself, and move each point towards a fixed point. If it has no "
    "2-cycle, that point is stable and attracts the interval.",
    "It turns global stability into inequalities in one variable.",
)
_LIMITS = theorem(
    "Limit sets of a map",
    "A bounded orbit tends to its limit set, which a continuous map takes onto itself. So where a function is "
    "greatest on that set, it has not just fallen.",
    "It bounds the long run by inequalities for single steps.",
)
_ONE = "The only multiplier on the circle is a simple"
_PAIR = "a simple -1, or one simple pair that is no third or fourth root of 1"
_DEFINITIONS = {
    "saddle": "No multiplier lies on the unit circle, and there are some on each side of it.",
    "fold": f"{_ONE} 1, and neither the push of the parameter nor the quadratic coefficient is 0.",
    "transcritical": f"{_ONE} 1, which crosses along a branch, and the quadratic coefficient is not 0.",
    "flip": f"{_ONE} -1, which crosses it at a speed that is not 0, and the cubic coefficient is not 0.",
    "neimark_sacker": "One simple pair, no third or fourth root of 1, crosses the circle at a speed that is not 0.",
    "supercritical": f"On the circle lies {_PAIR}, and the normal form attracts.",
    "subcritical": f"On the circle lies {_PAIR}, and the normal form repels.",
}
_QUANTITIES = {
    "cosine": "The real part of the pair, which is 0 or -1/2 at a strong resonance, is {}.",
    "push": "On the centre manifold, the push of the parameter is {}.",
    "speed": "The multiplier crosses the circle at the speed {}.",
    "quadratic": "On the centre manifold, the quadratic coefficient is {}.",
    "cubic": "The cubic coefficient of the normal form, which is negative where that attracts, is {}.",
}
_NO_CYCLE = {
    "coppel": "Two steps raise each point below it",
    "enveloping": "Where it overshoots, a fractional linear involution envelops it",
    "schwarzian": "It has at most one hump, a negative Schwarzian derivative where it falls, and a multiplier of at "
    "least -1",
}

OF_A_KIND[Map] = {
    "hurwitz": "the multipliers at {0} (lie)[do not all lie] inside the unit circle",
    "flip": "there is (a)[no] flip bifurcation at {0}",
    "neimark_sacker": "there is (a)[no] Neimark-Sacker bifurcation at {0}",
    **{word: f"{{0}} is [not ]a {word} bifurcation point" for word in ("supercritical", "subcritical")},
}

plumbing("all_limits", "dwindling")


def _jacobian(move: Move, voice: Voice) -> Iterator[Step]:
    matrix = move["matrix"]
    if not voice.is_new(("jacobian", move["point"], matrix)):
        return
    if len(matrix) == 1:
        yield say(voice, "The multiplier at {} is {}.", move["point"], matrix[0][0])
    else:
        shown = chain(voice.letter("J A"), "==", voice.math(matrix))
        yield say(voice, "The Jacobian of the map at {} is:", move["point"], show=[shown])


@words("jury", "growing_multiplier", method="Jury's conditions", rank=2, traits=("local",))
def _jury(move: Move, voice: Voice) -> Iterator[Step]:
    yield from _jacobian(move, voice)
    tests = dict.fromkeys(test for a in factors(move["matrix"]) for test in jury.conditions(a))
    shown = [chain(voice.math(test), ">", 0) for test in tests]
    yield say(voice, "The multipliers lie inside the unit circle exactly when:", show=shown, by=JURY)
    if move.rule != "jury":
        yield Step("One of these quantities is negative, so a multiplier lies outside.")


@words("map_normal_form", method="multipliers and the normal form", rank=3, traits=("local",))
def _normal_form(move: Move, voice: Voice) -> Iterator[Step]:
    word, given = move["word"], {name: value for name, value in move.step.witnesses.items() if name != "count"}
    title = f"{word.replace('_', '-').title()} point of a map"
    by = theorem(title, _DEFINITIONS[word], "It turns the claim into conditions on the derivatives of the map.")
    yield from _jacobian(move, voice)
    first, *others = islice(normal_form.tests(**given), move["count"])
    letter = {S: variable(str(voice.letter("lambda s z")))}
    parts = [voice.math(Term(polynomial(a)).at(letter)) for a in factors(move["matrix"])]
    yield say(voice, "The factors of the characteristic polynomial are:", show=parts, by=by)
    if move.before.context.knows(~first.formula):
        yield Step("Their roots do not lie as the definition asks.")
    yield from (say(voice, _QUANTITIES[test.name], test.value) for test in others if test.value is not None)


@words("circle_reduction", "unit_reduction", method="the centre manifold", rank=4, traits=("local",))
def _reduction(move: Move, voice: Voice) -> Iterator[Step]:
    yield from _jacobian(move, voice)
    if move.rule == "unit_reduction":
        own = normal_form.expansion(move["system"], move["point"], move["matrix"], (), Term.of(1), move["pivot"])
        order, value = ("cubic", own.g("zzz")) if voice.sign(own.g("zz")) == "==" else ("quadratic", own.g("zz"))
        yield say(voice, f"At the multiplier 1, the {order} coefficient on the centre manifold is {{}}.", value)
    yield say(voice, "Its sign decides the stability of {}.", move["point"], by=_REDUCTION)


@words(*_NO_CYCLE, method="Coppel's theorem", rank=5)
def _interval(move: Move, voice: Voice) -> Iterator[Step]:
    interval, point = between(move["system"], move["low"], move["high"]), (move["centre"],)
    where = say(voice, "the interval where {}", interval) if interval != TRUE else "the line"
    yield say(voice, "The map takes {} into itself, and moves each point towards {}.", where, point)
    yield say(
        voice, f"{_NO_CYCLE[move.rule]}, so it has no 2-cycle. So {{}} attracts that interval.", point, by=_COPPEL
    )


@words("induction", "kept_set", method="induction on the steps")
def _induction(move: Move, voice: Voice) -> Iterator[Step]:
    if (condition := move["condition"]) == TRUE:
        yield Step("The map is defined everywhere.")
    else:
        yield say(voice, "Each step keeps it true that {}.", condition)


@words("contraction", method="a comparison", rank=2)
def _contraction(move: Move, voice: Voice) -> Iterator[Step]:
    if move["factor"].value.is_zero:
        yield say(voice, "After one more step, {}.", move["function"] <= 0)
    else:
        text = "At each step the positive part of {} shrinks by the factor {}, and so it tends to 0."
        yield say(voice, text, move["function"], move["factor"])


@words("no_escape", method="a comparison", rank=2)
def _no_escape(move: Move, voice: Voice) -> Iterator[Step]:
    if moving := [v for v in dict.fromkeys(move["functions"]) if v.variables & set(move["system"].states)]:
        yield say(voice, "Beyond some level, no step raises {}.", moving)
    yield Step("So every orbit is bounded.")


@words("highest_limit", method="limit sets", rank=3)
def _highest_limit(move: Move, voice: Voice) -> Iterator[Step]:
    steps = "one step" if move["steps"] == 1 else f"the last {move['steps']} steps"
    text = f"Among limit points, {{}} is positive only where it has fallen in {steps}. So {{}} at all of them."
    yield say(voice, text, move["function"], move["function"] <= 0, by=_LIMITS)


@words("growth_when_rare", method="growth when rare", rank=3)
def _rare(move: Move, voice: Voice) -> Iterator[Step]:
    text = "Each step multiplies {} by {}, which exceeds 1 where it is rare. So it keeps away from 0."
    yield say(voice, text, move["function"], move["ratio"])


@words("finite_orbit", "leaving", method="an orbit", rank=3)
def _finite_orbit(move: Move, voice: Voice) -> Iterator[Step]:
    points, period = list(move["points"]), move.step.witnesses.get("period", 0)
    if period == 1:
        yield say(voice, "The point {} is a fixed point in the region, and so a whole orbit.", points[0])
    elif period:
        yield say(voice, f"The points {{}} make a cycle of period {period}.", points)
    else:
        where = "the set" if move.rule == "leaving" else "the open orthant"
        yield say(voice, f"The orbit through {{}} leaves {where}.", points)


@words("map_sink", method="another attractor", rank=3)
def _sink(move: Move, voice: Voice) -> Iterator[Step]:
    yield say(voice, "So the starts near {} tend to it.", move["point"])


@words("runaway", method="an unbounded orbit", rank=3)
def _runaway(move: Move, voice: Voice) -> Iterator[Step]:
    text = "The orbit of {} reaches the set where {}. There it stays, and {} gains at least {} at each step."
    yield say(voice, text, move["points"][0], move["trap"], move["function"], move["gain"])
