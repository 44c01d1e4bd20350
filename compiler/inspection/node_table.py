"""The nodes of one statement as rows of plain data, from which the report draws and typesets.

A row is a label, a kind, the numbers of its operands' rows, and how to write it: `0` for as it is,
or else the order of the operands in a formula. A node has one row, however many trees it is in. A
gap, for operands that are left out, has the kind "hidden" and their count of nodes for a label.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from itertools import groupby
from typing import Any

from saec.backends.cutting import Cut, Slot
from saec.backends.outline import counted, kind_of
from saec.ir.derivatives import is_unknown_call
from saec.ir.nodes import Expr, List, Number, Product, Sum, Symbol
from saec.ir.packed import PackedSum
from saec.ir.printing.orders import Order
from saec.ir.printing.text import excerpt
from saec.ir.sae import unsimplified_nodes
from saec.ir.traversal import postorder, tree_size

#: A packed sum of more terms than the first shows only as many as the second.
_WHOLE_SUM, _FIRST_TERMS = 300, 60
_LABEL_WIDTH = 120


def kept_nodes(cut: Cut) -> Iterator[Expr]:
    stack: list[Slot] = [cut.root]
    while stack:
        yield (slot := stack.pop()).node
        stack += [slot.resumes] if slot.resumes else slot.kept.values()


class NodeTable:
    """With `wanted`, it has rows for those nodes only."""

    def __init__(self, roots: Sequence[Expr], order: Order, wanted: Container[Expr] | None) -> None:
        self.rows: list[list[Any]] = []
        self._order, self._wanted = order, wanted
        self._exact = unsimplified_nodes(List(roots))
        self._numbers: dict[Expr, int] = {}
        self._sizes: dict[Expr, int] = {}

    def number(self, root: Expr) -> int:
        for node in postorder(root, self._kept, self._numbers):
            row = self._row(node)
            self._numbers[node] = len(self.rows)
            self.rows.append(row)
        return self._numbers[root]

    def _kept(self, u: Expr) -> Sequence[Expr]:
        if isinstance(u, PackedSum):
            is_whole = len(u.polynomial) <= _WHOLE_SUM
            return u.operands if is_whole else self._order.first_terms(u, _FIRST_TERMS)
        if self._wanted is None or u not in self._wanted:  # the latter is within a packed sum
            return u.children if self._wanted is None or self._size(u) < _FIRST_TERMS else ()
        return [v for v in u.children if v in self._wanted]

    def _size(self, u: Expr) -> int:
        return self._sizes[u] if u in self._sizes else tree_size(u, self._sizes)

    def _gap(self, count: int) -> int:
        self.rows.append([counted(count), "hidden"])
        return len(self.rows) - 1

    def _row(self, u: Expr) -> list[Any]:
        if isinstance(u, Number | Symbol):
            return [excerpt(u, _LABEL_WIDTH), kind_of(u)]
        kind, kept = "unknown" if is_unknown_call(u) else kind_of(u), self._kept(u)
        operands = [self._numbers[v] for v in kept]
        if isinstance(u, PackedSum) and len(kept) < len(u.polynomial):
            operands.append(self._gap(self._size(u) - 1 - sum(map(self._size, kept))))
        elif len(kept) < len(u.operands):
            operands = []
            for is_kept, run in groupby(u.children, set(kept).__contains__):
                if is_kept:
                    operands += map(self._numbers.__getitem__, run)
                else:
                    operands.append(self._gap(sum(map(self._size, run))))
        elif u not in self._exact and isinstance(u, Sum | Product):
            written = self._order.terms(u) if isinstance(u, Sum) else self._order.factors(kept)
            if tuple(written) != u.operands:
                places = {v: place for place, v in enumerate(kept)}
                return [u.head, kind, operands, [places[v] for v in written]]
        return [u.head, kind, operands, *[0] * (u in self._exact)]
