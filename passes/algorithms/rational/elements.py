"""Rational functions of one variable, with arithmetic that reads as it is written on paper."""

from __future__ import annotations

import attrs

from saec.ir.nodes import Expr
from saec.passes.algorithms.polynomials.fractions import Fraction
from saec.passes.algorithms.polynomials.ring import Poly, times
from saec.passes.algorithms.rational.division import UnivariateField
from saec.passes.engine.workings import unwatched


@attrs.frozen
class Element:
    """It is a polynomial if its denominator is free of the variable."""

    field: UnivariateField
    fraction: Fraction

    @classmethod
    def all_of(cls, x: Expr, *us: Expr) -> list[Element]:
        """In one field."""
        field = UnivariateField(us, x)
        return [cls(field, field.convert(u)) for u in us]

    def like(self, value: Element | Fraction | Poly | int) -> Element:
        if isinstance(value, Element):
            return value
        p = self.field.ring.constant(value) if isinstance(value, int) else value
        return Element(self.field, p if isinstance(p, Fraction) else Fraction.whole(p))

    def __bool__(self) -> bool:
        return bool(self.fraction.numerator)

    def __neg__(self) -> Element:
        return self.like(self.fraction._replace(numerator=-self.fraction.numerator))

    def __add__(self, other: Element | int) -> Element:
        return self.like(self.field.reduced(self.fraction.plus(self.like(other).fraction)))

    def __sub__(self, other: Element | int) -> Element:
        return self + -other

    def __mul__(self, other: Element | int) -> Element:
        return self.like(self.field.product(self.fraction, self.like(other).fraction))

    def __truediv__(self, other: Element | int) -> Element:
        found = self * self.like(self.field.inverse(self.like(other).fraction))
        return self.like(self.field.lowest(found.fraction)) if self.field.tower.relations else found

    def __pow__(self, n: int) -> Element:
        return self.like(self.field.power(self.fraction, n))

    def __divmod__(self, other: Element) -> tuple[Element, Element]:
        quotient, remainder = self.field.divide(self.fraction, other.fraction)
        return self.like(quotient), self.like(remainder)

    def __mod__(self, modulus: Element) -> Element:
        """Of any function whose denominator is prime to the modulus."""
        if self.denominator.degree <= 0:
            return divmod(self, modulus)[1]
        inverse = self.field.inverse_modulo(self.denominator.fraction, modulus.fraction)
        return divmod(divmod(self.numerator, modulus)[1] * self.like(inverse), modulus)[1]

    @property
    def variable(self) -> Element:
        return self.like(self.field.ring.generator(self.field.x))

    @property
    def numerator(self) -> Element:
        return self.like(self.fraction.numerator)

    @property
    def denominator(self) -> Element:
        return self.like(self.fraction.denominator)

    @property
    def degree(self) -> int:
        """That of the numerator; -1 for 0."""
        return self.field.degree(self.fraction.numerator)

    @property
    def size(self) -> int:
        return sum(map(len, self.fraction))

    def coefficient(self, k: int) -> Element:
        ring = self.field.ring
        found = ring.coefficients(self.fraction.numerator, self.field.x).get(k, ring.zero)
        return self.like(Fraction.of(found, self.fraction.denominator))

    def root(self) -> Element:
        """That of a polynomial of degree 1."""
        return -(self.coefficient(0) / self.coefficient(1))

    def coefficients(self, count: int | None = None) -> list[Expr]:
        """Those of a polynomial, from that of x^0 up."""
        return [self.coefficient(k).expression() for k in range(count or self.degree + 1)]

    def derivative(self) -> Element:
        (p, q), i = self.fraction, self.field.ring.position[self.field.x]
        above = times(p.derivative(i), q) - times(p, q.derivative(i))
        return self.like(self.field.reduced(Fraction.of(above, times(q, q))))

    def factors(self) -> list[tuple[Element, int]]:
        """The irreducible ones of the numerator that have the variable."""
        return [
            (self.like(p), k) for p, k in self.field.factors(self.fraction.numerator, self.field.x)
        ]

    def multiplicity(self, factor: Element) -> int:
        """In a polynomial that is not 0."""
        count, (rest, remainder) = 0, divmod(self, factor)
        while not remainder:
            count, (rest, remainder) = count + 1, divmod(rest, factor)
        return count

    def expression(self) -> Expr:
        return self.field.over_factors(self.fraction)


def simple_poles(r: Element) -> tuple[Element, list[tuple[Element, Element]]] | None:
    """The polynomial part, and each numerator with its factor; `None` if a pole is multiple."""
    with unwatched():
        whole, parts = r.field.decomposition(r.fraction)
    if any(k > 1 for _, k, _ in parts):
        return None
    return r.like(whole), [(r.like(n), r.like(p)) for p, _, n in parts]
