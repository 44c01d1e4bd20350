"""Recognising a sum of terms as a packed polynomial, so that equal sums are one object."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from saec.ir.nodes import (
    ONE,
    ZERO,
    Expr,
    Product,
)
from saec.ir.order import ordered
from saec.ir.packed import MAX_GENERATORS, Packed, PackedSum, read_monomial

_TRIVIAL = frozenset({ZERO, ONE})


def recognised(terms: Sequence[Expr]) -> PackedSum | None:
    """The packed sum that would unpack to exactly `terms`, if there is one."""
    if len(terms) > 64 and _polynomial(terms[:8]) is None:  # most sums are not even sorted
        return None
    polynomial = _polynomial(terms)
    return None if polynomial is None else PackedSum(polynomial)


def _polynomial(terms: Sequence[Expr]) -> Packed | None:
    monomials = []
    found: dict[Expr, int] = {}
    for term in terms:
        if type(term) is Product and (len(term.children) < 2 or term.children[0] in _TRIVIAL):
            return None
        if term is ZERO or (monomial := read_monomial(term)) is None:
            return None
        found.update(monomial[1])
        if len(found) > MAX_GENERATORS:
            return None
        monomials.append(monomial)
    generators = ordered(found)[::-1]
    position = {generator: i for i, generator in enumerate(generators)}
    vectors = []
    for _, powers in reversed(monomials):
        vector, previous = [0] * len(generators), len(generators)
        for generator, exponent in powers:
            if position[generator] >= previous:
                return None
            previous = position[generator]
            vector[previous] = exponent
        vectors.append(tuple(vector))
    if any(a <= b for a, b in pairwise(vectors)):
        return None
    return Packed(generators, (vectors, [c for c, _ in reversed(monomials)]))
