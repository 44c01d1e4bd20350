"""Points that satisfy assumptions: inside the region, at its edges, near 0 and far out.

Conditions that share variables are drawn together, a symbol at a time, each from the range that
the earlier ones leave it. The ranges only propose. A point counts once every condition is seen to
hold there, and every third proposal ignores the ranges, so that one too narrow would show.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import itemgetter
from random import Random

from flint import acb, arb, fmpq

from saec.ir.derivatives import as_derivative
from saec.ir.flint_state import flint_settings
from saec.ir.indexed import INDEX, indexed
from saec.ir.nodes import Expr, Symbol
from saec.ir.numeric.balls import NO_VALUE, Evaluator, is_constant, level_of
from saec.ir.numeric.samples import SAMPLE_POINTS, Point
from saec.ir.ranges import ANYTHING, REAL, WHOLE, End, Range, between, enclosing, exactly
from saec.ir.reasoning.conditions import Condition, Fact
from saec.ir.reasoning.linear import linear_form
from saec.ir.reasoning.propagation import learned, with_value
from saec.ir.reasoning.reasoner import Knowledge, Reasoner
from saec.ir.traversal import tree_size

#: The real and the imaginary part of each symbol.
_Values = dict[Expr, tuple[fmpq, fmpq]]

#: Where each point seeks to lie.
_STYLES = (
    "inside", "low edge", "high edge", "below zero", "inside", "far", "near zero", "below zero",
    "near an edge", "whole", "inside", "whole",
)  # fmt: skip
#: These hold for every symbol of a point, so that it also lies on the edges that they share.
_CORNERS = ("low edge", "high edge")
#: For all the points of some conditions, so many values are drawn at most.
_EFFORT = 600

#: A condition with more nodes gets fewer.
_USUAL_SIZE = 40
#: A power of two, so that a ball can lie exactly on an edge.
_NEAR = fmpq(1, 1024)
_ZERO = fmpq(0)


class Sampler:
    def __init__(
        self,
        near: Callable[[Iterable[Expr]], list[Condition]],
        about: Mapping[Expr, Sequence[Condition]],
    ) -> None:
        self._near, self._about = near, about
        #: For the level of each unknown function, its calls in the conditions.
        self._calls: dict[Expr, list[Expr]] = {}
        for u in about:
            if (level := _level(u)) is not None:
                self._calls.setdefault(level, []).append(u)
        self._drawn: dict[Expr, list[_Values]] = {}

    def points(self) -> list[Point]:
        return [partial(self._value, k) for k in range(len(_STYLES))]

    def _value(self, k: int, x: Symbol) -> acb:
        if x not in self._about and x not in self._calls:
            return SAMPLE_POINTS[k % len(SAMPLE_POINTS)](x)
        if x not in self._drawn:
            region = _Region(self._conditions_on(x))
            found = [values for _, values in sorted(region.drawn(), key=itemgetter(0))]
            self._drawn |= dict.fromkeys(region.symbols, found)
        samples = self._drawn[x]
        return _ball(samples[k % len(samples)][x]) if samples else NO_VALUE

    def _conditions_on(self, x: Expr) -> list[Condition]:
        """Calls of one function are bound together by its level."""
        variables = {x, *self._calls.get(x, ())}
        while True:
            conditions = self._near(variables)
            levels = {_level(u) for condition in conditions for u in condition.variables}
            calls = {u for level in levels if level for u in self._calls[level]}
            if calls <= variables:
                return conditions
            variables |= calls


def _level(u: Expr) -> Symbol | None:
    if type(u) is Symbol:
        return None
    if (found := indexed(u)) is not None:
        return level_of(str(found.base) + INDEX)
    derivative = as_derivative(u)
    return level_of(derivative.name) if derivative and not any(derivative.orders) else None


def _ball(value: tuple[fmpq, fmpq]) -> acb:
    return acb(*map(arb, value))


class _Region:
    def __init__(self, conditions: Sequence[Condition]) -> None:
        self._facts = [fact for condition in conditions for fact in condition.facts]
        self._size = max((tree_size(fact.subject) for fact in self._facts), default=0)
        self._about: dict[Expr, list[Condition]] = {}
        for condition in conditions:
            for x in condition.variables:
                self._about.setdefault(x, []).append(condition)
        self._plain = [x for x in self._about if type(x) is Symbol]
        self._calls = {level: u for u in self._about if (level := _level(u))}
        self.symbols = [*self._plain, *self._calls]
        self._known = learned(Knowledge({}, {}, {}), self._facts, self._about)

    def drawn(self) -> Iterator[tuple[int, _Values]]:
        """At most one point for each style, with the number of that."""
        draw, found = Random(" ".join(map(str, self.symbols))), set[int]()
        count = len(_STYLES)
        cost = (len(self.symbols) or 1) ** 2 * (1 + self._size // _USUAL_SIZE)
        for attempt in range(max(_EFFORT // cost, 3)):
            if (k := attempt % count) in found or self._known is None:
                continue
            round = attempt // count
            style = _STYLES[k] if round < 2 else draw.choice(_STYLES)
            is_complex = round % 2 == 0 and k % 2 == 0
            is_blind = (k + round) % 3 == 1 and k > 2
            values = self._proposal(draw, style, is_complex, is_blind=is_blind)
            if self._holds(values):
                found.add(k)
                yield k, values

    def _proposal(self, draw: Random, style: str, is_complex: bool, *, is_blind: bool) -> _Values:
        assert self._known is not None
        known, values = self._known, _Values()
        for x in (order := [*draw.sample(self._plain, len(self._plain)), *self._calls.values()]):
            r = Reasoner(known).range(x)
            if is_blind:
                r = Range(r.is_real, lattice=r.lattice)
            value = _drawn(draw, r.within(REAL), style)
            if is_complex and not r.is_real:
                shrink = draw.choice([1, 1, 4, 128])
                values[x] = value / shrink, _drawn(draw, REAL, "inside") / shrink
                continue
            values[x] = value, _ZERO
            known = known if x is order[-1] else with_value(known, x, value, self._about)
            if style not in _CORNERS:
                style = draw.choice([style, "inside"])
        for level, u in self._calls.items():  # such that the call has about the value drawn for it
            wanted, values[level] = values.pop(u)[0], (_ZERO, _ZERO)
            with flint_settings(prec=64):
                rest = enclosing(acb(self._at(values).value(u).real))
            values[level] = wanted - rest.low.value, _ZERO
        return values

    def _at(self, values: _Values) -> Evaluator:
        return Evaluator(lambda x: _ball(values.get(x, (_ZERO, _ZERO))))

    def _holds(self, values: _Values) -> bool:
        """By balls; or at an edge such as 1/3, which no ball can be, in exact arithmetic."""
        reals = {x: exactly(real) for x, (real, imaginary) in values.items() if not imaginary}
        return hold(self._facts, self._at(values), Reasoner(Knowledge(reals, {}, {})).range)


def hold(
    facts: Iterable[Fact], at: Evaluator, known: Callable[[Expr], Range] = lambda _: ANYTHING
) -> bool:
    """Whether each has a value, which its ball or what is `known` shows to be in its range."""
    with flint_settings(prec=256):
        return all(
            (value := at.value(subject)).is_finite()
            and (enclosing(value).implies(wanted) or known(subject).implies(wanted))
            for subject, wanted in facts
        )


def _drawn(draw: Random, r: Range, style: str) -> fmpq:
    """A value of a real range, in that style if there is room for one."""
    fraction = fmpq(2 * draw.randrange(2**20) + 1, 2**21)
    if style.endswith("edge"):
        side = {"low edge": -1, "high edge": 1}.get(style) or draw.choice([-1, 1])
        if not (end := r.low if side < 0 else r.high).infinity:
            if not end.nudge and (style != "near an edge" or r.lattice):
                return end.value
            r = r.within(between(end.value - _NEAR, end.value + _NEAR))
    elif style == "below zero":
        r = r.within(between(None, 0, "()"))
    elif style == "near zero":
        r = r.within(between(-16 * _NEAR, 16 * _NEAR))
    elif style == "whole":
        r = r.within(WHOLE)
    width = (40 if style == "far" else 3) * (1 + 2 * r.lattice.step if r.lattice else 1)
    centre = min(max(End(0), r.low), r.high).value
    low, high = (end.value for end in r.within(between(centre - width, centre + width))[1:3])
    if r.lattice and r.lattice.step:
        return low + r.lattice.step * (fraction * ((high - low) / r.lattice.step + 1)).floor()
    return low + (high - low) * fraction


def is_met(conditions: Sequence[Condition]) -> bool:
    """Whether a point is found for them."""
    return next(_Region(conditions).drawn(), None) is not None


def is_linear(condition: Condition) -> bool:
    return all(
        type(atom) is Symbol or is_constant(atom)
        for fact in condition.facts
        for atom in linear_form(fact.subject).terms
    )
