"""The statement language: what text means, what is refused, and that printing and parsing undo each other."""

from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symbolic_enrich.errors import InputError
from symbolic_enrich.language import tree
from symbolic_enrich.language.definitions import Definition, expand
from symbolic_enrich.language.display import to_text
from symbolic_enrich.language.formula import FALSE
from symbolic_enrich.language.meaning import Meaning
from symbolic_enrich.language.parser import parse
from symbolic_enrich.language.printing import write
from symbolic_enrich.readers.study_file import read_study

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2x y", "2*x*y"),
        ("r x(1 - x/K)", "r*x*(1 - x/K)"),
        ("a12*x1", "a12*x1"),
        ("2^3**2", "2^(3^2)"),
        ("-x^2", "-(x^2)"),
        ("a/b*c", "(a/b)*c"),
        ("x^-a y", "(x^(-a))*y"),
        ("a => b => c", "a => (b => c)"),
        ("a <=> b => c <=> d", "(a <=> (b => c)) and ((b => c) <=> d)"),
        ("not a < b and c or d <=> e", "(((not (a < b)) and c) or d) <=> e"),
        ("−a·b×c ≤ x²", "-a*b*c <= x^2"),
        ("κ₁ + κ1 + β_H + k_β", "kappa1 + kappa1 + beta_H + k_beta"),
        ("αβx", "alpha*beta*x"),
        ("x₁x₂ + κ₁x + κ1x", "x1*x2 + kappa1*x + kappa1*x"),
        ("βₘ + kₘₐₓ", "beta_m + k_max"),
        ("xᵃ + y⁻ᵃᵇ + x²y", "x^a + y^(-a*b) + x^2*y"),
        ("2½ + ¼x", "(2 + 1/2) + (1/4)*x"),
        ("2 ½ + 2¹⁄₂ + x^2½", "(2 + 1/2) + (2 + 1/2) + x^(2 + 1/2)"),
        ("x^2 ½ + x²½ + 1.5½ + x¹⁄₂y", "x^2*(1/2) + x^2*(1/2) + 1.5*(1/2) + x^(1/2)*y"),
        ("k_1½ + k₁ ½ + k12 ½", "k_1*(1/2) + k1*(1/2) + k12*(1/2)"),
        ("x⁰.⁷⁵ + x⁰·⁷⁵ + x⁻¹⁄₂ + x³/⁴ + x²/2 + x²·y", "x^0.75 + x^0.75 + x^(-1/2) + x^(3/4) + (x^2)/2 + x^2*y"),
        ("x⁻⁰·⁵ᵃ + x² ᵃ + xⁿ ⁻ ¹ + 1234567890½", "x^(-0.5*a) + x^(2*a) + x^(n - 1) + (1234567890 + 1/2)"),
        ("xⁿ⁄₂ + x¹⁄ₙ + x⁽ⁿ⁻¹⁾/₂ + xᵃ/ᵇ + xⁿ/2", "x^(n/2) + x^(1/n) + x^((n - 1)/2) + x^(a/b) + (x^n)/2"),
        ("x²ₘ + σ²₁y", "x_m^2 + sigma1^2*y"),
        ("(x²)³ + a^x² + x^2 y³ + x²*y^3", "(x^2)^3 + a^(x^2) + (x^2)*(y^3) + (x^2)*(y^3)"),
        ("µ 𝑥", "mu*x"),
        ("cot(x)", "cos(x)/sin(x)"),
        ("log10(x)", "log(x)/log(10)"),
        ("pow(v, u + 1)", "v^(u + 1)"),
    ],
)
def test_text_means(text, meant):
    assert parse(text) == parse(meant)


