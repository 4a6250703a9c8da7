"""The first page of an audit: what is false, what to print instead, and what is true."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from symbolic_enrich.language.tree import Node
from symbolic_enrich.model.result import Correction
from symbolic_enrich.model.study import VERDICTS, Claim
from symbolic_enrich.report.claims import Entry, as_sentence
from symbolic_enrich.report.document import (
    Block,
    Heading,
    Line,
    Math,
    Span,
    Styled,
    Table,
    counted,
    in_a_row,
    paragraph,
)
from symbolic_enrich.report.latex_math import inline, width_of
from symbolic_enrich.report.notation import Notation
from symbolic_enrich.report.passage import as_trees, nodes_in

_SHARES = (0.36, 0.575, 0.065)
# What a line of the middle column holds, in points of the text's type.
_LINE = 300
_TABLES = {
    "fails": ("False", "Read instead"),
    "slip": ("False, but likely a slip", "Read instead"),
    "vacuous": ("Vacuous", "Why"),
    "undecided": ("Undecided: it may be true or false", "Why"),
}


def findings(entries: Sequence[Entry]) -> list[Block]:
    counts = Counter(entry.result.verdict for entry in entries)
    tally = in_a_row([Styled(f"{counts[verdict]} {verdict}", verdict) for verdict in VERDICTS], ", ")
    blocks: list[Block] = [Heading(1, "", "Findings", "findings")]
    blocks.append(paragraph(f"{counted(len(entries), 'claim')} checked: ", *tally, ". ", *_true(entries)))
    for kind, (title, column) in _TABLES.items():
        if rows := tuple(((e.title,), _finding(e), (e.place or "",)) for e in entries if _kind(e) == kind):
            style = kind if kind in VERDICTS else "refuted"
            blocks.append(Table(((Styled(title, style),), (column,), ("See",)), rows, _SHARES))
    return blocks


def _kind(entry: Entry) -> str:
    verdict, correction = entry.result.verdict, entry.result.correction
    return verdict if verdict != "refuted" else "slip" if correction and correction.survives else "fails"


def _true(entries: Sequence[Entry]) -> Iterator[Span]:
    """Claims whose labels start alike, as "Theorem 2, the Jacobian" and "Theorem 2" do, are named together."""
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.title.partition(",")[0].partition(":")[0], []).append(entry)
    proved = {head: [e.result.verdict == "proved" for e in group] for head, group in groups.items()}
    whole = [head for head, parts in proved.items() if all(parts)]
    mixed = [head for head, parts in proved.items() if any(parts) and not all(parts)]
    for opening, heads in (("True as stated: ", whole), ("Some parts or steps hold in: ", mixed)):
        if heads:
            yield from (Styled(opening, "proved"), _gathered(heads) + ". ")


def _gathered(heads: Sequence[str]) -> str:
    """Each word that numbers follow is said once.

    >>> _gathered(["Theorem 1", "Equation (4)", "Theorem 3", "Remarks"])
    'Theorem 1, 3; Equation (4); Remarks'
    """
    numbers: dict[tuple[str, bool], list[str]] = {}
    for head in heads:
        word, _, rest = head.partition(" ")
        is_numbered = rest.lstrip("(")[:1].isdigit()
        numbers.setdefault((word if is_numbered else head, is_numbered), []).append(rest * is_numbered)
    return "; ".join(f"{word} {', '.join(rests)}".strip() for (word, _), rests in numbers.items())


def _finding(entry: Entry) -> Line:
    """The corrected statement if it is short, and otherwise the change."""
    claim, result = entry.claim, entry.result
    if (correction := result.correction) is None:
        return ("No correction was found." if result.verdict == "refuted" else as_sentence(result.method),)
    opening = ("At its values: ",) if claim.where else ()
    whole, change = _formula(correction.statement, claim), _change(correction, claim)
    if whole and (not change or not correction.survives or whole[1] < _LINE):
        return (*opening, *whole[0], ".")
    return change or (as_sentence(correction.kind), " The corrected statement is too long for this table.")


def _formula(statement: Node, claim: Claim) -> tuple[Line, float] | None:
    """A statement that may take two lines, with its width."""
    notation = Notation.of([statement], claim.model)
    tex, width = inline(statement, notation, 2 * _LINE), width_of(statement, notation)
    return ((Math(tex),), width) if tex else None


def _change(correction: Correction, claim: Claim) -> Line:
    """The first sentence of the explanation, if all of it fits in running text."""
    steps = as_trees(correction.explanation[:1])
    if not steps or steps[0].display:
        return ()
    notation = Notation.of(nodes_in(steps), claim.model)
    texts = [piece if isinstance(piece, str) else inline(piece, notation) for piece in steps[0].pieces()]
    if None in texts:
        return ()
    return tuple(p if isinstance(p, str) else Math(tex or "") for p, tex in zip(steps[0].pieces(), texts, strict=True))
