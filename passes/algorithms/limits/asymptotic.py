"""Series in a small positive `w`, with any real exponents, and coefficients that vary slowly.

A coefficient may hold `ln(w)`, or anything else that is below every power of `w` and of `1/w`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cmp_to_key
from typing import NamedTuple

from saec.ir.nodes import ONE, UNDEFINED, ZERO, Expr, Number, Power, Product, Sum
from saec.ir.parts import minus, sum_of
from saec.passes.algorithms.deciding import known_sign, vanishes
from saec.passes.algorithms.effort import Budget, UndecidedError
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import FormalField
from saec.passes.algorithms.series.laurent import TooFewTermsError
from saec.passes.engine.context import simplified


class Term(NamedTuple):
    exponent: Expr
    coefficient: Expr


class Series(NamedTuple):
    """Ascending terms, and a rest that is at most `w^order` times a coefficient; or no rest."""

    terms: tuple[Term, ...]
    order: Expr | None = None

    @classmethod
    def monomial(cls, coefficient: Expr, exponent: Expr = ZERO) -> Series:
        return cls(() if coefficient is ZERO else (Term(exponent, coefficient),))

    @property
    def valuation(self) -> Expr | None:
        return self.terms[0].exponent if self.terms else self.order

    def rest(self) -> Series:
        return Series(self.terms[1:], self.order)


def compare(a: Expr, b: Expr) -> int:
    if isinstance(a, Number) and isinstance(b, Number):
        return (a.value > b.value) - (a.value < b.value)
    return 0 if a is b else known_sign(simplified(minus(a, b)))


def _added(a: Expr, b: Expr) -> Expr:
    if isinstance(a, Number) and isinstance(b, Number):
        return Number(a.value + b.value)
    return expanded(simplified(Sum((a, b))))


def scaled_exponent(a: Expr, factor: Expr) -> Expr:
    return expanded(simplified(Product((a, factor))))


_ASCENDING = cmp_to_key(compare)


def _least(orders: Iterable[Expr | None]) -> Expr | None:
    return min((order for order in orders if order is not None), key=_ASCENDING, default=None)


class Arithmetic:
    """It keeps `width` terms of each series."""

    def __init__(self, width: int, budget: Budget) -> None:
        self.width, self._budget = width, budget

    def normal(self, c: Expr) -> Expr:
        """Exponentials stay whole: the terms of an exponent may be larger than their sum."""
        c = self._budget.charged(c)
        if c is UNDEFINED:
            raise UndecidedError("a coefficient of its series has no value")
        if not isinstance(c, Sum | Product):
            return c
        if not any(isinstance(u, Sum | Power | Product) for u in c.children):
            return c
        field = FormalField([c])
        return self._budget.charged(field.expression(field.convert(c)))

    def _gathered(self, groups: dict[Expr, list[Expr]], order: Expr | None) -> Series:
        exponents: list[Expr] = []
        for exponent in sorted(groups, key=_ASCENDING):
            if exponents and not compare(exponents[-1], exponent):
                groups[exponents[-1]] += groups[exponent]
            else:
                exponents.append(exponent)
        terms: list[Term] = []
        for exponent in exponents:
            if order is not None and compare(exponent, order) >= 0:
                break
            if len(terms) == self.width:
                return Series(tuple(terms), exponent)
            c = self.normal(sum_of(group := groups[exponent]))
            if c is not ZERO and (terms or len(group) == 1 or not vanishes(c)):
                terms.append(Term(exponent, c))
        return Series(tuple(terms), order)

    def total(self, operands: Sequence[Series]) -> Series:
        groups: dict[Expr, list[Expr]] = {}
        for series in operands:
            for exponent, c in series.terms:
                groups.setdefault(exponent, []).append(c)
        return self._gathered(groups, _least(series.order for series in operands))

    def times(self, f: Series, g: Series) -> Series:
        if f.valuation is None or g.valuation is None:
            return Series(())
        self._budget.spend(len(f.terms) * len(g.terms))
        groups: dict[Expr, list[Expr]] = {}
        for i, a in f.terms:
            for j, b in g.terms:
                groups.setdefault(_added(i, j), []).append(Product((a, b)))
        pairs = (f.order, g.valuation), (g.order, f.valuation)
        return self._gathered(groups, _least(_added(p, v) for p, v in pairs if p is not None))

    def scaled(self, f: Series, coefficient: Expr, exponent: Expr = ZERO) -> Series:
        return self.times(f, Series.monomial(coefficient, exponent))

    def composed(self, coefficient: Callable[[int], Expr], small: Series) -> Series:
        """The sum of `coefficient(k)*small^k`, for a series of positive valuation."""
        power, parts = Series.monomial(ONE), []
        for k in range(self.width):
            if power.valuation is None:
                break
            parts.append(self.scaled(power, self.normal(coefficient(k))))
            power = self.times(power, small)
        return self.total([*parts, Series((), power.valuation)])

    def certified(self, f: Series) -> Series:
        """Without first terms that are 0 in disguise."""
        while f.terms and vanishes(f.terms[0].coefficient):
            f = f.rest()
        return f

    def split(self, f: Series) -> tuple[Expr, Series]:
        """The coefficient of `w^0` and the small rest, of a series that has no large term."""
        while f.terms and compare(f.terms[0].exponent, ZERO) < 0:
            if not vanishes(f.terms[0].coefficient):
                raise UndecidedError("it has no series in powers and logarithms")
            f = f.rest()
        if f.terms and not compare(f.terms[0].exponent, ZERO):
            return f.terms[0].coefficient, f.rest()
        if f.valuation is not None and compare(f.valuation, ZERO) <= 0:
            raise TooFewTermsError
        return ZERO, f
