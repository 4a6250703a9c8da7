"""Delay equations by the method of steps, from a constant history; and their rightmost characteristic root."""

from __future__ import annotations

import time
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import LSODA

from symbolic_enrich.errors import CannotCompute, InputError
from symbolic_enrich.language import tree
from symbolic_enrich.language.meaning import Meaning
from symbolic_enrich.model.study import Model
from symbolic_enrich.numeric.flow import Array
from symbolic_enrich.numeric.system import number_of

_NODES = 24


@lru_cache(maxsize=16)
def _compiled(model: Model) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """The rates and their Jacobian, as functions of the parameters, and of the states now and at each delay."""

    def named(node: tree.Node) -> tree.Node:
        if isinstance(node, tree.Past) and isinstance(state := node.args[0], tree.Name):
            return tree.Name(name=f"{state.name}@{model.delays.index(node.args[1])}")
        return node

    rates = sp.Matrix([Meaning().of(tree.rewrite(model.expand(f, with_pasts=True), named)) for f in model.equations])
    names = [*model.states, *(f"{x}@{k}" for k in range(len(model.delays)) for x in model.states)]
    arguments = [list(map(sp.Symbol, own)) for own in (model.parameters, names)]
    field, slopes = (sp.lambdify(arguments, own, dummify=True) for own in (rates, rates.jacobian(arguments[1])))
    return field, slopes


def _numbers(model: Model, values: Mapping[str, Any]) -> tuple[list[float], list[float]]:
    lags = [number_of(model, delay, values) for delay in model.delays]
    if not min(lags) > 0:
        raise InputError(f"{min(lags):g} cannot be a delay", "Give a positive value.")
    return [np.float64(number_of(model, tree.Name(name=name), values)) for name in model.parameters], lags


def simulate(
    model: Model, values: Mapping[str, Any], start: Sequence[float], until: float, steps: int, stop: float
) -> tuple[Array, Array]:
    """No step is longer than a delay, so the past that it needs is known."""
    (parameters, lags), field, history = _numbers(model, values), _compiled(model)[0], np.array(start, float)
    ends, pieces = list[float](), list[Any]()

    def state(t: float) -> Array:
        return history if t <= 0 or not ends else pieces[min(bisect_left(ends, t), len(ends) - 1)](t)

    def rates(t: float, x: Array) -> Array:
        return field(parameters, np.concatenate([x, *(state(t - lag) for lag in lags)])).ravel()

    with np.errstate(all="ignore"):
        solver = LSODA(rates, 0, history, until, max_step=min(lags), rtol=1e-8, atol=1e-12)
        while solver.status == "running" and time.monotonic() < stop and not solver.step():
            if not abs(solver.y).max() < 1e150:
                break
            ends.append(solver.t)
            pieces.append(solver.dense_output())
    times = np.linspace(0, until, steps + 1)
    times = times[times <= max(ends, default=0)]
    return times, np.array([state(t) for t in times]).T


def rightmost_root(model: Model, values: Mapping[str, Any], point: Sequence[float]) -> complex:
    """From the generator of the linearised equation, collocated at Chebyshev's points of the longest delay."""
    (parameters, lags), n = _numbers(model, values), len(point)
    with np.errstate(all="ignore"):
        slopes = np.array(_compiled(model)[1](parameters, np.tile(point, 1 + len(lags))), float)
    if not np.isfinite(slopes).all():
        raise CannotCompute("the equations have no finite slope on the constant history")
    nodes, chebyshev = np.cos(np.pi * np.arange(_NODES + 1) / _NODES), np.polynomial.chebyshev
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, _NODES))
    derivative = chebyshev.chebvander(nodes, _NODES - 1) @ chebyshev.chebder(to_series) * 2 / max(lags)
    weights = chebyshev.chebvander(1 - 2 * np.array([0, *lags]) / max(lags), _NODES) @ to_series
    generator = np.kron(derivative, np.eye(n))
    generator[:n] = sum(np.kron(row, slopes[:, k * n : k * n + n]) for k, row in enumerate(weights))
    return complex(max(np.linalg.eigvals(generator), key=lambda root: root.real))
