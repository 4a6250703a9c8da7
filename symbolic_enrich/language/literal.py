"""Reading a study sign by sign, with no guess at what a paper's notation means.

A stored study has to open. So one whose notation would be refused as doubtful is read this way, with a warning.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LITERAL = ContextVar("literal", default=False)


def is_literal() -> bool:
    return _LITERAL.get()


@contextmanager
def literally() -> Iterator[None]:
    token = _LITERAL.set(True)
    try:
        yield
    finally:
        _LITERAL.reset(token)
