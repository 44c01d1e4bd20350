"""Comparing the values of two expressions at seeded points: the measuring side of `--verify`.

A difference is reported only where two balls are disjoint, so rounding never raises an alarm.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from enum import Enum
from functools import partial

from flint import acb, arb, fmpq, fmpz

from saec.ir.binding import is_operator
from saec.ir.branches import is_piecewise
from saec.ir.derivatives import as_derivative
from saec.ir.flint_state import flint_settings
from saec.ir.functions import function_of
from saec.ir.functions.notation import are_real
from saec.ir.nodes import (
    UNDEFINED,
    Call,
    Connective,
    Expr,
    Integer,
    List,
    Relation,
    Set,
    Symbol,
    Truth,
)
from saec.ir.numeric.balls import COMPARISONS, NO_VALUE, Evaluator, excludes_zero, lacks_value
from saec.ir.numeric.samples import POSITIVE_POINT, SAMPLE_POINTS, Point, real_point
from saec.ir.parts import is_variable, minus
from saec.ir.traversal import fold, postorder, symbols_of

_PRECISION = 640
_STEP_BITS = 48
_MAX_DERIVATIVE_ORDER = 8
_MAX_SERIES_ORDER = 2500
_MAX_NESTING = 3
_POSITIVE_POINTS = (POSITIVE_POINT, real_point(8, 0, 1), real_point(9, 20, 90))


class Verdict(Enum):
    HOLDS = "holds"
    FAILS = "fails"
    UNCHECKED = "unchecked"


def all_of(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    return next((v for v in (Verdict.FAILS, Verdict.UNCHECKED) if v in found), Verdict.HOLDS)


#: The value of an operator's call, given the evaluator and the arguments as they stand.
Meaning = Callable[["OperatorEvaluator", tuple[Expr, ...]], acb]


class OperatorEvaluator(Evaluator):
    """Also gives a value to the calls of operators that have a meaning.

    The `transparent` operators have the value of their first argument.
    """

    def __init__(
        self,
        point: Point,
        transparent: Container[str],
        meanings: Mapping[str, Meaning],
        fixed: Mapping[Expr, acb] | None = None,
        steps: tuple[bool, ...] = (),
    ) -> None:
        super().__init__(point, fixed)
        self._transparent, self._meanings = transparent, meanings
        #: For each enclosing operator, whether it takes a finite difference.
        self._steps = steps

    def parts(self, u: Expr) -> Sequence[Expr]:
        if u.head in self._transparent:
            return u.children[:1]
        return super().parts(u)

    def combine(self, u: Expr, values: list[acb]) -> acb:
        if u.head in self._transparent:
            return values[0]
        if any(self._steps) and (function := function_of(u)) and not function.is_analytic:
            if not are_real(
                *map(self.value, filter(lacks_value, postorder(u, self.parts))),
                *self.fixed.values(),
            ):
                return NO_VALUE  # its derivative is stated for real symbols
        if u.head not in self._meanings or not is_operator(u) or _is_of_unknown_function(u):
            return super().combine(u, values)
        if len(self._steps) >= _MAX_NESTING or any(type(x) is Call for x in self.fixed):
            return NO_VALUE
        return self._meanings[u.head](self, u.children)

    def where(self, values: Mapping[Expr, acb], is_step: bool = False) -> OperatorEvaluator:
        """The evaluator for the scope of an operator, which gives its variables these values."""
        fixed, steps = {**self.fixed, **values}, (*self._steps, is_step)
        return OperatorEvaluator(self.point, self._transparent, self._meanings, fixed, steps)

    def substitution(self, u: Expr, target: Expr, new: Expr) -> acb:
        targets, news = (w.children if isinstance(w, List) else (w,) for w in (target, new))
        if len(targets) != len(news) or any(type(x) is not Symbol for x in targets):
            return NO_VALUE
        return self.where(dict(zip(targets, map(self.where({}).value, news), strict=True))).value(u)

    def derivative(self, f: Expr, x: Expr, n: Expr) -> acb:
        """A central difference, widened by ten times its distance from one of double the step."""
        if not (is_variable(x) and isinstance(n, Integer) and 0 <= int(n) <= _MAX_DERIVATIVE_ORDER):
            return NO_VALUE
        centre, wanted = self.where({}).value(x), int(n)

        def difference(step: fmpq, order: int = wanted) -> acb:
            total = acb(0)
            for k in range(order + 1):
                at = centre + step * fmpq(order - 2 * k, 2)
                total += (-1) ** k * fmpz.bin_uiui(order, k) * self.where({x: at}, True).value(f)
            return total / acb(step) ** order

        bits = _STEP_BITS * (1 + sum(self._steps))  # an outer difference magnifies the error
        fine, coarse = (difference(fmpq(k, 2**bits)) for k in (1, 2))
        error = arb(0, 10 * abs(fine - coarse).upper())
        if any(map(_may_jump, postorder(f))):  # at a corner, both would give the mean of its sides
            bend = abs(difference(fmpq(1, 2**bits), wanted + 1))
            if not bend < (1 + abs(fine)) * arb(2) ** (bits // 2):
                return NO_VALUE
        converged = error.rad() < (1 + abs(fine)) * arb(2) ** -_STEP_BITS
        return fine + acb(error, error) if converged else NO_VALUE


def _may_jump(u: Expr) -> bool:
    return is_piecewise(u) or bool((function := function_of(u)) and function.jump)


def _is_of_unknown_function(u: Expr) -> bool:
    """Whether `u` is like diff(q(t), t), which stays as it is where q(t) is a variable."""
    return (derivative := as_derivative(u)) is not None and not function_of(derivative.function)


class Probe:
    """Checks claims about values; `witness` then describes the last failure.

    Where something is assumed, it keeps to the points that are `allowed`.
    """

    def __init__(
        self,
        transparent: Container[str],
        meanings: Mapping[str, Meaning],
        allowed: Sequence[Point] | None = None,
    ) -> None:
        self._allowed = allowed
        self._at = partial(OperatorEvaluator, transparent=transparent, meanings=meanings)
        self._evaluators = list(map(self._at, allowed or SAMPLE_POINTS))
        self.witness = ""

    def same(self, u: Expr, v: Expr) -> Verdict:
        """Whether `u` and `v` agree wherever both have a value."""
        return self._same(u, v, self._evaluators)

    def same_at(self, u: Expr, v: Expr, values: Mapping[Expr, int]) -> Verdict:
        """The same, where some symbols are these integers, unless something is assumed of them."""
        fixed = {x: acb(n) for x, n in values.items() if not self._is_restricted(x)}
        return self._same(u, v, [self._at(at.point, fixed=fixed) for at in self._evaluators])

    def at_real_point(self) -> OperatorEvaluator:
        """One where the symbols are real, unless something else is assumed of them."""
        allowed = self._allowed or [_POSITIVE_POINTS[0]]
        return self._at(
            lambda y: (allowed[0] if self._is_restricted(y) else _POSITIVE_POINTS[0])(y)
        )

    def _is_restricted(self, x: Expr) -> bool:
        if not self._allowed or not isinstance(x, Symbol):
            return False
        return not all(a(x) == b(x) for a, b in zip(self._allowed, SAMPLE_POINTS, strict=False))

    def everywhere(self, u: Expr, test: Callable[[acb], bool | None], wanted: bool) -> Verdict:
        """Whether the test has that outcome on the value of `u`, wherever it has any."""
        verdict = Verdict.UNCHECKED
        with flint_settings(prec=_PRECISION):
            for at in self._evaluators:
                if (value := at.value(u)).is_finite():
                    if (outcome := test(value)) == (not wanted):
                        return self._failure(at, u, f"the value is {shown(value)}")
                    verdict = Verdict.HOLDS if wanted or outcome is not None else verdict
        return verdict

    def same_on_the_line(self, u: Expr, v: Expr) -> Verdict:
        """The same, at the points where the symbols are real."""
        symbols = symbols_of(minus(u, v))
        return self._same(
            u, v, [at for at in self._evaluators if are_real(*map(at.point, symbols))]
        )

    def same_where_positive(self, u: Expr, v: Expr, conditions: Sequence[Expr]) -> Verdict:
        """The same, at real points where every one of `conditions` is positive."""
        points = self._allowed or (*_POSITIVE_POINTS, *SAMPLE_POINTS)
        candidates = list(map(self._at, points))
        with flint_settings(prec=_PRECISION):
            allowed = [
                at
                for at in candidates
                if all(z.imag.is_zero() and z.real > 0 for z in map(at.value, conditions))
            ]
        return self._same(u, v, allowed)

    def _same(self, u: Expr, v: Expr, evaluators: Sequence[Evaluator]) -> Verdict:
        verdicts, pairs = [], [(u, v)]
        while pairs:
            u, v = pairs.pop()
            if u is v:
                continue
            if isinstance(u, List | Relation) and (u.head, len(u.children)) == (
                v.head,
                len(v.children),
            ):
                pairs += zip(u.children, v.children, strict=True)
            elif any(isinstance(w, Relation | Connective | Truth) for w in (u, v)):
                with flint_settings(prec=_PRECISION):
                    verdicts.append(self._same_truth(u, v, evaluators))
            elif isinstance(u, List | Set) or isinstance(v, List | Set):
                verdicts.append(Verdict.UNCHECKED)
            else:
                with flint_settings(prec=_PRECISION):
                    verdicts.append(self._same_number(u, v, evaluators))
        return all_of(verdicts)

    def claim(self, holds: bool | None, witness: str = "") -> Verdict:
        """The verdict of a check that was made by other means; `None` if it could not be."""
        self.witness = witness
        return Verdict.UNCHECKED if holds is None else Verdict.HOLDS if holds else Verdict.FAILS

    def differ(self, u: Expr, v: Expr) -> Verdict:
        """Whether some point is found at which `u` and `v` disagree."""
        return Verdict.HOLDS if self.same(u, v) is Verdict.FAILS else Verdict.UNCHECKED

    def _same_truth(self, u: Expr, v: Expr, evaluators: Sequence[Evaluator]) -> Verdict:
        verdict = Verdict.UNCHECKED
        for seed, at in enumerate([*evaluators] * 4):
            (a, a_is_certain), (b, b_is_certain) = _truth(u, at, seed), _truth(v, at, seed)
            if a is not None and a == b:
                verdict = Verdict.HOLDS
            elif a is not None and b is not None and a_is_certain and b_is_certain:
                self.witness = f"in some case, {str(a).lower()} becomes {str(b).lower()}"
                return Verdict.FAILS
        return verdict

    def _same_number(self, u: Expr, v: Expr, evaluators: Sequence[Evaluator]) -> Verdict:
        if v is UNDEFINED:
            if self._allowed and not all(self._allowed[0](x).is_finite() for x in symbols_of(u)):
                return Verdict.UNCHECKED
            if not evaluators or not all(at.value(u).is_finite() for at in evaluators):
                return Verdict.HOLDS
            return self._failure(
                evaluators[0], u, f"the value {shown(evaluators[0].value(u))} is lost"
            )
        verdict = Verdict.UNCHECKED
        for at in evaluators:
            a, b = at.value(u), at.value(v)
            if a.is_finite() and b.is_finite():
                if not a.overlaps(b):
                    return self._failure(at, minus(u, v), f"{shown(a)} becomes {shown(b)}")
                if (a - b).rad() < (1 + abs(a)) * arb(2) ** -30:
                    verdict = Verdict.HOLDS
        return verdict

    def _failure(self, at: Evaluator, u: Expr, finding: str) -> Verdict:
        symbols = [x for x in postorder(u) if type(x) is Symbol][:6]
        place = ", ".join(f"{x.name} = {shown(at.value(x))}" for x in symbols)
        self.witness = f"at {place}: {finding}" if place else finding
        return Verdict.FAILS

    def negligible(self, u: Expr, series: Expr, x: Expr, centre: Expr, order: int) -> Verdict:
        """Whether `(u - series)/(x - centre)^order` tends to 0, seen at two tiny distances.

        On a branch cut a series holds on one side only, so any one direction will do.
        """
        if series is UNDEFINED or abs(order) > _MAX_SERIES_ORDER:
            return Verdict.UNCHECKED
        verdicts, error = set(), minus(u, series)
        is_real = any(map(_asks_for_reals, postorder(error)))
        usual = _POSITIVE_POINTS[1] if is_real else SAMPLE_POINTS[0]

        restricted = [y for y in symbols_of(error) if y is not x and self._is_restricted(y)]
        allowed = [
            p for p in self._allowed or [usual] if not is_real or are_real(*map(p, restricted))
        ]
        if not allowed:
            return Verdict.UNCHECKED

        def point(y: Symbol) -> acb:
            return (allowed[0] if self._is_restricted(y) else usual)(y)

        with flint_settings(prec=200 * (abs(order) + 12)):
            a = self._at(point).value(centre)

            def ratio(step: acb) -> arb:
                at = self._at(point, fixed={x: a + step})
                return abs(at.value(error) / step**order)

            for direction in (acb(1), acb(-1), acb(0, 1))[: 2 if is_real else 3]:
                near, nearer = (ratio(direction * arb(2) ** -bits) for bits in (90, 180))
                if not (near.is_finite() and nearer.is_finite()):
                    verdicts.add(Verdict.UNCHECKED)
                elif nearer > near * fmpq(3, 4):
                    verdicts.add(Verdict.FAILS)
                else:
                    return Verdict.HOLDS if nearer < 1 else Verdict.UNCHECKED
        self.witness = f"the error is not of higher order than {order}"
        return Verdict.UNCHECKED if Verdict.UNCHECKED in verdicts else Verdict.FAILS


def _asks_for_reals(u: Expr) -> bool:
    if (f := function_of(u)) is None:
        return isinstance(u, Relation)
    return f.takes_reals or f.is_mean_on_cut or not f.is_analytic


def _truth(proposition: Expr, at: Evaluator, seed: int) -> tuple[bool | None, bool]:
    """The truth at a point, if it has one, and whether that is certain: sides that cannot be told
    apart are taken as equal, and a name is true or false as the seed has it."""
    is_certain = True

    def combine(u: Expr, inner: list[bool | None]) -> bool | None:
        nonlocal is_certain
        if isinstance(u, Connective):
            if None in inner:
                return None
            return all(inner) if u.head == "and" else any(inner) == (u.head == "or")
        if isinstance(u, Relation):
            gap = at.value(minus(*u.children))
            if not gap.is_finite() or not (u.head in ("=", "!=") or gap.imag.is_zero()):
                return None
            is_certain &= excludes_zero(gap) or gap.is_zero()
            sign = 0 if not excludes_zero(gap) else -1 if gap.real < 0 else 1
            return COMPARISONS[u.head](sign, 0)
        if isinstance(u, Truth):
            return bool(u)
        return bool(real_point(seed, -1, 1)(u).real > 0) if type(u) is Symbol else None

    value = fold(proposition, combine, lambda u: u.children if isinstance(u, Connective) else ())
    return value, is_certain


def shown(value: acb) -> str:
    real, imaginary = (part.mid().str(6, radius=False) for part in (value.real, value.imag))
    if value.imag.contains(0):
        return real
    return (
        f"{imaginary}i" if value.real.contains(0) else f"{real} + {imaginary}i".replace("+ -", "- ")
    )
