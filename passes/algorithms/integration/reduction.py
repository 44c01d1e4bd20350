"""Rational multiples of a function `H` whose logarithmic derivative is rational.

Such are exponentials, roots, and powers with any exponent. Hermite's reduction carries over: it
subtracts derivatives `(T*H)'` until only simple poles and a low polynomial are left. That does what
the reduction formulas of the tables do. See Bostan, Chen, Chyzak, Li and Xin, "Hermite reduction
and creative telescoping for hyperexponential functions" (2013).
"""

from __future__ import annotations

from saec.ir.functions.integrals import (
    error_function,
    exponential_integral,
    imaginary_error_function,
)
from saec.ir.functions.notation import ln, root
from saec.ir.nodes import HALF, ONE, PI, Expr, Product, Sum
from saec.ir.parts import base_and_exponent, call, factors_of, over, sum_of
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import Budget
from saec.passes.algorithms.exponentials import (
    exponent_and_cofactor,
    plain_exponential,
    with_exponentials,
)
from saec.passes.algorithms.integration.conics import over_square_root
from saec.passes.algorithms.integration.search import Integrator, integral
from saec.passes.algorithms.integration.tidying import tidied
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.radicals.formal import looks_negative, some_root
from saec.passes.algorithms.rational.elements import Element, simple_poles
from saec.passes.algorithms.rational.forms import compact, reduced
from saec.passes.algorithms.univariate import kernels, put, rational_and_kernel
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import is_watched, tell, unwatched


def _logarithmic_derivative(kernel: Expr, x: Expr) -> Expr | None:
    terms = []
    for factor in factors_of(kernel):
        base, n = base_and_exponent(factor)
        if base.head == "exp" and not depends(n, x):
            terms.append(Product((n, call("diff", base.children[0], x))))
        elif not depends(n, x):
            terms.append(Product((n, over(call("diff", base, x), base))))
        elif not depends(base, x):
            terms.append(Product((ln(base), call("diff", n, x))))
        else:
            return None
        if kernels(simplified(terms[-1]), x):
            return None
    return simplified(sum_of(terms))


def _reduced(r: Element, rate: Element, budget: Budget) -> tuple[Element, Element]:
    """`T` and a rest, with `r = T' + rate*T + rest`."""
    total, below = r.like(0), rate.denominator
    budget.spend((r.degree + r.denominator.degree) ** 2 / 2)

    def image(t: Element) -> Element:
        budget.spend(20 + 2 * t.size)
        return t.derivative() + rate * t

    for p, k in r.denominator.factors():
        order = below.multiplicity(p)
        for j in range(k, 0 if order else 1, -1):
            unit = below / p**order * p ** (max(order, 1) - j)
            if not (leading := image(unit) * p**j % p):
                break
            step = (r * p**j / leading) % p * unit
            total, r = total + step, r - image(step)
    while whole := divmod(r.numerator, r.denominator)[0]:
        degree = whole.degree - max(below.degree - 1, rate.degree)
        if (
            degree < 0
            or (change := image(unit := r.variable**degree * below)).degree != whole.degree
        ):
            break
        scale = whole.coefficient(whole.degree) / change.coefficient(whole.degree)
        total, r = total + scale * unit, r - scale * change
    return total, r


def by_reduction(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    rational, kernel = rational_and_kernel(f, x)
    if kernel is ONE or (slope := _logarithmic_derivative(kernel, x)) is None:
        return None
    r, rate = Element.all_of(x, rational, slope)
    total, rest = _reduced(r, rate, integrator.budget)
    done = simplified(Product((compact(total.expression()), kernel)))
    left = simplified(Product((rest.expression(), kernel)))
    if total and is_watched():
        with unwatched():
            shown = tidied(done, x)
        tell("lower the powers: {} is {} plus {}", integral(f, x), shown, integral(left, x))
    if not rest:
        return done
    found = (
        over_square_root(rest, kernel)
        if is_radical(kernel)
        else _of_exponential(rest, rate, kernel)
    )
    if found is not None:
        tell("a standard form: {} is {}", integral(left, x), found := simplified(found))
    elif total:
        found = integrator.of(left, x)
    return None if found is None else Sum((done, found))


def _of_exponential(r: Element, rate: Element, kernel: Expr) -> Expr | None:
    """In the exponential integral, or an error function."""
    x = r.field.x
    exponent, cofactor = exponent_and_cofactor(with_exponentials(kernel, x), x)
    if cofactor is not ONE or rate.denominator.degree > 0 or (split := simple_poles(r)) is None:
        return None
    whole, poles = split
    if rate.degree == 1 and not poles and whole.degree == 0:
        a, middle = rate.coefficient(1) / 2, rate.root()
        is_bell = looks_negative(a.expression())
        size = some_root((-a if is_bell else a).expression(), 2)
        function = error_function if is_bell else imaginary_error_function
        value = function(compact(Product((size, (r.variable - middle).expression()))))
        height = plain_exponential(reduced(put(exponent, x, middle.expression())))
        return Product((whole.expression(), height, root(PI), HALF, over(value, size)))
    if rate.degree or whole or any(p.degree > 1 for _, p in poles):
        return None
    terms = []
    for n, p in poles:
        place = p.root()
        value = exponential_integral((rate * (r.variable - place)).expression())
        height = plain_exponential(put(exponent, x, place.expression()))
        terms.append(Product(((n / p.coefficient(1)).expression(), height, value)))
    return sum_of(terms)
