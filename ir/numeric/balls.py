"""Numeric evaluation in ball arithmetic: every value comes with a proven error bound.

Where an expression has no value, or the precision does not suffice, the ball is not finite.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from operator import eq, ge, gt, le, lt, mul, ne
from typing import Any

from flint import acb, arb, fmpq

from saec.ir.binding import is_binder
from saec.ir.flint_state import flint_settings
from saec.ir.functions import function_of
from saec.ir.nodes import HALF, PI, Call, Constant, Expr, Integer, Number, Symbol
from saec.ir.packed import Packed, PackedSum
from saec.ir.traversal import fold, postorder, replace

NO_VALUE = acb(arb.nan(), arb.nan())

#: The value of each symbol. It is called under the working precision.
Point = Callable[[Symbol], acb]

COMPARISONS: Mapping[str, Callable[[Any, Any], bool]] = {
    "=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge,
}  # fmt: skip

_PRECISIONS = (64, 256, 2048, 16384)


def _draw(*seed: object) -> fmpq:
    """A fraction in (0, 1) that depends on the seed alone, and not on Python's hash seed."""
    state = zlib.crc32(repr(seed).encode())
    for _ in range(3):  # CRCs of similar seeds are linearly related; squaring mixes them
        state = (state * (2 * state + 1) >> 16 ^ state * 40503) & 0xFFFFFFFF
    return fmpq(2 * state + 1, 2**33)


def complex_point(seed: int, width: int = 3) -> Point:
    """Symbols anywhere in a square around 0."""
    return lambda x: acb(
        *(arb(width * (_draw(*key) - fmpq(1, 2))) for key in ((x.name, seed), (seed, x.name)))
    )


def real_point(seed: int, low: int | fmpq, high: int | fmpq) -> Point:
    return lambda x: acb(low + (high - low) * _draw(x.name, seed))


SAMPLE_POINTS: Sequence[Point] = (
    complex_point(1),
    real_point(2, -1, 0),
    complex_point(3),
    real_point(4, 0, 1),
    real_point(5, -4, -1),
    real_point(6, -3, 3),
)
#: Beyond the first branches of the inverse functions.
_FAR_POINTS = [*(complex_point(seed, 30) for seed in range(10, 16)), real_point(16, -40, 40)]


class Evaluator:
    """The values of expressions at one point. Use it under `flint_settings(prec=…)`."""

    def __init__(self, point: Point, fixed: Mapping[Expr, acb] | None = None) -> None:
        self.point = point
        self.fixed = dict(fixed or {})
        self._values = dict(self.fixed)

    def value(self, u: Expr) -> acb:
        return fold(u, self.combine, self.parts, self._values)

    def parts(self, u: Expr) -> Sequence[Expr]:
        return u.children

    def combine(self, u: Expr, values: list[acb]) -> acb:
        if isinstance(u, Number):
            return acb(u.value)
        if isinstance(u, Symbol):
            return acb.pi() if u is PI else NO_VALUE if isinstance(u, Constant) else self.point(u)
        if not all(map(acb.is_finite, values)):
            return NO_VALUE
        if isinstance(u, PackedSum):
            return _polynomial_value(u.polynomial, values)
        match u.head, values:
            case "+", _:
                return sum(values, acb(0))
            case "*", _:
                return reduce(mul, values, acb(1))
            case "^", [base, exponent]:
                return _power(base, exponent, u.children[1])
            case "-", [left, right]:
                return left - right
            case "-", [operand]:
                return -operand
            case "/", [left, right]:
                return left / right
            case "!", [operand]:
                return (operand + 1).gamma()
        if function := function_of(u):
            is_outside = function.takes_reals and not all(z.imag.is_zero() for z in values)
            return NO_VALUE if is_outside else function.ball(*values)
        return self.unknown(u, values) if isinstance(u, Call) else NO_VALUE

    def unknown(self, u: Call, arguments: list[acb]) -> acb:
        """An unknown function stands for any, so take an entire one, chosen by its name."""
        if is_binder(u):
            return NO_VALUE
        value = acb(1 + _draw(u.head))
        for wave in range(2):
            phase = sum((z * _draw(u.head, wave, i) for i, z in enumerate(arguments)), acb(1))
            value += (phase + _draw(u.head, wave)).sin()
        return value


