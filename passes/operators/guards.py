"""What an operator makes of a divisor that turns out to be zero, or that might be."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from saec.ir.nodes import Expr
from saec.passes.algorithms.effort import UndecidedError
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.algorithms.rational.field import (
    DoubtfulDivisorError,
)
from saec.passes.engine.context import current
from saec.passes.engine.workspace import cache, note, provisionally, undefined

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


def or_left(subject: str) -> Callable[[_Function], Callable[..., Expr | None]]:
    """An operator whose search may fail. Its call then stays, with a note that says why."""

    def decorate(function: _Function) -> Callable[..., Expr | None]:
        @wraps(function)
        def guarded(*arguments: Any) -> Expr | None:
            failures: dict[tuple[Any, ...], str] = cache((function, current()))
            if arguments not in failures:
                try:
                    with provisionally():
                        return dividing(function)(*arguments)
                except (UndecidedError, DoubtfulDivisorError) as reason:
                    failures[arguments] = str(reason)
            note("undecided", f"{subject} stays as it is, since {failures[arguments]}")
            return None

        return guarded

    return decorate
