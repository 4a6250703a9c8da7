"""The types of an equilibrium, its named bifurcations, and what a reproduction number was taken to be."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import sympy as sp

from symbolic_enrich.kernel.rules.bifurcations.eigenvalues import S, factors, polynomial
from symbolic_enrich.kernel.rules.bifurcations.normal_form import tests
from symbolic_enrich.kernel.terms import Term, variable
from symbolic_enrich.language import tree
from symbolic_enrich.language.derivation import Step
from symbolic_enrich.prose.narration import theorem, words
from symbolic_enrich.prose.phrases import say
from symbolic_enrich.prose.replay import Move
from symbolic_enrich.prose.voice import Voice, chain

NEXT_GENERATION = theorem(
    "Next-generation matrix",
    "F is the Jacobian of the new infections in the infected states, and F - V that of their whole rates. The "
    "reproduction number is the spectral radius of the product of F and the inverse of V. It is below c exactly when "
    "the leading minors of cI less that product are positive.",
    "It is the threshold of an outbreak.",
)
_ZERO = "0 is a simple eigenvalue, with null vectors v and w, and "
_BRANCH = "Along a branch of equilibria a simple eigenvalue crosses 0 at a speed that is not 0, and "
_STABLE = (
    "The other eigenvalues lie to the left, and the other branch enters the orthant on the side where the first is "
)
_UNFOLDS = " The two parameters unfold the point."
_DEFINITIONS = {
    "saddle": "No eigenvalue lies on the imaginary axis, and there are some on each side of it.",
    "node": "All eigenvalues are real, and lie strictly on one side of the imaginary axis.",
    "focus": "All eigenvalues lie strictly on one side of the imaginary axis, and some are not real.",
    "fold": f"{_ZERO}neither the push of the parameter nor the quadratic coefficient is 0.",
    "transcritical": f"{_BRANCH}the quadratic coefficient is not 0.",
    "pitchfork": f"{_BRANCH}the quadratic coefficient is 0, but not the cubic one.",
    "forward": f"The point is transcritical. {_STABLE}unstable.",
    "backward": f"The point is transcritical. {_STABLE}stable.",
    "cusp": f"{_ZERO}the quadratic coefficient is 0, but not the cubic one.{_UNFOLDS}",
    "bogdanov_takens": f"0 is a double eigenvalue in one Jordan block, and no quadratic coefficient is 0.{_UNFOLDS}",
    "bautin": f"At a simple imaginary pair the first Lyapunov coefficient is 0, but not the second.{_UNFOLDS}",
}
_QUANTITIES = {
    "push": "the push of the parameter",
    "speed": "the speed of the eigenvalue",
    "quadratic": "the quadratic coefficient",
    "cubic": "the cubic coefficient",
    "square": "the coefficient of the square",
    "mixed": "the coefficient of the mixed term",
    "first": "the first Lyapunov coefficient",
    "second": "the second Lyapunov coefficient",
    "unfolding": "the determinant of the unfolding",
}


@words("normal_form", method="eigenvalues and the normal form", rank=3, traits=("local",))
def _normal_form(move: Move, voice: Voice) -> Iterator[Step]:
    word, given = move["word"], {name: value for name, value in move.step.witnesses.items() if name != "count"}
    title = word.replace("_t", "-T").title() + " point" * bool(move["moves"])
    by = theorem(title, _DEFINITIONS[word], "It turns the claim into conditions on the derivatives of the field.")
    if voice.is_new(("jacobian", move["point"])):
        shown = chain(voice.letter("J A"), "==", voice.math(move["matrix"]))
        yield say(voice, "The Jacobian at {} is:", move["point"], show=[shown])
    letter = {S: variable(str(voice.letter("lambda s z")))}
    parts = [voice.math(Term(polynomial(a)).at(letter)) for a in factors(move["matrix"])]
    yield say(voice, "The factors of its characteristic polynomial are:", show=parts, by=by)
    for test in islice(tests(**given), 1, move["count"]):
        if test.value is not None:
            sign = {">": ", which is positive", "<": ", which is negative"}.get(voice.sign(test.value), "")
            sign = sign if test.value.generators else ""
            yield say(voice, f"On the centre manifold, {_QUANTITIES[test.name]} is {{}}{sign}.", test.value)
    fact, after = move["system"].has(word, move["point"], *move["moves"]), move.after.context
    for known in (fact, ~fact):
        if (
            known != move.before.claim
            and not after.is_false
            and known in after.others.keys() - move.before.context.others
        ):
            yield say(voice, "So {}.", known)


def next_generation(voice: Voice) -> Iterator[Step]:
    """F and V, for each reproduction number that the claim names."""
    model, (reader, fixed) = voice.lexicon.claim.model, voice.lexicon._reader
    parts = tree.walk(model.expand(voice.lexicon.claim.statement))
    for node in dict.fromkeys(n for n in parts if isinstance(n, tree.Call) and n.name == "reproduction_number"):
        new = [say(voice, "{} in {}", part, sp.Symbol(x)) for x, part in model.new_infections.items()]
        pairs = zip(("F", "V"), reader.next_generation(node.args[0]), strict=True)
        rows = {name: [[x.at(fixed) for x in row] for row in matrix] for name, matrix in pairs}
        shown = [chain(voice.letter(f"{name} {name}0 {name}1"), "==", voice.math(own)) for name, own in rows.items()]
        if not voice.lexicon.values and isinstance(value := voice.lexicon.read(node), Term):
            shown.append(chain(node, "==", voice.math(value)))
        text = "With the new infections {}, and in the order {}, the next-generation matrix at {} gives:"
        yield say(voice, text, new, list(map(sp.Symbol, model.infected)), node.args[0], show=shown, by=NEXT_GENERATION)
