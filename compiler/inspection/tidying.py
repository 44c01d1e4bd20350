"""A tree with its books done: flattened, sorted, and with one number to a product.

What a step leaves is often still waiting for those rules, since they fire only once the operands
are settled. For a reader they are applied at once, and nothing else is.
"""

from __future__ import annotations

from saec.ir.nodes import MINUS_ONE, ONE, ZERO, Expr, Integer, Number, Power, Product, Sum
from saec.ir.parts import product_of, sum_of
from saec.ir.traversal import postorder
from saec.passes import Pipeline
from saec.passes.engine.rules import BuiltinPass
from saec.passes.engine.workspace import quietly
from saec.passes.flatten import FLATTEN
from saec.passes.fold import integer_power
from saec.passes.power import power_of_power, power_of_product
from saec.passes.product import gather_coefficient, sort_factors
from saec.passes.sum import sort_terms

_TIDY = BuiltinPass("tidy", "bookkeeping, for the reader")


@_TIDY.rule(Power, having=Integer)
def plain_power(node: Power) -> Expr | None:
    """u^1 and 1^n, and the reciprocals that are only the way of writing a quotient."""
    base, exponent = node.children
    if exponent is ONE or (base is ONE and isinstance(exponent, Integer)):
        return base
    if exponent is not MINUS_ONE or base is ZERO:
        return None
    rewrite = integer_power if isinstance(base, Number) else power_of_power
    return power_of_product(node) if isinstance(base, Product) else rewrite(node)


@_TIDY.rule(Product)
def plain_product(node: Product) -> Expr | None:
    """A factor 0 stays: it is a step of its own, and a factor beside it may yet be Undefined."""
    if ZERO in node.children:
        return product_of([u for u in node.children if u is not ONE and u is not MINUS_ONE])
    has_number = any(isinstance(factor, Number) for factor in node.children)
    gathered = gather_coefficient(node) if has_number else None
    return sort_factors(node) if gathered is None else gathered


@_TIDY.rule(Sum)
def plain_sum(node: Sum) -> Expr | None:
    """Numbers alone stay as they were written."""
    if len(node.children) > 1 and all(isinstance(term, Number) for term in node.children):
        return None
    if ZERO in node.children:
        return sum_of([term for term in node.children if term is not ZERO])
    return sort_terms(node)


_PIPELINE = Pipeline([FLATTEN, _TIDY])


def tidied(u: Expr) -> Expr:
    with quietly():
        return _PIPELINE.run(u)


def untidy_nodes(u: Expr) -> set[Expr]:
    """The nodes of a tidied tree that must still be printed as they are."""
    return {
        node
        for node in postorder(u)
        if isinstance(node, Product) and any(isinstance(v, Number) for v in node.children[1:])
    }
