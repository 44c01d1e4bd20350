"""The forms of one node, as they compete at the points of a sample."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from saec.ir.binding import free_symbols
from saec.ir.nodes import NON_NUMERIC, Expr, Sum
from saec.ir.numeric.balls import is_constant
from saec.ir.parts import call, over
from saec.ir.traversal import distinct_nodes, operands_of, postorder
from saec.passes.engine.observers import RealStep, RoundedStep, Step
from saec.passes.lowering.accuracy.proposals import Reason
from saec.passes.lowering.accuracy.regimes import TEST_COST, Choice, Feature, Option, chosen
from saec.passes.lowering.accuracy.sample import HARMLESS, Sample, is_worse
from saec.passes.lowering.job import as_rule

_MAX_FEATURES = 40


class Improved(NamedTuple):
    form: Expr
    #: From the formula to the form, outermost first.
    steps: tuple[Step, ...] = ()


class Rival(NamedTuple):
    #: `None` for the node's own operation.
    rule: Reason | None
    #: As the rule wrote it, before its operands were improved.
    rewritten: Expr
    improved: Improved
    guard: Expr | None = None
    is_exact: bool = True


def branch_by_range() -> None:
    """Take each form where it loses the fewest digits."""


class Contest:
    def __init__(self, sample: Sample, u: Expr) -> None:
        self._sample, self._u = sample, u
        self._plain = sample.errors(u, u)
        self._rivals: dict[tuple[Expr, Expr | None], tuple[Rival, Option]] = {}
        self._choice: Choice | None = None
        self.enter(Rival(None, u, Improved(u)))

    def enter(self, rival: Rival) -> None:
        form, guard, sample = rival.improved.form, rival.guard, self._sample
        if (form, guard) not in self._rivals:
            pairs = zip(sample.errors(form, self._u), self._plain, strict=True)
            costs = [
                0.0 if new < HARMLESS else (new - HARMLESS) * (4 if is_worse(new, old) else 1)
                for new, old in pairs
            ]
            size = 0 if form is self._u else distinct_nodes(form)
            option = Option(
                form, costs, size, None if guard is None else (guard, sample.values(guard))
            )
            self._rivals[form, guard] = rival, option
            if self._choice is not None and self._may_help(option, self._choice):
                self._choice = None

    def _may_help(self, option: Option, choice: Choice) -> bool:
        saving = sum(a - b for a, b in zip(choice.costs, option.costs, strict=True) if a > b)
        return saving > TEST_COST or (option.guard is None and option.total < choice.total)

    @property
    def choice(self) -> Choice:
        if self._choice is None:
            options = [option for _, option in self._rivals.values()]
            self._sample.spent += 8 * len(options)
            features = self._features if options[1:] else []
            self._choice = chosen(options, features, self._sample.values)
        return self._choice

    @property
    def failures(self) -> list[int]:
        """The points that are still worth some work."""
        costs = self.choice.costs
        return [i for i, c in enumerate(costs) if c > 1] if sum(costs) > TEST_COST else []

    @cached_property
    def _features(self) -> list[Feature]:
        """The simpler, the cheaper."""
        found = dict(self._quantities())
        cheapest = sorted(found, key=found.__getitem__)[:_MAX_FEATURES]
        return [Feature(v, self._sample.values(v), found[v]) for v in cheapest]

    def _quantities(self) -> Iterator[tuple[Expr, float]]:
        for v in postorder(self._u, operands_of):
            if not (isinstance(v, NON_NUMERIC) or is_constant(v)):
                price = min(distinct_nodes(v) - 1, 8) / 2
                yield from ((v, price), (call("abs", v), price + 0.1))
                if isinstance(v, Sum):  # how far it has cancelled
                    yield from ((call("abs", over(v, t)), price + 1) for t in v.operands[:2])
        for x, y in combinations(free_symbols(self._u)[:4], 2):
            yield call("abs", over(x, y)), 2.0

    def result(self) -> Improved:
        choice, u = self.choice, self._u
        rivals = {id(option): rival for rival, option in self._rivals.values()}
        taken = list({id(o): rivals[id(o)] for o in choice.options}.values())
        kind = RealStep if all(rival.is_exact for rival in taken) else RoundedStep
        rules = [as_rule(rival.rule) for rival in taken if rival.rule]
        steps = [step for rival in taken for step in rival.improved.steps]
        if choice.tests:
            outline = choice.written(lambda option: rivals[id(option)].rewritten)
            details = dict.fromkeys(rule.summary for rule in rules)
            steps.insert(0, kind(as_rule(branch_by_range), u, outline, tuple(details)))
        elif rules:
            steps.insert(0, kind(rules[0], u, taken[0].rewritten))
        return Improved(choice.written(), tuple(dict.fromkeys(steps)))
