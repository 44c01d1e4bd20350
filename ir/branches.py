"""The parts of `piecewise(v1, c1, v2, c2, …, otherwise)`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from saec.ir.nodes import (
    TRUE,
    UNDEFINED,
    Call,
    Connective,
    Expr,
    Relation,
    Symbol,
)

PIECEWISE = "piecewise"

#: A value, and its condition.
Branch = tuple[Expr, Expr]


def are_branches(arguments: Sequence[Expr]) -> bool:
    """Whether every second argument may be a condition. Some systems put the condition first."""
    if len(arguments) < 2:
        return False
    stated = Relation | Connective
    is_swapped = isinstance(arguments[0], stated) and type(arguments[1]) in (Symbol, Call)
    return not is_swapped and all(isinstance(c, stated | Symbol | Call) for c in arguments[1::2])


def is_piecewise(u: Expr) -> bool:
    return u.head == PIECEWISE and are_branches(u.children)


def branches_of(u: Expr) -> list[Branch]:
    """The last has the condition `true`."""
    arguments = u.children if len(u.children) % 2 else (*u.children, UNDEFINED)
    return list(zip(arguments[::2], (*arguments[1::2], TRUE), strict=True))


def piecewise_of(branches: Iterable[Branch]) -> Expr:
    """The inverse of `branches_of`."""
    *arguments, _ = [part for branch in branches for part in branch]
    return Call(PIECEWISE, arguments) if len(arguments) > 1 else arguments[0]


def branchwise(u: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """With each value changed, under the same conditions."""
    return piecewise_of((change(value), condition) for value, condition in branches_of(u))


def unconditional_operands(u: Expr) -> Sequence[Expr]:
    """For a traversal that takes a piecewise as a whole."""
    return () if is_piecewise(u) else u.operands
