"""`saec explain`"""

from __future__ import annotations

import sys
from argparse import Namespace
from functools import partial

from saec.cli import terminal
from saec.cli.audience import Audience
from saec.cli.batch import Batch
from saec.driver import Statement
from saec.inspection.page import result_text
from saec.inspection.watcher import Watcher
from saec.inspection.wording import Narrator
from saec.ir.printing.characters import printable


class _Narration(Audience):
    def __init__(self, batch: Batch) -> None:
        self._batch, self._is_first = batch, True
        self.style = partial(
            terminal.styled, colour=not batch.options.output and terminal.is_colourful(sys.stdout)
        )

    def watch(self, statement: Statement) -> Watcher:
        return Narrator(self.style)

    def receive(self, statement: Statement, findings: list[str]) -> None:
        heading = printable(f"{statement.place}: {' '.join(statement.text[:400].split())}")
        for line in [*[""] * (not self._is_first), self.style(heading, "bold"), *findings]:
            self._batch.write(line)
        self._is_first = False


def main(options: Namespace) -> int:
    batch = Batch(options)
    narration = _Narration(batch)
    batch.audiences.insert(0, narration)
    for _, outcome in batch.outcomes(lambda result, _: result_text(result.value)):
        if outcome.output is not None:
            batch.write(narration.style(f"result: {outcome.output}", "bold"))
    return batch.finish()
