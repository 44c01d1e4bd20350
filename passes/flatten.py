"""Turn `-` and `/` into sums, products and powers, and splice nested sums and products.

These rules are safe at any time, and each takes a whole chain at once from the top: merging a
million terms pair by pair from below would be quadratic.
"""

from __future__ import annotations

from saec.ir.expression import Expr, Numeral
from saec.ir.nodes import (
    MINUS_ONE,
    Connective,
    Difference,
    Negation,
    Product,
    Quotient,
    Sum,
    compound,
)
from saec.ir.parts import negated
from saec.passes.algorithms.assuming import apart_from_assumptions
from saec.passes.engine.rules import BuiltinPass, Trait

FLATTEN = BuiltinPass(
    "flatten",
    "turn - and / into sums, products and powers; splice nested ones",
    Trait.CLERICAL,
    opens=True,
)

#: A shared subtree is spliced in again for each use, and 200 doublings would never end. Past this
#: many repeats it is left whole, to be simplified first and spliced afterwards.
_MAX_REPEATS = 1000

ADDITIVE = frozenset({Sum, Difference})  # a packed sum is left to the sum pass
MULTIPLICATIVE = frozenset({Product, Quotient, Negation})


def _push_pieces(link: Expr, stack: list[Expr]) -> None:
    """The terms or factors that one link of a chain contributes."""
    kind, operands = type(link), link.children
    if kind is Difference:
        right = operands[1]
        stack.append(operands[0])
        stack.append(
            negated(right) if isinstance(right, Numeral) else compound("*", (MINUS_ONE, right))
        )
    elif kind is Quotient:
        stack.append(operands[0])
        stack.append(compound("^", (operands[1], MINUS_ONE)))
    else:
        if kind is Negation:
            stack.append(MINUS_ONE)
        stack.extend(operands)


def chain(top: Expr) -> tuple[Expr, ...]:
    """The terms of a sum or difference, or else the factors, with nested ones spliced in."""
    links = ADDITIVE if top.head == "+" or type(top) is Difference else MULTIPLICATIVE
    found: list[Expr] = []
    stack: list[Expr] = []
    seen: set[Expr] = set()
    repeats, most = 0, _MAX_REPEATS + len(top.children)
    _push_pieces(top, stack)
    while stack:
        node = stack.pop()
        if type(node) in links and (node not in seen or (repeats := repeats + 1) < most):
            seen.add(node)
            _push_pieces(node, stack)
        else:
            found.append(node)
    found.reverse()
    return tuple(found)


@FLATTEN.rule(Difference)
def difference(node: Difference) -> Expr:
    """u - v → u + (-1)*v"""
    return Sum(chain(node))


@FLATTEN.rule(Negation)
def negation(node: Negation) -> Expr:
    """-u → (-1)*u"""
    return Product(chain(node))


@FLATTEN.rule(Connective, having=Connective)
def nested_connective(node: Connective) -> Expr | None:
    """(p and q) and r → p and q and r, and likewise for or."""
    if node.head == "not":
        return None
    found, stack, seen = [], list(node.operands[::-1]), set()
    while stack:
        if (operand := stack.pop()).head != node.head:
            found.append(operand)
        elif operand not in seen:
            seen.add(operand)
            stack += operand.operands[::-1]
    return Connective(node.head, found)


@FLATTEN.rule(Quotient)
def quotient(node: Quotient) -> Expr:
    """u/v → u*v^(-1)"""
    return Product(chain(node))


@FLATTEN.rule(Sum, having=(Sum, Difference))
def nested_sum(node: Sum) -> Expr:
    """(u + v) + w → u + v + w"""
    return Sum(chain(node))


@FLATTEN.rule(Product, having=(Product, Quotient, Negation))
def nested_product(node: Product) -> Expr:
    """(u*v)*w → u*v*w"""
    return Product(chain(node))


# It must come before the operands are simplified, which only a rule of this pass does.
_BINDING = ("substitute", "sum", "product", "table", "limit", "integrate")
FLATTEN.rule(*_BINDING, traits=Trait.ASSUMES)(apart_from_assumptions)
