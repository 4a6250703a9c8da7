"""A `Study` to the text of a study file, which reads back as the same study."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction
from typing import Any

from symbolic_enrich.language import tree
from symbolic_enrich.language.definitions import Definition, expand
from symbolic_enrich.language.printing import write
from symbolic_enrich.language.tree import Node
from symbolic_enrich.model.study import FORMAT, Claim, Figure, Model, Study

_WIDTH = 100


def study_text(study: Study) -> str:
    """The notes on how a model was read become comments."""
    blocks = [_entries({"format": FORMAT, "title": study.title, "source": study.source, "note": study.note})]
    blocks += [block for name, model in study.models.items() for block in _model(f"models.{_key(name)}", model)]
    blocks += [["[[claims]]", *_claim(claim)] for claim in study.claims]
    blocks += [["[[claims]]", *_entries(asdict(draft), 3)] for draft in study.drafts]
    blocks += [["[[omitted]]", *_entries({"label": item.label, "reason": item.reason}, 2)] for item in study.omissions]
    blocks += [["[[figures]]", *_figure(figure)] for figure in study.figures]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _model(path: str, model: Model) -> Iterator[list[str]]:
    used = {name for node in (*model.equations, *model.coefficients) for name in tree.names(model.expand(node))}
    diagonal = {model.states[i]: row[i] for i, row in enumerate(model.diffusivity)}
    # Only an equation may hold a past value, so a definition that has one is written out.
    delayed = {name: own for name, own in model.definitions.items() if _holds_past(own, model)}
    rates = (expand(rate, delayed) for rate in model.equations)
    keys = {
        "equations": [f"{model.left_side(x)} = {write(f)}" for x, f in zip(model.states, rates, strict=True)],
        "order": model.order,
        "diffusivity": model.diffusivity if model.is_by_rows else diagonal,
        "noise": model.written_noise,
        "real": [name for name in (*model.states, *model.parameters) if name in model.real],
        "assume": model.assume,
        "region": model.region,
        "symbols": [name for name in model.parameters if name not in used or name in ("t", "dt")],
        "values": model.values,
        "infected": model.infected,
        "new_infections": model.new_infections,
        "such_that": model.such_that,
    }
    comments = ["# " + "".join(c if c.isprintable() else " " for c in note) for note in model.notes]
    yield [*comments, f"[{path}]", *_entries(keys)]
    definitions = {own.head: own.body for name, own in model.definitions.items() if name not in delayed}
    points = {
        name: dict(zip(model.states, point.face or point.formulas or (), strict=True))
        for name, point in model.points.items()
    }
    functions = {write(function.head): function.hypotheses for function in model.functions.values()}
    for key, table in (("functions", functions), ("define", definitions), ("points", points)):
        if table:
            yield [f"[{path}.{key}]", *_entries(table, len(table))]


def _holds_past(definition: Definition, model: Model) -> bool:
    others = {name: own for name, own in model.definitions.items() if name not in definition.arguments}
    parts = tree.walk(expand(definition.body, others)) if model.delays else ()
    return any(isinstance(part, tree.Past) for part in parts)


def _claim(claim: Claim) -> list[str]:
    expect = "" if claim.expect == "proved" else claim.expect
    head = {"id": claim.id, "model": claim.model.name, "label": claim.label, "statement": claim.statement}
    return _entries(
        head
        | {
            "where": claim.where,
            "hints": claim.hints,
            "uses": [own.id for own in claim.uses],
            "note": claim.note,
            "expect": expect,
        },
        2,
    )


def _figure(figure: Figure) -> list[str]:
    vary = "{}={}:{}".format(*figure.vary) if figure.vary else ["{}={}:{}".format(*own) for own in figure.plane or ()]
    head = {"label": figure.label, "model": figure.model.name}
    return _entries(head | {"values": figure.values, "vary": vary, "until": figure.until, "note": figure.note}, 2)


def _entries(table: Mapping[str, Any], required: int = 0) -> list[str]:
    """One line for each of the first `required` keys, and for each later one that is not empty."""
    return [f"{_key(k)} = {_value(v)}" for index, (k, v) in enumerate(table.items()) if v or index < required]


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, Node):
        return _value(write(value))
    if isinstance(value, str):
        # The escapes of JSON are those of TOML, which also wants DEL escaped.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, int | Fraction):
        return _number(Fraction(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_entries(value, len(value))) + " }"
    return _list(value)


def _list(values: Iterable[Any]) -> str:
    items = [_value(value) for value in values]
    line = f"[{', '.join(items)}]"
    is_short = len(line) <= _WIDTH and "' = " not in line
    return line if is_short else "[\n" + "".join(f"  {item},\n" for item in items) + "]"


def _number(value: Fraction) -> str:
    """A decimal where a short one is exact, and otherwise a fraction in quotes."""
    if value.denominator == 1 and abs(value) < 2**53:
        return str(value)
    text = str((Decimal(value.numerator) / value.denominator).normalize()).lower()
    return text if Fraction(text) == value and not text.lstrip("-").isdigit() else f'"{value}"'
