"""The two rewriting traversals, on explicit stacks. They know rules only as a `step` function."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from saec.ir.errors import PassError
from saec.ir.limits import active_limits
from saec.ir.nodes import Expr, Sum
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.ir.traversal import distinct_nodes
from saec.passes.engine.rules import Pass, Rule

Rewrite = tuple[Pass, Rule, Expr]
StepFunction = Callable[[Expr], Rewrite | None]

#: How many successive rewrites each node of the input may account for, beyond the limit itself.
_REWRITES_PER_NODE = 20


def rewrite_upwards(
    root: Expr, step: StepFunction, done: dict[Expr, Expr], mark: object, unpack: bool
) -> Expr:
    """Offer each node to `step` after its operands, and each result again, until `step` declines.

    Nodes whose `settled` is `mark` are not entered. `done` remembers the outcome for each node.
    A stack frame is a node that waits: for an operand, or for what it was rewritten to.
    """
    stack: list[tuple[Any, ...]] = []
    allowance = active_limits().rewrites
    node, outcomes = root, list[Expr]()
    pending: Iterator[Expr] = iter((root,))
    while True:
        for child in pending:
            if child.settled is mark:
                outcomes.append(child)
            elif child in done:
                outcomes.append(done[child])
            else:
                stack.append((node, pending, outcomes))
                node, outcomes = child, []
                pending = iter(child.operands if unpack else child.children)
                break
        else:
            if not stack:
                return outcomes[0]
            if stack[-1][1] is None:
                current = stack.pop()[2]
                done[node] = done[current] = result = outcomes[0]
            else:
                operands = tuple(outcomes)
                current = node
                rewrite: tuple[Any, Any, Expr] | None = None
                if operands != (node.operands if unpack else node.children):
                    if type(node) is not PackedSum:
                        current = node.rebuild(operands)
                    elif unpack:
                        current = Sum(operands)
                    else:
                        rewrite = None, None, node.rebuild(operands)  # its terms are all new
                if rewrite is None and current.settled is not mark:
                    rewrite = (None, None, done[current]) if current in done else step(current)
                if rewrite is not None and rewrite[2] is not current:
                    result = rewrite[2]
                    if result.settled is not mark and done.get(result) is not result:
                        stack.append((node, None, current, rewrite))
                        if len(stack) > allowance:
                            allowance = _raised_allowance(root, stack)
                        pending, outcomes = iter((result,)), []
                        continue
                    done[node] = done[current] = result
                else:
                    done[node] = done[current] = result = current
            node, pending, outcomes = stack.pop()
            outcomes.append(result)


def _raised_allowance(root: Expr, stack: list[tuple[Any, ...]]) -> int:
    """Deep input rightly needs a deep stack. Past what its size explains, name the looping rule."""
    allowance = active_limits().rewrites + _REWRITES_PER_NODE * distinct_nodes(root)
    if len(stack) <= allowance:
        return allowance
    waiting = [frame for frame in stack if frame[1] is None and frame[3][1] is not None]
    counts = Counter(
        f"'{frame[3][1].name}' of pass '{frame[3][0].name}'" for frame in waiting[-100:]
    )
    names = " and ".join(f"rule {name}" for name, _ in counts.most_common(3))
    raise PassError(
        f"{names} went on rewriting {excerpt(waiting[0][2])} past the limit of "
        f"{active_limits().rewrites:,} rewrites of one node"
    )


def rewrite_downwards(root: Expr, step: StepFunction, mark: object) -> Expr:
    """Offer each node to `step` once, before its operands, unless it is settled as `mark`."""
    done: dict[Expr, Expr] = {}
    stack: list[tuple[Expr, Expr, Iterator[Expr], list[Expr]]] = []
    node, opened, outcomes = root, root, list[Expr]()
    pending: Iterator[Expr] = iter((root,))
    while True:
        for child in pending:
            if child.settled is mark or not child.children:
                outcomes.append(child)
            elif child in done:
                outcomes.append(done[child])
            else:
                stack.append((node, opened, pending, outcomes))
                rewrite = step(child)
                node, opened = child, child if rewrite is None else rewrite[2]
                pending, outcomes = iter(opened.children), []
                break
        else:
            if not stack:
                return outcomes[0]
            children = tuple(outcomes)
            done[node] = result = (
                opened if children == opened.children else opened.rebuild(children)
            )
            node, opened, pending, outcomes = stack.pop()
            outcomes.append(result)
