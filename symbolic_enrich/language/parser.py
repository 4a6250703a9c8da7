"""The grammar of the statement language. Text is only ever parsed, never run.

Every verdict rests on the parser, and every command waits for it. A parser generator would add thousands of lines to
what is trusted, and take longer to load than a study takes to read.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import pairwise

from symbolic_enrich.errors import InputError
from symbolic_enrich.language import limits, tree
from symbolic_enrich.language.lexer import DERIVED, Token, fault, tokenise
from symbolic_enrich.language.printing import write
from symbolic_enrich.language.tree import Node, check_depth, product_of
from symbolic_enrich.language.typography import check_exponents, plain

# How tightly each kind of token binds. A word after an operand is a factor beside it.
_IFF, _IMPLIES, _OR, _AND, _NOT, _RELATION, _SUM, _PRODUCT = range(8)
_WORDS = ("NAME", "COORDINATE", "FUNCTION", "DERIVED", "(")
_LEVELS = {"<=>": _IFF, "=>": _IMPLIES, "or": _OR, "and": _AND, "RELATION": _RELATION, "+": _SUM, "-": _SUM}
_LEVELS |= dict.fromkeys(("*", "/", *_WORDS), _PRODUCT)


def parse(text: str, functions: Collection[str] = (), variables: Collection[str] = ()) -> Node:
    """Read a term or a statement. `functions` are the model's own, and `variables` shadow built-in words.

    >>> write(parse("r x(1 − x/K)**2 > 0.5"))
    'r*x*(1 - x/K)^2 > 0.5'
    """
    if len(text) > limits.FORMULA_CHARACTERS:
        raise InputError(f"a formula is longer than {limits.FORMULA_CHARACTERS} characters", "Name parts of it.")
    check_exponents(text)
    text = plain(text)
    parser = _Parser(text, tokenise(text, functions, variables))
    try:
        node = parser.formula()
    except RecursionError:
        raise tree.too_deep() from None
    parser.expect("END")
    check_depth(node)
    return node


def write_out(name: str, args: Sequence[Node]) -> Node:
    """A call of one of the `DERIVED` functions, in the words of the language."""
    body = parse(DERIVED[name])
    arguments = tree.names(body)
    if len(args) != len(arguments):
        raise InputError(f"'{name}' is given {len(args)} arguments", f"Write {name}({', '.join(arguments)}).")
    node = tree.substitute(body, dict(zip(arguments, args, strict=True)))
    if tree.exceeds(node, limits.EXPANDED_NODES // 20):
        raise InputError(f"the argument of '{name}' is too long", f"Write {DERIVED[name]} in its place.")
    return node


def read_number(text: str) -> Fraction:
    """An exact decimal, refused before it is built if it is absurdly long."""
    mantissa, _, exponent = text.lower().partition("e")
    if len(mantissa) > limits.DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > limits.EXPONENT:
        raise InputError(f"the number {text[:30]} is too long", "Rescale the model, or use a parameter.")
    return Fraction(text)


def _syntax_error(text: str, token: Token) -> InputError:
    if not text.strip():
        return InputError("the formula is empty", "Write it, or remove the entry.")
    if token.kind == "END":
        return fault(text, len(text.rstrip()), "the formula ends too soon", "Add what is missing at the end.")
    remedy = {
        ",": "A comma belongs in a list, or among the arguments of a defined function. Decimals take a point.",
        "NUMBER": "Put an operator before the number.",
    }.get(token.kind, "An operand or an operator is missing here, or one is doubled.")
    remedy = "Write '=>' for an implication, and '<=>' for an equivalence." if "->" in text else remedy
    return fault(text, token.start, f"unexpected '{token.text}'", remedy)


class _Parser:
    """Each method reads one phrase, and leaves the token that follows it."""

    def __init__(self, text: str, tokens: Sequence[Token]) -> None:
        self.text, self.rest = text, [Token("END", "", len(text)), *reversed(tokens)]

    def take(self, *kinds: str) -> Token | None:
        return self.rest.pop() if self.rest[-1].kind in kinds else None

    def expect(self, *kinds: str) -> Token:
        if (token := self.take(*kinds)) is None:
            raise _syntax_error(self.text, self.rest[-1])
        return token

    def formula(self, least: int = _IFF) -> Node:
        """The longest one whose operators bind at least so tightly. `=>` groups to the right."""
        node = tree.Logic((self.formula(_NOT),), op="not") if least <= _NOT and self.take("not") else self.signed()
        while (level := _LEVELS.get(self.rest[-1].kind, -1)) >= least:
            if self.take("=>"):
                node = tree.Logic((node, self.formula(_IMPLIES)), op="=>")
            else:
                node = self.product(node) if level == _PRODUCT else self.chain(node, level)
        return node

    def chain(self, first: Node, level: int) -> Node:
        """Operands with `<=>`, with `or`, with `and`, with relations, or with `+` and `-` between them."""
        parts, ops = [first], []
        while _LEVELS.get(self.rest[-1].kind) == level:
            ops.append(self.rest.pop().text)
            part = self.formula(level + 1)
            parts.append(tree.Negative((part,)) if ops[-1] == "-" else part)
        if level == _IFF:
            return _equivalent(parts)
        if level == _RELATION:
            return tree.Compare(tuple(parts), ops=tuple(ops))
        return tree.Sum(tuple(parts)) if level == _SUM else tree.Logic(tuple(parts), op=ops[0])

    def product(self, first: Node) -> Node:
        factors, just_divided = [first], False
        while _LEVELS.get(self.rest[-1].kind) == _PRODUCT:
            op, factor = self.take("*", "/"), self.signed()
            if just_divided and op is None:
                raise _ambiguous(factors[0], factor)
            just_divided = op is not None and op.kind == "/"
            if just_divided:
                factors = [tree.Quotient((product_of(factors), factor))]
            else:
                factors.append(factor)
        return product_of(factors)

    def signed(self) -> Node:
        """A power binds more tightly than a sign before it, and groups to the right."""
        while self.take("+"):
            pass
        if self.take("-"):
            return tree.Negative((self.signed(),))
        if token := self.take("NUMBER"):
            base: Node = tree.Number(value=read_number(token.text), text=token.text.rstrip("."))
        else:
            base = tree.Vector(self.listed("]")) if self.take("[") else self.word()
        return tree.Power((base, self.signed())) if self.take("^") else base

    def word(self) -> Node:
        """A name, a coordinate, a call or a formula in brackets, with any indices."""
        kind, text, _ = self.expect(*_WORDS)
        if kind == "(":
            node = self.formula()
            self.expect(")")
        elif kind == "NAME":
            node = tree.Name(name=text)
        elif kind == "COORDINATE":
            point, state = text.split(".")
            node = tree.Coordinate(point=point, state=state)
        else:
            self.expect("(")
            args = () if kind == "FUNCTION" and self.take(")") else self.listed(")")
            node = tree.Call(args, name=text) if kind == "FUNCTION" else write_out(text, args)
        while self.take("["):
            node = tree.Index((node, *self.listed("]")))
        return node

    def listed(self, closing: str) -> tuple[Node, ...]:
        parts = [self.formula()]
        while self.expect(",", closing).kind == ",":
            parts.append(self.formula())
        return tuple(parts)


def _equivalent(parts: Sequence[Node]) -> Node:
    """A chain says that each statement is equivalent to the next, so it holds the inner ones twice."""
    if any(tree.exceeds(part, limits.EXPANDED_NODES // 20) for part in parts[1:-1]):
        raise InputError("a chain of '<=>' is too long", "Write one claim for each link.")
    links = tuple(tree.Logic(pair, op="<=>") for pair in pairwise(parts))
    return tree.Logic(links, op="and") if len(links) > 1 else links[0]


def _ambiguous(quotient: Node, factor: Node) -> InputError:
    above = tree.Product((quotient, factor))
    check_depth(above)
    below = tree.Quotient((quotient.args[0], tree.Product((quotient.args[1], factor))))
    return InputError(
        f"a product without '*' after a division is ambiguous: it may mean {write(above)} or {write(below)}",
        "Write the one that you mean.",
    )
