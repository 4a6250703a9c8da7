"""Itô equations. There `lie` is the generator."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

import sympy as sp

from symbolic_enrich.kernel.formulas import all_of
from symbolic_enrich.kernel.polynomials import ONE, factorise
from symbolic_enrich.kernel.rules.noise.growth import per_head
from symbolic_enrich.kernel.rules.noise.local_exponents import exponent
from symbolic_enrich.kernel.terms import Term, total
from symbolic_enrich.language import tree
from symbolic_enrich.language.derivation import Step
from symbolic_enrich.language.display import to_tree
from symbolic_enrich.prose.arithmetic import estimate
from symbolic_enrich.prose.narration import plumbing, theorem, words
from symbolic_enrich.prose.orbits import growth, lie, named, times
from symbolic_enrich.prose.phrases import say
from symbolic_enrich.prose.replay import Move
from symbolic_enrich.prose.voice import Voice, chain

KHASMINSKII = theorem(
    "Khasminskii's test",
    "If a function U that tends to infinity with the states has LU at most c(1 + U), no path explodes. If minus the "
    "logarithm of each wall has a generator that is locally bounded above, no path reaches a wall.",
    "It shows that solutions exist for all time.",
)
STRONG_LAW = theorem(
    "Strong law for martingales",
    "If the noise per head is bounded, log x differs from the integral of L log x by less than any multiple of t.",
    "It turns the sign of L log x into exponential growth or decay.",
)
EXPONENTIAL = theorem(
    "Exponential martingale inequality",
    "A continuous local martingale stays below any positive multiple of its quadratic variation, plus a constant.",
    "It shows decay where the noise per head is unbounded, but pulls the drift of the logarithm down with it.",
)
TIGHTNESS = theorem(
    "Tightness",
    "If the noise per head is bounded, and a weighted sum U of the populations has LU at most M - U/M, then paths "
    "exist for all time, and the limits of their time averages are stationary distributions.",
    "It lets stationary distributions decide the fate of every path.",
)
INVASION = theorem(
    "Stochastic invasion rates",
    "Species survive if a weighted sum of their rates L log x has a positive mean under each ergodic distribution "
    "that lacks one of them. A species whose rate has a negative mean under each of them dies out.",
    "It decides persistence from the boundary alone.",
    "Stated and argued in the package's kernel, by the method of Hening and Nguyen (arXiv:1704.06984)",
)
STATIONARY = theorem(
    "Stationary distributions",
    "Under a stationary distribution the generator of a function of moderate growth has the mean 0. If the noise has "
    "full rank, a stationary distribution inside the region is unique, and attracts each path that keeps coming back.",
    "It gives means without the distribution, and persistence from recurrence.",
)

ATTRACTING = theorem(
    "Attracting boundary",
    "If some species persist on their own, and each of the others has a negative mean rate under their stationary "
    "distributions, then paths that start near that face tend to it with positive probability.",
    "It rules out persistence, and the sure extinction of those species.",
    "Stated and argued in the package's kernel, by the method of Hening and Nguyen (arXiv:1704.06984)",
)
SCALE = theorem(
    "Feller's classification",
    "One population with noise that vanishes nowhere, which comes back from large values, persists if its logarithm "
    "drifts up near 0, and dies out if that drifts down.",
    "It decides the fate of one population from the two ends.",
)
LINEAR = theorem(
    "Stochastic linearisation",
    "Where the drift and the noise vanish, a point is stable in probability if the linearised equations decay, and "
    "unstable if the distance from an invariant plane has a positive exponent.",
    "It decides stability from the linear terms.",
)

plumbing("fates", "all_extinct")


def _log_rate(move: Move, voice: Voice, index: int, *bound: object) -> object:
    system = move["system"]
    return chain(lie(sp.log(voice.expr(system.x[index]))), "==", voice.math(per_head(system, index)), *bound)


@words("suppression", method="Khasminskii's test", rank=2)
def _suppression(move: Move, voice: Voice) -> Iterator[Step]:
    name, definition = named(voice, function := (1 + move["function"]).log(), "U W V")
    shown = chain(lie(name), "==", voice.math(move["system"].lie(function)), "<=", voice.math(move["rate"]))
    yield say(voice, "{}The noise keeps paths from exploding:", definition, show=[shown], by=KHASMINSKII)
    yield from _walls(move, voice)


@words("khasminskii", method="Khasminskii's test", rank=2, traits=("large",))
def _khasminskii(move: Move, voice: Voice) -> Iterator[Step]:
    name, definition = named(voice, function := move["function"], "U W V")
    rate, less = move["rate"], times(voice, move["rate"], name + 1)
    shown = growth(move, voice, name, function, rate * (function + 1), less, "<=", "growth", move["system"].starts)
    yield say(voice, "{}No path explodes, since:", definition, by=KHASMINSKII, **shown)
    yield from _walls(move, voice)


def _walls(move: Move, voice: Voice) -> Iterator[Step]:
    if move["walls"]:
        text = "Nor does {} reach 0, as the generator of the logarithm is bounded below on bounded sets."
        yield say(voice, text, say(voice, " or ".join(["{}"] * len(move["walls"])), *move["walls"]))


@words("tightness", method="tightness", rank=2, traits=("large",))
def _tight(move: Move, voice: Voice) -> Iterator[Step]:
    system, size = move["system"], move["size"]
    name, definition = named(
        voice, whole := total(w * x for w, x in zip(move["weights"], system.x, strict=True)), "U W V"
    )
    less = times(voice, size, sp.S.One) - times(voice, 1 / size, name)
    shown = growth(move, voice, name, whole, size - whole / size, less, "<=", "returns", system.open_orthant)
    text = "{}Paths stay positive, and their time averages are tight, since:"
    yield say(voice, text, definition, by=TIGHTNESS, **shown)


@words("falling_logarithm", "rising_logarithm", method="the growth rate of a logarithm", rank=5)
def _logarithm(move: Move, voice: Voice) -> Iterator[Step]:
    falls, x = move.rule != "rising_logarithm", move["system"].x[move["index"]]
    if falls and move["sources"]:
        bound = voice.math(move["gain"] * total(move["system"].x[i] for i in move["sources"]) - move["speed"])
        shown = _log_rate(move, voice, move["index"], "<=", bound)
        yield say(voice, "So {} dies out with its food:", x, show=[shown], by=STRONG_LAW)
        return
    level = voice.math(-move["speed"] if falls else move["speed"])
    is_exact = level == voice.math(per_head(move["system"], move["index"]))
    bounds = (*(() if is_exact else ("<=" if falls else ">=", level)), "<" if falls else ">", 0)
    text = f"Almost surely {{}} tends to {'0' if falls else 'infinity'} at an exponential rate, by Itô's formula:"
    source = EXPONENTIAL if falls and not move["pull"].value.is_zero else STRONG_LAW
    yield say(voice, text, x, show=[_log_rate(move, voice, move["index"], *bounds)], by=source)


@words("dying_inflow", method="a dying inflow", rank=5)
def _inflow(move: Move, voice: Voice) -> Iterator[Step]:
    x = move["system"].x
    bound = move["gain"] * total(x[i] for i in move["sources"]) - move["speed"] * x[move["index"]]
    text = "The drift of {} is at most {}, so it dies out with its inflow."
    yield say(voice, text, x[move["index"]], bound, by=STRONG_LAW)


@words("noisy_definitions", kind="logic")
def _moves(move: Move, voice: Voice) -> Iterator[Step]:
    system = move["system"]
    for kind, row in (("drift", system.rates), *(("noise", column) for column in system.noise)):
        for x, value in zip(system.x, (system.at(term, move["point"]) for term in row), strict=True):
            if voice.sign(value) in ("<", ">", "!="):
                yield say(
                    voice,
                    f"At {{}} the {kind} of {{}} is {{}}, not 0, so no path rests there.",
                    move["point"],
                    x,
                    value,
                )
                return


@words("hitting", method="a path that leaves", rank=5)
def _hitting(move: Move, voice: Voice) -> Iterator[Step]:
    name, definition = named(voice, function := move["function"], "V W U")
    shown = chain(lie(name), "==", voice.math(move["system"].lie(function)), "<=", voice.math(-move["speed"]))
    text = "{}Paths leave the region in finite time with positive probability, as this holds where {} is at most {}:"
    yield say(voice, text, definition, name, move["level"], show=[shown])


@words("higher_moment")
def _moment(move: Move, voice: Voice) -> Iterator[Step]:
    whole = total(w * x for w, x in zip(move["weights"], move["system"].x, strict=True))
    text = "The losses of {} outweigh {}, which therefore has a mean."
    yield say(voice, text, whole, move["system"].x[move["index"]] ** move["power"], by=TIGHTNESS)


@words("attracting_face", method="an attracting boundary", rank=6)
def _face(move: Move, voice: Voice) -> Iterator[Step]:
    present, dying = ([move["system"].x[i] for i in move[key]] for key in ("present", "dying"))
    kept = say(voice, ", and keep {}", present) if present else ""
    text = "So with positive probability, paths that start with little {} lose it{}."
    yield say(voice, text, dying, kept, by=ATTRACTING)


@words("repelling_ends", "attracting_end", method="the drift of the logarithm at both ends", rank=6)
def _ends(move: Move, voice: Voice) -> Iterator[Step]:
    fate = "positive near 0, so it persists" if move.rule == "repelling_ends" else "negative near 0, so it dies out"
    text = f"The noise of {{}} vanishes nowhere. This rate is negative for large values, and {fate}:"
    yield say(voice, text, move["system"].x[0], show=[_log_rate(move, voice, 0)], by=SCALE)


@words("negative_exponents", "positive_exponent", method="the linearised equations", rank=5, traits=("local",))
def _exponents(move: Move, voice: Voice) -> Iterator[Step]:
    system, point, falls = move["system"], move["point"], move.rule == "negative_exponents"
    for i in move["walls"] if falls else [move["wall"]]:
        shown = chain(voice.math(exponent(system, point, i)[1]), "<" if falls else ">", 0)
        yield say(
            voice, "Near {}, the size of {} has the exponent:", point, system.x[i] - point[i], show=[shown], by=LINEAR
        )
    if falls and (form := move["form"]):
        z = [x - value for i, (x, value) in enumerate(zip(system.x, point, strict=True)) if i not in move["walls"]]
        square = total(a * form[i][j] * b for i, a in enumerate(z) for j, b in enumerate(z))
        yield say(
            voice, "The form {} is positive, and the linearised equations make its mean decay.", square, by=LINEAR
        )


@words("stationary_mean")
def _mean(move: Move, voice: Voice) -> Iterator[Step]:
    system, zeros = move["system"], {move["system"].states[i]: Term.of(0) for i in move["zeros"]}
    helper = move["logarithms"] + total(w * x for w, x in zip(move["weights"], system.x, strict=True))
    place = (
        say(voice, "on the face {}", [system.x[i].equals(0) for i in move["zeros"]]) if zeros else "inside the region"
    )
    own = Term(move["function"].at(zeros).value)
    if helper.value.is_zero:
        yield say(voice, "The rate is {} {}.", chain(voice.math(own), ">", 0), place)
        return
    name, definition = named(voice, helper)
    inside = all_of(x > 0 for x in system.x if x.value.key not in zeros)
    shown = estimate(
        voice, lie(name, voice.expr(own)), system.lie(helper).at(zeros) - own, "<", move.side("exceeds"), inside
    )
    if own.value.is_zero and zeros and not definition.text and shown["show"][0]:
        face = tree.Compare(
            (*(to_tree(voice.expr(system.x[i])) for i in move["zeros"]), tree.number(0)), ops=("==",) * len(zeros)
        )
        row = tree.Logic((face, shown["show"][0]), op="=>")
        yield say(
            voice, "The sign of a generator keeps stationary distributions off a face:", show=[row], by=STATIONARY
        )
    elif own.value.is_zero:
        yield say(voice, "{}No stationary distribution lies {}:", definition, place, by=STATIONARY, **shown)
    else:
        text = "{}Under each stationary distribution {}, the mean of {} is positive:"
        yield say(voice, text, definition, place, own, by=STATIONARY, **shown)


@words("mean_invasion", method="stochastic invasion rates", rank=6)
def _invasion(move: Move, voice: Voice) -> Iterator[Step]:
    system, pairs = (
        move["system"],
        [(i, w) for i, w in zip(move["states"], move["weights"], strict=True) if not w.value.is_zero],
    )
    states = [system.x[i] for i in move["states"]]
    if not pairs:
        yield say(voice, "So no stationary distribution lacks {}, which therefore survives.", states, by=INVASION)
        return
    name = sp.Add(*(times(voice, w, sp.log(voice.expr(system.x[i]))) for i, w in pairs))
    text = "So {} cannot be lost, as the rate {} has a positive mean under each distribution that could take over."
    yield say(voice, text, states, lie(name), by=INVASION)


@words("mean_exclusion", method="stochastic invasion rates", rank=6)
def _exclusion(move: Move, voice: Voice) -> Iterator[Step]:
    text = "So {} dies out, as {} has a negative mean under each stationary distribution that is left."
    x = move["system"].x[move["index"]]
    yield say(voice, text, x, lie(sp.log(voice.expr(x))), by=INVASION)


@words("all_survive")
def _survive(*_: object) -> Iterator[Step]:
    text = "The noise has full rank, so one stationary distribution inside attracts every path, and no path is bounded."
    yield Step(text, theorem=STATIONARY)


@words("returning", method="a stochastic Lyapunov function", rank=6, traits=("large",))
def _returning(move: Move, voice: Voice) -> Iterator[Step]:
    """A cube is told by its base, whose generator is shorter."""
    scale, factors = factorise(move["function"].value)
    is_cube = scale == 1 and all(power % 3 == 0 for _, power in factors)
    function = Term(prod((f ** (power // 3) for f, power in factors), start=ONE)) if is_cube else move["function"]
    name, definition = named(voice, function, "V W U")
    shown = chain(lie(name), "==", voice.math(move["system"].lie(function)))
    if is_cube:
        text = "{}Outside a compact set, the generator of {} is negative and outweighs its variance divided by {}:"
        yield say(voice, text, definition, name, name, show=[shown])
        yield say(voice, "So that of {} is below -1 there, and paths keep coming back.", name**3)
    else:
        text = "{}Paths keep coming back to a compact set, outside which {} has a generator below -1:"
        yield say(voice, text, definition, name, show=[shown])
    yield from _survive(move, voice)


@words("none_inside", kind="logic", method="the lack of a stationary distribution", rank=5)
def _none(*_: object) -> Iterator[Step]:
    yield Step("Persistence needs a stationary distribution inside the region.")
