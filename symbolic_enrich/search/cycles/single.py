"""`unique_cycle` and `stable_cycle`, in the plane."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, islice
from math import prod
from typing import Any

from symbolic_enrich.kernel import elementary
from symbolic_enrich.kernel.formulas import TRUE, Formula, all_of
from symbolic_enrich.kernel.polynomials import ONE, ZERO, Ratio, factorise
from symbolic_enrich.kernel.rules import logic as rules
from symbolic_enrich.kernel.rules.cycles import attracting, uniqueness
from symbolic_enrich.kernel.rules.cycles.enclosed_cycle import charted
from symbolic_enrich.kernel.rules.cycles.plane import is_half_space
from symbolic_enrich.kernel.systems import Flow
from symbolic_enrich.kernel.terms import Term, same, total
from symbolic_enrich.search import sampling
from symbolic_enrich.search.bounds.ceilings import zeros
from symbolic_enrich.search.cycles import simulation
from symbolic_enrich.search.cycles.ceilings import name_ceiling
from symbolic_enrich.search.cycles.dulac import seems_acyclic
from symbolic_enrich.search.cycles.enclosures import RUNS, name_cycle
from symbolic_enrich.search.cycles.trapping import repelling_by_hypothesis, trap_orbit
from symbolic_enrich.search.drafts import Draft, Stuck
from symbolic_enrich.search.equilibria.elimination import coordinates
from symbolic_enrich.search.equilibria.faces import interior_face
from symbolic_enrich.search.local.elimination import by_monomials, nullspace
from symbolic_enrich.search.orbits.knowledge import from_each_start
from symbolic_enrich.search.persistence.faces import equilibria
from symbolic_enrich.search.persistence.recurrence import at_equilibria
from symbolic_enrich.search.strategies import proves, suggests


def _in_the_plane(draft: Draft, system: Flow) -> None:
    if len(system.x) != 2 or seems_acyclic(system, draft.context):
        raise Stuck(draft.claim)


def _holds(value: Ratio, *names: str) -> bool:
    return elementary.variables(value) >= {*names}


def _part(value: Ratio, *names: str) -> Ratio:
    """The product of the factors that hold all these states."""
    return prod((f**power for f, power in factorise(value)[1] if _holds(f, *names)), start=ONE)


def _forms(draft: Draft, system: Flow, state: int) -> Iterator[dict[str, Any]]:
    """Scales of time for which the state obeys Liénard's equation, or Gause's form of it."""
    x, y, rate = system.states[state], system.states[1 - state], system.rates[state].value
    for common in dict.fromkeys([ONE, 1 / _part(Ratio(rate.den), x, y)]):
        if (slope := elementary.derivative(rate / common, y)).is_zero:
            continue
        scale = common * slope / _part(slope, y)
        z = rate / scale
        change, own = -system.lie(Term(z)).value / scale, -elementary.derivative(z, x)
        options = [(own, ONE if (change - own * z).is_zero else _part(change - own * z, y))]
        for f, weight in dict.fromkeys(
            [*options, (elementary.derivative(change, y) / elementary.derivative(z, y), ONE)]
        ):
            weight *= -1 if draft.context.assuming(system.starts).knows(Term(weight) < 0) else 1
            g = (change - f * z) / weight
            if not (_holds(f, y) or _holds(g, y) or _holds(weight, x)):
                yield {
                    "state": state,
                    "scale": Term(scale),
                    "damping": Term(f),
                    "force": Term(g),
                    "weight": Term(weight),
                }


@proves("unique_cycle", cost=30)
def as_an_oscillator(draft: Draft, system: Flow) -> None:
    _in_the_plane(draft, system)
    sides = (part for part in system.starts.conjuncts if len(part.variables & {*system.states}) == 1)
    box = all_of(part for part in sides if is_half_space(system, part))

    def options() -> Iterator[dict[str, Any]]:
        for form in (form for state in (0, 1) for form in _forms(draft, system, state)):
            f, g, x = form["damping"], form["force"], system.states[form["state"]]
            for centre in dict.fromkeys([ZERO, *zeros(g.value, x)]):
                mirror = {x: 2 * centre - Ratio.generator(x)}
                if f.replaced(mirror).value == f.value and g.replaced(mirror).value == -g.value:
                    yield form | {"centre": [centre]}
            turn, context = f.diff(x) * g - f * g.diff(x), draft.context.assuming(box)
            if any(sampling.is_plausible(context, side * turn >= 0) for side in (1, -1)):
                yield form | {"centre": []}

    def apply(form: dict[str, Any], inner: Draft) -> None:
        inner.use(uniqueness.lienard_uniqueness, system=system, box=box, **form)

    draft.first(partial(apply, form) for form in options())


@proves("unique_cycle", cost=40)
def by_a_ring(draft: Draft, system: Flow) -> None:
    """The quadratic form that the rotation at an equilibrium keeps, or a level set of it."""

    def apply(function: Term, power: Fraction, inner: Draft) -> None:
        change = system.lie(function) - function * system.divergence(Term(ONE)) * power
        if not any(sampling.is_plausible(inner.context.assuming(domain), side * change >= 0) for side in (1, -1)):
            raise Stuck(function)
        inner.use(uniqueness.dulac_cherkas, system=system, domain=domain, function=function, power=power)

    def forms() -> Iterator[Term]:
        for point in dict.fromkeys([*equilibria(draft, system), (Term(ZERO),) * 2]):
            ((a, b), (c, d)), (u, v) = system.jacobian_at(point), (x - p for x, p in zip(system.x, point, strict=True))
            yield Term((c * (c * u**2 + (d - a) * u * v - b * v**2)).value)

    _in_the_plane(draft, system)
    domain = all_of(part for part in system.starts.conjuncts if is_half_space(system, part))
    draft.first(partial(apply, form, power) for form in forms() for power in (Fraction(1), Fraction(1, 2)))


@proves("stable_cycle", cost=30)
def round_a_source(draft: Draft, system: Flow) -> None:
    _in_the_plane(draft, system)
    known, ((a, b), (c, d)) = repelling_by_hypothesis(draft, system), system.jacobian
    repels = (a * d > b * c) & (same(system.x, known) if known else a + d > 0)

    def sources(inner: Draft) -> None:
        point = inner.fix()
        if not inner.case(~system.at(system.starts & system.at_rest, point)).is_done:
            inner.have(system.at(repels, point), at_equilibria(point, *[known] if known else []))
        if known and not inner.is_done:
            own = {"names": coordinates([point]), "first": known, "second": point}
            inner.use(rules.congruence, statement=system.has("unstable", point), **own)

    if not sampling.is_plausible(draft.context.assuming(system.starts, system.at_rest), repels):
        raise Stuck(draft.claim)
    found = None if system.has("unique_cycle") in draft.context.others else name_ceiling(draft, system)
    ceiling, outside = found or (Term(ZERO), partial(Draft.have, fact=system.has("unique_cycle")))
    by = {"sources": sources, "trapped": from_each_start(system, trap_orbit), "outside": outside}
    draft.use(attracting.round_a_source, by, system=system, ceiling=ceiling)


@proves("stable_cycle", cost=70)
def by_its_multiplier(draft: Draft, system: Flow) -> None:
    _in_the_plane(draft, system)
    orbit = name_cycle(draft, system, interior_face(system), system.region, -system.divergence(Term(ONE)))
    draft.use(attracting.shrinking_cycle, system=system, start=orbit.start)


@proves("not unique_cycle", cost=20)
@proves("not stable_cycle", cost=20)
def without_any(draft: Draft, system: Flow) -> None:
    is_plain = len(system.x) > 1 and not system.variables and system.region == TRUE
    if is_plain and not seems_acyclic(system, draft.context):
        field, names, *_ = charted(system, interior_face(system), 0, TRUE, Term(ONE))
        if any(simulation.guesses(field, names, 1)):
            raise Stuck(draft.claim)
    draft.have(~system.has("has_cycle")).use(attracting.cycle_words, system=system)


@proves("not unique_cycle", cost=10)
@proves("not stable_cycle", cost=10)
def with_a_first_integral(draft: Draft, system: Flow) -> None:
    """A sum of logarithms and low powers."""
    if len(system.x) != 2:
        raise Stuck(draft.claim)
    (x, y), logarithms = system.x, [x.log() for x, own in zip(system.x, system.positive, strict=True) if own]
    basis = [*logarithms, *(x**i * y**j for i in range(5) for j in range(5 - i) if i + j)]
    rows = by_monomials([system.lie(term).value for term in basis], system.states)
    found = (total(term * w for term, w in zip(basis, own, strict=True)) for own in nullspace(rows, len(basis)))
    draft.first(lambda it, f=f: it.use(attracting.no_lone_cycle, system=system, function=f) for f in found)


@proves("not unique_cycle", cost=70)
def two_enclosed(draft: Draft, system: Flow) -> None:
    """A function has different means on them."""

    def apply(rate: Term, inner: Draft) -> None:
        first, second = (name_cycle(inner, system, face, system.region, own).start for own in (rate, -rate))
        inner.use(uniqueness.two_cycles, system=system, first=first, second=second, rate=rate)

    def rates() -> Iterator[Term]:
        for function in (system.divergence(Term(ONE)), total(x**2 for x in system.x)):
            field, names, _, own = charted(system, face, 0, system.region, function)
            guesses = islice(simulation.guesses(field, names, RUNS[draft.effort]), 3)
            for low, high in combinations([simulation.mean(field, names, guess, own) for guess in guesses], 2):
                yield Term(function.value) - Fraction((low + high) / 2).limit_denominator(1000)

    if system.variables:
        raise Stuck(draft.claim)
    face = interior_face(system)
    draft.first(partial(apply, rate) for rate in rates())


@suggests("not unique_cycle")
@suggests("not stable_cycle")
def likely_none(system: Flow) -> Iterator[Formula]:
    yield ~system.has("has_cycle")


@suggests("unique_cycle")
@suggests("stable_cycle")
def likely_one(system: Flow) -> Iterator[Formula]:
    yield system.has("has_cycle")
