"""A word that moves a variable around another word, and the split of a rate that `reproduction_number` rests on."""

import pytest
from proving import certified
from support import claim

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel.formulas import FALSE, resolved
from symbolic_enrich.kernel.statements import elaborate
from symbolic_enrich.kernel.terms import Term
from symbolic_enrich.language.printing import write


@pytest.mark.parametrize("body", ["lie(x + c*y) <= 0", "c > x", "for_some(c, trace() < c)"])
def test_no_state_may_be_free_inside_for_some(body):
    """Each holds for a c that depends on the state, and for no single c."""
    with pytest.raises(CannotCompute, match="a state is free"):
        elaborate(claim("x' = x*y; y' = -y", f"for_some(c, {body})", symbols=["c"]))


def test_a_state_may_be_bound_inside_for_some_and_free_outside():
    assert certified("x' = a - x", "x > 1 => for_some(a, at(x, E) > 2) and x^2 > 1", E="a") == "proved"
    assert certified("x' = a - x", "x < 1 and for_some(a, a > 2)", region=["x < 1"]) == "proved"


@pytest.mark.parametrize(
    ("rate", "statement"),
    [("sqrt(1 - y)", "diff(lie(x), y) == 0 => y < 1"), ("sqrt(K - 1)", "diff(lie(x), K) == 0 => K > 1")],
)
def test_lie_has_no_slope_where_a_rate_ends(rate, statement):
    assert certified(f"x' = -x; y' = {rate}", statement, (0,)) != "refuted"


@pytest.mark.parametrize("term", ["jacobian(P)[2, 2]", "reproduction_number(P)"])
def test_a_term_has_no_slope_at_an_isolated_value_at_which_the_rest_of_the_model_is_defined(term):
    """The first rate is defined at K = 1 and for K >= 2. The term does not hold K, and has the slope 1 in b."""
    equations, keys = "S' = sqrt((K - 1)^2*(K - 2))*(1 - S); I' = b*S*I - I", {"P": "1, 0", "infected": ["I"]}
    assert certified(equations, f"diff({term}, K) == 0 => K > 1", (0,), **keys) != "refuted"
    assert certified(equations, f"K > 2 => diff({term}, K) == 0", (0,), **keys) == "proved"
    assert certified(equations, f"diff({term}, b) == 1 => K > 1", (0,), **keys) == "refuted"


@pytest.mark.parametrize("term", ["reproduction_number(F)", "jacobian(F)[2, 2]", "F.I", "F.S - F.S"])
@pytest.mark.parametrize(
    ("supply", "inflow", "expected"),
    [
        ("-m^2 - (S - 1)^2", "0", "undecided"),  # F exists only at m = 0
        ("1 - S", "m", "undecided"),  # likewise
        ("m - S", "0", "proved"),  # F moves
        ("m*I", "0", "proved"),  # F is a line of equilibria, which stay where they are
    ],
)
def test_a_slope_needs_a_face_to_last_even_if_it_holds_none_of_its_coordinates(term, supply, inflow, expected):
    keys = {"F": "+, 0", "infected": ["I"], "new_infections": {"I": "b*I"}, "real": ["m"]}
    assert certified(f"S' = {supply}; I' = {inflow} + b*I - I", f"diff({term}, m) == 0", (0,), **keys) == expected


@pytest.mark.parametrize(
    ("gain", "expected"),
    [
        ("I*sqrt(S - c)^2", "I*sqrt(S - c)^2"),
        ("I*exp(log(S + c))", "I*exp(log(S + c))"),
        ("(S + 2)^2*I/4", "S^2*I/4 + S*I"),
        ("b*S*I/(S + I) - I*(S + I)/(S + I)", "b*S*I/(S + I)"),
        ("-(I - 3*S*I) - I*S", "2*S*I"),
        ("S*I*(-b)^2/(S*c^-1) + S*I", "S*I"),
        ("(1 - c)*S*I", None),
        ("S*I - I*S", None),
        ("I*(S + a + b + c + d)^40", None),
        ("diff(I*S^2 - c*I*S^3, S)", None),
    ],
)
def test_new_infections_are_the_positive_mixed_terms_as_written(gain, expected):
    found = claim(f"S' = 1 - S; I' = {gain} - g*I", "true", infected=["I"]).model.new_infections
    assert {x: write(node) for x, node in found.items()} == ({"I": expected} if expected else {})


