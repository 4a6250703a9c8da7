"""One claim of a report, with its argument."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from symbolic_enrich.language.derivation import Derivation
from symbolic_enrich.language.display import to_tree
from symbolic_enrich.language.printing import write
from symbolic_enrich.language.tree import Logic, Node, walk
from symbolic_enrich.model.result import Correction, Result
from symbolic_enrich.model.study import Claim
from symbolic_enrich.prose.corrections import INSTEAD
from symbolic_enrich.report.abridging import is_within
from symbolic_enrich.report.document import (
    Block,
    Link,
    Math,
    Paragraph,
    Styled,
    closed,
    full_stop,
    in_a_row,
    paragraph,
    run_in,
    run_on,
)
from symbolic_enrich.report.latex_math import equation
from symbolic_enrich.report.memory import Memory
from symbolic_enrich.report.notation import GREEK, Notation
from symbolic_enrich.report.passage import Passage, as_trees, nodes_in

_OPENINGS = {
    "proved": "Proof.",
    "refuted": "False as stated.",
    "vacuous": "The hypotheses cannot hold.",
    "undecided": "Undecided.",
}


@dataclass(frozen=True)
class Entry:
    """A claim, what was decided, and where the report gives it."""

    claim: Claim
    result: Result
    place: Link | None = None

    @property
    def title(self) -> str:
        return self.claim.label or self.claim.id


def as_sentence(text: str) -> str:
    """A capital only where the first word is surely no symbol."""
    first = text.split(" ")[0].rstrip(",:;")
    is_word = first.isalpha() and (len(first) > 1 or text.startswith("a ")) and first not in GREEK
    return full_stop(text[:1].upper() + text[1:] if is_word else text)


def argument(entry: Entry, memory: Memory, room: float, plot: Sequence[Block] = ()) -> list[Block]:
    """A claim's statement, its verdict and the reasons, with any counterexample and correction."""
    claim, result, correction = entry.claim, entry.result, entry.result.correction
    steps = as_trees(result.account)
    found = result.counterexample.values if result.counterexample else {}
    values = [(to_tree(sp.Symbol(name)), value) for name, value in found.items() if name not in claim.where]
    formulas = result.counterexample.functions if result.counterexample else {}
    values += [(f.head, formulas[write(f.head)]) for f in claim.model.functions.values() if formulas]
    later = as_trees((*correction.explanation, *correction.derivation)) if correction else ()
    nodes = [claim.statement, *nodes_in(steps), *nodes_in(later), *(name for name, _ in values)]
    nodes += [correction.statement] if correction else []
    passage = Passage(Notation.of(nodes, claim.model), memory, claim.model, entry.place, room)

    fixed = [equation(name, value) for name, value in claim.where.items()]
    blocks = passage.sentence(claim.statement, *([", with ", *in_a_row(fixed)] if fixed else []), ".")
    opening = [Styled(_OPENINGS[result.verdict], "italic")]
    reasons = passage.assignment([*opening, " Take"], values) or passage.sentence(*opening)
    if result.verdict == "undecided" or not steps:
        method = result.method.partition(" (")[0] if steps else result.method  # The steps give what is in brackets.
        reasons = run_on(reasons, [paragraph(as_sentence(method))])
    reasons = run_on(reasons, passage.argument(steps, result.verdict == "proved"))
    reasons = reasons if result.verdict == "undecided" else closed(reasons)
    reasons += passage.steps(as_trees(own.sentence for own in result.hint_failures))
    reasons += _correction(passage, correction, fixed, steps) if correction else []
    blocks = run_on(_capitalised(blocks), passage.legend() if "*" in repr([*blocks, *reasons]) else [])
    note = [paragraph(Styled("Note. ", "italic"), claim.note)] if claim.note else []
    return [*blocks, *note, *reasons, *plot]


def _capitalised(blocks: list[Block]) -> list[Block]:
    """A statement that opens with words opens a sentence."""
    if isinstance(first := blocks[0], Paragraph) and isinstance(own := first.line[0], Math):
        tex = re.sub(r"(?<=^.text\{)[a-z]", lambda letter: letter[0].upper(), own.tex)
        return [replace(first, line=(Math(tex), *first.line[1:])), *blocks[1:]]
    return blocks


def _correction(passage: Passage, correction: Correction, fixed: Sequence[Node], above: Derivation) -> list[Block]:
    gravity = "likely a slip" if correction.survives else "the conclusion fails as stated"
    # An equivalence would read as if it held for other values too.
    is_exact = fixed and any(isinstance(part, Logic) and part.op == "<=>" for part in walk(correction.statement))
    place = [", only with ", *in_a_row(fixed)] if is_exact else [", at the claim's values" * bool(fixed)]
    opening = [Styled("Read instead", "bold"), *place, f" ({gravity}): "]
    steps, changes = as_trees(correction.derivation), (own for own in correction.explanation if own.text != INSTEAD)
    proof = passage.sentence("The argument above shows this.") if is_within(steps, above) else passage.argument(steps)
    statement = run_on(passage.sentence(*opening, correction.statement, "."), passage.steps(as_trees(changes)))
    return [*statement, *closed(run_in(Styled("Proof.", "italic"), [*proof]))]
