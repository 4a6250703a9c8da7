"""The notation of papers is read as it is meant, or refused with its two readings."""

import pytest
import sympy as sp

from symbolic_enrich.errors import InputError
from symbolic_enrich.language.meaning import Meaning
from symbolic_enrich.language.parser import parse
from symbolic_enrich.readers.bare_models import model_from_text
from symbolic_enrich.readers.study_file import read_study

DISPLAY = r"\[ \dot x = a x/T, \quad \dot y = -y \] "


def assert_rate(model, meant):
    """The first rate."""
    assert sp.expand(Meaning().of(model.expand(model.equations[0])) - Meaning().of(parse(meant))) == 0


LABELS = [
    (r"\dot x = q(x^0 - x)", "q*(x0 - x)"),
    (r"\dot x = q(x^{(0)} - x) + x_0", "q*(x_0 - x) + x0"),
    ("x' = q (x^0 - x)\nx^0 = 2", "q*(x0 - x)"),
    ("ẋ = q(x⁰ − x)", "q*(x0 - x)"),
    (r"\dot x = q(x⁰ − x) + x²", "q*(x0 - x) + x^2"),
    (r"\dot x = {S^0}^2 - (x^2)^3 - x^{2^3}", "S0^2 - x^6 - x^8"),
    (r"\dot x_1 = x^0_1 - x_1", "x1_0 - x1"),
    (r"\dot x = x^\circ - x + x^{**}", "x_o - x + x_star2"),
    (r"\dot x = \mu^{max} x + a^{\min} + x^{\text{in}} + x^{\rm eq}", "mu_max*x + a_min + x_in + x_eq"),
    (r"\dot x = D(x^{in} - x) + x^\infty", "D*(x_in - x) + x_infty"),
    ("x' = mu^max x + x^in", "mu_max*x + x_in"),
    ("ẋ = μᵐᵃˣ x + xⁱⁿ", "mu_max*x + x_in"),
    (r"\dot x = k^+ - k^{-} x", "k_plus - k_minus*x"),
    ("x' = k^+ a - k^- x", "k_plus*a - k_minus*x"),
    ("ẋ = k⁺ − k⁻x", "k_plus - k_minus*x"),
    ("x' = a (x^* - x)", "a*(x_star - x)"),
    (r"\dot x = k^{(1)} - k^{(2)} x", "k_1 - k_2*x"),
    (r"\dot x = b^h x, \quad b^h = 2c", "2*c*x"),
    (r"\dot x = \bar{a_1} x - \bar{a}_1", "a_bar1*(x - 1)"),
    ("ẋ = x∞ − x", "x_inf - x"),
    ("ẋ = ϕ − φx", "varphi - phi*x"),
    ("ẋ = ℛ − R x", "calR - R*x"),
]
POWERS = [
    (r"\dot x = \frac{x^n}{K^n + x^n}", "x^n/(K^n + x^n)"),
    (r"\dot x = (x/K)^\theta - x^p + a^2 + a^{-1} + 2^x", "(x/K)^theta - x^p + a^2 + 1/a + 2^x"),
    (r"\dot x = (a)^x + x^{1+b} + x^{2b}", "a^x + x^(1 + b) + x^(2*b)"),
    (r"\dot x = a^x, \quad a = 2", "a^x"),
    ("x' = a^x - b^n*x", "a^x - b^n*x"),
    ("x' = a x^0 + b x^1 + x^0.5 + x^-1", "a + b*x + sqrt(x) + 1/x"),
    ("x' = a*-x + b * -x", "-a*x - b*x"),
]
CONSTANTS = [
    (r"\dot x = \pi - e^{-kx} x", "pi_ - exp(-k*x)*x"),
    ("ẋ = π − πx", "pi_ - pi_*x"),
    (r"\dot x = (1 - \pi) b - x", "(1 - pi_)*b - x"),
    ("x' = pi x\npi = 0.3", "pi_*x"),
    ("x' = pi x\nsymbols: pi", "pi_*x"),
    ("pi' = -pi", "-pi_"),
    (r"\dot x = \pi - \sin(\pi x)", "pi - sin(pi*x)"),
    (r"\dot x = \frac{4}{3}\pi x^3", "4*pi*x^3/3"),
    ("x' = 2pi - x", "2*pi - x"),
    ("x' = 1*pi - x", "pi - x"),
    ("x' = x e^(-k x) - e", "x*exp(-k*x) - e"),
    ("ẋ = e⁻ᵏˣ", "exp(-k*x)"),
    ("x' = e^x\nsymbols: e", "e^x"),
    (r"\dot x = e x - e^2", "e*x - e^2"),
    (r"\dot e = -e^2", "-e^2"),
    (r"\dot x = x - e^2", "x - exp(2)"),
    (r"\dot x = \log_b(1 + x)", "log(1 + x)/log(b)"),
]
NO_OPERATORS = [
    (r"\frac{\partial x}{\partial t} = -x", "-x"),
    (r"\partial_t x = -x", "-x"),
    ("∂x/∂t = -x", "-x"),
    (r"\dot x = \Delta - \Delta \cdot x - \delta x", "Delta - Delta*x - delta*x"),
    ("\\dot x = \\Delta x\nsymbols: Delta", "Delta*x"),
    (r"\dot x = \frac{dx}{d + x} - \frac{dx}{dK + x}", "d*x/(d + x) - d*x/(d*K + x)"),
    (r"\dot r_e = w_i r_i - r_e, \quad \dot r_i = r_e", "w_i*r_i - r_e"),
    (r"\dot x_i = a_{ij} x_j, \quad \dot x_j = a_{ji} x_i", "a_ij*x_j"),
    (r"\dot V = g_k(V_k - V) + V_i", "g_k*(V_k - V) + V_i"),
    (r"\dot x = F(1 - x) + \phi(w - x)", "F*(1 - x) + phi*(w - x)"),
    (r"\dot x = -dW, \quad \dot W = x", "-d*W"),
    (r"\dot x = V_{max} - K_{\text{half sat}} x", "V_max - K_halfsat*x"),
]
RUNNING_TEXT = [
    (DISPLAY + "where $T = x + y$.", "a*x/(x + y)"),
    (DISPLAY + r"The total \(T(t) := x(t) + y(t)\) varies.", "a*x/(x + y)"),
    (DISPLAY + r"with $x + y = T$ and $a \equiv b c$, $c = 2g$.", "2*b*g*x/(x + y)"),
    (DISPLAY + "where $T$ denotes $x + y$.", "a*x/(x + y)"),
    (DISPLAY + r"where $T \stackrel{def}{=} x + y$.", "a*x/(x + y)"),
    (DISPLAY + "with the total $T (= x + y)$.", "a*x/(x + y)"),
    (DISPLAY + r"Here $T = 1 + M$, and $M = y^2$.", "a*x/(1 + y^2)"),
    (DISPLAY + r"There is a fold when $T = 2a$, and $\mathcal{Q} = \oint x$.", "a*x/T"),
    (DISPLAY + "where $T = x + y$.\nsymbols: T", "a*x/T"),
    (r"$$\dot x = f(x)$$ where $f(s) = s^2$", "x^2"),
]


