"""What an equilibrium is called: by the study's own name for it, or else by a letter that the model leaves free."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count

from symbolic_enrich.analysis import conditions
from symbolic_enrich.analysis.frame import frame_of
from symbolic_enrich.analysis.results import Equilibrium
from symbolic_enrich.errors import CannotCompute, Invalid
from symbolic_enrich.kernel.formulas import all_of
from symbolic_enrich.kernel.places import coordinates
from symbolic_enrich.kernel.terms import same
from symbolic_enrich.model.study import Model


def name_for(model: Model, item: Equilibrium, earlier: Sequence[Equilibrium]) -> str:
    used = {other.name for other in earlier}
    return next((name for name in _own_names(model, item) if name not in used), None) or new_name(model, item, earlier)


def _own_names(model: Model, item: Equilibrium) -> Iterator[str]:
    """The model's points that are this equilibrium and no other: its face if it is alone there, or its formulas."""
    yield from (name for name, point in model.points.items() if item.is_alone and point.face == item.face)
    frame = frame_of(model)
    for name in model.points if item.is_explicit else ():
        with suppress(CannotCompute, Invalid):
            theirs, ours = coordinates(model, name, {}), frame.read(item.coordinates)
            if theirs and all(a.value.is_zero == b.value.is_zero for a, b in zip(theirs, ours, strict=True)):
                either = all_of(x.defined for x in theirs) | all_of(x.defined for x in ours)
                yield from [name] * conditions.known(frame.context.assuming(either), same(theirs, ours))


def new_name(model: Model, item: Equilibrium, earlier: Sequence[Equilibrium]) -> str:
    """A numbered letter. The origin has the number 0."""
    used = {other.name for other in earlier}
    symbols = (*model.states, *model.parameters, *model.definitions)
    taken = {name.rstrip("0123456789").rstrip("_") for name in symbols}
    taken |= {name.rstrip("0123456789").rstrip("_") for name in model.points if name[-1].isdigit()}
    stems = ("E", "Q", "P", *("Eq" + "q" * n for n in range(len(taken) + 1)))
    stem = next(stem for stem in stems if stem not in taken)
    return next(name for n in count(int(set(item.face) != {"0"})) if (name := f"{stem}{n}") not in used)
