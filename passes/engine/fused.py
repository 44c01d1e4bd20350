"""The fused schedule: one bottom-up traversal, which offers each node to all the passes."""

from __future__ import annotations

from saec.ir.expression import set_settled
from saec.ir.nodes import Expr
from saec.passes.engine.context import Context
from saec.passes.engine.dispatch import Dispatch
from saec.passes.engine.walkers import Rewrite, StepFunction, rewrite_downwards, rewrite_upwards
from saec.passes.engine.workspace import Workspace


def stepper(dispatch: Dispatch, workspace: Workspace, mark: Context | None = None) -> StepFunction:
    """The step that takes the first rule to apply. Where none does, the node gets the `mark`."""
    candidates = dispatch.candidates

    def step(node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
        for candidate in candidates(node, operands):
            try:
                result = candidate.rewrite(node)
            except Exception as error:
                raise candidate.blamed(error, node) from error.__cause__
            if result is not None and result is not node:
                if candidate.is_final and mark and not workspace.has_remarked:
                    set_settled(result, mark)
                return candidate, result
        if mark and not workspace.has_remarked:
            set_settled(node, mark)
        return None

    return step


def run_fused(
    tree: Expr, opening: Dispatch | None, dispatch: Dispatch, context: Context, workspace: Workspace
) -> Expr:
    done: dict[Expr, Expr] = workspace.table(context)
    if tree not in done:
        opened = tree
        if opening is not None:
            opened = rewrite_downwards(tree, opening, stepper(opening, workspace), context)
        step = stepper(dispatch, workspace, context)
        done[tree] = rewrite_upwards(opened, dispatch, step, done, context)
    return done[tree]
