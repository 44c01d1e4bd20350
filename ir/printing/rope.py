"""Turning a shared graph into linear text, in time that follows its distinct nodes.

A printer gives the layout of one node: strings, and the nodes to print between them. Short texts
are joined at once. Long ones stay as ropes, so the total length is known, and can be refused,
before any of it is written out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from saec.ir.limits import require
from saec.ir.nodes import Expr

Pieces = Sequence[str | Expr]
Layout = Callable[[Expr], str | Pieces]

_SHORT = 400


class _Rope:
    __slots__ = ("length", "strands")

    def __init__(self, strands: list[str | _Rope], length: int) -> None:
        self.strands, self.length = strands, length

    def __iter__(self) -> Iterator[str]:
        stack = [iter(self.strands)]
        while stack:
            for strand in stack[-1]:
                if isinstance(strand, _Rope):
                    stack.append(iter(strand.strands))
                    break
                yield strand
            else:
                stack.pop()


def render(
    root: Expr, layout: Layout, width: int | None = None, known: dict[Expr, Any] | None = None
) -> str:
    """The text of `root`; if that is longer than `width`, its beginning and an ellipsis.

    `known` keeps the texts of nodes from one call to the next.
    """
    whole = _twine(root, layout, {} if known is None else known)
    if width is None:
        require("output", len(whole) if isinstance(whole, str) else whole.length, "printing this")
        return whole if isinstance(whole, str) else "".join(whole)
    start = ""
    for strand in (whole,) if isinstance(whole, str) else whole:
        start += strand[: width + 1]
        if len(start) > width:
            return start[: width - 1] + "…"
    return start


def _length(strand: str | _Rope) -> int:
    return len(strand) if isinstance(strand, str) else strand.length


def _twine(root: Expr, layout: Layout, done: dict[Expr, str | _Rope]) -> str | _Rope:
    stack: list[tuple[Expr, Iterator[str | Expr], list[str | _Rope]]] = []
    node, strands = root, list[str | _Rope]()
    pieces: Iterator[str | Expr] = iter((root,))
    while True:
        for piece in pieces:
            if isinstance(piece, str):
                strands.append(piece)
            elif (known := done.get(piece)) is not None:
                strands.append(known)
            elif isinstance(inner := layout(piece), str):
                done[piece] = inner
                strands.append(inner)
            else:
                stack.append((node, pieces, strands))
                node, pieces, strands = piece, iter(inner), []
                break
        else:
            if not stack:
                return strands[0]
            is_plain = _Rope not in map(type, strands)
            length = sum(map(len if is_plain else _length, strands))  # type: ignore[arg-type]
            joined = "".join(strands) if length < _SHORT else _Rope(strands, length)  # type: ignore[arg-type]
            done[node] = joined
            node, pieces, strands = stack.pop()
            strands.append(joined)


def separated(separator: str, items: Sequence[str | Expr]) -> list[str | Expr]:
    pieces: list[str | Expr] = [separator] * max(0, 2 * len(items) - 1)
    pieces[::2] = items
    return pieces
