"""The first terms of a power series with rational coefficients, on FLINT.

Every method takes the number `n` of terms wanted. `SymbolicJet` has the same methods.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import fmpq, fmpq_poly, fmpq_series, fmpz, fmpz_poly

from saec.ir.flint_state import flint_settings, threads_for
from saec.ir.limits import DIGITS_PER_BIT, require
from saec.ir.nodes import Expr, Number

#: A divisor with this few terms is quicker to invert by its recurrence than by Newton's method.
_SPARSE = 24
_PILOT = 16


class RationalJet:
    __slots__ = ("poly",)

    def __init__(self, poly: fmpq_poly) -> None:
        self.poly = poly

    def degree(self) -> int:
        """-1 if no term is left."""
        return self.poly.degree()

    def lowest(self) -> int:
        """The first power that occurs."""
        return next(k for k in range(self.poly.length()) if self.poly[k])

    def coefficient(self, k: int) -> Expr:
        return Number(self.poly[k])

    def terms(self) -> dict[int, Expr]:
        return {k: Number(c) for k, c in enumerate(self.poly.coeffs()) if c}

    def window(self, shift: int, n: int) -> RationalJet:
        """Times t^shift, without the terms below t^0 and from t^n on."""
        poly = (
            self.poly.truncate(max(0, n - shift)) if self.poly.length() > n - shift else self.poly
        )
        if shift:
            poly = poly.left_shift(shift) if shift > 0 else poly.right_shift(-shift)
        return RationalJet(poly)

    def plus(self, other: RationalJet) -> RationalJet:
        if self.poly.denom() != other.poly.denom():
            _require(max(self.degree(), other.degree()) + 1, _bits(self.poly) + _bits(other.poly))
        return RationalJet(self.poly + other.poly)

    def times(self, other: RationalJet, n: int) -> RationalJet:
        p, q = self.poly, other.poly
        n = min(n, p.length() + q.length())
        _require(n, _bits(p) + _bits(q))
        return RationalJet(p.mul_low(q, n))

    def derivative(self) -> RationalJet:
        return RationalJet(self.poly.derivative())

    def integral(self) -> RationalJet:
        _require(self.poly.length(), _bits(self.poly) + 1.5 * self.poly.length())
        return RationalJet(self.poly.integral())

    def power(self, exponent: fmpq, n: int) -> RationalJet:
        """Of a jet that begins with 1."""
        if self.poly.is_one():
            return self
        if exponent.q != 1 or exponent.height_bits() > 32:
            return self._guarded(
                lambda p, m: _analytic("exp", _analytic("log", p, m) * exponent, m), n
            )
        base = self if exponent > 0 else self._guarded(_reciprocal, n)
        k = abs(int(exponent.p))
        return (
            base
            if k == 1
            else base._guarded(lambda p, m: p.pow_trunc(k, m), min(n, k * base.degree() + 1))
        )

    def function(self, name: str, n: int) -> RationalJet:
        """`log` of a jet that begins with 1; `exp` or a sine or cosine of one with 0."""
        return self._guarded(lambda p, m: _analytic(name, p, m), n)

    def _guarded(self, compute: Callable[[fmpq_poly, int], fmpq_poly], n: int) -> RationalJet:
        """The size of a series is hard to bound and easy to extrapolate, so compute a few terms
        first, then eight times as many, and so on."""
        m, bits = _PILOT, 0.0
        _require(min(n, m), min(n, m) * _bits(self.poly.truncate(m)))
        while 4 * m <= n:
            pilot = compute(self.poly.truncate(m), m)
            bits = _bits(pilot)
            is_growing = m > _PILOT and bits > 1.6 * _bits(pilot.truncate(m // 2)) and bits > m / 2
            reach = n if is_growing or 32 * m > n else 8 * m
            _require(
                reach,
                max(bits * reach / m if is_growing or m == _PILOT else 2 * bits, _bits(self.poly)),
            )
            m *= 8
        return RationalJet(compute(self.poly, n))


def _bits(p: fmpq_poly) -> float:
    """Of a coefficient, over the common denominator that FLINT keeps."""
    return float(max(p.numer().height_bits(), p.denom().bit_length()))


def _require(terms: int, bits: float) -> None:
    require("digits", bits * DIGITS_PER_BIT, "this series")
    require("size", terms * bits * DIGITS_PER_BIT, "this series")


def _analytic(name: str, p: fmpq_poly, n: int) -> fmpq_poly:
    with flint_settings(cap=n, threads=threads_for(n**3 / 50)):
        result: Any = getattr(fmpq_series(p, prec=n), name)()
        assert result.prec >= n
        return fmpq_poly(fmpz_poly(result.numer().coeffs()), result.denom())


def _reciprocal(p: fmpq_poly, n: int) -> fmpq_poly:
    lags = [(k, -c) for k, c in enumerate(p.numer().coeffs()) if c and k]
    if p.denom() != 1 or not 0 < len(lags) <= _SPARSE:
        return _analytic("inv", p, n)
    values = [fmpz(0)] * lags[-1][0] + [fmpz(1)]
    for _ in range(n - 1):
        values.append(sum([values[-k] * c for k, c in lags], fmpz(0)))
    return fmpq_poly(fmpz_poly(values[lags[-1][0] :]))
