"""Whether every symbol in an expression has a say in its value, in linear time.

The parameters of a function are the symbols that simplification leaves. To know that it would leave
them all, differentiate by all of them at one point, modulo a prime: a symbol that cancels has the
derivative 0. The simplifier sees into no function but through exponents, so any other is given an
arbitrary value and slope, the same for equal arguments.
"""

from __future__ import annotations

import zlib
from math import prod

from saec.ir.nodes import EULER_GAMMA, Expr, Integer, Number, Power, Product, Sum, Symbol
from saec.ir.traversal import fold, operands_of

_PRIME = 2**61 - 1


def _arbitrary(*seed: object) -> int:
    return pow(zlib.crc32(repr(seed).encode()) + 2, 65537, _PRIME)


def _inverse(n: int) -> int:
    return pow(n, -1, _PRIME) if n % _PRIME else 0


def _value(u: Expr, inner: list[int]) -> int:
    if isinstance(u, Number):
        return u.numerator * _inverse(u.denominator) % _PRIME
    if isinstance(u, Sum):
        return sum(inner) % _PRIME
    if type(u) is Product:
        return prod(inner) % _PRIME
    if type(u) is Power and isinstance(u.exponent, Integer):
        return pow(inner[0], int(u.exponent) % (_PRIME - 1), _PRIME)
    return _arbitrary(u.name if isinstance(u, Symbol) else u.head, *inner)


def _slopes(u: Expr, value: int, inner: list[int]) -> list[int]:
    if isinstance(u, Sum):
        return [1] * len(inner)
    if type(u) is Product:
        return [inner[1], inner[0]] if len(inner) == 2 else [value * _inverse(v) for v in inner]
    if type(u) is Power:
        return [inner[1] * value * _inverse(inner[0]), value * _arbitrary(inner[0])]
    return [_arbitrary(value, i) for i in range(len(inner))]


def needs_all_symbols(u: Expr) -> bool:
    """`False` may also mean that the point was unlucky."""
    values: dict[Expr, int] = {}
    fold(u, _value, operands_of, values)
    weights = dict.fromkeys(values, 0) | {u: 1}
    for node, value in reversed(values.items()):
        weight, operands = weights[node] % _PRIME, node.operands
        if type(node) is Symbol and node is not EULER_GAMMA and not weight:
            return False
        slopes = _slopes(node, value, [values[v] for v in operands])
        for operand, slope in zip(operands, slopes, strict=True):
            weights[operand] += weight * slope
    return True
