"""Where a pass changed a tree: the outermost subtrees that it replaced."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from saec.ir.nodes import Expr
from saec.ir.packed import PackedSum
from saec.passes import Stage
from saec.passes.engine.observers import InnerStep


class Change(NamedTuple):
    """A subtree before and after. It is operand number `place` of the pair `above`."""

    old: Expr
    new: Expr
    above: Change | None = None
    place: int = 0

    def path(self) -> list[Change]:
        """From the root down to this one."""
        found = [self]
        while (above := found[-1].above) is not None:
            found.append(above)
        return found[::-1]


def changes(stage: Stage) -> Iterator[Change]:
    """From left to right. Of a subtree that stands in several places, only the first is given."""
    # A lowering is one step, of the whole tree.
    steps = [step for step in stage.steps if stage.round and not isinstance(step, InnerStep)]
    rewritten, results = {step.before for step in steps}, {step.after for step in steps}
    seen: set[tuple[Expr, Expr]] = set()
    stack = [Change(stage.before, stage.after)]
    while stack:
        old, new, *_ = change = stack.pop()
        if old is new or (old, new) in seen:
            continue
        seen.add((old, new))
        if old in rewritten or new in results or not _have_one_shape(old, new):
            yield change
        else:
            pairs = list(enumerate(zip(old.children, new.children, strict=True)))
            stack += [Change(*pair, change, place) for place, pair in reversed(pairs)]


def _have_one_shape(old: Expr, new: Expr) -> bool:
    if isinstance(old, PackedSum) or isinstance(new, PackedSum):
        return False
    return old.head == new.head and len(old.children) == len(new.children) > 0
