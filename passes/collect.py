"""Carry out `collect`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import filterfalse

from saec.ir.nodes import Expr, Integer, Power, Product, Sum
from saec.ir.packed import Packed, PackedSum
from saec.ir.parts import (
    base_and_exponent,
    distinct_factors,
    factors_of,
    over,
    product_of,
    sum_of,
    terms_of,
)
from saec.ir.traversal import fold, rebuilt
from saec.passes.algorithms.polynomials.expansion import expanded, is_expanded
from saec.passes.algorithms.polynomials.monomials import grouped
from saec.passes.algorithms.polynomials.ring import polynomial_parts
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import OperatorPass, keeps_value

COLLECT = OperatorPass("collect", "carry out collect(…)")


@COLLECT.operator(
    "collect(u, S: powers)",
    "collect(a*x + b*x + (x + c)^2, x)",
    aliases=("collect_terms",),
    maps=True,
    check=keeps_value,
    title="Collect the powers",
)
def collect(u: Expr, variables: Sequence[Expr]) -> Expr:
    """One term for each product of powers of the variables, multiplying out only as that needs."""
    known: dict[Expr, bool] = {}

    def involves(node: Expr) -> bool:
        def combine(part: Expr, inner: list[bool]) -> bool:
            return any(inner) or _is_power_of(part, variables)

        return fold(node, combine, polynomial_parts, known)

    def parts(node: Expr) -> Sequence[Expr]:
        return polynomial_parts(node) if involves(node) else ()

    def bracket_constants(node: Expr, operands: list[Expr]) -> Expr:
        """(a + b + x)^2 → ((a + b) + x)^2, so that a + b is not multiplied out."""
        if type(node) is Sum and operands:
            free = [term for term in operands if not involves(term)]
            return Sum([*filter(involves, operands), *([sum_of(free)] if free else [])])
        if isinstance(node, PackedSum) and operands and node is not u:
            return _bracketed(node, [g for g in node.children if involves(g)])
        return rebuilt(node, [*operands, *node.children[len(operands) :]])

    if not is_expanded(u) and involves(u):
        u = expanded(fold(u, bracket_constants, parts), parts)
    u = simplified(u)
    if isinstance(u, PackedSum) and not any(isinstance(x, Power) for x in variables):
        return sum_of([Product(pair) for pair in grouped(u.polynomial, variables)])
    wanted = {f for f in distinct_factors(u) if _is_power_of(f, variables)}
    groups: dict[tuple[Expr, ...], list[Expr]] = {}
    for factors in map(factors_of, terms_of(u)):
        rest = product_of([*filterfalse(wanted.__contains__, factors)])
        groups.setdefault(tuple(filter(wanted.__contains__, factors)), []).append(rest)
    return sum_of([product_of([sum_of(group), *powers]) for powers, group in groups.items()])


def _bracketed(u: PackedSum, involved: Sequence[Expr]) -> Expr:
    p = u.polynomial
    free = p.flint.subs({p.generators.index(g): 0 for g in involved})
    return Sum([Packed(p.generators, part).expression() for part in (p.flint - free, free) if part])


def _is_power_of(factor: Expr, variables: Sequence[Expr]) -> bool:
    """Any power of a symbol or call counts; of a power such as x^2, only whole ones."""
    base, exponent = base_and_exponent(factor)
    return (
        factor in variables
        or base in variables
        or any(
            isinstance(x, Power)
            and x.base is base
            and isinstance(simplified(over(exponent, x.exponent)), Integer)
            for x in variables
        )
    )
