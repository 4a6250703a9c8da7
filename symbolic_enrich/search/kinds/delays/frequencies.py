"""The frequencies at which roots can cross the axis, and their angles: in closed form, or else held in tiny boxes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np

from symbolic_enrich.kernel import elementary
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE, TRUE, Formula
from symbolic_enrich.kernel.polynomials import ONE, ZERO, Ratio, factorise
from symbolic_enrich.kernel.rules.kinds.delays.crossings import Crossings, horner
from symbolic_enrich.kernel.rules.kinds.delays.roots import Quasi
from symbolic_enrich.kernel.terms import PI, Term, exists, variable
from symbolic_enrich.search import balls, sampling
from symbolic_enrich.search.arithmetic.facts import factors_in
from symbolic_enrich.search.calculus.scenes import all_applications, is_a
from symbolic_enrich.search.drafts import Draft, Stuck, Tactic
from symbolic_enrich.search.equilibria.solving import coefficients
from symbolic_enrich.search.floats import Array

W = variable("@w")


def unsigned(value: Ratio, context: Context) -> Ratio:
    """Without the absolute values and the squared roots of what has an evident sign."""
    for name in value.generators:
        item = elementary.APPLICATIONS.get(name)
        if item and item.function == "root" and len(signs := context.signs(item.argument) - {0}) == 1:
            inner, root = unsigned(item.argument, context) * min(signs), Ratio.generator(name)
            halves = (enumerate(coefficients(Ratio(half), name)) for half in (value.num, value.den))
            n = item.order
            top, bottom = (sum((c * inner ** (k // n) * root ** (k % n) for k, c in own), ZERO) for own in halves)
            value = top / bottom
    return value


def reduced(value: Ratio, factor: Ratio) -> Ratio:
    """A function of the frequency, with its numerator and its denominator divided by a polynomial that is 0."""

    def remainder(poly: Ratio) -> Ratio:
        while len(own := coefficients(poly, "@w")) >= len(base):
            poly -= own[-1] / base[-1] * W.value ** (len(own) - len(base)) * factor
        return poly

    base = coefficients(factor, "@w")
    return remainder(Ratio(value.num)) / remainder(Ratio(value.den))


@dataclass(frozen=True)
class Frequency:
    """It is real and positive under the `condition`. The `sine` has the sign of that of its angle."""

    value: Ratio
    condition: Formula
    cosine: Ratio
    sine: Ratio


def _frequency(own: Quasi, factor: Ratio, value: Ratio, condition: Formula, square: Ratio | None = None) -> Frequency:
    size, real, imaginary = (part.value for part in Crossings(own).angle(W))

    def there(even: Ratio) -> Ratio:
        if square is None:
            return elementary.substitute(reduced(even, factor), {"@w": value}, [])
        halves = (
            coefficients(Ratio(half), "@w")[::2] for half in (reduced(even, factor).num, reduced(even, factor).den)
        )
        top, bottom = (sum((c * square**k for k, c in enumerate(half)), ZERO) for half in halves)
        return top / bottom

    return Frequency(value, condition, there(real / size), there(imaginary / W.value))


def _roots(row: tuple[Ratio, ...]) -> Iterator[tuple[Ratio, Formula]]:
    """Those of a line or a parabola, each with the condition that it is positive and simple."""
    if len(row) == 2:
        yield -row[0] / row[1], Term(row[0] * row[1]) < 0
        return
    b, c = row[1] / row[2], row[0] / row[2]
    root, both = elementary.power(b * b - 4 * c, Fraction(1, 2)), (Term(b) < 0) & (Term(b * b - 4 * c) > 0)
    yield (root - b) / 2, (Term(c) < 0) | both
    yield (-root - b) / 2, (Term(c) > 0) & both


@lru_cache(maxsize=128)
def closed_forms(own: Quasi) -> tuple[list[Frequency], Ratio]:
    """Those that may be positive, and the factor of F that has no formula for its roots."""
    found, rest = [], ONE
    for factor, _ in factorise(horner(Crossings(own).moduli, W * W)[-1].value)[1]:
        row = coefficients(factor, "@w") if "@w" in factor.generators else ()
        is_even = all(c.is_zero for c in row[1::2])
        if len(row) > (5 if is_even else 3):
            rest *= factor
        elif row and factor != W.value:
            for root, condition in _roots(row[::2] if is_even else row):
                value = elementary.power(root, Fraction(1, 2)) if is_even else root
                if condition != FALSE and not reduced(Crossings(own).angle(W)[0].value, factor).is_zero:
                    found.append(_frequency(own, factor, value, condition, root if is_even else None))
    return found, rest


def sampled(draft: Draft, *values: Ratio | Term) -> Array:
    found = sampling.samples(draft.context, values)
    if not len(found):
        raise Stuck(draft.claim)
    return found


def _seem_equal(draft: Draft, first: Ratio | Term, second: Ratio | Term) -> bool:
    found = sampled(draft, first, second)
    return np.allclose(found[:, 0], found[:, 1], 1e-7, 1e-10)


def holds(draft: Draft, formula: Formula) -> Array:
    points = sampling.points(draft.context)
    return np.broadcast_to(sampling.truth(formula, points) > 0, points.size)


def _unnamed(draft: Draft, own: Quasi, factor: Ratio) -> Iterator[Frequency]:
    """A root that the hypotheses already name is used. Else it is isolated, or obtained if it is the only one."""
    rows = sampled(draft, *coefficients(factor, "@w")[::-2])[:24]
    roots = [
        np.sqrt(sorted(u.real for u in np.roots(row) if u.real > 0 == u.imag)) for row in rows if np.isfinite(row).all()
    ]
    if len({len(own) for own in roots}) != 1:
        raise Stuck(draft.claim)
    for column in np.array(roots).T:
        names = [variable(name) for name in sorted(draft.context.variables)]
        values = sampled(draft, *names)[: len(column)].T
        if named := [w for w, row in zip(names, values, strict=True) if np.allclose(row, column, 1e-7, 0)]:
            w = named[0]
        elif elementary.variables(factor) == {"@w"}:
            (w,) = balls.isolate(draft, [factor], {"@w": column[0]}, ["omega"])
        elif len(roots[0]) == 1:
            (w,) = draft.obtain(exists(["omega"], lambda w: (w > 0) & Term(factor).at({"@w": w}).equals(0)))
        else:
            raise Stuck(draft.claim)
        yield _frequency(own, factor * W.value**20, w.value, TRUE)


def _applications(draft: Draft, function: str) -> list[str]:
    return [name for name in all_applications(factors_in([draft.claim, *draft.context.facts])) if is_a(name, function)]


def _as_claimed(draft: Draft, cosine: Ratio) -> Ratio:
    """The goal's own form of the cosine, if it has one."""
    forms = (side * elementary.APPLICATIONS[name].argument for name in _applications(draft, "asin") for side in (1, -1))
    return next((own for own in forms if _seem_equal(draft, own, cosine)), cosine)


