"""Every equilibrium, face by face, with the parameters left as symbols."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from symbolic_enrich.analysis import conditions, orthant
from symbolic_enrich.analysis.feasibility import feasibility
from symbolic_enrich.analysis.frame import Face, Frame, frame_of
from symbolic_enrich.analysis.naming import name_for
from symbolic_enrich.analysis.pieces import Pieces, at_point, equals, label, length, polynomial
from symbolic_enrich.analysis.recurrences import by_recurrence
from symbolic_enrich.analysis.results import Analysis, Equilibrium
from symbolic_enrich.analysis.solving import equilibria_on, faces_of
from symbolic_enrich.kernel.formulas import FALSE, all_of, any_of, resolved
from symbolic_enrich.kernel.polynomials import ZERO, compose
from symbolic_enrich.kernel.terms import Term, same
from symbolic_enrich.language import formula as plain
from symbolic_enrich.language.derivation import Step, listed, step
from symbolic_enrich.language.tree import Node
from symbolic_enrich.model.study import Model

_PLAIN, _BRIEF, _LONGEST_SHOWN = 6, 40, 1500


def derive(analysis: Analysis) -> Pieces:
    yield {"leaving": tuple(str(x) for x in orthant.leaving(analysis.model))}
    yield from orthant.warning(analysis.model)
    yield from listing(analysis.model, partial(name_for, analysis.model))


def listing(model: Model, naming: Callable[[Equilibrium, Sequence[Equilibrium]], str]) -> Pieces:
    frame, found = frame_of(model), list[Equilibrium]()
    faces, complete = faces_of(frame)
    doubts: list[Step] = []
    for face in faces:
        linear = by_recurrence(frame, face)
        items, is_covered = ([linear], True) if linear else equilibria_on(frame, face)
        complete &= (is_whole := is_covered)
        if not _is_sure(frame, face):
            items = items or _by_continuity(frame, face)
            point = frame.on(face)
            among = any_of(same(point, frame.read(item.coordinates)) for item in items if item.is_explicit)
            is_whole = conditions.known(frame.context.assuming(frame.resting(face, point)), among)
            doubts += [] if is_whole else [_singular(frame, face)]
        for item in items:
            item = replace(item, is_alone=is_whole and len(items) == 1)
            found.append(replace(item, name=naming(item, found)))
            yield found[-1]
    yield {"complete": complete and not doubts}
    yield step(
        "Points are written {}." + " Equilibria are those of the drift." * bool(frame.system.noise), frame.states
    )
    plain_ones = []
    for item in [item for item in found if item.is_explicit and max(map(length, item.coordinates)) <= _PLAIN]:
        if (known := feasibility(frame, item)[0]).exists == plain.TRUE:
            found.remove(item)
            plain_ones.append(equals(label(item), [frame.expr(x, named=True) for x in frame.read(item.coordinates)]))
            yield known
    if plain_ones:
        noun = f"equilibria {listed(len(plain_ones))} are" if len(plain_ones) > 1 else "equilibrium {} is"
        yield step(f"The {noun} always feasible.", *plain_ones)
    for item in found:
        if item.is_exceptional and not item.is_explicit and not item.is_alone and length(item.requires) > _BRIEF // 2:
            noun = "a continuum of equilibria" if item.is_continuum else "a further equilibrium"
            text = f"Where a divisor in these formulas vanishes there can be {noun}, {{}}, for exceptional parameters."
            yield step(text, label(item), because=_described(frame, item))
        elif own := item.recurrence:
            lines = [equals(*at_point(frame, item, pair)) for pair in (*own.names, *own.lines)]
            yield step("There is the equilibrium {}, which follows line by line from", label(item), show=lines)
            yield step("It is feasible exactly when", show=at_point(frame, item, own.needed).conjuncts or [plain.TRUE])
        elif not item.is_linearisable:
            text = "The point {} is an equilibrium if each symbolic power of 0 is taken as 0. Nothing is proved of it."
            yield step(text, equals(label(item), item.coordinates))
        else:
            yield from _described(frame, item)
            yield from feasibility(frame, item)
    yield from doubts
    is_empty = not found and not plain_ones
    clause, signs = orthant.limit(model, "with" if is_empty else "among the points with", ">=")
    verdict = "There is no equilibrium" if is_empty else "This list is complete"
    ending = ", but for those singular points." if doubts and complete else "."
    yield step((verdict if complete else "This list is not proved to be complete") + clause + ending, *signs)


def _is_sure(frame: Frame, face: Face) -> bool:
    """Whether the kernel knows, of each point of the face, if it is an equilibrium."""
    resting = frame.resting(face, frame.on(face))
    return "MAYBE" not in resting.key or conditions.known(frame.context.assuming(resting), resolved(resting, FALSE))


def _by_continuity(frame: Frame, face: Face) -> list[Equilibrium]:
    """The origin, if the rates are 0 there once each symbolic power of a state is taken to be."""
    if any(rate.sure == FALSE for rate in frame.system.rates):
        return []
    for value in (rate.value for rate in frame.system.rates):
        powers = {name: ZERO for name in value.generators if name.startswith("exp(") and "log(@" in name}
        top, bottom = (frame.system.at(Term(compose(p, powers)), frame.on(face)) for p in (value.num, value.den))
        if set(face) != {"0"} or not top.value.is_zero or top.sure == FALSE or bottom.value.is_zero:
            return []
    return [Equilibrium("", (sp.S.Zero,) * len(face), face=face, is_linearisable=False)]


def _singular(frame: Frame, face: Face) -> Step:
    zeros = [plain.Atom(x, "==") for x, mark in zip(frame.states, face, strict=True) if mark == "0"]
    where = f"where {listed(len(zeros))}" if zeros else "at some interior points"
    return step(f"The field is singular {where}, and not linearisable there. Such points are not listed.", *zeros)


def _equation(frame: Frame, item: Equilibrium, expr: sp.Expr) -> Node:
    """A polynomial in one unknown is written in falling powers."""
    held = [x for x in frame.states if expr.has(x)]
    if len(held) != 1 or not expr.is_polynomial(held[0]):
        return equals(at_point(frame, item, expr), 0)
    terms = [term.as_coeff_exponent(held[0]) for term in sp.Add.make_args(expr)]
    if any(c.has(held[0]) for c, _ in terms):
        return equals(at_point(frame, item, expr), 0)
    parts = [sp.Add(*(c for c, k in terms if k == power)) for power in range(1 + max(k for _, k in terms))]
    return equals(polynomial(parts, at_point(frame, item, held[0])), 0)


def _described(frame: Frame, item: Equilibrium) -> Iterator[Step]:
    name, own = label(item), at_point(frame, item, frame.states)
    if sum(map(length, (*item.coordinates, *item.defined_by))) > _LONGEST_SHOWN:
        form = [0 if mark == "0" else x for x, mark in zip(own, item.face, strict=True)]
        yield step("There is {}, whose solved form is too long to print here.", equals(name, form))
        return
    values = at_point(frame, item, item.coordinates)
    if frame.names and item.is_explicit:
        point = frame.read(item.coordinates)
        there = frame.context.assuming(all_of(x > 0 for x, mark in zip(point, item.face, strict=True) if mark == "+"))
        named = (frame.expr(x, there, named=True) for x in point)
        values = [min(pair, key=length) for pair in zip(values, named, strict=True)]
    is_brief = sum(map(length, values)) <= _BRIEF
    shown = [equals(name, values)] if is_brief else [equals(x, v) for x, v in zip(own, values, strict=True) if x != v]
    opening = "Only for exceptional parameters, there is" if item.is_exceptional else "There is"
    equations = [_equation(frame, item, expr) for expr in item.defined_by]
    if equations and not item.is_continuum:
        yield step(f"{opening} an equilibrium {{}} for each solution of", name, show=equations)
        yield from [step("Its coordinates are", show=shown)] * (tuple(values) != own)
    else:
        noun = "a continuum of equilibria" if item.is_continuum else "the equilibrium"
        yield step(f"{opening} {noun}" + " {}, with" * (not is_brief), *[name] * (not is_brief), show=shown + equations)
    needed = [part for part in item.requires.conjuncts if part.symbols.intersection(frame.states)]
    if needed and not item.is_explicit and length(item.requires) <= _LONGEST_SHOWN // 4:
        yield step("Such a point must also satisfy", show=at_point(frame, item, needed))
