"""Each theorem about the long run: a case where it applies, and for each hypothesis one where it just fails."""

from dataclasses import replace
from fractions import Fraction

import pytest
from proving import certified, gives, left, model, unmet

from symbolic_enrich.kernel.formulas import TRUE
from symbolic_enrich.kernel.long_run import NIL, average, invariant, limsup, vanish
from symbolic_enrich.kernel.orbits import Orbit
from symbolic_enrich.kernel.rules.long_run import comparison, convergence, invariance, meaning, surfaces
from symbolic_enrich.kernel.rules.orbits import meaning as old
from symbolic_enrich.kernel.terms import Term, variable

x, y, ONE, SMALL = variable("@x"), variable("@y"), Term.of(1), Fraction(1, 1000)
LOGISTIC, NOISY = model("x' = x*(1 - x)"), model("x' = x*(1 - x)", noise={"x": "x"})
PLANE, START = {"real": ["x", "y"]}, (ONE,)
ORBIT, KINK = Orbit(LOGISTIC, START), ((x - 1) ** 2).sqrt()
RING = model("x' = x - y - x*(x^2 + y^2); y' = x + y - y*(x^2 + y^2)", **PLANE)
CYCLE = Orbit(RING, (ONE, NIL))


def paths(system):
    return system.has("global_solution")


def each(system, fate):
    def holds(start):
        orbit = Orbit(system, start)
        return system.at(system.starts, start).implies(orbit.always(x > 0) & orbit.confined & fate(orbit))

    return system.each_point(holds)


def test_a_bound_needs_each_limit_set():
    given, own = [each(LOGISTIC, lambda orbit: orbit.limits(x <= 1))], {"system": LOGISTIC, "functions": [x - 1]}
    assert left(meaning.each_limit_set, given, **own, strict=False) == []
    assert left(meaning.each_limit_set, given, **own, strict=True) == ["orbits"]
    assert left(meaning.each_converges, given, system=LOGISTIC) == ["orbits"]
    assert left(meaning.each_converges, [each(LOGISTIC, meaning.comes_to_rest)], system=LOGISTIC) == []


def test_a_bound_holds_on_one_orbit():
    word, own = limsup(LOGISTIC, (x - 1,)), {"system": LOGISTIC, "functions": [x - 1], "strict": False}
    assert left(meaning.this_limit_set, [word], **own, start=START) == []
    assert left(meaning.this_limit_set, [], **own, start=START) == ["word"]
    assert left(meaning.this_limit_set, [word], **own, start=[0]) == ["start"]
    assert gives(meaning.this_limit_set, ORBIT.limits(x <= 1), **own, start=START)
    assert not gives(meaning.this_limit_set, ORBIT.limits(x < 1), **own, start=START)


@pytest.mark.parametrize(
    ("change", "expected"),
    [({}, []), ({"strict": True}, ["word"]), ({"known": x > 2}, ["known"]), ({"least": 1 - x + SMALL}, ["least"])],
)
def test_a_mean_on_one_orbit(change, expected):
    own = {"system": LOGISTIC, "size": x.log(), "rate": NIL, "strict": False, "known": x > 0, "least": 1 - x}
    given = [average(LOGISTIC, x.log(), NIL), ORBIT.always(x > 0), Orbit(LOGISTIC, (NIL,)).always(x > 0)]
    assert left(meaning.this_average, given, **own | change, start=START) == expected
    assert left(meaning.this_average, given, **own, start=[0]) == ["start"]


