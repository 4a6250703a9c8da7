"""Delayed equations that are defined on some histories, and on no constant one."""

from pathlib import Path

import pytest
from support import claim, verdict

from symbolic_enrich.errors import InputError

POLE = "x' = x(t-1)/(x - x(t-1))"


@pytest.mark.parametrize(
    "equation",
    [POLE, "x' = (1 + x)*x/(x - x(t-1))", "x' = 1 - x + sqrt(x - x(t-1) - 1)", "x' = 1 - x + 1/(x(t-2) - x(t-1))"],
)
def test_there_is_no_equilibrium(equation):
    assert verdict(equation, "exists(E)", E="+") == "refuted"
    for statement in ("equilibrium(P)", "stable(P)", "hurwitz(P)", "globally_stable(P)"):
        assert verdict(equation, statement, efforts=(0,), P="1") != "proved"


def test_an_equation_that_is_defined_on_no_history_is_refused():
    with pytest.raises(InputError, match="nowhere defined"):
        claim("x' = 1 - x + 1/(x(t-1) - x(t-1))", "true")


def test_a_past_value_in_a_definition_gets_its_remedy():
    with pytest.raises(InputError) as caught:
        claim("x' = 1 - g", "true", define={"g": "x(t - 2)"})
    assert "in the equation itself" in caught.value.remedy


@pytest.mark.parametrize("divisor", ["x - x(t-1)", "x*(1 + a) - a*x - x(t-1)"])
def test_a_pole_is_cancelled_before_the_history_is_made_constant(divisor):
    """What is left is x' = 1 - x(t - 1), which rests at 1, and is stable there since 1 < pi/2."""
    equation = f"x' = 1 - x + (x - x(t-1))^2/({divisor})"
    assert verdict(equation, "unique(E) and E.x == 1", E="+") == "proved"
    assert verdict(equation, "stable(P)", P="1") == "proved"


@pytest.mark.parametrize(
    "term",
    ["sin(x - x(t-1))^2/(x - x(t-1))", "exp(-1/(x - x(t-1))^2)", "(x - x(t-1))^4/((x - x(t-1))^2 + (x - x(t-2))^2)"],
)
@pytest.mark.parametrize("statement", ["exists(E)", "not exists(E)"])
def test_nothing_is_assumed_of_a_limit_on_a_constant_history(term, statement):
    assert verdict(f"x' = 1 - x + {term}", statement, efforts=(0,), E="+") == "undecided"


def test_the_commands_take_it(run):
    Path("pole.txt").write_text(POLE)
    done = run("analyse pole.txt")
    assert (done.status, done.err) == (0, "") and "E0" not in done.out
    done = run("report pole.txt")
    assert done.status == 0 and "could not be drawn: the equations have no finite slope" in done.err
