"""Between the caller's SymPy objects and the package's plain symbols and formulas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from symbolic_enrich.errors import InputError
from symbolic_enrich.language.display import to_text
from symbolic_enrich.language.formula import And, Atom, Formula, Or, all_of, any_of, truth
from symbolic_enrich.readers.from_sympy import plain_symbols
from symbolic_enrich.readers.model_table import name_of, read_values
from symbolic_enrich.readers.python_values import as_data, expressions_in, table_of
from symbolic_enrich.readers.spellings import respelt
from symbolic_enrich.readers.table import Table


class _BySymbol(dict[Any, Any]):
    """Keyed by symbols, so that it suits `subs`. A symbol's name finds its entry too."""

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._symbol(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._symbol(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._symbol(key), default)

    def _symbol(self, key: Any) -> Any:
        return next((own for own in self if getattr(own, "name", None) == key), key) if isinstance(key, str) else key


@dataclass(frozen=True)
class Symbols:
    """`theirs` gives the caller's own symbol for a plain one. Any other name is a symbol with no assumptions."""

    theirs: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    spellings: Mapping[str, str] = field(default_factory=dict)

    @staticmethod
    def of(rates: Mapping[Any, Any], keys: Mapping[str, Any]) -> Symbols:
        """For the arguments of `model_from_sympy`."""
        return Symbols({ours: own for own, ours in plain_symbols(rates, keys).items()})

    def named(self, name: str) -> sp.Expr:
        return self.outward(sp.Symbol(name))

    def keyed(self, names: Iterable[str], values: Iterable[Any]) -> dict[sp.Expr, Any]:
        return _BySymbol(zip(map(self.named, names), map(self.outward, values), strict=True))

    def outward(self, thing: Any) -> Any:
        """An expression, a formula, a tuple of them or None, as the caller writes it."""
        if isinstance(thing, tuple):
            return tuple(map(self.outward, thing))
        if isinstance(thing, Atom):
            return sp.Rel(self.outward(thing.left), self.outward(thing.right), thing.op, evaluate=False)
        if isinstance(thing, And | Or):
            return (sp.And if isinstance(thing, And) else sp.Or)(*self.outward(thing.parts))
        if isinstance(thing, Formula):
            return sp.Symbol(to_text(thing))
        return None if thing is None else sp.S(thing).xreplace(self.theirs)

    def inward(self, thing: Any) -> Any:
        """An expression, a matrix, a sequence or a condition, in plain symbols. A condition becomes a formula."""
        if isinstance(thing, list | tuple):
            return list(map(self.inward, thing))
        if isinstance(thing, bool | Boolean) and not isinstance(thing, sp.Expr):
            return self._formula(sp.to_nnf(thing, simplify=False))
        if not isinstance(thing, sp.Basic | sp.MatrixBase):
            return thing
        return thing.xreplace({symbol: sp.Symbol(self.name(symbol)) for symbol in thing.free_symbols} | self._ours)

    def name(self, key: Any) -> str:
        """The package's name for a symbol, or for a name in any spelling."""
        return name_of(respelt(str(self._ours.get(key, key)), self.spellings))

    def renamed(self, values: Any) -> Any:
        """A mapping with its keys turned into names. Anything else is left as it is."""
        return {self.name(key): value for key, value in values.items()} if isinstance(values, Mapping) else values

    def data(self, value: Any) -> Any:
        """An argument as a study would hold it."""
        symbols = {symbol for expr in expressions_in(value) for symbol in expr.free_symbols} if self.spellings else ()
        spelt = {symbol: sp.Symbol(self.name(symbol)) for symbol in symbols}
        return as_data(respelt(value, self.spellings), spelt | self._ours)

    def table(self, argument: str, value: Any) -> Table:
        if value is not None and not isinstance(value, Mapping):
            raise InputError(f"'{argument}' is a {type(value).__name__}", "Give a dictionary, by name or by symbol.")
        return table_of({argument: self.data(value or {})}).table(argument)

    def numbers(self, argument: str, values: Any) -> dict[str, Fraction]:
        """A float is the decimal that it prints as."""
        return read_values(self.table(argument, values))

    @property
    def _ours(self) -> dict[sp.Expr, sp.Symbol]:
        return {own: ours for ours, own in self.theirs.items()}

    def _formula(self, condition: Any) -> Formula:
        if isinstance(condition, sp.Rel):
            return Atom(self.inward(condition.lhs), condition.rel_op, self.inward(condition.rhs))
        if isinstance(condition, sp.And | sp.Or):
            return (all_of if isinstance(condition, sp.And) else any_of)(map(self._formula, condition.args))
        if condition not in (sp.true, sp.false):
            raise InputError(f"{condition} is not a comparison", "Use a condition made of comparisons.")
        return truth(bool(condition))
