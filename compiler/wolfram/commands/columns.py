"""Mapping a pure function over many numbers a column at a time, with no node for an intermediate.

Only commands that turn exact numbers into exact numbers have such a form. With any other in the
function's body, `Map` goes item by item; a test holds the two ways to the same results.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from flint import fmpq

from saec.ir.nodes import ONE, ZERO, Expr, Integer, Number, Symbol
from saec.ir.packed import PackedSum
from saec.wolfram.commands.algebra import by_power
from saec.wolfram.evaluator import Evaluator
from saec.wolfram.values import Form, Value

#: A list has a number for each item. A tuple stands for a `List`, and a value for itself.
_Column: TypeAlias = "list[fmpq] | tuple[_Column, ...] | Value"


class _NoColumnError(Exception):
    pass


def _coefficients(kernel: Evaluator, u: _Column, x: _Column, powers: _Column) -> _Column:
    if isinstance(u, Form) and u.head == "List":
        return tuple(_coefficients(kernel, item, x, powers) for item in u.parts)
    if not (isinstance(u, Expr) and type(x) is Symbol and isinstance(powers, list)):
        raise _NoColumnError
    if isinstance(u, PackedSum) and u.children == (x,):
        table = {int(k): c for (k,), c in zip(*u.polynomial.terms(), strict=True)}
    else:
        found = by_power(kernel, "Coefficient", u, x).items()
        table = {
            int(k): c.value for k, c in found if isinstance(k, Integer) and isinstance(c, Number)
        }
        if len(table) < len(found):
            raise _NoColumnError
    return [table.get(int(k.p), ZERO.value) if k.q == 1 else ZERO.value for k in powers]


def _extremes(pick: Callable[..., Any]) -> Callable[..., _Column]:
    def extreme(kernel: Evaluator, *arguments: _Column) -> _Column:
        pending, columns, constants = list(arguments), [], []
        while pending:
            if isinstance(argument := pending.pop(), tuple):
                pending += argument
            elif isinstance(argument, list):
                columns.append(argument)
            elif isinstance(argument, Number):
                constants.append(argument.value)
            else:
                raise _NoColumnError
        columns += [[c] * len(columns[0]) for c in constants]
        return list(map(pick, zip(*columns, strict=True)))

    return extreme


_COMMANDS: dict[tuple[str, int | None], Callable[..., _Column]] = {
    ("List", None): lambda kernel, *items: items,
    ("Coefficient", 3): _coefficients,
    ("Min", None): _extremes(min),
    ("Max", None): _extremes(max),
}


def mapped_columns(
    kernel: Evaluator, function: Value, items: Sequence[Value]
) -> list[Value] | None:
    """The function must just have been applied once: then each part of it that has no slot
    remembers its value, unless it has an effect."""

    def column(part: Value) -> _Column:
        if not isinstance(part, Form):
            if isinstance(part, Expr) and (part.children or part in kernel.values):
                raise _NoColumnError
            return part
        if not part.has_slot and part.epoch is kernel.epoch:
            return part.value
        if (part.head, part.parts) == ("Slot", (ONE,)):
            return [item.value for item in items if isinstance(item, Number)]
        command = _COMMANDS.get((part.head, None)) or _COMMANDS.get((part.head, len(part.parts)))
        if command is None or not part.has_slot:
            raise _NoColumnError
        return command(kernel, *map(column, part.parts))

    if not (
        isinstance(function, Form)
        and function.head == "Function"
        and set(map(type, items)) == {Integer}
    ):
        return None
    try:
        result = column(function.parts[0])
    except _NoColumnError:
        return None
    return list(map(Number, result)) if isinstance(result, list) else None
