"""The series of a tractable expression in one small quantity `w`."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Sequence
from functools import reduce
from typing import Protocol

from flint import fmpq

from saec.ir.functions.notation import exp, inverse, ln
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    UNDEFINED,
    ZERO,
    Expr,
    Integer,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
)
from saec.ir.parts import call, minus, negated, over
from saec.ir.traversal import fold
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import UndecidedError
from saec.passes.algorithms.limits.asymptotic import Arithmetic, Series, Term, scaled_exponent
from saec.passes.algorithms.series.expander import expansion
from saec.passes.algorithms.series.laurent import TooFewTermsError
from saec.passes.engine.context import simplified

#: `TAIL(which, k, u)` is the k-th derivative of a function that is known by its series at 0.
TAIL = "asymptotic tail"

_BY_SQUARING = 8
_ARGUMENT = Symbol("#argument")


class Limiter(Protocol):
    """What an expansion asks about its coefficients, which are of a lower class."""

    x: Symbol
    tails: list[Callable[[int], Expr]]

    def limit(self, u: Expr) -> Expr: ...

    def require_steady(self, u: Expr) -> None: ...


class Expander:
    """`fast` has the nodes that vary as fast as `w`. If x is one of them, then `w` is 1/x, and an
    x in a coefficient stands for ln(x)."""

    def __init__(
        self, limiter: Limiter, fast: Container[Expr], logarithm: Expr, arithmetic: Arithmetic
    ) -> None:
        self._limiter, self._fast, self._arithmetic = limiter, fast, arithmetic
        self._logarithm = logarithm

    def series(self, u: Expr) -> Series:
        return fold(u, self._combine, lambda v: v.operands if v in self._fast else ())

    def _combine(self, u: Expr, values: list[Series]) -> Series:
        if u not in self._fast:
            return Series.monomial(u)
        if u is self._limiter.x:
            return Series.monomial(ONE, MINUS_ONE)
        if isinstance(u, Sum):
            return self._arithmetic.total(values)
        if isinstance(u, Product):
            return reduce(self._arithmetic.times, values)
        if isinstance(u, Power):
            return self._power(values[0], u.exponent)
        if u.head == "exp":
            return self._exponential(values[0])
        if u.head == "ln":
            return self._log(values[0])
        return self._regular(u, values[-1])

    def _factored(self, f: Series) -> tuple[Term, Series]:
        """The first term, and the small series by which the rest falls short of it."""
        f = self._arithmetic.certified(f)
        if not f.terms:
            raise UndecidedError("a divisor is 0") if f.order is None else TooFewTermsError
        exponent, c = first = f.terms[0]
        self._limiter.require_steady(c)
        return first, self._arithmetic.scaled(f.rest(), inverse(c), simplified(negated(exponent)))

    def _power(self, f: Series, r: Expr) -> Series:
        if isinstance(r, Integer) and int(r) > 0 and (int(r) <= _BY_SQUARING or not f.terms):
            if not f.terms:
                return f if f.order is None else Series((), scaled_exponent(f.order, r))
            return reduce(self._arithmetic.times, [f] * int(r))
        (exponent, c), small = self._factored(f)

        def binomial(k: int) -> Expr:
            return Product([ONE, *[over(minus(r, Number(j)), Number(j + 1)) for j in range(k)]])

        unit = self._arithmetic.composed(binomial, small)
        return self._arithmetic.scaled(unit, Power(c, r), scaled_exponent(exponent, r))

    def _log(self, f: Series) -> Series:
        (exponent, c), small = self._factored(f)
        first = Sum((ln(c), Product((exponent, self._logarithm))))
        return self._arithmetic.composed(
            lambda k: Number(fmpq((-1) ** (k + 1), k)) if k else first, small
        )

    def _exponential(self, f: Series) -> Series:
        """What its argument has of ln(w) is a power of w."""
        c, small = self._arithmetic.split(f)
        exponent: Expr = ZERO
        if depends(c, self._limiter.x):
            exponent = self._limiter.limit(over(c, self._logarithm))
            c = self._arithmetic.normal(minus(c, Product((exponent, self._logarithm))))
        unit = self._arithmetic.composed(lambda k: Number(fmpq(1, math.factorial(k))), small)
        return self._arithmetic.scaled(unit, exp(c), exponent)

    def _regular(self, u: Expr, argument: Series) -> Series:
        """Taylor's formula, in the last argument."""
        c, small = self._arithmetic.split(argument)
        if u.head == TAIL:
            return self._arithmetic.composed(lambda k: self._of_tail(u.children, c, k), small)
        function = u.rebuild((*u.children[:-1], _ARGUMENT))
        return self._arithmetic.composed(lambda k: _taylor_coefficient(function, c, k), small)

    def _of_tail(self, arguments: Sequence[Expr], c: Expr, k: int) -> Expr:
        which, order, _ = arguments
        assert isinstance(which, Integer) and isinstance(order, Integer)
        n = int(order) + k
        if c is not ZERO:
            return over(call(TAIL, which, Number(n), c), Number(math.factorial(k)))
        return Product((Number(math.perm(n, n - k)), self._limiter.tails[int(which)](n)))


def _taylor_coefficient(function: Expr, c: Expr, k: int) -> Expr:
    slope = call("substitute", call("diff", function, _ARGUMENT, Number(k)), _ARGUMENT, c)
    if (found := simplified(over(slope, Number(math.factorial(k))))) is not UNDEFINED:
        return found
    return expansion(function, _ARGUMENT, c, k, analytic=True).terms(k).get(fmpq(k), ZERO)
