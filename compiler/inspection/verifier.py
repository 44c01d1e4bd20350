"""Translation validation: every rewrite is checked, by means that share no code with its rule.

A pass changes the tree only by its steps, so checking each step checks the pass, and the first step
that fails is the smallest subexpression to show the fault.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from saec.inspection.watcher import Watcher
from saec.ir.binding import eager_operands, is_operator
from saec.ir.derivatives import is_unknown_call
from saec.ir.errors import LimitError, MathError, PassError
from saec.ir.functions import function_of
from saec.ir.nodes import UNDEFINED, Call, Difference, Expr, List, Negation, Quotient, Set
from saec.ir.numeric.probe import OperatorEvaluator, Probe, Verdict, all_of
from saec.ir.numeric.real_code import agrees
from saec.ir.numeric.samples import Point
from saec.ir.printing.text import excerpt
from saec.ir.sae import find_flaw
from saec.ir.traversal import postorder, replace
from saec.passes import Stage, Step
from saec.passes.engine.context import assumptions, current, using
from saec.passes.engine.observers import InnerStep, RealStep, RoundedStep
from saec.passes.engine.operators import OPERATORS, keeps_value
from saec.passes.engine.rules import traits_of
from saec.passes.engine.workspace import cache, quietly
from saec.passes.operators.estimate import is_estimating
from saec.passes.operators.rules import RULES

_TRANSPARENT = frozenset(name for name, entry in OPERATORS.items() if entry.check is keeps_value)
_MEANINGS = {name: entry.value for name, entry in OPERATORS.items() if entry.meaning}
_ITEMS_CHECKED = 20


class VerificationError(PassError):
    """A pass changed a value, or left a tree that breaks a rule of the simplified form."""


class Verifier(Watcher):
    """`complete` says that the run must end in an SAE."""

    _reads_details = False

    def __init__(self, complete: bool = True) -> None:
        self._complete = complete
        self._last_change = "the parser"
        self.checked = 0
        self.unchecked: Counter[tuple[str, str]] = Counter()

    @cached_property
    def _probe(self) -> Probe:
        """Its points meet what is assumed when the first step comes."""
        given = assumptions()
        return Probe(_TRANSPARENT, _MEANINGS, given.points if given else None)

    def stage(self, stage: Stage) -> None:
        for step in stage.steps:
            owner = RULES.name if isinstance(step, InnerStep) else stage.name
            self._last_change = culprit = f"rule '{step.rule.name}' of pass '{owner}'"
            verdict, witness = self.judged(step)
            if verdict is Verdict.FAILS:
                raise _failure(
                    culprit,
                    step.before,
                    f"it rewrote {excerpt(step.before, 200)} to "
                    f"{excerpt(step.after, 200)}; {witness}",
                )
            if verdict is Verdict.HOLDS:
                self.checked += 1
            else:
                self.unchecked[owner, step.rule.name] += 1
        if (stage.round, stage.name) == (1, "flatten"):
            for node in postorder(stage.after, eager_operands):
                if isinstance(node, Difference | Negation | Quotient):
                    raise _failure("pass 'flatten'", node, f"it left {excerpt(node)} as typed")

    def end(self, tree: Expr) -> None:
        if self._complete and (flaw := find_flaw(tree)) and not is_estimating(current().pipeline):
            raise _failure(
                self._last_change,
                flaw.node,
                f"the result has {excerpt(flaw.node)}, which breaks the rule that {flaw.rule}",
            )

    def findings(self) -> tuple[int, Counter[tuple[str, str]]]:
        """How many steps were checked, and how many of each pass and rule could not be."""
        return self.checked, self.unchecked

    def judged(self, step: Step) -> tuple[Verdict, str]:
        """The verdict and, if it fails, the evidence. The report and `--verify` ask in turn."""
        known: dict[object, tuple[Verdict, str]] = cache((Verifier, current()))
        if (key := (step.rule.rewrite, step.before, step.after)) not in known:
            try:
                with quietly(), using(None):  # no check may rest on the rules under test
                    verdict = self._judge(step)
            except (LimitError, MathError):
                verdict = Verdict.UNCHECKED
            if verdict is Verdict.FAILS and _may_be_the_users(step) and _has_unknown_function(step):
                verdict = Verdict.UNCHECKED  # the user may know of the function what we do not
            known[key] = verdict, self._probe.witness * (verdict is Verdict.FAILS)
        return known[key]

    def _judge(self, step: Step) -> Verdict:
        before, after, probe = step.before, step.after, self._probe
        if isinstance(step, RealStep):
            allowed = assumptions().points if assumptions().concerning(before) else None
            is_rounded = isinstance(step, RoundedStep)
            verdict, probe.witness = agrees(before, after, allowed, is_rounded=is_rounded)
            return verdict
        operator = OPERATORS[before.head] if is_operator(before) else None
        if UNDEFINED in eager_operands(before) and not isinstance(before, List):
            probe.witness = "Undefined is lost"
            return Verdict.HOLDS if UNDEFINED in postorder(after) else Verdict.FAILS
        if isinstance(before, Set):
            probe.witness = "the members differ"
            return (
                Verdict.HOLDS
                if isinstance(after, Set) and set(before) == set(after)
                else Verdict.FAILS
            )
        if operator is None:
            return all_of(probe.same(*pair) for pair in _itemwise(before, after))
        first, *rest = before.children
        if operator.maps_over(first) and after.head == first.head:
            is_mapped = list(after.children) == [
                Call(before.head, (u, *rest)) for u in first.children
            ]
            return Verdict.HOLDS if is_mapped else Verdict.UNCHECKED
        if operator.check is None:
            return Verdict.UNCHECKED
        return operator.check(probe, after, *operator.read(before.children))


def evaluator_at(point: Point) -> OperatorEvaluator:
    return OperatorEvaluator(point, _TRANSPARENT, _MEANINGS)


def _may_be_the_users(step: Step) -> bool:
    """A rule of the user's also acts within the work of operators."""
    own = (rule for owner in current().pipeline for rule in owner.rules if not traits_of(rule))
    return not traits_of(step.rule) or (is_operator(step.before) and any(own))


def _has_unknown_function(step: Step) -> bool:
    return any(map(is_unknown_call, postorder(List((step.before, step.after)))))


def _failure(culprit: str, node: Expr, finding: str) -> VerificationError:
    error = VerificationError(f"verification failed in {culprit}: {finding}")
    error.node, error.fault = node, f"verification fails in {culprit}"
    return error


def _outer_lists(u: Expr) -> list[List]:
    def parts(node: Expr) -> Sequence[Expr]:
        return (
            ()
            if isinstance(node, List) or (type(node) is Call and not function_of(node))
            else node.children
        )

    free: dict[Expr, None] = cache(_outer_lists)  # or each step would walk all that it holds
    nodes = list(postorder(u, parts, free))
    if not (lists := [node for node in nodes if isinstance(node, List)]):
        free.update(dict.fromkeys(nodes))
    return lists


def _itemwise(before: Expr, after: Expr) -> list[tuple[Expr, Expr]]:
    """Arithmetic on lists of one length, as pairs of items."""
    lists = [*_outer_lists(before), *_outer_lists(after)]
    if len(set(map(len, lists))) != 1 or before.head in ("=", "!="):
        return [(before, after)]
    choices = [
        {items: items[i] for items in lists} for i in range(min(len(lists[0]), _ITEMS_CHECKED))
    ]
    return [(replace(before, choice), replace(after, choice)) for choice in choices]  # type: ignore[arg-type]
