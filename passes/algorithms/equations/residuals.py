"""Whether what is left of an equation, with a solution put in, is 0."""

from __future__ import annotations

from enum import Enum, auto

from flint import arb

from saec.ir.nodes import UNDEFINED, ZERO, Expr, Number
from saec.ir.numeric.balls import excludes_zero, is_constant, refinements
from saec.ir.numeric.samples import SAMPLE_POINTS, Point, real_point
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.identities.zero import is_zero, zero_test
from saec.passes.engine.context import assumptions, reasoner

_PRECISIONS = (128, 2048)
_MAX_PROVED = 400


class Vanishing(Enum):
    EVERYWHERE = auto()
    #: For some values of the symbols in it, and not for others.
    SOMEWHERE = auto()
    NOWHERE = auto()
    #: At none of the points that were tried.
    NOWHERE_SEEN = auto()
    UNKNOWN = auto()


def _is_zero_at(u: Expr, point: Point) -> bool | None:
    """A ball within 2^-1000 of 0 counts: the value came of an exact derivation."""
    for value in refinements(u, point, _PRECISIONS):
        if excludes_zero(value):
            return False
    return True if value.is_finite() and abs(value) < arb(2) ** -(_PRECISIONS[-1] // 2) else None


def vanishing(u: Expr) -> Vanishing:
    if u is UNDEFINED or isinstance(u, Number):
        return Vanishing.EVERYWHERE if u is ZERO else Vanishing.NOWHERE
    if is_constant(u):
        if (outcome := _is_zero_at(u, SAMPLE_POINTS[0])) is None and is_zero(u):
            return Vanishing.EVERYWHERE
        return {True: Vanishing.EVERYWHERE, False: Vanishing.NOWHERE, None: Vanishing.UNKNOWN}[
            outcome
        ]
    points = assumptions().points if assumptions().concerning(u) else (*SAMPLE_POINTS, *_POSITIVE)
    if size_of(u) > _MAX_PROVED or not zero_test(u):
        outcomes = {_is_zero_at(u, point) for point in points}
        if True not in outcomes:
            if reasoner().is_nonzero(u):
                return Vanishing.NOWHERE
            return Vanishing.NOWHERE_SEEN if False in outcomes else Vanishing.UNKNOWN
        if False in outcomes:
            return Vanishing.SOMEWHERE
    return Vanishing.EVERYWHERE


_POSITIVE = tuple(real_point(seed, 0, high) for seed, high in enumerate((1, 2, 5, 40), 20))
