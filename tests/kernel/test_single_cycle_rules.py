"""The theorems on unique and stable cycles: where each applies, and where one hypothesis just fails."""

from fractions import Fraction

import pytest
from proving import gives, left, model, provable

from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import TRUE, all_of
from symbolic_enrich.kernel.long_run import NIL
from symbolic_enrich.kernel.orbits import Orbit
from symbolic_enrich.kernel.rules.cycles import attracting, uniqueness
from symbolic_enrich.kernel.rules.long_run import meaning
from symbolic_enrich.kernel.terms import Term, variable

x, y, ONE = variable("@x"), variable("@y"), Term.of(1)
PLANE = {"real": ["x", "y"]}
RING = model("x' = x - y - x*(x^2 + y^2); y' = x + y - y*(x^2 + y^2)", **PLANE)
CYCLE = Orbit(RING, (ONE, NIL))


def oscillator(f, g, **change):
    system = model(f"x' = y; y' = -({f})*y - ({g})", **PLANE)
    damping = -system.jacobian[1][1]
    own = {
        "box": TRUE,
        "state": 0,
        "scale": 1,
        "damping": damping,
        "force": -system.rates[1] - damping * y,
        "weight": 1,
    }
    return left(
        uniqueness.lienard_uniqueness, [system.has("has_cycle")], system=system, **own | {"centre": []} | change
    )


@pytest.mark.parametrize(
    ("f", "g", "change", "expected"),
    [
        ("x^2 + x - 1", "x", {}, []),
        ("x^2 - 1", "x + x^3", {"centre": [0]}, []),
        ("x^2 - 1", "x + x^3", {}, ["criterion"]),
        ("x^2 + x - 1", "x", {"centre": [0]}, ["criterion"]),
        ("-(x^2 - 1)*(x^2 - 4)", "x", {"centre": [0]}, ["criterion"]),
        ("x", "x", {}, ["one zero"]),
        ("x^2 - 1", "x", {"force": 2 * x}, ["equation"]),
        ("x^2 - 1", "x", {"force": x / 2, "weight": 2}, ["separable"]),
        ("x^2 - 1", "-x", {"force": x, "weight": -1}, ["coordinates", "separable"]),
        ("x^2 - 1", "x", {"box": x > 0}, ["domain"]),
        ("x^2 - 1", "x", {"box": x + y > 0}, ["the set must be a box"]),
        ("x^2 - 1", "x", {"force": y}, ["a function holds the wrong state"]),
    ],
)
def test_uniqueness_for_an_oscillator(f, g, change, expected):
    assert oscillator(f, g, **change) == expected


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({"power": Fraction(1, 4)}, ["one sign"]),
        ({"function": -(x**2) - y**2}, ["convex"]),
        ({"function": x**2 + y**2 - 1, "power": 0}, ["smooth", "one sign"]),
        ({"domain": x > 0}, ["domain"]),
    ],
)
def test_a_dulac_cherkas_function(change, expected):
    own = {"system": RING, "domain": TRUE, "function": x**2 + y**2, "power": 1}
    assert left(uniqueness.dulac_cherkas, [RING.has("has_cycle")], **own | change) == expected
    assert left(uniqueness.dulac_cherkas, [], **own) == ["cycle"]


def test_single_cycles():
    own, shrinks = {"system": RING, "start": CYCLE.start}, -RING.divergence(ONE)
    given = {
        "periodic": CYCLE.periodic,
        "inside": CYCLE.always(TRUE),
        "shrinks": RING.has("gains", CYCLE.start, shrinks),
    }
    assert left(attracting.shrinking_cycle, given.values(), **own) == []
    assert left(attracting.shrinking_cycle, [], **own) == list(given)
    assert left(meaning.gaining_cycle, [], **own, rate=x) == ["periodic", "gains"]
    pair = {"first": CYCLE.start, "second": CYCLE.start, "rate": shrinks}
    assert left(uniqueness.two_cycles, given.values(), system=RING, **pair) == ["cycles"]


def test_a_stable_cycle_round_a_source():
    def missing(given, ceiling, system=RING):
        return left(attracting.round_a_source, given, system=system, ceiling=ceiling)

    def under(ceiling):
        """The limit sets are the origin and the unit circle, so this is true of each ceiling below."""
        return [attracting.each_start(RING, lambda orbit: orbit.limits(ceiling <= 0))]

    assert missing([], 0) == ["sources", "trapped", "outside"]
    assert missing([RING.has("unique_cycle")], 0) == ["sources", "trapped"]
    assert "open" in missing([], 0, RING.within(x <= 2))
    hump = (x**2 + y**2) * (1 - x**2 - y**2)  # positive only inside the cycle
    for ceiling, is_outside in ((x - 1, True), (x**2 + y**2 - 1, True), (-ONE, False), (hump, False)):
        context = Context().assuming(*under(ceiling))
        assert provable(context, attracting.outside(RING, ceiling)) == is_outside
    assert not provable(Context(), attracting.outside(RING, x))


def test_a_first_integral_leaves_no_cycle_alone():
    centre = model("x' = y; y' = -x", **PLANE)
    assert left(attracting.no_lone_cycle, [], system=centre, function=x**2 + y**2) == []
    assert left(attracting.no_lone_cycle, [], system=RING, function=x**2 + y**2) == ["conserved"]
    assert left(attracting.no_lone_cycle, [], system=RING, function=1) == ["not constant"]
    assert gives(attracting.cycle_words, RING.has("has_cycle"), [all_of([RING.has("unique_cycle")])], system=RING)
