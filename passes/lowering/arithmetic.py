"""The `powers` lowering: what a processor does, which is to multiply, divide and take square roots.

Signs move outwards, so that `a*b` and `-a*b`, or `a - b` and `b - a`, become one subexpression.
"""

from __future__ import annotations

from collections.abc import Container, Sequence

from saec.ir.branches import piecewise_of
from saec.ir.functions import Function, function_of
from saec.ir.functions.gamma import factorial_as_call
from saec.ir.nodes import (
    HALF,
    ONE,
    TRUE,
    UNDEFINED,
    ZERO,
    Difference,
    Expr,
    Factorial,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
)
from saec.ir.parts import product_of, sum_of
from saec.ir.traversal import fold, operands_of, rebuilt, transform
from saec.passes.engine.context import reasoner, sign_of
from saec.passes.lowering.job import Job

_SMALL_POWER = 8


def unsigned(u: Expr) -> tuple[bool, Expr]:
    """Whether `u` is a negation, and of what."""
    return (True, u.children[0]) if type(u) is Negation else (False, u)


def signed(is_negative: bool, u: Expr) -> Expr:
    was_negative, u = unsigned(u)
    return Negation(u) if is_negative != was_negative else u


def total(terms: Sequence[Expr]) -> Expr:
    """A sum whose first term has no minus sign."""
    flip = unsigned(terms[0])[0]
    return signed(flip, sum_of([signed(flip, term) for term in terms]))


def powers(u: Expr, job: Job) -> Expr:
    """Write small powers as products, negative ones as quotients, and sec(u) as 1/cos(u)."""
    return fold(transform(u, _defined), _lowered, operands_of)


def is_lowered(function: Function) -> bool:
    """Whether code has its definition in its place."""
    return bool(function.definition and not (function.spelling.c or function.spelling.numpy))


def _defined(u: Expr) -> Expr:
    if type(u) is Factorial:
        return factorial_as_call(u.operand)
    if not (function := function_of(u)) or not function.definition or not is_lowered(function):
        return u
    form = function.definition(*u.children)
    at_zero = function.values.get(ZERO, UNDEFINED)
    if function.cut is None or sign_of(at_zero) is None or reasoner().is_nonzero(u.children[0]):
        return form
    # The definition has no value there, and would give one that follows the sign of a zero.
    return piecewise_of([(at_zero, Relation("=", (*u.children, ZERO))), (form, TRUE)])


def _lowered(node: Expr, operands: list[Expr]) -> Expr:
    match node:
        case Number(value):
            return signed(value < 0, Number(abs(value)))
        case Negation():
            return signed(True, operands[0])
        case Difference():
            return total([operands[0], signed(True, operands[1])])
        case Sum():
            return total(operands)
        case Product(factors):
            # A product within a product was put there to be shared, or to be computed first.
            pairs = zip(factors, operands, strict=True)
            return _product(operands, [], {new for old, new in pairs if type(old) is Product})
        case Quotient():
            return _product(operands[:1], operands[1:])
        case Power(_, Number(exponent)) if exponent < 0:
            return _product([], [_power(operands[0], Number(-exponent))])
        case Power():
            return _power(*operands)
    if (function := function_of(node)) and function.parity > 0:
        return node.rebuild((unsigned(operands[0])[1],))
    return rebuilt(node, operands)


def _product(upper: Sequence[Expr], lower: Sequence[Expr], whole: Container[Expr] = ()) -> Expr:
    """Quotients among the factors are merged, but for those that are to stay `whole`."""
    is_negative, above, below = False, list[Expr](), list[Expr]()
    for factors, same, opposite in ((upper, above, below), (lower, below, above)):
        for written in factors:
            flip, factor = unsigned(written)
            is_negative ^= flip
            if isinstance(factor, Quotient) and written not in whole:
                same.append(factor.left)
                opposite.append(factor.right)
            elif isinstance(factor, Number) and factor.value.p == 1 and factor.value.q < 2**53:
                opposite.append(Number(factor.value.q))
            else:
                same.append(factor)
    numerator, denominator = (
        product_of([f for f in part if f is not ONE]) for part in (above, below)
    )
    return signed(
        is_negative, numerator if denominator is ONE else Quotient(numerator, denominator)
    )


def _power(base: Expr, exponent: Expr) -> Expr:
    if (
        not isinstance(exponent, Number)
        or exponent.value.q > 2
        or not 0 < exponent.value <= _SMALL_POWER
    ):
        return Power(base, exponent)
    whole = int(exponent.value.floor())
    is_negative, magnitude = unsigned(base)
    factors = [signed(is_negative and whole % 2 == 1, _repeated(magnitude, whole))] if whole else []
    return _product([*factors, *[Power(base, HALF)] * (exponent.value.q == 2)], [])


def _repeated(base: Expr, n: int) -> Expr:
    """By squaring; the halves are one node, which is computed once."""
    if n == 1:
        return base
    return (
        Product((_repeated(base, n - 1), base)) if n % 2 else Product([_repeated(base, n // 2)] * 2)
    )
