"""What is plainly real, and complex conjugates, where symbols and unknown functions are real."""

from __future__ import annotations

from enum import IntEnum

from saec.ir.functions import function_of
from saec.ir.nodes import MINUS_ONE, PI, TWO, Expr, Integer, Number, Power, Product, Sum
from saec.ir.numeric.balls import constant_sign
from saec.ir.packed import PackedSum
from saec.ir.parts import call, negated, over
from saec.ir.traversal import fold, operands_of, rebuilt
from saec.passes.engine.context import simplified
from saec.passes.engine.workspace import cache


class _Range(IntEnum):
    COMPLEX, REAL, NONNEGATIVE = range(3)


def is_real(u: Expr) -> bool:
    """`False` says only that `u` is not plainly real."""
    return _range_of(u) >= _Range.REAL


def _range_of(u: Expr) -> _Range:
    known: dict[Expr, _Range] = cache(_range)
    return fold(u, _range, known=known)


def _range(u: Expr, inner: list[_Range]) -> _Range:
    if isinstance(u, Number) or u is PI:
        return _Range.REAL if constant_sign(u) == -1 else _Range.NONNEGATIVE
    least = min(inner, default=_Range.REAL)
    if type(u) is Sum and least is _Range.REAL and constant_sign(u) == 1:
        return _Range.NONNEGATIVE
    if type(u) is Sum or type(u) is Product:
        return least
    if isinstance(u, Power):
        if isinstance(n := u.exponent, Integer):
            return _Range.NONNEGATIVE if inner[0] and int(n) % 2 == 0 else inner[0]
        return _Range.NONNEGATIVE if inner[0] is _Range.NONNEGATIVE and least else _Range.COMPLEX
    if (function := function_of(u)) is None:
        return min(least, _Range.REAL)
    if not (function.is_real or function.takes_reals or (least and _is_off_its_cuts(u))):
        return _Range.COMPLEX
    return _Range.NONNEGATIVE if function.is_nonnegative else _Range.REAL


def _is_off_its_cuts(u: Expr) -> bool:
    function = function_of(u)
    assert function is not None
    if not function.cut or function.is_mean_on_cut:
        return True
    return _range_of(simplified(function.cut(*u.children))) is _Range.NONNEGATIVE


def conjugate(u: Expr) -> Expr:
    """Of an SAE. It goes inwards as far as no cut is in the way, and there is abs(u)^2/u."""

    def parts(node: Expr) -> tuple[Expr, ...]:
        if is_real(node):
            return ()
        if isinstance(node, Power):
            is_plain = (
                isinstance(node.exponent, Integer) or _range_of(node.base) is _Range.NONNEGATIVE
            )
        elif function := function_of(node):
            is_plain = function.cut is None
        else:
            is_plain = isinstance(node, Sum | Product)
        return tuple(operands_of(node)) if is_plain else ()

    def combine(node: Expr, conjugates: list[Expr]) -> Expr:
        if conjugates:
            return Sum(conjugates) if isinstance(node, PackedSum) else rebuilt(node, conjugates)
        match node:
            case _ if is_real(node):
                return node
            case Power(base, Number() as r) if base is MINUS_ONE:
                return Power(base, negated(r))
        return over(Power(call("abs", node), TWO), node)

    return fold(u, combine, parts)
