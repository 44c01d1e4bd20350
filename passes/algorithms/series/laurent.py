"""Laurent series in `t` that know how far they are right."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from saec.ir.nodes import MINUS_ONE, ONE, Expr, Integer, Number, Power
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.algorithms.rational.field import cancelled, is_nonzero
from saec.passes.algorithms.series.rational_jet import RationalJet
from saec.passes.algorithms.series.symbolic_jet import SymbolicJet
from saec.passes.engine.context import simplified

Jet = RationalJet | SymbolicJet

_BY_SQUARING = 64


class TooFewTermsError(Exception):
    """All the known terms of a series are 0, and its first one is needed."""


def _least(*precisions: int | None) -> int | None:
    return min((p for p in precisions if p is not None), default=None)


def _symbolic(jet: Jet) -> SymbolicJet:
    return jet if isinstance(jet, SymbolicJet) else SymbolicJet(jet.terms())


def _alike(a: Jet, b: Jet) -> tuple[Any, Any]:
    return (a, b) if type(a) is type(b) else (_symbolic(a), _symbolic(b))


class Laurent(NamedTuple):
    """`t^valuation*jet + O(t^precision)`, or exactly that product if `precision` is `None`.

    The jet has at most `width` terms, and its first is not the expression 0.
    """

    valuation: int
    jet: Jet
    precision: int | None
    width: int

    @classmethod
    def monomial(cls, coefficient: Expr, valuation: int, width: int) -> Laurent:
        if isinstance(coefficient, Number):
            return cls(valuation, RationalJet(fmpq_poly([coefficient.value])), None, width)
        return cls(
            valuation, SymbolicJet({0: cancelled(coefficient, rational_below=True)}), None, width
        )

    def constant(self, value: Expr) -> Laurent:
        return Laurent.monomial(simplified(value), 0, self.width)

    def like(self, valuation: int, jet: Jet, precision: int | None) -> Laurent:
        """A series of the same width, with leading zeros and unknown terms dropped."""
        if precision is not None and jet.degree() >= precision - valuation:
            jet = jet.window(0, precision - valuation)
        if jet.degree() < 0:
            return Laurent(precision or 0, jet, precision, self.width)
        zeros = jet.lowest()
        valuation += zeros
        if precision is not None or jet.degree() - zeros >= self.width:
            precision = _least(precision, valuation + self.width)
        return Laurent(valuation, jet.window(-zeros, self.width), precision, self.width)

    @property
    def is_zero(self) -> bool:
        return self.precision is None and self.jet.degree() < 0

    @property
    def known(self) -> int:
        """How many terms of the jet are right."""
        return self.width if self.precision is None else self.precision - self.valuation

    def plus(self, other: Laurent) -> Laurent:
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        low, high = (self, other) if self.valuation <= other.valuation else (other, self)
        gap, precision = high.valuation - low.valuation, _least(low.precision, high.precision)
        if gap >= self.width:
            return self.like(low.valuation, low.jet, _least(precision, high.valuation))
        a, b = _alike(low.jet, high.jet)
        return self.like(low.valuation, a.plus(b.window(gap, gap + self.width)), precision)

    def times(self, other: Laurent) -> Laurent:
        if self.is_zero or other.is_zero:
            return self if self.is_zero else other
        valuation, n = self.valuation + other.valuation, min(self.known, other.known)
        a, b = _alike(self.jet, other.jet)
        is_exact = (
            self.precision is None and other.precision is None and a.degree() + b.degree() < n
        )
        return self.like(valuation, a.times(b, n), None if is_exact else valuation + n)

    def scaled(self, factor: Expr) -> Laurent:
        return self.times(self.constant(factor))

    def without_first(self) -> Laurent:
        return self.like(self.valuation + 1, self.jet.window(-1, self.width), self.precision)

    def certified(self, below: int | None = None) -> Laurent:
        """Without leading terms, of power `below` or less, that are 0 in disguise."""
        series = self
        while series.jet.degree() >= 0 and (below is None or series.valuation < below):
            if is_nonzero(series.jet.coefficient(0)):
                break
            series = series.without_first()
        return series

    def factored(self) -> tuple[Expr, int, Laurent]:
        """`c`, `v` and a series that begins with 1, whose product with `c*t^v` this is."""
        series = self.certified()
        if series.is_zero:
            raise ZeroDivisorError("division by zero")
        if series.jet.degree() < 0:
            raise TooFewTermsError
        c, v = series.jet.coefficient(0), series.valuation
        unit = series.shifted(-v)
        if c is not ONE:
            unit = self.constant(ONE).plus(unit.without_first().scaled(Power(c, MINUS_ONE)))
        return c, v, unit

    def shifted(self, shift: int) -> Laurent:
        precision = None if self.precision is None else self.precision + shift
        return Laurent(self.valuation + shift, self.jet, precision, self.width)

    def unit_power(self, exponent: Expr) -> Laurent:
        """Of a series that begins with 1."""
        jet, n = self.jet, self.known
        reach = int(exponent) * jet.degree() if isinstance(exponent, Integer) else -1
        is_exact = self.precision is None and (jet.degree() == 0 or 0 <= reach < n)
        if isinstance(jet, RationalJet) and isinstance(exponent, Number):
            jet = jet.power(exponent.value, n)
        else:
            jet = _symbolic(jet).power(exponent, reach + 1 if is_exact and reach > 0 else n)
        return self.like(0, jet, None if is_exact else n)

    def integer_power(self, n: int) -> Laurent:
        if n > 0 and (
            self.jet.degree() < 0 or (n < _BY_SQUARING and isinstance(self.jet, SymbolicJet))
        ):
            if self.jet.degree() < 0:
                return self.shifted((n - 1) * self.valuation)
            half = self.integer_power(n // 2) if n > 1 else self.constant(ONE)
            return half.times(half).times(self) if n % 2 else half.times(half)
        c, v, unit = self.factored()
        return unit.unit_power(Number(n)).scaled(Power(c, Number(n))).shifted(v * n)

    def function(self, name: str) -> Laurent:
        """One of the functions of a jet, of a series with the constant term that it needs."""
        start = self.constant(Number(name in ("exp", "cos", "cosh")))
        if self.is_zero or (name == "log" and self.precision is None and self.jet.degree() == 0):
            return start
        if name != "log" and self.valuation >= self.known:  # the square is beyond what is known
            square = Laurent(
                2 * self.valuation, RationalJet(fmpq_poly()), 2 * self.valuation, self.width
            )
            return start.plus(square if name.startswith("cos") else square.plus(self))
        n = self.valuation + self.known
        return self.like(0, self.jet.window(self.valuation, n).function(name, n), n)

    def derivative(self) -> Laurent:
        """(t^v*f)' = t^(v - 1)*(v*f + t*f')"""
        precision = None if self.precision is None else self.precision - 1
        inner = self.like(self.valuation, self.jet.derivative(), precision)
        return inner.plus(self.shifted(-1).scaled(Number(self.valuation)))

    def integral(self) -> Laurent:
        """Of a series with no negative power."""
        precision = None if self.precision is None else self.precision + 1
        if self.valuation <= self.width:
            return self.like(
                0, self.jet.window(self.valuation, 2 * self.width).integral(), precision
            )
        total = self.like(0, RationalJet(fmpq_poly()), precision)
        for k, c in self.jet.terms().items():
            power = self.valuation + k + 1
            total = total.plus(self.constant(c).scaled(Number(fmpq(1, power))).shifted(power))
        return total
