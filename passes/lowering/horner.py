"""The `horner` lowering: polynomials in nested form."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from saec.ir.nodes import Expr, Integer, Number, Product, Sum
from saec.ir.parts import base_and_exponent, factors_of, power_of, product_of, sum_of
from saec.ir.traversal import fold, operands_of, postorder, rebuilt
from saec.passes.lowering.job import Job

#: The positive integer powers in a term, and its other factors.
_Term = tuple[dict[Expr, int], list[Expr]]
_MAX_VARIABLES = 40


def horner(u: Expr, job: Job) -> Expr:
    """Nest polynomials, by the most frequent factor: a + b*x + c*x^2 → a + x*(b + x*c)"""
    nodes = postorder(u, operands_of)
    # A product that is needed for something else is not worth taking apart.
    needed = {v for node in nodes if not isinstance(node, Sum) for v in node.operands}

    def combine(node: Expr, operands: list[Expr]) -> Expr:
        if isinstance(node, Sum):
            terms = [
                ({}, [new]) if type(old) is Product and old in needed else _term(new)
                for old, new in zip(node.operands, operands, strict=True)
            ]
            return _nested(terms, _MAX_VARIABLES)
        return rebuilt(node, operands)

    return fold(u, combine, operands_of)


def _term(u: Expr) -> _Term:
    powers: dict[Expr, int] = {}
    others = []
    for factor in factors_of(u):
        base, exponent = base_and_exponent(factor)
        if isinstance(exponent, Integer) and int(exponent) > 0 and not isinstance(base, Number):
            powers[base] = powers.get(base, 0) + int(exponent)
        else:
            others.append(factor)
    return powers, others


def _nested(terms: Sequence[_Term], depth: int) -> Expr:
    holders: dict[Expr, list[int]] = {}
    for i, (powers, _) in enumerate(terms if depth else ()):
        for base in powers:
            holders.setdefault(base, []).append(i)
    pieces: dict[int, Expr] = {}
    taken: set[int] = set()
    for x in sorted(holders, key=lambda base: -len(holders[base])):
        if len(free := [i for i in holders[x] if i not in taken]) > 1:
            taken.update(free)
            pieces[free[0]] = _in_powers_of(x, [terms[i] for i in free], depth - 1)
    for i, (powers, others) in enumerate(terms):
        if i not in taken:
            pieces[i] = product_of([*others, *[power_of(base, k) for base, k in powers.items()]])
    return sum_of([pieces[i] for i in sorted(pieces)])


def _in_powers_of(x: Expr, terms: Sequence[_Term], depth: int) -> Expr:
    groups: dict[int, list[_Term]] = {}
    for powers, others in terms:
        groups.setdefault(powers.pop(x), []).append((powers, others))
    higher: list[Expr] = []
    for k, lower in pairwise([*sorted(groups, reverse=True), 0]):
        inner = sum_of([_nested(groups[k], depth), *higher])
        higher = [Product((power_of(x, k - lower), *factors_of(inner)))]
    return higher[0]
