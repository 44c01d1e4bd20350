"""Parsing one statement into a tree whose names are still as written."""

from __future__ import annotations

import re
from functools import cache
from typing import TYPE_CHECKING, Any, NoReturn

from saec.frontend import grammar, lexer
from saec.frontend.ply_tables import build_lexer, load_tables, new_parser
from saec.frontend.source import MisreadError, Span
from saec.frontend.spelling import is_name_character, lexer_text
from saec.ir.nodes import PI, Call, Expr, Number, Symbol

if TYPE_CHECKING:
    from collections.abc import Container, Iterator

DECIMAL_COMMA = "a decimal comma is not understood; write 1.5, and no separators in 1000"

_PUNCTUATION, _AFTER_NAME = frozenset("+-/()[]{},"), frozenset("+-*/^),")
#: A small integer between operators. As an exponent it is one token with its `^`, as ² is.
_SMALL = re.compile(r"(?:\^|(?<=[(*/])|(?<=[-+] ))([0-9]{1,3})(?=[-+/),]|\*[^*]| [-+])")
_SMALL_STARTS = frozenset("^0123456789")


class _Token:
    __slots__ = ("lexer", "lexpos", "type", "value")

    type: str
    value: object
    lexpos: int


class Reading:
    """One statement's tree, and what the lexer and the parser met on the way, with offsets."""

    #: What stands before `:=`, if anything, and what stands after it.
    target: Expr | None
    tree: Expr

    def __init__(self, text: str, variables: Container[str]) -> None:
        self.text = text
        #: Names that the user has bound to values, which therefore name no built-in function.
        self.variables = variables
        self.symbols: dict[str, tuple[Symbol, int]] = {}
        #: Functions named without a call, as in `map(sin, u)`.
        self.function_symbols: dict[str, int] = {}
        self.calls: dict[Call, int] = {}
        #: Other nodes at which an error can be located.
        self.sites: dict[Expr, int] = {}
        self.open_quotients: dict[Expr, int] = {}
        #: Operands of implicit products, and the bars of quotients such as `1/2x`.
        self.juxtaposed: set[Expr] = set()
        self.doubtful_bars: list[int] = []

    def symbol(self, name: str, offset: int) -> Symbol:
        return self.symbols.setdefault(name, (PI if name == "π" else Symbol(name), offset))[0]

    def function_symbol(self, name: str, offset: int) -> Symbol:
        self.function_symbols.setdefault(name, offset)
        return Symbol(name)

    def call(self, name: str, arguments: list[Expr], offset: int) -> Call:
        # `list(…)` and `set(…)` may be the user's; under those heads they would be collections.
        node = Call(name.title() if name in ("list", "set") else name, arguments)
        self.calls.setdefault(node, offset)
        return node

    def implicit_product(self, left: Expr, right: Expr) -> None:
        self.juxtaposed.add(left)
        if left in self.open_quotients:
            self.doubtful_bars.append(self.open_quotients[left])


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


@cache
def tables() -> tuple[Any, Any]:
    return build_lexer(lexer), load_tables(grammar)


class Parser:
    """Parses the statements of one text, as `lexer_text` gives it."""

    def __init__(self, text: str) -> None:
        prototype, lalr = tables()
        self._text = text
        self._lexer = prototype.clone()
        self._parser = new_parser(lalr, self._unexpected)

    def parse(self, span: Span, variables: Container[str] = ()) -> Reading:
        if span.unclosed is not None:
            raise MisreadError(f"this '{self._text[span.unclosed]}' is never closed", span.unclosed)
        scanner = self._lexer
        scanner.reading = reading = Reading(self._text[span.start : span.end], variables)
        # The lexer stays on the whole text, so that offsets need no adjusting.
        scanner.lexdata, scanner.lexpos, scanner.lexlen = self._text, span.start, span.end
        scanner.number_end = -1000
        reading.target, reading.tree = self._parser.parse(
            lexer=scanner, tokenfunc=self._tokens().__next__
        )
        return reading

    def _tokens(self) -> Iterator[Any]:
        """The lexer's tokens. Most are punctuation, a small integer, or a letter that the statement
        has already had as a name; those are taken here, at a third of what PLY's patterns cost."""
        scanner, text = self._lexer, self._text
        position, end, known = scanner.lexpos, scanner.lexlen, scanner.reading.symbols
        while position < end:
            character = text[position]
            if character == " ":
                position += 1
            elif character in _PUNCTUATION or (
                character == "*" and text[position + 1 : position + 2] != "*"
            ):
                token = _Token()
                token.type = token.value = character
                token.lexpos = position
                position += 1
                yield token
            elif character in known and text[position + 1 : position + 2] in _AFTER_NAME:
                token = _Token()
                token.type, token.value, token.lexpos = "NAME", known[character][0], position
                position += 1
                yield token
            elif character in _SMALL_STARTS and (small := _SMALL.match(text, position, end)):
                token = _Token()
                token.type = "SUPERSCRIPT" if character == "^" else "NUMBER"
                token.value, token.lexpos, position = Number(int(small[1])), position, small.end()
                yield token
            else:
                scanner.lexpos = position
                yield scanner.token()
                position = scanner.lexpos
        while True:
            yield None

    def _unexpected(self, token: Any) -> NoReturn:
        text, end = self._text, self._lexer.lexlen
        if token is None:
            brackets = [symbol for symbol in self._parser.symstack if symbol.type in ("(", "CALL")]
            if brackets:
                raise MisreadError("this '(' is never closed", text.index("(", brackets[0].lexpos))
            raise MisreadError("the statement ends where an operand is expected", end)
        offset = token.lexpos
        written = text[offset : min(max(self._lexer.lexpos, offset + 1), offset + 20)]
        before = [symbol.type for symbol in self._parser.symstack[-2:]]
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
        elif token.type == "ASSIGN":
            message = "unexpected ':='; a definition is a statement of its own"
        else:
            message = f"unexpected '{written}' where an operand is expected"
        raise MisreadError(message, offset)
