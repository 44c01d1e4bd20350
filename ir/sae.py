"""The simplified form as a predicate: which rule a tree breaks, and where."""

from __future__ import annotations

from typing import NamedTuple

from saec.ir.binding import eager_operands
from saec.ir.nodes import (
    NON_NUMERIC,
    ONE,
    UNDEFINED,
    ZERO,
    Difference,
    Expr,
    Factorial,
    Integer,
    List,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Rational,
    Set,
    Sum,
)
from saec.ir.order import is_ascending
from saec.ir.packed import PackedSum
from saec.ir.parts import base_and_exponent, is_negated_sum, split_coefficient
from saec.ir.traversal import postorder

#: The operators of which a call has lasted with a held argument, in this process. Until one has,
#: nothing that is settled need be searched for parts that are as they were written.
LASTING_HELD: set[str] = set()


class Flaw(NamedTuple):
    """A rule of the simplified form, and the node that breaks it."""

    rule: str
    node: Expr


def find_flaw(root: Expr) -> Flaw | None:
    """The innermost reason why `root` is not an SAE, or `None` if it is one.

    An argument that its operator holds may have any form.
    """
    for node in postorder(root, eager_operands):
        if rule := _broken_rule(node):
            return Flaw(rule, node)
    return None


def unsimplified_nodes(root: Expr) -> set[Expr]:
    """The subexpressions that are not SAEs."""
    flawed: set[Expr] = set()
    if getattr(root.settled, "_makes_saes", False):
        if not (LASTING_HELD and any(node.head in LASTING_HELD for node in postorder(root))):
            return flawed
    for node in postorder(root):
        if node.children and (not flawed.isdisjoint(node.children) or _broken_rule(node)):
            flawed.add(node)
    return flawed


def _broken_rule(node: Expr) -> str | None:
    if isinstance(node, PackedSum | List):
        return None
    if UNDEFINED in eager_operands(node):
        return "Undefined swallows what holds it"  # f(Undefined)
    if isinstance(node, Sum | Product | Power | Factorial) and any(
        isinstance(operand, (List, *NON_NUMERIC)) for operand in node.children
    ):
        return "arithmetic is on numeric values"  # 2*[a, b]
    match node:
        case Difference() | Negation() | Quotient():
            return "'-' and '/' are written with sums, products and powers"  # a - b
        case Sum(terms):
            return _broken_sum_rule(terms)
        case Product(factors):
            return _broken_product_rule(factors)
        case Power(base, exponent):
            return _broken_power_rule(base, exponent)
        case Factorial(Integer()):
            return "the factorial of an integer is a number"  # 3!
        case Set(items) if not is_ascending(items):
            return "a set is sorted and has no duplicates"  # {b, a}
    return None


def _broken_sum_rule(terms: tuple[Expr, ...]) -> str | None:
    if len(terms) < 2 or ZERO in terms:
        return "a sum has two or more terms, none of them 0"  # x + 0
    if any(isinstance(term, Sum) or is_negated_sum(term) for term in terms):
        return "no term is a sum, or -1 times a sum"  # (a + b) + c
    if len({split_coefficient(term)[1] for term in terms}) < len(terms):
        return "no two terms differ only in their coefficient"  # x + 2*x
    return None if is_ascending(terms) else "terms are sorted"  # y + x


def _broken_product_rule(factors: tuple[Expr, ...]) -> str | None:
    if len(factors) < 2 or ZERO in factors or ONE in factors:
        return "a product has two or more factors, none of them 0 or 1"  # 1*x
    if any(isinstance(factor, Product) for factor in factors):
        return "no factor is a product"  # (a*b)*c
    bases = {None if isinstance(f, Number) else base_and_exponent(f)[0] for f in factors}
    if len(bases) < len(factors):
        return "a product has at most one number, and no two factors with one base"  # x*x^2
    return None if is_ascending(factors) else "factors are sorted"  # y*x


def _broken_power_rule(base: Expr, exponent: Expr) -> str | None:
    if base in (ZERO, ONE) or exponent in (ZERO, ONE):
        return "neither base nor exponent is 0 or 1"  # x^1
    if isinstance(exponent, Integer) and isinstance(base, Number | Product | Power):
        return "the base of an integer power is no number, product or power"  # (x*y)^2
    if isinstance(base, Number) and isinstance(exponent, Rational):
        if not isinstance(base, Integer) or not 0 < exponent.value < 1:
            return "a root of a number is a root of an integer, with exponent below 1"  # 2^(3/2)
    return None
