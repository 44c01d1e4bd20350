"""The part of a tree that fits in a picture, as plain data for every kind of drawing."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from typing import Literal, NamedTuple

from saec.ir.nodes import (
    Call,
    Connective,
    Difference,
    Expr,
    List,
    Negation,
    Number,
    Quotient,
    Relation,
    Set,
    Symbol,
)
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder, tree_size
from saec.passes import Stage

Kind = Literal["number", "symbol", "arithmetic", "typed", "call", "collection", "logic", "hidden"]

_KINDS: Sequence[tuple[tuple[type, ...], Kind]] = (
    ((Number,), "number"),
    ((Symbol,), "symbol"),
    ((Call,), "call"),
    ((List, Set), "collection"),
    ((Relation, Connective), "logic"),
    ((Difference, Negation, Quotient), "typed"),
)
#: In a tree that must be cut, a node shows at most this many of its operands.
_FAN_OUT = 8
_LABEL_WIDTH = 24


class Vertex(NamedTuple):
    label: str
    kind: Kind
    operands: list[int]
    #: Whether the pass made or rewrote it.
    changed: bool


class Outline(NamedTuple):
    """The first vertex is the root."""

    vertices: Sequence[Vertex]
    caption: Sequence[str]


def counted(count: int) -> str:
    """A shared tree can have more nodes than are worth writing out."""
    return f"{count:,}" if count < 10**15 else f"about 10^{int(math.log10(count))}"


def _arity(u: Expr) -> int:
    return len(u.polynomial if isinstance(u, PackedSum) else u.children)


def _first_operands(u: Expr, count: int) -> Sequence[Expr]:
    if isinstance(u, PackedSum):
        return [u.polynomial.term(_arity(u) - 1 - i) for i in range(count)]
    return u.children[:count]


def _fits_shared(root: Expr, max_nodes: int) -> bool:
    nodes = list(postorder(root))
    is_sparse = sum(map(_arity, nodes)) <= 4 * max_nodes
    return len(nodes) <= max_nodes and is_sparse and PackedSum not in map(type, nodes)


class Cutter:
    """Takes a tree breadth first, up to `max_nodes` vertices, marks for the rest included."""

    def __init__(
        self, root: Expr, max_nodes: int, share: bool = False, stage: Stage | None = None
    ) -> None:
        self.vertices: list[Vertex] = []
        #: What each vertex stands for; `None` for a mark.
        self.nodes: list[Expr | None] = []
        self._sizes: dict[Expr, int] = {}
        self._share, self._index = share, dict[Expr, int]()
        self._old = set(postorder(stage.before)) if stage and stage.changed else set()
        self._results = {step.after for step in stage.steps} if stage else set()
        self._queue: deque[tuple[int, Expr, Expr | None]] = deque()
        self.size = tree_size(root, self._sizes)
        fits = self.size <= max_nodes or (share and _fits_shared(root, max_nodes))
        self._add(root, stage.before if stage else root)
        edges = 0
        while self._queue:
            # Room is kept for a mark under each vertex that waits, and under each that is added.
            room = min(max_nodes - len(self.vertices) - len(self._queue), 4 * max_nodes - edges)
            index, node, old = self._queue.popleft()
            shown = _arity(node) if fits else min(_arity(node), max(0, room) // 2, _FAN_OUT)
            self._open(index, node, old, shown)
            edges += shown

    @property
    def is_cut(self) -> bool:
        return None in self.nodes

    def _add(self, node: Expr, old: Expr | None) -> int:
        """`old` is what stood here before the pass, or `None` inside something rewritten."""
        if self._share and node in self._index:
            return self._index[node]
        if old is None:
            changed, old = node not in self._old, node if node in self._old else None
        elif changed := old is not node and (
            node in self._results
            or not node.children
            or (old.head, _arity(old)) != (node.head, _arity(node))
        ):
            old = node if node in self._old else None
        kind: Kind = next(
            (kind for classes, kind in _KINDS if isinstance(node, classes)), "arithmetic"
        )
        label = (
            excerpt(node, _LABEL_WIDTH)
            if kind in ("number", "symbol")
            else node.head[:_LABEL_WIDTH]
        )
        self._index[node] = index = len(self.vertices)
        self.vertices.append(Vertex(label, kind, [], changed))
        self.nodes.append(node)
        if node.children:
            self._queue.append((index, node, old))
        return index

    def _open(self, index: int, node: Expr, old: Expr | None, shown: int) -> None:
        operands = _first_operands(node, shown)
        olds = [None] * shown if old is None else _first_operands(old, shown)
        self.vertices[index].operands.extend(map(self._add, operands, olds))
        if shown < _arity(node):
            hidden = (
                tree_size(node, self._sizes) - 1 - sum(tree_size(u, self._sizes) for u in operands)
            )
            self.vertices[index].operands.append(len(self.vertices))
            self.vertices.append(Vertex(f"… {counted(hidden)} hidden", "hidden", [], False))
            self.nodes.append(None)


def outline(
    root: Expr, max_nodes: int, share: bool = False, title: str = "", stage: Stage | None = None
) -> Outline:
    cutter = Cutter(root, max_nodes, share, stage)
    caption = [title] * bool(title) + [excerpt(root, 90)]
    if cutter.is_cut:
        caption.append(f"{counted(cutter.size)} nodes, cut to at most {max_nodes:,} (--max-nodes)")
    return Outline(cutter.vertices, caption)
