"""What can be seen of a run: its stages, their steps, and the hooks that are shown them."""

from __future__ import annotations

from typing import NamedTuple

from saec.ir.nodes import Expr
from saec.passes.engine.rules import Rule


class Step(NamedTuple):
    """One rewrite of one subexpression."""

    rule: Rule
    before: Expr
    after: Expr
    #: What the rule told of its work, such as the common factor that `factor` took out.
    details: tuple[str, ...] = ()


class InnerStep(Step):
    """A rewrite by a rule of the source, within the work of the next step that is not one. Its
    `before` need not be a part of the tree."""

    __slots__ = ()


class RealStep(Step):
    """A rewrite for real code. It holds at real points, where all that `after` computes is real."""

    __slots__ = ()


class RoundedStep(RealStep):
    """One that holds only to the precision of a double, as where a series is cut off."""

    __slots__ = ()


class Stage(NamedTuple):
    """One run of one pass over the whole tree."""

    round: int
    name: str
    before: Expr
    after: Expr
    steps: tuple[Step, ...]
    seconds: float

    @property
    def changed(self) -> bool:
        return self.before is not self.after


class Observer:
    """Watches a staged run. Override the hooks you need."""

    def begin(self, tree: Expr) -> None:
        """The tree that the first pass will receive."""

    def stage(self, stage: Stage) -> None:
        """A pass has run; `stage.after` is the tree that the next one will receive."""

    def end(self, tree: Expr) -> None:
        """The result."""
