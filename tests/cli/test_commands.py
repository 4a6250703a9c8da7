import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from symbolic_enrich.analysis import runner as analysing
from symbolic_enrich.cli import verify_command
from symbolic_enrich.language.parser import parse
from symbolic_enrich.model.result import Correction
from symbolic_enrich.report import writer
from symbolic_enrich.verify import runner as verifying


def test_verify_opens_with_the_model_and_gives_each_verdict(run):
    done = run("verify study.toml")
    rows = [line.split()[:2] for line in done.out.splitlines()]
    assert (done.status, done.err) == (0, "")
    assert done.out.startswith("Model logistic\n  x' = r*x*(1 - x/k)\n  positive: x, k, r\n")
    assert all(row in rows for row in (["right", "proved"], ["wrong", "refuted"], ["empty", "vacuous"]))
    assert "counterexample: k = " in done.out and "study: 1 proved, 1 refuted, 1 vacuous, 0 undecided" in done.out


def test_a_correction_is_shown(run, monkeypatch):
    def corrected(*arguments, **options):
        correction = Correction(parse("trace(Full) == -r"), "the sign", survives=True)
        return [replace(result, correction=correction) for result in verifying.verify_claims(*arguments, **options)]

    monkeypatch.setattr(verify_command, "verify_claims", corrected)
    out = run("verify study.toml").out
    assert "correction:     trace(Full) == -r\n" in out and "(the sign; likely a slip)" in out


def test_a_correction_shows_its_where_and_a_failed_hint_is_in_the_table(run):
    text = Path("study.toml").read_text().replace('id = "wrong"', 'id = "wrong"\nwhere.k = 2')
    text = text.replace('"stable(Full)"', '"globally_stable(Full)"\nhints.lyapunov = "(x - 2*k)^2"')
    Path("study.toml").write_text(text)
    out = run("verify study.toml").out
    assert "trace(Full) == -r\n                  where k = 2\n" in out and "The hint 'lyapunov' does not serve" in out


def test_the_reason_why_a_claim_cannot_be_read_is_in_every_summary(run):
    Path("study.toml").write_text(Path("study.toml").read_text().replace("stable(Full)", "for_some(r, r > x)"))
    reason = "a state is free inside"
    assert reason in run("verify study.toml").out
    assert reason in json.loads(run("verify study.toml --json").out)["claims"][0]["method"]
    run("report study.toml")
    # Once among the findings, and once with the claim.
    assert " ".join(Path("reports/study.tex").read_text().split()).count(reason) == 2


def test_json_is_one_line_for_each_file_whatever_the_batches(run, monkeypatch):
    monkeypatch.setattr(verify_command, "_BATCH", 2)
    done = run("verify study.toml --json prey.txt")
    study, bare = map(json.loads, done.out.splitlines())
    verdicts = [(claim["id"], claim["verdict"]) for claim in study["claims"]]
    assert verdicts == [("right", "proved"), ("wrong", "refuted"), ("empty", "vacuous")]
    assert (study["format"], study["models"][0]["positive"]) == (1, ["x", "k", "r"])
    assert (done.status, bare["claims"]) == (0, []) and "symbolic-enrich init prey.txt" in done.err


def test_strict_fails_only_on_an_unexpected_verdict(run):
    done = run("verify study.toml --strict")
    assert done.status == 1 and "'wrong' is refuted" in done.err and "empty" not in done.err
    done = run("verify study.toml --strict --claim right --claim empty")
    assert done.status == 0 and done.out.count("Derivation") == 2 and "wrong" not in done.out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "verify"),
        ("verfy study.toml", "Did you mean 'verify'?"),
        ("--json verify study.toml", "a command must come before"),
        ("verify", "FILE"),
        ("verify study.toml --jsn", "Did you mean '--json'?"),
        ("verify study.toml absent.toml", "absent.toml: no such file"),
        ("verify study.toml --timeout 0", "positive number"),
        ("verify study.toml --timeout nan", "positive number"),
        ("verify study.toml --jobs 0", "from 1 up"),
        ("verify study.toml --claim rihgt", "Did you mean 'right'?"),
        ("analyse prey.txt study.toml", "does not take 'study.toml'"),
        ("analyse prey.txt --set K=1", "Did you mean 'k'?"),
        ("analyse prey.txt --set k=-1", "'k' is positive"),
        ("analyse prey.txt --set k", "NAME=VALUE"),
        ("analyse prey.txt --set k=many", "not a number"),
        ("analyse prey.txt --vary k=1", "LOW:HIGH"),
        ("analyse prey.txt --set m=1 --vary k=3:1", "lower end first"),
        ("analyse prey.txt --set m=1 --vary k=-1:1", "'k' is positive"),
        ("analyse prey.txt --vary k=1:3", "--set m="),
        ("analyse prey.txt --vary k=1:3 --vary m=1:3 --vary k=2:3", "at most two"),
        ("analyse study.toml --model logistc", "Did you mean 'logistic'?"),
        ("report study.toml --out prey.txt", "it is a file"),
        ("report study.toml --out prey.txt/inner", "cannot write"),
        ("report study.toml ./study.toml", "would both be written"),
        ("report study.toml --fragment rigth", "Did you mean 'right'?"),
        ("report study.toml --fragment right --pdf", "none of"),
        ("init study.toml", "already a study"),
        ("init prey.txt --out study.toml", "overwrites nothing"),
    ],
)
def test_bad_input_is_refused_before_any_work(run, folder, line, words):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = run(line)
    assert (done.status, done.out) == (2, "") and words in done.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_text_is_neither_markup_nor_an_escape(run):
    Path("study.toml").write_text(Path("study.toml").read_text().replace('"wrong"', r'"[/b]:cat:\u001b[2J"'))
    for done in (run("verify study.toml"), run("verify study.toml --claim none")):
        assert r"[/b]:cat:\x1b[2J" in done.out + done.err and "\x1b" not in done.out + done.err


