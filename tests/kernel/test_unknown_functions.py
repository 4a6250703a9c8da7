"""Functions that are not given: what their symbols make evident, and what an example must supply."""

from dataclasses import replace

import pytest
from proving import certified, system_of, unmet
from support import claim, verdict

from symbolic_enrich.errors import InputError, Invalid
from symbolic_enrich.kernel import elementary, verdicts
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE, TRUE, resolved
from symbolic_enrich.kernel.functions import symbol, with_formulas
from symbolic_enrich.kernel.limits import limit
from symbolic_enrich.kernel.proofs import Step
from symbolic_enrich.kernel.rules.arithmetic.balls import balls
from symbolic_enrich.kernel.rules.calculus.rising import rising
from symbolic_enrich.kernel.rules.cycles.dulac import dulac
from symbolic_enrich.kernel.rules.equilibria.never_rises import never_rises
from symbolic_enrich.kernel.statements import elaborate
from symbolic_enrich.kernel.terms import Term, variable
from symbolic_enrich.kernel.verdicts import Certificate
from symbolic_enrich.search import deciding

a, b, s, u = map(variable, ("a", "b", "@s", "@@s"))
RESPONSE = {"p(s)": ["p(0) == 0", "p'(s) > 0"]}


def about(statement, functions=RESPONSE, **keys):
    return claim("x' = k - x", statement, functions=functions, **keys)


def function(hypotheses, head="p(s)"):
    (own,) = about("true", {head: hypotheses}).model.functions.values()
    return lambda *xs: Term(elementary.apply_unknown(symbol(own), [Term.of(x).value for x in xs]))


p = function(RESPONSE["p(s)"])


def test_signs_are_evident_only_from_0_up():
    assert p(0).value.is_zero
    assert Context().assuming(a > 0).knows((p(a) > 0) & (p(a).diff("a") > 0))
    assert Context().assuming(a >= 0).knows(p(a) >= 0)
    assert not Context().assuming(a >= 0).knows(p(a) > 0)
    assert not Context().assuming(a < 0).knows((p(a) < 0) | (p(a).diff("a") > 0))


@pytest.mark.parametrize(
    "hypotheses",
    [
        ["p'(s) > 0"],
        ["p(0) == 0", "p'(s) >= 0"],
        ["p(1) == 0", "p'(s) > 0"],
        ["s > 1 => p(s) > 0"],
        ["k > 0 => p(k) > 0"],
        ["p(s) > 0 or k > 1"],
        ["p(s) > 0 and log(s - 1) < s"],
        ["not p(s) > 0"],
        ["0 > p(s)"],
        ["p(s) < 1"],
        ["p(s) != 1"],
        ["p(0) == 1", "p'(s) <= 0"],
        ["p(0) >= 0", "p'(s) >= 0"],
        ["s >= 1 => p(s) > 0"],
    ],
)
def test_other_hypotheses_do_not_make_it_positive(hypotheses):
    assert not Context().assuming(a > 0).knows(function(hypotheses)(a) > 0)


@pytest.mark.parametrize("hypotheses", [["p(0) == 1", "p'(s) >= 0"], ["1 <= p(s)"], ["p(0) > 0", "s > 0 => p'(s) > 0"]])
def test_these_make_it_positive(hypotheses):
    assert Context().assuming(a >= 0).knows(function(hypotheses)(a) > 0)


def test_a_sign_inside_is_none_on_the_edge():
    f = function(["s > 0 => p(s) > 0"])
    assert Context().assuming(a > 0).knows(f(a) > 0)
    assert not Context().knows(f(0) > 0)


def test_several_arguments():
    f = function(["f(0, y) == 0", "diff(f(x, y), y) < 0"], "f(x, y)")
    assert f(a, b).at({"a": Term.of(0)}).value.is_zero
    assert f(a, b).diff("b").at({"a": Term.of(0)}).value.is_zero
    assert not f(a, b).diff("a").at({"a": Term.of(0)}).value.is_zero
    assert f(a, b) != f(b, a)
    both = f(a, b).diff("a") + f(a, b).diff("b")
    assert f(a, a).diff("a").value == both.at({"b": a}).value


def test_a_negative_argument_is_outside_the_claim():
    assert Context().assuming(elaborate(about("p(k - 1) > 0")).domain).knows(variable("k") >= 1)


