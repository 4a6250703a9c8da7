"""A model, and all that can be asked of it."""

from __future__ import annotations

import os
import tomllib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, Literal

import sympy as sp

from symbolic_enrich.analysis import runner as analysing
from symbolic_enrich.api import bounded, display, numerics
from symbolic_enrich.api.analyses import Analysis, Equilibria, Equilibrium, Finding
from symbolic_enrich.api.choosing import check_signs, one_model
from symbolic_enrich.api.lines import as_read, joined, model_lines
from symbolic_enrich.api.pool import seconds, workers
from symbolic_enrich.api.rates import jacobian_of, rates_of
from symbolic_enrich.api.reporting import report_files
from symbolic_enrich.api.symbols import Symbols
from symbolic_enrich.api.verdicts import Result
from symbolic_enrich.errors import InputError
from symbolic_enrich.language import tree
from symbolic_enrich.model import study as inner
from symbolic_enrich.readers import assemble, model_table, second_readings, statements
from symbolic_enrich.readers.bare_models import model_from_text
from symbolic_enrich.readers.from_sympy import model_from_sympy
from symbolic_enrich.readers.hints import with_hints
from symbolic_enrich.readers.python_values import as_data, table_of
from symbolic_enrich.readers.writing import study_text
from symbolic_enrich.report.document import Block
from symbolic_enrich.report.latex_math import equation
from symbolic_enrich.report.memory import Memory
from symbolic_enrich.report.models import description
from symbolic_enrich.verify import runner as verifying

ByName = Mapping[Any, Any]
# Text of this length is read in less time than a worker takes to start.
_SHORT_TEXT = 4000


