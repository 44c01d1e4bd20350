"""Roots for formulas in which any root will do, and so may be chosen short and real."""

from __future__ import annotations

import math

from flint import fmpq

from saec.ir.nodes import MINUS_ONE, ZERO, Expr, Number, Power, Product
from saec.ir.numeric.balls import is_constant, refinements
from saec.ir.numeric.samples import POSITIVE_POINT
from saec.ir.parts import call, negated, power_of, product_of
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.identities.separation import is_algebraic_number
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.rational.forms import factorisation
from saec.passes.algorithms.univariate import exponent_value
from saec.passes.engine.context import reasoner, sign_of, simplified


def looks_negative(c: Expr) -> bool:
    """Where its sign is not known: whether it is negative at a point of positive symbols."""
    if (signs := reasoner().signs(c)) is not None and not signs >= {-1, 1}:
        return -1 in signs
    value = next(refinements(c, POSITIVE_POINT, (128,)))
    return value.is_finite() and value.imag.contains(0) and value.real < 0


def some_root(c: Expr, n: int) -> Expr:
    """A short expression whose n-th power is `c`: `2*a` for the square root of `4*a^2`. It need
    not be the principal root, except of a positive constant."""
    if (c := simplified(c)) is ZERO or n == 1:
        return c
    if isinstance(c, Number):
        sign = -1 if c.value < 0 and n % 2 else 1
        return simplified(
            Product((Number(sign), Power(Number(sign * c.value), Number(fmpq(1, n)))))
        )
    scale, factors = factorisation(cancelled(c, rational_below=is_constant(c)))
    outside: list[Expr] = [Power(Number(abs(scale)), Number(fmpq(1, n)))]
    inside = []
    for p, k in factors:
        if is_radical(p) and sign_of(p.children[0]) == 1:
            outside.append(power_of(p.children[0], exponent_value(p) * k / n))
            continue
        whole, rest = divmod(abs(k), n)
        outside += [power_of(p, whole if k > 0 else -whole)] * bool(whole)
        inside += [(p, rest if k > 0 else -rest)] * bool(rest)
    common = math.gcd(n, *[k for _, k in inside]) if scale > 0 else 1
    radicand = simplified(
        product_of([Number(1 if scale > 0 else -1), *[power_of(p, k // common) for p, k in inside]])
    )
    radicand = min(expanded(radicand), radicand, key=size_of)
    if n % 2 and looks_negative(radicand):
        outside, radicand = [MINUS_ONE, *outside], expanded(simplified(negated(radicand)))
    found = simplified(Product((*outside, Power(radicand, Number(fmpq(common, n))))))
    if is_constant(found):
        if n == 2 and is_algebraic_number(found):
            found = min(found, simplified(call("radsimp", found)), key=size_of)
        if n % 2 == 0 and sign_of(found) == -1:
            return simplified(negated(found))
    return found
