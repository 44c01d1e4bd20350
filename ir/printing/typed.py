"""A tree from the parser as it was typed: `a + b + c`, which the text format brackets."""

from __future__ import annotations

from saec.ir.nodes import Expr
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import Binding, TextPrinter
from saec.ir.traversal import postorder


class _TypedPrinter(TextPrinter):
    def infix(self, operator: str, u: Expr) -> Pieces:
        pieces, first = super().infix(operator, u), u.operands[0]
        is_chain = self.binding(first) == self.binding(u) >= Binding.SUM
        return [first, *pieces[3:]] if is_chain else pieces


def as_typed(u: Expr, width: int | None = None) -> str:
    return _TypedPrinter(set(postorder(u)), width=width).print(u)
