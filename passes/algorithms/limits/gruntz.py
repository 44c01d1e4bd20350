"""The limit of a tractable expression, as its variable grows without bound.

Of x and the exponentials, one that varies most rapidly gives a small `w`. The first term of the
series in `w` decides, and its coefficient varies more slowly, so the recursion ends. See Gruntz,
"On computing limits in a symbolic manipulation system" (1996).

An expression is tractable if it is made of arithmetic, constant powers, `exp`, `ln`, and calls
that are analytic at the limit of their argument; and no base tends to the negative axis.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from saec.ir.functions.notation import exp, inverse, ln
from saec.ir.nodes import INFINITY, ONE, ZERO, Expr, Number, Product, Symbol
from saec.ir.parts import negated, over
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder
from saec.passes.algorithms.deciding import known_sign, vanishes
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import Budget, UndecidedError, size_of
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.limits.asymptotic import Arithmetic, Series, compare
from saec.passes.algorithms.limits.expansion import Expander
from saec.passes.algorithms.series.laurent import TooFewTermsError
from saec.passes.engine.context import is_certainly_nonzero, reasoner, simplified

_WIDTHS = (1, 2, 3, 5, 8, 12, 18, 27)
_MAX_DEPTH = 24


class Scale(NamedTuple):
    """A small quantity, its logarithm, and the nodes that vary with it."""

    small: Expr
    logarithm: Expr
    fast: set[Expr]


class Gruntz:
    """x must be assumed positive."""

    def __init__(self, x: Symbol, budget: Budget) -> None:
        self.x, self.budget = x, budget
        #: The coefficients of each asymptotic tail.
        self.tails: list[Callable[[int], Expr]] = []
        #: Symbols for quantities that are only known to be bounded, and what each stands for.
        self.bounded: dict[Expr, Expr] = {}
        self._limits: dict[Expr, Expr] = {}
        self._series: dict[Expr, Series] = {}
        self._depth = 0

    def limit(self, u: Expr) -> Expr:
        """It may hold bounded symbols."""
        if not depends(u := simplified(u), self.x):
            return u
        if u is self.x:
            return INFINITY
        if u not in self._limits:
            self._limits[u] = self._limit(u)
        return self._limits[u]

    def _limit(self, u: Expr) -> Expr:
        series = self.expanded(u, needs_term=False)
        if series.valuation is None or (side := compare(series.valuation, ZERO)) > 0:
            return ZERO
        c = series.terms[0].coefficient
        if side == 0:
            return self.limit(c)
        self.require_steady(c)
        return simplified(Product((self._steady_sign(self.direction(c)), INFINITY)))

    def direction(self, u: Expr) -> Expr:
        """A constant, such that `u` is in the end that constant times something positive."""
        while depends(u := simplified(u), self.x):
            if u is self.x:
                return ONE
            series = self.expanded(u)
            u = series.terms[0].coefficient if series.terms else ZERO
        if u is not ZERO and not is_certainly_nonzero(u):
            raise UndecidedError(f"the coefficient {excerpt(u, 40)} cannot be told from 0")
        return u

    def wavers(self, u: Expr) -> bool:
        return bool(self.bounded) and not self.bounded.keys().isdisjoint(postorder(u))

    def _steady_sign(self, direction: Expr) -> Expr:
        return Number(known_sign(direction)) if self.wavers(direction) else direction

    def require_steady(self, u: Expr) -> None:
        """Raise unless `u` keeps away from 0 in the end, relative to its own size."""
        direction = self.direction(u)
        if direction is ZERO:
            raise UndecidedError("a divisor is 0 in the end")
        if self.wavers(direction) and not reasoner().range(direction).size().low.value > 0:
            raise UndecidedError("it oscillates, and its amplitude does not vanish")

    def scale(self, u: Expr) -> Scale:
        x = self.x
        nodes = [v for v in postorder(u, lambda v: v.operands) if depends(v, x)]
        fastest: list[Expr] = [x]
        for node in sorted((v for v in nodes if v.head == "exp"), key=size_of):
            if is_infinite(self.limit(node.children[0])):
                rival = _size(fastest[0])
                ratio = self.limit(over(node.children[0], rival))
                if is_infinite(ratio):
                    fastest = [node]
                elif ratio is not ZERO:
                    fastest.append(node)
                if self.wavers(ratio):
                    raise UndecidedError("the growth of an exponential wavers")
        if fastest[0] is x:
            return Scale(inverse(x), negated(x), set(nodes))
        fast = set(fastest)
        for node in nodes:
            if not fast.isdisjoint(node.operands):
                fast.add(node)
        exponent = fastest[0].children[0]
        if known_sign(self.direction(exponent)) > 0:
            exponent = simplified(negated(exponent))
        return Scale(exp(exponent), exponent, fast)

    def expanded(self, u: Expr, *, needs_term: bool = True) -> Series:
        """With a first term that is not 0; or, unless one is needed, known to vanish."""
        if (known := self._series.get(u)) is not None and (known.terms or not needs_term):
            return known
        if self._depth > _MAX_DEPTH:
            raise UndecidedError("its orders of growth are nested too deeply")
        self._depth += 1
        try:
            self._series[u] = found = self._expanded(u, needs_term)
        finally:
            self._depth -= 1
        return found

    def _expanded(self, u: Expr, needs_term: bool) -> Series:
        self.budget.spend(size_of(u))
        scale = self.scale(u)
        for width in _WIDTHS:
            arithmetic = Arithmetic(width, self.budget)
            try:
                series = Expander(self, scale.fast, scale.logarithm, arithmetic).series(u)
            except TooFewTermsError:
                continue
            series = arithmetic.certified(series)
            if series.terms or series.order is None:
                return series
            if not needs_term and compare(series.order, ZERO) > 0:
                return series
            if width == _WIDTHS[1] and vanishes(u):
                return Series(())
        raise UndecidedError(f"the first {_WIDTHS[-1]} terms of a series cancel")


def _size(u: Expr) -> Expr:
    """The logarithm of x or of an exponential."""
    return u.children[0] if u.children else ln(u)
