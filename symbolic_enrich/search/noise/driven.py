"""One population whose growth is driven by `real` states that revert to a mean, as Ornstein-Uhlenbeck processes do.

In z = -log x + P, the linear terms of P cancel the drivers in the drift of log x near x = 0, and its small multiples of
x and of the drivers' squares bring paths back from far away. So Lz is below a negative constant outside a compact set.
The theorem asks for a generator that falls like (log x)^2, and that of z^3 does.
"""

from __future__ import annotations

from collections.abc import Iterator

from symbolic_enrich.kernel.formulas import Formula, free_in
from symbolic_enrich.kernel.polynomials import ZERO
from symbolic_enrich.kernel.rules.arithmetic.sums import sum_of_signs
from symbolic_enrich.kernel.rules.calculus.lemmas import tangent
from symbolic_enrich.kernel.rules.noise.growth import full_rank, per_head, variance
from symbolic_enrich.kernel.rules.noise.stationarity import returning
from symbolic_enrich.kernel.systems import Ito
from symbolic_enrich.kernel.terms import Point, Term, total
from symbolic_enrich.search.bounds.estimates import Estimate, estimate
from symbolic_enrich.search.bounds.orders import LARGE, Constants, L
from symbolic_enrich.search.drafts import Draft, Stuck
from symbolic_enrich.search.orbits.knowledge import pointwise
from symbolic_enrich.search.strategies import proves, suggests

_ONE = Term.of(1)


def _driven(system: Ito) -> tuple[Term, dict[Term, Term], Term]:
    """The population, the weight of each driver in z, and the mean rate of growth of the population when it is rare."""
    if sum(system.positive) != 1 or len(system.x) == 1:
        raise Stuck("there must be one population, and a driver")
    index = system.positive.index(True)
    x, rare = system.x[index], per_head(system, index).at({system.states[index]: Term(ZERO)}).value
    rates = {v: rate.value for v, rate in zip(system.x, system.rates, strict=True) if v != x}
    slopes = {v: Term(rare.partial(v.value.key) / rate.partial(v.value.key)) for v, rate in rates.items()}
    if not free_in(tuple(slopes.values())).isdisjoint(system.states):
        raise Stuck("the drivers must enter linearly")
    return (
        x,
        slopes,
        system.at(Term(rare) - total(c * rates[v] for v, c in slopes.items()), [Term(ZERO)] * len(system.x)),
    )


@suggests("persistent", Ito, cost=40)
@suggests("not extinct", Ito, cost=40)
def where_it_gains(system: Ito, *_: int) -> Iterator[Formula]:
    yield _driven(system)[2] > 0


@suggests("not persistent", Ito, cost=40)
@suggests("extinct", Ito, cost=40)
def where_it_loses(system: Ito, *_: int) -> Iterator[Formula]:
    yield _driven(system)[2] < 0


@proves("persistent", Ito, cost=65)
@proves("not bounded", Ito, cost=65)
def by_a_cube(draft: Draft, system: Ito) -> None:
    x, slopes, mean = _driven(system)
    draft.expect(mean > 0)
    draft.have(full_rank(system, ())).have(system.has("global_solution"))
    m, n, u = L**3, 1 + total(y**2 for y in system.x), x.log()
    well = total(c * v + v**2 / L for v, c in slopes.items()) + L**2
    z, k = x / L**2 - u + well + 2 * m, 3 * m**2
    falls, below = m**2 * x - m * system.lie(z) - variance(system, z) - n, 2 * L**2 * (n - x**2) - well
    constants = Constants(draft.context, 1e12)  # High powers of a larger number would overflow.
    found = [estimate(constants, system.starts, -gap.value) for gap in (well, below, falls)]
    if any(own.obstacles for own in found):
        raise Stuck(draft.claim)
    top = 2 * (k + (L * k) ** 2 + m)
    size = (top * k) ** 2 / m
    large = Estimate(margins=sum((own.margins for own in found), ())).choose(draft, L > 2, size > m)

    def chosen(term: Term) -> Term:
        return Term(term.value).replaced({LARGE: large.value})

    def bounds(inner: Draft, point: Point) -> None:
        """The claim is that z is positive, or that its cube falls. Each sum has no negative part."""

        def here(term: Term) -> Term:
            return Term(system.at(chosen(term), point).value)

        def add(*parts: Term, to: Draft = inner) -> Term:
            if not to.is_done:
                to.use(sum_of_signs, parts=[here(part) for part in parts])
            return total(parts)

        def gap(value: Term) -> Term:
            inner.use(tangent, value=here(value))
            return value - 1 - value.log()

        for own in found:
            own.apply(inner, system, point, large)
        # z >= m > 1, and |log x| <= x + z. So the spread is at most 2nz^2.
        above = add(gap(x / L**2), 2 * gap(L), well, L * (L - 2) * (L + 2), 2 * L, 3 * _ONE)
        add(above, m)
        if inner.is_done:
            return
        left, right = add(gap(x), z, _ONE), add(x, x / L**2, well, 2 * m)
        more, spread = add(above, m - 1) * add(z, _ONE), u**2 + n - 1 - x**2
        room = add(left * right, (x - z) ** 2, n - 1 - x**2, 2 * more * (n - 1))
        # So L(z^3) + spread/size is at most z^2 (kx - n)/m.
        noise = (total(z.diff(y) * s for y, s in zip(system.states, column, strict=True)) for column in system.noise)
        parts = (3 * z**2 * falls, *(3 * z * above * s**2 for s in noise), room, spread * (size - m) / size)
        slack = add(*(part / m for part in parts))
        inner.case(here(n - k * x) >= 0, lambda far: add(slack, z**2 * (n - k * x) / m, size, to=far))
        # Where that is positive, x and 1/x are at most k, and z is at most `top`.
        high, low = add((k * x - n) / x, (n - x**2) / x), add((k * x - n) / x, (n - 1) / x)
        rest = add(low, gap(1 / x), _ONE, high, x - x / L**2, below, 2 * L**2 * add(x**2, k * x - n, k * high))
        add(slack, rest * add(top, z) * k**2 / m, z**2 * k * high / m, z**2 * n / m)

    by = dict.fromkeys(("positive", "returns"), pointwise(system, system.starts, bounds))
    draft.use(returning, by, system=system, function=chosen(z) ** 3, size=chosen(size))
