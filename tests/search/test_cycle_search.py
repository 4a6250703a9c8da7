"""Claims that rest on a periodic orbit, or on there being none."""

import pytest
from proving import certified

PLANE = {"real": ["x", "y"]}
BRUSSELATOR = "x' = 1 - (b + 1)*x + x^2*y; y' = b*x - x^2*y"
OREGONATOR = "x' = (y/1250 - x*y + x*(1 - x))*25; y' = (z - y/1250 - x*y)*2500; z' = x - z"
# Two circles, of radii 1 and 2. The inner one repels.
RINGS = "x' = -y - x*(x^2 + y^2 - 1)*(x^2 + y^2 - 4)/9; y' = x - y*(x^2 + y^2 - 1)*(x^2 + y^2 - 4)/9"
RING = "x' = x - y - x*(x^2 + y^2); y' = x + y - y*(x^2 + y^2)"


@pytest.mark.parametrize(
    ("equations", "statement", "keys", "verdict"),
    [
        (BRUSSELATOR, "b > 2 => has_cycle", {}, "proved"),
        ("x' = y; y' = m*(1 - x^2)*y - x", "bounded and has_cycle", PLANE, "proved"),
        ("x' = y; y' = m*(x^2 - 1)*y - x", "has_cycle", PLANE | {"efforts": (1,)}, "proved"),
        # The bound on the limit sets is a formula, then Liénard's, and then a large level of x^2.
        (BRUSSELATOR, "b > 2 => stable_cycle", {}, "proved"),
        ("x' = y; y' = -(x^6 - a*x^4 + b*x^2 - 1)*y - x", "stable_cycle", PLANE, "proved"),
        ("x' = m*x - y - x*(x^2 + y^2); y' = x + m*y - y*(x^2 + y^2)", "stable_cycle", PLANE, "proved"),
        (OREGONATOR, "has_cycle", {}, "proved"),
        ("x' = x*(a - y); y' = y*(x - 1)", "has_cycle", {}, "proved"),
        ("x' = x*(a - x - y); y' = y*(x - 1)", "not has_cycle", {}, "proved"),
        ("x' = a/(1 + y^2) - x; y' = a/(1 + x^2) - y", "not has_cycle", {}, "proved"),
        ("x' = 1 - x - m*x*y/(1 + x^2); y' = m*x*y/(1 + x^2) - y", "not has_cycle", {}, "proved"),
        ("x' = 1 - x - b*x*y; y' = b*x*y - 2*y; z' = y - z", "not has_cycle", {}, "proved"),
        ("x' = x*(1 - x - a*y - z); y' = y*(1 - a*x - y); z' = z*(2 - x - z)", "not has_cycle", {}, "proved"),
        ("z' = a - z; x' = x*(z - y); y' = y*(x - 1)", "has_cycle", {}, "proved"),
        (RINGS, "has_cycle", PLANE, "proved"),
        # The mean of x^2 on the circle is 1/2, and at the origin z does the opposite.
        (f"{RING}; z' = z*(1 - 3*x^2 - z)", "persistent", PLANE, "refuted"),
        (f"{RING}; z' = z*(3*x^2 - 1 - z)", "extinct(z)", PLANE, "refuted"),
    ],
)
def test_verdicts(equations, statement, keys, verdict):
    assert certified(equations, statement, **keys) == verdict


def test_a_cycle_that_leaves_the_region_does_not_count():
    assert certified(RING, "has_cycle", efforts=(0,), region=["x < 1/2"], **PLANE) != "proved"


@pytest.mark.parametrize("word", ["stable_cycle", "unique_cycle"])
def test_one_equation_has_no_cycle_of_any_kind(word):
    assert certified("x' = 1 - x", word, (0,)) == "refuted"
