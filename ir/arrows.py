"""The tree of a rule, `left -> right if condition`. It is a value, whose parts stay as written."""

from __future__ import annotations

from saec.ir.nodes import Call, Expr

ARROW = "->"


def is_arrow(u: Expr) -> bool:
    return type(u) is Call and u.head == ARROW and len(u.children) in (2, 3)
