"""A study of format 1 opens whatever its notation. Where a bare model would be refused, it gets a warning."""

import pytest

from symbolic_enrich.errors import InputError
from symbolic_enrich.readers.study_file import read_study


def study(equation, statement):
    return read_study(
        f"format = 1\nmodels.m.equations = ['''{equation}''']\nclaims = [{{id = 'c', statement = '{statement}'}}]"
    )


@pytest.mark.parametrize(
    ("equation", "statement", "parameters"),
    [
        ("x' = Δ x - μ x^2", "Delta > 0", ("Delta", "mu")),
        ("x' = β x_τ - x", "beta > 0", ("beta", "x_tau")),
        (r"\dot x = \bar{a_1} - x", "a1_bar > 0", ("a1_bar",)),
        (r"\dot{\mathbf{x}} = -a \mathbf{x}", "a > 0", ("a",)),
        (r"\dot x = R^0 - x", "R > 0", ("R",)),
        ("x' = a - x² ³", "a > 0", ("a",)),
        ("x' = a - x", "a²^3 > 0", ("a",)),
    ],
)
def test_it_opens_with_its_own_names_and_a_warning(equation, statement, parameters):
    model = study(equation, statement).models["m"]
    assert model.parameters == parameters
    assert any("sign by sign" in note for note in model.notes)


def test_a_mistake_is_still_reported():
    with pytest.raises(InputError, match="'b'"):
        study("x' = α - x", "b > 0")
