"""Delayed equations that are defined on some histories, and on no constant one."""

from pathlib import Path

import pytest
from support import claim, verdict

from symbolic_enrich.errors import InputError

POLE = "x' = x(t-1)/(x - x(t-1))"


@pytest.mark.parametrize("equation", [POLE, "x' = (1 - x)*x/(x - x(t-1))", "x' = 1 - x + sqrt(x - x(t-1) - 1)"])
def test_there_is_no_equilibrium(equation):
    assert verdict(equation, "exists(E)", E="+") == "refuted"
    for statement in ("equilibrium(P)", "stable(P)", "hurwitz(P)", "globally_stable(P)"):
        assert verdict(equation, statement, efforts=(0,), P="1") != "proved"


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("1/(x(t-1) - x(t-1))", "nowhere defined"),
        # Each of these has a limit on a constant history, so that there is an equilibrium in all but name.
        ("(x - x(t-1))^2/(x - x(t-1))", "Cancel the divisor"),
        ("(x - x(t-1))^2/(x*(1 + a) - a*x - x(t-1))", "Cancel the divisor"),
        ("sin(x - x(t-1))^2/(x - x(t-1))", "Cancel the divisor"),
        ("exp(-1/(x - x(t-1))^2)", "Cancel the divisor"),
    ],
)
def test_what_is_no_plain_pole_is_refused(term, message):
    with pytest.raises(InputError, match=message):
        claim(f"x' = 1 - x + {term}", "true")


def test_the_commands_take_it(run):
    Path("pole.txt").write_text(POLE)
    done = run("analyse pole.txt")
    assert (done.status, done.err) == (0, "") and "There is none." in done.out
    done = run("report pole.txt")
    assert done.status == 0 and "could not be drawn: the equations have no finite slope" in done.err
