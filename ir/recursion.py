"""Recursion on an explicit stack, so that the depth of an expression is limited by memory alone.

A function that would call itself is written as a generator, and yields the call instead.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import Any, TypeAlias, TypeVar

_Task = TypeVar("_Task")
_Value = TypeVar("_Value")

#: A running call. It yields each call that it makes, and is sent the value.
Recursive: TypeAlias = Generator[Any, Any, _Value]


def value_of(call: Recursive[_Value]) -> _Value:
    """What the generator returns."""
    stack: list[Recursive[Any]] = [call]
    value: Any = None
    while stack:
        try:
            inner = stack[-1].send(value)
        except StopIteration as finished:
            stack.pop()
            value = finished.value
        else:
            stack.append(inner)
            value = None
    return value  # type: ignore[no-any-return]


def descend(visit: Callable[[_Task], Iterator[_Task]], root: _Task) -> None:
    """The quicker form, for a `visit` that leaves its value in a table: it yields each task that
    must be visited before it can go on."""
    stack = [visit(root)]
    while stack:
        for task in stack[-1]:
            stack.append(visit(task))
            break
        else:
            stack.pop()
