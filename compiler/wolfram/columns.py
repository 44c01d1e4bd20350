"""Mapping a pure function over numbers a column at a time: its body is walked once, not per item.

Any command that threads over lists has no effect, so it can be applied row by row. A command may
also declare a quicker form that takes whole columns. Where a body has any other command, or makes
anything but exact numbers, `Map` goes item by item; a test holds the two ways to the same results.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

from flint import fmpq

from saec.ir.errors import SaecError
from saec.ir.nodes import ONE, Expr, Number
from saec.wolfram.evaluator import BUILTINS, Evaluator, is_protected
from saec.wolfram.values import Form, Value, list_of

#: A list has a number for each row. A tuple stands for a `List`, and a value for itself.
Column: TypeAlias = "list[fmpq] | tuple[Column, ...] | Value"
#: Takes the evaluator and columns, of which at least one varies. `None` asks for rows instead.
_ColumnForm = TypeVar("_ColumnForm", bound=Callable[..., "Column | None"])

_COLUMN_FORMS: dict[str, Callable[..., Column | None]] = {"List": lambda kernel, *items: items}


def by_columns(name: str) -> Callable[[_ColumnForm], _ColumnForm]:
    """Declare the decorated function as the column form of a command that has no effect."""

    def add(form: _ColumnForm) -> _ColumnForm:
        _COLUMN_FORMS[name] = form
        return form

    return add


class _NoColumnError(Exception):
    pass


def mapped_columns(
    kernel: Evaluator, function: Value, items: Sequence[Value]
) -> list[Value] | None:
    """The function must just have been applied once: then each part of it that has no slot
    remembers its value, unless it has an effect."""
    slot = [item.value for item in items if isinstance(item, Number)]

    def column(part: Value) -> Column:
        if not isinstance(part, Form):
            if isinstance(part, Expr) and (part.children or part in kernel.values):
                raise _NoColumnError
            return part
        if not part.has_slot:
            if part.epoch is not kernel.epoch:
                raise _NoColumnError
            return part.value
        if (part.head, part.parts) == ("Slot", (ONE,)):
            return slot
        if not is_protected(part.head) or not (
            part.head in _COLUMN_FORMS or BUILTINS[part.head].threads
        ):
            raise _NoColumnError
        arguments = list(map(column, part.parts))
        found = _COLUMN_FORMS[part.head](kernel, *arguments) if part.head in _COLUMN_FORMS else None
        return _by_rows(kernel, part.head, arguments, len(slot)) if found is None else found

    if not (isinstance(function, Form) and function.head == "Function" and len(slot) == len(items)):
        return None
    try:
        result = column(function.parts[0])
    except (_NoColumnError, SaecError):  # item by item, an error comes in its proper place
        return None
    return list(map(Number, result)) if isinstance(result, list) else None


def _by_rows(kernel: Evaluator, head: str, arguments: Sequence[Column], count: int) -> Column:
    def entry(column: Column, row: int) -> Value:
        if isinstance(column, tuple):
            return list_of([entry(item, row) for item in column])
        return Number(column[row]) if isinstance(column, list) else column

    numbers = []
    for row in range(count):
        value = kernel.forced(kernel.call(head, [entry(column, row) for column in arguments]))
        if not isinstance(value, Number):
            raise _NoColumnError
        numbers.append(value.value)
    return numbers
