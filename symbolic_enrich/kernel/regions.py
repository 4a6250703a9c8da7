"""What the `region` of a model means: equalities that restrict the model, and conditions that limit its starts."""

from __future__ import annotations

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import Formula, all_of
from symbolic_enrich.kernel.reading import Reader, conditions
from symbolic_enrich.kernel.systems import is_state
from symbolic_enrich.language import tree
from symbolic_enrich.model.study import Model


def _links(model: Model) -> list[tree.Node]:
    return [link for node in model.region for link in tree.conjuncts(model.expand(node))]


def starts(model: Model, reader: Reader) -> Formula:
    """That the conditions other than equalities are defined and true."""
    return all_of(conditions(reader, [link for link in _links(model) if not _is_equation(link, model.states)]))


def restriction(model: Model, reader: Reader, stated: Context) -> tuple[Formula, Formula]:
    """The set to which the equalities restrict the model, and the condition that their terms are defined."""
    equations = [link for link in _links(model) if _is_equation(link, model.states)]
    if not all(_only_equates(link, model.states) for link in equations):
        raise CannotCompute("only equalities in the states, joined by 'and' or 'or', can restrict a model")
    equal, defined = conditions(reader, equations)
    # Unlike a comparison, a choice may be true where a term is undefined.
    _, options = conditions(reader, [link for link in equations if isinstance(link, tree.Logic)])
    moving = (part for part in options.conjuncts if any(map(is_state, part.variables)))
    return all_of(map(stated.simplify, (equal & all_of(moving)).conjuncts)), defined


def _is_equation(node: tree.Node, states: tuple[str, ...], holds: bool = True) -> bool:
    """Whether each option of the condition, or else of its negation, equates states.

    This goes by the text, so that it is the same for all parameters.
    """
    if not isinstance(node, tree.Logic):
        op, links = "==" if holds else "!=", (link for link in tree.conjuncts(node) if isinstance(link, tree.Compare))
        found = [link.ops == (op,) and not set(tree.names(link)).isdisjoint(states) for link in links]
        return any(found) and (holds or all(found))
    is_turned = node.op in ("not", "=>")
    found = [_is_equation(arg, states, holds != (is_turned and i == 0)) for i, arg in enumerate(node.args)]
    return node.op != "<=>" and (any if (node.op == "and") == holds else all)(found)


def _only_equates(node: tree.Node, states: tuple[str, ...]) -> bool:
    """Whether it is made of equalities in the states, by `and` and `or` alone."""
    if isinstance(node, tree.Logic):
        return node.op in ("and", "or") and all(_only_equates(arg, states) for arg in node.args)
    is_equality = isinstance(node, tree.Compare) and set(node.ops) == {"=="}
    return is_equality and not any(set(tree.names(link)).isdisjoint(states) for link in tree.conjuncts(node))
