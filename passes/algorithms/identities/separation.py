"""Deciding whether an algebraic constant is zero, by a root separation bound.

An expression in rational numbers and roots is a quotient U/L of algebraic integers. If all their
conjugates are at most u and l, and the roots have degree D together, then a nonzero value is at
least 1/(u^(D - 1)*l). So a small enough ball around 0 is a proof. See Burnikel, Funke, Mehlhorn,
Schirra and Schmitt, "A separation bound for real algebraic expressions" (2001).
"""

from __future__ import annotations

import math

from flint import arb

from saec.ir.nodes import Expr, Number, Power, Product, Sum
from saec.ir.numeric.balls import excludes_zero, refinements
from saec.ir.traversal import fold, postorder

_MAX_BITS = 200_000


def is_algebraic_number(u: Expr, known: dict[Expr, bool] | None = None) -> bool:
    """Whether `u` is made of rational numbers by arithmetic and roots."""

    def combine(node: Expr, inner: list[bool]) -> bool:
        is_root = isinstance(node, Power) and isinstance(node.exponent, Number)
        return all(inner) and (is_root or isinstance(node, Number | Sum | Product))

    return fold(u, combine, known=known)


def _heights(node: Expr, inner: list[tuple[float, float]]) -> tuple[float, float]:
    """Upper bounds on the binary logarithms of u and l."""
    match node:
        case Number(value):
            return float((abs(value.p) - 1).bit_length()), float((value.q - 1).bit_length())
        case Power(_, Number(exponent)) if exponent.height_bits() < 30:
            (above, below), p, q = inner[0], int(exponent.p), int(exponent.q)
            above = (above + (q - 1) * below) / q
            return (p * above, p * below) if p > 0 else (-p * below, -p * above)
        case Product():
            return sum(a for a, _ in inner), sum(b for _, b in inner)
        case Sum():
            below = sum(pair[1] for pair in inner)
            return below + max(a - b for a, b in inner) + math.log2(len(inner)), below
    return math.inf, math.inf


def is_algebraic_zero(u: Expr) -> bool:
    """Whether the algebraic number `u` is proven to be 0."""
    degrees: dict[Expr, int] = {}
    for node in postorder(u):
        match node:
            case Power(base, Number(exponent)):
                degrees[base] = math.lcm(degrees.get(base, 1), int(exponent.q))
    above, below = fold(u, _heights)
    gap = min(math.prod(degrees.values()) - 1, _MAX_BITS) * max(above, 1) + below + 2
    if not gap < _MAX_BITS:
        return False
    for value in refinements(u, precisions=(64, int(gap + above) + 256)):
        if excludes_zero(value):
            return False
        if abs(value) < arb(2) ** -math.ceil(gap):
            return True
    return False
