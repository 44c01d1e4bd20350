"""Sums, products and powers of number nodes: on Python's integers, while those are short."""

from __future__ import annotations

from math import gcd
from typing import Any

from saec.ir.expression import Expr, Numeral
from saec.ir.limits import active_limits
from saec.ir.nodes import Number, ratio, whole
from saec.passes.algorithms import numbers

#: Up to this length, Python's integers are quicker than a trip to FLINT and back.
_SHORT_BITS = 2048
_TINY = 2**62


def _is_short(numerator: int, denominator: int) -> bool:
    """And so short that the limit on digits need not be asked."""
    if abs(numerator) < _TINY and denominator < _TINY:
        return True
    return _is_harmless(numerator.bit_length() + denominator.bit_length())


def _is_harmless(bits: int) -> bool:
    return bits <= _SHORT_BITS and bits <= active_limits().digits


def _reduced(numerator: int, denominator: int) -> Expr:
    if denominator == 1:
        return whole(numerator)
    common = gcd(numerator, denominator)
    return ratio(numerator // common, denominator // common)


def sum_of_numbers(given: list[Any]) -> Expr:
    numerator, denominator = 0, 1
    n: Numeral
    for n in given:
        if not (_is_short(numerator, denominator) and _is_short(n.numerator, n.denominator)):
            return Number(numbers.total([number.value for number in given]))
        if n.denominator == denominator:
            numerator += n.numerator
        else:
            numerator = numerator * n.denominator + n.numerator * denominator
            denominator *= n.denominator
    return _reduced(numerator, denominator)


def product_of_numbers(given: list[Any]) -> Expr:
    numerator, denominator = 1, 1
    n: Numeral
    for n in given:
        if not (_is_short(numerator, denominator) and _is_short(n.numerator, n.denominator)):
            return Number(numbers.product([number.value for number in given]))
        numerator, denominator = numerator * n.numerator, denominator * n.denominator
    return _reduced(numerator, denominator)


def power_of_number(base: Numeral, exponent: Any) -> Expr:
    """For a whole exponent, and a base that is not 0 if that is negative."""
    above, below, size = base.numerator, base.denominator, abs(exponent)
    if not _is_harmless(size * max(above.bit_length(), below.bit_length())):
        return Number(numbers.power(base.value, exponent))  # type: ignore[attr-defined]
    if exponent < 0:
        above, below = (below, above) if above > 0 else (-below, -above)
    return ratio(pow(above, size), pow(below, size))
