"""The watcher behind `saec explain`."""

from __future__ import annotations

from collections.abc import Iterator

from saec.backends.settings import Settings
from saec.inspection.lesson import Lesson, Move, differing_parts, every_rewrite
from saec.inspection.notations import Entry, Formula, Notation
from saec.inspection.tidying import tidied, untidy_nodes
from saec.inspection.watcher import Watcher
from saec.inspection.wording import spelled_out
from saec.ir.nodes import Expr, Relation
from saec.ir.sae import unsimplified_nodes
from saec.passes import Stage
from saec.passes.engine.workings import Working


def result_formula(value: Expr, settings: Settings) -> Formula:
    return Formula(value, unsimplified_nodes(value), settings)


def working_pieces(line: str) -> Iterator[str | Expr]:
    """The words and the tidied formulas of one of a step's `details`."""
    if not isinstance(line, Working):
        yield line
        return
    for words, formula in zip(line.words.split("{}"), [*line.formulas, None], strict=True):
        yield words
        if isinstance(formula, Relation):
            yield formula.rebuild(differing_parts(*map(tidied, formula.children)))
        elif formula is not None:
            yield tidied(formula)


class Narrator(Watcher):
    """Writes the steps: those of a teacher, or `everything`. If a result `follows`, the last step
    does not repeat it."""

    def __init__(
        self, notation: Notation, settings: Settings, *, everything: bool, follows: bool = True
    ) -> None:
        self._notation, self._settings = notation, settings
        self._everything, self._follows = everything, follows
        self._stages: list[Stage] = []
        self._results: list[Expr] = []

    def stage(self, stage: Stage) -> None:
        if stage.steps:
            self._stages.append(stage)

    def end(self, tree: Expr) -> None:
        self._results.append(tree)

    def findings(self) -> list[str]:
        if self._everything:
            # The quotient of 1 and 3 becoming the number 1/3 is nothing that a reader could see.
            entries = [
                entry
                for entry in map(self._entry, every_rewrite(self._stages))
                if entry.after.tree.children or entry.before.text != entry.after.text
            ]
        else:
            entries = list(map(self._entry, Lesson(self._stages).moves()))
        if not entries:
            remark = "only rearranged" if self._stages else "already simplified"
            return list(self._notation.remark(remark)) if self._results else []
        if self._follows and (whole := entries[-1].whole) and whole.tree in self._results:
            entries[-1] = entries[-1]._replace(whole=None)
        return list(self._notation.steps(entries))

    def _entry(self, move: Move) -> Entry:
        settings = self._settings.asked(move.before)

        def tidy(u: Expr) -> Formula:
            return Formula(u, untidy_nodes(u), settings)

        workings = [
            [piece if isinstance(piece, str) else tidy(piece) for piece in working_pieces(line)]
            for line in move.details
        ]
        if not move.is_exact:
            whole = None if move.whole is None else tidy(move.whole)
            return Entry(
                move.owner, move.title, workings, tidy(move.before), tidy(move.after), whole
            )
        before, after = map(
            Formula,
            (move.before, move.after),
            spelled_out(move.before, move.after),
            [Settings()] * 2,
        )
        whole = None if move.whole is None else result_formula(move.whole, Settings())
        return Entry(move.owner, move.title, workings, before, after, whole)
