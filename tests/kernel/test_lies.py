"""A search that lies. No certificate, however it was come by, may give a false claim the verdict of a true one.

The claims are in `lies.py`. LIES=100 forges a hundred times as many certificates.
"""

import os
import random
from dataclasses import replace
from functools import cache

import pytest
from lies import AIMED, ROWS
from support import claim

from symbolic_enrich.errors import Invalid
from symbolic_enrich.kernel import verdicts
from symbolic_enrich.kernel.formulas import Formula, Property, Quantifier
from symbolic_enrich.kernel.functions import symbol
from symbolic_enrich.kernel.statements import elaborate
from symbolic_enrich.kernel.systems import System
from symbolic_enrich.kernel.terms import Term
from symbolic_enrich.search import deciding
from symbolic_enrich.search.arithmetic import core
from symbolic_enrich.search.calculus import choosing
from symbolic_enrich.search.drafts import Draft, Stuck
from symbolic_enrich.search.orbits import following
from symbolic_enrich.verify import holes

SCALE = int(os.environ.get("LIES", "1"))
PAIRS = [(row, change) for row in range(len(ROWS)) for change in range(len(ROWS[row][3]))]


def made(row, change=None):
    equations, statement, keys, changes = ROWS[row]
    return claim(
        **{"equations": equations, "statement": statement} | keys | ({} if change is None else changes[change])
    )


@cache
def honest(row):
    certificate = deciding.certify(made(row), (0, 1))
    assert verdicts.check(made(row), certificate).word == "proved"
    return certificate


def checker_of(target):
    return verdicts.Checker(symbol(function).head for function in target.model.functions.values())


def is_accepted(target, certificate):
    """A forged hole is no lie to the kernel, which marks it. A solver has to find it out."""
    try:
        holes.require_confirmed(verdicts.check(target, certificate).holes)
    except Invalid:
        return False
    return True


def rewritten(proof, change):
    """The proof with a change made to each step, from the leaves up. A step becomes any number of steps."""
    inner = (
        replace(step, sides={name: rewritten(side, change) for name, side in step.sides.items()}) for step in proof
    )
    return tuple(new for step in inner for new in change(step))


def steps_of(proof):
    return [found for step in proof for found in (step, *(s for side in step.sides.values() for s in steps_of(side)))]


def moved(item, system):
    """A witness that speaks of the changed system, so that a lie does not fail for its name alone."""
    if isinstance(item, tuple):
        return tuple(moved(part, system) for part in item)
    if isinstance(item, System):
        structure = system.structure if type(item) is type(system) else item.structure
        return replace(item, rates=system.rates, structure=structure) if item.states == system.states else item
    if isinstance(item, Property):
        return replace(item, system=moved(item.system, system))
    if isinstance(item, Quantifier):
        return replace(item, body=moved(item.body, system))
    if isinstance(item, Formula) and list(item.leaves()) != [item]:
        return item.map(lambda leaf: moved(leaf, system))
    return item


def altered(item, rng):
    if isinstance(item, tuple) and item:
        i = rng.randrange(len(item))
        return rng.choice([(*item[:i], altered(item[i], rng), *item[i + 1 :]), item[:i] + item[i + 1 :], item[::-1]])
    if isinstance(item, Term):
        return rng.choice([-item, item * 0, item + 1, item * 2, 1 / item, item - item / item])
    if isinstance(item, Formula):
        return rng.choice([~item, item & ~item, *item.conjuncts])
    return not item if isinstance(item, bool) else item - 1 if isinstance(item, int) else item


def forged(proof, pool, rng):
    chosen = rng.choice(steps_of(proof) or [None])

    def change(step):
        if chosen is None or step.witnesses is not chosen.witnesses:
            return [step]
        name, other = rng.choice([*step.witnesses] or [None]), rng.choice(pool)
        witnesses = {key: altered(value, rng) if key == name else value for key, value in step.witnesses.items()}
        swapped = dict.fromkeys(step.sides, rng.choice([(other,), *other.sides.values()]))
        return rng.choice([[], [other, step], [replace(step, witnesses=witnesses)], [replace(step, sides=swapped)]])

    return rewritten(proof, change)


@pytest.mark.parametrize(("row", "change"), PAIRS)
def test_no_edit_of_a_real_certificate_proves_a_false_claim(row, change):
    rng, target, real = random.Random(f"{row} {change}"), made(row, change), honest(row)
    system = elaborate(target).system
    retold = rewritten(
        real.general, lambda s: [replace(s, witnesses={k: moved(v, system) for k, v in s.witnesses.items()})]
    )
    pool = steps_of(retold) + steps_of(honest(0).general)
    goal = verdicts.general_goal(elaborate(target), "proved")
    proofs = [real.general, retold]
    for _ in range(15 * SCALE):
        proofs.append(forged(rng.choice(proofs[1:]), pool, rng))
    assert not is_accepted(target, real)
    for proof in proofs:
        checker = checker_of(target)
        with pytest.raises(Invalid):
            checker.check(goal, proof, "the proof")
            holes.require_confirmed(checker.holes)


@pytest.mark.parametrize(("row", "change"), PAIRS)
def test_a_search_that_skips_what_it_cannot_prove_is_found_out(row, change, monkeypatch):
    finish, target, rng = Draft.finish, made(row, change), random.Random(row)
    statement = elaborate(target)

    def careless(draft, tactic=None):
        try:
            return finish(draft, tactic)
        except Stuck:
            if rng.random() < 0.2:
                raise
            return draft.steps

    monkeypatch.setattr(Draft, "finish", careless)
    # The search keeps lemmas for later claims. These false ones must not reach other tests.
    monkeypatch.setattr(following, "_lemma", cache(following._lemma.__wrapped__))
    for module in (core, choosing):
        monkeypatch.setattr(module, "_FOUND", {})
    for _ in range(SCALE):
        checker = checker_of(target)
        with pytest.raises(Invalid):
            checker.check(
                verdicts.general_goal(statement, "proved"), deciding.general(statement, "proved", 0) or (), ""
            )
            holes.require_confirmed(checker.holes)


@pytest.mark.parametrize("rule", AIMED)
def test_a_row_uses_the_rule_that_it_is_aimed_at(rule):
    assert rule in {step.rule for step in steps_of(honest(ROWS.index(AIMED[rule])).general)}


@pytest.mark.parametrize("row", range(len(ROWS)))
def test_a_true_claim_cannot_be_relabelled(row):
    for verdict in ("refuted", "vacuous"):
        assert not is_accepted(made(row), replace(honest(row), verdict=verdict))
