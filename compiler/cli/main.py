"""The entry point: signals, streams, and a message and a status for every failure."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from saec.cli.usage import UsageError


def main(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    from saec.cli.arguments import parse_arguments
    from saec.cli.terminal import complain, show
    from saec.driver import INTERNAL_ERROR, SOURCE_ERROR, SUCCESS, USAGE_ERROR
    from saec.frontend.source import SourceError
    from saec.ir.errors import SaecError, raised_at
    from saec.ir.limits import Limits, limited
    from saec.passes import STANDARD
    from saec.passes.engine.context import using

    try:
        try:
            options = parse_arguments(arguments)
            options.pipeline = STANDARD
            if paths := getattr(options, "plugin", None):
                from saec.cli.plugins import with_plugins

                options.pipeline = with_plugins(STANDARD, paths)
            with limited(Limits(**dict(getattr(options, "limit", ())))), using(options.pipeline):
                return int(import_module(f"saec.cli.{options.command}_command").main(options))
        finally:
            sys.stdout.flush()
    except SystemExit as stop:  # from argparse
        return int(stop.code or 0)
    except UsageError as error:
        return complain(str(error), USAGE_ERROR)
    except BrokenPipeError:
        return SUCCESS
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        return complain(f"{subject}{error.strerror or error}", SOURCE_ERROR)
    except MemoryError:
        return complain("reached the limit of the available memory", SOURCE_ERROR)
    except SourceError as error:
        for diagnostic in error.diagnostics:
            show(diagnostic)
        return SOURCE_ERROR
    except SaecError as error:
        return complain(str(error), SOURCE_ERROR)
    except Exception as error:
        advice = "`saec reduce --test COMMAND` can shrink the input"
        return complain(
            f"internal error: {error!r} at {raised_at(error)}; {advice}", INTERNAL_ERROR
        )


def run() -> NoReturn:
    """Be the `saec` process."""
    # Python's own handler would wait for FLINT to return. Whoever has something to clean up on
    # Ctrl-C installs a handler for that while.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Expressions have no cycles, and the collector would walk a large one again and again.
    gc.set_threshold(5_000_000, 50, 100)
    sys.setrecursionlimit(10_000)  # for recursive definitions in the Wolfram Language
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        else:
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace"
            )
    if not sys.stdout.isatty():  # even under PYTHONUNBUFFERED: a system call for each line is dear
        raw = io.BufferedWriter(io.FileIO(sys.stdout.fileno(), "w", closefd=False), 1 << 16)
        sys.stdout = io.TextIOWrapper(raw, "utf-8", "backslashreplace")
    try:
        status = main(sys.argv[1:])
        sys.stderr.flush()
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    except OSError:
        status = 1
    os._exit(status)  # all is written; freeing a large heap node by node would only take time
