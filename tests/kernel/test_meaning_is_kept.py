"""A formula means what its text does, and goes on meaning that when values are put in."""

import pytest
from proving import certified, provable, system_of, unmet
from support import claim, verdict

from symbolic_enrich.errors import Invalid
from symbolic_enrich.kernel.context import Context, times
from symbolic_enrich.kernel.formulas import FALSE, MAYBE, SIGNS, TRUE, has_sign, resolved
from symbolic_enrich.kernel.orbits import Orbit
from symbolic_enrich.kernel.proofs import Checker, Step, goal
from symbolic_enrich.kernel.rules.noise import exponents, fates, invasion
from symbolic_enrich.kernel.statements import elaborate
from symbolic_enrich.kernel.systems import Flow
from symbolic_enrich.kernel.terms import Term, variable

a, y, x = variable("a"), variable("y"), variable("@x")
ZERO, ONE, TWO = map(Term.of, range(3))


def at(formula, value):
    return formula.replaced({"a": value.value})


@pytest.mark.parametrize(
    ("value", "number"), [((a * y.log()).exp() - y**2, TWO), ((a + (1 / y**2).exp()).log() + 1, ZERO)]
)
def test_a_replacement_cancels_no_function_at_a_pole(value, number):
    """At y = 0 the total functions make each value positive, but not the simpler form that it takes at the number."""
    statement = has_sign([value.value], SIGNS[">"])
    step = Step("congruence", {"statement": statement, "names": ("a",), "first": (a,), "second": (number,)})
    with pytest.raises(Invalid, match="it remains to show"):
        Checker().check(goal(Context().assuming(a.equals(number), statement), y.differs(0)), (step,), "here")


def test_an_orbit_that_ends_at_a_kink_says_nothing_of_one_that_goes_on():
    """For x' = a|x| - 1 the orbit ends at 0, whatever a is. For x' = -1 it goes on to negative values."""

    def stays_positive(rate):
        return Orbit(Flow(("@x",), (Term(rate.value),), (True,)), (ONE,)).always(x > 0)

    kinked = stays_positive(a * (x**2).sqrt() - 1)
    assert at(kinked, ZERO) == MAYBE
    assert at(kinked, TWO) == stays_positive(2 * (x**2).sqrt() - 1)


def test_a_word_of_the_language_does_not_depend_on_the_kinks():
    def bounded(rate):
        return Flow(("@x",), (Term(rate.value),), (True,)).has("bounded")

    assert at(bounded(a * (x**2).sqrt() - x), ZERO) == bounded(-x)


@pytest.mark.parametrize("part", ["region", "guard"])
def test_systems_that_differ_at_a_pole_are_not_confused_there(part):
    """At a = 0 the total exp(1/a) is 1. So one condition is true and the other false, and neither is known."""

    def bounded(level):
        condition = has_sign([((1 / a).exp() - level).value], SIGNS["<"])
        rate, region = (x, condition) if part == "region" else (Term(x.value, condition), TRUE)
        return Flow(("@x",), (rate,), (True,), region).has("bounded")

    assert at(bounded(TWO), ZERO) == at(bounded(1 / TWO), ZERO) == MAYBE
    assert "MAYBE" not in at(bounded(TWO), ONE).key
    assert Context().assuming(y > 0, at(bounded(TWO), y)).knows(at(bounded(TWO), y))
    assert not Context().assuming(at(bounded(TWO), y)).knows(at(bounded(TWO), y))


def test_growth_is_persistence_where_the_noise_vanishes():
    system, _ = system_of("x' = x", noise={"x": "a*x"}, real=["a"])
    witnesses = {"system": system, "index": 0, "speed": ONE / 2, "bound": 1}
    given = system.has("global_solution") & (a**2 <= 1)
    assert unmet(exponents.rising_logarithm, given=given, **witnesses) == ["start"]
    assert unmet(exponents.rising_logarithm, given=given & (a > 0), **witnesses) == []


