"""The two rewriting traversals. They know the rules only as a `step` function.

Each is a recursive `visit`, run by `descend`: where it yields a node, read "visit that now".
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from saec.ir.errors import LimitError
from saec.ir.limits import active_limits
from saec.ir.nodes import Expr
from saec.ir.recursion import descend
from saec.passes.engine.dispatch import Candidate, Dispatch
from saec.passes.engine.loops import Guard, Open, traced_back
from saec.passes.engine.rules import Pass, Rule

Rewrite = tuple[Candidate, Expr]
#: Given a node and its operands, the rule that applies and its result.
StepFunction = Callable[[Expr, tuple[Expr, ...]], Rewrite | None]


def rewrite_upwards(
    root: Expr, dispatch: Dispatch, step: StepFunction, done: dict[Expr, Expr], mark: object
) -> Expr:
    """Offer each node to `step` after its operands, and each result again, until `step` declines.

    `done` remembers the outcome for each node. One that is settled as `mark` is its own outcome.
    """
    unusual, outcome = dispatch.unusual, done.get
    open_rewrites: list[Open] = []
    allowance = 0 if dispatch.has_source_rules else active_limits().rewrites
    guard: Guard | None = None

    def visit(node: Expr) -> Iterator[Expr]:
        nonlocal allowance, guard
        forms, depth = [], len(open_rewrites)  # all the forms that it takes have one outcome
        while True:
            forms.append(node)
            operands = dispatch.operands(node) if node.head in unusual else node.children
            has_changed = False
            for operand in operands:
                if operand.settled is not mark:
                    if operand not in done:
                        yield operand
                    has_changed = has_changed or done[operand] is not operand
            if has_changed:
                operands = tuple(map(outcome, operands, operands))
                is_unusual = node.head in unusual
                node = dispatch.rebuilt(node, operands) if is_unusual else node.rebuild(operands)
            elif (rewrite := step(node, operands)) is None:
                break
            else:
                open_rewrites.append((rewrite[0], node))
                if len(open_rewrites) > allowance:
                    guard = guard or Guard(root, open_rewrites, is_wary=dispatch.has_source_rules)
                    allowance = guard.inspect()
                node = rewrite[1]
            if node.settled is mark:
                break
            if node in done:
                node = done[node]
                break
        del open_rewrites[depth:]
        for form in forms:
            done[form] = node

    if root.settled is not mark and root not in done:
        try:
            descend(visit, root)
        except LimitError as error:
            raise traced_back(error, open_rewrites) from error.__cause__
    return outcome(root, root)


def rewrite_downwards(root: Expr, dispatch: Dispatch, step: StepFunction, mark: object) -> Expr:
    """Offer each node to `step` once, before its operands, unless it is settled as `mark`."""
    done: dict[Expr, Expr] = {}
    unusual, outcome = dispatch.unusual, done.get

    def visit(node: Expr) -> Iterator[Expr]:
        operands = dispatch.operands(node) if node.head in unusual else node.children
        opened = node
        if type(node) not in dispatch.idle and (rewrite := step(node, operands)) is not None:
            opened = rewrite[1]
            operands = dispatch.operands(opened) if opened.head in unusual else opened.children
        has_changed = False
        for operand in operands:
            if operand.children and operand.settled is not mark:
                if operand not in done:
                    yield operand
                has_changed = has_changed or done[operand] is not operand
        if has_changed:
            operands = tuple(map(outcome, operands, operands))
            is_unusual = opened.head in unusual
            opened = dispatch.rebuilt(opened, operands) if is_unusual else opened.rebuild(operands)
        done[node] = opened

    if root.children and root.settled is not mark:
        descend(visit, root)
    return outcome(root, root)


def replayed(root: Expr, rewrites: Mapping[Expr, Expr], used: dict[Expr, Expr]) -> Expr:
    """What these rewrites, and no others, make of `root`. Those that it takes go into `used`."""
    dispatch, record = Dispatch(()), Rule("replay", "", rewrites.get, ())
    candidate = Candidate(Pass(record.name), record, rewrites.get)

    def step(node: Expr, _: object) -> Rewrite | None:
        return (candidate, used.setdefault(node, rewrites[node])) if node in rewrites else None

    return rewrite_upwards(root, dispatch, step, {}, object())
