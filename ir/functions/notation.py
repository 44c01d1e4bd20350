"""Shorthand for the formulas in the entries."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, fmpq, fmpz

from saec.ir.nodes import (
    HALF,
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    TWO,
    Expr,
    Integer,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.parts import call, minus, negated, split_coefficient, with_coefficient

I_PI = Product((IMAGINARY_UNIT, PI))


def times(p: int, q: int, unit: Expr) -> Expr:
    """The SAE of p/q times an SAE that has no coefficient."""
    return with_coefficient(fmpq(p, q), split_coefficient(unit)[1])


QUARTER_TURN = times(1, 2, I_PI)


def times_i(u: Expr) -> Expr:
    return Product((IMAGINARY_UNIT, u))


def square(u: Expr) -> Expr:
    return Power(u, TWO)


def root(u: Expr) -> Expr:
    return Power(u, HALF)


def inverse(u: Expr) -> Expr:
    return Power(u, MINUS_ONE)


def inverse_root(u: Expr) -> Expr:
    return Power(u, negated(HALF))


def one_plus_square(u: Expr) -> Expr:
    return Sum((ONE, square(u)))


def one_minus_square(u: Expr) -> Expr:
    return minus(ONE, square(u))


def exp(u: Expr) -> Expr:
    return call("exp", u)


def ln(u: Expr) -> Expr:
    return call("ln", u)


def plus(u: Expr, n: int | fmpq) -> Expr:
    return Sum((u, Number(n)))


def at_both_ends(form: Callable[[Expr], Expr]) -> list[Callable[[Expr], Expr]]:
    """A form of an odd function, and its mirror image."""
    return [form, lambda u: negated(form(negated(u)))]


def as_int(u: Expr) -> int | None:
    return int(u) if isinstance(u, Integer) else None


def are_real(*balls: acb) -> bool:
    return all(z.imag.is_zero() for z in balls)


def no_value() -> acb:
    return acb(arb.nan(), arb.nan())


def whole_ball(z: acb) -> fmpz | None:
    """The integer that the ball is exactly, if it is one."""
    return z.unique_fmpz() if z.is_exact() else None
