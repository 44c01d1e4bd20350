"""Stages and steps in words."""

from __future__ import annotations

from saec.ir.nodes import Expr
from saec.ir.printing.orders import ASCENDING, Order
from saec.ir.printing.text import excerpt
from saec.ir.sae import unsimplified_nodes
from saec.ir.traversal import postorder
from saec.passes import Stage

_WIDTH = 400


def when(round: int) -> str:
    return f"round {round}" if round else "lowering"


def stage_title(stage: Stage) -> str:
    return f"{when(stage.round)}, after {stage.name}" + " (no change)" * (not stage.changed)


def spelled_out(before: Expr, after: Expr, order: Order = ASCENDING) -> list[set[Expr]]:
    """The nodes of each to print as they are: all, if both would read the same, as `x/y` does."""
    is_alike = excerpt(before, _WIDTH, order) == excerpt(after, _WIDTH, order)
    return [set(postorder(u)) if is_alike else unsimplified_nodes(u) for u in (before, after)]