class Model(display.Prose):
    """A system of differential equations. States and parameters are positive unless they are listed under `real`.

    `equations` is plain text or LaTeX, a list of such equations, or a mapping from each state to its rate. The other
    arguments are the keys of a model in a study, as text or SymPy objects. Results come in the symbols that were
    given here, and otherwise in `sympy.Symbol(name)`. Every `timeout` is in seconds, for each claim or step.

    >>> Model("dN/dt = r N (1 - N/K)").parameters
    (K, r)
    """

    def __init__(
        self,
        equations: str | Sequence[str] | ByName,
        *,
        name: str = "model",
        noise: ByName | None = None,
        real: Iterable[Any] = (),
        assume: Iterable[Any] = (),
        region: Iterable[Any] = (),
        define: ByName | None = None,
        symbols: Iterable[Any] = (),
        values: ByName | None = None,
        points: Mapping[str, ByName] | None = None,
        such_that: Mapping[str, Any] | None = None,
        infected: Iterable[Any] = (),
        new_infections: ByName | None = None,
        functions: Mapping[str, Any] | None = None,
        diffusivity: ByName | Sequence[Sequence[Any]] | None = None,
        order: Any = None,
    ) -> None:
        if not (isinstance(name, str) and name):
            raise InputError(f"{name!r} cannot name a model", "Give some text.")
        lists = {"real": real, "assume": assume, "region": region, "symbols": symbols, "infected": infected}
        keys: dict[str, Any] = {"noise": noise, "define": define, "values": values, "points": points}
        keys |= {"such_that": such_that, "new_infections": new_infections, "functions": functions}
        keys |= {"diffusivity": diffusivity, "order": order}
        self._hold(*_read(equations, name, keys | {key: _listed(items) for key, items in lists.items()}))

    def _hold(self, model: inner.Model, symbols: Symbols, file: str = "") -> None:
        self._model, self._symbols, self._file = model, replace(symbols, spellings=model.spellings), file
        self._finished: dict[tuple[str, ...] | None, Analysis] = {}

    @staticmethod
    def from_file(
        source: str | os.PathLike[str],
        name: str | None = None,
        *,
        timeout: float | None = None,
        system: str | None = None,
    ) -> Model:
        """A bare model (.txt, .tex, .ode, .xml), or a study's model. `name` chooses where there are several.

        `system` is the label or the number of one system, in a paper that has several.
        """
        with workers() as pool:
            study = bounded.read_file(os.fspath(source), pool, seconds(timeout), system)
        return wrapped(one_model(study, name, "Pass the name of one."), study.file)

    @property
    def name(self) -> str:
        return self._model.name

    @property
    def states(self) -> tuple[sp.Expr, ...]:
        return tuple(map(self._symbols.named, self._model.states))

    @property
    def parameters(self) -> tuple[sp.Expr, ...]:
        """Sorted by name."""
        return tuple(map(self._symbols.named, self._model.parameters))

    @property
    def values(self) -> dict[sp.Expr, sp.Expr]:
        """The numbers for parameters and initial states, ready for `subs`. They never narrow a claim."""
        return self._symbols.keyed(self._model.values, self._model.values.values())

    @property
    def notes(self) -> tuple[str, ...]:
        """Warnings about how the equations were read."""
        return self._model.notes

    @property
    def field(self) -> tuple[sp.Expr, ...]:
        """The rates, in the order of the states. With noise, the drift. A delay is read as 0, as `rate` reads it."""
        return self._symbols.outward(rates_of(self._model).field)

    @property
    def diffusion(self) -> tuple[Any, ...]:
        """The coefficient of each state's own Wiener process. Where they are named, a dictionary by their names."""
        model, rows = self._model, self._symbols.outward(rates_of(self._model).noise)
        each = {x: dict(zip(model.processes, row, strict=True)) for x, row in zip(model.states, rows, strict=True)}
        named = {x: own for x, own in model.written_noise.items() if isinstance(own, Mapping)}
        return tuple({w: own[w] for w in named[x]} if x in named else sp.Add(*own.values()) for x, own in each.items())

    def jacobian(self, *, timeout: float | None = None) -> sp.ImmutableMatrix:
        """At a free state. Each equilibrium has its own, simplified."""
        return sp.ImmutableMatrix(self._symbols.outward(jacobian_of(self._model, seconds(timeout))))

    def analyse(
        self, *, values: ByName | None = None, vary: Sequence[Any] | None = None, timeout: float | None = None
    ) -> Analysis:
        """Do what `symbolic-enrich analyse` does. `values` is `--set`. `vary` is `(parameter, low, high)`, or two."""
        if values is None and vary is None:
            return self._analysed(None, timeout)
        is_two = isinstance(vary, tuple | list) and len(vary) == 2
        spans = []
        for own in () if vary is None else vary if is_two else [vary]:
            if not (isinstance(own, tuple | list) and len(own) == 3):
                raise InputError("'vary' is not a range", "Give (parameter, low, high), or a list of two.")
            ends = self._symbols.numbers("vary", {"low": own[1], "high": own[2]})
            spans.append((self._symbols.name(own[0]), ends["low"], ends["high"]))
        check_signs(self._model, spans)
        return self._run(timeout, values=self._symbols.numbers("values", values), vary=spans or None)

    def equilibria(self, *, timeout: float | None = None) -> Equilibria:
        """Every equilibrium, with its feasibility, Jacobian and Routh-Hurwitz conditions."""
        return _heeded(self._analysed(("stability", "outside"), timeout)).equilibria

    def dulac_functions(self, *, timeout: float | None = None) -> tuple[Finding, ...]:
        """Those that were found. That none was found says nothing of cycles."""
        return _of_kind("dulac", _heeded(self._analysed(None, timeout)))

    def lyapunov_functions(self, *, timeout: float | None = None) -> tuple[Finding, ...]:
        """Those that were found: the strict global ones, those that only never increase, and the local ones."""
        analysis = _heeded(self._analysed(None, timeout))
        return tuple(item for kind in ("lyapunov", "lasalle", "local_lyapunov") for item in _of_kind(kind, analysis))

    def persistence_conditions(self, *, timeout: float | None = None) -> tuple[Finding, ...]:
        """The sufficient conditions for persistence that were found."""
        return _of_kind("persistence", _heeded(self._analysed(None, timeout)))

    def check(
        self,
        statement: str | sp.Basic,
        *,
        where: ByName | None = None,
        points: Mapping[str, ByName | Equilibrium] | Iterable[Equilibrium] | None = None,
        hints: Mapping[str, Any] | None = None,
        uses: Result | Iterable[Result] = (),
        timeout: float | None = None,
    ) -> Result:
        """Decide a statement, for all parameters but those that `where` fixes.

        `points` adds to the model's own: `{"E": {"x": "+", "y": "+"}}`, `{"E": equilibrium}`, or equilibria, which
        keep their names. An equilibrium with no closed form stands for each one on its face.
        `hints` are those of a claim in a study. `uses` takes earlier results on this model and `where` as lemmas.
        """
        model = self._model if points is None else self._with_points(points)
        written = self._symbols.data(statement)
        if not isinstance(written, str):
            raise InputError(f"the statement is a {type(statement).__name__}", 'Give text, such as "stable(E)".')
        fixed = model_table.read_formulas(self._symbols.table("where", where), model.callables)
        claim = inner.Claim("claim", model, statements.read_statement(model, written), fixed)
        statements.check_where(model, fixed, claim.statement)
        for note in dict.fromkeys(second_readings.of_claim(claim, [statement, where, points])):
            warnings.warn(note, RuntimeWarning, stacklevel=2)
        lemmas = dict(self._lemma(own, claim) for own in ([uses] if isinstance(uses, Result | str) else uses))
        claim = with_hints(
            claim, table_of({"hints": self._symbols.table("hints", hints).data, "uses": [*lemmas]}), lemmas
        )
        with workers() as pool:
            (result,) = verifying.verify_claims([claim], seconds(timeout) or verifying.TIMEOUT, pool=pool)
        return Result(claim, result, self._symbols)

    def _lemma(self, result: Result, claim: inner.Claim) -> tuple[str, inner.Claim]:
        """It goes by its statement. The claim may have more points than it has."""
        if not isinstance(result, Result):
            raise InputError(f"'uses' has a {type(result).__name__}", "Give what an earlier check returned.")
        own, model = result._claim, claim.model
        is_within = own.model.points.items() <= model.points.items()
        model = model if is_within and assemble.with_points(own.model, model.points).key == model.key else own.model
        return result.statement, replace(own, id=result.statement, model=model)

    def lambdify(
        self, formula: Any, *, backend: Literal["numpy", "mpmath"] = "numpy", digits: int | None = None
    ) -> numerics.Function:
        """A numerical function of an expression or a condition, a sequence of either, a matrix, or an equilibrium.

        The NumPy form broadcasts over arrays. The mpmath form works at `digits`, or else at mpmath's precision.
        """
        if isinstance(formula, Equilibrium):
            if formula.defined_by or formula.is_continuum:
                remedy = 'Lambdify its defined_by, or read "at_values" in analyse(values=...).to_dict().'
                raise InputError(f"{formula.name} has no closed form", remedy)
            formula = list(formula.coordinates.values())
        return numerics.Function(formula, self._model, self._symbols, backend, digits)

    def simulate(
        self,
        until: float,
        *,
        values: ByName | None = None,
        steps: int = 2000,
        paths: int | None = None,
        seed: int = 0,
        timeout: float | None = None,
        length: float | None = None,
    ) -> numerics.Trajectory:
        """From time 0 to `until`. `values` overrides the model's, for parameters and initial states alike.

        With noise there are `steps` equal steps, and a seed always gives the same paths. Without, the steps adapt.
        After `timeout` seconds it gives what it has reached, with a warning.
        With diffusion it runs on 200 cells of an interval of this `length`, from a start with a small random ripple.
        """
        times, states = numerics.simulate(
            self._model, self._symbols.numbers("values", values), until, steps, paths, seed, seconds(timeout), length
        )
        return numerics.Trajectory(times, states, self._model.states, self._symbols)

    def report(
        self,
        out: str | os.PathLike[str] = "reports",
        *,
        pdf: bool = False,
        html: bool = False,
        steps: bool = False,
        timeout: float | None = None,
    ) -> tuple[Path, ...]:
        """Write the analysis as `out/NAME.tex`. Returns the documents written, the LaTeX first."""
        study = inner.Study(self.name, {self.name: self._model}, file=self._file)
        return report_files(study, Path(out), timeout, None, pdf=pdf, html=html, steps=steps)

    def __repr__(self) -> str:
        return f"<Model {self.name}: {'; '.join(as_read(self._model)['equations'])}>"

    def __str__(self) -> str:
        return joined(model_lines(self._model))

    def _blocks(self, memory: Memory) -> list[Block]:
        return description(self._model, memory)

    def _repr_latex_(self) -> str:
        rates = (tree.Call((tree.Name(name=state),), name="rate") for state in self._model.states)
        return display.labelled((("", row) for row in map(equation, rates, self._model.equations)), self._model)

    def _analysed(self, steps: tuple[str, ...] | None, timeout: float | None) -> Analysis:
        """A finished analysis is kept, and a whole one answers for any steps."""
        analysis = self._finished.get(None) or self._finished.get(steps) or self._run(timeout, steps=steps)
        if not analysis.unfinished:
            self._finished[steps] = analysis
        return analysis

    def _run(self, timeout: float | None, **options: Any) -> Analysis:
        with workers() as pool:
            found = analysing.analyse(self._model, timeout=seconds(timeout) or analysing.TIMEOUT, pool=pool, **options)
        return Analysis(found, self._symbols)

    def _with_points(self, points: Any) -> inner.Model:
        """The model is read again with them, so that they are checked as a study's points are."""
        if not isinstance(points, Mapping):
            given = [points] if isinstance(points, Equilibrium) else _listed(points)
            if not all(isinstance(item, Equilibrium) for item in given):
                raise InputError("'points' holds no points", 'Give {"E": {"x": "+", "y": "+"}}, or equilibria.')
            points = {item.name: item for item in given}
        spellings, exact = self._model.spellings, replace(self._symbols, spellings={})
        added = {
            str(k): exact.data(p._as_point()) if isinstance(p, Equilibrium) else self._symbols.data(p)
            for k, p in points.items()
        }
        written = study_text(inner.Study(self.name, {self.name: self._model}))
        table = tomllib.loads(written, parse_float=Decimal)["models"][self.name]
        table["points"] = table.get("points", {}) | added
        return replace(model_table.read_model(self.name, table_of(table)), notes=self.notes, spellings=spellings)


