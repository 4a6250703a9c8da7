"""The reproduction number of an epidemic model, its threshold, the bifurcation there, and its sensitivity indices."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import sympy as sp

from symbolic_enrich.analysis import asking, conditions
from symbolic_enrich.analysis.frame import Frame, frame_of
from symbolic_enrich.analysis.infections import recognised
from symbolic_enrich.analysis.pieces import Pieces, call, decimal, equals, label, length
from symbolic_enrich.analysis.results import Analysis, Landmark, Reproduction
from symbolic_enrich.kernel import elementary, formulas
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import FALSE, OPERATORS, TRUE, Formula, Sign, all_of, resolved
from symbolic_enrich.kernel.matrices import Matrix
from symbolic_enrich.kernel.places import coordinates
from symbolic_enrich.kernel.polynomials import Ratio
from symbolic_enrich.kernel.reading import spelt
from symbolic_enrich.kernel.reproduction import Radius, radius
from symbolic_enrich.kernel.statements import elaborate
from symbolic_enrich.kernel.terms import Term
from symbolic_enrich.kernel.words import ClaimReader
from symbolic_enrich.language import formula as plain
from symbolic_enrich.language.derivation import Step, listed, step
from symbolic_enrich.language.display import to_tree
from symbolic_enrich.model.study import Model
from symbolic_enrich.prose.expressions import name_of
from symbolic_enrich.search.bifurcations.unfolding import tests_of
from symbolic_enrich.search.drafts import SETBACKS
from symbolic_enrich.search.equilibria.solving import coefficients, is_linear

_LONGEST_SHOWN, _MOST_STATES = 60, 8


def derive(analysis: Analysis) -> Pieces:
    model = analysis.model if analysis.model.infected else recognised(analysis.model)
    if model is None:
        return
    if not model.new_infections:
        yield step("The equations do not show the new infections. List them under 'new_infections'.")
        return
    frame, rows = frame_of(analysis.model), [model.states.index(x) for x in model.infected]
    free = [e for e in analysis.equilibria if all(e.face[i] == "0" for i in rows) and not e.is_exceptional]
    if not free:
        yield from [step("No equilibrium without infection was found.")] * bool(analysis.model.infected)
        return
    item = max(free, key=lambda e: (e.face.count("+"), e.is_explicit))
    reader = ClaimReader(model, {})
    gains, losses = reader.next_generation(label(item))
    whole = radius(gains, losses)
    there = frame.context.assuming(
        *(resolved(part, TRUE) for part in reader.defined),
        reader._place(label(item)).feasible(reader._point(label(item))),
    )
    f, v = (tuple(tuple(frame.expr(entry, there) for entry in row) for row in own) for own in (gains, losses))
    found = Reproduction(item.name, model.infected, not analysis.model.infected, f, v)
    yield {"reproduction": found}
    yield _opening(model, found)
    letters = frame.unused(("F", "Fn")), frame.unused(("V", "Vn"))
    text = f"At {{}} the next-generation matrix{' of the drift' * bool(model.noise)} is F times the inverse of V, with"
    yield step(text.replace("F", "{}").replace("V", "{}"), label(item), *letters, show=map(equals, letters, (f, v)))
    context = there.assuming(resolved(whole.domain, FALSE))
    strains = [_radius(block) for block in whole.blocks]
    if context.is_false or any(own.sure == FALSE for own in strains):
        yield step("Its spectral radius is undefined." if context.is_false else "No formula for its radius was found.")
        return
    context = conditions.with_signs(context, [own.value for own in strains])
    values = [_under_one_root(frame.expr(own, context)) for own in strains]
    formula = call("max", *values) if len(values) > 1 else values[0]
    if not asking.holds(model, equals(call("reproduction_number", label(item)), formula)):
        yield step("No formula for its radius was proved.")
        return
    marks = tuple(_marks(frame, strains, values, item.name))
    bounds = [_excess(own, context) for own in strains] if item.is_explicit else []
    excesses = {mark.name: frame.expr(own) for mark, own in zip(marks, bounds, strict=False) if own is not None}
    found = replace(found, numbers=marks, excesses=excesses)
    known = (own for e in analysis.equilibria for own in (e.exists, e.hurwitz) if own is not None)
    near = (leaf for own in known for leaf in own.leaves() if restated(frame, found, leaf) != leaf)
    sides = dict.fromkeys(pair for leaf in near for pair in permutations((leaf.left, leaf.right)))  # type: ignore[attr-defined]
    atoms = [plain.Atom(left, op, right) for left, right in sides for op in OPERATORS.values()]
    found = replace(found, restated={atom: restated(frame, found, atom) for atom in atoms})
    yield {"reproduction": found}
    text = "So the basic reproduction number is" + " the largest of" * (len(marks) > 1)
    yield step(text, show=[equals(sp.Symbol(mark.name), mark.value) for mark in marks])
    if not conditions.known(there, whole.domain):
        domain = conditions.simpler(resolved(whole.domain, FALSE), there)
        yield step("It is defined only if {}.", frame.balanced(domain, there))
    if len(marks) == 1 and item.is_explicit:
        yield {"reproduction": (found := replace(found, sensitivities=_sensitivities(frame, strains[0], context)))}
        yield from _indices(found, analysis)
        with suppress(*SETBACKS):
            if bounds[0] is not None and len(model.states) <= _MOST_STATES:
                yield from _onset(frame, found, bounds[0], gains, context)


def _opening(model: Model, found: Reproduction) -> Step:
    states = list(map(sp.Symbol, found.infected))
    new = [piece for x, part in model.new_infections.items() for piece in (part, sp.Symbol(x))]
    text = (
        f"The infected {'states are' if len(states) > 1 else 'state is'} {listed(len(states))}, and the new infections"
    )
    text += f" are {listed(len(new) // 2).replace('{}', '{} in {}')}."
    return step(text + " That is a guess, which 'infected' in a study overrides." * found.is_guess, *states, *new)


def _radius(block: Matrix) -> Radius:
    return radius(block, tuple(tuple(Term.of(int(i == j)) for j in range(len(block))) for i in range(len(block))))


def _under_one_root(value: sp.Expr) -> sp.Expr:
    return sp.sqrt(value**2) if (value**2).is_rational_function() and not value.is_rational_function() else value


def _marks(frame: Frame, strains: list[Radius], values: list[sp.Expr], point: str) -> Iterator[Landmark]:
    """The study's own names, or else R0, or R1, R2, ... for the blocks of a matrix that has several."""
    for n, (own, value) in enumerate(zip(strains, values, strict=True), len(strains) > 1):
        name = dict(frame.names).get(own.value) or frame.unused((f"R{n}", f"R_{n}", f"Rng{n}"))
        yield Landmark(str(name), value, f"the infection can invade {point}")


