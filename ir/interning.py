"""The weak table that makes equal nodes one object. Compiled, only packed sums are in it.

Entries hold plain weak references, with no callbacks, so a node costs nothing to free. Most nodes
die young, so the newest entries are looked at once, soon after they are made. Other dead entries
are swept out whenever the table has doubled, which keeps it within a constant of the live nodes.
"""

from __future__ import annotations

import threading
from collections.abc import Hashable
from typing import Any, TypeVar
from weakref import ref

_Node = TypeVar("_Node")

_SLACK, _MOST_YOUNG = 200_000, 256
_BYTES_PER_NODE = 400

_table: dict[Hashable, ref[Any]] = {}
_sweep_at = _SLACK
#: The keys and references of the newest entries, in turn.
_young: list[Any] = []
#: The bytes in all the numbers and polynomials made so far, by which caches can age.
charged = 0

#: Held to remove or replace an entry. Adding one is a single atomic `setdefault`.
lock = threading.RLock()


def lookup(key: Hashable) -> Any:
    """The living node with this key, or `None`."""
    reference = _table.get(key)
    return None if reference is None else reference()


def intern(key: Hashable, node: _Node) -> _Node:
    """Enter `node`, or return the equal node that another thread entered first."""
    reference = ref(node)
    if _table.setdefault(key, reference) is not reference:
        with lock:
            known: _Node | None = _table.setdefault(key, reference)()
            if known is not None:
                return known
            _table[key] = reference
    _young.extend((key, reference))
    if len(_young) > 2 * _MOST_YOUNG:
        _sweep_young()
    if len(_table) > _sweep_at:
        sweep()
    return node


def _sweep_young() -> None:
    global _young
    with lock:
        young, _young = _young, []
        while young:  # newest first, as below
            reference, key = young.pop(), young.pop()
            if reference() is None and _table.get(key) is reference:
                del _table[key]


def charge(size_in_bytes: int) -> None:
    """Bring the next sweep closer: a dead entry keeps its key, and this key is a heavy one."""
    global _sweep_at, charged
    _sweep_at -= size_in_bytes // _BYTES_PER_NODE
    charged += size_in_bytes


def sweep() -> int:
    """Drop the entries of dead nodes, and return how many entries are left."""
    global _sweep_at
    with lock:
        _sweep_young()
        keys = list(_table)
        # Newest first: a key keeps its operands alive, so parents must go before their children.
        while keys:
            key = keys.pop()
            if (reference := _table.get(key)) is not None and reference() is None:
                del _table[key]
        _sweep_at = 2 * len(_table) + _SLACK
        return len(_table)
