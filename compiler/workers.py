"""Compiling a program's statements on forked processes, with outcomes in source order.

Statements are dealt out in blocks. Each worker compiles its own blocks, and for itself every
definition, so nothing but outcomes crosses between processes. A call into FLINT cannot be
interrupted, so a time limit is an alarm that kills the worker; a new one then takes over.
"""

from __future__ import annotations

import mmap
import os
import pickle
import select
import signal
import sys
from collections.abc import Iterator
from typing import NoReturn

from saec.driver import Compilation, Outcome
from saec.system.processes import detach

_LARGEST_BLOCK = 50
_HEADER = 8  # bytes that give the length of a message
#: A worker this many outcomes ahead of the reader is left to wait on its pipe.
_MAX_AHEAD = 5000


class _Worker:
    def __init__(self, pid: int, pipe: int, progress: mmap.mmap) -> None:
        self.pid, self.pipe = pid, pipe
        #: The statement it is working on, in memory that outlives it.
        self.progress = progress
        self.received = bytearray()

    def messages(self) -> Iterator[list[tuple[int, Outcome]]]:
        while len(self.received) >= _HEADER:
            end = _HEADER + int.from_bytes(self.received[:_HEADER])
            if len(self.received) < end:
                break
            message = pickle.loads(self.received[_HEADER:end])
            del self.received[:end]
            yield message

    def reap(self) -> int:
        os.close(self.pipe)
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


class WorkerPool:
    """Iterate over it, inside a `with`, for the outcomes."""

    def __init__(self, compilation: Compilation, jobs: int, timeout: float | None) -> None:
        self._compilation, self._timeout = compilation, timeout
        self._count = len(compilation.program.spans)
        self._jobs = max(1, min(jobs, self._count))
        self._block = max(1, min(_LARGEST_BLOCK, self._count // (8 * self._jobs)))
        self._workers: dict[int, _Worker] = {}
        self._ready: dict[int, Outcome] = {}
        #: The statements that took a worker down, which no other worker should try.
        self._lost: dict[int, str] = {}
        self._next = 0

    def __enter__(self) -> WorkerPool:
        self._interrupt = signal.signal(signal.SIGINT, signal.default_int_handler)
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers.values():
            os.kill(worker.pid, signal.SIGKILL)
            worker.reap()
        signal.signal(signal.SIGINT, self._interrupt)

    def __iter__(self) -> Iterator[Outcome]:
        for share in range(self._jobs):
            self._start(share)
        while self._next < self._count:
            while self._next not in self._ready:
                self._receive()
            self._next += 1
            yield self._ready.pop(self._next - 1)

    def _share_of(self, index: int) -> int:
        return index // self._block % self._jobs

    def _receive(self) -> None:
        wanted = self._share_of(self._next)
        shares = [wanted] if len(self._ready) > _MAX_AHEAD else list(self._workers)
        pipes = {self._workers[share].pipe: share for share in shares}
        poller = select.poll()
        for pipe in pipes:
            poller.register(pipe, select.POLLIN)
        for pipe, _ in poller.poll():
            worker = self._workers[pipes[pipe]]
            if data := os.read(pipe, 1 << 20):
                worker.received += data
                for message in worker.messages():
                    self._ready.update(message)
            else:
                self._bury(pipes[pipe])

    def _bury(self, share: int) -> None:
        worker = self._workers.pop(share)
        code = worker.reap()
        if code == 0:
            return
        if code == -signal.SIGINT:
            raise KeyboardInterrupt
        index = int.from_bytes(worker.progress[:])
        if index in self._lost:  # it died before reaching a statement that it could be blamed on
            raise OSError(f"a worker process ended with status {code}")
        if code == -signal.SIGALRM:
            self._lost[index] = (
                f"this statement reached the time limit of {self._timeout:g} s (--timeout)"
            )
        else:
            ending = signal.Signals(-code).name if code < 0 else f"status {code}"
            self._lost[index] = (
                f"this statement ended its process ({ending}), perhaps at the limit of memory"
            )
        self._start(share)

    def _start(self, share: int) -> None:
        reader, writer = os.pipe()
        progress, parent = mmap.mmap(-1, _HEADER), os.getpid()
        sys.stdout.flush()
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # until the child is on record
        try:
            if (pid := os.fork()) == 0:
                for pipe in (reader, *(worker.pipe for worker in self._workers.values())):
                    os.close(pipe)
                self._work(share, writer, progress, parent)
            self._workers[share] = _Worker(pid, reader, progress)
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            os.close(writer)

    def _work(self, share: int, pipe: int, progress: mmap.mmap, parent: int) -> NoReturn:
        status = 1
        try:
            detach(parent)
            with open(pipe, "wb") as out:
                for batch in self._batches(share, progress):
                    message = pickle.dumps(batch)
                    out.writelines([len(message).to_bytes(_HEADER), message])
                    out.flush()
            status = 0
        finally:
            os._exit(status)

    def _batches(self, share: int, progress: mmap.mmap) -> Iterator[list[tuple[int, Outcome]]]:
        compilation = self._compilation
        batch: list[tuple[int, Outcome]] = []
        for index in range(self._count):
            wanted = (
                self._share_of(index) == share and index >= self._next and index not in self._ready
            )
            if not wanted and not compilation.program.defines(index):
                continue
            progress[:] = index.to_bytes(_HEADER)
            if index in self._lost:
                outcome = compilation.lost(index, self._lost[index])
            elif self._timeout:
                signal.setitimer(signal.ITIMER_REAL, self._timeout)
                outcome = compilation.compile(index)
                signal.setitimer(signal.ITIMER_REAL, 0)
            else:
                outcome = compilation.compile(index)
            if wanted:
                batch.append((index, outcome))
                if self._timeout or (index + 1) % self._block == 0:
                    yield batch
                    batch = []
        yield batch
