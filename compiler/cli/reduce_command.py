"""`saec reduce`. Each trial runs in a child process, which may crash or run out of time."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from saec.backends import backend
from saec.backends.settings import Settings
from saec.cli import terminal
from saec.cli.batch import Batch, expression_of
from saec.cli.usage import UsageError
from saec.driver import Compilation, load, syntax_of
from saec.frontend.program import Result
from saec.frontend.source import Source
from saec.ir.errors import LimitError, SaecError
from saec.ir.nodes import Expr
from saec.passes import Observer
from saec.reduction.shrinking import Shrinker
from saec.system.processes import isolated

#: A trial may take this many times as long as the input did, and this many seconds more.
_PATIENCE, _GRACE = 5, 3
_SHELL_CANNOT_RUN = (126, 127)
_DEATH = "the process dies"


class _Failure(NamedTuple):
    fault: str
    #: The subexpression that was being rewritten.
    node: Expr | None = None


class _Test:
    """Whether a text fails as the input does."""

    #: In words, once the input has been tried.
    failure: str
    suspects: Sequence[Expr] = ()

    def __init__(self, batch: Batch, source: Source) -> None:
        self._batch, self._source = batch, source
        self._seconds: float | None = batch.options.timeout
        start = time.monotonic()
        self._begin(source.text)
        self._seconds = self._seconds or _PATIENCE * (time.monotonic() - start) + _GRACE

    def _begin(self, text: str) -> None:
        raise NotImplementedError

    def __call__(self, text: str) -> bool:
        raise NotImplementedError


class _SameFault(_Test):
    def _begin(self, text: str) -> None:
        if (found := self._failure(text, None)) is None:
            options = self._batch.options
            advice = "" if options.verify else "--verify to look for a wrong rewrite, or "
            raise SaecError(
                f"{self._source.name} does not fail: there is no internal error"
                f"{' and no failed verification' * options.verify}; "
                f"give {advice}--test COMMAND for any other failure"
            )
        self.failure = found.fault
        self._note(found)

    def __call__(self, text: str) -> bool:
        found = self._failure(text, self.failure)
        if found is None or found.fault != self.failure:
            return False
        self._note(found)
        return True

    def _note(self, found: _Failure) -> None:
        self.suspects = () if found.node is None else (found.node,)

    def _failure(self, text: str, wanted: str | None) -> _Failure | None:
        start = time.monotonic()
        try:
            return isolated(partial(self._compiled, text, wanted))
        except LimitError:
            is_late = self._seconds is not None and time.monotonic() - start >= self._seconds
            return None if is_late else _Failure(_DEATH)

    def _compiled(self, text: str, wanted: str | None) -> _Failure | None:
        options = self._batch.options
        if hasattr(os, "fork"):
            signal.setitimer(signal.ITIMER_REAL, self._seconds or 0)

        def emit(result: Result, observers: Sequence[Observer]) -> Any:
            settings = Settings(options.emit, observers=observers, signature=result.signature)
            settings = settings._replace(arithmetic=self._batch.arithmetic)
            return backend(options.emit).emit(expression_of(result), settings)

        try:
            program = load(Source(self._source.name, text), options.syntax, self._batch.scope)
        except SaecError:
            return None
        # Those that follow are of exports which the text has lost.
        program = next(iter(self._batch.with_exports([program])))
        compilation = Compilation(program, self._batch.plan(emit))
        for outcome in compilation:
            if outcome.fault and wanted in (None, outcome.fault):
                return _Failure(outcome.fault, getattr(compilation.error, "node", None))
        return None


class _Command(_Test):
    """The file's name is `$1`, or else goes at the end."""

    def _begin(self, text: str) -> None:
        command = self._batch.options.test
        self.failure = f"{command} exits with 0"
        if (status := self._status(text)) in _SHELL_CANNOT_RUN:
            raise UsageError(f"--test: the shell cannot run {command}")
        if status != 0:
            outcome = (
                "runs out of time" if status is None else f"exits with {status}, and not with 0"
            )
            raise SaecError(f"{self._source.name} does not fail: on it, {command} {outcome}")

    def __call__(self, text: str) -> bool:
        return self._status(text) == 0

    def _status(self, text: str) -> int | None:
        options = self._batch.options
        name = Path(self._source.name).name if self._source.name in options.files else "input.saec"
        command = options.test + ' "$1"' * ("$1" not in options.test)
        with tempfile.TemporaryDirectory(prefix="saec-reduce-") as folder:
            (path := Path(folder, name)).write_text(text, "utf-8", "replace")
            nowhere = subprocess.DEVNULL
            with subprocess.Popen(
                ["sh", "-c", command, "sh", path],
                stdin=nowhere,
                stdout=nowhere,
                stderr=nowhere,
                start_new_session=True,
            ) as child:
                try:
                    return child.wait(self._seconds)
                except subprocess.TimeoutExpired:
                    return None
                finally:
                    if child.returncode is None:
                        with contextlib.suppress(ProcessLookupError):
                            os.killpg(child.pid, signal.SIGKILL)


def main(options: Namespace) -> int:
    batch = Batch(options)
    if len(options.files) + len(options.sources) > 1:
        raise UsageError("reduce takes one input")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for source in batch.sources():
        start, test = time.monotonic(), (_Command if options.test else _SameFault)(batch, source)
        shrinker = Shrinker(
            source.text, syntax_of(source, options.syntax), test, partial(getattr, test, "suspects")
        )
        try:
            shrinker.run()
        except KeyboardInterrupt:
            terminal.log("reduce: interrupted; this is the smallest so far")
        batch.write(shrinker.best.removesuffix("\n"))
        terminal.log(
            f"reduce: {len(source.text):,} characters to {len(shrinker.best.strip()):,}, in "
            f"{shrinker.tests:,} trials and {time.monotonic() - start:.1f} s; {test.failure}"
        )
    return batch.finish()
