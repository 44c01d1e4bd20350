"""The two rewriting traversals. They know the rules only as a `step` function.

Each is a recursive `visit`, run by `descend`: where it yields a node, read "visit that now".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

from saec.ir.errors import PassError
from saec.ir.limits import active_limits
from saec.ir.nodes import Expr
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.ir.recursion import descend
from saec.ir.traversal import distinct_nodes
from saec.passes.engine.dispatch import Candidate, Dispatch

Rewrite = tuple[Candidate, Expr]
#: Given a node and its operands, the rule that applies and its result.
StepFunction = Callable[[Expr, tuple[Expr, ...]], Rewrite | None]

#: How many successive rewrites each node of the input may account for, beyond the limit itself.
_REWRITES_PER_NODE = 20


def rewrite_upwards(
    root: Expr, dispatch: Dispatch, step: StepFunction, done: dict[Expr, Expr], mark: object
) -> Expr:
    """Offer each node to `step` after its operands, and each result again, until `step` declines.

    `done` remembers the outcome for each node. One that is settled as `mark` is its own outcome.
    """
    unusual, outcome = dispatch.unusual, done.get
    open_rewrites: list[tuple[Candidate, Expr]] = []
    allowance = active_limits().rewrites

    def visit(node: Expr) -> Iterator[Expr]:
        nonlocal allowance
        operands = dispatch.operands(node) if node.head in unusual else node.children
        may_change = False
        for operand in operands:
            if operand.settled is not mark:
                may_change = True
                if operand not in done:
                    yield operand
        if not may_change or (outcomes := tuple(map(outcome, operands, operands))) == operands:
            current, outcomes = node, operands
        elif node.head in unusual:
            current = dispatch.rebuilt(node, outcomes)
        else:
            current = node.rebuild(outcomes)

        if current.settled is mark or current in done:
            result = current
        elif current is not node and PackedSum in (type(node), type(current)):
            yield (result := current)  # packed or unpacked anew, it has other operands
        elif (rewrite := step(current, outcomes)) is None:
            done[current] = result = current
        elif (result := rewrite[1]).settled is not mark and result not in done:
            open_rewrites.append((rewrite[0], current))
            if len(open_rewrites) > allowance:
                allowance = _raised_allowance(root, open_rewrites)
            yield result
            open_rewrites.pop()
        done[node] = done[current] = outcome(result, result)

    if root.settled is not mark and root not in done:
        descend(visit, root)
    return outcome(root, root)


def _raised_allowance(root: Expr, open_rewrites: list[tuple[Candidate, Expr]]) -> int:
    """Deep input rightly opens many rewrites. Past what its size explains, name the loop."""
    limit = active_limits().rewrites
    allowance = limit + _REWRITES_PER_NODE * distinct_nodes(root)
    if len(open_rewrites) <= allowance:
        return allowance
    culprits = Counter(str(candidate) for candidate, _ in open_rewrites[-100:]).most_common(3)
    raise PassError(
        f"{' and '.join(name for name, _ in culprits)} went on rewriting "
        f"{excerpt(open_rewrites[0][1])} past the limit of {limit:,} rewrites of one node"
    )


def rewrite_downwards(root: Expr, dispatch: Dispatch, step: StepFunction, mark: object) -> Expr:
    """Offer each node to `step` once, before its operands, unless it is settled as `mark`."""
    done: dict[Expr, Expr] = {}
    unusual, outcome = dispatch.unusual, done.get

    def visit(node: Expr) -> Iterator[Expr]:
        operands = dispatch.operands(node) if node.head in unusual else node.children
        opened = node
        if dispatch.for_head(node) and (rewrite := step(node, operands)) is not None:
            opened = rewrite[1]
            operands = dispatch.operands(opened) if opened.head in unusual else opened.children
        for operand in operands:
            if operand.children and operand.settled is not mark and operand not in done:
                yield operand
        outcomes = tuple(map(outcome, operands, operands))
        if outcomes == operands:
            done[node] = opened
        elif opened.head in unusual:
            done[node] = dispatch.rebuilt(opened, outcomes)
        else:
            done[node] = opened.rebuild(outcomes)

    if root.children and root.settled is not mark:
        descend(visit, root)
    return outcome(root, root)
