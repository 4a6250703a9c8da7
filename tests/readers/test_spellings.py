"""A sign that the equations read as a name is that name all over the study."""

from fractions import Fraction

import pytest
import sympy as sp
from support import claim, verdict

from symbolic_enrich import Model
from symbolic_enrich.language.printing import write
from symbolic_enrich.readers.study_file import read_study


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


def test_pi_in_an_angle_leaves_it_the_constant_everywhere_and_says_so():
    made = claim("x' = π - x", "cos(π) < 0")
    assert (write(made.model.equations[0]), write(made.statement)) == ("pi - x", "cos(pi) < 0")
    assert any("stands in an angle" in note for note in made.model.notes)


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
