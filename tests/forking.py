"""Runs `saec` in a process of its own without paying each time for Python's start and the imports.

The process is forked from a server that has imported the package, and has done nothing else.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload([
    "saec.cli.main", "saec.cli.arguments", "saec.cli.compile_command", "saec.cli.explain_command",
    "saec.cli.report_command", "saec.cli.watching", "saec.inspection.verifier", "saec.backends.c",
])  # fmt: skip


def _be_saec(arguments, folder, environment, paths):
    from saec.cli.main import run

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(paths):
        os.dup2(os.open(path, os.O_WRONLY if number else os.O_RDONLY), number)
    sys.argv, sys.stdin = ["saec", *arguments], open(0, closefd=False)  # noqa: SIM115
    run()


def forked(arguments, folder, given, timeout):
    """As `subprocess.run`, with text for standard input and both outputs captured."""
    with ExitStack() as stack:
        files = [
            stack.enter_context(tempfile.NamedTemporaryFile("w+", encoding="utf-8"))
            for _ in range(3)
        ]
        print(given, end="", file=files[0], flush=True)
        job = arguments, folder, dict(os.environ), [file.name for file in files]
        (child := _CONTEXT.Process(target=_be_saec, args=job)).start()
        stack.callback(child.kill)
        child.join(timeout)
        if child.exitcode is None:
            raise subprocess.TimeoutExpired(arguments, timeout)
        return subprocess.CompletedProcess(
            arguments, child.exitcode, *[f.read() for f in files[1:]]
        )
