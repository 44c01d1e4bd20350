"""The integrals of one over a quadratic, in real form."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.functions.hyperbolic import area_tangent
from saec.ir.functions.notation import ln
from saec.ir.nodes import TWO, ZERO, Expr, Product
from saec.ir.parts import call, minus, negated, over, sum_of
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.formal import looks_negative, some_root
from saec.passes.algorithms.rational.forms import compact, reduced
from saec.passes.algorithms.univariate import discriminant_of, polynomial_of
from saec.passes.engine.context import simplified


def arc(m: Expr, w: Expr) -> Expr:
    """The integral of `1/(m + w^2)` by `w`, for a constant `m` that is not 0."""
    m = simplified(m)
    if looks_negative(m):
        size = some_root(negated(m), 2)
        return negated(over(area_tangent(_scaled(w, size)), size))
    size = some_root(m, 2)
    return over(call("atan", _scaled(w, size)), size)


def _scaled(w: Expr, size: Expr) -> Expr:
    return min(simplified(over(compact(w), size)), compact(over(w, size)), key=size_of)


def over_quadratic(above: Sequence[Expr], below: Sequence[Expr], x: Expr) -> Expr:
    """The integral of a linear over a quadratic polynomial, given their coefficients."""
    c, b, a = below
    share = reduced(over(above[1], Product((TWO, a))))
    rest = reduced(minus(above[0], Product((share, b))))
    terms = [Product((share, ln(expanded(polynomial_of(below, x)))))]
    if rest is not ZERO:
        discriminant = expanded(simplified(negated(discriminant_of(c, b, a))))
        angle = arc(discriminant, polynomial_of([b, Product((TWO, a))], x))
        terms.append(Product((TWO, rest, angle)))
    return simplified(sum_of(terms))
