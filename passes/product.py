"""Bring a product to its simplified form."""

from __future__ import annotations

from typing import Any

from saec.ir.expression import Expr
from saec.ir.nodes import NUMBERS, ONE, UNDEFINED, ZERO, Number, Power, Product, compound
from saec.ir.order import ordered
from saec.ir.parts import product_of, sum_of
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
    factors = gathered(node.children)
    if factors is node.children:
        return None
    if factors and factors[0] is ZERO:
        return UNDEFINED if UNDEFINED in node.children else ZERO
    return product_of(ordered(factors))


def gathered(factors: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """With one number at most, which is not 1; the same tuple if they are so."""
    given = [factor for factor in factors if type(factor) in NUMBERS]
    if not given or (len(given) == 1 and given[0] is not ZERO and given[0] is not ONE):
        return factors
    coefficient = numbers.product_of_numbers(given)
    if coefficient is ZERO:
        return (ZERO,)
    rest = [factor for factor in factors if type(factor) not in NUMBERS]
    return tuple(rest if coefficient is ONE else [coefficient, *rest])


@PRODUCT.rule(Product)
def merge_equal_bases(node: Product) -> Expr | None:
    """Add the exponents of equal bases: u^v*u^w → u^(v + w)"""
    factors = merged(node.children)
    return None if factors is node.children else product_of(factors)


def merged(factors: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """With one power of each base; the same tuple if they are so."""
    bases = [_base(factor) for factor in factors if type(factor) not in NUMBERS]
    if len(set(bases)) == len(bases):
        return factors
    groups: dict[Expr, list[Expr]] = {}
    found = [factor for factor in factors if type(factor) in NUMBERS]
    for factor in factors:
        if type(factor) not in NUMBERS:
            groups.setdefault(_base(factor), []).append(factor)
    for base, group in groups.items():
        found.append(group[0] if len(group) == 1 else _joined(base, group))
    return tuple(found)


def _base(factor: Expr) -> Expr:
    return factor.children[0] if type(factor) is Power else factor


def _joined(base: Expr, powers: list[Expr]) -> Any:
    exponents = [ONE if power is base else power.children[1] for power in powers]
    is_numeric = all([type(exponent) in NUMBERS for exponent in exponents])  # noqa: C419
    return compound(
        "^", (base, numbers.sum_of_numbers(exponents) if is_numeric else sum_of(exponents))
    )


@PRODUCT.rule(Product, traits=Trait.REORDERS | Trait.CLERICAL)
def sort_factors(node: Product) -> Expr | None:
    """Put the factors in order."""
    factors = tuple(ordered(node.operands))
    return None if factors == node.operands and len(factors) > 1 else product_of(factors)
