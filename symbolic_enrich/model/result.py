"""What was decided about a claim."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symbolic_enrich.language.derivation import Derivation, Step, listed, step
from symbolic_enrich.language.display import to_text
from symbolic_enrich.language.formula import Atom
from symbolic_enrich.language.printing import write
from symbolic_enrich.language.tree import Compare, Logic, Name, Node


@dataclass(frozen=True)
class Counterexample:
    """Exact SymPy numbers for every parameter, and for the free states and face coordinates ("E.x") that matter.

    `failures` names the dynamical properties at stake. `landmarks` are the points, in the order of the states, that a
    plot of the failure should show. Where it rests on a periodic orbit, `cycle` is a point of that, and its period.
    `functions` has a formula for each that the model does not give, under a head such as "p(s)".
    """

    values: Mapping[str, Any]
    failures: tuple[str, ...] = ()
    landmarks: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    cycle: tuple[tuple[float, ...], float] | None = None
    functions: Mapping[str, Any] = field(default_factory=dict)

    @property
    def choices(self) -> dict[str, Any]:
        return {**self.values, **self.functions}


@dataclass(frozen=True)
class Correction:
    """The nearest true statement, itself proved.

    `kind` says in a few words what was changed, and `explanation` says it in full. `survives` is the search's guess
    that the error is only a slip. No certificate shows that.
    """

    statement: Node
    kind: str
    survives: bool
    explanation: Derivation = ()
    derivation: Derivation = ()
    certificate: Mapping[str, Any] | None = field(default=None, repr=False)


@dataclass(frozen=True)
class HintFailure:
    """What a hint must do in a `step` of its method, with the statements that would have served.

    `certificates` has those that the kernel checked, by the text of the whole statement that each refutes.
    """

    hint: str
    step: str
    refuted: tuple[tuple[Node, Counterexample], ...]
    certificates: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @property
    def sentence(self) -> Step:
        values = [[Atom(sp.Symbol(name), "==", x) for name, x in own.values.items()] for _, own in self.refuted]
        places = "; ".join(f"{{}} fails at {listed(len(own))}" if own else "{} fails" for own in values)
        inline = [part for (node, _), own in zip(self.refuted, values, strict=True) for part in (node, *own)]
        text = f"The hint '{self.hint}' does not serve. {self.step}, but {places}."
        return Step(text, tuple(inline))


@dataclass(frozen=True)
class Part:
    """What the kernel proved under the hypotheses of an undecided claim; with `values`, only at those."""

    statement: Node
    values: Mapping[str, Node]
    certificate: Mapping[str, Any] | None = field(repr=False)


@dataclass(frozen=True)
class Evidence:
    """What is known of an undecided claim. Each piece of `advice` is a sentence, and a line to add to the claim."""

    proved: tuple[Part, ...] = ()
    unproved: tuple[Node, ...] = ()
    numerics: Derivation = ()
    advice: tuple[tuple[str, str], ...] = ()

    def labelled(self) -> Iterator[tuple[str, Step]]:
        whole = [part.statement for part in self.proved if not part.values]
        plain = [node for node in whole if not isinstance(node, Logic) or node.op == "not"]
        others = [node for node in whole if node not in plain]
        for own, places in ((plain, listed(len(plain))), (others, "; ".join(["{}"] * len(others)))):
            if own:
                yield "proved", step(f"Under the claim's hypotheses the kernel proved this: {places}.", *own)
        for values in (settings(part.values) for part in self.proved if part.values):
            yield "proved", step(f"The kernel proved the claim at {listed(len(values))}.", *values)
        if self.unproved:
            yield "open", step(f"No proof was found of this: {'; '.join(['{}'] * len(self.unproved))}.", *self.unproved)
        yield from (("not a proof", item) for item in self.numerics)
        yield from (("try", step("{} {}", *item)) for item in self.advice)

    def to_json(self) -> dict[str, Any]:
        return {
            "proved": [
                {"statement": write(part.statement), "where": {name: write(x) for name, x in part.values.items()}}
                for part in self.proved
            ],
            "unproved": list(map(write, self.unproved)),
            "numerics": [item.sentence for item in self.numerics],
            "advice": [{"text": text, "line": line} for text, line in self.advice],
        }


def settings(values: Mapping[str, Node]) -> list[Node]:
    return [Compare((Name(name=name), value), ops=("==",)) for name, value in values.items()]


@dataclass(frozen=True)
class Result:
    """`derivation` is the proof, the argument for the counterexample, or what was tried and what is missing.

    `certificate` is the JSON data that the kernel checked, and `holes` counts its steps that rest on a solver.
    `cut_at` is the deadline that ended the work on it, if one did, or 0 if anything else did.
    """

    id: str
    verdict: str
    method: str
    derivation: Derivation = ()
    counterexample: Counterexample | None = None
    correction: Correction | None = None
    seconds: float = 0.0
    certificate: Mapping[str, Any] | None = field(default=None, repr=False)
    holes: int = 0
    hint_failures: tuple[HintFailure, ...] = ()
    evidence: Evidence | None = None
    cut_at: float | None = None
    is_reused: bool = False

    @property
    def account(self) -> Derivation:
        """The derivation, and then any evidence."""
        return (*self.derivation, *(item for _, item in (self.evidence or Evidence()).labelled()))

    @property
    def proofs(self) -> Mapping[str, Any] | None:
        """What a file of certificates holds for the claim: its own, and that of its correction."""
        if self.certificate is None or self.correction is None or self.correction.certificate is None:
            return self.certificate
        correction = {"statement": write(self.correction.statement), **self.correction.certificate}
        return {**self.certificate, "correction": correction}

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "id": self.id,
            "verdict": self.verdict,
            "method": self.method,
            "seconds": round(self.seconds, 3),
            "certificate": None if self.certificate is None else "solver" if self.holes else "valid",
        }
        if self.counterexample is not None:
            data["counterexample"] = {name: to_text(value) for name, value in self.counterexample.choices.items()}
        if self.correction is not None:
            data["correction"] = write(self.correction.statement)
            data["correction_kind"] = self.correction.kind
            data["conclusion_survives"] = self.correction.survives
        if self.hint_failures:
            data["hint_failures"] = [{"hint": own.hint, "text": own.sentence.sentence} for own in self.hint_failures]
        if self.evidence is not None:
            data["evidence"] = self.evidence.to_json()
        data["derivation"] = [step_to_json(item) for item in self.account]
        return data


def step_to_json(item: Step) -> dict[str, Any]:
    data: dict[str, Any] = {"text": item.sentence}
    if item.display:
        data["formulas"] = [to_text(formula) for formula in item.display]
    if item.theorem is not None:
        data["theorem"] = item.theorem.name
    if item.by_solver:
        data["by_solver"] = True
    if item.details:
        data["details"] = [step_to_json(detail) for detail in item.details]
    return data
