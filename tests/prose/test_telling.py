"""Certificates as derivations and counterexamples. Each expected formula is worked out by hand."""

from functools import cache
from importlib.util import find_spec

import pytest
import sympy as sp
from support import claim

from symbolic_enrich.kernel.proofs import RULES, Step
from symbolic_enrich.kernel.rules.arithmetic.solver import smt_lib
from symbolic_enrich.kernel.terms import variable
from symbolic_enrich.kernel.verdicts import Certificate, check
from symbolic_enrich.language.derivation import flatten
from symbolic_enrich.language.display import to_text
from symbolic_enrich.prose import narration
from symbolic_enrich.prose.telling import tell
from symbolic_enrich.search.deciding import certify

LOGISTIC = "x' = r*x*(1 - x/k)"
SIR = "S' = b - beta*S*I - m*S; I' = beta*S*I - g*I"
COMPETITION = "x' = x*(1 - x - a*y); y' = y*(1 - y - b*x)"


@pytest.fixture(autouse=True)
def no_fallback(monkeypatch):
    monkeypatch.setattr(narration, "FAULTS", ())


def told(*arguments, **keys):
    made = claim(*arguments, **keys)
    certificate = certify(made, (0, 1))
    check(made, certificate)
    return tell(made, certificate)


def text(result):
    lines = (line for step in flatten(result.derivation) for line in (step.sentence, *map(to_text, step.display)))
    return "\n".join(lines)


def shown(result, left):
    """What the first display of a quantity says that it is."""
    line = next(line for line in text(result).splitlines() if line.startswith(f"{left} == "))
    right = line.split(" == ")[1].split(" <")[0].split(" >")[0].replace("^", "**").replace("E.", "E_")
    return sp.sympify(right, {name: sp.Symbol(name) for name in ("S", "I", "beta")})


def test_a_counterexample_has_every_parameter():
    found = told(LOGISTIC, "rate(x) > 0 or c > 1", where={"k": "2*r"}, symbols=["c"]).counterexample
    values = found.values
    assert list(values) == ["c", "k", "r", "x"]
    assert values["k"] == 2 * values["r"] and values["x"] >= values["k"] and values["c"] <= 1
    assert found.failures == ()


def test_a_coordinate_in_a_box_has_thirty_decimals():
    found = told("x' = exp(-x) - x", "E.x > 1", E="+").counterexample
    assert to_text(found.values["E.x"]) == "0.567143290409783872999968662210"  # the omega constant
    assert found.landmarks == {"E": (found.values["E.x"],)}


def test_a_quadratic_coordinate_has_its_formula():
    assert told("x' = 2 - x^2", "E.x > 2", E="+").counterexample.values == {"E.x": sp.sqrt(2)}


def test_a_refutation_says_which_quantity_goes_wrong():
    result = told(LOGISTIC, "rate(x) > 0", where={"r": "1", "k": "1"})
    x = result.counterexample.values["x"]
    assert text(result) == f"Here rate(x) == {x * (1 - x)} < 0."


def test_the_rival_attractor_is_a_landmark():
    found = told("x' = x*(x - 1)*(2 - x)", "globally_stable(K)", K="2").counterexample
    assert found.failures == ("globally_stable",)
    assert found.landmarks["K"] == (2,) and found.landmarks["P"] in [(0,), (1,)]


def test_the_state_at_which_a_lyapunov_function_fails_is_given():
    found = told("x' = y; y' = -x - y", "lyapunov(x^2 + y^2, O)", O="0, 0", real=["x", "y"]).counterexample
    assert found.values["y"] == 0 != found.values["x"]  # V' = -2 y^2
    assert found.landmarks["P"] == (found.values["x"], 0)


def test_a_threshold_is_told_in_the_studys_names():
    result = told(SIR, "R0 > 1 => unstable(F)", F="b/m, 0", define={"R0": "beta*b/(m*g)"})
    assert result.method == "linearisation"
    assert "the eigenvalue g*(R0 - 1) > 0" in text(result)
    assert "Hence F is unstable." in text(result)


LOCAL = (Step("routh_hurwitz"), Step("linearisation"))


@pytest.mark.parametrize(
    ("statement", "proof", "method"),
    [
        ("globally_stable(E)", (*LOCAL, Step("barrier"), Step("stationary")), "extremes on a limit set"),
        ("stable(E) => attracts(E, true)", (*LOCAL, Step("fluctuation")), "bounds in the long run"),
        ("not globally_stable(E)", (Step("growing_mode"),), "linearisation"),
        ("stable(E) and bounded", (*LOCAL, Step("barrier")), "the Routh-Hurwitz criterion"),
        ("persistent", (Step("invasion", sides={"limits": (Step("dulac"),)}),), "invasion of the boundary"),
    ],
)
def test_the_method_is_the_theorem_that_carries_the_claim(statement, proof, method):
    made = claim(COMPETITION, statement, E="+, +")
    assert tell(made, Certificate("proved", proof), argued=False).method == method


