"""The named points of a model, and the words that count them: these are statements of logic, and need no theorem."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.elementary import applications
from symbolic_enrich.kernel.formulas import FALSE, MAYBE, TRUE, Formula, all_of, any_of, provided
from symbolic_enrich.kernel.memory import remembered
from symbolic_enrich.kernel.polynomials import ZERO, Ratio, compose, factorise, taylor
from symbolic_enrich.kernel.reading import Reader, parameter_signs, spelt
from symbolic_enrich.kernel.systems import System
from symbolic_enrich.kernel.terms import Point, Term, exists, same, variable
from symbolic_enrich.language import tree
from symbolic_enrich.language.functions import Applied
from symbolic_enrich.model.study import Model


@dataclass(frozen=True)
class Place:
    """The equilibria of a `face`, which has one of "0", "+" and "*" for each state, or else one point in `formulas`.

    `zeros` marks the formulas that cancel to 0, as against those that some values make 0. A face has only the
    equilibria that meet the `condition` on the states.
    """

    system: System
    name: str
    face: tuple[str, ...] = ()
    formulas: Point = ()
    zeros: tuple[bool, ...] = ()
    condition: Formula = TRUE

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of the coordinates that the face leaves open, such as `E.x`."""
        return tuple(
            f"{self.name}.{x[1:]}" for x, mark in zip(self.system.states, self.face, strict=False) if mark != "0"
        )

    def point(self, unknowns: Sequence[Term] | None = None) -> Point:
        given = iter(map(variable, self.unknowns) if unknowns is None else unknowns)
        return self.formulas or tuple(Term.of(0) if mark == "0" else next(given) for mark in self.face)

    def contains(self, point: Point) -> Formula:
        if self.formulas:
            return same(point, self.formulas)
        marked = zip(point, self.face, strict=True)
        signs = all_of(x.equals(0) if mark == "0" else x > 0 for x, mark in marked if mark != "*")
        return signs & self.system.at(self.condition, point)

    def feasible(self, point: Point) -> Formula:
        """For a formula point this does not say that it is an equilibrium."""
        if self.face:
            return self.contains(point) & self.system.at(self.system.at_rest & self.system.surface, point)
        marked = zip(point, self.system.positive, self.zeros, strict=True)
        return all_of(x > 0 if positive and not is_zero else x.defined for x, positive, is_zero in marked)

    def present(self, point: Point) -> Formula:
        """That the point is feasible, and is an equilibrium."""
        if self.face:
            return self.feasible(point)
        on_surface = self.system.at(self.system.surface, point) | MAYBE
        return self.feasible(point) & self.system.at(self.system.at_rest, point) & on_surface

    def some(self, body: Callable[[Point], Formula] = lambda _: TRUE) -> Formula:
        """That a feasible equilibrium is this place, and has a property."""
        return exists(self.unknowns, lambda *open_: self.present(self.point(open_)) & body(self.point(open_)))

    def each(self, body: Callable[[Point], Formula]) -> Formula:
        return ~self.some(lambda point: ~body(point))

    def at_least(self, number: int) -> Formula:
        size = len(self.unknowns)

        def distinct(*open_: Term) -> Formula:
            points = [self.point(open_[size * i : size * (i + 1)]) for i in range(number)]
            return all_of([*map(self.present, points), *(~same(*pair) for pair in combinations(points, 2))])

        return exists(self.unknowns * number, distinct) if size or number < 2 else FALSE

    def at_most_one(self) -> Formula:
        return ~self.at_least(2)

    def counted(self, op: str, number: int) -> Formula:
        """`count(E)`, compared with a whole number that is not negative."""
        enough, more = self.at_least(number), self.at_least(number + 1)
        return {"<": ~enough, "<=": ~more, "==": enough & ~more, "!=": ~enough | more, ">=": enough, ">": more}[op]


