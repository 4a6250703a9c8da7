"""Means and exponents, with or without noise: what papers get from Itô's formula and the strong law.

A state that is o(t) has a rate whose mean is 0, and the logarithm of a population has a rate whose mean is not
positive. Crowding then bounds the mean of each population in turn. One that is lost or survives gives further means.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from symbolic_enrich.kernel import elementary
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import TRUE, Formula, all_of, free_in
from symbolic_enrich.kernel.long_run import NIL, average, limsup
from symbolic_enrich.kernel.polynomials import ONE, ZERO, Ratio
from symbolic_enrich.kernel.rules.arithmetic.sums import sum_of_signs
from symbolic_enrich.kernel.rules.logic import contradict
from symbolic_enrich.kernel.rules.long_run import comparison
from symbolic_enrich.kernel.rules.noise.growth import variance
from symbolic_enrich.kernel.rules.persistence.averages import is_affine
from symbolic_enrich.kernel.systems import Ito, System
from symbolic_enrich.kernel.terms import Point, Term, interior, total, variable
from symbolic_enrich.search import hypotheses, sampling
from symbolic_enrich.search.drafts import Draft, Stuck, Tactic
from symbolic_enrich.search.local.elimination import root
from symbolic_enrich.search.long_run import totals
from symbolic_enrich.search.long_run.programs import Sum, sums
from symbolic_enrich.search.noise import existence, fates
from symbolic_enrich.search.strategies import proves, suggests

_CASES = 5


@dataclass(frozen=True)
class Row:
    """A word `average`. One that is no hypothesis yet has a `reason`."""

    size: Term
    rate: Term = NIL
    strict: bool = False
    reason: Tactic | None = None

    def word(self, system: System) -> Formula:
        return average(system, self.size, self.rate, self.strict)

    def value(self, system: System) -> Ratio:
        return (system.lie(self.size) + self.rate).value


def _add(
    draft: Draft, system: System, aim: Row, terms: Sequence[tuple[Ratio, Row]], margin: Ratio = ZERO,
    parts: Sequence[Ratio] | None = None,
) -> None:  # fmt: skip
    """Add the aim. With `parts`, by which the sum exceeds it, the sizes are moved into the means."""

    def rates(inner: Draft) -> None:
        point = inner.fix()
        if parts and not inner.case(~system.at(system.starts, point)).is_done:
            inner.attempt(lambda own: own.use(sum_of_signs, parts=[system.at(Term(p), point) for p in parts]))

    terms = [(weight, row) for weight, row in terms if not weight.is_zero]
    for _, row in terms:
        if row.reason and not draft.context.knows(row.word(system)):
            draft.have(row.word(system), row.reason)
    moved = NIL if parts is None else aim.size - total(row.size * weight for weight, row in terms)
    noise = NIL if draft.context.knows(system.has("bounded")) else _most(system, variance(system, moved))
    sizes, means, stricts = ([getattr(row, name) for _, row in terms] for name in ("size", "rate", "strict"))
    own = {"sizes": sizes, "rates": means, "stricts": stricts, "weights": [weight for weight, _ in terms]}
    own |= {"size": aim.size, "rate": aim.rate, "margin": margin, "moved": moved, "noise": noise}  # type: ignore[dict-item]
    draft.use(comparison.sum_of_averages, {"rates": rates}, system=system, **own)


def _most(system: System, spread: Term) -> Term:
    """A guess at a bound: the sum of the values at the corners of the orthant, or else at a far point of the region."""
    if not isinstance(system, Ito) or Term(spread.value).variables.isdisjoint(system.states):
        return Term(spread.value)
    far = 1 + total(variable(name) ** 2 for name in sorted(system.region.variables - {*system.states}))
    return total([*fates._extremes(system, spread), Term(system.at(spread, [far] * len(system.x)).value)])


def _populations(system: System) -> list[tuple[int, Term]]:
    return [(i, x) for i, x in enumerate(system.x) if system.positive[i]]


def _rows(system: System, is_known: Callable[[Formula], bool]) -> list[Row]:
    def by_sizes(aim: Row, *rows: Row) -> Row:
        return Row(aim.size, reason=lambda draft: _add(draft, system, aim, [(ONE, row) for row in rows]))

    rows = []
    for i, x in _populations(system):
        small = is_known(Row(x).word(system))
        if system.noise and not is_known(system.has("bounded")):
            rows += [Row(NIL, system.rates[i]), Row(NIL, -system.rates[i])] * small
        else:
            rows += [by_sizes(Row(-x)), *[Row(x)] * small]
        rows += [by_sizes(Row(x.log()), Row(x))] * small
        rows += [row for row in (Row(-x.log()), Row(NIL, x), Row(NIL, -x, True)) if is_known(row.word(system))]
    for x, positive in zip(system.x, system.positive, strict=True):
        u = x.log() if positive else x
        speed = Term(-system.lie(u).value.partial(u.value.key))
        level, noise = Term((system.lie(u) + speed * u).value), Term(variance(system, u).value)
        if free_in((speed, level, noise)).isdisjoint(system.states) and is_known(speed > 0):
            own = {"system": system, "speed": speed, "noise": noise}
            rows += [
                Row(s * u, reason=partial(_reverts, own | {"function": s * u, "level": s * level})) for s in (1, -1)
            ]
    known = [h for h, _ in totals.bounds(system) if is_known(limsup(system, (h,)))]
    known += totals.walls(system) if is_known(system.has("bounded")) else []
    products = (
        *(h * x for h in known for x in (Term(ONE), *system.x)),
        *(-h * other for h in known for other in known),
    )
    return rows + [Row(NIL, h, reason=partial(_squeezed, system, h)) for h in dict.fromkeys(products)]


def _squeezed(system: System, function: Term, draft: Draft) -> None:
    totals.squeezed(draft, system, function)
    draft.use(comparison.cesaro, system=system, function=function, strict=False)


def _reverts(witnesses: dict[str, object], draft: Draft) -> None:
    draft.use(comparison.reversion, **witnesses)


def _in_cases(draft: Draft, choose: Callable[[Context], tuple[Formula, Tactic]]) -> None:
    """Each choice is made for some values that are left, and serves under its condition."""
    for _ in range(_CASES):
        if draft.is_done or not sampling.points(draft.context).size:
            return
        condition, then = choose(draft.context)
        if sampling.is_plausible(draft.context, condition):
            then(draft.have(condition, hypotheses.prove))
            return
        draft.case(condition, then)
    raise Stuck(draft.claim)


def _by_rows(system: System, aim: Row, rows: list[Row], draft: Draft) -> None:
    """A strict bound needs a margin, or some weight on a strict row."""

    def choose(first: Row, context: Context) -> tuple[Formula, Tactic]:
        own = [first, *rows, *[Row(NIL, Term(-ONE))] * (first.rate.value != -ONE)]
        found = list(sums(system, context, aim.value(system), [row.value(system) for row in own], 3))
        if any(each is None or each.best < (1e-9 if aim.strict else -1e-7) for each in found) or not found[0]:
            raise Stuck(draft.claim)
        best, pairs = found[0], list(zip(found[0].weights, own, strict=True))
        margin = sum((weight for weight, row in pairs if row.rate.value == -ONE), ZERO)
        terms = [(weight, row) for weight, row in pairs if row.rate.value != -ONE]
        condition = best.condition & Term(best.weights[0]).has_sign(">" if aim.strict else ">=")
        return condition, lambda inner: _add(inner, system, aim, terms, margin, best.parts)

    firsts = [Row(NIL, Term(-ONE)), *(row for row in rows if row.strict and aim.strict)]
    draft.first(partial(_in_cases, choose=partial(choose, first)) for first in firsts)


def _crowded(system: System, aim: Row, rows: list[Row], left: list[int], draft: Draft) -> None:
    if draft.attempt(partial(_by_rows, system, aim, rows)):
        return
    if not left:
        raise Stuck(draft.claim)
    index, x = left[0], system.x[left[0]]

    def bounded(found: Sum, level: Ratio, inner: Draft) -> None:
        top, weight, *weights = found.weights
        row, terms = Row(NIL, x - level), list(zip(weights, rows, strict=True))
        _add(inner, system, Row(x.log() * weight, row.rate), terms, level + top, found.parts)
        inner.use(comparison.crowding, system=system, index=index, weight=weight, level=level)
        if not inner.is_done:
            _crowded(system, aim, [*rows, row], left[1:], inner)

    def choose(context: Context) -> tuple[Formula, Tactic]:
        values = [-ONE, Row(-x.log()).value(system), *(row.value(system) for row in rows)]
        if (found := next(sums(system, context, x.value, values, 1), None)) is None or found.weights[1].is_zero:
            return TRUE, partial(_crowded, system, aim, rows, left[1:])
        side, level = (">=", ZERO) if found.best >= 0 else ("<=", -found.weights[0])
        return found.condition & Term(found.weights[0]).has_sign(side), partial(bounded, found, level)

    _in_cases(draft, choose)


def _prepare(draft: Draft, system: System) -> None:
    bounded = partial(Draft.have, fact=system.has("bounded"))
    draft.attempt(partial(existence.by_a_weighted_sum, system=system) if isinstance(system, Ito) else bounded)
    draft.have(system.has("global_solution"))
    if system.noise and not draft.context.knows(system.has("tight")):
        draft.attempt(partial(totals.squeezed, system=system, function=NIL))
    for i, _ in _populations(system):
        draft.use(comparison.fate_in_the_mean, system=system, index=i)


def _settle(draft: Draft, system: System) -> None:
    """Add the fates that can be shown, and what they say of means."""
    if isinstance(system, Ito):
        fates.settle(draft, system)
    elif not draft.attempt(partial(Draft.have, fact=system.has("persistent"))):
        for i, x in _populations(system):
            for fact in (system.has("extinct", i), limsup(system, (-x,), True)):
                if draft.attempt(partial(Draft.have, fact=fact)):
                    break
    for i, x in _populations(system):
        if not draft.is_done and draft.context.knows(system.has("extinct", i)):
            draft.use(comparison.bound_by_bound, system=system, functions=(x, -x), strict=False)
            draft.use(comparison.cesaro, system=system, function=x, strict=False)
        elif not draft.is_done and draft.context.knows(limsup(system, (-x,), True)):
            draft.use(comparison.cesaro, system=system, function=-x, strict=True)


def _without_bars(draft: Draft, bars: list[Term], then: Tactic) -> None:
    if bars and not draft.is_done:
        draft.case(bars[0] >= 0, lambda inner: _without_bars(inner, bars[1:], then))
        _without_bars(draft, bars[1:], then)
    elif not draft.is_done:
        draft.finish(then)


@proves("average", cost=30)
@proves("average", Ito)
def by_known_means(draft: Draft, system: System, size: Term, rate: Term, strict: bool) -> None:
    aim, order = Row(size, rate, strict), [i for i, _ in _populations(system)]

    def linear(inner: Draft) -> None:
        slopes = ((size.value.partial(x.value.key), Row(x)) for _, x in _populations(system))
        _add(inner, system, aim, [(c, row) for c, row in slopes if inner.context.signs(c) == {1}], -rate.value)

    def plain(inner: Draft) -> None:
        rows, own = _rows(system, inner.context.knows), [i for i in order if system.states[i] in rate.variables]
        inner.first(
            partial(_crowded, system, aim, rows, left) for left in ([own, order] if [] != own != order else [order])
        )

    def settled(inner: Draft) -> None:
        before = len(_rows(system, inner.context.knows))
        _settle(inner, system)
        if not inner.is_done and len(_rows(system, inner.context.knows)) > before:
            plain(inner)

    _prepare(draft, system)
    is_linear = size.variables & {*system.states} and is_affine(system, size)
    roots = (item for item in elementary.applications(rate.value) if (item.function, item.order) == ("root", 1))
    bars = [Term(item.argument) for item in roots if elementary.variables(item.argument).isdisjoint(system.states)]
    _without_bars(draft, bars, lambda inner: inner.first([*[linear] * bool(is_linear), plain, settled]))


@proves("average", cost=60)
@proves("average", Ito, cost=60)
def from_the_values(draft: Draft, system: System, size: Term, rate: Term, strict: bool) -> None:
    aim = Row(size, rate, strict)
    slope = Term(aim.value(system))
    draft.have(limsup(system, (slope,), strict)).use(comparison.cesaro, system=system, function=slope, strict=strict)
    if not draft.is_done:
        draft.attempt(partial(totals.squeezed, system=system, function=NIL))
        _add(draft, system, aim, [(ONE, Row(NIL, slope, strict))], ZERO, [])


@proves("extinct", Ito, cost=90)
def by_its_exponent(draft: Draft, system: Ito, index: int) -> None:
    """Where a total or a region bounds the states, or a `real` one may drive the rate."""
    if all(system.positive) and not (totals.bounds(system) or totals.walls(system)):
        raise Stuck(draft.claim)
    _prepare(draft, system)
    aim = Row(system.x[index].log(), NIL, True)
    draft.have(aim.word(system), partial(_by_rows, system, aim, _rows(system, draft.context.knows)))


@proves("not persistent", Ito, cost=90)
def by_some_exponent(draft: Draft, system: Ito) -> None:
    def lost(index: int, inner: Draft) -> None:
        inner.have(system.has("extinct", index), partial(by_its_exponent, system=system, index=index))
        fates._relate(inner, system, index)

    draft.first(partial(lost, i) for i, _ in _populations(system) if not all(system.positive))


def _contradict(draft: Draft, system: System, row: Row) -> None:
    opposite = Row(-row.size, -row.rate, not row.strict)
    draft.have(
        opposite.word(system), lambda inner: by_known_means(inner, system, -row.size, -row.rate, opposite.strict)
    )
    _add(draft, system, Row(NIL, NIL, True), [(ONE, row), (ONE, opposite)])
    draft.use(comparison.some_path, system=system)


@proves("not average", Ito, cost=40)
def by_a_loss(draft: Draft, system: Ito, size: Term, rate: Term, strict: bool) -> None:
    """The mean is of one population, and that plainly dies out."""
    own = [(i, x) for i, x in _populations(system) if rate.variables & {*system.states} == x.variables]
    falls = (part for i, _ in own if size.value.is_zero for part in fates.where_it_falls(system, i))
    if not any(sampling.is_plausible(draft.context, part) for part in falls):
        raise Stuck(draft.claim)
    ((i, x),) = own
    draft.have(system.has("extinct", i)).deny().use(comparison.fate_in_the_mean, system=system, index=i)
    draft.use(comparison.bound_by_bound, system=system, functions=(x, -x), strict=False)
    draft.use(comparison.cesaro, system=system, function=x, strict=False)
    weight = -rate.value.partial(x.value.key)
    _add(
        draft,
        system,
        Row(NIL, NIL, True),
        [(ONE, Row(NIL, rate, strict)), (weight, Row(NIL, x))],
        (rate + x * weight).value,
    )
    draft.use(comparison.some_path, system=system)


@proves("not average", cost=50)
@proves("not average", Ito)
def by_the_opposite(draft: Draft, system: System, size: Term, rate: Term, strict: bool) -> None:
    _contradict(draft.deny(), system, Row(size, rate, strict))


def _each_function(draft: Draft, system: System, functions: Point, strict: bool, refute: Callable[..., None]) -> None:
    draft.deny().use(comparison.bound_by_bound, system=system, functions=functions, strict=strict)
    draft.first(partial(refute, h) for h in functions)


@proves("not limsup", Ito, cost=60)
def by_the_mean(draft: Draft, system: System, functions: Point, strict: bool) -> None:
    def refute(h: Term, inner: Draft) -> None:
        inner.have(system.has("global_solution")).use(comparison.cesaro, system=system, function=h, strict=strict)
        _contradict(inner, system, Row(NIL, h, strict))

    _each_function(draft, system, functions, strict, refute)


@proves("not limsup", Ito)
def by_recurrence(draft: Draft, system: Ito, functions: Point, strict: bool) -> None:
    def refute(h: Term, inner: Draft) -> None:
        own, gap = {"system": system, "function": h, "strict": strict}, NIL
        inner.use(comparison.recurrence, **own)
        if strict and not inner.is_done:
            (gap,) = inner.obtain(comparison.recurrence.function(**own).conclusion)
        low = comparison.inside(system, ~interior(h + gap > 0, frozenset(system.states)))
        if not inner.is_done and not inner.attempt(lambda it: it.use(contradict, fact=low).finish()):
            levels = [root((h + gap / 2).replaced(ones(x)).value, x) for x in system.states]
            point = next(((x, level) for x, level in zip(system.states, levels, strict=True) if level), None)
            if point is None:
                raise Stuck(h)
            inner.instance(low, [point[1] if x == point[0] else ONE for x in system.states])

    def ones(besides: str) -> dict[str, Ratio]:
        return {x: ONE for x in system.states if x != besides}

    _each_function(draft.have(system.has("persistent")), system, functions, strict, refute)


def _all_survive(system: System) -> Formula:
    return all_of(~system.has("extinct", i) for i, _ in _populations(system))


@suggests("not average", Ito)
def likely_opposite(system: System, size: Term, rate: Term, strict: bool) -> Iterator[Formula]:
    for i, x in _populations(system) if size.value.is_zero else ():
        if isinstance(system, Ito) and rate.variables & {*system.states} == x.variables:
            at_zero = rate.replaced({x.value.key: ZERO}).has_sign(">=" if strict else ">")
            yield from (at_zero & falls for falls in fates.where_it_falls(system, i))
    context = Context().assuming(*(variable(name) > 0 for name in sorted(system.variables)))
    likely = [*(Row(x).word(system) for x in system.x), *(limsup(system, (h,)) for h, _ in totals.bounds(system))]
    likely += [system.has("bounded")] * bool(totals.walls(system))
    plain = _rows(system, likely.__contains__)
    for more in ([], [Row(-x.log()) for _, x in _populations(system)]):
        values = [-ONE, *(row.value(system) for row in plain + more)]
        found = filter(None, sums(system, context, -Row(size, rate).value(system), values, 3))
        for own in dict.fromkeys(each.condition & (Term(each.weights[0]) > 0) for each in found if not each.is_capped):
            yield from (
                dict.fromkeys([own & (_all_survive(system) if more else TRUE), own]) if not context.knows(~own) else ()
            )


@suggests("not limsup", Ito)
def likely_recurrent(system: System, functions: Point, strict: bool) -> Iterator[Formula]:
    yield _all_survive(system)
    for h in functions:
        yield from likely_opposite(system, NIL, h, strict)
