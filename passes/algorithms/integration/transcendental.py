"""Substitutions for exponentials, logarithms and inverse functions."""

from __future__ import annotations

from functools import partial

from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.functions.integrals import (
    exponential_integral,
    logarithmic_integral,
)
from saec.ir.functions.notation import exp
from saec.ir.functions.special import lambert
from saec.ir.nodes import Expr, Integer, Power, Product, Sum
from saec.ir.parts import base_and_exponent, call, factors_of, minus, over, product_of, sum_of
from saec.ir.traversal import replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.exponentials import (
    in_one_exponential,
    plain_exponential,
    with_exponentials,
)
from saec.passes.algorithms.integration.returning import undone, with_plain_arguments
from saec.passes.algorithms.integration.search import Integrator
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.forms import compact, factored
from saec.passes.algorithms.trigonometry.angles import is_trigonometric, opened
from saec.passes.algorithms.trigonometry.inverses import of_inverse
from saec.passes.algorithms.trigonometry.one_angle import waves_in
from saec.passes.algorithms.trigonometry.polynomials import WAVES
from saec.passes.algorithms.univariate import (
    argument_at,
    as_line,
    kernels,
    put,
    rewritten,
    varying_nodes,
)
from saec.passes.engine.context import simplified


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
        is_radical(v)
        or (type(v) is Power and depends(v.base, x) and not isinstance(v.exponent, Integer))
        for v in merged
    )
    if not is_exact:
        return integrator.up_to_a_constant(f, g, x)
    if (found := integrator.rewritten("write it with one exponential", f, g, x)) is None:
        return None
    plain = plain_exponential(new.children[0]) if new.head == "exp" else new
    return replace(found, {new: min(plain, old, key=size_of)}) if depends(new, x) else found


def _with_nested_exponents_opened(u: Expr, x: Expr) -> Expr:
    """exp(x + exp(x)) is exp(x)*exp(exp(x))."""

    def change(v: Expr) -> Expr | None:
        if v.head != "exp" or not isinstance(w := v.children[0], Sum) or not kernels(w, x):
            return None
        return Product(map(exp, w.operands))

    return rewritten(u, x, change)


def by_exponential(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """With t for an exponential of which the others are powers."""
    t = integrator.variable(f)
    found = in_one_exponential(
        _with_nested_exponents_opened(with_exponentials(f, x, waves=True), x), x, t
    )
    if found is None or (line := as_line(found[0], x)) is None or depends(found[1], x):
        return None
    g = with_plain_arguments(simplified(over(found[1], Product((line[0], t)))), t)
    g = factored(g) if waves_in(f, x) else g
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
        if not function_of(kernel) or not integrator.was_given(kernel):
            continue
        t, u = integrator.variable(f), kernel.children[0]
        if (value := argument_at(kernel, t)) is None or (line := as_line(u, x)) is None:
            continue
        old = over(minus(value, line[1]), line[0])
        forms = {kernel: t, x: old, u: value} | _sides(kernel, f, x, t)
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
    found: dict[Expr, Expr] = {}
    for name, side in zip(angle[0][:2], angle[1:], strict=True):
        if is_radical(form := simplified(side(u))):
            for v in powers:
                k = simplified(over(v.children[1], form.children[1]))
                if isinstance(k, Integer) and expanded(v.children[0]) is expanded(form.children[0]):
                    found[v] = Power(call(str(name), t), k)
    return found


def _from_inverse(found: Expr, t: Expr, kernel: Expr) -> Expr:
    def change(v: Expr) -> Expr | None:
        if v.head == "exp" and kernel.head == "ln":
            return plain_exponential(put(v.children[0], t, kernel))
        if v is exp(t) and kernel is lambert(kernel.children[0]):
            return over(kernel.children[0], kernel)
        if v is exponential_integral(t) and kernel.head == "ln":
            return logarithmic_integral(kernel.children[0])
        if is_trigonometric(v) and v.children[0] is t:
            return of_inverse(call(v.head, kernel))
        return kernel if v is t else None

    if kernel.head != "ln":
        found = opened(found, parts=lambda v: fraction_parts(v) or v.children * (v.head == "ln"))
    return rewritten(found, t, change)
