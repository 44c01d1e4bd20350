"""Source text, places in it, and messages about those places."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from saec.ir.errors import SaecError
from saec.ir.printing.characters import printable

_CONTEXT = 50  # characters of a long line shown on each side of the caret


class Diagnostic(NamedTuple):
    """An `error`, `warning` or `note`. Lines and columns count from 1; line 0 is the whole file."""

    severity: str
    message: str
    file: str
    line: int = 0
    column: int = 0
    #: The source line, clipped, and under it a caret.
    excerpt: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file

    def __str__(self) -> str:
        return f"{self.place}: {self.severity}: {self.message}\n{self.excerpt}".rstrip("\n")


class SourceError(SaecError):
    """Source text could not be compiled; `diagnostics` holds every error in it."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = tuple(diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class MisreadError(SaecError):
    """A statement cannot be read; `offset` says where in its source."""

    def __init__(self, message: str, offset: int) -> None:
        super().__init__(message)
        self.offset = offset


class Span(NamedTuple):
    """Where a statement lies in its source, and where its first unclosed bracket does, if any."""

    start: int
    end: int
    unclosed: int | None = None


class Source:
    """A named text, with one kind of line break and its accents composed."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if not text.isascii():
            text = re.sub("[\x85\u2028\u2029]", "\n", unicodedata.normalize("NFC", text))
        # A vertical tab is a word processor's line break, and Ctrl-Z an old end-of-file mark.
        self.text = text.replace("\v", "\n").removeprefix("\ufeff").rstrip("\x1a")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *[match.end() for match in re.finditer("\n", self.text)]]

    def line_of(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def diagnostic(self, severity: str, message: str, offset: int) -> Diagnostic:
        line = self.line_of(offset)
        start = self._line_starts[line - 1]
        first = start if offset - start < 2 * _CONTEXT else offset - _CONTEXT
        before = "…" * (first > start) + self.text[first:offset]
        after = self.text[offset : offset + _CONTEXT + 1].partition("\n")[0]
        shown = printable(before + (after if len(after) <= _CONTEXT else after[:-1] + "…"))
        excerpt = f"  {shown}\n  {' ' * sum(map(_width, printable(before)))}^"
        return Diagnostic(severity, message, self.name, line, offset - start + 1, excerpt)


def _width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
