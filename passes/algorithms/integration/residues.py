"""The sum of `r(z)*ln(x - z)` over the roots `z` of an irreducible polynomial, in real form.

The roots are sought on a circle, then by splitting a quartic in two, and last as `root_of`.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from saec.ir.functions.complex_parts import rectangular_calls
from saec.ir.functions.notation import ln, square, times_i
from saec.ir.nodes import MINUS_ONE, ONE, PI, TWO, ZERO, Expr, Number, Product, Sum
from saec.ir.numeric.balls import excludes_zero, imaginary_sign, is_constant, refinements
from saec.ir.numeric.samples import POSITIVE_POINT
from saec.ir.parts import call, minus, negated, over, power_of, sum_of
from saec.passes.algorithms.dependence import substituted
from saec.passes.algorithms.effort import Budget
from saec.passes.algorithms.equations.polynomial import (
    depressed,
    irreducible_factors,
    neat_roots,
    numbered_roots,
)
from saec.passes.algorithms.integration.arcs import over_quadratic
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.formal import looks_negative, some_root
from saec.passes.algorithms.rational.elements import Element
from saec.passes.algorithms.rational.forms import compact
from saec.passes.algorithms.univariate import coefficients, discriminant_of, polynomial_of, put
from saec.passes.engine.context import sign_of, simplified

_MAX_TURNS, _MAX_NUMBERED = 24, 40


def over_roots(r: Element, p: Element, budget: Budget) -> Expr | None:
    shift = -(p.coefficient(p.degree - 1) / p.coefficient(p.degree) / p.degree)
    for centre in (p.like(0), shift)[: 1 + bool(shift)]:
        if (found := _on_a_circle(r, p, p.variable - centre, budget)) is not None:
            return found
    x = p.field.x
    if p.degree == 4 and (factors := _quadratic_factors(p.coefficients(), x)):
        budget.spend(3000)
        return sum_of(
            [over_quadratic(_numerator(r.coefficients(), q), [*q, ONE], x) for q in factors]
        )
    if p.degree > _MAX_NUMBERED or not all(map(is_constant, p.coefficients())):
        return None
    budget.spend(300 * p.degree)
    terms: list[Expr] = []
    is_real = all(sign_of(c) is not None for c in (*p.coefficients(), *r.coefficients()))
    for z in map(simplified, numbered_roots(p.coefficients(), x)):
        value = put(r.expression(), x, z)
        if not is_real or (side := imaginary_sign(z)) in (0, None):
            terms.append(Product((value, ln(minus(x, z)))))
        elif side == 1:
            terms.append(_of_pair(rectangular_calls(value), rectangular_calls(z), x))
    return sum_of(terms)


def _of_pair(
    value: tuple[Expr, Expr], z: tuple[Expr, Expr], y: Expr, norm: Expr | None = None
) -> Expr:
    """For the conjugate roots `z`, with their conjugate residues."""
    gap = minus(y, z[0])
    norm = Sum((square(gap), square(z[1]))) if norm is None else norm
    angle = call("atan", compact(over(gap, z[1])))
    return minus(Product((value[0], ln(norm))), Product((TWO, value[1], angle)))


def _point(share: fmpq) -> tuple[Expr, Expr]:
    """The cosine and sine of `share*pi`, by those of an acute angle."""
    share -= 2 * (share / 2).floor()
    across, up = (-1 if 1 < 2 * share < 3 else 1), (-1 if share > 1 else 1)
    share -= share.floor()
    angle = Product((Number(min(share, 1 - share)), PI))
    return Product((Number(across), call("cos", angle))), Product((Number(up), call("sin", angle)))


def _on_a_circle(r: Element, p: Element, y: Element, budget: Budget) -> Expr | None:
    """Where some power of `y` has one value at all the roots."""
    if not is_constant(p.expression()) and p.size > 2 * p.degree + 2:
        return None
    powers = [p.like(1), y]
    while powers[-1].degree > 0:
        if len(powers) > _MAX_TURNS + 4 * p.degree or powers[-1].size > 4 * p.size:
            return None
        budget.spend(20 + powers[-1].size)
        powers.append(powers[-1] * y % p)
    n, c, x = len(powers) - 1, powers[-1].expression(), p.field.x
    odd = int(looks_negative(c))
    radius, variable = some_root(negated(c) if odd else c, n), y.expression()
    scales = ((k, r / power) for k, power in enumerate(powers) if power.degree == r.degree)
    monomial = next(
        ([(k, s.expression())] for k, s in scales if max(s.degree, s.denominator.degree) == 0), None
    )
    centre = simplified(minus(x, variable))
    values = monomial or list(
        enumerate(coefficients(put(r.expression(), x, Sum((x, centre))), x) or ())
    )
    terms: list[Expr] = []
    count = 0
    for share in (fmpq(k, n) for k in range(odd, n + 1, 2)):
        z = tuple(simplified(Product((radius, side))) for side in _point(share))
        at_root = substituted(p.expression(), {x: Sum((centre, z[0], times_i(z[1])))})
        if excludes_zero(next(refinements(at_root, POSITIVE_POINT, (128,)))):
            continue
        re, im = (
            compact(
                sum_of([Product((a, power_of(radius, k), _point(share * k)[i])) for k, a in values])
            )
            for i in (0, 1)
        )
        count += 1 if share.q == 1 else 2
        if share.q == 1:
            terms.append(Product((re, ln(minus(variable, z[0])))))
        else:
            norm = polynomial_of([square(radius), Product((Number(-2), z[0])), ONE], variable)
            terms.append(_of_pair((re, im), (z[0], z[1]), variable, norm))
    return sum_of(terms) if count == p.degree else None


def _quadratic_factors(values: Sequence[Expr], x: Expr) -> list[list[Expr]]:
    """The lower coefficients of two real monic factors, by Descartes's resolvent; or none."""
    shift, (c, b, a, _, _) = depressed(values, x)
    discriminant = discriminant_of(c, a, ONE)
    pairs: list[tuple[Expr, Expr]]
    if b is ZERO and not looks_negative(discriminant):
        radical = some_root(discriminant, 2)
        pairs = [(over(Sum((a, side)), TWO), ZERO) for side in (radical, negated(radical))]
    elif b is ZERO:
        middle = some_root(c, 2)
        slope = some_root(minus(Product((TWO, middle)), a), 2)
        pairs = [(middle, slope), (middle, negated(slope))]
    else:
        resolvent = polynomial_of([negated(square(b)), discriminant, Product((TWO, a)), ONE], x)
        found = [
            z
            for p in irreducible_factors(resolvent, x)
            for z in neat_roots(p, x) or ()
            if len(p) < 4
        ]
        if (
            z := next((z for z in found if not looks_negative(z) and not imaginary_sign(z)), None)
        ) is None:
            return []
        slope = some_root(z, 2)
        pairs = [(over(minus(Sum((a, z)), over(b, s)), TWO), s) for s in (slope, negated(slope))]
    return [
        [
            _plain(Sum((u, Product((MINUS_ONE, s, shift)), square(shift)))),
            _plain(minus(s, Product((TWO, shift)))),
        ]
        for u, s in pairs
    ]


def _plain(c: Expr) -> Expr:
    return expanded(simplified(c))


def _numerator(r: Sequence[Expr], q: Sequence[Expr]) -> list[Expr]:
    """`r*q'` modulo the monic quadratic `q`, by Horner's rule."""
    low: Expr = ZERO
    high: Expr = ZERO
    for c in reversed(r):
        low, high = (
            _plain(minus(Product((c, q[1])), Product((high, q[0])))),
            _plain(Sum((Product((TWO, c)), minus(low, Product((high, q[1])))))),
        )
    return [low, high]
