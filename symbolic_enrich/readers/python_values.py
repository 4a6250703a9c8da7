"""Python and SymPy values to the data of a study's table, so that one reader checks both."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import sympy as sp

from symbolic_enrich.errors import InputError
from symbolic_enrich.language import vocabulary
from symbolic_enrich.language.display import to_text
from symbolic_enrich.language.lexer import DERIVED, NAME
from symbolic_enrich.language.typography import plain
from symbolic_enrich.readers.foreign import unsupported
from symbolic_enrich.readers.table import Table
from symbolic_enrich.readers.toml_lines import TomlLines

_COLLECTIONS = list | tuple | set | frozenset


def table_of(data: Mapping[str, Any]) -> Table:
    """A table that comes from no file."""
    return Table(data, TomlLines(""))


def as_data(value: Any, renamed: Mapping[sp.Expr, sp.Symbol] | None = None) -> Any:
    """Text, lists and dictionaries only. What has no such form is left for the table to refuse.

    >>> from fractions import Fraction
    >>> as_data({sp.Symbol("k"): Fraction(1, 3), "assume": (sp.Symbol("g") < 1,)})
    {'k': '1/3', 'assume': ['g < 1']}
    """
    if isinstance(value, Mapping):
        return {str(as_data(key, renamed)): as_data(item, renamed) for key, item in value.items() if item is not None}
    if isinstance(value, _COLLECTIONS):
        items = [as_data(item, renamed) for item in value]
        return sorted(items, key=str) if isinstance(value, set | frozenset) else items
    if isinstance(value, sp.Basic):
        return text_of(value.xreplace(renamed or {}))
    return str(value) if is_finite_number(value) else value


def is_finite_number(value: Any) -> bool:
    is_number = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
    # NumPy cannot compare a float with an integer that no float holds.
    bound = 10**1000 if isinstance(value, numbers.Rational | Decimal | sp.Float) else math.inf
    return is_number and value == value and abs(value) < bound


def expressions_in(value: Any) -> Iterator[sp.Basic]:
    if isinstance(value, sp.Basic):
        yield value
    elif isinstance(value, Mapping | _COLLECTIONS):
        for item in value.items() if isinstance(value, Mapping) else value:
            yield from expressions_in(item)


def text_of(expr: sp.Basic) -> str:
    """An expression or a condition in the statement language. A float is the decimal that it prints as."""
    if isinstance(expr, sp.Rel):
        return f"{text_of(expr.lhs)} {expr.rel_op} {text_of(expr.rhs)}"
    if isinstance(expr, sp.And | sp.Or):
        return f" {type(expr).__name__.lower()} ".join(f"({text_of(arg)})" for arg in expr.args)
    if expr in (sp.true, sp.false):
        problem = f"SymPy has already reduced a condition to {expr}"
        raise InputError(problem, "Leave it out, or give it as text.")
    for part in sp.preorder_traversal(expr):
        name = type(part).__name__
        is_function = isinstance(part, sp.Function) and name in (*vocabulary.FUNCTIONS, *DERIVED)
        is_number = part.is_Rational or part.is_Float or part in (sp.pi, sp.E)
        if not (is_function or is_number or isinstance(part, sp.Symbol | sp.Add | sp.Mul | sp.Pow)):
            raise unsupported(f"'{name}' ({vocabulary.UNSUPPORTED.get(name, 'not a function of the language')})")
    # A symbol whose name is a formula, such as "K + r", stays one operand.
    formulas = (s for s in expr.atoms(sp.Symbol) - {expr} if not re.fullmatch(rf"{NAME}(\.{NAME})?", plain(s.name)))
    exact = {part: sp.Rational(str(part)) for part in expr.atoms(sp.Float)}
    return to_text(expr.xreplace(exact | {symbol: sp.Symbol(f"({symbol.name})") for symbol in formulas}))
