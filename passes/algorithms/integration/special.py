"""Integrands whose antiderivatives need the sine and cosine integrals, or polylogarithms."""

from __future__ import annotations

from itertools import count

from saec.ir.functions import function_of
from saec.ir.functions.integrals import cosine_integral, sine_integral
from saec.ir.functions.notation import exp, inverse, ln, plus, square, times_i
from saec.ir.functions.special import polylogarithm
from saec.ir.nodes import ONE, TWO, ZERO, Expr, Number, Product, Sum, Symbol
from saec.ir.parts import call, minus, negated, over, power_of, sum_of
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.equations.polynomial import neat_roots
from saec.passes.algorithms.equations.residuals import Vanishing, vanishing
from saec.passes.algorithms.exponentials import in_one_exponential, with_exponentials
from saec.passes.algorithms.integration.parts import with_parts
from saec.passes.algorithms.integration.search import Integrator, derivative, distributed, integral
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rational.elements import Element, simple_poles
from saec.passes.algorithms.rational.field import cancelled, is_nonzero
from saec.passes.algorithms.rational.forms import factored, reduced
from saec.passes.algorithms.trigonometry.one_angle import COSINE, SINE, in_one_angle
from saec.passes.algorithms.univariate import (
    as_line,
    coefficients,
    kernels,
    put,
    rational_and_kernel,
)
from saec.passes.engine.context import sign_of, simplified
from saec.passes.engine.workings import tell, unwatched


