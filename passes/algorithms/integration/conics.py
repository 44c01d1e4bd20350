"""Simple fractions over the square root of a quadratic: each is an arc of some kind."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from saec.ir.functions.hyperbolic import area_sine
from saec.ir.functions.notation import inverse, square
from saec.ir.nodes import HALF, ONE, TWO, ZERO, Expr, Number, Product, Sum
from saec.ir.numeric.balls import imaginary_sign, is_constant
from saec.ir.parts import call, minus, negated, over, sum_of
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.equations.polynomial import roots
from saec.passes.algorithms.integration.arcs import arc
from saec.passes.algorithms.integration.search import derivative
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.formal import some_root
from saec.passes.algorithms.rational.elements import Element, simple_poles
from saec.passes.algorithms.rational.field import is_nonzero
from saec.passes.algorithms.rational.forms import compact, reduced
from saec.passes.algorithms.univariate import (
    coefficients,
    discriminant_of,
    exponent_value,
    polynomial_of,
    put,
)
from saec.passes.engine.context import sign_of, simplified
from saec.passes.engine.workings import unwatched


def over_square_root(r: Element, kernel: Expr) -> Expr | None:
    """The integral of `r*kernel`, if that is `r/sqrt(Q)` and the poles are of degree 1 or 2."""
    x, radicand = r.field.x, kernel.children[0]
    values = coefficients(radicand, x, 2) if exponent_value(kernel) == fmpq(-1, 2) else None
    if values is None or len(values) != 3 or (split := simple_poles(r)) is None:
        return None
    whole, poles = split
    if whole.degree > 0 or not is_nonzero(discriminant := discriminant_of(*values)):
        return None
    terms: list[Expr] = []
    if whole:
        terms.append(Product((whole.expression(), _of_root(values, discriminant, kernel, x))))
    for n, p in poles:
        if p.degree == 1:
            place = p.root().expression()
            terms.append(Product(((n / p.coefficient(1)).expression(), _of_pole(place, kernel, x))))
            continue
        found = (
            None
            if p.degree > 2
            else _of_two_poles(n.coefficients(2), p.coefficients(), values, kernel, x)
        )
        if found is None:
            return None
        terms.append(found)
    return sum_of(terms)


def _arc(m: Expr, above: Expr, kernel: Expr, x: Expr) -> Expr:
    """At `w = above*kernel`; but with the root above the line, if nothing else has x."""
    if depends(above := compact(above), x):
        return arc(m, Product((above, kernel)))
    return negated(over(arc(inverse(m), inverse(Product((above, kernel)))), m))


def _of_root(values: Sequence[Expr], discriminant: Expr, kernel: Expr, x: Expr) -> Expr:
    a, slope = values[2], derivative(kernel.children[0], x)
    if (sign := sign_of(a)) and sign_of(discriminant) == -sign:
        size, width = (
            some_root(Product((Number(s), c)), 2) for s, c in ((sign, a), (-sign, discriminant))
        )
        if sign_of(size) == sign_of(width) == 1:
            w = compact(Product((Number(sign), compact(slope), inverse(width))))
            return over(area_sine(w) if sign > 0 else call("asin", w), size)
    return negated(_arc(negated(a), over(slope, TWO), kernel, x))


def _of_pole(place: Expr, kernel: Expr, x: Expr) -> Expr:
    """The numerator is the polar of the pole."""
    radicand = kernel.children[0]
    height, slope = (reduced(put(u, x, place)) for u in (radicand, derivative(radicand, x)))
    polar = expanded(simplified(Sum((height, Product((HALF, slope, minus(x, place)))))))
    return _arc(negated(height), polar, kernel, x)


def _of_two_poles(
    above: Sequence[Expr], below: Sequence[Expr], radicand: Sequence[Expr], kernel: Expr, x: Expr
) -> Expr | None:
    """Two members `Q - s*q` of the pencil of the two quadratics are squares `m*l^2`. The arcs of
    `l/sqrt(Q)` have the derivatives `n/(q*sqrt(Q))`, with two independent linear `n`."""
    c, b, a = (minus(u, Product((x, v))) for u, v in zip(radicand, below, strict=True))
    with unwatched():
        shares = roots(simplified(minus(square(b), Product((Number(4), a, c)))), x)
    if len(shares) != 2 or any(is_constant(s) and imaginary_sign(s) for s in shares):
        return None
    arcs, slopes, q = [], [], polynomial_of(radicand, x)
    for s in shares:
        low, middle, high = (reduced(put(simplified(u), x, s)) for u in (c, b, a))
        m, line = (
            (high, Sum((x, reduced(over(middle, Product((TWO, high)))))))
            if is_nonzero(high)
            else (low, ONE)
        )
        n = minus(Product((call("diff", line, x), q)), Product((HALF, line, call("diff", q, x))))
        slopes.append([*(coefficients(expanded(simplified(over(n, s))), x) or ()), ZERO, ZERO])
        arcs.append(negated(over(_arc(negated(inverse(m)), line, kernel, x), m)))

    def cross(u: Sequence[Expr], v: Sequence[Expr]) -> Expr:
        return minus(Product((u[0], v[1])), Product((u[1], v[0])))

    weights = cross(above, slopes[1]), cross(slopes[0], above)
    return Sum(
        Product((reduced(over(w, cross(*slopes))), u)) for w, u in zip(weights, arcs, strict=True)
    )
