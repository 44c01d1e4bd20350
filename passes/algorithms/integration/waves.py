"""Integrands in circular and hyperbolic functions.

Bioche's rules choose the substitution by the symmetry of the integrand: the cosine if it is odd in
the sine, the sine if it is odd in the cosine, the tangent if it is even in both together, and the
tangent of the half angle otherwise.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from flint import fmpq

from saec.ir.functions.notation import inverse, root
from saec.ir.nodes import ONE, TWO, ZERO, Expr, Integer, Number, Power, Product, Sum
from saec.ir.parts import base_and_exponent, factors_of, over, power_of, product_of, split_fraction
from saec.ir.traversal import postorder, replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.integration.returning import undone, with_plain_arguments
from saec.passes.algorithms.integration.search import Integrator, distributed
from saec.passes.algorithms.integration.tidying import tidied
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.ring import polynomial_parts
from saec.passes.algorithms.rational.conjugates import even_and_odd
from saec.passes.algorithms.rational.forms import factored
from saec.passes.algorithms.trigonometry.angles import is_trigonometric, linearised
from saec.passes.algorithms.trigonometry.one_angle import (
    COSINE,
    SINE,
    OneAngle,
    in_one_angle,
    waves_in,
)
from saec.passes.algorithms.trigonometry.polynomials import WAVES
from saec.passes.algorithms.univariate import as_line, kernels, put, varying_nodes
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import tell, told_if_found, unwatched


class _Change(NamedTuple):
    """The integrand by t, the value of t, and a factor that is constant between its jumps."""

    integrand: Expr
    value: Expr
    factor: Expr = ONE


def _is_polynomial_in_waves(u: Expr, x: Expr) -> bool:
    nodes = postorder(u, lambda v: polynomial_parts(v) if depends(v, x) else ())
    leaves = [v for v in nodes if depends(v, x) and not polynomial_parts(v)]
    return all(
        is_trigonometric(v) and min(WAVES[v.head].powers) == 0 == sum(WAVES[v.head].powers) - 1
        for v in leaves
    )


def by_harmonics(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """Products and powers of sines and cosines become sums."""
    waves = [v for v in factors_of(f) if _is_polynomial_in_waves(v, x)]
    if not waves or (len(waves) == 1 and is_trigonometric(waves[0])):
        return None
    rest = product_of([v for v in factors_of(f) if v not in waves])
    if any(
        WAVES[v.head].family is WAVES[w.head].family
        for v in waves_in(rest, x)
        for w in waves_in(waves[0], x)
    ):
        return None
    with unwatched():
        g = distributed(rest, linearised(product_of(waves)))
    return integrator.rewritten("write the products of waves as sums", f, g, x)


def _changes(one: OneAngle, t: Expr) -> tuple[list[_Change], list[_Change]]:
    """Those that bring no new root, and those that do."""
    plain, rooted, sign = [], [], Number(one.family.sign)
    for s, c, square_, scale, value in (
        (COSINE, SINE, one.square_of_cosine(t), ONE, one.wave(1, 0)),
        (SINE, COSINE, one.square_of_sine(t), sign, one.wave(0, 1)),
    ):
        parts = even_and_odd(put(one.body, c, t), s, square_)
        if parts and parts[0] is ZERO:
            plain.append(_Change(Product((scale, parts[1])), value))
        elif parts and parts[1] is ZERO:
            square_ = expanded(square_)
            factor = over(root(put(square_, t, value)), one.restored(s))
            rooted.append(_Change(over(Product((scale, parts[0])), root(square_)), value, factor))
    secant, tangent = one.secant_squared(t), one.wave(1, -1)
    body = one.at(Product((t, COSINE)), COSINE)
    peeled = _with_cosine_out_of_roots(body, inverse(secant))
    factor = ONE
    if peeled is not body:
        factor = over(one.restored(one.body), replace(peeled, {t: tangent, COSINE: one.wave(0, 1)}))
    if parts := even_and_odd(peeled, COSINE, inverse(secant)):
        if parts[1] is ZERO:
            plain.append(_Change(over(parts[0], secant), tangent, factor))
        elif parts[0] is ZERO:
            factor = Product((factor, one.wave(0, 1), root(put(secant, t, tangent))))
            rooted.append(_Change(over(parts[1], power_of(secant, fmpq(3, 2))), tangent, factor))
    return plain, rooted


def _with_cosine_out_of_roots(body: Expr, square_: Expr) -> Expr:
    factors: list[Expr] = []
    for factor in factors_of(body):
        base, n = base_and_exponent(factor)
        parts = (
            None
            if isinstance(n, Integer) or base is COSINE
            else even_and_odd(base, COSINE, square_)
        )
        factors += (
            [Power(parts[1], n), Power(COSINE, n)] if parts and parts[0] is ZERO else [factor]
        )
    return simplified(product_of(factors))


def _difficulty(change: _Change, t: Expr) -> tuple[bool, int]:
    """A sum of powers is the easiest."""
    below = split_fraction(change.integrand)[1]
    return any(isinstance(v, Sum) for u in below for v in varying_nodes(u, t)), size_of(
        change.integrand
    )


def _taken(
    integrator: Integrator, f: Expr, x: Expr, t: Expr, slope: Expr, changes: list[_Change]
) -> Expr | None:
    changes = [
        c._replace(integrand=factored(simplified(over(c.integrand, slope)))) for c in changes
    ]
    for g, value, factor in sorted(changes, key=lambda c: _difficulty(c, t)):
        factor = simplified(factor)

        def attempt_(g: Expr = g, value: Expr = value, factor: Expr = factor) -> Expr | None:
            if factor is not ONE:
                tell("take out {}, which is constant between its jumps", factor)
            return integrator.substituted(
                simplified(over(f, factor)),
                x,
                g,
                t,
                value,
                lambda found: undone(tidied(found, t), g, t, value),
            )

        if (found := told_if_found(attempt_)) is not None:
            return distributed(factor, found)
    return None


def _in_linear_angle(f: Expr, x: Expr) -> tuple[OneAngle, Expr] | None:
    """And the slope of the angle."""
    one = in_one_angle(f, x)
    if one is None or depends(one.body, x) or (line := as_line(one.angle, x)) is None:
        return None
    return one, line[0]


def by_symmetry(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    is_polynomial = _is_polynomial_in_waves(f, x)
    if is_polynomial and len({v.children[0] for v in waves_in(f, x)}) > 1:
        return None
    if (found := _in_linear_angle(f, x)) is None:
        return None
    (one, slope), t = found, integrator.variable(f)
    changes = _changes(one, t)[0]
    if is_polynomial:
        changes = [change for change in changes if change.value is not one.wave(1, -1)]
    return _taken(integrator, f, x, t, slope, changes)


def by_half_angle(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """Unless the integrand falls into symmetric parts that are no harder."""
    if (found := _in_linear_angle(f, x)) is None:
        return None
    (one, slope), t = found, integrator.variable(f)
    half = _Change(
        over(Product((TWO, one.in_half_tangent(t))), one.secant_squared(t)),
        one.wave(1, -1, simplified(over(one.angle, TWO))),
    )
    is_rational = not (kernels(one.body, SINE) or kernels(one.body, COSINE))
    below = split_fraction(factored(one.body))[1]
    has_hard_divisor = any(
        isinstance(v, Sum) for u in below for s in (SINE, COSINE) for v in varying_nodes(u, s)
    )
    if not (is_rational and has_hard_divisor):
        for s, square_ in one.squares():
            parts = even_and_odd(one.body, s, square_)
            if parts and ZERO not in parts and not isinstance(f, Sum):
                g = one.restored(Sum((factored(parts[0]), Product((factored(parts[1]), s)))))
                words = "split it by its symmetry"
                if (
                    value := told_if_found(partial(integrator.rewritten, words, f, g, x))
                ) is not None:
                    return value
                break
    if (
        not is_rational
        and (value := _taken(integrator, f, x, t, slope, _changes(one, t)[1])) is not None
    ):
        return value
    return _taken(
        integrator,
        f,
        x,
        t,
        slope,
        [half._replace(integrand=with_plain_arguments(simplified(half.integrand), t))],
    )
