"""`saec.trace`: a staged run, kept for looking at."""

from __future__ import annotations

import html
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar, cast

from saec.api import ExprLike, Preludes, as_expression, run_source, run_tree
from saec.backends.settings import Settings, known_order
from saec.driver import Plan
from saec.inspection.narrator import Narrator, result_formula
from saec.inspection.notations import NOTATIONS
from saec.inspection.page import CHECKED_SIZE, Record, page
from saec.inspection.recorder import Recorder
from saec.inspection.verifier import Verifier
from saec.inspection.watcher import Watcher
from saec.ir.errors import SaecError
from saec.ir.nodes import Expr
from saec.ir.printing.text import excerpt
from saec.ir.printing.typed import as_typed
from saec.ir.reasoning.assumptions import NOTHING
from saec.passes import STANDARD, Observer, Pipeline, Stage, Step
from saec.passes.engine.context import current, using
from saec.passes.engine.workspace import Workspace
from saec.passes.pipeline import simplifies_fully

_Observer = TypeVar("_Observer", bound=Observer)


class _Tape(Watcher):
    def begin(self, tree: Expr) -> None:
        self.tree, self.stages, self.context = tree, list[Stage](), current()

    def stage(self, stage: Stage) -> None:
        self.stages.append(stage)


class Trace:
    """The stages from `input` to `result`. It is a sequence of `Stage`s."""

    #: Those of the run, under which its steps are verified later.
    _assumed = NOTHING

    def __init__(self, input: Expr, stages: Sequence[Stage], pipeline: Pipeline) -> None:
        self.input, self.stages, self._pipeline = input, tuple(stages), pipeline
        self.result = self.stages[-1].after if self.stages else input

    def __iter__(self) -> Iterator[Stage]:
        return iter(self.stages)

    def __len__(self) -> int:
        return len(self.stages)

    def __getitem__(self, index: int) -> Stage:
        return self.stages[index]

    @property
    def steps(self) -> list[Step]:
        """Every rewrite, in order."""
        return [step for stage in self.stages for step in stage.steps]

    def _replay(self, observer: _Observer) -> _Observer:
        with using(self._pipeline, self._assumed):
            observer.begin(self.input)
            for stage in self.stages:
                observer.stage(stage)
            observer.end(self.result)
        return observer

    def explain(self, format: str = "text", *, all: bool = False, order: str = "textbook") -> str:
        """What `saec explain` prints, as `text`, `markdown` or `latex`."""
        if format not in NOTATIONS:
            raise SaecError(
                f"there is no format '{format}' for steps; there are {', '.join(NOTATIONS)}"
            )
        notation, settings = NOTATIONS[format](), Settings(format, known_order(order))
        lines = self._replay(Narrator(notation, settings, everything=all)).findings()
        result = result_formula(self.result, settings.asked(self.input))
        heading = notation.heading(as_typed(self.input, 400))
        return "\n".join([*heading, *lines, *notation.result(result)])

    def verify(self) -> dict[tuple[str, str], int]:
        """Check every step, or raise `VerificationError`. Returns how many steps of each pass and
        rule could not be checked."""
        with Workspace():
            return dict(self._replay(Verifier(simplifies_fully(self._pipeline))).findings()[1])

    def dump(
        self,
        directory: str | os.PathLike[str],
        format: str = "svg",
        *,
        max_nodes: int = 200,
        share: bool = False,
    ) -> list[Path]:
        """Write what `--dump` writes, and return the files."""
        from saec.inspection.dumps import Camera, DumpFolder

        if format not in ("dot", "svg", "png"):
            raise SaecError(f"there is no picture format '{format}'; there are dot, svg and png")
        camera = self._replay(Camera("trace", Settings(format, max_nodes=max_nodes, share=share)))
        return DumpFolder(directory).write(1, camera.findings())

    def report(self, *, max_nodes: int = 200, order: str = "textbook") -> str:
        """The HTML page that `saec report` writes."""
        settings = Settings(order=known_order(order), max_nodes=max_nodes)
        with Workspace():
            findings = self._replay(Recorder(settings, CHECKED_SIZE)).findings()
        record = Record("trace", as_typed(self.input, 1200), findings)
        return page(excerpt(self.input), [record], max_nodes)

    def __repr__(self) -> str:
        changes = [
            f"{stage.name:>14}: {excerpt(stage.after, 100)}" for stage in self if stage.changed
        ]
        return "\n".join([f"{'parse':>14}: {excerpt(self.input, 100)}", *changes])

    def _repr_html_(self) -> str:
        return (
            '<iframe sandbox="allow-scripts" title="saec trace" '
            'style="width:100%;height:680px;border:0" '
            f'srcdoc="{html.escape(self.report())}"></iframe>'
        )


def trace(
    source: ExprLike,
    *,
    pipeline: Pipeline = STANDARD,
    verify: bool = False,
    syntax: str = "saec",
    load: Preludes = (),
) -> Trace:
    """Run an expression, or the last statement of source text, pass by pass."""
    tape = _Tape()
    if load and not isinstance(source, str):
        source, syntax = str(as_expression(source)), "saec"
    if isinstance(source, str):
        tape = run_source(
            source,
            Plan(pipeline, watchers=[lambda _: _Tape()], emit=lambda _, tapes: tapes[0]),
            syntax,
            load,
        )
        if not hasattr(tape, "tree"):
            raise SaecError("the last statement is not an algebraic expression")
    else:
        run_tree(as_expression(source), pipeline, [tape])
    found = Trace(tape.tree, tape.stages, cast("Pipeline", tape.context.pipeline))
    found._assumed = tape.context._assumed
    if verify:
        found.verify()
    return found
