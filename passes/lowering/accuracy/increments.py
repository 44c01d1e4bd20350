"""How much a formula changes when its parts do, in a form with no cancellation.

This is the chain rule for finite differences (Kahan's divided differences): `f(v) - f(u)` is built
from `v - u` by an identity for each operation, so that two values are never subtracted.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from saec.ir.branches import unconditional_operands
from saec.ir.functions import FUNCTIONS, Function, function_of
from saec.ir.functions.entry import Wave
from saec.ir.functions.exponential import expm1
from saec.ir.functions.notation import ln
from saec.ir.functions.real import angle_of
from saec.ir.functions.steps import signum
from saec.ir.nodes import HALF, TWO, ZERO, Expr, Number, Power, Product, Sum
from saec.ir.parts import call, minus, negated, over, power_of, product_of, sum_of
from saec.ir.traversal import fold, rebuilt, with_operands
from saec.passes.engine.context import simplified

_SMALL_POWER = 6


class Change(NamedTuple):
    old: Expr
    new: Expr
    #: `new - old`
    step: Expr


def change_of(u: Expr, old: Mapping[Expr, Expr]) -> Change:
    """From `u` with some nodes as they are in `old`, to `u` itself."""
    given = {v: Change(was, v, simplified(minus(v, was))) for v, was in old.items()}
    found = _Differences(given).of(u)
    return found._replace(step=simplified(found.step))


class _Differences:
    def __init__(self, known: dict[Expr, Change]) -> None:
        self._known = known

    def of(self, u: Expr) -> Change:
        return fold(u, self._combine, unconditional_operands, self._known)

    def _through(self, form: Expr, *changes: Change) -> Change:
        """Of a form in the new values."""
        return _Differences({c.new: c for c in changes if c.step is not ZERO}).of(form)

    def _combine(self, u: Expr, parts: list[Change]) -> Change:
        if all(part.step is ZERO for part in parts):
            return Change(u, u, ZERO)
        olds = [part.old for part in parts]
        old = simplified(with_operands(u, olds))
        step = self._step(u, old, parts)
        return Change(old, u, minus(u, old) if step is None else step)

    def _step(self, u: Expr, old: Expr, parts: Sequence[Change]) -> Expr | None:
        if all(part.old is ZERO for part in parts) and old is ZERO and not isinstance(u, Sum):
            return rebuilt(u, [part.step for part in parts])
        if isinstance(u, Sum):
            return sum_of([part.step for part in parts])
        if type(u) is Product:
            return _product_step(parts)
        if type(u) is Power:
            if parts[0].old is ZERO:
                return None
            if isinstance(n := u.exponent, Number) and _is_small(n.value):
                return _power_step(parts[0], n.value)
            rate = self._through(Product((u.exponent, ln(u.base))), *parts).step
            return Product((old, expm1(rate)))
        function = function_of(u)
        return None if function is None else self._call_step(function, parts)

    def _call_step(self, function: Function, parts: Sequence[Change]) -> Expr | None:
        first, news = parts[0], [part.new for part in parts]
        if function.increment:
            return function.increment(*first)
        if function.wave and (found := _wave_step(function.wave, first)) is not None:
            return found
        if function.definition and not function.logarithm:
            return self._through(function.definition(*news), *parts).step
        if function.angle is None:
            return None
        family, *sides = function.angle
        sine, cosine = (self._through(side(first.new), first) for side in sides)
        # The sine of the difference, times that of the sum, is the difference of their squares.
        of_sum = Sum((Product((sine.new, cosine.old)), Product((sine.old, cosine.new))))
        rise = over(Product((sine.step, Sum((sine.old, sine.new)))), of_sum)
        if family.sign > 0:
            return call(FUNCTIONS[family.sine].undoes, rise)
        run = Sum((Product((sine.old, sine.new)), Product((cosine.old, cosine.new))))
        size = call("abs", angle_of(rise, run))
        return Product((Number(function.trend), signum(first.step), size))


def _product_step(factors: Sequence[Change]) -> Expr:
    """One factor changes at a time."""
    olds, news, steps = zip(*factors, strict=True)
    return sum_of([product_of([*news[:i], step, *olds[i + 1 :]]) for i, step in enumerate(steps)])


def _is_small(n: fmpq) -> bool:
    return bool(n.q <= 2 and abs(n.p) <= _SMALL_POWER)


def _power_step(base: Change, n: fmpq) -> Expr:
    u, v, d = base
    if n < 0:
        return negated(Product((_power_step(base, -n), power_of(u, n), power_of(v, n))))
    k = int(n.p)
    step = Product((d, sum_of([Product((_raised(u, i), _raised(v, k - 1 - i))) for i in range(k)])))
    return step if n.q == 1 else over(step, Sum((power_of(u, n), power_of(v, n))))


def _raised(u: Expr, n: int) -> Expr:
    return product_of([u] * n)


def _wave_step(wave: Wave, angle: Change) -> Expr | None:
    (sine, cosine, sign), (u, v, d) = wave.family, angle
    half = Product((HALF, d))
    middle = Sum((u, half))
    match wave.powers:
        case 1, 0:
            return Product((TWO, call(cosine, middle), call(sine, half)))
        case 0, 1:
            return Product((Number(2 * sign), call(sine, middle), call(sine, half)))
        case 1, -1:
            return over(call(sine, d), Product((call(cosine, u), call(cosine, v))))
        case -1, 1:
            return negated(over(call(sine, d), Product((call(sine, u), call(sine, v)))))
    return None
