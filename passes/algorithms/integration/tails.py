"""A proven bound on the integral of a function from 0 to a tiny `reach`.

It is interval arithmetic with one power of t split off, so that it serves where the function is
unbounded, or is a quotient of two things that vanish.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from flint import acb, arb, fmpq

from saec.ir.binding import is_opaque
from saec.ir.functions import function_of
from saec.ir.functions.notation import are_real, exp, ln
from saec.ir.nodes import Expr, Integer, Number, Power, Product, Sum, Symbol
from saec.ir.numeric.analytic import AnalyticEvaluator
from saec.ir.numeric.balls import NO_VALUE, ball_of
from saec.ir.parts import call
from saec.ir.ranges import ball_around
from saec.ir.traversal import fold, replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.reality import is_real
from saec.passes.algorithms.univariate import exponent_value, varying_nodes
from saec.passes.engine.context import simplified

#: ln(t) is bounded by this power of 1/t; and a decaying exponential by at most this power of t.
_SLACK, _STEEPEST = fmpq(1, 32), 60


class _Form(NamedTuple):
    """`constant + t^exponent*factor`, for some factor in the ball. Unless the exponent is
    positive, the constant is 0."""

    constant: acb
    exponent: fmpq
    factor: acb


class _Bounds:
    def __init__(self, t: Expr, reach: arb) -> None:
        self._t, self._reach = t, reach

    def _span(self, exponent: fmpq) -> acb:
        """Where `t^exponent` lies, for one that is not negative."""
        return acb(arb(0).union(self._reach ** arb(exponent))) if exponent else acb(1)

    def _sum(self, constant: acb, terms: Iterable[tuple[fmpq, acb]]) -> _Form:
        terms = [(k, b) for k, b in terms if not b.is_zero()]
        least = min((k for k, _ in terms), default=fmpq(_STEEPEST))
        if least <= 0:
            constant, terms = acb(0), [*terms, (fmpq(0), constant)]
        return _Form(constant, least, sum((b * self._span(k - least) for k, b in terms), acb(0)))

    def _plus(self, f: _Form, g: _Form) -> _Form:
        return self._sum(f.constant + g.constant, [f[1:], g[1:]])

    def _times(self, f: _Form, g: _Form) -> _Form:
        mixed = [(f.exponent, f.factor * g.constant), (g.exponent, g.factor * f.constant)]
        return self._sum(
            f.constant * g.constant, [*mixed, (f.exponent + g.exponent, f.factor * g.factor)]
        )

    def form(self, u: Expr) -> _Form:
        return fold(u, self._combine, self._parts)

    def _parts(self, u: Expr) -> Sequence[Expr]:
        if not depends(u, self._t) or is_opaque(u):
            return ()
        if type(u) is Power and not isinstance(u.exponent, Number):
            return (exp(Product((u.exponent, ln(u.base)))),)
        function = function_of(u)
        return (
            (function.definition(*u.children),) if function and function.definition else u.operands
        )

    def _combine(self, u: Expr, inner: list[_Form]) -> _Form:
        if u is self._t:
            return _Form(acb(0), fmpq(1), acb(1))
        if not inner:
            return self._sum(NO_VALUE if depends(u, self._t) else ball_of(u), [])
        if isinstance(u, Sum | Product):
            return reduce(self._plus if isinstance(u, Sum) else self._times, inner)
        if self._parts(u) != u.operands:
            return inner[0]
        (argument,) = [v for v in u.children if depends(v, self._t)]
        f = inner[u.children.index(argument)]
        if isinstance(u, Power) and isinstance(u.exponent, Integer) and 0 < int(u.exponent) < 9:
            return reduce(self._times, [f] * int(u.exponent))
        if f.constant.is_zero() and (found := self._at_zero_or_infinity(u, f)):
            return found
        if f.exponent < 0:
            return _Form(acb(0), fmpq(0), NO_VALUE)
        outer = replace(u, {argument: _ARGUMENT})
        hull = f.constant + f.factor * self._span(f.exponent)
        slope = _value(simplified(call("diff", outer, _ARGUMENT)), hull)
        if f.exponent and slope.is_finite() and _value(outer, hull).is_finite():
            return self._sum(_value(outer, f.constant), [(f.exponent, f.factor * slope)])
        return self._sum(acb(0), [(fmpq(0), ball_of(outer, {_ARGUMENT: hull}))])

    def _at_zero_or_infinity(self, u: Expr, f: _Form) -> _Form | None:
        zero = acb(0)
        if isinstance(u, Power):
            r = exponent_value(u)
            if f.factor.contains(0) and r > 0:
                size = f.factor.abs_upper() ** arb(r)
                return _Form(zero, f.exponent * r, acb(arb(0, size.upper()), arb(0, size.upper())))
            return _Form(zero, f.exponent * r, f.factor ** acb(r))
        if u.head == "ln" and f.exponent:
            logarithm = acb(arb(0).union(-1 / (arb(1).exp() * _SLACK)))
            return self._sum(f.factor.log(), [(-_SLACK, logarithm * f.exponent)])
        if f.exponent >= 0:
            return None
        if u.head == "exp" and f.factor.real < 0:
            height = -f.factor.real.upper() * self._reach ** arb(f.exponent)
            steepness = next(
                n for n in range(_STEEPEST, -1, -1) if not n or height * -f.exponent > n
            )
            size = ((-height).exp() / self._reach**steepness).upper()
            imaginary = arb(0) if are_real(f.factor) else arb(0, size)
            return _Form(zero, fmpq(steepness), acb(arb(0, size), imaginary))
        function = function_of(u)
        if (
            function
            and function.image.is_bounded
            and are_real(f.factor)
            and is_real(u.rebuild((_ARGUMENT,)))
        ):
            return _Form(zero, fmpq(0), ball_around(function.image))
        return None


_ARGUMENT = Symbol("#argument")


def _value(u: Expr, z: acb) -> acb:
    return AnalyticEvaluator(fixed={_ARGUMENT: z}).value(u)


def tail_bound(u: Expr, t: Expr, reach: arb) -> arb:
    """It is not finite if none is found."""
    if any(
        type(v) is not Power
        and not isinstance(v, Sum | Product)
        and sum(depends(w, t) for w in v.children) > 1
        for v in varying_nodes(u, t)
    ):
        return arb.nan()
    constant, exponent, factor = _Bounds(t, reach).form(u)
    if exponent <= -1:
        return arb.nan()
    return (
        abs(constant) * reach + abs(factor) * reach ** arb(exponent + 1) / (exponent + 1)
    ).upper()
