"""At a negative v, the kernel does not know v^n, and writes it as it does |v|^n. It must not take them to be equal."""

from dataclasses import replace

import pytest
from proving import certified, model

from symbolic_enrich.kernel.formulas import MAYBE, SIGNS, Property, has_sign
from symbolic_enrich.kernel.terms import Term, variable

SIGN, GAP = "v^n/abs(v)^n", "(v^n - (v^2)^(n/2))"
INCIDENCE = "x' = 1 - k*x - x*y/(x + y); y' = x*y/(x + y) - k*y"


@pytest.mark.parametrize(
    ("equations", "statement", "keys"),
    [
        # Each orbit tends to -1. At n = 1 the quotient is then -1, and its square 1.
        ("v' = -n*(1 + v)", f"tends_to({SIGN}, 1) <=> tends_to(({SIGN})^2, 1)", {}),
        ("v' = -n*(1 + v)", f"limsup(mean({GAP})) <= 0 <=> limsup(mean(-{GAP})) <= 0", {"region": ["v < 0"]}),
        # The rate is 0 at n = 2. At n = 3 it is 2*v^3 for a negative v.
        (f"v' = {GAP}", "for_some(n, n == 2 and bounded) <=> for_some(n, n == 3 and bounded)", {}),
        # At n = 1 and a negative v, the rate is (2*k - 1)*(v + 1).
        (f"v' = k*{GAP}*(v + 1)/v - v - 1", "not destabilised_by(E, k)", {"E": "-1"}),
        # Negative starts, from which orbits are unbounded, are in the region only at n = 2.
        ("v' = -n*v^2", "for_some(n, n == 2 and bounded) <=> for_some(n, n == 3 and bounded)", {"region": ["v^n > 0"]}),
    ],
)
def test_what_is_not_known_makes_no_two_properties_one(equations, statement, keys):
    assert certified(equations, statement, efforts=[0], real=["v"], **keys) != "proved"


@pytest.mark.parametrize(
    ("equations", "statement", "keys"),
    [
        ("x' = -n*x", "limsup(x^n) <= 1 <=> limsup(x^n - 1) <= 0", {}),
        ("x' = (k - x)*(2 - x)^n", "for_some(k, k == 1 and stable(E))", {"E": "k"}),
    ],
)
def test_it_does_not_matter_where_no_orbit_goes(equations, statement, keys):
    assert certified(equations, statement, efforts=[0], **keys) == "proved"


def gap(name):
    """0 at an even n. At an odd one and a negative base, it is twice the power."""
    return GAP.replace("v", name)


@pytest.mark.parametrize(
    ("equations", "statement", "keys"),
    [
        # At n = 1 and a = 1 the pair crosses in a, and c plays no part.
        (f"v' = u; u' = -v - 1 + (a - 1)*{GAP}*u + 0*c", "hopf(E, a) <=> hopf(E, c)", {"E": "-1, 0"}),
        (f"v' = (v + 1)^2 + (a - 1)*{GAP} + 0*c; u' = -u", "fold(E, a) <=> fold(E, c)", {"E": "-1, 0"}),
        # At n = 1 and b = -1, the first point is (-2, 0) and the second is the origin.
        (
            "v' = -v; u' = -u*(1 + n + b^2)",
            "attracts(E, true) <=> attracts(F, true)",
            {"E": f"{gap('b')}, 0", "F": f"0*{gap('b')}, 0", "real": ["u", "v", "b"]},
        ),
        # The population turns negative. It then falls for ever at n = 2, and comes to rest at n = 3.
        (
            f"x' = -1 - {gap('x')}",
            "for_some(n, n == 2 and bounded) <=> for_some(n, n == 3 and bounded)",
            {"real": []},
        ),
        # At n = 1 and b = -1 the assumption is k < 1/2.
        ("x' = b - k*x + n", "for_some(k, k == 5)", {"assume": [f"k*{gap('b')} > -1"], "real": ["b"]}),
    ],
)
def test_nor_does_it_in_a_push_a_point_a_negative_population_or_an_assumption(equations, statement, keys):
    assert certified(equations, statement, efforts=[0], **{"real": ["u", "v"]} | keys) != "proved"


@pytest.mark.parametrize(
    ("equations", "word", "values", "keys"),
    [
        # The equilibrium 0 is a start at n = 0, and not at n = 1.
        ("v' = v - v^3 + 0*n", "liminf(v^2) > 0", "n 0 1", {"real": ["v", "n"], "region": ["(v^2)^n > 0"]}),
        # The limit 0 is an equilibrium at n = 1. At n = -1/2 the rate is undefined there.
        ("v' = -v + 0*(v^2)^n", "stable(E)", "n 1 -1/2", {"real": ["v", "n"], "E": "0"}),
        ("x' = -x + 0*x^n", "globally_stable(E)", "n 1 -1/2", {"real": ["n"], "E": "0"}),
        ("x' = -x + 0*x^n", "converges", "n 1 -1/2", {"real": ["n"]}),
        # At n = 1 the rate is defined at 0 if k = 1, and not if k = 0.
        ("v' = -v + 0*(v^2)^n + 0*log(v^2 + k^2)", "stable(E)", "k 0 1", {"real": ["v", "k"], "E": "0"}),
        ("v' = -v + 0*(v^2)^n + 0*log(v^2 + k^2)", "converges", "k 0 1", {"real": ["v", "k"]}),
        # The base is 0 at every v. At n = 1 the rate is k - 1.
        (
            "v' = (k - 1)*(((a - 1)*v + b - 1)^2)^(n - 1)",
            "bounded",
            "k 1 2",
            {"real": ["v"], "where": {"a": 1, "b": 1}},
        ),
        # At n = 1 and k = 2, the solution -t^2/2 leaves from 0. Positive starts are at rest.
        (f"x' = (1 - k)*({gap('x')}^2)^(1/4)", "invariant(x >= 0)", "k 1 2", {}),
    ],
)
def test_nor_does_it_where_an_equation_holds_or_on_the_boundary(equations, word, values, keys):
    name, *numbers = values.split()
    statement = " <=> ".join(f"for_some({name}, {name} == {number} and {word})" for number in numbers)
    assert certified(equations, statement, efforts=[0], **keys) != "proved"


