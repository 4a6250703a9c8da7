"""A sign that the equations read as a name is that name all over the study."""

import subprocess
import sys
from fractions import Fraction

import pytest
import sympy as sp
from support import _toml, claim, verdict

from symbolic_enrich import Model
from symbolic_enrich import Study as Public
from symbolic_enrich.cli.analyse_command import _jobs
from symbolic_enrich.language.printing import write
from symbolic_enrich.model.study import Study
from symbolic_enrich.readers.bare_models import model_from_text
from symbolic_enrich.readers.study_file import read_study
from symbolic_enrich.readers.writing import study_text


@pytest.mark.parametrize(
    ("equations", "statement", "keys", "expected"),
    [
        ("x' = π - m*x", "E.x == π/m", {}, "proved"),
        ("x' = π - m*x", "π > 3", {}, "refuted"),
        ("x' = π - m*x", "arccos(-1) > 3", {}, "proved"),
        ("x' = π - m*x", "equilibrium(P)", {"P": "π/m"}, "proved"),
        (r"x' = \pi - \mu x", "E.x == K", {"define": {"K": "pi/mu"}}, "proved"),
        (r"x' = \pi - \mu x", "E.x == 1", {"where": {"pi": "mu"}}, "proved"),
        ("x' = π*(1 - x)", "π > 1/2", {"values": {"π": 0.5}, "assume": ["π < 1"]}, "refuted"),
        ("x' = 2*π - x", "E.x == 2*π and π > 3", {}, "proved"),
        ("x' = pi - pi_*x", "E.x == pi/pi_ and pi > 3", {}, "proved"),
        ("x' = ϕ - φ*x", "E.x == ϕ/φ", {}, "proved"),
        ("x' = ϕ - φ*x", "ϕ == φ", {}, "refuted"),
        ("x' = ϕ - φ*x", "φ > 0", {"real": ["ϕ"]}, "proved"),
        ("x' = k_ϕ - φ*x", "E.x == k_varphi/φ", {}, "proved"),
        ("x' = ℛ - R*x", "E.x == ℛ/R", {}, "proved"),
        ("x' = q(x⁰ − x)", "E.x == x⁰ and E.x == x^0", {}, "proved"),
        ("x' = q(x⁰ − x)", "E.x == 1", {}, "refuted"),
        ("x' = k⁺ − k⁻x", "stable(P)", {"P": "k⁺/k⁻"}, "proved"),
    ],
)
def test_the_other_keys_and_the_claims_agree_with_the_equations(equations, statement, keys, expected):
    assert verdict(equations, statement, E="+", **keys) == expected


def test_pi_in_an_angle_is_the_constant_there_alone_and_says_so():
    made = claim("x' = π - x", "cos(π/2) < π")
    assert (write(made.model.equations[0]), write(made.statement)) == ("pi_ - x", "cos(pi/2) < pi_")
    assert [note[:11] for note in notes_on("x' = π - x", "cos(π/2) < π")] == ["pi is read ", "In an angle"]


def test_hints_figures_and_coordinates_are_spelt_alike():
    study = read_study("""format = 1
        models.m = { equations = ["ϑ' = θ - ϑ"], points.E = { "ϑ" = "+" } }
        claims = [{ id = "c", statement = "E.ϑ > 0", hints.lyapunov = "(ϑ - θ)^2" }]
        figures = [{ label = "f", values = { "ϑ" = 1, "θ" = 2 } }]""")
    assert write(study.claims[0].statement) == "E.vartheta > 0"
    assert write(study.claims[0].hints["lyapunov"]) == "(vartheta - theta)^2"
    assert study.figures[0].values == {"vartheta": Fraction(1), "theta": Fraction(2)}


def test_the_library_reads_text_alike_and_keeps_the_constant_of_sympy():
    model = Model("ẋ = π − m x")
    assert model.check("equilibrium(P) and P.x == π/m", points={"P": {"x": "π/m"}}).verdict == "proved"
    assert model.check("m > 3", where={"m": sp.pi}).verdict == "proved"
    assert "SymPy's pi" in " ".join(Model("ẋ = π − m x", define={"w": sp.pi * sp.Symbol("m")}).notes)


