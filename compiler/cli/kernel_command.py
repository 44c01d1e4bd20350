"""`saec kernel`"""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from saec.cli import terminal
from saec.driver import SOURCE_ERROR, SUCCESS
from saec.wolfram.commands.control import ExitRequest
from saec.wolfram.kernel import Kernel
from saec.wolfram.packets import Server
from saec.wolfram.reader import is_incomplete
from saec.wolfram.values import NULL


def _inputs() -> Iterator[str]:
    """Each as soon as its last line has come, so that a caller can wait for the answer."""
    text = ""
    for line in sys.stdin.buffer:
        text += line.decode("utf-8-sig", "replace")
        if not is_incomplete(text):
            yield text
            text = ""
    yield text


def main(options: Namespace) -> int:
    try:
        if options.link:
            Server(sys.stdin.buffer, sys.stdout.buffer, terminal.show).serve()
            return SUCCESS
        write = partial(print, flush=True)
        kernel = Kernel(write, terminal.show)
        for text in _inputs():
            for result in kernel.enter(text):
                if result is not NULL:
                    write(kernel.show(result))
    except ExitRequest as request:
        return int(request.args[0])
    return SOURCE_ERROR if kernel.has_failed else SUCCESS
