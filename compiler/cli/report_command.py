"""`saec report`"""

from __future__ import annotations

import sys
from argparse import Namespace

from saec.cli.audience import Audience
from saec.cli.batch import Batch
from saec.cli.usage import UsageError
from saec.driver import Statement
from saec.inspection.page import Recorder, page, result_text, statement_record
from saec.inspection.watcher import Watcher

_MAX_STATEMENTS = 2000


class _Recording(Audience):
    def __init__(self, max_nodes: int) -> None:
        self._max_nodes = max_nodes

    def watch(self, statement: Statement) -> Watcher:
        return Recorder(self._max_nodes) if statement.position < _MAX_STATEMENTS else Watcher()


def main(options: Namespace) -> int:
    if options.output is None and sys.stdout.isatty():
        raise UsageError("the report is an HTML page; name its file with -o OUT.html")
    batch = Batch(options)
    batch.audiences.insert(0, _Recording(options.max_nodes))
    records, omitted = [], 0
    for statement, outcome in batch.outcomes(lambda result, _: result_text(result.value)):
        if statement.position >= _MAX_STATEMENTS:
            omitted += 1
            continue
        stages = outcome.findings[0] if outcome.findings else []
        records.append(
            statement_record(
                statement.place,
                statement.text,
                outcome.output,
                stages,
                list(map(str, outcome.diagnostics)),
            )
        )
    batch.write(page(", ".join(options.files or options.sources)[:100], records, omitted))
    # The page shows a statement's errors, and is most wanted when there are some.
    return batch.finish(despite_errors=bool(records))
