"""Bring a product to its simplified form."""

from __future__ import annotations

from typing import Any

from saec.ir.nodes import NUMBERS, ONE, UNDEFINED, ZERO, Expr, Number, Power, Product, Sum
from saec.ir.order import ordered
from saec.ir.parts import product_of
from saec.passes.algorithms import numbers
from saec.passes.algorithms.itemwise import NOT_SCALAR, item_by_item
from saec.passes.engine.rules import BuiltinPass, Trait

PRODUCT = BuiltinPass("product", "merge equal bases, gather the coefficient, sort")
PRODUCT.rule(Product, having=NOT_SCALAR)(item_by_item)


@PRODUCT.rule(Product, having=Number)
def gather_coefficient(node: Product) -> Expr | None:
    """Multiply the numbers.

    It also sorts the other factors; 0*u → 0 and 1*u → u.
    """
    given: list[Any] = [factor for factor in node.operands if type(factor) in NUMBERS]
    if len(given) == 1 and given[0] is not ZERO and given[0] is not ONE:
        return None
    rest = [factor for factor in node.operands if type(factor) not in NUMBERS]
    given = [n for n in given if n is not ONE] or [ONE]
    coefficient = given[0] if len(given) == 1 else Number(numbers.product([n.value for n in given]))
    if coefficient is ZERO:
        return UNDEFINED if UNDEFINED in rest else ZERO
    return product_of(ordered(rest) if coefficient is ONE else [coefficient, *ordered(rest)])


@PRODUCT.rule(Product)
def merge_equal_bases(node: Product) -> Expr | None:
    """Add the exponents of equal bases: u^v*u^w → u^(v + w)"""
    factors = node.operands
    bases = [factor.children[0] if type(factor) is Power else factor for factor in factors]
    if len(set(bases)) == len(bases):
        return None
    merged: list[Expr] = []
    groups: dict[Expr, list[Expr]] = {}
    for base, factor in zip(bases, factors, strict=True):
        if isinstance(factor, Number):
            merged.append(factor)
        else:
            groups.setdefault(base, []).append(factor)
    if len(merged) + len(groups) == len(factors):
        return None
    for base, group in groups.items():
        merged.append(group[0] if len(group) == 1 else Power(base, _total_exponent(base, group)))
    return product_of(merged)


def _total_exponent(base: Expr, powers: list[Expr]) -> Expr:
    exponents = [ONE if power is base else power.children[1] for power in powers]
    values = [exponent.value for exponent in exponents if isinstance(exponent, Number)]
    return Number(numbers.total(values)) if len(values) == len(exponents) else Sum(exponents)


@PRODUCT.rule(Product, traits=Trait.REORDERS | Trait.CLERICAL)
def sort_factors(node: Product) -> Expr | None:
    """Put the factors in order."""
    factors = tuple(ordered(node.operands))
    return None if factors == node.operands and len(factors) > 1 else product_of(factors)
