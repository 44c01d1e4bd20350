"""What an operator makes of a divisor that turns out to be zero, or that might be."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from saec.ir.nodes import Expr
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.algorithms.rational.field import (
    DoubtfulDivisorError,
)
from saec.passes.engine.workspace import note, undefined

_Function = Callable[..., Expr]


def dividing(function: _Function) -> _Function:
    """An operator that may find a divisor to be zero."""

    @wraps(function)
    def guarded(*arguments: Any) -> Expr:
        try:
            return function(*arguments)
        except ZeroDivisorError:
            return undefined("division by zero")

    return guarded


def cautious(function: _Function) -> _Function:
    """The same for one that keeps the value, and so may leave its argument as it is."""

    @wraps(function)
    def guarded(u: Expr, *arguments: Any) -> Expr:
        try:
            return dividing(function)(u, *arguments)
        except DoubtfulDivisorError as doubt:
            note("undecided", f"{doubt}, so {function.__name__} leaves the expression as it is")
            return u

    return guarded