def test_a_lyapunov_function_comes_with_its_derivative():
    result = told("x' = -a*x^3", "globally_stable(O)", O="0", real=["x"])
    a, x = sp.symbols("a x")
    assert result.method == "a Lyapunov function"
    assert sp.expand(shown(result, "V").diff(x) * -a * x**3 - shown(result, "lie(V)")) == 0


def test_dulacs_function_comes_with_its_divergence():
    result = told(COMPETITION, "not has_cycle")
    x, y = sp.symbols("x y")
    assert "G == 1/(x*y)" in text(result)
    assert sp.simplify(shown(result, "dulac(G)") + 1 / x + 1 / y) == 0


def test_noise_is_told_by_the_rate_of_the_logarithm():
    result = told("x' = r*x", "2*r < s^2 => extinct(x)", noise={"x": "s*x"})
    r, s = sp.symbols("r s")
    assert sp.expand(shown(result, "lie(log(x))")) == r - s**2 / 2


@pytest.mark.parametrize(
    ("equations", "statement", "keys"),
    [
        (SIR, "beta*b > m*g => persistent", {}),
        (SIR, "unique(E) <=> beta*b > m*g", {"E": "+, +"}),
        (SIR, "globally_stable(E)", {"E": "+, +"}),
        (SIR, "beta*b < m*g => stable(E)", {"E": "+, +"}),
        ("x' = 1 - x - x^2*y; y' = x^2*y - y", "bounded", {}),
    ],
)
def test_nothing_of_the_kernels_notation_shows(equations, statement, keys):
    said = text(told(equations, statement, **keys))
    assert said.count("\n") > 1
    assert not any(word in said for word in ("@", "abs(", "Abs(", "forall", "MAYBE", "applies its rule"))


@cache
def _stability():
    made = claim(LOGISTIC, "stable(K)", K="k")
    return made, certify(made, (0,))


def test_a_rule_with_no_wording_gets_a_plain_sentence(monkeypatch):
    monkeypatch.delitem(narration.WORDINGS, "linearisation")
    assert "applies its rule 'linearisation'" in text(tell(*_stability()))


def test_a_fault_in_a_wording_does_not_cost_the_verdict(monkeypatch):
    monkeypatch.setattr(narration, "FAULTS", (Exception,))
    monkeypatch.setitem(narration.WORDINGS, "linearisation", narration.Wording(lambda *_: [1 / 0]))
    assert "applies its rule 'linearisation'" in text(tell(*_stability()))


def test_a_step_that_rests_on_the_solver_is_always_said():
    made, x = claim(LOGISTIC, "r^2 + 1 >= 2*r - k"), variable("r") ** 2 + 1 - 2 * variable("r") + variable("k")
    facts = (x < 0, variable("k") > 0)
    proof = (Step("deny"), Step("solver", {"facts": facts, "text": smt_lib(facts)}))
    certificate = Certificate("proved", proof, certify(made, (0,)).values)
    assert check(made, certificate).holes
    (step,) = (step for step in flatten(tell(made, certificate).derivation) if step.by_solver)
    assert [to_text(formula) for formula in step.display] == ["k + r^2 + 1 - 2*r < 0", "k > 0"]


def test_a_topic_has_the_same_name_in_the_kernel_the_search_and_the_prose():
    modules = (rule.function.__module__.partition(".rules.")[2] for rule in RULES.values())
    for topic in {module.rpartition(".")[0] or module for module in modules}:
        assert all(find_spec(f"symbolic_enrich.{part}.{topic}") for part in ("search", "prose")), topic


def test_each_wording_is_for_a_rule_of_the_kernel():
    assert narration.WORDINGS.keys() <= RULES.keys()


def test_a_definition_stands_for_a_part_of_a_formula():
    result = told("x' = x*(b*(k1 + k2) - c - x)", "b*K > c => unstable(O)", O="0", define={"K": "k1 + k2"})
    assert "the eigenvalue b*K - c > 0" in text(result)


def test_parameters_that_the_proof_solves_for_come_back():
    result = told("x' = x*(r - x - a*y); y' = y*(e*a*x - e*a*y - u)", "globally_stable(E)", E="+, +")
    a, x, y, p, q = sp.symbols("a x y E_x E_y")
    assert "V == E.x*g(x/E.x) + E.y*g(y/E.y)/e" in text(result)
    assert sp.expand(shown(result, "lie(V)") + (x - p) ** 2 + a * (y - q) ** 2) == 0


