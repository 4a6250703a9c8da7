"""`analyse`: the theory of each model of a file."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from symbolic_enrich.analysis.results import Analysis
from symbolic_enrich.analysis.runner import TIMEOUT, analyse, planned
from symbolic_enrich.analysis.serialise import to_json
from symbolic_enrich.analysis.settings import ranges_in, starting_point
from symbolic_enrich.api import brief
from symbolic_enrich.api.choosing import check_signs, chosen_models, require
from symbolic_enrich.api.lines import as_read
from symbolic_enrich.api.text import section_lines
from symbolic_enrich.cli import status, streams, terminal
from symbolic_enrich.cli.progress import progress
from symbolic_enrich.cli.reading import read
from symbolic_enrich.errors import InputError, located
from symbolic_enrich.model.study import FORMAT, Model, Plane, Range
from symbolic_enrich.readers.model_table import name_of
from symbolic_enrich.readers.spellings import respelt
from symbolic_enrich.readers.study_file import read_range
from symbolic_enrich.readers.values import read_value
from symbolic_enrich.workers.pool import Pool


@dataclass(frozen=True)
class Job:
    model: Model
    values: dict[str, Fraction]
    vary: Range | Plane | None = None

    def start(self) -> Analysis:
        """Raises `InputError` if the values or the range do not suit the model."""
        check_signs(self.model, ranges_in(self.vary))
        return starting_point(self.model, self.values, self.vary)

    def run(
        self, pool: Pool, timeout: float | None, steps: Sequence[str] | None = None, with_proofs: bool = True
    ) -> Analysis:
        with progress(self.model.name, len(planned(self.start(), steps))) as advance:
            return analyse(
                self.model, self.values, self.vary, timeout or TIMEOUT, None, pool, advance, steps, with_proofs
            )


def run(options: Namespace, pool: Pool) -> int:
    study = read(options.file, pool, options)
    with located(file=study.file):
        jobs = _jobs(chosen_models(study, options.model), options.set, options.vary or [])
        starts = [job.start() for job in jobs]
    for job, start in zip(jobs, starts, strict=True):
        if job.model.other_kind and (job.vary or not job.values.keys().isdisjoint(start.model.parameters)):
            problem = f"model '{job.model.name}' is analysed for all values, and not at those of --set or --vary."
            streams.tell("note", f"{problem}\n  To draw this kind of model at values, add a figure to a study.")
    if options.json:
        analyses = (job.run(pool, options.timeout, with_proofs=False) for job in jobs)
        streams.print_json({"format": FORMAT, "models": [as_read(a.model) | to_json(a) for a in analyses]})
        return status.DONE
    for job, start in zip(jobs, starts, strict=True):
        terminal.show_models([start.model])
        if options.full or options.steps:
            for section in job.run(pool, options.timeout).sections:
                terminal.show(section_lines(section, options.steps))
        else:
            for lines in brief.brief(job.run(pool, options.timeout, brief.STEPS, with_proofs=False)):
                terminal.show(lines)
    return status.DONE


def _jobs(models: list[Model], settings: list[str], ranges: list[str]) -> list[Job]:
    """A value or a range goes to each model that has its name, and some model must."""
    if len(ranges) > 2:
        raise InputError("at most two parameters can be varied at a time", "Fix the others with --set.")
    spellings = {key: name for model in models for key, name in model.spellings.items()}
    values = dict(_setting(part) for text in settings for part in text.split(","))
    names = {model.name: (*model.parameters, *model.states) for model in models}
    for name in values:
        require(
            name_of(respelt(name, spellings)),
            dict.fromkeys(known for group in names.values() for known in group),
            "name",
            "--set",
        )
    spans, jobs = [_range(text, models) for text in ranges], []
    for model in models:
        own = [span for span in spans if span[0] in model.parameters]
        spelt = {name_of(respelt(name, model.spellings)): value for name, value in values.items()}
        given = {name: value for name, value in spelt.items() if name in names[model.name]}
        jobs.append(Job(model, given, (own[0], own[1]) if len(own) > 1 else next(iter(own), None)))
    return jobs


def _setting(text: str) -> tuple[str, Fraction]:
    name, _, value = text.partition("=")
    if not name.strip() or not value.strip():
        raise InputError(f"'{text}' is not a setting", "Write NAME=VALUE, as in --set k=7.", place="--set")
    with located(place=f"--set {name}"):
        return name, read_value(value)


def _range(text: str, models: list[Model]) -> Range:
    name = text.partition("=")[0]
    with located(place="--vary"):
        owners = (model for model in models if name_of(respelt(name, model.spellings)) in model.parameters)
        return read_range(text, next(owners, models[0]))
