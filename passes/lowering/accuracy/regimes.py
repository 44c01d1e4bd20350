"""Branches by range: which form to take where, given the cost of each at each point.

The choice grows by one test at a time, each the one that saves the most. A test compares a feature
of the point with a bound, which lies in the middle of all those that save as much.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from operator import itemgetter, sub
from typing import NamedTuple

from flint import fmpq

from saec.ir.branches import piecewise_of
from saec.ir.nodes import TRUE, Expr, Number, Relation
from saec.ir.numeric.balls import COMPARISONS
from saec.ir.parts import call
from saec.passes.lowering.accuracy.doubles import Column

#: What a test must save, and each node of a form; in bits, over all the points.
TEST_COST, _NODE_COST = 12.0, 0.25
#: And a bound other than 0, which is less likely to be right between the points.
_BOUND_COST = 3.0
_MAX_TESTS, _STARTS, _RIVALS = 4, 2, 8
#: Bounds that save less than the best by no more than this count as equal to it.
_SLACK = 1.0
_LARGEST = 1e308


class Option(NamedTuple):
    form: Expr
    #: At each point.
    costs: Sequence[float]
    size: int
    #: If the form holds only under a condition: that, and where it is met.
    guard: tuple[Expr, Column] | None = None

    @property
    def total(self) -> float:
        return sum(self.costs) + _NODE_COST * self.size


class Test(NamedTuple):
    condition: Expr
    #: Whether the option is taken where the condition holds, or where it does not.
    is_direct: bool
    option: Option


class Choice(NamedTuple):
    """The last test is made first."""

    default: Option
    tests: tuple[Test, ...]
    costs: Sequence[float]
    total: float

    @property
    def options(self) -> list[Option]:
        return [self.default, *[test.option for test in self.tests]]

    def written(self, form_of: Callable[[Option], Expr] = itemgetter(0)) -> Expr:
        u = form_of(self.default)
        for condition, is_direct, option in self.tests:
            first, second = (form_of(option), u) if is_direct else (u, form_of(option))
            u = piecewise_of([(first, condition), (second, TRUE)])
        return u

    def extended(self, test: Test, holds: Column, price: float) -> Choice:
        triples = zip(test.option.costs, self.costs, holds, strict=True)
        costs = [new if bool(c) == test.is_direct else old for new, old, c in triples]
        total = self.total + sum(costs) - sum(self.costs) + price
        return Choice(self.default, (*self.tests, test), costs, total)


class Feature:
    """A quantity that code can test. NaN counts as above every bound."""

    def __init__(self, u: Expr, values: Column, price: float = 0.0) -> None:
        self.u, self.price = u, price
        self.values = [v if v < _LARGEST else math.inf for v in values]
        order = sorted(range(len(values)), key=self.values.__getitem__)
        self.in_order = itemgetter(*order, 0)
        self.ranked = self.in_order(self.values)[:-1]
        #: The places in that order after which a bound can lie.
        self.gaps = [i for i in range(len(order) - 1) if self.ranked[i] < self.ranked[i + 1]]

    def best_test(self, savings: Sequence[float]) -> tuple[float, bool, list[float]]:
        """What it saves, whether it is direct, and what each gap would save."""
        below = list(accumulate(self.in_order(savings)))
        at_gaps, whole = list(map(below.__getitem__, self.gaps)), below[-2]
        most, least = max(at_gaps, default=0.0), min(at_gaps, default=whole)
        if most >= whole - least:
            return most - self.price, True, at_gaps
        return whole - least - self.price, False, [whole - saving for saving in at_gaps]

    def bound(self, savings: Sequence[float]) -> tuple[str, float]:
        """A relation, and its right side."""
        first = last = savings.index(best := max(savings))
        while first and savings[first - 1] >= best - _SLACK:
            first -= 1
        while last + 1 < len(savings) and savings[last + 1] >= best - _SLACK:
            last += 1
        low, high = self.ranked[self.gaps[first]], self.ranked[self.gaps[last] + 1]
        return ("<=", 0.0) if low == 0 else ("<", _between(low, high))


def _between(low: float, high: float) -> float:
    """A short number above `low` and up to `high`."""
    if low < 0 <= high:
        return 0.0
    if high < 0:
        return -_between(-high, -low) if low > -math.inf else 2 * high
    if high == math.inf:
        return _LARGEST
    middle = math.sqrt(max(low, high * 1e-6)) * math.sqrt(high)
    margin = (high / low) ** 0.25 if low > high * 1e-6 else 30.0
    rounded = [float(f"{middle:.{k}e}") for k in range(17)]
    for bound in (10.0 ** round(math.log10(middle or high)), *rounded):
        if low < bound < high and middle / margin < bound < middle * margin:
            return bound
    return high


def exact(value: float) -> Expr:
    """The shortest decimal that reads as this double."""
    digits, _, exponent = f"{value!r}".partition("e")
    whole, _, fraction = digits.partition(".")
    return Number(int(whole + fraction) * fmpq(10) ** (int(exponent or 0) - len(fraction)))


#: Whatever is finite is below it, but for the very last doubles.
LARGEST = exact(_LARGEST)


def chosen(
    options: Sequence[Option], features: Sequence[Feature], values: Callable[[Expr], Column]
) -> Choice:
    starts = sorted((o for o in options if o.guard is None), key=lambda option: option.total)
    found = []
    for start in {id(o): o for o in [*starts[:_STARTS], options[0]]}.values():
        choice = Choice(start, (), start.costs, start.total)
        while len(choice.tests) < _MAX_TESTS and sum(choice.costs) > TEST_COST:
            extensions = _extensions(choice, options, features, values)
            best = min(extensions, key=lambda other: other.total, default=choice)
            if best.total >= choice.total:
                break
            choice = best
        found.append(choice)
    return min(found, key=lambda choice: choice.total)


def _extensions(
    choice: Choice,
    options: Sequence[Option],
    features: Sequence[Feature],
    values: Callable[[Expr], Column],
) -> Iterator[Choice]:
    promising = []
    for option in options:
        price = TEST_COST + _NODE_COST * option.size * (option not in choice.options)
        if option.guard is not None:
            yield choice.extended(Test(option.guard[0], True, option), option.guard[1], price)
            continue
        savings = list(map(sub, choice.costs, option.costs))
        if (most := sum(s for s in savings if s > 0) - price) > 0:
            promising.append((most, price, option, savings))
    if not promising:
        return
    own = call("abs", choice.written())
    features = [*features, Feature(own, values(own), TEST_COST / 2)]
    promising.sort(key=lambda item: -item[0])
    for _, price, option, savings in promising[:_RIVALS]:
        tests = [(feature.best_test(savings), feature) for feature in features if feature.gaps]
        if not tests:
            continue
        (_, is_direct, at_gaps), feature = max(tests, key=lambda item: item[0][0])
        relation, bound = feature.bound(at_gaps)
        test = Test(Relation(relation, (feature.u, exact(bound))), is_direct, option)
        holds = [COMPARISONS[relation](v, bound) for v in feature.values]
        yield choice.extended(test, holds, price + feature.price + _BOUND_COST * bool(bound))
