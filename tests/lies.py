"""True claims, and changes that make them false, for `kernel/test_lies.py`.

Each row has equations, a statement that is true of them, the other keys of the model, and the changes.
"""

PREY = "x' = x*(1 - x/k) - x*y; y' = y*(x - m)"
REVERSED = {"equations": "x' = -x*(1 - x/k) + x*y; y' = -y*(x - m)"}
LOGISTIC, BISTABLE, WRIGHT = "x' = x*(1 - x)", "x' = x*(1 - x)*(2*x - 1)", "x' = r*x*(1 - x(t - tau))"
E, ONE, PLANE = {"E": "+,+"}, {"E": "1"}, {"O": "0,0", "real": ["x", "y"]}
# The determinant of a mode is d*s^2 - (d - 2)*s + 1, which has positive roots from d = 4 + 2*sqrt(3) = 7.46 on.
ACTIVATOR, SPREAD = "x' = x - y; y' = 3*x - 2*y", PLANE | {"diffusivity": {"x": "1", "y": "d"}}
RISING = {"functions": {"p(s)": ["p(0) == 0", "p'(s) > 0"]}}
ROWS = [
    (PREY, "k > m => exists(E)", E, [{"statement": "k >= m => exists(E)"}, {"statement": "exists(E)"}]),
    (PREY, "k < m => stable(B)", {"B": "k,0"}, [REVERSED, {"statement": "stable(B)"}]),
    (PREY, "hurwitz(E)", E, [REVERSED, {"equations": "x' = x*(1 - k*y); y' = y*(x - m)"}]),
    (PREY, "not has_cycle", {}, [{"equations": "x' = x*(1 - k*y); y' = y*(x - m)"}]),
    (PREY, "bounded", {}, [REVERSED, {"equations": "x' = x*(1 + x/k) - x*y; y' = y*(x - m)"}]),
    (PREY, "globally_stable(E)", E, [REVERSED, {"equations": "x' = x*(1 - k*y); y' = y*(x - m)"}]),
    (PREY, "k > m => persistent", {}, [REVERSED, {"statement": "k >= m => persistent"}]),
    (PREY, "k <= m => extinct(y)", {}, [{"statement": "extinct(y)"}, {"statement": "k <= m => extinct(x)"}]),
    ("x' = 1 - x - a*x^3", "unique(E)", {"E": "+"}, [{"equations": "x' = 1 - x + a*x^3"}]),
    ("x' = -a*x^3", "stable(O)", {"O": "0", "real": ["x"]}, [{"equations": "x' = -a*x^2"}]),
    ("x' = a - x", "x != a => exp(x - a) > 1 + x - a", {}, [{"statement": "exp(x - a) > 1 + x - a"}]),
    ("x' = a - b*x", "a > 2 => x^2 - 2*x + a > 1", {}, [{"statement": "a >= 2 => x^2 - 2*x + a > 1"}]),
    # Delays
    (
        WRIGHT,
        "2*r*tau < pi => stable(E)",
        ONE,
        [{"statement": "2*r*tau <= pi => hurwitz(E)"}, {"statement": "stable(E)"}],
    ),
    (WRIGHT, "critical_delay(E, tau) == pi/(2*r)", ONE, [{"equations": "x' = r*x*(1 - x(t - tau)^2)"}]),
    ("x' = x*(3 - 2*x - x(t - tau))", "globally_stable(E)", ONE, [{"equations": "x' = x*(3 - x - 2*x(t - tau))"}]),
    # Maps
    ("x[n+1] = r*x*(1 - x)", "r < 3 => hurwitz(E)", {"E": "1 - 1/r"}, [{"statement": "r <= 3 => hurwitz(E)"}]),
    ("x[n+1] = 2*x/(1 + x)", "globally_stable(E)", ONE, [{"equations": "x[n+1] = 2*x^2/(1 + x)"}]),
    ("x[n+1] = r*x/(1 + x)", "r <= 1 => extinct(x)", {}, [{"statement": "r <= 2 => extinct(x)"}]),
    # Diffusion
    (ACTIVATOR, "d < 7 => stable(O)", SPREAD, [{"statement": "d < 8 => stable(O)"}]),
    (ACTIVATOR, "d > 8 => turing(O)", SPREAD, [{"statement": "d > 7 => turing(O)"}]),
    (LOGISTIC, "globally_stable(E)", ONE | {"diffusivity": {"x": "d"}}, [{"equations": BISTABLE}]),
    # A fractional order
    ("x' = y; y' = -x", "q < 1 => stable(O)", PLANE | {"order": "q"}, [{"statement": "stable(O)"}]),
    (LOGISTIC, "globally_stable(E)", ONE | {"order": "q"}, [{"equations": BISTABLE}]),
    # Functions that are not given
    ("x' = 1 - x - p(x)", "hurwitz(E)", {"E": "+"} | RISING, [{"functions": {"p(s)": ["p(0) == 0", "p'(s) > -2"]}}]),
    ("x' = 1 - x - p(x)", "unique(E)", {"E": "+"} | RISING, [{"functions": {"p(s)": ["p(0) >= 0", "p'(s) > 0"]}}]),
    # The long run
    (LOGISTIC, "limsup(x) <= 1", {}, [{"statement": "limsup(x) < 1"}]),
    (PREY, "invariant(x <= k)", {}, [REVERSED, {"statement": "invariant(x >= k)"}]),
    ("x' = a*x", "2*a < s^2 => extinct(x)", {"noise": {"x": "s*x"}}, [{"statement": "a < s^2 => extinct(x)"}]),
    # Counts and bifurcations
    ("x' = x - x^2 - h", "4*h < 1 => count(E) == 2", {"E": "+"}, [{"statement": "4*h <= 1 => count(E) == 2"}]),
    ("x' = x - x^2 - h", "4*h == 1 => fold(E, h)", {"E": "1/2"}, [{"equations": "x' = 1/4 - (x - 1/2)^3 - h"}]),
    ("x' = x*(r - 1 - x)", "r == 1 => forward(O, r)", {"O": "0"}, [{"equations": "x' = x*(r - 1 + x)"}]),
]
VIRUS, MATING = "x' = 3 - x - F + y; y' = F - 3*y; v' = y - v/3", "A' = k*F*(1 - A) - A; F' = A*M - F; M' = A - M"
PATCHES, ROOT = "S' = 1 - 2*S + T - S*I; T' = 1 - 2*T + S; I' = (b*S^2 - 1)*I", "x' = x - x^2 - sqrt(x)"
RIVALS = "x' = 1 - x*(1 + y^2 + z); y' = a - y*(1 + z^2 + x); z' = 1 - z*(1 + x^2 + y)"
MIXED, GLOBAL = "S' = 1 - S - 2*S*I/(S + I); I' = 2*S*I/(S + I) - I", "globally_stable(E)"
# Rows whose certificates use a rule that those above do not.
AIMED = {
    # Under a sigmoid incidence the state without the virus attracts too.
    "second_compound": (
        VIRUS.replace("F", "x*v"),
        GLOBAL,
        {"E": "+,+,+"},
        [{"equations": VIRUS.replace("F", "x*v^2/3")}],
    ),
    "ceilings": (PATCHES, f"b < 1 => {GLOBAL}", {"E": "1,1,0"}, [{"statement": f"b < 2 => {GLOBAL}"}]),
    # The field stays the same on the line S + I = 1, which now repels.
    "same_field": (MIXED, GLOBAL, {"E": "1/2,1/2"}, [{"equations": MIXED.replace("1 - S", "S + 2*I - 1")}]),
    # At k = 4, A = 1/2 is at rest.
    "upper_corner": (
        MATING,
        f"k < 4 => {GLOBAL}",
        {"E": "0,0,0", "region": ["A < 1"]},
        [{"statement": f"k <= 4 => {GLOBAL}"}],
    ),
    "saturated": (RIVALS, "exists(E)", {"E": "+,+,+"}, [{"equations": RIVALS.replace("a -", "a - 1 -")}]),
    "dissipative": (ROOT, "bounded", {}, [{"equations": "x' = x - sqrt(x)"}]),
    "emptied": (ROOT, "not persistent", {}, [{"equations": "x' = x - x^2 + sqrt(x)"}]),
    "affine_attractor": ("x' = 2 - x - y; y' = x - y", GLOBAL, {"E": "1,1"}, [{"equations": "x' = 1 - y; y' = x - 1"}]),
}


