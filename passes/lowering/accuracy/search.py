"""The search for the form of a formula that loses the fewest digits at some points.

A node that loses digits is given better operands, and then rewritten. The rewrites are improved in
the same way, to a depth that grows while effort is left. Branches then combine the best of them.
The plan is that of Herbie (Panchekha, Sanchez-Stern, Wilcox and Tatlock, 2015).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import itemgetter

from saec.ir.nodes import NON_NUMERIC, Expr, Sum
from saec.ir.numeric.balls import is_constant
from saec.ir.parts import sum_of
from saec.ir.traversal import distinct_nodes, operands_of, postorder, symbols_of, with_operands
from saec.passes.lowering.accuracy.contest import Contest, Improved, Rival
from saec.passes.lowering.accuracy.proposals import Proposals, Reason
from saec.passes.lowering.accuracy.regimes import exact
from saec.passes.lowering.accuracy.sample import Sample, is_measurable

_MAX_DEPTH, _MAX_NESTING = 3, 40
#: So many series and brackets are tried on a node; the latter among so many terms.
_SERIES, _BRACKETS, _MAX_TERMS = 5, 3, 7
#: So many of its rewrites get better operands, for each level; and so many are rewritten in turn.
_DEEPENED, _CHAINED = 4, 2
#: Terms cancel where their sum is this much smaller than they are.
_CANCELLED = 1 / 32
#: An operand is to blame for an error only if its own has so many bits.
_BLAMED = 2.5
#: One with less than this share of the blame waits for a later level.
_URGENT = 0.1


def nearest_double() -> None:
    """Write a constant as the nearest double."""


def series_near_cancellation() -> None:
    """Take a series, where its terms give every digit: x - sin(x) → x^3/6 - x^5/120 + …"""


def subtract_first() -> None:
    """Bracket the terms that cancel: y + x - sin(x) → y + (x - sin(x))"""


class Search:
    def __init__(self, sample: Sample, proposals: Proposals, effort: int) -> None:
        self._sample, self._proposals = sample, proposals
        self._allowed = self.effort + effort
        self._contests: dict[Expr, Contest] = {}
        self._known: dict[Expr, tuple[int, Improved]] = {}
        self._open: list[Expr] = []

    @property
    def effort(self) -> int:
        return self._sample.effort + self._proposals.effort

    @property
    def _is_tired(self) -> bool:
        return self.effort > self._allowed

    def best(self, u: Expr) -> Improved:
        return [self._improved(u, depth) for depth in range(1, _MAX_DEPTH + 1)][-1]

    def _improved(self, u: Expr, depth: int) -> Improved:
        reached, found = self._known.get(u, (0, Improved(u)))
        if depth <= reached or u in self._open or len(self._open) > _MAX_NESTING:
            return found
        if self._is_tired and self._open:
            return found
        if u not in self._contests:
            self._contests[u] = Contest(self._sample, u)
        contest = self._contests[u]
        self._open.append(u)
        for step in (self._keep, self._rewrite, self._expand, self._deepen):
            if contest.failures and (step == self._keep or not self._is_tired):
                step(u, contest, depth)
        self._open.pop()
        self._known[u] = depth, (found := contest.result())
        return found

    def _keep(self, u: Expr, contest: Contest, depth: int) -> None:
        if is_constant(u) and is_measurable(value := self._sample.truth(u)[0]):
            number = exact(value)
            contest.enter(Rival(nearest_double, number, Improved(number), is_exact=False))
        else:
            self._enter_improved(contest, None, u, depth)

    def _rewrite(self, u: Expr, contest: Contest, depth: int) -> None:
        for new, rule in self._proposals.rewrites(u).items():
            contest.enter(Rival(rule, new, Improved(new)))

    def _expand(self, u: Expr, contest: Contest, depth: int) -> None:
        untried = self._proposals.quantities(u)
        for _ in range(_SERIES):
            failures = contest.failures
            counts = [self._count_small(small.quantity, failures) for small in untried]
            if not any(counts) or self._is_tired:
                return
            for form, guard in self._proposals.series(u, untried.pop(counts.index(max(counts)))):
                contest.enter(Rival(series_near_cancellation, form, Improved(form), guard, False))

    def _count_small(self, quantity: Expr, points: Sequence[int]) -> int:
        values = self._sample.values(quantity)
        return sum(abs(values[i]) < 0.5 for i in points)

    def _deepen(self, u: Expr, contest: Contest, depth: int) -> None:
        failures, rewrites = contest.failures, self._proposals.rewrites(u)
        for new in self._bracketed(u, failures):
            contest.enter(Rival(subtract_first, new, Improved(new)))
            self._enter_improved(contest, subtract_first, new, depth)
        ranked = sorted(rewrites, key=lambda v: self._trouble(v, failures)) if depth > 1 else []
        for k, new in enumerate(ranked[: _DEEPENED * depth]):
            if contest.failures and not self._is_tired:
                self._enter_improved(contest, rewrites[new], new, depth - 1)
            if contest.failures and not self._is_tired and k < _CHAINED:
                contest.enter(Rival(rewrites[new], new, self._improved(new, depth - 1)))

    def _trouble(self, u: Expr, points: Sequence[int]) -> float:
        """What is left to do on a form: a sum that cancels counts by its size and its symbols."""
        trouble = distinct_nodes(u) / 2
        for v in postorder(u, operands_of):
            if isinstance(v, Sum):
                rows = self._rows(v.operands, points)
                share = sum(not abs(sum(r)) >= _CANCELLED * max(map(abs, r)) for r in rows)
                trouble += share / len(rows) * distinct_nodes(v) * len(symbols_of(v))
        return trouble

    def _rows(self, terms: Sequence[Expr], points: Sequence[int]) -> list[list[float]]:
        """The values of the terms at each of some of the points."""
        columns = list(map(self._sample.values, terms))
        return [[column[i] for column in columns] for i in points[:60]]

    def _enter_improved(self, contest: Contest, rule: Reason | None, u: Expr, depth: int) -> None:
        """With all the operands improved that may be to blame, and with all of those but one."""
        failures, better = contest.failures, dict[Expr, Improved]()
        costs = contest.choice.costs
        for v in u.operands:
            if v.children and not isinstance(v, NON_NUMERIC):
                errors = self._sample.errors(v, v)
                share = sum(min(errors[i], costs[i]) for i in failures if errors[i] > _BLAMED)
                is_urgent = share > _URGENT * sum(costs)
                found = self._improved(v, depth if is_urgent else (depth - 2) * bool(share))
                if share and found.form is not v:
                    better[v] = found
        for left_out in [None, *list(better)[: 3 * (len(better) > 1)]]:
            taken = {v: found for v, found in better.items() if v is not left_out}
            operands = [taken[v].form if v in taken else v for v in u.operands]
            form = with_operands(u, operands)
            steps = tuple(step for found in taken.values() for step in found.steps)
            contest.enter(Rival(rule, u, Improved(form if taken else u, steps)))

    def _bracketed(self, u: Expr, failures: Sequence[int]) -> Iterator[Expr]:
        terms = u.operands if isinstance(u, Sum) and len(u.operands) <= 3 * _MAX_TERMS else ()
        rows, counts = self._rows(terms, failures), dict[tuple[int, ...], int]()
        for size in range(2, len(terms) if len(terms) <= _MAX_TERMS else 3):
            for group in combinations(range(len(terms)), size):
                parts = map(itemgetter(*group), rows)
                counts[group] = sum(abs(sum(r)) < _CANCELLED * min(map(abs, r)) for r in parts)
        for group in sorted(filter(counts.get, counts), key=lambda g: -counts[g])[:_BRACKETS]:
            rest = [term for k, term in enumerate(terms) if k not in group]
            yield Sum((Sum([terms[k] for k in group]), sum_of(rest)))