def test_extinction_excludes_persistence_only_if_there_is_a_start():
    system, _ = system_of("x' = -x", noise={"x": "a*x"}, real=["a"], region=["x < a"])
    both = system.has("extinct", 0) & system.has("persistent")
    known = Context().assuming(fates.fates.function(system, 0).conclusion, both)
    assert not known.knows(FALSE)
    assert known.knows(~system.somewhere(system.starts))


@pytest.mark.parametrize("witness", [{"present": (-1,)}, {"absent": (1,)}])
def test_a_face_names_only_populations(witness):
    system, _ = system_of("x' = x*(1 - x)", noise={"x": "x"})
    witnesses = {"system": system, "index": 0, "present": (), "absent": ()} | witness
    assert unmet(invasion.mean_exclusion, **witnesses) == ["there is no such population"]


@pytest.mark.parametrize(
    ("equations", "statement", "keys", "expected"),
    [
        # The derivative in n is taken before n is fixed.
        ("x' = diff(x^n, n)", "rate(x) == x^2*log(x)", {"where": {"n": 2}}, "proved"),
        # Each term of a chain limits the claim, even after a link that is false.
        ("x' = a*x", "1 > 2 > log(a - 1) or a > 1", {}, "proved"),
        # The variable of a limit is not the free one.
        ("x' = -a*x", "limit(lie(x*sqrt(a - 1)), a, 2) == -2*x and a >= 1", {}, "refuted"),
        ("x' = -a*x", "limit(lie(x + sqrt(a - 1)), a, 1) == -x", {}, "proved"),
        # A coordinate that a value makes 0 is not written 0.
        ("x' = x*(a^n - a - x)", "exists(E)", {"E": "a^n - a", "where": {"n": 1}}, "refuted"),
        ("x' = x*(a^n - a - x)", "exists(E)", {"E": "0", "where": {"n": 1}}, "proved"),
        # An inequality does not limit equilibria, even where it would simplify an equality.
        ("x' = 1 - x; y' = -y", "exists(E)", {"E": "+,0", "region": ["x > 1", "(x - 1)*(y - 1) == 0"]}, "proved"),
        # The formula solves the equation just where y <= 1.
        ("x' = -y*sqrt((1 - y)^2); y' = y*(1 - y)", "solves(x, 2 - y)", {"region": ["y < 2"]}, "refuted"),
        # A logarithm or a power is not cancelled at a zero of its base. A pole is, even beside one.
        ("x' = exp(log((x - 1)^2))", "exists(E)", {"E": "1"}, "refuted"),
        ("x' = (x - 1)^2*((x - 1)^2)^(-1/2)", "exists(E)", {"E": "1"}, "refuted"),
        ("x' = (x - 1)^2/(x - 1); y' = log(y^2)", "exists(E)", {"E": "1,1"}, "proved"),
        # An equality restricts the model to where it is defined and true, whatever its terms need.
        ("x' = 2 - x; y' = 1 - y", "exists(E)", {"E": "+,+", "region": ["sqrt(1 - x) == y"]}, "refuted"),
        ("x' = 1 - x; y' = 2 - y", "exists(E)", {"E": "+,+", "region": ["x/y == 1 or x == 2"]}, "refuted"),
        ("x' = 1 - x; y' = 1 - y", "exists(E)", {"E": "+,+", "region": ["2 < x == y"]}, "proved"),
        # A constant makes another, and 0 has a power under it.
        ("x' = m*n", "m == 1/2 => ((x - 1)^2)^n > 0", {"where": {"n": "m"}}, "refuted"),
        ("x' = m*n", "2*n == m and m == 1 => ((x - 1)^2)^n > 0", {}, "refuted"),
        ("x' = m*n", "2*n == m => ((x - 1)^2)^n > 0", {"where": {"m": 1}}, "refuted"),
        # A hypothesis that fixes an exponent still does so when it is read with that exponent.
        ("x' = n", "log(2^n) == log(4) => n == 2", {}, "proved"),
        ("x' = n", "n == 2", {"assume": ["log(3^n) == 2*log(3)"]}, "proved"),
        ("x' = n", "log(2^n) == log(4) and n > 3 => n > 0", {}, "vacuous"),
        # Each entry of a list limits the claim.
        ("x' = a", "([a - 1, 1/(a - 1)])[1] != 0", {}, "proved"),
        # Parameters at which an equation is defined at no state are outside the claim.
        ("x' = (1 - x)^n/(a - 1)", "a != 1", {}, "proved"),
        ("x' = (1 - x)^n*log(a - 1)", "a > 1", {}, "proved"),
        ("x' = 1/((a - 1)*x + b - 1)", "a != 1 or b != 1", {}, "undecided"),
        ("x' = 1/((a - 1)*x + b - 1)", "a != 1", {}, "refuted"),
    ],
)
def test_claims(equations, statement, keys, expected):
    assert certified(equations, statement, **keys) == expected


