"""What a claim means by the type of an equilibrium, or by a named bifurcation.

`forward` and `backward` speak of the other branch itself, and the properties of those names only of its tangent. The
two agree if near the point no orbit leaves the orthant, for all nearby values of the parameter.

Proof. On one side the other branch is B = E + s v + O(s^2), for a null vector v and small s > 0. The absent states of E
stay 0, so B is outside if v is negative in one of them. Otherwise E + r v is in the orthant for small r > 0. Write
x - B = z v + y, with y in the stable space. In a suitable norm and unit of time, and close enough to the bifurcation,
|z'| <= m and |y|' <= m - |y| for m = (|z| + |y|)/8. So |y| decays exponentially in the cone |z| <= |y|, and orbits
cross its two sides z = |y| and z = -|y| strictly outwards. The starts E + r v share one y, which is O(s^2), so those in
the cone have r > 0. They form a segment from one side to the other, or are B alone. The starts that leave by each side
are two disjoint open sets, so one start never leaves. Its orbit stays in the orthant and tends to B, which is therefore
in the closed orthant.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import ge

from symbolic_enrich.kernel import elementary, kinks
from symbolic_enrich.kernel.formulas import FALSE, MAYBE, Formula, all_of, any_of, provided
from symbolic_enrich.kernel.places import Place
from symbolic_enrich.kernel.polynomials import ZERO, Ratio
from symbolic_enrich.kernel.systems import System
from symbolic_enrich.kernel.terms import Term
from symbolic_enrich.language import vocabulary


def bifurcation(word: str, place: Place, names: Sequence[str]) -> Formula:
    system, point = place.system.skeleton, place.point()
    moves = [tuple(rate.diff(name) for rate in system.rates) for name in names]
    if word not in vocabulary.BRANCHING:
        return system.has(word, point, *moves)
    moves.append(tuple(x.diff(names[0]) for x in point))
    stays = all_of(vanishes(system.at(rate, point), names[0]) for rate in system.rates) if place.formulas else FALSE
    found = system.has(word, point, *moves)
    if word in ("forward", "backward"):
        walls = _inwards(system, place)
        found = (walls & found) | all_of([~walls, system.has("transcritical", point, *moves), MAYBE])
    return stays & found


def _coefficients(value: Ratio, moves: Callable[[str], bool]) -> dict[tuple[int, ...], Ratio]:
    """Those of the numerator, as a polynomial in some of its generators."""
    ring, found = value.num.context(), dict[tuple[int, ...], Ratio]()
    for powers, number in value.num.terms():
        own = tuple(power * moves(name) for power, name in zip(powers, ring.names(), strict=True))
        found[own] = found.get(own, ZERO) + Ratio(ring.term(number, powers)) / Ratio(ring.term(1, own))
    return found


def vanishes(term: Term, name: str) -> Formula:
    """That a term is 0 for all nearby values of a variable. Functions of it may cancel unseen."""
    moving = [item for item in elementary.applications(term.value) if name in elementary.variables(item.argument)]

    def is_null(value: Ratio, roots: Sequence[elementary.Application]) -> Formula:
        """Nearby, the argument of each root keeps its sign."""
        if not roots:
            parts = _coefficients(value, lambda generator: name in elementary.variables_of(generator))
            return all_of(Term(part).equals(0) for part in parts.values())
        u, order = roots[-1].argument, roots[-1].order
        root = elementary.apply("root", u, order)
        return any_of((Term(x) > 0) & is_null(kinks.lowered(value, root, order, x), roots[:-1]) for x in (u, -u))

    found = is_null(term.value, [item for item in dict.fromkeys(moving) if item.function == "root"][-4:])
    if moving:
        found |= all_of([term.equals(0), term.diff(name).equals(0), MAYBE])
    return provided(term.smooth([name]), found)


def _inwards(system: System, place: Place) -> Formula:
    """Sufficient for no orbit to leave near the point: on each wall, the lowest terms in the absent states push in.

    Each other term is a lowest one times a factor that tends to 0, so the rate is not negative on the wall nearby.
    """
    absent = [x for x, zero, own in zip(system.states, place.zeros, system.positive, strict=False) if zero and own]
    found = []
    for name in absent:
        rate = system.rates[system.states.index(name)].at({name: Term(ZERO)})
        parts = _coefficients(rate.value, absent.__contains__)
        lowest = (own for own in parts if not any(own != other and all(map(ge, own, other)) for other in parts))
        found += [rate.sure, *(Term(parts[own]) / Ratio(rate.value.den) > 0 for own in lowest)]
    return system.at(all_of(found), place.point())
