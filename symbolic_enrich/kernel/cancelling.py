"""What a side of an equation means: the typed term, with its removable poles cancelled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symbolic_enrich.kernel import elementary
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE, SIGNS, TRUE, Formula, Sign, all_of, any_of, has_sign, none_zero
from symbolic_enrich.kernel.kinds.delays import present
from symbolic_enrich.kernel.polynomials import ZERO, Ratio, compose, factorise, lift
from symbolic_enrich.kernel.reading import Parts, Reader
from symbolic_enrich.kernel.systems import is_state
from symbolic_enrich.kernel.terms import Term, variable
from symbolic_enrich.language import tree


def as_typed(reader: Reader, node: tree.Node) -> tuple[Term, Parts]:
    """Only in a plain term is it known which divisors cancel.

    That of (1/(1 - x)^2)^n does at n = -1, and that of p(x)/(1 + x) does for some functions p.
    """
    own = Reader(reader.names, reader.exponents)
    term = own.of(node)
    if own.parts.is_plain:
        return term, own.parts
    moving = (value for value in own.parts.divisors if any(map(is_state, elementary.variables(value))))
    fixed = [part for part in term.needs if not any(map(is_state, part.variables))]
    zeros = all_of([*fixed, ~all_of([*_poles(term), none_zero(Ratio(value.num) for value in moving)])])
    return Term(term.value, term.guard, Context().simplify(term.doubt | zeros)), own.parts


def as_a_rate(reader: Reader, node: tree.Node, stated: Context, populations: Sequence[Term]) -> Term:
    """A part of an equation, read as the equations are. `stated` has the signs of the parameters."""
    return cancelled(*as_typed(reader, node), stated, populations)


def counts_in(item: Term | Formula, populations: Sequence[Term]) -> list[Term]:
    """Those of its variables that are populations, now or in the past."""
    return [variable(name) for name in sorted(item.variables) if variable(present(name)) in populations]


def _poles(term: Term) -> list[Formula]:
    return [part for part in term.sure.conjuncts if isinstance(part, Sign) and part.signs == SIGNS["!="]]


def cancelled(term: Term, parts: Parts, stated: Context, populations: Sequence[Term]) -> Term:
    """A term of an equation, with its removable poles cancelled, as `docs/format.md` has it.

    Where the result is sure, the rate is defined. The value is natural there, so it is continuous, and it is the typed
    term wherever no divisor is 0. Of the guard only conditions `!= 0` are dropped, and none that a base needs: so only
    those of divisors, and of kinks across which a slope is continuous. By `_hidden`, the rest mean what they seem to.

    Where it is neither sure nor in doubt, the rate is undefined. In a term that is not plain, `as_typed` has put each
    zero of a divisor in doubt, so nothing else cancels. Otherwise one of these holds, if `_hidden` does:

    1. The `closure` fails. A base or a radicand is then natural and negative, and stays so nearby.
    2. A base or a function's argument has a pole, or the value is 0/0. That is in doubt: by `_removable` in the open
       orthant, and by `edge` where a population in `sure` is 0. If only others are 0, they can rise and leave the
       divisor 0, so that case 4 holds at points nearby. Where a population is negative, the manual calls it a pole.
    3. A base is 0, or a slope is known not to exist. Neither is cancelled, though `edge` doubts it, as authors extend
       x*log(x) by continuity. A logarithm in the value has 0 for its argument only in case 2 or 3.
    4. Only the denominator of the value is 0. The value is unbounded nearby, so no cancelling removes that pole.

    A divisor without states is not 0 inside a claim, by `read_model`. With delays it may be: see `kinds.reading`.
    """
    poles, bases, radicands = _poles(term), parts.bases, parts.radicands
    needs = all_of(has_sign([base], SIGNS[">"]) for base in bases).conjuncts
    kept = all_of(part for part in term.sure.conjuncts if part not in poles or part in needs)
    counts = counts_in(term, populations)
    orthant, known = stated.assuming(*(x >= 0 for x in counts)), stated.assuming(Term(term.value, kept).sure)
    hidden = [part for u in (*bases, *radicands) for part in _hidden(u, orthant) if not known.knows(part)]
    plain = Term(term.value, stated.simplify(all_of([kept, *hidden])))
    doubt, closure = term.doubt, kept.map(_closed)
    nearby = closure
    if doubt != FALSE:  # It may be defined beyond `kept`, as v^n is. There too a pole or an edge may be removable.
        doubt, nearby = doubt | ~all_of(poles), TRUE
    doubt |= any_of(~part for part in hidden if not orthant.knows(part))
    if stated.assuming(*(x >= 0 for x in populations)).knows(plain.sure):
        return Term(plain.value, plain.guard, stated.simplify(doubt))
    top, bottom = Ratio(term.value.num), Ratio(term.value.den)
    no_pole = TRUE if list(elementary.applications(term.value)) else none_zero([bottom]) | ~none_zero([top])
    edge = any_of(x.equals(0) for x in populations if not x.variables.isdisjoint(stated.simplify(plain.sure).variables))
    inside = stated.assuming(*(x > 0 for x in populations))
    gaps = (closure & both for both in _removable(term.value, bases, inside))
    gap = any_of(part for part in gaps if not inside.knows(~part))
    return Term(plain.value, plain.guard, stated.simplify(doubt | all_of([edge, nearby, no_pole]) | gap))


def _hidden(value: Ratio, orthant: Context) -> Iterator[Formula]:
    """Conditions under which the sign of a value is that of its formula, even if its poles cancel from the rate.

    (1 - y)*x >= 0 holds at x = 0, although sqrt((1 - y)/x) is defined at no x > 0 if y > 1. But x/y has the sign of x.
    """
    top, bottom = (has_sign([Ratio(part)], SIGNS[">="]) for part in (value.num, value.den))
    for pole in elementary.poles(value):
        if any(map(is_state, elementary.variables(pole))):
            is_signed = pole == Ratio(value.den) and orthant.knows(top & bottom)
            yield none_zero([pole]) | (top if is_signed else FALSE)


def _closed(leaf: Formula) -> Formula:
    """It holds at each limit of points at which the leaf does. At a pole inside a function, a sign says nothing."""
    if not isinstance(leaf, Sign):
        return leaf
    natural = none_zero(pole for factor in leaf.factors for pole in elementary.poles(factor))
    return has_sign(leaf.factors, leaf.signs | {0}) | ~natural


def _removable(value: Ratio, bases: list[Ratio], inside: Context) -> Iterator[Formula]:
    """Where a function's argument has a pole, or the value is 0/0.

    That covers a factor which only some parameters cancel, as a = 1 does in (1 - x)^2/(a - x).
    """
    for argument in (*(item.argument for item in elementary.applications(value)), *bases):
        poles = (factor for factor, _ in factorise(Ratio(argument.den))[1])
        yield from (~none_zero([pole]) for pole in poles if any(map(is_state, elementary.variables(pole))))
    for factor, _ in factorise(Ratio(value.den))[1]:
        item, zeros = elementary.APPLICATIONS.get(factor.name or ""), {factor.key: ZERO}
        if any(map(is_state, elementary.variables(factor))):
            # Two polynomials have no common zero where a resultant is not 0.
            resultants = (value.num.resultant(lift(factor.num, value.num.context()), x) for x in factor.generators)
            if inside.knows(none_zero([factor])) or any(inside.knows(none_zero([Ratio(r)])) for r in resultants):
                continue
            both = ~none_zero([factor]) & ~none_zero([compose(value.num, zeros)])
            other = {"sin": "cos", "cos": "sin"}.get(item.function) if item else None
            yield both & none_zero([elementary.apply(other, item.argument)]) if item and other else both
