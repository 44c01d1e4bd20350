"""Judging a limit by the values ever nearer to the point."""

from __future__ import annotations

from itertools import pairwise

from flint import acb, arb

from saec.ir.flint_state import flint_settings
from saec.ir.nodes import INFINITY, ONE, Expr, Number
from saec.ir.numeric.probe import Probe, Verdict, shown
from saec.ir.parts import factors_of, infinite_sign
from saec.ir.traversal import postorder, replace

#: The distances from the point are 2 to the minus these.
_BITS = (1, 2, 3, 4, 6, 9, 16, 64, 256)
#: The second is for a value that cancels too much at the first.
_PRECISIONS = (2000, 12_000)


def tends_to(probe: Probe, u: Expr, x: Expr, point: Expr, side: int, limit: Expr) -> Verdict:
    """It fails only if the values have settled, very near the point, on something else."""
    heights = sum(v.value.height_bits() for v in postorder(u) if isinstance(v, Number))
    far, values = infinite_sign(point), dict[int, acb]()
    for bits in (*_BITS, _BITS[-1] * 2 + 4 * heights):
        for precision, accuracy in zip(_PRECISIONS, (200, 40), strict=True):
            with flint_settings(prec=precision):
                at, step = probe.at_real_point(), arb(2) ** -bits * arb(3).sqrt() / 2
                place = acb(far / step) if far else at.value(point) + side * step
                value = at.where({x: place}).value(u)
                if value.is_finite() and value.rad() < (1 + abs(value.mid())) * arb(2) ** -accuracy:
                    values[bits] = value
                    break
    with flint_settings(prec=_PRECISIONS[-1]):
        at, last = probe.at_real_point(), list(values.values())[-3:]
        is_infinite = INFINITY in factors_of(limit)
        wanted = at.value(replace(limit, {INFINITY: ONE}))
        if len(last) < 3 or not wanted.is_finite():
            return Verdict.UNCHECKED
        gaps = [abs(value - wanted) for value in last]
        if is_infinite:
            sizes = [(value / wanted).real for value in last]
            if sizes[-1] > 1 and all(b > a + 0.1 for a, b in pairwise(sizes)):
                return Verdict.HOLDS
            is_off = abs(last[-1] - last[-2]) < arb(2) ** -40 or sizes[-1] < -(arb(2) ** 40)
        else:
            if gaps[-1] < 1e-9 or all(b < 0.9 * a for a, b in pairwise(gaps)):
                return Verdict.HOLDS
            is_off = abs(last[-1] - last[-2]) < gaps[-1] * arb(2) ** -40 or gaps[-1] > arb(2) ** 200
        if is_off and max(values) > _BITS[-1]:
            return probe.claim(False, f"near the point the value is {shown(last[-1])}")
    return Verdict.UNCHECKED