def test_a_squared_root_stays_whole_in_the_next_generation_matrix():
    equations = "S' = 1 - S; I' = I*sqrt(S - c)^2 - g*I"
    assert certified(equations, "reproduction_number(P) == (1 - c)/g", P="1, 0", infected=["I"]) == "proved"


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("for_some(K, for_some(r, K < 1))", "undecided"),  # K < 1 is above the outer r only if r < 1
        ("for_some(K, K < 1 and not destabilised_by(E, r))", "undecided"),
        ("r < 1/2 => for_some(K, for_some(r, K < 1))", "proved"),
        ("for_some(K, for_some(r, K < r))", "refuted"),
        ("not for_some(K, for_some(r, K < r))", "proved"),
        ("for_some(K, K < 1)", "refuted"),
        ("for_some(K, for_some(K, K < 1))", "refuted"),
    ],
)
def test_an_assumption_may_link_two_chosen_values(statement, expected):
    assert certified("x' = r*x*(1 - x/K)", statement, (0,), E="K", assume=["r < K"]) == expected


@pytest.mark.parametrize(("noise", "expected"), [("y*sqrt(1 - x)", "proved"), ("y*sqrt(2 - x)", "refuted")])
def test_the_generator_is_undefined_where_any_noise_is(noise, expected):
    assert certified("x' = x - 1; y' = -y", "lie(x) <= 0", (0,), noise={"y": noise}) == expected


@pytest.mark.parametrize(("zero", "expected"), [("3", "undecided"), ("3/2", "refuted")])
def test_only_a_state_at_which_the_field_is_defined_refutes_a_lyapunov_function(zero, expected):
    """The field ends at 2. The first function is positive and falls up to there, and is negative beyond 3."""
    assert certified("x' = (1 - x)/sqrt(2 - x)", f"lyapunov((x - 1)^2*({zero} - x), E)", (0,), E="1") == expected


@pytest.mark.parametrize(
    ("statement", "allowed"),
    [
        ("liminf(sqrt(a - 1)*x^n) >= 0 => a >= 1", {"proved"}),
        ("a >= 1 or liminf(sqrt(a*x - x)) >= 0", {"proved", "undecided"}),
        ("liminf(mean(sqrt(a - 1)*x^n)) >= 0", {"proved", "undecided"}),
        ("a > 1 or liminf(sqrt(a - 1 - x)) >= 0", {"proved", "undecided"}),
        ("invariant(x < log(a - 1 - x)) => a > 1", {"proved", "undecided"}),
        ("attracts(O, log(a*x - x) < 1) => a > 1", {"proved", "undecided"}),
        ("a > 1 and (true or lyapunov(log(a - 1)*x^n, O))", {"proved"}),
        ("a > 1 and (true or solves(x, log(a - 1 - t^2)))", {"proved", "undecided"}),
        ("for_some(a, a < 1 and not liminf(sqrt(a*x - x)) >= 0)", {"refuted", "undecided"}),
        ("a > 1 and (true or solves(x, log(a*t - t)))", {"proved", "undecided"}),
        ("a > 1 and (true or liminf(sqrt(a*x - x/9)) >= 0)", {"refuted"}),
        ("a > 1 and (true or invariant(x < log(a - 1/9 - x)))", {"refuted"}),
    ],
)
def test_parameters_at_which_an_argument_is_defined_at_no_state_refute_nothing(statement, allowed):
    """Orbits blow up just where a < 1. Only the last two arguments are defined at some state there."""
    assert certified("x' = (1 - a)*x^2", statement, (0,), O="0", symbols=["n"]) in allowed


