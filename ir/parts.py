"""Views of a simplified expression as terms, factors, coefficient, base and exponent."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from saec.ir.nodes import (
    FALSE,
    MINUS_ONE,
    NON_NUMERIC,
    ONE,
    TRUE,
    ZERO,
    Call,
    Expr,
    List,
    Number,
    Power,
    Product,
    Rational,
    Sum,
    Symbol,
)


def terms_of(u: Expr) -> tuple[Expr, ...]:
    return u.operands if isinstance(u, Sum) else (u,)


def factors_of(u: Expr) -> tuple[Expr, ...]:
    return u.children if type(u) is Product else (u,)


def sum_of(terms: Sequence[Expr]) -> Expr:
    """A sum that may have one term, or none."""
    return Sum(terms) if len(terms) > 1 else terms[0] if terms else ZERO


def product_of(factors: Sequence[Expr]) -> Expr:
    """A product that may have one factor, or none."""
    return Product(factors) if len(factors) > 1 else factors[0] if factors else ONE


def power_of(base: Expr, exponent: int | fmpq) -> Expr:
    """A power that leaves out the exponent 1."""
    return base if exponent == 1 else Power(base, Number(exponent))


def base_and_exponent(u: Expr) -> tuple[Expr, ...]:
    return u.children if type(u) is Power else (u, ONE)


def split_coefficient(u: Expr) -> tuple[fmpq, tuple[Expr, ...]]:
    """`3*x*y` as 3 and `(x, y)`."""
    factors = u.children if type(u) is Product else (u,)
    first = factors[0]
    return (first.value, factors[1:]) if isinstance(first, Number) else (ONE.value, factors)


def with_coefficient(coefficient: fmpq, factors: Sequence[Expr]) -> Expr:
    """The inverse of `split_coefficient`."""
    number = Number(coefficient)
    if number is ZERO:
        return ZERO
    return product_of(factors if number is ONE else (number, *factors))


def scaled(u: Expr, scale: fmpq) -> Expr:
    """`scale*u`, with the numbers multiplied."""
    coefficient, factors = split_coefficient(u)
    return with_coefficient(coefficient * scale, factors)


def negated(u: Expr) -> Expr:
    if type(u) is Product and u.children[0] is MINUS_ONE:
        return product_of(u.children[1:])
    return scaled(u, MINUS_ONE.value)


def opposite(u: Expr) -> Expr:
    """`negated`, but term by term."""
    return Sum(map(negated, u.operands)) if isinstance(u, Sum) else negated(u)


def minus(u: Expr, v: Expr) -> Expr:
    return Sum((u, Product((MINUS_ONE, v))))


def over(u: Expr, v: Expr) -> Expr:
    return Product((u, Power(v, MINUS_ONE)))


def call(name: str, *arguments: Expr) -> Call:
    return Call(name, arguments)


def has_minus_sign(u: Expr) -> bool:
    """Whether `u` is a negative number, or a product with a negative coefficient."""
    first = u.children[0] if type(u) is Product and u.children else u
    return isinstance(first, Number) and first.value.p < 0


def is_variable(u: Expr) -> bool:
    return type(u) is Symbol or type(u) is Call


def split_fraction(u: Expr) -> tuple[list[Expr], list[Expr]]:
    """The factors above and below the line; those below have had a negative numeric exponent."""
    above: list[Expr] = []
    below: list[Expr] = []
    first, *factors = factors_of(u)
    if isinstance(first, Rational):
        above += [] if first.value.p == 1 else [Number(first.value.p)]
        below.append(Number(first.value.q))
    elif first is not ONE:
        factors.insert(0, first)
    for factor in factors:
        exponent = factor.children[1] if type(factor) is Power else None
        if exponent is MINUS_ONE:
            below.append(factor.children[0])
        elif exponent is not None and isinstance(exponent, Number) and exponent.value.p < 0:
            below.append(power_of(factor.children[0], -exponent.value))
        else:
            above.append(factor)
    return above, below


def truth(condition: bool) -> Expr:
    return TRUE if condition else FALSE


def is_algebraic(u: Expr) -> bool:
    return not isinstance(u, (List, *NON_NUMERIC))
