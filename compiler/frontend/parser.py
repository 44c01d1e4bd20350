"""Parsing one statement into a tree whose names are still as written."""

from __future__ import annotations

import re
from functools import cache
from typing import TYPE_CHECKING, Any, NoReturn

from saec.frontend import grammar
from saec.frontend.automaton import END, Automaton, Token, UnexpectedError
from saec.frontend.ply_tables import stored_tables
from saec.frontend.reading import Reading
from saec.frontend.scanner import Scanner
from saec.frontend.source import MisreadError, Span
from saec.frontend.spelling import is_name_character, lexer_text
from saec.ir.indexed import split_name
from saec.passes.engine.names import builtin_name

if TYPE_CHECKING:
    from collections.abc import Container

DECIMAL_COMMA = "a decimal comma is not understood; write 1.5, and no separators in 1000"


def is_name(text: str) -> bool:
    """Whether `text` would be read back as one name."""
    starts_well = text[:1].isalpha() or text[:1] == "_"
    plain = re.search(r"[^\w\x80-\U0010ffff]", text) is None and lexer_text(text) == text
    return (
        starts_well
        and plain
        and all(map(is_name_character, text))
        and text not in ("and", "or", "not", "π")
    )


def is_symbol_name(text: str) -> bool:
    """The same, where `x[0]` counts as one."""
    return is_name(split_name(text)[0])


@cache
def _automaton() -> Automaton:
    return Automaton(*stored_tables(grammar))


class Parser:
    """Parses the statements of one text, as `lexer_text` gives it."""

    def __init__(self, text: str) -> None:
        self._text, self._scanner = text, Scanner(text)

    def parse(
        self, span: Span, variables: Container[str] = (), products: frozenset[int] = frozenset()
    ) -> Reading:
        """What turns out to be a product binds less tightly than a call or an index, so then the
        statement is read again."""
        if span.unclosed is not None:
            raise MisreadError(f"this '{self._text[span.unclosed]}' is never closed", span.unclosed)
        reading = self._read(span, variables, products)
        if not (reading.after_numbers or reading.lists):
            return reading
        found = reading.lists | {
            offset
            for offset, name in reading.after_numbers.items()
            if (name in reading.symbols or name in variables or name in ("pi", "π"))
            and not builtin_name(name)
        }
        return self.parse(span, variables, products | found) if found else reading

    def _read(self, span: Span, variables: Container[str], products: frozenset[int]) -> Reading:
        reading = Reading(self._text[span.start : span.end], span.start, variables, products)
        self._scanner.begin(reading)
        try:
            reading.target, reading.tree = _automaton().parse(self._scanner, reading)
        except UnexpectedError as error:
            self._unexpected(error.token, error.before)
        return reading

    def _unexpected(self, token: Token, waiting: list[tuple[str, Any]]) -> NoReturn:
        text, offset = self._text, token.offset
        if token.type == END:
            if brackets := [opening for symbol, opening in waiting if symbol in ("(", "CALL")]:
                raise MisreadError("this '(' is never closed", text.index("(", brackets[0].offset))
            raise MisreadError("the statement ends where an operand is expected", offset)
        written = text[offset : min(self._scanner.position, offset + 20)]
        before = [END, *[symbol for symbol, _ in waiting[-2:]]][-2:]
        if token.type == "," and re.fullmatch(r"\d,\d", text[max(0, offset - 1) : offset + 2]):
            message = DECIMAL_COMMA
        elif token.type == ",":
            message = "unexpected ','; a list is written [a, b]"
        elif token.type == "RELATION" and before[0] == "RELATION":
            message = "relations do not chain; write a < b and b < c"
        elif token.type in ")]}" and before[-1] in (
            "expression",
            "factor",
            "NAME",
            "NUMBER",
            ")",
            "]",
            "}",
        ):
            message = f"this '{written}' closes no bracket"
        elif token.type in ("ARROW", "IF"):
            message = "unexpected '->' or 'if'; a rule is left -> right, or that and: if condition"
        elif token.type == "ASSIGN":
            message = "unexpected ':='; a definition is a statement of its own"
        else:
            message = f"unexpected '{written}' where an operand is expected"
        raise MisreadError(message, offset) from None
