"""The error of a form at each of some points: what its code gives, against a ball."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from functools import cached_property, partial, reduce
from typing import TypeGuard

from flint import acb, arb

from saec.ir.branches import is_piecewise, unconditional_operands
from saec.ir.flint_state import flint_settings
from saec.ir.nodes import Expr
from saec.ir.numeric.balls import Evaluator, nowhere
from saec.ir.traversal import distinct_nodes, fold
from saec.passes.lowering.accuracy.doubles import Column, Doubles
from saec.passes.lowering.accuracy.sampling import Place
from saec.passes.lowering.arithmetic import powers
from saec.passes.lowering.horner import horner
from saec.passes.lowering.job import Arithmetic, Job
from saec.passes.lowering.overflow import overflow
from saec.passes.lowering.scaling import scale

#: The nearest double at each point; NaN if none is near, and `None` if the ball does not tell.
Truth = Sequence[float | None]
#: At each point, the binary logarithm of the error in units of the last place.
Errors = Sequence[float]

#: The error of a result with no right digit; and that of a number where there should be none.
LOST, INVENTED = 53.0, 200.0
#: An error of so many bits does not count; one that is so many above another is worse.
HARMLESS, _WORSE = 4.0, 6.0
#: The relative error 1e-12.
GOOD = math.log2(1 + 1e-12 * 2**53)
#: Enough to tell that a difference of ordinary numbers is below the least double.
_PRECISION = 1216
_UNIT = 2.0**-53
#: A difference below this does not count: doubles that small have lost digits anyway.
_LEAST = 1e-306
_NEGLIGIBLE = arb(2) ** -1060


class Code:
    """Forms as the later passes will leave them."""

    def __init__(self) -> None:
        self._known: dict[Expr, Expr] = {}

    def __contains__(self, u: Expr) -> bool:
        return u in self._known

    def of(self, u: Expr) -> Expr:
        if u not in self._known:
            job = Job(Arithmetic(is_accurate=True))
            self._known[u] = reduce(lambda v, f: f(v, job), (overflow, horner, scale, powers), u)
        return self._known[u]


class Sample:
    def __init__(self, variables: Sequence[Expr], places: Sequence[Place], code: Code) -> None:
        self.places, self.code = places, code
        columns = dict(zip(variables, zip(*places, strict=True), strict=False))
        self._doubles = Doubles(columns, len(places))
        self._balls = {x: list(map(acb, column)) for x, column in columns.items()}
        self._variables = variables
        self._truths: dict[Expr, Truth] = {}
        #: The effort of work on it that leaves no column.
        self.spent = 0

    @property
    def effort(self) -> int:
        return len(self._doubles) + 8 * len(self._balls) + self.spent

    def values(self, form: Expr) -> Column:
        self.spent += 2 + (0 if form in self.code else distinct_nodes(form) // 2)
        return self._doubles.values(self.code.of(form))

    def errors(self, form: Expr, formula: Expr) -> Errors:
        return list(map(error, self.values(form), self.truth(formula)))

    def truth(self, formula: Expr) -> Truth:
        if formula not in self._truths:
            with flint_settings(prec=_PRECISION):
                balls = fold(formula, self._combine, unconditional_operands, self._balls)
                self._truths[formula] = list(map(nearest, balls))
        return self._truths[formula]

    @cached_property
    def _evaluators(self) -> list[Evaluator]:
        """One for each point, which only a piecewise needs."""
        fixed = (dict(zip(self._variables, map(acb, place), strict=True)) for place in self.places)
        return [Evaluator(nowhere, values) for values in fixed]

    def _combine(self, u: Expr, columns: list[list[acb]]) -> list[acb]:
        if is_piecewise(u):
            return [at.value(u) for at in self._evaluators]
        combine = Evaluator(nowhere).combine
        if not columns:
            return [combine(u, [])] * len(self.places)
        if u.head in ("+", "*"):
            step = partial(map, operator.add if u.head == "+" else operator.mul)
            return reduce(lambda a, b: list(step(a, b)), columns)
        return [combine(u, list(values)) for values in zip(*columns, strict=True)]


def nearest(ball: acb) -> float | None:
    if not ball.is_finite():
        return None
    real, imaginary = ball.real, ball.imag
    if not imaginary.contains(0):
        return math.nan
    if real.rel_accuracy_bits() > 60 and imaginary.rad() * 2**100 <= real.abs_lower():
        return value if math.isfinite(value := float(real)) else math.nan
    return 0.0 if ball.abs_upper() < _NEGLIGIBLE else None


def is_measurable(truth: float | None) -> TypeGuard[float]:
    """Whether it is a number that an error can be relative to."""
    return truth is not None and truth != 0 and not math.isnan(truth)


def error(value: float, truth: float | None) -> float:
    if truth is None or abs(value - truth) < _LEAST:
        return 0.0
    if math.isnan(truth):
        return INVENTED if math.isfinite(value) else 0.0
    relative = abs((value - truth) / truth) if truth else 1.0
    return math.log2(1 + relative / _UNIT) if relative < 1 else LOST


def is_worse(new: float, old: float) -> bool:
    return new > max(old, HARMLESS) + _WORSE
