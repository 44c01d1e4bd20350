"""`saec check`: trying a rule on instances, the smallest first, for one that refutes it.

The instances are the hard places: 0, negative and imaginary numbers, points on the cuts and just
beside them, multiples of pi, odd and even integers, and what lies around each number in the rule.
A counterexample is certain, since its two values are balls that do not meet.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain, count, islice, product
from random import Random
from typing import NamedTuple

from flint import acb, arb, fmpq

from saec.inspection.verifier import evaluator_at
from saec.ir.binding import free_symbols
from saec.ir.derivatives import is_unknown_call
from saec.ir.errors import LimitError, MathError
from saec.ir.flint_state import flint_settings
from saec.ir.nodes import (
    FALSE,
    IMAGINARY_UNIT,
    ONE,
    PI,
    TRUE,
    UNDEFINED,
    ZERO,
    Expr,
    List,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    Truth,
)
from saec.ir.numeric.balls import NO_VALUE, is_constant
from saec.ir.numeric.probe import Verdict, shown
from saec.ir.parts import call, is_algebraic, minus, over
from saec.ir.printing.text import excerpt
from saec.ir.reasoning.assumptions import NOTHING, Assumptions
from saec.ir.traversal import occurs, postorder
from saec.passes.algorithms.dependence import substituted
from saec.passes.algorithms.effort import attempt
from saec.passes.algorithms.matching.laws import Law
from saec.passes.engine.context import simplified, using
from saec.passes.engine.workspace import Workspace

Values = Mapping[Expr, Expr]

#: So many instances are tried in order of size, and as many at random. Of those, so many are
#: compared at most.
_TRIED, _COMPARED = 4000, 900
_PRECISION = 256
#: For each constant of a rule, so many per cent of it are tried, plus so much.
_AROUND = [(100, 0), (100, 1), (100, -1), (-100, 0), (200, 0), (50, 0), (99, 0), (101, 0)]


class Instance(NamedTuple):
    values: Values
    #: The value of each side, in words.
    sides: tuple[str, str] = ("", "")


class Finding(NamedTuple):
    verdict: Verdict
    #: How many instances bore the rule out.
    agreed: int = 0
    #: The counterexample. Or, for a rule that holds, an instance where the right side has no value.
    instance: Instance | None = None
    #: Why it is unchecked.
    reason: str = ""


def checked(law: Law, given: Assumptions) -> Finding:
    """Its other symbols meet what is `given`. No rule but the standard ones has a part in it."""
    with Workspace(), using(None, NOTHING):
        sides = List(law.arrow.children[:2])
        if (unknown := next(filter(is_unknown_call, postorder(sides)), None)) is not None:
            return Finding(Verdict.UNCHECKED, reason=f"{unknown.head} is an unknown function")
        return _Search(law, given).finding()


class _Search:
    def __init__(self, law: Law, given: Assumptions) -> None:
        self._law = law
        literal = [x for x in free_symbols(law.arrow) if x not in law.variables]
        conditions = [c.stated for c in given.near(literal)]
        self._assumed = conditions
        self._symbols = list(dict.fromkeys([*literal, *free_symbols(List(conditions))]))
        #: A pattern's variable hides a symbol of its name, so the two are kept apart by position.
        self._unknowns: list[Expr] = [*law.variables, *self._symbols]
        numbers = _numbers(List((law.arrow, *conditions)))
        self._pools = [self._pool(k, numbers) for k in range(len(self._unknowns))]

    def _pool(self, k: int, numbers: list[Expr]) -> list[Expr]:
        """Without the values that a part of the condition on this unknown alone refuses."""
        law, x = self._law, self._unknowns[k]
        if k >= len(law.variables):
            own = [c for c in self._assumed if free_symbols(c) == [x]]
            return [v for v in numbers if all(_truth(c, {x: v}) is TRUE for c in own)]
        guards = [g for g, _ in law.guards if free_symbols(g.body) == [x]]
        return [
            v
            for v in (*numbers, *_formulas(self._symbols, law.variables))
            if all(_truth(law.instance(g, {x: v}), {}) is not FALSE for g in guards)
        ]

    def finding(self) -> Finding:
        agreed, seen, lost = 0, set[tuple[Expr, ...]](), None
        for places in dict.fromkeys(_choices(list(map(len, self._pools)))):
            if (outcome := self._tried(places)) is None:
                continue
            verdict, instance = outcome
            if verdict is Verdict.FAILS:
                return Finding(verdict, agreed, self._shrunk(places, outcome))
            if (values := tuple(instance.values.values())) not in seen:
                seen.add(values)
                agreed += verdict is Verdict.HOLDS
            if lost is None and any(instance.sides):
                lost = self._shrunk(places, outcome)
            if len(seen) == _COMPARED:
                break
        if agreed or lost:
            return Finding(Verdict.HOLDS if agreed else Verdict.FAILS, agreed, lost)
        reason = "gives both sides a value" if seen else "meets its condition"
        return Finding(Verdict.UNCHECKED, reason=f"no instance was found that {reason}")

    def _shrunk(self, places: tuple[int, ...], outcome: tuple[Verdict, Instance]) -> Instance:
        """The simplest that goes wrong in the same way, by changing a value at a time."""
        for k in range(len(places)):
            for smaller in range(places[k]):
                found = self._tried(trial := (*places[:k], smaller, *places[k + 1 :]))
                if found and found[0] is outcome[0] and any(found[1].sides):
                    return self._shrunk(trial, found)
        return outcome[1]

    def _solved(self, bound: dict[Expr, Expr]) -> None:
        """Few draws would meet an equation, so its last variable is moved to where the secant
        through 0 and 1 has its root."""
        for guard, _ in self._law.guards:
            variables = [x for x in self._law.variables if occurs(x, guard.body)]
            if guard.body.head != "=" or len(variables) < 2:
                continue
            if _exact(self._law.instance(guard, bound)) is FALSE:
                at_0, at_1 = (
                    minus(*self._law.instance(guard, {**bound, variables[-1]: x}).children)
                    for x in (ZERO, ONE)
                )
                root = _exact(over(at_0, minus(at_0, at_1)))
                if root is not None and root is not UNDEFINED:
                    bound[variables[-1]] = root

    def _tried(self, places: tuple[int, ...]) -> tuple[Verdict, Instance] | None:
        """`None` if the instance does not meet the condition."""
        law, count = self._law, len(self._law.variables)
        values = [pool[k] for pool, k in zip(self._pools, places, strict=True)]
        bound = dict(zip(self._unknowns[:count], values, strict=False))
        point = dict(zip(self._unknowns[count:], values[count:], strict=True))
        if not all(_truth(c, point) is TRUE for c in self._assumed):
            return None
        self._solved(bound)
        for x in free_symbols(List(bound.values())):
            point.setdefault(x, Number(fmpq(-2, 3)))
        with suppress(MathError, LimitError):
            if all(_truth(law.instance(guard, bound), point) is TRUE for guard, _ in law.guards):
                left, right = (law.instance(side, bound) for side in (law.left, law.right))
                verdict, words = _compared(left, right, point)
                return verdict, Instance({**bound, **point, **bound}, words)
        return None


def _truth(condition: Expr, point: Values) -> Expr:
    """Where it is not decided as it stands, the symbols get their values."""
    outcome = _exact(condition)
    if outcome is not None and point and not isinstance(outcome, Truth):
        outcome = _exact(substituted(outcome, point))
    return FALSE if outcome is None or outcome is UNDEFINED else outcome


def _exact(u: Expr) -> Expr | None:
    try:
        return attempt(simplified, u, digits=2000)
    except MathError:
        return UNDEFINED


def _ball(u: Expr, point: Values) -> acb:
    with flint_settings(prec=_PRECISION):
        constants = evaluator_at(lambda _: NO_VALUE)
        return evaluator_at(lambda x: constants.value(point.get(x, x))).value(u)


def _is_sharp(value: acb) -> bool:
    return value.is_finite() and bool(value.rad() < (1 + abs(value)) * arb(2) ** -60)


def _compared(left: Expr, right: Expr, point: Values) -> tuple[Verdict, tuple[str, str]]:
    """By balls. On a cut or at a jump those need exact arguments, which simplifying gives."""
    balls = [_ball(u, point) for u in (left, right)]
    if all(map(_is_sharp, balls)) and balls[0].overlaps(balls[1]):
        return Verdict.HOLDS, ("", "")
    a, b = exact = [_exact_at(u, point) for u in (left, right)]
    if a is UNDEFINED or (a is b and a is not None):
        return Verdict.UNCHECKED if a is UNDEFINED else Verdict.HOLDS, ("", "")
    if isinstance(a, List) and isinstance(b, List) and len(a) == len(b):
        verdicts = {_compared(u, v, point)[0] for u, v in zip(a, b, strict=True)}
        verdict = next(v for v in (Verdict.FAILS, Verdict.UNCHECKED, *verdicts) if v in verdicts)
        return verdict, (excerpt(a), excerpt(b)) if verdict is Verdict.FAILS else ("", "")
    if isinstance(a, Truth) and isinstance(b, Truth):
        return Verdict.FAILS, (str(a), str(b))
    for k, u in enumerate(exact):
        if not _is_sharp(balls[k]) and u is not None and is_algebraic(u):
            balls[k] = _ball(u, point)
    words = _in_words(a, balls[0]), _in_words(b, balls[1])
    if b is UNDEFINED and balls[0].is_finite():
        return Verdict.UNCHECKED, words
    if all(map(acb.is_finite, balls)) and not balls[0].overlaps(balls[1]):
        return Verdict.FAILS, words
    return Verdict.HOLDS if all(map(_is_sharp, balls)) else Verdict.UNCHECKED, ("", "")


def _exact_at(u: Expr, point: Values) -> Expr | None:
    return _exact(call("substitute", u, List(point), List(point.values())) if point else u)


def _in_words(exact: Expr | None, ball: acb) -> str:
    if exact is UNDEFINED or isinstance(exact, Number) or not ball.is_finite():
        return "unknown" if exact is None else excerpt(exact, 60)
    return f"about {shown(ball)}" if exact is None else f"{excerpt(exact, 60)}, about {shown(ball)}"


def _choices(sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """A place in each pool: in order of their sum, and by turns at random."""
    if 0 in sizes:
        return
    draw = Random(0)
    ordered = chain.from_iterable(_summing_to(total, sizes) for total in range(sum(sizes) + 1))
    for k, places in enumerate(islice(ordered, _TRIED)):
        yield places
        if k >= _COMPARED // 6:
            yield tuple(int(size * draw.random() ** 2.5) for size in sizes)


def _summing_to(total: int, sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    if not sizes:
        yield from [()] * (total == 0)
        return
    room = sum(sizes[1:]) - len(sizes[1:])
    for first in reversed(range(max(total - room, 0), min(total + 1, sizes[0]))):
        yield from ((first, *rest) for rest in _summing_to(total - first, sizes[1:]))


@cache
def _usual() -> list[Expr]:
    """The simplest first."""

    def multiples(unit: Expr, *factors: str) -> list[Expr]:
        return [Product((Number(fmpq(factor)), unit)) for factor in factors]

    one, i = Number(1), IMAGINARY_UNIT
    gaussian = ["1 1", "-1 1", "-1 -1", "1 -1", "-2 1/10", "-2 -1/10", "3 4"]
    found = [
        *multiples(one, "1", "-1", "0", "2", "-2", "1/2", "-1/2", "3", "-3"),
        *multiples(i, "1", "-1"),
        *multiples(PI, "1", "-1", "1/2", "-1/2", "2"),
        *multiples(one, "4", "-4", "3/2", "-3/2", "1/3", "5", "6", "7"),
        *multiples(i, "2", "-2", "1/2"),
        *[Sum(multiples(one, a) + multiples(i, b)) for a, b in map(str.split, gaussian)],
        *multiples(Product((i, PI)), "1", "-1", "2", "1/2"),
        *multiples(PI, "3/2", "1/4", "-3/4", "1/3"),
        *multiples(one, "3/5", "4/5", "-5/2", "-5", "8", "9", "10", "-10", "1/10", "-1/10"),
        *[Power(Number(2), Number(fmpq(1, 2))), call("exp", one), *multiples(i, "4", "-7")],
        *multiples(one, "12", "15", "25", "41", "100", "-101", "1/1000", "-1/1000"),
        *multiples(one, *map(str, range(-12, 33))),
        *multiples(
            one, *[f"{k}/7" for k in range(-50, 51, 3)], *[f"{k}/20" for k in range(-19, 20, 2)]
        ),
        *[
            Sum(multiples(one, a) + multiples(i, b))
            for a, b in product(
                ["-3", "-1/2", "0", "1/3", "2"], ["-10", "-4", "-3/2", "1/5", "5/2", "7"]
            )
        ],
    ]
    return list(dict.fromkeys(map(simplified, found)))


def _numbers(rule: Expr) -> list[Expr]:
    """The usual ones, and those at, beside and between the constants of the rule."""
    written = [u for u in postorder(rule) if is_algebraic(u) and is_constant(u)]
    constants = [c for c in map(_exact, written[:60]) if c is not None and c is not UNDEFINED]
    unusual = [c for c in dict.fromkeys(constants) if c not in _usual()[:9]][:8]
    near = [
        Sum((Product((Number(fmpq(scale, 100)), c)), Number(shift)))
        for scale, shift in _AROUND
        for c in unusual
    ]
    usual = _usual()
    return list(dict.fromkeys([*usual[:24], *map(simplified, near), *usual[24:]]))


def _formulas(symbols: Sequence[Expr], variables: Sequence[Expr]) -> list[Expr]:
    """For a condition that asks about form, and for a variable that stands for one."""
    names = (Symbol(name) for name in chain("xyz", map("x_{}".format, count(1))))
    x = symbols[0] if symbols else next(x for x in names if x not in variables)
    return list(map(simplified, [x, Sum((x, Number(1))), Power(x, Number(2)), call("sin", x)]))
