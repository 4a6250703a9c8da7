"""Chooses the reader for a file or a text that may be a bare model."""

from __future__ import annotations

import importlib.util
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sympy as sp

from symbolic_enrich.errors import InputError
from symbolic_enrich.model.study import Model, Study
from symbolic_enrich.readers.assemble import Draft, with_notes
from symbolic_enrich.readers.bounds import check_text
from symbolic_enrich.readers.code.languages import language_of, read_code
from symbolic_enrich.readers.encoding import unified
from symbolic_enrich.readers.latex.rows import is_latex
from symbolic_enrich.readers.latex.source import MARKDOWN, source_of
from symbolic_enrich.readers.latex.systems import Paper
from symbolic_enrich.readers.latex.theorems import drafted
from symbolic_enrich.readers.model_table import read_model
from symbolic_enrich.readers.python_values import as_data, expressions_in, table_of
from symbolic_enrich.readers.signs import leaks
from symbolic_enrich.readers.study_file import read_study
from symbolic_enrich.readers.text.equations import add_bare_model
from symbolic_enrich.readers.xppaut import read_ode


def read_by_content(path: Path, text: str, name: str, system: str | None, drafts: bool) -> Study:
    """Editors add `.txt` to names, so the text is asked too."""
    suffix = Path(re.sub(r"(\.\w+)\.txt$", r"\1", path.name.lower())).suffix
    kind = _kind_of(suffix, text)
    if kind == "paper":
        return _read_paper(text, name, {}, path, system, drafts)
    if kind == "program":
        return Study(name, {name: read_code(text, name, str(language_of(suffix, text)), system)})
    if system is not None:
        raise InputError("only papers and programs have systems to choose from", "Leave the choice out.")
    if kind == "study":
        return read_study(text, name)
    if kind in ("map", "ode"):
        return Study(name, {name: read_ode(text, name, kind == "map")})
    return Study(name, {name: _read_sbml(text, name) if kind == "sbml" else model_from_text(text, name=name)})


def _kind_of(suffix: str, text: str) -> str:
    if suffix in (".dis", ".dif"):
        return "map"
    if suffix in MARKDOWN and (is_latex(text) or "$" in text or "```math" in text):
        return "paper"
    if suffix == ".toml" or re.search(r"(?m)^[ \t]*\[models[.\]]", text):
        return "study"
    if suffix in (".xml", ".sbml") or text.lstrip().startswith("<"):
        return "sbml"
    if language_of(suffix, text):
        return "program"
    return "ode" if suffix == ".ode" else "paper" if suffix == ".tex" or is_latex(text) else "text"


def model_from_text(text: str, *, name: str = "model", **keys: Any) -> Model:
    """A model from plain text or LaTeX. `keys` are a study's model keys, as Python values.

    >>> model_from_text("dN/dt = r N (1 - N/K)", values={"r": 0.5}).parameters
    ('K', 'r')
    """
    if not isinstance(text, str):
        raise InputError(f"the equations are a {type(text).__name__}, not text", "Give one string, an equation a line.")
    if is_latex(text):
        return _read_paper(unified(text), name, keys).models[name]
    check_text(unified(text))
    return _read_bare(name, keys, lambda draft: add_bare_model(draft, list(enumerate(unified(text).split("\n"), 1))))


def _read_bare(name: str, keys: dict[str, Any], add: Callable[[Draft], None]) -> Model:
    model = read_model(name, table_of(as_data(keys) | {"equations": "given"}), lambda draft, _: add(draft))
    if "pi" in model.spellings and any(expr.has(sp.pi) for expr in expressions_in(keys)):
        note = "Outside an angle, SymPy's pi in a key is read as the model's own. For the constant, rename the model's."
        model = with_notes(model, [note])
    return with_notes(model, leaks(model))


def _read_paper(
    text: str, name: str, keys: dict[str, Any], path: Path | None = None, label: str | None = None, drafts: bool = False
) -> Study:
    notes: list[str] = []
    source = source_of(text, notes, path)
    try:
        with source.locating():
            paper = Paper(source)
            system = paper.chosen(label)
            model = _read_bare(name, keys, lambda d: add_bare_model(d, paper.lines(system, d), True))
    except InputError as error:
        raise InputError(error.problem, " ".join([error.remedy, *notes]), None, error.line, error.place) from None
    model = with_notes(model, notes)
    return drafted(paper, system, model) if drafts else Study(name, {name: model})


def _read_sbml(text: str, name: str) -> Model:
    if importlib.util.find_spec("libsbml") is None:
        raise InputError("reading SBML needs python-libsbml", "Install it with: pip install python-libsbml")
    from symbolic_enrich.readers.sbml.models import read_sbml

    return read_sbml(text, name)
