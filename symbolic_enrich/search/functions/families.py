"""Formulas to try for a function: each of some shapes, with a height and a scale that are left to the search."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from math import prod

from symbolic_enrich.kernel import functions
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import TRUE, Formula, Quantifier, all_of, resolved
from symbolic_enrich.kernel.models import laws_of
from symbolic_enrich.kernel.polynomials import Ratio
from symbolic_enrich.kernel.reading import Reader
from symbolic_enrich.kernel.rules.equilibria.large_enough import eventually
from symbolic_enrich.kernel.statements import Statement, elaborate, where_values
from symbolic_enrich.kernel.terms import Term, total, variable
from symbolic_enrich.kernel.unknowns import MARK
from symbolic_enrich.language.functions import Function
from symbolic_enrich.language.parser import parse
from symbolic_enrich.model.study import Claim, Model
from symbolic_enrich.search import sampling, stand_ins
from symbolic_enrich.search.drafts import SETBACKS

_COMMON = ("u/(1 + u)", "1 - u", "u", "1/(1 + u)", "1 + u", "u + u^2", "1")
_RARER = (
    *("(1 - u)/(1 + u)", "1/(1 + u + u^12)", "(1 - u)*(2 + u)", "u^2/(1 + u^2)"),
    *("(u + 20*u^2)/(1 + u + 20*u^2)", "(1 + 2*u)/(1 + u)", "1 + u^2"),
    *("u/(1 + u^2)", "u*(1 - u)", "1/(1 + u^2)", "(1 - u)*(1 + 4*u)", "u^2", "1 + u + u^2", "1/(1 + u)^2"),
    *("(2 + u)/(1 + u)", "u + u/(1 + u)", "(1 - u)*(4*u - 1)", "u*(1 - u)*(4*u - 1)", "(1 - u)/(1 + u)^3"),
    *("(1 - u)*(1 + 20*(1 - u)^2)", "1 - u^2", "(1 - u)*(2 - u)*(3 - u)", "u - u^2 + u^3", "0"),
)  # fmt: skip
_PROBES = [Ratio.of(Fraction(text)) for text in ("0", "1/1000", "1", "10")]
_MOST_KEPT, _MOST_SETS = 14, 400


@dataclass(frozen=True)
class Family:
    """The claim about some formulas, whose coefficients are parameters. `conditions` stand for the hypotheses."""

    formulas: Mapping[str, Term]
    claim: Claim
    conditions: Formula
    laws: tuple[Quantifier, ...]

    def statement(self) -> Statement:
        """For the search for values, which does not have to see that a hypothesis holds at all arguments."""
        functions = {name: replace(own, hypotheses=()) for name, own in self.claim.model.functions.items()}
        found = elaborate(replace(self.claim, model=replace(self.claim.model, functions=functions)))
        smooth = laws_of(self.claim.model, functions).conjuncts
        plain = (part for part in found.domain.conjuncts if part not in smooth)
        return replace(found, domain=all_of(plain) & _fixed(self.claim, self.conditions))


def _fixed(claim: Claim, formula: Formula) -> Formula:
    return formula.replaced({name: term.value for name, term in where_values(claim, {}).items()})


def _shapes(function: Function) -> Iterator[Term]:
    """With several arguments: products and sums of the common shapes, and the responses of Beddington and of Monod."""
    name, dummies = function.name, functions.dummies(function)
    scaled = [variable(dummy) / variable(f"{name}.{i}") for i, dummy in enumerate(dummies, 1)]

    def each(texts: tuple[str, ...], u: Term) -> list[Term]:
        return [Reader({"u": u}, {}).of(parse(text)) for text in texts]

    found = each((*_COMMON, *_RARER), scaled[0])
    if len(scaled) > 1:
        rows = list(islice(product(*(each(_COMMON, u) for u in scaled)), _MOST_SETS))
        crowd = total([1, *scaled])
        signed = (
            total([one, *map(Term.__mul__, scaled, signs)])
            for one in (1, 0)
            for signs in product((-1, 1), repeat=len(scaled))
        )
        found = [*signed, *(top / crowd for top in (prod(scaled), *scaled, 1)), *(Term.of(prod(row)) for row in rows)]
        found += [total(row[1:]) * side + row[0] - shift for shift in (0, 1) for side in (-1, 1) for row in rows]
    height = variable(f"{name}.0")
    return (Term((side * height * shape).value) for side in (1, -1) for shape in found)


@lru_cache(maxsize=4096)
def _conditions(model: Model, formulas: tuple[tuple[str, Term], ...]) -> tuple[Formula, tuple[Quantifier, ...]] | None:
    """What the hypotheses ask of the coefficients, and the laws that may ask more. None if floats cannot meet it."""
    given = {name: replace(model.functions[name], formula=formula) for name, formula in formulas}
    model = replace(model, functions={**model.functions, **given})
    stated = all_of(part for part in resolved(laws_of(model, given), TRUE).conjuncts if MARK not in part.key)
    coefficients = stated.variables.union(*(formula.variables for _, formula in formulas))
    signs = all_of(variable(name) > 0 for name in sorted(coefficients) if name[0] != "@" and name not in model.real)
    found = signs & all_of(part for part in stated.conjuncts if not isinstance(part, Quantifier))
    left: list[Quantifier] = []
    for law in (part for part in stated.conjuncts if isinstance(part, Quantifier)):
        if not (points := sampling.points(Context().assuming(found), 24)).size:
            return None
        if not sampling.on_a_grid(law, points).all():
            probes = product(_PROBES, repeat=len(law.names))
            found &= all_of(stand_ins.instance(law, probe) for probe in islice(probes, 30))
            found &= eventually(law.body, law.names[0]) if len(law.names) == 1 else TRUE
            points, left = sampling.points(Context().assuming(found), 24), [*left, law]
            if not points.size or not sampling.on_a_grid(law, points).any():
                return None
    return (found, tuple(left)) if sampling.points(Context().assuming(found), 24).size else None


@lru_cache(maxsize=64)
def _admitted(model: Model, name: str) -> list[Term]:
    def admits(formula: Term) -> bool:
        with suppress(*SETBACKS):
            return _conditions(model, ((name, formula),)) is not None
        return False

    return list(islice(filter(admits, dict.fromkeys(_shapes(model.functions[name]))), _MOST_KEPT))


def families(claim: Claim) -> Iterator[Family]:
    """The simplest first."""
    model, options = claim.model, [_admitted(claim.model, name) for name in claim.model.functions]
    choices = islice(product(*(range(min(len(own), 40 // len(options))) for own in options)), 20_000)
    for choice in sorted(choices, key=lambda own: (sum(own), max(own)))[:_MOST_SETS]:
        formulas = {name: own[k] for name, own, k in zip(model.functions, options, choice, strict=True)}
        if (conditions := _conditions(model, tuple(formulas.items()))) is not None:
            given = functions.with_formulas(claim, formulas)
            extra = sorted(name for formula in formulas.values() for name in formula.variables if name[0] != "@")
            wider = replace(given.model, parameters=(*model.parameters, *extra))
            yield Family(formulas, replace(given, model=wider), *conditions)


def stand_in(claim: Claim, statement: Statement) -> None:
    """Let floats use the first family for which the arithmetic hypotheses of the claim can hold."""
    parameters = laws_of(claim.model, claim.model.functions).variables
    stand_ins.install(stand_ins.StandIns(parameters=parameters))
    options = list(islice(families(claim), _MOST_KEPT)) if claim.model.functions else []
    for own in (*options, *options[:1]):
        # The search for examples has its own use for the names of the coefficients.
        names = {x: Ratio.generator(f"{x}.0") for x in own.claim.model.parameters if x not in claim.model.parameters}
        formulas = {name: formula.replaced(names).value for name, formula in own.formulas.items()}
        conditions, *laws = (_fixed(claim, part).replaced(names) for part in (own.conditions, *own.laws))
        left = tuple(law for law in laws if isinstance(law, Quantifier))
        stand_ins.install(stand_ins.StandIns(formulas, conditions, parameters, left))
        if sampling.points(Context().assuming(statement.domain, statement.premise)).size:
            return
