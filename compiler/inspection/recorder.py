"""The watcher behind the report: one statement's stages, rewrites and verdicts, as plain data."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

from saec.backends.cutting import Cut
from saec.backends.settings import Settings
from saec.inspection.narrator import working_pieces
from saec.inspection.node_table import NodeTable, kept_nodes
from saec.inspection.verifier import Verifier
from saec.inspection.watcher import Watcher
from saec.ir.nodes import Expr, List
from saec.ir.traversal import postorder, tree_size
from saec.passes import Rule, Stage, Step
from saec.passes.engine.observers import InnerStep
from saec.passes.engine.rules import Trait, traits_of

MAX_STAGES = 2000
#: Of the rewrites of a statement, the first so many are listed, and after them a few of each stage.
_MAX_STEPS, _LATE_STEPS = 1000, 3
#: A statement keeps all its nodes up to this many times `max_nodes`. Then it keeps what changed.
_WHOLE = 50
_NODES_OF_A_STEP = 40


class Recorder(Watcher):
    """It verifies each rewrite of up to `checked_size` nodes. One that fails is always listed."""

    def __init__(self, settings: Settings, checked_size: float) -> None:
        self._settings, self._checked_size = settings, checked_size
        self._stages: list[tuple[Stage, int]] = []
        self._verifier, self._verdicts = Verifier(), dict[Step, tuple[str, str]]()
        self._sizes: dict[Expr, int] = {}

    def begin(self, tree: Expr) -> None:
        self._settings = self._settings.asked(tree)
        self.stage(Stage(0, "parse", tree, tree, (), 0))

    def stage(self, stage: Stage) -> None:
        if len(self._stages) >= MAX_STAGES:
            return
        room, listed = max(_MAX_STEPS - len(self._verdicts), _LATE_STEPS), list[Step]()
        for step in stage.steps if self._checked_size == float("inf") else stage.steps[:room]:
            verdict = self._verdict(step)
            if len(listed) < room or verdict[0] == "fails":
                self._verdicts[step] = verdict
                listed.append(step)
        self._stages.append((stage._replace(steps=tuple(listed)), len(stage.steps)))

    def _verdict(self, step: Step) -> tuple[str, str]:
        if sum(tree_size(u, self._sizes) for u in (step.before, step.after)) > self._checked_size:
            return "skipped", ""
        verdict, witness = self._verifier.judged(step)
        return verdict.value, witness

    def findings(self) -> dict[str, Any]:
        stages = [stage for stage, _ in self._stages]
        roots = [stage.after for stage in stages]
        roots += [u for stage in stages for step in stage.steps for u in (step.before, step.after)]
        most = _WHOLE * self._settings.max_nodes
        fits = next(islice(postorder(List(roots)), most, None), None) is None
        lines = {
            line: list(working_pieces(line))
            for s in stages
            for step in s.steps
            for line in step.details
        }
        formulas = [u for pieces in lines.values() for u in pieces if isinstance(u, Expr)]
        order = self._settings.order_for(*roots, *formulas)
        table = NodeTable(roots, order, None if fits else set(self._near_changes(stages)))
        rules: dict[Rule, int] = {}

        def rewrite(step: Step) -> list[Any]:
            details = [
                [piece if isinstance(piece, str) else table.number(piece) for piece in lines[line]]
                for line in step.details
            ]
            sides = table.number(step.before), table.number(step.after)
            number, inner = rules.setdefault(step.rule, len(rules)), isinstance(step, InnerStep)
            return [number, *sides, *self._verdicts[step], details, *[True] * inner]

        records = [
            [stage.name, stage.round, round(stage.seconds * 1e6)]
            + (
                [table.number(stage.after), list(map(rewrite, stage.steps)), fired]
                if stage.changed or stage.name == "parse"
                else []
            )
            for stage, fired in self._stages
        ]
        described = [[r.name, r.summary, Trait.CLERICAL in traits_of(r)] for r in rules]
        return {"nodes": table.rows, "rules": described, "stages": records}

    def _near_changes(self, stages: list[Stage]) -> Iterator[Expr]:
        most = self._settings.max_nodes
        for stage in islice((s for s in stages if s.changed or s.name == "parse"), 2 * _WHOLE):
            yield from kept_nodes(Cut(stage.after, most, stage=stage))
            yield from kept_nodes(Cut(stage.before, most, stage=_reversed(stage)))
            for step in stage.steps[: 2 * _WHOLE]:
                alone = stage._replace(before=step.before, after=step.after, steps=(step,))
                for side in (alone, _reversed(alone)):
                    yield from kept_nodes(Cut(side.after, _NODES_OF_A_STEP, stage=side))


def _reversed(stage: Stage) -> Stage:
    """Its changes are where the pass is about to make them."""
    steps = tuple(step._replace(before=step.after, after=step.before) for step in stage.steps)
    return stage._replace(before=stage.after, after=stage.before, steps=steps)
