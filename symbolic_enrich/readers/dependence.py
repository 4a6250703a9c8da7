"""Warnings where a formula may be meant as a function of a name that it holds, as a paper means `R0(K)`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache

from symbolic_enrich.language import tree, vocabulary
from symbolic_enrich.language.definitions import expand, words_in
from symbolic_enrich.language.lexer import DERIVED, NAME, NUMBER
from symbolic_enrich.language.tree import Node
from symbolic_enrich.model.study import Model

_OPERAND = rf"{NAME}(?:\.{NAME})?|{NUMBER}"
_BEFORE_BRACKET = re.compile(rf"({_OPERAND}|\))(?=\s*\(([^(),]*)\)|)")


def factors(model: Model, text: str) -> Iterator[str]:
    """`E.x(K)`, `rate(x)(0)` and `R0(2*K)` are products. `R0(1 - p)` is likely to be meant as one."""
    functions = {*model.callables, *vocabulary.SIGNATURES, *vocabulary.RESERVED, *DERIVED}
    held = cache(lambda name: tree.names(model.expand(own.body)) if (own := model.definitions.get(name)) else ())
    for match in _BEFORE_BRACKET.finditer(text):
        left, inside = match[1], (match[2] or "").strip()
        if not inside or left in functions:
            continue
        is_formula = left in model.definitions or re.fullmatch(rf"{NAME}\.{NAME}", left)
        is_power = text.endswith("^", 0, match.start())
        is_lone = re.fullmatch(_OPERAND, inside) and (is_power or left in (")", *model.states, *model.parameters))
        first, *others = re.split("[-+]", inside.lstrip("-"))
        if is_lone or (is_formula and (not others or first.strip() in held(left))):
            shown = f"...{'^' * is_power}{left}" if is_power or left == ")" else left
            remedy = "For a value there, define a function, or use 'at' or 'where'. For the product, write *."
            yield f"{shown}({inside[:40]}) is read as a product. {remedy}"


def unreached(model: Model, nodes: Iterable[Node]) -> Iterator[str]:
    """With `R0 = K/r` and `g(K) = K*R0`, `g(2)` is `2*K/r`."""
    calls = (part for node in nodes for part in tree.walk(node) if isinstance(part, tree.Call))
    uses = dict.fromkeys(
        (own.name, name)
        for call in calls
        if (own := model.definitions.get(call.name))
        for name, given in zip(own.arguments, call.args, strict=False)
        if given != tree.Name(name=name)
    )
    for function, name in uses:
        own = model.definitions[function]
        yield from _unreached(model, own.head, own.arguments, own.body, name)


def unreached_in_hypotheses(model: Model) -> Iterator[str]:
    for own in model.functions.values():
        for name in own.arguments:
            for node in own.hypotheses:
                yield from _unreached(model, f"{own.name}({', '.join(own.arguments)})", own.arguments, node, name)


def _unreached(model: Model, head: str, arguments: tuple[str, ...], body: Node, name: str) -> Iterator[str]:
    if name not in (*model.states, *model.parameters, *model.definitions, *model.points):
        return
    body = tree.substitute(body, {own: tree.Name(name=f"@{own}") for own in arguments})
    others = {key: own for key, own in model.definitions.items() if key != name or own.arguments}
    # In p*diff(E.x, p) the argument only names a variable.
    if any(words_in(tree.Name(name=f"@{name}"), expand(body, others))):
        return
    holds = cache(lambda part: _holds(model, part, name))
    for part in _words(body):
        if isinstance(part, tree.Coordinate) and part.point == name:
            continue
        label = part.name if isinstance(part, tree.Name | tree.Call) else ""
        if holds(part) or (label in others and any(map(holds, _words(expand(part, others))))):
            label = f"{part.point}.{part.state}" if isinstance(part, tree.Coordinate) else label
            yield (
                f"In {head}, the argument does not replace the model's own {name} inside {label}."
                f" If it should, write {label} out there."
            )
            return


def _words(node: Node) -> Iterable[Node]:
    return dict.fromkeys(part for part in tree.walk(node) if isinstance(part, tree.Name | tree.Call | tree.Coordinate))


def _holds(model: Model, part: Node, name: str) -> bool:
    """Whether this one node is the name, or stands for something that may depend on it."""
    if isinstance(part, tree.Coordinate):
        formulas = point.formulas if (point := model.points.get(part.point)) else None
        inner = (own for node in formulas or () for own in tree.walk(model.expand(node)))
        moves = formulas is None or any(
            isinstance(own, tree.Coordinate) or own == tree.Name(name=name) for own in inner
        )
        return part.point == name or (name in model.parameters and moves)
    if isinstance(part, tree.Call) and part.name not in model.callables:
        is_free = part.name in ("rate", "lie", "dulac") or not part.args
        is_word = part.name in (*vocabulary.TERMS, *vocabulary.PROPERTIES)
        return is_word and (name in model.parameters or (is_free and name in model.states))
    return part == tree.Name(name=name)