def by_cases(own: Quasi, then: Tactic, draft: Draft, depth: int = 4) -> None:
    """Finish the proof in cases, within which the frequencies and the sides of their angles stay the same."""
    if not draft.is_done and (condition := undecided(draft, own)) is not None:
        if not depth:
            raise Stuck(draft.claim)
        again = partial(by_cases, own, then, depth=depth - 1)
        again(draft.case(condition, again))
    draft.finish(then)


def undecided(draft: Draft, own: Quasi) -> Formula | None:
    def is_mixed(condition: Formula) -> bool:
        return bool((found := holds(draft, condition)).any() and not found.all())

    for each in closed_forms(own)[0]:
        for condition in (each.condition, Term(each.sine) >= 0)[: 1 + holds(draft, each.condition).any()]:
            if is_mixed(condition):
                return next(filter(is_mixed, condition.leaves()), condition)
    return None


def crossings(draft: Draft, own: Quasi) -> Crossings:
    """Those that the samples show. Their hypotheses are added to the draft."""
    found, rest = closed_forms(own)
    found = [each for each in found if holds(draft, each.condition).any()]
    for each in found:
        draft.have(each.condition)
    found += _unnamed(draft, own, rest) if rest != ONE else ()
    found.sort(key=lambda each: -sampled(draft, each.value)[0, 0])
    made = Crossings(
        own,
        tuple(Term(unsigned(each.value, draft.context)) for each in found),
        tuple(Term(_as_claimed(draft, unsigned(each.cosine, draft.context))) for each in found),
        tuple(1 if holds(draft, Term(each.sine) >= 0).any() else -1 for each in found),
    )
    for fact in made.hypotheses.values():
        if not draft.context.knows(fact):
            draft.have(fact)
    for cosine in made.cosines:
        _with_a_tangent(draft, cosine.asin())
    return made


def _with_a_tangent(draft: Draft, angle: Term) -> None:
    """Add that an angle is the goal's arctangent, up to its sign and a right angle."""
    for name in _applications(draft, "atan"):
        for other in (side * Term(Ratio.generator(name)) + k * PI / 2 for side in (1, -1) for k in (-1, 0, 1)):
            if _seem_equal(draft, other, angle):
                draft.attempt(partial(Draft.have, fact=angle.equals(other)))
