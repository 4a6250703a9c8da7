"""Whether a formula is defined anywhere, and whether its powers are of a size that can be worked with.

Nearly every formula shows both at one point, in floats. Only the others need SymPy, which is slow to import.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from zlib import crc32

from symbolic_enrich.language import tree
from symbolic_enrich.language.printing import write
from symbolic_enrich.language.tree import Node

_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh", "sinh", "cosh")},
    "ln": math.log,
}
_LARGEST, _HIGHEST_POWER, _ROUNDING = 1e100, 30, 1e-9


def is_nowhere_defined(node: Node) -> bool:
    """Whether that is plain, as for `1/(a - a)`. Raises `InputError` at a power that is too large.

    A past value is a quantity of its own, since a history need not be constant.
    """
    node = tree.rewrite(node, lambda part: tree.Name(name=write(part)) if isinstance(part, tree.Past) else part)
    if _is_unremarkable(node):
        return False
    from symbolic_enrich.language.formula import FALSE
    from symbolic_enrich.language.meaning import Meaning

    meaning = Meaning()
    meaning.of(node)
    return FALSE in meaning.guards


def _is_unremarkable(node: Node) -> bool:
    try:
        _value(node)
    except (ArithmeticError, ValueError):
        return False
    return True


def _value(node: Node) -> float:
    """Raises at whatever is huge, tiny or undefined, and at a sum or a function that may be 0 but for rounding."""
    parts = [_value(arg) for arg in node.args]
    match node:
        case tree.Number():
            value = float(node.value)
        case tree.Name(name="pi"):
            value = math.pi
        case tree.Name() | tree.Coordinate():
            value = 1.5 + crc32(repr(node).encode()) / 2**33
        case tree.Sum():
            value = _rounded(sum(parts), max(map(abs, parts)))
        case tree.Product():
            value = math.prod(parts)
        case tree.Negative():
            value = -parts[0]
        case tree.Quotient():
            value = parts[0] / parts[1]
        case tree.Power() if abs(parts[1]) <= _HIGHEST_POWER and (
            parts[0] > 0 or isinstance(node.args[1], tree.Number)
        ):
            value = math.pow(*parts)
        case tree.Call() if node.name in _FUNCTIONS and type(node) is tree.Call:
            value = _rounded(_FUNCTIONS[node.name](parts[0]), 1)
        case _:
            raise ValueError
    if value and not 1 / _LARGEST < abs(value) < _LARGEST:
        raise OverflowError
    return value


def _rounded(value: float, scale: float) -> float:
    if abs(value) <= _ROUNDING * scale:
        raise ValueError
    return value