def said(*statements):
    return [{"statement": text} for text in statements]


def moving(*equations):
    return [{"equations": text} for text in equations]


# In polar coordinates r' = r*(m - r^2), and the angle turns at speed 1. With OUTWARDS it is r' = r*(m + r^2).
RING = "x' = m*x - y - x*(x^2 + y^2); y' = x + m*y - y*(x^2 + y^2)"
OUTWARDS, SPIN = RING.replace("- x*(", "+ x*(").replace("- y*(", "+ y*("), {"O": "0,0", "real": ["x", "y", "m"]}
BACKWARDS = "x' = y - m*x + x*(x^2 + y^2); y' = y*(x^2 + y^2) - x - m*y"
VAN_DER_POL, SPRING, REAL = "x' = y; y' = (1 - x^2)*y - x", "x' = y; y' = -x", {"real": ["x", "y"]}
VOLTERRA, TWO = "x' = x*(1 - y); y' = y*(x - 1)", "x' = x*(1 - x - a*y); y' = y*(1 - y - b*x)"
THREE = "x' = x*(1 - x - y/2 - b*z); y' = y*(1 - y - z/2 - b*x); z' = z*(1 - z - x/2 - b*y)"
# It dies out if 2*r < s^2, and has a stationary distribution with the mean r - s^2/2 if 2*r > s^2.
GROWTH, SHAKEN = "x' = x*(r - x)", {"O": "0", "noise": {"x": "s*x"}}
# The multiplier is 2 - r. At r = 3 the point still attracts, since the Schwarzian derivative is negative.
MAY, FIXED = "x[n+1] = r*x*(1 - x)", {"E": "1 - 1/r"}
RINGS = "x' = -y - x*G; y' = x - y*G".replace("G", "(x^2 + y^2 - C)*(x^2 + y^2 - 4)/10")
REPRESSED = "x' = a/(1 + z^3) - x; y' = a/(1 + x^3) - y; z' = a/(1 + y^3) - z"
AIMED |= {
    # Local theory. The polynomial is z^3 + z^2 + z + c, which has the roots i and -i at c = 1.
    "routh_hurwitz": (
        "x' = y; y' = z; z' = -c*x - y - z",
        "c < 1 => hurwitz(O)",
        {"O": "0,0,0", "real": ["x", "y", "z"]},
        said("c <= 1 => hurwitz(O)"),
    ),
    # A loop of gain a, which is singular at a = 1.
    "metzler": (
        "w' = a*z - w; x' = w - x; y' = x - y; z' = y - z",
        "a < 1 => hurwitz(O)",
        {"O": "0,0,0,0"},
        said("a <= 1 => hurwitz(O)"),
    ),
    # At m = 0, r' = -r^3.
    "growing_mode": (RING, "m > 0 => unstable(O)", SPIN, said("m >= 0 => unstable(O)")),
    "lyapunov_coefficient": (RING, "m == 0 => supercritical(O)", SPIN, moving(OUTWARDS)),
    # A line of equilibria has no attractor. With a loss it shrinks to a sink.
    "continuum": ("x' = y - x; y' = x - y", "not stable(O)", PLANE, moving("x' = y - x; y' = x - 2*y")),
    # The real part m^2 touches 0, and does not cross.
    "crossing": (RING, "m == 0 => hopf(O, m)", SPIN, moving(RING.replace("m*", "m^2*"))),
    # If the prey helps itself the trace is positive. If it crowds itself, 1/(x*y) is a Dulac function.
    "preserved_volume": (VOLTERRA, "not unstable(E)", {"E": "1,1"}, moving(VOLTERRA.replace("1 - y", "1/2 + x/2 - y"))),
    "centre": (VOLTERRA, "has_cycle", {}, moving(VOLTERRA.replace("1 - y", "2 - x - y"))),
    # Cycles. At m = 0 the radius falls. Backwards in time the one cycle repels, and a spring has many.
    "poincare_bendixson": (RING, "m > 0 => has_cycle", SPIN, said("m >= 0 => has_cycle")),
    "round_a_source": (RING, "m > 0 => stable_cycle", SPIN, [*said("m >= 0 => stable_cycle"), *moving(BACKWARDS)]),
    "lienard_uniqueness": (VAN_DER_POL, "unique_cycle", REAL, moving(SPRING)),
    # A predator and its prey, with no crowding, go round for ever.
    "monotone_in_the_end": (TWO, "converges", {}, moving("x' = x*(1 - a*y); y' = y*(b*x - 1)")),
    # Survival. Two rivals coexist if a < 1 and b < 1, and three in a ring do if b < 3/2.
    "stable_manifold": (TWO, "a > 1 => not persistent", {}, said("2*a > 1 => not persistent")),
    "exclusion": (TWO, "a < 1 < b => extinct(y)", {}, said("a < 1 < 2*b => extinct(y)")),
    "attracting_boundary": (THREE, "2*b > 3 => not persistent", {}, said("b > 1 => not persistent")),
    # With births the infection stays, at S = I = 1.
    "lasalle": ("S' = -S*I; I' = S*I - I", "extinct(I)", {}, moving("S' = 2 - S - S*I; I' = S*I - I")),
    # The threshold 1/2 is at rest. The logistic equation has none.
    "resting_orbit": (BISTABLE, f"not {GLOBAL}", ONE, moving(LOGISTIC)),
    # At x = c the rate is c*(1 - c).
    "way_out": (
        LOGISTIC,
        "c < 1 => not invariant(x <= c)",
        {"symbols": ["c"]},
        said("c <= 1 => not invariant(x <= c)"),
    ),
    # The solution exp(-t) never reaches 0.
    "points_outwards": ("x' = -1 - x", "not global_solution", {}, moving("x' = -x")),
    # Noise. Each change crosses the threshold of GROWTH, or asks more than its mean.
    "falling_logarithm": (
        GROWTH,
        "2*r < s^2 => extinct(x)",
        SHAKEN,
        [*said("r < s^2 => extinct(x)"), {"noise": {"x": "s*x/2"}}],
    ),
    "mean_invasion": (GROWTH, "2*r > s^2 => persistent", SHAKEN, said("3*r > s^2 => persistent")),
    "none_inside": (GROWTH, "2*r < s^2 => not persistent", SHAKEN, said("r < s^2 => not persistent")),
    "negative_exponents": (GROWTH, "2*r < s^2 => stable(O)", SHAKEN, said("r < s^2 => stable(O)")),
    "positive_exponent": (GROWTH, "2*r > s^2 => unstable(O)", SHAKEN, said("3*r > s^2 => unstable(O)")),
    "sum_of_averages": (
        GROWTH,
        "2*r > s^2 => liminf(mean(x)) >= r - s^2/2",
        SHAKEN,
        said("2*r > s^2 => liminf(mean(x)) >= r"),
    ),
    # The prey alone has the mean 1/2, so the predator invades if m < 1/2.
    "mean_exclusion": (
        "x' = x*(1 - x - y); y' = y*(x - m)",
        "2*m > 1 => extinct(y)",
        {"noise": {"x": "x"}},
        said("3*m > 1 => extinct(y)"),
    ),
    # The logarithm is (r - s^2/2)*t + s*W.
    "rising_logarithm": ("x' = r*x", "2*r > s^2 => not bounded", SHAKEN, said("3*r > s^2 => not bounded")),
    # Feller's process reaches 0 just if 2*a < s^2.
    "hitting": (
        "x' = a - x",
        "2*a < s^2 => not global_solution",
        {"noise": {"x": "s*sqrt(x)"}},
        said("a < s^2 => not global_solution"),
    ),
    # Maps. The multiplier of MAY is -1 only at r = 3, and inside the unit circle for 1 < r < 3.
    "kind_definitions": (
        MAY,
        "r > 3 => not stable(E)",
        FIXED,
        said("r >= 3 => not stable(E)", "r > 2 => not stable(E)"),
    ),
    "map_normal_form": (MAY, "r == 3 => flip(E, r)", FIXED, said("r == 2 => flip(E, r)")),
    # For r <= 1 each step is down.
    "growth_when_rare": ("x[n+1] = r*x/(1 + x)", "r > 1 => liminf(x) > 0", {}, said("r >= 1 => liminf(x) > 0")),
    # The multiplier is 1 - r.
    "schwarzian": ("x[n+1] = x*exp(r*(1 - x))", f"r <= 2 => {GLOBAL}", ONE, said(f"r <= 3 => {GLOBAL}")),
    # Delays. A pair of roots is on the axis only at r*tau = pi/2 + 2*k*pi.
    "delay_hopf": (WRIGHT, "2*r*tau == pi => hopf(E, tau)", ONE, said("r*tau == pi => hopf(E, tau)")),
    # At b = 2 there is a root 0.
    "delay_dominance": (
        "x' = b*y(t - tau) - 2*x; y' = x(t - sigma) - y",
        "b < 2 => hurwitz(O)",
        {"O": "0,0"},
        said("b <= 2 => hurwitz(O)"),
    ),
    # The constant 1 is a solution.
    "delay_limits": ("x' = 1 - 2*x + x(t - tau)", "limsup(x) <= 1", {}, said("limsup(x) < 1")),
    # The eigenvalues 1 + i and 1 - i have the angle pi/4, which is q*pi/2 at q = 1/2.
    "unstable_sector": (
        "x' = x - y; y' = x + y",
        "2*q > 1 => unstable(O)",
        PLANE | {"order": "q"},
        said("3*q > 1 => unstable(O)"),
    ),
    # The cycle r = 2 attracts. With a double root it repels on one side.
    "shrinking_cycle": (RINGS.replace("C", "1"), "stable_cycle", REAL, moving(RINGS.replace("C", "4"))),
    "dulac_cherkas": (RING, "m > 0 => unique_cycle", SPIN, said("m >= 0 => unique_cycle")),
    # For a < 1 each repression has a slope below 1 in size, so orbits draw together.
    "three_competitors": (REPRESSED, "a > 4 => has_cycle", {}, said("has_cycle")),
    # Alone each has the mean 1/2, and repels the other. Once y can invade, x always dies out.
    "attracting_face": (
        "x' = x*(1 - x - 2*y); y' = y*(1 - y - 2*x)",
        "not extinct(x)",
        {"noise": {"x": "x", "y": "y"}},
        moving("x' = x*(1 - x - 2*y); y' = y*(1 - y - x/2)"),
    ),
    # The logarithm is an Ornstein-Uhlenbeck process, which has no stationary law with the other sign.
    "repelling_ends": ("x' = -x*log(x)", "persistent", {"noise": {"x": "x"}}, moving("x' = x*log(x)")),
    "returning": ("x' = -x", "persistent", {"noise": {"x": "1"}, "real": ["x"]}, moving("x' = x")),
    # With a < 1 and b < 1 both stay at the equilibrium inside.
    "extremes_meet": (TWO, "a < 1 < b => extinct(y)", {"order": "q"}, said("a < 1 < 2*b => extinct(y)")),
}
ROWS += AIMED.values()
