"""Integration by parts."""

from __future__ import annotations

from functools import partial

from saec.ir.derivatives import as_derivative
from saec.ir.functions import function_of
from saec.ir.functions.notation import plus, square
from saec.ir.nodes import MINUS_ONE, ONE, ZERO, Expr, Integer, Number, Product, Sum
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    has_minus_sign,
    minus,
    over,
    product_of,
    sum_of,
)
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.integration.returning import with_plain_arguments
from saec.passes.algorithms.integration.search import Integrator, derivative, distributed, integral
from saec.passes.algorithms.integration.tidying import tidied
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rational.field import is_nonzero
from saec.passes.algorithms.rational.forms import factored
from saec.passes.algorithms.univariate import (
    as_line,
    coefficients,
    constant_and_rest,
    kernels,
    varying_nodes,
)
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import is_watched, tell, told_if_found, unwatched

_MAX_NESTED = 4


def with_parts(integrator: Integrator, f: Expr, u: Expr, x: Expr) -> Expr | None:
    """With the factor `u` differentiated, and the rest integrated."""
    rest = simplified(over(f, u))
    with unwatched():
        if (v := integrator.of(rest, x)) is None:
            return None
        v = tidied(v, x)
    slope = with_plain_arguments(derivative(u, x), x)
    slope = min(slope, factored(slope), key=size_of)
    left = distributed(slope, v) if kernels(v, x) else simplified(Product((slope, v)))
    _tell_parts(f, u, v, left, x)
    c, same = constant_and_rest(left, x)
    if same is f:
        return None if c is MINUS_ONE else over(Product((u, v)), plus(c, 1))
    if (found := integrator.of(left, x)) is None:
        return None
    return minus(distributed(u, v), found)


def _tell_parts(f: Expr, u: Expr, v: Expr, left: Expr, x: Expr) -> None:
    words = "by parts, with u = {} and v = {}: {} is {} minus {}"
    tell(words, u, v, integral(f, x), simplified(Product((u, v))), integral(left, x))


def _gets_simpler(factor: Expr, x: Expr) -> bool:
    """Whether it is a power of a call whose derivative is free of that function."""
    base, n = base_and_exponent(factor)
    if not (function := function_of(base)) or not depends(base, x) or not isinstance(n, Integer):
        return False
    return int(n) > 0 and not (function.half_period is not None or function.jump or function.near)


def by_parts_of_logarithm(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """A logarithm or an inverse function is differentiated."""
    factors = [v for v in factors_of(f) if _gets_simpler(v, x)]
    if integrator.uses(by_parts_of_logarithm) >= _MAX_NESTED:
        return None
    for u in factors:
        if (found := told_if_found(partial(with_parts, integrator, f, u, x))) is not None:
            return found
    return None


def by_parts_of_polynomial(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """A polynomial is differentiated until it is gone."""
    factors = [
        v
        for v in factors_of(f)
        if not kernels(v, x) and not has_minus_sign(base_and_exponent(v)[1])
    ]
    u, v = product_of(factors), product_of([w for w in factors_of(f) if w not in factors])
    if (
        u is ONE
        or coefficients(u, x) is None
        or integrator.uses(by_parts_of_polynomial) >= _MAX_NESTED
    ):
        return None
    kinds = [function_of(w) for w in varying_nodes(v, x)]
    is_repeatable = as_derivative(v) or any(kind and kind.half_period is not None for kind in kinds)
    if not is_repeatable or any(
        _gets_simpler(w, x) and not kernels(w.children[-1], x) for w in factors_of(v)
    ):
        return None
    terms: list[Expr] = []
    while u is not ZERO:
        with unwatched():
            if (following := integrator.of(v, x)) is None:
                return None
        if (lower := expanded(derivative(u, x))) is not ZERO and is_watched():
            _tell_parts(
                simplified(Product((u, v))),
                u,
                following,
                simplified(Product((lower, following))),
                x,
            )
        terms.append(distributed(Product((Number((-1) ** len(terms)), u)), following))
        u, v = lower, following
    return sum_of(terms)


def by_parts_twice(_: Integrator, f: Expr, x: Expr) -> Expr | None:
    """An exponential times a sine or cosine comes back after two steps, and is solved for."""
    if len(factors := factors_of(f)) != 2:
        return None
    for growth, wave in (factors, factors[::-1]):
        if growth.head == "exp" and wave.head in ("sin", "cos"):
            a, b = (as_line(v.children[0], x) for v in (growth, wave))
            if (
                a is None
                or b is None
                or not is_nonzero(norm := expanded(simplified(Sum((square(a[0]), square(b[0]))))))
            ):
                return None
            found = distributed(
                over(growth, norm), minus(Product((a[0], wave)), call("diff", wave, x))
            )
            tell("by parts twice, and solve for the integral: {} is {}", integral(f, x), found)
            return found
    return None
