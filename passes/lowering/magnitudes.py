"""Values that may leave the range of a double, written as `mantissa*exp(scale)`.

The scales of factors add, and a sum takes the greatest of its terms'. So where a huge factor meets
a tiny one, or goes into a logarithm, the scales can be combined before any exponential is taken.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from saec.ir.functions import Function, function_of
from saec.ir.functions.complex_parts import real_part
from saec.ir.functions.exponential import expm1
from saec.ir.functions.gamma import factorial_as_call
from saec.ir.functions.notation import exp, ln
from saec.ir.functions.steps import maximum, signum
from saec.ir.nodes import (
    HALF,
    MINUS_ONE,
    ONE,
    ZERO,
    Expr,
    Factorial,
    Number,
    Power,
    Product,
    Relation,
    Sum,
)
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    negated,
    power_of,
    product_of,
    scaled,
    split_coefficient,
    sum_of,
    terms_of,
    with_coefficient,
)
from saec.passes.engine.context import reasoner

#: An exponential whose argument stays within this cannot spoil a product.
_HARMLESS = 200
#: From this power on, a base of an ordinary size can overflow.
_HIGH_POWER = 30
#: A scale of more parts is not carried on, so that a long chain takes linear time.
_MAX_PARTS = 8

#: A sum, as the coefficient of each term.
Scale = Mapping[Expr, fmpq]


class Magnitude(NamedTuple):
    scale: Scale
    mantissa: Expr = ONE
    may_overflow: bool = True
    may_underflow: bool = True
    #: Whether the scale has logarithms, whose rounding makes this form the second choice.
    is_rough: bool = False
    #: Whether it comes of powers of variables alone, which are not worth a second form.
    is_mild: bool = False
    #: Whether it divides by a sum. Its huge and tiny parts have then been paired.
    is_ratio: bool = False
    #: The form holds where these do.
    provisos: tuple[Expr, ...] = ()

    def value(self) -> Expr:
        factors = [] if self.mantissa is ONE else list(factors_of(self.mantissa))
        return product_of(factors + [exp(written(self.scale))] * bool(self.scale))


def is_exponential(u: Expr) -> bool:
    """Whether `u` is an exponential, or a term of it has one for a factor."""
    u = base_and_exponent(u)[0]
    return any(
        _growth(base_and_exponent(factor)[0]) for term in terms_of(u) for factor in factors_of(term)
    )


def _growth(u: Expr) -> int:
    """The k for which a call grows like exp(k*argument)."""
    if (function := function_of(u)) is None:
        return 0
    wave = function.wave
    return sum(wave.powers) if wave and wave.family.sign > 0 else int(u.head == "exp")


def _combination(scales: Iterable[tuple[Scale, fmpq | int]]) -> Scale:
    total: dict[Expr, fmpq] = {}
    for scale, weight in scales:
        for term, c in scale.items():
            total[term] = total.get(term, 0) + c * weight
    return {term: c for term, c in total.items() if c}


def _as_scale(u: Expr) -> Scale:
    c, factors = split_coefficient(u)
    return {product_of(factors): c}


def written(scale: Scale) -> Expr:
    """With u + abs(u) as 2*max(u, 0), which has a value at both infinities."""
    rest = dict(scale)
    for size, c in scale.items():
        if size.head == "abs" and abs(rest.get(u := size.children[0], ZERO.value)) == abs(c):
            side = u if rest.pop(u) == c else negated(u)
            rest[maximum(side, ZERO)] = 2 * rest.pop(size)
    return sum_of([scaled(term, c) for term, c in rest.items()])


def _size(scale: Scale) -> Scale:
    if len(scale) == 1:
        return {call("abs", term): abs(c) for term, c in scale.items()}
    return {call("abs", written(scale)): fmpq(1)}


class Magnitudes:
    def __init__(self, is_complex: bool) -> None:
        self._is_complex, self._reasoner = is_complex, reasoner(takes_reals=not is_complex)

    def of(self, u: Expr, inner: Sequence[Magnitude | None]) -> Magnitude | None:
        """Given those of its operands; `None` for a value that stays in range."""
        if isinstance(u, Sum):
            return self._of_sum(u.operands, inner)
        if type(u) is Product:
            return _of_product(u.children, self.visible(u.children, inner))
        if type(u) is Power:
            return self._of_power(u.base, u.exponent, inner[0])
        if type(u) is Factorial:
            u = factorial_as_call(u.operand)
        return (function := function_of(u)) and self._of_call(u, function)

    def visible(
        self, factors: Sequence[Expr], inner: Sequence[Magnitude | None]
    ) -> list[Magnitude | None]:
        return [
            None if m and m.is_ratio and type(factor) is Product else m
            for factor, m in zip(factors, inner, strict=True)
        ]

    def _reach(self, u: Expr) -> tuple[bool, bool]:
        """Whether it may be large and positive, and whether large and negative."""
        r = self._reasoner.range(u)
        if self._is_complex and not r.is_real:
            return (not self._reasoner.is_constant(u),) * 2
        return (
            bool(r.high.infinity or r.high.value > _HARMLESS),
            bool(r.low.infinity or r.low.value < -_HARMLESS),
        )

    def _of_call(self, u: Expr, function: Function) -> Magnitude | None:
        growth, argument = _growth(u), u.children[0]
        if u is expm1(argument):
            return self._of_sum((exp(argument), MINUS_ONE), [self.of(exp(argument), []), None])
        if not (growth or function.logarithm) or not any(reach := self._reach(argument)):
            return None
        if u.head == "exp":
            return Magnitude(_as_scale(argument), ONE, *reach)
        if self._is_complex:
            return None
        if function.logarithm:
            scale, provisos = _as_scale(function.logarithm(argument)), self._positive(argument)
            return Magnitude(scale, may_underflow=False, is_rough=True, provisos=provisos)
        assert function.wave
        size = _size(_as_scale(argument))
        lack = Product((HALF, expm1(scaled(written(size), fmpq(-2)))))
        halves = negated(Product((signum(argument), lack))), Sum((ONE, lack))
        powers = [power_of(h, n) for h, n in zip(halves, function.wave.powers, strict=True) if n]
        scale = _combination([(size, growth)])
        return Magnitude(scale, product_of(powers), growth > 0, growth < 0, is_ratio=growth < 0)

    def _positive(self, u: Expr) -> tuple[Expr, ...]:
        return () if self._reasoner.is_positive(u) else (Relation(">", (u, ZERO)),)

    def _of_power(self, base: Expr, exponent: Expr, m: Magnitude | None) -> Magnitude | None:
        if m and isinstance(exponent, Number):
            n = exponent.value
            if self._is_complex and n.q != 1 and not self.has_real_scale(m):
                return None
            m = m._replace(
                scale=_combination([(m.scale, n)]),
                mantissa=ONE if m.mantissa is ONE else Power(m.mantissa, exponent),
                is_ratio=m.is_ratio or (n < 0 and m.mantissa is not ONE),
            )
            swapped = m._replace(may_overflow=m.may_underflow, may_underflow=m.may_overflow)
            return m if n > 0 else swapped
        is_low = isinstance(exponent, Number) and abs(exponent.value) < _HIGH_POWER
        if self._is_complex or is_low:
            return None
        if self._reasoner.is_constant(base):
            if not self._reasoner.is_positive(base):
                return None
            reach = self._reach(logarithm := Product((exponent, ln(base))))
            return Magnitude(_as_scale(logarithm), ONE, *reach, True) if any(reach) else None
        if self._reasoner.is_positive(base):
            scale = _as_scale(Product((exponent, ln(base))))
            return Magnitude(scale, is_rough=True, is_mild=True)
        return Magnitude(
            _as_scale(Product((exponent, ln(call("abs", base))))),
            Power(signum(base), exponent),
            is_rough=True,
            is_mild=True,
            provisos=(Relation("!=", (base, ZERO)),),
        )

    def has_real_scale(self, m: Magnitude) -> bool:
        """Only then may it be taken out of a logarithm or a root."""
        return not self._is_complex or all(map(self._reasoner.is_real, m.scale))

    def _of_sum(self, terms: Sequence[Expr], inner: Sequence[Magnitude | None]) -> Magnitude | None:
        sized = [m if m and not m.is_ratio else None for m in inner]
        found = [m for m in sized if m]
        if all(m.is_mild for m in found) or sum(m.is_rough for m in found) > _MAX_PARTS:
            return None
        may_overflow = any(m.may_overflow for m in found)
        may_underflow = all(m and m.may_underflow for m in sized)
        if not (may_overflow or may_underflow):
            return None
        groups: dict[Expr, tuple[Scale, list[Expr]]] = {}
        for term, m in zip(terms, sized, strict=True):
            scale, mantissa = m[:2] if m else ({}, term)
            groups.setdefault(written(scale), (scale, []))[1].append(mantissa)
        scales = [scale for scale, _ in groups.values()]
        mantissas = [sum_of(group) for _, group in groups.values()]
        top = self._greatest(scales)
        return _joint(found)._replace(
            scale=top,
            mantissa=self._shifted(scales, mantissas, top),
            may_overflow=may_overflow,
            may_underflow=may_underflow,
        )

    def _greatest(self, scales: Sequence[Scale]) -> Scale:
        if len(scales) == 1:
            return scales[0]
        if self._is_complex:
            parts = [real_part(written(scale)) if scale else ZERO for scale in scales]
            return {maximum(*parts): fmpq(1)}
        term, *others = {term: None for scale in scales for term in scale}
        if others:
            return {maximum(*map(written, scales)): fmpq(1)}
        low, *_, high = sorted(scale.get(term, ZERO.value) for scale in scales)
        size = term if self._reasoner.is_nonnegative(term) else call("abs", term)
        return _combination([({term: high + low}, HALF.value), ({size: high - low}, HALF.value)])

    def _shifted(self, scales: Sequence[Scale], mantissas: Sequence[Expr], top: Scale) -> Expr:
        """The sum, divided by exp(top). Of two like terms, one becomes 1."""
        if len(scales) == 2 and not self._is_complex:
            gap = _combination([(scales[0], 1), (scales[1], -1)])
            fall = written(_combination([(_size(gap), -1)]))
            first, second = mantissas
            if first is second:
                return _times(first, Sum((ONE, exp(fall))))
            if first is negated(second):
                return _times(second, signum(written(gap)), expm1(fall))
        shifted = [_combination([(scale, 1), (top, -1)]) for scale in scales]
        return sum_of([Magnitude(*pair).value() for pair in zip(shifted, mantissas, strict=True)])


def _times(*factors: Expr) -> Expr:
    coefficient, others = fmpq(1), list[Expr]()
    for factor in factors:
        if isinstance(factor, Number):
            coefficient *= factor.value
        else:
            others.append(factor)
    return with_coefficient(coefficient, others)


def _joint(parts: Sequence[Magnitude]) -> Magnitude:
    return Magnitude(
        {},
        ONE,
        any(m.may_overflow for m in parts),
        any(m.may_underflow for m in parts),
        any(m.is_rough for m in parts),
        all(m.is_mild for m in parts),
        any(m.is_ratio for m in parts),
        tuple(dict.fromkeys(proviso for m in parts for proviso in m.provisos)),
    )


def _of_product(factors: Sequence[Expr], sized: Sequence[Magnitude | None]) -> Magnitude | None:
    found = [m for m in sized if m]
    scale = _combination((m.scale, 1) for m in found)
    if not found or len(scale) > max(_MAX_PARTS, 2 * len(found)):
        return None
    mantissas = [m.mantissa if m else f for f, m in zip(factors, sized, strict=True)]
    return _joint(found)._replace(scale=scale, mantissa=_times(*mantissas))