@pytest.mark.parametrize(
    ("equations", "statement", "keys"),
    [
        ("x' = 2e₁ − x", "E.x == 2*e1", {}),
        ("x' = 0·5 − x", "E.x == 1/2 and 0·25 == 1/4 and 2·10⁻³ == 0.002", {}),
        ("x' = σ − ς x", "E.x == σ/ς and E.x == sigma/varsigma", {}),
        ("x' = k⁺ − k⁻x", "E.x == Q", {"define": {"Q": "k⁺/k⁻"}}),
        ("x' = S⁰ − x", "E.x == 2", {"define": {"S⁰": "2"}}),
        ("x' = ϕ − φ x", "E.x == ϕ/φ", {"values": {"ϕ": 1, "φ": 2}}),
        (r"x' = e e^{-\mu} - x", "E.x == e*e^(-mu) and E.x == e*e^((-1/2)*2*mu) and e^2 == e*e", {}),
        ("x' = e^(−m) − x", "E.x == Q and Q < 1", {"define": {"Q": "e^-m"}}),
        ("x' = e^(−m) − x", "f(2) == 2^m", {"define": {"f(e)": "e^m"}}),
        (r"x' = a \exp(-m) - x", "E.x == a*e^(-m)", {}),
        (r"x' = e e^{-m} - x", "E.x == e*e^(-m)", {"values": {"e": 0.5}}),
        (r"x' = e \exp(-m) - x", "e^m == exp(m*log(e))", {}),
        (r"x' = \exp(-m) - x", "e^m == 2^m", {"define": {"e": "2"}}),
        ("x' = 𝜙 − 𝜑 x", "E.x == ϕ/φ", {}),
        ("x' = ϕ − φ x", "E.x == 𝜙/𝜑", {}),
        (r"x' = k^{(1)} + k - k^{(2)} x", "E.x == (k^(1) + k)/k^(2) and k^2 == k*k", {}),
        (r"x' = \mu^{max} - \mu x", "E.x == mu^max/mu and E.x == μᵐᵃˣ/μ", {}),
        (r"x' = x^{(0)} - x", "E.x == x^0", {}),
    ],
)
def test_notation_has_its_natural_reading(equations, statement, keys):
    assert verdict(equations, statement, E="+", **keys) == "proved"
    assert not any("sign by sign" in note for note in notes_on(equations, statement, **keys))


def notes_on(equations, statement, **keys):
    model = _toml({"equations": [equations], "points": {"E": {"x": "+"}}, **keys})
    text = f"format = 1\nmodels.m = {model}\nclaims = [{_toml({'id': 'c', 'statement': statement})}]"
    return read_study(text).models["m"].notes