@pytest.mark.parametrize("term", ["E.x", "E.y"])
@pytest.mark.parametrize("root", ["(K - 1)^2*(K - 2)", "(x - 1)^2*(x - 2)", "(x - 1)^2*(K - 1)^2*(x - 2)"])
def test_a_face_does_not_move_where_the_rate_of_an_absent_state_ends(term, root):
    """E is (K, 0). It exists at K = 1 and for K >= 2."""
    equations = f"x' = K - x; y' = y*sqrt({root})"
    assert certified(equations, f"diff({term}, K) >= 0 => K > 1", (0,), E="+, 0") != "refuted"
    assert certified(equations, f"K > 2 => diff({term}, K) >= 0", (0,), E="+, 0") == "proved"


@pytest.mark.parametrize(("condition", "expected"), [("x == 1", "undecided"), ("x < 1", "proved")])
def test_a_face_may_vanish_by_its_condition(condition, expected):
    assert certified("x' = K - x; y' = -y", "diff(E.y, K) == 0", (0,), E="+, 0", such_that={"E": condition}) == expected


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("limit(0*x, a, 0)", "proved"),
        ("limit(trace() + 2, a, 0)", "proved"),
        ("limit(x + y - y, x, 0)", "proved"),
        ("limit(0, x, y - y)", "proved"),
        ("limit(x, x, 0)", "refuted"),
        ("limit(rate(x), x, a)", "refuted"),
        ("limit(limit(x*y, x, 0), y, 0)", "refuted"),
    ],
)
def test_a_state_is_free_in_a_limit_even_if_it_cancels(term, expected):
    """Each term is 0. A free state ranges over the region, which is empty unless a > 1."""
    assert certified("x' = a - x; y' = -y", f"a > 1 or {term} != 0", (0,), region=["x < a - 1"]) == expected


@pytest.mark.parametrize(
    ("equations", "term", "expected"),
    [
        ("x' = a; y' = -y", "limit(rate(x), x, 0)", "refuted"),
        ("x' = a; y' = -y", "rate(x)", "proved"),
        ("x' = a; y' = a + x", "limit(rate(y), x, 0)", "refuted"),
        ("x' = a + x*y; y' = -y", "limit(rate(x), x, 0)", "proved"),
        ("x' = a + y - y; y' = -y", "limit(rate(x), x, 0)", "proved"),
        ("x' = a; y' = -x", "limit(lie(x), x, 0)", "proved"),
        ("x' = a*x; y' = -x", "limit(dulac(1), x, 0)", "proved"),
    ],
)
def test_which_states_a_word_of_the_field_leaves_free(equations, term, expected):
    """Each term is a. A free state ranges over the region, which is empty unless a > 1."""
    assert certified(equations, f"a > 1 or {term} != a", (0,), region=["x < a - 1"]) == expected


def test_a_state_stays_free_where_the_formula_of_a_function_cancels_it():
    """The limit is 1, and y ranges over the region, which is empty unless a > 1."""
    keys = {"region": ["x < a - 1"], "functions": {"p(s)": ["p(s) == 1"]}}
    assert certified("x' = x + p(y); y' = -a*y", "a > 1 or limit(rate(x), x, 0) != 1", (0,), **keys) == "proved"


def test_a_slope_stays_undefined_where_the_formula_of_a_function_cancels_a_coordinate():
    """At K = 1 each state is an equilibrium, and the Jacobian is 0."""
    keys = {"E": "+", "symbols": ["a"], "functions": {"p(s)": ["p(s) > 0"]}}
    assert certified("x' = (K - 1)*(1 - x)", "diff(p(E.x), a) == 0 => K != 1", (0,), **keys) == "proved"
    assert certified("x' = (K - 1)*(1 - x)", "diff(p(E.x), a) == 0 => K != 2", (0,), **keys) == "refuted"


@pytest.mark.parametrize(("term", "values"), [("E.x^n", {"n": 0}), ("E.x^n - E.x", {"n": 1})])
def test_no_instance_has_a_slope_along_a_line_of_equilibria(term, values):
    own = claim("x' = 0", f"diff({term}, a) < 0", E="+", symbols=["a", "n"], real=["n"])
    instance = elaborate(own, {name: Term.of(number) for name, number in values.items()})
    assert resolved(instance.domain, FALSE) == FALSE
