"""Stages and steps in words."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from saec.inspection.watcher import Watcher
from saec.ir.nodes import Expr
from saec.ir.printing.text import TextPrinter, excerpt
from saec.ir.traversal import postorder
from saec.passes import Stage, Step

_WIDTH = 400


def stage_title(stage: Stage) -> str:
    when = f"round {stage.round}" if stage.round else "lowering"
    return f"{when}, after {stage.name}" + " (no change)" * (not stage.changed)


def both_sides(step: Step) -> tuple[str, str]:
    """Before and after. Where they would read the same, as `x/y` does, both are spelled out."""
    sides = excerpt(step.before, _WIDTH), excerpt(step.after, _WIDTH)
    if sides[0] != sides[1]:
        return sides
    before, after = (
        TextPrinter(set(postorder(u)), width=_WIDTH).print(u) for u in (step.before, step.after)
    )
    return before, after


class Narrator(Watcher):
    """Writes each rewrite as a numbered step. `style` may colour a text, given a style's name."""

    def __init__(self, style: Callable[[str, str], str] = lambda text, _: text) -> None:
        self._style, self._count = style, 0
        self.lines: list[str] = []

    def stage(self, stage: Stage) -> None:
        # The quotient of 1 and 3 becoming the number 1/3 is nothing that a reader could see.
        steps = [
            (step, sides)
            for step in stage.steps
            if len(set(sides := both_sides(step))) > 1 or step.after.children
        ]
        for step, sides in steps:
            self._count += 1
            self.lines += self._step(stage.name, step, *sides)
        if steps and stage.steps[-1].after is not stage.after:
            self.lines.append(self._style(f"     so far: {excerpt(stage.after, _WIDTH)}", "dim"))

    def end(self, tree: Expr) -> None:
        if not self._count:
            self.lines.append("  already simplified")

    def findings(self) -> list[str]:
        return self.lines

    def _step(self, name: str, step: Step, before: str, after: str) -> Iterator[str]:
        yield f"{self._count:3}. {self._style(f'[{name}]', 'cyan')} {step.rule.summary}"
        yield from (f"       {line}" for line in step.details)
        after = self._style(after, "green")
        if len(before) < 40:
            yield f"       {before}  →  {after}"
        else:
            yield from (f"       {before}", f"     → {after}")
