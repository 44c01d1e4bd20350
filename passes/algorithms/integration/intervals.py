"""Intervals of the real line, and the zeros of an expression in one."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

from flint import acb, fmpq

from saec.ir.flint_state import flint_settings
from saec.ir.functions.notation import plus, square
from saec.ir.nodes import MINUS_ONE, ONE, PI, ZERO, Expr, Number, Product, Relation, Sum
from saec.ir.numeric.balls import ball_of, excludes_zero, is_constant
from saec.ir.parts import call, infinite_sign, minus, over
from saec.ir.printing.text import excerpt
from saec.ir.ranges import ANYTHING, REAL
from saec.ir.traversal import replace
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.algorithms.deciding import known_sign
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import UndecidedError
from saec.passes.algorithms.equations.solutions import solutions
from saec.passes.algorithms.facts import Facts
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.forms import factorisation
from saec.passes.algorithms.univariate import (
    as_line,
    coefficients,
    fresh_variable,
    kernels,
    put,
)
from saec.passes.engine.context import assumed, reasoner, sign_of, simplified
from saec.passes.engine.workings import unwatched

_MAX_CELLS, _MAX_TURNS = 400, 500


def order(u: Expr, v: Expr) -> int | None:
    """The sign of u - v, either of which may be infinite."""
    if infinite_sign(u) or infinite_sign(v):
        return (infinite_sign(u) > infinite_sign(v)) - (infinite_sign(u) < infinite_sign(v))
    sign = Facts().compare(u, v)
    return sign_of(expanded(simplified(minus(u, v)))) if sign is None else sign


class Interval(NamedTuple):
    """`low` is below `high`; unless it is not known which of them is, and it is not `oriented`."""

    low: Expr
    high: Expr
    is_oriented: bool = True

    @property
    def inner_point(self) -> Expr:
        """Off the centre, where a symmetric expression is apt to vanish."""
        match bool(infinite_sign(self.low)), bool(infinite_sign(self.high)):
            case True, True:
                return Number(fmpq(3, 7))
            case True, False:
                return simplified(plus(self.high, fmpq(-6, 7)))
            case False, True:
                return simplified(plus(self.low, fmpq(6, 7)))
        return expanded(
            simplified(
                over(
                    Sum((Product((Number(4), self.low)), Product((Number(3), self.high)))),
                    Number(7),
                )
            )
        )

    def sign(self, u: Expr, x: Expr) -> int:
        """Of an expression that has no zero or pole inside."""
        value = put(u, x, self.inner_point)
        if (sign := sign_of(value)) is None:
            with self.assumed(x):
                sign = sign_of(u)
        return known_sign(value) if sign is None else sign

    def assumed(self, x: Expr) -> AbstractContextManager[None]:
        """That x is inside."""
        ends = zip("><", (self.low, self.high), strict=True)
        bounds = [Relation(head, (x, end)) for head, end in ends if not infinite_sign(end)]
        return assumed(with_conditions([call("real", x), *(bounds if self.is_oriented else ())]))

    def holds(self, point: Expr) -> bool:
        """Whether it is strictly inside."""
        sides = order(point, self.low), order(self.high, point)
        if 0 in sides or (self.is_oriented and -1 in sides) or set(sides) == {-1, 1}:
            return False
        if None in sides or not self.is_oriented:
            gaps = [
                reasoner().signs(simplified(minus(end, point)))
                for end in self[:2]
                if not infinite_sign(end)
            ]
            if len(gaps) == 2 and any(
                all(g is not None and s not in g for g in gaps) for s in (1, -1)
            ):
                return False
            raise UndecidedError(
                f"it depends on whether {excerpt(point, 30)} is between {excerpt(self.low, 30)} "
                f"and {excerpt(self.high, 30)}; assume either"
            )
        return True

    def cut_at(self, points: Iterable[Expr]) -> list[Interval]:
        def compare(u: Expr, v: Expr) -> int:
            return known_sign(simplified(minus(u, v))) if (found := order(u, v)) is None else found

        ends = [self.low]
        for point in sorted(dict.fromkeys(points), key=cmp_to_key(compare)):
            if len(ends) == 1 or compare(ends[-1], point):
                ends.append(point)
        return [Interval(a, b, self.is_oriented) for a, b in pairwise([*ends, self.high])]


def zeros(u: Expr, x: Expr, within: Interval) -> list[Expr]:
    """All the zeros of its numerator and denominator that are strictly inside."""
    factors = [p for p, _ in factorisation(simplified(u))[1] if depends(p, x)]
    return [z for p in factors for z in _candidates(p, x, within) if within.holds(z)]


def _candidates(p: Expr, x: Expr, within: Interval) -> list[Expr]:
    if is_radical(p):
        return zeros(p.children[0], x, within)
    if as_line(p, x) is None:
        with within.assumed(x):
            if _is_never_zero(p, x):
                return []
            turns = (
                reasoner().range(over(p.children[0], PI)) if p.head in ("sin", "cos") else ANYTHING
            )
        if turns.is_bounded and turns.high.value - turns.low.value < _MAX_TURNS:
            steps = range(int(turns.low.value.floor()) - 1, int(turns.high.value.ceil()) + 1)
            angles = [Product((Number(k + fmpq(p.head == "cos", 2)), PI)) for k in steps]
            return [z for angle in angles for z in zeros(minus(p.children[0], angle), x, within)]
    try:
        return _real_solutions(p, x, within)
    except UndecidedError:
        if _excludes_zero(p, x, within):
            return []
        raise


def _is_never_zero(p: Expr, x: Expr) -> bool:
    """By its range, as a sum of even powers of one kernel, or by the bounds of a wave."""
    if reasoner().is_nonzero(p):
        return True
    found, t = kernels(p, x), fresh_variable(p)
    if (
        len(found) == 1
        and reasoner().is_real(found[0])
        and not depends(body := simplified(replace(p, {found[0]: t})), x)
    ):
        values = coefficients(body, t) or [ZERO]
        signs = {sign_of(c) for c in values[::2] if c is not ZERO}
        if values[0] is not ZERO and set(values[1::2]) <= {ZERO} and signs in ({1}, {-1}):
            return True
    for wave in (v for v in kernels(p, x) if v.head in ("sin", "cos") and reasoner().is_real(v)):
        if as_line(body := simplified(replace(p, {wave: t})), t):
            signs = {sign_of(put(body, t, end)) for end in (ONE, MINUS_ONE)}
            if signs in ({1}, {-1}):
                return True
    return False


def _real_solutions(p: Expr, x: Expr, within: Interval) -> list[Expr]:
    ranges = [
        reasoner().range(end) if not infinite_sign(end) else REAL
        for end in (within.low, within.high)
    ]
    hull = ranges[0].join(ranges[1])
    low, high = (ranges[0].low, ranges[1].high) if within.is_oriented else (hull.low, hull.high)
    bounds = [
        Relation(head, (x, Number(end.value)))
        for head, end in ((">=", low), ("<=", high))
        if not end.infinity
    ]
    with assumed(with_conditions([call("real", x), *bounds])), unwatched():
        found = solutions([p], [x])
    if found.doubts or any(x not in solution for solution in found.found):
        raise UndecidedError(f"the zeros of {excerpt(p, 40)} cannot all be found")
    values = [solution[x] for solution in found.found]
    return [v for v in values if reasoner().is_real(v) is not False and not _has_negative_square(v)]


def _has_negative_square(u: Expr) -> bool:
    return sign_of(expanded(simplified(square(u)))) == -1


def _excludes_zero(p: Expr, x: Expr, within: Interval) -> bool:
    """By bisection in ball arithmetic."""
    if not all(map(is_constant, (within.low, within.high, put(p, x, ONE)))):
        return False
    with flint_settings(prec=64):
        pending = [tuple(ball_of(end).real for end in (within.low, within.high))]
        for _ in range(_MAX_CELLS):
            if not pending:
                return True
            a, b = pending.pop()
            if not excludes_zero(ball_of(p, {x: acb(a.union(b))})):
                middle = ((a + b) / 2).mid()
                pending += [(a, middle), (middle, b)]
    return False
