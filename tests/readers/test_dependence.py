"""A formula is no function of a name that it holds. Where it may be meant as one, there is a note."""

import pytest
from support import _toml, verdict

from symbolic_enrich import Model
from symbolic_enrich.readers import dependence
from symbolic_enrich.readers.study_file import read_study

DEFINE = {"R0": "K/r", "W": "x^2", "Q": "E.x", "g(K)": "K*R0", "q(s)": "s/K"}
POINTS = {"E": {"x": "+"}, "P": {"x": "K"}}


def notes(statement, define=(), **keys):
    model = _toml({"equations": ["x' = K - r*x"], "points": POINTS, "define": DEFINE | dict(define), **keys})
    text = f"format = 1\nmodels.m = {model}\nclaims = [{_toml({'id': 'c', 'statement': statement})}]"
    return " ".join(read_study(text).models["m"].notes)


def test_an_argument_reaches_only_what_is_written_in_its_formula():
    assert verdict("x' = K - r*x", "g(2) == 2*K/r", define={"R0": "K/r", "g(K)": "K*R0"}) == "proved"
    assert verdict("x' = K - r*x", "g(2) == 4/r", define={"R0(K)": "K/r", "g(K)": "K*R0(K)"}) == "proved"


@pytest.mark.parametrize(
    ("statement", "define", "note"),
    [
        ("g(2) > 0", {}, "own K inside R0"),
        ("G > 0", {"G": "g(r)"}, "own K inside R0"),
        ("f(2) > 0", {"f(K)": "g(K)"}, "own K inside g"),
        ("f(2) > 0", {"f(K)": "K*q(1)"}, "own K inside q"),
        ("f(2) > 0", {"f(K)": "E.x"}, "own K inside E.x"),
        ("f(2) > 0", {"f(K)": "P.x"}, "own K inside P.x"),
        ("f(2) > 0", {"f(r)": "trace(E)"}, "own r inside trace"),
        ("f(E.x) > 0", {"f(x)": "x + W"}, "own x inside W"),
        ("f(1) > 0", {"f(x)": "x*lie(x^2)"}, "own x inside lie"),
        ("f(P) > 0", {"f(E)": "E.x + Q"}, "own E inside Q"),
        ("f(1) > 0", {"f(R0)": "R0*G", "G": "2*R0"}, "own R0 inside G"),
    ],
)
def test_a_name_that_an_argument_does_not_reach_has_a_note(statement, define, note):
    assert note in notes(statement, define)


def test_a_long_point_is_searched_once(monkeypatch):
    asked, holds = [], dependence._holds
    monkeypatch.setattr(dependence, "_holds", lambda *args: asked.append(args[1]) or holds(*args))
    assert notes("f(2) > 0", {"f(r)": "r + G" + " + P.x" * 50, "G": "P.x"}) == ""
    assert len(asked) == len(set(asked)) > 0


def test_so_it_has_in_a_hypothesis_and_in_the_library():
    assert "own K inside R0" in notes("true", functions={"p(K)": ["p(K) < R0"]})
    with pytest.warns(RuntimeWarning, match="own K inside R0"):
        Model("x' = K - r*x", define={"R0": "K/r", "g(K)": "K*R0"}).check("g(2) > 0")


@pytest.mark.parametrize(
    "term",
    [
        "E.x(K)",
        "E.x(K/2)",
        "R0(0.5)",
        "R0(-1)",
        "R0(2K)",
        "R0(K + 1)",
        "R₀²(K)",
        "rate(x)(0)",
        "diff(W, x)(E.x)",
        "x(0.5)",
    ],
)
def test_a_product_that_looks_like_a_value_has_a_note(term):
    assert "is read as a product" in notes(f"{term} > 0")


@pytest.mark.parametrize(
    ("statement", "define"),
    [
        ("g(K) > q(2) and not (true) and R0(1 - r) < E.x(1 - E.x/K) + r(K/2) + 2(K) + (1 - r)(1 + r)", {}),
        ("f(2) > 0", {"f(x)": "x*R0 - E.x + trace(E)"}),
        ("f(2) > 0", {"f(r)": "r*P.x"}),
        ("f(2) > 0", {"f(K)": "K*g(2)/g(2)", "g(K)": "K"}),
        ("f(r) > 0", {"f(K)": "K*diff(R0, K)"}),
        ("f(P) > 0", {"f(E)": "E.x + trace(E)"}),
        ("f(1, 2) > 0", {"f(K, R0)": "K*R0"}),
        ("det(E) < det", {"det": "r"}),
    ],
)
def test_ordinary_text_has_none(statement, define):
    assert notes(statement, define) == ""
