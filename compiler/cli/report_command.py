"""`saec report`"""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from saec.backends import backend
from saec.backends.settings import Entry, Settings
from saec.cli.audience import Audience
from saec.cli.batch import Batch, expression_of
from saec.cli.usage import UsageError
from saec.driver import SUCCESS, Statement
from saec.frontend.program import Result
from saec.inspection.page import CHECKED_SIZE, Record, page
from saec.inspection.recorder import Recorder
from saec.inspection.watcher import Watcher
from saec.passes import Observer

_MAX_STATEMENTS = 2000
_OUTPUT_WIDTH = 100_000


class _Recording(Audience):
    def __init__(self, settings: Settings, checked_size: float) -> None:
        self._settings, self._checked_size = settings, checked_size

    def watch(self, statement: Statement) -> Watcher:
        is_shown = statement.position < _MAX_STATEMENTS
        return Recorder(self._settings, self._checked_size) if is_shown else Watcher()


def main(options: Namespace) -> int:
    if options.output is None and sys.stdout.isatty():
        raise UsageError("the report is an HTML page; name its file with -o OUT.html")
    batch = Batch(options)
    settings = Settings(
        options.emit or "text", options.order, options.max_nodes, arithmetic=batch.arithmetic
    )
    batch.audiences.insert(
        0, _Recording(settings, float("inf") if options.verify else CHECKED_SIZE)
    )

    def emit(result: Result, observers: Sequence[Observer]) -> Any:
        if options.emit:
            own = settings._replace(observers=observers, signature=result.signature)
            return backend(options.emit).emit(expression_of(result), own)
        return result.value if isinstance(result.value, str) else ""

    records, entries, omitted = list[Record](), dict[int, Entry](), 0
    for statement, outcome in batch.outcomes(emit):
        if statement.position >= _MAX_STATEMENTS:
            omitted += 1
            continue
        if outcome.output:
            entries[len(records)] = Entry(
                outcome.output, statement.file, statement.line, outcome.name
            )
        findings = outcome.findings[0] if outcome.findings else None
        messages = list(map(str, outcome.diagnostics))
        prints, has_failed = outcome.output is not None, outcome.status != SUCCESS
        records.append(
            Record(statement.place, statement.text, findings, prints, messages, has_failed)
        )
    outputs = [entry.emitted for entry in entries.values()]
    if options.emit:
        outputs = backend(options.emit).functions(list(entries.values()))
    for index, output in zip(entries, outputs, strict=True):
        records[index] = records[index]._replace(
            output=output[:_OUTPUT_WIDTH] + "…" * (len(output) > _OUTPUT_WIDTH)
        )
    title = ", ".join(options.files or options.sources)[:100]
    batch.write(page(title, records, options.max_nodes, omitted))
    # The page shows a statement's errors, and is most wanted when there are some.
    return batch.finish(despite_errors=bool(records))
