"""What an expression means: its tree as a term, a formula, or a list of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel import functions, kinks
from symbolic_enrich.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    any_of,
)
from symbolic_enrich.kernel.polynomials import Ratio
from symbolic_enrich.kernel.terms import PI, Term, derived, total, variable
from symbolic_enrich.language import limits, tree
from symbolic_enrich.language.functions import Applied
from symbolic_enrich.model.study import Model

_FUNCTIONS: dict[str, Callable[[Term], Term]] = {
    "exp": Term.exp,
    "log": Term.log,
    "ln": Term.log,
    "sqrt": Term.sqrt,
    "sin": Term.sin,
    "cos": Term.cos,
    "tan": lambda u: u.sin() / u.cos(),
    "sinh": lambda u: (u.exp() - (-u).exp()) / 2,
    "cosh": lambda u: (u.exp() + (-u).exp()) / 2,
    "tanh": lambda u: 1 - 2 / ((2 * u).exp() + 1),
    "abs": abs,
    "arcsin": Term.asin,
    "arccos": lambda u: PI / 2 - u.asin(),
    "arctan": Term.atan,
}
_CONSTANTS = {"pi": PI, "true": TRUE, "false": FALSE}


def spelt(name: str) -> str:
    """A name of the language as the name of a variable, in ASCII."""
    return name.encode("ascii", "backslashreplace").decode()


def parameter_signs(model: Model) -> Formula:
    """That each parameter is positive, unless it is `real`."""
    return all_of(variable(spelt(name)) > 0 for name in model.parameters if name not in model.real)


def word_of(node: tree.Node) -> str:
    assert isinstance(node, tree.Name)
    return node.name


@dataclass
class Parts:
    """What an expression is built from, for `cancelling`.

    `bases` are the values that a logarithm or a power needs to be positive, `radicands` those that a root or a function
    that is not given needs to be at least 0, and `divisors` those that are divided by. `is_plain` tells that each
    exponent is a rational constant, that each function is given, and that each derivative is known everywhere.
    """

    bases: list[Ratio] = field(default_factory=list)
    radicands: list[Ratio] = field(default_factory=list)
    divisors: list[Ratio] = field(default_factory=list)
    is_plain: bool = True

    def add(self, other: Parts, given: Mapping[str, Term]) -> None:
        """Those of an inner expression, at values of its variables."""
        self.bases += [Term(value).at(given).value for value in other.bases]
        self.radicands += [Term(value).at(given).value for value in other.radicands]
        self.divisors += [Term(value).at(given).value for value in other.divisors]
        self.is_plain &= other.is_plain


class Reader:
    """Evaluates trees whose definitions are written out, to terms, formulas and tuples of them.

    `defined` gathers the conditions under which the terms that are compared are defined. `exponents` has numbers for
    names where they stand in an exponent, since a whole power takes any base.
    """

    def __init__(self, names: Mapping[str, Term], exponents: Mapping[str, Fraction]) -> None:
        self.names, self.exponents = dict(names), exponents
        self.defined: list[Formula] = []
        self.parts = Parts()

    def _noted(self, term: Term) -> Term:
        """A function or a derivative may divide, as `tan` does."""
        self.parts.divisors.append(Ratio(term.value.den))
        self.parts.is_plain &= term.doubt == FALSE
        return term

    def of(self, node: tree.Node) -> Any:
        match node:
            case tree.Number():
                return Term.of(node.value)
            case tree.Argument():
                return variable(node.key)
            case tree.Name():
                return self.name(node.name)
            case tree.Coordinate():
                return self.name(f"{node.point}.{node.state}")
            case tree.Ambiguous():
                raise CannotCompute(node.reason)
            case tree.Call(name="diff", args=(body, tree.Argument() as own)):
                return self._slope(body, own)
            case Applied():
                arguments = [self.of(arg) for arg in node.args]
                self.parts.radicands += [argument.value for argument in arguments]
                self.parts.is_plain &= node.function.formula is not None
                return functions.value(node, arguments)
            case tree.Call():
                return self.call(node)
            case tree.Power():
                fixed = {name: tree.number(value) for name, value in self.exponents.items()}
                exponent = self.of(tree.substitute(node.args[1], fixed))
                if abs(exponent.value.number or 0) > limits.EXPONENT:
                    raise CannotCompute("a power is too large")
                base, number = self.of(node.args[0]), exponent.value.number
                self.parts.bases += [base.value] if number is None or (number < 0 and number.denominator > 1) else []
                self.parts.radicands += [base.value] if number is not None and number.denominator > 1 else []
                self.parts.divisors += [base.value] if number is not None and number < 0 else []
                self.parts.is_plain &= number is not None
                return base**exponent
        return self._combine(node, [self.of(arg) for arg in node.args])

    def _slope(self, body: tree.Node, own: tree.Argument) -> Term:
        """The argument takes its value after the derivative. The body adds nothing to `defined`."""
        given, outer, self.parts = {own.key: self.of(own.given)}, self.parts, Parts()
        slope = self._noted(kinks.derivative(self.of(body), own.key))
        outer.add(self.parts, given)
        self.parts = outer
        return slope.at(given)

    def _combine(self, node: tree.Node, values: list[Any]) -> Any:
        match node:
            case tree.Vector():
                return tuple(values)
            case tree.Index(args=(whole, *_)):
                found = reduce(lambda value, index: value[int(index.value.number) - 1], values)
                if isinstance(whole, tree.Call) and whole.name == "jacobian" and whole.args:
                    return found  # The word has put what it needs, which holds no state, among `defined`.
                rows = values[0] if isinstance(values[0][0], tuple) else values[:1]
                return _within(found, [entry for row in rows for entry in row])
            case tree.Sum():
                return total(values)
            case tree.Product():
                return reduce(mul, values)
            case tree.Negative():
                return -values[0]
            case tree.Quotient():
                self.parts.divisors.append(values[1].value)
                return values[0] / values[1]
            case tree.Compare():
                return all_of(list(map(self.relation, values, node.ops, values[1:])))
            case tree.Logic(op="not"):
                return ~values[0]
            case tree.Logic(op="=>" | "<=>"):
                return values[0].implies(values[1]) if node.op == "=>" else values[0].iff(values[1])
            case tree.Logic(op="and" | "or"):
                return all_of(values) if node.op == "and" else any_of(values)
        raise CannotCompute("a past value has no meaning here")

    def name(self, name: str) -> Any:
        if name not in self.names and name not in _CONSTANTS:
            raise CannotCompute(f"'{name}' has no meaning here")
        return self.names[name] if name in self.names else _CONSTANTS[name]

    def call(self, node: tree.Call) -> Any:
        if node.name == "diff":
            return self._noted(self.of(node.args[0]).diff(self.of(node.args[1]).value.name))
        if node.name in ("min", "max"):
            side = 1 if node.name == "max" else -1
            return side * reduce(Term.max, (side * self.of(arg) for arg in node.args))
        if node.name not in _FUNCTIONS:
            raise CannotCompute(f"'{node.name}' has no meaning here")
        argument = self.of(node.args[0])
        self.parts.bases += [argument.value] if node.name in ("log", "ln") else []
        self.parts.radicands += [argument.value] if node.name == "sqrt" else []
        return self._noted(_FUNCTIONS[node.name](argument))

    def relation(self, left: Any, op: str, right: Any) -> Formula:
        if isinstance(left, Term):
            self.defined += [left.defined, right.defined]
            return (left - right).has_sign(op)
        equal = all_of([self.relation(a, "==", b) for a, b in zip(left, right, strict=False)])
        equal = equal if len(left) == len(right) else FALSE
        return equal if op == "==" else ~equal


def _within(item: Any, entries: list[Term]) -> Any:
    """A part of a list is defined where all the entries are, as a sum is."""
    return tuple(_within(part, entries) for part in item) if isinstance(item, tuple) else derived(item.value, entries)


def conditions(reader: Reader, nodes: Sequence[tree.Node]) -> tuple[Formula, Formula]:
    """That all hold, and that their terms are defined. The reader lends its names, and gathers nothing."""
    own = Reader(reader.names, reader.exponents)
    return all_of([own.of(node) for node in nodes]), all_of(own.defined)
