"""Models, points, claims and studies, as they were typed."""

from __future__ import annotations

import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cached_property, lru_cache

from symbolic_enrich.language import tree
from symbolic_enrich.language.definitions import Definition, expand, functions_of
from symbolic_enrich.language.functions import Function, applied, callable_names
from symbolic_enrich.language.tree import Node
from symbolic_enrich.language.vocabulary import WIENER_PREFIX

FORMAT = 1
VERDICTS = ("proved", "refuted", "vacuous", "undecided")
_MOST_REMEMBERED = 500
Range = tuple[str, Fraction, Fraction]
Plane = tuple[Range, Range]


@dataclass(frozen=True)
class Point:
    """A named point, with one entry for each state: a `face` of "0", "+" and "*", or else `formulas`."""

    name: str
    face: tuple[str, ...] | None = None
    formulas: tuple[Node, ...] | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """A checked model. Build one with `readers.assemble.build_model`.

    `parameters` is sorted, and includes those that only claims use. `notes` are warnings about how the input was read.
    `noise` has a coefficient for a state and a Wiener process.
    `new_infections` are those that were given, or else those that the equations show.
    The equations of a map give the next values. `order` is that of Caputo.
    `diffusivity` is a square matrix. Unless it was given by rows, it is diagonal, and a state need not move.
    `functions` are those that are known only by their hypotheses.
    `spellings` has the names that the equations' reader gave to a paper's notation, such as `pi_` for `pi`.
    It has `exp` if they write that function as a power of e.
    `key` is a digest of everything that bears on the mathematics: equal keys, equal models.
    """

    name: str
    states: tuple[str, ...]
    equations: tuple[Node, ...]
    parameters: tuple[str, ...]
    key: str
    noise: Mapping[str, Mapping[str, Node]] = field(default_factory=dict)
    real: frozenset[str] = frozenset()
    assume: tuple[Node, ...] = ()
    region: tuple[Node, ...] = ()
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    values: Mapping[str, Fraction] = field(default_factory=dict)
    points: Mapping[str, Point] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    infected: tuple[str, ...] = ()
    new_infections: Mapping[str, Node] = field(default_factory=dict)
    such_that: Mapping[str, Node] = field(default_factory=dict)
    is_map: bool = False
    order: Node | None = None
    diffusivity: tuple[tuple[Node, ...], ...] = ()
    is_by_rows: bool = False
    functions: Mapping[str, Function] = field(default_factory=dict)
    spellings: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def callables(self) -> list[str]:
        """The model's own names that take arguments."""
        return [*functions_of(self.definitions), *callable_names(self.functions)]

    def expand(self, node: Node, with_pasts: bool = False) -> Node:
        """The tree with this model's definitions written out. Unless `with_pasts`, `x(t - tau)` is read as `x`."""
        if (known := self._expanded.get((id(node), with_pasts))) is None:
            whole = expand(node, self.definitions, self.parameters, self.states)
            whole = applied(whole, self.functions, (*self.real, *self.processes)) if self.functions else whole
            if self.delays and not with_pasts:
                whole = tree.rewrite(whole, lambda part: part.args[0] if isinstance(part, tree.Past) else part)
            if len(self._expanded) > _MOST_REMEMBERED:
                self._expanded.clear()
            known = self._expanded[id(node), with_pasts] = node, whole
        return known[1]

    @cached_property
    def _expanded(self) -> dict[tuple[int, bool], tuple[Node, Node]]:
        """Each tree is kept beside its expansion, so that its `id` is not given to another."""
        return {}

    @cached_property
    def delays(self) -> tuple[Node, ...]:
        """Those of the equations, each once."""
        parts = (part for node in self.equations for part in tree.walk(expand(node, self.definitions)))
        return tuple(dict.fromkeys(part.args[1] for part in parts if isinstance(part, tree.Past)))

    @property
    def kinds(self) -> tuple[str, ...]:
        """What sets it apart from ordinary equations. A checked model has at most one."""
        marks = {"delay": self.delays, "diffusion": self.diffusivity, "map": self.is_map, "fractional": self.order}
        return tuple(kind for kind, mark in (marks | {"noise": self.noise}).items() if mark)

    @property
    def processes(self) -> tuple[str, ...]:
        """The independent Wiener processes. A state `x` without noise still has its `W_x`."""
        return tuple(dict.fromkeys(name for x in self.states for name in self.noise.get(x, [WIENER_PREFIX + x])))

    @property
    def coefficients(self) -> tuple[Node, ...]:
        return tuple(node for entry in self.noise.values() for node in entry.values())

    @property
    def written_noise(self) -> dict[str, Node | Mapping[str, Node]]:
        """As in a study, where a state that has just its own process needs no table."""
        return {x: own[WIENER_PREFIX + x] if [*own] == [WIENER_PREFIX + x] else own for x, own in self.noise.items()}

    @property
    def other_kind(self) -> str:
        """Empty for differential equations, with or without noise."""
        return next((kind for kind in self.kinds if kind != "noise"), "")

    def left_side(self, state: str) -> str:
        return f"{state}[n+1]" if self.is_map else f"{state}'"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and (self.key, self.name, self.values) == (other.key, other.name, other.values)

    def __hash__(self) -> int:
        return hash(self.key)

    def __reduce__(self) -> tuple[object, ...]:
        """A worker gets one object for all the claims on a model, and so finds what it remembers of that object."""
        return _received, (self._pickled,)

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps([getattr(self, part.name) for part in fields(self)])


@lru_cache(maxsize=64)
def _received(data: bytes) -> Model:
    return Model(*pickle.loads(data))


@dataclass(frozen=True)
class Claim:
    """`label` is the paper's own name for the claim, such as "Theorem 2". `hints` and `uses` only guide the search."""

    id: str
    model: Model
    statement: Node
    where: Mapping[str, Node] = field(default_factory=dict)
    note: str = ""
    expect: str = "proved"
    label: str = ""
    hints: Mapping[str, Node] = field(default_factory=dict)
    uses: tuple[Claim, ...] = ()


@dataclass(frozen=True)
class Unconfirmed:
    """A paper's theorem that is no claim yet, and gets no verdict. `draft` is a guess at its statement, or empty."""

    id: str
    label: str
    draft: str
    note: str


@dataclass(frozen=True)
class Omission:
    """A part of a paper that cannot be put as a claim."""

    label: str
    reason: str


@dataclass(frozen=True)
class Figure:
    """A parameter set to draw. `values` override the model's. `vary` is a parameter with its range, `plane` two."""

    label: str
    model: Model
    values: Mapping[str, Fraction] = field(default_factory=dict)
    vary: tuple[str, Fraction, Fraction] | None = None
    until: Fraction | None = None
    note: str = ""
    plane: Plane | None = None


@dataclass(frozen=True)
class Study:
    """`name` is the stem of the file, and `file` its path as given."""

    name: str
    models: Mapping[str, Model]
    claims: tuple[Claim, ...] = ()
    title: str = ""
    source: str = ""
    note: str = ""
    omissions: tuple[Omission, ...] = ()
    figures: tuple[Figure, ...] = ()
    file: str = ""
    drafts: tuple[Unconfirmed, ...] = ()
