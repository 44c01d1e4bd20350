"""From Wolfram Language text to forms."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, NoReturn

from ply.lex import LexToken

from saec.frontend.ply_tables import build_lexer, load_tables, new_parser
from saec.frontend.source import MisreadError, Span
from saec.frontend.statements import is_unfinished, split_statements
from saec.wolfram import grammar, lexer
from saec.wolfram.characters import ESCAPE, OPERATORS, unescaped
from saec.wolfram.polynomial_text import PolynomialTexts
from saec.wolfram.values import NULL, Value

_OPERAND_ENDS = frozenset({"ATOM", ")", "]", "}", "!", "&", "'"})
_OPERAND_STARTS = frozenset({"ATOM", "(", "{"})
#: After these, a whole sum may follow as one operand.
_SUM_MAY_FOLLOW = frozenset({"(", "[", "{", ",", ";", "SET", "RULE"})
#: A client asks the same short questions again and again.
_SHORT, _FORMS_KEPT = 300, 32
_OPAQUE = re.compile(r'\(\*|"(?:[^"\\]++|\\[\s\S])*+"')


@cache
def tables() -> tuple[Any, Any]:
    return build_lexer(lexer), load_tables(grammar)


def _token(kind: str, value: object, offset: int) -> Any:
    token = LexToken()
    token.type, token.value, token.lexpos = kind, value, offset
    return token


def inputs_of(text: str) -> list[Span]:
    """An input ends at the first line break where it is complete."""
    if len(text) > 1000 and text[0].isalnum() and "\n" not in (line := text.rstrip()):
        return [Span(0, len(line))]  # megabytes of digits are not worth a search
    return split_statements(_outline(text))


def is_incomplete(text: str) -> bool:
    """Whether the next line goes on with the last input; it cannot mend a wrong bracket."""
    outline, expected = _outline(text), []
    for bracket in re.findall(r"[][(){}]", outline):
        if bracket in "([{":
            expected.append(")]}"["([{".index(bracket)])
        elif not expected or expected.pop() != bracket:
            return False
    return is_unfinished(outline) or text.rstrip("\r\n").endswith("\\")


def without_text(text: str) -> str:
    """With comments blanked, and strings as names; every offset stays as it is."""
    pieces, position = [], 0
    while found := _OPAQUE.search(text, position):
        end = found.end() if found[0] != "(*" else lexer.comment_end(text, found.start(), len(text))
        if end is None:
            pieces += [text[position : found.start()], "(" + "x" * (len(text) - found.start() - 1)]
            position = len(text)
        else:
            pieces += [
                text[position : found.start()],
                (" " if found[0] == "(*" else "x") * (end - found.start()),
            ]
            position = end
    return "".join([*pieces, text[position:]])


def _outline(text: str) -> str:
    """The text as our own splitter would have it, where + asks for more and x does not."""
    outline = re.sub(
        r"&&|\|\||/\.|(?<![0-9])\.|[@?:]",
        lambda m: "+" * len(m[0]),
        ESCAPE.sub(_filler, without_text(text)),
    )
    return outline.translate(str.maketrans(";dr", "xxx"))


def _filler(escape: re.Match[str]) -> str:
    is_operator = escape[1] in OPERATORS
    return (" " if "\n" in escape[0] else "+" if is_operator else "x") * len(escape[0])


class Reader:
    def __init__(self, texts: PolynomialTexts) -> None:
        prototype, lalr = tables()
        self._texts, self._lexer = texts, prototype.clone()
        self._forms: dict[str, Value] = {}
        self._parser = new_parser(lalr, self._unexpected)

    def parse(self, text: str, span: Span) -> Value:
        if span.unclosed is not None:
            raise MisreadError(f"this '{text[span.unclosed]}' is never closed", span.unclosed)
        if span.end - span.start > _SHORT:
            return self._parse(text, span)
        written = text[span.start : span.end]
        if written not in self._forms:
            if len(self._forms) >= _FORMS_KEPT:
                del self._forms[next(iter(self._forms))]
            self._forms[written] = self._parse(text, span)
        return self._forms[written]

    def _parse(self, text: str, span: Span) -> Value:
        if text.find("\\", span.start, span.end) < 0:
            return self._parse_plain(text, span)
        plain, original = unescaped(text[span.start : span.end])
        try:
            return self._parse_plain(plain, Span(0, len(plain)))
        except MisreadError as error:
            error.offset = span.start + original(error.offset or 0)
            raise

    def _parse_plain(self, text: str, span: Span) -> Value:
        scanner = self._lexer
        scanner.lexdata, scanner.lexpos, scanner.lexlen = text, span.start, span.end
        scanner.chains = {}
        form: Value = self._parser.parse(
            lexer=scanner, tokenfunc=partial(next, self._tokens(), None)
        )
        return form

    def _tokens(self) -> Iterator[Any]:
        scanner, previous = self._lexer, "("
        while True:
            token = (self._polynomial() if previous in _SUM_MAY_FOLLOW else None) or scanner.token()
            kind = token.type if token else ")"
            if previous == ";" and kind in (";", ",", ")", "]", "}"):
                yield _token("ATOM", NULL, scanner.lexpos)
            if token is None:
                return
            if previous in _OPERAND_ENDS and kind in _OPERAND_STARTS:
                yield _token("*", "*", token.lexpos)
            elif kind == "!" and previous not in _OPERAND_ENDS:
                token.type = "NOT"
            previous = token.type
            yield token

    def _polynomial(self) -> Any:
        scanner = self._lexer
        start = scanner.lexpos
        while start < scanner.lexlen and scanner.lexdata[start] == " ":
            start += 1
        if (found := self._texts.read(scanner.lexdata, start, scanner.lexlen)) is None:
            return None
        polynomial, scanner.lexpos = found
        return _token("ATOM", polynomial, start)

    def _unexpected(self, token: Any) -> NoReturn:
        if token is None:
            raise MisreadError("the input ends before it is complete", self._lexer.lexlen)
        written = self._lexer.lexdata[token.lexpos : min(self._lexer.lexpos, token.lexpos + 20)]
        raise MisreadError(f"unexpected '{written}'", token.lexpos)
