"""The syntax tree of the statement language. It keeps a formula in the form in which it was typed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice

from symbolic_enrich.errors import InputError
from symbolic_enrich.language import limits


@dataclass(frozen=True)
class Node:
    """A term or a statement. Every operand of every kind of node is in `args`."""

    args: tuple[Node, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Number(Node):
    """A non-negative integer or decimal; `text` is how it was written."""

    value: Fraction
    text: str = field(compare=False)


@dataclass(frozen=True, kw_only=True)
class Name(Node):
    name: str


@dataclass(frozen=True, kw_only=True)
class Argument(Name):
    """The variable of a `diff` in a definition's own argument. It takes the value of `given` after the derivative.

    `name` is that of the state or parameter behind it, and `key` tells it from every other variable.
    """

    given: Name
    key: str


@dataclass(frozen=True, kw_only=True)
class Coordinate(Node):
    """`E.x`."""

    point: str
    state: str


@dataclass(frozen=True, kw_only=True)
class Call(Node):
    name: str


@dataclass(frozen=True, kw_only=True)
class Ambiguous(Call):
    """A call from a definition, which as written out may not be what its author means."""

    reason: str


class Index(Node):
    """`args[0][args[1], ...]`, counted from 1."""


class Past(Node):
    """`x(t - tau)`: a state and a delay."""


class Vector(Node):
    """`[a, b]`. A vector of vectors is a matrix."""


class Sum(Node):
    """Two or more terms. A subtracted term is a `Negative`."""


class Product(Node):
    """Two or more factors."""


class Quotient(Node):
    """Numerator and denominator."""


class Power(Node):
    """Base and exponent."""


class Negative(Node):
    """One operand."""


@dataclass(frozen=True, kw_only=True)
class Compare(Node):
    """A chain `args[0] ops[0] args[1] ops[1] ...`."""

    ops: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Logic(Node):
    """`op` is `not` (one operand), `=>` or `<=>` (two), `and` or `or` (two or more)."""

    op: str


def number(value: int | Fraction) -> Node:
    """The tree of an exact rational."""
    value = Fraction(value)
    top: Node = Number(value=Fraction(abs(value.numerator)), text=str(abs(value.numerator)))
    top = Negative((top,)) if value < 0 else top
    return top if value.denominator == 1 else Quotient((top, number(value.denominator)))


def fraction(node: Node) -> Fraction | None:
    """The value of a number, or of a quotient of numbers, with any signs."""
    if isinstance(node, Number):
        return node.value
    parts = [fraction(arg) for arg in node.args] if isinstance(node, Negative | Quotient) else []
    match parts:
        case [Fraction() as value]:
            return -value
        case [Fraction() as top, Fraction() as bottom] if bottom:
            return top / bottom
    return None


def check_depth(node: Node) -> None:
    """Refuse a tree that recursive code could not follow."""
    level = [node]
    for _ in range(limits.NESTING + 20):
        level = [arg for part in level for arg in part.args]
        if not level:
            return
    raise too_deep()


def too_deep() -> InputError:
    return InputError(f"a formula nests more than {limits.NESTING} deep", "Simplify it, or split it into several.")


def walk(node: Node) -> Iterator[Node]:
    """Every node of a tree, parents first, left to right."""
    stack = [node]
    while stack:
        current = stack.pop()
        yield current
        stack.extend(reversed(current.args))


def names(node: Node) -> list[str]:
    """The bare names in a tree, each once, in order of appearance."""
    return list(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def rewrite(node: Node, rule: Callable[[Node], Node]) -> Node:
    """Apply `rule` to every node, leaves first."""
    return rule(replace(node, args=tuple(rewrite(arg, rule) for arg in node.args)) if node.args else node)


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    """Replace names by trees, all at once."""
    return rewrite(node, lambda part: values.get(part.name, part) if isinstance(part, Name) else part)


def product_of(factors: Sequence[Node]) -> Node:
    """The product of any number of factors."""
    return Product(tuple(factors)) if len(factors) > 1 else factors[0] if factors else number(1)


def sum_of(terms: Sequence[Node]) -> Node:
    """The sum of any number of terms."""
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else number(0)


def terms(node: Node) -> tuple[Node, ...]:
    return node.args if isinstance(node, Sum) else (node,)


def factors(node: Node) -> tuple[Node, ...]:
    return node.args if isinstance(node, Product) else (node,)


def conjuncts(node: Node) -> list[Node]:
    """A condition, taken apart at each `and` and at each link of a chain such as `a < b < c`."""
    if isinstance(node, Compare):
        return [Compare(node.args[i : i + 2], ops=(op,)) for i, op in enumerate(node.ops)]
    is_list = isinstance(node, Logic) and node.op == "and"
    return [link for part in node.args for link in conjuncts(part)] if is_list else [node]


def exceeds(node: Node, most: int) -> bool:
    """Whether it has more nodes than this. No more are counted."""
    return next(islice(walk(node), most, None), None) is not None
