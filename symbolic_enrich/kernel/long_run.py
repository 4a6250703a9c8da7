"""The words about the long run. Two properties say them all, of each orbit from the region or of almost each path.

Both say that the solution exists for all time, and that no population reaches 0. `limsup(hs)` adds that no h has a
positive lim sup. `average(q, g)` says the same of q/t plus the mean of g up to t. If `strict`, the lim sup is negative.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE, MAYBE, TRUE, Formula, all_of
from symbolic_enrich.kernel.polynomials import ZERO
from symbolic_enrich.kernel.reading import spelt
from symbolic_enrich.kernel.solutions import TIME
from symbolic_enrich.kernel.systems import System, system
from symbolic_enrich.kernel.terms import Point, Term, at, variable
from symbolic_enrich.language import tree, vocabulary

if TYPE_CHECKING:
    from symbolic_enrich.kernel.words import ClaimReader

NIL = Term(ZERO)
_SIDES = {("limsup", "<"): 1, ("liminf", ">"): -1}


def limsup(own: System, functions: Point, strict: bool = False) -> Formula:
    return own.has("limsup", functions, strict)


def average(own: System, size: Term, rate: Term, strict: bool = False) -> Formula:
    return own.has("average", size, rate, strict)


def vanish(own: System, *functions: Term) -> Formula:
    return limsup(own, tuple(side for function in functions for side in (function, -function)))


def invariant(own: System, condition: Formula) -> Formula:
    whole = system(own.states, own.rates, own.positive, TRUE, own.noise, TRUE) if own.is_ordinary else own.within(TRUE)
    return whole.has("invariant", condition)


def read(reader: ClaimReader, node: tree.Node) -> Formula | None:
    """None for any other node."""
    match node:
        case tree.Compare() if any(getattr(a, "name", "") in vocabulary.LONG_RUN and a.args for a in node.args):
            return all_of([_link(reader, *link) for link in zip(node.args, node.ops, node.args[1:], strict=False)])
        case tree.Call(name="tends_to", args=[quantity, level]):
            return _bound(reader, quantity, level, (1, -1), False)
        case tree.Call(name="invariant", args=[condition]):
            return _invariant(reader, _condition(reader, condition))
        case tree.Call(name="attracts", args=[point, condition]):
            gaps = (x - centre for x, centre in zip(reader.system.x, reader._point(point), strict=True))
            return vanish(basin(reader, condition), *gaps) & reader._place(point).at_most_one()
        case tree.Call(name="converges" | "stable_cycle" | "unique_cycle"):
            return reader.system.has(node.name)
    return None


def basin(reader: ClaimReader, condition: tree.Node) -> System:
    """The system with only those starts that meet the condition of `attracts`."""
    return reader.system.within(reader.system.region & _condition(reader, condition))


def _invariant(reader: ClaimReader, condition: Formula) -> Formula:
    """Functions that are not given were read in the closed orthant, so nothing is known of an orbit that leaves it."""
    own = reader.system
    if not reader.model.functions or own.orthant == TRUE:
        return invariant(own, condition)
    walls = (
        f.at({x: NIL}) >= 0 for x, f, positive in zip(own.states, own.rates, own.positive, strict=True) if positive
    )
    if own.is_ordinary and not own.noise and Context().assuming(reader.assumed, own.orthant).knows(all_of(walls)):
        return invariant(own, condition)
    return invariant(own, condition & own.orthant) | (MAYBE & invariant(own, condition | ~own.orthant))


def _link(reader: ClaimReader, left: tree.Node, op: str, right: tree.Node) -> Formula:
    for own, way, other in ((left, op[0], right), (right, {"<": ">", ">": "<"}.get(op[0]), left)):
        if isinstance(own, tree.Call) and (side := _SIDES.get((own.name, way or ""))):
            return _bound(reader, own.args[0], other, (side,), len(op) == 1)
    return reader.relation(reader.of(left), op, reader.of(right))


def _bound(reader: ClaimReader, quantity: tree.Node, level: tree.Node, sides: tuple[int, ...], strict: bool) -> Formula:
    own, t, is_mean = reader.system, variable(TIME), isinstance(quantity, tree.Call) and quantity.name == "mean"
    if reader.model.delays and any(isinstance(part, tree.Call) and part.name == "rate" for part in tree.walk(quantity)):
        raise CannotCompute("along a solution, the rate depends on the history")
    if not (constant := reader._function(level)).variables.isdisjoint(own.states):
        raise CannotCompute("the bound moves along an orbit")
    gap = reader.quantity(quantity.args[0] if is_mean else quantity, {vocabulary.TIME: t}) - constant
    if TIME not in gap.variables and not is_mean:
        return limsup(own, tuple(side * gap for side in sides), strict)
    size, rate = NIL, gap
    if TIME in gap.variables:
        rate = Term((gap * t).value.partial(TIME))
        size = Term(((gap - rate) * t).value, Context().assuming(t > 0).simplify(gap.sure))
        if is_mean or gap.doubt != FALSE or TIME in size.variables or rate.variables & {TIME, *own.states}:
            raise CannotCompute("time is understood only as the divisor of a formula in the states")
    return all_of(average(own, side * size, side * rate, strict) for side in sides)


def _condition(reader: ClaimReader, node: tree.Node) -> Formula:
    """It is true only where its terms are defined. What they need of the parameters alone is taken for granted."""
    model, free_states, before = reader.model, reader.free_states, len(reader.defined)
    states = dict(zip(map(spelt, model.states), reader.system.x, strict=True))
    stated = reader.of(node)
    needs = [part for formula in reader.defined[before:] for part in formula.conjuncts]
    reader.free_states, reader.defined[before:] = free_states, [p for p in needs if p.variables.isdisjoint(states)]
    moving = all_of(p for p in needs if not p.variables.isdisjoint(states))
    reader.needs_somewhere(at(moving, states))
    found = reader.signs.simplify(at(stated & moving, states))
    if "MAYBE" in found.key:
        raise CannotCompute("it is not known where the condition on the states is defined")
    return found
