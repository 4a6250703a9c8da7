"""The keys of a claim that guide the search."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from symbolic_enrich.errors import InputError, suggest
from symbolic_enrich.language import tree
from symbolic_enrich.model.study import Claim
from symbolic_enrich.readers.checking import Scope
from symbolic_enrich.readers.model_table import read_formulas
from symbolic_enrich.readers.spellings import with_spellings
from symbolic_enrich.readers.table import Table


def with_hints(claim: Claim, table: Table, earlier: Mapping[str, Claim]) -> Claim:
    model, table = claim.model, replace(table, place=f"claim '{claim.id}'")
    table = with_spellings(table, ["hints"], model.spellings)
    (own := table.table("hints")).allow("lyapunov", "weights", "dulac", "bound")
    if isinstance(weights := own.data.get("weights"), list):
        texts = (replace(own, data={"weights": weight}).formula("weights") for weight in weights)
        own = replace(own, data={**own.data, "weights": f"[{', '.join(texts)}]"})
    hints = read_formulas(own, model.callables)
    for word, node in hints.items():
        with own.at(word):
            if word == "weights" and not (isinstance(node, tree.Vector) and len(node.args) == len(model.states)):
                raise InputError("each state needs a weight", f"Write a list in the order [{', '.join(model.states)}].")
            barred = dict.fromkeys(model.states if word == "weights" else (), "A weight is a constant.")
            for part in node.args if word == "weights" else (node,):
                Scope(model, barred, dynamics=False).check(part, "number")
    for name in (names := table.texts("uses")):
        if name not in earlier:
            raise table.fail(
                "uses", f"no earlier claim is called '{name}'", suggest(name, earlier, "Put a lemma first.")
            )
        if (earlier[name].model, earlier[name].where) != (model, claim.where):
            raise table.fail("uses", f"'{name}' has another model or 'where'", "State it for this claim's too.")
    # Each lemma stands once, after those that it uses.
    lemmas = {own.id: replace(own, uses=()) for name in names for own in (*earlier[name].uses, earlier[name])}
    return replace(claim, hints=hints, uses=tuple(lemmas.values()))