def by_wave_integrals(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """A sine or cosine over linear factors."""
    rational, wave = rational_and_kernel(f, x)
    if wave.head not in ("sin", "cos") or (line := as_line(wave.children[0], x)) is None:
        return None
    (r,) = Element.all_of(x, rational)
    if r.denominator.degree < 1 or any(p.degree > 1 for p, _ in r.denominator.factors()):
        return None
    if r.degree > 0 or len(r.denominator.factors()) > 1:
        g = distributed(wave, sum_of(list(r.field.partial_fractions(r.fraction))))
        return integrator.rewritten("partial fractions", f, g, x)
    ((p, k),) = r.denominator.factors()
    if k > 1:
        return with_parts(integrator, f, wave, x)
    place = p.root().expression()
    phase, w = (
        put(wave.children[0], x, place),
        expanded(simplified(Product((line[0], minus(x, place))))),
    )
    slope = call("cos", phase) if wave.head == "sin" else negated(call("sin", phase))
    waves = Sum(
        (Product((call(wave.head, phase), cosine_integral(w))), Product((slope, sine_integral(w))))
    )
    found = distributed((r * p / p.coefficient(1)).expression(), waves)
    tell("a standard form: {} is {}", integral(f, x), found)
    return found


def _simple_fractions(r: Element) -> tuple[Element, list[tuple[Expr, Expr]]] | None:
    """The polynomial part, and each pole with its residue; if the poles are simple and neat."""
    if (split := simple_poles(r)) is None:
        return None
    x, found = r.field.x, []
    for n, p in split[1]:
        with unwatched():
            if (places := neat_roots(p.coefficients(), x)) is None:
                return None
        residue = ((n / p.derivative()) % p).expression()
        found += [(place, expanded(put(residue, x, place))) for place in places]
    return split[0], found


def _dilogarithm(u: Expr, place: Expr, x: Expr) -> Expr:
    """The integral of `ln(u)/(x - place)`, for a linear `u`."""
    if not is_nonzero(height := expanded(put(u, x, place))):
        return over(square(ln(u)), TWO)
    z = expanded(simplified(Product((u, reduced(inverse(height))))))
    complement = expanded(simplified(minus(ONE, z)))
    if sign_of(height) == 1:
        return minus(Product((ln(height), ln(minus(x, place)))), polylogarithm(TWO, complement))
    return Sum((Product((ln(u), ln(complement))), polylogarithm(TWO, z)))


def by_dilogarithm(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """The logarithm of a linear form, over a denominator with neat roots."""
    rational, kernel = rational_and_kernel(f, x)
    if kernel.head != "ln" or as_line(u := kernel.children[0], x) is None:
        return None
    (r,) = Element.all_of(x, rational)
    if r.denominator.degree < 1 or (split := _simple_fractions(r)) is None:
        return None
    if (found := integrator.of(Product((split[0].expression(), kernel)), x)) is None:
        return None
    terms = [distributed(residue, _dilogarithm(u, place, x)) for place, residue in split[1]]
    tell(
        "a dilogarithm for each pole: {} is {}",
        integral(f, x),
        found := simplified(sum_of([found, *terms])),
    )
    return found


def by_splitting_logarithm(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """A logarithm or an arctangent of a rational function is a sum of logarithms of linear forms,
    and of a rest that is constant between its jumps."""
    rational, kernel = rational_and_kernel(f, x)
    if not function_of(kernel) or kernels(slope := derivative(kernel, x), x):
        return None
    if kernel.head == "ln" and as_line(kernel.children[0], x):
        return None
    split = _simple_fractions(Element.all_of(x, slope)[0])
    if split is None or split[0] or (outer := integrator.of(rational, x)) is None:
        return None
    lines = [
        x if place is ZERO else minus(ONE, Product((reduced(inverse(place)), x)))
        for place, _ in split[1]
    ]
    terms = [Product((c, ln(u))) for u, (_, c) in zip(lines, split[1], strict=True)]
    rest = simplified(minus(kernel, sum_of(terms)))
    g = distributed(rational, sum_of(terms))
    tell("but for {}, which is constant between its jumps, {} is {}", rest, f, g)
    if (found := integrator.of(g, x)) is None:
        return None
    return (
        found if vanishing(rest) is Vanishing.EVERYWHERE else Sum((found, Product((rest, outer))))
    )


def by_raising_polylogarithm(_: Integrator, f: Expr, x: Expr) -> Expr | None:
    rational, kernel = rational_and_kernel(f, x)
    if len(kernel.children) != 2 or kernel is not polylogarithm(*kernel.children):
        return None
    s, u = kernel.children
    scale = cancelled(simplified(over(Product((rational, u)), call("diff", u, x))))
    if depends(scale, x) or depends(s, x):
        return None
    found = simplified(Product((scale, polylogarithm(plus(s, 1), u))))
    tell("a known derivative: {} is {}", integral(f, x), found)
    return found


def by_polylogarithms(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """A polynomial times a rational function of an exponential. Each simple pole is a
    polylogarithm of order 0, and each integration by parts raises that order."""
    polynomial, kernel = rational_and_kernel(f, x)
    t = integrator.variable(f)
    one = in_one_exponential(with_exponentials(kernel, x, waves=True), x, t)
    if (
        one is None
        or depends(one[1], x)
        or kernels(one[1], t)
        or (line := as_line(one[0], x)) is None
    ):
        return None
    if len(coefficients(polynomial, x) or ()) < 2:
        return None
    r, rate = Element.all_of(t, one[1], line[0])
    exact, turn = r.like(0), rate * r.variable
    for p, k in r.denominator.factors():
        for j in range(k, 1, -1) if p % r.variable else ():
            step = (r * p**j / (turn * p.derivative() * (1 - j))) % p / p ** (j - 1)
            exact, r = exact + step, r - turn * step.derivative()
    with unwatched():
        proper = [
            r.like(n) / r.like(p)
            for p, _, n in r.field.decomposition(r.fraction)[1]
            if r.like(p) % r.variable
        ]
    poles = sum(proper, r.like(0))
    if not poles or (split := _simple_fractions(poles)) is None:
        return None
    value, terms = exp(one[0]), []
    left = [
        Product((polynomial, (r - poles).expression())),
        negated(Product((derivative(polynomial, x), exact.expression()))),
    ]
    for place, residue in split[1]:
        side = -1 if sign_of(place) == 1 else 1
        z = Product(
            (
                reduced(power_of(place, -side)),
                exp(expanded(simplified(Product((Number(side), one[0]))))),
            )
        )
        scale, u = reduced(over(residue, Product((Number(-side), place)))), polynomial
        left += [Product((scale, polynomial))] * (side > 0)
        for n in count(1):
            scale = over(scale, Product((Number(side if n == 1 else -side), line[0])))
            terms.append(Product((scale, u, polylogarithm(Number(n), z))))
            if (u := expanded(derivative(u, x))) is ZERO:
                break
            integrator.budget.spend(100)
    if (found := integrator.of(put(sum_of(left), t, value), x)) is None:
        return None
    found = simplified(
        sum_of([found, Product((polynomial, put(exact.expression(), t, value))), *terms])
    )
    tell("by parts, with a polylogarithm for each pole: {} is {}", integral(f, x), found)
    return found


def by_complex_exponential(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """A polynomial times a rational function of waves needs polylogarithms on the unit circle."""
    one = in_one_angle(f, x)
    if (
        one is None
        or one.family.sign > 0
        or as_line(one.angle, x) is None
        or integrator.uses(by_complex_exponential)
    ):
        return None
    if (
        any(kernels(one.body, v) for v in (SINE, COSINE))
        or len(coefficients(one.body, x) or ()) < 2
    ):
        return None
    t = Symbol("#turn")
    body = cancelled(
        one.at(over(minus(t, inverse(t)), times_i(TWO)), over(Sum((t, inverse(t))), TWO))
    )
    g = put(factored(body), t, exp(expanded(simplified(times_i(one.angle)))))
    return integrator.rewritten("write it in exponentials", f, g, x)
