"""Sums, products and powers of number nodes: on Python's integers, while those are short."""

from __future__ import annotations

from math import gcd
from typing import Any

from saec.ir.expression import Numeral
from saec.ir.limits import active_limits
from saec.ir.nodes import Number, ratio
from saec.passes.algorithms import numbers

#: Below this, Python's integers are quicker than FLINT's, and no limit is in sight.
_SHORT_BITS = 128
_SHORT = 1 << _SHORT_BITS
_MINUS_SHORT = -_SHORT


def _is_short(numerator: Any, denominator: Any) -> bool:
    return _MINUS_SHORT < numerator < _SHORT and denominator < _SHORT  # type: ignore[no-any-return]


def _reduced(numerator: Any, denominator: Any) -> Any:
    common = 1 if denominator == 1 else gcd(numerator, denominator)
    return ratio(numerator // common, denominator // common)


def sum_of_numbers(given: list[Any]) -> Any:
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


def product_of_numbers(given: list[Any]) -> Any:
    numerator, denominator = 1, 1
    n: Numeral
    for n in given:
        if not (_is_short(numerator, denominator) and _is_short(n.numerator, n.denominator)):
            return Number(numbers.product([number.value for number in given]))
        numerator, denominator = numerator * n.numerator, denominator * n.denominator
    return _reduced(numerator, denominator)


def power_of_number(base: Numeral, exponent: Any) -> Any:
    """For a whole exponent, and a base that is not 0 if that is negative."""
    above, below, size = base.numerator, base.denominator, abs(exponent)
    bits = size * max(above.bit_length(), below.bit_length())
    if bits > _SHORT_BITS or bits > active_limits().digits:
        return Number(numbers.power(base.value, exponent))  # type: ignore[attr-defined]
    if exponent < 0:
        above, below = (below, above) if above > 0 else (-below, -above)
    return ratio(pow(above, size), pow(below, size))
