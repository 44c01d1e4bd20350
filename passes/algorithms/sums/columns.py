"""The items of a sum, product or table, where they are rational numbers: one walk for them all."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import add, mul, neg, sub, truediv

from flint import fmpq

from saec.ir.limits import DIGITS_PER_BIT, require
from saec.ir.nodes import Expr, Number
from saec.ir.traversal import fold, operands_of, postorder
from saec.passes.algorithms import numbers

_Column = list[fmpq]


def _power(base: fmpq, exponent: fmpq) -> fmpq:
    if exponent.q != 1 or (not base and exponent <= 0):
        raise ArithmeticError
    return numbers.power(base, int(exponent.p))


def _factorial(n: fmpq) -> fmpq:
    if n.q != 1 or n < 0:
        raise ArithmeticError
    return fmpq(numbers.factorial(int(n.p)))


_OPERATIONS: dict[str, Callable[..., fmpq]] = {
    "+": add, "-": sub, "*": mul, "/": truediv, "^": _power, "!": _factorial,
}  # fmt: skip


def rational_items(u: Expr, k: Expr, low: int, count: int) -> _Column | None:
    """`u` at k = low, low + 1, …; `None` unless arithmetic alone gives a number at each."""
    if not all(v is k or isinstance(v, Number) or v.head in _OPERATIONS for v in postorder(u)):
        return None
    try:
        # The ends show, before it is made, how large the whole will be.
        for index in (low, low + count - 1):
            bits = _values(u, k, [index])[0].height_bits()
            require("size", count * bits * DIGITS_PER_BIT / 2, "writing out these terms")
        return _values(u, k, range(low, low + count))
    except ArithmeticError:
        return None


def _values(u: Expr, k: Expr, indices: Sequence[int]) -> _Column:
    def combine(node: Expr, columns: list[_Column]) -> _Column:
        if not columns:
            return (
                [node.value] * len(indices) if isinstance(node, Number) else [*map(fmpq, indices)]
            )
        if node.head in "+*":
            return numbers.balanced(lambda a, b: list(map(_OPERATIONS[node.head], a, b)), columns)
        is_negation = node.head == "-" and len(columns) == 1
        return list(map(neg if is_negation else _OPERATIONS[node.head], *columns))

    return fold(u, combine, operands_of)
