"""What a function that is not given means: its values, its hypotheses, and the formula that an example puts for it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel import elementary
from symbolic_enrich.kernel.formulas import ANY, SIGNS, TRUE, Formula, Signs, all_of, resolved
from symbolic_enrich.kernel.polynomials import ZERO
from symbolic_enrich.kernel.terms import Term, bind, derived, variable
from symbolic_enrich.kernel.unknowns import Orders, Unknown
from symbolic_enrich.language import tree
from symbolic_enrich.language.definitions import functions_of
from symbolic_enrich.language.functions import Applied, Function
from symbolic_enrich.model.study import Claim, Model

_ZERO = tree.number(0)


def dummies(function: Function) -> tuple[str, ...]:
    """The variables of a formula for the function."""
    return tuple(f"@@{name}" for name in function.arguments)


def value(node: Applied, arguments: Sequence[Term]) -> Term:
    """It is undefined where an argument is negative. One that is never so in the closed orthant needs no guard."""
    function, orders = node.function, node.function.derivatives[node.name]
    guard = all_of(u >= 0 for u, is_inside in zip(arguments, node.inside, strict=True) if not is_inside)
    if (found := function.formula) is None:
        own = replace(symbol(function), orders=orders)
        return derived(elementary.apply_unknown(own, [u.value for u in arguments]), arguments, guard)
    for name, order in zip(dummies(function), orders, strict=True):
        for _ in range(order):
            found = found.diff(name)
    found = found.at(dict(zip(dummies(function), arguments, strict=True)))
    return found + derived(ZERO, arguments, guard)


@lru_cache(maxsize=256)
def symbol(function: Function) -> Unknown:
    """With the hypotheses that give the function or a derivative a sign, and what the mean value theorem adds."""
    names, plain = tuple(tree.Name(name=name) for name in function.arguments), (0,) * len(function.arguments)
    signs = dict[Orders, tuple[Signs, Signs]]()

    def learn(orders: Orders, closed: Signs, inside: Signs) -> None:
        before = signs.get(orders, (ANY, ANY))
        signs[orders] = before[0] & closed, before[1] & inside

    def is_plain(node: tree.Node) -> bool:
        if isinstance(node, tree.Call) and node.name in function.derivatives:
            return all(isinstance(arg, tree.Name | tree.Number) for arg in node.args)
        is_slope = isinstance(node, tree.Call) and node.name == "diff"
        return is_slope or isinstance(node, tree.Name | tree.Number | tree.Compare | tree.Logic)

    def orders_of(node: tree.Node) -> Orders | None:
        if isinstance(node, tree.Call) and node.name == "diff" and (inner := orders_of(node.args[0])):
            is_own = node.args[1] in names
            return tuple(k + (x == node.args[1]) for k, x in zip(inner, names, strict=True)) if is_own else None
        return function.derivatives.get(node.name) if isinstance(node, tree.Call) and node.args == names else None

    edges = [tree.Call((*names[:i], _ZERO, *names[i + 1 :]), name=function.name) for i in range(len(names))]
    at_edge = dict.fromkeys(edges, ANY)
    # A hypothesis that is undefined somewhere says nothing there.
    for node in (node for node in function.hypotheses if all(map(is_plain, tree.walk(node)))):
        is_inner = isinstance(node, tree.Logic) and node.op == "=>"
        if is_inner and not all(x in names and (op, y) == (">", _ZERO) for x, op, y in _links(node.args[0])):
            continue
        for term, op, bound in _links(node.args[1] if is_inner else node):
            is_above = isinstance(bound, tree.Number) and bound.value > 0 and -1 not in SIGNS[op]
            own = SIGNS[">"] if is_above else SIGNS[op] if bound == _ZERO else ANY
            if orders := orders_of(term):
                learn(orders, ANY if is_inner else own, own)
            if term in at_edge and not is_inner:
                at_edge[term] &= own
    for i, start in enumerate(at_edge.values()):  # f(s) = f(0) + s*f'(u) at some u between 0 and s
        closed, inside = signs.get(tuple(int(i == j) for j in range(len(names))), (ANY, ANY))
        learn(plain, start | _added(start, inside if len(names) == 1 else closed), _added(start, inside))
    zeros = [i for i, start in enumerate(at_edge.values()) if start == {0}]
    # Signs that contradict each other are left to the hypotheses, which can then show it.
    rows = ((k, closed | {0} if any(not k[i] for i in zeros) else closed, own) for k, (closed, own) in signs.items())
    kept = sorted((row for row in rows if row[1] and row[2] and row[2] != ANY), key=lambda row: row[0])
    return Unknown(function.name, function.arguments, plain, tuple(zeros), tuple(kept))


def _added(first: Signs, second: Signs) -> Signs:
    """The signs of a sum."""
    return ANY if any(a * b < 0 for a in first for b in second) else frozenset(a or b for a in first for b in second)


def _links(node: tree.Node) -> Iterator[tuple[tree.Node, str, tree.Node]]:
    """The comparisons of a conjunction, with any number on the right. Another part says nothing."""
    if isinstance(node, tree.Logic) and node.op == "and":
        yield from (link for part in node.args for link in _links(part))
    elif isinstance(node, tree.Compare):
        for left, op, right in zip(node.args, node.ops, node.args[1:], strict=False):
            turned = right, op.translate(str.maketrans("<>", "><")), left
            yield turned if isinstance(left, tree.Number) else (left, op, right)
    else:
        yield node, "==", node


def hypotheses(
    model: Model, function: Function, read: Callable[[tree.Node, dict[str, Term]], tuple[Formula, Formula]]
) -> Formula:
    """`read` gives what a hypothesis needs of the parameters, and what it says at the arguments.

    A need that is in doubt binds only an example, and the values to which a parameter may move.
    """
    if "diff" in functions_of(model.definitions):  # `symbol` reads the hypotheses as they were typed.
        raise CannotCompute("beside a function that is not given, 'diff' must mean the derivative: rename the other")
    own = {name: variable(name) for name in dummies(function)}
    hidden = {name: tree.Name(name=dummy) for name, dummy in zip(function.arguments, own, strict=True)}
    parts = [TRUE if function.formula is None else function.formula.smooth(own)]
    for node in function.hypotheses:
        needs, condition = read(model.expand(tree.substitute(node, hidden)), own)
        is_general = function.formula is None
        parts += [resolved(need, TRUE) if is_general and not need.variables else need for need in needs.conjuncts]
        parts.append(condition)

    def everywhere(part: Formula) -> Formula:
        used = [name for name in own if name in part.variables]
        return bind(True, used, all_of(own[name] >= 0 for name in used).implies(part))

    return all_of(map(everywhere, parts))


def with_formulas(claim: Claim, formulas: Mapping[str, Term]) -> Claim:
    """The claim about these functions. That they are smooth, and meet the hypotheses, is among its assumptions."""
    if not formulas:
        return claim
    model = claim.model
    given = {name: replace(own, formula=Term(formulas[name].value)) for name, own in model.functions.items()}
    return replace(claim, model=replace(model, functions=given, key=f"{model.key}{formulas}"))
