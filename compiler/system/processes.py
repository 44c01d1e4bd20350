"""Running a task in a child process, which can crash or be interrupted on its own."""

from __future__ import annotations

import contextlib
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator
from typing import TypeVar, cast

from saec.ir.errors import LimitError

_Value = TypeVar("_Value")


@contextlib.contextmanager
def started(task: Callable[[], _Value]) -> Iterator[Callable[[], _Value]]:
    """Run `task` in a child process during the block, which gets a way to await the result."""
    if not hasattr(os, "fork"):
        yield task
        return
    (reader, writer), parent = os.pipe(), os.getpid()
    if (pid := os.fork()) == 0:
        try:
            os.close(reader)
            detach(parent)
            outcome: tuple[object, Exception | None]
            try:
                outcome = task(), None
            except Exception as error:
                outcome = None, error
            with open(writer, "wb") as out:
                pickle.dump(outcome, out)
        finally:
            os._exit(0)

    def result() -> _Value:
        try:
            with open(reader, "rb", closefd=False) as stream:
                value, failure = pickle.load(stream)
        except (EOFError, pickle.UnpicklingError):
            raise LimitError(
                "the computation ended its process, perhaps at the limit of memory"
            ) from None
        if failure is not None:
            raise failure
        return cast("_Value", value)

    try:
        os.close(writer)
        yield result
    finally:
        os.close(reader)
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)


def isolated(task: Callable[[], _Value]) -> _Value:
    """The result of `task`, from a process that can crash, or be interrupted, on its own."""
    with started(task) as result:
        return result()


def detach(parent: int) -> None:
    """Make this child die of Ctrl-C, of its alarm and, on Linux, with its parent; and silently."""
    for number in (signal.SIGINT, signal.SIGALRM):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT, signal.SIGALRM])
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):  # FLINT prints as it aborts
        os.dup2(nowhere, stream)
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG
    if os.getppid() != parent:
        os._exit(1)
