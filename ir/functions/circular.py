"""The circular functions and their inverses."""

from __future__ import annotations

from collections.abc import Mapping

from flint import acb, fmpq

from saec.ir.functions.entry import Approach, Family, Function, Spelling, Wave
from saec.ir.functions.notation import (
    exp,
    inverse,
    inverse_root,
    ln,
    one_minus_square,
    one_plus_square,
    root,
    square,
    times,
    times_i,
)
from saec.ir.functions.real import angle_of
from saec.ir.functions.reciprocal import of_reciprocal
from saec.ir.nodes import (
    HALF,
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    TWO,
    UNDEFINED,
    ZERO,
    Expr,
    Number,
    Product,
    Sum,
)
from saec.ir.parts import call, infinite_sign, minus, negated, over
from saec.ir.ranges import between

CIRCULAR = Family("sin", "cos", -1)

_ABOVE_PI = fmpq(355, 113)
_RIGHT_ANGLES = between(-_ABOVE_PI / 2, _ABOVE_PI / 2)
_ROOT_2, _ROOT_3 = root(TWO), root(Number(3))
_ANGLES = [times(k, 12, PI) for k in (0, 2, 3, 4, 6, 8, 9, 10)]  # 0, 30°, 45°, … 150°
_SINES = [ZERO, HALF, times(1, 2, _ROOT_2), times(1, 2, _ROOT_3), ONE]
_TANGENTS = [ZERO, times(1, 3, _ROOT_3), ONE, _ROOT_3, UNDEFINED]
_SECANTS = [ONE, times(2, 3, _ROOT_3), _ROOT_2, TWO, UNDEFINED]


def _half_turn(quadrant: list[Expr], sign: int) -> dict[Expr, Expr]:
    """Values from 0 up to pi, given those up to pi/2 and the sign of f(pi - u)/f(u)."""
    mirrored = [value if sign > 0 else negated(value) for value in quadrant[3:0:-1]]
    return dict(zip(_ANGLES, quadrant + mirrored, strict=True))


