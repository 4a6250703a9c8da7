"""The values and the range that the user gave, checked and put into the analysis that the steps start from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symbolic_enrich.analysis.results import Analysis
from symbolic_enrich.errors import InputError, suggest
from symbolic_enrich.language import tree
from symbolic_enrich.language.definitions import Definition
from symbolic_enrich.language.formula import FALSE
from symbolic_enrich.language.meaning import Meaning
from symbolic_enrich.model.study import Model, Plane, Range
from symbolic_enrich.readers.assemble import with_notes, with_points
from symbolic_enrich.readers.probing import is_nowhere_defined


def starting_point(model: Model, values: Mapping[str, Fraction], vary: Range | Plane | None) -> Analysis:
    """If the values leave some parameter without a number, those given are put into the equations."""
    given = {name: Fraction(value) for name, value in values.items()}
    for name, value in given.items():
        _check_value(model, name, value)
    known = {**model.values, **given}
    missing = lacking(model, known)
    ranges = [(name, Fraction(low), Fraction(high)) for name, low, high in ranges_in(vary)]
    varied = [name for name, *_ in ranges]
    if len(set(varied)) < len(varied):
        raise InputError(f"'{varied[0]}' is varied twice", "Give one range for each of two parameters.")
    if len(ranges) > 1 and model.other_kind:
        raise InputError("only ordinary equations have curves in two parameters", "Vary one parameter.")
    if ranges:
        for own in ranges:
            _check_range(model, own, [name for name in missing if name not in varied])
        _check_defined(model, {name: value for name, value in known.items() if name not in varied})
    elif given:
        _check_defined(model, given if missing else known)
        model = _fixed(model, {n: v for n, v in given.items() if n in model.parameters}) if missing else model
    kept = {name: value for name, value in known.items() if name in (*model.states, *model.parameters)}
    if len(ranges) > 1:
        return Analysis(model, values=kept, plane=(ranges[0], ranges[1]))
    return Analysis(model, values=kept, vary=next(iter(ranges), None))


def ranges_in(vary: Any) -> tuple[Range, ...]:
    return () if vary is None else (vary,) if isinstance(vary[0], str) else tuple(vary)


def lacking(model: Model, values: Mapping[str, Fraction]) -> list[str]:
    """The parameters of the drift that have no value."""
    used = {name for equation in model.equations for name in tree.names(model.expand(equation))}
    return [name for name in model.parameters if name in used and name not in values]


def _check_value(model: Model, name: str, value: Fraction) -> None:
    names = (*model.parameters, *model.states)
    if name not in names:
        problem = f"model '{model.name}' has no parameter or state '{name}'"
        raise InputError(problem, suggest(name, names, f"Its names are {', '.join(names)}."))
    if value < 0 and name not in model.real:
        raise InputError(f"'{name}' is positive, and cannot be set to {value}", "List it under 'real' in a study.")


def _check_range(model: Model, vary: Range, missing: list[str]) -> None:
    name, low, high = vary
    if name not in model.parameters:
        choices = f"The parameters are {', '.join(model.parameters)}." if model.parameters else "It has none."
        raise InputError(f"model '{model.name}' has no parameter '{name}'", suggest(name, model.parameters, choices))
    if not low < high:
        raise InputError(f"the range of '{name}' is empty", f"Put the lower end first, as in --vary {name}=1:10.")
    if missing:
        problem = f"to vary '{name}', model '{model.name}' needs a value for {', '.join(missing)}"
        raise InputError(problem, f"Give each one, as in --set {missing[0]}=1.")


def _numbers(model: Model, values: Mapping[str, Fraction]) -> dict[str, Definition]:
    return {n: Definition(n, (), tree.number(value)) for n, value in values.items() if n in model.parameters}


def _check_defined(model: Model, values: Mapping[str, Fraction]) -> None:
    fixed = replace(model, definitions={**_numbers(model, values), **model.definitions})
    for state, equation in zip(model.states, model.equations, strict=True):
        if is_nowhere_defined(fixed.expand(equation, with_pasts=True)):
            problem = f"at these values the equation of '{state}' in model '{model.name}' is undefined"
            raise InputError(problem, "Look for a parameter that is 0 and divides.")


def _fixed(model: Model, values: Mapping[str, Fraction]) -> Model:
    """The model with some parameters turned into abbreviations for numbers."""
    if not values:
        return model
    fixed = replace(
        model,
        definitions={**_numbers(model, values), **model.definitions},
        parameters=tuple(name for name in model.parameters if name not in values),
        real=model.real.difference(values),
        values={name: value for name, value in model.values.items() if name not in values},
    )
    settings = ", ".join(f"{name} = {value}" for name, value in values.items())
    if any(Meaning().of(fixed.expand(node)) == FALSE for node in model.assume):
        raise InputError(f"model '{model.name}' has an assumption that {settings} breaks", "Choose another value.")
    return with_notes(with_points(fixed, {}), [f"The analysis is for {settings}; the other parameters stay symbols."])
