"""The table of nodes. Each is found by its head and its parts: operands, a name, or two integers.

This is the one module that is written twice. `entries.pyx` is the same table as a C structure that
runs through the nodes themselves, and so needs neither keys nor weak references.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from saec.ir.interning import intern, lookup


class Entry:
    """The base of every node."""

    __slots__ = ("head",)


#: An object of a subclass, with no field set.
instance: Callable[[Any], Any] = object.__new__


def find(head: str, parts: tuple[Any, ...]) -> Any:
    """The living node, or `None`."""
    return lookup((head, parts))


def enter(node: Any, parts: tuple[Any, ...]) -> Any:
    """`node`, or the equal one that another thread entered."""
    return intern((node.head, parts), node)
