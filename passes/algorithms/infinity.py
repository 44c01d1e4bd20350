"""Arithmetic on the extended real line. A symbol stands for a finite number."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.binding import is_binder
from saec.ir.nodes import (
    INFINITY,
    MINUS_ONE,
    ONE,
    OVER_INFINITY,
    ZERO,
    Expr,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.numeric.balls import COMPARISONS
from saec.ir.parts import (
    base_and_exponent,
    call,
    infinite_sign,
    minus,
    negated,
    product_of,
    split_coefficient,
    sum_of,
)
from saec.ir.printing.text import excerpt
from saec.ir.traversal import fold, postorder
from saec.passes.engine.context import reasoner, sign_of, simplified
from saec.passes.engine.workspace import cache, undefined


def _arithmetic_parts(u: Expr) -> Sequence[Expr]:
    if id(u) not in OVER_INFINITY:
        return ()
    if type(u) is Power:
        return u.children[:1] if isinstance(u.exponent, Number) and u.exponent.value > 0 else ()
    return u.children if isinstance(u, Sum | Product) else ()


def is_infinite(u: Expr) -> bool:
    """Whether `u` is infinite wherever it has a value, as `x*Infinity` is."""
    if id(u) not in OVER_INFINITY:
        return u is INFINITY
    known: dict[Expr, bool] = cache(is_infinite)
    return fold(u, lambda node, inner: node is INFINITY or any(inner), _arithmetic_parts, known)


def _is_finite(u: Expr) -> bool:
    """A limit or an integral that has been left may be infinite."""
    return not any(node is INFINITY or is_binder(node) for node in postorder(u))


def infinite_terms(node: Sum) -> Expr | None:
    """Infinity absorbs finite terms, and Infinity - Infinity has no value."""
    if id(node) not in OVER_INFINITY or not any(map(is_infinite, node.children)):
        return None
    sides: dict[tuple[Expr, ...], bool] = {}
    for c, stem in map(split_coefficient, filter(is_infinite, node.children)):
        if sides.setdefault(stem, c > 0) != (c > 0):
            return undefined("Infinity - Infinity is indeterminate")
    kept = [term for term in node.children if not _is_finite(term)]
    return sum_of(kept) if len(kept) < len(node.children) else None


def infinite_factors(node: Product) -> Expr | None:
    """Infinity keeps only the sign of a factor, and 0*Infinity has no value."""
    if id(node) not in OVER_INFINITY or not (infinite := set(filter(is_infinite, node.children))):
        return None
    bases = {base_and_exponent(u)[0] for u in infinite}
    for u in node.children:
        if u is ZERO or (u not in infinite and base_and_exponent(u)[0] in bases):
            return undefined("0*Infinity and Infinity/Infinity are indeterminate")
    if INFINITY not in infinite:
        return None
    signs = {u: sign_of(u) for u in node.children if u is not INFINITY}
    is_negative = sum(signs.get(u) == -1 for u in node.children) % 2
    kept = [u for u in node.children if u is not INFINITY and not signs[u]]
    factors = [*[MINUS_ONE] * is_negative, *kept, INFINITY]
    return (
        None if sorted(map(id, factors)) == sorted(map(id, node.children)) else product_of(factors)
    )


def infinite_power(node: Power) -> Expr | None:
    """An infinite power is its limit; 1^Infinity and Infinity^0 have none."""
    base, exponent = node.children
    if id(node) not in OVER_INFINITY or not (is_infinite(base) or is_infinite(exponent)):
        return None
    if base is ONE or exponent is ZERO:
        return undefined(f"{excerpt(node)} is indeterminate")
    if side := infinite_sign(exponent):
        return _raised_without_bound(node, side)
    if not infinite_sign(base) or not (sign := sign_of(exponent)):
        return None
    if sign < 0:
        return ZERO
    return Product((Power(Number(infinite_sign(base)), exponent), INFINITY))


def _raised_without_bound(node: Power, side: int) -> Expr | None:
    base = node.base
    if base is ZERO:
        return ZERO if side > 0 else undefined("division by zero")
    growth = 1 if infinite_sign(base) else sign_of(simplified(minus(call("abs", base), ONE)))
    if growth is None:
        return None
    if growth * side < 0:
        return ZERO
    if growth and (base is INFINITY or sign_of(base) == 1):
        return INFINITY
    return undefined(f"{excerpt(node)} has no limit") if sign_of(negated(base)) == 1 else None


def compared(head: str, left: Expr, right: Expr) -> bool | None:
    """The truth of a relation with an infinite side."""
    signs = [infinite_sign(u) for u in (left, right)]
    for u, sign in zip((left, right), signs, strict=True):
        if not sign and not (_is_finite(u) and (head in ("=", "!=") or reasoner().is_real(u))):
            return None
    return COMPARISONS[head](*signs)
