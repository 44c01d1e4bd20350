"""A program: a source cut into statements, which are executed one at a time, in order."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from saec.frontend.scope import Scope
from saec.frontend.source import Source, Span
from saec.ir.nodes import Expr
from saec.passes.lowering.job import Signature


class Result(NamedTuple):
    """What a statement prints: an expression, or the text of a value that the IR cannot hold."""

    value: Expr | str
    #: The defined name that the statement consists of, if it does.
    name: str | None = None
    #: The trees as typed that it came of: the statement's, and that of the name's definition.
    origins: tuple[Expr, ...] = ()
    #: That of an export.
    signature: Signature | None = None


class Backend(Protocol):
    """What a program needs of the driver."""

    def evaluate(self, tree: Expr) -> Expr:
        """The value of a definition or other intermediate."""

    def postpone(self, tree: Expr) -> Expr | None:
        """In its place, a tree that has still to be simplified, if that is better for now."""

    def finish(self, tree: Expr) -> Expr:
        """The value of a statement that prints."""

    def report(self, severity: str, message: str, offset: int) -> None: ...


class Program(ABC):
    source: Source
    spans: Sequence[Span]
    scope: Scope

    @abstractmethod
    def execute(self, index: int, backend: Backend) -> Result | None:
        """Run a statement, after all earlier ones that `defines` something."""

    def defines(self, index: int) -> bool:
        """Whether later statements may depend on this one."""
        return False

    def may_define(self, function: str) -> bool:
        return function in self.scope.functions

    def rule_name(self, index: int) -> str | None:
        """That of the rule which the statement defines."""
        return None

    def defined_name(self, index: int) -> str | None:
        """That of the value or function which the statement defines."""
        return None

    def abandon(self, index: int) -> None:  # noqa: B027
        """Record that a statement failed."""

    def file(self, index: int) -> str:
        return self.source.name

    def line(self, index: int) -> int:
        return self.source.line_of(self.spans[index].start)
