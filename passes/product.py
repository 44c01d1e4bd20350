"""Bring a product to its simplified form."""

from __future__ import annotations

from saec.ir.expression import Expr, Numeral
from saec.ir.nodes import ONE, UNDEFINED, ZERO, Number, Power, Product, compound
from saec.ir.order import ordered
from saec.ir.parts import product_of, sum_of
from saec.passes.algorithms.coefficients import product_of_numbers, sum_of_numbers
from saec.passes.algorithms.infinity import infinite_factors
from saec.passes.algorithms.itemwise import NOT_SCALAR, item_by_item
from saec.passes.engine.rules import BuiltinPass, Trait

#: So few are compared in pairs, sooner than put in a set.
_FEW = 6

PRODUCT = BuiltinPass("product", "merge equal bases, gather the coefficient, sort")
PRODUCT.rule(Product, having=NOT_SCALAR)(item_by_item)
PRODUCT.rule(Product)(infinite_factors)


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
    given: list[Expr] = [factor for factor in factors if isinstance(factor, Numeral)]
    if not given or (len(given) == 1 and given[0] is not ZERO and given[0] is not ONE):
        return factors
    coefficient = product_of_numbers(given)
    if coefficient is ZERO:
        return (ZERO,)
    rest = [factor for factor in factors if not isinstance(factor, Numeral)]
    return tuple(rest if coefficient is ONE else [coefficient, *rest])


@PRODUCT.rule(Product)
def merge_equal_bases(node: Product) -> Expr | None:
    """Add the exponents of equal bases: u^v*u^w → u^(v + w)"""
    factors = merged(node.children)
    return None if factors is node.children else product_of(factors)


def merged(factors: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """With one power of each base; the same tuple if they are so."""
    if not _repeats_a_base(factors):
        return factors
    groups: dict[Expr, list[Expr]] = {}
    found: list[Expr] = []
    for factor in factors:
        if isinstance(factor, Numeral):
            found.append(factor)
        else:
            groups.setdefault(_base(factor), []).append(factor)
    for base, group in groups.items():
        found.append(group[0] if len(group) == 1 else _joined(base, group))
    return tuple(found)


def _repeats_a_base(factors: tuple[Expr, ...]) -> bool:
    bases = [_base(factor) for factor in factors if not isinstance(factor, Numeral)]
    if len(bases) > _FEW:
        return len(set(bases)) < len(bases)
    for k in range(1, len(bases)):
        for j in range(k):
            if bases[j] is bases[k]:
                return True
    return False


def _base(factor: Expr) -> Expr:
    return factor.children[0] if type(factor) is Power else factor


def _joined(base: Expr, powers: list[Expr]) -> Expr:
    exponents = [ONE if power is base else power.children[1] for power in powers]
    for exponent in exponents:
        if not isinstance(exponent, Numeral):
            return compound("^", (base, sum_of(exponents)))
    return compound("^", (base, sum_of_numbers(exponents)))


@PRODUCT.rule(Product, traits=Trait.REORDERS | Trait.CLERICAL)
def sort_factors(node: Product) -> Expr | None:
    """Put the factors in order."""
    factors = tuple(ordered(node.operands))
    return None if factors == node.operands and len(factors) > 1 else product_of(factors)
