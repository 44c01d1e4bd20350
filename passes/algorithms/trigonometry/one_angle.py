"""An expression in the sine and the cosine of one angle, of which its others are multiples."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from flint import fmpq

from saec.ir.functions.entry import Family, Wave
from saec.ir.functions.notation import plus, square
from saec.ir.nodes import TWO, ZERO, Expr, Number, Product, Sum, Symbol
from saec.ir.parts import call, minus, over, power_of, product_of, sum_of, terms_of
from saec.ir.traversal import replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.trigonometry.angles import de_moivre, is_trigonometric
from saec.passes.algorithms.trigonometry.polynomials import WAVES
from saec.passes.algorithms.univariate import varying_nodes
from saec.passes.engine.context import simplified

SINE, COSINE = Symbol("#sine"), Symbol("#cosine")
_MAX_MULTIPLE = 40


class OneAngle(NamedTuple):
    """`body` has `SINE` and `COSINE` in the place of those of the angle."""

    family: Family
    angle: Expr
    body: Expr

    def wave(self, sine_power: int, cosine_power: int, angle: Expr | None = None) -> Expr:
        return call(
            wave_name(self.family, sine_power, cosine_power), self.angle if angle is None else angle
        )

    def square_of_sine(self, cosine: Expr) -> Expr:
        return simplified(Product((Number(self.family.sign), plus(square(cosine), -1))))

    def square_of_cosine(self, sine: Expr) -> Expr:
        return simplified(plus(Product((Number(self.family.sign), square(sine))), 1))

    def squares(self) -> Iterator[tuple[Expr, Expr]]:
        """The sine and then the cosine, each with its square in terms of the other."""
        yield SINE, self.square_of_sine(COSINE)
        yield COSINE, self.square_of_cosine(SINE)

    def secant_squared(self, tangent: Expr) -> Expr:
        return simplified(plus(Product((Number(-self.family.sign), square(tangent))), 1))

    def at(self, sine: Expr, cosine: Expr, body: Expr | None = None) -> Expr:
        return simplified(
            replace(self.body if body is None else body, {SINE: sine, COSINE: cosine})
        )

    def restored(self, u: Expr) -> Expr:
        return self.at(self.wave(1, 0), self.wave(0, 1), u)

    def in_half_tangent(self, t: Expr) -> Expr:
        below = self.secant_squared(t)
        return self.at(over(Product((TWO, t)), below), over(self.square_of_cosine(t), below))


def wave_name(family: Family, sine_power: int, cosine_power: int) -> str:
    return _NAMES[Wave(family, sine_power, cosine_power)]


_NAMES = {wave: name for name, wave in WAVES.items()}


def waves_in(u: Expr, x: Expr) -> list[Expr]:
    return [v for v in varying_nodes(u, x) if is_trigonometric(v)]


def in_one_angle(u: Expr, x: Expr) -> OneAngle | None:
    """Of the innermost waves, if they are of one family and their angles are commensurable."""
    waves = [v for v in waves_in(u, x) if not waves_in(v.children[0], x)]
    if len({WAVES[v.head].family for v in waves}) != 1:
        return None
    family, first = WAVES[waves[0].head].family, waves[0].children[0]
    shares = {v: _share(v.children[0], first, x) for v in waves}
    if any(shift is not ZERO for _, shift in filter(None, shares.values())):
        first = sum_of([term for term in terms_of(expanded(first)) if depends(term, x)])
        shares = {v: _share(v.children[0], first, x) for v in waves}
    found = {v: share for v, share in shares.items() if share}
    if len(found) < len(waves):
        return None
    unit = reduce(fmpq.gcd, [ratio for ratio, _ in found.values()])
    if any(abs(ratio / unit) > _MAX_MULTIPLE for ratio, _ in found.values()):
        return None
    forms = {
        v: _opened(WAVES[v.head], int((ratio / unit).p), shift)
        for v, (ratio, shift) in found.items()
    }
    angle = first if unit == 1 else expanded(simplified(Product((Number(unit), first))))
    return OneAngle(family, angle, simplified(replace(u, forms)))


def _share(angle: Expr, unit: Expr, x: Expr) -> tuple[fmpq, Expr] | None:
    """A number and a constant, with `angle = number*unit + constant`."""
    if angle is unit:
        return fmpq(1), ZERO
    ratio = cancelled(simplified(over(call("diff", angle, x), call("diff", unit, x))))
    if not isinstance(ratio, Number) or ratio is ZERO:
        return None
    shift = expanded(simplified(minus(angle, Product((ratio, unit)))))
    return None if depends(shift, x) else (ratio.value, shift)


def _opened(wave: Wave, n: int, shift: Expr) -> Expr:
    family, sign = wave.family, Number(wave.family.sign)
    s, c = de_moivre(SINE, COSINE, n, sign)
    if shift is not ZERO:
        a, b = call(family.sine, shift), call(family.cosine, shift)
        s, c = (
            Sum((Product((s, b)), Product((c, a)))),
            Sum((Product((c, b)), Product((sign, s, a)))),
        )
    return product_of([power_of(side, k) for side, k in zip((s, c), wave.powers, strict=True) if k])
