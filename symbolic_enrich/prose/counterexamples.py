"""The values of a refutation, and the points that a plot of it should show."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import exp
from typing import Any, NamedTuple

import sympy as sp

from symbolic_enrich.kernel.formulas import Quantifier
from symbolic_enrich.kernel.proofs import Goal
from symbolic_enrich.kernel.reading import spelt
from symbolic_enrich.kernel.statements import Statement, constant_exponents, elaborate, where_values
from symbolic_enrich.kernel.terms import Term, same
from symbolic_enrich.kernel.verdicts import Certificate, example_goal
from symbolic_enrich.language import tree, vocabulary
from symbolic_enrich.language.derivation import Step
from symbolic_enrich.language.printing import write
from symbolic_enrich.model.result import Counterexample
from symbolic_enrich.model.study import Claim, Model
from symbolic_enrich.prose import numbers
from symbolic_enrich.prose.expressions import expression, name_of, unused
from symbolic_enrich.prose.lexicon import Lexicon
from symbolic_enrich.prose.numbers import Numbers, neat, value_of
from symbolic_enrich.prose.replay import Move, replay, steps_in


def with_chosen_values(claim: Claim, certificate: Certificate) -> Certificate:
    """A parameter that plays no part outside `for_some` takes the value that the proof chooses inside."""
    calls = (node for node in tree.walk(claim.model.expand(claim.statement)) if type(node) is tree.Call)
    if not (names := {spelt(write(call.args[0])) for call in calls if call.name == "for_some"}):
        return certificate
    target = example_goal(elaborate(claim, certificate.values), "refuted")
    chosen = {name: x for name, x in _chosen(replay(target, certificate.example)) if name in names and not x.variables}
    values = {**certificate.values, **chosen}
    is_same = example_goal(elaborate(claim, values), "refuted").claim == target.claim
    return replace(certificate, values=values) if is_same else certificate


def _chosen(moves: Sequence[Move]) -> Iterator[tuple[str, Term]]:
    for move in moves:
        yield from _chosen(move.side(*move.sides))
        if move.rule == "witness" and isinstance(wanted := move.before.claim, Quantifier):
            yield from zip(wanted.hints, move["values"], strict=False)


def values_of(claim: Claim, certificate: Certificate, target: Goal | None, moves: Sequence[Move]) -> Numbers:
    """By the kernel's names. A parameter that plays no part is 1. One whose value the proof does not show has none."""
    idle = {spelt(name) for name in claim.model.parameters if name not in claim.where}
    found = {name: expression(term.value, {}) for name, term in certificate.values.items()}
    if target and isinstance(target.claim, Quantifier) and not target.claim.universal:
        own = {*map(spelt, (*claim.model.parameters, *claim.model.states))}
        pairs = zip(target.claim.hints, numbers.found_by(moves, target.claim), strict=False)
        found = {name: x for name, x in pairs if x is not None and (name in own or "." in name)} | found
        idle -= set(target.claim.hints)
    found = dict.fromkeys(sorted(idle), sp.S.One) | found
    where = where_values(claim, constant_exponents(claim, certificate.values))
    fixed = {name: value_of(term.value, found) for name, term in where.items()}
    return found | {name: number for name, number in fixed.items() if number is not None}


def formulas_of(claim: Claim, certificate: Certificate) -> dict[str, sp.Expr]:
    """Those of the example, each under a head such as `p(s)`."""
    own = (function for name, function in claim.model.functions.items() if name in certificate.functions)
    return {write(function.head): expression(certificate.functions[function.name].value) for function in own}


def about_functions(model: Model, are_chosen: bool) -> Iterator[Step]:
    for function in model.functions.values():
        text = "The formula for {} is smooth" if are_chosen else "Let {} be any function that is smooth"
        text += " for arguments from 0 up" + (", and meets these hypotheses there:" if function.hypotheses else ".")
        yield Step(text, (function.head,), function.hypotheses)


class Failure(NamedTuple):
    """A state at which `lyapunov(V, centre)` fails. `gap` is V - V(centre), and `slope` is lie(V)."""

    state: tuple[sp.Expr, ...]
    centre: tree.Node
    gap: Term
    slope: Term


