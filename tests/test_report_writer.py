"""Whole reports, from results built by hand: what they say, and that they compile and fit."""

import html
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy as sp

from symbolic_enrich.analysis.results import Analysis, Equilibrium, NumericEquilibrium, Section
from symbolic_enrich.errors import InputError
from symbolic_enrich.language.derivation import Step, Theorem, step
from symbolic_enrich.language.formula import TRUE, all_of, compare
from symbolic_enrich.language.parser import parse
from symbolic_enrich.model.result import Correction, Counterexample, Result
from symbolic_enrich.model.study import Omission
from symbolic_enrich.readers.study_file import read_study
from symbolic_enrich.report import drawing
from symbolic_enrich.report.compiler import compile_latex
from symbolic_enrich.report.scene import Scene
from symbolic_enrich.report.stamps import stamped
from symbolic_enrich.report.writer import fragment, section_fragment, write_report

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed")

AWKWARD = r'50% & a_b #1 $5 \input{x} <b>|</b> ~^ "q" --'
STUDY = read_study(
    """
format = 1
title = "Prey"
[models.prey]
equations = ["x' = x*(1 - x/k) - x*y/(1 + x)", "y' = y*(2*x/(1 + x) - 1)"]
values = { k = 2 }
points = { E = { x = "+", y = "+" } }
[models.noisy]
equations = ["x' = x*(1 - x)"]
noise = { x = "s*x" }
values = { s = 0.3 }
[[claims]]
id = "a"
label = "Theorem 1"
model = "prey"
statement = "k < 3 => stable(E)"
[[claims]]
id = "b"
model = "prey"
statement = "stable(E)"
[[claims]]
id = "c"
model = "prey"
statement = "E.x == 2"
where = { k = 4 }
[[claims]]
id = "d"
model = "prey"
statement = "has_cycle"
[[figures]]
label = "Figure 9"
model = "prey"
vary = "k=0.5:3.4"
""",
    "prey",
)
x, k = sp.symbols("x k")
HURWITZ = Theorem("Hurwitz's test", "Signs of minors decide.", "A. Hurwitz, Math. Ann. 46 (1895)", "It avoids roots.")
SHARED = (step("First the trace.", show=[(k - 3) / (2 * k)]), step("Then the determinant."), step("Both fit."))
SOLVER = Step("These have no solution.", display=(compare(k**2, "<", 0),), by_solver=True)
RESULTS = (
    Result("a", "proved", "signs", (step("So {} is stable.", sp.Symbol("E"), by=HURWITZ, because=SHARED), SOLVER)),
    Result(
        "b",
        "refuted",
        "an unstable focus",
        (step("The test fails.", by=HURWITZ, because=SHARED),),
        Counterexample({"k": sp.S(4), "E.x": sp.S(1)}, ("stable",), {"E": (1, sp.Rational(3, 2))}),
        Correction(parse("k < 3 => stable(E)"), "a missing hypothesis", False),
    ),
    Result(
        "c", "refuted", "algebra", (), Counterexample({"k": sp.S(4)}), Correction(parse("E.x == 1"), "a term", True)
    ),
    Result("d", "undecided", "no theorem applied"),
)
INSIDE = Equilibrium(
    "E1", (sp.S.One, 2 - 2 / k), hurwitz=compare(k, "<", 3), charpoly=((3 - k) / (2 * k), (k - 1) / (2 * k))
)
ANALYSIS = Analysis(
    STUDY.models["prey"],
    (
        Section("equilibria", "Equilibria", (step("There is {}.", INSIDE.coordinates),)),
        Section("x", "More", (), "timed out"),
    ),
    (INSIDE,),
    at_values=(NumericEquilibrium((2.0, 0.0), (-1, 1 / 3), "saddle"),),
)
PLAIN = replace(STUDY, figures=(), claims=(), models={"prey": replace(STUDY.models["prey"], values={})})


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    study = replace(
        STUDY,
        title=AWKWARD,
        source="Poincaré, Čech, β₁ ≤ 2, 雨 🙂",
        note=AWKWARD + "".join(map(chr, [*range(0x250), *range(0x370, 0x400), *range(0x2000, 0x2300)])),
        omissions=(Omission("[Figure] 2", AWKWARD),),
    )
    out = tmp_path_factory.mktemp("report")
    return write_report(
        study, RESULTS, {"prey": ANALYSIS}, out, pdf=bool(shutil.which("pdflatex")), html=True, steps=True
    )


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page)).split())


def test_every_figure_is_drawn_and_small(written):
    assert ["fonts lack" in warning for warning in written.warnings] == [True] and not written.disagreements
    assert len(written.figures) == 5 and all(path.stat().st_size < 80_000 for path in written.figures)


