"""Derivations and results as plain data and lines of text."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from symbolic_enrich.analysis.results import Section
from symbolic_enrich.api.lines import Line, field_lines
from symbolic_enrich.language.derivation import Step, flatten
from symbolic_enrich.language.display import to_text
from symbolic_enrich.language.printing import write
from symbolic_enrich.model.result import Result
from symbolic_enrich.model.study import VERDICTS, Claim


def claim_data(claim: Claim, result: Result) -> dict[str, Any]:
    data = {"id": claim.id, "model": claim.model.name, "statement": write(claim.statement)} | result.to_json()
    fixed = {name: write(value) for name, value in claim.where.items()}
    return data | {"correction_where": fixed} if result.correction and fixed else data


def tally(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS)


def step_lines(steps: Iterable[Step], depth: int = 1, deepest: float = math.inf) -> Iterator[Line]:
    for item in steps if depth <= deepest else ():
        source = item.theorem.name if item.theorem else "by the solver" if item.by_solver else ""
        yield Line(f"{item.sentence} [{source}]" if source else item.sentence, depth)
        yield from (Line(to_text(formula), depth + 2, "formula") for formula in item.display)
        yield from step_lines(item.details, depth + 1, deepest)


def section_lines(section: Section, in_full: bool = False) -> Iterator[Line]:
    """Unless `in_full`, an argument is given by its main steps."""
    finished = section.status == "done"
    yield Line(section.title, role="heading") if finished else Line(f"{section.title} ({section.status})", 0, "warning")
    yield from step_lines(section.steps, deepest=math.inf if in_full else 2)


def finding_lines(claim: Claim, result: Result) -> Iterator[Line]:
    """A claim and its verdict, with any counterexample and correction."""
    label = f" ({claim.label})" if claim.label else ""
    yield Line(f"{claim.id}{label}: {result.verdict}", role=result.verdict)
    yield from field_lines("claim", write(claim.statement), "formula", 16)
    yield from field_lines("where", _settings(claim.where), width=16)
    yield from field_lines("reason", result.method, width=16)
    if result.counterexample:
        yield from field_lines("counterexample", _settings(result.counterexample.choices), width=16)
    for failure in result.hint_failures:
        yield from field_lines("hint", failure.sentence.sentence, "warning", 16)
    for label, item in result.evidence.labelled() if result.evidence else ():
        yield from field_lines(label, item.sentence, width=16)
    if correction := result.correction:
        gravity = "likely a slip" if correction.survives else "the conclusion fails as stated"
        yield from field_lines("correction", write(correction.statement), "formula", 16)
        if claim.where:
            yield Line(f"where {_settings(claim.where)}", 1, "formula", " " * 16)
        yield Line(f"({correction.kind}; {gravity})", 1, "aside", " " * 16)


def argument_lines(claim: Claim, result: Result) -> Iterator[Line]:
    """The finding, and the whole of its derivation."""
    yield from finding_lines(claim, result)
    yield from field_lines("note", claim.note, width=16)
    later = (*result.correction.explanation, *result.correction.derivation) if result.correction else ()
    for title, steps in (("Derivation", result.derivation), ("Proof of the correction", later)):
        if steps:
            yield from (Line(), Line(title, role="heading"), *step_lines(steps))
    used = dict.fromkeys(item.theorem for item in flatten((*result.derivation, *later)) if item.theorem)
    if used:
        yield from (Line(), Line("Theorems used", role="heading"))
        yield from (Line(f"{theorem.name}: {theorem.reference}", 1, "aside") for theorem in used)


def _settings(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {to_text(value)}" for name, value in values.items())
