"""`check`: whether saved certificates prove their verdicts on a study's claims, with no search."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter

from symbolic_enrich.api.choosing import require
from symbolic_enrich.api.lines import Line
from symbolic_enrich.cli import status, streams
from symbolic_enrich.cli.progress import progress
from symbolic_enrich.cli.reading import read
from symbolic_enrich.errors import InputError
from symbolic_enrich.verify.checking import FORMAT, Check, check_claims, read_certificates
from symbolic_enrich.workers.pool import Pool

_ROLES = {"valid": "proved", "solver": "warning", "invalid": "refuted"}


def run(options: Namespace, pool: Pool) -> int:
    certificates, study = read_certificates(options.proofs), read(options.study, pool, options)
    known = {claim.id: claim for claim in study.claims}
    if not known:
        raise InputError("there are no claims to check", "Give the study that the certificates are for.", study.file)
    for wanted in options.claim:
        require(wanted, known, "claim", "--claim")
    claims = [claim for claim in study.claims if claim.id in options.claim or not options.claim]
    with progress(study.name, len(claims)) as advance:
        checks = check_claims(claims, certificates, pool, options.timeout, options.cvc5, advance)
    counts = Counter(check.status for check in checks)
    if options.json:
        claims_data, tally = [check.to_json() for check in checks], {word: counts[word] for word in _ROLES}
        streams.print_json({"format": FORMAT, "file": study.file, "counts": tally, "claims": claims_data})
    else:
        _show(study.name, checks, counts)
    for model in (model for name, model in study.models.items() if any(c.model.name == name for c in claims)):
        for note in model.notes:
            streams.tell("note", f"model '{model.name}': {note}")
    if doubtful := [check.id for check in checks if check.unconfirmed]:
        streams.tell("note", f"No solver here confirmed some steps of {', '.join(doubtful)}. They may be false.")
    if strangers := [key for key in certificates if key not in known]:
        streams.tell("note", f"{study.file} has no claim '{strangers[0][:80]}', so its certificate was not checked.")
    return status.UNEXPECTED_VERDICT if counts["invalid"] else status.DONE


def _show(name: str, checks: list[Check], counts: Counter[str]) -> None:
    from symbolic_enrich.cli import terminal  # It loads Rich, which JSON does without.

    cells = (((c.id, ""), (c.status, _ROLES[c.status]), (_outcome(c), "")) for c in checks)
    terminal.show_table(("Claim", "Certificate", "Outcome"), [[terminal.styled(*c) for c in row] for row in cells])
    terminal.show([Line(f"{name}: {', '.join(f'{counts[w]} {w}' for w in _ROLES)}", role="heading")])


def _outcome(check: Check) -> str:
    verdict = f"{check.verdict} and corrected" if check.correction else check.verdict
    if check.status != "solver":
        return verdict or check.reason or ""
    agreed = "".join(f"; {solver} confirms {count}" for solver, count in check.confirmed.items())
    if check.unconfirmed:
        agreed += f"; NOT CONFIRMED: solver step {', '.join(map(str, check.unconfirmed))}"
    return f"{verdict}, but for {check.holes} solver step{'s' * (check.holes > 1)}{agreed}"
