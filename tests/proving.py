"""Shorthands for tests of the kernel and the search."""

import json

from support import claim

from symbolic_enrich.errors import Invalid
from symbolic_enrich.kernel import encoding, verdicts
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import TRUE
from symbolic_enrich.kernel.models import read_model
from symbolic_enrich.kernel.proofs import Checker, goal
from symbolic_enrich.kernel.terms import Term
from symbolic_enrich.search import deciding
from symbolic_enrich.search.drafts import Stuck, _coerced
from symbolic_enrich.search.logic import draft_of


def system_of(equations, **keys):
    """A system, and the context of its assumptions. The arguments are those of `support.claim`."""
    system, assumed, laws = read_model(claim(equations, "true", **keys).model, {})
    assumptions = assumed & laws
    return system, Context().assuming(assumptions)


def model(equations, **keys):
    return system_of(equations, **keys)[0]


def terms(item):
    return tuple(map(terms, item)) if isinstance(item, list | tuple) else Term.of(item)


def provable(context, formula, tactic=None, effort=0):
    """Whether the search finds a proof. The kernel then has to accept it."""
    target = goal(context, formula)
    try:
        proof = draft_of(target, effort).finish(tactic)
    except Stuck:
        return False
    Checker().check(target, proof, "the proof")
    return True


def unmet(theorem, context=None, /, given=TRUE, effort=0, search=True, **witnesses):
    """The names of the hypotheses of a theorem that cannot be proved, or the kernel's objection to the witnesses.

    A test that a theorem applies expects `[]`. A test of a hypothesis that just fails expects its name alone.
    """
    context = (context or Context()).assuming(given)
    try:
        sides, _ = theorem.apply(goal(context), {k: _coerced(v, theorem.kinds.get(k)) for k, v in witnesses.items()})
    except Invalid as error:
        return [str(error)]
    if not search:
        return [name for name, side in sides.items() if not side.is_evident]
    return [name for name, side in sides.items() if not provable(side.context, side.claim, effort=effort)]


def sides_of(theorem, given, witnesses):
    typed = {name: _coerced(value, theorem.kinds.get(name)) for name, value in witnesses.items()}
    return theorem.apply(goal(Context().assuming(*given)), typed)


def left(theorem, given, **witnesses):
    """The hypotheses that are neither given nor true by arithmetic; or the kernel's objection."""
    try:
        sides = sides_of(theorem, given, witnesses)[0].items()
    except Invalid as error:
        return [str(error)]
    unsure = [(name, side) for name, side in sides if not side.is_evident]
    return [name for name, side in unsure if "; (" in side.claim.key or not provable(side.context, side.claim)]


def gives(theorem, fact, given=(), **witnesses):
    return sides_of(theorem, given, witnesses)[1].context.knows(fact)


def certified(equations, statement, efforts=(0, 1), **keys):
    """The kernel's verdict on the certificate that the search finds, after a trip through JSON."""
    made = claim(equations, statement, **keys)
    certificate = deciding.certify(made, efforts)
    if certificate is None:
        return "undecided"
    return verdicts.check(made, encoding.decode(json.loads(json.dumps(encoding.encode(certificate))))).word
