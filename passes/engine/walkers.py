"""The two rewriting traversals. They know the rules only as a `step` function.

Each is a recursive `visit`, run by `descend`: where it yields a node, read "visit that now".
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from saec.ir.errors import LimitError
from saec.ir.expression import Expr, Numeral, set_settled
from saec.ir.limits import active_limits
from saec.ir.nodes import over_children
from saec.ir.recursion import descend
from saec.passes.engine.dispatch import Candidate, Dispatch
from saec.passes.engine.loops import Guard, Open, traced_back
from saec.passes.engine.rules import Pass, Rule

Rewrite = tuple[Candidate, Expr]
#: Given a node and its operands, the rule that applies and its result.
StepFunction = Callable[[Expr, tuple[Expr, ...]], Rewrite | None]


class Upwards:
    """Offers each node to `step` after its operands, and each result again, until that declines.

    `done` remembers the outcome for each node. One that is settled as `mark` is its own outcome.
    """

    def __init__(
        self, root: Expr, dispatch: Dispatch, done: dict[Expr, Expr], mark: object
    ) -> None:
        self.root, self.dispatch, self.done, self.mark = root, dispatch, done, mark
        #: Whether a number is settled at sight.
        self.marks_numbers = False
        self._unusual = dispatch.unusual
        self._open: list[Open] = []
        self._allowance = 0 if dispatch.has_source_rules else active_limits().rewrites
        self._guard: Guard | None = None

    def step(self, node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
        raise NotImplementedError

    def skipped(self, kind: Any, operands: tuple[Expr, ...]) -> Expr | None:
        """A later form of such a node over these settled operands, if steps may be left out."""
        return None

    def is_settled(self, node: Expr) -> bool:
        if node.settled is not self.mark and self.marks_numbers and isinstance(node, Numeral):
            set_settled(node, self.mark)
        return node.settled is self.mark

    def settled(self, node: Expr) -> Expr:
        if self.is_settled(node):
            return node
        if node not in self.done:
            try:
                descend(self._visit, node)
            except LimitError as error:
                raise traced_back(error, self._open) from error.__cause__
        return self.done[node]

    def _visit(self, node: Expr) -> Iterator[Expr]:
        done: dict[Expr, Expr] = self.done
        mark, depth = self.mark, len(self._open)
        forms: list[Expr] = []  # all the forms that it takes have one outcome
        while True:
            forms.append(node)
            is_unusual = node.head in self._unusual
            operands: tuple[Expr, ...] = (
                self.dispatch.operands(node) if is_unusual else node.children
            )
            has_changed = False
            for operand in operands:
                if operand.settled is not mark and not self.is_settled(operand):
                    if operand not in done:
                        yield operand
                    has_changed = has_changed or done[operand] is not operand
            if has_changed:
                operands = tuple([done.get(operand, operand) for operand in operands])
            later = self.skipped(type(node), operands)
            if later is not None and (later is not node or node.settled is mark):
                node = later
            elif has_changed and is_unusual:
                node = self.dispatch.rebuilt(node, operands)
            elif has_changed:
                node = over_children(node, operands)
            elif (rewrite := self.step(node, operands)) is None:
                break
            else:
                self._opened(rewrite[0], node)
                node = rewrite[1]
            if self.is_settled(node):
                break
            if node in done:
                node = done[node]
                break
        del self._open[depth:]
        for form in forms:
            done[form] = node

    def _opened(self, candidate: Candidate, node: Expr) -> None:
        self._open.append((candidate, node))
        if len(self._open) > self._allowance:
            if self._guard is None:
                self._guard = Guard(self.root, self._open, is_wary=self.dispatch.has_source_rules)
            self._allowance = self._guard.inspect()


class _Stepping(Upwards):
    function: StepFunction

    def step(self, node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
        return self.function(node, operands)


def rewrite_upwards(
    root: Expr, dispatch: Dispatch, step: StepFunction, done: dict[Expr, Expr], mark: object
) -> Expr:
    walker = _Stepping(root, dispatch, done, mark)
    walker.function = step
    return walker.settled(root)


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
