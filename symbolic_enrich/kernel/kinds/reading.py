"""The system of a model of another kind, from that of its rates."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import TRUE, Formula, all_of
from symbolic_enrich.kernel.kinds.delays import Delayed, past
from symbolic_enrich.kernel.kinds.diffusion import Diffusive
from symbolic_enrich.kernel.kinds.fractional import Fractional
from symbolic_enrich.kernel.kinds.maps import Map
from symbolic_enrich.kernel.systems import System
from symbolic_enrich.kernel.terms import Term, variable
from symbolic_enrich.language import tree
from symbolic_enrich.model.study import Model

KINDS: dict[str, type[System]] = {kind.__name__: kind for kind in (Delayed, Diffusive, Fractional, Map)}


def of_its_kind(
    model: Model, plain: System, read: Callable[[tree.Node, dict[str, Term]], Term]
) -> tuple[System, Formula]:
    """With what the kind assumes of the parameters. `read` evaluates a tree, given further names."""
    if set(model.kinds) <= {"noise"}:
        return plain, TRUE
    if len(model.kinds) > 1 or plain.surface != TRUE:
        raise CannotCompute("this kind of model can have neither a second kind nor an equation in its region")
    states, rates, rest = plain.states, plain.rates, (plain.positive, plain.region)
    if model.is_map:
        return Map(states, tuple(f - x for f, x in zip(rates, plain.x, strict=True)), *rest), TRUE
    if model.order is not None:
        order = read(model.expand(model.order), {})
        return Fractional(states, rates, *rest, structure=((order,),)), (order > 0) & (order <= 1)
    if model.diffusivity:
        matrix = tuple(tuple(read(model.expand(entry), {}) for entry in row) for row in model.diffusivity)
        spatial = Diffusive(states, rates, *rest, structure=matrix)
        return spatial, spatial.mixes if model.is_by_rows else spatial.is_well_posed
    sides, names = with_pasts(model, states)
    lags = tuple(read(delay, {}) for delay in model.delays)
    lagged = tuple(read(side, names) for side in sides)
    present = {past(x, k): own for x, own in zip(states, plain.x, strict=True) for k in range(len(lags))}
    rates = tuple(_at_rest(g.at(present), f) for f, g in zip(rates, lagged, strict=True))
    return Delayed(states, rates, *rest, structure=(lags, lagged)), all_of(lag > 0 for lag in lags)


def with_pasts(model: Model, states: tuple[str, ...]) -> tuple[list[tree.Node], dict[str, Term]]:
    """The equations with a dummy for each past value, and those dummies."""
    names: dict[str, Term] = {}

    def named(node: tree.Node) -> tree.Node:
        if not isinstance(node, tree.Past) or not isinstance(state := node.args[0], tree.Name):
            return node
        name = past(states[model.states.index(state.name)], model.delays.index(node.args[1]))
        names[name] = variable(name)
        return tree.Name(name=name)

    sides = [model.expand(node, with_pasts=True) for node in model.equations]
    slopes = (part for side in sides for part in tree.walk(side) if isinstance(part, tree.Call) and part.name == "diff")
    if any(isinstance(part, tree.Past) for slope in slopes for part in tree.walk(slope)):
        raise CannotCompute("a derivative that holds a past value is not understood: write it out")
    return [tree.rewrite(side, named) for side in sides], names


def one_history(states: Sequence[str], lags: Sequence[Term], pasts: Mapping[str, Term]) -> Formula:
    """That the dummies are the values of a history: at equal delays a state has one value."""
    own = ([(lag, pasts[past(x, k)]) for k, lag in enumerate(lags) if past(x, k) in pasts] for x in states)
    return all_of(s.differs(t) | u.equals(v) for values in own for (s, u), (t, v) in combinations(values, 2))


def _at_rest(lagged: Term, typed: Term) -> Term:
    """The rate on a constant history. `typed` was cancelled after the pasts became the present, and `lagged` before.

    Nothing is known of the rate at a pole that cancels only on a constant history, as that of x/x(t - tau) does.
    """
    doubt = (lagged.doubt | typed.sure | typed.doubt) & ~lagged.sure
    return Term(lagged.value, lagged.guard, Context().simplify(doubt))
