"""A study file (TOML, format 1) to a `Study`."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from symbolic_enrich.errors import InputError, suggest
from symbolic_enrich.language.literal import literally
from symbolic_enrich.model.study import FORMAT, VERDICTS, Claim, Figure, Model, Omission, Study, Unconfirmed
from symbolic_enrich.readers import second_readings
from symbolic_enrich.readers.assemble import with_notes
from symbolic_enrich.readers.bounds import check_toml
from symbolic_enrich.readers.hints import with_hints
from symbolic_enrich.readers.model_table import name_of, read_formulas, read_model, read_values
from symbolic_enrich.readers.spellings import respelt, with_spellings
from symbolic_enrich.readers.statements import check_where, read_statement
from symbolic_enrich.readers.table import Table
from symbolic_enrich.readers.toml_lines import TomlLines
from symbolic_enrich.readers.values import read_value

# By words in the message of tomllib. The last entry fits any.
_TOML_ADVICE = {
    "Cannot overwrite": "This key is given twice. Remove one, or start a new claim with a line [[claims]].",
    "Cannot declare": "This table is declared twice. Each claim starts with [[claims]], in double brackets.",
    "Unescaped": "Write beta, not \\beta, or put text that holds a backslash in triple single quotes.",
    "Invalid value": "Put formulas and names in straight double quotes, and write 0.5, not .5.",
    "after a key": 'Write key = value. A key with brackets or Greek letters needs quotes, as in "f(x)" = "...".',
    "": "Check the quotes, commas and brackets here. Formulas need straight double quotes.",
}


def read_study(text: str, name: str = "study") -> Study:
    """Raises `InputError`, located but for the file."""
    root = Table(_load(text), TomlLines(text))
    try:
        return _read(root, name)
    except InputError as error:
        try:
            with literally():
                return _read(root, name, f"The equations are read sign by sign, as the model shows: {error.problem}.")
        except InputError:
            raise error from None


def _read(root: Table, name: str, *notes: str) -> Study:
    root.require("format", f"{FORMAT}, at the top of the file")
    if type(root.data["format"]) is not int or root.data["format"] != FORMAT:
        remedy = f"Write format = {FORMAT}, without quotes. For a later format, upgrade symbolic-enrich."
        raise root.fail("format", "unknown format", remedy)
    root.allow("format", "title", "source", "note", "models", "claims", "omitted", "figures")
    tables = root.table("models")
    models = {key: with_notes(read_model(key, tables.table(key, f"model '{key}'")), notes) for key in tables.data}
    if not models:
        raise InputError("the study has no model", "Add a table [models.NAME] with its equations.")
    claims: dict[str, Claim] = {}
    drafts = []
    for table in root.tables("claims", "claim"):
        if "draft" in table.data:
            drafts.append(_read_draft(table))
            continue
        claim = with_hints(_read_claim(table, models), table, claims)
        if claims.setdefault(claim.id, claim) is not claim:
            raise table.fail("id", f"the id '{claim.id}' is repeated", "Give each claim an id of its own.")
        if doubts := list(second_readings.of_claim(claim, [table.data["statement"], table.data.get("where")])):
            models[claim.model.name] = with_notes(models[claim.model.name], doubts)
    return Study(
        name=name,
        models=models,
        claims=tuple(claims.values()),
        title=root.text("title"),
        source=root.text("source"),
        note=root.text("note"),
        drafts=tuple(drafts),
        omissions=tuple(map(_read_omission, root.tables("omitted", "omission"))),
        figures=tuple(_read_figure(table, models) for table in root.tables("figures", "figure")),
    )


def read_range(text: str, model: Model) -> tuple[str, Fraction, Fraction]:
    """`k=LOW:HIGH`."""
    match = re.fullmatch(r"([^=]+)=([^:]+):([^:]+)", text)
    if match is None:
        raise InputError(f"'{text}' is not a range", "Write NAME=LOW:HIGH, as in k=0.5:10.")
    name, low, high = name_of(respelt(match[1], model.spellings)), read_value(match[2]), read_value(match[3])
    if name not in model.parameters:
        remedy = suggest(name, model.parameters, f"The parameters are {', '.join(model.parameters)}.")
        raise InputError(f"'{name}' is not a parameter of model '{model.name}'", remedy)
    if low >= high:
        raise InputError(f"the range '{text}' is empty", "Put the lower end first.")
    return name, low, high


def _load(text: str) -> dict[str, object]:
    """A no-break space, which pasting leaves behind and nobody can see, is taken as a space."""
    text = text.replace("\xa0", " ")
    check_toml(text)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except RecursionError:
        raise InputError("the file nests too deeply to be a study", "Remove the surplus brackets.") from None
    except (ValueError, ArithmeticError) as error:
        position = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        problem = str(error).replace(position[0], f" (column {position[2]})") if position else str(error)
        line = int(position[1]) if position else text.count("\n") + 1
        remedy = next(advice for sign, advice in _TOML_ADVICE.items() if sign in problem)
        if position and (fraction := re.search(r"[\w\"] *= *(-?[0-9.]+ */ *[0-9.]+)", text.split("\n")[line - 1])):
            remedy = f'A fraction needs quotes: "{fraction[1]}".'
        raise InputError(f"not valid TOML: {problem}", remedy, line=line) from None


def _model_of(table: Table, models: Mapping[str, Model]) -> Model:
    if "model" not in table.data and len(models) == 1:
        return next(iter(models.values()))
    table.require("model", f'"{next(iter(models))}"')
    name = table.text("model")
    if name not in models:
        remedy = suggest(name, models, f"The models are {', '.join(models)}.")
        raise table.fail("model", f"unknown model '{name}'", remedy)
    return models[name]


def _read_claim(table: Table, models: Mapping[str, Model]) -> Claim:
    table.allow("id", "model", "statement", "where", "note", "expect", "label", "hints", "uses")
    table.require("id", '"theorem-1"')
    if not table.text("id").strip():
        raise table.fail("id", "the id is empty", 'Name the claim, as in id = "theorem-1".')
    table = replace(table, place=f"claim '{table.text('id')}'")
    table.require("statement", '"stable(E)"')
    model = _model_of(table, models)
    table = with_spellings(table, ("statement", "where"), model.spellings)
    expect = table.text("expect", "proved")
    if expect not in VERDICTS:
        remedy = suggest(expect, VERDICTS, f"The verdicts are {', '.join(VERDICTS)}.")
        raise table.fail("expect", f"unknown verdict '{expect}'", remedy)
    with table.at("statement"):
        statement = read_statement(model, table.text("statement"))
    with table.at("where"):
        where = read_formulas(table.table("where"), model.callables)
        check_where(model, where, statement)
    return Claim(table.text("id"), model, statement, where, table.text("note"), expect, table.text("label"))


def _read_draft(table: Table) -> Unconfirmed:
    if "statement" in table.data:
        raise table.fail("draft", "the claim has both a draft and a statement", "Remove the draft.")
    table.allow("id", "model", "draft", "where", "note", "expect", "label", "hints", "uses")
    table.require("id", '"theorem-1"')
    return Unconfirmed(*map(table.text, ("id", "label", "draft", "note")))


def _read_omission(table: Table) -> Omission:
    table.allow("label", "reason")
    table.require("label", '"Figure 2"')
    table.require("reason", '"It gives no parameter values."')
    return Omission(table.text("label"), table.text("reason"))


def _read_figure(table: Table, models: Mapping[str, Model]) -> Figure:
    table.allow("label", "model", "values", "vary", "until", "note")
    table.require("label", '"Figure 1"')
    model = _model_of(table, models)
    table = with_spellings(table, ("values", "vary"), model.spellings)
    values = read_values(table.table("values"))
    for name in values:
        if name not in (known := (*model.parameters, *model.states)):
            raise table.fail("values", f"unknown name '{name}'", suggest(name, known, "Use the model's own names."))
    with table.at("vary"):
        ranges = [read_range(text, model) for text in table.texts("vary")]
        if len(ranges) > min(2, len({name for name, *_ in ranges})):
            raise InputError("a figure varies one parameter, or two different ones", "Put the others under 'values'.")
        if len(ranges) > 1 and model.other_kind:
            raise InputError("only ordinary equations have curves in two parameters", "Vary one parameter.")
    vary, plane = (None, (ranges[0], ranges[1])) if len(ranges) > 1 else (next(iter(ranges), None), None)
    with table.at("until"):
        until = read_value(table.formula("until")) if "until" in table.data else None
        if until is not None and until <= 0:
            raise InputError("'until' must be positive", "Give the time at which the plot ends.")
    known = (*model.values, *values, *(name for name, *_ in ranges))
    if missing := [name for name in model.parameters if name not in known]:
        raise table.fail("values", f"no value for {', '.join(missing)}", "Add it to the figure's values.")
    return Figure(table.text("label"), model, values, vary, until, table.text("note"), plane)
