"""Division in one variable, with the other generators as coefficients, and what is built on it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from saec.ir.errors import MathError
from saec.ir.limits import log10_height, magnitude, require
from saec.ir.nodes import Expr, Product, Sum
from saec.ir.packed import moved
from saec.ir.parts import power_of, product_of, sum_of
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.polynomials.bounds import Bound
from saec.passes.algorithms.polynomials.fractions import Fraction, ZeroDivisorError
from saec.passes.algorithms.polynomials.ring import Poly, content, power, times
from saec.passes.algorithms.rational.field import DoubtfulDivisorError, RelatedField, cancelled
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import for_watchers, tell, tell_change


class UnivariateField(RelatedField):
    """Rational functions of `x`. A polynomial is a `Fraction` whose denominator is free of `x`."""

    def __init__(self, expressions: Sequence[Expr], x: Expr) -> None:
        super().__init__([*expressions, x])
        self.x = x
        for generator in self.ring.generators:
            if generator is not x and depends(generator, x):
                raise MathError(
                    f"expected a rational function of {excerpt(x)}, but it has {excerpt(generator)}"
                )

    def degree(self, p: Poly) -> int:
        return self.ring.degree(p, self.x)

    def polynomial(self, u: Expr) -> Fraction:
        f = self.convert(u)
        if self.degree(f.denominator) > 0:
            raise MathError(f"expected a polynomial in {excerpt(self.x)}, not {excerpt(u)}")
        return f

    def divide(self, f: Fraction, g: Fraction) -> tuple[Fraction, Fraction]:
        """Quotient and remainder.

        Once the dividend is scaled by enough powers of the divisor's leading coefficient, FLINT's
        multivariate division, with `x` most significant, is exactly the division in `x`.
        """
        ring, p, q = self.ring, f.numerator, g.numerator
        leading = ring.coefficients(q, self.x).get(self.degree(q), ring.zero)
        self.certify(leading)
        steps = self.degree(p) - self.degree(q) + 1
        if steps <= 0:
            return Fraction.whole(ring.zero), f
        if q == times(leading, power(ring.generator(self.x), self.degree(q))):
            steps = 1
        else:
            _require_quotient(p, q, steps)
        scale = ring.one if leading.is_constant() else power(leading, steps)
        i = ring.position[self.x]
        swap = {k: k for k in range(len(ring.generators))} | {0: i, i: 0}
        parts = divmod(moved(times(p, scale), ring.context, swap), moved(q, ring.context, swap))
        quotient, remainder = (moved(part, ring.context, swap) for part in parts)
        below = times(scale, f.denominator)
        quotient = times(quotient, g.denominator)
        return self.reduced(Fraction.of(quotient, below)), self.reduced(
            Fraction.of(remainder, below)
        )

    def _modulo(self, f: Fraction, modulus: Fraction) -> Fraction:
        return self.divide(f, modulus)[1]

    def inverse_modulo(self, f: Fraction, modulus: Fraction) -> Fraction:
        """Euclid's algorithm, for coprime polynomials."""
        (a, s), (b, t) = (
            (modulus, Fraction.whole(self.ring.zero)),
            (self._modulo(f, modulus), Fraction.whole(self.ring.one)),
        )
        try:
            while self.degree(b.numerator) > 0:
                quotient, remainder = self.divide(a, b)
                (a, s), (b, t) = (b, t), (remainder, self.reduced(s.minus(quotient.times(t))))
            return self.product(t, self.inverse(b))
        except ZeroDivisorError:  # a divisor of ours, which says nothing of the user's expression
            raise DoubtfulDivisorError(
                "the factors of the denominator are related through their coefficients"
            ) from None

    def collected(self, f: Fraction) -> Expr:
        """A polynomial: expanded if it can be, or else with each coefficient cancelled."""
        if f.denominator.is_one():
            return cancelled(self.expression(f))
        terms = [
            Product(
                (cancelled(self.expression(Fraction.of(c, f.denominator))), power_of(self.x, k))
            )
            for k, c in self.ring.coefficients(f.numerator, self.x).items()
        ]
        return simplified(sum_of(terms))

    def _without(self, f: Fraction, factor: Poly) -> Fraction:
        f = self.reduced(f)
        return Fraction.of(self.quotient(f.numerator, factor), f.denominator)

    def decomposition(self, f: Fraction) -> tuple[Fraction, list[tuple[Poly, int, Fraction]]]:
        """The polynomial part; and each factor of the denominator, with each of its powers and the
        numerator over that."""
        denominator = Fraction.whole(f.denominator)
        whole, rest = self.divide(Fraction.whole(f.numerator), denominator)
        factors, found = list(self.factors(f.denominator, self.x)), []
        self._tell_division(f, whole, rest, factors)
        for factor, multiplicity in factors:
            require("symbolic_order", magnitude(multiplicity), "this partial fraction")
            base = Fraction.whole(factor)
            cofactor = Fraction.whole(
                self.quotient(f.denominator, self.power(base, multiplicity).numerator)
            )
            inverse, numerator = self.inverse_modulo(cofactor, base), rest
            for k in range(multiplicity, 0, -1):
                residue = self._modulo(self.product(self._modulo(numerator, base), inverse), base)
                self._tell_residue(numerator, cofactor, factor, k, residue)
                numerator = self._without(numerator.minus(residue.times(cofactor)), factor)
                found.append((factor, k, self.lowest(residue) if self.tower.relations else residue))
        return whole, found

    def partial_fractions(self, f: Fraction) -> Iterator[Expr]:
        """The terms of the `decomposition`."""
        whole, parts = self.decomposition(f)
        yield self.collected(whole)
        for factor, k, residue in parts:
            yield self.over_power(residue, factor, k)

    def over_power(self, f: Fraction, factor: Poly, k: int) -> Expr:
        """A polynomial over `factor^k`, with its content in front."""
        scale, primitive = self.ring.normalised(f.numerator)
        constant = self.over_factors(Fraction.coprime(self.ring.constant(scale), f.denominator))
        return Product((constant, self.ring.tree(primitive), power_of(self.ring.tree(factor), -k)))

    @for_watchers
    def _tell_division(
        self, f: Fraction, whole: Fraction, rest: Fraction, factors: list[tuple[Poly, int]]
    ) -> None:
        if whole.numerator and rest.numerator:
            proper = self.expression(rest.times(Fraction.whole(f.denominator).reciprocal()))
            tell_change("long division", self.expression(f), Sum((self.collected(whole), proper)))
        if factors:
            powers = [Fraction.whole(power(factor, k)) for factor, k in factors]
            found = [power_of(self.ring.tree(factor), k) for factor, k in factors]
            below = self.expression(balanced(self.product, powers))
            tell_change("factor the denominator", below, simplified(product_of(found)))

    @for_watchers
    def _tell_residue(
        self, numerator: Fraction, cofactor: Fraction, factor: Poly, k: int, residue: Fraction
    ) -> None:
        """Modulo a linear factor is at its root: Heaviside's covering up."""
        covered = self.over_factors(numerator.times(cofactor.reciprocal()))
        base, value = self.ring.tree(factor), self.collected(residue)
        words, place = "modulo {}", [base]
        if self.degree(factor) == 1:
            words, place = "at {} = {}", [self.x, self.root(factor, self.x)]
        tell(
            f"the numerator over {{}}: {{}} {words} is {{}}",
            power_of(base, k),
            covered,
            *place,
            value,
        )


def _require_quotient(p: Poly, q: Poly, steps: int) -> None:
    require("degree", magnitude(steps), "this division")
    dividend = Bound.of(p)
    if sum(k > 0 for k in q.degrees()) > 1:
        dividend.times(Bound.of(q).power(steps))
        return
    # Each step multiplies the coefficients by at most the sum of the divisor's lower ones.
    leading, *lower = (q / content(q)).coeffs()
    growth = log10_height(leading) + log10_height(sum(map(abs, lower), leading * 0))
    digits = dividend.digits + steps * growth + math.log10(steps)
    terms = min(dividend.terms * steps, dividend.dense_size())
    Bound(terms, dividend.degrees, dividend.total_degree, digits).require("this division")
