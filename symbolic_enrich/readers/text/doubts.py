"""Warnings where text has a second likely reading: `rN`, `x2`, `f(x - 1)`, `e^x`, `pi`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import combinations

from symbolic_enrich.language import tree
from symbolic_enrich.language.lexer import NAME
from symbolic_enrich.language.typography import GREEK_NAMES
from symbolic_enrich.model.study import Model
from symbolic_enrich.readers import dependence
from symbolic_enrich.readers.assemble import Draft

_MOST_FACTORS, _LONGEST = 6, 30


def doubts(model: Model, draft: Draft) -> Iterator[str]:
    """A name that has a value or is declared is meant as a name, and raises no doubt."""
    declared = {*draft.values, *draft.symbols, *draft.real}
    undeclared = [name for name in model.parameters if name not in declared]
    known = {*model.states, *model.parameters}
    for name in undeclared:
        if factors := _as_product(name, model.states, known):
            yield f"{name} is read as one parameter. If it is a product, write {'*'.join(factors)}."
        elif name[:-1] in model.states and name[-1] in "23" and f"{name[:-1]}1" not in model.parameters:
            yield f"{name} is read as one parameter. If it is a power, write {name[:-1]}^{name[-1]}."
    used = {name for node in model.equations for name in tree.names(model.expand(node))}
    for state in (name for name in model.states if name not in used):
        if len(state) > 1 and state[1:] in undeclared and state[1:].isalpha():
            yield f"{state} is read as one state. If {state[0]} is a factor, write {state[0]}*{state[1:]}' = ..."
    applied = {match[1] for text in draft.typed for match in re.finditer(rf"({NAME})(\s*\()?", text) if match[2]}
    if factors := [name for name in undeclared if name in applied]:
        listed = ", ".join(f"{name}(...)" for name in factors)
        yield f"A parameter before a bracket is read as a factor, not as a function: {listed}."
    parts = [part for node in model.equations for part in tree.walk(model.expand(node))]
    powers = (part.args for part in parts if isinstance(part, tree.Power))
    if "e" in undeclared and any(base == tree.Name(name="e") and tree.names(power) for base, power in powers):
        yield "e is read as a parameter. For the exponential function, write exp(...)."
    for base, power in (part.args for part in parts if isinstance(part, tree.Power)):
        if isinstance(base, tree.Name) and power == tree.number(0):
            yield f"{base.name}^0 is read as 1. If the 0 is a label, write {base.name}0."
    angles = [part for part in parts if isinstance(part, tree.Call) and part.name in ("sin", "cos", "tan")]
    noise = (part for node in model.coefficients for part in tree.walk(model.expand(node)))
    if tree.Name(name="pi") in (*parts, *noise) and not any("pi" in tree.names(angle) for angle in angles):
        yield "pi is read as the constant 3.14159... If it is a parameter, rename it."
    written = [node for *_, node in draft.sides] + [definition.body for definition in model.definitions.values()]
    written += [node for point in model.points.values() for node in point.formulas or ()]
    written += [node for function in model.functions.values() for node in function.hypotheses]
    written += [*draft.new_infections.values(), *draft.diffusivity.values(), *filter(None, [model.order])]
    written += [*model.assume, *model.region, *model.such_that.values()]
    yield from powers_of_ten(model, written)
    yield from dependence.unreached(model, written)
    yield from dependence.unreached_in_hypotheses(model)


def powers_of_ten(model: Model, nodes: Iterable[tree.Node]) -> Iterator[str]:
    """`2e-1` where `e` is a name too, and `2e1` where `e1` is. Nobody writes `1e` for a product."""
    names = {*model.parameters, *model.states, *model.definitions}
    names.update(*(own.arguments for own in model.definitions.values()))
    names.update(*(own.arguments for own in model.functions.values()))
    for part in (part for node in nodes for part in tree.walk(node) if isinstance(part, tree.Number)):
        match = re.fullmatch(r"([0-9.]+)([eE])([-+]?)([0-9]+)", part.text)
        if match and match[1] != "1" and match[3] and match[2] in names:
            yield match.expand(r"\g<0> is read as \1*10^(\3\4). If \2 is a factor, write \1*\2 \3 \4.")
        elif match and not match[3] and match[2] + match[4] in names:
            yield match.expand(r"\g<0> is read as \1*10^\4. If \2\4 is a factor, write \1*\2\4.")


def _as_product(name: str, states: tuple[str, ...], known: set[str]) -> list[str]:
    """The factors that a name seems to be made of, if a state is among them.

    A subscript ends with its digits, as in `k_1x`, or with its first letter if another follows, as in `mu_hS_h`.
    """
    if len(name) > _LONGEST or not any(state in name for state in states):
        return []
    pieces = {name[start:end] for start, end in combinations(range(len(name) + 1), 2)}
    words = sorted((pieces - {name}) & known | pieces & GREEK_NAMES, key=len, reverse=True)
    factors = re.findall(rf"(?:{'|'.join([*words, '[A-Za-z]'])})(?:_?[0-9]+|_[A-Za-z](?=[A-Za-z]+_))?", name)
    strangers = [factor for factor in factors if factor not in known]
    likely = 1 < len(factors) <= _MOST_FACTORS and len(strangers) <= 2 and set(factors) & set(states)
    return factors if likely and "".join(factors) == name else []
