"""Multiplying out: on FLINT, or on dictionaries where there are too many generators for it."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from saec.ir.errors import LimitError
from saec.ir.nodes import Expr, Number, Product, Sum
from saec.ir.packed import MAX_GENERATORS, PackedSum
from saec.ir.parts import (
    distinct_factors,
    has_minus_sign,
    power_of,
    sum_of,
    terms_of,
    with_coefficient,
)
from saec.ir.traversal import Parts, fold
from saec.passes.algorithms import numbers
from saec.passes.algorithms.polynomials.algebraic import AlgebraicField, is_algebraic_root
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

#: Up to this many terms, it is quicker to merge the powers of roots only at the end.
_UNREDUCED_TERMS = 300


def is_expanded(u: Expr, parts: Parts = polynomial_parts) -> bool:
    """Whether no term of the simplified `u` has an open sum, or a power of one, as a factor."""
    if isinstance(u, PackedSum):
        return True
    for factor in distinct_factors(u):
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
        if len(generators) > MAX_GENERATORS:
            u = simplified(multiplied_out(u, generators, parts))
        elif any(map(_is_root, generators)) and not _is_small(u, parts):
            u = _with_roots_reduced(u, generators)
        else:
            ring = Ring(generators)
            u = ring.expression(ring.convert(u, parts))
    return u


def shortest_expansion(u: Expr) -> Expr:
    """`expanded`, with roots of numbers written in terms of one another if terms then cancel."""
    u = expanded(u)
    if type(u) is not Sum:
        return u
    generators = generators_of(distinct_factors(u))
    if sum(map(_is_root, generators)) < 2 or len(generators) > MAX_GENERATORS:
        return u
    reduced = expanded(_with_roots_reduced(u, generators))
    return reduced if len(terms_of(reduced)) < len(terms_of(u)) else u


def _is_root(u: Expr) -> bool:
    return is_algebraic_root(u) and not has_minus_sign(u.children[1])


def _is_small(u: Expr, parts: Parts) -> bool:
    try:
        return size_bound(u, parts).terms <= _UNREDUCED_TERMS
    except LimitError:
        return False


def _with_roots_reduced(u: Expr, generators: Sequence[Expr]) -> Expr:
    """Multiplied out a product at a time, so that powers of roots never pile up."""
    field = AlgebraicField([u], whole={g for g in generators if not _is_root(g)})
    return field.expression(field.convert(u))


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
