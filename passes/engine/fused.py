"""The fused schedule: one bottom-up traversal, which offers each node to all the passes.

Nobody sees its intermediates, so it takes the shortcuts that the pipeline allows, and opens each
node of the input as it comes to it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from saec.ir.errors import SaecError
from saec.ir.expression import Expr, set_settled
from saec.ir.nodes import over_children
from saec.ir.recursion import descend
from saec.passes.engine.context import Context
from saec.passes.engine.dispatch import Dispatch
from saec.passes.engine.walkers import Rewrite, Upwards, rewrite_downwards
from saec.passes.engine.workspace import Workspace


def first_rewrite(dispatch: Dispatch, node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
    """By the first rule that applies."""
    for candidate in dispatch.candidates(node, operands):
        try:
            result = candidate.rewrite(node)
        except Exception as error:
            raise candidate.blamed(error, node) from error.__cause__
        if result is not None and result is not node:
            return candidate, result
    return None


class _Fused(Upwards):
    def __init__(
        self,
        tree: Expr,
        opening: Dispatch | None,
        dispatch: Dispatch,
        context: Context,
        workspace: Workspace,
    ) -> None:
        super().__init__(tree, dispatch, workspace.table(context), context)
        self.marks_numbers = not dispatch.rewrites_numbers
        self._opening = opening
        self._workspace = workspace
        #: The outcome of a node that is opened first, which need not be the one in `done`.
        self._typed: dict[Expr, Expr] = workspace.table((context, _Fused))

    def _own_mark(self) -> object:
        return None if self._workspace.has_remarked else self.mark

    def step(self, node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
        rewrite = first_rewrite(self.dispatch, node, operands)
        if (rewrite is None or rewrite[0].is_final) and self._own_mark() is not None:
            set_settled(node if rewrite is None else rewrite[1], self.mark)
        return rewrite

    def skipped(self, kind: Any, operands: tuple[Expr, ...]) -> Expr | None:
        if (shortcut := self.dispatch.shortcuts.get(kind)) is None:
            return None
        try:
            return shortcut(operands, self._own_mark() if self.dispatch.shortcuts_settle else None)
        except (SaecError, MemoryError):
            return None  # the rule will raise it again, and say where

    def outcome(self, tree: Expr) -> Expr:
        if self._opening is None or not tree.children or tree.settled is self.mark:
            return self.settled(tree)
        if tree not in self._typed:
            descend(self._open_and_settle, tree)
        return self._typed[tree]

    def _open_and_settle(self, node: Expr) -> Iterator[Expr]:
        typed: dict[Expr, Expr] = self._typed
        opening, mark = self._opening, self.mark
        assert opening is not None
        operands: tuple[Expr, ...] = node.children
        if (opener := opening.openers.get(type(node))) is not None:
            operands = opener[1](node)
        elif not opening.leaves_alone(node):
            typed[node] = self.settled(rewrite_downwards(node, opening, self._open_one, mark))
            return
        outcomes: list[Expr] = []
        for operand in operands:
            if operand.settled is mark:
                outcomes.append(operand)
            elif not operand.children:
                outcomes.append(self.settled(operand))
            else:
                if operand not in typed:
                    yield operand
                outcomes.append(typed[operand])
        operands = tuple(outcomes)
        if opener is None:
            typed[node] = self.settled(over_children(node, operands))
        else:
            later = self.skipped(opener[0], operands)
            typed[node] = self.settled(opener[0](operands) if later is None else later)

    def _open_one(self, node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
        assert self._opening is not None
        return first_rewrite(self._opening, node, operands)


def run_fused(
    tree: Expr, opening: Dispatch | None, dispatch: Dispatch, context: Context, workspace: Workspace
) -> Expr:
    return _Fused(tree, opening, dispatch, context, workspace).outcome(tree)
