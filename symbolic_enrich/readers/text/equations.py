"""Equations in plain text. A bare model may also hold values, definitions and declarations."""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction
from itertools import groupby

from symbolic_enrich.errors import InputError, located
from symbolic_enrich.language import tree, vocabulary
from symbolic_enrich.language.definitions import Definition
from symbolic_enrich.language.lexer import NAME
from symbolic_enrich.language.literal import is_literal
from symbolic_enrich.language.parser import parse
from symbolic_enrich.language.tree import Node
from symbolic_enrich.language.typography import SUPERSCRIPT
from symbolic_enrich.readers.assemble import Draft, check_state_count
from symbolic_enrich.readers.latex.superscripts import with_labels
from symbolic_enrich.readers.text import differentials, steps
from symbolic_enrich.readers.text.constants import with_exponentials, with_pi
from symbolic_enrich.readers.text.forms import Forms
from symbolic_enrich.readers.text.left_sides import Equation, equations_among
from symbolic_enrich.readers.text.notation import check_notation
from symbolic_enrich.readers.text.sentences import DECLARATION, Lines, Sentence, sentences, split_outside_brackets
from symbolic_enrich.readers.text.usage import Usage
from symbolic_enrich.readers.values import follow_sign, rational_of

HEAD = re.compile(rf"({NAME})\s*(?:\(\s*({NAME}(?:\s*,\s*{NAME})*)\s*\))?")
_INITIAL = re.compile(rf"({NAME})\s*\(\s*(?:t\s*=\s*)?(?:0|t_?0)\s*\)")
_SIGNED = re.compile(rf"(?P<name>{NAME})\s*(?P<start>\(\s*0\s*\))?\s*(?:(?P<sign>>=?)\s*0)?")
_CHAIN = ("there is more than one '=' here", "Write one equation to a line, with a single '='.")
# In an equation these words can only be the model's own names.
_FREE_WORDS = frozenset(vocabulary.SIGNATURES) - {*vocabulary.FUNCTIONS, *vocabulary.OTHER_FUNCTIONS, "diff"}


def add_equations(draft: Draft, lines: Lines, is_latex: bool = False) -> None:
    """Read numbered lines into the draft, whose definitions are already there.

    Lines in plain ASCII are the study language itself, in which a sign has one meaning.
    """
    found = sentences(lines, draft.notes, draft.spellings)
    draft.written += [line for _, line in lines]
    is_formal = is_literal() or (not is_latex and all(line.isascii() for _, line in lines))
    equations, others = equations_among(
        found if is_formal else _as_meant(found, draft, is_latex or _has_superscripts(lines))
    )
    others, positive = _without_signs(others)
    for other in others:
        remedy = "Write x' = ... or dx/dt = ... Numbers belong under 'values', and abbreviations under 'define'."
        raise InputError(f"'{other.text[:60]}' is not a differential equation", remedy, line=other.line)
    _Reader(draft, equations, is_formal).add_equations()
    _check_signs(draft, positive)


def add_bare_model(draft: Draft, lines: Lines, is_latex: bool = False) -> None:
    """The same for a bare model, which may also hold `k = 3`, `x(0) = 1`, `f(x) = ...` and `real: x`."""
    spelt = [(number, re.sub("∇(?:²|\\^2)", " nabla2 ", line)) for number, line in lines]
    draft.written += [line for _, line in lines]
    forms = Forms(draft, sentences(spelt, draft.notes, draft.spellings))
    equations, others = equations_among(_as_meant(forms.sentences, draft, is_latex or _has_superscripts(lines)))
    others, positive = _without_signs(others)
    reader = _Reader(draft, equations)
    reader.own |= Usage(others, (), (), False).declared
    for other in others:
        with located(other.line):
            reader.announce(other.text)
    for other in others:
        with located(other.line):
            reader.add_other(other)
    reader.add_equations()
    reader.add_values()
    forms.finish()
    _check_signs(draft, positive)


def _has_superscripts(lines: Lines) -> bool:
    return any(SUPERSCRIPT.search(line) for _, line in lines)


def _as_meant(found: list[Sentence], draft: Draft, is_typeset: bool) -> list[Sentence]:
    """The notation of a paper, in the words of the language."""
    states = dict.fromkeys(equation.state for equation in equations_among(found)[0])
    check_state_count(len(states) or 1)
    usage = Usage(found, states, draft.declared, is_typeset)
    check_notation(usage)
    return with_labels(with_pi(usage, draft.notes, draft.spellings), draft.notes, draft.spellings).sentences


def _without_signs(others: list[Sentence]) -> tuple[list[Sentence], dict[str, int | None]]:
    """Set aside `r, K > 0`, `x(0) >= 0` and `t >= 0`, which say what is assumed anyway, with their names' lines."""
    rest: set[Sentence] = set()
    positive: dict[str, int | None] = {}
    for line, group in groupby(others, key=lambda other: other.line):
        sign = None
        for other in reversed(list(group)):
            match = _SIGNED.fullmatch(other.text)
            sign = (match["sign"] or sign) if match else None
            if match and (sign == ">" or (sign and (match["start"] or match["name"] == vocabulary.TIME))):
                positive[match["name"]] = line
            else:
                rest.add(other)
    return [other for other in others if other in rest], positive


