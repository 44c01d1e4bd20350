"""Substitutions for exponentials, logarithms and inverse functions; and the special functions."""

from __future__ import annotations

from functools import partial

from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.functions.integrals import (
    cosine_integral,
    exponential_integral,
    logarithmic_integral,
    sine_integral,
)
from saec.ir.functions.notation import exp, inverse, ln, plus, times_i
from saec.ir.functions.special import polylogarithm
from saec.ir.nodes import ONE, TWO, ZERO, Expr, Integer, Power, Product, Sum, Symbol
from saec.ir.parts import base_and_exponent, call, factors_of, minus, over, product_of, sum_of
from saec.ir.traversal import replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.exponentials import (
    in_one_exponential,
    plain_exponential,
    with_exponentials,
)
from saec.passes.algorithms.integration.arcs import compact
from saec.passes.algorithms.integration.parts import with_parts
from saec.passes.algorithms.integration.reduction import rational_and_kernel
from saec.passes.algorithms.integration.returning import undone, with_plain_arguments
from saec.passes.algorithms.integration.search import Integrator, distributed, integral
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.algorithms.rational.elements import Element
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.trigonometry.angles import is_trigonometric, opened
from saec.passes.algorithms.trigonometry.inverses import of_inverse
from saec.passes.algorithms.trigonometry.one_angle import COSINE, SINE, in_one_angle, waves_in
from saec.passes.algorithms.trigonometry.polynomials import WAVES
from saec.passes.algorithms.univariate import (
    as_line,
    coefficients,
    factored,
    is_root,
    kernels,
    put,
    rewritten,
    varying_nodes,
)
from saec.passes.engine.context import sign_of, simplified
from saec.passes.engine.workings import tell


