"""The answers that the identities of the function table ask for."""

from __future__ import annotations

from saec.ir.functions import function_of
from saec.ir.nodes import ZERO, Expr, Integer, Number, Power, Product, Sum
from saec.ir.numeric.balls import constant_floor, imaginary_sign, is_constant, lacks_value
from saec.ir.parts import minus
from saec.ir.traversal import fold
from saec.passes.algorithms.effort import attempt
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.engine.context import sign_of, simplified
from saec.passes.engine.workspace import cache


class Facts:
    """See the protocol of this name in `ir/functions/entry.py`."""

    sign = staticmethod(sign_of)

    def compare(self, u: Expr, v: Expr) -> int | None:
        if isinstance(u, Number) and isinstance(v, Number):
            return (u.value > v.value) - (u.value < v.value)
        gap = u if v is ZERO else simplified(minus(u, v))
        if not self.is_constant(gap):
            return None
        sign = sign_of(gap)
        return 0 if sign is None and _is_proved_zero(gap) else sign

    def floor(self, u: Expr) -> int | None:
        if isinstance(u := simplified(u), Number):
            return int(u.value.floor())
        if not self.is_constant(u) or (found := constant_floor(u)) is None:
            return None
        n, is_certain = found
        side = 0 if is_certain else self.compare(u, Number(n))
        return None if side is None else n - (side < 0)

    def is_constant(self, u: Expr) -> bool:
        known: dict[Expr, bool] = cache(is_constant)
        return fold(u, lambda node, inner: all(inner) and not lacks_value(node), known=known)

    def is_real(self, u: Expr) -> bool:
        def combine(node: Expr, inner: list[bool]) -> bool:
            if (function := function_of(node)) and (function.is_real or function.takes_reals):
                return True
            if inner and all(inner):
                return True
            return self.is_constant(node) and imaginary_sign(node) == 0

        known: dict[Expr, bool] = cache(Facts)
        return fold(u, combine, _parts, known)

    def rectangular(self, u: Expr) -> tuple[Expr, Expr] | None:
        from saec.passes.algorithms.rectangular import rectangular  # for a quick start

        return rectangular(u) if self.is_constant(u) else None


def _parts(u: Expr) -> tuple[Expr, ...]:
    """Those that make `u` real if they are."""
    if isinstance(u, Sum | Product) or (isinstance(u, Power) and isinstance(u.exponent, Integer)):
        return u.children
    function = function_of(u)
    return u.children if function and function.is_analytic and not function.cut else ()


def _is_proved_zero(u: Expr) -> bool:
    try:
        return attempt(lambda v: ZERO if is_zero(v) else None, u) is ZERO
    except ZeroDivisorError:
        return False