@pytest.mark.parametrize(
    ("assume", "region"),
    [
        (["(-1)^n == 1"], "x < (-1/2)^n"),
        (["(a - 1)^n > 0", "a < 1"], "x < (a - 1)^n"),
        ([f"{gap('b')} < 1"], f"x*{gap('b')}^2 < 1"),
    ],
)
def test_an_assumption_is_not_taken_for_a_condition_of_the_region(assume, region):
    """At n = 2 and a = 1/2, or at n = 1 and b = -1, the region is x < 1/4. From there x dies out."""
    keys = {"assume": assume, "region": [region], "symbols": ["a", "b", "n"], "real": ["b"]}
    assert certified("x' = x*(x - 1)", "not extinct(x)", efforts=[0], **keys) != "proved"


def test_a_diffusivity_has_to_be_known_at_the_value_that_is_chosen():
    """At n = 1 it is 5 for k = 2, and 17 for k = 1. A Turing instability sets in above 9."""
    statement = "k > 3 and for_some(k, k == 2 and hurwitz(E)) => not for_some(k, k == 1 and not hurwitz(E))"
    keys = {"real": ["u", "v"], "E": "0, 0", "diffusivity": {"u": "1", "v": f"1 + {gap('(k - 3)')}^2"}}
    assert certified("u' = u - 2*v; v' = 2*u - 3*v", statement, efforts=[0], **keys) != "proved"


@pytest.mark.parametrize(
    ("equations", "statement", "keys"),
    [
        ("x' = k - x(t - 1)^n", "for_some(k, k == 1 and (n < 1 => stable(E)))", {"E": "1"}),
        ("x' = x*(1 - (x/k)^n)", "for_some(n, n == 2 and globally_stable(E) and persistent)", {"E": "k"}),
        (INCIDENCE, "for_some(k, k == 2 and globally_stable(E))", {"E": "1/k, 0"}),
        (INCIDENCE, "for_some(k, k == 2 and extinct(y) and bounded and not has_cycle)", {}),
        ("x[n+1] = k*x/(1 + x^m)", "for_some(k, k == 2 and bounded)", {"assume": ["m > 1"]}),
    ],
)
def test_a_boundary_that_decides_nothing_does_not_matter(equations, statement, keys):
    assert certified(equations, statement, efforts=[0], **keys) == "proved"


def test_a_population_that_stays_positive_does_not_meet_it():
    statement = "for_some(k, k == 2 and globally_stable(E))"
    assert certified("x' = x*(1 - (x/k)^n)", statement, efforts=[0], E="k") == "proved"


@pytest.mark.parametrize("part", ["rates", "region"])
def test_a_replacement_does_not_turn_what_is_undefined_into_what_is_not_known(part):
    """At b = 0 one of two opposite conditions holds. If both became unknown, each system would stand for the other."""
    own, b = model("v' = 1 + v^n", real=["v"]), variable("b")
    rate, sign = own.rates[0], has_sign([((1 / b).exp() - 2).value], SIGNS[">"])
    for condition in (sign, ~sign):
        parts = {"rates": (replace(rate, doubt=rate.doubt & condition),), "region": condition | MAYBE}
        word = replace(own, **{part: parts[part]}).has("bounded")
        assert not any(isinstance(leaf, Property) for leaf in word.replaced({"b": Term.of(0).value}).leaves())


def test_nor_does_it_at_some_past_values_only():
    """At b = 0 the condition is unknown where the past value is positive. That is no condition on the parameters."""
    own, b = model("x' = -x(t - 1)"), variable("b")
    sign = has_sign([((1 / b).exp() - 2).value], SIGNS[">"])
    rate = replace(own.lagged[0], guard=(variable(own.dummies[1]) > 0) & sign)
    word = replace(own, structure=(own.lags, (rate,))).has("bounded")
    assert word.replaced({"b": Term.of(0).value}) == MAYBE


def test_the_search_may_doubt_that_populations_stay_positive():
    """That is a `limsup` of no function. At n = 2 each orbit is bounded, though a small start falls through 0."""
    assert certified("x' = x*(1 - (x/k)^n) - h", "not for_some(h, bounded)", efforts=[0], order="q") != "proved"
