"""One row of LaTeX to plain text. Each letter is a name of its own, with its accent and subscript."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from symbolic_enrich.errors import InputError, suggest
from symbolic_enrich.language import limits, vocabulary
from symbolic_enrich.language.lexer import DERIVED, NAME
from symbolic_enrich.language.literal import is_literal
from symbolic_enrich.language.typography import GREEK_NAMES, plain, subscripted
from symbolic_enrich.readers.bounds import check_length
from symbolic_enrich.readers.latex.spelling import Spelling
from symbolic_enrich.readers.latex.traps import with_words_raised
from symbolic_enrich.readers.text.sentences import split_outside_brackets

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|\S")
_SIGNS = {
    **dict.fromkeys((r"\cdot", r"\times", r"\ast"), "*"),
    **dict.fromkeys((r"\equiv", r"\coloneqq", r"\triangleq"), "="),
    **{r"\div": "/", r"\prime": "'", r"\circ": "∘", r"\le": "<=", r"\leq": "<=", r"\ge": ">=", r"\geq": ">="},
    **{r"\{": "(", r"\}": ")", r"\lbrace": "(", r"\rbrace": ")", "[": "(", "]": ")", r"\lbrack": "(", r"\rbrack": ")"},
}
_FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac")
_WORDS = (r"\mathrm", r"\text", r"\textrm", r"\textit", r"\mathit", r"\operatorname", r"\mbox", r"\mathsf")
_FONTS = {r"\mathbf": "", r"\boldsymbol": "", r"\bm": "", r"\mathcal": "_cal", r"\mathscr": "_scr"}
_ACCENTS = {r"\bar": "_bar", r"\overline": "_bar"} | {
    f"\\{wide}{accent}": f"_{accent}" for wide in ("", "wide") for accent in ("hat", "tilde")
}
_MARKS = _FONTS | _ACCENTS | {r"\dot": "'", r"\ddot": "''"}
_SUBSCRIPTED = re.compile(r"([A-Za-z]*(?:_bar|_hat|_tilde|_cal|_scr)*)(.*)")
_FUNCTIONS = (*vocabulary.FUNCTIONS, *DERIVED)
_SPELT_GREEK = re.compile("|".join(sorted(name for name in GREEK_NAMES if len(name) > 3)))
_REFUSED = {
    r"\cases": "a piecewise formula, and so a switch",
    r"\over": "a fraction with no braces round it",
    r"\matrix": "a matrix or a vector in a formula",
    **dict.fromkeys((r"\int", r"\iint"), "an integral"),
    **dict.fromkeys((r"\sum", r"\prod"), "an indexed sum or product"),
    **dict.fromkeys((r"\nabla", r"\triangle", r"\laplacian", "∇"), "a spatial derivative"),
    **dict.fromkeys(("|", r"\lvert", r"\vert", r"\|"), "an absolute value"),
    **{f"\\{name}": what for name, what in vocabulary.UNSUPPORTED.items() if what == "a switch"},
}
# Marks a bracket that LaTeX implies, as round a fraction. What stands before it is a factor, never a function.
_IMPLIED = "\0"
# Marks a power of e by a whole number, which is that of a parameter if a bare e occurs too.
POWER_OF_E = "\1"


@dataclass(frozen=True)
class Letters:
    """What the rows of a source share. `commands` tell whether `\\varepsilon` must differ from `\\epsilon`."""

    commands: frozenset[str]
    spelling: Spelling = field(default_factory=Spelling)
    uses_of_e: set[str] = field(default_factory=set)
    bold: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, source: str) -> Letters:
        return cls(frozenset(re.findall(r"\\([a-zA-Z]+)", source)))

    def translate(self, row: str) -> str:
        return _tidied(_Translator(row, self).until(None))

    def aside(self, latex: str) -> str:
        """The translation of what is not a row of the system."""
        return Letters(self.commands).translate(self.spelling.respelt(latex)).replace(POWER_OF_E, "e^")

    def attempt(self, latex: str) -> str:
        """Prose may hold any mathematics, and what cannot be read names nothing of the model."""
        try:
            return self.aside(latex).strip(" :.")
        except InputError:
            return ""


def _tidied(text: str) -> str:
    text = re.sub(r"\( ((?:[A-Z] \.? ?)?[0-9.]+(?: \.[0-9]+)*(?: [a-z])?) \)(?=[ ,.]*$)", _as_tag, text)
    if re.match(rf"d (?:\( )?{NAME} (?:\( t \) )?(?:\) )?=", text):
        text = re.sub(r"\bd (t\b|[WB]\w*)", r"d\1", text)
    # After a division the bracket stays beside its factor, so that the parser sees the ambiguity.
    text = re.sub(rf"(/ [\w.]+ )?{_IMPLIED}", lambda match: (match[1] or "") + ("" if match[1] else _IMPLIED), text)
    return re.sub(rf"(?<=[\w)]) {_IMPLIED}", " * ", text).replace(_IMPLIED, "")


def _check_grouped(inner: str) -> None:
    if len([term for term in split_outside_brackets(inner, "+-") if term]) > 1 and not is_literal():
        problem = f"braces print nothing, so {{{inner[:40]}}} may or may not be meant as one quantity"
        raise InputError(problem, "Use round brackets, or remove the braces.")


def _as_tag(match: re.Match[str]) -> str:
    return f"({match[1].replace(' ', '')})"


class _Translator:
    def __init__(self, row: str, source: Letters) -> None:
        check_length(row)
        if number := re.search(r"(?<![_^])[0-9]e[-+][0-9]+", row):
            raise InputError(f"in LaTeX, {number[0]} holds a parameter e", "Write \\times 10^{...}, or add spaces.")
        self.tokens = _TOKEN.findall(with_words_raised(re.sub(r"[^\x00-\x7f]+", _as_latex, row)))[::-1]
        self.source = source
        self.depth = 0

    @property
    def next(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self) -> str:
        if not self.tokens:
            raise InputError("the LaTeX ends too soon", "Close the brace or the bracket, or add the argument.")
        return self.tokens.pop()

    def until(self, closing: str | None) -> str:
        """The translation of what comes before a closing sign, or before the end."""
        parts: list[str] = []
        while (self.tokens or closing) and _SIGNS.get(self.next, self.next) != closing:
            if self.next == r"\over" and closing == "}":
                return self._over(" ".join(parts))
            is_divisor = parts[-1:] == ["/"] and self.next == "{"
            parts.append(self.item())
            if is_divisor:
                _check_grouped(parts[-1])
        if closing:
            self.take()
        return " ".join(parts)

    def _over(self, top: str) -> str:
        self.take()
        bottom = self.until("}")
        if any("=" in part or part.count("(") != part.count(")") for part in (top, bottom)):
            raise InputError("it is not clear what \\over divides", "Write \\frac{...}{...}.")
        return self._fraction(top, bottom)

    def item(self) -> str:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise InputError(f"the LaTeX nests more than {limits.NESTING} deep", "Name parts of it.")
        text = self._item()
        self.depth -= 1
        return text

    def _item(self) -> str:
        if re.fullmatch("[0-9.]", self.next):
            return self._run("[0-9.]")
        token = self._spelt() or self.take()
        if token in _REFUSED:
            raise InputError(
                f"{token} is {_REFUSED[token]}, which is not supported",
                "Write each equation in full, as a smooth formula.",
            )
        if token in _FRACTIONS:
            return self._fraction(self.argument(), self.argument())
        if token == r"\sqrt":
            return self._root()
        if token == "{":
            return self._group()
        if token == "^":
            return power.replace(" ", "") if set(power := self.argument()) - {" "} == {"'"} else f"^({power})"
        if name := self._name(token):
            return self._function(name) if name in _FUNCTIONS else self._variable(name)
        if token.startswith("\\") and token not in _SIGNS:
            known = [f"\\{name}" for name in (*GREEK_NAMES, *_FUNCTIONS)] + [*_FRACTIONS, *_SIGNS]
            raise InputError(
                f"unknown LaTeX command {token}", suggest(token, known, "Define it with \\newcommand, or write it out.")
            )
        if token in "}_#":
            raise InputError(f"unexpected '{token}' in the LaTeX", "Check the braces. A subscript follows a letter.")
        return _SIGNS.get(token, token)

    def _spelt(self) -> str:
        """A function typed without its backslash. A Greek name typed so may be a product, and is refused."""
        ahead = "".join(token if len(token) == 1 else " " for token in self.tokens[:-10:-1])
        if greek := _SPELT_GREEK.match(ahead):
            problem = f"in LaTeX, {greek[0]} is a product of {len(greek[0])} letters"
            raise InputError(problem, f"Write \\{greek[0]}, or put \\cdot between the factors.")
        name, bracket, _ = ahead.partition("(")
        if not (bracket and name in vocabulary.FUNCTIONS):
            return ""
        del self.tokens[-len(name) :]
        return f"\\{name}"

    def _run(self, pattern: str) -> str:
        text = ""
        while re.fullmatch(pattern, self.next):
            text += self.take()
        return text

    def _group(self) -> str:
        """Braces print nothing, so they group nothing: `a{b + c}` is a b + c. Round a name they keep its subscript."""
        inner = self.until("}")
        if self.next == "^":
            _check_grouped(inner)
        return self._variable(inner) if re.fullmatch(f"{NAME}'*", inner) and self.next in ("_", "^") else inner

    def argument(self) -> str:
        """A group in braces, or one token."""
        token = self.take()
        if token == "{":
            return self.until("}")
        if token in (*_FRACTIONS, *_WORDS):
            self.tokens.append(token)
            return self.item()
        return self._letter(token) or _SIGNS.get(token, token)

    def _fraction(self, top: str, bottom: str) -> str:
        if re.fullmatch(r"[d∂] (?:t|tau|T|s)(?: \^\([\w.]+\))?", bottom) and re.match(r"d\b|∂", top):
            return f"{top}/{bottom}"
        return f"{_IMPLIED}(({top})/({bottom}))"

    def _root(self) -> str:
        if self.next != "[":
            return f"sqrt({self.argument()})"
        self.take()
        order = self.until(")")
        return f"{_IMPLIED}(({self.argument()})^(1/({order})))"

    def _letter(self, token: str) -> str:
        name = token.removeprefix("\\")
        if token in (r"\partial", "∂"):
            return "∂"
        if name.startswith("var") and name[3:] in GREEK_NAMES:
            return name if name[3:] in self.source.commands else name[3:]
        return name if name in (*GREEK_NAMES, "ell") or re.fullmatch("[a-zA-Z]", token) else ""

    def _name(self, token: str) -> str:
        """The name that starts with this token, before its subscript. Empty if there is none."""
        if token in _WORDS:
            word = self._word()
            if not re.fullmatch(NAME, word):
                raise InputError(f"{token}{{{word[:40]}}} is not a name", "Remove the text.")
            return word
        if token in _MARKS:
            inner = self.argument()
            match = re.fullmatch(rf"({NAME})( \( t \))?", inner)
            if match is None:
                raise InputError(f"{token} must stand on one letter", "Give the quantity a name of its own.")
            if not _MARKS[token]:
                self.source.bold.add(match[1])
            # An accent goes with the letter, whether or not it spans the subscript too.
            is_accent = token in _ACCENTS and not is_literal()
            letter, index = _SUBSCRIPTED.findall(match[1])[0] if is_accent else (match[1], "")
            return letter + _MARKS[token] + index
        return token[1:] if token[1:] in _FUNCTIONS else self._letter(token)

    def _word(self) -> str:
        """An argument as letters and digits that run together."""
        word, depth = "", 0
        while True:
            token = self.take()
            depth += (token == "{") - (token == "}")
            if token not in ("{", "}", r"\rm", *_WORDS):
                word += "_" if token in (",", r"\_") else self._letter(token) or token.removeprefix("\\")
            if depth <= 0 and token not in _WORDS:
                return word

    def _subscript(self) -> str:
        if self.next != "_":
            return ""
        self.take()
        index = self._word()
        if step := re.fullmatch(r"step(?:(\w+)_)?([tnk][-+][0-9])", index):
            return f"{subscripted(step[1]) if step[1] else ''}_({step[2]})"
        index = re.sub(r"^([-+])(?=\w*$)", lambda sign: "minus" if sign[1] == "-" else "plus", index)
        if not re.fullmatch(r"\w+", index, re.ASCII):
            what = "a map (discrete time) or an array" if re.search("[-+]1", index) else "not part of a name"
            raise InputError(f"the subscript {index[:40]} is {what}", "Use letters and digits only.")
        return subscripted(index)

    def _star(self) -> str:
        for star in ("*", r"\ast", r"\star"):
            for spelling in ([star, "^"], ["}", star, "{", "^"]):
                if self.tokens[-len(spelling) :] == spelling:
                    del self.tokens[-len(spelling) :]
                    return "_star"
        return ""

    def _variable(self, name: str) -> str:
        base = name.rstrip("'")
        primes, star = name[len(base) :] + self._run("'"), self._star()
        power = self.item() if self.next == "^" else ""
        index = self._subscript()
        name = base + index + (star or self._star()) + primes
        if base in self.source.bold:
            self.source.bold.add(base + index)
        if name != "e":
            self.source.uses_of_e.update(["bare"] if name == "e'" else [])
            return f"{name} {power}".rstrip()
        if re.fullmatch(r"\^\([0-9]+\)", power):
            return POWER_OF_E + power[1:]
        self.source.uses_of_e.add("power" if power else "bare")
        return f"exp{power[1:]}" if power.startswith("^") else f"e {power}".rstrip()

    def _function(self, name: str) -> str:
        index = self._subscript()
        power = self.item() if self.next == "^" else ""
        if power.startswith("^(-"):
            raise InputError(f"the inverse of {name} is not a function of the language", f"For 1/{name}, write that.")
        argument = self._operand(name)
        if name == "log" and index not in ("", "_e"):
            return f"{_IMPLIED}(log({argument})/log({index.removeprefix('_')})){power}"
        return f"{name}{'' if name + index == 'log_e' else index}({argument}){power}"

    def _operand(self, function: str) -> str:
        if self.next == "{":
            return self.argument()
        if _SIGNS.get(self.next, self.next) == "(":
            return self._bracketed()
        operand = self.item()
        if self.tokens[-3:] == [")", "t", "("]:
            del self.tokens[-3:]
            operand += " ( t )"
        following = _SIGNS.get(self.next, self.next)
        if following not in ("", *"+-*)}=,.;") and following[1:] not in _FUNCTIONS and following != "d":
            raise InputError(f"it is not clear where the argument of {function} ends", "Put it in brackets.")
        return operand

    def _bracketed(self) -> str:
        self.take()
        parts: list[str] = []
        depth = 1
        while True:
            part = self.item()
            depth += (part == "(") - (part == ")")
            if not depth:
                return " ".join(parts)
            parts.append(part)


def _as_latex(match: re.Match[str]) -> str:
    """Unicode that stands among LaTeX, as `κ₁` and `−` do."""
    text = plain(match[0].replace("∞", r"\infty "))
    text = re.sub(r"(?<=[a-zA-Z])([0-9]+)|^([0-9]+)", lambda part: f"_{{{part[0]}}}", text)
    text = re.sub(r"\^\((.*?\)?)\)|\^([0-9]+)", lambda part: f"^{{{part[1] or part[2]}}}", text)
    text = re.sub("_([a-zA-Z]+)", r"_{\1}", text)
    return re.sub("[a-zA-Z]+", lambda word: f"\\{word[0]} " if word[0] in GREEK_NAMES else word[0], text)