def test_what_the_words_imply():
    own = {"functions": [], "size": NIL, "rate": NIL, "strict": False}
    inner = LOGISTIC.within(x < 1 / (2 * ONE))
    assert left(meaning.lasting, [LOGISTIC.has("converges")], system=LOGISTIC, **own) == []
    assert left(meaning.lasting, [], system=LOGISTIC, **own) == ["word"]
    assert left(meaning.lasting, [inner.has("converges")], system=inner, **own) == ["no region"]
    assert left(meaning.convergent, [], system=LOGISTIC) == ["word"]
    assert left(comparison.some_path, [], system=LOGISTIC) == []
    assert left(comparison.some_path, [], system=LOGISTIC.within(x < 0)) == ["start"]
    assert left(comparison.bound_by_bound, [], system=LOGISTIC, functions=[], strict=False) == [
        "there must be a function"
    ]
    own, word = {"system": LOGISTIC, "others": [x - 1], "strict": False}, limsup(LOGISTIC, (x - 1,))
    assert left(meaning.equal_bounds, [word], **own, functions=[x - 1]) == []
    assert left(meaning.equal_bounds, [word], **own, functions=[x - 1 + SMALL]) == ["equal"]
    assert left(meaning.equal_bounds, [], **own, functions=[x - 1]) == ["word"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({"function": x - 1 + SMALL}, ["falls"]),
        ({"margin": SMALL}, ["falls"]),
        ({"function": x - 1 + SMALL, "margin": -SMALL}, ["signs"]),
        ({"known": [x], "weights": [1]}, ["known"]),
        ({"system": NOISY}, ["no noise"]),
        ({"system": LOGISTIC.within(x < 2)}, ["global"]),
        ({"function": -KINK}, ["smooth"]),
        ({"system": model("x' = y - x; y' = x - y", region=["x + y == 1"])}, ["the system may have no surface"]),
    ],
)
def test_a_linear_comparison(change, expected):
    own = {"system": LOGISTIC, "function": x - 1, "lag": 1, "margin": 0, "known": [], "weights": []}
    assert left(comparison.linear_comparison, [paths(LOGISTIC), paths(NOISY)], **own | change) == expected


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({"stricts": [True]}, ["known"]),
        ({"noise": 1 - SMALL}, ["noise"]),
        ({"size": Term.of(SMALL)}, ["sizes"]),
        ({"rate": 1 - x}, ["rates"]),
        ({"margin": SMALL}, ["rates"]),
        ({"rate": 1 - x, "margin": -1}, ["signs"]),
        ({"weights": [-1], "moved": x.log(), "rate": x - ONE / 2}, ["signs"]),
    ],
)
def test_a_sum_of_averages(change, expected):
    own = {"sizes": [x.log()], "rates": [NIL], "stricts": [False], "weights": [1], "size": NIL, "rate": ONE / 2 - x}
    own |= {"system": NOISY, "margin": 0, "moved": -x.log(), "noise": 1}
    assert left(comparison.sum_of_averages, [paths(NOISY), average(NOISY, x.log(), NIL)], **own | change) == expected
    assert not gives(comparison.sum_of_averages, average(NOISY, NIL, ONE / 2 - x, True), **own)


def test_means_from_bounds_and_from_crowding():
    def cesaro(h, known):
        return left(comparison.cesaro, [paths(NOISY), limsup(NOISY, (known,))], system=NOISY, function=h, strict=False)

    def crowding(weight, level, known=None):
        given = [paths(NOISY), average(NOISY, weight * x.log(), x - (level if known is None else known))]
        return left(comparison.crowding, given, system=NOISY, index=0, weight=weight, level=level)

    assert (cesaro(-x, -x), cesaro(x, -x), cesaro(1 / (x - 1), 1 / (x - 1))) == ([], ["word"], ["continuous"])
    assert (crowding(1, 0), crowding(1, -SMALL), crowding(-1, 1), crowding(1, 0, 1)) == (
        [],
        ["signs"],
        ["signs"],
        ["known"],
    )


def test_the_fates_give_only_their_own_means():
    def given(system, fact, *words):
        return gives(comparison.fate_in_the_mean, fact, words, system=system, index=0)

    assert given(NOISY, average(NOISY, -x.log(), NIL), NOISY.has("tight"), NOISY.has("survives", 0))
    assert not given(NOISY, average(NOISY, -x.log(), NIL), NOISY.has("tight"))
    assert not given(NOISY, average(NOISY, x, NIL))
    assert given(LOGISTIC, limsup(LOGISTIC, (-x,), True), LOGISTIC.has("persistent"))
    assert not given(NOISY, limsup(NOISY, (-x,), True), NOISY.has("persistent"))
    assert given(NOISY, vanish(NOISY, x), NOISY.has("extinct", 0))


def test_recurrence_needs_noise_in_each_direction():
    def recurrence(system, *dropped):
        given = {"persistent": system.has("persistent"), "word": limsup(system, (x - 1,))}
        kept = [fact for name, fact in given.items() if name not in dropped]
        return left(comparison.recurrence, kept, system=system, function=x - 1, strict=False)

    assert recurrence(NOISY) == []
    assert [recurrence(NOISY, name) for name in ("persistent", "word")] == [["persistent"], ["word"]]
    assert recurrence(model("x' = 1 - x; y' = y*(1 - y)", noise={"y": "y"})) == ["full rank"]
    assert recurrence(NOISY.within(x < 1)) == ["the system may have no region"]


