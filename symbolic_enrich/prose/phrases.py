"""Sentences with the kernel's values in them. A formula becomes English, with mathematics at its leaves."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE, TRUE, And, Formula, Or, Property, Quantifier, Sign, all_of, any_of
from symbolic_enrich.kernel.polynomials import ZERO, Ratio
from symbolic_enrich.kernel.terms import Term, at, variable
from symbolic_enrich.language import tree
from symbolic_enrich.language.derivation import Step, Theorem, listed
from symbolic_enrich.language.display import to_tree
from symbolic_enrich.language.tree import sum_of
from symbolic_enrich.language.vocabulary import BRANCHING, PROPERTIES
from symbolic_enrich.prose.voice import Voice, call, chain

_TOO_LONG = "an expression that is too long to print"
_MOST_LEAVES = 14

# What is said when a property holds is outside the square brackets, and when it fails outside the round ones.
_OF_A_SYSTEM = {
    "stable": "{0} is [not ]asymptotically stable",
    "unstable": "{0} is [not ]unstable",
    "hurwitz": "the Jacobian at {0} is [not ]a Hurwitz matrix",
    "globally_stable": "{0} is [not ]globally stable",
    "imaginary_pair": "{0} (has)[does not have] just one simple pair of eigenvalues on the imaginary axis",
    "hopf": "there is (a)[no] Hopf point at {0}",
    "supercritical": "there is (a)[no] supercritical Hopf point at {0}",
    "subcritical": "there is (a)[no] subcritical Hopf point at {0}",
    **{word: f"{{0}} is [not ]a {word}" for word in ("saddle", "node", "focus")},
    **{word: f"there is (a)[no] {word} bifurcation at {{0}}" for word in ("fold", *BRANCHING)},
    "cusp": "{0} is [not ]a cusp point",
    "bogdanov_takens": "{0} is [not ]a Bogdanov-Takens point",
    "bautin": "{0} is [not ]a Bautin point",
    "has_cycle": "there is (a)[no] periodic orbit",
    "bounded": "[not ]every solution is bounded",
    "global_solution": "[not ]every solution stays in the region for all time",
    "persistent": "the system is [not ]persistent",
    "extinct": "{0} (dies out)[does not die out] from every start",
    "converges": "[not ]every solution tends to an equilibrium",
    "invariant": "the set where {0} is [not ]invariant",
    "stable_cycle": "there is (a)[no] stable periodic orbit",
    "unique_cycle": "there is [not ]exactly one periodic orbit",
    "decays": "{0} (tends)[does not tend] to 0 at an exponential rate",
    "survives": "{0} (survives)[does not survive]",
    "tight": "the time averages of the paths are [not ]tight",
}
# What another kind of model says in other words.
OF_A_KIND: dict[type, dict[str, str]] = {}
_OF_AN_ORBIT = {
    "always": "[it is false that ]{1} all along {0}",
    "eventually": "[it is false that ]{1} from some time on along {0}",
    "lasts": "{0} (exists)[does not exist] for all time",
    "confined": "{0} is [not ]bounded for all time",
    "reaches": "{0} (passes)[does not pass] through {1}",
    "limit_point": "{1} is [not ]a limit point of {0}",
    "periodic": "{0} is [not ]periodic",
    "typical": "{0} is [not ]typical of an ergodic measure",
    "gains": "the time average of {1} along {0} is [not ]positive",
}


def say(
    voice: Voice, text: str, *items: Any, show: Iterable[Any] = (), by: Theorem | None = None,
    because: Iterable[Step] = (),
) -> Step:  # fmt: skip
    """Each `{}` takes a term, a point, a formula, a phrase or a list of those. What is None in `show` is left out."""
    first, *rest = text.split("{}")
    inline: list[Any] = []
    for item, words in zip(items, rest, strict=True):
        own = phrase(voice, item)
        first, inline = first + own.text + words, [*inline, *own.inline]
    wanted = list(show)
    shown = tuple(item for item in wanted if item is not None)
    if first.endswith(":") and not shown:
        first = first[:-1] + "."
    if len(shown) < len(wanted):
        first = first[:-1] + " (the certificate has what is too long to print)" + first[-1]
    return Step(first, tuple(inline), shown, by, tuple(because))


def phrase(voice: Voice, item: Any) -> Step:
    if isinstance(item, Step | str):
        return item if isinstance(item, Step) else Step(item)
    if isinstance(item, list):
        return say(voice, listed(len(item)), *item) if item else Step("nothing")
    if isinstance(item, Formula):
        return _formula(voice, tidy(voice, item))
    node = voice.point(item) if isinstance(item, tuple) else voice.math(item)
    return Step(_TOO_LONG) if node is None else Step("{}", (node,))


def orbit(voice: Voice, start: tuple[Term, ...]) -> Step:
    return Step("the orbit") if start == voice.start else say(voice, "the orbit of {}", start)


def _bare(facts: Iterable[Formula]) -> list[Sign]:
    """Those that give the sign of a variable."""
    return [fact for fact in facts if isinstance(fact, Sign) and len(fact.factors) == 1 and fact.factors[0].name]


def tidy(voice: Voice, formula: Formula) -> Formula:
    """Without what is evident, such as that a denominator is not 0. A formula that is evident as a whole is kept."""
    if isinstance(formula, Or) and formula.parts:
        return ~tidy(voice, ~formula)
    signs, strict = _bare(voice.context.facts), [part for part in _bare(formula.conjuncts) if len(part.signs) == 1]
    for context in (voice.context, Context().assuming(*signs)):
        inner = context.assuming(*strict)
        kept = (context.simplify(p) if p in strict else inner.simplify(p) for p in formula.conjuncts)
        if not inner.is_false and (found := all_of(kept)) not in (TRUE, FALSE):
            return found
    plain = (part for part in formula.conjuncts if isinstance(part, Sign) and part.signs == {-1, 1})
    evident = [part for part in plain if inner.knows(part)]
    needed = all_of(part for part in formula.conjuncts if part not in evident)
    return formula if needed == TRUE or inner.is_false else needed


def _formula(voice: Voice, formula: Formula) -> Step:
    if formula in (TRUE, FALSE):
        return Step("nothing more" if formula == TRUE else "a contradiction follows")
    if isinstance(formula, Sign):
        return Step("{}", (node,)) if (node := voice.relation(formula)) else Step("a long condition holds")
    if isinstance(formula, Property):
        return _property(voice, formula)
    if isinstance(formula, Quantifier):
        return _quantified(voice, formula)
    if not isinstance(formula, And | Or) or sum(1 for _ in formula.leaves()) > _MOST_LEAVES:
        return Step("the conditions that the certificate lists hold")
    bare = _bare(formula.conjuncts)
    parts = [_formula(voice if part in bare else voice.given(*bare), part) for part in formula.parts]
    is_long = [
        isinstance(f, And | Or | Quantifier) and len(p.inline) > 1 for p, f in zip(parts, formula.parts, strict=True)
    ]
    parts = [say(voice, "({})", part) if long else part for part, long in zip(parts, is_long, strict=True)]
    return say(voice, listed(len(parts), formula.word), *parts)


def _quantified(voice: Voice, formula: Quantifier) -> Step:
    if place := voice.lexicon.places.get(~formula if formula.universal else formula):
        texts = {
            "one": ("{} exists", "{} does not exist"),
            "two": ("there are two points {}", "there is at most one {}"),
            "three": ("there are three points {}", "there are at most two points {}"),
            "four": ("there are four points {}", "there are at most three points {}"),
        }
        return say(voice, texts[place[1]][formula.universal], tree.Name(name=place[0]))
    outer, voice = voice, replace(voice.naming(formula, formula.names), start=voice.start)
    names = [variable(name) for name in formula.names]
    body = formula.body if formula.universal else ~formula.body
    limits = [p for p in body.disjuncts if isinstance(p, Property) and p.name == "limit_point" and not p.holds]
    if formula.universal and len(limits) == 1 and limits[0].arguments[1] == tuple(names):
        rest = any_of(part for part in body.disjuncts if part != limits[0])
        subject, states = orbit(outer, limits[0].arguments[0]), limits[0].system.x
        return say(
            outer, "{} at each limit point of {}", at(rest, dict(zip(formula.names, states, strict=True))), subject
        )
    if not formula.universal:
        return say(voice, "for some {}, {}", names, formula.body)
    return say(voice, "for no {} is it true that {}", names, ~body)


def _long_run(voice: Voice, fact: Property) -> Step:
    """A constant term goes to the right of the bound."""
    *terms, strict = fact.arguments
    sides = terms[0] if fact.name == "limsup" else terms[1:]
    parts = []
    for side in (h for i, h in enumerate(sides) if -h not in sides[:i]):
        top = side.value.num
        moving = [name in fact.system.states or "@" in name for name in top.context().names()]
        own = {m: c for m, c in top.terms() if not any(p and moves for p, moves in zip(m, moving, strict=True))}
        level = -Ratio(top.context().from_dict(own), side.value.den)
        level = level if Term(level).variables.isdisjoint(fact.system.states) else ZERO
        pieces = [*terms[:1], Term(side.value + level)] if fact.name == "average" else [Term(side.value + level)]
        leading = next((own for own in pieces if not own.value.is_zero), side)
        sign = -1 if voice.given(fact.system.starts).context.signs(leading.value) == {-1} else 1
        nodes = [voice.math(sign * own) for own in (*pieces, Term(level))]
        if None in nodes:
            return Step("a long bound holds in the long run")
        *inner, bound = map(to_tree, nodes)
        if fact.name == "average":
            forms = (tree.Quotient((inner[0], tree.Name(name="t"))), call("mean", inner[1]))
            inner = [form for form, own in zip(forms, pieces, strict=True) if not own.value.is_zero]
        quantity = sum_of(inner)
        limit = call("limsup" if sign > 0 else "liminf", quantity)
        op = ("<" if sign > 0 else ">") + "=" * (not strict)
        is_limit = fact.name == "limsup" and -side in sides
        parts.append(call("tends_to", quantity, bound) if is_limit else chain(limit, op, bound))
    return say(voice, "{}" if fact.holds else "it is false that {}", [Step("{}", (part,)) for part in parts])


def _property(voice: Voice, fact: Property) -> Step:
    if fact.name in ("limsup", "average"):
        return _long_run(voice, fact)
    arguments: Sequence[Any] = [fact.system.x[item] if type(item) is int else item for item in fact.arguments]
    if fact.name in _OF_AN_ORBIT:
        arguments = [orbit(voice, arguments[0]), *arguments[1:]]
    known = _OF_A_SYSTEM | _OF_AN_ORBIT | OF_A_KIND.get(type(fact.system), {})
    pattern = known.get(fact.name, f"the property '{fact.name}' (holds)[fails]")
    dropped, kept = ("[]", "()") if fact.holds else ("()", "[]")
    text = re.sub(rf"\{dropped[0]}.*?\{dropped[1]}|[\{kept[0]}\{kept[1]}]", "", pattern)
    return say(voice, re.sub(r"\{\d}", "{}", text), *(arguments[int(i)] for i in re.findall(r"\{(\d)}", text)))


def is_arithmetic(formula: Formula) -> bool:
    return all(isinstance(leaf, Sign) for leaf in formula.leaves())


def is_worded(voice: Voice, formula: Formula) -> bool:
    """Whether it is a short statement, in the words of the language."""
    leaves, places = list(formula.leaves()), voice.lexicon.places
    is_word = (
        leaf.name in PROPERTIES if isinstance(leaf, Property) else leaf in places or ~leaf in places for leaf in leaves
    )
    return 0 < len(leaves) < 4 and (all(is_word) or (is_arithmetic(formula) and len(formula.key) < 200))
