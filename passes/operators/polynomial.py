"""Degrees and coefficients of polynomials, after Cohen.

The `_sv` operators see one symbol and rational coefficients; the `_gpe` and `_gme` operators any
variables, and any coefficients free of them. Both judge the expression as it stands. The operators
without a suffix expand it first.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    UNDEFINED,
    ZERO,
    Expr,
    Factorial,
    List,
    Number,
    Product,
    Set,
)
from saec.ir.parts import (
    call,
    over,
    power_of,
    product_of,
    sum_of,
    truth,
)
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.monomials import (
    PolynomialView,
    natural_variables,
    split_monomial,
)
from saec.passes.engine.operators import OperatorPass

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

POLYNOMIAL = OperatorPass("polynomial", "degrees and coefficients of polynomials")
operator = POLYNOMIAL.operator


def _is_rational_polynomial(u: Expr, x: Expr) -> bool:
    return natural_variables(u) in ([], [x]) and PolynomialView.of(u, [x]) is not None


def _is_monomial(u: Expr, variables: Sequence[Expr]) -> bool:
    return split_monomial(u, variables) is not None


def _is_taylor_coefficient(probe: Probe, result: Expr, u: Expr, x: Expr, j: int) -> Verdict:
    at_zero = call("substitute", call("diff", u, x, Number(j)), x, ZERO)
    return probe.same(
        result if result is UNDEFINED else over(at_zero, Factorial(Number(j))), result
    )


def _adds_up(probe: Probe, result: Expr, u: Expr, x: Expr) -> Verdict:
    terms = [Product((c, power_of(x, k))) for k, c in enumerate(result.children)]
    return probe.same(result if result is UNDEFINED else u, sum_of(terms) if terms else result)


@operator("monomial_sv(u, x: symbol)", "monomial_sv(2*x^3, x)")
def monomial_sv(u: Expr, x: Expr) -> Expr:
    """Whether u is a rational number times a power of x."""
    return truth(_is_rational_polynomial(u, x) and _is_monomial(u, [x]))


@operator("polynomial_sv(u, x: symbol)", "polynomial_sv(a*x + 1, x)")
def polynomial_sv(u: Expr, x: Expr) -> Expr:
    """Whether u is a polynomial in x with rational coefficients."""
    return truth(_is_rational_polynomial(u, x))


@operator("degree_sv(u, x: symbol)", "degree_sv(3*x^2 + 4*x + 5, x)")
def degree_sv(u: Expr, x: Expr) -> Expr:
    """The degree of a polynomial in x with rational coefficients."""
    return degree_gpe(u, [x]) if _is_rational_polynomial(u, x) else UNDEFINED


@operator(
    "coefficient_sv(u, x: symbol, j)",
    "coefficient_sv(x^2 + 3*x + 5, x, 1)",
    check=_is_taylor_coefficient,
)
def coefficient_sv(u: Expr, x: Expr, j: int) -> Expr:
    """The rational coefficient of x^j."""
    return coefficient_gpe(u, x, j) if _is_rational_polynomial(u, x) else UNDEFINED


@operator("leading_coefficient_sv(u, x: symbol)", "leading_coefficient_sv(2*x^2 + 3*x, x)")
def leading_coefficient_sv(u: Expr, x: Expr) -> Expr:
    """The rational coefficient of the highest power of x."""
    return leading_coefficient_gpe(u, x) if _is_rational_polynomial(u, x) else UNDEFINED


@operator("degree_monomial_sv(u, x: symbol)", "degree_monomial_sv(2*x^3, x)")
def degree_monomial_sv(u: Expr, x: Expr) -> Expr:
    """The degree of a rational number times a power of x."""
    return degree_gme(u, [x]) if _is_rational_polynomial(u, x) else UNDEFINED


@operator("coefficient_monomial_sv(u, x: symbol)", "coefficient_monomial_sv(2*x^3, x)")
def coefficient_monomial_sv(u: Expr, x: Expr) -> Expr:
    """[coefficient, degree] of a rational number times a power of x."""
    return coefficient_gme(u, x) if _is_rational_polynomial(u, x) else UNDEFINED


@operator("coef_var_monomial(u, S: generals)", "coef_var_monomial(3*a*x^2*y, {x, y})")
def coef_var_monomial(u: Expr, variables: Sequence[Expr]) -> Expr:
    """[coefficient, variable part] of a monomial."""
    if (parts := split_monomial(u, variables)) is None:
        return UNDEFINED
    powers = [power_of(x, k) for x, k in zip(variables, parts[1], strict=True) if k]
    return List((parts[0], product_of(powers)))


@operator("monomial_gpe(u, S: generals)", "monomial_gpe(a*x^2*y^2, {x, y})")
def monomial_gpe(u: Expr, variables: Sequence[Expr]) -> Expr:
    """Whether u is a product of powers of the variables and a coefficient free of them."""
    return truth(_is_monomial(u, variables))


@operator("polynomial_gpe(u, S: generals)", "polynomial_gpe(sin(x)^2 + 2*sin(x), sin(x))")
def polynomial_gpe(u: Expr, variables: Sequence[Expr]) -> Expr:
    """Whether u is a sum of monomials in the variables."""
    return truth(PolynomialView.of(u, variables) is not None)


@operator("degree_gme(u, S: generals)", "degree_gme(3*w*x^2*y^3, {x, y})")
def degree_gme(u: Expr, variables: Sequence[Expr]) -> Expr:
    """The total degree of a monomial in the variables."""
    return degree_gpe(u, variables) if _is_monomial(u, variables) else UNDEFINED


@operator("degree_gpe(u, S: generals)", "degree_gpe(a*sin(x)^2 + b*sin(x), sin(x))")
def degree_gpe(u: Expr, variables: Sequence[Expr]) -> Expr:
    """The total degree of a polynomial in the variables; Undefined for 0."""
    view = PolynomialView.of(u, variables)
    found = None if view is None else view.degree()
    return UNDEFINED if found is None else Number(found)


@operator(
    "coefficient_gpe(u, x: general, j)",
    "coefficient_gpe(3*x*y^2 + 7*x + 9, x, 1)",
    check=_is_taylor_coefficient,
)
def coefficient_gpe(u: Expr, x: Expr, j: int) -> Expr:
    """The coefficient of x^j in a polynomial."""
    view = PolynomialView.of(u, [x])
    return UNDEFINED if view is None else view.coefficient(j)


@operator("leading_coefficient_gpe(u, x: general)", "leading_coefficient_gpe(a*x^2 + b*x^2 + x, x)")
def leading_coefficient_gpe(u: Expr, x: Expr) -> Expr:
    """The coefficient of the highest power of x in a polynomial."""
    view = PolynomialView.of(u, [x])
    return UNDEFINED if view is None else view.coefficient(view.degree() or 0)


@operator("coefficient_gme(u, x: general)", "coefficient_gme(3*a*x^2, x)")
def coefficient_gme(u: Expr, x: Expr) -> Expr:
    """[coefficient, degree] of a monomial in x."""
    parts = split_monomial(u, [x])
    return UNDEFINED if parts is None else List((parts[0], degree_gpe(u, [x])))


@operator("variables(u)", "variables(3*x*(x + 1)*y^2*z^n)")
def variables_(u: Expr) -> Expr:
    """The set of the natural variables, in which u as it stands is a polynomial."""
    return Set(natural_variables(u))


@operator("degree(u, S)", "degree((x + 1)^2 - x^2, x)")
def degree(u: Expr, variables: Sequence[Expr]) -> Expr:
    """The total degree in the variables, after expanding."""
    return degree_gpe(expanded(u), variables)


@operator("total_degree(u)", "total_degree(a*x^2 + b*x + c)")
def total_degree(u: Expr) -> Expr:
    """The total degree in all the natural variables, after expanding."""
    u = expanded(u)
    return degree_gpe(u, natural_variables(u))


@operator("coefficient(u, x, j)", "coefficient((x + a)^3, x, 1)", check=_is_taylor_coefficient)
def coefficient(u: Expr, x: Expr, j: int) -> Expr:
    """The coefficient of x^j, after expanding."""
    return coefficient_gpe(expanded(u), x, j)


@operator("leading_coefficient(u, x)", "leading_coefficient((a*x + 1)^3, x)")
def leading_coefficient(u: Expr, x: Expr) -> Expr:
    """The coefficient of the highest power of x, after expanding."""
    return leading_coefficient_gpe(expanded(u), x)


@operator("coefficients(u, x)", "coefficients((x + 2)^2*x, x)", check=_adds_up)
def coefficients(u: Expr, x: Expr) -> Expr:
    """The list of the coefficients of 1, x, x^2, …, after expanding."""
    if (view := PolynomialView.of(expanded(u), [x])) is None:
        return UNDEFINED
    found = view.coefficients()
    count = max(found, default=-1) + 1
    require("degree", magnitude(count), "this list of coefficients")
    return List(found.get(k, ZERO) for k in range(count))
