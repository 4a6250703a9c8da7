"""What the text of a model means: its system, and what it assumes of its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from symbolic_enrich.kernel import functions, regions
from symbolic_enrich.kernel.cancelling import as_a_rate, as_typed, cancelled, counts_in
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE, MAYBE, TRUE, Formula, all_of, any_of, resolved
from symbolic_enrich.kernel.kinds.delays import present
from symbolic_enrich.kernel.kinds.reading import of_its_kind, one_history, with_pasts
from symbolic_enrich.kernel.limits import at_infinity
from symbolic_enrich.kernel.memory import remembered
from symbolic_enrich.kernel.reading import Reader, conditions, parameter_signs, spelt
from symbolic_enrich.kernel.systems import System, is_state, system
from symbolic_enrich.kernel.terms import Term, at, bind, variable
from symbolic_enrich.language import tree
from symbolic_enrich.language.functions import Function
from symbolic_enrich.model.study import Model


@remembered(lambda model, exponents: (id(model), *exponents.items()))
def read_model(model: Model, exponents: Mapping[str, Fraction]) -> tuple[System, Formula, Formula]:
    """The system, the assumptions on its parameters, and the hypotheses of its functions that are not given.

    That its terms are defined at some state is among the assumptions.
    """
    states = tuple(f"@{spelt(name)}" for name in model.states)
    names = {name: variable(spelt(name)) for name in model.parameters}
    signs = parameter_signs(model)
    stated = Context().assuming(signs)
    reader = Reader(names | dict(zip(model.states, map(variable, states), strict=True)), exponents)
    positive = tuple(name not in model.real for name in model.states)
    populations = [variable(name) for name, is_positive in zip(states, positive, strict=True) if is_positive]

    rates = [as_typed(reader, model.expand(node)) for node in model.equations]
    entries = ((x, name, node) for x, entry in model.noise.items() for name, node in entry.items())
    spreads = {(x, name): as_typed(reader, model.expand(node)) for x, name, node in entries}
    sides, history = [term for term, _ in (*rates, *spreads.values())], TRUE
    if model.delays:  # The equations may be defined on some histories, and on no constant one.
        written, pasts = with_pasts(model, states)
        sides = list(map(Reader(reader.names | pasts, exponents).of, written))
        history = one_history(states, [reader.of(delay) for delay in model.delays], pasts)
    assumed, meaningful = conditions(reader, [model.expand(node) for node in model.assume])
    equal, restricts = regions.restriction(model, reader, stated)
    defined = all_of([meaningful, restricts, *(part for term in sides for part in (term.defined, *term.needs))])
    needed = at_some_state(defined & history, populations, stated, assumed)

    # An equality is a part of the model. Where another condition is undefined, the region is merely empty.
    known = [part for part in stated.simplify(needed).conjuncts if "MAYBE" not in part.key]
    surface = all_of(part for part in equal.conjuncts if part not in known)
    region = stated.assuming(assumed, needed).simplify(regions.starts(model, reader)) if model.region else TRUE

    field, zero = tuple(cancelled(*rate, stated, populations) for rate in rates), Term.of(0)
    spread = {key: cancelled(*side, stated, populations) for key, side in spreads.items()}
    noise = tuple(tuple(spread.get((x, name), zero) for x in model.states) for name in model.processes)

    def read(node: tree.Node, more: dict[str, Term]) -> Term:
        inner = Reader(reader.names | more, exponents)
        return as_a_rate(inner, node, stated, populations) if more else inner.of(node)

    made, supposed = of_its_kind(model, system(states, field, positive, region, noise, surface), read)
    return made, signs & assumed & needed & supposed, laws_of(model, model.functions)


def laws_of(model: Model, unknown: Mapping[str, Function]) -> Formula:
    """The hypotheses of functions that are not given. Each is defined at some arguments, and holds wherever it is."""
    names = {name: variable(spelt(name)) for name in model.parameters}
    stated = Context().assuming(parameter_signs(model))

    def read(node: tree.Node, more: dict[str, Term]) -> tuple[Formula, Formula]:
        condition, defined = conditions(Reader(names | more, {}), [node])
        states = {name: variable(f"@s{i}") for i, name in enumerate(more)}
        inside = all_of([at(defined, states), *(s >= 0 for s in states.values())])
        return at_some_state(inside, (), stated, TRUE), defined.implies(condition)

    return all_of(functions.hypotheses(model, function, read) for function in unknown.values())


def at_some_state(defined: Formula, populations: Sequence[Term], stated: Context, assumed: Formula) -> Formula:
    """That the condition holds at some state with positive populations.

    A proof may use only its parts that hold no state. An example has to show the whole.
    """
    orthant = all_of(x > 0 for x in counts_in(defined, populations))
    inside = stated.assuming(orthant)
    parts = [part for whole in defined.conjuncts for part in inside.simplify(whole).conjuncts]
    fixed = all_of(part for part in parts if not any(map(is_state, part.variables)))
    granted = stated.assuming(fixed)
    rest = granted.simplify(resolved(all_of(part for part in parts if part not in fixed.conjuncts), FALSE))
    moving = sorted(filter(is_state, rest.variables))
    probes = []
    for probe in _probes(rest, moving):
        if granted.assuming(assumed).knows(probe):
            return fixed
        probes.append(probe)
    signs = all_of(x > 0 for x in counts_in(rest, populations))
    return fixed & any_of([*probes, bind(False, moving, signs & rest), MAYBE])


def _probes(condition: Formula, states: Sequence[str]) -> Iterator[Formula]:
    """Under each, the condition holds at a constant positive state: a fixed one, or far out or close to 0 on a ray."""
    far, order = variable("@@far"), sorted({*map(present, states)})
    for scale in (Term.of(1), 1 / far, far):
        yield at_infinity(at(condition, {x: (order.index(present(x)) + 2) * scale for x in states}), "@@far")
