"""What some conditions say of the sizes of monomials in the states.

An *atom* is a state, or an application that holds one. All else is constant. One constant may be as large as we please.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import prod
from operator import sub

import numpy as np

from symbolic_enrich.kernel import elementary
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.elementary import APPLICATIONS
from symbolic_enrich.kernel.formulas import SIGNS, Formula, Sign
from symbolic_enrich.kernel.polynomials import ONE, ZERO, Ratio
from symbolic_enrich.kernel.systems import is_state
from symbolic_enrich.kernel.terms import Term
from symbolic_enrich.search import floats, sampling, stand_ins
from symbolic_enrich.search.floats import Array

LARGE = "@large"
L = Term(Ratio.generator(LARGE))
Monomial = tuple[int, ...]
Terms = dict[Monomial, Ratio]
_HUGE, _MODERATE = 1e40, 1e8
_LONGEST_CHAIN = 9


def is_atom(generator: str) -> bool:
    return any(is_state(name) and name != LARGE for name in elementary.variables_of(generator))


def atoms_in(values: Iterable[Ratio]) -> list[str]:
    """Each comes after those that it holds."""
    found: list[str] = []
    for name in (name for value in values for name in value.generators if is_atom(name)):
        found += [*(atoms_in(APPLICATIONS[name].arguments) if name in APPLICATIONS else ()), name]
    return list(dict.fromkeys(found))


def expanded(value: Ratio, atoms: Sequence[str]) -> Terms:
    """The constant coefficient of each monomial. The denominator must hold no atom."""
    ring = value.num.context()
    names = ring.names()
    columns = [names.index(atom) if atom in names else None for atom in atoms]
    is_kept = [name not in atoms for name in names]
    groups: dict[Monomial, dict[Monomial, int]] = defaultdict(dict)
    for powers, coefficient in value.num.terms():
        own = tuple(0 if i is None else int(powers[i]) for i in columns)
        groups[own][tuple([power if kept else 0 for kept, power in zip(is_kept, powers, strict=True)])] = coefficient
    return {own: Ratio(ring.from_dict(group), value.den) for own, group in groups.items()}


def over(first: Monomial, second: Monomial) -> Monomial:
    return tuple(map(sub, first, second))


class Constants:
    """The values of constants at sample points, where each function that grows with `LARGE` is huge."""

    def __init__(self, context: Context, huge: float = _HUGE) -> None:
        self.context, self.points, self.huge = context, sampling.points(context), huge
        self._values: dict[Ratio, Array] = {}

    def __call__(self, value: Ratio) -> Array:
        if value not in self._values:
            with np.errstate(all="ignore"):
                own = {name: self._generator(name) for name in value.generators}
            self._values[value] = np.broadcast_to(floats.evaluate(value, own), max(1, self.points.size))
        return self._values[value]

    def _generator(self, name: str) -> Array:
        names = elementary.variables(stand_ins.concrete(Ratio.generator(name)))
        own = {other: self.points[other] if self.points.size else np.nan for other in names - {LARGE}}
        if LARGE not in names:
            found = floats.generator(name, own)
            return np.clip(found, 1 / _MODERATE, _MODERATE) if name.startswith("exp(") else found
        near, far = (floats.generator(name, own | {LARGE: size}) for size in (1e100, 1e200))
        # What grows more slowly than `LARGE`, and what faster, gets an order of its own.
        order = np.select([far < 1e200 * (1 - 1e-9), far < 1e200 * (1 + 1e-9)], [0.5, 1], 1.5)
        return np.where((far > near * (1 + 1e-9)) & (near > 1) | np.isinf(far), self.huge**order, far)

    def is_positive(self, value: Ratio) -> bool:
        return bool((self(value) > 0).all())


@dataclass(frozen=True)
class Ceiling:
    """`ratio <= bound`. The `slacks` add up to the difference, and none is negative. A `lemma` is not evidently so."""

    ratio: Monomial
    bound: Ratio
    slacks: tuple[Ratio, ...]
    is_lemma: bool = False


class Orders:
    """`context` has the conditions, with the states as free variables."""

    def __init__(self, constants: Constants, given: Formula, values: Sequence[Ratio]) -> None:
        self.constants = constants
        leaves = [part for part in given.conjuncts if isinstance(part, Sign)]
        signs = [part for part in leaves if sum(part.signs)]
        signs += [Sign(part.factors, SIGNS[op]) for part in leaves if part.signs == SIGNS["=="] for op in ("<=", ">=")]
        plain = [part for part in signs if len(part.factors) == 1 and part.factors[0].name]
        self.context = constants.context.assuming(Sign((Ratio.generator(LARGE),), SIGNS[">"]), *plain)
        signs += stand_ins.bounds(self.context, values)
        simpler = (own for own in map(self.context.simplify, signs) if isinstance(own, Sign))
        heights = [sum(s.signs) * prod(s.factors, start=ONE) for s in simpler if len(s.signs & SIGNS["!="]) == 1]
        self.atoms = atoms_in([*values, *heights])
        self.signs = [self.context.signs(Ratio.generator(atom)) for atom in self.atoms]
        self.one = (0,) * len(self.atoms)
        self.ceilings = [ceiling for height in heights for ceiling in self._read(height)]
        self._chain = cache(self._cheapest)
        for name in (name for name in atoms_in(values) if name in APPLICATIONS):
            self.ceilings += list(self._of_application(name))
            self._chain.cache_clear()

    def value(self, monomial: Monomial) -> Ratio:
        return prod((Ratio.generator(x) ** p for x, p in zip(self.atoms, monomial, strict=True) if p), start=ONE)

    def unit(self, atom: str, power: int = 1) -> Monomial:
        return tuple(power * (other == atom) for other in self.atoms)

    def is_signed(self, monomial: Monomial) -> bool:
        """Whether it is defined and not negative."""
        pairs = zip(self.signs, monomial, strict=True)
        return all(s == SIGNS[">"] or (p >= 0 and (p % 2 == 0 or -1 not in s)) for s, p in pairs)

    def chain(self, monomial: Monomial) -> tuple[Ceiling, ...] | None:
        """Ceilings whose ratios multiply to the monomial, with the least product of bounds."""
        return self._chain(monomial, _LONGEST_CHAIN)[1]

    def _cheapest(self, monomial: Monomial, length: int) -> tuple[float, tuple[Ceiling, ...] | None]:
        if not any(monomial):
            return 0, ()
        first, best = max(i for i, power in enumerate(monomial) if power), (np.inf, None)
        for ceiling in self.ceilings if length else ():
            if ceiling.ratio[first] * monomial[first] > 0:
                cost, rest = self._chain(over(monomial, ceiling.ratio), length - 1)
                if rest is not None and (cost := cost + 0.01 + self._cost(ceiling)) < best[0]:
                    best = cost, (ceiling, *rest)  # type: ignore[assignment]
        return best

    def _cost(self, ceiling: Ceiling) -> float:
        return float(np.log(np.abs(self.constants(ceiling.bound)).max() + 1e-300))

    def _read(self, height: Ratio) -> Iterator[Ceiling]:
        """If a polynomial that is not negative has one positive term, that term bounds each of the others."""
        terms = expanded(height, self.atoms)
        tops = [m for m, c in terms.items() if not self.constants.is_positive(-c)]
        if len(tops) != 1 or not all(map(self.is_signed, terms)) or not self.is_signed(over(self.one, tops[0])):
            return
        top = terms.pop(tops[0])
        for own, c in terms.items() if self.constants.is_positive(top) else ():
            slacks = [height, *(-other * self.value(m) for m, other in terms.items() if m != own)]
            yield Ceiling(over(own, tops[0]), -top / c, tuple(-s / c / self.value(tops[0]) for s in slacks))

    def _lemma(self, ratio: Monomial, bound: Ratio) -> Ceiling:
        return Ceiling(ratio, bound, (bound - self.value(ratio),), is_lemma=True)

    def _of_application(self, name: str) -> Iterator[Ceiling]:
        item, own = APPLICATIONS[name], self.unit(name)
        if item.function in ("sin", "cos"):
            yield self._lemma(self.unit(name, 2), ONE)
        if item.function not in ("exp", "root") and not (item.unknown and self.is_signed(own)):
            return
        if (high := self.end(name, 1)) is not None and not high.is_zero:
            yield self._lemma(own, high)
        has_inverse = not item.unknown or self.is_signed(over(self.one, own))
        if has_inverse and (low := self.end(name, -1)) is not None and not low.is_zero:
            yield self._lemma(over(self.one, own), 1 / low)
        terms = {} if item.unknown else self.terms(item.argument)
        yield from self._of_power(name, terms)
        for monomial, c in terms.items() if len(terms) == 1 else ():
            if self.is_signed(monomial) and self.constants.is_positive(c):
                ratio = over(monomial, self.unit(name, item.order))
                both = [(ratio, 1 / c), *[(over(self.one, ratio), c)] * (item.function == "root")]
                yield from (self._lemma(*pair) for pair in both if self.is_signed(pair[0]))

    def _of_power(self, name: str, terms: Terms) -> Iterator[Ceiling]:
        """x^p/x is monotone, so it is bounded by its value at an end."""
        for monomial, exponent in terms.items() if len(terms) == 1 else ():
            item = APPLICATIONS.get(self.value(monomial).name or "")
            if item is None or item.function != "log" or item.argument.name is None:
                return
            slope = 1 if (self.constants(exponent) >= 1).all() else -1 if (self.constants(exponent) <= 1).all() else 0
            ratio = over(self.unit(name), self.unit(item.argument.name))
            for side in (1, -1) if slope and self.is_signed(ratio) else ():
                if (end := self._end_of(item.argument, side * slope)) is not None and not end.is_zero:
                    bound = elementary.exp(exponent * elementary.log(end)) / end
                    yield self._lemma(tuple(side * power for power in ratio), bound**side)

    def terms(self, value: Ratio) -> Terms:
        """There are none if the denominator is no monomial."""
        bottom = expanded(Ratio(value.den), self.atoms)
        if len(bottom) > 1:
            return {}
        ((below, scale),) = bottom.items()
        return {over(m, below): c / scale for m, c in expanded(Ratio(value.num), self.atoms).items()}

    def end(self, name: str, side: int) -> Ratio | None:
        """A constant above an application, or below it if `side` is -1."""
        item = APPLICATIONS[name]
        if item.unknown:
            return self._end_of_unknown(name, side)
        if item.function in ("sin", "cos"):
            return Ratio.of(side)
        if item.function in ("asin", "atan"):
            return side * elementary.PI / 2
        signs, inner = self.context.signs(item.argument), self._end_of(item.argument, side)
        if item.function == "exp":
            return elementary.exp(inner) if inner is not None else None if side in signs else ONE
        if inner is None or -1 in signs or not self.constants.is_positive(inner):
            return None
        return elementary.log(inner) if item.function == "log" else elementary.power(inner, Fraction(1, item.order))

    def _end_of_unknown(self, name: str, side: int) -> Ratio | None:
        """Its value at the ends of the arguments, if it seems to be monotone in each."""
        item, ends = APPLICATIONS[name], []
        assert item.unknown
        for i, u in enumerate(item.arguments):
            slope = elementary.apply_unknown(item.unknown.derivative(i), item.arguments)
            if len(signs := self.context.signs(slope) - {0}) > 1 and stand_ins.laws(self.context):
                signs = frozenset(np.sign(sampling.samples(self.context, [slope])).flat) - {0}
            ends.append(self._end_of(u, side * int(min(signs))) if len(signs) == 1 else None)
            ends[-1] = ends[-1] if atoms_in([u]) else u
        known = [end for end in ends if end is not None]
        return elementary.apply_unknown(item.unknown, known) if len(known) == len(ends) else None

    def _end_of(self, value: Ratio, side: int) -> Ratio | None:
        terms, found = self.terms(value), ZERO
        for monomial, c in terms.items():
            own = side if self.constants.is_positive(c) else -side if self.constants.is_positive(-c) else 0
            name = self.value(monomial).name
            if not own or not self.is_signed(monomial):
                end = self.end(name, own) if own and name in APPLICATIONS else None
            elif (chain := self.chain(tuple(own * power for power in monomial))) is not None:
                end = prod((ceiling.bound for ceiling in chain), start=ONE) ** own
            else:
                end = ZERO if own < 0 else None
            if end is None:
                return None
            found += c * end
        return found if terms else None
