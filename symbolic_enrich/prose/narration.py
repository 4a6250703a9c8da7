"""The table of wordings, and the telling of a list of moves.

A *main* theorem is told wherever it stands. Algebra is told where a goal has nothing else, and plumbing never.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from symbolic_enrich.kernel.proofs import RULES
from symbolic_enrich.language.derivation import Step, Theorem
from symbolic_enrich.prose.phrases import is_arithmetic, is_worded, say
from symbolic_enrich.prose.replay import Move, steps_in
from symbolic_enrich.prose.voice import Voice

KERNEL = "Stated and argued in the package's kernel"
# A verdict never depends on its wording, so any fault of that gives way to a plain sentence.
FAULTS: tuple[type[Exception], ...] = (Exception,)
_MORE_CASES = Step("The certificate has the further cases.")

Words = Callable[[Move, Voice], Iterable[Step]]
# What the telling of other steps needs to know of a rule. Most rules have no trait.
Trait = Literal[
    "routine",  # algebra that is not worth a sentence among other reasons
    "clears roots",  # all that follows it is routine
    "face",  # it only keeps an orbit on a face, and so is no reason
    "block",  # it shows that a block of the Jacobian is stable, and says so
    "no cycle",  # it starts from a periodic orbit, which so need not be supposed
    "indirect",  # an argument that goes on from it is told as one by contradiction
    "planar",  # it can be told of a limit set, after the Poincaré-Bendixson theorem
    "local",  # it speaks only of the orbits near a point, and so carries no claim of attraction
    "names",  # its sentence names the point that it finds
    "large",  # its sentence can open with "For large M,"
]


@dataclass(frozen=True)
class Wording:
    """`owns` has the side goals that the words tell themselves. The highest `rank` names the method of a proof."""

    words: Words
    kind: str = "main"
    owns: tuple[str, ...] | None = ()
    method: str = ""
    rank: int = 0
    traits: tuple[Trait, ...] = ()


WORDINGS: dict[str, Wording] = {}


def words(
    *rules: str,
    kind: str = "main",
    owns: tuple[str, ...] | None = (),
    method: str = "",
    rank: int = 1,
    traits: tuple[Trait, ...] = (),
) -> Callable[[Words], Words]:
    """`kind` is "main", "algebra" or "logic". With `owns=None` the words see to all the side goals."""

    def register(function: Words) -> Words:
        WORDINGS.update(dict.fromkeys(rules, Wording(function, kind, owns, method, rank if method else 0, traits)))
        return function

    return register


def plumbing(*rules: str, traits: tuple[Trait, ...] = ()) -> None:
    words(*rules, kind="logic", traits=traits)(lambda *_: ())


def sentence(rule: str, text: str, by: Theorem | None = None, method: str = "") -> None:
    """For a theorem that is told without its witnesses."""
    words(rule, method=method, rank=6)(lambda *_: [Step(text, theorem=by)])


def theorem(name: str, statement: str, purpose: str, reference: str = KERNEL) -> Theorem:
    return Theorem(name, statement, reference, purpose)


def _plainly(move: Move, voice: Voice) -> Iterator[Step]:
    """For a rule that has no wording: its name, and what it gives if that can be said in a few words."""
    text, name = "The kernel applies its rule '{}'", Step("{}", (move.rule.replace("_", " "),))
    with suppress(*FAULTS):
        if RULES[move.rule].is_theorem and is_worded(voice, move.conclusion):
            yield say(voice, text + ", which shows that {}.", name, move.conclusion)
            return
    yield say(voice, text + ", with witnesses that are in the certificate.", name)


def polished(steps: Iterable[Step]) -> tuple[Step, ...]:
    """A step that ends in ", " opens the next sentence. What is said twice in a row is said once, and of several
    conclusions in a row the last is enough."""
    found: list[Step] = []
    for item in (replace(item, details=polished(item.details)) for item in steps):
        last = found[-1] if found else Step("")
        if last.text.endswith(", ") and item.text.startswith("Hence"):
            found[-1] = item
        elif item.text.startswith("Case") and [own.text[:4] for own in found[-2:]] == ["Case"] * 2:
            found.append(_MORE_CASES)
        elif item.text.startswith("Case") and last == _MORE_CASES:
            continue
        elif last.text.endswith(", "):
            put = int(item.text.startswith("Put {}. "))
            text = re.sub(r"^(So|Then|We have|Put \{\}\.)( We have)? ", "", item.text)
            text = text if re.match(r"\w+'s", text) else text[:1].lower() + text[1:]
            inline = (*item.inline[:put], *last.inline, *item.inline[put:])
            found[-1] = replace(item, text="Put {}. " * put + last.text + text, inline=inline)
        elif last.text.startswith("Hence") and item.text.startswith("Hence") and not last.theorem:
            found[-1] = item
        elif replace(last, display=()) == replace(item, display=()) and not item.by_solver:
            found[-1] = replace(item, display=tuple(dict.fromkeys((*last.display, *item.display))))
        else:
            found.append(item)
    return tuple(item for item in found if not item.text.endswith(", "))


def wording(rule: str) -> Wording:
    return WORDINGS.get(rule) or Wording(_plainly, "main" if RULES[rule].is_theorem else "logic")


def has_trait(rule: str, trait: Trait) -> bool:
    return trait in wording(rule).traits


def has_main(moves: Sequence[Move]) -> bool:
    return any(wording(step.rule).kind == "main" for step in steps_in(tuple(move.step for move in moves)))


def voiced(moves: Sequence[Move], voice: Voice) -> Iterator[tuple[Move, Voice]]:
    """Each move with the voice that suits it, after those of its side goals."""
    for move in moves:
        own = voice.at(move.before.context)
        for name, side in move.sides.items():
            yield from voiced(side, own) if name != "defined" else ()
        yield move, own
        voice = own.after(move)


def _is_routine(move: Move) -> bool:
    """Whether it starts to clear roots, or brings in a slack variable."""
    side = [step.rule for step in move.step.sides.get("statement", ())]
    is_slack = move.rule == "obtain" and side == ["witness"] and move["statement"].hints == ("s",)
    return (
        is_slack
        or has_trait(move.rule, "clears roots")
        or (move.rule == "substitute" and not move["inside"] and "(" in move["unknown"].key)
    )


def narrate(moves: Sequence[Move], voice: Voice) -> list[Step]:
    steps: list[Step] = []
    is_algebra = not has_main(moves)
    for move in () if is_algebra and voice.quiet else moves:
        voice = voice.at(move.before.context)
        if is_algebra and _is_routine(move):
            return [*steps, Step("The rest is routine algebra, which is in the certificate.")]
        if is_algebra or wording(move.rule).kind != "algebra":
            steps += told(move, voice)
        if is_algebra and move.rule == "witness" and is_arithmetic(move.after.claim):
            break
        voice = voice.after(move)
        if move.rule in ("case", "deny") and not voice.quiet:  # What follows holds under a supposition.
            voice = replace(voice, told=set(voice.told))
    return steps


def told(move: Move, voice: Voice) -> list[Step]:
    """The main theorems in the side goals of a move, and then the move itself, unless it has been told."""
    own, steps = wording(move.rule), []
    for name in () if own.owns is None else move.step.sides:
        if name not in (own.owns or ()) and any(
            wording(s.rule).kind == "main" for s in steps_in(move.step.sides[name])
        ):
            steps += narrate(move.side(name), replace(voice, quiet=True))
    try:
        found = list(own.words(move, voice))
    except FAULTS:
        found = list(_plainly(move, voice))
    return steps + (found if own.kind == "logic" or voice.is_new(tuple(found)) else [])
