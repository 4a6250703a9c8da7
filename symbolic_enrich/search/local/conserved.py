"""What is neither attracting nor repelling: first integrals, preserved volumes and curves of equilibria."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, combinations, combinations_with_replacement
from math import inf, prod

from symbolic_enrich.kernel import elementary
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.polynomials import ONE, ZERO, Ratio, factorise
from symbolic_enrich.kernel.rules.local.continuum import continuum
from symbolic_enrich.kernel.rules.local.first_integral import first_integral, gradient
from symbolic_enrich.kernel.rules.local.level_sets import level_sets
from symbolic_enrich.kernel.rules.local.volume import preserved_volume
from symbolic_enrich.kernel.systems import Flow
from symbolic_enrich.kernel.terms import Point, Term, total
from symbolic_enrich.search.drafts import Draft, Tactic, using
from symbolic_enrich.search.local.blocks import screen
from symbolic_enrich.search.local.definitions import by_definition, suppose_rest
from symbolic_enrich.search.local.elimination import by_monomials, nullspace
from symbolic_enrich.search.local.jacobians import jacobian
from symbolic_enrich.search.strategies import proves


def _factors(system: Flow, value: Ratio) -> list[tuple[Ratio, int]]:
    return [(f, power) for f, power in factorise(value)[1] if not elementary.variables(f).isdisjoint(system.states)]


def _logarithms(system: Flow, point: Point, context: Context) -> list[Term]:
    """Those of the factors of the rates that may be invariant, or are poles, if they are not plainly 0 at the point."""
    found = []
    for x, rate in zip(system.states, system.rates, strict=True):
        for factor, power in _factors(system, rate.value):
            is_plain = power < 0 or elementary.variables(factor) & set(system.states) == {x}
            if is_plain and (signs := context.signs(system.at(Term(factor), point).value)) != {0}:
                found.append((Term(factor) * max(signs)).log() if len(signs) == 1 else Term(factor**2).log() / 2)
    return list(dict.fromkeys(found))


@lru_cache(maxsize=64)
def _relations(system: Flow, basis: tuple[Term, ...], last: tuple[Ratio, ...] = ()) -> list[list[Ratio]]:
    """The combinations of the derivatives of the basis, and of `last`, that are 0."""
    images = [*(system.lie(term).value for term in basis), *last]
    return nullspace(by_monomials(images, system.states), len(images))


def _combined(weights: list[Ratio], basis: tuple[Term, ...]) -> Term:
    return sum((term * weight for weight, term in zip(weights, basis, strict=False) if not weight.is_zero), Term(ZERO))


def _integrals(system: Flow, point: Point, draft: Draft) -> Iterator[list[Term]]:
    """The linear ones; then those that may have logarithms, powers and the applications of the rates."""
    x, size = [state.value for state in system.x], len(point)
    degrees = range(2, 5 if size <= 2 else 3 if size <= 4 else 2)
    powers = [Term(prod(own, start=ONE)) for k in degrees for own in combinations_with_replacement(x, k)]
    applied = [item for rate in system.rates for item in elementary.applications(rate.value)]
    turned = [("sin", "cos") if item.function in ("sin", "cos") else ("exp",) for item in applied]
    others = [Term(elementary.apply(f, item.argument)) for item, own in zip(applied, turned, strict=True) for f in own]
    others = [term for term in dict.fromkeys(others) if not term.variables.isdisjoint(system.states)]
    logs = _logarithms(system, point, draft.context)
    for basis in dict.fromkeys([system.x, (*system.x, *logs), (*system.x, *logs, *others, *powers)]):
        if found := [_combined(weights, basis) for weights in _relations(system, basis)]:
            yield [
                term * Ratio(term.value.den) if Term(Ratio(term.value.den)).variables <= system.variables else term
                for term in found
            ]


def _products(system: Flow, point: Point, draft: Draft) -> Iterator[list[Term]]:
    """An integral log(u) + h is singular where u, the offset of a state from the point, is 0; but u*exp(h) is not."""
    basis = (*system.x, *_logarithms(system, point, draft.context))
    for u in (x - p for x, p in zip(system.x, point, strict=True)):
        found = _relations(system, basis, ((system.lie(u) / u).value,))
        yield from ([u * _combined(weights, basis).exp()] for weights in found if not weights[-1].is_zero)


def _volumes(system: Flow, point: Point, draft: Draft) -> Iterator[Tactic]:
    basis = (*_logarithms(system, point, draft.context), *system.x)
    for weights in _relations(system, basis, (system.divergence(Term(ONE)).value,)):
        if not weights[-1].is_zero:
            yield using(preserved_volume, system=system, point=point, exponent=_combined(weights, basis))


def _curves(system: Flow, point: Point) -> Iterator[Tactic]:
    """On a face of the point, the rates are 0 along an axis, or where a factor that they share is 0."""
    states = range(len(point))
    level = [x - p for x, p in zip(system.x, point, strict=True)]
    for along in states:
        line = {name: p for i, (name, p) in enumerate(zip(system.states, point, strict=True)) if i != along}
        if all(rate.at(line).value.is_zero for rate in system.rates):
            yield using(
                continuum, system=system, point=point, along=along, equations=level[:along] + level[along + 1 :]
            )
    for along, solved in ((i, j) for pair in combinations(states, 2) for i, j in (pair, pair[::-1])):
        plane = {system.states[i]: point[i] for i in states if i not in (along, solved)}
        rates = [value for rate in system.rates if not (value := rate.at(plane).value).is_zero]
        is_absent = system.positive[solved] and point[solved].value.is_zero
        for factor, _ in _factors(system, rates[0]) if rates and not is_absent else ():
            is_shared = all(any(f == factor and k > 0 for f, k in _factors(system, rate)) for rate in rates)
            if is_shared and system.states[solved] in elementary.variables(factor):
                equations = [Term(factor) if i == solved else level[i] for i in states if i != along]
                yield using(continuum, system=system, point=point, along=along, equations=equations)


@proves("not stable", cost=40)
def keeps_away(draft: Draft, system: Flow, point: Point) -> None:
    suppose_rest(draft, system, point, by_definition(system, point))
    screen(draft, jacobian(system, point, draft.context), -1, inf)

    def tactics() -> Iterator[Tactic]:
        yield from _curves(system, point)
        for found in _integrals(system, point, draft):
            yield from (using(first_integral, system=system, point=point, function=h, minimum=False) for h in found[:3])
        yield from _volumes(system, point, draft)

    draft.first(tactics())


def _energies(system: Flow, point: Point, draft: Draft) -> Iterator[list[Term]]:
    """The integrals without friction, which is what a real state does to its own rate."""
    rows = zip(system.rates, system.states, point, system.positive, strict=True)
    rates = tuple(rate if positive else rate.at({name: value}) for rate, name, value, positive in rows)
    if rates != system.rates:
        yield from _integrals(Flow(system.states, rates, system.positive), point, draft)


def _convex(system: Flow, point: Point, function: Term, context: Context) -> Term:
    """The function or its negative, whichever bends upwards along the axes."""
    bend = total(system.at(function.diff(name).diff(name), point) for name in system.states)
    return -function if context.knows(bend < 0) else function


@proves("not unstable", cost=40)
def keeps_near(draft: Draft, system: Flow, point: Point) -> None:
    suppose_rest(draft, system, point, by_definition(system, point))
    screen(draft, matrix := jacobian(system, point, draft.context), -inf, 1)

    def tactics() -> Iterator[Tactic]:
        yield from _volumes(system, point, draft) if len(point) == 2 else ()
        for found in chain(*(way(system, point, draft) for way in (_integrals, _energies, _products))):
            yield using(level_sets, system=system, point=point, matrix=matrix, functions=found)
            slopes = [[slope.value for slope in gradient(system, point, h)] for h in found]
            flat = [
                _combined(weights, tuple(found)) for weights in nullspace(list(zip(*slopes, strict=True)), len(found))
            ]
            sums = [total(_convex(system, point, h, draft.context) for h in flat)] * (len(flat) > 1)
            for h in (*(flat or found)[:3], *sums):
                yield from (
                    using(first_integral, system=system, point=point, function=k * h, minimum=True) for k in (1, -1)
                )

    draft.first(tactics())
