"""The roots of a polynomial as balls, in the order of `root_of`.

The real ones come first, ascending; then the others, by real part and then by imaginary part.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cmp_to_key, lru_cache, reduce
from operator import add, mul
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from saec.ir.binding import depends
from saec.ir.flint_state import flint_settings
from saec.ir.functions.notation import are_real
from saec.ir.limits import magnitude, require
from saec.ir.nodes import Expr, Integer, Number, Power, Product, Sum
from saec.ir.traversal import fold

#: Real parts that agree to this many bits count as equal.
_ORDERING_BITS = 256


def _polynomial(p: Expr, x: Expr, constant: Callable[[Expr], Any], variable: Any) -> Any:
    """`None` unless `p` is a polynomial in x, and `constant` takes its coefficients."""
    known: dict[Expr, bool] = {}

    def parts(u: Expr) -> Sequence[Expr]:
        if not depends(u, x, known):
            return ()
        if isinstance(u, Power):
            return u.children[:1] if isinstance(u.exponent, Integer) and int(u.exponent) > 0 else ()
        return u.operands if isinstance(u, Sum | Product) else ()

    def combine(u: Expr, inner: list[Any]) -> Any:
        if not inner:
            return variable if u is x else None if depends(u, x, known) else constant(u)
        if any(value is None for value in inner):
            return None
        if isinstance(u, Power):
            assert isinstance(u.exponent, Integer)
            n = int(u.exponent)
            require("factor_degree", magnitude(n) * inner[0].degree(), "finding these roots")
            return inner[0] ** n
        return reduce(add if isinstance(u, Sum) else mul, inner)

    return fold(p, combine, parts)


def _before(a: acb, b: acb) -> int:
    if are_real(a) != are_real(b):
        return -1 if are_real(a) else 1
    if are_real(a) or not a.real.overlaps(b.real):
        return (a.real > b.real) - (a.real < b.real)
    return (a.imag > b.imag) - (a.imag < b.imag)


@lru_cache(maxsize=64)
def _of_rational(coefficients: tuple[fmpq, ...], precision: int) -> list[acb]:
    with flint_settings(prec=precision):
        found: list[Any] = fmpq_poly(list(coefficients)).complex_roots()
    return sorted((z for z, k in found for _ in range(k)), key=cmp_to_key(_before))


def _of_balls(p: acb_poly) -> list[acb]:
    """With real coefficients, a root that meets its own mirror image alone is real."""
    if p.degree() < 1 or p[p.degree()].contains(0):
        return []
    try:
        found = p.roots(tol=arb(2) ** -(ctx.prec // 2), maxprec=4 * ctx.prec)
    except ValueError:
        return []
    if are_real(*p.coeffs()):
        mirrors = [[w for w in found if w.overlaps(z.conjugate())] for z in found]
        if any(len(near) != 1 for near in mirrors):
            return []
        found = [acb(z.real) if near[0] is z else z for z, near in zip(found, mirrors, strict=True)]
    elif any(z.imag.contains(0) for z in found):
        return []
    return sorted(found, key=cmp_to_key(_before))


def root_balls(p: Expr, x: Expr, value: Callable[[Expr], acb]) -> list[acb]:
    """Each as often as it is a root; none if they cannot be certified."""
    exact = _polynomial(
        p, x, lambda c: fmpq_poly([c.value]) if isinstance(c, Number) else None, fmpq_poly([0, 1])
    )
    if exact is not None:
        precision = max(_ORDERING_BITS, 1 << ctx.prec.bit_length() - (ctx.prec.bit_count() == 1))
        return _of_rational(tuple(exact.coeffs()), precision) if exact.degree() > 0 else []
    balls = _polynomial(p, x, lambda c: acb_poly([value(c)]), acb_poly([0, 1]))
    return _of_balls(balls) if balls is not None and all(map(acb.is_finite, balls.coeffs())) else []
