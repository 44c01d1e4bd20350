"""`saec compile`"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from saec.backends import SIGNED_FORMATS, backend
from saec.backends.settings import Entry, Settings
from saec.cli.audience import Audience
from saec.cli.batch import Batch, expression_of
from saec.cli.usage import UsageError
from saec.frontend.program import Result
from saec.passes import Observer
from saec.passes.engine.manager import unknown_pass


def main(options: Namespace) -> int:
    batch, stop = Batch(options), options.stop_after
    stops_in_lowering = _is_lowering(batch, "--stop-after", stop or "parse")
    batch.is_lowered |= stops_in_lowering
    for option, names in (
        ("--print-before", options.print_before),
        ("--print-after", options.print_after),
    ):
        for name in names:
            if _is_lowering(batch, option, name) and not batch.is_lowered:
                raise UsageError(f"{option}: the pass '{name}' runs only for --emit c or python")
    if "parse" in options.print_before:
        raise UsageError("--print-before: there is no tree before 'parse'")
    # Code cannot be made of a tree that is half lowered, so it is the tree that is printed.
    format = "text" if stops_in_lowering and options.emit in SIGNED_FORMATS else options.emit
    settings = Settings(
        format, options.order, options.max_nodes, options.share, options.jobs is None
    )._replace(arithmetic=batch.arithmetic)
    # They go before verification, so that a tree which fails it has been shown.
    batch.audiences[:0] = _audiences(batch, settings)
    module = backend(format)

    def emit(result: Result, observers: Sequence[Observer]) -> Any:
        if isinstance(result.value, str) and format in ("text", "wolfram"):
            return result.value
        nonlocal settings
        assert batch.program is not None
        if observers or settings.source is not batch.program.source.text:
            settings = settings._replace(observers=observers, source=batch.program.source.text)
        u = expression_of(result)
        if stops_in_lowering:
            from saec.passes.lowering.pipeline import ROUNDING, SHAPING, lowered

            u = lowered(u, (*SHAPING, *ROUNDING), batch.arithmetic, observers, stop_after=stop)
        if result.signature is not settings.signature:
            settings = settings._replace(signature=result.signature)
        return module.emit(u, settings.asked(*result.origins))

    entries: list[Entry] | None = [] if hasattr(module, "document") else None
    for statement, outcome in batch.outcomes(emit, None if stops_in_lowering else stop):
        if outcome.output is None:
            continue
        if entries is None:
            batch.write(outcome.output)
        else:
            entries.append(Entry(outcome.output, statement.file, statement.line, outcome.name))
    if entries is not None:
        batch.write(module.document(entries, settings))
    return batch.finish()


def _is_lowering(batch: Batch, option: str, name: str) -> bool:
    """Raises if no pass at all has this name."""
    if name == "parse" or any(owner.name == name for owner in batch.pipeline):
        return False
    from saec.passes.lowering.pipeline import LOWERINGS

    if name not in LOWERINGS:
        problem = unknown_pass(
            name, ["parse", *[owner.name for owner in batch.pipeline], *LOWERINGS]
        )
        raise UsageError(f"{option}: {problem}")
    return True


def _audiences(batch: Batch, settings: Settings) -> list[Audience]:
    options = batch.options
    wishes = (
        options.print_before,
        options.print_after,
        options.print_after_all,
        options.print_changed,
        options.print_diff,
    )
    if not (any(wishes) or options.time_passes or options.dump):
        return []
    from saec.cli.watching import Dumps, Printing, Timing
    from saec.inspection.printouts import Wishes

    audiences: list[Audience] = []
    if any(wishes):
        audiences.append(Printing(Wishes(*wishes), settings, [p.name for p in batch.pipeline]))
    if options.time_passes:
        audiences.append(Timing())
    if options.dump:
        audiences.append(Dumps(options.dump, settings._replace(format=options.dump_format)))
    return audiences
