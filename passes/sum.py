"""Bring a sum to its simplified form."""

from __future__ import annotations

from collections.abc import Callable

from saec.ir.expression import Expr, Numeral
from saec.ir.nodes import ONE, ZERO, Product, Sum
from saec.ir.order import ordered
from saec.ir.packed import PackedSum, read_monomial
from saec.ir.parts import is_negated_sum, negated, product_of, sum_of
from saec.passes.algorithms.coefficients import sum_of_numbers
from saec.passes.algorithms.infinity import infinite_terms
from saec.passes.algorithms.itemwise import NOT_SCALAR, item_by_item
from saec.passes.algorithms.polynomials.ring import add_polynomials
from saec.passes.engine.rules import BuiltinPass, Trait

SUM = BuiltinPass("sum", "merge like terms, sort")
SUM.rule(Sum, having=NOT_SCALAR)(item_by_item)
SUM.rule(Sum)(infinite_terms)


@SUM.rule(Sum, having=PackedSum)
def add_packed(node: Sum) -> Expr | None:
    """Add the polynomials, coefficient by coefficient."""
    polynomials: list[Expr] = []
    others: list[Expr] = []
    for term in node.operands:
        fits = isinstance(term, PackedSum) or read_monomial(term) is not None
        (polynomials if fits else others).append(term)
    if len(polynomials) < 2:
        return None
    total = add_polynomials(polynomials)
    return _spliced(node, _packed_terms) if total is None else sum_of([total, *others])


@SUM.rule(Sum)
def merge_like_terms(node: Sum) -> Expr | None:
    """Collect like terms: a*u + b*u → (a + b)*u

    Here a and b are numbers, and u + 0 → u.
    """
    if isinstance(node, PackedSum):
        return None
    terms = collected(node.children)
    return None if terms is node.children else sum_of(terms)


def collected(terms: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """With like terms merged, and no 0; the same tuple if they are so."""
    # A packed sum stands for its terms, so it is not like a multiple of itself.
    groups: dict[tuple[Expr, ...], list[Expr]] = {}
    packed: list[Expr] = []
    has_work = False
    for term in terms:
        if type(term) is PackedSum:
            packed.append(term)
            continue
        group: list[Expr] = groups.setdefault(_stem(term), [])
        has_work = has_work or term is ZERO or len(group) > 0
        group.append(term)
    if not has_work:
        return terms
    found = [
        group[0] if len(group) == 1 else _joined(stem, group) for stem, group in groups.items()
    ]
    return tuple([term for term in found if term is not ZERO] + packed)


def _stem(term: Expr) -> tuple[Expr, ...]:
    """Its factors, but for its coefficient."""
    factors = term.children if type(term) is Product else (term,)
    return factors[1:] if isinstance(factors[0], Numeral) else factors


def _coefficient(term: Expr) -> Expr:
    first = term.children[0] if type(term) is Product else term
    return first if isinstance(first, Numeral) else ONE


def _joined(stem: tuple[Expr, ...], terms: list[Expr]) -> Expr:
    c = sum_of_numbers([_coefficient(term) for term in terms])
    return ZERO if c is ZERO else product_of(stem if c is ONE else (c, *stem))


@SUM.rule(Sum, having=Product)
def splice_negated_sum(node: Sum) -> Expr | None:
    """Remove the brackets after a minus sign: u - (v + w) → u - v - w"""
    return _spliced(node, _negated_terms) if any(map(is_negated_sum, node.operands)) else None


@SUM.rule(Sum, having=PackedSum, traits=Trait.CLERICAL)
def splice_packed(node: Sum) -> Expr:
    """Write out a polynomial among terms of another kind."""
    return _spliced(node, _packed_terms)


@SUM.rule(Sum, traits=Trait.REORDERS | Trait.CLERICAL)
def sort_terms(node: Sum) -> Expr | None:
    """Put the terms in order."""
    if isinstance(node, PackedSum):
        return None
    terms = tuple(ordered(node.operands))
    return None if terms == node.operands and len(terms) > 1 else sum_of(terms)


def _spliced(node: Sum, opened: Callable[[Expr], tuple[Expr, ...]]) -> Expr:
    return sum_of([piece for term in node.operands for piece in opened(term)])


def _packed_terms(term: Expr) -> tuple[Expr, ...]:
    return term.operands if isinstance(term, PackedSum) else (term,)


def _negated_terms(term: Expr) -> tuple[Expr, ...]:
    if not is_negated_sum(term):
        return (term,)
    inner = term.operands[1]
    if isinstance(inner, PackedSum):
        return (PackedSum(-inner.polynomial),)
    return tuple(map(negated, inner.operands))