def test_an_equivalence_gives_its_jacobian_once():
    said = text(told("x' = a*x - y; y' = x - y", "hurwitz(O) <=> a < 1", O="0, 0", real=["x", "y"]))
    assert said.count("[[a, -1], [1, -1]]") == 1


def test_an_identity_takes_one_sentence():
    assert len(told(LOGISTIC, "lie(log(x)) == r - r*x/k and diff(rate(x), r) == x - x^2/k").derivation) == 1


def test_an_inequality_gives_the_form_that_shows_its_sign():
    assert "rate(x) - r*x == -r*x^2/k < 0" in text(told(LOGISTIC, "rate(x) < r*x"))


def test_a_refuted_matrix_names_the_entry_that_is_wrong():
    result = told("x' = y; y' = -x - 2*y", "jacobian(O) == [[0, 1], [-1, -1]]", O="0, 0", real=["x", "y"])
    assert "jacobian(O)[2, 2] == -2 < -1" in text(result)


def test_a_wrong_solution_is_told_by_its_drift():
    result = told("x' = r*x", "solves(x, exp(r*t + s*W_x))", noise={"x": "s*x"}, where={"r": "1", "s": "2"})
    assert "the drift of the formula differs from that of the equation by 2*x" in text(result)  # s^2 x / 2


def test_a_persistence_proof_gives_the_rate_of_invasion():
    said = text(told("x' = x*(1 - x/k - y); y' = y*(x - y - u)", "k > u => persistent"))
    assert "k - u > 0 at [k, 0]" in said
    assert "on the contrary" not in said


def test_a_cycle_round_a_source_is_told_of_the_limit_set():
    said = text(told("x' = 1 - (b + 1)*x + x^2*y; y' = b*x - x^2*y", "b > 2 => has_cycle"))
    assert "holds an equilibrium or a periodic orbit" in said
    assert "But its trace is:\nb - 2 > 0" in said
    assert not any(word in said for word in ("Suppose", "recurrent", "contradiction"))


@pytest.mark.parametrize(
    ("statement", "where"), [("c > 0", {"n": 3, "v": -2, "c": "v^n"}), ("n == 3 => c > 0", {"v": -2, "c": "v^n"})]
)
def test_a_fixed_power_of_a_negative_base_is_shown_with_its_sign(statement, where):
    result = told("x' = c - v*x + n", statement, where, real=["v", "c"])
    assert result.counterexample.values["c"] == -8


@pytest.mark.parametrize("rest", ["and invariant(x <= 1/2)", "and equilibria(E)", "=> equilibria(E)"])
def test_no_state_is_blamed_on_a_lyapunov_function_that_is_right(rest):
    """V falls for x < 3/2. The other words fail at 1/2, and at the equilibria 2 and 3."""
    result = told("x' = a*(1 - x)*(2 - x)*(3 - x)", f"lyapunov((x - 1)^2, E) {rest}", E="1", region=["x < 3/2"])
    assert "x" not in result.counterexample.values
    assert "At the state" not in text(result)


def test_a_lyapunov_function_fails_apart_from_a_free_state():
    """V is positive away from 1, and rises between 2 and 3."""
    result = told("x' = (1 - x)*(2 - x)*(3 - x)", "lyapunov((x - 1)^2, E) or x > 1/2", E="1")
    assert result.counterexample.values["x"] <= sp.Rational(1, 2)
    assert "which is not negative" in text(result)
    assert "which is not positive" not in text(result)


@pytest.mark.parametrize(
    ("statement", "values"),
    [
        ("not for_some(K, K == 7)", {"K": 7}),
        ("not for_some(K, for_some(r, K == 7 and r == 5))", {"K": 7, "r": 5}),
        ("K == 2 => not for_some(K, K == 7)", {"K": 2}),
    ],
)
def test_a_counterexample_shows_the_chosen_value_unless_the_outer_one_matters(statement, values):
    assert values.items() <= told("x' = r*x*(1 - x/K)", statement).counterexample.values.items()


def test_a_bound_on_an_exponent_is_not_told_as_a_limit():
    """log(x)/t tends to -1/2."""
    lines = text(told("x' = x*(1 + v - x); v' = -1 - v", "extinct(x)", noise={"x": "x", "v": "1"}, real=["v"]))
    assert "limsup(log(x)/t) <= 0" in lines
    assert "tends_to" not in lines


def test_a_cube_is_told_by_its_base():
    lines = text(told("x' = x*(1 + v - x); v' = -v", "persistent", noise={"x": "x", "v": "1"}, real=["v"]))
    assert "- log(x)" in lines
    assert "that of V^3 is below -1" in lines
