"""Multiplying out: on FLINT, or on dictionaries where there are too many generators for it."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from saec.ir.nodes import Expr, Number, Product, Sum
from saec.ir.packed import MAX_GENERATORS, PackedSum
from saec.ir.parts import factors_of, power_of, sum_of, terms_of, with_coefficient
from saec.ir.traversal import Parts, fold
from saec.passes.algorithms import numbers
from saec.passes.algorithms.polynomials.ring import (
    Ring,
    exponent_of,
    generators_of,
    polynomial_parts,
    size_bound,
)
from saec.passes.engine.context import simplified, using

#: Sorted pairs of generator number and exponent, each with its coefficient.
_Sparse = dict[tuple[tuple[int, int], ...], fmpq]


def is_expanded(u: Expr, parts: Parts = polynomial_parts) -> bool:
    """Whether no term of the simplified `u` has an open sum, or a power of one, as a factor."""
    if isinstance(u, PackedSum):
        return True
    for term in terms_of(u):
        for factor in factors_of(term):
            inner = parts(factor)
            if inner and (isinstance(factor, Sum) or parts(inner[0])):
                return False
    return True


def expanded(u: Expr, parts: Parts = polynomial_parts) -> Expr:
    """The simplified `u` multiplied out; what has no `parts` is kept whole."""
    # Merging powers can uncover a sum, as in sqrt(1 + x)^2, so repeat until none is left.
    seen = set()
    while not is_expanded(u, parts):
        if u in seen:  # a rule of the user's undoes the work
            with using(None):
                return expanded(simplified(u), parts)
        seen.add(u)
        generators = generators_of([u], parts)
        if len(generators) <= MAX_GENERATORS:
            ring = Ring(generators)
            u = ring.expression(ring.convert(u, parts))
        else:
            u = simplified(multiplied_out(u, generators, parts))
    return u


def multiplied_out(u: Expr, generators: Sequence[Expr], parts: Parts = polynomial_parts) -> Expr:
    """The schoolbook expansion, whose monomials name only the generators they have."""
    size_bound(u, parts)
    index = {generator: i for i, generator in enumerate(generators)}

    def open_parts(node: Expr) -> Sequence[Expr]:
        return node.operands if isinstance(node, PackedSum) and parts(node) else parts(node)

    def combine(node: Expr, values: list[_Sparse]) -> _Sparse:
        if not values:
            return {(): node.value} if isinstance(node, Number) else {((index[node], 1),): fmpq(1)}
        if isinstance(node, Sum):
            total: _Sparse = {}
            for value in values:
                for monomial, c in value.items():
                    total[monomial] = total.get(monomial, 0) + c
            return total
        if isinstance(node, Product):
            return numbers.balanced(_product, values)
        n = exponent_of(node)
        if len(values[0]) == 1:
            ((monomial, c),) = values[0].items()
            return {tuple((i, k * n) for i, k in monomial): numbers.power(c, n)}
        result = values[0]
        for _ in range(n - 1):
            result = _product(result, values[0])
        return result

    terms = fold(u, combine, open_parts).items()
    return sum_of(
        [with_coefficient(c, [power_of(generators[i], k) for i, k in m]) for m, c in terms]
    )


def _product(p: _Sparse, q: _Sparse) -> _Sparse:
    result: _Sparse = {}
    for left, a in p.items():
        for right, b in q.items():
            exponents = dict(left)
            for i, k in right:
                exponents[i] = exponents.get(i, 0) + k
            monomial = tuple(sorted(exponents.items()))
            result[monomial] = result.get(monomial, 0) + a * b
    return result
