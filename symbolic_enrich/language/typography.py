"""Text as pasted from a PDF or a word processor, to the plain characters of the language."""

from __future__ import annotations

import re
import unicodedata

from symbolic_enrich.errors import InputError
from symbolic_enrich.language.literal import is_literal

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon "
    "phi chi psi omega"
)
_LETTERS = {chr(0x3B1 + i): name for i, name in enumerate(_GREEK.split())}
_LETTERS |= {letter.upper(): name.capitalize() for letter, name in _LETTERS.items()}
GREEK_NAMES = frozenset(_LETTERS.values())
_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑﹣", "-"),
        **dict.fromkeys("·⋅×∙∗•", "*"),
        **dict.fromkeys("÷∕⁄", "/"),
        **dict.fromkeys("′’‘´ʹ", "'"),
        **dict.fromkeys("≤⩽", "<="),
        **dict.fromkeys("≥⩾", ">="),
        **dict.fromkeys("⇒⟹", "=>"),
        **dict.fromkeys("⇔⟺", "<=>"),
        **dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad\u2061", ""),
        "\u2062": "*",
        "″": "''",
        "≠": "!=",
        "∧": " and ",
        "∨": " or ",
        "¬": " not ",
        "∞": " inf ",
        "√": " sqrt ",
        "∆": "Δ",
        "ɛ": "ε",
        "≔": "=",
        "ˆ": "^",
    }
)
_SCRIPTS = [chr(code) for code in (*range(0xA0, 0x2E5), *range(0x1D2C, 0x1DC0), *range(0x2070, 0x20A0), 0x2C7C)]
SUPERSCRIPT, _SUBSCRIPT = (
    re.compile("[" + "".join(c for c in _SCRIPTS if unicodedata.decomposition(c).startswith(tag)) + "]+")
    for tag in ("<super>", "<sub>")
)
# The patterns below are left as text, so that a run on ASCII does not pay for compiling them.
_UP, _DOWN = "[⁰¹²³⁴-⁹]", "[₀-₉]"
# A point between small digits, or a stroke between small characters, has no raised form and belongs to the exponent.
# So does a space, unless a number follows it with no sign before.
_EXPONENT = (
    rf"{SUPERSCRIPT.pattern}(?:(?:(?<=[⁺⁻])[^\S\n]+|[^\S\n]+(?!{_UP}))?{SUPERSCRIPT.pattern}"
    rf"|(?<={_UP})[.·]{_UP}|[⁄∕/](?:{SUPERSCRIPT.pattern}|(?:(?=\w){_SUBSCRIPT.pattern[:-1]})+))*"
)
# The group `second` is an exponent that follows another. A typed one may be a name with a power of its own, as in e^x².
_POWERS = (
    rf"(?:(?:[\^ˆ]|\*\*)[-+−\s]{{0,9}}[0-9.]{{1,30}}(?=\s{{0,9}}{SUPERSCRIPT.pattern[:-1]})"
    rf"|{SUPERSCRIPT.pattern}[⁄∕/]?{_SUBSCRIPT.pattern}(?={_UP})|{_EXPONENT}(?:{_SUBSCRIPT.pattern})?)"
    rf"(?P<second>\s*(?:{SUPERSCRIPT.pattern}|[\^ˆ]|\*\*))?"
)
_STACKED = f"({SUPERSCRIPT.pattern})({_SUBSCRIPT.pattern})?"
_FRACTION = "[¼-¾⅐-⅞]"
# A whole number and a fraction. Digits that end a name or a decimal, or an exponent before a space, are no such number.
_MIXED = (
    r"[^\W\d][0-9]+|\.[0-9]+|(?<=[0-9])[eE][-+−][0-9]+|(?:\^|\*\*)[-+− ]{0,9}[0-9]{1,9}\s"
    rf"|(?<![0-9])([0-9]+)[^\S\n]{{0,9}}({_FRACTION}|{_UP}{{1,9}}[⁄∕/]{_DOWN}{{1,9}})"
)
# Nobody multiplies by a typed 0, so that is a raised decimal point. And in 2e₁ the e starts a name.
_RAISED_POINT = r"(?<![\w.^ˆ])0[·⋅∙•](?=[0-9])(?![0-9]*\.[0-9])"
_COEFFICIENT = rf"(?<![\w.])[0-9.]+(?=[eE]{_DOWN})"
_GREEK_LETTER = "([" + "".join(_LETTERS) + "])([0-9]*)"


def plain(text: str) -> str:
    """Spell signs, superscripts, subscripts and Greek letters in ASCII. A Greek letter is a name of its own.

    >>> plain("κ₁ − βSI·x²")
    'kappa1 - beta SI*x^2'
    """
    if text.isascii():
        return text
    text = re.sub(_RAISED_POINT, "0.", text if is_literal() else re.sub(_COEFFICIENT, r"\g<0> ", text))
    text = re.sub(_FRACTION, r"(\g<0>)", re.sub(_MIXED, _mixed, text))
    text = _SUBSCRIPT.sub(_subscript, re.sub(_EXPONENT, _exponent, re.sub(_STACKED, _unstacked, text)))
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS)).translate(_SIGNS)
    return re.sub(_GREEK_LETTER, _spell, text)


def check_exponents(text: str) -> None:
    """Refuse a superscript beside another exponent, as in `x² ³` and `x²^3`: `plain` would make a tower of them."""
    for match in () if text.isascii() or is_literal() else re.finditer(_POWERS, text):
        if match["second"]:
            raise second_exponent(text, match.start("second"))


def second_exponent(text: str, position: int) -> InputError:
    excerpt = " ".join(text[max(0, position - 12) : position + 8].split())
    remedy = "Write the one that you mean, in the manner of x^23, (x^2)^3 or x^(2^3)."
    return InputError(f"an exponent follows another in '{excerpt}', which is ambiguous", remedy)


def subscripted(index: str) -> str:
    """What a subscript adds to a name: `κ₁` is `kappa1`, and `kₘ` is `k_m`."""
    return index if index[:1].isdigit() else f"_{index}"


def _gap(match: re.Match[str]) -> str:
    """A space, where what follows the match would otherwise run into it."""
    return " " if match.string[match.end() : match.end() + 1].isalnum() else ""


def _exponent(match: re.Match[str]) -> str:
    raised = unicodedata.normalize("NFKC", match[0]).replace("·", ".")
    # Each raised letter is a factor of its own.
    return (f"^{raised}" if raised.isdigit() else f"^({re.sub(r'(?<=[a-zA-Z])(?=[a-zA-Z])', ' ', raised)})") + _gap(
        match
    )


def _subscript(match: re.Match[str]) -> str:
    index = unicodedata.normalize("NFKC", match[0])
    # An index such as n+1 is no part of a name. It is marked so that the lexer refuses it.
    return (subscripted(index) if index.isalnum() else f"_{{{index}}}") + _gap(match)


def _unstacked(match: re.Match[str]) -> str:
    """`x²ₘ` is `xₘ²`."""
    is_named = match.string[match.start() - 1 : match.start()].isalpha()
    return match[2] + match[1] if match[2] and is_named else match[0]


def _mixed(match: re.Match[str]) -> str:
    return f"({match[1]} + {unicodedata.normalize('NFKC', match[2])})" if match[1] else match[0]


def _spell(match: re.Match[str]) -> str:
    before = match.string[match.start() - 1 : match.start()]
    left = " " if before.isascii() and before.isalnum() else ""
    return left + _LETTERS[match[1]] + match[2] + _gap(match)