def _excess(number: Radius, context: Context) -> Ratio | None:
    """A polynomial that is proved to have the sign of the number less 1."""
    above, below = (conditions.simpler(number.compared(op, Term.of(1)), context) for op in "><")
    if not (isinstance(below, Sign) and len(below.factors) == len(below.signs) == 1):
        return None
    excess = Term(-min(below.signs) * below.factors[0])
    return (
        excess.value
        if conditions.same(context, above, excess > 0) and conditions.same(context, below, excess < 0)
        else None
    )


def restated(frame: Frame, found: Reproduction | None, part: plain.Formula) -> plain.Formula:
    """A comparison of a reproduction number with 1, if that is what the condition is."""
    if (
        found is None
        or not isinstance(part, plain.Atom)
        or not part.symbols <= set(map(sp.Symbol, frame.model.parameters))
    ):
        return part
    read = frame.context.simplify(frame.read(part))
    for name, excess in found.excesses.items():
        for op in OPERATORS.values():
            if read == frame.context.simplify(frame.read(plain.Atom(excess, op))):
                return plain.Atom(sp.Symbol(name), op, sp.S.One)
    return part


def _sensitivities(frame: Frame, number: Radius, context: Context) -> dict[str, sp.Expr]:
    """They are the kernel's own derivatives."""
    names = (name for name in frame.model.parameters if spelt(name) in number.variables)
    slopes = {name: elementary.derivative(number.value, spelt(name)) for name in names}
    return {n: frame.expr(slope * Ratio.generator(spelt(n)) / number.value, context) for n, slope in slopes.items()}


