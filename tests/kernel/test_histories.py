"""Where a delayed equation is defined: on some history, and on a constant one."""

import pytest
from support import verdict

# It needs x(t - a) > x(t - b), so it is defined on no history if a = b.
APART = "x' = 1 - x + sqrt(x(t - a) - x(t - b) - 1)"


@pytest.mark.parametrize(
    ("statement", "wrong"), [("a != b", "refuted"), ("for_some(b, a == b)", "proved"), ("a == b => a > 2", "refuted")]
)
def test_equal_delays_give_one_past_value(statement, wrong):
    assert verdict(APART, statement, efforts=(0,)) != wrong


@pytest.mark.parametrize(
    ("equations", "statement"),
    [
        (APART, "a > b"),
        ("x' = 1 - x + sqrt(x(t - a) - x(t - b))", "a != b"),
        ("x' = 1 - x + sqrt(x(t - a) - y(t - b) - 1); y' = 1 - y", "a != b"),
        ("x' = x*(1 - x(t - a)/(c - x(t - b)))", "a != b"),
    ],
)
def test_other_delays_are_inside_the_claim(equations, statement):
    assert verdict(equations, statement) == "refuted"


@pytest.mark.parametrize(
    "term",
    [
        "sin(x - a*x(t - 1))^2/(x - a*x(t - 1))",
        "exp(-1/(x - a*x(t - 1))^2)",
        "(x - a*x(t - 1))^3/(x - a^2*x(t - 1))",
        "(x^a - x(t - 1))^2/(x^a - x(t - 1))",
    ],
)
def test_a_divisor_that_is_0_at_rest_need_not_be_a_pole(term):
    """At a = 1 each term tends to 0 near a constant history, which makes x = 1 an equilibrium in all but name."""
    assert verdict(f"x' = 1 - x + {term}", "exists(E)", efforts=(0,), where={"a": 1}, E="+") != "refuted"


def test_a_plain_pole_at_rest_is_no_equilibrium():
    assert verdict("x' = 1 - x + x/(x - a*x(t - 1))", "exists(E)", where={"a": 1}, E="+") == "refuted"