def test_the_findings_come_first_and_tell_a_slip_from_a_failure(written):
    first = text_of(written.html.read_text()).split("Contents")[0]
    assert "4 claims checked: 1 proved, 2 refuted, 0 vacuous, 1 undecided" in first
    assert re.search(
        r"True as stated: Theorem 1\..*False.*bk<3.*False, but likely a slip.*cAt its values.*Undecided.*dNo theorem",
        first.replace("&lt;", "<").replace(" < ", "<"),
    )
    assert "survives" not in text_of(written.html.read_text())  # No certificate shows that.


def test_the_parts_of_a_report(written):
    text = text_of(written.html.read_text())
    assert text.count("First the trace") == 1 and "the same steps as in §3.1" in text
    assert text.count("Signs of minors decide") == 1 and text.index("[T1]") < text.index("Signs of minors")
    assert text.count("A. Hurwitz, Math. Ann.") == 1
    for part in ("By the solver", "This step timed out", "[Figure] 2", "Numerical cross-checks"):
        assert part in text


def test_the_page_is_self_contained_and_its_links_lead_somewhere(written):
    page = written.html.read_text()
    assert AWKWARD in text_of(page) and "<b>" not in page and page.count("<script") == 1
    assert all(source.startswith("data:") for source in re.findall(r'src="([^"]*)', page))
    assert {link[1:] for link in re.findall(r'href="([^"]*)', page)} <= set(re.findall(r'id="([^"]*)', page))
    assert not re.search(r"<m\w+[^>]*>[^<]*\\", page), "LaTeX was left in the MathML"


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_a_browser_lays_out_the_mathematics_and_the_figures(written, tmp_path):
    probe = """<script>onload = () => {
        const [above, below] = [...document.querySelector("mfrac").children].map(e => e.getBoundingClientRect());
        document.title = [above.bottom <= below.top, [...document.images].filter(i => i.naturalWidth).length,
                          document.documentElement.scrollWidth <= innerWidth].join(" ");
    }</script>"""
    page = re.sub(r'<meta http-equiv="Content-Security-Policy"[^>]*>', probe, written.html.read_text())
    (tmp_path / "page.html").write_text(page)
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = ["chromium", "--headless", "--no-sandbox", f"--user-data-dir={tmp_path}/profile", *offline, "--dump-dom"]
    shown = subprocess.run([*command, (tmp_path / "page.html").as_uri()], capture_output=True, text=True, timeout=120)
    assert "<title>true 5 true</title>" in shown.stdout


@needs_tex
@needs_poppler
def test_the_pdf_prints_text_as_typed_in_outline_fonts(written):
    def poppler(*command):
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    assert "Type 3" not in poppler("pdffonts", written.pdf)
    assert AWKWARD.replace(" ", "") in "".join(poppler("pdftotext", "-l", "1", written.pdf, "-").split())


def test_the_latex_is_the_same_in_another_process(tmp_path):
    script = (
        "import runpy, sys; t = runpy.run_path(sys.argv[1]); "
        "print(t['fragment'](t['STUDY'], t['STUDY'].claims[1], t['RESULTS'][1]), end=''); "
        "t['write_report'](t['PLAIN'], (), {'prey': t['ANALYSIS']}, sys.argv[2])"
    )
    command, environment = (
        [sys.executable, "-c", script, __file__, tmp_path / "b"],
        os.environ | {"PYTHONHASHSEED": "7"},
    )
    printed = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
    assert printed == fragment(STUDY, STUDY.claims[1], replace(RESULTS[1], seconds=9.0))
    ours = write_report(PLAIN, (), {"prey": ANALYSIS}, tmp_path / "a").tex
    assert ours.read_bytes() == (tmp_path / "b" / "prey.tex").read_bytes()


