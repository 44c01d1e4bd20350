"""Parsing one statement into a tree whose names are still as written."""

from __future__ import annotations

import re
from functools import cache
from typing import TYPE_CHECKING, Any, NoReturn

from saec.frontend import grammar, lexer
from saec.frontend.ply_tables import build_lexer, load_tables, new_parser
from saec.frontend.source import MisreadError, Span
from saec.frontend.spelling import is_name_character, lexer_text
from saec.ir.indexed import INDEX, split_name
from saec.ir.nodes import PI, Call, Expr, Number, Power, Symbol
from saec.passes.engine.names import builtin_name

if TYPE_CHECKING:
    from collections.abc import Container, Iterator

DECIMAL_COMMA = "a decimal comma is not understood; write 1.5, and no separators in 1000"

_PUNCTUATION, _AFTER_NAME = frozenset("+-/()]{},"), frozenset("+-*/^),")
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

    def __init__(
        self, text: str, start: int, variables: Container[str], products: frozenset[int]
    ) -> None:
        self.text, self.start = text, start
        #: The calls and indices that an earlier reading has shown to be products: 2x(x + 1).
        self.products = products
        #: The calls that directly follow a number, and the indices that follow a round bracket.
        self.after_numbers: dict[int, str] = {}
        self.after_brackets: dict[int, Expr] = {}
        #: Where a list of any length but 1 follows a bracket.
        self.lists: set[int] = set()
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

    def index(self, base: Expr, items: list[Expr], offset: int) -> Expr:
        before = self.text[offset - self.start - 1]
        if len(items) == 1:
            self.sites.setdefault(node := Call(INDEX, (base, *items)), offset)
            if before == ")":
                self.after_brackets[offset] = base
            return node
        if before not in ")]":
            raise MisreadError(
                f"an index is one item; write {base}[i][j] for an entry of a matrix, "
                f"{base}(…) for a call, or {base}*[…] for a product",
                offset,
            )
        self.lists.add(offset)
        return base

    def implicit_product(self, left: Expr, right: Expr) -> None:
        self.juxtaposed.add(left.children[0] if type(left) is Power else left)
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


def is_symbol_name(text: str) -> bool:
    """The same, where `x[0]` counts as one."""
    return is_name(split_name(text)[0])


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
        scanner, text = self._lexer, self._text[span.start : span.end]
        scanner.reading = reading = Reading(text, span.start, variables, products)
        # The lexer stays on the whole text, so that offsets need no adjusting.
        scanner.lexdata, scanner.lexpos, scanner.lexlen = self._text, span.start, span.end
        scanner.number_end = scanner.name_end = -1000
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
            elif character == "[":
                token = _Token()
                is_index = position == scanner.name_end or (
                    position > scanner.reading.start and text[position - 1] in ")]"
                )
                token.type = (
                    "INDEX" if is_index and position not in scanner.reading.products else "["
                )
                token.value, token.lexpos = character, position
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
        elif token.type in ("ARROW", "IF"):
            message = "unexpected '->' or 'if'; a rule is left -> right, or that and: if condition"
        elif token.type == "ASSIGN":
            message = "unexpected ':='; a definition is a statement of its own"
        else:
            message = f"unexpected '{written}' where an operand is expected"
        raise MisreadError(message, offset)
