"""Views of the calls of `limit`, `integrate` and `root_of` that last."""

from __future__ import annotations

from saec.ir.binding import is_operator
from saec.ir.nodes import Expr, Symbol

LEFT, RIGHT = Symbol("left"), Symbol("right")
#: The sign of x - a, as x tends to a from that side.
SIDES: dict[Expr, int] = {LEFT: -1, RIGHT: 1}


def is_limit(u: Expr) -> bool:
    return u.head == "limit" and is_operator(u)


def is_integral(u: Expr) -> bool:
    return u.head == "integrate" and is_operator(u)


def is_definite_integral(u: Expr) -> bool:
    return is_integral(u) and len(u.children) == 4


def is_root_of(u: Expr) -> bool:
    return u.head == "root_of" and is_operator(u)
