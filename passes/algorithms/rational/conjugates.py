"""Rational functions of a square root `s`, brought to the form `a + b*s`."""

from __future__ import annotations

from saec.ir.binding import is_opaque
from saec.ir.nodes import ZERO, Expr
from saec.ir.traversal import replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.polynomials.fractions import FormalField, Fraction
from saec.passes.algorithms.polynomials.ring import Poly
from saec.passes.algorithms.univariate import kernels
from saec.passes.engine.context import simplified


def even_and_odd(u: Expr, s: Expr, square: Expr) -> tuple[Expr, Expr] | None:
    """`a` and `b`, free of the symbol `s`, with `u = a + b*s` where `s^2 = square`. `None` if `s`
    is inside a call or a root, other than through its square."""
    inner: dict[Expr, Expr] = {}
    for kernel in kernels(u, s):
        operands = [
            even_and_odd(v, s, square) if depends(v, s) else (v, ZERO) for v in kernel.children
        ]
        if is_opaque(kernel) or not all(pair and pair[1] is ZERO for pair in operands):
            return None
        inner[kernel] = kernel.rebuild([pair[0] for pair in operands if pair])
    u = simplified(replace(u, inner)) if inner else u
    if not depends(u, s):
        return u, ZERO
    field = FormalField([u, s, square])
    value = field.convert(square)

    def parts(p: Poly) -> list[Fraction]:
        sides: list[list[Fraction]] = [[], []]
        for k, c in field.ring.coefficients(p, s).items():
            sides[k % 2].append(Fraction.whole(c).times(field.power(value, k // 2)))
        return [field.total(side) if side else Fraction.whole(field.ring.zero) for side in sides]

    (a, b), (c, d) = map(parts, field.convert(u))
    if d.numerator and not c.numerator:
        a, b, c = b.times(value), a, d.times(value)
    elif d.numerator:
        a, b = a.times(c).minus(b.times(d).times(value)), b.times(c).minus(a.times(d))
        c = c.times(c).minus(d.times(d).times(value))
    if not c.numerator:
        return None
    even, odd = (field.expression(part.times(c.reciprocal())) for part in (a, b))
    return even, odd


def if_even(u: Expr, s: Expr, square: Expr) -> Expr | None:
    """`u` without `s`, if it depends on the square alone."""
    found = even_and_odd(u, s, square)
    return found[0] if found and found[1] is ZERO else None
