"""What is plainly real, and complex conjugates, where symbols and unknown functions are real."""

from __future__ import annotations

from saec.ir.functions import function_of
from saec.ir.nodes import MINUS_ONE, TWO, Expr, Integer, Number, Power, Product, Sum
from saec.ir.packed import PackedSum
from saec.ir.parts import call, negated, over
from saec.ir.reasoning.conditions import variables_in
from saec.ir.traversal import fold, operands_of, rebuilt
from saec.passes.engine.context import assumptions, reasoner


def is_real(u: Expr) -> bool:
    """`False` says only that `u` is not plainly real."""
    return bool(reasoner(takes_reals=True).is_real(u))


def is_assumed_real(u: Expr) -> bool:
    """Whether all the variables in `u` are real anyway, so that nothing is taken for granted."""
    return bool(assumptions()) and all(map(reasoner().is_real, variables_in(u)))


def conjugate(u: Expr) -> Expr:
    """Of an SAE. It goes inwards as far as no cut is in the way, and there is abs(u)^2/u."""
    ask = reasoner(takes_reals=True)

    def parts(node: Expr) -> tuple[Expr, ...]:
        if is_real(node):
            return ()
        if isinstance(node, Power):
            is_plain = isinstance(node.exponent, Integer) or ask.is_nonnegative(node.base)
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
