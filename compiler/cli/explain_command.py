"""`saec explain`"""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from saec.backends import CODE_FORMATS, backend
from saec.backends.settings import Entry, Settings
from saec.cli import terminal
from saec.cli.audience import Audience
from saec.cli.batch import Batch, expression_of
from saec.driver import Statement
from saec.frontend.program import Result
from saec.inspection.narrator import Narrator, result_formula
from saec.inspection.notations import NOTATIONS, WIDTH, Notation
from saec.inspection.watcher import Watcher
from saec.passes import Observer


class _Narration(Audience):
    def __init__(self, batch: Batch) -> None:
        options, self._batch, self._is_first = batch.options, batch, True
        colour = not options.output and terminal.is_colourful(sys.stdout)
        self._notation = NOTATIONS.get(options.emit, Notation)(
            partial(terminal.styled, colour=colour)
        )
        self._settings = Settings(options.emit, options.order, arithmetic=batch.arithmetic)

    def watch(self, statement: Statement) -> Watcher:
        self._settings = self._settings._replace(source=statement.program.source.text)
        follows = not statement.program.defines(statement.position)
        return Narrator(
            self._notation, self._settings, everything=self._batch.options.all, follows=follows
        )

    def receive(self, statement: Statement, findings: list[str]) -> None:
        heading = self._notation.heading(
            f"{statement.place}: {' '.join(statement.text[:400].split())}"
        )
        for line in [*[""] * (not self._is_first), *heading, *findings]:
            self._batch.write(line)
        self._is_first = False

    def result(self, result: Result, observers: Sequence[Observer]) -> str:
        settings = self._settings.asked(*result.origins)
        if settings.format in CODE_FORMATS:
            module = backend(settings.format)
            settings = settings._replace(observers=observers, signature=result.signature)
            routine = module.emit(expression_of(result), settings)
            return "result:\n" + str(module.functions([Entry(routine, "", 0, result.name)])[0])
        value = result.value
        shown = value[:WIDTH] if isinstance(value, str) else result_formula(value, settings)
        return "\n".join(self._notation.result(shown))


def main(options: Namespace) -> int:
    batch = Batch(options)
    narration = _Narration(batch)
    batch.audiences.insert(0, narration)
    for _, outcome in batch.outcomes(narration.result):
        if outcome.output is not None:
            batch.write(outcome.output)
    return batch.finish()