def _inverted(values: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
    """The first argument that gives each value."""
    return {value: u for u, value in reversed(list(values.items())) if value is not UNDEFINED}


def _arcsine(u: Expr) -> Expr:
    return over(ln(Sum((times_i(u), root(one_minus_square(u))))), IMAGINARY_UNIT)


def _arctangent(u: Expr) -> Expr:
    logarithms = minus(ln(minus(ONE, times_i(u))), ln(Sum((ONE, times_i(u)))))
    return Product((HALF, IMAGINARY_UNIT, logarithms))


def _arcsine_at_end(at: Approach, place: Expr, u: Expr) -> Expr | None:
    if place not in (ONE, MINUS_ONE):
        return None
    half = call("asin", root(over(minus(ONE, Product((place, u))), TWO)))
    return Product((place, minus(over(PI, TWO), Product((TWO, half)))))


def _arccosine_at_end(at: Approach, place: Expr, u: Expr) -> Expr | None:
    return minus(over(PI, TWO), call("asin", u)) if place in (ONE, MINUS_ONE) else None


def _far_arctangent(at: Approach, place: Expr, u: Expr) -> Expr | None:
    side = infinite_sign(place)
    return minus(times(side, 2, PI), call("atan", inverse(u))) if side else None


def _cosine_of_arctangent(u: Expr) -> Expr:
    return inverse_root(one_plus_square(u))


_SIN, _COS = _half_turn(_SINES, 1), _half_turn(_SINES[::-1], -1)

_COT, _SEC = _half_turn(_TANGENTS[::-1], -1), _half_turn(_SECANTS, -1)
_CSC = _half_turn(_SECANTS[::-1], 1)


def _secant_slope(u: Expr) -> Expr:
    return Product((inverse(square(u)), inverse_root(one_minus_square(inverse(u)))))


def _twice_square_of_half(name: str, u: Expr) -> Expr:
    return Product((TWO, square(call(name, over(u, TWO)))))


# fmt: off
_WAVES = (
    Function(
        "sin", Spelling("Sin", "sin", r"\sin", "sin", "sin"), acb.sin,
        partials=[lambda u: call("cos", u)], image=between(-1, 1),
        values=_SIN, parity=-1, half_period=PI, undoes="asin", wave=Wave(CIRCULAR, 1, 0),
        exponential=lambda u: over(minus(exp(times_i(u)), inverse(exp(times_i(u)))), times_i(TWO)),
        is_reserved=True,
    ),
    Function(
        "cos", Spelling("Cos", "cos", r"\cos", "cos", "cos"), acb.cos,
        partials=[lambda u: negated(call("sin", u))], image=between(-1, 1),
        values=_COS, parity=1, half_period=PI, undoes="acos", wave=Wave(CIRCULAR, 0, 1),
        exponential=lambda u: over(Sum((exp(times_i(u)), inverse(exp(times_i(u))))), TWO),
        offsets=[
            lambda u: minus(ONE, _twice_square_of_half("sin", u)),
            lambda u: minus(_twice_square_of_half("cos", u), ONE),
        ],
        is_reserved=True,
    ),
    Function(
        "tan", Spelling("Tan", "tan", r"\tan", "tan", "tan"), acb.tan,
        partials=[lambda u: square(call("sec", u))],
        values=_half_turn(_TANGENTS, -1), parity=-1, half_period=PI, half_period_sign=1,
        undoes="atan", wave=Wave(CIRCULAR, 1, -1),
        definition=lambda u: over(call("sin", u), call("cos", u)),
        is_reserved=True,
    ),
    Function(
        "cot", Spelling("Cot", "cot", r"\cot"), acb.cot,
        partials=[lambda u: negated(square(call("csc", u)))],
        values=_COT, parity=-1, half_period=PI, half_period_sign=1, undoes="acot",
        wave=Wave(CIRCULAR, -1, 1), definition=lambda u: over(call("cos", u), call("sin", u)),
        is_reserved=True,
    ),
    Function(
        "sec", Spelling("Sec", "sec", r"\sec"), acb.sec,
        partials=[lambda u: Product((call("sec", u), call("tan", u)))],
        values=_SEC, parity=1, half_period=PI, undoes="asec",
        wave=Wave(CIRCULAR, 0, -1), definition=lambda u: inverse(call("cos", u)),
        is_reserved=True,
    ),
    Function(
        "csc", Spelling("Csc", "csc", r"\csc"), acb.csc,
        partials=[lambda u: Product((MINUS_ONE, call("cot", u), call("csc", u)))],
        values=_CSC, parity=-1, half_period=PI, undoes="acsc",
        wave=Wave(CIRCULAR, -1, 0), definition=lambda u: inverse(call("sin", u)),
        is_reserved=True,
    ),
)
_ARCSINE, _ARCCOSINE, _ARCTANGENT = _INVERSES = (
    Function(
        "asin", Spelling("ArcSin", "asin", r"\arcsin", "asin", "arcsin"), acb.asin,
        partials=[lambda u: inverse_root(one_minus_square(u))], image=_RIGHT_ANGLES, trend=1,
        aliases=["arcsin"], cut=one_minus_square, values=_inverted(_SIN), parity=-1,
        angle=(CIRCULAR, lambda u: u, lambda u: root(one_minus_square(u))), exponential=_arcsine,
        offsets=[lambda u: minus(over(PI, TWO), call("acos", u))],
        eventual=_arcsine_at_end, is_reserved=True,
    ),
    Function(
        "acos", Spelling("ArcCos", "acos", r"\arccos", "acos", "arccos"), acb.acos,
        partials=[lambda u: negated(inverse_root(one_minus_square(u)))],
        image=between(0, _ABOVE_PI), trend=-1,
        aliases=["arccos"], cut=one_minus_square, values=_inverted(_COS) | {MINUS_ONE: PI},
        angle=(CIRCULAR, lambda u: root(one_minus_square(u)), lambda u: u),
        exponential=lambda u: minus(over(PI, TWO), _arcsine(u)),
        offsets=[
            lambda u: minus(over(PI, TWO), call("asin", u)),
            lambda u: Product((TWO, call("asin", root(over(minus(ONE, u), TWO))))),
        ],
        eventual=_arccosine_at_end, is_reserved=True,
    ),
    Function(
        "atan", Spelling("ArcTan", "atan", r"\arctan", "atan", "arctan"), acb.atan,
        partials=[lambda u: inverse(one_plus_square(u))], image=_RIGHT_ANGLES, trend=1,
        aliases=["arctan"], cut=one_plus_square, parity=-1, exponential=_arctangent,
        values=_inverted(dict(zip(_ANGLES, _TANGENTS, strict=False))) | {IMAGINARY_UNIT: UNDEFINED},
        angle=(CIRCULAR, lambda u: Product((u, _cosine_of_arctangent(u))), _cosine_of_arctangent),
        eventual=_far_arctangent,
        increment=lambda u, v, d: angle_of(d, Sum((ONE, Product((u, v))))),
        offsets=[
            lambda u: minus(over(PI, TWO), angle_of(ONE, u)),
            lambda u: minus(angle_of(ONE, negated(u)), over(PI, TWO)),
        ],
        is_reserved=True,
    ),
)
ENTRIES = (
    *_WAVES,
    *_INVERSES,
    of_reciprocal(
        _ARCTANGENT, "acot", Spelling("ArcCot", "acot", r"\operatorname{arccot}"),
        lambda u: negated(inverse(one_plus_square(u))),
        _inverted(dict(zip(_ANGLES, _TANGENTS[::-1], strict=False))) | {IMAGINARY_UNIT: UNDEFINED},
        ["arccot"], at_zero=1,
    ),
    of_reciprocal(
        _ARCCOSINE, "asec", Spelling("ArcSec", "asec", r"\operatorname{arcsec}"), _secant_slope,
        _inverted(_SEC) | {MINUS_ONE: PI, ZERO: UNDEFINED}, ["arcsec"],
    ),
    of_reciprocal(
        _ARCSINE, "acsc", Spelling("ArcCsc", "acsc", r"\operatorname{arccsc}"),
        lambda u: negated(_secant_slope(u)), _inverted(_CSC) | {ZERO: UNDEFINED}, ["arccsc"],
    ),
)
# fmt: on