@pytest.mark.parametrize(
    ("system", "condition", "change", "expected"),
    [
        (LOGISTIC, x <= 1, {}, []),
        (LOGISTIC, x < 1, {"opened": [True]}, []),
        (LOGISTIC, x <= 2, {}, ["start"]),
        (LOGISTIC, x < 1, {}, ["enough"]),
        (model("x' = 1001/1000 - x"), x <= 1, {}, ["inwards"]),
        (NOISY, x <= 1, {}, ["inwards"]),
        (model("x' = sqrt((1 - x)^2)"), x <= 1, {}, ["smooth"]),
        (model("x' = 1"), x <= 1, {"walls": [(1 - x) ** 3], "direction": [-1]}, ["direction"]),
        (NOISY, x <= 1, {"walls": [1 - x**2]}, ["with noise, the walls must be affine"]),
        (LOGISTIC, x < 1, {"walls": [], "opened": [], "functions": [1 - x], "rates": [-x], "stricts": [True]}, []),
        (
            LOGISTIC,
            x < 1,
            {"walls": [], "opened": [], "functions": [1 - x], "rates": [1], "stricts": [True]},
            ["signs"],
        ),
        (NOISY, x < 1, {"walls": [], "opened": [], "functions": [1 - x], "rates": [-x], "stricts": [True]}, ["signs"]),
    ],
)
def test_nagumo(system, condition, change, expected):
    own = {"walls": [1 - x], "opened": [False], "direction": [0], "functions": [], "rates": [], "stricts": []}
    assert left(invariance.nagumo, [], system=system, condition=condition, **own | change) == expected


@pytest.mark.parametrize(
    ("rate", "expected"),
    [("-x*y/(x + y)", []), ("-y^2/x", []), ("-sin(x)/x", ["smooth"]), ("y*sin(x + y)/(x + y) - 1", ["smooth"])],
)
def test_only_a_rational_rate_is_undefined_at_a_corner(rate, expected):
    """The last two are analytic once their gap is filled, and then carry x through 0."""
    system, y = model(f"x' = {rate}; y' = -y"), variable("@y")
    own = {"walls": [x, y, -y], "opened": [False] * 3, "direction": [0, 0], "functions": [], "rates": [], "stricts": []}
    assert unmet(invariance.nagumo, system=system, condition=(x >= 0) & y.equals(0), **own) == expected


@pytest.mark.parametrize(
    ("rate", "premise", "is_proved"),
    [
        ("-(x + y)/(x + a*y)", "a > 1", True),
        ("-(x + y)/(x + a*y)", "a == 1", False),  # The rate is -1.
        ("1/(x + y + b^a - (b^2)^(a/2))", "b > 0", True),
        ("1/(x + y + b^a - (b^2)^(a/2))", "a > 0", False),  # At a = 1 and b = -1 the rate is 1/(x + y - 2).
        ("1 + (b^2)^a/(x + y)", "b > 0", True),
        ("1 + (b^2)^a/(x + y)", "a > 0", False),  # At a = 1 and b = 0 the rate is 1.
    ],
)
def test_a_corner_is_undefined_only_at_parameters_that_keep_its_pole(rate, premise, is_proved):
    real = ["b"] if "b" in rate else []
    found = certified(f"x' = {rate}; y' = 0", f"{premise} => invariant(x == 0 and y == 0)", efforts=(0,), real=real)
    assert (found == "proved") == is_proved


@pytest.mark.parametrize("place", ["divisor", "guard"])
def test_a_corner_is_not_undefined_for_a_rate_that_is_sure_nowhere(place):
    """At c = d = 0 these rates are written as (-b)^n - b^n and 1/(x + y + (-b)^n - b^n) are, which move the origin."""
    y, c, d = map(variable, ("@y", "c", "d"))
    line = c * x + d * y
    rate = (
        Term((1 / line).value, TRUE, TRUE) if place == "divisor" else Term((1 / (x + y)).value, line.differs(0), TRUE)
    )
    system = replace(model("x' = 0; y' = 0"), rates=(rate, NIL))
    own = {"walls": [x, -x, y, -y], "opened": [False] * 4, "direction": [0, 0], "functions": [], "rates": []}
    own |= {"system": system, "condition": x.equals(0) & y.equals(0), "stricts": []}
    assert unmet(invariance.nagumo, given=c.equals(0) & d.equals(0), **own) == ["smooth"]
    assert unmet(invariance.nagumo, given=c > 0, **own) == ([] if place == "divisor" else ["smooth"])


