"""A kernel: an evaluator with all its built-ins, whose failures become messages."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from saec.frontend.source import Diagnostic, MisreadError, Source
from saec.ir.errors import SaecError
from saec.passes.engine.context import simplified
from saec.passes.engine.workspace import Workspace
from saec.wolfram.commands import (  # noqa: F401
    algebra,
    arithmetic,
    assumptions,
    calculus,
    coefficients,
    control,
    iteration,
    lists,
    matrices,
)
from saec.wolfram.evaluator import Evaluator
from saec.wolfram.reader import inputs_of
from saec.wolfram.values import FAILED, NULL, Value


class Kernel:
    def __init__(
        self, write: Callable[[str], None], complain: Callable[[Diagnostic], None]
    ) -> None:
        self._evaluator, self._complain = Evaluator(simplified, write), complain
        self._workspace, self.has_failed = Workspace(), False

    def enter(self, text: str) -> Iterator[Value]:
        """The results of the inputs in `text`; one that cannot be read has none."""
        for span in inputs_of(text):
            yield self._guarded(partial(self._evaluator.enter, text, span), text, span.start)

    def evaluate(self, form: Value) -> Value:
        """A result that does not become `%`."""
        return self._guarded(lambda: self._evaluator.outermost(form))

    def show(self, value: Value) -> str:
        shown = self._guarded(lambda: self._evaluator.printer.show(value))
        return shown if isinstance(shown, str) else "$Failed"

    def _guarded(self, task: Callable[[], Value], text: str = "", start: int = 0) -> Value:
        def report(severity: str, message: str, offset: int) -> None:
            name = f"In[{line}]"
            self._complain(
                Source(name, text).diagnostic(severity, message, offset)
                if text
                else Diagnostic(severity, message, "saec")
            )

        line, result = self._evaluator.line + 1, None
        with self._workspace as workspace:
            try:
                result = task()
            except MisreadError as error:
                report("error", str(error), start if error.offset is None else error.offset)
                result = NULL
            except (SaecError, MemoryError, RecursionError) as error:
                report("error", str(error) or "reached the limit of the available memory", start)
                result = FAILED
            else:
                for severity, message in workspace.remarks:
                    report(severity, message, start)
                return result
        self.has_failed = True
        return result