@remembered(lambda model, name, exponents: (id(model), name, *exponents.items()))
def coordinates(model: Model, name: str, exponents: Mapping[str, Fraction]) -> Point:
    """The formulas of a point, and none for a face. In them a coordinate of an earlier point stands for its formula."""
    written = [tree.rewrite(model.expand(formula), _guarded) for formula in model.points[name].formulas or ()]
    names = {own: variable(spelt(own)) for own in model.parameters}
    for point in {part.point for node in written for part in tree.walk(node) if isinstance(part, tree.Coordinate)}:
        names |= {
            f"{point}.{x}": own for x, own in zip(model.states, coordinates(model, point, exponents), strict=False)
        }
    return tuple(map(Reader(names, exponents).of, written))


@remembered(lambda model, name: (id(model), name))
def zeros(model: Model, name: str) -> tuple[bool, ...]:
    """Which formulas cancel to 0 as they are written, with every exponent and function left open.

    Where a term is not known, its 0 only stands in for the value, as that of (-2)^n - 2^n does.
    """
    functions = {key: replace(own, formula=None) for key, own in model.functions.items()}
    written = coordinates(replace(model, functions=functions) if functions else model, name, {})
    signs = Context().assuming(parameter_signs(model))
    populations = (x for x, state in zip(written, model.states, strict=False) if state not in model.real)
    if not all(signs.knows(x.sure | ~x.doubt) for x in populations if x.value.is_zero):
        raise CannotCompute(f"a coordinate of '{name}' may or may not be meant to be 0: write 0")
    return tuple(x.value.is_zero for x in written)


def _guarded(node: tree.Node) -> tree.Node:
    """The earlier point need not be feasible, so its coordinate may be a negative argument of a function not given."""
    if isinstance(node, Applied) and any(isinstance(part, tree.Coordinate) for part in tree.walk(node)):
        return replace(node, inside=(False,) * len(node.args))
    return node


def _moving(system: System, index: int) -> Iterator[Formula]:
    """Where a quotient 0/0 tends to a number other than 0 along a curve in the orthant. No value there is a rest."""
    rate, t = system.rates[index], Ratio.generator("@@t")
    if rate.guard != TRUE or any(applications(rate.value)):
        return
    for pole, _ in factorise(Ratio(rate.value.den))[1]:
        zeros = [x for i, x in enumerate(system.states) if x in pole.generators or i == index]
        for slow in zeros:
            curve = {x: t**2 if x == slow else t for x in zeros}
            if not (bottom := compose(rate.value.den, curve)).is_zero:
                along = compose(rate.value.num, curve) / bottom
                ends = [compose(poly, {"@@t": ZERO}) for poly in (along.num, along.den)]
                # Where a factor that has cancelled is 0, the whole curve may lie in the pole.
                ends.append(next(c for c in taylor(bottom, "@@t", ZERO) if not c.is_zero))
                yield all_of([*(variable(x).equals(0) for x in zeros), *(Term(end).differs(0) for end in ends)])


def complete(system: System, listed: Sequence[Place]) -> Formula:
    """`equilibria(E1, ..., En)`."""
    at_rest = system.orthant & system.surface & system.at_rest
    if "MAYBE" in at_rest.key and system.surface == TRUE:
        at_rest &= ~any_of(condition for i in range(len(system.x)) for condition in _moving(system, i))
    return system.everywhere(at_rest.implies(any_of(place.contains(system.x) for place in listed)))


def destabilised(place: Place, name: str, assumptions: Formula) -> Formula:
    """`destabilised_by(E, k)`."""

    def stable(point: Point) -> Formula:
        return place.system.has("stable", point)

    before = assumptions & place.some(stable)
    after = assumptions & place.some() & ~place.some(stable)
    return exists(
        [f"{name}1", f"{name}2"],
        lambda low, high: (low < high) & before.replaced({name: low.value}) & after.replaced({name: high.value}),
    )


def lyapunov(system: System, function: Term, point: Point, inside: Context) -> Formula:
    """`lyapunov(V, E)`. A state at which one of the two conditions is undefined refutes neither."""
    gap, change = function - system.at(function, point), system.lie(function)
    good = provided(gap.sure, gap > 0) & provided(change.sure, change < 0)
    terms = (gap, change, *(term for row in (system.rates, *system.noise) for term in row))
    good |= MAYBE & inside.simplify(~all_of(term.sure for term in terms))
    return system.everywhere((system.starts & ~same(system.x, point)).implies(good))
