"""Sums and products of number nodes: on Python's integers, while those are short."""

from __future__ import annotations

from math import gcd
from typing import Any

from saec.ir.expression import Numeral
from saec.ir.nodes import Number, ratio
from saec.passes.algorithms import numbers

#: Below this, Python's integers are quicker than FLINT's, and no limit is in sight.
_SHORT = 2**128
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
