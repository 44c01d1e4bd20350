"""Whether an antiderivative has the right derivative, on every branch.

The methods derive it exactly, so what can go wrong is a branch. Where the derivative is not the
integrand as it stands, their balls are compared at points all around the plane and along the axis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import cycle

from flint import acb, arb

from saec.ir.flint_state import flint_settings
from saec.ir.functions import may_branch
from saec.ir.nodes import UNDEFINED, ZERO, Expr
from saec.ir.numeric.balls import Evaluator, excludes_zero
from saec.ir.numeric.samples import POSITIVE_POINT, SAMPLE_POINTS, Point
from saec.ir.parts import call, minus
from saec.passes.engine.context import assumptions, simplified

_PLACES = (
    (0.43, 0.29), (-0.71, 0.57), (0.37, 0), (2.61, 0), (-0.59, 0), (-3.3, 0), (-1.9, -2.3),
    (4.7, -0.8), (0.2, 5.3), (7.9, 0),
)  # fmt: skip


def _evaluators(gap: Expr, x: Expr) -> Iterator[Evaluator]:
    if assumptions().concerning(gap):
        for point in assumptions().points:
            yield Evaluator(point)
        if x in assumptions().about:
            return
        points: Sequence[Point] = assumptions().points
    else:
        points = [
            SAMPLE_POINTS[0],
            POSITIVE_POINT,
            POSITIVE_POINT,
            POSITIVE_POINT,
            SAMPLE_POINTS[4],
            SAMPLE_POINTS[5],
        ]
    for place, point in zip(_PLACES, cycle(points), strict=False):
        yield Evaluator(point, {x: acb(*place)})


def has_derivative(antiderivative: Expr, f: Expr, x: Expr) -> bool:
    if (gap := simplified(minus(call("diff", antiderivative, x), f))) is ZERO:
        return True
    if gap is UNDEFINED:
        return False
    wanted = len(_PLACES) if may_branch(gap) else 2
    for precision in (128, 1024):
        agreed = 0
        with flint_settings(prec=precision):
            for at in _evaluators(gap, x):
                if excludes_zero(value := at.value(gap)):
                    return False
                agreed += value.is_finite() and abs(value) < abs(at.value(f)) * arb(2) ** -60
                if agreed >= wanted:
                    return True
        if 2 * agreed >= wanted:
            return True
    return False