def test_analyse_finds_where_the_predator_invades(run):
    done = run("analyze prey.txt --json --set m=2,k=1 --vary k=1:3")
    (model,) = json.loads(done.out)["models"]
    assert model["complete"] and {"x": "k", "y": "0"} in [item["coordinates"] for item in model["equilibria"]]
    assert [(item["kind"], item["value"]) for item in model["bifurcations"]] == [("transcritical", 2)]
    assert run("analyse study.toml").out.startswith("Model logistic\n")


def test_notes_on_the_reading_come_first(run):
    Path("doubtful.txt").write_text("N' = rN - N^2\n")
    (note,) = json.loads(run("verify doubtful.txt --json").out)["notes"]
    assert "rN" in note and note in run("verify doubtful.txt").out


def test_init_writes_a_study_that_verifies(run):
    assert run("init prey.txt").status == 0
    done = run("verify prey.toml --json --strict")
    statements = [claim["statement"] for claim in json.loads(done.out)["claims"]]
    assert done.status == 0 and len(statements) == len(set(statements))
    assert {"equilibria(E0, E1, E2)", "not hurwitz(E0)", "hurwitz(E2)"} <= set(statements)


def test_without_tex_the_latex_is_kept(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    done = run("report study.toml --pdf")
    assert done.status == 0 and "texlive-latex-recommended" in done.err
    assert r"\begin{document}" in Path("reports/study.tex").read_text() and not Path("reports/study.pdf").exists()


def test_a_report_never_replaces_its_input(run):
    Path("paper.tex").write_text(r"\dot{x} = -x")
    assert run("report paper.tex --out .").status == 2
    assert Path("paper.tex").read_text() == r"\dot{x} = -x"


def test_a_failed_cross_check_is_an_error(run, monkeypatch):
    monkeypatch.setattr(writer, "write_report", lambda *_, **__: writer.Written(Path("a.tex"), disagreements=("E1",)))
    done = run("report study.toml")
    assert done.status == 3 and "cross-check disagrees" in done.err


@pytest.mark.parametrize("name", ["wrong", "equilibria", "logistic:stability"])
def test_a_fragment_is_latex_alone(run, name):
    done = run("report study.toml --fragment", name)
    assert done.out.startswith("% Model logistic\n") and done.out.count(r"\begingroup") == 1
    assert r"\documentclass" not in done.out and not Path("reports").exists()


def test_list_help_and_version(run):
    assert "almoqbali2018" in run("list").out
    assert run("--version").out.startswith("symbolic-enrich 0.")
    assert f"(default: {verifying.TIMEOUT:g} and {analysing.TIMEOUT:g})" in " ".join(run("report --help").out.split())


@pytest.mark.parametrize(("name", "flag"), [("prey.tex", "--steps"), ("prey.pdf", "--pdf"), ("prey.html", "--html")])
def test_a_report_is_refused_before_any_work_if_the_users_file_is_in_its_way(run, folder, name, flag):
    Path(name).write_text("mine")
    before = sorted(folder.iterdir())
    done = run("report prey.txt --out .", flag)
    assert (done.status, done.out) == (2, "") and f"{name}: the report would overwrite" in done.err
    assert Path(name).read_text() == "mine" and sorted(folder.iterdir()) == before


def test_init_leaves_nothing_when_its_write_fails(run, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("decay.txt").write_text("x' = -x")
    monkeypatch.setattr(os, "fsync", full)
    done = run("init decay.txt --out new/decay.toml")
    assert done.status == 2 and "No space left" in done.err and not Path("new").exists()


def test_values_that_the_analysis_of_a_map_does_not_use_get_a_note(run):
    Path("map.txt").write_text("x[n+1] = r*x/(1 + x)")
    assert "analysed for all values" in run("analyse map.txt --set r=3").err
    assert "analysed for all values" not in run("analyse map.txt").err


@pytest.mark.parametrize(("square", "is_proved"), [("-b", True), ("(b - 1)", False)])
def test_the_brief_analysis_marks_a_kind_of_bifurcation_that_is_not_proved(run, square, is_proved):
    """At b = 1 the second has no quadratic term, and so no transcritical bifurcation."""
    Path("one.txt").write_text(f"x' = x*(a - 1 + {square}*x)")
    (line,) = (row for row in run("analyse one.txt").out.splitlines() if "Transcritical at" in row)
    assert ("not proved" not in line) == is_proved
