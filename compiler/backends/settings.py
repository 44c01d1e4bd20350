"""What a format is given, beside the expression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from saec.passes import Observer


class Settings(NamedTuple):
    """The options that formats read."""

    format: str = "text"
    descending: bool = False
    max_nodes: int = 200
    share: bool = False
    #: Whether the back end may fork, which only the command can allow.
    may_fork: bool = False
    observers: Sequence[Observer] = ()
    #: The text of the file that the expression comes from.
    source: str = ""


class Entry(NamedTuple):
    """One printed statement of a document."""

    emitted: Any
    file: str
    line: int
    name: str | None
