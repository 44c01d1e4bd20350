"""The watcher behind `--print-before`, `--print-after`, `--print-changed` and `--print-diff`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence
from difflib import SequenceMatcher
from itertools import islice
from typing import NamedTuple

from saec.backends.changes import changes
from saec.backends.settings import Settings
from saec.inspection.watcher import Watcher
from saec.inspection.wording import spelled_out, stage_title, when
from saec.ir.nodes import Expr, Symbol
from saec.ir.packed import PackedSum
from saec.ir.printing.text import TextPrinter
from saec.ir.sae import unsimplified_nodes
from saec.ir.traversal import tree_size
from saec.passes import Stage

#: Of a tree with more nodes than this, only the beginning is printed.
_MAX_PRINTED = 1_000_000
_MAX_CHANGES, _CHANGE_WIDTH = 200, 2000
#: A node with more operands than the first shows only those near a change; the second bounds that.
_FEW, _MANY = 5, 5000
_ELLIPSIS = Symbol("…")


class Wishes(NamedTuple):
    #: Names of passes; `after` may have "parse".
    before: Container[str] = ()
    after: Container[str] = ()
    after_all: bool = False
    changed: bool = False
    diff: bool = False


class Printout(NamedTuple):
    title: str
    #: Each with its sign in a diff: "-", "+" or nothing.
    lines: Sequence[tuple[str, str]]


class Printer(Watcher):
    """`passes` are the names of the pipeline's, by which it knows the one that did not finish."""

    _reads_details = False

    def __init__(self, wishes: Wishes, settings: Settings, passes: Sequence[str]) -> None:
        self._wishes, self._settings, self._passes = wishes, settings, passes
        self._shown: list[Printout] = []
        self._texts: dict[Expr, str] = {}
        #: While a run is under way: how many stages it has had, and its tree.
        self._progress: tuple[int, Expr] | None = None

    def begin(self, tree: Expr) -> None:
        wishes, self._settings = self._wishes, self._settings.asked(tree)
        self._progress = 0, tree
        if wishes.after_all or wishes.changed or "parse" in wishes.after:
            self._show("after parse", tree)

    def stage(self, stage: Stage) -> None:
        wishes = self._wishes
        self._progress = self._progress and (self._progress[0] + 1, stage.after)
        if stage.name in wishes.before:
            self._show(f"{when(stage.round)}, before {stage.name}", stage.before)
        if wishes.diff and stage.changed:
            self._shown.append(_diff(stage, self._settings))
        if wishes.after_all or stage.name in wishes.after or (wishes.changed and stage.changed):
            self._show(stage_title(stage), stage.after)

    def end(self, tree: Expr) -> None:
        self._progress = None

    def findings(self) -> list[Printout]:
        if self._progress and self._passes:
            rounds, place = divmod(self._progress[0], len(self._passes))
            if (name := self._passes[place]) in self._wishes.before:
                self._show(f"{when(rounds + 1)}, before {name}", self._progress[1])
        return self._shown

    def _show(self, title: str, tree: Expr) -> None:
        if tree not in self._texts:
            width = None if tree_size(tree) < _MAX_PRINTED else 1000
            printer = TextPrinter(unsimplified_nodes(tree), self._settings.order_for(tree), width)
            self._texts = {tree: printer.print(tree)}
        self._shown.append(Printout(title, [("", self._texts[tree])]))


def _diff(stage: Stage, settings: Settings) -> Printout:
    found, lines = changes(stage), []
    for change in islice(found, _MAX_CHANGES):
        sides = _abridged(change.old, change.new)
        order = settings.order_for()
        for sign, side, literal in zip("-+", sides, spelled_out(*sides, order), strict=True):
            lines.append((sign, TextPrinter(literal, order, _CHANGE_WIDTH).print(side)))
    if rest := sum(1 for _ in found):
        lines.append(("", f"… and {rest:,} more changes"))
    rules = Counter(step.rule.name for step in stage.steps)
    fired = ", ".join(name + f" ×{count}" * (count > 1) for name, count in rules.items())
    return Printout(
        f"{when(stage.round)}, changes by {stage.name}" + f": {fired}" * bool(stage.round), lines
    )


def _abridged(old: Expr, new: Expr) -> tuple[Expr, Expr]:
    """With an ellipsis for each run of operands that the two have in common."""
    if old.head != new.head or isinstance(old, PackedSum) or isinstance(new, PackedSum):
        return old, new
    a, b = old.children, new.children
    if not _FEW < max(len(a), len(b)) < _MANY:
        return old, new
    left, right = list[Expr](), list[Expr]()
    for tag, i, j, k, m in SequenceMatcher(None, a, b, autojunk=False).get_opcodes():
        is_elided = tag == "equal" and j - i > 1
        left += [_ELLIPSIS] if is_elided else a[i:j]
        right += [_ELLIPSIS] if is_elided else b[k:m]
    return old.rebuild(tuple(left)), new.rebuild(tuple(right))