@pytest.mark.parametrize(
    ("equations", "statement", "keys", "note"),
    [
        ("x' = 2·5 − x", "true", {}, "write 2.5"),
        (r"x' = 0\cdot5 - x", "true", {}, "write 0.5"),
        ("x' = a - x", "a < 1·5", {}, "write 1.5"),
        ("x' = a - x", "2e1 > a", {"define": {"e1": "a"}}, "write 2*e1"),
        ("x' = a - x", "true", {"define": {"f(e1)": "2e1"}}, "write 2*e1"),
        ("x' = R₀ − x", "true", {"define": {"ℛ₀": "2"}}, "R₀ and ℛ₀ are read as one"),
        ("x' = ℛ₀ − x", "true", {"symbols": ["R₀"]}, "ℛ₀ and R₀ are read as one"),
        ("x' = ϵ − f(x)", "true", {"define": {"f(s)": "ε s"}}, "ϵ and ε are read as one"),
        ("x' = a - x", "ϕ == φ", {"symbols": ["ϕ", "φ"]}, "ϕ and φ are read as one"),
        (r"x' = \pi - \varpi x", "ϖ == π", {}, "pi_ and varpi"),
        ("x' = −x + 1·5.", "true", {}, "write 1.5"),
        ("x' = a - x", "a*x*−1 < 0", {}, "x* before a sign"),
        ("x' = R₀ − x", "R₀¹ > 1", {"define": {"R01": "2"}}, "write R01"),
        (r"x' = \beta_1 - x", "true", {"define": {"beta_1": "2"}}, "beta1 and beta_1"),
        (r"x' = \mathcal{R}_0 - x", "true", {"define": {"ℛ₀": "2"}}, "R_cal0 and R0"),
        (r"x' = \phi - \varphi x", "ϕ == φ", {}, "phi and varphi"),
        (r"\dot x = ϕ - φ x", "true", {}, "ϕ and φ are read as one"),
        ("x' = x₀ − x", "E.x == x⁰", {}, "x^0 is read as 1"),
        ("x' = k_a - k*a*x", "k^a > 0", {}, "write k_a"),
        ("x' = a - x", "a*x* - 1 < 0", {}, "x* before a sign"),
        ("x' = e*exp(-m) - x", "true", {"assume": ["e*e^(-m) > 1"]}, "a power of the model's e"),
        ("x' = pi_ - x", "E.x == π", {}, "write pi_"),
        ("x' = π - x", "E.x < π/2", {}, "arccos(-1)"),
        ("x' = a - x", "true", {"noise": {"x": "π*x"}}, "pi is read as the constant"),
        (r"x' = e e^{-1} - x", "E.x == e*e^(-1)", {}, "e^(-1) is read as a power"),
        (r"x' = e e^{-0.5} - x", "E.x == e*e^-0.5", {}, "e^-0.5 is read as a power"),
        (r"x' = e^{-m\tau} - x", "E.x == e^-mτ", {}, "read as -m alone"),
        ("x' = a - x^2", "E.x == a^1/2", {}, "read as 1 alone"),
        ("x' = a - x^2", "E.x == a**1 / 2", {}, "read as 1 alone"),
        ("x' = 1 - a*x^2", "E.x == a^-1/2", {}, "read as -1 alone"),
        ("x' = a - x^1/2", "true", {}, "read as 1 alone"),
        ("x' = a − x^1/n", "true", {}, "read as 1 alone"),
        ("x' = a − x^-1/2", "true", {}, "read as -1 alone"),
        ("x' = a − γ_1x", "true", {}, "write gamma_1*x"),
        ("S_h' = a − μ_hS_h", "true", {"points": {}}, "write mu_h*S_h"),
        ("S_h' = a − β S_hI_v; I_v' = −I_v", "true", {"points": {}}, "write S_h*I_v"),
        ("x' = a - x", "true", {"points": {"P1": {"x": "a"}, "P₁": {"x": "1"}}}, "only the last"),
    ],
)
def test_a_second_reading_has_a_note(equations, statement, keys, note):
    assert any(note in own for own in notes_on(equations, statement, **keys))


def test_plain_text_has_none():
    assert notes_on("x' = r_max*x^-1/K - d_x*x^(-1)/2 - x_1*x^11/2 - k_max_x*x^1.5/2 - a_1_x", "true") == ()
    assert notes_on(r"x' = \frac{x^{-1}}{2} - x^{-1}/2", "x⁻¹/2 > 0") == ()
    assert notes_on("x' = e*k1 − k2·x·2·10⁻³", "e^2*x^0.5 > 2*3*k1*-x and x * -1 < 1e-3", define={"k3": "k1"}) == ()
    assert notes_on("R' = ϵ − R; x' = log(2) − f(x)", "ℛ₀ > ε", define={"ℛ₀": "ϵ", "f(s)": "ℓ s"}, points={}) == ()


