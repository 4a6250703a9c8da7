"""From what a reader found to a checked `Model`."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from fractions import Fraction

from symbolic_enrich.errors import InputError, located
from symbolic_enrich.language import limits, tree, vocabulary
from symbolic_enrich.language.definitions import Definition, expand, functions_of
from symbolic_enrich.language.functions import Function, callable_names
from symbolic_enrich.language.lexer import NAME
from symbolic_enrich.language.printing import write
from symbolic_enrich.language.tree import Node
from symbolic_enrich.model.study import Model, Point
from symbolic_enrich.readers import kinds
from symbolic_enrich.readers.checking import Scope, among, only_parameters, process_names
from symbolic_enrich.readers.epidemics import new_infections
from symbolic_enrich.readers.probing import is_nowhere_defined
from symbolic_enrich.readers.sizes import check_terms, measure

Place = tuple[str, ...]
_WRITE_OUT = "Write it out as a formula in the parameters."
_FOR_POINTS = {
    "condition": "Put a condition on a point into the claim, before '=>'; or, for a face, under 'such_that'.",
    "such_that": "Write the state alone for a coordinate of this face. Compare points in the claim, before '=>'.",
    "points": "A coordinate may use only the points that stand before it and are given by formulas.",
}


@dataclass
class Draft:
    """A model before it is checked. The fields are those of the study format, with formulas as trees.

    `lines` gives the line of the file for a place such as `("equations", "x")`, `("define", "K")` or `("real",)`.
    `typed` holds the text of the formulas in which a product may have been written without `*`.
    `written` holds the lines of the equations, in the letters in which they were given.
    """

    name: str = "model"
    equations: dict[str, Node] = field(default_factory=dict)
    noise: dict[str, dict[str, Node]] = field(default_factory=dict)
    real: list[str] = field(default_factory=list)
    assume: list[Node] = field(default_factory=list)
    region: list[Node] = field(default_factory=list)
    definitions: dict[str, Definition] = field(default_factory=dict)
    symbols: list[str] = field(default_factory=list)
    values: dict[str, Fraction] = field(default_factory=dict)
    points: dict[str, Point] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    infected: list[str] = field(default_factory=list)
    new_infections: dict[str, Node] = field(default_factory=dict)
    such_that: dict[str, Node] = field(default_factory=dict)
    is_map: bool = False
    order: Node | None = None
    diffusivity: dict[tuple[str, str], Node] = field(default_factory=dict)
    is_by_rows: bool = False
    unknowns: dict[str, Function] = field(default_factory=dict)
    lines: dict[Place, int] = field(default_factory=dict)
    typed: list[str] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)
    written: list[str] = field(default_factory=list)

    @property
    def declared(self) -> set[str]:
        return {*self.values, *self.symbols, *self.real, *self.definitions, *self.unknowns}

    @property
    def functions(self) -> list[str]:
        return [*functions_of(self.definitions), *callable_names(self.unknowns)]

    @property
    def sides(self) -> list[tuple[str, str, Node]]:
        """Each rate and each coefficient of noise, after its key and its state."""
        rates = [("equations", x, node) for x, node in self.equations.items()]
        return rates + [("noise", x, node) for x, entry in self.noise.items() for node in entry.values()]

    def expand(self, node: Node) -> Node:
        return expand(node, self.definitions)

    def at(self, *place: str) -> AbstractContextManager[None]:
        """Errors raised inside are located at this place of the model."""
        return located(self.lines.get(place) or self.lines.get(place[:1]), f"model '{self.name}', {' '.join(place)}")


def build_model(draft: Draft) -> Model:
    """Check every name and formula of a draft. Raises `InputError`, located but for the file."""
    states = tuple(draft.equations)
    with draft.at("equations"):
        check_state_count(len(states))
    model = Model(
        name=draft.name,
        states=states,
        equations=tuple(draft.equations.values()),
        parameters=_parameters(draft),
        key="",
        noise=dict(draft.noise),
        real=frozenset(draft.real),
        assume=tuple(draft.assume),
        region=tuple(draft.region),
        definitions=dict(draft.definitions),
        values=dict(draft.values),
        points=dict(draft.points),
        notes=tuple(draft.notes),
        infected=tuple(dict.fromkeys(draft.infected)),
        new_infections=dict(draft.new_infections),
        such_that=dict(draft.such_that),
        is_map=draft.is_map,
        order=draft.order,
        is_by_rows=draft.is_by_rows,
        functions=dict(draft.unknowns),
        spellings=dict(draft.spellings),
        diffusivity=tuple(
            tuple(draft.diffusivity.get((x, y), tree.number(0)) for y in states) for x in states if draft.diffusivity
        ),
    )
    _check_names(draft, model)
    _check_kind(draft, model)
    _check_equations(draft, model)
    if model.infected and not model.new_infections:
        model = replace(model, new_infections=new_infections(model))
    _check_formulas(draft, model)
    return _keyed(model)


def check_state_count(count: int) -> None:
    if not 0 < count <= limits.STATES:
        problem = f"the model has {count or 'no'} differential equations"
        raise InputError(problem, f"Give from 1 to {limits.STATES}, such as x' = r*x.")


def with_points(model: Model, points: Mapping[str, Point]) -> Model:
    """The model with further points, which the caller derived from it."""
    return _keyed(replace(model, points={**model.points, **points}))


def with_notes(model: Model, notes: Iterable[str]) -> Model:
    """The model with further warnings about how it was read."""
    return replace(model, notes=tuple(dict.fromkeys((*model.notes, *notes))))


def _keyed(model: Model) -> Model:
    content = repr(replace(model, name="", key="", values={}, notes=(), real=frozenset())) + repr(sorted(model.real))
    return replace(model, key=hashlib.sha256(content.encode()).hexdigest())


def _parameters(draft: Draft) -> tuple[str, ...]:
    found = set(draft.symbols)
    for key, state, node in draft.sides:
        with draft.at(key, state):
            used = set(tree.names(draft.expand(node))) - set(draft.equations)
            declared = (*draft.symbols, *draft.real, *draft.values)
            if vocabulary.TIME in used and vocabulary.TIME not in declared:
                remedy = "If t is a parameter, list it under 'symbols' or rename it."
                if vocabulary.TIME not in tree.names(node):
                    remedy += " Write a past value in the equation itself, as in f(x(t - tau)), and not under 'define'."
                raise InputError("explicit time 't' is not supported: the model must be autonomous", remedy)
            if bare := used & set(draft.unknowns):
                head = write(draft.unknowns[min(bare)].head)
                raise InputError(f"the function '{min(bare)}' has no arguments", f"Write it as in {head}.")
            found |= used - set(vocabulary.RESERVED)
    for node in filter(None, (draft.order, *draft.diffusivity.values())):
        found |= set(tree.names(draft.expand(node))) - {*draft.equations, *vocabulary.RESERVED}
    return tuple(sorted(found))


def _check_names(draft: Draft, model: Model) -> None:
    variables = (*model.states, *model.parameters)
    roles: dict[str, str] = {}
    groups = {"equations": model.states, "symbols": model.parameters, "define": model.definitions}
    groups |= {"functions": model.functions}
    for key, group in (groups | {"points": model.points}).items():
        for name in group:
            with draft.at(key, name):
                if not re.fullmatch(NAME, name) or name in vocabulary.RESERVED:
                    raise InputError(f"'{name}' cannot be a name", "Use letters, digits and _, and no built-in word.")
                # A point is only ever named where no number can stand, so it may share its name with a variable.
                if roles.setdefault(name, key) != key and (key != "points" or roles[name] == "define"):
                    raise InputError(f"'{name}' is already declared under '{roles[name]}'", "Rename one of them.")
    for state, name in (
        (x, name) for x, own in model.written_noise.items() if isinstance(own, Mapping) for name in own
    ):
        with draft.at("noise", state):
            if not re.fullmatch(NAME, name) or name in (*roles, *vocabulary.RESERVED, vocabulary.TIME):
                raise InputError(
                    f"'{name}' cannot name a Wiener process", "Use a name that nothing else has, such as W1."
                )
    for name in set(model.definitions) & set(callable_names(model.functions)):
        with draft.at("define", name):
            raise InputError(f"'{name}' is the name of a derivative", "Rename the definition.")
    for key, used, known in (
        ("noise", draft.noise, model.states),
        ("diffusivity", [state for state, _ in draft.diffusivity], model.states),
        ("infected", draft.infected, model.states),
        ("new_infections", draft.new_infections, model.states),
        ("such_that", draft.such_that, tuple(model.points)),
        ("real", draft.real, variables),
        ("values", draft.values, variables),
    ):
        for name in used:
            with draft.at(key, name):
                if name not in known:
                    raise InputError(f"unknown name '{name}'", among(name, known, "choices"))
    for name in draft.new_infections:
        with draft.at("new_infections", name):
            if name not in model.infected:
                raise InputError(f"'{name}' has new infections, but is not an infected state", "Add it to 'infected'.")
    for name, value in draft.values.items():
        with draft.at("values", name):
            if value < 0 and name not in model.real:
                raise InputError(f"'{name}' is positive, but its value is {value}", "List it under 'real'.")


def _check_kind(draft: Draft, model: Model) -> None:
    with draft.at("equations"):
        kinds.check_kind(model)
    with draft.at("order"):
        kinds.check_order(model)
    for node in draft.diffusivity.values():
        with draft.at("diffusivity"):
            _pointless(model, only_parameters(model, "A diffusivity")).check(node, "number")


def _pointless(model: Model, barred: Mapping[str, str], remedy: str = _WRITE_OUT) -> Scope:
    """For a part of the model, which the points depend on."""
    return Scope(replace(model, points={}), barred, dynamics=False, for_points=remedy)


def _check_equations(draft: Draft, model: Model) -> None:
    for key, state, node in (*draft.sides, *(("new_infections", *item) for item in draft.new_infections.items())):
        with draft.at(key, state):
            _pointless(model, {}).check(node, "number")
            for part in tree.walk(model.expand(node)):
                if isinstance(part, tree.Call) and part.name in vocabulary.OTHER_FUNCTIONS:
                    problem = f"{part.name}(...) is {vocabulary.UNSUPPORTED[part.name]}, which is not supported here"
                    raise InputError(problem, f"The functions of an equation are {', '.join(vocabulary.FUNCTIONS)}.")
            check_terms(measure(model.expand(node)))
            if is_nowhere_defined(model.expand(node, with_pasts=True)):
                raise InputError(f"{write(node)} is nowhere defined", "Look for a division by 0, or a log of 0.")


def _check_formulas(draft: Draft, model: Model) -> None:
    parts = 0
    for name, definition in model.definitions.items():
        with draft.at("define", name):
            parts += _check_definition(model, definition)
            if parts > 2 * limits.EXPANDED_NODES:
                problem = f"written out, the definitions have over {2 * limits.EXPANDED_NODES} parts in all"
                raise InputError(problem, "Simplify them.")
    for index, node in enumerate(model.assume):
        with draft.at("assume", str(index + 1)):
            barred = dict.fromkeys(model.states, "A condition on the states belongs under 'region'.")
            _pointless(model, barred, _FOR_POINTS["condition"]).check(node, "truth")
    for name, function in model.functions.items():
        with draft.at("functions", name):
            reason = "A hypothesis may use only parameters, and the arguments of its function."
            for node in function.hypotheses:
                own = {x: tree.Name(name=f"{x} ") for x in function.arguments}
                scope = replace(_pointless(model, dict.fromkeys(model.states, reason)), extra=[f"{x} " for x in own])
                scope.check(tree.substitute(node, own), "truth")
    for index, node in enumerate(model.region):
        with draft.at("region", str(index + 1)):
            _pointless(model, {}, _FOR_POINTS["condition"]).check(node, "truth")
    for name, node in model.such_that.items():
        with draft.at("such_that", name):
            if not model.points[name].face:
                raise InputError(f"'{name}' is one point, not a face", "Put the condition into the claim, before '=>'.")
            _pointless(model, {}, _FOR_POINTS["such_that"]).check(node, "truth")
    earlier: dict[str, Point] = {}
    for name, point in model.points.items():
        with draft.at("points", name):
            for node in point.formulas or ():
                scope = _pointless(model, only_parameters(model, "A coordinate"), _FOR_POINTS["points"])
                replace(scope, model=replace(model, points=earlier)).check(node, "number")
        earlier[name] = point


def _check_definition(model: Model, definition: Definition) -> int:
    """Returns the number of its parts, written out."""
    extra = (*definition.arguments, *process_names(model))
    if not definition.arguments:
        Scope(model, {}, extra=extra).check(tree.Name(name=definition.name), None)
        return len(list(tree.walk(model.expand(definition.body))))
    # An argument may stand for a point or a state, so kinds are checked where the function is used.
    placeholders = tuple(tree.Name(name=name) for name in definition.arguments)
    bare = {name: item for name, item in model.definitions.items() if name not in definition.arguments}
    known = (*extra, *model.points, *vocabulary.SIGNATURES, *vocabulary.INFINITY, *vocabulary.RESERVED)
    body = expand(tree.Call(placeholders, name=definition.name), bare)
    for name in tree.names(body):
        Scope(model, {}, extra=known).check(tree.Name(name=name), None)
    return len(list(tree.walk(body)))
