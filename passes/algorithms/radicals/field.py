"""Arithmetic with the roots of a `RadicalBasis`, in which no denominator has a root."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import mul

from flint import fmpq, fmpz, fmpz_poly

from saec.ir.binding import is_opaque
from saec.ir.limits import magnitude, require
from saec.ir.nodes import MINUS_ONE, Expr, Product, Symbol
from saec.ir.packed import Monomial
from saec.ir.parts import is_algebraic, power_of, sum_of
from saec.ir.traversal import fold, postorder, rebuilt
from saec.passes.algorithms.polynomials.fractions import Fraction, fraction_parts
from saec.passes.algorithms.polynomials.ring import Poly, power, times
from saec.passes.algorithms.radicals.basis import RadicalBasis, Root
from saec.passes.algorithms.rational.field import DoubtfulDivisorError, Field, require_nonzero
from saec.passes.engine.context import simplified

#: A primitive root of unity, for conjugates; it cancels out of their product.
_UNITY = Symbol("\U0010ffff")
_SMALL_POWER = 4


class _RadicalField(Field):
    takes_shortcuts = False

    def __init__(self, u: Expr, roots: Sequence[Root]) -> None:
        super().__init__(
            [u, _UNITY, *[part for root in roots for part in (root.base, root.symbol)]]
        )
        self.roots: list[Root] = []
        self._bases = {root: self.convert(root.base).numerator for root in roots}
        # Roots of -1 come last: clearing any other root keeps them, but not the other way round.
        self.roots = sorted(roots, key=lambda root: root.base is MINUS_ONE)

    def _cyclotomic(self, x: Expr, order: int) -> Poly:
        require("symbolic_order", magnitude(order), "this root of -1")
        z = self.ring.generator(x)
        return sum(
            (c * z**k for k, c in enumerate(fmpz_poly.cyclotomic(order).coeffs()) if c),
            self.ring.zero,
        )

    def _lowered(self, p: Poly) -> Poly:
        """`p` with every exponent of a root below its degree."""
        for root in self.roots:
            degree = self.ring.degree(p, root.symbol)
            if degree >= root.degree:
                r, total = self.ring.generator(root.symbol), self.ring.zero
                for k, c in self.ring.coefficients(p, root.symbol).items():
                    total += times(
                        c * r ** (k % root.degree), power(self._bases[root], k // root.degree)
                    )
                p = total
            if root.base is MINUS_ONE and degree > 1:
                p %= self._cyclotomic(root.symbol, 2 * root.degree)
        return p

    def reduced(self, f: Fraction) -> Fraction:
        lowered = self._lowered(f.numerator)
        return f if lowered == f.numerator else Fraction.of(lowered, f.denominator)

    def power(self, f: Fraction, n: int) -> Fraction:
        if abs(n) <= _SMALL_POWER or len(f.numerator) == 1:
            return self.reduced(super().power(f, n))
        bits = max(c.height_bits() for c in f.numerator.coeffs())
        require("digits", magnitude(n) * bits / 4, "this power")
        result = base = self.inverse(f) if n < 0 else f
        for bit in f"{abs(n):b}"[1:]:
            result = self.product(result, result)
            if bit == "1":
                result = self.product(result, base)
        return result

    def inverse(self, f: Fraction) -> Fraction:
        """Multiply by conjugates, root by root, until only the norm is left below the line."""
        above, below = f.denominator, f.numerator
        degrees = [root.degree for root in self.roots if self.ring.degree(below, root.symbol) > 0]
        if len(below) > 1:
            require(
                "symbolic_order",
                magnitude(math.prod(degrees)),
                "clearing this denominator of roots",
            )
        for root in self.roots:
            while self.ring.degree(below, root.symbol) > 0:
                cofactor = self._cofactor(below, root)
                above, below = (
                    self._lowered(times(above, cofactor)),
                    self._lowered(times(below, cofactor)),
                )
        if below.is_zero() and not f.numerator.is_zero():  # roots of -1 can be related to others
            require_nonzero(self.written(Fraction.whole(f.numerator)))
            raise DoubtfulDivisorError(
                "cannot clear a denominator whose roots depend on one another"
            )
        self.certify(below)
        return Fraction.of(above, below)

    def _cofactor(self, p: Poly, root: Root) -> Poly:
        """A multiplier that takes `p` into a smaller field."""
        ring = self.ring
        parts, r = ring.coefficients(p, root.symbol), ring.generator(root.symbol)

        def conjugate(images: Iterable[Poly]) -> Poly:
            return sum(map(mul, parts.values(), images), ring.zero)

        if len(parts) == 1 and root.base is not MINUS_ONE:
            return r ** (root.degree - min(parts))
        result = ring.one
        if root.base is MINUS_ONE:
            order = 2 * root.degree
            for j in range(3, order, 2):
                if math.gcd(j, order) == 1:
                    twin = conjugate([r ** (k * j % order) for k in parts])
                    result = self._lowered(times(result, twin))
            return result
        stride = math.gcd(root.degree, *parts)
        prime = int(min(fmpz(root.degree // stride).factor())[0])
        z, modulus = ring.generator(_UNITY), self._cyclotomic(_UNITY, prime)
        for j in range(1, prime):
            twin = conjugate([r**k * z ** (k // stride * j % prime) for k in parts])
            result = self._lowered(times(result, twin)) % modulus
        return result

    def written(self, f: Fraction) -> Expr:
        """A sum of root monomials, with cancelled coefficients."""
        columns = [self.ring.position[root.symbol] for root in self.roots]
        groups: dict[Monomial, dict[Monomial, fmpq]] = {}
        for monomial, c in f.numerator.terms():
            rest = tuple(0 if i in columns else k for i, k in enumerate(monomial))
            groups.setdefault(tuple(monomial[i] for i in columns), {})[rest] = c
        terms = []
        for exponents, coefficient in groups.items():
            radicals = [
                power_of(root.base, fmpq(k, root.degree))
                for root, k in zip(self.roots, exponents, strict=True)
                if k
            ]
            terms.append(
                Product(
                    (
                        self.expression(
                            Fraction.of(self.ring.from_terms(coefficient), f.denominator)
                        ),
                        *radicals,
                    )
                )
            )
        return simplified(sum_of(terms))


def canonical_radicals(u: Expr, basis: RadicalBasis) -> Expr:
    """`u` in the canonical form, also in its functions' arguments and nested radicands."""
    by_symbol = {root.symbol: root for root in basis.roots.values()}

    def roots_in(region: Expr) -> Iterator[Root]:
        return (by_symbol[node] for node in postorder(region, fraction_parts) if node in by_symbol)

    def finished(region: Expr) -> Expr:
        if not is_algebraic(region):
            return region
        field = _RadicalField(region, list(roots_in(region)))
        return field.written(field.convert(region))

    def combine(node: Expr, children: list[Expr]) -> Expr:
        if fraction_parts(node) or is_opaque(node):
            return rebuilt(node, children) if children else node
        return simplified(rebuilt(node, list(map(finished, children))))

    def parts(node: Expr) -> Sequence[Expr]:
        return () if is_opaque(node) else node.children

    return finished(fold(u, combine, parts, dict(basis.replacements)))
