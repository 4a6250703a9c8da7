"""Differential equations as data. Each kind has a class, so a theorem about one kind cannot be used on another."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self, TypeVar

from symbolic_enrich.errors import Invalid
from symbolic_enrich.kernel import terms
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import (
    FALSE,
    TRUE,
    And,
    Formula,
    Or,
    Property,
    all_of,
    any_of,
    free_in,
    provided,
    refuse_capture,
    replaced_in,
    resolved,
)
from symbolic_enrich.kernel.matrices import Matrix
from symbolic_enrich.kernel.memory import remembered
from symbolic_enrich.kernel.polynomials import Keyed, Ratio, cached
from symbolic_enrich.kernel.terms import Point, Term, total, variable
from symbolic_enrich.language import vocabulary

T = TypeVar("T", Term, Formula)


def is_state(name: str) -> bool:
    """States are dummies such as `@x`. Those of quantifiers go on with a digit, or with a second `@`."""
    return len(name) > 1 and name[0] == "@" and name[1] not in "@0123456789"


@dataclass(frozen=True, eq=False, repr=False)
class System(Keyed):
    """d states = rates dt + the sum of noise[k] dW_k, for independent Wiener processes W_k.

    `positive` marks the states that are populations. `region` is the model's own condition on the starts, which need
    be neither open nor invariant, and `surface` has the equations to which the model is restricted.
    """

    states: tuple[str, ...]
    rates: tuple[Term, ...]
    positive: tuple[bool, ...]
    region: Formula = TRUE
    noise: Matrix = ()
    surface: Formula = TRUE
    structure: Matrix = ()

    # The words that mean the same for every kind of model.
    WORDS: ClassVar[frozenset[str]] = frozenset(
        ("exists", "unique", "count", "equilibrium", "equilibria", "for_some", "at", "rate")
    ) | {"jacobian", "trace", "det", "charpoly", "eigenvalues"}

    def __post_init__(self) -> None:
        sizes = {len(part) for part in (self.states, set(self.states), self.rates, self.positive, *self.noise)}
        if len(sizes) > 1 or not self.states or not all(map(is_state, self.states)):
            raise Invalid("a system needs distinct states, and one rate for each")
        is_plain = not self.noise and self.surface == TRUE
        if (
            (type(self) is not kind_of(self.noise, self.surface) or self.structure)
            if self.is_ordinary
            else not is_plain
        ):
            raise Invalid(f"this system is no {type(self).__name__}")
        self.check()

    def check(self) -> None:
        """Raises `Invalid` unless the `structure` is that of the kind."""

    @property
    def is_ordinary(self) -> bool:
        """Whether these are differential equations, with or without noise. See `kinds` for the others."""
        return type(self) in (System, Flow, Ito, Constrained)

    @property
    def dummies(self) -> tuple[str, ...]:
        return self.states

    def constant(self, point: Point) -> dict[str, Term]:
        """The values of the dummies at a point; with delays, on the history that stays there."""
        return dict(zip(self.dummies, point * (len(self.dummies) // len(self.states)), strict=True))

    @property
    def sides(self) -> Point:
        """The right-hand sides."""
        return self.rates

    @property
    def parts(self) -> dict[str, Any]:
        """All that may hold a parameter."""
        return {name: getattr(self, name) for name in ("rates", "region", "noise", "surface", "structure")}

    @cached
    def key(self) -> str:
        return f"{type(self).__name__}{(self.states, self.positive, *self.parts.values())}"

    @cached
    def variables(self) -> frozenset[str]:
        """The parameters."""
        return free_in(tuple(self.parts.values())) - set(self.dummies)

    def replaced(self, values: Mapping[str, Ratio]) -> System:
        used = {name: value for name, value in values.items() if name in self.variables}
        return self._replaced(used) if used else self

    @remembered(lambda self, used: (id(self), *used.items()))
    def _replaced(self, used: Mapping[str, Ratio]) -> System:
        refuse_capture(self.dummies, used)
        rates, region, noise, surface, structure = replaced_in(tuple(self.parts.values()), used)
        if not self.is_ordinary:
            return replace(self, rates=rates, region=region, structure=structure)
        return system(self.states, rates, self.positive, region, noise, surface)

    def has(self, name: str, *arguments: Any) -> Formula:
        """A property. An argument without states counts by its value alone, and has to be sure.

        A property of a condition that is not fully known is itself unknown.
        """
        conditions: list[Formula] = []

        def bare(item: Any) -> Any:
            if isinstance(item, Term) and item.variables.isdisjoint(self.states):
                conditions.append(item.sure)
                return Term(item.value)
            if isinstance(item, Formula) and "MAYBE" in item.key:
                item = Context().simplify(item)
                conditions.append(FALSE if "MAYBE" in item.key else TRUE)
            return tuple(map(bare, item)) if isinstance(item, tuple) else item

        leaf = Property(name, self, bare(arguments))
        return provided(all_of(conditions), leaf)

    def has_with(self, values: Mapping[str, Ratio], name: str, arguments: tuple[Any, ...]) -> Formula:
        """A property with variables replaced. It is unknown where it might then speak of something else.

        That is where a condition becomes unknown, since two systems that differ may then look alike. And the kernel's
        own words speak of the set `smooth`, which grows when a root drops out, as that of a*|x| does at a = 0.
        """
        moved = self.replaced(values)
        inner = _conditions((*self.parts.values(), arguments), values)
        is_same = ~any_of(self._unknown(Context().simplify(part)) for part in inner if "MAYBE" in part.key)
        if moved is not self and name not in vocabulary.PROPERTIES:
            before, after = map(Context().simplify, (self.smooth.replaced(values), moved.smooth))
            if before != after and not Context().knows(before.iff(after)):
                given = all_of(part for part in after.conjuncts if part.variables.isdisjoint(self.states))
                is_same &= given if Context().assuming(given).knows(before.iff(after)) else FALSE
        return provided(is_same, moved.has(name, *replaced_in(arguments, values)))

    def _unknown(self, condition: Formula) -> Formula:
        """A formula without states, which holds if the condition is unknown at some state."""
        if "MAYBE" not in condition.key or not isinstance(condition, And | Or):
            return TRUE if "MAYBE" in condition.key else FALSE
        needed = (part for part in condition.conjuncts if part.variables.isdisjoint(self.dummies))
        return any_of(map(self._unknown, condition.parts)) & resolved(all_of(needed), TRUE)

    @cached
    def x(self) -> Point:
        """The states, as terms."""
        return tuple(map(variable, self.states))

    def at(self, item: T, point: Sequence[Term]) -> T:
        """A term or a formula in the states, at a point."""
        if len(point) != len(self.states):
            raise Invalid("a point needs one coordinate for each state")
        values = dict(zip(self.states, point, strict=True))
        return item.at(values) if isinstance(item, Term) else terms.at(item, values)

    @cached
    def orthant(self) -> Formula:
        """The closed one."""
        return all_of(x >= 0 for x, positive in zip(self.x, self.positive, strict=True) if positive)

    @cached
    def open_orthant(self) -> Formula:
        return all_of(x > 0 for x, positive in zip(self.x, self.positive, strict=True) if positive)

    @cached
    def starts(self) -> Formula:
        """The "open region" of the claims."""
        return all_of([self.open_orthant, self.region, self.surface])

    @cached
    def at_rest(self) -> Formula:
        return all_of(rate.equals(0) for rate in self.rates)

    @cached
    def smooth(self) -> Formula:
        """An open set on which the rates and the noise are analytic."""
        return all_of(term.smooth(self.states) for row in (self.rates, *self.noise) for term in row)

    @cached
    def jacobian(self) -> Matrix:
        return tuple(tuple(rate.diff(name) for name in self.states) for rate in self.rates)

    def jacobian_at(self, point: Sequence[Term]) -> Matrix:
        return tuple(tuple(self.at(entry, point) for entry in row) for row in self.jacobian)

    def lie(self, function: Term, diff: Callable[[Term, str], Term] = Term.diff) -> Term:
        """The derivative along orbits; with noise, the generator. It is that where the function is `smooth`."""
        moving = [(i, name) for i, name in enumerate(self.states) if name in function.variables]
        slopes = {i: diff(function, name) for i, name in moving}
        first = (slopes[i] * self.rates[i] for i, _ in moving)
        second = (
            diff(slopes[i], name) * column[i] * column[j] / 2
            for column in self.noise
            for i, _ in moving
            for j, name in moving
            if Term.of(0) not in (column[i], column[j])
        )
        return total([0 * function, *first, *second])

    def divergence(self, weight: Term, diff: Callable[[Term, str], Term] = Term.diff) -> Term:
        return total(diff(weight * rate, name) for name, rate in zip(self.states, self.rates, strict=True))

    def everywhere(self, formula: Formula) -> Formula:
        """That a formula in the states holds at every point of the whole space."""
        return terms.bind(True, self.states, formula)

    def somewhere(self, formula: Formula) -> Formula:
        return terms.bind(False, self.states, formula)

    def each_point(self, body: Callable[[Point], Formula]) -> Formula:
        """Like `everywhere`, for a statement that takes the point as an argument, as a property does."""
        return terms.forall([name[1:] for name in self.states], lambda *point: body(point))

    def some_point(self, body: Callable[[Point], Formula]) -> Formula:
        return ~self.each_point(lambda point: ~body(point))

    @cached
    def drift(self) -> Flow:
        """The ordinary equations with these rates, on the whole space."""
        return self if isinstance(self, Flow) else Flow(self.states, self.rates, self.positive, self.region)

    @property
    def skeleton(self) -> System:
        """What a word about eigenvalues speaks of."""
        return self.drift if self.is_ordinary else self

    def within(self, region: Formula) -> Self:
        return replace(self, region=region)


def _conditions(item: Any, values: Mapping[str, Ratio]) -> Iterator[Formula]:
    """Where the formulas in an item surely hold and may hold, and where its terms are surely and may be defined.

    They have no `MAYBE` but those that the replacement brings.
    """
    if isinstance(item, tuple):
        yield from (condition for part in item for condition in _conditions(part, values))
    elif isinstance(item, Term | Formula):
        own = item.defined if isinstance(item, Term) else item
        bounds = (resolved(own, FALSE), resolved(own, TRUE)) if "MAYBE" in own.key else (own,)
        yield from (bound.replaced(values) for bound in bounds)


class Flow(System):
    """Ordinary differential equations."""


class Ito(System):
    """Stochastic differential equations."""


class Constrained(System):
    """Equations of either kind, restricted to a surface."""


def kind_of(noise: Matrix, surface: Formula) -> type[System]:
    return Constrained if surface != TRUE else Ito if noise else Flow


def system(
    states: tuple[str, ...], rates: Point, positive: tuple[bool, ...], region: Formula, noise: Matrix, surface: Formula
) -> System:
    """A system of the right kind. Noise that is 0 everywhere is none."""
    noise = tuple(column for column in noise if any(term != Term.of(0) for term in column))
    return _shared(kind_of(noise, surface)(states, rates, positive, region, noise, surface))


@remembered(lambda made: (made.key, made.region.spelling))
def _shared(made: System) -> System:
    """One object for equal systems, so that its Jacobian and the like are worked out once."""
    return made