def _indices(found: Reproduction, analysis: Analysis) -> Iterator[Step]:
    groups: dict[sp.Expr, list[sp.Symbol]] = {}
    for name, index in found.sensitivities.items():
        groups.setdefault(index, []).append(sp.Symbol(name))
    values, lines = {sp.Symbol(name): sp.Rational(value) for name, value in analysis.values.items()}, []
    for index, names in groups.items():
        shown, number = index if length(index) <= _LONGEST_SHOWN else "a long formula", index.xreplace(values)
        extra = [decimal(float(number), 3)] if index.free_symbols and number.is_comparable and number.is_finite else []
        lines.append(
            step(
                f"To {listed(len(names))}: {{}}{', which is {} at the given values' * len(extra)}.",
                *names,
                shown,
                *extra,
            )
        )
    if lines:
        text = "Its sensitivity indices, each the ratio of its relative change to that of a parameter, are these."
        yield step(text, because=lines)


def _onset(frame: Frame, found: Reproduction, excess: Ratio, gains: Matrix, context: Context) -> Pieces:
    """The parameter is one of transmission, if possible: it enters F, and not the equilibrium."""
    moving = coordinates(frame.model, found.point, {})
    names = [name for name in excess.generators if is_linear(excess, name) and name_of(name) in frame.model.parameters]
    in_gains = formulas.free_in([entry for row in gains for entry in row])
    names.sort(key=lambda name: (name in formulas.free_in(moving), name not in in_gains))
    for name in (name for name in names if context.signs(excess.partial(name)) == {1}):
        constant, slope = coefficients(excess, name)
        parameter, where = sp.Symbol(name_of(name)), {name_of(name): to_tree(frame.expr(-constant / slope, context))}
        words = {word: call(word, sp.Symbol(found.point), parameter) for word in ("forward", "backward")}
        shown = {}
        for word, statement in words.items():
            read = elaborate(asking.claim_of(frame.model, statement, where))
            own = _direction(word, read.conclusion, there := Context().assuming(read.domain))
            condition = None if own in (None, FALSE) else frame.written(own, there)
            if condition is not None and asking.holds(frame.model, asking.implies(condition, statement), where=where):
                shown[word] = condition
                if condition == plain.TRUE:
                    break
        if shown:
            yield {
                "reproduction": replace(
                    found, parameter=parameter.name, critical=frame.expr(-constant / slope, context), directions=shown
                )
            }
        opening = equals(sp.Symbol(found.numbers[0].name), sp.S.One), parameter
        for word, condition in shown.items():
            side = "above" if word == "forward" else "below"
            text = f"At {{}}, as {{}} rises, the bifurcation is {word}{' if {}' * (condition != plain.TRUE)}"
            yield step(
                f"{text}: the endemic branch starts {side} 1.", *opening, *[condition] * (condition != plain.TRUE)
            )
        return


def _direction(word: str, claim: Formula, context: Context) -> Formula | None:
    """Where the tests of the word are passed, if that is short."""
    leaf = next((x for x in claim.leaves() if isinstance(x, formulas.Property) and x.name == word), None)
    if leaf is None:
        return None
    point, *moves = leaf.arguments
    whole = context.simplify(
        all_of(resolved(test, FALSE) for test, _ in tests_of(word, leaf.system, point, tuple(moves), context))
    )
    return (
        conditions.simpler(whole, context)
        if whole == TRUE or conditions.terms_in(whole) <= 2 * conditions.MOST_TERMS
        else None
    )
