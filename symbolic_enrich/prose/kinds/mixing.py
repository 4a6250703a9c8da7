"""Diffusion and a fractional order."""

from __future__ import annotations

from collections.abc import Iterator

from symbolic_enrich.kernel.kinds.diffusion import Diffusive
from symbolic_enrich.kernel.kinds.fractional import Fractional
from symbolic_enrich.kernel.matrices import charpoly
from symbolic_enrich.kernel.rules.kinds.mixing.dispersion import mode_tests
from symbolic_enrich.kernel.rules.local.spectra import blocks
from symbolic_enrich.kernel.terms import PI
from symbolic_enrich.language import tree
from symbolic_enrich.language.derivation import Step
from symbolic_enrich.language.display import to_tree
from symbolic_enrich.prose import local, lyapunov
from symbolic_enrich.prose.narration import plumbing, theorem, voiced, words
from symbolic_enrich.prose.phrases import OF_A_KIND, say
from symbolic_enrich.prose.replay import Move
from symbolic_enrich.prose.voice import Voice, chain

DISPERSION = theorem(
    "The dispersion relation",
    "A small perturbation of a uniform equilibrium with the wave number k evolves by J - sD, where s = k^2. The "
    "equilibrium is unstable on some domain if one such mode grows, and stable on all if they decay at a common rate.",
    "It turns a question about patterns into the signs of polynomials in s.",
)
MATIGNON = theorem(
    "Matignon's sector",
    "Under Caputo's derivative of order q, an equilibrium is asymptotically stable if every eigenvalue has an argument "
    "above q pi/2 in size, and unstable if one that is not 0 has a smaller one.",
    "It takes the place of the left half plane.",
)
CONVEXITY = theorem(
    "Convex Lyapunov functions",
    "For a convex V, neither Caputo's derivative of V nor, with diffusion, the rate of its mean exceeds what the rates "
    "alone give. So bounded solutions tend to solutions on all past time along which that is 0.",
    "It lifts a proof for the ordinary equations.",
)
MAXIMUM = theorem(
    "Maximum principle",
    "Where a linear function of the states reaches a new maximum, neither diffusion nor memory helps it to rise.",
    "It gives bounds by comparison.",
)
OF_A_KIND[Diffusive] = {"hurwitz": "[not ]every mode at {0} decays", "turing": "{0} is [not ]Turing unstable"}
OF_A_KIND[Fractional] = {
    "hurwitz": "[not ]every eigenvalue at {0} lies outside the sector",
    "beyond": "[not ]every root lies outside the sector",
}
plumbing("kind_definitions")


def _jacobian(move: Move, voice: Voice) -> Iterator[Step]:
    yield from (step for step in local._jacobian(move, voice)[1:] if step.display)


@words("dispersion", method="the dispersion relation", rank=5, traits=("local",))
def _dispersion(move: Move, voice: Voice) -> Iterator[Step]:
    yield from _jacobian(move, voice)
    s, shown = voice.letter("s sigma z"), []
    for c in mode_tests(move["system"], move["matrix"]):
        parts = [(voice.expr(term), k) for k, term in enumerate(c) if not term.value.is_zero]
        powers = (term * s**k for term, k in parts[::-1] if term is not None)
        terms = tuple(tree.Negative((to_tree(-x),)) if x.could_extract_minus_sign() else to_tree(x) for x in powers)
        shown.append(None if len(terms) < len(parts) else tree.Sum(terms) if terms[1:] else (*terms, tree.number(0))[0])
    if voice.is_new(("modes", move["system"], move["matrix"])):
        text = "By Routh and Hurwitz, a mode whose squared wave number is {} decays exactly when these are positive:"
        yield say(voice, text, s, show=shown, by=DISPERSION)
    texts = {
        "hurwitz": "So every mode of {} decays exactly when they are positive for all {}.",
        "turing": "So {} is Turing unstable exactly when they are positive at 0, and one is negative for some {}.",
        "stable": "So {} is stable, as they are positive for all {} and short waves decay at a common rate.",
        "unstable": "So {} is unstable on some domain, as one is negative for some {}.",
    }
    yield say(voice, texts[move["word"]], move["point"], chain(s, ">=", 0), by=DISPERSION)


@words("uniform_solutions")
def _uniform(move: Move, voice: Voice) -> Iterator[Step]:
    yield Step("That is of the ordinary equations, whose solutions are the uniform ones with diffusion.")


@words("matignon", "unstable_sector", method="Matignon's sector", rank=5, traits=("local",))
def _sector(move: Move, voice: Voice) -> Iterator[Step]:
    yield from _jacobian(move, voice)
    shown, cosine = [], (move["system"].order * PI / 2).cos()
    for a in (charpoly(block) for block in blocks(move["matrix"]) if len(block) < 3):
        shown += [chain(voice.math(a[-1] * (-1) ** len(a)), "<>"[len(a) - 1], 0)]
        shown += [chain(voice.math(-a[0]), "<", voice.math(2 * a[1].sqrt() * cosine))] if len(a) == 2 else []
    if shown and voice.is_new(("sector", move["system"], move["matrix"])):
        text = (
            "By trace and determinant, the eigenvalues of its blocks of up to two rows avoid the sector exactly when:"
        )
        yield say(voice, text, show=shown, by=MATIGNON)
    if move.rule == "unstable_sector":
        yield say(voice, "An eigenvalue lies inside the sector, so {} is unstable.", move["point"], by=MATIGNON)
    else:
        yield say(voice, "{} is stable if they all lie outside it.", move["point"], by=MATIGNON)