def test_a_wiener_process_may_be_negative():
    """Where the formula is defined it is W, which solves dx = dW."""
    keys = {"functions": {"p(s)": ["p(s) > 0"]}, "noise": {"x": "1"}}
    assert verdict("x' = 0*p(x)", "solves(x, abs(W_x) + 0*p(W_x))", efforts=(0,), **keys) == "proved"


def test_a_name_that_could_mean_two_derivatives_is_refused():
    with pytest.raises(InputError, match="f_uu"):
        claim("x' = f(x, x)", "f_uu(x, x) > 0", functions={"f(u, uu)": []})


def test_a_difference_called_diff_is_no_slope():
    """The hypothesis is p(s) > s, which a falling stretch can meet."""
    keys = {"functions": {"p(s)": ["diff(p(s), s) > 0"]}, "define": {"diff(a, b)": "a - b"}}
    assert verdict("x' = -p(x)", "p'(x) > 0", efforts=(0,), **keys) == "undecided"


def test_limits_are_known_only_at_finite_arguments():
    assert limit(p(a) / a, "a", Term.of(0), True).value == p(a).diff("a").at({"a": Term.of(0)}).value
    assert limit(p(a) / a, "a", 1, True).sure == FALSE


def test_no_ball_encloses_one():
    assert unmet(balls, fact=p(1) < 100, names=(), low=(), high=(), axes=(), levels=()) == [
        "balls do not show the fact"
    ]


def test_rules_about_analytic_functions_refuse_one():
    own = {"function": -p(s), "name": "@s", "lows": [0], "highs": [], "first": a, "second": b}
    assert unmet(never_rises, **own) == ["each function must be given"]


@pytest.mark.parametrize(("sign", "holds"), [(">", True), (">=", False)])
def test_dulac_needs_a_strict_sign(sign, holds):
    """A smooth divergence may be 0 all over the inside of a cycle, and positive elsewhere."""
    system, _ = system_of("x' = p(x) - y; y' = x", functions={"p(s)": [f"p'(s) {sign} 0"]})
    known = system.open_orthant
    goal = dulac.function(system, (a, b), known, Term.of(1)).hypotheses["one sign"]
    assert Context().knows(goal) == holds


@pytest.mark.parametrize(
    ("changes", "left"),
    [
        ({}, []),
        ({"first": a - 1}, ["inside"]),
        ({"function": -1 / s}, ["continuous"]),
        ({"function": -1 / s, "closed": False}, []),
        ({"function": -1 / s, "closed": False, "first": 0}, ["inside"]),
        ({"function": (s - 1) ** 2}, ["slope"]),
        ({"function": Term.of(1)}, ["slope"]),
        ({"function": Term.of(1), "strict": False}, []),
    ],
)
def test_rising(changes, left):
    own = {"function": s**2, "name": "@s", "first": a, "second": b, "strict": True, "closed": True}
    assert unmet(rising, given=(a > 0) & (b > 0), **own | changes) == left


def test_a_proof_may_not_bring_its_own_symbols():
    made, stranger = about("p(k) > 1"), function(["p(s) > 0", "p'(s) < 0"])
    step = Step("case", {"condition": stranger(a) > 1})
    with pytest.raises(Invalid, match="no such function"):
        verdicts.check(made, Certificate("vacuous", (step,)))


@pytest.mark.parametrize(
    ("formulas", "reason"),
    [
        ({}, "one formula for each"),
        ({"p": u * variable("k")}, "only its arguments"),
        ({"p": p(u)}, "must give each function"),
        ({"p": u + 1}, "remains to show"),
        ({"p": u - u**2}, "remains to show"),
        ({"p": u.sqrt()}, "remains to show"),
        ({"p": u / (2 - u)}, "remains to show"),
    ],
)
def test_an_example_needs_a_formula_that_meets_the_hypotheses(formulas, reason):
    made, honest = about("p(k) > 100"), Certificate("refuted", values={"k": Term.of(1)}, functions={"p": u})
    assert verdicts.check(made, honest).word == "refuted"
    with pytest.raises(Invalid, match=reason):
        verdicts.check(made, replace(honest, functions=formulas))


def test_the_function_does_not_move_with_a_parameter():
    made = about("diff(g(1), k) == 0", {"g(s)": ["g(k) == 0", "g'(s) < 0"]})
    assert verdicts.check(made, deciding.certify(made, [0])).word == "proved"