def test_no_start_outside_the_region_refutes_a_solution():
    made = claim("x' = -y*sqrt((1 - y)^2); y' = y*(1 - y)", "solves(x, 2 - y)", region=["y < 1"])
    assert not provable(Context(), ~elaborate(made).conclusion)


def test_a_coordinate_that_an_example_makes_zero_is_not_feasible():
    made = claim("x' = x*(a^n - a - x)", "E.x > 0", E="a^n - a")
    assert elaborate(made, {"a": TWO, "n": ONE}).domain == FALSE


def test_an_equality_with_a_power_of_a_state_restricts_the_model():
    """The one equilibrium has x^n + y = 3."""
    keys = {"E": "+,+", "region": ["x^n + y == 1"], "symbols": ["n"]}
    assert system_of("x' = 1 - x; y' = 2 - y", **keys)[0].surface != TRUE
    assert certified("x' = 1 - x; y' = 2 - y", "exists(E)", efforts=(0,), **keys) != "proved"


def test_a_base_that_may_be_negative_excludes_no_parameter():
    _, context = system_of("x' = (a - 1)^n*x")
    assert not context.knows(a > 1)


def test_nothing_is_known_of_a_removable_singularity_without_a_common_factor():
    """The first rate tends to 0 at 1. The second has a pole there."""
    for top, expected in (("sin(x - 1)^2", MAYBE), ("cos(x - 1)", FALSE)):
        system, _ = system_of(f"x' = {top}/(x - 1)")
        assert Context().simplify(system.at(system.at_rest, (ONE,))) == expected


def test_a_pole_of_the_tangent_is_no_removable_singularity():
    system, _ = system_of("x' = x*(1 - x) - x*tan(x)^2")
    assert Context().assuming(x > 0).knows(~system.rates[0].doubt)


@pytest.mark.parametrize(
    ("divisor", "value"),
    [("sin(a*x)", 0), ("exp(a*x) - exp(2*x)", 2), ("sqrt(1 + a^2*x) - 1", 0), ("x^a - x^2", 2), ("1 - exp(-a*x)", 0)],
)
def test_a_divisor_whose_functions_cancel_at_every_state_gives_no_example(divisor, value):
    equation, keys = f"x' = 1/({divisor})", {"real": ["a"], "efforts": (0,)}
    for decide in (certified, verdict):
        assert decide(equation, f"a != {value}", **keys) in ("proved", "undecided")
        assert decide(equation, f"a == {value} => true", **keys) in ("vacuous", "undecided")
        assert decide(equation, "a != 3", **keys) == "refuted"


def test_a_pole_that_a_fixed_value_removes_refutes_nothing():
    """At a = 1 the first two rates are 1 - x. The third keeps its pole."""
    keys = {"efforts": (0,), "E": "1", "where": {"a": 1}}
    for rate in ("(1 - x)^2/(a - x)", "1 - x + (a - 1)/(x - 1)"):
        assert certified(f"x' = {rate}", "exists(E)", **keys) in ("proved", "undecided")
    assert certified("x' = a/(a - x)", "exists(E)", **keys) == "refuted"