def _check_signs(draft: Draft, positive: dict[str, int | None]) -> None:
    for name, line in positive.items():
        if name in draft.real:
            problem = f"'{name}' is said to be positive, but it is declared real or its value is not positive"
            raise InputError(problem, "Remove one of the two.", line=line)


class _Reader:
    def __init__(self, draft: Draft, equations: list[Equation], is_formal: bool = False) -> None:
        self.draft, self.equations, self.is_formal = draft, equations, is_formal
        self.states = {equation.state for equation in equations}
        self.time = equations[0].time if equations else vocabulary.TIME
        self.functions = set(draft.functions)
        draft.is_map = bool(equations) and equations[0].is_step
        # The names that may be written as functions of time.
        self.moving = self.states | (set(draft.definitions) - self.functions)
        self.own = self.states | draft.declared
        self.values: dict[str, Fraction] = {}

    def add_equations(self) -> None:
        draft = self.draft
        check_state_count(len(self.equations))
        for equation in self.equations:
            with located(equation.line):
                if equation.state in draft.equations:
                    raise InputError(f"'{equation.state}' has two equations", "Keep one system, and remove the rest.")
                if equation.is_step != draft.is_map:
                    raise InputError("differential equations and a map do not combine", "Make two models of them.")
                if equation.time != self.time:
                    problem = f"the derivatives are with respect to both {self.time} and {equation.time}"
                    raise InputError(
                        problem, "Use one time variable. Partial differential equations are not supported."
                    )
                draft.equations[equation.state] = self._rate(equation)
            if equation.line:
                draft.lines["equations", equation.state] = draft.lines["noise", equation.state] = equation.line

    def _rate(self, equation: Equation) -> Node:
        sides = [differentials.separated(side) for side in equation.sides] if equation.is_ito else equation.sides
        node = self._only_formula(sides)
        if equation.factor:
            factor = self._formula(equation.factor)
            if re.search(r"[-+]", re.sub(r"\(.*\)|^-|\de-", "", equation.factor)):
                raise InputError("the left side holds more than a derivative", "Solve the equation for the derivative.")
            self.draft.notes.append(f"The equation of {equation.state} is divided by the factor on its left side.")
            return tree.Quotient((node, factor))
        if not equation.is_ito:
            return node
        drift, noise = differentials.split(node, self.states)
        if noise:
            self.draft.noise[equation.state] = noise
        return drift

    def _only_formula(self, sides: list[str]) -> Node:
        """In `x' = a x - b = f(x)`, one side is the formula, and the others only give it a name."""
        formulas, unknown = [], []
        for side in sides:
            try:
                if len(sides) > 1 and (not side or "'" in side or re.search(r"/\s*d\s*t\b", side)):
                    raise InputError(*_CHAIN)
                formulas.append(self._formula(side))
            except InputError as error:
                if not error.problem.startswith("unknown function"):
                    raise
                unknown.append(error)
        if len(formulas) != 1:
            raise InputError(*_CHAIN) if formulas else unknown[0]
        if unknown:
            self.draft.notes.append("In a chain of equalities, a side that only names an unknown function is ignored.")
        return formulas[0]

    def _formula(self, text: str, arguments: Collection[str] = ()) -> Node:
        if re.search(rf"/\s*\(?d\s*{self.time}\b", text) and not self._is_declared(f"d{self.time}"):
            problem = "a derivative on the right side is not supported"
            raise InputError(problem, "Solve for the derivatives. Write noise as dX = ... dt + ... dW.")
        text = steps.without_steps(text, self.states, self.time) if self.draft.is_map else text
        text = text.replace("[", "(").replace("]", ")")
        if not (self.draft.is_map or self._is_declared(self.time)):
            text = self._without_time(steps.with_calls(text, self.states, self.time))
        variables = {*_FREE_WORDS, *self.states, *arguments}
        node = parse(text, {steps.PAST, *self.functions} - set(arguments), variables)
        node = steps.with_pasts(node) if steps.PAST in text else node
        if (
            not self.draft.is_map
            and self.time != vocabulary.TIME
            and self.time in set(tree.names(node)) - set(arguments)
        ):
            raise InputError(f"explicit time '{self.time}' is not supported", "The model must be autonomous.")
        if not (self.is_formal or "e" in self.own or "e" in arguments):
            typed, node = node, with_exponentials(node, self.draft.notes)
            self.draft.spellings |= {"exp": "exp"} if node != typed else {}
        self.draft.typed.append(text)
        return node

    def _is_declared(self, name: str) -> bool:
        draft = self.draft
        return any(name in group for group in (self.states, self.values, draft.symbols, draft.real, draft.values))

    def _without_time(self, text: str) -> str:
        """`N(t)` is `N`. What else is left of time is refused by name."""
        return re.sub(rf"({NAME})(?:\s*\(\s*{self.time}\s*([-+)]))?", self._timeless, text)

    def _timeless(self, match: re.Match[str]) -> str:
        name, following = match[1], match[2]
        if not following or name in self.functions or name in vocabulary.FUNCTIONS:
            return match[0]
        splits = (name[cut:] for cut in range(min(len(name), 20)) if not name[:cut].endswith("_"))
        state = next((end for end in splits if end in self.moving), None)
        if state is None:
            problem = f"{name} depends on explicit time, which is not supported: the model must be autonomous"
            raise InputError(problem, f"Give {name} an equation of its own, or make it a constant.")
        if following != ")":
            problem = f"{state}({self.time} {following} ...) is not a delay that can be read"
            raise InputError(problem, "Write x(t - tau), for a state x and one parameter or number tau.")
        if state != name:
            self.draft.notes.append(f"{name}({self.time}) is read as {name.removesuffix(state)}*{state}.")
        return f"{name.removesuffix(state)} {state} ".lstrip()

    def announce(self, text: str) -> None:
        """Record the name that a sentence defines, which earlier lines may use."""
        left, _, body = text.partition("=")
        if body and (head := HEAD.fullmatch(left.strip())) and head[1] not in self.states:
            is_dummy = re.search(rf"\b{self.time}\b", re.sub(rf"\(\s*{self.time}\s*\)", "", body))
            is_function = head[2] and (head[2] != self.time or is_dummy)
            (self.functions if is_function else self.moving).add(head[1])

    def add_other(self, sentence: Sentence) -> None:
        if declaration := DECLARATION.match(sentence.text):
            self._declare(declaration[1].lower(), declaration[2], sentence.line)
            return
        left, *sides = split_outside_brackets(sentence.text, "=")
        initial, head = _INITIAL.fullmatch(left), HEAD.fullmatch(left)
        if not sides or not (initial or head):
            remedy = "Write x' = ... or dx/dt = ... Start a comment with #, and a condition with 'assume:'."
            raise InputError(f"'{sentence.text[:60]}' is not an equation", remedy)
        if initial:
            self._start(
                initial[1], sides[0].rstrip("<>") if sides[0].endswith(("<", ">")) else sides[-1], sentence.line
            )
        elif head and len(sides) > 1 and all(re.fullmatch(NAME, side) for side in sides[:-1]):
            for name in (head[1], *sides[:-1]):
                self._define(name, (), sides[-1:], sentence.line)
        elif head:
            arguments = tuple(re.findall(NAME, head[2] or "")) if head[1] in self.functions else ()
            self._define(head[1], arguments, sides, sentence.line)

    def _declare(self, key: str, text: str, line: int | None) -> None:
        if key in ("real", "symbols"):
            getattr(self.draft, key).extend(text.replace(",", " ").split())
        else:
            getattr(self.draft, key).extend(parse(part, self.functions) for part in split_outside_brackets(text, ",;"))
        if line:
            self.draft.lines.setdefault((key,), line)

    def _start(self, state: str, text: str, line: int | None) -> None:
        if state not in self.states:
            raise InputError(f"'{state}' has an initial value but no equation", f"Add {state}' = ...")
        if rational_of(parse(text)) is not None:
            self._define(state, (), [text], line)

    def _define(self, name: str, arguments: tuple[str, ...], sides: list[str], line: int | None) -> None:
        draft = self.draft
        if name in self.values or name in draft.definitions or len(set(arguments)) < len(arguments):
            raise InputError(f"'{name}' is given twice, or repeats an argument", "Remove one of them.")
        if name in vocabulary.RESERVED or name == self.time:
            raise InputError(f"'{name}' is a built-in word, and cannot be given a value", f"Rename it, say to {name}0.")
        body = self._formula(sides[0], arguments) if arguments else self._only_formula(sides)
        value = None if arguments else rational_of(body)
        if value is None:
            draft.definitions[name] = Definition(name, arguments, body)
        else:
            self.values[name] = value
        if line:
            draft.lines["define" if value is None else "values", name] = line

    def add_values(self) -> None:
        """Values that the caller gave come first. A value of the text that is not positive widens its name's sign."""
        draft = self.draft
        bodies = (definition.body for definition in draft.definitions.values())
        formulas = (*(node for _, _, node in draft.sides), *draft.assume, *draft.region, *bodies)
        used = {*self.states, *draft.symbols, *(name for node in formulas for name in tree.names(node))}
        for name, value in self.values.items():
            if name not in used:
                draft.notes.append(f"{name} has a value, but no equation uses it.")
            elif name not in draft.values:
                draft.values[name] = value
                if name not in self.states:
                    draft.symbols.append(name)
                    follow_sign(draft, name)
                elif value < 0:
                    draft.real.append(name)
