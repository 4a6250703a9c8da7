"""What `diff` and `limit` mean in a claim, where points and what a term takes for granted move with the variable."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel import branches, kinks, matrices
from symbolic_enrich.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    resolved,
)
from symbolic_enrich.kernel.limits import limit
from symbolic_enrich.kernel.places import Place
from symbolic_enrich.kernel.reading import spelt, word_of
from symbolic_enrich.kernel.terms import Point, Term, interior, total
from symbolic_enrich.language import tree, vocabulary

if TYPE_CHECKING:
    from symbolic_enrich.kernel.words import ClaimReader


def _faces_in(reader: ClaimReader, term: Term) -> list[Place]:
    return [place for place in reader.named.values() if not term.variables.isdisjoint(place.unknowns)]


def diff(reader: ClaimReader, node: tree.Node, word: str) -> Term:
    """Nothing is known of the derivative unless what the term takes for granted goes on holding nearby."""
    name, before, outer, reader.named = spelt(word), len(reader.vanishing), reader.named, {}
    body = reader.of(node)
    inner, reader.named = reader.named.values(), outer | reader.named
    moving = (zero for zero in reader.vanishing[before:] if name in Term(zero.value).variables)
    stays = resolved(all_of(branches.vanishes(zero, name) for zero in moving), FALSE)
    faces = _faces_in(reader, body) if word in reader.model.parameters else []
    parts = [body.diff(name) if faces else kinks.derivative(body, name)]
    for place in faces:
        if (motion := _motion(place, name)) is None:
            raise CannotCompute(f"{place.name} need not move along its face")
        parts += motion[len(place.unknowns) :]
        parts += [body.diff(unknown) * speed for unknown, speed in zip(place.unknowns, motion, strict=False)]
    if word in reader.model.parameters:
        if any(_faces_in(reader, zero) for zero in reader.vanishing[before:]):
            stays = FALSE  # A coordinate that a face leaves open need not stay 0.
        # An equilibrium has to last, even if the term holds none of its coordinates. All of them move at once.
        together = frozenset([name, *(unknown for place in inner for unknown in place.unknowns)])
        # A number for an exponent, or a formula for a function, may have cancelled a coordinate or the parameter.
        is_instance = reader.exponents or any(own.formula is not None for own in reader.model.functions.values())
        for place, point in ((place, place.point()) for place in inner if place.face):
            if is_instance or name in place.feasible(point).variables:
                needed = (body, *(place.system.at(rate, point) for rate in place.system.rates))
                stays &= interior(edges(replace(term, doubt=FALSE) for term in needed), together)
                if place not in faces:
                    stays &= interior(place.contains(point), together)
                    stays &= FALSE if (motion := _motion(place, name)) is None else total(motion).sure
    term = total(parts)
    return term if stays == TRUE else Term(term.value, term.guard & stays, term.doubt | (term.sure & ~stays))


def _motion(place: Place, name: str) -> Point | None:
    """An equilibrium moves along an invariant face by the implicit function theorem.

    These are the speeds of its open coordinates, and then the other rates: where one of those is not sure, its 0
    only stands in for an unknown value.
    """
    system, point = place.system, place.point()
    moving = [i for i, mark in enumerate(place.face) if mark != "0"]
    across = [system.at(rate, point) for i, rate in enumerate(system.rates) if i not in moving]
    if not all(rate.value.is_zero for rate in across) or system.surface != TRUE:
        return None
    slopes = [[row[j] for j in moving] for i, row in enumerate(system.jacobian_at(point)) if i in moving]
    return *matrices.solve(slopes, [-system.at(system.rates[i].diff(name), point) for i in moving]), *across


def limit_of(reader: ClaimReader, body: tree.Node, variable_: tree.Node, bound: tree.Node) -> Term:
    word, free_states, named = word_of(variable_), reader.free_states, dict(reader.named)
    reader.named, defined, reader.defined = {}, reader.defined, []
    term = reader.of(body)
    reader.free_states = free_states | (reader.free_states - {word})
    # What the body needs of the bound variable says nothing of a free one with the same name.
    needs = [part for formula in reader.defined for part in formula.conjuncts]
    reader.defined = defined + [part for part in needs if spelt(word) not in part.variables]
    own = all_of(part for part in needs if spelt(word) in part.variables)
    doubt = resolved(own, TRUE) & ~resolved(own, FALSE) if "MAYBE" in own.key else FALSE
    term = Term(term.value, term.guard & resolved(own, FALSE), term.doubt | doubt)
    if word in reader.model.parameters and any(place.face for place in reader.named.values()):
        raise CannotCompute("a limit of a point on a face needs its coordinates: give the point as formulas")
    if reader.model.functions:  # They were read for populations that are not negative.
        inside = all_of(
            reader.system.at(reader.system.orthant, p.formulas) for p in reader.named.values() if p.formulas
        )
        inside = resolved(all_of(part for part in inside.conjuncts if spelt(word) in part.variables), FALSE)
        term = Term(term.value, term.guard & inside, term.doubt | ~inside)
    reader.named |= named
    side, inner = (-1, bound.args[0]) if isinstance(bound, tree.Negative) else (1, bound)
    is_infinite = isinstance(inner, tree.Name) and inner.name in vocabulary.INFINITY and inner.name not in reader.names
    point = side if is_infinite else reader.of(bound)
    positive, calls = word not in reader.model.real, (n.name for n in tree.walk(body) if isinstance(n, tree.Call))
    has_equations = word in reader.model.parameters and any(name in vocabulary.TERMS for name in calls)
    if positive and (has_equations or reader.model.functions):
        # The equations, and the functions that are not given, were read for positive values only.
        term = Term(term.value, term.guard & (reader.names[word] > 0), term.doubt | (reader.names[word] <= 0))
    return limit(term, spelt(word), point, positive)


def edges(terms: Iterable[Term]) -> Formula:
    """Those conditions for the terms to be defined that may hold at a point, and fail next to it."""
    needs = all_of(term.sure | term.doubt for term in terms).conjuncts
    return all_of(part for part in needs if interior(part, part.variables) != part)


def ending(term: Term, edges: Formula) -> Term:
    """`diff` sees only the term, and not `defined`. So the term itself has to end where what it needs does."""
    return term if edges == TRUE else replace(term, guard=term.guard & edges)
