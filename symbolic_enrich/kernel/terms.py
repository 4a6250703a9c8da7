"""Terms: real functions that may be undefined, and the formulas that compare them or bind their variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction

from symbolic_enrich.errors import Invalid
from symbolic_enrich.kernel import elementary
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import (
    FALSE,
    MAYBE,
    SIGNS,
    TRUE,
    Formula,
    Quantifier,
    Sign,
    all_of,
    has_sign,
    none_zero,
    provided,
    resolved,
)
from symbolic_enrich.kernel.memory import remembered
from symbolic_enrich.kernel.polynomials import ZERO, Keyed, Ratio, cached


@dataclass(frozen=True, eq=False, repr=False)
class Term(Keyed):
    """Where it is `sure`, the term is defined, is its `value`, and is continuous within that set.

    Elsewhere it is undefined, except that nothing is known of it where `doubt` holds. A comparison says that both sides
    are defined, so `~(a > b)` is weaker than `a <= b`. `==` compares terms as data: the formula is `a.equals(b)`.

    >>> x = variable("x")
    >>> ((x**2 - 1) / (x - 1)).equals(x + 1)
    (x-1) != 0
    """

    value: Ratio
    guard: Formula = TRUE
    doubt: Formula = FALSE

    @staticmethod
    def of(value: Operand) -> Term:
        return value if isinstance(value, Term) else _plain(Ratio.of(value))

    @cached
    def key(self) -> str:
        plain = self.guard == TRUE and self.doubt == FALSE
        return f"{{{self.value}}}" if plain else f"{{{self.value} if {self.guard} or perhaps {self.doubt}}}"

    @cached
    def variables(self) -> frozenset[str]:
        return elementary.variables(self.value) | self.guard.variables | self.doubt.variables

    @cached
    def sure(self) -> Formula:
        return resolved(self.guard, FALSE) & none_zero(elementary.poles(self.value))

    @property
    def defined(self) -> Formula:
        return self.sure | (self.doubt & MAYBE)

    @property
    def needs(self) -> list[Formula]:
        """Parts of `sure` without which the term is undefined, since its doubt cannot stand in for them."""
        return [p for p in self.sure.conjuncts if self.doubt == FALSE or Context().assuming(~p).knows(~self.doubt)]

    @remembered()
    def has_sign(self, op: str) -> Formula:
        return (self.sure & has_sign([self.value], SIGNS[op])) | all_of([self.doubt, ~self.sure, MAYBE])

    def __gt__(self, other: Operand) -> Formula:
        return (self - other).has_sign(">")

    def __ge__(self, other: Operand) -> Formula:
        return (self - other).has_sign(">=")

    def __lt__(self, other: Operand) -> Formula:
        return (self - other).has_sign("<")

    def __le__(self, other: Operand) -> Formula:
        return (self - other).has_sign("<=")

    def equals(self, other: Operand) -> Formula:
        return (self - other).has_sign("==")

    def differs(self, other: Operand) -> Formula:
        return (self - other).has_sign("!=")

    @remembered()
    def __add__(self, other: Operand) -> Term:
        return derived(self.value + Term.of(other).value, (self, Term.of(other)))

    @remembered()
    def __mul__(self, other: Operand) -> Term:
        return derived(self.value * Term.of(other).value, (self, Term.of(other)))

    __radd__, __rmul__ = __add__, __mul__

    @remembered()
    def __neg__(self) -> Term:
        return Term(-self.value, self.guard, self.doubt)

    def __sub__(self, other: Operand) -> Term:
        return self + -other

    def __rsub__(self, other: Operand) -> Term:
        return -self + other

    def __truediv__(self, other: Operand) -> Term:
        return self * Term.of(other) ** -1

    def __rtruediv__(self, other: Operand) -> Term:
        return self**-1 * other

    @remembered()
    def __pow__(self, other: Operand) -> Term:
        """A power that is not whole needs a base >= 0. At 0 it is sure only under a positive rational constant."""
        exponent = Term.of(other)
        base, both, number = self.value, (self, exponent), exponent.value.number
        if number is None:
            value = ZERO if base.is_zero else elementary.exp(exponent.value * elementary.log(base))
            near = [] if exponent.variables else [Ratio.of(n) for n in range(-9, 9)]
            is_between = any(has_sign([exponent.value - n, exponent.value - n - 1], SIGNS["<"]) == TRUE for n in near)
            may_be_whole = FALSE if is_between else has_sign([exponent.value, exponent.value - 1], SIGNS[">="])
            may_vanish = has_sign([base], SIGNS["=="]) & has_sign([exponent.value], SIGNS[">"])
            return derived(value, both, has_sign([base], SIGNS[">"]), may_be_whole | may_vanish)
        if base.is_zero and number < 0:
            return derived(ZERO, both, FALSE)
        if number.denominator == 1:
            return derived(base ** int(number), both, none_zero([base]) if number < 0 else TRUE)
        return derived(elementary.power(base, number), both, has_sign([base], SIGNS[">=" if number > 0 else ">"]))

    @remembered()
    def exp(self) -> Term:
        return derived(elementary.exp(self.value), (self,))

    @remembered()
    def log(self) -> Term:
        value = ZERO if self.value.is_zero else elementary.log(self.value)
        return derived(value, (self,), has_sign([self.value], SIGNS[">"]))

    def sqrt(self) -> Term:
        return self ** Fraction(1, 2)

    def sin(self) -> Term:
        return derived(elementary.apply("sin", self.value), (self,))

    def cos(self) -> Term:
        return derived(elementary.apply("cos", self.value), (self,))

    def asin(self) -> Term:
        return derived(elementary.apply("asin", self.value), (self,), has_sign([1 - self.value**2], SIGNS[">="]))

    def atan(self) -> Term:
        return derived(elementary.apply("atan", self.value), (self,))

    def __abs__(self) -> Term:
        return derived(elementary.power(self.value, Fraction(1)), (self,))

    def max(self, other: Term) -> Term:
        return (self + other + abs(self - other)) / 2

    def smooth(self, names: Iterable[str]) -> Formula:
        """A condition under which, as these variables move a little, the term stays sure and is analytic in them."""
        moving = frozenset(names)
        items = [item for item in elementary.applications(self.value) if elementary.variables(item.argument) & moving]
        sines = (has_sign([1 - item.argument**2], SIGNS[">"]) for item in items if item.function == "asin")
        roots = none_zero(item.argument for item in items if item.function == "root")
        return all_of([interior(self.sure, moving), roots, *sines])

    @remembered(lambda self, name: (id(self), name))
    def diff(self, name: str) -> Term:
        """The partial derivative. Where the term is defined but not `smooth`, nothing is known of it."""
        smooth = self.smooth([name])
        doubt = self.doubt if smooth == self.sure else _tidy((self.sure | self.doubt) & ~smooth)
        return Term(elementary.derivative(self.value, name), smooth, doubt)

    def replaced(self, values: Mapping[str, Ratio]) -> Term:
        """The term with variables replaced. It is right where the values are natural."""
        used = tuple(pair for pair in values.items() if pair[0] in self.variables)
        return self._replaced(used) if used else self

    @remembered(lambda self, used: (id(self), used))
    def _replaced(self, used: tuple[tuple[str, Ratio], ...]) -> Term:
        values, non_zero = dict(used), list[Ratio]()
        try:
            value = elementary.substitute(self.value, values, non_zero)
        except ZeroDivisionError:
            value, non_zero = ZERO, [ZERO]
        sure = self.sure.replaced(values)
        sure = _tidy(sure) if "MAYBE" in sure.key else sure
        doubt = self.doubt.replaced(values) | (sure if "MAYBE" in sure.key else FALSE)
        return Term(value, resolved(sure, FALSE) & none_zero(non_zero), _tidy(resolved(doubt, TRUE)))

    def at(self, values: Mapping[str, Term]) -> Term:
        """The composite function."""
        used = {name: value for name, value in values.items() if name in self.variables}
        return self._at(used)

    @remembered(lambda self, used: (id(self), *used, *map(id, used.values())))
    def _at(self, used: Mapping[str, Term]) -> Term:
        inner = self.replaced({name: term.value for name, term in used.items()})
        outer = derived(ZERO, tuple(used.values()))
        return Term(inner.value, inner.guard & outer.sure, _tidy((outer.sure & inner.doubt) | outer.doubt))


Operand = Term | Ratio | Fraction | int
Point = tuple[Term, ...]
PI = Term(elementary.PI)


def variable(name: str) -> Term:
    return _plain(elementary.variable(name))


@remembered()
def _plain(value: Ratio) -> Term:
    return Term(value)


def _tidy(formula: Formula) -> Formula:
    return formula if formula is TRUE or formula is FALSE else Context().simplify(formula)


def derived(value: Ratio, operands: Sequence[Term], condition: Formula = TRUE, doubt: Formula = FALSE) -> Term:
    """The result of an operation that is defined under a condition on the values of its operands."""
    sure = all_of([term.sure for term in operands])
    if doubt is FALSE and all(term.doubt is FALSE for term in operands):
        return Term(value, sure if condition is TRUE else sure & condition)
    doubt = doubt if doubt == FALSE else all_of([sure, ~condition, doubt])
    if any(term.doubt != FALSE for term in operands):
        doubt |= all_of([*(term.sure | term.doubt for term in operands), ~sure])
    return Term(value, sure & condition, _tidy(doubt))


def total(terms: Iterable[Operand]) -> Term:
    return _total(*map(Term.of, terms))


@remembered()
def _total(*parts: Term) -> Term:
    return derived(sum((term.value for term in parts), ZERO), parts)


def same(first: Sequence[Term], second: Sequence[Term]) -> Formula:
    return all_of(a.equals(b) for a, b in zip(first, second, strict=True))


def interior(formula: Formula, names: frozenset[str]) -> Formula:
    """A condition under which the formula holds, and goes on holding as the variables move a little."""

    def inside(leaf: Formula) -> Formula:
        if leaf.variables.isdisjoint(names):
            return leaf
        if not isinstance(leaf, Sign):
            return FALSE
        continuous = none_zero(pole for factor in leaf.factors for pole in elementary.poles(factor))
        return has_sign(leaf.factors, leaf.signs - {0}) & continuous

    return resolved(formula, FALSE).map(inside)


def at(formula: Formula, values: Mapping[str, Term]) -> Formula:
    """The formula with terms for variables. Nothing is known of it where one of those is not sure."""
    used = {name: term for name, term in values.items() if name in formula.variables}
    sure = all_of(term.sure for term in used.values())
    return provided(sure, formula.replaced({name: term.value for name, term in used.items()}))


def bind(universal: bool, names: Sequence[str], body: Formula, hints: Sequence[str] = ()) -> Formula:
    """A quantifier. Its variables are named by its depth, so equal statements get equal formulas."""
    level = 1 + _depth(body)
    own = tuple(f"@{level}.{i}" for i in range(len(names)))
    if not body.variables.isdisjoint(own) or len(set(names)) < len(names):
        raise Invalid("a quantifier would capture a variable")
    renamed = body.replaced({name: elementary.variable(new) for name, new in zip(names, own, strict=True)})
    return Quantifier(universal, own, TRUE, tuple(hints or (name.lstrip("@.") for name in names))).over(_tidy(renamed))


def _depth(formula: Formula) -> int:
    inner = (leaf for leaf in formula.leaves() if isinstance(leaf, Quantifier))
    return max((max(int(leaf.names[0][1:].split(".")[0]), _depth(leaf.body)) for leaf in inner), default=0)


_NESTING = ContextVar("nesting", default=0)


def _quantify(universal: bool, hints: Sequence[str], body: Callable[..., Formula]) -> Formula:
    names = [f"@@{_NESTING.get()}.{i}" for i in range(len(hints))]
    token = _NESTING.set(_NESTING.get() + 1)
    try:
        return bind(universal, names, body(*map(variable, names)), hints)
    finally:
        _NESTING.reset(token)


def forall(hints: Sequence[str], body: Callable[..., Formula]) -> Formula:
    """`body` gets one term for each hint.

    >>> forall(["s"], lambda s: s.exp() > s)
    forall[@1.0: (@1.0-exp(@1.0)) < 0]
    """
    return _quantify(True, hints, body)


def exists(hints: Sequence[str], body: Callable[..., Formula]) -> Formula:
    return _quantify(False, hints, body)
