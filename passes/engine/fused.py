"""The fused schedule: one bottom-up traversal, which offers each node to all the passes."""

from __future__ import annotations

from functools import partial

from saec.ir.expression import set_settled
from saec.ir.nodes import Expr
from saec.passes.engine.context import Context
from saec.passes.engine.dispatch import Dispatch
from saec.passes.engine.walkers import Rewrite, rewrite_downwards, rewrite_upwards
from saec.passes.engine.workspace import Workspace


def first_rewrite(dispatch: Dispatch, node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
    """What the first rule to apply makes of the node."""
    for candidate in dispatch.candidates(node, operands):
        try:
            result = candidate.rewrite(node)
        except Exception as error:
            raise candidate.blamed(error, node) from error.__cause__
        if result is not None and result is not node:
            return candidate, result
    return None


def run_fused(
    tree: Expr, opening: Dispatch | None, dispatch: Dispatch, context: Context, workspace: Workspace
) -> Expr:
    done: dict[Expr, Expr] = workspace.table(context)
    if tree in done:
        return done[tree]

    def step(node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
        rewrite = first_rewrite(dispatch, node, operands)
        if not workspace.has_remarked:
            if rewrite is None:
                set_settled(node, context)
            elif rewrite[0].is_final:
                set_settled(rewrite[1], context)
        return rewrite

    opened = tree
    if opening is not None:
        opened = rewrite_downwards(tree, opening, partial(first_rewrite, opening), context)
    done[tree] = result = rewrite_upwards(opened, dispatch, step, done, context)
    return result
