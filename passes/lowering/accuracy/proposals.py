"""The forms that are proposed for a node, which do not depend on any points."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from saec.ir.branches import is_piecewise
from saec.ir.errors import LimitError, MathError
from saec.ir.functions import function_of
from saec.ir.nodes import IMAGINARY_UNIT, UNDEFINED, Call, Expr
from saec.ir.traversal import distinct_nodes, postorder
from saec.passes.engine.context import simplified
from saec.passes.lowering.accuracy.expansions import Guarded, Small, expansions, small_quantities
from saec.passes.lowering.accuracy.rewrites import REWRITES
from saec.passes.lowering.arithmetic import is_lowered

#: A function whose name and docstring are those of a step.
Reason = Callable[..., object]


class Proposals:
    def __init__(self) -> None:
        self._rewrites: dict[Expr, dict[Expr, Reason]] = {}
        self._series: dict[tuple[Expr, Small], list[Guarded]] = {}
        self.effort = 0

    def rewrites(self, u: Expr) -> dict[Expr, Reason]:
        if u not in self._rewrites:
            found = self._rewrites[u] = {}
            longest = 40 + 4 * distinct_nodes(u)
            for rule in REWRITES:
                with suppress(MathError, LimitError):
                    for new in rule(simplified(u)):
                        self.effort += 3 * (length := distinct_nodes(new))
                        if new is not u and length < longest and _is_code(new, u):
                            found.setdefault(new, rule)
        return self._rewrites[u]

    def quantities(self, u: Expr) -> list[Small]:
        """Those that a series may be in."""
        with suppress(MathError, LimitError):
            return small_quantities(u)
        return []

    def series(self, u: Expr, small: Small) -> list[Guarded]:
        if (u, small) not in self._series:
            found = self._series[u, small] = []
            with suppress(MathError, LimitError):
                found += [g for g in expansions(u, small) if _is_code(g.form, u)]
            self.effort += distinct_nodes(u) * (40 if found else 10)
        return self._series[u, small]


def _is_code(new: Expr, old: Expr) -> bool:
    """Whether it is real code, with no new function that C lacks."""
    heads = {node.head for node in postorder(old)}
    for node in postorder(new):
        if node is UNDEFINED or node is IMAGINARY_UNIT:
            return False
        if type(node) is Call and node.head not in heads and not is_piecewise(node):
            if (f := function_of(node)) is None or not (f.spelling.c or is_lowered(f)):
                return False
    return True
