"""Large polynomials between text and packed form, with no token or node for each term.

A client sends back what it was just sent, so the latest printed polynomials are kept with their
texts. An entry is used only where the input has its exact text, so it cannot change an answer.
"""

from __future__ import annotations

import re
from collections import OrderedDict

from flint import fmpq, fmpz

from saec.backends.wolfram_names import read_symbol, written_symbol
from saec.ir.limits import require
from saec.ir.nodes import PACKED_TERMS, Expr, Sum, Symbol
from saec.ir.packed import Packed, PackedSum

_CAPACITY = 48_000_000  # characters
_SHORTEST = 2 * PACKED_TERMS
_NAME = r"[A-Za-z$][A-Za-z0-9$]*"
#: A signed term, and what may follow one without binding more tightly than its sign.
_TERM = re.compile(
    rf" *([-+]?) *(?:([0-9]+)(?: *\* *(?=[A-Za-z$]))?)?"
    rf"(?:({_NAME})(?:\^([0-9]{{1,18}}))?)?(?:/([1-9][0-9]*))?"
)
_LOOSE = re.compile(r" *(?:[-+](?![-+>=])|[\])},;]|$)")


def ordinary(name: str) -> Symbol | None:
    """The symbol of this name, unless it is a constant."""
    symbol = Symbol(read_symbol(name))
    return (
        symbol
        if type(symbol) is Symbol
        and written_symbol(symbol.name) == name
        and not re.match(r"\$[A-Z]", name)
        else None
    )


class PolynomialTexts:
    def __init__(self) -> None:
        self._texts: OrderedDict[PackedSum, str] = OrderedDict()
        self._size = 0

    def text_of(self, u: PackedSum) -> str | None:
        if u in self._texts:
            self._texts.move_to_end(u)
        return self._texts.get(u)

    def remember(self, u: PackedSum, text: str) -> None:
        if len(u.children) == 1 and type(u.children[0]) is Symbol and u not in self._texts:
            self._texts[u] = text
            self._size += len(text)
            while self._size > _CAPACITY or len(self._texts) > 200:
                self._size -= len(self._texts.popitem(last=False)[1])

    def read(self, text: str, start: int, end: int) -> tuple[Expr, int] | None:
        """A long sum of monomials in one symbol that begins at `start`, and where it ends. It ends
        before a term that is part of something else, such as the last of `1 + X + X^2*Y`."""
        if end - start < _SHORTEST:
            return None
        for u, known in reversed(self._texts.items()):
            if text.startswith(known, start, end):
                self._texts.move_to_end(u)
                if _LOOSE.match(text, start + len(known), end):
                    return _with_rest(u, text, start + len(known), end)
                monomials, coefficients = u.polynomial.terms()
                lower = Packed(u.children, (monomials[1:], coefficients[1:]))
                return lower.expression(), start + max(known.rfind(" + "), known.rfind(" - "))
        return _scan(text, start, end)


def _with_rest(u: Expr, text: str, start: int, end: int) -> tuple[Expr, int]:
    """What is known may be only the beginning of a longer polynomial."""
    rest = _scan(text, start, end) if text.startswith((" + ", " - "), start, end) else None
    return (u, start) if rest is None else (Sum((u, rest[0])), rest[1])


def _scan(text: str, start: int, end: int) -> tuple[Expr, int] | None:
    found, name, position = list[re.Match[str]](), None, start
    while (
        position < end
        and (term := _TERM.match(text, position, end))
        and _LOOSE.match(text, term.end(), end)
    ):
        sign, digits, symbol, _, _ = term.groups()
        if (
            not (digits or symbol)
            or (found and not sign)
            or (symbol and symbol != (name := name or symbol))
        ):
            break
        found.append(term)
        position = term.end()
    if len(found) < PACKED_TERMS or name is None or (x := ordinary(name)) is None:
        return None
    coefficients: dict[int, fmpq] = {}
    for sign, digits, symbol, exponent, denominator in map(re.Match.groups, found):
        require("digits", max(len(digits or ""), len(denominator or "")), "this number")
        k, c = int(exponent or 1) if symbol else 0, fmpq(fmpz(sign.strip("+") + (digits or "1")))
        c = c / fmpz(denominator) if denominator else c
        coefficients[k] = coefficients[k] + c if k in coefficients else c
    powers = sorted((k for k, c in coefficients.items() if c), reverse=True)
    return Packed(
        (x,), ([(k,) for k in powers], [coefficients[k] for k in powers])
    ).expression(), position
