"""Which assumptions a rewrite rests on: the fewest under which its rule still gives that result.

Trying the rule again finds them wherever they were used, also deep in an operator's work.
"""

from __future__ import annotations

from collections.abc import Callable

from saec.ir.errors import SaecError
from saec.ir.nodes import Expr, List
from saec.ir.reasoning.assumptions import fewest, only
from saec.ir.reasoning.conditions import Condition
from saec.passes.engine.context import assumed, assumptions
from saec.passes.engine.workspace import Told, Workspace


def grounds(rewrite: Callable[[Expr], Expr | None], node: Expr, result: Expr) -> list[Told]:
    """As a line of the step's details, if there are any."""

    def suffice(conditions: list[Condition]) -> bool:
        with Workspace(), assumed(only(conditions)):
            try:
                return rewrite(node) is result
            except SaecError:
                return False

    if not assumptions() or suffice([]):
        return []
    near = assumptions().concerning(List((node, result)))
    used = fewest(near if suffice(near) else assumptions().conditions, suffice)
    words = "assuming " + " and ".join(["{}"] * len(used))
    return [(words, tuple(condition.stated for condition in used))] if used else []
