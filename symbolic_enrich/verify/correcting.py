"""The nearest true statement to a refuted claim. The search proposes it, and the kernel accepts it like any claim."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from symbolic_enrich.kernel.proofs import require
from symbolic_enrich.kernel.reading import spelt
from symbolic_enrich.language.derivation import Derivation
from symbolic_enrich.language.parser import parse
from symbolic_enrich.language.tree import substitute
from symbolic_enrich.model.result import Correction, Result
from symbolic_enrich.model.study import Claim
from symbolic_enrich.prose.corrections import explain
from symbolic_enrich.readers.statements import read_statement
from symbolic_enrich.search.corrections import corrections
from symbolic_enrich.verify.certifying import Detail, checked, rechecked


def correct(claim: Claim, refuted: Result, detail: Detail = Detail.ALL) -> Correction | None:
    """Where a periodic orbit refutes the claim, its negation gets the effort that it takes to enclose one."""
    found, values = refuted.counterexample, {}
    with suppress(TypeError, OverflowError):
        values = {spelt(name): float(value) for name, value in found.values.items()} if found else {}
    with suppress(RecursionError):
        for proposal, certificate in corrections(claim, values, int(bool(found and found.cycle))):
            # Where pi is the model's own, the constant has to be written so that it reads back.
            constant = {"pi": parse("arccos(-1)")} if "pi" in claim.model.spellings else {}
            statement = substitute(proposal.statement, constant)
            result = checked(replace(claim, statement=statement), certificate, _of_its_proof(detail))
            if result.verdict == "proved":
                kind, explanation = explain(proposal.changes)
                proof = result.derivation, result.certificate
                return Correction(statement, kind, proposal.survives, explanation, *proof)
    return None


def restored(claim: Claim, saved: Mapping[str, Any], words: tuple[str, bool, Derivation], detail: Detail) -> Correction:
    """One from a file, with its kind, whether the conclusion survives, and its explanation. Raises `Invalid`."""
    statement = read_statement(claim.model, saved["statement"])
    result = rechecked(replace(claim, statement=statement), saved, _of_its_proof(detail))
    require(result.verdict == "proved", "a correction must be proved")
    return Correction(statement, *words, result.derivation, result.certificate)


def _of_its_proof(detail: Detail) -> Detail:
    return detail if detail is Detail.ALL else Detail.VERDICT
