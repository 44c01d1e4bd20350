"""The small form of an antiderivative."""

from __future__ import annotations

from functools import partial

from saec.ir.nodes import ONE, Expr, Integer, Number, Power, Product, Sum
from saec.ir.parts import (
    base_and_exponent,
    factors_of,
    power_of,
    product_of,
    sum_of,
    terms_of,
)
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import attempt, size_of
from saec.passes.algorithms.integration.search import distributed
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rational.conjugates import even_and_odd
from saec.passes.algorithms.rational.forms import factored, has_sum, reduced
from saec.passes.algorithms.trigonometry.angles import is_trigonometric
from saec.passes.algorithms.trigonometry.one_angle import in_one_angle
from saec.passes.algorithms.univariate import kernels, rational_and_kernel, varying_nodes
from saec.passes.engine.context import simplified

#: A form must be this much smaller to take the place of the one that the methods gave.
_GAIN = 0.85
_MAX_TIDIED = 3000


def _opened(u: Expr, x: Expr) -> list[Expr]:
    """The terms, with brackets around kernels multiplied out."""
    found: list[Expr] = []
    pending = list(terms_of(u))
    while pending:
        term = pending.pop()
        inner = next((v for v in factors_of(term) if isinstance(v, Sum) and kernels(v, x)), None)
        if inner is None or len(found) + len(pending) > 200:
            found.append(term)
        else:
            pending += terms_of(
                distributed(product_of([v for v in factors_of(term) if v is not inner]), inner)
            )
    return found


def _absorbed(c: Expr, kernel: Expr, x: Expr) -> Expr:
    """`c*kernel`, with the powers of each radicand in its root."""
    c = reduced(c)
    for factor in factors_of(kernel):
        if (
            type(factor) is Power
            and not isinstance(factor.exponent, Integer)
            and not depends(factor.exponent, x)
            and not kernels(base := factor.base, x)
        ):
            for step in (1, -1):
                while depends(c, x) and size_of(
                    plainer := reduced(Product((c, power_of(base, -step))))
                ) < size_of(c):
                    c, kernel = plainer, simplified(Product((kernel, power_of(base, step))))
    return simplified(Product((c, kernel)))


def _grouped(u: Expr, x: Expr) -> Expr:
    """With one rational coefficient for each product of kernels, where that is smaller."""
    groups: dict[Expr, list[tuple[Expr, Expr]]] = {}
    for term in _opened(u, x):
        if depends(term, x):
            rational, kernel = rational_and_kernel(term, x)
            groups.setdefault(kernel, []).append((term, rational))
    found = []
    for kernel, members in groups.items():
        given = simplified(sum_of([term for term, _ in members]))
        total = sum_of([c for _, c in members])
        if (len(members) == 1 or kernel is ONE) and not any(has_sum(c) for _, c in members):
            found.append(given)
            continue
        forms = [_absorbed(total, kernel, x)]
        if kernel is ONE:
            forms.append(sum_of([v for v in terms_of(expanded(given)) if depends(v, x)]))
        best = min(forms, key=size_of)
        found.append(
            best
            if size_of(best) < _GAIN * size_of(given)
            or (kernel is not ONE and size_of(best) < size_of(given))
            else given
        )
    return simplified(sum_of(found))


def tidied(u: Expr, x: Expr) -> Expr:
    """Up to a constant."""
    u = sum_of([term for term in terms_of(simplified(u)) if depends(term, x)])
    if size_of(u) > _MAX_TIDIED or (not has_sum(u)):
        return u
    grouped = attempt(lambda v: _grouped(v, x), u)
    return u if grouped is None or size_of(grouped) > size_of(u) else grouped


def smallest_antiderivative(u: Expr, x: Expr) -> Expr:
    u = tidied(u, x)
    if isinstance(u, Sum) and size_of(u) < _MAX_TIDIED and kernels(u, x):
        for change in (_with_common_factor_out, partial(_in_fewer_waves, x=x)):
            other = attempt(change, u, terms=2000)
            if other is not None and size_of(other) < _GAIN * size_of(u):
                u = other
    return u


def _with_common_factor_out(u: Expr) -> Expr | None:
    bases = [
        {base_and_exponent(v)[0] for v in factors_of(term) if not isinstance(v, Number)}
        for term in terms_of(u)
    ]
    return factored(u) if set.intersection(*bases) else None


def _in_fewer_waves(u: Expr, x: Expr) -> Expr | None:
    """The terms that are rational in the waves of one angle, in a normal form."""
    plain = [
        v for v in terms_of(u) if (found := kernels(v, x)) and all(map(is_trigonometric, found))
    ]
    if (
        not any(isinstance(w, Sum) for v in plain for w in varying_nodes(v, x))
        or (one := in_one_angle(sum_of(plain), x)) is None
    ):
        return None
    forms = []
    for s, square_ in one.squares():
        if parts := even_and_odd(one.body, s, square_):
            forms.append(one.restored(Sum((reduced(parts[0]), Product((reduced(parts[1]), s))))))
    others = [v for v in terms_of(u) if v not in plain]
    return sum_of([min(forms, key=size_of), *others]) if forms else None
