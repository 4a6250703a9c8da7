"""An XPPAUT `.ode` file to a `Model`. Names ignore case, powers group to the left, and no product is implied."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from symbolic_enrich.errors import InputError, located, suggest
from symbolic_enrich.language import tree, vocabulary
from symbolic_enrich.language.definitions import Definition
from symbolic_enrich.language.lexer import NAME, NUMBER
from symbolic_enrich.language.parser import parse
from symbolic_enrich.language.tree import Node
from symbolic_enrich.language.typography import check_exponents, plain
from symbolic_enrich.model.study import Model
from symbolic_enrich.readers.assemble import Draft, check_state_count
from symbolic_enrich.readers.bounds import check_count, check_length, check_text
from symbolic_enrich.readers.foreign import Names, signed_model, unsupported
from symbolic_enrich.readers.text.steps import PAST, with_pasts
from symbolic_enrich.readers.values import rational_of, read_value

_COMMAND = re.compile(r"([A-Za-z]+)\s+(?=[^\s=('/])(.*)")
_EQUATION = re.compile(rf"({NAME})\s*'|[dD]({NAME})\s*/\s*[dD][tT]")
_STEP = re.compile(rf"({NAME})\s*\(\s*[tT]\s*\+\s*1\s*\)")
_INITIAL = re.compile(rf"({NAME})\s*\(\s*0\s*\)")
_DEFINITION = re.compile(rf"!?\s*({NAME})\s*(?:\(\s*({NAME}(?:\s*,\s*{NAME})*)\s*\))?")
_TOKEN = re.compile(rf"{NUMBER}|{NAME}|\*\*|\S")
# XPPAUT knows a command by its first letters.
_IGNORED = ("au", "se", "on")
_REFUSED_COMMANDS = {
    "w": "a Wiener variable (noise)",
    "b": "a boundary condition",
    "g": "an event (global)",
    "ta": "a table",
    "ma": "a Markov variable",
    "so": "an algebraic equation",
    "sp": "a special network function",
    "ex": "an external library (export)",
    "v": "a Volterra integral",
    "op": "an options file, which may make the model a map,",
}
_REFUSED_LINES = {
    r"^#include": "an included file",
    r"\bint\s*[\[{]": "a Volterra integral",
    r"\[[^\]]{0,30}\.\.": "an array",
    r"^0\s*=": "an algebraic equation",
}
_REFUSED_WORDS = {
    **vocabulary.UNSUPPORTED,
    **dict.fromkeys(("<", ">", "&", "|", "=", "not"), "a switch"),
    **dict.fromkeys(("sum", "shift", "ishift"), "an array"),
    "del_shft": "a delay",
}
# XPPAUT knows a method by its first character, and takes any that it does not know as discrete.
_CONTINUOUS_METHODS = "emragvbqsc582y"
_LEADING_NUMBER = re.compile(rf"[-+]?{NUMBER}")
_FUNCTIONS = (*vocabulary.FUNCTIONS, "log10")


@dataclass(frozen=True)
class _Formula:
    """`kind` tells a `number` and a `derived` parameter from a fixed variable or a function, and marks a `step`."""

    line: int
    text: str
    arguments: tuple[str, ...] = ()
    kind: str = "fixed"


def read_ode(text: str, name: str, is_map: bool = False) -> Model:
    """Raises `InputError`, located but for the file."""
    check_text(text)
    file = _File(Draft(name=name, is_map=is_map))
    for number, line in _lines(text, file.draft.notes):
        with located(number):
            file.add(number, line)
    return signed_model(file.finish())


def _lines(text: str, notes: list[str]) -> Iterator[tuple[int, str]]:
    """The lines that say something, with those that end in a backslash joined to the next."""
    start = 1
    parts: list[str] = []
    lines = [line.strip() for line in (*text.split("\n"), "")]
    for number, line in enumerate(lines, 1):
        if not parts and line.startswith(("#", '"')) and not line.startswith("#include"):
            if "\\" in line and lines[number][:1] not in ("", "#", '"'):
                notes.append(
                    f"Line {number + 1} is read, but XPPAUT skips it: a backslash joins it to the comment before it."
                )
            continue
        start = start if parts else number
        parts.append(line.removesuffix("\\"))
        if not line.endswith("\\"):
            check_length("".join(parts), start)
            with located(line=start):
                check_exponents("".join(parts).partition("#")[0])
            whole, parts = " ".join(plain("".join(parts)).split()), []
            if re.fullmatch(r"d(?:o(?:ne?)?)?|done\b[^=('/]*", whole, re.IGNORECASE):
                return
            if whole:
                yield start, whole


class _File:
    """Everything is kept under its name in lower case, and `spelling` has the name as it was declared."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.spelling: dict[str, str] = {}
        self.equations: dict[str, _Formula] = {}
        self.definitions: dict[str, _Formula] = {}
        self.parameters: dict[str, Fraction] = {}
        self.starts: dict[str, Fraction] = {}
        self.wanted: list[str] = []
        self.entries = 0
        self.has_method = False

    def add(self, number: int, line: str) -> None:
        command = _COMMAND.fullmatch(line)
        if command and command[1].lower().startswith(_IGNORED):
            return
        code = line if line.startswith("#") else line.partition("#")[0]
        for pattern, what in _REFUSED_LINES.items():
            if re.search(pattern, code, re.IGNORECASE):
                raise unsupported(what)
        if command:
            self._command(number, command[1].lower(), command[2])
        elif not line.startswith("@"):
            self._assignment(number, code)
        else:
            self._options(code.lower())

    def _options(self, line: str) -> None:
        if re.search(r"\bfold ?=", line):
            self.draft.notes.append("A state that XPPAUT folds onto a circle is read as moving on the real line.")
        for method in re.findall(r"\bmeth\w{0,9} ?= ?(\w+)", line):
            self.has_method, self.draft.is_map = True, False
            if re.match(r"d(?![op])|0$", method):
                self.draft.is_map = True
            elif method[0] not in _CONTINUOUS_METHODS:
                self.draft.notes.append(
                    f"The model is read as ODEs, but with meth={method[:40]} XPPAUT iterates it as a map."
                    " It goes by the first character: Dormand-Prince is 5dp or 83dp."
                )

    def _value(self, name: str, text: str) -> Fraction:
        value = read_value(text or "0")
        if text and not _LEADING_NUMBER.fullmatch(text) and read_value(_leading(text)) != value:
            self.draft.notes.append(
                f"{name}={text[:40]} is read as written, but XPPAUT keeps only the leading number,"
                f" and runs {name}={_leading(text)}."
            )
        return value

    def _command(self, number: int, word: str, rest: str) -> None:
        if what := _REFUSED_COMMANDS.get(word[:2]) or _REFUSED_COMMANDS.get(word[0]):
            raise unsupported(what)
        if word[0] not in "pni":
            raise InputError(f"unknown command '{word}'", "Declare with par, number or init. Start a comment with #.")
        code, _, comment = rest.partition("#")
        if "=" in comment:
            self.draft.notes.append(f"The text after # on line {number} is skipped, but XPPAUT reads values from it.")
        items = re.sub(r" ?= ?", "=", code).replace(",", " ").replace(";", " ").split()
        self._count(len(items))
        for item in items:
            name, _, text = item.partition("=")
            name = name.removesuffix("(0)") if word[0] == "i" else name
            if not re.fullmatch(NAME, name):
                raise InputError(f"'{item[:40]}' is not a declaration", "Write name=number, with a decimal point.")
            value = self._value(name, text)
            if word[0] == "i":
                self.starts[name.lower()] = value
            elif word[0] == "p":
                self.parameters[self._declare(name)] = value
            else:
                self.definitions[self._declare(name)] = _Formula(number, text or "0", kind="number")

    def _count(self, entries: int) -> None:
        self.entries += entries
        check_count(self.entries, "declarations")

    def _assignment(self, number: int, line: str) -> None:
        self._count(1)
        left, equals, right = (part.strip() for part in line.partition("="))
        if equals and (match := _EQUATION.fullmatch(left)):
            self.equations[self._declare(match[1] or match[2])] = _Formula(number, right)
        elif equals and (match := _STEP.fullmatch(left)):
            self.equations[self._declare(match[1])] = _Formula(number, right, kind="step")
        elif equals and (match := _INITIAL.fullmatch(left)):
            if rational_of(parse(right)) is None:
                right = _leading(right)
                self.draft.notes.append(
                    f"{left} is not a number, so {match[1]} starts at {right}, as it does in XPPAUT."
                )
            self.starts[match[1].lower()] = self._value(left, right)
        elif equals and (match := _DEFINITION.fullmatch(left)):
            arguments = tuple(re.findall(NAME, (match[2] or "").lower()))
            kind = "derived" if left.startswith("!") and not arguments else "fixed"
            self.definitions[self._declare(match[1])] = _Formula(number, right, arguments, kind)
        else:
            raise InputError(f"'{line[:60]}' is not a line of an .ode file", "Write x'=..., par a=1 or init x=1.")

    def _declare(self, name: str) -> str:
        if name.lower() in self.spelling or name.lower() in ("t", "pi"):
            raise InputError(f"'{name}' is declared twice, or is built in", "Rename it. XPPAUT ignores case.")
        self.spelling[name.lower()] = name
        return name.lower()

    def finish(self) -> Draft:
        """Only the definitions that the equations need are read, so those that serve output may hold anything."""
        draft = self.draft
        check_state_count(len(self.equations))
        steps = [formula for formula in self.equations.values() if formula.kind == "step"]
        if steps and not draft.is_map and (self.has_method or len(steps) < len(self.equations)):
            problem = "this is the step of a map, but the method or another equation is that of ODEs"
            raise InputError(problem, "For a map, add the line @ meth=discrete.", line=steps[0].line)
        draft.is_map = draft.is_map or bool(steps)
        self.names = Names(self.spelling.values(), draft.notes)
        for key, formula in self.equations.items():
            draft.equations[self._name(key)] = self._tree(formula)
            draft.lines["equations", self._name(key)] = formula.line
            draft.values[self._name(key)] = self.starts.get(key, Fraction(0))
        bodies: dict[str, Node] = {}
        while self.wanted:
            key = self.wanted.pop()
            if key in self.parameters:
                draft.values[self._name(key)] = self.parameters[key]
            elif key in self.definitions and key not in bodies:
                bodies[key] = self._tree(self.definitions[key])
        for key, formula in self.definitions.items():
            if key in bodies:
                self._check_order(formula)
                name = self._name(key)
                draft.definitions[name] = Definition(name, tuple(map(self._argument, formula.arguments)), bodies[key])
                draft.lines["define", name] = formula.line
        for key in bodies:
            if self.definitions[key].kind == "derived":
                self._check_derived(key)
        self._freeze([key for key in self.definitions if key in bodies and self.definitions[key].kind == "derived"])
        return draft

    def _check_derived(self, key: str) -> None:
        formula = self.definitions[key]
        for token in _TOKEN.findall(formula.text.lower()):
            other = self.definitions.get(token)
            if other and other.kind == "fixed" and not other.arguments:
                problem = (
                    f"the derived parameter {key} uses the fixed variable {token}, which XPPAUT has not yet computed"
                )
                remedy = f"Remove the ! if {key} follows {token}, or write the formula of {token} in its place."
                raise InputError(problem, remedy, line=formula.line)

    def _freeze(self, derived: list[str]) -> None:
        """XPPAUT computes a derived parameter once, at the start. So one that holds a state is a constant."""
        draft = self.draft
        for key in derived:
            name = self._name(key)
            with draft.at("define", name):
                body = draft.expand(tree.Name(name=name))
                if draft.equations.keys().isdisjoint(tree.names(body)):
                    continue
                known = {item: tree.number(draft.values[item]) for item in tree.names(body) if item in draft.values}
                if (value := rational_of(tree.substitute(body, known))) is None:
                    problem = f"XPPAUT fixes {name} at the start, where its value is not a rational number"
                    raise InputError(problem, f"Declare it with par, or remove the ! if {name} follows the states.")
            del draft.definitions[name]
            draft.values[name] = value
            draft.notes.append(
                f"{name} is a parameter with the value {value}, since XPPAUT computes !{name} once, at the start."
                " If it should follow the states, remove the !."
            )

    def _check_order(self, formula: _Formula) -> None:
        """XPPAUT evaluates fixed variables in the order of the file, so a later one lags by a step."""
        for token in _TOKEN.findall(formula.text.lower()) if not formula.arguments else ():
            later = self.definitions.get(token)
            if later and later.line > formula.line and not later.arguments and re.search("[a-zA-Z]", later.text):
                self.draft.notes.append(f"{token} is used before its line, where XPPAUT may take its previous value.")

    def _name(self, key: str) -> str:
        return self.names(self.spelling[key])

    def _argument(self, key: str) -> str:
        return key if key == "t" else self.names(self.spelling.get(key, key))

    def _tree(self, formula: _Formula) -> Node:
        with located(formula.line):
            tokens = _TOKEN.findall(formula.text.lower())
            for first, second in pairwise(tokens):
                if first + second in self.spelling:
                    problem = f"XPPAUT drops spaces, so it reads '{first} {second}' as the name {first}{second}"
                    raise InputError(problem, "Remove the space, or put * there.")
            pairs = zip(tokens, [*tokens[1:], ""], strict=False)
            words = [self._word(token, following == "(", formula.arguments) for token, following in pairs]
            called = [word for word, following in zip(words, tokens[1:], strict=False) if following == "("]
            node = with_pasts(parse(" ".join(_grouped_left(words)), set(called) - set(_FUNCTIONS)))
            states = (
                [tree.Name(name=self._name(key)) for key in self.equations if key not in formula.arguments]
                if PAST in words
                else []
            )
            if any(len(p.args) != 2 or p.args[0] not in states for p in tree.walk(node) if isinstance(p, tree.Past)):
                raise InputError("this delay cannot be read", "Write delay(x, tau), for a state x.")
            return node

    def _word(self, token: str, is_called: bool, arguments: Collection[str]) -> str:
        is_function = token in self.definitions and bool(self.definitions[token].arguments)
        if token in arguments and not is_called:
            return self._argument(token)
        if token in self.spelling and is_function == is_called:
            self.wanted.append(token)
            return self._name(token)
        if token == "pi" or (token in _FUNCTIONS and is_called):
            return token
        if token == "delay" and is_called:
            return PAST
        if token == "t":
            raise unsupported("explicit time 't'")
        if token in _REFUSED_WORDS:
            raise unsupported(f"'{token}' ({_REFUSED_WORDS[token]})")
        if re.fullmatch(NAME, token):
            problem = f"unknown {'function' if is_called else 'name'} '{token}'"
            raise InputError(problem, suggest(token, set(self.spelling) - {token}, "Declare it, or add the '*'."))
        # An unsigned exponent could be taken for a name, as in 1e2.
        return re.sub(r"e(?=[0-9])", "e+", token).replace("**", "^")


def _leading(text: str) -> str:
    """The number that XPPAUT takes from a value."""
    return match[0] if (match := _LEADING_NUMBER.match(text)) else "0"


def _grouped_left(tokens: list[str]) -> list[str]:
    """Brackets that make `a^b^c` mean `(a^b)^c`.

    >>> "".join(_grouped_left(list("x+(a+1)^b^c")))
    'x+((a+1)^b)^c'
    """
    result: list[str] = []
    # For each open bracket: where the current operand starts, and whether it is already a power.
    operands = [(0, False)]
    for token in tokens:
        start, is_power = operands[-1]
        if token == "^":
            if is_power:
                result[start] = "(" + result[start]
                result.append(")")
            operands[-1] = (start, True)
        elif token == "(":
            operands.append((len(result) + 1, False))
        elif token == ")" and len(operands) > 1:
            operands.pop()
        elif token in "+-*/," and result[-1:] != ["^"]:
            operands[-1] = (len(result) + 1, False)
        result.append(token)
    return result
