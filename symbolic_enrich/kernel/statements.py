"""A whole claim as one statement: what it takes for granted, what `where` fixes, and which exponents are constants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel.formulas import TRUE, Formula, Sign, all_of
from symbolic_enrich.kernel.long_run import basin
from symbolic_enrich.kernel.memory import remembered
from symbolic_enrich.kernel.reading import Reader, spelt, word_of
from symbolic_enrich.kernel.systems import System
from symbolic_enrich.kernel.terms import Point, Term, at, variable
from symbolic_enrich.kernel.words import ClaimReader
from symbolic_enrich.language import tree, vocabulary
from symbolic_enrich.model.study import Claim, Model


@dataclass(frozen=True)
class Statement:
    """For all values that satisfy `domain` and `premise`, `conclusion` holds.

    `domain` is what the claim takes for granted: assumptions, feasibility, the region, and that its terms are defined.
    `premise` is the left side of a top-level `=>`. `system` and `points`, those that it names, are for the search.
    """

    domain: Formula
    premise: Formula
    conclusion: Formula
    system: System
    points: Mapping[str, Point]


def where_values(claim: Claim, exponents: Mapping[str, Fraction]) -> dict[str, Term]:
    """The values that `where` fixes, each in terms of the other parameters alone."""
    return _fixed(claim, ClaimReader(claim.model, exponents)) if claim.where else {}


def _fixed(claim: Claim, words: ClaimReader) -> dict[str, Term]:
    """`words` gathers what the values take for granted, such as that a point which they name is feasible."""
    values = {spelt(name): words.of(claim.model.expand(node)) for name, node in claim.where.items()}
    for _ in values:
        values = {name: value.at(values) for name, value in values.items()}
    if any(not value.variables.isdisjoint(values) for value in values.values()):
        raise CannotCompute("a value in 'where' depends on a parameter that 'where' fixes through it")
    if any(not value.variables <= {*map(spelt, claim.model.parameters)} for value in values.values()):
        raise CannotCompute("a value in 'where' is no formula in the parameters")
    return values


def _identity(claim: Claim) -> tuple[object, ...]:
    return id(claim.model), claim.statement, *claim.where.items()


@remembered(_identity)
def _roles(claim: Claim) -> tuple[frozenset[str], frozenset[str]]:
    """The names that stand in an exponent, and those that the claim varies."""
    model = claim.model
    texts = [claim.statement, *model.such_that.values(), *model.new_infections.values()]
    texts += [*model.equations, *model.coefficients, *model.assume, *model.region, *claim.where.values()]
    texts += [formula for point in model.points.values() for formula in point.formulas or ()]
    texts += [entry for row in model.diffusivity for entry in row]
    parts = [part for text in texts for part in tree.walk(model.expand(text))]
    raised = (name for part in parts if isinstance(part, tree.Power) for name in tree.names(part.args[1]))
    calls = (part for part in parts if isinstance(part, tree.Call) and part.name in vocabulary.SIGNATURES)
    pairs = (
        pair for call in calls for pair in zip(call.args, vocabulary.SIGNATURES[call.name].arguments, strict=False)
    )
    return frozenset(raised), frozenset(word_of(arg) for arg, kind in pairs if kind in ("variable", "parameter"))


def _exponents(claim: Claim, values: Mapping[str, Term]) -> dict[str, Fraction]:
    """The parameters that the claim makes rational constants, or that are whole; but not those that it varies."""
    model, node, varied = claim.model, claim.model.expand(claim.statement), _roles(claim)[1]
    found: dict[str, Fraction] = {}
    for _ in range(2):
        fixed = {**values, **{name: term.at(values) for name, term in where_values(claim, found).items()}}
        terms = {name: fixed.get(spelt(name)) for name in claim.model.parameters if name not in varied}
        found = {
            name: t.value.number for name, t in terms.items() if t and t.sure == TRUE and t.value.number is not None
        }
    if values:
        return {name: number for name, number in found.items() if number.denominator == 1} | _exponents(claim, {})
    premises = node.args[:1] if isinstance(node, tree.Logic) and node.op == "=>" else ()
    hypotheses, where = (*premises, *map(model.expand, model.assume)), where_values(claim, found)
    while True:  # one constant may make another
        known = {spelt(name): Term.of(number) for name, number in found.items()}
        names = {name: where.get(spelt(name), variable(spelt(name))).at(known) for name in model.parameters}
        new = [(name, term.value.number) for name, term in names.items() if term.sure == TRUE]
        new += _stated(model, hypotheses, known)
        more = {name: number for name, number in new if number is not None and name not in (*varied, *found)}
        if not more:
            return found
        found |= more


def constant_exponents(claim: Claim, values: Mapping[str, Term]) -> dict[str, Fraction]:
    """The numbers that are read for parameters in exponents, in the instance at these values."""
    raised = _roles(claim)[0]
    return {name: n for name, n in _exponents(claim, values).items() if name in raised} if raised else {}


def _stated(model: Model, hypotheses: Sequence[tree.Node], known: Mapping[str, Term]) -> Iterator[tuple[str, Fraction]]:
    """The parameters that a hypothesis such as `2*n == 6` fixes."""
    reader = Reader({name: known.get(spelt(name), variable(spelt(name))) for name in model.parameters}, {})
    for node in hypotheses:
        if isinstance(node, tree.Logic) and node.op == "and":
            yield from _stated(model, node.args, known)
        elif isinstance(node, tree.Compare) and "==" in node.ops:
            with suppress(CannotCompute):
                facts = [fact for fact in reader.of(node).conjuncts if isinstance(fact, Sign) and fact.signs == {0}]
                for (name, x), fact in product(reader.names.items(), facts):
                    slope = fact.factors[0].partial(x.value.key).number
                    if slope and (number := (x.value - fact.factors[0] / slope).number) is not None:
                        yield name, number


def elaborate(claim: Claim, values: Mapping[str, Term] | None = None) -> Statement:
    """The claim, or its instance at some constant values. Raises `CannotCompute` if the kernel cannot read it."""
    return _elaborate(claim, dict(values or {}))


@remembered(lambda claim, values: (_identity(claim), *values.items()))
def _elaborate(claim: Claim, values: Mapping[str, Term]) -> Statement:
    if any(value.variables for value in values.values()):
        raise CannotCompute("the values of an instance must be constants")
    exponents = constant_exponents(claim, values)
    free, where = _as_written(claim, exponents)
    fixed = {**values, **{name: term.at(values) for name, term in where.items()}}
    # Read with its own number in the exponent, a hypothesis such as log(2^n) == log(4) would say nothing.
    constants = all_of(variable(spelt(name)).equals(number) for name, number in exponents.items())
    return Statement(
        at(free.domain, fixed) & at(constants, fixed) & all_of(term.defined for term in fixed.values()),
        at(free.premise, fixed),
        at(free.conclusion, fixed),
        free.system.replaced({name: term.value for name, term in fixed.items()}),
        {name: tuple(x.at(fixed) for x in point) for name, point in free.points.items()},
    )


@remembered(lambda claim, exponents: (_identity(claim), *exponents.items()))
def _as_written(claim: Claim, exponents: Mapping[str, Fraction]) -> tuple[Statement, dict[str, Term]]:
    """With every parameter left free, but in `exponents`; and the values of `where`."""
    node = claim.model.expand(claim.statement)
    words = ClaimReader(claim.model, exponents)
    where = _fixed(claim, words)
    is_implication = isinstance(node, tree.Logic) and node.op == "=>"
    premise = words.of(node.args[0]) if is_implication else TRUE
    conclusion = words.of(last := node.args[1] if is_implication else node)
    if isinstance(last, tree.Call) and last.name == "attracts":  # Its condition is then one more hypothesis.
        starts = words.has_starts(basin(words, last.args[1]))
        words.defined.append(starts)
    feasible = (place.feasible(place.point()) for place in words.named.values())
    region = words.system.at(words.system.starts, words.free) if words.free_states else TRUE
    domain = all_of([words.assumptions, region, *feasible, *words.defined])
    points = {name: place.point() for name, place in words.named.items()}
    return Statement(domain, premise, conclusion, words.system, points), where
