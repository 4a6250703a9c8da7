"""Tells a superscript that is a label, as in `R^0` or `mu^max`, from a power. What may be either is refused."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping

from symbolic_enrich.errors import InputError
from symbolic_enrich.language import vocabulary
from symbolic_enrich.language.lexer import NAME, NUMBER
from symbolic_enrich.language.typography import second_exponent
from symbolic_enrich.readers.text.usage import Usage

_WORD = re.compile(
    "max|min|in|out|inf|eff|tot|total|ref|eq|ss|opt|crit|init|ext|int|env|sat|app|obs|avg|mean|rest|rev|syn|exc|inh"
    "|on|off|old|new|high|low|basal|deg|cat|prod|feed|input|half|thr|inflow"
)
_SIGNS = {"*": "star", "**": "star2", "+": "plus", "++": "plus2", "-": "minus", "∘": "o", "o": "o"}
_SCRIPT = (
    r"\((?P<inner>[\w .+*∘-]{1,40}|\s*\([\w ,]{1,40}\)\s*)\)"
    rf"|(?P<bare>{NUMBER}|{NAME}|\*\*?|\+\+?(?![0-9.])|-(?=[\s*)]|$))"
)
_RAISED = re.compile(rf"(?P<base>{NAME}|\))(?:\s*\^\s*(?:{_SCRIPT}))?")
_VALUE = re.compile(rf"{NAME}\s*=\s*{NUMBER}")


def with_labels(usage: Usage, notes: list[str], spellings: dict[str, str]) -> Usage:
    """The text in which each label has joined its name."""
    labels = _Labels(usage, notes, spellings)
    return usage.rewritten(lambda text: _single(_RAISED.sub(labels.spelt, text)))


def with_known_labels(text: str, spellings: Mapping[str, str]) -> str:
    """A label in brackets is also known as `k^(1)`, and as `mu^max` or `S^0` where that is no likely power."""

    def spelt(match: re.Match[str]) -> str:
        base, script = match["base"], _script(match)
        name = spellings.get(f"{base}^{script}")
        if not name and (match["inner"] or script == "0" or _WORD.fullmatch(script)):
            name = spellings.get(f"{base}^({script})")
        return f"{name} " if name else match[0]

    return _RAISED.sub(spelt, text)


def _single(text: str) -> str:
    """Refuse what is left of `{x^2}^3` and `x^2^3` in LaTeX, where a tower has one exponent inside the other."""
    are_raised = []
    for match in re.finditer(r"(\^?)\(|\)(?=(\s*\^\()?)", text):
        if match[0] != ")":
            are_raised.append(bool(match[1]))
        elif are_raised and are_raised.pop() and match[2]:
            raise second_exponent(text, match.end())
    return text


def _script(match: re.Match[str]) -> str:
    return "".join((match["inner"] or match["bare"] or "").split())


def _is_unusual(exponent: str) -> bool:
    return exponent.isupper() or exponent in ("e", "f", "i", "j", "l", "u", "v", "w", "tau")


class _Labels:
    def __init__(self, usage: Usage, notes: list[str], spellings: dict[str, str]) -> None:
        self.usage, self.notes, self.spellings = usage, notes, spellings
        self.scripts: dict[str, set[str]] = defaultdict(set)
        # The names on the line, the exponents that must be such, and the pairs that stand left of an '='.
        self.level: set[str] = set()
        self.exponents: set[str] = set()
        self.defined: set[tuple[str, str]] = set()
        self.given: dict[tuple[str, str], str] = {}
        self.taken = set(usage.states)
        for sentence in usage.sentences:
            if not _VALUE.fullmatch(sentence.text):
                self.taken.update(re.findall(NAME, sentence.text))
            for match in _RAISED.finditer(sentence.text):
                base, script = match["base"], _script(match)
                self.level.add(base)
                self.scripts[base].add(script)
                if base == ")" or base in usage.states:
                    self.exponents.add(script)
                is_head = match.start() == 0 and sentence.text[match.end() : match.end() + 4].lstrip().startswith("=")
                if is_head and script.isalpha():
                    self.defined.add((base, script))
        self.uses = Counter(script for found in self.scripts.values() for script in found)

    def spelt(self, match: re.Match[str]) -> str:
        base, script = match["base"], _script(match)
        if base == ")" and script in _SIGNS and script != "o":
            problem = f"(...)^{script} is a positive part, a negative part or a label on a bracket"
            raise InputError(problem, "A switch is not supported. Give a labelled quantity a name of its own.")
        if not script or base in (")", "e", *vocabulary.FUNCTIONS) or not (label := self._label(match, base, script)):
            return match[0]
        if (base, label) not in self.given:
            name = base + label if label == "0" and not base[-1].isdigit() else f"{base}_{label}"
            while name in self.taken:
                name = f"{base}_{label}" if name == base + label else f"{name}_up"
            self.taken.add(name)
            self.given[base, label] = name
            self.notes.append(f"{base}^{script} is read as a name with a label, {name}, and not as a power.")
        self.spellings[f"{base}^{script}"] = self.given[base, label]
        return self.given[base, label] + " "

    def _label(self, match: re.Match[str], base: str, script: str) -> str:
        """Empty for a power."""
        usage = self.usage
        is_state = base in usage.states
        if (base, script) in self.defined:
            return script
        if script == "0":
            return "" if is_state and "1" in self.scripts[base] else script
        if script in _SIGNS and script not in self.level:
            if is_state and script in ("+", "-"):
                problem = f"{base}^{script} may be a part of {base}, which is a switch, or a constant with a label"
                raise InputError(problem, f"For a constant, write {base}_{_SIGNS[script]}.")
            return _SIGNS[script]
        if script.startswith("("):
            label = script[1:-1].replace(",", "_")
            if is_state and label != "0" and len(label) == 1:
                raise InputError(
                    f"{base}^{script} may be a derivative or a label", f"For a label, write {base}_{label}."
                )
            return label
        parts = (match["inner"] or script).split()
        if _WORD.fullmatch(script) and not all(part in self.level for part in parts):
            return script
        if self._is_doubtful(match, base, script, parts):
            power = f"({base})^{script if len(parts) == 1 else '(' + ' '.join(parts) + ')'}"
            problem = f"{base}^{script} may be a name with a label, or a power"
            raise InputError(problem, f"Write {base}_{script} for a name, or {power} for a power.")
        if script.isalpha() and script not in usage.declared and base not in usage.declared:
            if not is_state and script not in self.exponents:
                self.notes.append(f"{base}^{script} is read as a power. If it is one name, write {base}_{script}.")
            elif usage.is_typeset and self.uses[script] == 1:
                self.notes.append(f"{base}^{script} is read as a power. If it is a constant, write {base}_{script}.")
        return ""

    def _is_doubtful(self, match: re.Match[str], base: str, script: str, parts: list[str]) -> bool:
        usage = self.usage
        after = match.string[match.end() : match.end() + 200]
        is_state = base in usage.states
        is_known = is_state or base in usage.declared
        if script.isdigit():
            is_pair = usage.is_typeset and len(script) == 2 and script not in self.exponents
            return not is_known and (script == "1" or is_pair)
        is_fixed = all(part in usage.declared and part not in usage.states for part in parts)
        if is_fixed or not all(re.fullmatch(NAME, part) for part in parts):
            return False
        if is_state:
            if "".join(after.split()).startswith(f"-{base})") and script not in self.level:
                return usage.is_typeset
            is_word = len(parts) > 1 and not any(part in self.level for part in parts)
            return usage.is_typeset and (is_word or (_is_unusual(script) and self.uses[script] == 1))
        if is_known or (script in self.exponents and script not in usage.states):
            return False
        is_factor = script in usage.states and script in re.findall(NAME, re.split("[-+]", after)[0])
        has_rival = any(other.isalpha() and other != script for other in self.scripts[base])
        return usage.is_typeset or script.isupper() or is_factor or has_rival
