"""Two properties that the kernel writes alike must mean the same.

Terms that differ only where they are not known may have one key, as all multiples of v^n - |v|^n have. A theorem holds
whatever stands there, but logic alone would take two such properties for one. So each property that a claim states
passes through `of_arguments`; and through `of_systems` too, if a parameter moves in it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import (
    FALSE,
    MAYBE,
    TRUE,
    Formula,
    Property,
    Quantifier,
    all_of,
    any_of,
    provided,
    resolved,
)
from symbolic_enrich.kernel.systems import System
from symbolic_enrich.kernel.terms import Point, Term, at, variable
from symbolic_enrich.language import vocabulary

# These speak of the neighbourhood of their first argument.
_OF_A_POINT = {"stable", "unstable", "hurwitz", "turing", "hopf", "flip", "neimark_sacker", "supercritical"}
_OF_A_POINT |= {"subcritical", *vocabulary.NORMAL_FORMS}
# These follow no orbit out of the open orthant.
_OF_THE_INSIDE = {"limsup", "average", "global_solution", "has_cycle", "stable_cycle", "unique_cycle"}
# Nor do these, if no orbit leaves it.
_OF_ORBITS = _OF_THE_INSIDE | {"bounded", "persistent", "extinct", "globally_stable"}


def _doubtful(item: Any) -> Iterator[Term]:
    if isinstance(item, tuple):
        yield from (term for part in item for term in _doubtful(part))
    elif isinstance(item, Term) and item.doubt != FALSE:
        yield item


def of_arguments(formula: Formula, inside: Context) -> Formula:
    """A property with an argument that is not known where it looks may be proved, but is neither used nor refuted.

    `inside` has the assumptions, and the open orthant. The properties must not be negated.
    """

    def widened(leaf: Formula) -> Formula:
        if isinstance(leaf, Quantifier):
            return leaf.over(leaf.body.map(widened))
        if not isinstance(leaf, Property) or not (terms := list(_doubtful(leaf.arguments))):
            return leaf
        own = leaf.system
        if leaf.name in _OF_A_POINT:
            return leaf | (MAYBE & ~own.at(all_of(term.smooth(own.states) for term in terms), leaf.arguments[0]))
        return leaf | (MAYBE & own.somewhere(inside.simplify(any_of(term.doubt for term in terms))))

    return formula.map(widened)


def _known_near(own: System, point: Point) -> Formula:
    """That all its terms are known near a point, or near the history that stays there."""
    smooth = all_of([own.smooth, *(term.smooth(own.dummies) for term in _doubtful(own.structure))])
    return at(smooth, own.constant(point))


def of_systems(formula: Formula, model: System, assumed: Formula) -> Formula:
    """At two values of a parameter the systems may look alike, and yet differ where they are not known.

    One point is enough for that: 0*(v^2)^n + 0*log(v^2 + k^2) is defined at v = 0 if n = k = 1, but not if k = 0.
    So a property is known only if the system is known at every state at which it looks.
    """
    terms, given = _doubtful((model.rates, model.noise, model.structure)), Context().assuming(assumed)
    conditions = (part for part in (model.region, model.surface) if "MAYBE" in part.key)
    doubts = [*(term.doubt for term in terms), *(resolved(part, TRUE) & ~resolved(part, FALSE) for part in conditions)]
    if given.knows(is_known := ~any_of(doubts)):
        return formula
    signs = model.positive * (len(model.dummies) // len(model.states))
    counts = (variable(name) > 0 for name, positive in zip(model.dummies, signs, strict=True) if positive)
    is_known_inside = given.assuming(*counts).knows(is_known)

    def narrowed(part: Formula) -> Formula:
        if isinstance(part, Quantifier):
            return part.over(part.body.map(narrowed))
        if not isinstance(part, Property):
            return part
        own, name, needs = part.system, part.name, list[Formula]()
        if "MAYBE" in own.surface.key or not (name in _OF_A_POINT or (is_known_inside and name in _OF_ORBITS)):
            return MAYBE
        if name in _OF_A_POINT or name == "globally_stable":
            needs.append(_known_near(own, part.arguments[0]))
        if name in _OF_ORBITS - _OF_THE_INSIDE:  # What `limsup` says of no function is that orbits stay inside.
            whole = own.within(TRUE)
            needs.append(whole.has("global_solution") if own.is_ordinary else whole.has("limsup", (), False))
        return provided(all_of(needs), part)

    return formula.map(narrowed)
