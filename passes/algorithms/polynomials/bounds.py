"""Upper bounds on the size of polynomials, with the arithmetic of the polynomials themselves."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from saec.ir.limits import DIGITS_PER_BIT, log10_height, magnitude, require

_HUGE = 1e301


def _binomial(n: float, k: float) -> float:
    """C(n + k, k), saturating."""
    n, k = max(n, k), min(n, k)
    if k < 1:
        return 1.0
    if n > 1e9:
        logarithm = k * math.log(n + k) - math.lgamma(k + 1)
    else:
        logarithm = math.lgamma(n + k + 1) - math.lgamma(n + 1) - math.lgamma(k + 1)
    return math.exp(logarithm) if logarithm < 690 else _HUGE


class Bound(NamedTuple):
    """At most `terms` terms, of these degrees, whose coefficients have at most `digits` digits."""

    terms: float
    degrees: Mapping[Hashable, float]
    total_degree: float
    digits: float

    @classmethod
    def of_number(cls, value: fmpq) -> Bound:
        return cls(1, {}, 0, log10_height(value))

    @classmethod
    def of_generator(cls, generator: Hashable) -> Bound:
        return cls(1, {generator: 1}, 1, 0)

    @classmethod
    def of_terms(
        cls, degrees: Mapping[Hashable, int], total: int, coefficients: Sequence[fmpq]
    ) -> Bound:
        bits = max(map(fmpq.height_bits, coefficients), default=1)
        sizes = {variable: magnitude(degree) for variable, degree in degrees.items() if degree > 0}
        digits = (bits if bits > 1 else 0) * DIGITS_PER_BIT
        return cls(max(1, len(coefficients)), sizes, magnitude(total), digits)

    @classmethod
    def of(cls, p: fmpq_mpoly) -> Bound:
        return cls.of_terms(dict(enumerate(p.degrees())), p.total_degree(), p.coeffs())

    @classmethod
    def total(cls, bounds: Sequence[Bound]) -> Bound:
        degrees: dict[Hashable, float] = {}
        for bound in bounds:
            for variable, degree in bound.degrees.items():
                degrees[variable] = max(degree, degrees.get(variable, 0))
        digits = max(bound.digits for bound in bounds)
        top = max(bound.total_degree for bound in bounds)
        return cls(sum(bound.terms for bound in bounds), degrees, top, digits)._tightened()

    def times(self, other: Bound) -> Bound:
        degrees = dict(self.degrees)
        for variable, degree in other.degrees.items():
            degrees[variable] = degrees.get(variable, 0) + degree
        digits = self.digits + other.digits + math.log10(min(self.terms, other.terms))
        top = self.total_degree + other.total_degree
        bound = Bound(min(_HUGE, self.terms * other.terms), degrees, top, digits)._tightened()
        bound.require()
        if len(degrees) > 1:  # in one variable FLINT multiplies in nearly linear time
            require(
                "work", min(self.terms * other.terms, 1000 * bound.dense_size()), "this expansion"
            )
        return bound

    def power(self, exponent: int) -> Bound:
        n = magnitude(exponent)
        degrees = {variable: min(_HUGE, degree * n) for variable, degree in self.degrees.items()}
        digits = n * (self.digits + math.log10(self.terms))
        bound = Bound(
            _binomial(n, self.terms - 1), degrees, min(_HUGE, self.total_degree * n), digits
        )
        return bound._tightened().require()

    def dense_size(self) -> float:
        """How many monomials fit under the degrees."""
        size = 1.0
        for degree in self.degrees.values():
            size = min(_HUGE, size * (degree + 1))
        return size

    def _tightened(self) -> Bound:
        if self.terms < 100:
            return self
        simplex = _binomial(self.total_degree, len(self.degrees))
        return self._replace(terms=min(self.terms, self.dense_size(), simplex))

    def require(self, subject: str = "this expansion") -> Bound:
        require("terms", self.terms, subject)
        require("digits", self.digits, subject)
        # An exponent vector has a field for every variable, of about two digits' worth of memory.
        require("size", self.terms * (self.digits + 2 * min(len(self.degrees), 64)), subject)
        return self
