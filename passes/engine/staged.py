"""The staged schedule: one traversal a pass, round after round. Observers see the tree after each.

To know whether a node is settled is to work out its next rewrite, whichever pass that belongs to.
The rewrite (or its error), and the time it took, are kept until that pass has its turn.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from time import perf_counter
from typing import NamedTuple

from saec.ir.errors import SaecError
from saec.ir.expression import set_settled
from saec.ir.nodes import Expr
from saec.passes.engine.context import Context
from saec.passes.engine.dispatch import Candidate, Dispatch
from saec.passes.engine.fused import first_rewrite, run_fused
from saec.passes.engine.grounds import grounds
from saec.passes.engine.observers import InnerStep, Stage, Step
from saec.passes.engine.rules import OPENING_PASSES, Pass, Rule, Trait, traits_of
from saec.passes.engine.walkers import Rewrite, rewrite_downwards, rewrite_upwards
from saec.passes.engine.workings import Working
from saec.passes.engine.workspace import Told, Workspace

#: After this many rounds, the schedule makes sure that no rule is looping. It does so sooner where
#: there are rules of the source, whose results may double with each round.
_PATIENT_ROUNDS, _WARY_ROUNDS = 50, 6
#: The mark that no node bears. What other runs marked must not change what observers see.
_UNMARKED = object()
_MAX_DETAILS = 40


class _Upcoming(NamedTuple):
    candidate: Candidate
    outcome: Expr | SaecError
    details: tuple[str, ...]
    inner: Sequence[Step]


class StagedRun:
    #: Whether rules tell their workings.
    keeps_details = True

    def __init__(
        self,
        passes: Sequence[Pass],
        opening: Dispatch | None,
        dispatch: Dispatch,
        context: Context,
        workspace: Workspace,
    ) -> None:
        self._passes, self._opening, self._dispatch = passes, opening, dispatch
        self._context, self._workspace = context, workspace
        #: Each settled node, as its own outcome.
        self._settled: dict[Expr, Expr] = {}
        self._upcoming: dict[Expr, _Upcoming] = {}
        self._time_in_rules: defaultdict[Pass, float] = defaultdict(float)
        #: The passes that may have work in the current tree.
        self._busy = set(passes)

    def stages(self, tree: Expr) -> Iterator[Stage]:
        for number in count(1):
            for owner in self._passes:
                yield (stage := self._stage(number, owner, tree))
                tree = stage.after
            if not self._busy:
                return
            if number == 1:
                opened = tree
            elif number == (_WARY_ROUNDS if self._dispatch.has_source_rules else _PATIENT_ROUNDS):
                with Workspace() as apart:  # raises if the rewriting would never end
                    run_fused(opened, None, self._dispatch, self._context, apart)

    def _stage(self, number: int, owner: Pass, tree: Expr) -> Stage:
        start = perf_counter() - sum(self._time_in_rules.values())
        after, steps = tree, list[Step]()
        if self._opening is not None and owner.name in OPENING_PASSES:
            after = self._from_the_top(self._opening, after, steps)
            self._opening, self._busy = None, set(self._passes)
        if owner in self._busy:
            after = self._from_below(owner, after, steps)
        walking = perf_counter() - sum(self._time_in_rules.values()) - start
        seconds = walking + self._time_in_rules.pop(owner, 0.0)
        return Stage(number, owner.name, tree, after, tuple(steps), seconds)

    def _from_the_top(self, opening: Dispatch, tree: Expr, steps: list[Step]) -> Expr:
        def step(node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
            if (rewrite := first_rewrite(opening, node, operands)) is not None:
                steps.append(Step(rewrite[0].rule, node, rewrite[1]))
            return rewrite

        return rewrite_downwards(tree, opening, step, _UNMARKED)

    def _from_below(self, owner: Pass, tree: Expr, steps: list[Step]) -> Expr:
        def step(node: Expr, operands: tuple[Expr, ...]) -> Rewrite | None:
            if (upcoming := self._next_rewrite(node, operands)) is None:
                return None
            candidate, outcome, details, inner = upcoming
            if candidate.owner is not owner:
                self._busy.add(candidate.owner)
                return None
            if isinstance(outcome, SaecError):
                raise outcome
            steps.extend([*inner, Step(candidate.rule, node, outcome, details)])
            return candidate, outcome

        self._busy = set()
        return rewrite_upwards(tree, self._dispatch, step, dict(self._settled), _UNMARKED)

    def _next_rewrite(self, node: Expr, operands: tuple[Expr, ...]) -> _Upcoming | None:
        """`None` if the node is settled, or must wait for an operand."""
        if node in self._upcoming or not all(map(self._settled.__contains__, operands)):
            return self._upcoming.get(node)
        workspace = self._workspace
        for candidate in self._dispatch.candidates(node, operands):
            start = perf_counter()
            workspace.told = told = list[Told]() if self.keeps_details else None
            workspace.applied = applied = list[tuple[Rule, Expr, Expr]]()
            outcome: Expr | SaecError | None
            try:
                outcome = candidate.rewrite(node)
            except Exception as error:
                outcome = candidate.blamed(error, node)
            finally:
                workspace.told = workspace.applied = None
            self._time_in_rules[candidate.owner] += perf_counter() - start
            if outcome is not None and outcome is not node:
                is_clerical = Trait.CLERICAL in traits_of(candidate.rule)
                if told is not None and isinstance(outcome, Expr) and not is_clerical:
                    told[:0] = grounds(candidate.rewrite, node, outcome)
                inner = [] if candidate.is_from_source else self._inner_steps(applied)
                self._upcoming[node] = _Upcoming(candidate, outcome, _details(told or []), inner)
                return self._upcoming[node]
        self._settled[node] = node
        if not self._workspace.has_remarked:
            set_settled(node, self._context)
        return None

    def _inner_steps(self, applied: list[tuple[Rule, Expr, Expr]]) -> list[Step]:
        steps: list[Step] = []
        for rule, before, after in dict.fromkeys(applied):
            self._workspace.is_stale = True
            told = grounds(rule.rewrite, before, after) if self.keeps_details else []
            steps.append(InnerStep(rule, before, after, _details(told)))
        return steps


def _details(told: list[Told]) -> tuple[str, ...]:
    lines = list(dict.fromkeys(told))
    if (excess := len(lines) - _MAX_DETAILS) > 1:
        lines[_MAX_DETAILS - 1 : -1] = [(f"… {excess:,} further lines", ())]
    return tuple(Working(*line) for line in lines)
