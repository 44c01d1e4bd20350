"""What generated code computes, step by step in doubles, at many points at once."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce

from flint import acb

from saec.ir.branches import is_piecewise
from saec.ir.flint_state import flint_settings
from saec.ir.functions import Function, function_of
from saec.ir.nodes import FALSE, HALF, TRUE, Expr, Negation, Number, Power
from saec.ir.numeric.balls import COMPARISONS, Evaluator, nowhere
from saec.ir.traversal import fold, operands_of

#: A value at each point. A truth is 0 or 1.
Column = Sequence[float]

_LARGEST = sys.float_info.max
_OPERATORS: Mapping[str, Callable[[float, float], float]] = {
    "+": operator.add, "*": operator.mul, "and": min, "or": max, **COMPARISONS,
}  # fmt: skip


class Doubles:
    """It reads trees as the `powers` pass leaves them."""

    def __init__(self, variables: Mapping[Expr, Column], count: int) -> None:
        self._known = dict(variables)
        self._count = count

    def __len__(self) -> int:
        """How many columns it has computed."""
        return len(self._known)

    def values(self, code: Expr) -> Column:
        return fold(code, self._combine, operands_of, self._known)

    def _combine(self, u: Expr, columns: list[Column]) -> Column:
        if not columns:
            return [_constant(u)] * self._count
        if u.head in _OPERATORS:
            return reduce(partial(_mapped, _OPERATORS[u.head]), columns)
        if type(u) is Negation:
            return _mapped(operator.neg, *columns)
        if u.head in ("/", "not"):
            return _mapped(_quotient if u.head == "/" else operator.not_, *columns)
        if type(u) is Power:
            is_root = u.exponent is HALF
            return _mapped(_root, columns[0]) if is_root else _mapped(_power, *columns)
        if is_piecewise(u):
            value = columns.pop() if len(columns) % 2 else [math.nan] * self._count
            while columns:
                holds, chosen = columns.pop(), columns.pop()
                value = [a if c else b for a, c, b in zip(chosen, holds, value, strict=True)]
            return value
        function = function_of(u)
        assert function is not None
        with flint_settings(prec=192):
            return _mapped(_computed(function), *columns)


def _mapped(f: Callable[..., float], *columns: Column) -> Column:
    return list(map(f, *columns))


def _constant(u: Expr) -> float:
    if u is TRUE or u is FALSE:
        return float(u is TRUE)
    if isinstance(u, Number) and u.value.height_bits() < 1000:
        return int(u.value.p) / int(u.value.q)
    with flint_settings(prec=128):
        return _rounded(Evaluator(nowhere).value(u))


def _rounded(value: acb) -> float:
    return float(value.real) if value.is_finite() and value.imag.contains(0) else math.nan


def _quotient(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def _root(a: float) -> float:
    return math.sqrt(a) if a >= 0 else math.nan


def _power(a: float, b: float) -> float:
    try:
        return math.pow(a, b)
    except OverflowError:
        return math.nan if a < 0 and b % 1 else math.copysign(math.inf, a if b % 2 == 1 else 1)
    except ValueError:
        return math.nan if a else math.inf


def _in_library(function: Function) -> Callable[..., float] | None:
    """The C library's own, where Python passes that on."""
    found = getattr(math, function.spelling.c, None)
    return None if found is math.lgamma else found


def is_trusted(function: Function) -> bool:
    """Whether it rounds in a way that is not modelled here."""
    return not (_in_library(function) or function.takes_reals or function.is_linear)


def _computed(function: Function) -> Callable[..., float]:
    """One that the library lacks is taken to be correctly rounded."""

    def by_balls(*arguments: float) -> float:
        if any(map(math.isnan, arguments)):
            return math.nan
        return _rounded(function.ball(*[acb(max(-_LARGEST, min(a, _LARGEST))) for a in arguments]))

    if (native := _in_library(function)) is None:
        return by_balls

    def by_library(*arguments: float) -> float:
        try:
            return float(native(*arguments))
        except OverflowError:
            return math.copysign(math.inf, arguments[0] if function.parity < 0 else 1)
        except ValueError:
            return math.nan

    return by_library
