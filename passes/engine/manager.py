"""The pass manager: a pipeline, and its two schedules, which give the same results.

Both first let the opening pass, `flatten`, work on the whole input from the top. From then on a
rule fires at a node only when its operands are settled and no earlier rule applies there. So each
node has exactly one next rewrite, and the schedules differ only in when they get to it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import takewhile
from typing import Any

from saec.ir.errors import SaecError
from saec.ir.limits import Limits
from saec.ir.nodes import Expr
from saec.ir.reasoning.assumptions import NOTHING, Assumptions
from saec.passes.engine.context import Context, context_of, enter, leave, standard_pipeline
from saec.passes.engine.dispatch import Dispatch
from saec.passes.engine.fused import run_fused
from saec.passes.engine.observers import Observer, Stage
from saec.passes.engine.rules import OPENING_PASSES, Pass, Trait, traits_of
from saec.passes.engine.workspace import Workspace, active_workspace


class Pipeline:
    """Passes in order, run until nothing changes. A pass must be complete before it is listed."""

    def __init__(self, passes: Iterable[Pass]) -> None:
        self.passes = tuple(passes)
        for owner in self.passes:
            if not isinstance(owner, Pass):
                raise TypeError(f"a pipeline is made of passes, not of a {type(owner).__name__}")
        self._contexts: dict[tuple[Limits, Assumptions], Context] = {}
        early = list(takewhile(lambda owner: owner.name not in OPENING_PASSES, self.passes))
        self._opening_pass = opening = self.passes[len(early) :][:1]
        # The fused schedule opens first, wherever the opening pass stands.
        self._is_fusible = not opening or all(
            Trait.COMMUTES in traits_of(rule) for owner in early for rule in owner.rules
        )
        #: What operators simplify by, since their algorithms count on an SAE.
        self._completed = _with_standard_passes(self)

    @cached_property
    def _dispatches(self) -> tuple[Dispatch | None, Dispatch]:
        return self._new_dispatches(assumes=False)

    @cached_property
    def _assuming_dispatches(self) -> tuple[Dispatch | None, Dispatch]:
        return self._new_dispatches(assumes=True)

    def _new_dispatches(self, *, assumes: bool) -> tuple[Dispatch | None, Dispatch]:
        """That of the opening pass, and that of all."""
        opening = Dispatch(self._opening_pass, may_unpack=False, assumes=assumes)
        return opening if self._opening_pass else None, Dispatch(self.passes, assumes=assumes)

    def __getstate__(self) -> dict[str, Any]:
        return {"passes": self.passes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Pipeline.__init__(self, state["passes"])

    def __iter__(self) -> Iterator[Pass]:
        return iter(self.passes)

    def __getitem__(self, name: str) -> Pass:
        for owner in self.passes:
            if owner.name == name:
                return owner
        raise SaecError(unknown_pass(name, [owner.name for owner in self.passes]))

    def select(self, names: Iterable[str]) -> Pipeline:
        """A pipeline of only these passes, in this order."""
        return Pipeline(self[name] for name in names)

    def insert(self, new: Pass, *, after: str | None = None) -> Pipeline:
        """A pipeline with one more pass, by default at the end."""
        place = len(self.passes) if after is None else self.passes.index(self[after]) + 1
        return Pipeline((*self.passes[:place], new, *self.passes[place:]))

    def replace(self, new: Pass) -> Pipeline:
        """A pipeline with `new` in the place of the pass of the same name."""
        old = self[new.name]
        return Pipeline(new if owner is old else owner for owner in self.passes)

    def run(
        self, tree: Expr, observers: Sequence[Observer] = (), *, stop_after: str | None = None
    ) -> Expr:
        """The fixed point of the passes, or the tree after the first run of pass `stop_after`."""
        if (workspace := active_workspace()) is None:
            with Workspace():
                return self.run(tree, observers, stop_after=stop_after)
        if workspace.told is not None:  # a rule's intermediates are not that rule's workings
            with workspace.listening(None):
                return self.run(tree, observers, stop_after=stop_after)
        token = enter(context := context_of(self))
        try:
            opening, dispatch = (
                self._dispatches if context._assumed is NOTHING else self._assuming_dispatches
            )
            if self._is_fusible and not observers and not stop_after:
                return run_fused(tree, opening, dispatch, context, workspace)
            from saec.passes.engine.staged import StagedRun

            run = StagedRun(self.passes, opening, dispatch, context, workspace)
            run.keeps_details = any(getattr(o, "_reads_details", True) for o in observers)
            return _watched(tree, run.stages(tree), observers, stop_after)
        finally:
            leave(token)


def unknown_pass(name: str, names: Sequence[str]) -> str:
    from difflib import get_close_matches

    nearest = "".join(f" Did you mean '{n}'?" for n in get_close_matches(name, names, 1, 0.4))
    return f"there is no pass '{name}'.{nearest} The passes are: {', '.join(names)}"


def _watched(
    tree: Expr, stages: Iterable[Stage], observers: Sequence[Observer], stop_after: str | None
) -> Expr:
    for observer in observers:
        observer.begin(tree)
    for stage in () if stop_after == "parse" else stages:
        tree = stage.after
        for observer in observers:
            observer.stage(stage)
        if stage.name == stop_after:
            break
    for observer in observers:
        observer.end(tree)
    return tree


def _with_standard_passes(pipeline: Pipeline) -> Pipeline:
    """The standard order, with the pipeline's own passes put in where it has them."""
    standard, names = standard_pipeline(), {owner.name for owner in pipeline}
    if not isinstance(standard, Pipeline) or all(owner.name in names for owner in standard):
        return pipeline
    passes, place = list(standard), 0
    for owner in pipeline:
        present = [other.name for other in passes]
        if owner.name in present:
            place = present.index(owner.name)
            passes[place] = owner
        else:
            passes.insert(place, owner)
        place += 1
    return standard if tuple(passes) == standard.passes else Pipeline(passes)
