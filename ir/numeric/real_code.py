"""Checking a rewrite that is meant for real code, at real points from tiny to huge.

Such code gives NaN as soon as a step leaves the real line. Wherever it does not, it must have the
value of the formula.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import acb, arb, fmpq

from saec.ir.flint_state import flint_settings
from saec.ir.nodes import Expr, Symbol
from saec.ir.numeric.balls import NO_VALUE, Evaluator
from saec.ir.numeric.probe import Verdict, shown
from saec.ir.numeric.samples import Point, real_point
from saec.ir.traversal import symbols_of

_PRECISION = 1280
#: A rounded step may be off by this power of two, which is some thirty units in the last place.
_ROUNDING = -48
#: The powers of two among which each symbol draws its size, and its least sign.
_SPREADS = (([0], 0), ([0, 2], -1), ([-4, -8], -1), ([-20, -40], 0), ([10], -1), ([30, 50], 0),
            ([-30, -5, 0, 5, 10, 30], -1))  # fmt: skip


class _RealEvaluator(Evaluator):
    def combine(self, u: Expr, values: list[acb]) -> acb:
        value = super().combine(u, values)
        return value if value.imag.is_zero() else NO_VALUE


def _spread(seed: int, sizes: Sequence[int], low: int) -> Point:
    def point(x: Symbol) -> acb:
        choice = real_point(-seed, 0, len(sizes))(x).real.floor().unique_fmpz()
        return real_point(seed, low, 1)(x) * fmpq(2) ** sizes[int(choice or 0)]

    return point


def _points() -> Iterator[Point]:
    for seed, (sizes, low) in enumerate(_SPREADS * 3, 20):
        yield _spread(seed, sizes, low)


def agrees(
    formula: Expr, code: Expr, allowed: Sequence[Point] | None, *, is_rounded: bool
) -> tuple[Verdict, str]:
    """The verdict and, if it fails, the evidence. It keeps to the points that are `allowed`."""
    verdict = Verdict.UNCHECKED
    with flint_settings(prec=_PRECISION):
        for point in allowed or _points():
            at = _RealEvaluator(lambda x, point=point: acb(point(x).real))  # type: ignore[misc]
            if allowed and not all(point(x).imag.is_zero() for x in symbols_of(formula)):
                continue
            wanted, found = Evaluator(at.point).value(formula), at.value(code)
            if not (wanted.is_finite() and found.is_finite()):
                continue
            slack = arb(0, (abs(wanted) * arb(2) ** _ROUNDING).upper()) if is_rounded else 0
            if not wanted.overlaps(found + slack):
                place = ", ".join(f"{x} = {shown(at.value(x))}" for x in symbols_of(formula)[:6])
                return Verdict.FAILS, f"at {place}: {shown(wanted)} becomes {shown(found)}"
            if (wanted - found).rad() < abs(wanted) * arb(2) ** -60:
                verdict = Verdict.HOLDS
    return verdict, ""
