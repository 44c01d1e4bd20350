"""The errors that saec raises on purpose."""

from __future__ import annotations

import os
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

    #: What went wrong and where, in words that do not depend on the input.
    fault: str = ""


def raised_at(error: BaseException, file: str | None = None) -> str:
    """The innermost file and line of a traceback; the innermost in `file`, if that is in it."""
    places, frame = [("?", 0)], error.__traceback__
    while frame is not None:
        places.append((frame.tb_frame.f_code.co_filename, frame.tb_lineno))
        frame = frame.tb_next
    name, line = ([place for place in places if place[0] == file] or places)[-1]
    return f"{os.path.basename(name)}:{line}"
