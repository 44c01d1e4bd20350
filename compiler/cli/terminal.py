"""Messages and progress on standard error, in colour where that is a terminal."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterator
from typing import TextIO, TypeVar

from saec.frontend.source import Diagnostic
from saec.ir.printing.characters import printable

_Item = TypeVar("_Item")

_STYLES = {"error": "bold red", "warning": "bold magenta", "note": "bold cyan"}
_SECONDS_BEFORE_PROGRESS = 0.5


def is_colourful(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def styled(text: str, style: str, colour: bool) -> str:
    if not colour:
        return text
    from rich.color import ColorSystem
    from rich.style import Style

    return Style.parse(style).render(text, color_system=ColorSystem.STANDARD)


def show(diagnostic: Diagnostic) -> None:
    colour = is_colourful(sys.stderr)
    place = styled(printable(diagnostic.place) + ":", "bold", colour)
    severity = styled(diagnostic.severity + ":", _STYLES[diagnostic.severity], colour)
    lines = [f"{place} {severity} {diagnostic.message}"]
    if diagnostic.excerpt:
        lines.append(diagnostic.excerpt[:-1] + styled("^", "bold green", colour))
    log("\n".join(lines))


def log(text: str) -> None:
    sys.stdout.flush()  # so that results and messages stay in order where they share a file
    print(text, file=sys.stderr)


def complain(message: str, status: int) -> int:
    """Report a failure of the whole run, and return `status`."""
    print(
        f"saec: {styled('error:', _STYLES['error'], is_colourful(sys.stderr))} {message}",
        file=sys.stderr,
    )
    return status


def with_progress(items: Iterator[_Item], total: int, label: str) -> Iterator[_Item]:
    """`items`, under a progress bar once they have taken a while."""
    start = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if done < total and time.monotonic() - start > _SECONDS_BEFORE_PROGRESS:
            yield from _under_bar(items, done, total, label)


def _under_bar(items: Iterator[_Item], done: int, total: int, label: str) -> Iterator[_Item]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    console = Console(
        stderr=True, color_system="auto" if is_colourful(sys.stderr) else None, soft_wrap=True
    )
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    # No refresh thread, since workers may yet be forked.
    with Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        console.show_cursor()  # Ctrl-C ends the process on the spot, and would leave it hidden
        task = bar.add_task(escape(printable(label)), total=total, completed=done)
        drawn = time.monotonic()
        for item in items:
            yield item
            bar.advance(task)
            if time.monotonic() - drawn > 0.1:
                bar.refresh()
                drawn = time.monotonic()
