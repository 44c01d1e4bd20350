"""The pass manager: two schedules over the same passes, with the same results.

Both first let `flatten` work on the whole input from the top. From then on a rule fires at a node
only when its operands are settled and no earlier rule applies there, so each node has exactly one
next rewrite, and the schedules differ only in when they get to it:

- fused: one bottom-up traversal, which offers each node to all the passes;
- staged: one traversal a pass, round after round. Observers see the tree after each.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from time import perf_counter
from typing import NamedTuple

from saec.ir.errors import LimitError, PassError, SaecError
from saec.ir.expression import set_settled
from saec.ir.nodes import Call, Expr, Power
from saec.ir.printing.text import excerpt
from saec.passes.engine.rules import Pass, Rule
from saec.passes.engine.walkers import Rewrite, rewrite_downwards, rewrite_upwards
from saec.passes.engine.workspace import Workspace, active_workspace, cache, quietly
from saec.passes.flatten import FLATTEN
from saec.passes.fold import FOLD
from saec.passes.product import sort_factors
from saec.passes.sum import sort_terms

#: After this many rounds, the staged schedule makes sure that no rule is looping.
_PATIENT_ROUNDS = 50
_MAX_SHAPES = 10_000
_SORTS = frozenset({sort_factors, sort_terms})


class Step(NamedTuple):
    """One rewrite of one subexpression."""

    rule: Rule
    before: Expr
    after: Expr
    #: What the rule said of its work, such as the basis that `radcan` chose.
    details: tuple[str, ...] = ()


class Stage(NamedTuple):
    """One run of one pass over the whole tree."""

    round: int
    name: str
    before: Expr
    after: Expr
    steps: tuple[Step, ...]
    seconds: float

    @property
    def changed(self) -> bool:
        return self.before is not self.after


class Observer:
    """Watches a staged run. Override the hooks you need."""

    def begin(self, tree: Expr) -> None:
        """The tree that the first pass will receive."""

    def stage(self, stage: Stage) -> None:
        """A pass has run; `stage.after` is the tree that the next one will receive."""

    def end(self, tree: Expr) -> None:
        """The result."""


class Pipeline:
    """Passes in order, run until nothing changes. A pass must be complete before it is listed."""

    def __init__(self, passes: Iterable[Pass]) -> None:
        self.passes = tuple(passes)
        self._rules = [(owner, rule) for owner in self.passes for rule in owner.rules]
        self._by_shape: dict[object, list[tuple[Pass, Rule]]] = {}
        standard = getattr(Workspace, "standard", self)
        # Our own rules work on packed sums as they are; other rules must be shown the terms.
        self._unpacks = not set(self.passes) <= set(standard.passes)
        # Folding numbers before flattening changes no result, but other passes might.
        names = [owner.name for owner in self.passes]
        self._flatten = self.passes[names.index(FLATTEN.name)] if FLATTEN.name in names else None
        targets = [
            t for rule in (self._flatten.rules if self._flatten else ()) for t in rule.targets
        ]
        self._never_flattened = {
            kind
            for kind in (Call, Power)
            if not any(isinstance(t, str) or issubclass(kind, t) for t in targets)
        }
        self._fusible = self._flatten is None or self.passes[: names.index(FLATTEN.name)] in (
            (),
            (FOLD,),
        )

    def __iter__(self) -> Iterator[Pass]:
        return iter(self.passes)

    def __getitem__(self, name: str) -> Pass:
        for owner in self.passes:
            if owner.name == name:
                return owner
        from difflib import get_close_matches

        names = [owner.name for owner in self.passes]
        nearest = "".join(f" Did you mean '{n}'?" for n in get_close_matches(name, names, 1, 0.4))
        raise SaecError(f"there is no pass '{name}'.{nearest} The passes are: {', '.join(names)}")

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
        if active_workspace() is None:
            with Workspace():
                return self.run(tree, observers, stop_after=stop_after)
        if observers or stop_after or not self._fusible:
            return _StagedRun(self, observers).run(tree, stop_after)
        if self._flatten is not None:
            tree = rewrite_downwards(tree, self._flattening, self)
        return self._settle(tree)

    def _settle(self, tree: Expr) -> Expr:
        return rewrite_upwards(tree, self._next_rewrite, cache(self), self, self._unpacks)

    def _candidates(self, node: Expr) -> list[tuple[Pass, Rule]]:
        """The rules that accept a node of this shape, in order."""
        operands = node.operands if self._unpacks else node.children
        if len(operands) == 2:  # by far the most common, and quicker without a set
            shape: object = type(node), node.head, type(operands[0]), type(operands[1])
        else:
            shape = type(node), node.head, frozenset(map(type, operands))
        found = self._by_shape.get(shape)
        if found is None:
            if len(self._by_shape) > _MAX_SHAPES:
                self._by_shape.clear()
            kinds, target = set(map(type, operands)), (type(node), node.head)
            if (rules := self._by_shape.get(target)) is None:
                rules = self._by_shape[target] = [p for p in self._rules if p[1].is_for(*target)]
            found = self._by_shape[shape] = [p for p in rules if p[1].accepts(kinds)]
        return found

    def _next_rewrite(self, node: Expr) -> Rewrite | None:
        """What the first rule to apply makes of a node whose operands are settled."""
        candidates = self._candidates(node)
        for owner, rule in candidates:
            try:
                result = rule.rewrite(node)
            except Exception as error:
                raise _attributed(error, owner, rule, node) from error.__cause__
            if result is not None and result is not node:
                # Sorting comes last, and none of our earlier rules cares for the order.
                if rule.rewrite in _SORTS and rule is candidates[-1][1] and not self._unpacks:
                    set_settled(result, self)
                return owner, rule, result
        set_settled(node, self)
        return None

    def _flattening(self, node: Expr) -> Rewrite | None:
        if type(node) in self._never_flattened:
            return None
        for owner, rule in self._candidates(node):
            if owner is self._flatten and (result := rule.rewrite(node)) is not None:
                return None if result is node else (owner, rule, result)
        return None


def _attributed(error: Exception, owner: Pass, rule: Rule, node: Expr) -> SaecError:
    if isinstance(error, MemoryError):
        error = LimitError(f"{rule.name} reached the limit of the available memory")
    if not isinstance(error, SaecError):
        crash = PassError(
            f"rule '{rule.name}' of pass '{owner.name}' crashed on {excerpt(node)}: {error!r}"
        )
        crash.__cause__ = error
        error = crash
    error.node = node
    return error


class _StagedRun:
    """One traversal a pass.

    To know whether a node is settled is to work out its next rewrite, whichever pass that belongs
    to. The rewrite (or its error) and the time it took are kept until that pass has its turn.
    """

    def __init__(self, pipeline: Pipeline, observers: Sequence[Observer]) -> None:
        self.pipeline, self.observers = pipeline, observers
        self.settled: set[Expr] = set()
        self.upcoming: dict[Expr, tuple[Pass, Rule, Expr | SaecError] | None] = {}
        self.details: dict[Expr, tuple[str, ...]] = {}
        self.time_in_rules: defaultdict[Pass, float] = defaultdict(float)
        #: The passes that have work in the current tree; `None` until a traversal has shown it.
        self.busy: set[Pass] | None = None

    def run(self, tree: Expr, stop_after: str | None) -> Expr:
        for observer in self.observers:
            observer.begin(tree)
        for stage in () if stop_after == "parse" else self.stages(tree):
            tree = stage.after
            for observer in self.observers:
                observer.stage(stage)
            if stage.name == stop_after:
                break
        for observer in self.observers:
            observer.end(tree)
        return tree

    def stages(self, tree: Expr) -> Iterator[Stage]:
        for number in count(1):
            for owner in self.pipeline.passes:
                stage = self.run_pass(number, owner, tree)
                tree = stage.after
                yield stage
            if self.busy == set() or not self.pipeline.passes:
                return
            if number == _PATIENT_ROUNDS:
                with quietly():
                    self.pipeline._settle(tree)  # raises if the rewriting would never end

    def run_pass(self, number: int, owner: Pass, tree: Expr) -> Stage:
        pipeline, steps, busy = self.pipeline, list[Step](), set[Pass]()

        def record(node: Expr, rewrite: Rewrite | None) -> Rewrite | None:
            if rewrite is not None:
                steps.append(Step(rewrite[1], node, rewrite[2], self.details.pop(node, ())))
            return rewrite

        def step(node: Expr) -> Rewrite | None:
            if (upcoming := self.next_rewrite(node)) is None:
                return None
            if upcoming[0] is not owner:
                busy.add(upcoming[0])
                return None
            if isinstance(upcoming[2], SaecError):
                raise upcoming[2]
            return record(node, (owner, upcoming[1], upcoming[2]))

        start = perf_counter() - sum(self.time_in_rules.values())
        after = tree
        if number == 1 and owner is pipeline._flatten:
            after = rewrite_downwards(tree, lambda u: record(u, pipeline._flattening(u)), pipeline)
            self.busy = None
        if self.busy is None or owner in self.busy:
            after = rewrite_upwards(after, step, {}, pipeline, pipeline._unpacks)
            self.busy = busy
        walking = perf_counter() - sum(self.time_in_rules.values()) - start
        seconds = walking + self.time_in_rules.pop(owner, 0.0)
        return Stage(number, owner.name, tree, after, tuple(steps), seconds)

    def next_rewrite(self, node: Expr) -> tuple[Pass, Rule, Expr | SaecError] | None:
        """`None` if the node is settled, or must wait for an operand."""
        if node not in self.upcoming:
            pipeline = self.pipeline
            for operand in node.operands if pipeline._unpacks else node.children:
                if operand.settled is not pipeline and operand not in self.settled:
                    return None
            self.upcoming[node] = upcoming = self.try_rules(node)
            if upcoming is None:
                self.settled.add(node)
                set_settled(node, pipeline)
        return self.upcoming[node]

    def try_rules(self, node: Expr) -> tuple[Pass, Rule, Expr | SaecError] | None:
        details = (active_workspace() or Workspace()).details
        for owner, rule in self.pipeline._candidates(node):
            start = perf_counter()
            details.clear()
            result: Expr | SaecError | None
            try:
                result = rule.rewrite(node)
            except Exception as error:
                result = _attributed(error, owner, rule, node)
            self.time_in_rules[owner] += perf_counter() - start
            if result is not None and result is not node:
                if details:
                    self.details[node] = tuple(details)
                return owner, rule, result
        return None
