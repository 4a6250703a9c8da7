"""Abbreviations, and writing them out."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from operator import countOf, is_

from symbolic_enrich.errors import InputError
from symbolic_enrich.language import limits, tree, vocabulary
from symbolic_enrich.language.tree import Node, check_depth

# The words that bind names in a formula: the place of the formula, and that of the name. `at` binds every state.
_BINDING = {"for_some": (1, 0), "limit": (0, 1), "at": (0, None)}
_OF_FUNCTIONS = {"diff", *vocabulary.TERMS, *vocabulary.PROPERTIES} - set(_BINDING)
_BARE_WORDS = [name for name, signature in vocabulary.PROPERTIES.items() if not signature.arguments]


@dataclass(frozen=True)
class Definition:
    """`name = body`, or `name(arguments) = body`."""

    name: str
    arguments: tuple[str, ...]
    body: Node

    @property
    def head(self) -> str:
        return f"{self.name}({', '.join(self.arguments)})" if self.arguments else self.name


def functions_of(definitions: Mapping[str, Definition]) -> list[str]:
    """The names of the definitions that take arguments."""
    return [name for name, definition in definitions.items() if definition.arguments]


def expand(
    node: Node, definitions: Mapping[str, Definition], parameters: Collection[str] = (), states: Collection[str] = ()
) -> Node:
    """Write out every definition. An argument hides a name only in the body of its own function."""
    if not definitions:
        return node
    try:
        result = _Expansion(definitions, parameters, states).of(node, {}, ())
    except RecursionError:
        raise InputError("definitions nest too deeply", "Write some of them out.") from None
    check_depth(result)
    return result


class _Expansion:
    def __init__(
        self, definitions: Mapping[str, Definition], parameters: Collection[str], states: Collection[str]
    ) -> None:
        self.definitions, self.parameters, self.states = definitions, parameters, states
        self.size = 0

    def of(self, node: Node, bound: Mapping[str, Node], open_definitions: tuple[str, ...]) -> Node:
        if isinstance(node, tree.Name) and node.name in bound:
            self._count(sum(1 for _ in tree.walk(bound[node.name])))
            return bound[node.name]
        self._count(1)
        if isinstance(node, tree.Coordinate):
            return self._coordinate(node, bound, open_definitions)
        definition = self.definitions.get(node.name) if isinstance(node, tree.Name | tree.Call) else None
        if isinstance(node, tree.Call) and not (definition and definition.arguments):
            definition = None
            if node.name in vocabulary.CALCULUS and (apart := self._kept_apart(node, bound, open_definitions)):
                return apart
        args = tuple(self.of(arg, bound, open_definitions) for arg in node.args)
        if definition is None:
            if isinstance(node, tree.Call) and (reason := self._capture(node, args, bound, open_definitions)):
                return tree.Ambiguous(args, name=node.name, reason=reason)
            return node if all(map(is_, args, node.args)) else replace(node, args=args)
        if definition.name in open_definitions:
            raise InputError(f"'{definition.name}' is defined in terms of itself", "Use another name for one of them.")
        if len(args) != len(definition.arguments):
            remedy = f"It is defined as {definition.head}."
            raise InputError(f"'{definition.name}' is given {len(args)} arguments", remedy)
        inner = dict(zip(definition.arguments, args, strict=True))
        return self.of(definition.body, inner, (*open_definitions, definition.name))

    def _coordinate(self, node: tree.Coordinate, bound: Mapping[str, Node], open_definitions: tuple[str, ...]) -> Node:
        """With y for x, E.x is E.y. With 2*y for x, it may be meant as either."""
        point, state = (bound.get(name) for name in (node.point, node.state))
        found = tree.Coordinate(
            point=point.name if isinstance(point, tree.Name) else node.point,
            state=state.name if isinstance(state, tree.Name) else node.state,
        )
        held = set(tree.names(state)).intersection(self.states) if state else set()
        if held and found.state not in held:
            reason = f"in '{open_definitions[-1]}', {node.point}.{node.state} may or may not follow the argument"
            return tree.Ambiguous((found, found), name="max", reason=f"{reason} to '{min(held)}': write it out")
        return found

    def _capture(
        self, node: tree.Call, args: tuple[Node, ...], bound: Mapping[str, Node], open_definitions: tuple[str, ...]
    ) -> str:
        """With K for c, for_some(K, K > c) would turn into for_some(K, K > K). This is the reason to doubt that.

        There is none if nothing else in the formula moves with K, as in for_some(K, c), or if c is taken as a
        function or a variable, as in at(diff(c, x), E).
        """
        if not bound or node.name not in _BINDING or len(args) < 2:
            return ""
        body, variable = _BINDING[node.name]
        names = [tree.Name(name=state) for state in self.states] if variable is None else [args[variable]]

        def holds(part: Node) -> bool:
            return any(isinstance(name, tree.Name) and self._may_hold(part, name) for name in names)

        own = () if variable is None else tree.names(node.args[variable])
        for key in (key for key, value in bound.items() if key not in own and holds(value)):
            mark = tree.Name(name=f"@@{key}")
            marked = self.of(node.args[body], {**bound, key: mark}, open_definitions)
            calls = (part for part in tree.walk(marked) if isinstance(part, tree.Call) and part.name in _OF_FUNCTIONS)
            if mark in tree.walk(marked) and holds(marked) and not any(mark in tree.walk(call) for call in calls):
                return (
                    f"'{open_definitions[-1]}' has its argument '{key}' inside '{node.name}', and it is not clear"
                    " whether the argument keeps its value there: write it out"
                )
        return ""

    def _kept_apart(self, node: tree.Call, bound: Mapping[str, Node], open_definitions: tuple[str, ...]) -> Node | None:
        """With K for s, diff(s/K, s) would turn into diff(K/K, K), which is not the slope in s.

        None if it can just be written out: s says which state or parameter is meant, or nothing else moves with K.
        Otherwise only a slope of a plain formula is read, and the rest is `Ambiguous`.
        """
        if len(node.args) < 2 or not isinstance(variable := node.args[1], tree.Name):
            return None
        body, given = node.args[0], bound.get(variable.name)
        if not isinstance(given, tree.Name) or variable not in tree.walk(body):
            return None
        others = [value for key, value in bound.items() if key != variable.name and self._may_hold(value, given)]
        if given == variable and not others:
            return None
        mark = tree.Argument(name=given.name, given=given, key=f"@@argument.{self.size}")
        marked = self.of(body, {**bound, variable.name: mark}, open_definitions)
        words = list(words_in(mark, marked))
        if any(countOf(tree.walk(word), mark) == 1 for word in words):  # as in rate(s) or diff(R0, s)
            return None
        if not (isinstance(given, tree.Argument) or self._may_hold(marked, given)):
            return None
        is_plain = not any(self._moves(part, given) or isinstance(part, tree.Ambiguous) for part in tree.walk(marked))
        if node.name == "diff" and is_plain and not words and all(value == given for value in others):
            return replace(node, args=(marked, mark, *node.args[2:]))
        reason = (
            f"'{open_definitions[-1]}' has a '{node.name}' in its argument '{variable.name}', and it is not clear"
            f" whether the rest of its formula then moves with '{given.name}': write it out"
        )
        args = tuple(self.of(arg, bound, open_definitions) for arg in node.args)
        return tree.Ambiguous(args, name=node.name, reason=reason)

    def _may_hold(self, node: Node, name: tree.Name) -> bool:
        return any(part == name or self._moves(part, name) for part in tree.walk(node))

    def _moves(self, node: Node, name: tree.Name) -> bool:
        """A point moves with the parameters, and a term such as `rate(x)` with the states too."""
        if isinstance(node, tree.Coordinate):
            return name.name in self.parameters
        if isinstance(node, tree.Name):
            return node.name in _BARE_WORDS and node.name not in (*self.parameters, *self.states)
        return isinstance(node, tree.Call) and node.name in (*vocabulary.TERMS, *vocabulary.PROPERTIES)

    def _count(self, nodes: int) -> None:
        self.size += nodes
        if self.size > limits.EXPANDED_NODES:
            problem = f"with its definitions written out, the formula has over {limits.EXPANDED_NODES} parts"
            raise InputError(problem, "Simplify the definitions.")


def words_in(variable: Node, node: Node) -> Iterator[Node]:
    """The calls that take the variable itself and not its value, as `rate(v)` and `diff(f, v)` take `v`.

    The definitions must have been written out, since one may be called `rate`.
    """
    for call in tree.walk(node):
        if type(call) is tree.Call and call.name in vocabulary.SIGNATURES:
            pairs = zip(call.args, vocabulary.SIGNATURES[call.name].arguments, strict=False)
            if any(arg == variable and kind in ("state", "parameter", "variable") for arg, kind in pairs):
                yield call
