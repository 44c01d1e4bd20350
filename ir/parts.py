"""Views of a simplified expression as terms, factors, coefficient, base and exponent."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from flint import fmpq

from saec.ir.expression import Expr, Numeral
from saec.ir.nodes import (
    FALSE,
    INFINITY,
    MINUS_ONE,
    NON_NUMERIC,
    ONE,
    TRUE,
    ZERO,
    Call,
    List,
    Number,
    Power,
    Product,
    Rational,
    Sum,
    Symbol,
    compound,
    ratio,
    sum_node,
    whole,
)

_NOT_ALGEBRAIC = frozenset({List, *NON_NUMERIC})


def terms_of(u: Expr) -> tuple[Expr, ...]:
    return u.operands if u.head == "+" else (u,)


def factors_of(u: Expr) -> tuple[Expr, ...]:
    return u.children if type(u) is Product else (u,)


def distinct_factors(u: Expr) -> list[Expr]:
    """Those of all its terms, in the order of their first use."""
    return list(dict.fromkeys(chain.from_iterable([factors_of(term) for term in terms_of(u)])))


def sum_of(terms: Sequence[Expr]) -> Expr:
    """A sum that may have one term, or none."""
    return sum_node(tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def product_of(factors: Sequence[Expr]) -> Expr:
    """A product that may have one factor, or none."""
    return compound("*", tuple(factors)) if len(factors) > 1 else factors[0] if factors else ONE


def power_of(base: Expr, exponent: int | fmpq) -> Expr:
    """A power that leaves out the exponent 1."""
    return base if exponent == 1 else compound("^", (base, Number(exponent)))


def base_and_exponent(u: Expr) -> tuple[Expr, ...]:
    return u.children if type(u) is Power else (u, ONE)


def exponents_of(u: Expr) -> dict[Expr, Expr]:
    """That of each base among its factors."""
    return {pair[0]: pair[1] for pair in map(base_and_exponent, factors_of(u))}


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
    factors: tuple[Expr, ...] = factors_of(u)
    if not isinstance(factors[0], Numeral):
        return compound("*", (MINUS_ONE, *factors))
    first: Numeral = factors[0]
    if first is MINUS_ONE or first is ZERO:
        return ZERO if first is ZERO else product_of(factors[1:])
    return product_of((ratio(-first.numerator, first.denominator), *factors[1:]))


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
    return is_negative_number(first)


def is_negative_number(u: Expr) -> bool:
    if not isinstance(u, Numeral):
        return False
    number: Numeral = u
    return number.numerator < 0


def is_negated_sum(u: Expr) -> bool:
    factors = u.children
    return (
        type(u) is Product
        and len(factors) == 2
        and factors[0] is MINUS_ONE
        and factors[1].head == "+"
    )


def is_variable(u: Expr) -> bool:
    return type(u) is Symbol or type(u) is Call


def split_fraction(u: Expr) -> tuple[list[Expr], list[Expr]]:
    """The factors above and below the line; those below have had a negative numeric exponent."""
    above: list[Expr] = []
    below: list[Expr] = []
    factors: tuple[Expr, ...] = factors_of(u)
    if type(factors[0]) is Rational:
        first: Numeral = factors[0]
        if first.numerator != 1:
            above.append(whole(first.numerator))
        below.append(whole(first.denominator))
    for factor in factors[1:] if below or factors[0] is ONE else factors:
        if type(factor) is not Power or not is_negative_number(factor.children[1]):
            above.append(factor)
        elif factor.children[1] is MINUS_ONE:
            below.append(factor.children[0])
        else:
            below.append(compound("^", (factor.children[0], negated(factor.children[1]))))
    return above, below


def infinite_sign(u: Expr) -> int:
    """1 for `Infinity`, -1 for `-Infinity`, and 0 for anything else."""
    if type(u) is Product and u.children[-1] is INFINITY:
        return -1 if len(u.children) == 2 and u.children[0] is MINUS_ONE else 0
    return 1 if u is INFINITY else 0


def signed_infinity(sign: int) -> Expr:
    return INFINITY if sign > 0 else negated(INFINITY)


def truth(condition: bool) -> Expr:
    return TRUE if condition else FALSE


def is_algebraic(u: Expr) -> bool:
    return type(u) not in _NOT_ALGEBRAIC
