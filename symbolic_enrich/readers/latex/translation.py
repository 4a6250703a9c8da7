"""A system in LaTeX to lines of plain text, with its declarations and the definitions in its running text."""

from __future__ import annotations

import re
from dataclasses import replace

from symbolic_enrich.errors import InputError, located
from symbolic_enrich.language.lexer import NAME
from symbolic_enrich.language.literal import is_literal
from symbolic_enrich.readers.assemble import Draft
from symbolic_enrich.readers.latex.letters import POWER_OF_E, Letters
from symbolic_enrich.readers.latex.rows import Aside, asides, pieces, rows_of
from symbolic_enrich.readers.latex.running_text import definitions
from symbolic_enrich.readers.latex.traps import Traps
from symbolic_enrich.readers.text.sentences import DECLARATION, Lines, raised_points, two_forms

_REDEFINED = re.compile(r"\\(?:renewcommand\*?|def)\s{0,9}\{?(\\[a-zA-Z]+)")


def to_plain(lines: Lines, draft: Draft) -> Lines:
    """The numbered lines of LaTeX in a study, to numbered lines of plain text.

    >>> to_plain([(1, r"\\dot N = rN(1 - N/\\kappa_1)")], Draft())
    [(1, "N' = r N ( 1 - N / kappa1 )")]
    """
    declared, source = split_declarations(lines)
    source = re.sub(r"(\\.)|%.*", lambda match: match[1] or "", source)
    found = pieces(source)
    read = [piece for piece in found if piece.is_display] or found
    parts = [rows_of(piece.math, piece.line, True) for piece in read] or [rows_of(source, 0, False)]
    rows = [(lines[index][0], row) for part in parts for index, row in part]
    prose = [replace(a, line=lines[a.line][0] or 0) for a in asides(source, read) if read and not is_literal()]
    if not is_literal() and (macro := _REDEFINED.search(source)) and any(macro[1] in row for _, row in rows):
        raise InputError(f"the source redefines {macro[1]}, and a study's macros are not expanded", "Write it out.")
    return translated(rows, prose, declared, Letters.of(source), draft)


def split_declarations(lines: Lines) -> tuple[Lines, str]:
    """The lines such as `real: x`, and the text without them."""
    declared = [(number, line) for number, line in lines if DECLARATION.match(line.strip())]
    return declared, "\n".join("" if DECLARATION.match(line.strip()) else line.replace("\0", "?") for _, line in lines)


def translated(rows: Lines, prose: list[Aside], declared: Lines, letters: Letters, draft: Draft) -> Lines:
    """The rows of a system as plain text, with its definitions. The running text cannot define a declared name."""
    result, notes, traps = [], draft.notes, Traps.of(" ".join(row for _, row in rows))
    for one, other in two_forms({letter for _, row in rows for letter in re.sub(r"\\[a-zA-Z]+", "", row)}):
        notes.append(f"Among LaTeX, {one} and {other} are read as one letter. If they are two, rename one.")
    for number, row in rows:
        notes += raised_points(row, is_latex=True)
        with located(number):
            if not is_literal():
                traps.check(row := letters.spelling.respelt(row))
            result.append((number, letters.translate(row)))
    _check_bold(result, set() if is_literal() else letters.bold)
    listed = (line for _, line in declared if not re.match(r"(?i)\s*(assume|region)", line))
    named = {*draft.declared, *(name for line in listed for name in re.findall(NAME, line))}

    def checked(latex: str) -> str:
        traps.check(latex := letters.spelling.respelt(latex))
        return letters.translate(latex)

    result += definitions(prose, [row for _, row in result], named, letters.attempt, checked, notes)
    base = "e^" if "bare" in letters.uses_of_e and not is_literal() else "exp"
    result = [(number, row.replace(POWER_OF_E, base)) for number, row in result]
    if letters.commands.isdisjoint(("frac", "dfrac", "dot", "begin")) and not any(a.is_exact for a in prose):
        notes.append("The text is read as LaTeX, in which each letter is a name of its own.")
    has_exp = any(re.search(r"\bexp\(", row) for _, row in result)
    is_e_free = "bare" not in letters.uses_of_e and "e" not in named
    if not is_literal() and (len(letters.uses_of_e) == 2 or (has_exp and is_e_free)):
        draft.spellings["exp"] = "exp"
    if len(letters.uses_of_e) == 2:
        notes.append("e^{...} is read as the exponential function, and a bare e as a parameter.")
    return [*result, *((number, re.sub(r"[\\$]", "", line)) for number, line in declared)]


def _check_bold(result: Lines, bold: set[str]) -> None:
    for number, row in result:
        for left in re.findall(r"(?:^|,)([^,=]*)=", row):
            if ("'" in left or "/" in left) and (vectors := sorted(bold.intersection(re.findall(NAME, left)))):
                problem = f"the bold {vectors[0]} may be a vector, and an equation of vectors is not supported"
                raise InputError(problem, "Write one equation for each component, in plain type.", line=number)
