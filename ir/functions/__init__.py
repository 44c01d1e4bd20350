"""The built-in functions. One entry holds all that saec knows of a function."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from flint import acb, fmpq

from saec.ir.nodes import (
    HALF,
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    TWO,
    UNDEFINED,
    ZERO,
    Call,
    Expr,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.parts import call, minus, negated, over, split_coefficient, with_coefficient

Formula = Callable[[Expr], Expr]


class Function(NamedTuple):
    """A function of one complex argument.

    Its series comes from `definition` if it has one, and otherwise from integrating `derivative`;
    only `exp`, `ln`, `sin`, `cos`, `sinh` and `cosh` have series of their own.
    """

    name: str
    ball: Callable[[acb], acb]
    derivative: Formula
    #: Exact values at simplified arguments.
    values: Mapping[Expr, Expr]
    #: Its name in the Wolfram Language and in SymPy.
    wolfram: str
    sympy: str
    #: Its name in C and in NumPy; with none, generated code uses the definition.
    c: str = ""
    numpy: str = ""
    #: 1 if even, -1 if odd, 0 if neither.
    parity: int = 0
    #: f(u + half_period) is `half_period_sign * f(u)`; a multiple of pi or of sqrt(-1)*pi.
    half_period: Expr | None = None
    half_period_sign: int = -1
    #: The function g with f(g(u)) = u for every u.
    undoes: str = ""
    definition: Formula | None = None
    aliases: tuple[str, ...] = ()


def _times(p: int, q: int, unit: Expr) -> Expr:
    return with_coefficient(fmpq(p, q), split_coefficient(unit)[1])


def _square(u: Expr) -> Expr:
    return Power(u, TWO)


def _inverse_root(u: Expr) -> Expr:
    """1/sqrt(1 - u^2)"""
    return Power(minus(ONE, _square(u)), negated(HALF))


_ROOT_2, _ROOT_3 = Power(TWO, HALF), Power(Number(3), HALF)
_I_PI = Product((IMAGINARY_UNIT, PI))
_ANGLES = [_times(k, 12, PI) for k in (0, 2, 3, 4, 6, 8, 9, 10)]  # 0, 30°, 45°, … 150°
_SINES = [ZERO, HALF, _times(1, 2, _ROOT_2), _times(1, 2, _ROOT_3), ONE]
_TANGENTS = [ZERO, _times(1, 3, _ROOT_3), ONE, _ROOT_3, UNDEFINED]
_SECANTS = [ONE, _times(2, 3, _ROOT_3), _ROOT_2, TWO, UNDEFINED]


def _half_turn(quadrant: list[Expr], sign: int) -> dict[Expr, Expr]:
    """Values from 0 up to pi, given those up to pi/2 and the sign of f(pi - u)/f(u)."""
    mirrored = [value if sign > 0 else negated(value) for value in quadrant[3:0:-1]]
    return dict(zip(_ANGLES, quadrant + mirrored, strict=True))


def _inverted(values: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
    """The first argument that gives each value."""
    return {value: u for u, value in reversed(list(values.items())) if value is not UNDEFINED}


_SIN, _COS = _half_turn(_SINES, 1), _half_turn(_SINES[::-1], -1)
_QUARTER_TURN = _times(1, 2, _I_PI)

# fmt: off
_ENTRIES = (
    Function("sin", acb.sin, lambda u: call("cos", u), _SIN,
             "Sin", "sin", "sin", "sin", parity=-1, half_period=PI, undoes="asin"),
    Function("cos", acb.cos, lambda u: negated(call("sin", u)), _COS,
             "Cos", "cos", "cos", "cos", parity=1, half_period=PI, undoes="acos"),
    Function("tan", acb.tan, lambda u: _square(call("sec", u)), _half_turn(_TANGENTS, -1),
             "Tan", "tan", "tan", "tan", parity=-1, half_period=PI, half_period_sign=1,
             undoes="atan", definition=lambda u: over(call("sin", u), call("cos", u))),
    Function("cot", acb.cot, lambda u: negated(_square(call("csc", u))),
             _half_turn(_TANGENTS[::-1], -1),
             "Cot", "cot", parity=-1, half_period=PI, half_period_sign=1,
             definition=lambda u: over(call("cos", u), call("sin", u))),
    Function("sec", acb.sec, lambda u: Product((call("sec", u), call("tan", u))),
             _half_turn(_SECANTS, -1),
             "Sec", "sec", parity=1, half_period=PI,
             definition=lambda u: Power(call("cos", u), MINUS_ONE)),
    Function("csc", acb.csc, lambda u: Product((MINUS_ONE, call("cot", u), call("csc", u))),
             _half_turn(_SECANTS[::-1], 1),
             "Csc", "csc", parity=-1, half_period=PI,
             definition=lambda u: Power(call("sin", u), MINUS_ONE)),
    Function("asin", acb.asin, _inverse_root, _inverted(_SIN),
             "ArcSin", "asin", "asin", "arcsin", parity=-1, aliases=("arcsin",)),
    Function("acos", acb.acos, lambda u: negated(_inverse_root(u)),
             _inverted(_COS) | {MINUS_ONE: PI},
             "ArcCos", "acos", "acos", "arccos", aliases=("arccos",)),
    Function("atan", acb.atan, lambda u: Power(Sum((ONE, _square(u))), MINUS_ONE),
             _inverted(dict(zip(_ANGLES, _TANGENTS, strict=False))) | {IMAGINARY_UNIT: UNDEFINED},
             "ArcTan", "atan", "atan", "arctan", parity=-1, aliases=("arctan",)),
    Function("sinh", acb.sinh, lambda u: call("cosh", u),
             {ZERO: ZERO, _QUARTER_TURN: IMAGINARY_UNIT},
             "Sinh", "sinh", "sinh", "sinh", parity=-1, half_period=_I_PI),
    Function("cosh", acb.cosh, lambda u: call("sinh", u), {ZERO: ONE, _QUARTER_TURN: ZERO},
             "Cosh", "cosh", "cosh", "cosh", parity=1, half_period=_I_PI),
    Function("tanh", acb.tanh, lambda u: Power(call("cosh", u), Number(-2)),
             {ZERO: ZERO, _QUARTER_TURN: UNDEFINED},
             "Tanh", "tanh", "tanh", "tanh", parity=-1, half_period=_I_PI, half_period_sign=1,
             definition=lambda u: over(call("sinh", u), call("cosh", u))),
    Function("exp", acb.exp, lambda u: call("exp", u), {ZERO: ONE, _QUARTER_TURN: IMAGINARY_UNIT},
             "Exp", "exp", "exp", "exp", half_period=_I_PI, undoes="ln"),
    Function("ln", acb.log, lambda u: Power(u, MINUS_ONE),
             {ZERO: UNDEFINED, ONE: ZERO, MINUS_ONE: _I_PI, IMAGINARY_UNIT: _QUARTER_TURN},
             "Log", "log", "log", "log"),
    Function("abs", lambda z: acb(abs(z)), lambda u: over(u, call("abs", u)), {IMAGINARY_UNIT: ONE},
             "Abs", "Abs", "fabs", "abs", parity=1),
)
# fmt: on

FUNCTIONS = {function.name: function for function in _ENTRIES}


def function_of(u: Expr) -> Function | None:
    """The entry of the built-in function that `u` calls, if it calls one."""
    return FUNCTIONS.get(u.head) if type(u) is Call and len(u.children) == 1 else None
