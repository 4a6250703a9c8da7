"""A certificate as a method, a derivation and a counterexample."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from symbolic_enrich import prose
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE
from symbolic_enrich.kernel.functions import with_formulas
from symbolic_enrich.kernel.proofs import Proof
from symbolic_enrich.kernel.statements import Statement, elaborate
from symbolic_enrich.kernel.terms import variable
from symbolic_enrich.kernel.verdicts import Certificate, example_goal, general_goal
from symbolic_enrich.language import tree
from symbolic_enrich.language.derivation import Derivation, Step
from symbolic_enrich.language.printing import write
from symbolic_enrich.model.result import Counterexample
from symbolic_enrich.model.study import Claim
from symbolic_enrich.prose import bifurcations, computing, narration
from symbolic_enrich.prose.arithmetic import by_solver
from symbolic_enrich.prose.counterexamples import (
    Failure,
    about_functions,
    counterexample,
    failures_of,
    formulas_of,
    values_of,
    with_chosen_values,
)
from symbolic_enrich.prose.expressions import expression, name_of
from symbolic_enrich.prose.lexicon import Lexicon
from symbolic_enrich.prose.logic import argument
from symbolic_enrich.prose.narration import Wording, has_main, polished, wording
from symbolic_enrich.prose.outside import outside_region
from symbolic_enrich.prose.phrases import say
from symbolic_enrich.prose.replay import Move, replay, steps_in
from symbolic_enrich.prose.voice import Voice, chain

for _module in pkgutil.walk_packages(prose.__path__, f"{prose.__name__}."):  # Each topic enters its own wordings.
    importlib.import_module(_module.name)

_ATTRACTION = ("globally_stable", "attracts", "tends_to", "converges")
_WEIGHTY = 5


@dataclass(frozen=True)
class Told:
    method: str
    derivation: Derivation
    counterexample: Counterexample | None = None


def tell(claim: Claim, certificate: Certificate, argued: bool = True) -> Told:
    """The certificate must have been checked. This never raises: at worst it points to the certificate.

    That is all it does for a verdict that need not be `argued`, beside giving the method and the counterexample.
    """
    is_refuted = certificate.verdict == "refuted"
    formulas = formulas_of(claim, certificate)
    claim = with_formulas(claim, certificate.functions) if is_refuted else claim
    with suppress(*narration.FAULTS):
        certificate = with_chosen_values(claim, certificate) if is_refuted else certificate
    lexicon = Lexicon(claim, certificate.values if is_refuted else {})
    steps, found = [Step("The kernel checked a proof, whose steps are in the certificate.")], None
    if is_refuted:
        with suppress(*narration.FAULTS):
            found = Counterexample({name_of(name): expression(x.value) for name, x in certificate.values.items()})
            instance = elaborate(claim, certificate.values)
            moves = replay(target := example_goal(instance, "refuted"), certificate.example)
            values = values_of(claim, certificate, target, moves)
            failure = next(failures_of(lexicon, instance, values, moves), None)
            found = counterexample(claim, instance, values, moves, failure)
            steps = _refutation(Voice(lexicon, instance.points, values), instance, moves, failure) if argued else steps
    elif argued:
        try:
            steps = _proof(lexicon, certificate)
        except narration.FAULTS:
            lexicon.said.clear()
    with suppress(*narration.FAULTS):
        plain = Voice(lexicon, {}).given(lexicon._reader[0].assumptions)
        steps = [*bifurcations.next_generation(plain), *steps]
        steps = [*(outside_region(claim.model, instance, values, moves) if is_refuted else ()), *steps]
    steps = [*about_functions(claim.model, is_refuted), *steps]
    if formulas and not is_refuted:
        equations = [chain(f.head, "==", formulas[write(f.head)]) for f in claim.model.functions.values()]
        steps.append(Step("The values that meet the hypotheses go with these functions:", display=tuple(equations)))
    # No step that rests on the solver goes unsaid.
    for item in steps_in((*certificate.general, *certificate.example)):
        if item.rule == "solver" and item.witnesses["text"] not in lexicon.said:
            lexicon.said.add(item.witnesses["text"])
            steps.append(by_solver(Voice(lexicon, {}), item.witnesses["facts"]))
    return Told(_method(claim, certificate), polished(steps), found and replace(found, functions=formulas))


def _method(claim: Claim, certificate: Certificate) -> str:
    """The one or two chief theorems. For attraction, a local one is chief only if the rest is routine."""
    proof: Proof = certificate.example if certificate.verdict == "refuted" else certificate.general
    conclusion = claim.model.expand(claim.statement)
    while isinstance(conclusion, tree.Logic) and conclusion.op == "=>":
        conclusion = conclusion.args[1]
    is_global = any(
        isinstance(part, tree.Call | tree.Name) and part.name in _ATTRACTION for part in tree.walk(conclusion)
    )
    ranks: dict[str, float] = {}
    for own in _named(proof):
        rank = min(own.rank, 3) - 0.5 if is_global and "local" in own.traits else own.rank
        ranks[own.method] = max(rank, ranks.get(own.method, 0))
    best = max(ranks.values(), default=0)
    chief = " and ".join([method for method, rank in ranks.items() if rank == best][:2])
    if certificate.verdict == "refuted":
        return f"a counterexample, by {chief}" if best > 1 else "an exact counterexample"
    return "contradictory hypotheses" if certificate.verdict == "vacuous" else chief or "direct computation"


def _named(proof: Proof) -> Iterator[Wording]:
    """The steps that name a method, but for those that only show a hypothesis of a weighty theorem."""
    for item in proof:
        own = wording(item.rule)
        for side in item.sides.values() if own.rank < _WEIGHTY else ():
            yield from _named(side)
        if own.method:
            yield own


def _proof(lexicon: Lexicon, certificate: Certificate) -> list[Step]:
    statement = elaborate(lexicon.claim)
    moves = replay(target := general_goal(statement, certificate.verdict), certificate.general)
    voice = Voice(lexicon, statement.points).at(Context().assuming(statement.domain)).at(target.context)
    if certificate.verdict == "vacuous":
        given = statement.domain & statement.premise
        signs = (variable(x) > 0 for x in sorted(given.variables) if (variable(x) > 0) in statement.domain.conjuncts)
        opening = say(Voice(lexicon, statement.points).given(*signs), "The hypotheses say that {}.", given)
        closing = Step("No values meet the hypotheses and make each term defined, so the claim says nothing.")
        return [*[opening] * (given != FALSE), *argument(moves, voice, target.claim), closing]
    steps = [] if has_main(moves) else computing.in_symbols(voice, target.claim, moves)
    steps = steps or argument(moves, voice, target.claim) or [Step("This follows from the definitions.")]
    steps += computing.identities(voice) if has_main(moves) else []
    return [*steps, *computing.instance(voice, certificate.values)]


def _refutation(voice: Voice, instance: Statement, moves: Sequence[Move], failure: Failure | None) -> list[Step]:
    steps = [*computing.at_points(voice, instance), *computing.in_numbers(voice), *computing.of_a_solution(voice)]
    state = list(computing.at_a_state(voice, instance, failure))
    steps += argument(moves, voice, moves[0].before.claim) if moves and (has_main(moves) or not state) else []
    return [*steps, *state] or [Step("Written out at these values, the claim is false.")]