def monstrous():
    names = [f"population_of_the_{'very_' * i}long_lived_species{i}" for i in range(10)]
    equations = [
        f"{n}' = {n}*(1 - {' - '.join(f'a{i}_{j}*{m}' for j, m in enumerate(names))})" for i, n in enumerate(names)
    ]
    claim = f"id = '{'W' * 300}'\nstatement = '{'M' * 200} > 1'\nnote = 'https://example.org/{'a1/' * 90}'"
    study = read_study(
        f"format = 1\n[models.{'m' * 150}]\nequations = {equations}\nsymbols = ['{'M' * 200}']\n[[claims]]\n{claim}"
    )
    a, w = sp.symbols("Omega1:21"), sp.symbols("W_max mmm E.M F.M")
    long = sp.Add(*(7 ** (i % 9) * a[i % 20] ** (i // 20 + 1) * w[i % 4] for i in range(200)))
    medium = [sum(a[:n]) * w[0] for n in range(6, 20, 2)]
    things = [
        *(
            long / (1 + long),
            sp.sqrt(long),
            sp.exp(medium[-1]),
            x ** (medium[-1] ** medium[3]),
            sp.Rational(7**300, 3**290),
        ),
        *(form for m in medium for form in (compare(x, "==", m / (1 + k)), sp.sqrt(m / (m + 1)), [[m, 1], [x / m, m]])),
        *([[a[i] * a[j] / (1 + x) for j in range(n)] for i in range(n)] for n in (3, 6, 10)),
        *([[a[i] if i == j else 0 for j in range(20)] for i in range(20)], sp.Mul(*a, *w) ** 7, list(a) * 3),
        all_of(compare(m, ">", 1) for m in medium),
        parse("(" * 60 + "x" + " + 1)^2" * 30 + ")" * 30),
        parse(f"limit(diff({'M' * 70}, {'W' * 70}), {'W' * 70}, 1/3) > 0 => not destabilised_by({'E' * 70}, k)"),
        sp.CRootOf(x**5 - x - 1, 0) / 10**40,
    ]
    steps = (*(step("See {}, and so on.", thing) for thing in things), step("All of", show=things[5:]))
    for _ in range(8):
        steps = (step("Since {}.", medium[0], because=steps),)
    values = {
        "k": sp.Rational(7**300, 11),
        **{str(symbol): sp.sqrt(1234567) / 89 for symbol in a},
        "M" * 200: Fraction(1),
    }
    result = Result("W", "refuted", "m" * 200, steps, Counterexample(values))
    return replace(study, name="a b%é", title="T" * 120 + "雨" * 90), result


@needs_tex
def test_nothing_overflows_however_large(tmp_path):
    study, result = monstrous()
    report = write_report(study, [result], {}, tmp_path, pdf=True)
    assert report.pdf is not None and ["fonts lack" in warning for warning in report.warnings] == [True]


@needs_tex
def test_fragments_need_only_amsmath_and_fit_a_standard_page():
    study, result = monstrous()
    parts = [fragment(STUDY, *pair) for pair in zip(STUDY.claims, RESULTS, strict=True)]
    parts += [section_fragment(ANALYSIS, "equilibria"), fragment(study, study.claims[0], result)]
    source = r"\documentclass{amsart}\begin{document}\input{part}\end{document}"
    assert compile_latex(source, {"part.tex": "\n".join(parts).encode()}).overfull <= 10
    with pytest.raises(InputError, match="Did you mean 'equilibria'"):
        section_fragment(ANALYSIS, "equilibrium")


def test_a_plotted_orbit_runs_until_it_settles():
    # From 1e-6 the logistic curve needs twice the time that its eigenvalue suggests.
    model = read_study('format = 1\n[models.m]\nequations = ["x\' = x*(1 - x)"]').models["m"]
    (orbit,) = Scene(model, {"x": 1e-6}).orbits
    assert orbit.states[0, -1] == pytest.approx(1, abs=0.02)


def test_without_tex_the_latex_is_kept_and_the_remedy_given(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    report = write_report(PLAIN, (), {}, tmp_path, pdf=True)
    assert report.paths == (tmp_path / "prey.tex",) and "texlive-latex-recommended" in report.warnings[0]


def test_a_figure_that_fails_costs_only_a_warning_and_old_plots_go(tmp_path, monkeypatch):
    monkeypatch.setattr(drawing, "render", lambda *_: 1 / 0)
    (folder := tmp_path / "prey-figures").mkdir()
    old = folder / "plot-07-old.pdf"
    old.write_bytes(stamped(old, b"%PDF-1.4\nstartxref\n0\n%%EOF\n"))
    (folder / "mine.pdf").touch()
    report = write_report(STUDY, RESULTS, {}, tmp_path)
    assert len(report.warnings) == 4 and "could not be drawn" in report.tex.read_text()
    assert [path.name for path in folder.iterdir()] == ["mine.pdf"]


def test_a_disagreement_is_returned_and_opens_the_report(tmp_path):
    wrong = replace(ANALYSIS, equilibria=(replace(INSIDE, hurwitz=~TRUE),))
    report = write_report(PLAIN, (), {"prey": wrong}, tmp_path)
    assert report.disagreements == ("model 'prey': the Routh-Hurwitz check of E1 fails at k = 2",)
    assert "Do not rely on this report" in report.tex.read_text().split("Contents")[0]