def _power(base: acb, exponent: acb, written: Expr) -> acb:
    if base.contains(acb(0)) and not (exponent.imag.is_zero() and exponent.real > 0):
        return NO_VALUE
    if isinstance(written, Integer) and written.value.height_bits() < 1000:
        return base ** int(written)
    return base.sqrt() if written is HALF else base**exponent


def _polynomial_value(polynomial: Packed, values: list[acb]) -> acb:
    monomials, coefficients = polynomial.terms()
    terms = list(map(acb, coefficients))
    for value, column in zip(values, zip(*monomials, strict=True), strict=True):
        powers = {k: value ** int(k) for k in set(column)}
        terms = list(map(mul, terms, map(powers.__getitem__, column)))
    return sum(terms, acb(0))


def is_constant(u: Expr) -> bool:
    """Whether `u` has neither a symbol nor an unknown function in it."""
    return not any(
        type(node) is Symbol or (type(node) is Call and function_of(node) is None)
        for node in postorder(u)
    )


def refinements(u: Expr, point: Point, precisions: Sequence[int] = _PRECISIONS) -> Iterator[acb]:
    """The value of `u` at rising precisions."""
    for precision in precisions:
        with flint_settings(prec=precision):
            value = Evaluator(point).value(u)
        yield value


def constant_sign(u: Expr) -> int | None:
    """The sign of a real constant; `None` if `u` is not one, or the sign cannot be certified."""
    if isinstance(u, Number):
        return (u.value.p > 0) - (u.value.p < 0)
    if is_constant(u):
        for value in refinements(u, SAMPLE_POINTS[0]):
            if value.imag.is_zero() and (value.real > 0 or value.real < 0):
                return 1 if value.real > 0 else -1
            if excludes_zero(value):
                break
    return None


def imaginary_sign(u: Expr) -> int | None:
    """The sign of the imaginary part of a constant, if that can be certified."""
    for value in refinements(u, SAMPLE_POINTS[0], _PRECISIONS[:3]) if is_constant(u) else ():
        if value.is_finite() and (value.imag.is_zero() or not value.imag.contains(0)):
            return (value.imag > 0) - (value.imag < 0)
    return None


def excludes_zero(value: acb) -> bool:
    return value.is_finite() and not value.contains(acb(0))


def is_certainly_nonzero(u: Expr) -> bool:
    """Whether `u` is proven not to be identically zero, by a point where its ball excludes 0."""
    if isinstance(u, Number):
        return bool(u)
    if is_constant(u):
        return any(map(excludes_zero, refinements(u, SAMPLE_POINTS[0])))
    u = _with_derivatives_named(u)
    return any(
        excludes_zero(value)
        for precision in _PRECISIONS[:3]
        for point in (*SAMPLE_POINTS, *_FAR_POINTS)
        for value in refinements(u, point, (precision,))
    )


def may_be_constant(u: Expr) -> bool:
    """`False` if `u` is seen to take two values."""
    named = _with_derivatives_named(u)
    a, b = (next(refinements(named, point, (128,))) for point in SAMPLE_POINTS[1:4:2])
    return not (a.is_finite() and b.is_finite()) or a.overlaps(b)


def _with_derivatives_named(u: Expr) -> Expr:
    """The derivatives of unknown functions of symbols are independent of everything else."""
    names: dict[Expr, Expr] = {}
    for node in postorder(u):
        orders, inner = [], node
        while type(inner) is Call and inner.head == "diff" and len(inner.children) > 1:
            inner, x, *count = inner.children
            orders += [(repr(x), repr(count))]
        if orders and type(inner) is Call and all(type(a) is Symbol for a in inner.children):
            if len(orders) == len(dict(orders)) and function_of(inner) is None:
                names[node] = Symbol(f"{inner!r} {sorted(orders)}")
    return replace(u, names) if names else u
