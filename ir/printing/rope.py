"""Turning a shared graph into linear text, in time that follows its distinct nodes.

A printer gives the layout of one node: strings, and the nodes to print between them. Short texts
are joined at once. Long ones stay as ropes, so the total length is known, and can be refused,
before any of it is written out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from saec.ir.expression import Expr
from saec.ir.limits import require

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


class _Frame:
    """A node whose pieces are being printed: there is a strand for each that is done."""

    if TYPE_CHECKING:
        node: Expr
        pieces: list[Any]
        strands: list[Any]

    def joined(self) -> str | _Rope:
        length = 0
        for strand in self.strands:
            length += len(strand) if isinstance(strand, str) else strand.length
        return "".join(self.strands) if length < _SHORT else _Rope(self.strands, length)


def _frame(node: Expr, pieces: Pieces) -> _Frame:
    made: _Frame = _Frame.__new__(_Frame)
    made.node, made.pieces, made.strands = node, list(pieces), []
    return made


def _twine(root: Expr, layout: Layout, done: dict[Expr, Any]) -> str | _Rope:
    stack: list[_Frame] = []
    frame = _frame(root, (root,))
    while True:
        if len(frame.strands) < len(frame.pieces):
            piece = frame.pieces[len(frame.strands)]
            strand = piece if isinstance(piece, str) else done.get(piece)
            if strand is not None:
                frame.strands.append(strand)
            elif isinstance(inner := layout(piece), str):
                done[piece] = inner
                frame.strands.append(inner)
            else:
                stack.append(frame)
                frame = _frame(piece, inner)
        elif stack:
            done[frame.node] = strand = frame.joined()
            frame = stack.pop()
            frame.strands.append(strand)
        else:
            return frame.strands[0]  # type: ignore[no-any-return]


def separated(separator: str, items: Sequence[str | Expr]) -> list[str | Expr]:
    pieces: list[str | Expr] = [separator] * max(0, 2 * len(items) - 1)
    pieces[::2] = list(items)
    return pieces
