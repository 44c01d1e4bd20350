"""The part of a tree that fits in a picture, as plain data for every kind of drawing."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from typing import Literal, NamedTuple

from saec.backends.cutting import Cut, Slot, arity, operand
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
from saec.ir.printing.text import excerpt
from saec.ir.traversal import tree_size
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


def kind_of(node: Expr) -> Kind:
    return next((kind for classes, kind in _KINDS if isinstance(node, classes)), "arithmetic")


def _label(node: Expr) -> str:
    return (
        excerpt(node, _LABEL_WIDTH)
        if isinstance(node, Number | Symbol)
        else node.head[:_LABEL_WIDTH]
    )


def _mark(count: int) -> Vertex:
    return Vertex(f"… {counted(count)} hidden", "hidden", [], False)


def _vertices(cut: Cut) -> list[Vertex]:
    """Breadth first. A mark counts the nodes that it stands for."""
    vertices: list[Vertex] = []
    index: dict[Slot, int] = {}
    queue: deque[Slot] = deque()

    def size(node: Expr) -> int:
        return tree_size(node, cut.sizes)

    def placed(slot: Slot) -> int:
        if slot not in index:
            index[slot] = len(vertices)
            node = slot.node
            vertices.append(
                Vertex(_label(node), kind_of(node), [], slot.is_changed)
                if slot.resumes is None
                else _mark(size(node) - size(slot.resumes.node))
            )
            queue.append(slot)
        return index[slot]

    placed(cut.root)
    while queue:
        slot = queue.popleft()
        node, operands = slot.node, vertices[index[slot]].operands
        left = size(node) - 1 - sum(size(below.node) for below in slot.kept.values())
        for run in [slot.resumes] if slot.resumes else slot.runs():
            if isinstance(run, Slot):
                operands.append(placed(run))
                continue
            # The last run may be most of a packed sum, whose terms are not to be made.
            count = left if run.stop == arity(node) else sum(size(operand(node, k)) for k in run)
            left -= count
            operands.append(len(vertices))
            vertices.append(_mark(count))
    return vertices


def outline(
    root: Expr, max_nodes: int, share: bool = False, title: str = "", stage: Stage | None = None
) -> Outline:
    cut = Cut(root, max_nodes, share, stage)
    vertices, caption = _vertices(cut), [title] * bool(title) + [excerpt(root, 90)]
    if any(vertex.kind == "hidden" for vertex in vertices):
        caption.append(
            f"{counted(cut.sizes[root])} nodes, cut to at most {max_nodes:,} (--max-nodes)"
        )
    return Outline(vertices, caption)
