"""Warnings where a key or a claim may spell a name otherwise than the equations do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from symbolic_enrich.language import tree
from symbolic_enrich.language.lexer import NAME, NUMBER
from symbolic_enrich.language.typography import plain
from symbolic_enrich.model.study import Claim, Model
from symbolic_enrich.readers.assemble import Draft
from symbolic_enrich.readers.spellings import respelt
from symbolic_enrich.readers.table import Table
from symbolic_enrich.readers.text.constants import is_like_the_constant, with_exp
from symbolic_enrich.readers.text.doubts import powers_of_ten
from symbolic_enrich.readers.text.sentences import raised_points, two_forms

# What the readers add to a name for the form of its letter, and the mark of a numbered subscript.
_FORM = re.compile(r"^(?:var|cal|frak|bb|bold)(?=[A-Za-z])|^el(?=l(?![a-z]))|_cal|_scr|(?<=[A-Za-z])_(?=[0-9])")
_MARKED = re.compile(rf"({NAME})(?:\s*\^\s*(\()?({NUMBER}|{NAME})(?(2)\))|(\* +[-+]|\*[-+] ))?")


def of_model(model: Model, draft: Draft, table: Table) -> Iterator[str]:
    """`table` is as it was typed."""
    yield from _of_texts(model, [value for key, value in table.data.items() if key != "equations"])
    first: dict[str, str] = {}
    for name in (*model.states, *model.parameters, *model.definitions):
        other = first.setdefault(_FORM.sub("", name), name)
        is_told_apart = name not in model.definitions and {name, other} & set(model.spellings.values())
        if other != name and not is_told_apart:
            yield f"{other} and {name} are read as two names. Spell each just so in the other keys and the claims."
    used = {name for *_, node in draft.sides for name in tree.names(node)} | set(model.states)
    for key in (*table.table("define").data, *table.texts("symbols")):
        typed = set(key) - draft.letters
        is_other = any({*pair} & typed and {*pair} & draft.letters for pair in two_forms(typed | draft.letters))
        if is_other and (name := _name(model, key)) in used:
            yield f"{key} is read as the {name} of the equations. If they are two quantities, rename one."
    points = table.table("points")
    for keys in (points.data, *(points.table(key).data for key in points.data)):
        last = {_name(model, key): key for key in keys}
        for key in (key for key in keys if key not in last.values()):
            yield f"Under 'points', {key} and {last[_name(model, key)]} are one name, and only the last is read."


def of_claim(claim: Claim, typed: Any) -> Iterator[str]:
    """`typed` holds its statement and its `where`."""
    yield from powers_of_ten(claim.model, [claim.statement, *claim.where.values()])
    yield from _of_texts(claim.model, typed)


def _name(model: Model, key: str) -> str:
    return plain(respelt(key, model.spellings)).strip()


def _of_texts(model: Model, value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield from _of_text(model, value)
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _of_texts(model, item)


def _of_text(model: Model, typed: str) -> Iterator[str]:
    text, names = _name(model, typed), (*model.states, *model.parameters, *model.definitions)
    yield from raised_points(typed)
    if "e" in names and with_exp(text) != text:
        yield "In a key or a claim, e^x is read as a power of the model's e. For the exponential, write exp(x)."
    if "pi" in model.spellings and is_like_the_constant(plain(typed)):
        yield f"In '{typed[:60]}', pi is read as the model's own. For the constant, write arccos(-1)."
    for name, _, script, star in _MARKED.findall(text):
        if name == "pi" and "pi_" in names:
            yield "In a key or a claim, pi is read as the constant 3.14159... For the model's own, write pi_."
        if script == "0":
            yield f"{name}^0 is read as 1. If the 0 is a label, write {name}0."
        elif script[:1].isalpha() and f"{name}_{script}" in names:
            yield f"{name}^{script} is read as a power. For the name, write {name}_{script}."
        if star:
            yield f"{name}* before a sign is read as a product. Write a starred coordinate as in E.{model.states[0]}."
