"""What a lowering pass is given beside the tree, and how it reports its rewrites."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from saec.ir.nodes import Expr
from saec.passes.engine.observers import Step
from saec.passes.engine.rules import Rule, summary_of


class Arithmetic(NamedTuple):
    """That which the code is to run in."""

    is_complex: bool = False
    #: Whether to search for forms that lose fewer digits.
    is_accurate: bool = False


class Signature(NamedTuple):
    """That which the user has asked for."""

    name: str | None
    #: The name of each, with its symbol or list of symbols. By default, they are the symbols.
    parameters: Sequence[tuple[str, Expr]] | None


class Job:
    """One run of one pass. If it records no step, its whole change counts as one."""

    def __init__(self, arithmetic: Arithmetic, taken: Sequence[str] = ()) -> None:
        self.arithmetic = arithmetic
        #: The names that no temporary may have.
        self.taken = taken
        self.steps: list[Step] = []

    def record(
        self,
        rule: Callable[..., object],
        before: Expr,
        after: Expr,
        kind: type[Step] = Step,
        details: Sequence[str] = (),
    ) -> None:
        """The function's name and docstring are those of the rule."""
        if before is not after:
            self.steps.append(kind(as_rule(rule), before, after, tuple(details)))


def as_rule(function: Callable[..., object]) -> Rule:
    return Rule(function.__name__.strip("_"), summary_of(function), function, ())  # type: ignore[arg-type]
