"""Euler's two integrals, whose integrands have no elementary antiderivative."""

from __future__ import annotations

from saec.ir.functions.gamma import gamma_of
from saec.ir.functions.notation import plus
from saec.ir.nodes import INFINITY, MINUS_ONE, ONE, ZERO, Expr, Integer, Power, Product, Sum
from saec.ir.parts import base_and_exponent, exponents_of, minus, negated, over
from saec.passes.algorithms.deciding import known_sign
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.integration.intervals import Interval
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.univariate import constant_and_rest
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import tell


def eulerian(f: Expr, x: Expr, within: Interval) -> Expr | None:
    """Of `x^(s - 1)*exp(-c*x^n)` up to infinity, and of `x^(s - 1)*(1 - x^n)^r` up to 1."""
    scale, rest = constant_and_rest(f, x)
    powers = exponents_of(rest)
    s = simplified(plus(powers.pop(x, ZERO), 1))
    if within.low is not ZERO or len(powers) != 1 or depends(s, x):
        return None
    ((base, r),) = powers.items()
    is_gamma = within.high is INFINITY and base.head == "exp" and isinstance(r, Integer)
    if depends(r, x) or not (is_gamma or within.high is ONE):
        return None
    monomial = Product((MINUS_ONE, r, base.children[0])) if is_gamma else minus(ONE, base)
    c, power = constant_and_rest(expanded(simplified(monomial)), x)
    variable, n = base_and_exponent(power)
    if variable is not x or depends(n, x) or not (is_gamma or c is ONE):
        return None
    s = simplified(over(s, n))
    if any(known_sign(v) != 1 for v in (n, s, c if is_gamma else simplified(plus(r, 1)))):
        return None
    value: Expr
    if is_gamma:
        value = Product((gamma_of(s), Power(c, negated(s))))
    else:
        value = over(Product((gamma_of(s), gamma_of(plus(r, 1)))), gamma_of(Sum((s, r, ONE))))
    found = simplified(over(Product((scale, value)), n))
    tell(f"Euler's integral of the {'second' if is_gamma else 'first'} kind: it is {{}}", found)
    return found
