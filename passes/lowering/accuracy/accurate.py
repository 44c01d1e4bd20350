"""The `accurate` lowering: forms that lose fewer digits, and a true account of what they gain.

It uses three sets of points. The search learns from the first. The second is its examiner: points
at which a form fails there join the first, and the search runs again. The third gives the note, and
can only veto the result.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from saec.ir.binding import free_symbols
from saec.ir.branches import piecewise_of
from saec.ir.errors import MathError
from saec.ir.functions import functions_in
from saec.ir.limits import Limits, limited
from saec.ir.nodes import (
    EULER_GAMMA,
    NON_NUMERIC,
    TRUE,
    ZERO,
    Expr,
    List,
    Number,
    Power,
    Relation,
)
from saec.ir.numeric.balls import is_constant
from saec.ir.parts import call
from saec.ir.reasoning.assumptions import Assumptions
from saec.ir.reasoning.conditions import Condition
from saec.ir.traversal import distinct_nodes, fold, leaves, postorder, rebuilt
from saec.passes.engine.context import assumed, assumptions, reasoner, using
from saec.passes.engine.observers import RealStep
from saec.passes.engine.workspace import note, quietly
from saec.passes.lowering.accuracy.account import Measured, account
from saec.passes.lowering.accuracy.contest import Improved
from saec.passes.lowering.accuracy.doubles import is_trusted
from saec.passes.lowering.accuracy.proposals import Proposals
from saec.passes.lowering.accuracy.regimes import LARGEST
from saec.passes.lowering.accuracy.sample import (
    GOOD,
    HARMLESS,
    LOST,
    Code,
    Sample,
    is_measurable,
    is_worse,
)
from saec.passes.lowering.accuracy.sampling import WIDTH, Place, Sampler
from saec.passes.lowering.accuracy.search import Search
from saec.passes.lowering.job import Job, as_rule

_LEARNED, _EXAMINED, _UNUSUAL, _REPORTED = 280, 1400, 160, 500
#: Of the points at which a form fails, so many of each kind are learned from.
_LESSONS, _ROUNDS = 40, 3
#: A formula may use some seconds. A statement gets that of several formulas.
_EFFORT, _FORMULAS = 12_000, 8
_MAX_NODES = 300
#: In bits over all the examiner's points, what a new form must gain for each of its nodes.
_NODE_COST = 1.0
#: The size up to which a function that C lacks is sampled, as its ball is slow beyond.
_SPECIAL_WIDTH = 2
_SMALL_RESULTS = Limits(terms=300, digits=2000, degree=2000, factor_degree=40)


def improved(u: Expr, job: Job) -> Expr:
    formulas = [v for v in leaves(u, _holders) if v.children]
    forms: dict[Expr, Expr] = {}
    measures, effort = list[Measured](), _EFFORT * _FORMULAS
    for v in formulas:
        if effort > 0 and distinct_nodes(v) <= _MAX_NODES:
            with quietly():
                trial = _Trial(v)
                found = trial.best()
                if (measure := trial.measured(found.form)).is_loss:
                    found = Improved(v)
                    measure = measure._replace(after=measure.before, is_changed=False)
            measures.append(measure)
            forms[v], effort = found.form, effort - trial.effort
            job.steps += found.steps
    if formulas:
        note("accuracy", account(measures, len(formulas)))
    return fold(u, lambda v, parts: rebuilt(v, parts) if parts else forms.get(v, v), _holders)


def _holders(u: Expr) -> Sequence[Expr]:
    return u.children if isinstance(u, (List, *NON_NUMERIC)) else ()


def plain_as_last_resort() -> None:
    """Take the plain form where the new one is not finite, as where it divides by 0."""


class _Trial:
    def __init__(self, u: Expr) -> None:
        self._u, self._code, self.effort = u, Code(), 0
        is_special = not all(f.spelling.c for f in functions_in(self._code.of(u)))
        self._width = _SPECIAL_WIDTH if is_special else WIDTH
        self._thinning = 4 if is_special else 1
        self._sampler = Sampler([x for x in free_symbols(u) if x is not EULER_GAMMA], self._width)

    def _sample(self, places: Sequence[Place]) -> Sample:
        return Sample(self._sampler.variables, places, self._code)

    def _usual(self, count: int) -> list[Place]:
        """Where few points give the formula a value, more are drawn, and most others dropped."""
        count //= self._thinning
        if not self._sampler.variables:
            return [()] * count
        valued, others = list[Place](), list[Place]()
        for _ in range(4):
            sample = self._sample(self._sampler.usual(count))
            for place, value in zip(sample.places, sample.truth(self._u), strict=True):
                (valued if is_measurable(value) else others).append(place)
            self.effort += sample.effort
            if len(valued) >= count * 3 // 4:
                break
        return [*valued[:count], *others[: count // 5]]

    def best(self) -> Improved:
        u, proposals = self._u, Proposals()
        learned = self._usual(_LEARNED)
        unusual = self._sampler.unusual(_UNUSUAL // self._thinning)
        examiner = self._sample([*unusual, *self._usual(_EXAMINED)])
        plain = examiner.errors(u, u)
        best, least, effort = Improved(u), _cost(plain, plain, len(unusual)), _EFFORT
        for _ in range(_ROUNDS if learned else 0):
            with _for_real_code(self._sampler.variables):
                search = Search(sample := self._sample(learned), proposals, effort)
                found = self._with_last_resort(search.best(u), examiner)
            self.effort, effort = self.effort + sample.effort, _EFFORT // 2
            errors = examiner.errors(found.form, u)
            price = _NODE_COST * distinct_nodes(found.form)
            if (cost := _cost(errors, plain, len(unusual)) + price) < least:
                best, least = found, cost
            worse = [i for i, error in enumerate(errors) if is_worse(error, plain[i])]
            failed = [i for i in range(len(unusual), len(errors)) if errors[i] > GOOD - 3]
            lessons = dict.fromkeys([*worse[:_LESSONS], *failed[:_LESSONS]])
            if not worse and (not failed or len(failed) > _LESSONS):
                break
            learned = [*learned, *[examiner.places[i] for i in lessons]]
        self.effort += proposals.effort
        return best

    def _with_last_resort(self, found: Improved, examiner: Sample) -> Improved:
        u, new = self._u, found.form
        if new is u:
            return found
        rows = zip(examiner.values(new), examiner.errors(u, u), examiner.truth(u), strict=True)
        is_lost = any(
            not math.isfinite(value) and (truth == 0 or is_measurable(truth)) and error < LOST
            for value, error, truth in rows
        )
        if not is_lost and not _may_divide_by_zero(new, u):
            return found
        is_finite = Relation("<", (call("abs", new), LARGEST))
        form = piecewise_of([(new, is_finite), (u, TRUE)])
        return Improved(form, (*found.steps, RealStep(as_rule(plain_as_last_resort), new, form)))

    def measured(self, form: Expr) -> Measured:
        u, sample = self._u, self._sample(self._usual(_REPORTED))
        valued = [i for i, value in enumerate(sample.truth(u)) if is_measurable(value)]
        before, after = sample.errors(u, u), sample.errors(form, u)
        valued = valued[:_REPORTED] if self._sampler.variables else valued[:1]
        region = f"of sizes from 1e-{WIDTH} to 1e{self._width}"
        region = "within what is assumed" if self._sampler.is_restricted else region
        return Measured(
            [before[i] for i in valued],
            [after[i] for i in valued],
            form is not u,
            region * bool(self._sampler.variables),
            [f.name for f in functions_in(self._code.of(form)) if is_trusted(f)],
        )


def _cost(errors: Sequence[float], plain: Sequence[float], unusual: int) -> float:
    """At the first points, which are `unusual`, only a loss counts."""
    losses = [new - old for new, old in zip(errors, plain, strict=True) if is_worse(new, old)]
    return sum(max(e, HARMLESS) for e in errors[unusual:]) + 8 * sum(losses)


def _with(conditions: Sequence[Expr]) -> Assumptions:
    given = assumptions()
    for condition in conditions:
        with suppress(MathError):
            given = given.extended(Condition.of(condition))
    return given


@contextmanager
def _for_real_code(variables: Sequence[Expr]) -> Iterator[None]:
    with limited(_SMALL_RESULTS), using(None, _with([call("real", x) for x in variables])):
        yield


def _may_divide_by_zero(new: Expr, old: Expr) -> bool:
    """Where the old form does not. The radicands of that are not negative, or it has no value."""

    def powers(u: Expr) -> list[tuple[Expr, Number]]:
        found = [v.children for v in postorder(u) if type(v) is Power and not is_constant(v)]
        return [(base, n) for base, n in found if isinstance(n, Number)]

    shared = {base for base, n in powers(old) if n.value < 0}
    with assumed(_with([Relation(">=", (base, ZERO)) for base, n in powers(old) if n.value.q > 1])):
        divisors = [base for base, n in powers(new) if n.value < 0 and base not in shared]
        return not all(map(reasoner().is_nonzero, divisors))
