"""Nothing is assumed of 0/0 where a population that the divisor does not hold is 0."""

import pytest
from support import verdict


@pytest.mark.parametrize("rate", ["y/(x - 1)", "y*(1 - y/(1 - x))", "(y + (x - 1)^2)/(x - 1)", "y/(x - x(t - 1))"])
def test_it_may_be_an_equilibrium(rate):
    assert verdict(f"x' = 1 - x; y' = {rate}", "exists(E)", efforts=(0,), E="+,0") == "undecided"


@pytest.mark.parametrize(("rate", "face"), [("y/(x - 1)", "+,+"), ("(y + 1)/(x - 1)", "+,0")])
def test_a_plain_pole_is_none(rate, face):
    assert verdict(f"x' = 1 - x; y' = {rate}", "exists(E)", efforts=(0,), E=face) == "refuted"
