"""Rules in the source language, as the manager sees them: each is filed under a key.

A key is a symbol, a number or the name of a function that the pattern needs among the operands of
its top, or their factors. A node is offered only the rules whose keys it has.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Generic, TypeVar

from saec.ir.nodes import Call, Expr, Power, Product

_Entry = TypeVar("_Entry")


class Keyed:
    """The rewrite of such a rule. With the key `None` it is offered every node of its kind."""

    key: Hashable | None = None
    #: Whether its results have an operator to carry out.
    computes = False


def landmarks(u: Expr) -> list[Expr]:
    """The bases of the factors of the operands; a leaf is its own."""
    return [
        factor.children[0] if type(factor) is Power else factor
        for operand in u.children or (u,)
        for factor in (operand.children if type(operand) is Product else (operand,))
    ]


def key_of(landmark: Expr) -> Hashable:
    return landmark.head if type(landmark) is Call else landmark


class Index(Generic[_Entry]):
    """Entries in order, each with a key or `None`."""

    def __init__(self, keyed: Sequence[tuple[Hashable | None, _Entry]]) -> None:
        self._entries = [entry for _, entry in keyed]
        self._places: dict[Hashable, list[int]] = {}
        for place, (key, _) in enumerate(keyed):
            self._places.setdefault(key, []).append(place)
        self._unkeyed = self._places.pop(None, [])
        self._always = [self._entries[place] for place in self._unkeyed]

    def entries_for(self, node: Expr) -> Sequence[_Entry]:
        filed = self._places
        keys = {key for u in landmarks(node) if (key := key_of(u)) in filed}
        if not keys:
            return self._always
        places = sorted([*self._unkeyed, *[k for key in keys for k in filed[key]]])
        return [self._entries[place] for place in places]
