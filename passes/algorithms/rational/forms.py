"""Factored and cancelled forms, for the intermediate results of other algorithms."""

from __future__ import annotations

from flint import fmpq

from saec.ir.nodes import Expr, Number, Product, Sum
from saec.ir.numeric.balls import is_constant
from saec.ir.parts import factors_of, over, power_of, product_of
from saec.ir.traversal import postorder
from saec.passes.algorithms.effort import is_deep, require_shallow, size_of
from saec.passes.algorithms.polynomials.fractions import FormalField, fraction_parts
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.univariate import kernels
from saec.passes.engine.context import current, simplified
from saec.passes.engine.workspace import cache


def has_sum(u: Expr) -> bool:
    """Whether it has one outside its kernels."""
    return any(isinstance(v, Sum) for v in postorder(u, fraction_parts))


def factorisation(u: Expr) -> tuple[fmpq, list[tuple[Expr, int]]]:
    """A number, and irreducible factors with their exponents, negative ones too."""
    known: dict[Expr, tuple[fmpq, list[tuple[Expr, int]]]] = cache((factorisation, current()))
    if u not in known:
        field = FormalField([u])
        (scale, above), (divisor, below) = map(field.ring.factors, field.convert(u))
        found = [*above, *[(p, -k) for p, k in below]]
        known[u] = scale / divisor, [(field.ring.expression(p), k) for p, k in found]
    return known[u]


def factored(u: Expr) -> Expr:
    if not has_sum(u):
        return simplified(u)
    scale, factors = factorisation(u)
    return simplified(product_of([Number(scale), *[power_of(p, k) for p, k in factors]]))


def reduced(u: Expr) -> Expr:
    """The smaller of the canonical rational form and its factors."""
    if not has_sum(u := simplified(u)) and not any(map(is_radical, factors_of(u))):
        return u
    u = cancelled(u, rational_below=is_constant(u))
    return min(u, factored(u), key=size_of)


def compact(u: Expr) -> Expr:
    """The smallest of `u`, its factors, and its content times the rest."""
    if not has_sum(u := simplified(u)):
        return u
    field = FormalField([u])
    fraction = field.convert(u)
    (scale, above), (divisor, below) = map(field.ring.normalised, fraction)
    primitive = Product((Number(scale / divisor), over(*map(field.ring.tree, (above, below)))))
    return min(factored(u), simplified(primitive), u, key=size_of)


def shallow(u: Expr, x: Expr) -> Expr:
    """For a search: a deeply nested rational function is cancelled, and any other refused."""
    if is_deep(u):
        require_shallow(u := u if kernels(u, x) else cancelled(u))
    return u
