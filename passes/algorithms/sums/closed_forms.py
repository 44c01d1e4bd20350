"""The closed form of a sum whose terms are hypergeometric in the index k.

A term is a rational function of k times a kernel, a product of powers and factorials whose ratio
from k to k + 1 is rational. The terms with one kernel are summed together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from saec.ir.binding import free_symbols
from saec.ir.errors import LimitError, MathError
from saec.ir.functions import function_of
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    EULER,
    ONE,
    UNDEFINED,
    ZERO,
    Expr,
    Factorial,
    Integer,
    List,
    Number,
    Power,
    Product,
    Relation,
    Sum,
)
from saec.ir.parts import (
    base_and_exponent,
    call,
    minus,
    over,
    power_of,
    product_of,
    sum_of,
)
from saec.ir.traversal import postorder, transform
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.effort import attempt, size_of
from saec.passes.algorithms.identities.transcendental import aligned_factorials
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import Fraction, fraction_parts
from saec.passes.algorithms.polynomials.ring import Poly, coefficients_in
from saec.passes.algorithms.rational.field import Field, cancelled
from saec.passes.algorithms.sums.gosper import Gosper
from saec.passes.algorithms.univariate import constant_and_rest, kernels
from saec.passes.engine.context import is_certainly_nonzero, simplified
from saec.passes.engine.workings import for_watchers, tell
from saec.passes.engine.workspace import quietly

#: A closed form is held to the first few sums that it stands for.
_SPOT_CHECKS = 3


class _NoClosedFormError(MathError):
    pass


def closed_sum(u: Expr, k: Expr, low: Expr, high: Expr) -> Expr | None:
    """The sum of the SAE `u` from `low` to `high`, for whole bounds with `high >= low - 1`."""
    if not depends(u, k):
        return Product((u, Sum((minus(high, low), ONE))))
    scale, u = constant_and_rest(u, k)
    try:
        with quietly():
            for kernel in kernels(u, k):  # most sums fail here, before they are converted
                _ratio(kernel, k)
            pieces = [(_antidifference(c, kernel, k), c, kernel) for c, kernel in _by_kernel(u, k)]
            _require_values(u, k, low, high, [s for s, _, _ in pieces])
            ends = [
                minus(
                    _at(cancelled(simplified(Sum((s, c)))), kernel, k, high), _at(s, kernel, k, low)
                )
                for s, c, kernel in pieces
            ]
            total = simplified(sum_of(ends))
            if total is UNDEFINED or _fails_at_the_start(total, u, k, low, high):
                return None
            total = _smallest(simplified(Product((scale, total))))
    except MathError:
        return None
    _tell_telescoping(pieces, k)
    return total


@for_watchers
def _tell_telescoping(pieces: Sequence[tuple[Expr, Expr, Expr]], k: Expr) -> None:
    for s, c, kernel in pieces:
        antidifference = simplified(Product((s, kernel)))
        step = minus(substituted(antidifference, {k: Sum((k, ONE))}), antidifference)
        tell("the terms telescope: {}", Relation("=", (simplified(Product((c, kernel))), step)))


def _by_kernel(u: Expr, k: Expr) -> Iterator[tuple[Expr, Expr]]:
    """`u` as a sum of coefficients, which are rational in k, times distinct kernels."""
    u = aligned_factorials(simplified(transform(u, _with_exponent_expanded)))
    field = Field([u], exponentials=True)
    ring = field.ring
    places = [i for i, g in enumerate(ring.generators) if g is not k and depends(g, k)]

    def split(p: Poly) -> list[tuple[Poly, Expr]]:
        groups: list[tuple[Poly, list[Expr]]] = [(p, [])]
        for i in places:
            groups = [
                (c, [*factors, *[power_of(ring.generators[i], n)] * (n > 0)])
                for q, factors in groups
                for n, c in coefficients_in(q, i).items()
            ]
        return [(c, product_of(factors)) for c, factors in groups]

    numerator, denominator = field.convert(u)
    if len(divisors := split(denominator)) > 1:
        raise _NoClosedFormError
    ((below, divisor),) = divisors
    for above, kernel in split(numerator):
        yield field.expression(Fraction.of(above, below)), simplified(over(kernel, divisor))


def _with_exponent_expanded(u: Expr) -> Expr:
    """So that x^(2*(k + 1)) is seen to be a multiple of x^(2*k)."""
    if type(u) is not Power and u.head != "exp":
        return u
    return u.rebuild((*u.children[:-1], expanded(simplified(u.children[-1]))))


def _antidifference(coefficient: Expr, kernel: Expr, k: Expr) -> Expr:
    """What multiplies the kernel in the antidifference."""
    ratio = simplified(_ratio(kernel, k))
    field = Field([coefficient, ratio, k])
    if ratio is UNDEFINED or any(g is not k and depends(g, k) for g in field.ring.generators):
        raise _NoClosedFormError
    found = Gosper(field.ring, k).antidifference(field.convert(coefficient), field.convert(ratio))
    if found is None:
        raise _NoClosedFormError
    field.certify(found.denominator)
    return field.expression(found)


def _ratio(kernel: Expr, k: Expr) -> Expr:
    """K(k + 1)/K(k)"""
    if not depends(kernel, k):
        return ONE
    if isinstance(kernel, Product):
        return Product([_ratio(factor, k) for factor in kernel.children])
    if isinstance(kernel, Factorial):
        if not isinstance(step := _step(kernel.operand, k), Integer):
            raise _NoClosedFormError
        require("symbolic_order", magnitude(n := int(step)), "the closed form of this sum")
        rising = [Sum((kernel.operand, Number(j + 1))) for j in range(min(n, 0), max(n, 0))]
        return power_of(product_of(rising), 1 if n > 0 else -1)
    base, exponent = (
        (EULER, *kernel.children) if kernel.head == "exp" else base_and_exponent(kernel)
    )
    if not depends(base, k):
        return Power(base, _step(exponent, k))
    if base is not kernel and isinstance(exponent, Integer):
        return Power(_ratio(base, k), exponent)
    if (function := function_of(kernel)) and function.definition and not function.cut:
        return _ratio(function.definition(*kernel.children), k)
    raise _NoClosedFormError


def _step(u: Expr, k: Expr) -> Expr:
    step = expanded(simplified(minus(substituted(u, {k: Sum((k, ONE))}), u)))
    if depends(step, k):
        raise _NoClosedFormError
    return step


def _at(coefficient: Expr, kernel: Expr, k: Expr, bound: Expr) -> Expr:
    value = simplified(substituted(coefficient, {k: bound}))
    factored = attempt(lambda v: call("factor", v), value)
    value = value if factored is None else min(factored, value, key=size_of)
    return ZERO if value is ZERO else Product((value, substituted(kernel, {k: bound})))


def _require_values(u: Expr, k: Expr, low: Expr, high: Expr, others: Sequence[Expr]) -> None:
    """No term may lack a value that the closed form would hide."""
    for bound in (low, high):
        with suppress(LimitError):
            if simplified(substituted(u, {k: bound})) is UNDEFINED:
                raise _NoClosedFormError
    powers = [v for w in (u, *others) for v in postorder(w, fraction_parts) if type(v) is Power]
    for base, exponent in map(base_and_exponent, powers):
        if isinstance(exponent, Number) and exponent.value < 0 and depends(base, k):
            for root in _roots(base, k):
                gaps = [expanded(simplified(minus(*pair))) for pair in ((root, low), (high, root))]
                known = [int(gap) for gap in gaps if isinstance(gap, Integer)]
                if known and min(known) >= 0:
                    raise _NoClosedFormError


def _roots(divisor: Expr, k: Expr) -> list[Expr]:
    """The roots in k of the linear factors."""
    field = Field([divisor, k])
    _, factors = field.ring.factors(field.convert(divisor).numerator)
    return [field.root(p, k) for p, _ in factors if field.ring.degree(p, k) == 1]


def _fails_at_the_start(total: Expr, u: Expr, k: Expr, low: Expr, high: Expr) -> bool:
    """A bound that also stands in the terms may cancel a pole of the antidifference."""
    for n in set(free_symbols(List((low, high)))).intersection(free_symbols(u)) - {k}:
        for value in map(Number, range(_SPOT_CHECKS)):
            a, b, term, claimed = (substituted(v, {n: value}) for v in (low, high, u, total))
            count = simplified(minus(b, a))
            if isinstance(count, Integer) and 0 <= int(count) <= 2 * _SPOT_CHECKS:
                terms = [substituted(term, {k: Sum((a, Number(j)))}) for j in range(int(count) + 1)]
                if is_certainly_nonzero(simplified(minus(sum_of(terms), claimed))):
                    return True
    return False


def _smallest(u: Expr) -> Expr:
    forms = [attempt(partial(call, name), u) for name in ("factor", "rationalize")]
    return min([form for form in (*forms, u) if form is not None], key=size_of)