def test_an_example_borrows_no_lemma_about_a_function_that_cannot_exist():
    """No function is 0 and rises, so the claim is vacuous. That contradiction must not show that it has an example."""
    hypotheses = ["p(s) == 0", "p'(s) > 0"]
    made = about("k < 0", {"p(s)": hypotheses})
    given = {"function": function(hypotheses)(s), "name": "@s", "first": Term.of(2), "second": Term.of(1)}
    lemma = Step("rising", given | {"strict": True, "closed": False}, {"slope": (Step("fix", {"names": ("s",)}),)})
    absurd = Step("have", {"fact": FALSE}, {"fact": (lemma,)})
    general = Step("only", {"facts": ()}), absurd
    assert verdicts.check(made, Certificate("vacuous", general)).word == "vacuous"
    with pytest.raises(Invalid, match=r"the example.*no such function"):
        verdicts.check(made, Certificate("proved", general, {"k": Term.of(1)}, (absurd,), {"p": u}))


@pytest.mark.parametrize(
    ("bound", "statement", "expected"),
    [
        ("log(a - 1)", "a > 1", "proved"),
        ("log((a - 1)/(1 + s)^2)", "a > 1", "proved"),
        ("log((a - 1)/(1 + s))", "a > 1", "undecided"),
        ("sqrt((a - 1)*s) - 1", "a >= 1", "refuted"),
        ("log(a - 1 - s)", "a > 1", "undecided"),
        ("log(a - 1 + s)", "a > 1", "refuted"),
        ("s/(a - 1)", "a != 1", "proved"),
    ],
)
def test_a_hypothesis_that_is_defined_nowhere_limits_the_parameters(bound, statement, expected):
    """Only the bounds that refute are defined at some s >= 0 where the statement fails."""
    keys = {"functions": {"p(s)": [f"p(s) > {bound}"]}, "symbols": ["a"]}
    assert certified("x' = p(x) - 1", statement, efforts=(0,), **keys) == expected


@pytest.mark.parametrize("bound", ["log(a - 1)*s^n", "log(a - 1) + n^s*(s - 1)^n", "s^n/(a - 1)", "s/(a - 1)"])
def test_no_example_leaves_a_hypothesis_undefined_everywhere(bound):
    """Each bound is undefined at a = 1, whatever is known of the power."""
    made = about("a != 1", {"p(s)": [f"s < 0 => p(s) > {bound}"]}, symbols=["a", "n"])
    domains = [elaborate(with_formulas(made, {"p": u}), {"a": Term.of(value)}).domain for value in (1, 2)]
    assert [resolved(domain, FALSE) == FALSE for domain in domains] == [True, False]


@pytest.mark.parametrize("rate", ["(x + 1)^2/(x + p(a))", "(x + p(a))^2/(x + 1)"])
def test_a_pole_is_not_assumed_where_a_function_may_cancel_it(rate):
    """Each rate is x + 1, so the claim is neither true nor vacuous."""
    made = claim(f"x' = {rate}", "not equilibrium(P)", P="-1", functions={"p(s)": ["p(s) == 1"]})
    assert resolved(elaborate(with_formulas(made, {"p": Term.of(1)})).conclusion, TRUE) == FALSE
    certificate = deciding.certify(made, (0,))
    assert certificate is None or certificate.verdict == "refuted"


def test_a_parameter_may_move_beside_a_hypothesis_that_divides_by_the_function():
    keys = {"functions": {"p(s)": ["p(s) >= 0", "s/p(s) > s"]}}
    assert certified("x' = k - p(x)", "for_some(k, k > 1)", efforts=(0,), **keys) == "proved"


@pytest.mark.parametrize("hypothesis", ["p(s) >= -sqrt(a - 1 - s)", "p(s)^2 + 1 > 0*sqrt(a - 1 - s)"])
@pytest.mark.parametrize(("statement", "expected"), [("a < 1", "undecided"), ("a > 1", "proved")])
def test_no_value_is_chosen_at_which_a_hypothesis_is_defined_nowhere(hypothesis, statement, expected):
    """For a < 1 the root is defined at no s >= 0."""
    keys = {"functions": {"p(s)": ["p(s) > 0", hypothesis]}, "symbols": ["a"]}
    assert certified("x' = 1 - p(x)", f"for_some(a, {statement})", efforts=(0,), **keys) == expected