def test_decimals_are_exact():
    assert Meaning().of(parse("0.7 + 1e-1 + .2")) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a/b c", r"a/b\*c or a/\(b\*c\)"),
        ("1/2x", "ambiguous"),
        ("x¹/²ⁿ", "ambiguous"),
        *((text, "exponent follows another") for text in ("x² ³", "x²^3", "x² ** 3", "x^2³", "x**-0.5 ³", "xᵃ ²")),
        *((text, "exponent follows another") for text in ("x²ₘ³", "x²ₘ^3", "x¹⁄₂³", "x¹⁄₂ ³", "10⁻³ ²", "x²ˆ3")),
        ("f(x) y", "unknown function 'f'"),
        ("g(x, y)", "unknown function 'g'"),
        ("stabel(E)", "Did you mean 'stable'"),
        ("Exp(-x)", "Did you mean 'exp'"),
        ("sign(x - 1)", "sign.* is a switch"),
        ("atan(x - 1)", "not a function of the language"),
        ("pow(x)", "given 1 arguments"),
        ("xₙ₊₁", "unexpected character"),
        ("(a + b", "never closed"),
        ("a + b)", "no matching"),
        ("a = b", "'=='"),
        ("1,5", "Decimals take a point"),
        ("a +", "ends too soon"),
        (" ", "empty"),
        ("__import__('os')", "unexpected character"),
        ("1e99999", "too long"),
        pytest.param("(" * 10_000 + "x" + ")" * 10_000, "nest", id="brackets"),
        pytest.param("-" * 10_000 + "x", "nests", id="signs"),
        pytest.param("cot(" * 60 + "x" + ")" * 60, "too long", id="doubling"),
        pytest.param("(a <=> " * 40 + "b" + " <=> c)" * 40, "too long", id="equivalences"),
        pytest.param("x+" * 60_000, "longer than", id="length"),
    ],
)
def test_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


def test_an_argument_hides_a_name_only_in_its_own_function():
    definitions = {"K": Definition("K", (), parse("s + 1")), "f": Definition("f", ("s",), parse("s*K"))}
    assert expand(parse("f(y)", ["f"]), definitions) == parse("y*(s + 1)")


def compound(parts):
    def of(kind, low, high, **fields):
        return st.lists(parts, min_size=low, max_size=high).map(lambda args: kind(tuple(args), **fields))

    return st.one_of(
        *(of(kind, 2, 3) for kind in (tree.Sum, tree.Product, tree.Index)),
        *(of(kind, 2, 2) for kind in (tree.Quotient, tree.Power)),
        of(tree.Negative, 1, 1),
        of(tree.Vector, 1, 3),
        of(tree.Call, 1, 1, name="exp"),
        of(tree.Call, 0, 3, name="equilibria"),
        of(tree.Compare, 3, 3, ops=("<", "!=")),
        of(tree.Logic, 1, 1, op="not"),
        *(of(tree.Logic, 2, 2, op=op) for op in ("=>", "<=>")),
        *(of(tree.Logic, 2, 3, op=op) for op in ("and", "or")),
    )


LEAVES = st.sampled_from([parse(text) for text in ("x", "e", "e1", "E.x", "lambda", "rate", "0", "2", "0.5", "1e-3")])


@SEEDED
@given(st.recursive(LEAVES, compound, max_leaves=12))
def test_a_printed_tree_parses_to_itself(node):
    assert parse(write(node)) == node


SYMBOLS = sp.symbols("x e E.x gamma")
EXPRESSIONS = st.recursive(
    st.sampled_from([*SYMBOLS, sp.pi, sp.E, *map(sp.Rational, (2, -1, -3, Fraction(1, 2), Fraction(-2, 3)))]),
    lambda parts: st.one_of(
        st.builds(lambda a, b, op: op(a, b), parts, parts, st.sampled_from([sp.Add, sp.Mul, lambda a, b: a - b])),
        st.builds(sp.Pow, parts, st.sampled_from([-2, -1, 2, sp.S.Half, -sp.S.Half, SYMBOLS[1], -SYMBOLS[1]])),
        st.builds(lambda a, function: function(a), parts, st.sampled_from([sp.sin, sp.tanh, sp.log])),
    ),
    max_leaves=8,
)


@SEEDED
@given(EXPRESSIONS)
def test_a_displayed_expression_keeps_its_value(expr):
    assume(not expr.has(sp.I, sp.nan, sp.zoo, sp.Abs))
    meaning = Meaning()
    again = meaning.of(parse(to_text(expr)))
    assume(FALSE not in meaning.guards)
    point = dict(zip(SYMBOLS, (0.37, 1.21, 2.3, 0.83), strict=True))
    assert complex(again.evalf(30, subs=point)) == pytest.approx(complex(expr.evalf(30, subs=point)))


@pytest.mark.parametrize(
    ("equation", "statement", "count"),
    [
        ("x' = e*x*(2e-1)", "true", 1),
        ("x' = e*x", "2e-1 > 0", 1),
        ("x' = 1e-3*e*x", "true", 0),
        ("x' = 2e-1", "true", 0),
    ],
)
def test_a_power_of_ten_is_noted_where_e_is_a_name(equation, statement, count):
    text = f'format = 1\nmodels.m.equations = ["{equation}"]\nclaims = [{{id = "c", statement = "{statement}"}}]'
    note = "2e-1 is read as 2*10^(-1). If e is a factor, write 2*e - 1."
    assert read_study(text).models["m"].notes == (note,) * count
