"""Exponentials in one variable: merging them, and writing them as powers of one."""

from __future__ import annotations

from functools import reduce

from flint import fmpq

from saec.ir.functions import FUNCTIONS
from saec.ir.functions.notation import exp, ln
from saec.ir.nodes import EULER, ZERO, Expr, Integer, Number, Power, Product
from saec.ir.parts import (
    base_and_exponent,
    factors_of,
    has_minus_sign,
    negated,
    over,
    product_of,
    sum_of,
    terms_of,
)
from saec.ir.traversal import replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.identities.transcendental import split_logarithm
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.trigonometry.angles import is_trigonometric
from saec.passes.algorithms.trigonometry.polynomials import WAVES
from saec.passes.algorithms.univariate import rewritten, varying_nodes
from saec.passes.engine.context import simplified

_MAX_MULTIPLE = 400


def with_exponentials(u: Expr, x: Expr, *, waves: bool = False) -> Expr:
    """With `exp` for each power that has x in its exponent; and for the hyperbolic `waves`."""

    def change(v: Expr) -> Expr | None:
        if type(v) is Power and depends(v.exponent, x) and not depends(v.base, x):
            logarithm = simplified(split_logarithm(ln(v.base)))
            return exp(Product((with_exponentials(v.exponent, x, waves=waves), logarithm)))
        if waves and is_trigonometric(v) and WAVES[v.head].family.sign > 0:
            function = FUNCTIONS[v.head]
            formula = function.exponential or function.definition
            assert formula is not None
            return with_exponentials(simplified(formula(*v.children)), x, waves=True)
        return None

    return rewritten(u, x, change)


def exponent_and_cofactor(u: Expr, x: Expr) -> tuple[Expr, Expr]:
    """`w` and `v`, with `u = exp(w)*v` and no exponential of x among the factors of `v`."""
    exponents, others = [], []
    for factor in factors_of(u):
        base, n = base_and_exponent(factor)
        if base.head == "exp" and isinstance(n, Integer) and depends(base, x):
            exponents.append(Product((n, base.children[0])))
        else:
            others.append(factor)
    return simplified(sum_of(exponents)), product_of(others)


def in_one_exponential(u: Expr, x: Expr, t: Expr) -> tuple[Expr, Expr] | None:
    """`w`, and `u` with `t` for `exp(w)`, if its innermost exponents are multiples of `w`."""
    found = [v for v in varying_nodes(u, x) if v.head == "exp"]
    found = [v for v in found if not any(w.head == "exp" for w in varying_nodes(v.children[0], x))]
    if not found:
        return None
    parts = {}
    for v in found:
        terms = terms_of(expanded(v.children[0]))
        moving = [term for term in terms if depends(term, x)]
        parts[v] = sum_of(moving), sum_of([term for term in terms if term not in moving])
    first = parts[found[0]][0]
    if first is ZERO:
        return None
    first = expanded(simplified(negated(first))) if has_minus_sign(terms_of(first)[-1]) else first
    ratios = {v: cancelled(simplified(over(moving, first))) for v, (moving, _) in parts.items()}
    numbers = {v: ratio.value for v, ratio in ratios.items() if isinstance(ratio, Number)}
    if len(numbers) < len(found):
        return None
    unit = abs(reduce(fmpq.gcd, numbers.values()))
    if any(abs(ratio / unit) > _MAX_MULTIPLE for ratio in numbers.values()):
        return None
    powers = {
        v: Product((Power(t, Number(numbers[v] / unit)), plain_exponential(parts[v][1])))
        for v in found
    }
    return expanded(simplified(Product((Number(unit), first)))), simplified(replace(u, powers))


def plain_exponential(w: Expr) -> Expr:
    """`exp(w)`, with `a^v` for each `exp(v*ln(a))` in it."""
    bases: dict[Expr, list[Expr]] = {}
    for term in terms_of(expanded(simplified(w))):
        logarithms = [v for v in factors_of(term) if v.head == "ln"]
        if len(logarithms) == 1:
            bases.setdefault(logarithms[0].children[0], []).append(over(term, logarithms[0]))
        else:
            bases.setdefault(EULER, []).append(term)
    if list(bases) == [EULER]:
        return simplified(exp(w))
    powers = [exp(sum_of(ws)) if b is EULER else Power(b, sum_of(ws)) for b, ws in bases.items()]
    return simplified(product_of(powers))