@words("sector_tests")
def _tests(move: Move, voice: Voice) -> Iterator[Step]:
    text = "The signs of the characteristic polynomial's coefficients, {}, place its roots against the sector."
    yield say(voice, text, Step("{}", (node,)) if (node := voice.math(move["a"])) else "which are long", by=MATIGNON)


@words("sector_factors")
def _factors(move: Move, voice: Voice) -> Iterator[Step]:
    text = "The characteristic polynomial has two monic factors, whose further coefficients are:"
    yield say(voice, text, show=[voice.math(move["first"]), voice.math(move["second"])])


@words("convex_method", method="a convex Lyapunov function", rank=7)
def _convex(move: Move, voice: Voice) -> Iterator[Step]:
    yield from lyapunov._direct(move, voice)
    bounded = "the rate of its mean" if isinstance(move["system"], Diffusive) else "its Caputo derivative"
    yield Step(
        f"The function is convex, so this rate along the ordinary equations bounds {bounded}.", theorem=CONVEXITY
    )


words("convex_staying")(lyapunov._staying)
words("convex_ceiling", method="bounds in the long run", rank=3)(lyapunov._ceiling)


@words("extremes_meet", method="upper and lower solutions", rank=7)
def _squeeze(move: Move, voice: Voice) -> Iterator[Step]:
    text = (
        "Each state only helps or only harms each other one. On a bounded solution for all past time, its rate is not "
        "negative where it is largest, and not positive where it is least. Those inequalities leave only {}."
    )
    yield say(voice, text, move["point"], by=MAXIMUM)


@words("convex_stability")
def _stable(move: Move, voice: Voice) -> Iterator[Step]:
    text = "No other solution stays near {} for all past time, so it is asymptotically stable."
    yield say(voice, text, move["point"], by=CONVEXITY)


@words("convex_trap", method="the maximum principle", rank=3)
def _trap(move: Move, voice: Voice) -> Iterator[Step]:
    if move["forms"]:
        yield from lyapunov._function(move, voice)
        text = (
            "As it does not rise, it bounds the mean of {}."
            if isinstance(move["system"], Diffusive)
            else "The function bounds {}."
        )
        yield say(voice, text, list(dict.fromkeys(move["forms"])), by=CONVEXITY)
    for x, floor in zip(move["system"].x, move["floors"], strict=True):
        yield from [say(voice, "{} does not fall while it is below {}.", x, floor, by=MAXIMUM)] * (
            not floor.value.is_zero
        )
    for form, level, way in zip(move["totals"], move["levels"], move["ways"], strict=True):
        if way == "spread":
            yield say(voice, "{} grows at most linearly, so diffusion makes its bound hold at every place.", form)
        else:
            subject = "The largest term of {}" if way == "largest" else "{}"
            yield say(
                voice, subject + " does not rise while it is above {}, and so is bounded.", form, level, by=MAXIMUM
            )


@words("convex_limit", "convex_floor", method="the maximum principle", rank=4)
def _limit(move: Move, voice: Voice) -> Iterator[Step]:
    new = [part for part in move.conclusion.arguments[0].conjuncts if part not in move["known"].conjuncts]  # type: ignore[attr-defined]
    if new := [part for part in new if not part.variables.isdisjoint(move["system"].states)]:
        yield say(voice, "In the limit {}, since the rates lead back from beyond that.", new, by=MAXIMUM)


@words("convex_attraction")
def _attracts(move: Move, voice: Voice) -> Iterator[Step]:
    yield say(voice, "So every solution tends to {}.", move["point"], by=CONVEXITY)


plumbing("held_fates")


@words("resting_exception", owns=("exception",), method="an equilibrium", rank=3)
def _rests(move: Move, voice: Voice) -> Iterator[Step]:
    text = "A solution from the region rests at the equilibrium {}, or tends to it. The claim forbids that."
    found = [(own, inner) for own, inner in voiced(move.side("exception"), voice) if own.rule == "witness"]
    yield say(found[0][1], text, found[0][0]["values"]) if found else say(voice, text, "that the certificate gives")


@words("convex_invariance")
def _invariant(move: Move, voice: Voice) -> Iterator[Step]:
    yield Step("A polyhedron is invariant at any order exactly when it is for the ordinary equations.", theorem=MAXIMUM)


@words("order_one")
def _one(move: Move, voice: Voice) -> Iterator[Step]:
    yield Step("At the order 1 these are the model's own equations.")
