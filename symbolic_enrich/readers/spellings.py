"""What the equations read as a name, such as `π`, `ϕ` or `S^0`, is that name in the other keys and the claims too."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from symbolic_enrich.language.typography import check_exponents, plain
from symbolic_enrich.readers.latex.superscripts import with_known_labels
from symbolic_enrich.readers.table import Table
from symbolic_enrich.readers.text.constants import with_exp, with_own_pi
from symbolic_enrich.readers.text.sentences import with_forms


def respelt(value: Any, spellings: Mapping[str, str]) -> Any:
    """Text, or the keys and texts of a table or a list, with the names of `Model.spellings`.

    >>> respelt({"ϕ": ["π/φ", "S⁰ - S²"]}, {"varphi": "varphi", "pi": "pi_", "S^0": "S0"})
    {'varphi': ['pi_/phi', 'S0  - S^2']}
    """
    if not spellings:
        return value
    if isinstance(value, Mapping):
        found = {respelt(key, spellings): respelt(item, _under(key, spellings)) for key, item in value.items()}
        return found if len(found) == len(value) else value  # The reader reports the name that is given twice.
    if isinstance(value, list | tuple):
        return [respelt(item, spellings) for item in value]
    if not isinstance(value, str):
        return value
    text = plain(with_forms(value, spellings))
    text = with_known_labels(with_own_pi(text, spellings["pi"]) if "pi" in spellings else text, spellings)
    text = with_exp(text) if "exp" in spellings else text
    if text == plain(value):
        return value
    check_exponents(value)
    return text.strip()


def _under(head: Any, spellings: Mapping[str, str]) -> Mapping[str, str]:
    """The e of `f(e)` is an argument."""
    hides = re.search(r"[(,]\s*e\s*[,)]", str(head))
    return {key: name for key, name in spellings.items() if key != "exp"} if hides else spellings


def with_spellings(table: Table, keys: Iterable[str], spellings: Mapping[str, str]) -> Table:
    """The table with these keys respelt."""
    data = dict(table.data)
    for key in (key for key in keys if key in data):
        with table.at(key):
            data[key] = respelt(data[key], spellings)
    return replace(table, data=data)
