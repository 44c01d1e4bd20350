"""A long sum of monomials with whole exponents, as one polynomial over one monomial.

Fraction by fraction, each factor of each term would cost a gcd. Here the exponents of a factor are
the fields of one integer, so those of a term are a sum of integers.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from struct import Struct

from flint import fmpq

from saec.ir.nodes import Expr
from saec.passes.algorithms import numbers
from saec.passes.algorithms.polynomials.ring import Poly, Ring

#: With exponents below this, no field of a term can overflow.
_HIGHEST, _FIELD_BITS = 2**24, 64


def is_monomial(numerator: Poly, denominator: Poly) -> bool:
    parts = numerator, denominator
    return all(len(p) == 1 and p.total_degree() < _HIGHEST for p in parts)


def total(
    terms: Sequence[Sequence[Expr]], monomials: Mapping[Expr, tuple[Poly, Poly]], ring: Ring
) -> tuple[Poly, Poly]:
    """Of terms given by their factors, each a quotient with a monic denominator. The two
    polynomials may have a monomial in common."""
    codes = {u: _code(p) - _code(q) for u, (p, q) in monomials.items()}
    scales = {u: c for u, (p, _) in monomials.items() if (c := p.leading_coefficient()) != 1}
    count, one = len(ring.generators), fmpq(1)
    # A field holds its exponent in two's complement, once what lower fields borrowed is repaid.
    signs = sum(1 << (_FIELD_BITS * (i + 1) - 1) for i in range(count))
    unpack = Struct(f"<{count}q").unpack
    coefficients: dict[int, fmpq] = {}
    for factors in terms:
        code = sum(map(codes.__getitem__, factors))
        given = [scales[u] for u in filter(scales.__contains__, factors)]
        c = given[0] if len(given) == 1 else numbers.product(given) if given else one
        coefficients[code] = coefficients[code] + c if code in coefficients else c

    def exponents(code: int) -> tuple[int, ...]:
        return unpack(((code + signs) ^ signs).to_bytes(count * _FIELD_BITS // 8, "little"))

    vectors = list(map(exponents, coefficients))
    below = [max(0, -min(column)) for column in zip(*vectors, strict=True)]
    if shift := _packed(below):
        vectors = [exponents(code + shift) for code in coefficients]
    above = dict(zip(vectors, coefficients.values(), strict=True))
    return ring.from_terms(above), ring.from_terms({tuple(below): one})


def _code(monomial: Poly) -> int:
    return _packed(monomial.monomial(0))


def _packed(exponents: Sequence[int]) -> int:
    return sum(int(k) << (_FIELD_BITS * i) for i, k in enumerate(exponents) if k)