@pytest.mark.parametrize(("text", "meant"), [*LABELS, *POWERS, *CONSTANTS, *NO_OPERATORS, *RUNNING_TEXT])
def test_it_is_read_as_meant(text, meant):
    assert_rate(model_from_text(text), meant)


REFUSED = {
    "label, or a power": [
        r"\dot x = b - \beta^V x V, \quad \dot V = x",
        r"\dot x = b - m^h x",
        r"\dot x = b - \beta^{hv} x",
        r"\dot x = b - m^{\mathrm{H}} x",
        r"\dot x = k^1 - k^2 x",
        r"\dot x = a^{12} x",
        r"\dot x = D(x^f - x)",
        r"\dot x = x^T - 1",
        r"\dot x = k(x - x^e)",
        "x' = b - m^H",
        "ẋ = b − μʰx",
        "x' = b - m^x*x",
        "x' = m^h - m^v*x",
    ],
    "derivative or a label": [r"\dot x = x^{(2)}"],
    "switch": [r"\dot x = x^+", "x' = (x - a)^+ - x", "x' = (x - a)_+ - x", "x' = H(x - a)", "x' = relu(x - 1)"],
    "star": ["x' = a (x* - x)", "x' = a (x*-x)", "ẋ = a(x∗ − x)", "x' = b x* y"],
    "hat": ["ẋ = xˆ − x", "ẋ = x̄ − x"],
    "ties T to the states": [DISPLAY + "where $x + y + T = 1$."],
    "a Laplacian": [r"\dot n = -(-\Delta)^s n"],
    "prime": [r"\dot x = \beta' x"],
    "mixed number": [r"\dot x = 2\frac{1}{2} x"],
    "convolution": [r"\partial_t n = J * n - n"],
    "bold and plain": [r"\dot x = \mathbf{K} x - K"],
    "derivative of a state": ["n' = diff(n, x)"],
    "function": [r"\dot x = f(x/K)", r"\dot x = \phi(wx + h)", r"\dot x = \operatorname{act}(x + 1)"],
    "below it": ["x' = k_-1 x"],
    "follows no name": ["x' = x^2_1", "x' = k [x + 1]_0"],
    "rate, or the constant": [r"\dot x = \pi N - x", r"\dot x = \pi - \cos x", "x' = x^2 pi"],
    "in an angle": ["x' = sin(pi x)\npi = 3.14"],
    "exponent": ["x' = e^-k x", "x' = be^(-x)", "ẋ = 1.5×10−3 x"],
    "root": ["x' = x^1/2"],
    "exponent follows another": [
        "ẋ = -x² ³",
        "x' = -x^2³",
        "dx/dt = -x²^3",
        r"\dot x = -x² ³",
        r"\dot x = -{x^2}^3",
        r"\dot x = -(1 + x)^2{}^{3}",
        r"\dot x = -x^{2}_m^{3} - x",
    ],
    "imaginary": [r"\dot z = (a + i\omega) z"],
    "Laplacian": [
        "ṅ = kΔn",
        "n' = k*Delta(n^2)",
        r"\dot n = \Delta_x n",
    ],
    "spatial derivative": [r"\dot n = k n_{xx}", "n' = k*n_xx", "ṅ = k∇²n", "n' = k lap(n + 1)", "∂n/∂t = -c nₓ"],
    "partial derivative": [
        r"\dot n = k\frac{\partial^2 n}{\partial x^2}",
        r"\partial_t n = k\partial_{xxx} n",
        "∂n/∂t = k ∂n/∂x",
        r"\dot x = -\frac{\partial V}{\partial x}",
    ],
    "derivative, or a quotient": [r"\dot n = \frac{d^2 n}{dx^2}", "n' = -c dn/dx", r"\dot x = -\frac{dV}{dx}"],
    "operator in space": [r"\partial_t n = \mathcal{L} n"],
    "delay": [r"\dot x = -x_\tau", "x' = -x_tau"],
    "Wiener": [r"\dot x = -x + \sigma x\,dW", "x' = -x + s dW"],
    "indexed": [
        r"\dot n_i = g_i n_i (1 - n_i - c_{ij} n_j)",
        r"\dot n_k = -n_k",
        r"\dot S_i = -b S_i I_i, \quad \dot I_i = b S_i I_i",
        r"\dot R = -c_i N_i, \quad \dot N_i = c_i R",
        r"\dot n_\alpha = n_\alpha n_\beta",
        "ṅᵢ = nᵢ(1 − cᵢⱼnⱼ)",
        r"\dot n_p = n_p (1 - c_{pq} n_q)",
        "ni' = ni (1 - cij nj)",
        "x1' = a_j x_j\nx2' = x1",
        "x1' = -x1\n...\nx9' = -x9",
        "ẋ = ∑ a x",
        r"\[ \dot x_p = -x_p \] for $p = 1, \dots, n$.",
    ],
    "a sum": ["ẋ = Σⱼ aⱼ x", "x' = sum_j a_j x", r"\dot x = \Sigma_k a_k x"],
    "vector": [r"\dot{\mathbf{x}} = A\mathbf{x}", r"\frac{d\bm x}{dt} = A\bm x", "d𝐱/dt = A𝐱"],
    "remainder": [r"\dot x = -x + \mathcal{O}(x^2)"],
    "a function": [r"\dot x = \Gamma(1 + a) x", "x' = sigmoid(a x + b)", "x' = log_2(1 + x)"],
    "letters": [
        r"\dot x = Vmax - x",
        r"\dot x = abs(x - 1)",
        r"\dot x = sin x",
        r"\dot x = x_in - x",
        "x' = k_{1} - mu x",
    ],
    "braces": [r"\dot x = a/{b + x}", r"\dot x = {a + x}^2"],
    "concentration": [r"\frac{d[S]}{dt} = -b \cdot [SI]"],
    "unit": ["x' = m x\nm = 0.1 per day", r"\dot x = m x, \quad m = 0.1\,\mathrm{day}^{-1}"],
    "prose": ["x' = a x where a is positive", r"\dot x = -x \text{ in winter}"],
    "remark": ["x' = x (1 - x)  (prey)"],
    "minus sign": ["x' = a -\n - x"],
    "definition or a special case": [
        DISPLAY + "where T = x + y.",
        DISPLAY + "where $T$ = $x + y$.",
        DISPLAY + "if $T = x + y$.",
        DISPLAY + "where $T = x$ or $T = y$.",
        DISPLAY + "We get a region where $T = a$.",
        DISPLAY + "The threshold is $T = 2a$.",
    ],
}


@pytest.mark.parametrize(("text", "cause"), [(text, cause) for cause, texts in REFUSED.items() for text in texts])
def test_it_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=f"(?s)^line [1-3].*{cause}"):
        model_from_text(text)


def test_the_running_text_may_give_a_value_or_an_equation():
    model = model_from_text(DISPLAY + r"where $a = -2$ and $\dot T = x$.")
    assert (model.states, model.values, model.real) == (("x", "y", "T"), {"a": -2}, {"a"})


@pytest.mark.parametrize(
    ("equation", "meant", "note"),
    [
        (r"\dot x = x^0 - x", "x0 - x", "label"),
        ("x' = x^0 - x", "1 - x", "read as 1"),
        ("x' = pi - exp(x)", "pi - exp(x)", "3.14"),
    ],
)
def test_a_study_in_plain_characters_is_taken_at_its_word(equation, meant, note):
    model = read_study(f"format = 1\n[models.m]\nequations = ['''{equation}''']").models["m"]
    assert_rate(model, meant)
    assert note in model.notes[0]
