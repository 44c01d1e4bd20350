"""Runs of rules that the fused schedule takes in one step, since nobody sees what lies between.

Each puts together the very functions that its rules are made of, and only leaves out the nodes
from one to the next. A test holds the fused schedule to the staged one, which takes no shortcut.
"""

from __future__ import annotations

from saec.ir.expression import Expr, set_settled
from saec.ir.nodes import (
    NUMBERS,
    OVER_INFINITY,
    Call,
    Constant,
    Factorial,
    Power,
    Product,
    Sum,
    Symbol,
)
from saec.ir.order import ordered
from saec.ir.parts import is_negated_sum, product_of, sum_of
from saec.passes import flatten, fold, product, sum
from saec.passes.algorithms.infinity import infinite_factors, infinite_terms, is_infinite
from saec.passes.algorithms.itemwise import item_by_item
from saec.passes.engine.shortcuts import opens_by, shortcut
from saec.passes.product import gathered, merged
from saec.passes.sum import collected

#: The operands that only the rules below can have work for.
_ORDINARY = frozenset({*NUMBERS, Symbol, Constant, Call, Factorial, Power, Product, Sum})

opens_by(
    flatten.chain,
    {
        Sum: (flatten.ADDITIVE, [flatten.difference, flatten.nested_sum]),
        Product: (
            flatten.MULTIPLICATIVE,
            [flatten.negation, flatten.quotient, flatten.nested_product],
        ),
    },
)


def _spliced(operands: tuple[Expr, ...], kind: object) -> tuple[Expr, ...] | None:
    """They are settled, so one of this kind is flat. `None` if one is out of the ordinary."""
    if OVER_INFINITY and any(map(is_infinite, operands)):
        return None
    found: list[Expr] = []
    for operand in operands:
        if type(operand) is kind:
            found.extend(operand.children)
        elif type(operand) in _ORDINARY:
            found.append(operand)
        else:
            return None
    return tuple(found)


def _settled(u: Expr, mark: object) -> Expr:
    """With its coefficient, which may be new."""
    if mark is not None:
        set_settled(u, mark)
        if type(u) is Product:
            set_settled(u.children[0], mark)
    return u


@shortcut(
    Product,
    fold.undefined_operand,
    fold.multiply_numbers,
    flatten.nested_product,
    item_by_item,
    infinite_factors,
    product.gather_coefficient,
    product.merge_equal_bases,
    product.sort_factors,
)
def whole_product(operands: tuple[Expr, ...], mark: object) -> Expr | None:
    if (factors := _spliced(operands, Product)) is None:
        return None
    factors = gathered(factors)
    if (fewer := merged(factors)) is not factors:
        return product_of(fewer)
    return _settled(product_of(ordered(factors)), mark)


@shortcut(
    Sum,
    fold.undefined_operand,
    fold.add_numbers,
    flatten.nested_sum,
    item_by_item,
    infinite_terms,
    sum.add_packed,
    sum.merge_like_terms,
    sum.splice_negated_sum,
    sum.splice_packed,
    sum.sort_terms,
)
def whole_sum(operands: tuple[Expr, ...], mark: object) -> Expr | None:
    if (terms := _spliced(operands, Sum)) is None:
        return None
    fewer = collected(terms)
    for term in fewer:
        if term.head == "+" or is_negated_sum(term):  # it is yet to be spliced in
            return None if fewer is terms else sum_of(fewer)
    if fewer is not terms:
        if mark is None:
            return sum_of(fewer)
        for term in fewer:
            _settled(term, mark)  # it is at most a new coefficient before settled factors
    return _settled(sum_of(ordered(fewer)), mark)
