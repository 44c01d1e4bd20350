"""`--emit sexpr`: the exact tree, in prefix form."""

from __future__ import annotations

from saec.backends.settings import Settings
from saec.ir.nodes import Expr, Number, Symbol
from saec.ir.printing.rope import Pieces, render, separated


def _layout(u: Expr) -> str | Pieces:
    if isinstance(u, Number):
        return str(u.value)
    if isinstance(u, Symbol):
        return u.name
    return ["(", *separated(" ", [u.head, *u.operands]), ")"]


def emit(u: Expr, settings: Settings) -> str:
    return render(u, _layout)