@pytest.mark.parametrize(
    ("system", "change", "expected"),
    [
        (model("x' = 2 - x"), {}, []),
        (model("x' = 2 - x"), {"condition": x < 1}, []),
        (NOISY, {}, []),
        (LOGISTIC, {}, ["outwards"]),
        (model("x' = 2 - x"), {"condition": x <= 2}, ["wall"]),
        (model("x' = 2 - x"), {"point": [ONE / 2]}, ["point"]),
        (model("x' = 2 - x"), {"condition": x <= 0}, ["start"]),
    ],
)
def test_a_way_out(system, change, expected):
    own = {"condition": x <= 1, "wall": 1 - x, "point": START, "near": x > 0}
    assert left(invariance.way_out, [], system=system, **own | change) == expected


def test_an_orbit_stays_in_an_invariant_set():
    word, own = invariant(LOGISTIC, x <= 1), {"system": LOGISTIC, "condition": x <= 1}
    assert left(invariance.stays_in, [word], **own, start=START) == []
    assert left(invariance.stays_in, [], **own, start=START) == ["word"]
    assert left(invariance.stays_in, [word], **own, start=[-1]) == ["start"]


def test_constants_of_a_limit_set():
    given = [ORBIT.confined, ORBIT.eventually(x >= 1), ORBIT.always(x >= 1), ORBIT.limits((x * (x - 1)).equals(0))]
    own = {"system": LOGISTIC, "start": START, "known": x >= 1}
    assert left(convergence.one_level, given, **own, function=x, coefficients=[]) == []
    assert left(convergence.one_level, given, **own, function=x, coefficients=[0, -1, 1]) == []
    assert left(convergence.one_level, given, **own, function=-x, coefficients=[]) == ["reason"]
    assert left(convergence.one_level, given, **own, function=x, coefficients=[0, 0]) == ["reason"]
    assert left(convergence.one_level, given[1:], **own, function=x, coefficients=[]) == ["confined"]
    assert left(convergence.one_level, given, **own, function=-1 / x, coefficients=[]) == ["smooth"]
    assert left(convergence.monotone_in_the_end, given, **own, competitive=True) == []
    assert left(convergence.monotone_in_the_end, [], **own, competitive=True) == ["confined", "known"]
    own, given = {"system": RING, "start": CYCLE.start, "known": TRUE}, [CYCLE.confined, CYCLE.always(TRUE)]
    assert left(convergence.monotone_in_the_end, given, **own, competitive=True) == ["signs"]


def test_a_surface_has_to_be_invariant():
    def through(system):
        word = limsup(system, (x - 1,))
        return left(surfaces.through_a_chart, [], system=system, word=word, indices=[1], values=[1 - x])

    kept, lost = (model(f"x' = y - x; y' = {k}*(x - y)", region=["x + y == 1"]) for k in (1, 2))
    assert (through(kept), through(lost)) == ([], ["tangent"])
    orbit = Orbit(lost, (ONE / 2, ONE / 2))
    own = {"system": lost, "word": "extinct", "state": 0, "point": (), "start": orbit.start}
    assert left(old.this_orbit, [lost.has("extinct", 0), orbit.always(lost.starts)], **own) == ["invariant"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({"speed": 0, "level": 1, "function": NIL}, ["speed"]),
        ({"noise": 0}, ["noise"]),
        ({"level": 0}, ["falls"]),
    ],
)
def test_reversion(change, expected):
    system = model("x' = 1 - x", noise={"x": "1"}, real=["x"])
    own = {"system": system, "function": x, "speed": 1, "level": 1, "noise": 1}
    assert left(comparison.reversion, [paths(system)], **own | change) == expected


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({"known": [x - ONE / 2]}, ["known"]),
        ({"function": -1 / x}, ["continuous", "follows"]),
        ({"size": 1}, ["bounded"]),
        ({"function": x**2 - 1 + SMALL}, ["follows"]),
    ],
)
def test_a_squeeze(change, expected):
    own = {"system": LOGISTIC, "function": x**2 - 1, "known": [x - 1], "size": 2}
    assert left(comparison.squeeze, [paths(LOGISTIC), limsup(LOGISTIC, (x - 1,))], **own | change) == expected


def test_noise_has_to_keep_to_a_surface():
    def through(noisy, name="converges"):
        system = model("x' = y - x; y' = x - y; z' = z*(1 - z)", region=["x + y == 1"], noise=noisy)
        return left(surfaces.through_a_chart, [], system=system, word=system.has(name), indices=[1], values=[1 - x])

    assert [through(noise) for noise in ({"z": "z"}, {"x": "x"}, {"z": "1"})] == [[], ["noise"], ["noise"]]
    assert through({"z": "z"}, "persistent") == ["this word means something else"]
