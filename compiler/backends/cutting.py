"""Choosing the nodes of a tree that fit in a budget.

Of a tree that a pass has changed, the cut keeps each change and the path to it, with their next
neighbours, and folds the rest. Any other tree is taken breadth first. Each run of operands that is
left out takes one vertex, a mark, so taking an operand can cost up to three vertices, or none.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import islice

from saec.backends.changes import Change, changes
from saec.ir.nodes import Expr
from saec.ir.packed import PackedSum
from saec.ir.traversal import postorder, tree_size
from saec.passes import Stage

#: In a tree that must be cut, a node shows at most this many operands, besides those that changed.
_FAN_OUT = 8
#: Each change gets this many nodes before any gets more.
_GLIMPSE = 12
#: Of a longer path to a change, the middle is left out.
_PATH = 16


def arity(u: Expr) -> int:
    return len(u.polynomial if isinstance(u, PackedSum) else u.children)


def operand(u: Expr, place: int) -> Expr:
    """Of a packed sum, only this one term is made."""
    return (
        u.polynomial.term(arity(u) - 1 - place) if isinstance(u, PackedSum) else u.children[place]
    )


class Slot:
    """A node that is kept, and those of its operands that are."""

    def __init__(self, node: Expr, *, is_changed: bool = False) -> None:
        self.node, self.is_changed = node, is_changed
        self.kept: dict[int, Slot] = {}
        #: For the middle of a long path, which is one mark: where the path goes on.
        self.resumes: Slot | None = None

    def runs(self) -> Iterator[Slot | range]:
        """The operands in order: a slot, or the places of some that are left out."""
        start = 0
        for place in sorted(self.kept):
            if start < place:
                yield range(start, place)
            yield self.kept[place]
            start = place + 1
        if start < arity(self.node):
            yield range(start, arity(self.node))


class Cut:
    """With `share`, a repeated subexpression has one slot."""

    def __init__(
        self, root: Expr, max_nodes: int, share: bool = False, stage: Stage | None = None
    ) -> None:
        self.sizes: dict[Expr, int] = {}
        is_whole = tree_size(root, self.sizes) <= max_nodes or (share and _fits(root, max_nodes))
        self.root = Slot(root)
        self._shared = {root: self.root} if share else None
        self._room = float("inf") if is_whole else max_nodes - 1 - bool(root.children)
        self._edges = float("inf") if is_whole else 4 * max_nodes
        self._fan_out = None if is_whole else _FAN_OUT
        self._old: Container[Expr] = ()
        self._near: list[Slot] = []
        sites = []
        if stage is not None and stage.changed:
            self._old = set(postorder(stage.before))
            for change in islice(changes(stage), None if is_whole else max_nodes):
                if (
                    site := self._reach(change, None if is_whole else min(_PATH, max_nodes // 8))
                ) is not None:
                    sites.append(site)
                    self._widen([site], _GLIMPSE, only_new=True)
        self._widen(sites, None, only_new=True)
        if is_whole or not sites:
            self._widen([self.root], None)
        else:
            for slot in dict.fromkeys(self._near):
                for place in self._neighbours(slot):
                    self._take(slot, place)

    def _reach(self, change: Change, longest: int | None) -> Slot | None:
        path, slot = change.path()[1:], self.root
        if longest is not None and len(path) > longest + 3:
            top, bottom = longest // 4 + 1, len(path) - longest * 3 // 4 - 1
            path = [*path[:top], *path[bottom:]]
        else:
            top = -1
        for k, link in enumerate(path):
            self._near.append(slot)
            below = self._resumed(slot, link.new) if k == top else self._take(slot, link.place)
            if below is None or below.node is not link.new or (below.resumes and k != top - 1):
                return None
            slot = below
        slot.is_changed = True
        return slot

    def _resumed(self, slot: Slot, node: Expr) -> Slot | None:
        """The slot's own vertex becomes the mark, and so needs none under it."""
        if slot.resumes is None and not slot.kept and self._room >= 1 and self._shared is None:
            self._room -= 1
            slot.resumes = Slot(node)
        return slot.resumes

    def _take(self, slot: Slot, place: int, *, marking: bool = False) -> Slot | None:
        if place in slot.kept or slot.resumes:
            return slot.kept.get(place)
        node = operand(slot.node, place)
        known = self._shared and self._shared.get(node)
        beside = [k for k in (place - 1, place + 1) if 0 <= k < arity(slot.node)]
        cost = (
            sum(k not in slot.kept for k in beside) - 1 + (0 if known else 1 + bool(node.children))
        )
        if cost > self._room or self._edges < 1:
            return None
        self._room, self._edges = self._room - cost, self._edges - 1
        slot.kept[place] = taken = known or Slot(node)
        taken.is_changed |= marking and node not in self._old
        if self._shared is not None:
            self._shared[node] = taken
        return taken

    def _widen(self, slots: Iterable[Slot], most: int | None, *, only_new: bool = False) -> None:
        """Breadth first, up to `most` nodes; with `only_new`, through what the pass has made."""
        queue = deque(slots)
        seen = set(queue)
        while queue and (most is None or len(seen) < most):
            slot = queue.popleft()
            places: Iterable[int] = range(arity(slot.node))
            if only_new:
                self._near.append(slot)
                if not isinstance(slot.node, PackedSum):
                    places = (k for k, u in enumerate(slot.node.children) if u not in self._old)
            for place in islice(places, self._fan_out):
                if (below := self._take(slot, place, marking=only_new)) and below not in seen:
                    seen.add(below)
                    queue.extend([below] * (below.is_changed or not only_new))

    def _neighbours(self, slot: Slot) -> Sequence[int]:
        count = arity(slot.node)
        if count <= _FAN_OUT or not slot.kept:
            return range(min(count, _FAN_OUT))
        return [k for place in sorted(slot.kept) for k in (place - 1, place + 1) if 0 <= k < count]


def _fits(root: Expr, max_nodes: int) -> bool:
    """Whether the tree does, with each repeated subexpression drawn once."""
    nodes = list(postorder(root))
    is_sparse = sum(map(arity, nodes)) <= 4 * max_nodes
    return len(nodes) <= max_nodes and is_sparse and PackedSum not in map(type, nodes)
