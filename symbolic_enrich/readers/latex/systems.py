"""Finds the systems of equations in a paper, and reads the one that is chosen with the definitions round it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from symbolic_enrich.errors import InputError, located
from symbolic_enrich.language import limits
from symbolic_enrich.language.lexer import NAME
from symbolic_enrich.readers.assemble import Draft
from symbolic_enrich.readers.bounds import check_count
from symbolic_enrich.readers.latex.letters import Letters
from symbolic_enrich.readers.latex.rows import Aside, Piece, asides, pieces, rows_of
from symbolic_enrich.readers.latex.source import Source
from symbolic_enrich.readers.latex.spelling import Spelling, with_components
from symbolic_enrich.readers.latex.translation import split_declarations, translated
from symbolic_enrich.readers.text.sentences import Lines, split_outside_brackets

_TIME = r"\s*\{?\s*(?:t|\\tau|T|s|τ)(?![a-zA-Z])"
# What makes a left side that of an equation in time, and the same for a right side.
_RATE = re.compile(
    rf"\\d?dot(?![a-z])|[\u0307\u0308ẋẏż]|(?:['′]|\\prime\s*\}}?)(?!['′]|\s*\\prime|\s*\(\s*(?!t\s*\)|\\tau\s*\)))"
    rf"|(?:[{{/]|\\over)\s*(?:d|\\partial|∂){_TIME}|\\partial\s*_{_TIME}|\b[tnk]\s*\+\s*1\s*[)}}\]]\s*$"
    r"|(?<![A-BD-Zabd-z\\])D\s*\}?\s*(?:_[^^]{1,20})?\^.*[\s}][\\A-Za-z]"
)
_RATE_BY_RIGHT = (
    (re.compile(r"\s*d\s*[\\A-Za-z{].*"), re.compile(r"(?<![{/])d\s*t\b")),
    (
        re.compile(r".{1,20}_\{?[tnk]\}?\s*(?:\(.*\))?(?:\s*-.*)?"),
        re.compile(r"\\Delta|\\nabla|_\{xx\}|[tnk]\s*-\s*1\s*\}"),
    ),
)
_NO_EQUATION = re.compile(r"[<>≤≥]|\\(?:[lg]eq?(?:slant)?|approx|to|lim)(?![a-zA-Z])")
_BREAK = re.compile(
    r"\\(?:(?:sub)*section|chapter)\b|\\(?:begin|end)\s*\{(?i:th|lem|prop|cor|proof|rem|ex)|(?m:^#+ |^\*\*[A-Z])"
)
_DEFINITION = re.compile(r"(\\?[A-Za-z]+(?:_\{?\w+\}?)?)\s*(?:\(\D*?\)|\^\{?2\}?)?[\s:]*=[^,]*\w[^,]*[-+]")
_PROOF = re.compile(r"\\begin\s*\{proof\}(?s:.*?)(?:\\end\s*\{proof\}|\Z)")
_TEXT = r"\\(?:text(?:rm|bf|it)?|mbox|mathrm)\s*\{"
_LABEL = rf"{_TEXT}(?![^{{}}]*\b(?:if|else|otherwise|when|for|on|at)\b)"
_CAPTION = re.compile(
    rf"^\(?{_LABEL}[^{{}}]*(?::\s*\}}|\}}\s*:|\}}\)?[\s,.]*$)\s*|{_LABEL}\s*\([A-Za-z ]{{4,}}\)\s*\}}[\s,.]*$"
)
_DOMAIN = re.compile(
    rf"(?:^|,|\s(?={_TEXT}|\(?[xt][^=]*\\in))\s*(?:{_TEXT}[ a-z]*\}}\s*)?"
    r"(?:(?:\(?[xt](?:\s*,\s*[xt]\))?\s*\\in\s*)?(?:\\partial\s*)?\\Omega[^=]*|\\forall\s*t[^=,]*"
    r"|[nk]\s*=\s*0\s*,\s*1\s*,[^=]*|(?:[tnk]|\\theta)\s*\\in\s*(?:\\mathbb\s*\{?[NZ]|[\[(]\s*[-0])[^=]*)$"
    r"|^\w+\(\\theta\)\s*=\s*\\(?:varphi|phi|psi).*"
)
# What the text may say, and the equations that it then puts in doubt.
_DOUBTS = {
    r"Fabrizio|Atangana|[cC]onformable|Hadamard|Hilfer|\A(?!.*Caputo).*Liouville": r"\{D\}\^|d\s*\^\s*\{?[\\a-z]",
    r"Dirichlet|Robin|periodic boundary": r"\A(?=.*(?:\\partial|_t)).*(?:\\Delta|nabla2|xx|\\partial\s*\^)",
    r"(?<!subset)(?<!subset )\\mathbb\s*\{?R\}?\^\{?[nd]": r"\A[^=]*=(?!.*(?:=|\\Delta|nabla2))",
}
# How far from a system its running text reaches, in characters.
_NEAR = 1500
_MOST_LISTED = 30


@dataclass(frozen=True)
class System:
    """`uses` are the names on its right sides."""

    pieces: tuple[Piece, ...]
    rates: tuple[str, ...]
    states: frozenset[str]
    uses: frozenset[str]

    def __add__(self, new: System) -> System:
        return System(self.pieces + new.pieces, self.rates + new.rates, self.states | new.states, self.uses | new.uses)

    @property
    def span(self) -> tuple[int, int]:
        return self.pieces[0].start, self.pieces[-1].end


def _rates(row: str) -> Iterator[tuple[str, str]]:
    """The two sides of each equation in time."""
    for part in split_outside_brackets(row, ",;"):
        left, equals, right = part.partition("=")
        is_rate = _RATE.search(left) or any(a.fullmatch(left) and b.search(part) for a, b in _RATE_BY_RIGHT)
        if equals and is_rate and not _NO_EQUATION.search(left) and not _NO_EQUATION.search(right.split(r"\text")[0]):
            yield left, right


class Paper:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.declared, self.text = split_declarations(list(enumerate(source.text.split("\n"), 1)))
        self.letters = Letters.of(self.text)
        self.pieces = pieces(self.text)
        self.asides = list(asides(self.text, []))
        heads = (_DEFINITION.match(aside.math) for aside in self.asides)
        self.defined = {self.letters.attempt(head[1]) for head in heads if head}
        proofs = [match.span() for match in _PROOF.finditer(self.text)]
        stated = [piece for piece in self.pieces if not any(a < piece.start < b for a, b in proofs)]
        self.systems = self._systems([piece for piece in stated if piece.is_display]) or self._systems(stated)

    def _rows(self, piece: Piece) -> Iterator[tuple[int, str]]:
        """Without the captions and the domains, which are no equations."""
        for line, row in rows_of(with_components(piece.math), piece.line + 1, bool(self.pieces)):
            if row := _DOMAIN.sub("", _CAPTION.sub("", row)):
                yield line, row

    def _system(self, piece: Piece) -> System | None:
        rows = [row for _, row in self._rows(piece)]
        rates = [rate for row in rows for rate in _rates(row)]
        is_at_rest = all(right.strip(" .") == "0" and not re.search("ddot|''|\\^|[-+]", left) for left, right in rates)
        is_continuation = piece.is_display and re.match(r"[-+]|\\(?:times|cdot)\b", "".join(rows[:1]))
        if is_at_rest and not is_continuation and not (rates and len(self.pieces) < 4):
            return None
        letters = replace(self.letters, spelling=Spelling.of(left for left, _ in rates))
        states = set()
        for left, _ in rates:
            head = re.sub(r"\^\(.*?\)|_\(.*|_[tnk]\b|/.*?[d∂] \w+|^(?:[d∂]|c?D)(?:_t)?\b", " ", letters.attempt(left))
            names = re.findall(rf"({NAME})'", head) or re.findall(NAME, re.sub(r"\( [^()]*\)", "", head))[-1:]
            states.add(names[0] if names else left)
        uses = " ".join(letters.attempt(row) or " ".join(row) for row in rows)
        found = frozenset(re.findall(NAME, re.sub(r"_[tnk]\b", "", uses)))
        return System((piece,), tuple(f"{a.strip()} = {b.strip()}" for a, b in rates), frozenset(states), found)

    def _systems(self, among: list[Piece]) -> list[System]:
        found: list[System] = []
        parts = [system for piece in among if (system := self._system(piece))]
        check_count(len(parts), "displays with equations", limits.DISPLAYS)
        for new, following in zip(parts, [*parts[1:], None], strict=False):
            if found and self._continues(old := found[-1], new, following):
                found[-1] = old + new
            elif new.states:
                found.append(new)
        whole = [new for index, new in enumerate(found) if not any(self._follows(old, new) for old in found[:index])]
        distinct: dict[str, System] = {}
        for system in whole:
            distinct.setdefault(re.sub(r"\s|\(t\)|[{}.]", "", str(system.rates)), system)
        return list(distinct.values())

    def _follows(self, old: System, new: System) -> bool:
        """The rate of a total or of a Lyapunov function follows from a system, and is none itself."""
        is_lone = len(new.states) == 1 and new.states.isdisjoint(old.states)
        return is_lone and bool(new.uses & old.states or (len(old.states) > 1 and new.states <= self.defined))

    def _continues(self, old: System, new: System, following: System | None) -> bool:
        gap = self.text[old.span[1] : new.span[0]]
        if not old.states.isdisjoint(new.states):
            return False
        if not re.search(r"[^\W\d]", re.sub(r"\\[a-zA-Z]+(?:\{[^{}]*\})?|\band\b|<br ?/?>", "", gap)):
            return True
        is_restated = following and following.states == new.states
        if not new.states or new.states & self.defined or len(gap) > 2 * _NEAR or is_restated:
            return False
        feeds, is_fed = bool(old.uses & new.states), bool(new.uses & old.states)
        is_piecemeal = len(old.states) == len(old.pieces) and len(new.states) == 1
        return (feeds and is_fed) or (is_piecemeal and (is_fed or (feeds and not _BREAK.search(gap))))

    def labels(self, system: System) -> list[str]:
        r"""Its own `\label` and `\tag`, and those of the environment round it."""
        start, end = system.span
        outer = re.search(r"\{subequations\}\s*\\label\s*\{[^{}]*\}\s*$", self.text[max(0, start - 200) : start])
        return re.findall(r"\\(?:label|tag)\*?\s*\{([^{}]+)\}", (outer[0] if outer else "") + self.text[start:end])

    def chosen(self, label: str | None) -> System:
        """By its label, or else by its number in the list. A text with no delimiters is one system."""
        if not self.pieces:
            whole = Piece(0, len(self.text), 0, self.text, True)
            return self._system(whole) or System((whole,), (), frozenset(), frozenset())
        if not self.systems:
            raise InputError("no differential equations were found", "Write each as \\dot x = ... in a display.")
        named = [system for system in self.systems if label in self.labels(system)]
        named += [system for number, system in enumerate(self.systems, 1) if label == str(number)]
        if named or (label is None and len(self.systems) == 1):
            return (named or self.systems)[0]
        listed = [
            f"{number}{''.join(f' or {name}' for name in self.labels(system)[:1])}"
            f" ({self.source.place(system.span[0])}): {', '.join(system.rates)[:100]}"
            for number, system in enumerate(self.systems[:_MOST_LISTED], 1)
        ]
        problem = f"the text has {len(self.systems)} systems" if label is None else f"no system is labelled '{label}'"
        raise InputError(problem, "\n  ".join(["Choose one with --system, or with system= in Python:", *listed]))

    def spelt(self, system: System) -> Letters:
        return replace(self.letters, spelling=Spelling.of(rate.partition("=")[0] for rate in system.rates))

    def lines(self, system: System, draft: Draft) -> Lines:
        """The system and the definitions that it needs, as plain text."""
        rows, letters = [row for piece in system.pieces for row in self._rows(piece)], self.spelt(system)
        prose, notes = list(self._around(system)), draft.notes
        with located(rows[0][0] if rows else None):
            letters.spelling.check([row for _, row in rows], system.states)
            self._check_kind(" ".join(letters.spelling.respelt(rate) for rate in system.rates), system)
        notes += [f"{word} is read as one state, and not as a product." for word in sorted(letters.spelling.words)]
        if len(system.pieces) < sum(piece.is_display or not system.pieces[0].is_display for piece in self.pieces):
            places = dict.fromkeys(self.source.place(piece.start) for piece in system.pieces)
            notes.append(f"The system is read from {', '.join(places)}. Of the rest, only what is noted is read.")
        return translated(rows, prose, self.declared, letters, draft)

    def _check_kind(self, rates: str, system: System) -> None:
        """The prose may say that a derivative, a boundary or a state is not of the kind that is read."""
        start, end = system.span
        for words, signs in _DOUBTS.items():
            near = self.text if "Caputo" in words else self.text[max(0, start - _NEAR) : end + _NEAR]
            if re.search(signs, rates) and (word := re.search(words, near, re.DOTALL)):
                problem = f"the text speaks of '{word[0].split()[-1][-20:]}', which may change what the system means"
                remedy = "For Caputo's derivative, a boundary with no flux and scalar states, give the system alone."
                raise InputError(problem, remedy)

    def _around(self, system: System) -> Iterator[Aside]:
        """The rest of the mathematics, with where it lies. A display that touches the system belongs to it."""
        if not self.pieces:
            return
        start, end = system.span
        stops = [match.start() for match in _BREAK.finditer(self.text)]
        stops += [place for other in self.systems if other is not system for place in other.span]
        first = max([start - _NEAR, *(stop for stop in stops if stop <= start)])
        last = min([end + _NEAR, *(stop for stop in stops if stop >= end)])
        for aside in asides(self.text, system.pieces):
            side = "far" if not first <= aside.position < last else "before" if aside.position < start else "after"
            gap = self.text[aside.position : start] if side == "before" else self.text[end : aside.position]
            if side != "far" and aside.is_display and not re.search(r"[^\W\d]", _without_mathematics(gap)):
                aside, side = replace(aside, prose="where"), "after"
            yield replace(aside, line=aside.line + 1, side=side)


def _without_mathematics(text: str) -> str:
    for piece in reversed(pieces(text)):
        text = text[: piece.start] + text[piece.end :]
    return text
