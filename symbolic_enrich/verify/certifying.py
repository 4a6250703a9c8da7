"""One claim through the search and the kernel. No other module makes a `Result`."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from enum import IntEnum, auto
from typing import Any

from symbolic_enrich.errors import CannotCompute, Invalid
from symbolic_enrich.kernel import encoding, verdicts
from symbolic_enrich.kernel.reading import spelt
from symbolic_enrich.kernel.statements import elaborate
from symbolic_enrich.kernel.verdicts import Certificate, Verdict
from symbolic_enrich.language.derivation import Step, step
from symbolic_enrich.model.result import Result
from symbolic_enrich.model.study import Claim
from symbolic_enrich.prose.telling import Told, tell
from symbolic_enrich.search.deciding import EFFORTS, Open, attempts, example
from symbolic_enrich.search.drafts import SETBACKS
from symbolic_enrich.search.shortening import shortened
from symbolic_enrich.verify import holes


class Detail(IntEnum):
    """How much of a result is put in words. Each has all that those before it have."""

    VERDICT = auto()
    FINDING = auto()  # the method, the counterexample, the correction, and what an undecided claim says
    DERIVATION = auto()
    ALL = auto()  # the derivation of the correction too


def decide(claim: Claim, efforts: Iterable[int] = EFFORTS, detail: Detail = Detail.ALL) -> Result:
    """The verdict, without a correction and without a deadline."""
    *_, last = standings(claim, efforts, detail)
    return last


def standings(claim: Claim, efforts: Iterable[int] = EFFORTS, detail: Detail = Detail.ALL) -> Iterator[Result]:
    """How the claim stands after each level of effort, until it is decided."""
    try:
        for found in attempts(claim, efforts):
            yield (result := _open(claim, found) if isinstance(found, Open) else _shortest(claim, found, detail))
            if result.verdict != "undecided":
                return
    except (CannotCompute, Invalid) as error:
        yield _beyond(claim, str(error))
    except RecursionError:
        yield _beyond(claim, "the claim, or its proof, nests too deeply")


def refutation(claim: Claim) -> Result | None:
    """A counterexample, if one is soon found. No time goes on a proof."""
    with suppress(*SETBACKS, RecursionError):
        for effort, blind in ((0, False), (0, True), (1, False)):
            if found := example(claim, elaborate(claim), "refuted", effort, blind):
                return checked(claim, found, Detail.FINDING)
    return None


def _shortest(claim: Claim, found: Certificate, detail: Detail) -> Result:
    """A verdict does not depend on the shortening: if the kernel refuses that, it is given the proof as found."""
    short = found if detail is Detail.VERDICT else shortened(claim, found)
    result = checked(claim, short, detail)
    return result if short is found or result.verdict != "undecided" else checked(claim, found, detail)


def checked(claim: Claim, found: Certificate, detail: Detail = Detail.ALL) -> Result:
    """The kernel's verdict on a certificate, as it would stand in a file."""
    try:
        data = json.loads(json.dumps(encoding.encode(found)))
        verdict = verdicts.check(claim, certificate := encoding.decode(data))
        holes.require_confirmed(verdict.holes)
    except Invalid as error:
        return undecided(claim, "a proof was refused", step("The kernel refused the search's proof: {}.", str(error)))
    return _decided(claim, verdict, certificate, data, detail)


def rechecked(claim: Claim, data: Mapping[str, Any], detail: Detail) -> Result:
    """The same for a certificate from a file, whose word is not taken for any step. Raises `Invalid`."""
    verdict = verdicts.check(claim, certificate := encoding.decode(data))
    holes.require_confirmed(verdict.holes)
    for name, point in elaborate(claim).points.items():  # The kernel ignores such a value, but it would be shown.
        coordinates = zip((spelt(f"{name}.{state}") for state in claim.model.states), point, strict=True)
        if any(own in certificate.values and own not in x.variables for own, x in coordinates):
            raise Invalid(f"the example has a value for a coordinate that {name} fixes")
    result = _decided(claim, verdict, certificate, data, detail)
    if (found := result.counterexample) and not {*claim.model.parameters} <= {*found.values, *claim.where}:
        raise Invalid("the example does not show the value of each parameter")
    return result


def _decided(claim: Claim, verdict: Verdict, found: Certificate, data: Mapping[str, Any], detail: Detail) -> Result:
    told = Told("a certificate", ()) if detail is Detail.VERDICT else tell(claim, found, detail >= Detail.DERIVATION)
    words = told.method, told.derivation, told.counterexample
    return Result(claim.id, verdict.word, *words, certificate=data, holes=len(verdict.holes))


def undecided(claim: Claim, method: str, *steps: Step) -> Result:
    return Result(claim.id, "undecided", method, steps)


def _beyond(claim: Claim, reason: str) -> Result:
    """The reason is a part of the method, since a summary shows nothing else."""
    return undecided(claim, f"beyond the methods ({reason})", step("The claim could not be worked on: {}.", reason))


def _open(claim: Claim, found: Open) -> Result:
    if found.is_implied:
        text = "The implication seems to hold, but no values were shown to meet its hypotheses, so it may be vacuous."
        return undecided(claim, "the hypotheses may be contradictory", step(text))
    if found.may_leave:
        text = (
            "The claim is about orbits on the set of the equalities in 'region', which was not shown to be invariant."
        )
        return undecided(claim, "the region's equalities may not be invariant", step(text))
    unmet = [] if found.is_met else [step("No values were found that meet the hypotheses.")]
    if found.is_hurried:
        unmet.append(step("z3 was stopped by its limit of processor time, so a faster machine may decide it."))
    return undecided(claim, "no theorem applied", step("Neither a proof nor a counterexample was found."), *unmet)
