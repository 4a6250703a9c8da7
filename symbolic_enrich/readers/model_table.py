"""A `[models.NAME]` table to a `Model`."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from symbolic_enrich.errors import InputError, suggest
from symbolic_enrich.language import tree
from symbolic_enrich.language.definitions import Definition
from symbolic_enrich.language.lexer import NAME
from symbolic_enrich.language.parser import parse
from symbolic_enrich.language.typography import plain
from symbolic_enrich.language.vocabulary import HIDDEN_BY_NAMES, WIENER_PREFIX
from symbolic_enrich.model.study import Model, Point
from symbolic_enrich.readers import second_readings
from symbolic_enrich.readers.assemble import Draft, build_model, with_notes
from symbolic_enrich.readers.bounds import check_size
from symbolic_enrich.readers.functions import declare_functions, read_hypotheses
from symbolic_enrich.readers.latex.rows import is_latex
from symbolic_enrich.readers.spellings import with_spellings
from symbolic_enrich.readers.table import Table
from symbolic_enrich.readers.text.doubts import doubts
from symbolic_enrich.readers.text.equations import HEAD, add_equations
from symbolic_enrich.readers.text.sentences import Lines
from symbolic_enrich.readers.values import read_value

KEYS: tuple[str, ...] = ("equations", "noise", "real", "assume", "region", "define", "symbols", "values", "points")
KEYS += ("order", "diffusivity", "such_that", "infected", "new_infections", "functions")
T = TypeVar("T")
EquationReader = Callable[[Draft, Lines], None]
_MARKS = ("0", "+", "*")


def _add_equations(draft: Draft, lines: Lines) -> None:
    if as_latex := any(is_latex(line) for _, line in lines):
        from symbolic_enrich.readers.latex.translation import to_plain

        lines = to_plain(lines, draft)
    add_equations(draft, lines, as_latex)


def read_model(name: str, table: Table, add: EquationReader = _add_equations) -> Model:
    """`add` reads the lines of `equations`, and is the place where the kinds of text differ."""
    table.allow(*KEYS)
    table.require("equations", """["x' = r*x*(1 - x/K)"]""")
    typed, (table, draft) = table, _as_spelt(name, table, add)
    functions = draft.functions
    for key, conditions in (("assume", draft.assume), ("region", draft.region)):
        for text in table.texts(key):
            with table.at(key, containing=text):
                conditions.append(parse(text, functions, HIDDEN_BY_NAMES))
    _read_noise(table.table("noise"), draft)
    points = table.table("points")
    for key in points.data:
        draft.points[name_of(key)] = _read_point(name_of(key), points.table(key), tuple(draft.equations), functions)
    if "order" in table.data:
        with table.at("order"):
            draft.order = parse(table.formula("order"), functions)
    _read_diffusivity(table, draft)
    draft.infected = [name_of(item) for item in table.texts("infected")]
    draft.new_infections = read_formulas(table.table("new_infections"), functions)
    draft.such_that = read_formulas(table.table("such_that"), functions)
    for key in ("noise", "values", "points", "such_that", "new_infections"):
        draft.lines |= {(key, name_of(item)): line for item in table.table(key).data if (line := table.line(key, item))}
    model = build_model(draft)
    return with_notes(model, [*doubts(model, draft), *second_readings.of_model(model, draft, typed)])


def _as_spelt(name: str, table: Table, add: EquationReader) -> tuple[Table, Draft]:
    """The equations are read first for their spellings, without which `k⁺`, or `ϕ` beside `φ`, is no name."""
    try:
        draft = _up_to_equations(name, table, add, {})
    except InputError as error:
        heads = {
            key: dict.fromkeys(filter(HEAD.fullmatch, map(name_of, table.table(key).data)), "1")
            for key in ("define", "values")
            if table.data.get(key)
        }
        if not heads:
            raise
        try:
            draft = _up_to_equations(name, replace(table, data={**table.data, **heads}), add, {})
        except InputError:
            raise error from None
        spelt = with_spellings(table, KEYS[1:], draft.spellings)
    else:
        if (spelt := with_spellings(table, KEYS[1:], draft.spellings)).data == table.data:
            return table, draft
    return spelt, _up_to_equations(name, spelt, add, draft.spellings)


def _up_to_equations(name: str, table: Table, add: EquationReader, spellings: dict[str, str]) -> Draft:
    """With the keys that bear on how they are read."""
    draft = Draft(name=name, spellings=spellings, lines={(key,): line for key in KEYS if (line := table.line(key))})
    draft.real = [name_of(item) for item in table.texts("real")]
    draft.symbols = [name_of(item) for item in table.texts("symbols")]
    draft.values = read_values(table.table("values"))
    declare_functions(table.table("functions"), draft)
    _read_definitions(table.table("define"), draft, [*table.texts("equations"), str(table.data.get("noise", ""))])
    read_hypotheses(table.table("functions"), draft)
    lines = [line for item in table.texts("equations") for line in item.split("\n")]
    with table.at("equations"):
        check_size("\n".join(lines))
        add(draft, list(zip(table.lines.following((*table.path, "equations"), lines), lines, strict=True)))
    return draft


def _read_noise(table: Table, draft: Draft) -> None:
    """Where no process is shared or named in a table, that of the state x is W_x, however the text spelt it."""
    tables = [key for key, entry in table.data.items() if isinstance(entry, Mapping)]
    typed = [name for entry in draft.noise.values() for name in entry]
    if not tables and len(typed) == len(set(typed)) == len(draft.noise):
        draft.noise = {x: {WIENER_PREFIX + x: node} for x, entry in draft.noise.items() for node in entry.values()}
    for name in dict.fromkeys(name for name in typed if typed.count(name) > 1):
        states = " and ".join(x for x, entry in draft.noise.items() if name in entry)
        draft.notes.append(f"{states} share the Wiener process {name}. If theirs are independent, write dW1, dW2.")
    plain = replace(table, data={key: entry for key, entry in table.data.items() if key not in tables})
    own = read_formulas(plain, draft.functions)
    for key in table.data:
        if (x := name_of(key)) in draft.noise:
            raise table.fail(key, f"the equation of '{x}' already has noise", "Give it in one place.")
        if entry := read_formulas(table.table(key), draft.functions) if key in tables else {WIENER_PREFIX + x: own[x]}:
            draft.noise[x] = entry


def _read_diffusivity(table: Table, draft: Draft) -> None:
    rows, states = table.data.get("diffusivity"), tuple(draft.equations)
    if not isinstance(rows, list):
        entries = read_formulas(table.table("diffusivity"), draft.functions)
        draft.diffusivity |= {(state, state): node for state, node in entries.items()}
        return
    if [len(row) if isinstance(row, list) else 0 for row in rows] != [len(states)] * len(states):
        problem = f"the diffusivity needs {len(states)} rows of {len(states)} entries"
        raise table.fail("diffusivity", problem, f'Or give a table, as in {{ {states[0]} = "d" }}.')
    draft.is_by_rows = True
    with table.at("diffusivity"):
        for x, row in zip(states, rows, strict=True):
            draft.diffusivity |= {(x, y): parse(str(d), draft.functions) for y, d in zip(states, row, strict=True)}


def name_of(key: str) -> str:
    """A name as the language spells it: `β` is `beta`."""
    return plain(key).strip()


def _read_each(table: Table, read: Callable[[str], T]) -> dict[str, T]:
    found = {}
    for key in table.data:
        with table.at(key):
            if name_of(key) in found:
                raise InputError(f"'{name_of(key)}' is given twice", "Remove one of them.")
            found[name_of(key)] = read(table.formula(key))
    return found


def read_formulas(table: Table, functions: Collection[str]) -> dict[str, tree.Node]:
    return _read_each(table, lambda text: parse(text, functions, HIDDEN_BY_NAMES))


def read_values(table: Table) -> dict[str, Fraction]:
    return _read_each(table, read_value)


def _read_definitions(table: Table, draft: Draft, equations: list[str]) -> None:
    heads = {}
    for key in table.data:
        head = HEAD.fullmatch(name_of(key))
        if head is None:
            raise table.fail(key, f"'{key}' cannot be defined", 'Write K = "..." or "f(s, q)" = "...".')
        heads[key] = (head[1], tuple(re.findall(NAME, head[2] or "")))
    functions = [*draft.functions, *(name for name, arguments in heads.values() if arguments)]
    used, bodies = re.findall(NAME, " ".join(equations)), {name: table.data[key] for key, (name, _) in heads.items()}
    for name in used:  # It grows by the names of each definition that the equations use.
        used += re.findall(NAME, str(bodies.pop(name, "")))
    names = (*used, *re.findall(NAME, " ".join(table.data)), *draft.symbols, *draft.real, *draft.values)
    own = HIDDEN_BY_NAMES.intersection(names)
    for key, (name, arguments) in heads.items():
        with table.at(key):
            if name in draft.definitions or len(set(arguments)) < len(arguments):
                raise InputError(f"'{key}' repeats a name", "Give each definition and argument a name of its own.")
            draft.definitions[name] = Definition(name, arguments, parse(table.formula(key), functions, own))
        draft.typed.append(plain(table.formula(key)))
        if line := table.line(key):
            draft.lines["define", name] = line


def _read_point(name: str, table: Table, states: tuple[str, ...], functions: Collection[str]) -> Point:
    given = {name_of(key): key for key in table.data}
    for state, key in given.items():
        if state not in states:
            remedy = suggest(state, states, f"The states are {', '.join(states)}.")
            raise table.fail(key, f"'{state}' is not a state", remedy)
    for state in states:
        if state not in given:
            raise table.fail(state, f"the coordinate '{state}' is missing", f'Add {state} = "0", "+" or a formula.')
    marks = tuple(table.formula(given[state]).strip() for state in states)
    if not any(mark in _MARKS[1:] for mark in marks):
        formulas = read_formulas(table, functions)
        return Point(name, formulas=tuple(formulas[state] for state in states))
    for state, mark in zip(states, marks, strict=True):
        if mark not in _MARKS:
            remedy = 'Make every coordinate a formula, or every one "0", "+" or "*".'
            raise table.fail(given[state], f"the point mixes a face with the formula '{mark[:60]}'", remedy)
    return Point(name, face=marks)