def wrapped(model: inner.Model, file: str) -> Model:
    """`file` is where it was read, which its report must not overwrite."""
    public = Model.__new__(Model)
    public._hold(model, Symbols(), file)
    return public


def _read(equations: Any, name: str, keys: dict[str, Any]) -> tuple[inner.Model, Symbols]:
    if isinstance(equations, Mapping):
        if not (equations and all(isinstance(rate, str) for rate in equations.values())):
            return model_from_sympy(equations, name=name, **keys), Symbols.of(equations, keys)
        equations = [f"{state}' = {rate}" for state, rate in equations.items()]
    if isinstance(equations, list | tuple) and all(isinstance(line, str) for line in equations):
        equations = "\n".join(equations)
    if not isinstance(equations, str):
        remedy = "Give text, or a dictionary from each state to its rate. For a file, use Model.from_file."
        if isinstance(equations, list | tuple) and all(isinstance(line, sp.Eq) for line in equations):
            remedy = "Give a dictionary from each derivative to its rate: {eq.lhs: eq.rhs for eq in equations}."
        raise InputError(f"the equations are a {type(equations).__name__}", remedy)
    if len(equations) <= _SHORT_TEXT:
        return model_from_text(equations, name=name, **keys), Symbols()
    reader = partial(model_from_text, name=name, **as_data(keys))
    with workers() as pool:
        return bounded.read(pool, bounded.allowed(None), reader, equations), Symbols()


def _listed(items: Any) -> list[Any]:
    """One text or condition may stand for a list of one."""
    if isinstance(items, set | frozenset):
        return sorted(items, key=str)
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def _heeded(analysis: Analysis) -> Analysis:
    if analysis.unfinished:
        message = f"These steps did not finish, so results may be missing: {', '.join(analysis.unfinished)}."
        warnings.warn(f"{message} A longer timeout may find more.", RuntimeWarning, stacklevel=3)
    return analysis


def _of_kind(kind: str, analysis: Analysis) -> tuple[Finding, ...]:
    return tuple(finding for finding in analysis.findings if finding.kind == kind)
