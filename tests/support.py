"""Shorthands for tests: a model from its equations, and the verdict on a statement about it."""

import json
import re
import tomllib
from pathlib import Path

from symbolic_enrich.readers.study_file import read_study
from symbolic_enrich.verify.certifying import decide

ACCEPTANCE = Path(__file__).parent / "acceptance"


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)


def claim(equations, statement, where=None, **keys):
    """`equations` are separated by ';'. A capitalised keyword is a point, as in `E="+, +"` or `Prey="k, 0"`."""
    lines = [line.strip() for line in equations.split(";")]
    states = [line.partition("'")[0].partition("[")[0] for line in lines]
    named = [key for key in keys if key[0].isupper()]
    keys["points"] = {name: dict(zip(states, keys.pop(name).split(","), strict=True)) for name in named}
    model = _toml({"equations": lines, **keys})
    text = (
        f"format = 1\nmodels.m = {model}\nclaims = [{_toml({'id': 'c', 'statement': statement, 'where': where or {}})}]"
    )
    return read_study(text).claims[0]


def result(equations, statement, efforts=(0, 1), **keys):
    return decide(claim(equations, statement, **keys), efforts)


def verdict(equations, statement, **keys):
    return result(equations, statement, **keys).verdict


def renamed(text):
    """A study's text with every model, claim, point, definition, state and parameter under another name.

    The new names sort in the opposite order to the old, since the engine orders its unknowns by name.
    """
    data = tomllib.loads(text, parse_float=str)
    study = read_study(text)
    old = sorted({n for m in study.models.values() for n in (*m.states, *m.parameters, *m.points, *m.definitions)})
    new = {name: f"q{900 - index}" for index, name in enumerate(old)}
    new |= {f"W_{name}": f"W_{other}" for name, other in new.items()}

    def change(value):
        if isinstance(value, dict):
            return {change(key): change(item) for key, item in value.items()}
        if isinstance(value, list):
            return [change(item) for item in value]
        return re.sub(r"\b[A-Za-z_]\w*", lambda m: new.get(m[0], m[0]), value) if isinstance(value, str) else value

    models = {name: f"model{index}" for index, name in enumerate(data["models"])}
    claims = [
        {"id": f"c{i}", "model": models[c["model"]], "expect": c["expect"]}
        | {key: change(c[key]) for key in ("statement", "where") if key in c}
        for i, c in enumerate(data["claims"])
    ]
    tables = {models[name]: {key: change(item) for key, item in m.items()} for name, m in data["models"].items()}
    return f"format = 1\nmodels = {_toml(tables)}\nclaims = [{', '.join(map(_toml, claims))}]"
