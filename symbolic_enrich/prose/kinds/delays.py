"""Delay equations: characteristic roots, their crossings, and functionals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symbolic_enrich.kernel.formulas import TRUE
from symbolic_enrich.kernel.kinds.delays import Delayed, past
from symbolic_enrich.kernel.long_run import limsup
from symbolic_enrich.kernel.rules.kinds.delays.crossings import Crossings, horner
from symbolic_enrich.kernel.rules.kinds.delays.functionals import change
from symbolic_enrich.kernel.rules.kinds.delays.histories import Domain
from symbolic_enrich.kernel.rules.kinds.delays.roots import Quasi, factors
from symbolic_enrich.kernel.terms import Term, variable
from symbolic_enrich.language.derivation import Step
from symbolic_enrich.prose.expressions import name_of
from symbolic_enrich.prose.narration import plumbing, theorem, words
from symbolic_enrich.prose.phrases import OF_A_KIND, say
from symbolic_enrich.prose.replay import Move
from symbolic_enrich.prose.voice import Voice, chain

LINEARISATION = theorem(
    "Linearised stability with delays",
    "An equilibrium is stable if every root of its characteristic function has a negative real part, and unstable if "
    "one has a positive real part.",
    "It decides stability from the roots of one function.",
)
CROSSINGS = theorem(
    "Crossings of the imaginary axis",
    "As a lag grows, the roots of P(z) + Q(z) exp(-z lag) cross the axis only at the frequencies where P and Q have "
    "the same modulus: to the right at the highest, to the left at the next, and so on in turn.",
    "It counts the unstable roots at every delay.",
)
_DOMINANCE = theorem(
    "Diagonal dominance",
    "If the Jacobian stays a Hurwitz matrix when each delayed or off-diagonal entry is given its absolute value, then "
    "every characteristic root lies to the left, whatever the delays.",
    "It shows that delays are harmless.",
)
_RAZUMIKHIN = theorem(
    "Razumikhin's argument",
    "A function that cannot rise while it is above both a bounded level and its own recent past is bounded.",
    "It bounds solutions without solving for them.",
)
_FLUCTUATION = theorem(
    "Fluctuation lemma with delays",
    "Where a function is largest on a limit set, its rate is 0 and its past values are no larger.",
    "It turns a bound in the long run into an inequality.",
)
_KRASOVSKII = theorem(
    "Lyapunov-Krasovskii functional",
    "Let V be a sum of wells round an equilibrium, plus integrals over the delays that are not negative. If V never "
    "rises, then it holds solutions in, and bounded ones tend to where its rate is 0.",
    "It proves global stability with delays.",
)
_BAIRE = theorem(
    "Generic instability",
    "If a root lies to the right, and the Jacobian in the past states is regular, then the histories whose solutions "
    "tend to the equilibrium form a meagre set.",
    "It shows that some solution never settles there.",
)
OF_A_KIND[Delayed] = {
    "hurwitz": "[not ]every characteristic root at {0} lies to the left",
    "critical_delay": "the delay is [not ]the critical one at {0}",
    "kept": "[not ]every solution exists for all time and stays inside",
    "held": "{0} is [not ]bounded above on every solution",
    "settles": "[it is false that ]every solution is bounded, and has {0} at its limit points",
}
plumbing("delay_definitions", "delay_both", "delay_attraction", "plain_roots", "first_crossing")


def _with_pasts(move: Move, voice: Voice) -> Voice:
    system, t = move["system"], sp.Symbol("t")
    lags = [voice.expr(lag) for lag in system.lags]
    looks = {past(x, k): sp.Function(name_of(x))(t - lag) for x in system.states for k, lag in enumerate(lags)}
    return replace(voice, symbols={**voice.symbols, **looks})


def _function(own: Quasi, voice: Voice) -> sp.Expr | None:
    z = voice.letter("lambda z s")
    rows = [[voice.expr(a) for a in (lag, *row)] for lag, row in zip(own.lags, own.rows, strict=True)]
    if any(a is None for row in rows for a in row):
        return None
    parts = (sp.Add(*(a * z**i for i, a in enumerate(row[::-1]))) * sp.exp(-z * lag) for lag, *row in rows)
    return sp.Add(z ** len(own.instant), *parts)


def _characteristic(move: Move, voice: Voice) -> Step:
    shown = [_function(own, voice) for own in factors(move["system"].lags, move["slopes"])]
    text = "The characteristic function at {} " + ("is:" if len(shown) == 1 else "has the factors:")
    return say(voice, text, move["point"], show=map(voice.math, shown), by=LINEARISATION)


@words("delay_linearisation", method="the characteristic roots", rank=2, traits=("local",))
def _linearisation(move: Move, voice: Voice) -> Iterator[Step]:
    yield _characteristic(move, voice)


@words("delay_dominance", method="diagonal dominance", rank=2, traits=("local",))
def _dominance(move: Move, voice: Voice) -> Iterator[Step]:
    rows = [
        [sum(entries[1:], entries[0]) for entries in zip(*own, strict=True)] for own in zip(*move["sizes"], strict=True)
    ]
    text = "The delays are harmless at {}, since this bound on the Jacobian is a Hurwitz matrix:"
    yield say(voice, text, move["point"], show=[voice.math(rows)], by=_DOMINANCE)


@words("root_count", method="the principle of the argument", rank=3, traits=("local",))
def _count(move: Move, voice: Voice) -> Iterator[Step]:
    is_left = move.conclusion == Quasi(move["lags"], move["rows"]).left
    where = "every root lies to the left" if is_left else "a root lies to the right"
    yield Step(f"The argument along the imaginary axis, followed in ball arithmetic, shows that {where}.")


@words(
    "root_crossings",
    "critical_delay",
    "delay_hopf",
    method="crossings of the imaginary axis",
    rank=3,
    traits=("local",),
)
def _crossings(move: Move, voice: Voice) -> Iterator[Step]:
    if move.rule == "root_crossings":
        own, w = Quasi(move["lags"], move["rows"]), variable(str(voice.letter("omega w")))
        gap = horner(Crossings(own).moduli, w * w)[-1]
        yield say(voice, "A root on the axis has a frequency with:", show=[chain(voice.math(gap), "==", 0)])
    else:
        yield _characteristic(move, voice)
    if not move["frequencies"]:
        yield say(voice, "No positive frequency is possible, so no pair of roots crosses the axis.", by=CROSSINGS)
    for j, (w, cosine, side) in enumerate(zip(move["frequencies"], move["cosines"], move["sides"], strict=True)):
        angle = None if (value := voice.expr(cosine)) is None else sp.pi - side * (sp.pi - sp.acos(value))
        text = f"A pair crosses to the {('right', 'left')[j % 2]} whenever the lag times {{}} is {{}} plus whole turns."
        yield say(voice, text, Term(w.value), angle, by=CROSSINGS)
    if move.rule == "root_crossings" and move["frequencies"]:
        cases = " or ".join(f"{sum(own[::2])} to the right and {sum(own[1::2])} to the left" for own in move["counts"])
        yield Step(f"It is enough to compare the lag with the crossings that make {cases}.")


@words("method_of_steps")
def _steps(move: Move, voice: Voice) -> Iterator[Step]:
    walls = [Domain(move["system"], move["walls"]).inside]
    yield say(voice, "Step by step over the delays, every solution exists for all time and keeps {}.", walls)


@words("razumikhin", method="Razumikhin's argument")
def _razumikhin(move: Move, voice: Voice) -> Iterator[Step]:
    text = "Above {}, {} cannot rise to a new record, so it is bounded."
    yield say(_with_pasts(move, voice), text, move["ceiling"], move["gauge"], by=_RAZUMIKHIN)


@words("delay_confinement")
def _confinement(move: Move, voice: Voice) -> Iterator[Step]:
    floors = [move["system"].x[i] for i in move["floors"]]
    yield say(
        voice,
        "So every solution is bounded" + ", and keeps {} away from 0" * bool(floors) + ".",
        *[floors] * bool(floors),
    )


@words("delay_fluctuation", method="the fluctuation lemma", rank=2)
def _fluctuation(move: Move, voice: Voice) -> Iterator[Step]:
    for i, side, pace in zip(move["states"], move["sides"], move["paces"], strict=True):
        text = f"In the limit {{}} grows at a rate of at {'most' if side > 0 else 'least'} {{}} per head."
        yield say(voice, text, move["system"].x[i], pace)
    text = "The rate cannot be 0 at an extreme that fails {}, so that holds at every limit point."
    yield say(voice, text, move["function"] <= 0, by=_FLUCTUATION)


@words("krasovskii", method="a Lyapunov-Krasovskii functional", rank=4, owns=None)
def _functional(move: Move, voice: Voice) -> Iterator[Step]:
    system, voice, letter = move["system"], _with_pasts(move, voice), voice.letter("V W U")
    yield say(
        voice, "Let {} have these slopes in the states:", letter, show=[voice.math(move["slopes"])], by=_KRASOVSKII
    )
    for lag, integrand in zip(system.lags, move["integrands"], strict=True):
        if not integrand.value.is_zero:
            yield say(voice, "Add the integral over the last {} of:", lag, show=[voice.math(integrand)])
    rate = change(Domain(system, move["walls"]), move["slopes"], move["integrands"])
    sums = [own["parts"] for own in move.side("falls") if own.rule == "sum_of_signs"]
    shown = [chain(voice.math(Term(rate.value)), "<=", 0)] if not sums or len(rate.value.num) < 9 else []
    yield say(voice, "Its rate is a sum of terms that are not positive:", show=shown)


@words("delay_lasalle", "delay_narrowing", owns=None)
def _narrowing(move: Move, voice: Voice) -> Iterator[Step]:
    if move["rest"] != TRUE and (move.rule == "delay_lasalle" or move["zeros"]):
        cause = (
            "That rate tends to 0" if move.rule == "delay_lasalle" else "What is constant in the limit has the rate 0"
        )
        yield say(voice, cause + ", so limit points have {}.", move["rest"])


@words("krasovskii_stability", owns=None)
def _stability(move: Move, voice: Voice) -> Iterator[Step]:
    yield say(voice, "The functional is least at {}, which is therefore stable.", move["point"])


@words("delay_limits", owns=None)
def _limits(move: Move, voice: Voice) -> Iterator[Step]:
    bound = limsup(move["system"], move["functions"], move["strict"])
    yield say(voice, "Suppose that {}." if bound in move.before.context.others else "Hence {}.", bound)


@words("constant_history", method="a constant history", rank=2)
def _constant(move: Move, voice: Voice) -> Iterator[Step]:
    yield say(voice, "The solution from the equilibrium {} stays there.", move["start"])


@words("restless", method="generic instability", rank=5)
def _restless(move: Move, voice: Voice) -> Iterator[Step]:
    yield _characteristic(move, voice)
    yield say(voice, "So not every solution tends to {}.", move["point"], by=_BAIRE)