def by_merging_exponentials(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """Also `exp(w)^r`, which is `exp(r*w)` but for a factor that is constant between its jumps."""
    exponents, merged = [], []
    for factor in factors_of(f):
        base, n = base_and_exponent(factor)
        inner = with_exponentials(base if not depends(n, x) else factor, x)
        if inner.head == "exp" and depends(inner, x):
            exponents.append(
                inner.children[0] if depends(n, x) else Product((n, inner.children[0]))
            )
            merged.append(factor)
    if not merged or (len(merged) == 1 and merged[0].head == "exp"):
        return None
    old, new = product_of(merged), simplified(exp(compact(sum_of(exponents))))
    g = simplified(product_of([new, *[v for v in factors_of(f) if v not in merged]]))
    is_exact = not any(
        is_root(v)
        or (type(v) is Power and depends(v.base, x) and not isinstance(v.exponent, Integer))
        for v in merged
    )
    if not is_exact:
        return integrator.up_to_a_constant(f, g, x)
    if (found := integrator.rewritten("write it with one exponential", f, g, x)) is None:
        return None
    plain = plain_exponential(new.children[0]) if new.head == "exp" else new
    return replace(found, {new: min(plain, old, key=size_of)}) if depends(new, x) else found


def by_exponential(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """With t for an exponential of which the others are powers."""
    t = integrator.variable(f)
    found = in_one_exponential(with_exponentials(f, x, waves=True), x, t)
    if found is None or (line := as_line(found[0], x)) is None or depends(found[1], x):
        return None
    g = with_plain_arguments(simplified(over(found[1], Product((line[0], t)))), t)
    value = simplified(exp(found[0]))
    return integrator.substituted(
        f,
        x,
        g,
        t,
        plain_exponential(found[0]),
        lambda u: replace(undone(u, g, t, value), {value: plain_exponential(found[0])}),
    )


def by_exponential_forms(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """Hyperbolic functions, beside exponentials or circular ones, are written as exponentials."""
    if not any(WAVES[v.head].family.sign > 0 for v in waves_in(f, x)):
        return None
    return integrator.rewritten(
        "write it in exponentials", f, factored(with_exponentials(f, x, waves=True)), x
    )


def by_inverse_function(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """With t for a logarithm or an inverse function of a linear form."""
    for kernel in varying_nodes(f, x):
        forward = next((g for g in FUNCTIONS.values() if g.undoes == kernel.head), None)
        if (
            forward is None
            or not function_of(kernel)
            or (line := as_line(u := kernel.children[0], x)) is None
        ):
            continue
        t = integrator.variable(f)
        old = over(minus(call(forward.name, t), line[1]), line[0])
        forms = {kernel: t, x: old, u: call(forward.name, t)} | _sides(kernel, f, x, t)
        g = with_plain_arguments(simplified(Product((replace(f, forms), call("diff", old, t)))), t)
        return integrator.substituted(
            f, x, g, t, kernel, partial(_from_inverse, t=t, kernel=kernel)
        )
    return None


def _sides(kernel: Expr, f: Expr, x: Expr, t: Expr) -> dict[Expr, Expr]:
    """The powers in `f` that are functions of the kernel, as `sqrt(1 - x^2)` is of `asin(x)`."""
    u, angle = kernel.children[0], FUNCTIONS[kernel.head].angle
    powers = [v for v in varying_nodes(f, x) if type(v) is Power and not depends(v.exponent, x)]
    if angle is None:
        return {
            v: exp(Product((v.children[1], t)))
            for v in powers
            if v.children[0] is u and kernel.head == "ln"
        }
    found = {}
    for name, side in zip(angle[0][:2], angle[1:], strict=True):
        if is_root(form := simplified(side(u))):
            for v in powers:
                k = simplified(over(v.children[1], form.children[1]))
                if isinstance(k, Integer) and expanded(v.children[0]) is expanded(form.children[0]):
                    found[v] = Power(call(str(name), t), k)
    return found


def _from_inverse(found: Expr, t: Expr, kernel: Expr) -> Expr:
    def change(v: Expr) -> Expr | None:
        if v.head == "exp" and kernel.head == "ln":
            return plain_exponential(put(v.children[0], t, kernel))
        if v is exponential_integral(t) and kernel.head == "ln":
            return logarithmic_integral(kernel.children[0])
        if is_trigonometric(v) and v.children[0] is t:
            return of_inverse(call(v.head, kernel))
        return kernel if v is t else None

    if kernel.head != "ln":
        found = opened(found, parts=lambda v: fraction_parts(v) or v.children * (v.head == "ln"))
    return rewritten(found, t, change)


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
    place = (-(p.coefficient(0) / p.coefficient(1))).expression()
    phase, w = (
        put(wave.children[0], x, place),
        expanded(simplified(Product((line[0], minus(x, place))))),
    )
    slope = FUNCTIONS[wave.head].partial(0, [phase]) or ZERO
    found = Sum(
        (Product((call(wave.head, phase), cosine_integral(w))), Product((slope, sine_integral(w))))
    )
    found = distributed((r * p / p.coefficient(1)).expression(), found)
    tell("a standard form: {} is {}", integral(f, x), found)
    return found


def by_polylogarithm(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """The logarithm of a rational function over linear factors; and a polylogarithm over x."""
    rational, kernel = rational_and_kernel(f, x)
    if len(kernel.children) == 2 and kernel is polylogarithm(*kernel.children):
        s, u = kernel.children
        scale = cancelled(simplified(over(Product((rational, u)), call("diff", u, x))))
        return (
            None
            if depends(scale, x) or depends(s, x)
            else Product((scale, polylogarithm(plus(s, 1), u)))
        )
    if kernel.head != "ln" or as_line(kernel.children[0], x) is None:
        return None
    r, u = Element.all_of(x, rational, kernel.children[0])
    if r.denominator.degree < 1 or any(p.degree > 1 for p, _ in r.denominator.factors()):
        return None
    if r.degree > 0 or len(r.denominator.factors()) > 1:
        g = distributed(kernel, sum_of(list(r.field.partial_fractions(r.fraction))))
        return integrator.rewritten("partial fractions", f, g, x)
    if r.denominator.degree > 1 or not (height := u % r.denominator):
        return None
    z, scale = (
        (u / height).expression(),
        (r * u / u.derivative() - r * height / u.derivative()).expression(),
    )
    complement = expanded(simplified(minus(ONE, z)))
    if sign_of(height.expression()) == 1:
        found = minus(
            Product((ln(height.expression()), ln(r.denominator.expression()))),
            polylogarithm(TWO, complement),
        )
    else:
        found = Sum((Product((kernel, ln(complement))), polylogarithm(TWO, z)))
    tell("a standard form: {} is {}", integral(f, x), found := distributed(scale, found))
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
