"""The order in which people write: `x^2*cos(x) + 2*x*sin(x)`, `a*x^2 + b*x + c`, `1 - x^2`.

Terms descend by their degree in the unknowns, which by Descartes's habit are the last letters, and
then by their degree in all symbols. A sum avoids a minus sign in front, unless that would break up
a polynomial. Factors run from numbers and parameters through unknowns and brackets to functions.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise
from operator import mul
from typing import Any, TypeVar

from saec.ir.binding import is_binder
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.nodes import (
    EULER,
    MINUS_ONE,
    Call,
    Constant,
    Expr,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
)
from saec.ir.order import ordered
from saec.ir.packed import PackedSum
from saec.ir.parts import base_and_exponent, factors_of, has_minus_sign, is_algebraic
from saec.ir.printing.orders import ASCENDING, DESCENDING, Order
from saec.ir.traversal import fold, postorder

_Item = TypeVar("_Item")
#: A term without its coefficient: each base, with its exponent.
_Powers = Sequence[tuple[Expr, Any]]
#: In the variables of a series, in the unknowns, and in all symbols.
_Degrees = tuple[Any, Any, Any]

_UNKNOWNS = "xyzt"
#: What an exponent that is no number counts as: x^n goes before x^2.
_SYMBOLIC_EXPONENT = 1000
_MAX_EXCERPTED = 20_000
_FUNCTION_PLACES = {name: place for place, name in enumerate(dict.fromkeys(["exp", *FUNCTIONS]))}


class _Kind(IntEnum):
    """The kinds of base, in the order of factors."""

    NUMBER, SURD, CONSTANT, IMAGINARY, PARAMETER, UNKNOWN = range(6)
    QUANTITY, BRACKET, EXPONENTIAL, FUNCTION, OPERATOR = range(6, 11)


#: Their weight in the order of terms. A term that has run out of factors stands as a NUMBER.
_WEIGHTS = {
    kind: weight
    for weight, kind in enumerate(
        [
            *(_Kind.UNKNOWN, _Kind.PARAMETER, _Kind.OPERATOR, _Kind.QUANTITY, _Kind.BRACKET),
            *(_Kind.EXPONENTIAL, _Kind.FUNCTION, _Kind.CONSTANT, _Kind.NUMBER, _Kind.SURD),
            _Kind.IMAGINARY,
        ]
    )
}


def _kind(factor: Expr) -> _Kind:
    base, exponent = base_and_exponent(factor)
    if isinstance(base, Number):
        if not isinstance(exponent, Number):
            return _Kind.EXPONENTIAL
        return (
            _Kind.NUMBER if base is factor else _Kind.IMAGINARY if base is MINUS_ONE else _Kind.SURD
        )
    if isinstance(base, Constant) or base is EULER:
        return _Kind.CONSTANT
    if isinstance(base, Symbol):
        return _Kind.UNKNOWN if _alphabetical(base.name)[0] < len(_UNKNOWNS) else _Kind.PARAMETER
    if type(base) is not Call:
        return _Kind.BRACKET
    return (
        _Kind.FUNCTION
        if function_of(base)
        else _Kind.OPERATOR
        if is_binder(base)
        else _Kind.QUANTITY
    )


@lru_cache(maxsize=1000)
def _alphabetical(name: str) -> tuple[Any, ...]:
    """The unknowns in their own order, and x2 before x10."""
    stem = name.rstrip("0123456789_")
    place = _UNKNOWNS.index(stem) if len(stem) == 1 and stem in _UNKNOWNS else len(_UNKNOWNS)
    return place, re.sub("[0-9]+", lambda digits: digits[0].zfill(9), name)


def _exponent(factor: Expr) -> Any:
    if type(factor) is not Power:
        return 1
    if not isinstance(n := factor.exponent, Number):
        return _SYMBOLIC_EXPONENT
    return int(n.value.p) if n.value.q == 1 else n.value


def _stem(factor: Expr) -> Expr:
    """The base, except of a power of a number, which the base alone would not tell apart."""
    base = base_and_exponent(factor)[0]
    return factor if isinstance(base, Number) else base


def _powers(term: Expr) -> _Powers:
    stems = [
        (_stem(factor), factor) for factor in factors_of(term) if not isinstance(factor, Number)
    ]
    return [(stem, 1 if stem is factor else _exponent(factor)) for stem, factor in stems]


def _arithmetic_parts(u: Expr) -> Sequence[Expr]:
    """Those that give `u` its degree. A pending derivative stands where its function would."""
    if isinstance(u, Sum | Product):
        return u.children
    return u.children[:1] if type(u) is Power or is_binder(u) else ()


class Textbook(Order):
    """For printing `roots`. Their outermost sums ascend in the `series` variables, if any."""

    def __init__(self, roots: Iterable[Expr] = (), series: Collection[Expr] = ()) -> None:
        self._series, self._known = series, dict[Expr, _Degrees]()
        self._places: dict[Expr, list[int]] = {}
        self._ascending = {
            node
            for root in (roots if series else ())
            for node in postorder(root, lambda u: () if is_algebraic(u) else u.children)
        }

    def terms(self, u: Sum) -> Sequence[Expr]:
        terms = u.operands
        signs = list(map(has_minus_sign, terms))
        return [terms[i] for i in self._arranged(u, list(map(_powers, terms)), signs)]

    def packed_terms(self, u: PackedSum, items: list[_Item]) -> list[_Item]:
        if u not in self._places:
            monomials, coefficients = u.polynomial.terms()
            rows = [
                [(g, int(k)) for g, k in zip(u.children, m, strict=True) if k] for m in monomials
            ]
            self._places[u] = self._arranged(u, rows, [c < 0 for c in coefficients])
        return [items[i] for i in self._places[u]]

    def first_terms(self, u: PackedSum, count: int) -> list[Expr]:
        """An excerpt is not worth sorting a huge sum for."""
        if len(u.polynomial) <= _MAX_EXCERPTED:
            return super().first_terms(u, count)
        return (ASCENDING if u in self._ascending else DESCENDING).first_terms(u, count)

    def factors(self, factors: Sequence[Expr]) -> Sequence[Expr]:
        if len(factors) < 2:
            return factors
        return sorted(factors, key=lambda factor: (_kind(factor), self._within_kind(factor)))

    def _within_kind(self, factor: Expr) -> tuple[Any, ...]:
        base, exponent = base_and_exponent(factor)
        if type(base) is Symbol:
            return _alphabetical(base.name)
        if _kind(factor) is _Kind.BRACKET:  # roots last, and otherwise x + 1 before x^2 + 1
            is_whole = isinstance(exponent, Number) and exponent.value.q == 1
            return not is_whole, self._degrees(base)
        return (_FUNCTION_PLACES.get(base.head, -1),)

    def _degrees(self, u: Expr) -> _Degrees:
        if u in self._known:
            return self._known[u]
        return fold(u, self._combined, _arithmetic_parts, self._known)

    def _combined(self, u: Expr, inner: list[_Degrees]) -> _Degrees:
        if not inner:
            return int(u in self._series), int(_kind(u) is _Kind.UNKNOWN), int(type(u) is Symbol)
        a, b, c = zip(*inner, strict=True)
        if isinstance(u, PackedSum):
            highest = u.polynomial.degrees()
            a, b, c = (tuple(map(mul, highest, column)) for column in (a, b, c))
        if isinstance(u, Sum):
            return max(a), max(b), max(c)
        n = _exponent(u)
        return n * sum(a), n * sum(b), n * sum(c)

    def _arranged(self, u: Sum, rows: Sequence[_Powers], is_negative: Sequence[bool]) -> list[int]:
        """The positions of the terms, in the order of printing."""
        stems = ordered({stem for row in rows for stem, _ in row})
        stems.sort(key=lambda stem: (_WEIGHTS[_kind(stem)], self._within_kind(stem)))
        facts = {
            stem: (_WEIGHTS[_kind(stem)], place, *self._degrees(stem))
            for place, stem in enumerate(stems)
        }
        ascends = u in self._ascending
        keys = [_key(row, facts, ascends) for row in rows]
        found = sorted(range(len(rows)), key=keys.__getitem__)
        if ascends or not is_negative[found[0]] or all(is_negative):
            return found
        first = next(i for i in found if not is_negative[i])
        degrees = [(keys[i][1], keys[i][4]) for i in found]
        if len(found) > 2 and all(a < b for a, b in pairwise(degrees)):  # a polynomial
            return found[::-1] if first == found[-1] else found
        return [first, *[i for i in found if i != first]]


_END = (_WEIGHTS[_Kind.NUMBER],)


def _key(row: _Powers, facts: dict[Expr, tuple[Any, ...]], ascends: bool) -> tuple[Any, ...]:
    in_series = in_unknowns = in_all = 0
    unknowns, others, is_imaginary = list[Any](), list[Any](), False
    for stem, n in row:
        weight, place, a, b, c = facts[stem]
        in_series, in_unknowns, in_all = in_series + n * a, in_unknowns + n * b, in_all + n * c
        (others if weight else unknowns).append((weight, place, -n))
        is_imaginary |= weight == _WEIGHTS[_Kind.IMAGINARY]
    return (
        in_series if ascends else 0,
        -in_unknowns,
        is_imaginary,
        [*sorted(unknowns), _END],
        -in_all,
        [*sorted(others), _END],
    )
