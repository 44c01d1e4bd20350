"""Holding the closed form of a definite integral to quadrature."""

from __future__ import annotations

from saec.ir.binding import free_symbols
from saec.ir.flint_state import flint_settings
from saec.ir.functions.notation import are_real
from saec.ir.nodes import PI, UNDEFINED, Expr, Number, Symbol
from saec.ir.numeric.balls import ball_of, is_constant
from saec.ir.numeric.samples import POSITIVE_POINT
from saec.ir.parts import call
from saec.passes.algorithms.dependence import substituted
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.integration.quadrature import quadrature
from saec.passes.algorithms.univariate import put
from saec.passes.engine.context import assumptions, simplified
from saec.passes.engine.workspace import quietly

_CHECKED_BITS = 30


def agreement(value: Expr, f: Expr, x: Expr, a: Expr, b: Expr) -> bool | None:
    """With quadrature, at one real point of the other symbols; `None` if that cannot tell."""
    symbols = free_symbols(call("integrate", f, x, a, b))
    about = assumptions().about
    with flint_settings(prec=64):
        balls = {y: (assumptions().points[0] if y in about else POSITIVE_POINT)(y) for y in symbols}
    if not all(z.is_finite() and are_real(z) for z in balls.values()):
        return None
    numbers: dict[Expr, Expr] = {y: Number(z.real.mid().fmpq()) for y, z in balls.items()}
    y = Symbol("#variable of the check")
    with quietly():
        f, a, b, value = (simplified(substituted(u, numbers)) for u in (put(f, x, y), a, b, value))
    if UNDEFINED in (f, a, b, value) or not is_constant(put(f, y, PI)):
        return None
    wanted = quadrature(f, y, a, b, _CHECKED_BITS)
    if not wanted.is_finite():
        return None
    if is_infinite(value):
        return False
    with flint_settings(prec=512):
        found = ball_of(value)
        if found.is_finite() and not found.overlaps(wanted):
            return False
        return True if (found - wanted).rad() < abs(wanted) * 2.0**-20 + 2.0**-26 else None