@pytest.mark.parametrize(
    ("head", "body", "statement", "expected"),
    [
        ("f(c)", "for_some(K, K > c)", "f(K)", "undecided"),
        ("f(c)", "for_some(K, E.x > c)", "f(E.x)", "undecided"),
        ("f(c)", "for_some(K, bounded and c > 1)", "f(K)", "undecided"),
        ("f(k, c)", "for_some(k, k > c)", "f(K, K)", "undecided"),
        ("f(c)", "for_some(K, K > c)", "f(r)", "proved"),
        ("f(k)", "for_some(k, k > r)", "f(K)", "proved"),
        ("f(S)", "for_some(K, S)", "f(K > 1)", "proved"),
        ("f(c)", "limit(c/K, K, inf)", "f(K) == 0", "undecided"),
        ("f(c)", "limit(c, K, inf)", "f(1/K) == 0", "proved"),
        ("f(c)", "at(x - c, E)", "f(x) == K - x", "undecided"),
        ("f(c)", "at(c, E)", "f(x^2) == K^2", "proved"),
        ("f(c)", "at(x*diff(c, x), E)", "f(x^2) == 2*K^2", "proved"),
        ("f(v)", "at(v + rate(v), E)", "f(x) == K", "proved"),
        ("f(x)", "x - E.x", "f(y) == y - r and f(2*x) == 2*x - K and f(0) == -K", "proved"),
        ("f(x)", "x - E.x", "f(1*y) == y - r", "undecided"),
    ],
)
def test_an_argument_is_not_captured(head, body, statement, expected):
    assert verdict("x' = K - x; y' = r - y", statement, E="+, +", define={head: body}) == expected


def test_the_library_spells_symbols_alike_and_warns():
    model = Model("ẋ = π − ϕ x − φ x")
    assert model.check(sp.Symbol("π") > 3).verdict == "refuted"
    assert model.check("ϕ == 2", where={sp.Symbol("ϕ"): 2}).verdict == "proved"
    with pytest.warns(RuntimeWarning, match="read as 1"):
        model.check("x⁰ > 0")


def test_settings_are_spelt_alike():
    (job,) = _jobs([claim("x' = ϕ − φ x + π", "true").model], ["ϕ=2", "φ=3"], ["π=1:2"])
    assert (job.values, job.vary) == ({"varphi": 2, "phi": 3}, ("pi_", 1, 2))


def test_a_correction_reads_back_where_pi_is_the_models_own():
    model = Model("ẋ = π − r x(t − τ)", points={"E": {"x": "+"}})
    correction = model.check("critical_delay(E, tau) == 1/r").correction
    assert model.check(correction).verdict == "proved"


def test_a_definition_with_a_delay_is_written_so_that_it_reads_back():
    model = model_from_text("x' = a - g\ng = c*f\nf = x(t - tau)\nc = 2*b")
    again = read_study(study_text(Study("s", {"m": model}))).models["m"]
    assert (write(again.equations[0]), [*again.definitions]) == ("a - c*x(t - tau)", ["c"])


def test_check_shows_the_notes(tmp_path):
    study, proofs = tmp_path / "s.toml", tmp_path / "p.json"
    study.write_text("""format = 1
        models.m.equations = ["x' = x0 - x"]
        claims = [{ id = "c", statement = "x^0 == 1" }]""")
    assert Public.from_file(study).verify(proofs=proofs)["c"].verdict == "proved"
    command = [sys.executable, "-m", "symbolic_enrich", "check", "--jobs", "1", study, proofs]
    assert "x^0 is read as 1" in subprocess.run(command, capture_output=True, text=True, check=True).stderr


def test_a_stored_study_opens_though_its_subscript_names_nothing():
    model = claim("x' = a - x", "a < 2e₁").model
    assert any("sign by sign" in note and "e1" in note for note in model.notes)


def test_a_symbol_whose_name_is_a_formula_stays_one_operand():
    model, (K, r), both = Model(["x' = r*x*(1 - x/K)"]), sp.symbols("K r"), sp.Symbol("K + r")
    assert model.check(sp.Eq(2 * both, 2 * K + 2 * r)).verdict == "proved"
    assert model.check(sp.Eq(2 * both, 2 * K + r)).verdict == "refuted"
