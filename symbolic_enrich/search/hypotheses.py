"""The proof of a whole claim, whose hypotheses may be choices, quantified statements and properties.

The steps that lose nothing come first, and are never taken back. Only then is there a choice of what to prove: a part
of the claim, or the opposite of a hypothesis. A split into cases is given up at the first case that fails.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

from symbolic_enrich.kernel.formulas import FALSE, TRUE, And, Formula, Or, Property, Quantifier, Sign, has_sign
from symbolic_enrich.kernel.rules import logic as rules
from symbolic_enrich.search import logic, pieces, sampling, stand_ins
from symbolic_enrich.search.calculus.squaring import square_hypotheses
from symbolic_enrich.search.drafts import Draft, Stuck, Tactic
from symbolic_enrich.search.equilibria import solving
from symbolic_enrich.search.equilibria.elimination import (
    can_eliminate,
    coordinates,
    eliminate,
    remember,
    take_any,
    ties,
    untie,
)
from symbolic_enrich.search.equilibria.existence import body_at, exclude, tuples
from symbolic_enrich.search.strategies import covers, registered

_MOST_SPLITS = 3


@dataclass(frozen=True)
class _Record:
    """`used` has what is not to be taken apart again, and `derived` what other hypotheses imply."""

    used: frozenset[object] = frozenset()
    derived: frozenset[Formula] = frozenset()

    def using(self, *items: object) -> _Record:
        return replace(self, used=self.used.union(items))


def prove(draft: Draft, record: _Record | None = None) -> None:
    """Finish the draft, or raise `Stuck`."""
    square_hypotheses(draft)
    record = _unpack(draft, record or _Record())
    claim, again = draft.claim, partial(prove, record=record)
    if draft.is_done or draft.attempt(partial(pieces.at_each_solution, again)):
        return
    if isinstance(claim, And) and not logic.is_arithmetic(claim):
        draft.use(rules.split, again)
    elif _is_universal(claim):
        take_any(draft)
        again(draft)
    elif isinstance(claim, Or) and not logic.is_arithmetic(claim):
        if plain := [p for p in claim.parts if (logic.is_arithmetic(p) or _is_universal(p)) and p not in record.used]:
            for part in plain:
                draft.case(part)
            prove(draft, record.using(*plain))
        else:
            draft.first(partial(_only, part, again) for part in claim.parts)
    elif choices := [f for f in draft.context.others if _is_choice(f) and f not in record.used]:
        if not draft.attempt(logic.prove):
            again = partial(prove, record=record.using(choices[0]))
            for option in choices[0].disjuncts[:-1]:
                draft.case(option, again)
            again(draft)
    else:
        met = stand_ins.laws(draft.context) if stand_ins.current().formulas else []
        facts = (fact for fact in draft.context.others if fact not in record.derived and fact not in met)
        others = [fact for fact in facts if isinstance(fact, Property) or _is_universal(fact)]
        aims = [*[None] * _may_hold(draft), *others]
        draft.first(partial(_aim, fact, tactic) for tactic in (_directly, _by_cases) for fact in aims)


@covers(cost=40)
def with_inner_quantifiers(draft: Draft) -> None:
    """Such a claim has hypotheses of its own to take apart, as has one that compares stability at two values of a
    parameter. Those further out are left as they are."""
    claim, outer = draft.claim, frozenset(draft.context.others)
    if not isinstance(claim, Quantifier):
        raise Stuck(claim)
    leaves = list(claim.body.leaves())
    compares = len({leaf.system for leaf in leaves if isinstance(leaf, Property) and leaf.name == "stable"}) > 1
    if not (compares or any(isinstance(leaf, Quantifier) for leaf in leaves)):
        raise Stuck(claim)
    prove(draft, _Record(outer, outer))


def _is_universal(formula: Formula) -> bool:
    return isinstance(formula, Quantifier) and formula.universal


def _is_choice(formula: Formula) -> bool:
    return isinstance(formula, Or) and not logic.is_arithmetic(formula)


def _may_hold(draft: Draft) -> bool:
    return not logic.is_arithmetic(draft.claim) or sampling.is_plausible(draft.context, draft.claim)


def _only(chosen: Formula, then: Tactic, draft: Draft) -> None:
    """Prove one part of a disjunction, where the others fail."""
    for part in draft.claim.disjuncts:
        if part != chosen:
            draft.case(part)
    draft.have(chosen, then)


def _unpack(draft: Draft, record: _Record) -> _Record:
    """Name what exists, draw the consequences of properties, and apply what holds everywhere to the named points."""
    while not draft.is_done and (
        fresh := [f for f in draft.context.others if f not in record.used and not isinstance(f, Or | And)]
    ):
        fact, before = fresh[0], set(draft.context.others)
        if isinstance(fact, Quantifier) and not fact.universal:
            remember(draft, draft.obtain(fact))
        elif isinstance(fact, Quantifier) and logic.is_arithmetic(fact.body) and fact not in record.derived:
            draft.attempt(partial(exclude, fact))
        for strategy in registered("uses", draft.effort, fact) if isinstance(fact, Property) else ():
            assert isinstance(fact, Property)
            draft.attempt(partial(logic.about, fact, strategy))
        new = set(draft.context.others) - before if isinstance(fact, Property) or fact in record.derived else set()
        record = _Record(record.used | {fact}, record.derived | new)
    for fact in [fact for fact in draft.context.others if _is_universal(fact)]:
        assert isinstance(fact, Quantifier)
        size, points = len(fact.names), draft.setting.points
        pairs = [a + b for a, b in combinations(tuples(points, size // 2), 2) if size % 2 == 0]
        for values in [*tuples(points, size), *pairs]:
            if (fact, values) not in record.used and not draft.is_done:
                record = record.using((fact, values))
                rest = draft.context.simplify(body_at(fact, values))
                is_apt = rest != TRUE and len(rest.disjuncts) <= max(1, len(fact.body.disjuncts) // 2)
                if is_apt and draft.attempt(partial(Draft.instance, statement=fact, values=values)):
                    return _unpack(draft, record)
    return record


def _aim(fact: Formula | None, tactic: Tactic, draft: Draft) -> None:
    """Prove the claim itself; or deny it, and disprove a hypothesis."""
    denied = ~draft.claim
    if fact is not None and not draft.deny().is_done:
        for strategy in registered("uses", draft.effort, denied) if isinstance(denied, Property) else ():
            assert isinstance(denied, Property)
            draft.attempt(partial(logic.about, denied, strategy))
        if not draft.is_done:
            draft.use(rules.contradict, fact=fact)
    tactic(draft)


def _directly(draft: Draft) -> None:
    """With the equations as they are, or else solved."""
    claim, points = draft.claim, coordinates(draft.setting.points)

    def solved(inner: Draft) -> None:
        eliminate(untie(inner, points), points, lambda last: logic.prove(untie(last, points)))

    has_work = can_eliminate(draft, points) or (ties(draft, points) and not logic.is_arithmetic(claim))
    tactics = [logic.prove, *[solved] * bool(has_work)]
    is_placing = claim.variables.isdisjoint(points) or solving.equations(claim.leaves(), points)
    draft.first(reversed(tactics) if logic.is_arithmetic(claim) and is_placing else tactics)


def _by_cases(draft: Draft) -> None:
    """Different theorems may apply under the options of a choice, and on the edge of an inequality."""
    conditions = [] if logic.is_arithmetic(draft.claim) else list(_splits(draft))[:_MOST_SPLITS]
    if not conditions:
        raise Stuck(draft.claim)
    _split(conditions, draft)


def _split(conditions: list[Formula], draft: Draft) -> None:
    conditions = [c for c in conditions if draft.context.simplify(c) not in (TRUE, FALSE)]
    if conditions and not draft.is_done:
        draft.case(conditions[0], partial(_split, conditions[1:]))
        draft.first([_directly, *[partial(_split, conditions[1:])] * (len(conditions) > 1)])
    elif not draft.is_done:
        _directly(draft)


def _splits(draft: Draft) -> Iterator[Formula]:
    context, claim = draft.context, draft.claim
    points = coordinates(draft.setting.points)
    for fact in sampling.arithmetic_facts(context):
        if isinstance(fact, Or) and not solving.choices([fact], points):
            yield from fact.parts[:-1]
        elif isinstance(fact, Sign) and 0 in fact.signs and len(fact.signs) == 2:
            yield has_sign(fact.factors, fact.signs - {0})
    for fact in sampling.arithmetic_facts(context):
        if isinstance(fact, Sign) and fact.signs == {-1, 1} and fact.variables.isdisjoint(points):
            yield has_sign(fact.factors, fact.signs - {-1})
    for strategy in (
        registered("suggests", draft.effort, claim) if isinstance(claim, Property) and draft.effort > 1 else ()
    ):
        assert isinstance(claim, Property)
        for part in (p for found in strategy(claim.system, *claim.arguments) for p in found.conjuncts):
            if logic.is_arithmetic(part) and not any(sampling.is_plausible(context, side) for side in (part, ~part)):
                yield part
                return
