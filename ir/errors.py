"""The errors that saec raises on purpose."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from saec.ir.expression import Expr


class SaecError(Exception):
    """The root of all of saec's errors."""

    #: The subexpression that was being rewritten, and the place in its source text, if known.
    node: Expr | None = None
    offset: int | None = None


class MathError(SaecError):
    """An operation was asked of something it does not apply to, or cannot be certified."""


class LimitError(SaecError):
    """A result would exceed one of the `Limits`, and was not computed."""


class PassError(SaecError):
    """A pass crashed, or its rules rewrite one another for ever."""
