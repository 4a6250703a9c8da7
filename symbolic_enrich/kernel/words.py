"""What each word of a claim means, as `docs/format.md` defines it."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from symbolic_enrich.errors import CannotCompute
from symbolic_enrich.kernel import (
    branches,
    calculus,
    kinks,
    long_run,
    lookalikes,
    matrices,
    places,
    reproduction,
    solutions,
)
from symbolic_enrich.kernel.cancelling import as_a_rate
from symbolic_enrich.kernel.context import Context
from symbolic_enrich.kernel.formulas import (
    FALSE,
    MAYBE,
    TRUE,
    Formula,
    all_of,
    provided,
    resolved,
)
from symbolic_enrich.kernel.kinds.delays import Delayed
from symbolic_enrich.kernel.limits import at_infinity, limit
from symbolic_enrich.kernel.models import at_some_state, read_model
from symbolic_enrich.kernel.places import Place
from symbolic_enrich.kernel.polynomials import ZERO
from symbolic_enrich.kernel.reading import Reader, parameter_signs, spelt, word_of
from symbolic_enrich.kernel.rules.kinds.mixing import sectors
from symbolic_enrich.kernel.systems import System
from symbolic_enrich.kernel.terms import Point, Term, at, bind, derived, total, variable
from symbolic_enrich.language import tree, vocabulary
from symbolic_enrich.language.functions import Applied
from symbolic_enrich.model.study import Model

_OF_THE_MODEL = vocabulary.PROPERTIES | vocabulary.TERMS | vocabulary.LONG_RUN
_OF_THE_REGION = frozenset(
    ("bounded", "global_solution", "persistent", "extinct", "globally_stable", "lyapunov", "limsup", "liminf")
) | {"tends_to", "converges", "attracts", "has_cycle", "stable_cycle", "unique_cycle"}
# The words that choose values of a parameter, and which of their arguments that is.
_CHOSEN = {"for_some": 0, "destabilised_by": 1}


class _Spectrum(tuple[Term, ...]):
    """Eigenvalues, by the coefficients of their polynomial."""


class ClaimReader(Reader):
    def __init__(self, model: Model, exponents: Mapping[str, Fraction]) -> None:
        super().__init__({name: variable(spelt(name)) for name in (*model.parameters, *model.states)}, exponents)
        self.model = model
        self.system, self.assumed, self.laws = read_model(model, exponents)
        self.assumptions = self.assumed & self.laws
        self.signs = Context().assuming(parameter_signs(model))
        self.inside = Context().assuming(self.assumed, self.system.open_orthant)
        self.free = tuple(self.names[name] for name in model.states)
        self.named: dict[str, Place] = {}
        self.vanishing: list[Term] = []  # What has to be 0 for a term to be defined; for its derivative, nearby too.
        self.free_states = frozenset[str]()  # Those that appear free, even if they cancel.

    def of(self, node: tree.Node) -> Any:
        for word in self._words_at(node):
            if word in _OF_THE_MODEL and not self.system.is_ordinary and word not in self.system.WORDS:
                raise CannotCompute(f"'{word}' has no meaning for this kind of model")
            if word in _OF_THE_REGION:
                self.defined.append(self.has_starts(self.system))
        if isinstance(node, tree.Coordinate):
            return self._point(tree.Name(name=node.point))[self.model.states.index(node.state)]
        found = long_run.read(self, node)
        return super().of(node) if found is None else lookalikes.of_arguments(found, self.inside)

    def _words_at(self, node: tree.Node) -> list[str]:
        parts = node.args if isinstance(node, tree.Compare) else (node,)
        return [
            p.name for p in parts if isinstance(p, tree.Call) or (isinstance(p, tree.Name) and p.name not in self.names)
        ]

    def has_starts(self, system: System) -> Formula:
        """That the open region is not empty. It is evident if that holds an end of the diagonal, or equal shares."""
        signs, size = Context().assuming(self.assumed), len(self.free)
        if signs.knows(system.at(system.starts, [Term.of(Fraction(1, size))] * size)):
            return TRUE
        ends = (system.at(system.starts, [system.x[0] ** power] * size) for power in (-1, 1))
        is_evident = any(signs.knows(at_infinity(end, system.states[0])) for end in ends)
        return TRUE if is_evident else system.somewhere(system.starts)

    def name(self, name: str) -> Any:
        self.free_states |= {name}.intersection(self.model.states)
        if name in vocabulary.PROPERTIES and name not in self.names:
            return self.system.has(name)
        return super().name(name)

    def _place(self, node: tree.Node) -> Place:
        point = self.model.points[word_of(node)]
        names = {name: self.names[name] for name in self.model.parameters}
        formulas = places.coordinates(self.model, point.name, self.exponents)
        zeros = places.zeros(self.model, point.name)
        inner = Reader(names | dict(zip(self.model.states, self.system.x, strict=True)), self.exponents)
        condition = inner.of(self.model.expand(self.model.such_that.get(point.name, tree.Name(name="true"))))
        condition = all_of([condition, *inner.defined])
        if point.face and self.model.functions:  # They were read for populations that are not negative.
            marked = zip(self.system.x, point.face, self.system.positive, strict=True)
            condition &= all_of((x >= 0) | MAYBE for x, mark, positive in marked if positive and mark == "*")
        return Place(self.system, spelt(point.name), point.face or (), formulas, zeros, condition)

    def _point(self, node: tree.Node) -> Point:
        """Naming a point supposes that it is feasible."""
        if (name := word_of(node)) not in self.named:
            self.named[name] = self._place(node)
        return self.named[name].point()

    def _index(self, node: tree.Node) -> int:
        return self.model.states.index(word_of(node))

    def _function(self, node: tree.Node, more: Mapping[str, Term] | None = None) -> Term:
        """A term in which the states are bound. What it needs of the rest, to be defined, is taken for granted."""
        names, free_states, before = self.names, self.free_states, len(self.defined)
        states = dict(zip(map(spelt, self.model.states), self.system.x, strict=True))
        self.names = {**(more or {}), **names}
        term = self.of(node).at(states)
        self.names, self.free_states = names, free_states
        needs = all_of([*self.defined[before:], term.defined, *term.needs]).conjuncts
        self.defined[before:] = [p for p in needs if not any(v[0] == "@" or v in states for v in p.variables)]
        return term

    def quantity(self, node: tree.Node, more: Mapping[str, Term] | None = None) -> Term:
        """A function of the states, as the argument of a property."""
        term = self._function(node, more)
        # Time and the Wiener processes count as further states, under names that no model has.
        extra = {solutions.bound(name): variable(f"@\\{name}") for name in more or ()}
        time = extra.get(solutions.TIME, Term.of(1))
        self.needs_somewhere(at(term.sure, extra), time)
        return term

    def needs_somewhere(self, condition: Formula, *also_positive: Term) -> None:
        """Parameters at which a term is defined at no state are outside the claim. Only an example has to heed that."""
        populations = [x for x, positive in zip(self.system.x, self.system.positive, strict=True) if positive]
        if (found := at_some_state(condition, [*populations, *also_positive], self.signs, self.assumed)) != TRUE:
            feasible = (place.feasible(place.point()) for place in self.named.values())
            if not Context().assuming(self.assumed, *feasible).knows(found):
                self.defined.append(found | MAYBE)

    def solution(self, state: tree.Node, formula: tree.Node) -> tuple[dict[str, Point], int, Term]:
        """For `solves`: the coefficients of each Wiener process, the index of the state, and the formula."""
        model, zero = self.model, tree.number(0)
        more = {name: variable(solutions.bound(name)) for name in (vocabulary.TIME, *model.processes)}
        if more.keys() & {*model.states, *model.parameters}:
            raise CannotCompute("the model has a name that stands for time or noise")
        entries = [model.noise.get(x, {}) for x in model.states]
        noise = {w: tuple(self._function(model.expand(own.get(w, zero))) for own in entries) for w in model.processes}
        return noise, self._index(state), self.quantity(formula, more)

    def _at_free_state(self, term: Term) -> Term:
        self.free_states |= set(self.model.states)
        return self.system.at(term, self.free)

    def call(self, node: tree.Call) -> Any:
        inner = (part.name for part in tree.walk(node) if isinstance(part, tree.Call))
        if node.name in ("diff", "limit", "for_some") and "critical_delay" in inner:
            raise CannotCompute(f"a critical delay is not understood inside '{node.name}'")
        moved = node.args[1:2] if node.name in vocabulary.CALCULUS else node.args if node.name == "lie" else ()
        own = (*self.model.parameters, *self.model.states)
        if any(name in self.names and name not in own for part in moved for name in tree.names(part)):
            raise CannotCompute(f"'{node.name}' is not understood in time or in a Wiener process")
        if node.name in vocabulary.PROPERTIES:
            found = self._property(node.name, node.args)
            if node.name in _CHOSEN:
                return lookalikes.of_systems(found, self.system, self.assumed)
            return lookalikes.of_arguments(found, self.inside)
        if node.name in vocabulary.TERMS:
            return self._term(node.name, node.args)
        if node.name == "diff":
            return calculus.diff(self, node.args[0], word_of(node.args[1]))
        return calculus.limit_of(self, *node.args) if node.name == "limit" else super().call(node)

    def _property(self, word: str, args: tuple[tree.Node, ...]) -> Formula:
        system = self.system
        if word in vocabulary.NORMAL_FORMS:
            self._point(args[0])
            return branches.bifurcation(word, self._place(args[0]), [spelt(word_of(arg)) for arg in args[1:]])
        match word:
            case "for_some":
                return self._for_some(spelt(word_of(args[0])), args[1])
            case "exists" | "unique":
                place = self._place(args[0])
                return place.some() & (place.at_most_one() if word == "unique" else TRUE)
            case "equilibrium":
                if (place := self._place(args[0])).face:
                    return place.some()
                rates = [system.at(rate, place.formulas) for rate in system.rates]
                self.defined += [term.defined for term in (*place.formulas, *rates)]
                self.defined += [argument >= 0 for argument in self._arguments_at(place.formulas)]
                return all_of(rate.equals(0) for rate in rates)
            case "equilibria":
                return places.complete(system, [self._place(arg) for arg in args])
            case "destabilised_by":
                name = spelt(word_of(args[1]))
                return places.destabilised(self._place(args[0]), name, self.assumed & self._allowed(name))
            case "lyapunov":
                function, point = self.quantity(args[0]), self._point(args[1])
                inside = self.inside.assuming(self._place(args[1]).feasible(point))
                return places.lyapunov(system, function, point, inside)
            case "solves":
                return solutions.solves(system, *self.solution(*args))
            case "hopf" if isinstance(system, Delayed):
                return system.hopf(self._point(args[0]), spelt(word_of(args[1])))
            case "hopf" | "flip" | "neimark_sacker":
                push = tuple(rate.diff(spelt(word_of(args[1]))) for rate in system.rates)
                return system.skeleton.has(word, self._point(args[0]), push)
            case "hurwitz" | "supercritical" | "subcritical":
                return system.skeleton.has(word, self._point(args[0]))
            case "stable" | "unstable" | "globally_stable" | "turing":
                return system.has(word, self._point(args[0]))
            case "extinct":
                return system.has(word, self._index(args[0]))
            case "has_cycle" | "bounded" | "global_solution" | "persistent":
                return system.has(word)
        raise CannotCompute(f"the kernel does not know '{word}'")

    def _arguments_at(self, point: Point) -> list[Term]:
        """Those arguments of functions that are not given, which the equations do not guard in the closed orthant."""
        inner = Reader(self.names | dict(zip(self.model.states, point, strict=True)), self.exponents)
        nodes = (node for side in self.model.equations for node in tree.walk(self.model.expand(side)))
        calls = (node for node in nodes if isinstance(node, Applied))
        return [inner.of(arg) for call in calls for arg, inside in zip(call.args, call.inside, strict=True) if inside]

    def _term(self, word: str, args: tuple[tree.Node, ...]) -> Any:
        system = self.system
        match word:
            case "rate":  # The text decides what is free, since more may cancel in an instance than in the claim.
                written = tree.names(self.model.expand(self.model.equations[index := self._index(args[0])]))
                self.free_states |= set(written).intersection(self.model.states) or {word_of(args[0])}
                return system.at(system.sides[index], self.free)
            case "lie":
                coefficients = [term for row in (system.rates, *system.noise) for term in row]
                self.defined += [self._at_free_state(term).defined for term in coefficients]
                slope = system.lie(self._function(args[0]), kinks.derivative)
                # A word that moves a variable, as `diff` does, sees only the term.
                field = all_of(term.sure | term.doubt for term in coefficients)
                return self._at_free_state(Term(slope.value, slope.guard & field, slope.doubt))
            case "dulac":
                return self._at_free_state(system.divergence(self._function(args[0]), kinks.derivative))
            case "invasion_rate":
                return self._invasion_rate(self._index(args[0]), self._point(args[1]))
            case "reproduction_number":
                formulas = self._place(args[0]).formulas
                rates = [system.at(rate, formulas) for rate in system.rates] if formulas else []
                self.vanishing += rates
                return calculus.ending(reproduction.radius(*self.next_generation(args[0])), calculus.edges(rates))
            case "critical_delay" if isinstance(system, Delayed):
                value = variable(spelt(f"{word_of(args[0])}.{word_of(args[1])}"))
                self.defined.append(system.critical(self._point(args[0]), spelt(word_of(args[1])), value))
                return value
            case "count":
                return self._place(args[0])
            case "at":
                point, free_states, defined, self.defined = self._point(args[1]), self.free_states, self.defined, []
                values = dict(zip(map(spelt, self.model.states), point, strict=True))
                term = self.of(args[0]).at(values)
                self.free_states, self.defined = free_states, defined + [at(part, values) for part in self.defined]
                return term
        self.free_states |= set(() if args else self.model.states)
        point = self._point(args[0]) if args else self.free
        matrix = tuple(tuple(system.at(kinks.derivative(f, x), point) for x in system.states) for f in system.sides)
        match word:
            case "jacobian":
                self.defined += [entry.defined for row in matrix for entry in row]
                edges = calculus.edges(entry for row in matrix for entry in row)
                return tuple(tuple(calculus.ending(entry, edges) for entry in row) for row in matrix)
            case "trace":
                trace = total(row[i] for i, row in enumerate(matrix)).value
                return derived(trace, [entry for row in matrix for entry in row])
            case "critical_order":
                return sectors.critical_order(matrix)
            case "det":
                return matrices.det(matrix)
            case "charpoly" | "eigenvalues":
                return (tuple if word == "charpoly" else _Spectrum)(matrices.charpoly(matrix))
        raise CannotCompute(f"the kernel does not know '{word}'")

    def _allowed(self, name: str) -> Formula:
        """The values to which a parameter may move. Nothing is known of one that breaks a function's hypothesis.

        A condition that is not known everywhere may turn on a parameter that has cancelled from its formula.
        """
        laws = (part | MAYBE for part in self.laws.conjuncts if name in part.variables or "MAYBE" in part.key)
        hidden = (part for part in self.assumed.conjuncts if "MAYBE" in part.key)
        return all_of([*laws, *hidden, *(part for part in self.assumed.conjuncts if name in part.variables)])

    def _for_some(self, name: str, node: tree.Node) -> Formula:
        """What the statement takes for granted is asked of the value, and of nothing outside.

        An assumption that holds a parameter which moves further in may or may not be meant of its outer value too.
        """
        outer = self.named, self.defined, self.free_states
        self.named, self.defined, self.free_states = {}, [], frozenset()
        body = all_of([self.of(node), *self.defined])
        if self.free_states:
            raise CannotCompute("a state is free inside 'for_some': one value may or may not have to serve all states")
        inner, (self.named, self.defined, self.free_states) = self.named.values(), outer
        calls = (part for part in tree.walk(node) if isinstance(part, tree.Call) and part.name in _CHOSEN)
        later = {spelt(word_of(call.args[_CHOSEN[call.name]])) for call in calls} - {name}
        allowed = (part if later.isdisjoint(part.variables) else part | MAYBE for part in self._allowed(name).conjuncts)
        body = all_of([body, *allowed, *(place.feasible(place.point()) for place in inner)])
        return bind(False, [name, *(unknown for place in inner for unknown in place.unknowns)], body)

    def next_generation(self, node: tree.Node) -> tuple[matrices.Matrix, matrices.Matrix]:
        """F and V, at a point that has to be an equilibrium with no infection."""
        model, system, point = self.model, self.system, self._point(node)
        inner = Reader(self.names | dict(zip(model.states, system.x, strict=True)), self.exponents)
        written = {model.states.index(x): model.new_infections.get(x, tree.number(0)) for x in model.infected}
        self.defined += [system.at(system.at_rest, point), *(point[i].equals(0) for i in written)]
        populations = [x for x, positive in zip(system.x, system.positive, strict=True) if positive]
        new = {i: as_a_rate(inner, model.expand(f), self.signs, populations) for i, f in written.items()}
        return reproduction.matrices_of(system, new, point)

    def _invasion_rate(self, index: int, point: Point) -> Term:
        """The rate per head, or its limit."""
        system, rate, x = self.system, self.system.rates[index], self.system.x[index]
        self.defined.append(point[index].equals(0))
        self.vanishing.append(point[index])
        found = Term(rate.value / x.value, rate.guard).at({system.states[index]: Term.of(0)})
        if found.sure == FALSE:
            found = limit(rate / x, system.states[index], Term.of(0), system.positive[index])
        found = system.at(found, point)
        return Term(found.value, found.guard, TRUE)

    def relation(self, left: Any, op: str, right: Any) -> Formula:
        for own, relation, other in ((left, op, right), (right, op.translate(str.maketrans("<>", "><")), left)):
            if isinstance(own, Place):
                return own.counted(relation, int(other.value.number))
            if isinstance(own, sectors.CriticalOrder) or (
                isinstance(own, reproduction.Radius) and (own.sure == FALSE or "root" not in other.value.key)
            ):
                self.defined += [own.domain, other.defined]
                # Where a slope is not known, as that of I^p at 0, its formula says nothing.
                known = resolved(own.domain, FALSE) if "MAYBE" in own.domain.key else TRUE
                return provided(known, own.compared(relation, other))
        if isinstance(left, _Spectrum) or isinstance(right, _Spectrum):
            left, right = (tuple(side) if isinstance(side, _Spectrum) else _with_roots(side) for side in (left, right))
        return super().relation(left, op, right)


def _with_roots(roots: Point) -> Point:
    """Two lists are equal in some order exactly when they are the roots of the same monic polynomial."""
    size = range(len(roots))
    return matrices.charpoly([[roots[i] if i == j else Term(ZERO) for j in size] for i in size])