@pytest.mark.parametrize(
    ("equations", "statement", "truth"),
    [
        # 0 has a positive power, however the exponent comes to be positive.
        ("x' = a*n", "a > 0 => n == 1/2 => ((x - 1)^2)^n > 0", "refuted"),
        ("x' = n", "n <= 1/2 and n >= 1/2 => ((x - 1)^2)^n > 0", "refuted"),
        ("x' = 1", "((x - 1)^2)^pi > 0", "refuted"),
        ("x' = ((x - 1)^2)^n", "n < 1 => not exists(E)", "refuted"),
        # The rate at 1 is 0, or tends to 0.
        ("x' = (1 - x)^2/(a - x)", "a == 1 => exists(E)", "proved"),
        ("x' = (1 - x)^2/(a - x)", "exists(E)", "proved"),
        ("x' = exp(-1/(x - 1)^2)", "exists(E)", "proved"),
        ("x' = (x - 1)*sin(1/(x - 1))", "exists(E)", "proved"),
        # For other parameters the equations are defined at no state.
        ("x' = log(a - 1 - x)", "a > 1", "proved"),
        ("x' = log(a - x); y' = sqrt(x - b)", "a > b", "proved"),
    ],
)
def test_a_matter_of_convention_gives_no_opposite_verdict(equations, statement, truth):
    point = {"E": "1"} if "E" in statement else {}
    assert certified(equations, statement, efforts=(0,), **point) in (truth, "undecided")


def test_parameters_at_which_a_logarithm_is_defined_somewhere_still_refute():
    assert certified("x' = log(a - 1 - x)", "a > 1.01", efforts=(0,)) == "refuted"


def test_a_kink_in_a_wiener_process_is_no_solution():
    """By Tanaka's formula, 2W + |W| has a local time in its drift."""
    made = claim("x' = 0", "solves(x, 2*W_x + sqrt(W_x^2))", real=["x"], noise={"x": "2 + sqrt(x^2)/x"})
    proof_needs = resolved(elaborate(made).conclusion, FALSE)
    assert provable(Context(), ~proof_needs)


def test_signs_are_plain_integers():
    """FLINT's integers equal them, and so would spread through the caches into the search's arrays."""
    times.cache_clear()
    signs = Context().assuming(a < 0, y >= 0).signs((a**7 - y**5).value)
    assert [(type(sign), sign) for sign in signs] == [(int, -1)]


RESPONSE = {"functions": {"p(s)": ["p(0) == 0", "p'(s) > 0"]}}
INFLOW = "S' = m - b*S*I - S; I' = b*S*I - g*I"


@pytest.mark.parametrize(
    ("equations", "statement", "keys"),
    [
        ("x' = -p(x)", "limit(p(x), x, -1) < 0", RESPONSE),
        ("x' = -a*p(x)", "limit(p(a), a, -1) > 0", RESPONSE),
        ("x' = p(x)*(a - 1 - x)", "limit(p(E.x), a, 0) >= 0", {"E": "a - 1", **RESPONSE}),
        ("x' = p(x)*(a - 1 - x)", "limit(det(E), a, 0) <= 0", {"E": "a - 1", **RESPONSE}),
        ("x' = -1 - p(x)", "invariant(x >= 0)", RESPONSE),
        ("x' = -p(x)*(1 + x)", "unique(E)", {"E": "*", **RESPONSE}),
        (INFLOW, "diff(reproduction_number(F), m) > 0", {"F": "1, 0", "infected": ["I"]}),
        ("x' = x*(a - x)", "diff(invasion_rate(x, E), a) == 0", {"E": "a - 1", "real": ["x"]}),
        ("x' = (x - 1)/(x(t - a) - 1) - x", "count(E) == 0", {"E": "+"}),
        ("x' = log(x(t - a)/x) - x", "not exists(E)", {"E": "0"}),
    ],
)
def test_an_undefined_term_refutes_nothing(equations, statement, keys):
    assert verdict(equations, statement, efforts=(0,), **keys) != "refuted"


