"""A point's formula, or a value in `where`, may use the coordinates of a formula point."""

import pytest
from proving import certified
from support import verdict

PREY = "x' = x*(1 - x) - x*y; y' = y*(a*x - d)"


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("equilibrium(Q)", "proved"),
        ("stable(Q)", "proved"),
        ("exists(Q) <=> d < a", "proved"),
        ("diff(Q.y, a) == d/a^2", "proved"),
        ("Q.y > 1/2", "refuted"),
    ],
)
def test_a_coordinate_stands_for_its_formula(statement, expected):
    assert certified(PREY, statement, P="d/a,0", Q="P.x,1 - P.x") == expected


def test_a_point_does_not_suppose_that_an_earlier_one_is_feasible():
    """Q is feasible for every a, and P only for a > 1. A coordinate that stands for 0 need not be positive."""
    assert certified(PREY, "Q.x > 0 => a > 1", P="a - 1,0", Q="P.x^2 + 1,P.y") == "refuted"


def test_a_coordinate_that_cancels_to_0_need_not_be_positive():
    assert certified(PREY, "exists(Q)", P="d/a,0", Q="1,P.x - d/a") == "proved"
    assert certified(PREY, "exists(Q)", where={"d": "a"}, Q="1,1 - d/a") == "refuted"


@pytest.mark.parametrize("coordinate", ["p''(a)", "p(a) - a*p'(a) - p(0)"])
def test_a_coordinate_that_only_some_functions_make_0_must_be_positive(coordinate):
    """Each is 0 for a linear p."""
    keys = {"functions": {"p(s)": ["p(s) > 0", "p'(s) > 0"]}, "Q": f"1,{coordinate}"}
    assert certified("x' = a - x*p(x); y' = -y", "Q.y > 0", efforts=(0,), **keys) != "refuted"


@pytest.mark.parametrize(("coordinate", "n"), [("sqrt(a^n) - a^(n/2)", 2), ("(a^2)^n - a^(2*n)", "1/2")])
def test_a_coordinate_that_cancels_does_so_for_each_exponent(coordinate, n):
    keys = {"symbols": ["n"], "Q": f"1,{coordinate}", "efforts": (0,)}
    assert certified(PREY, "exists(Q)", **keys) == "proved"
    assert certified(PREY, "exists(Q)", where={"n": n}, **keys) == "proved"
    assert certified(PREY, "Q.y == 0", where={"n": n}, **keys) == "proved"


def test_a_negative_power_does_not_cancel_a_positive_one():
    keys = {"symbols": ["n"], "Q": "1,(-2)^n - 2^n", "efforts": (0,)}
    assert verdict(PREY, "Q.y < 0", where={"n": 1}, **keys) == "undecided"


@pytest.mark.parametrize("coordinate", ["(-1)^n - 1", "(1 - a)^n - (a - 1)^n"])
def test_a_coordinate_that_only_an_even_exponent_makes_0_does_not_cancel(coordinate):
    assert verdict(PREY, "exists(Q)", efforts=(0,), where={"n": 2}, symbols=["n"], Q=f"1,{coordinate}") != "proved"


def test_a_long_chain_of_points_is_read_once():
    chain = {f"P{i + 1}": f"(P{i}.x + P{i}.y)/2,(P{i}.x + P{i}.y)/2" for i in range(40)}
    assert certified(PREY, "P40.x == a + d", P0="2*a,2*d", **chain) == "proved"


def test_a_constant_exponent_reaches_an_earlier_point():
    keys = {"P": "(1 - a)^n,0", "Q": "P.x + 1,0", "symbols": ["n"]}
    assert certified(PREY, "Q.x == (1 - a)^2 + 1", where={"n": 2}, **keys) == "proved"
    assert certified(PREY, "Q.x < 2", where={"n": 2}, **keys) == "refuted"


@pytest.mark.parametrize(
    ("statement", "value", "expected"),
    [
        ("not hurwitz(B)", "a*B.x", "proved"),
        ("hurwitz(B)", "a*B.x", "refuted"),
        ("hurwitz(B)", "2*a*B.x", "proved"),
        ("a > 1", "P.x^2 + 1", "proved"),
        ("a > 2", "P.x^2 + 1", "refuted"),
        ("d == 1", "-jacobian(B)[1, 1]", "proved"),
    ],
)
def test_a_value_in_where_names_a_feasible_point(statement, value, expected):
    assert certified(PREY, statement, where={"d": value}, B="1,0", P="a - 1,0") == expected


def test_a_value_that_leads_back_to_itself_through_a_point_is_not_read():
    assert verdict(PREY, "a == 1", where={"d": "P.x"}, P="d/a,0") == "undecided"


@pytest.mark.parametrize(
    ("statement", "expected"),
    [("Q.x > 0 => a >= 1", "proved"), ("Q.x > 0 => a > 1", "refuted"), ("a < 1 => Q.x > 0", "vacuous")],
)
def test_a_coordinate_may_be_a_negative_argument(statement, expected):
    """p(a - 1) is undefined for a < 1."""
    keys = {"functions": {"p(s)": ["p(s) > 0"]}, "P": "a - 1", "Q": "p(P.x)"}
    assert certified("x' = a - x*p(x)", statement, **keys) == expected
