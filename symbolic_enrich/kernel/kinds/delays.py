"""Delay equations."""

from __future__ import annotations

from functools import cached_property

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel import matrices, terms
from symbolic_enrich.kernel.formulas import Formula, all_of, free_in
from symbolic_enrich.kernel.kinds import OtherKind
from symbolic_enrich.kernel.proofs import require
from symbolic_enrich.kernel.systems import System
from symbolic_enrich.kernel.terms import Point, Term, total, variable


def past(state: str, number: int) -> str:
    """The dummy for a state at the time t - lags[number]."""
    return f"{state}.{number}"


def present(name: str) -> str:
    """The state of which a dummy is the `past`. Any other name is itself."""
    return name.partition(".")[0] if name.startswith("@") else name


class Delayed(OtherKind):
    """x'(t) = `lagged`, a function of the states and their `past` values. `rates` reads every delay in these as 0."""

    WORDS = System.WORDS | {"hurwitz", "stable", "unstable", "globally_stable", "bounded", "extinct"}
    WORDS |= {"hopf", "critical_delay", "limsup", "liminf"}

    def check(self) -> None:
        require(len(self.structure) == 2 and len(self.lagged) == len(self.states), "each state needs a delayed rate")
        require(not any("." in x for x in self.states), "a past value may not be a state")
        pasts = self.dummies[len(self.states) :]
        require(free_in((self.rates, self.region)).isdisjoint(pasts), "only a delayed rate may hold a past value")
        require(all(lag.variables.isdisjoint(self.dummies) for lag in self.lags), "a delay may hold no state")
        present = {past(x, k): own for x, own in zip(self.states, self.x, strict=True) for k in range(len(self.lags))}
        same = (f.at(present).value == g.value for f, g in zip(self.lagged, self.rates, strict=True))
        require(all(same), "the rates must be those of a constant history")

    @property
    def lags(self) -> Point:
        return self.structure[0]

    @property
    def lagged(self) -> Point:
        return self.structure[1]

    @cached_property
    def dummies(self) -> tuple[str, ...]:
        return (*self.states, *(past(x, k) for k in range(len(self.lags)) for x in self.states))

    def regular(self, point: Point) -> Formula:
        """That the delays are positive, and the field is analytic near a constant history."""
        smooth = all_of(f.smooth(self.dummies) for f in self.lagged)
        return terms.at(smooth, self.constant(point)) & all_of(lag > 0 for lag in self.lags)

    def slopes_at(self, point: Point) -> tuple[matrices.Matrix, ...]:
        """The Jacobian in the present states, and then that in the past ones for each delay."""
        n, values = len(self.states), self.constant(point)
        groups = (self.dummies[k : k + n] for k in range(0, len(self.dummies), n))
        return tuple(tuple(tuple(f.diff(x).at(values) for x in own) for f in self.lagged) for own in groups)

    def hopf(self, point: Point, name: str) -> Formula:
        """It has the speeds of the delays and of the slopes, as the parameter moves and the equilibrium follows."""
        push = [-self.at(rate.diff(name), point) for rate in self.rates]
        speeds = push if all(f.value.is_zero for f in push) else matrices.solve(self.jacobian_at(point), push)

        def moved(entry: Term) -> Term:
            parts = (self.at(entry.diff(x), point) * v for x, v in zip(self.states, speeds, strict=True))
            return total([self.at(entry.diff(name), point), *parts])

        changes = tuple(tuple(tuple(map(moved, row)) for row in matrix) for matrix in self.slopes_at(self.x))
        return self.has("hopf", point, tuple(lag.diff(name) for lag in self.lags), changes)

    def critical(self, point: Point, name: str, value: Term) -> Formula:
        """That the point is an equilibrium, and the value is a delay's least positive one with a root iw, w > 0."""
        index = self.lags.index(variable(name))
        if name in free_in((self.lagged, point, self.lags[:index], self.lags[index + 1 :])):
            raise CannotCompute("the critical delay is not known where the coefficients hold the delay")
        return (value > 0) & self.replaced({name: value.value}).has("critical_delay", point, index)
