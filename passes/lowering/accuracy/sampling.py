"""Points at which to measure a formula. They depend on its variables and the assumptions alone."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice
from random import Random

from flint import acb, fmpq

from saec.ir.nodes import Expr
from saec.ir.numeric.balls import Evaluator, nowhere
from saec.ir.ranges import REAL, Range
from saec.ir.reasoning.points import hold
from saec.ir.reasoning.propagation import with_value
from saec.ir.reasoning.reasoner import Reasoner
from saec.passes.engine.context import assumptions, reasoner

#: The value of each variable, in their order.
Place = tuple[float, ...]
#: Given the values drawn so far, the next, of either sign.
_Style = Callable[[Sequence[float]], float]

#: A symbol gets sizes from 10^-WIDTH to 10^WIDTH.
WIDTH = 20
_PLAIN_NUMBERS = (0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 0.5, 4.0, math.pi, math.pi / 2, 2 * math.pi)
#: For one point, so many are drawn blindly. For one set, so many more are drawn value by value.
_BLIND, _NARROWED = 3, 60


class Sampler:
    """The variables include all that the assumptions tie them to."""

    def __init__(self, variables: Sequence[Expr], top: float = WIDTH) -> None:
        """No size is above 10^top."""
        self._draw, self._top = Random(0), top
        conditions = assumptions().near(variables)
        self.is_restricted = bool(conditions)
        tied = [x for condition in conditions for x in condition.variables if not x.children]
        self.variables = list(dict.fromkeys([*variables, *tied]))
        self._facts = [fact for condition in conditions for fact in condition.facts]
        self._narrowed = 0
        self._ranges = [reasoner().range(x).within(REAL) for x in self.variables]

    def usual(self, count: int) -> list[Place]:
        """Of every size, with more of the ordinary ones, and some near 1 or near each other."""
        spreads = [(-WIDTH, WIDTH), (-1.5, 1.5), (-WIDTH, 3), (-4, 4), (-WIDTH, WIDTH), (-1, 3)]
        return self._places([*[self._sized(*pair) for pair in spreads], self._near], count)

    def unusual(self, count: int) -> list[Place]:
        """Plain numbers, at which a rewrite may divide by 0, and the far ends of the doubles."""

        def plain(_: Sequence[float]) -> float:
            return self._draw.choice(_PLAIN_NUMBERS)

        def far(_: Sequence[float]) -> float:
            return float(10 ** self._draw.uniform(-300, 300 if self._top == WIDTH else self._top))

        def mixed(earlier: Sequence[float]) -> float:
            return self._draw.choice([plain, far, self._sized(-2, 2)])(earlier)

        return self._places([plain, far, plain, mixed], count)

    def _sized(self, low: float, high: float) -> _Style:
        return lambda _: 10 ** self._draw.uniform(low, min(high, self._top))

    def _near(self, earlier: Sequence[float]) -> float:
        draw = self._draw
        centre = draw.choice([1.0, *earlier, *earlier, self._sized(-1, 1)(earlier)])
        return centre * (1 + draw.choice((-1, 1)) * 10 ** draw.uniform(-14, -0.5))

    def _places(self, styles: Sequence[_Style], count: int) -> list[Place]:
        self._narrowed = 0
        found = (next(self._attempts(style), None) for style in islice(cycle(styles), count))
        return list(dict.fromkeys(place for place in found if place is not None))

    def _attempts(self, style: _Style) -> Iterator[Place]:
        for is_narrowed in [False] * _BLIND + [True] * (self._narrowed < _NARROWED):
            known, values = assumptions().knowledge, list[float]()
            self._narrowed += is_narrowed
            for x, r in zip(self.variables, self._ranges, strict=True):
                r = Reasoner(known).range(x).within(REAL) if is_narrowed else r
                values.append(self._within(r, self._draw.choice((-1, 1)) * style(values)))
                if is_narrowed and x is not self.variables[-1]:  # which is slow
                    value = fmpq(*values[-1].as_integer_ratio())
                    known = with_value(known, x, value, assumptions().about)
            if self._is_allowed(values):
                yield tuple(values)

    def _within(self, r: Range, value: float) -> float:
        """A value outside the range becomes a distance from an end, or else a uniform draw."""
        low, high = (
            end.infinity * math.inf if end.infinity else _float(end.value) for end in r[1:3]
        )
        if not low <= value <= high:
            steps = [abs(value) * max(abs(end), 1.0) for end in (low, high)]
            inner = [v for v in (low + steps[0], high - steps[1]) if low <= v <= high]
            ends = [v for v in inner if math.isfinite(v) and (not value or low != v != high)]
            if math.isfinite(high - low) and (not ends or self._draw.random() < 0.7):
                value = self._draw.uniform(low, high)
            elif ends:
                value = self._draw.choice(ends)
        if r.lattice and r.lattice.step:
            offset, step = map(_float, r.lattice)
            value = offset + step * round((value - offset) / step, 0)
        return value + 0.0 if math.isfinite(value) else 0.0

    def _is_allowed(self, values: Sequence[float]) -> bool:
        balls = dict(zip(self.variables, map(acb, values), strict=True))
        return not self._facts or hold(self._facts, Evaluator(nowhere, balls))


def _float(value: fmpq) -> float:
    return float(acb(value).real)
