"""What a claim means at a zero of a root, and at a base that is not positive."""

import pytest
from proving import certified

from symbolic_enrich.kernel.formulas import FALSE, TRUE
from symbolic_enrich.kernel.kinks import derivative
from symbolic_enrich.kernel.terms import Term, variable

v, ZERO = variable("v"), Term.of(0)
MODULUS = (v**2).sqrt()


@pytest.mark.parametrize(("term", "slope"), [(MODULUS**3, 0), (v * MODULUS + 2 * v, 2), ((MODULUS**3 + v).exp(), 1)])
def test_a_continuous_formula_is_the_derivative_at_a_kink(term, slope):
    found = derivative(term, "v").at({"v": ZERO})
    assert found.equals(slope) == TRUE


@pytest.mark.parametrize("term", [MODULUS, v.sqrt(), MODULUS.sqrt() * (1 + v), (v + v**3).sqrt() + v])
def test_there_is_no_derivative_at_a_corner_or_a_vertical_tangent(term):
    assert derivative(term, "v").at({"v": ZERO}).defined == FALSE


@pytest.mark.parametrize(
    "term",
    [
        v.sin() * MODULUS,
        MODULUS - (v.sin() ** 2).sqrt(),
        MODULUS - MODULUS.exp(),
        ((1 - v.cos()) ** 2).sqrt(),
        MODULUS + 0 * v.sqrt(),
    ],
)
def test_a_derivative_that_is_not_found_is_not_denied(term):
    assert derivative(term, "v").at({"v": ZERO}).defined != FALSE


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("diff(sqrt(a - 1), a) > 0", "proved"),
        ("diff((v^2)^(3/2), v) != 0", "refuted"),
        ("0 < n < 1 and v != 0 => v^n > 0", "proved"),
        ("v != 0 => v^pi > 0", "proved"),
        ("v^(-pi) > 0", "proved"),
        ("2*n == 4 => v^n >= 0", "proved"),
        ("n == 1/2 => v^n > 0", "refuted"),
        ("n == 2 or n == 3 => v^n >= 0", "refuted"),
        ("limit(sqrt(-a), a, 0) == 0", "vacuous"),
        ("limit(rate(x), a, -1) == -x", "undecided"),
        ("invasion_rate(x, O) == 1", "proved"),
    ],
)
def test_a_claim(statement, verdict):
    model = "x' = x*(1 - x^n)" if "O" in statement else "x' = sqrt(a)^2 - 1 - x"
    assert (
        certified(model, statement, efforts=(0,), symbols=["v", *{"n", "a"} - set(model)], real=["v"], O="0") == verdict
    )


@pytest.mark.parametrize(
    "rate", ["((1 - x)^2)^n/(1 - x)", "sqrt(x - 1)*(x - 1)^n/(x - 1)", "(x - 1)*diff(sqrt(x - 1)^3, x)/(x - 1)"]
)
def test_a_pole_that_may_cancel_hides_no_equilibrium(rate):
    """Once the pole is cancelled, at n = 2 if there is an n, the rate tends to 0 at x = 1."""
    assert certified(f"x' = {rate}", "not exists(E)", efforts=(0,), E="1") != "proved"


@pytest.mark.parametrize("rate", ["tan(x)*cos(x)*(x - pi/2)", "(x - pi/2)/tan(x)"])
def test_nor_does_that_of_a_tangent_beside_a_base_that_is_always_negative(rate):
    """At n = 2 the pole cancels, and the rate is 0 at pi/2."""
    assert certified(f"x' = (-exp(x))^n*{rate}", "not exists(E)", efforts=(0,), E="pi/2") == "refuted"


@pytest.mark.parametrize("rate", ["(1/(1 - x)^2)^(-n)", "log((x - 1)/(x - a))", "sqrt((x - 1)/(x - a)) - 1"])
def test_a_pole_inside_a_power_or_a_logarithm_hides_no_equilibrium(rate):
    """With 1 for the parameter, the pole cancels and the rate is 0 at x = 1."""
    assert certified(f"x' = {rate}", "not exists(E)", efforts=(0,), E="1") != "proved"


@pytest.mark.parametrize("rate", ["x^n*(1 - x)^2/(1 - x)", "(1 - x)*exp(1/(1 - x))*exp(-1/(1 - x))"])
def test_a_factor_that_cancels_takes_its_poles_with_it(rate):
    assert certified(f"x' = {rate}", "exists(E)", efforts=(0,), E="1") == "proved"
