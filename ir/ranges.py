"""What is known of a value: whether it is real, an interval, a lattice, and whether it may be 0.

Arithmetic on ranges is exact where it can be and rounds outwards where it cannot, so the result
holds every value that the operation can take on values from its operands.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import acb, arb, fmpq, fmpz

from saec.ir.flint_state import flint_settings

#: The signs that a real value may have.
Signs = frozenset[int]

_ZERO, _ONE = fmpq(0), fmpq(1)
_BITS = 4096
_HUGE = fmpq(2) ** _BITS


class End(NamedTuple):
    """An end of an interval. An open one lies a `nudge` inside its value, so ends just compare."""

    infinity: int
    value: fmpq = _ZERO
    nudge: int = 0

    def __neg__(self) -> End:
        return End(-self.infinity, -self.value, -self.nudge)

    @property
    def sign(self) -> int:
        return self.infinity or (self.value > 0) - (self.value < 0) or self.nudge


_BOTTOM, _TOP, _ORIGIN = End(-1), End(1), End(0)


class Lattice(NamedTuple):
    """The numbers `offset + k*step` for whole k. With the step 0 it is one number."""

    offset: fmpq
    step: fmpq

    def has(self, value: fmpq) -> bool:
        return ((value - self.offset) / self.step).q == 1 if self.step else value == self.offset

    def meet(self, other: Lattice) -> Lattice | None:
        """By the Chinese remainder theorem."""
        if not (self.step and other.step):
            point, rest = (other, self) if self.step else (self, other)
            return point if rest.has(point.offset) else None
        unit = _gcd(self.step, other.step)
        if (gap := (other.offset - self.offset) / unit).q != 1:
            return None
        a, b = (int((step / unit).p) for step in (self.step, other.step))
        return Lattice(self.offset + self.step * (gap.p * pow(a, -1, b) % b), self.step * b)


_WHOLE = Lattice(_ZERO, _ONE)


def _gcd(a: fmpq, b: fmpq) -> fmpq:
    return fmpq(a.p.gcd(b.p), a.q.lcm(b.q))


class Range(NamedTuple):
    """The ends and the lattice say something only of a value that is real."""

    is_real: bool | None = None
    low: End = _BOTTOM
    high: End = _TOP
    lattice: Lattice | None = None
    excludes_zero: bool = False

    @property
    def signs(self) -> Signs | None:
        if not self.is_real:
            return None
        found = frozenset(range(self.low.sign, self.high.sign + 1))
        return found - {0} if self.excludes_zero else found

    @property
    def is_whole(self) -> bool | None:
        if self.is_real is False or (self.is_real and self.meet(WHOLE) is None):
            return False
        return (self.lattice and self.lattice.offset.q == self.lattice.step.q == 1) or None

    @property
    def is_positive(self) -> bool:
        return self.low.sign > 0

    @property
    def is_nonnegative(self) -> bool:
        return self.low.sign >= 0

    @property
    def is_bounded(self) -> bool:
        return not (self.low.infinity or self.high.infinity)

    def meet(self, other: Range) -> Range | None:
        """What both say; `None` if no value is in both."""
        if other is ANYTHING or self is ANYTHING:
            return self if other is ANYTHING else other
        if {self.is_real, other.is_real} == {True, False}:
            return None
        excludes_zero = self.excludes_zero or other.excludes_zero
        if not (self.is_real or other.is_real):
            return NOT_REAL if NOT_REAL in (self, other) else NONZERO if excludes_zero else ANYTHING
        lattice = self.lattice or other.lattice
        if self.lattice and other.lattice and not (lattice := self.lattice.meet(other.lattice)):
            return None
        found = _real(max(self.low, other.low), min(self.high, other.high), lattice, excludes_zero)
        return found if found.low <= found.high else None

    def implies(self, other: Range) -> bool:
        return self.meet(other) == self

    def within(self, other: Range) -> Range:
        """`meet`, for a value that may exist nowhere; then anything is true of it."""
        return self.meet(other) or self

    def join(self, other: Range) -> Range:
        """What holds of a value that is in either."""
        excludes_zero = self.excludes_zero and other.excludes_zero
        if not (self.is_real and other.is_real):
            return NONZERO if excludes_zero else ANYTHING
        lattice = None
        if (a := self.lattice) and (b := other.lattice):
            lattice = Lattice(a.offset, _gcd(_gcd(a.step, b.step), a.offset - b.offset))
        return _real(min(self.low, other.low), max(self.high, other.high), lattice, excludes_zero)

    def __neg__(self) -> Range:
        lattice = self.lattice and Lattice(-self.lattice.offset, self.lattice.step)
        return _real(-self.high, -self.low, lattice, self.excludes_zero) if self.is_real else self

    def plus(self, other: Range) -> Range:
        if NOUGHT in (self, other):
            return other if self == NOUGHT else self
        if not (self.is_real and other.is_real):
            return NOT_REAL if {self.is_real, other.is_real} == {True, False} else ANYTHING
        lattice = None
        if (a := self.lattice) and (b := other.lattice):
            lattice = Lattice(a.offset + b.offset, _gcd(a.step, b.step))
        return _real(_added(self.low, other.low), _added(self.high, other.high), lattice)

    def times(self, other: Range) -> Range:
        excludes_zero = self.excludes_zero and other.excludes_zero
        if not (self.is_real and other.is_real):
            if excludes_zero and {self.is_real, other.is_real} == {True, False}:
                return NOT_REAL
            return NONZERO if excludes_zero else ANYTHING
        lattice = None
        if (a := self.lattice) and (b := other.lattice):
            step = _gcd(_gcd(a.offset * b.step, b.offset * a.step), a.step * b.step)
            lattice = Lattice(a.offset * b.offset, step)
        corners = [_corner(x, y) for x in (self.low, self.high) for y in (other.low, other.high)]
        low, high = min(corners), max(End(i, value, -is_open) for i, value, is_open in corners)
        return _real(low, high, lattice, excludes_zero)

    def reciprocal(self) -> Range:
        if not self.is_real:
            return NOT_REAL if self.is_real is False else NONZERO
        if self.is_nonnegative:
            return _real(_inverted(self.high), _inverted(self.low), None, True).within(POSITIVE)
        return -(-self).reciprocal() if self.high.sign <= 0 else _real(_BOTTOM, _TOP, None, True)

    def size(self) -> Range:
        """Of the absolute value."""
        if not self.is_real:
            return POSITIVE if self.excludes_zero else NONNEGATIVE
        sides = [side for r in (self, -self) if (side := r.meet(NONNEGATIVE))]
        return sides[0].join(sides[-1])

    def power(self, n: int) -> Range:
        if n <= 0:
            return self.power(-n).reciprocal() if n else exactly(_ONE)
        if not self.is_real:
            return self if n == 1 else NONZERO if self.excludes_zero else ANYTHING
        base = self if n % 2 else self.size()
        lattice = self.lattice if self.is_whole else None
        if lattice and lattice.step:
            lattice = Lattice(fmpq(pow(lattice.offset.p, n, lattice.step.p)), lattice.step)
        elif lattice:
            lattice = _WHOLE
        return _real(
            _raised(base.low, n, -1), _raised(base.high, n, 1), lattice, base.excludes_zero
        )

    def mapped(self, ball: Callable[[acb], acb], trend: int, *, is_strict: bool = True) -> Range:
        """Under a real function that rises or falls, as `trend` says."""

        def image(end: End, side: int) -> End:
            if end.infinity:
                return End(side)
            with flint_settings(prec=128):
                value = ball(acb(end.value))
                is_open = bool(end.nudge) and is_strict and value.is_exact()
                return _outer_end(value, side)._replace(nudge=-side * is_open)

        first, last = (self.low, self.high)[::trend]
        return _real(image(first, -1), image(last, 1))

    def greatest(self, other: Range) -> Range:
        return self.join(other).within(_real(max(self.low, other.low), _TOP))


def _real(low: End, high: End, lattice: Lattice | None = None, no_zero: bool = False) -> Range:
    """With each part as tight as the others make it."""
    if lattice and max(c.height_bits() for c in lattice) > _BITS:
        lattice = _WHOLE if lattice.offset.q == lattice.step.q == 1 else None
    low, high = _tight(low, lattice, no_zero), -_tight(-high, _mirrored(lattice), no_zero)
    if low == high:
        lattice = Lattice(low.value, _ZERO)
    elif lattice and lattice.step:
        lattice = Lattice(_residue(lattice.offset, lattice.step), lattice.step)
    no_zero = no_zero or not low <= _ORIGIN <= high or bool(lattice and not lattice.has(_ZERO))
    return Range(True, low, high, lattice, no_zero)


def _mirrored(lattice: Lattice | None) -> Lattice | None:
    return lattice and Lattice(-lattice.offset, lattice.step)


def _residue(value: fmpq, step: fmpq) -> fmpq:
    return value - step * (value / step).floor()


def _tight(low: End, lattice: Lattice | None, no_zero: bool) -> End:
    """A lower end, moved up to the first value that there can be."""
    if low.value.height_bits() > 3 * _BITS:
        shortened = fmpq((min(low.value, _HUGE) * _HUGE).floor()) / _HUGE
        low = _BOTTOM if low.value < -_HUGE else End(0, shortened, int(shortened != low.value))
    if lattice and not lattice.step:
        low = max(low, End(0, lattice.offset))
    elif lattice and not low.infinity:
        gap = _residue(lattice.offset - low.value, lattice.step)
        low = End(0, low.value + (gap or lattice.step * low.nudge))
    return _tight(End(0, _ZERO, 1), lattice, False) if no_zero and low == _ORIGIN else low


def _added(a: End, b: End) -> End:
    infinity = a.infinity or b.infinity
    return End(infinity) if infinity else End(0, a.value + b.value, a.nudge or b.nudge)


def _corner(a: End, b: End) -> End:
    """The product, with the nudge 1 if it is not reached."""
    if _ORIGIN in (a, b):
        return _ORIGIN
    if (a.infinity or b.infinity) and all(end.infinity or end.value for end in (a, b)):
        return End(a.sign * b.sign)
    return End(0, a.value * b.value, int(bool(a.nudge or b.nudge)))


def _inverted(end: End) -> End:
    """Of one that is not negative."""
    if end.infinity:
        return End(0, _ZERO, 1)
    return End(0, 1 / end.value, -end.nudge) if end.value else _TOP


def _raised(end: End, n: int, side: int) -> End:
    """For an odd n, or an end that is not negative. A huge power is only bounded."""
    if end.infinity or abs(end.value) in (0, 1):
        return end
    if n * end.value.height_bits() <= 3 * _BITS:
        return End(0, end.value**n, end.nudge)
    grows, is_outwards = abs(end.value) > 1, side == end.sign
    if grows != is_outwards:
        return end
    return End(side) if grows else End(0, _ZERO, -side)


def _outer_end(value: acb, side: int) -> End:
    if not (value.is_finite() and value.imag.is_zero()):
        return End(side)
    edge = value.real.upper() if side > 0 else value.real.lower()
    mantissa, exponent = edge.man_exp()
    if abs(exponent) <= 2 * _BITS:
        return End(0, mantissa * fmpq(2) ** int(exponent))
    sign = 1 if mantissa > 0 else -1
    if exponent > 0:
        return End(side) if side == sign else End(0, sign * _HUGE)
    return End(0, sign / _HUGE) if side == sign else _ORIGIN


def exactly(value: fmpq) -> Range:
    end = End(0, value)
    return _real(end, end, Lattice(value, _ZERO))


def between(low: int | fmpq | None, high: int | fmpq | None, brackets: str = "[]") -> Range:
    """An interval, open where its bracket is round. `None` is no bound."""
    return _real(
        _BOTTOM if low is None else End(0, fmpq(low), int(brackets[0] == "(")),
        _TOP if high is None else End(0, fmpq(high), -int(brackets[1] == ")")),
    )


def enclosing(value: acb) -> Range:
    """What a ball shows."""
    if not value.is_finite():
        return ANYTHING
    if value.imag.is_zero():
        with flint_settings(prec=128):
            return _real(_outer_end(value, -1), _outer_end(value, 1))
    return ANYTHING if value.contains(acb(0)) else NONZERO if value.imag.contains(0) else NOT_REAL


def ball_around(r: Range) -> acb:
    """Of a bounded range."""
    return acb(arb(r.low.value).union(arb(r.high.value)))


def with_signs(signs: Signs) -> Range:
    low, high = min(signs), max(signs)
    return _real(
        _BOTTOM if low < 0 else End(0, _ZERO, low),
        _TOP if high > 0 else End(0, _ZERO, high),
        no_zero=0 not in signs,
    )


def multiples(step: int | fmpz, offset: int = 0) -> Range:
    return _real(_BOTTOM, _TOP, Lattice(fmpq(offset), fmpq(step)))


ANYTHING, NONZERO = Range(), Range(excludes_zero=True)
NOT_REAL = Range(False, excludes_zero=True)
REAL, NONNEGATIVE, POSITIVE = between(None, None), between(0, None), between(0, None, "()")
NOUGHT, WHOLE, EVEN, ODD = exactly(_ZERO), multiples(1), multiples(2), multiples(2, 1)
