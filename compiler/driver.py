"""The driver: runs one statement of a program through the passes, and packs up all that came of it.

An `Outcome` is plain data, so statements can be compiled in other processes.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from saec.frontend.program import Program, Result
from saec.frontend.saec_program import SaecProgram
from saec.frontend.scope import FailedDefinitionError, Scope
from saec.frontend.source import Diagnostic, Source
from saec.inspection.watcher import Watcher
from saec.ir.errors import LimitError, MathError, PassError, SaecError, raised_at
from saec.ir.nodes import Expr
from saec.ir.traversal import postorder
from saec.passes import STANDARD, Observer, Pipeline
from saec.passes.engine.context import context_of, enter, leave
from saec.passes.engine.notes import kind_of
from saec.passes.engine.operators import operators_of
from saec.passes.engine.workspace import Workspace
from saec.passes.lowering.job import Arithmetic
from saec.passes.operators.rules import with_rules

#: Exit statuses; a run ends with the highest of its statements'.
SUCCESS, SOURCE_ERROR, USAGE_ERROR, INTERNAL_ERROR = range(4)

_SYNTAXES = {"wl": "wolfram", "m": "wolfram", "wls": "wolfram", "json": "json"}
_SILENCING = r"(?:#|\(\*)[ \t]*no-note:([-\w, \t]*)"


class Statement(NamedTuple):
    """Which statement is being compiled."""

    program: Program
    position: int

    @property
    def line(self) -> int:
        return self.program.line(self.position)

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def file(self) -> str:
        return self.program.file(self.position)

    @property
    def text(self) -> str:
        start, end, _ = self.program.spans[self.position]
        return self.program.source.text[start:end]


class Plan(NamedTuple):
    """What to do with each statement."""

    pipeline: Pipeline = STANDARD
    stop_after: str | None = None
    #: Calls to wrap around each printed statement: a name and the further arguments.
    wrappers: Sequence[tuple[str, Sequence[Expr]]] = ()
    watchers: Sequence[Callable[[Statement], Watcher]] = ()
    #: The back end, which may run passes of its own under the same observers.
    emit: Callable[[Result, Sequence[Observer]], Any] = lambda result, observers: result.value
    #: Whether definitions, too, stay as they were parsed.
    parse_only: bool = False
    #: The kinds of note to leave out, besides those that the source names in a comment.
    silenced: Collection[str] = ()
    #: The pipeline for a second try, after a limit has been reached.
    fallback: Pipeline | None = None
    #: If the statements are to become code, its arithmetic. Derivatives may then be held for it.
    code: Arithmetic | None = None


class Outcome(NamedTuple):
    status: int
    diagnostics: Sequence[Diagnostic]
    #: What `Plan.emit` made, or `None` if the statement prints nothing.
    output: Any = None
    #: One item for each of `Plan.watchers`, or none if the statement never ran.
    findings: Sequence[Any] = ()
    name: str | None = None
    #: The passes that the user selected, and that had an operator to carry out.
    employed: frozenset[str] = frozenset()
    #: With `INTERNAL_ERROR`, what went wrong, in words that do not depend on the input.
    fault: str = ""


def syntax_of(source: Source, given: str | None = None) -> str:
    """By default its extension tells."""
    extension = source.name.rpartition(".")[2].lower()
    return given or _SYNTAXES.get(extension, "saec")


def load(source: Source, syntax: str | None = None, scope: Scope | None = None) -> Program:
    """The program begins with the definitions of `scope`, which it does not change."""
    program: Program
    if (syntax := syntax_of(source, syntax)) == "wolfram":
        from saec.wolfram.program import WolframProgram

        program = WolframProgram(source)
    elif syntax == "json":
        from saec.frontend.stored import StoredProgram

        program = StoredProgram(source)
    else:
        program = SaecProgram(source)
    if scope is not None:
        program.scope = scope.copy()
    return program


class Compilation:
    """The statements of one program, compiled by one plan."""

    def __init__(self, program: Program, plan: Plan) -> None:
        self.program, self.plan = program, plan
        self._workspace = Workspace()
        #: That of the plan, with the rules that the program has so far.
        self._pipeline = plan.pipeline
        self._watchers: list[Watcher] = []
        self._diagnostics: list[Diagnostic] = []
        self._employed: set[str] = set()
        #: The error of the last statement that failed.
        self.error: Exception | None = None
        #: The BAE that the passes were last given.
        self.tree: Expr | None = None

    def __iter__(self) -> Iterator[Outcome]:
        return map(self.compile, range(len(self.program.spans)))

    def compile(self, index: int) -> Outcome:
        """Compile a statement; every earlier one that defines something must have had its turn."""
        start = self.program.spans[index].start
        self._diagnostics, self._employed, self.tree = [], set(), None
        self._watchers = [watch(Statement(self.program, index)) for watch in self.plan.watchers]
        status, output, result, failure, fault = SUCCESS, None, None, None, ""
        scope = self.program.scope
        self._pipeline = scope.with_rules(self.plan.pipeline)
        with self._workspace as workspace:
            token = enter(context_of(self._pipeline, scope.assumptions or None))
            try:
                if (result := self.program.execute(index, self)) is not None:
                    origins = result.origins if self.tree is None else (self.tree, *result.origins)
                    output = self.plan.emit(
                        Result(result.value, result.name, origins, result.signature), self._watchers
                    )
            except Exception as error:
                self.program.abandon(index)
                failure = self.error = error
            finally:
                leave(token)
        for severity, message in workspace.remarks:
            self.report(severity, message, start)
        if failure is not None:
            fault = self._report_failure(failure, start)
            status = INTERNAL_ERROR if fault else SOURCE_ERROR
        findings = [watcher.findings() for watcher in self._watchers]
        name = None if result is None else result.name
        return Outcome(
            status, self._diagnostics, output, findings, name, frozenset(self._employed), fault
        )

    def lost(self, index: int, cause: str) -> Outcome:
        """The outcome of a statement that took its process down."""
        self.program.abandon(index)
        offset = self.program.spans[index].start
        return Outcome(SOURCE_ERROR, [self.program.source.diagnostic("error", cause, offset)])

    def _report_failure(self, error: Exception, start: int) -> str:
        """Returns the fault, if the failure is not the source's."""
        if isinstance(error, MemoryError):
            error = LimitError("this statement reached the limit of the available memory")
        if not isinstance(error, SaecError):
            cause, error = error, PassError(f"internal error: {error!r} at {raised_at(error)}")
            error.fault = f"{type(cause).__name__} is raised at {raised_at(cause)}"
        severity = "note" if isinstance(error, FailedDefinitionError) else "error"
        self.report(severity, str(error), start if error.offset is None else error.offset)
        return (error.fault or str(error)) if isinstance(error, PassError) else ""

    def report(self, severity: str, message: str, offset: int) -> None:
        if severity == "error" or not self._is_silenced(kind_of(message)):
            self._diagnostics.append(self.program.source.diagnostic(severity, message, offset))

    def _is_silenced(self, kind: str | None) -> bool:
        return kind is not None and (kind in self._silenced or "all" in self._silenced)

    @cached_property
    def _silenced(self) -> set[str]:
        comments = re.findall(_SILENCING, self.program.source.text)
        return {*self.plan.silenced, *re.findall(r"[\w-]+", " ".join(comments))}

    def evaluate(self, tree: Expr) -> Expr:
        return tree if self.plan.parse_only else self._run(tree, None)

    def finish(self, tree: Expr) -> Expr:
        scope = self.program.scope
        for name, arguments in self.plan.wrappers:
            tree = scope.call(name, (tree, *map(scope.with_values, arguments)))
        if (code := self._code()) is not None and self.plan.stop_after is None:
            from saec.passes.lowering.derivatives.holding import held_statement

            self.tree = tree
            if (held := held_statement(tree, self._watched, code)) is not None:
                return held
        return self._run(tree, self.plan.stop_after)

    def postpone(self, tree: Expr) -> Expr | None:
        if self._code() is None:
            return None
        from saec.passes.lowering.derivatives.holding import held_definition

        return held_definition(tree, self._watched)

    def _code(self) -> Arithmetic | None:
        """A rule of the user's may want to see a derivative written out."""
        return self.plan.code if self._pipeline is STANDARD else None

    def _watched(self, pipeline: Pipeline, tree: Expr) -> Expr:
        return pipeline.run(tree, self._watchers)

    def _run(self, tree: Expr, stop_after: str | None) -> Expr:
        pipeline, self.tree = self._pipeline, tree
        if self.plan.pipeline is not STANDARD:
            heads = {node.head for node in postorder(tree)}
            self._employed.update(
                p.name for p in pipeline for op in operators_of(p) if op.name in heads
            )
        try:
            return pipeline.run(tree, self._watchers, stop_after=stop_after)
        except LimitError:
            if self.plan.fallback is not None:
                scope = self.program.scope
                with suppress(MathError):
                    fallback = with_rules(self.plan.fallback, scope.used, scope.rules)
                    return fallback.run(tree, self._watchers, stop_after=stop_after)
            raise
