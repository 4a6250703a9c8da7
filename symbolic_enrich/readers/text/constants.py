"""The letters that are constants in one paper and rates in the next: `pi` and `e`."""

from __future__ import annotations

import re

from symbolic_enrich.errors import InputError
from symbolic_enrich.language import tree
from symbolic_enrich.language.lexer import NAME, NUMBER
from symbolic_enrich.language.tree import Node
from symbolic_enrich.readers.text.usage import Usage

_PI = re.compile(r"(?<![A-Za-z_])pi\b")
_ANGLES = ("sin", "cos", "tan", "cot", "sec", "csc")
# 2 pi, (4/3) pi, pi/2, pi^2 and sqrt(pi).
_WITH_NUMBER = re.compile(
    rf"(?<![\w.^])(?<!\^\()(?:{NUMBER}|\( ?{NUMBER}\)? ?/ ?\(?{NUMBER} ?\){{1,2}}) ?\*? ?pi\b"
    r"|\bpi ?\)? ?[/^] ?\(? ?[0-9]|sqrt ?\( ?pi\b"
)
_WHOLE_TERM = re.compile(r"(?:^|[-+(]) ?pi ?(?:$|[-+])|[-+] ?pi ?\)")
_POWER_OF_E = re.compile(
    rf"e\s*(?:\^|\*\*)(?![-+\s]*(?:{NUMBER}|\([-+*/0-9.\s]*\)))\s*(?P<whole>\([^()]*\)(?!\s*(?:\^|\*\*)))?"
    rf"|{NAME}(?:\.{NAME})?"
)


def with_pi(usage: Usage, notes: list[str], spellings: dict[str, str]) -> Usage:
    """The text in which `pi` is renamed if it is the model's own."""
    uses = [(line, " ".join(text.split())) for line, text in usage.formulas() if _PI.search(text)]
    if "pi" not in (*usage.declared, *usage.states, *spellings):
        if not uses or any(_angles(text) or _WITH_NUMBER.search(text) for _, text in uses):
            return usage
        if not usage.names.isdisjoint(_ANGLES) or not any(_WHOLE_TERM.search(text) for _, text in uses):
            remedy = "For a rate, rename it, or add the line 'symbols: pi'. For the constant, write 1*pi."
            raise InputError("pi may be a rate, or the constant 3.14159...", remedy, line=uses[0][0])
    for line in (line for line, text in uses if _angles(text)):
        problem = "pi is declared as the model's own, but it also stands in an angle"
        raise InputError(problem, "Rename the model's own. The constant needs no value.", line=line)
    name = "pi_"
    while name in usage.names:
        name += "_"
    notes.append(f"pi is read as a name of the model, {name}. For the constant 3.14159..., write 1*pi with no value.")
    spellings["pi"] = name
    return usage.rewritten(lambda text: with_own_pi(text, name))


def with_own_pi(text: str, name: str) -> str:
    """In an angle it stays the constant."""
    angles = _angles(text)
    return _PI.sub(lambda match: match[0] if match.start() in angles else name, text)


def _angles(text: str) -> set[int]:
    """Where `pi` stands in the argument of a sine or the like."""
    is_angle, previous, found = [False], "", set[int]()
    for match in re.finditer(rf"{NAME}|\S", text):
        if (token := match[0]) in "([":
            is_angle.append(is_angle[-1] or previous in _ANGLES)
        elif token in ")]" and len(is_angle) > 1:
            is_angle.pop()
        elif token == "pi" and is_angle[-1]:
            found.add(match.start())
        previous = token
    return found


def is_like_the_constant(text: str) -> bool:
    """Whether a `pi` that is in no angle stands with a number."""
    angles = _angles(text)
    return _WITH_NUMBER.search(_PI.sub(lambda match: "_" if match.start() in angles else match[0], text)) is not None


def with_exp(text: str) -> str:
    """`with_exponentials`, for text.

    >>> with_exp("e^2*e^(-a x) + 2e^x + Re^x")
    'e^2*exp(-a x) + 2exp(1)^x + Re^x'
    """

    def spelt(match: re.Match[str]) -> str:
        return match[0] if re.fullmatch(r"[\w.]+", match[0]) else f"exp{match['whole'] or '(1)^'}"

    return _POWER_OF_E.sub(spelt, text)


def with_exponentials(node: Node, notes: list[str]) -> Node:
    """The tree in which `e^x` is `exp(x)`. A power of `e` by a number stays that of a parameter."""

    def rule(part: Node) -> Node:
        if isinstance(part, tree.Power) and part.args[0] == tree.Name(name="e") and tree.names(part.args[1]):
            notes.append("e^x is read as exp(x). For a power of a parameter e, add the line 'symbols: e'.")
            return tree.Call(part.args[1:], name="exp")
        return part

    return tree.rewrite(node, rule)