@pytest.mark.parametrize(
    ("equations", "statement", "keys"),
    [
        ("x' = p(x)*(a - 1 - x)", "equilibrium(E) => a >= 1", {"E": "a - 1", **RESPONSE}),
        ("x' = -p(x)", "limit(p(x), x, 0) == 0", RESPONSE),
        ("x' = p(x)*(a - 1 - x)", "limit(p(E.x), a, 2) > 0", {"E": "a - 1", **RESPONSE}),
        ("x' = 1 - p(x)", "invariant(p(x) >= 0)", RESPONSE),
        (INFLOW, "diff(reproduction_number(F), m) == b/g", {"F": "m, 0", "infected": ["I"]}),
        (INFLOW, "diff(reproduction_number(F), b) == 1/g", {"F": "1, 0", "infected": ["I"]}),
        ("x' = x/x(t - a) - x", "count(E) == 1", {"E": "+"}),
    ],
)
def test_a_claim_is_proved_where_its_terms_are_defined(equations, statement, keys):
    assert verdict(equations, statement, **keys) == "proved"


def test_a_condition_is_false_once_an_orbit_makes_its_function_undefined():
    assert verdict("x' = -1; y' = p(y)", "invariant(p(x) > 0 or x < 5)", efforts=(0,), **RESPONSE) != "proved"


def test_the_hypotheses_of_a_function_do_not_pin_a_parameter_that_moves():
    """The function stays the same, and is positive below its zero."""
    falling = {"functions": {"g(s)": ["g(K) == 0", "g'(s) < 0"]}}
    assert verdict("x' = K*x*g(x)", "not for_some(K, g(K) > 0)", efforts=(0,), **falling) != "proved"
    assert verdict("x' = K*x*g(x)", "not for_some(K, K < 0)", efforts=(0,), **falling) == "proved"


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("solves(x, diff(t^2, t))", "undecided"),
        ("solves(x, diff(W_x^2, W_x))", "undecided"),
        ("solves(x, limit(exp(t), t, 0) - exp(t))", "undecided"),
        ("limsup(diff(x, t)) <= 0", "undecided"),
        ("limsup(lie(t)) <= 0", "undecided"),
        ("solves(x, diff(a*exp(t), a))", "proved"),
    ],
)
def test_time_is_no_constant_to_a_derivative_or_a_limit(statement, expected):
    """All but the last are false, and would be true if nothing moved with time or with the noise."""
    assert verdict("x' = x", statement, efforts=(0,), symbols=["a"]) == expected


def test_a_state_that_a_word_binds_is_not_free_in_the_claim():
    made = claim("x' = -k*x; y' = -y/(1 + x)", "for_some(k, tends_to(jacobian()[1, 1] + k, 0))")
    statement = elaborate(made)
    assert (statement.domain & statement.conclusion).variables <= {"k"}


def test_an_unknown_rate_does_not_keep_an_equilibrium_on_its_face():
    made = claim("S' = 1 - k*S; I' = I^p + (p - 2)*(S - 1)", "diff(E.S, k) < 0", E="+, 0")
    assert resolved(elaborate(made).conclusion, FALSE) == FALSE


def test_a_hypothesis_gives_no_sign_where_a_nested_call_is_undefined():
    """The function -1 meets the hypothesis, which says nothing at any argument."""
    statement = elaborate(claim("x' = -p(x)", "p(x) >= 0", functions={"p(s)": ["p(s) >= 0 and p(p(s)) >= 0"]}))
    assert not Context().assuming(statement.domain).knows(statement.conclusion)


@pytest.mark.parametrize("word", ["mean", "limsup", "invariant"])
def test_a_word_of_the_long_run_is_a_factor_in_a_definition_that_the_equations_use(word):
    define = {"f(s)": "g(s)", "g(s)": f"{word}(1 - s)"}
    assert verdict("x' = f(x)", f"rate(x) == {word}*(1 - x)", define=define) == "proved"
