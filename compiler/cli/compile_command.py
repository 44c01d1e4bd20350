"""`saec compile`"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from saec.backends import backend
from saec.backends.settings import Entry, Settings
from saec.cli.audience import Audience
from saec.cli.batch import Batch, expression_of
from saec.cli.usage import UsageError
from saec.frontend.program import Result
from saec.ir.errors import SaecError
from saec.passes import Observer


def main(options: Namespace) -> int:
    batch = Batch(options)
    if options.stop_after not in (None, "parse"):
        try:
            batch.pipeline[options.stop_after]
        except SaecError as error:
            raise UsageError(f"--stop-after: {error}, and 'parse' stops before them all") from None
    settings = Settings(
        options.emit,
        options.order == "descending",
        options.max_nodes,
        options.share,
        options.jobs is None,
    )
    if options.print_after_all or options.print_changed or options.time_passes or options.dump:
        # They go before verification, so that a tree which fails it has been shown.
        batch.audiences[:0] = _audiences(options, settings)
    module = backend(options.emit)

    def emit(result: Result, observers: Sequence[Observer]) -> Any:
        if isinstance(result.value, str) and options.emit in ("text", "wolfram"):
            return result.value
        nonlocal settings
        assert batch.program is not None
        if observers or settings.source is not batch.program.source.text:
            settings = settings._replace(observers=observers, source=batch.program.source.text)
        return module.emit(expression_of(result), settings)

    entries: list[Entry] | None = [] if hasattr(module, "document") else None
    for statement, outcome in batch.outcomes(emit, options.stop_after):
        if outcome.output is None:
            continue
        if entries is None:
            batch.write(outcome.output)
        else:
            entries.append(Entry(outcome.output, statement.file, statement.line, outcome.name))
    if entries is not None:
        batch.write(module.document(entries, settings))
    return batch.finish()


def _audiences(options: Namespace, settings: Settings) -> list[Audience]:
    from saec.cli.watching import Dumps, Printing, Timing

    audiences: list[Audience] = []
    if options.print_after_all or options.print_changed:
        audiences.append(Printing(options.print_after_all, settings))
    if options.time_passes:
        audiences.append(Timing())
    if options.dump:
        audiences.append(Dumps(options.dump, settings._replace(format=options.dump_format)))
    return audiences