def failures_of(lexicon: Lexicon, instance: Statement, values: Numbers, moves: Sequence[Move]) -> Iterator[Failure]:
    """Among the states of the proof, the last first. Most may be there for another word, so each one is tried."""
    system, claim = instance.system, lexicon.claim
    for node in tree.walk(claim.model.expand(lexicon.premise_and_conclusion[1])):
        if type(node) is tree.Call and node.name == "lyapunov" and (centre := instance.points.get(write(node.args[1]))):
            height = lexicon.function(node.args[0])
            gap, slope = height - system.at(height, centre), system.lie(height)
            fails = system.starts & ~same(system.x, centre) & ((gap <= 0) | (slope >= 0))
            fails &= gap.sure & slope.sure
            for point in reversed([*_points(claim, moves, values)]):
                state = {name: x for name, x in zip(system.states, point, strict=False) if x is not None}
                if len(state) == len(point) == len(system.states) and numbers.holds(fails, {**values, **state}):
                    yield Failure(tuple(state.values()), node.args[1], gap, slope)


def counterexample(
    claim: Claim, instance: Statement, values: Numbers, moves: Sequence[Move], failure: Failure | None
) -> Counterexample:
    model = claim.model
    parts = (node for node in tree.walk(model.expand(claim.statement)) if isinstance(node, tree.Call | tree.Name))
    words = (node.name for node in parts if node.name not in (*model.parameters, *model.states))
    failures = tuple(dict.fromkeys(word for word in words if word in vocabulary.PROPERTIES))

    landmarks: dict[str, tuple[sp.Expr, ...]] = {}
    named = [(name, [value_of(x.value, values) for x in point]) for name, point in instance.points.items()]
    taken = {*model.parameters, *model.states, *model.points, *model.definitions}
    for name, point in (*named, *(("", point) for point in _points(claim, moves, values))):
        known = tuple(neat(x) for x in point if x is not None)
        if len(known) == len(model.states) and (name or known not in landmarks.values()):
            landmarks[name or unused("PQ", {*taken, *landmarks})] = known

    found = {name_of(name): neat(number) for name, number in values.items()}
    if failure and found.keys().isdisjoint(model.states):
        found |= dict(zip(model.states, map(neat, failure.state), strict=True))
    coordinates = (f"{name}.{state}" for name in instance.points for state in model.states)
    steps = steps_in(tuple(move.step for move in moves))
    cycle = next((cycle_of(step.witnesses) for step in steps if step.rule == "enclosed_cycle"), None)
    order = (*model.parameters, *model.states, *coordinates)
    return Counterexample({name: found[name] for name in order if name in found}, failures, landmarks, cycle)


def cycle_of(witnesses: Mapping[str, Any]) -> tuple[tuple[float, ...], float]:
    """A point near the orbit that `enclosed_cycle` encloses, and its period."""
    face, section = witnesses["face"], witnesses["section"]
    present = [i for i, mark in enumerate(face) if mark != "0"]
    chart = dict(zip(present[section:] + present[:section], map(float, witnesses["start"]), strict=True))
    point = (exp(chart[i]) if mark == "+" else chart.get(i, 0.0) for i, mark in enumerate(face))
    return tuple(point), float(witnesses["period"])


def _points(claim: Claim, moves: Sequence[Move], values: Numbers) -> Iterator[list[sp.Expr | None]]:
    """The states that the proof exhibits, and those at which it applies a theorem."""
    states = tuple(map(spelt, claim.model.states))
    for move in moves:
        yield from _points(claim, move.side(*(name for name in move.sides if name != "defined")), values)
        witnesses, wanted = move.step.witnesses, move.before.claim
        points = [witnesses.get("point", ()), witnesses.get("start", ()) if move.rule != "enclosed_cycle" else ()]
        if move.rule == "witness" and isinstance(wanted, Quantifier) and wanted.hints == states:
            points.append(witnesses["values"])
        yield from ([value_of(x.value, values) for x in point] for point in points)
        values = numbers.after(move, values)
