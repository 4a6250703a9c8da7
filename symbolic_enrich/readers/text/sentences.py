"""Lines of text, as typed or pasted, to sentences: one equation, value or declaration each, with no punctuation."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from symbolic_enrich.errors import InputError, located
from symbolic_enrich.language import vocabulary
from symbolic_enrich.language.literal import is_literal
from symbolic_enrich.language.typography import check_exponents, plain
from symbolic_enrich.readers.bounds import check_length

Lines = Sequence[tuple[int | None, str]]
DECLARATION = re.compile(r"(real|assume|region|symbols)\s*:(?!=)(.*)", re.IGNORECASE)
_COMMENT = re.compile(r"#|(?:^|\s)//|^\s*%|\s\s%|(?<=[,;.])\s*%")
_TAG = r"\((?:[A-Z]\.?)?[0-9]{1,3}(?:\.[0-9]{1,3}){0,2}[a-z]?\)"
_LAST_TAG = re.compile(rf"([,;.]\s*|\s+)({_TAG})[\s,;.]*$")
_FIRST_TAG = re.compile(rf"(?:{_TAG}|[0-9]{{1,3}}[.)])\s+(?=[^=]*=)")
_LINK = re.compile(r"(?:where|with|and|for)\b\s*(?![\s=(']|$)|(?:where|with|and):?$")
_DOTTED = re.compile("˙?([^\\W\\d]\\w{0,40}?)(?:\u0307|\\s?˙)(\\w*)|˙\\s?(\\w+)")
_BRACES = str.maketrans(dict.fromkeys("⎧⎨⎩⎪", " ") | {"ⅆ": "d", "\t": "  "})
_FORMS = {"SYMBOL": "var", "SCRIPT": "cal", "FRAKTUR": "frak", "DOUBLE-STRUCK": "bb", "BOLD": "bold"}
_REFUSED_SIGNS = {
    "ˆ(?![0-9(])": ("ˆ may be a hat or a power", "Write x_hat, or use ^."),
    "[\u0302-\u0305¯˜°]": ("an accent is no part of a name in plain text", "Write x_bar, x_hat, x_tilde or x0."),
    "[∇△]": ("a spatial derivative is not supported", "Leave out the transport terms."),
    "[∑∏]": ("an indexed sum or product is not supported", "Write every term in full."),
    "∫": ("an integral is not supported", "Give ordinary differential equations."),
    "[\U0001d400-\U0001d433](?:[\u0307˙′']|\\s?/\\s?d)": (
        "a bold state may be a vector, and an equation of vectors is not supported",
        "Write one equation for each component, in plain type.",
    ),
}
_RAISED_POINT = re.compile(
    r"(?<![\w.])([0-9]+)(?:[·⋅∙•]|\{?\\cdot\}?(?:\s(?!10\b))?)([0-9]+)(?!\.?[0-9]|\s*[\^⁻⁺⁰¹²³⁴-⁹])"
)
_OPERATORS = ("+", "-", "*", "/", "^", "=")


@dataclass(frozen=True)
class Sentence:
    line: int | None
    text: str


def sentences(lines: Lines, notes: list[str], spellings: dict[str, str]) -> list[Sentence]:
    """Join continued lines and split at commas. What had to be guessed is added to `notes` and `spellings`.

    >>> [s.text for s in sentences([(1, "ẋ = a x"), (2, " − x y,  ẏ = y.  (2)")], [], {})]
    ["x' = a x - x y", "y' = y"]
    """
    joined: list[Sentence] = []
    for number, line in _told_apart(lines, spellings):
        with located(number):
            before = joined[-1].text if joined else ""
            waiting = _is_unfinished(before)
            text = _clean(line)
            notes += raised_points(_COMMENT.split(line, maxsplit=1)[0])
            text = text if waiting and re.fullmatch(_TAG, text) else _without_tags(text, notes)
            if text and before and _continues(text, waiting):
                if before.endswith("-") and text.startswith("-") and not is_literal():
                    raise InputError("the minus sign may be repeated from the line before, or be a second", "Keep one.")
                joined[-1] = Sentence(joined[-1].line, _bounded(before.rstrip("\\ ") + " " + text))
            elif text:
                joined.append(Sentence(number, text))
    return [Sentence(whole.line, part) for whole in joined for part in _parts(whole.text)]


def raised_points(text: str, is_latex: bool = False) -> list[str]:
    """A note for each dot between whole numbers that is read as a product."""
    return [
        f"{m[0]} is read as the product {m[1]}*{m[2]}. For a decimal, write {m[1]}.{m[2]}."
        for m in _RAISED_POINT.finditer(text)
        if is_latex or m[1] != "0" or text.endswith(("^", "ˆ"), 0, m.start())
    ]


def rewritten(found: list[Sentence], rule: Callable[[str], str]) -> list[Sentence]:
    changed = []
    for sentence in found:
        with located(sentence.line):
            changed.append(Sentence(sentence.line, rule(sentence.text)))
    return changed


def split_outside_brackets(text: str, separators: str) -> list[str]:
    parts, start, depth = [], 0, 0
    for position, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if character in separators and depth <= 0:
            parts.append(text[start:position].strip())
            start = position + 1
    return [*parts, text[start:].strip()]


def _told_apart(lines: Lines, spellings: dict[str, str]) -> Lines:
    """Two forms of a letter are two names where both occur, as `ϕ` and `φ` or `ℛ` and `R` are."""
    if is_literal():
        return lines
    letters = {letter for _, line in lines for letter in _COMMENT.split(line, maxsplit=1)[0]}
    names = [_form(letter) + plain(letter) for letter, other in two_forms(letters) if not _form(other)]
    spellings.update(zip(names, names, strict=True))
    return [(number, with_forms(line, names)) for number, line in lines]


def two_forms(letters: Collection[str]) -> list[tuple[str, str]]:
    """Each letter in a special form, with each other form of it."""
    special = sorted(filter(_form, letters))
    spelt = {letter: plain(letter) for letter in sorted(letters)} if special else {}
    return [(a, b) for a in special for b in spelt if spelt[a] == spelt[b] and _form(a) != _form(b)]


def with_forms(text: str, names: Collection[str]) -> str:
    """Each letter whose form has one of these names starts a name of its own, unless it follows a `.` or a `_`."""
    special = filter(_form, set(text)) if names else ()
    forms = {letter: name for letter in special if (name := _form(letter) + plain(letter)) in names}

    def spelt(match: re.Match[str]) -> str:
        return (match["link"] or " ") + forms[match["form"]] + " " * bool(match["letter"])

    pattern = rf"(?P<link>[._])?(?P<form>[{''.join(forms)}])(?=(?P<letter>[A-Za-z])?)"
    return re.sub(pattern, spelt, text) if forms else text


def _form(letter: str) -> str:
    """What sets a letter apart from its ordinary form, as the start of a name."""
    if letter == "ς":
        return "var"
    name = unicodedata.name(letter, "")
    if not unicodedata.decomposition(letter).startswith(("<font>", "<compat>")) or not letter.isalpha():
        return ""
    return next((form for word, form in _FORMS.items() if word in name), "")


def _bounded(text: str) -> str:
    check_length(text)
    return text


def _clean(line: str) -> str:
    text = re.sub(r"\s{3,}", "  ", _bounded(line).translate(_BRACES))
    text = _COMMENT.split(text, maxsplit=1)[0]
    if is_literal():
        text = text.replace("∂", "d")
    elif re.fullmatch(r"[\s.,…⋮⋯]*(?:\.\.\.|[…⋮⋯])[\s,]*", text[:80]) and len(text) < 80:
        raise InputError("the dots stand for an indexed family of equations", "Write every equation in full.")
    if not text.isascii():
        check_exponents(text)
        for sign, (problem, remedy) in _REFUSED_SIGNS.items():
            if re.search(sign, unicodedata.normalize("NFD", text)) and not is_literal():
                raise InputError(problem, remedy)
        text = re.sub("(?<=[^\\W_])_?∞", "_inf ", text)
        text = unicodedata.normalize("NFD", text)
        text = (
            _DOTTED.sub(lambda match: "".join(match.groups("")) + "'", text) if re.search("[\u0307˙]", text) else text
        )
        text = re.sub("(\\w)\u0308", r"\1''", text)
    return _without_brace(plain(text).replace(":=", "=").strip())


def _without_brace(text: str) -> str:
    """The line without a lone brace that gathers the equations of a system."""
    if text.count("{") + text.count("}") != 1:
        return text
    return text.removeprefix("{").removesuffix("}").strip()


def _without_tags(text: str, notes: list[str]) -> str:
    """The line without its equation number."""
    if re.fullmatch(rf"{_TAG}[,;.]?", text):
        return ""
    if first := _FIRST_TAG.match(text):
        text = text[first.end() :]
    match = _LAST_TAG.search(text)
    if match is None:
        return text
    before, gap, tag = text[: match.start()], match[1], match[2]
    if gap.strip():
        return before + gap.strip()
    if gap == " " and (before.endswith((*_OPERATORS, "(", "<", ">", *vocabulary.FUNCTIONS)) or before.endswith("'")):
        return text
    if before.endswith(_OPERATORS) and gap != " ":
        return before
    if gap == " " and not tag[1:-1].isdigit():
        problem = f"{tag} may be an equation number or a factor"
        raise InputError(problem, f"Remove it, or write *{tag}.")
    notes.append(f"{tag} at the end of a line is read as an equation number, not as a factor.")
    return before


def _is_unfinished(text: str) -> bool:
    return text.endswith((*_OPERATORS, "\\")) or sum(map(text.count, "([")) > sum(map(text.count, ")]"))


def _continues(text: str, waiting: bool) -> bool:
    if "=" in text[1:] and not text.startswith(_OPERATORS):
        return False
    return waiting or text.startswith(_OPERATORS)


def _parts(text: str) -> list[str]:
    parts = [text] if DECLARATION.match(text) else split_outside_brackets(text, ",;")
    if any(re.search(r"[0-9]$", a) and re.fullmatch(r"[0-9][^=]*", b) for a, b in pairwise(parts)):
        parts = [text]  # A decimal comma, which the parser refuses by name.
    stripped = (part[link.end() :] if (link := _LINK.match(part)) else part for part in parts)
    return [part for part in (item.rstrip(" .,;") for item in stripped) if part]
