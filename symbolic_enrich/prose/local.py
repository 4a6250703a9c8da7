"""An equilibrium and the orbits near it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import flint
import sympy as sp

from symbolic_enrich.kernel.formulas import Property
from symbolic_enrich.kernel.matrices import Matrix, charpoly, det
from symbolic_enrich.kernel.polynomials import ZERO
from symbolic_enrich.kernel.reading import spelt
from symbolic_enrich.kernel.rules.local import crossing, spectra
from symbolic_enrich.kernel.rules.local.series import Reduction
from symbolic_enrich.kernel.terms import Term
from symbolic_enrich.language import tree
from symbolic_enrich.language.derivation import Step
from symbolic_enrich.language.display import to_text
from symbolic_enrich.prose.arithmetic import prepared, reading, reductions
from symbolic_enrich.prose.expressions import unused
from symbolic_enrich.prose.lexicon import Lexicon
from symbolic_enrich.prose.narration import has_trait, plumbing, theorem, voiced, words
from symbolic_enrich.prose.numbers import value_of
from symbolic_enrich.prose.phrases import say
from symbolic_enrich.prose.replay import Move
from symbolic_enrich.prose.voice import Voice, call, chain

LINEARISATION = theorem(
    "Linearised stability",
    "An equilibrium is asymptotically stable if every eigenvalue of its Jacobian has a negative real part, and "
    "unstable if one has a positive real part.",
    "It turns a question about orbits into one about a matrix.",
)
ROUTH_HURWITZ = theorem(
    "Routh-Hurwitz criterion",
    "Every root of a monic polynomial of degree n has a negative real part exactly when its odd-numbered coefficients, "
    "its last one, and its Hurwitz determinants of the orders n - 1, n - 3, ... are positive.",
    "It locates the eigenvalues without computing them.",
    "Liénard-Chipart criterion, in Fuller's form, https://en.wikipedia.org/wiki/Liénard–Chipart_criterion",
)
METZLER = theorem(
    "M-matrix criterion",
    "A matrix A with no negative entry off its diagonal is Hurwitz exactly when the leading minors of -A are positive.",
    "It replaces the Routh-Hurwitz criterion where the states only help each other.",
)
DAMPING = theorem(
    "Lyapunov's matrix inequality",
    "A is Hurwitz if, for a positive definite P, the matrix -(PA + A'P) is positive definite on some states and 0 on "
    "the others, and A links those states to all the rest.",
    "It shows stability in many dimensions without a determinant.",
)
HOPF = theorem(
    "Hopf's conditions",
    "At a Hopf point one simple pair of eigenvalues lies on the imaginary axis, and crosses it at a speed that is not "
    "0. That speed is a multiple of the derivative of the last but one Hurwitz determinant.",
    "It finds where an equilibrium starts to oscillate.",
)
COEFFICIENT = theorem(
    "First Lyapunov coefficient",
    "If on the centre manifold a function V = Q + ..., with Q a positive quadratic form, has the derivative c Q^2 up "
    "to degree 4, then c has the sign of the first Lyapunov coefficient.",
    "The sign tells a small stable cycle from an unstable one.",
)
CENTRE = theorem(
    "Centre manifold theorem",
    "If no eigenvalue lies to the right of the imaginary axis, the flow on the centre manifold decides stability.",
    "It decides where the linearisation does not.",
)
CONSERVED = theorem(
    "First integrals",
    "An equilibrium near which an analytic function is conserved, and not constant, attracts no open set. If the "
    "function has a strict minimum there, the equilibrium is Lyapunov stable.",
    "It settles centres, at which the linearisation is silent.",
)
LIOUVILLE = theorem(
    "Liouville's theorem",
    "The flow preserves the volume with density G where the divergence of G times the field is 0.",
    "No set of positive volume can then shrink to a point.",
)


_OPPOSITE = {"<": ">", ">": "<"}
_WORDS = {"<": "negative", "<=": "not positive", "==": "0", "!=": "not 0", ">=": "not negative", ">": "positive"}


def _signed(voice: Voice, name: Any, value: Term, moves: Sequence[Move], sign: str = "") -> tree.Node | None:
    found = reading(voice, value, moves)
    return chain(name, "==", found.form, sign or found.sign if found.form != tree.number(0) else "", 0)


def _at(move: Move, voice: Voice) -> Step:
    """The point, and the value of the parameter if the proof varies one."""
    name, values = voice.lexicon.letters.get("varied", (None, ()))
    rates, whole = [rate.value for rate in move["system"].rates], voice.lexicon.system
    if name and (key := spelt(name.name)) in (known := voice.lexicon.values):
        whole = Lexicon(voice.lexicon.claim, {k: x for k, x in known.items() if k != key}).system
    for value in values:
        if [rate.replaced({spelt(name.name): value.value}).value for rate in whole.rates] == rates:
            return say(voice, "At {}, for {},", move["point"], chain(name, "==", voice.math(value)))
    return say(voice, "At {}", move["point"])


def _jacobian(move: Move, voice: Voice, moves: Sequence[Move] = (), group: Sequence[int] = ()) -> tuple[object, Step]:
    """A key for the matrix, or for one block of it, and a sentence that gives it, unless it is known or too large."""
    whole, voices = move["matrix"], reductions(voice, moves)
    block = spectra.part(whole, group) if group else whole
    options = [(own, [[own.moved(x.value, len(voice.solved)) for x in row] for row in block]) for own in voices]
    counts = [sum(len(form.num) for row in forms for form in row) for _, forms in options]
    options = [option for option, count in zip(options, counts, strict=True) if count <= counts[0] + 4]
    own, forms = min(options, key=lambda pair: sum(pair[0].size(form) for row in pair[1] for form in row))
    rows = own.math(forms) if len(block) < 6 else None
    key = rows if voice.numbers else (move["point"], *map(tuple, forms))
    states = [move["system"].x[i] for i in group if len(block) < len(whole)]
    subject = say(
        voice, "{} the {}", _at(move, voice), say(voice, "Jacobian's block in {}", states) if states else "Jacobian"
    )
    is_given = rows is not None and key not in voice.lexicon.said
    voice.lexicon.said.add(key)
    return key, say(voice, "{} is:", subject, show=[rows]) if is_given else subject


def _tests(voice: Voice, block: Matrix) -> list[tuple[Any, Term, str]]:
    """The trace and determinant, or the coefficients and Hurwitz determinants, with their signs in a Hurwitz matrix."""
    if len(a := charpoly(block)) == 2:
        return [("trace", -a[0], "<"), ("determinant", a[1], ">")]
    names = (*voice.lexicon.taken, *voice.context.variables)
    letter = unused("acbqp", {name.rstrip("0123456789_") for name in names if name[-1].isdigit()})
    tests = [(f"{letter}{i}", term) for i, term in enumerate(a, 1)]
    tests += [(f"Delta{k}", spectra.delta(a, k)) for k in range(len(a) - 1, 1, -2) if len(a) < 5]
    return [(sp.Symbol(name), term, ">") for name, term in tests]


def _is_hurwitz(move: Move) -> bool:
    end = move.whole[-1].after.context
    is_supposed = any(own.rule == "deny" for own in move.whole) or any(own.rule == "case" for own in move.later)
    hurwitz = move["system"].has("hurwitz", move["point"])
    return not is_supposed and not end.is_false and hurwitz in (*end.others, move.before.claim)


def _block(
    move: Move, voice: Voice, moves: Sequence[Move], group: Sequence[int], grows: bool, by: Any
) -> Iterator[Step]:
    """One block, with the signs that decide. If it `grows`, one wrong sign is enough. Nothing is given twice."""
    (key, opening), said = _jacobian(move, voice, moves, group), voice.lexicon.said
    names, values, wanted = zip(*_tests(voice, spectra.part(move["matrix"], group)), strict=True)
    found = [reading(voice, value, moves) for value in values]
    signs = list(wanted) if _is_hurwitz(move) else [own.sign for own in found]
    others = [i for i, sign in enumerate(signs) if sign != wanted[i]]
    if grows and len(group) < 4 and len(others) == 1 and not signs[others[0]]:
        signs[others[0]] = _OPPOSITE[wanted[others[0]]]
    shown: list[Any] = []
    for i in [i for i in others if grows and signs[i] == _OPPOSITE[wanted[i]]][:1] or range(len(names)):
        form, sign = None if (key, names[i]) in said else found[i].form, signs[i] * (found[i].form != tree.number(0))
        if (key, names[i], signs[i]) in said:
            continue
        if len(group) > 2:
            shown.append(chain(names[i], "==", form, sign, 0))
        elif form or sign:
            shown.append(
                say(voice, "the {} {}", names[i], chain(form, sign, 0) or form)
                if form
                else f"a {names[i]} that is {_WORDS[sign]}"
            )
        said |= {(key, names[i]), (key, names[i], signs[i])}
    yield from [opening] * bool(opening.display)
    subject = "It" if opening.display else opening
    if any(shown) and len(group) == 2:
        yield say(voice, "{} has {}.", subject, shown, by=by)
    elif any(shown):
        rows = list(filter(None, shown))
        kinds = dict.fromkeys("Hurwitz determinant" if "Delta" in to_text(x.args[0]) else "coefficient" for x in rows)
        what = " and ".join(kind + "s" * (len(rows) > 1) for kind in kinds)
        text = "Its characteristic polynomial has" if opening.display else "{} has a characteristic polynomial with"
        yield say(voice, f"{text} the {what}:", *[opening] * (not opening.display), show=rows, by=ROUTH_HURWITZ)


def _spectrum(
    move: Move, voice: Voice, moves: Sequence[Move], only: int | None = None, by: Any = None
) -> Iterator[Step]:
    """The blocks of the Jacobian, or `only` one that has a growing mode."""
    matrix, groups = move["matrix"], spectra.groups(move["matrix"])
    chosen = groups if only is None else [groups[only]]
    for group in (group for group in chosen if group[1:]):
        if len(group) > 2 and any(has_trait(own.rule, "block") for own, _ in voiced(moves, voice)):
            yield from (step for step in _jacobian(move, voice, moves, group)[1:] if step.display)
        else:
            yield from _block(move, voice, moves, group, only is not None, by)
    sign = ">" if only is not None else "<" * _is_hurwitz(move)
    found = [reading(voice, matrix[group[0]][group[0]], moves) for group in chosen if not group[1:]]
    values = [chain(own.form, (sign or own.sign) * (own.form != tree.number(0)), 0) or own.form for own in found]
    if values and (key := (move["point"], *values)) not in voice.lexicon.said:
        voice.lexicon.said.add(key)
        opening = say(voice, "{} the Jacobian", _at(move, voice)) if len(values) == len(chosen) else "The Jacobian also"
        yield say(voice, f"{{}} has the eigenvalue{'s' * (len(values) > 1)} {{}}.", opening, values, by=by)
    yield from eigenvalues(matrix, voice) if len(values) < len(chosen) else ()


def eigenvalues(matrix: Matrix, voice: Voice) -> Iterator[Step]:
    entries = [[value_of(entry.value, voice.numbers) for entry in row] for row in matrix]
    if entries and all(entry is not None for row in entries for entry in row):
        with flint.ctx.workprec(256):
            rows = [[flint.acb(str(sp.N(entry, 70))).mid() for entry in row] for row in entries]
            roots = [complex(z.mid()) for z in flint.acb_mat(rows).eig(algorithm="approx")]
        scale = max(map(abs, roots)) * 1e-18
        pairs = sorted(([x if abs(x) > scale else 0.0 for x in (z.real, z.imag)] for z in roots), reverse=True)
        text = ", ".join(f"{x:.4g}" + (f" ± {y:.4g}i" if y else "") for x, y in pairs if y >= 0)
        yield from [Step("The eigenvalues are about {}.", (text,))] * voice.is_new(text)


@words("linearisation", "growing_mode", method="linearisation", rank=4, traits=("local",))
def _linear(move: Move, voice: Voice) -> Iterator[Step]:
    moves = [own for earlier in (*move.earlier, move) for own in earlier.side("fact", "growth")]
    yield from _spectrum(move, voice, [*moves, *move.later], move.step.witnesses.get("block"), LINEARISATION)
    if move.rule == "growing_mode" or _is_hurwitz(move):
        yield say(
            voice,
            "Hence {}.",
            move["system"].has("unstable" if move.rule == "growing_mode" else "stable", move["point"]),
        )


@words("routh_hurwitz", kind="logic", method="the Routh-Hurwitz criterion", rank=5, traits=("local",))
def _routh_hurwitz(*_: object) -> Iterator[Step]:
    """Its numbers are told with the Jacobian."""
    yield from ()


@words("metzler", method="the M-matrix criterion", rank=5, traits=("block", "local"))
def _metzler(move: Move, voice: Voice) -> Iterator[Step]:
    opposite = tuple(tuple(-entry for entry in row) for row in spectra.part(move["matrix"], move["indices"]))
    minors = [det(spectra.part(opposite, range(k + 1))) for k in range(len(opposite))]
    shown = [_signed(voice, sp.Symbol(f"Delta{k}"), minor, move.later) for k, minor in enumerate(minors, 1)]
    text = "A block of the Jacobian has no negative entry off its diagonal. Its negative has these leading minors:"
    yield say(voice, text, show=shown, by=METZLER)


@words("damping", method="a damped quadratic form", rank=5, traits=("block", "local"))
def _damping(move: Move, voice: Voice) -> Iterator[Step]:
    text = "The linearised flow damps a positive definite form, in states that "
    shown = chain(voice.letter("P Q"), "==", voice.math(move["form"]))
    yield say(voice, text + "are linked to all the others. Its matrix is:", show=[shown], by=DAMPING)


@words("imaginary_pair", method="the eigenvalues on the imaginary axis", rank=3, traits=("local",))
def _pair(move: Move, voice: Voice) -> Iterator[Step]:
    outer = [own for earlier in (*move.earlier, move) for own in earlier.side("fact", "jacobian")]
    yield from _spectrum(move, voice, [*outer, *move.later], by=HOPF)


@words("crossing", method="Hopf's conditions", rank=5)
def _crossing(move: Move, voice: Voice) -> Iterator[Step]:
    family = crossing.moved(*(move[name] for name in ("system", "point", "push", "matrix", "velocity")))
    group = spectra.groups(family)[move["block"]]
    speed = crossing.speed(spectra.part(family, group)) * (-1 if len(group) == 2 else 1)
    what = "trace" if len(group) == 2 else "last but one Hurwitz determinant"
    text = f"Along the branch of equilibria, the derivative of the {what} in the parameter is:"
    yield say(voice, text, show=[_signed(voice, voice.letter("nu v"), speed, prepared(move))], by=HOPF)


@words("lyapunov_coefficient", method="the first Lyapunov coefficient", rank=6, traits=("local",))
def _coefficient(move: Move, voice: Voice) -> Iterator[Step]:
    text = "The first Lyapunov coefficient has the sign of:"
    shown = _signed(voice, voice.letter("l c"), move["coefficient"], prepared(move))
    yield say(voice, text, show=[shown], by=COEFFICIENT)


@words("centre_manifold", method="a centre manifold", rank=6, traits=("local",))
def _centre(move: Move, voice: Voice) -> Iterator[Step]:
    system, free, order = move["system"], move["free"], move["order"]
    flow = Reduction(*(move[name] for name in ("system", "point", "matrix", "free", "graph", "order")))
    rates = [chain(call("rate", voice.math(system.x[i])), "==", voice.math(sum(flow.field[i], ZERO))) for i in free]
    yield from (step for step in _jacobian(move, voice)[1:] if step.display and system.x[1:])
    text = f"In the deviations from {{}}, up to order {order}, this is the flow on the centre manifold:"
    yield say(voice, text, move["point"], show=rates, by=CENTRE)
    fate = "rises, and is positive in some direction" if move["direction"] else "is positive, and falls"
    yield say(voice, f"Near the point, the function {{}} {fate}.", move["function"])


@words("continuum", method="a curve of equilibria", rank=5)
def _continuum(move: Move, voice: Voice) -> Iterator[Step]:
    curve = [term.equals(0) for term in move["equations"]] or "the axis"
    yield say(
        voice,
        "The point {} lies on a curve of equilibria, given by {}, and attracts none of them.",
        move["point"],
        curve,
    )


@words("first_integral", method="a first integral", rank=5)
def _integral(move: Move, voice: Voice) -> Iterator[Step]:
    ending = "has a strict minimum at {}" if move["minimum"] else "is not constant near {}"
    shown = chain(voice.letter("H V"), "==", voice.math(move["function"]))
    kept = "is conserved" if move["system"].lie(move["function"]).value.is_zero else "does not rise"
    yield say(voice, f"This function {kept}, and {ending}:", move["point"], show=[shown], by=CONSERVED)


@words("level_sets", method="conserved quantities", rank=5)
def _levels(move: Move, voice: Voice) -> Iterator[Step]:
    yield from (step for step in _jacobian(move, voice)[1:] if step.display)
    text = (
        "The flow conserves {}. Within each level set nearby there is a sink, as the other eigenvalues lie to the left."
    )
    yield say(voice, text, list(move["functions"]), by=CONSERVED)


@words("preserved_volume", method="a preserved volume", rank=5)
def _volume(move: Move, voice: Voice) -> Iterator[Step]:
    text = "The flow preserves the volume with density {}, so no neighbourhood shrinks to {}."
    yield say(voice, text, move["exponent"].exp(), move["point"], by=LIOUVILLE)
    if any(isinstance(fact, Property) and fact.name == "unstable" for fact in move.before.claim.leaves()):
        yield Step("In the plane, with a positive determinant, the point is then a centre.")


@words("small_powers", method="linearisation", rank=4, traits=("local",))
def _powers(move: Move, voice: Voice) -> Iterator[Step]:
    powers = [(q * base.log()).exp() for base, q in zip(move["bases"], move["exponents"], strict=True)]
    yield say(voice, "The terms that hold {} are of higher order at {}.", powers, move["point"])
    yield from _linear(move, voice)


@words("on_surface")
def _surface(move: Move, voice: Voice) -> Iterator[Step]:
    graph = zip(move["indices"], move["values"], strict=True)
    shown = [chain(voice.math(move["system"].x[i]), "==", voice.math(value)) for i, value in graph]
    yield say(voice, "The surface {} is invariant, so it is enough to study the other states.", shown)


plumbing("local_definitions")
