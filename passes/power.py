"""Identities of powers that hold on the principal branch, and roots of numbers."""

from __future__ import annotations

from flint import fmpq

from saec.ir.expression import Expr, Numeral
from saec.ir.nodes import (
    EULER,
    MINUS_ONE,
    ONE,
    UNDEFINED,
    ZERO,
    Call,
    Infinite,
    Integer,
    Number,
    Power,
    Product,
    Rational,
    Sum,
    compound,
)
from saec.ir.parts import call, product_of, scaled
from saec.ir.printing.text import excerpt
from saec.passes.algorithms import numbers
from saec.passes.algorithms.coefficients import product_of_numbers
from saec.passes.algorithms.infinity import infinite_power
from saec.passes.algorithms.itemwise import NOT_SCALAR, item_by_item
from saec.passes.engine.context import sign_of
from saec.passes.engine.rules import BuiltinPass
from saec.passes.engine.workspace import undefined

POWER = BuiltinPass(
    "power", "identities of powers; integer powers of products and powers; roots of numbers"
)
POWER.rule(Power, having=NOT_SCALAR)(item_by_item)
POWER.rule(Power, having=(Infinite, Product, Sum))(infinite_power)


@POWER.rule(Power, having=Integer)
def trivial_power(node: Expr) -> Expr | None:
    """Work out a power whose base or exponent is 0 or 1.

    0^w is 0 only for a w that is known to be positive.
    """
    base, exponent = node.children
    if base is ZERO:
        sign = sign_of(exponent)
        if sign == 1:
            return ZERO
        return undefined("division by zero" if sign == -1 else f"{excerpt(node)} has no value")
    if exponent is ONE:
        return base
    if exponent is ZERO or base is ONE:
        return UNDEFINED if UNDEFINED in node.operands else ONE
    return None


@POWER.rule(Power, having=Power)
def power_of_power(node: Expr) -> Expr | None:
    """Power of a power: (u^v)^n → u^(v*n)

    For integer n only: sqrt(x^2) is not x.
    """
    inner, n = node.children
    if type(inner) is not Power or type(n) is not Integer:
        return None
    base, exponent = inner.children
    if isinstance(exponent, Numeral):
        return compound("^", (base, product_of_numbers([exponent, n])))
    return Power(base, scaled(exponent, n.value))


@POWER.rule(Power, having=Product)
def power_of_product(node: Expr) -> Expr | None:
    """Power of a product: (u*v)^n → u^n*v^n

    For integer n only: sqrt((-1)*(-1)) is not sqrt(-1)*sqrt(-1).
    """
    base, n = node.children
    if type(base) is not Product or type(n) is not Integer:
        return None
    return compound("*", tuple([compound("^", (u, n)) for u in base.children]))


@POWER.rule(Power, having=Call)
def power_of_e(node: Expr) -> Expr | None:
    """Write a power of e as exp: exp(1)^w → exp(w)

    Unless w is an integer.
    """
    base, exponent = node.children
    return call("exp", exponent) if base is EULER and not isinstance(exponent, Integer) else None


@POWER.rule(Power, having=Rational, only=Number)
def root_of_number(node: Power) -> Expr | None:
    """Take whole powers out of the root.

    What is left is written with roots of integers.
    """
    match node:
        case Power(Number(base), Rational(r)):
            signs = [Power(MINUS_ONE, Number(r))] if base < 0 and base != -1 else []
            if signs or base.q != 1:
                parts = [(abs(base.p), r), (base.q, -r)]
                return product_of(
                    [*signs, *[Power(Number(n), Number(e)) for n, e in parts if n != 1]]
                )
            return _root_of_integer(base, r)
    return None


def _root_of_integer(n: fmpq, exponent: fmpq) -> Expr:
    whole = exponent.floor()
    if whole:
        outside = numbers.power(n, int(whole))
        return Product((Number(outside), Power(Number(n), Number(exponent - whole))))
    if n == -1:
        return Power(MINUS_ONE, Number(exponent))
    root, degree = numbers.perfect_power(n.p)
    if degree > 1:
        return Power(Number(root), Number(exponent * degree))
    root, rest = numbers.extract_powers(n.p, int(exponent.q))
    remaining = Power(Number(rest), Number(exponent))
    return remaining if root == 1 else Product((Number(root**exponent.p), remaining))
