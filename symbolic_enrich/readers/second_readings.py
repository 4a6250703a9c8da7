"""Warnings where a key or a claim may spell a name otherwise than the equations do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from symbolic_enrich.language.lexer import NAME, NUMBER
from symbolic_enrich.language.typography import plain
from symbolic_enrich.model.study import Claim, Model
from symbolic_enrich.readers import dependence
from symbolic_enrich.readers.assemble import Draft
from symbolic_enrich.readers.spellings import respelt
from symbolic_enrich.readers.table import Table
from symbolic_enrich.readers.text.constants import is_like_the_constant, with_exp
from symbolic_enrich.readers.text.doubts import powers_of_ten
from symbolic_enrich.readers.text.sentences import raised_points, two_forms

# What the readers add to a name for the form of its letter, and the mark of a numbered subscript.
_FORM = re.compile(
    r"^(?:var|cal|frak|bb|bold)(?=[A-Za-z])|^el(?=l(?![a-z]))|_cal|_scr|(?<=^pi)_$|(?<=[A-Za-z])_(?=[0-9])"
)
_WORD = re.compile(r"(?:[A-Za-z]+|[^\W\d])(?:_\w+|[0-9₀-₉]*)")
_MARKED = re.compile(rf"({NAME})(?:\s*\^\s*(\()?({NUMBER}|{NAME})(?(2)\))|(\* *[-+] ?))?")

# x^1/2, x^1/n and x^-1/2.
_ROOT = re.compile(rf"(?:\^|\*\*) *(1|-1(?= */ *[0-9])) */ *(?:{NUMBER}|{NAME}|\()")
# e^-k x and e^-2k.
_SHORT_EXPONENT = re.compile(rf"\be\s*\^\s*(-?(?>{NAME}|{NUMBER}))(?<!\^[0-9])\s*(?!(?:and|or)\b){NAME}")
# A number that is no whole positive one.
_NUMBER_ON_E = re.compile(r"\be\s*\^\s*(?![0-9]+(?![0-9.])|\([0-9]+\))(?:\([-+*/0-9.\s]+\)|-?[0-9.]+)")


def of_model(model: Model, draft: Draft, table: Table) -> Iterator[str]:
    """`table` is as it was typed."""
    for text in _texts([value for key, value in table.data.items() if key != "equations"]):
        yield from _of_text(model, text)
    for text in draft.typed:
        yield from _short_exponents(_ROOT, text)
    first: dict[str, str] = {}
    told_apart = {name for key, name in model.spellings.items() if key != "pi"}
    for name in (*model.states, *model.parameters, *model.definitions):
        other = first.setdefault(_FORM.sub("", name), name)
        if other != name and (name in model.definitions or told_apart.isdisjoint((name, other))):
            yield f"{other} and {name} are read as two names. Spell each just so in the other keys and the claims."
    yield from _merged(model, draft, table)
    points = table.table("points")
    for keys in (points.data, *(points.table(key).data for key in points.data)):
        last = {_name(model, key): key for key in keys}
        for key in (key for key in keys if key not in last.values()):
            yield f"Under 'points', {key} and {last[_name(model, key)]} are one name, and only the last is read."


def of_claim(claim: Claim, typed: Any) -> Iterator[str]:
    """`typed` holds its statement and its `where`."""
    yield from powers_of_ten(claim.model, written := [claim.statement, *claim.where.values()])
    yield from dependence.unreached(claim.model, written)
    for text in _texts(typed):
        yield from _of_text(claim.model, text)


def _name(model: Model, key: str) -> str:
    return plain(respelt(key, model.spellings)).strip()


def _merged(model: Model, draft: Draft, table: Table) -> Iterator[str]:
    """Two forms of a letter that have become one name, in the texts that can bring a name in."""
    keys = [table.data.get(key) for key in ("define", "symbols", "noise", "diffusivity", "order")]
    names = {*model.states, *model.parameters, *model.definitions}
    first: dict[str, str] = {}
    for word in dict.fromkeys(_WORD.findall(" ".join([*draft.written, *table.table("define").data, *_texts(keys)]))):
        other = first.setdefault(name := _name(model, word), word)
        if name in names and two_forms({other[0], word[0]}):
            yield f"{other} and {word} are read as one name, {name}. If they are two quantities, rename one."


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)


def _short_exponents(pattern: re.Pattern[str], text: str) -> Iterator[str]:
    for match in pattern.finditer(text):
        yield f"In {match[0]}, the exponent is read as {match[1]} alone. Put a longer one in brackets."


def _of_text(model: Model, typed: str) -> Iterator[str]:
    text, names = _name(model, typed), (*model.states, *model.parameters, *model.definitions)
    yield from raised_points(typed)
    yield from dependence.factors(model, text)
    for pattern in (_ROOT, _SHORT_EXPONENT):
        yield from _short_exponents(pattern, plain(typed))
    if "e" in names and "exp" in model.spellings and (power := _NUMBER_ON_E.search(text)):
        yield f"{power[0]} is read as a power of the model's e. For the exponential, write exp(...)."
    if "e" in names and with_exp(text) != text:
        yield "In a key or a claim, e^x is read as a power of the model's e. For the exponential, write exp(x)."
    if "pi" in model.spellings and is_like_the_constant(plain(typed)):
        yield f"In '{typed[:60]}', pi is read as the model's own. For the constant, write arccos(-1)."
    for name, _, script, star in _MARKED.findall(text):
        if name == "pi" and "pi" in model.spellings:
            yield "In an angle, pi is read as the constant 3.14159... For the model's own, write pi_."
        elif name == "pi" and "pi_" in names:
            yield "In a key or a claim, pi is read as the constant 3.14159... For the model's own, write pi_."
        if script == "0":
            yield f"{name}^0 is read as 1. If the 0 is a label, write {name}0."
        elif script == "1" or script[:1].isalpha():
            for own in (own for own in (f"{name}_{script}", name + script) if own in names):
                yield f"{name}^{script} is read as a power. For the name, write {own}."
        if " " in star or (star and name in model.states):
            yield f"{name}* before a sign is read as a product. Write a starred coordinate as in E.{model.states[0]}."
