"""An orbit that does not do what a global word says of each: it rests elsewhere, or tends to another equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE, TRUE, Formula, all_of, any_of
from symbolic_enrich.kernel.matrices import charpoly, det
from symbolic_enrich.kernel.orbits import Orbit
from symbolic_enrich.kernel.places import Place
from symbolic_enrich.kernel.rules.local.spectra import blocks, part
from symbolic_enrich.kernel.rules.orbits import meaning, words
from symbolic_enrich.kernel.rules.orbits.images import image
from symbolic_enrich.kernel.rules.persistence.fates import global_attractor, lost_or_kept
from symbolic_enrich.kernel.rules.persistence.stable_manifold import stable_manifold
from symbolic_enrich.kernel.systems import Flow
from symbolic_enrich.kernel.terms import Point, Term, interior, same
from symbolic_enrich.search import orbits, sampling
from symbolic_enrich.search.drafts import Draft, Tactic
from symbolic_enrich.search.local.blocks import conditions, translate
from symbolic_enrich.search.orbits.walls import stay_inside
from symbolic_enrich.search.persistence.faces import equilibria, feeding_groups, formulas, kept_faces, some_equilibrium
from symbolic_enrich.search.persistence.ratios import all_charts
from symbolic_enrich.search.strategies import proves, suggests

Word = dict[str, Any]


def _absent(system: Flow, point: Point) -> list[int]:
    return [i for i, x in enumerate(point) if system.positive[i] and x.value.is_zero]


def is_a_limit(system: Flow, aim: Formula, point: Point) -> Formula:
    """That an equilibrium misses the aim, and that an orbit from the region tends to it, by its linearisation."""
    if not (absent := _absent(system, point)):
        return system.at(~aim & system.starts & system.smooth, point)
    near = system.at(~aim & system.smooth & interior(system.region, frozenset(system.states)), point)
    if near == FALSE:
        return FALSE
    present = all_of(x > 0 for i, x in enumerate(point) if system.positive[i] and i not in absent)
    return (
        near & present & all_of(conditions(own, Context()) for own in blocks(part(system.jacobian_at(point), absent)))
    )


def has_exception(draft: Draft, system: Flow, aim: Formula) -> bool:
    """Whether floats show an orbit that misses the aim, so that it is no use to try for a proof."""
    return some_equilibrium(draft, system, partial(is_a_limit, system, aim))


def _aim(system: Flow, word: str, arguments: tuple[object, ...]) -> tuple[Formula, Word]:
    """What a word says of limit points, and the witnesses that name it."""
    state = arguments[0] if word == "extinct" else 0
    point = arguments[0] if word == "globally_stable" else ()
    assert isinstance(state, int) and isinstance(point, tuple)
    aim = system.x[state].equals(0) if word == "extinct" else same(system.x, point) if point else system.open_orthant
    return aim, {"system": system, "word": word, "state": state, "point": point}


def approach(draft: Draft, system: Flow, point: Point) -> Orbit:
    """An orbit from the region that tends to the point."""

    def attracts(inner: Draft) -> None:
        for block in blocks(part(system.jacobian_at(point), _absent(system, point))):
            translate(inner, block)
            inner.have(conditions(block, inner.context))

    if not _absent(system, point):
        draft.use(words.resting_orbit, system=system, start=point)
        return Orbit(system, point)
    draft.use(stable_manifold, {"attracts": attracts}, system=system, point=point)
    stay_inside(draft, orbit := Orbit(system, draft.obtain(stable_manifold.function(system, point).conclusion)))
    return orbit


def _refute(word: Word, chart: Flow, back: Point, point: Point, draft: Draft) -> None:
    system, orbit = word["system"], approach(draft.deny(), chart, point)
    limit = orbits.some_limit(draft, orbit)
    if chart != system:
        own = {"system": orbit.flow, "start": orbit.start, "known": orbits.known(draft, orbit).always}
        draft.use(image, **own, other=system.within(TRUE), functions=back, condition=system.open_orthant)
        draft.have(orbit.always(system.at(system.open_orthant, back)))
        trace = Orbit(system, tuple(chart.at(x, orbit.start) for x in back))
        draft.instance(orbit.each_limit(lambda p: trace.limit_point(tuple(chart.at(x, p) for x in back))), limit)
        orbit, limit = trace, tuple(chart.at(x, limit) for x in back)
    if draft.use(meaning.this_orbit, **word, start=orbit.start).is_done:
        return
    if word["word"] == "persistent":
        draft.obtain(meaning.survives(orbit))
    elif word["word"] == "extinct":
        size = limit[word["state"]] ** 2
        draft.instance(meaning.dies_out(orbit, word["state"]), [size / (1 + size)])
        draft.have(size > 0)
    orbits.at_limit(draft, orbit, limit)


def _by_an_equilibrium(name: str, draft: Draft, system: Flow, *arguments: object) -> None:
    whole, word = _aim(system, name, arguments)

    def tactics(chart: Flow, back: Point) -> Iterator[Tactic]:
        aim, refute = system.at(whole, back), partial(_refute, word, chart, back)

        def unnamed(place: Place, inner: Draft) -> None:
            refute(place.point(inner.obtain(place.some(partial(is_a_limit, chart, aim)))), inner)

        def stable(point: Point, inner: Draft) -> None:
            refute(point, inner.have(chart.has("stable", point)))

        points = [p for p in equilibria(draft, chart) if sampling.is_plausible(draft.context, ~chart.at(aim, p))]
        for point in points:
            if sampling.is_plausible(draft.context, is_a_limit(chart, aim, point)):
                yield partial(refute, point)
        for place in (Place(chart, "Q", face) for face in kept_faces(chart) if formulas(draft, chart, face) is None):
            if is_a_limit(chart, aim, place.point()) != FALSE:
                yield partial(unnamed, place)
        yield from (partial(stable, point) for point in points if draft.effort)

    draft.first(tactic for chart in all_charts(system) for tactic in tactics(*chart))


def _likely_exception(name: str, system: Flow, *arguments: object) -> Iterator[Formula]:
    for chart, back in all_charts(system):
        aim = system.at(_aim(system, name, arguments)[0], back)
        yield any_of(Place(chart, "Q", face).some(partial(is_a_limit, chart, aim)) for face in kept_faces(chart))


def _likely_attractor(name: str, system: Flow, *arguments: object) -> Iterator[Formula]:
    """An equilibrium that meets the aim, and that nothing can invade."""
    aim = _aim(system, name, arguments)[0]
    if name == "globally_stable":
        yield system.has("stable", *arguments)
    else:
        yield any_of(Place(system, "Q", face).some(partial(is_a_limit, system, ~aim)) for face in kept_faces(system))


for _name in ("persistent", "extinct", "globally_stable"):
    proves(f"not {_name}", cost=30)(partial(_by_an_equilibrium, _name))
    suggests(f"not {_name}", cost=30)(partial(_likely_exception, _name))
    suggests(_name)(partial(_likely_attractor, _name))


@suggests("not persistent", cost=35)
def likely_threshold(system: Flow) -> Iterator[Formula]:
    """Where all values are given, an invader whose rate is just 0."""

    def is_critical(point: Point) -> Formula:
        return det(part(system.jacobian_at(point), _absent(system, point))).equals(0)

    if not system.variables:
        yield any_of(Place(system, "Q", face).some(is_critical) for face in kept_faces(system))


@suggests("not persistent", cost=55)
@suggests("extinct", cost=55)
def likely_edge(system: Flow, *lost: int) -> Iterator[Formula]:
    """With parameters, only where one population or one group is absent, and neither grows nor decays: R0 = 1."""

    def is_critical(point: Point) -> Formula:
        *others, last = charpoly(part(system.jacobian_at(point), _absent(system, point)))
        return last.equals(0) & all_of(a > 0 for a in others)

    for face in kept_faces(system) if system.variables else ():
        absent = tuple(i for i, mark in enumerate(face) if mark == "0")
        if set(lost) <= set(absent) and (len(absent) == 1 or absent in feeding_groups(system)):
            yield Place(system, "Q", face).some(is_critical)


@proves("not globally_stable", cost=20)
def not_even_locally(draft: Draft, system: Flow, point: Point) -> None:
    draft.have(~system.has("stable", point)).deny().use(meaning.globally_is_locally, system=system, point=point)


@suggests("not globally_stable", cost=20)
def likely_unstable(system: Flow, point: Point) -> Iterator[Formula]:
    yield ~system.has("stable", point)


@proves("not globally_stable", cost=80, effort=1)
def by_a_cycle_or_an_escape(draft: Draft, system: Flow, point: Point) -> None:
    def having(fact: Formula, inner: Draft) -> None:
        inner.have(fact).deny().use(global_attractor, system=system, point=point)

    draft.first(partial(having, fact) for fact in (~system.has("bounded"), system.has("has_cycle")))


def some_start(draft: Draft, system: Flow) -> Point:
    start, inside = (Term.of(1),) * len(system.states), system.starts & system.smooth
    return start if draft.can_prove(system.at(inside, start)) else draft.obtain(system.somewhere(inside))


def _excluded(system: Flow, state: int, fact: Formula, draft: Draft) -> None:
    draft.have(fact).deny().use(lost_or_kept, system=system, start=some_start(draft, system), state=state)


@proves("not persistent", cost=60)
def by_extinction(draft: Draft, system: Flow) -> None:
    states = [i for i in reversed(range(len(system.states))) if system.positive[i]]
    draft.first(partial(_excluded, system, i, system.has("extinct", i)) for i in states)


@proves("not extinct", cost=60)
def by_persistence(draft: Draft, system: Flow, state: int) -> None:
    _excluded(system, state, system.has("persistent"), draft)
