"""The context: all that a result may depend on, besides the expression.

Rules and algorithms simplify, ask and refuse through the context in force, which belongs to the
thread. There is one object for each pipeline, limits and assumptions, so a context also serves as
the mark on a settled node, and as the key of what is remembered.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Protocol

import attrs

from saec.ir.limits import Limits, active_limits, limited, require
from saec.ir.nodes import Expr, Number
from saec.ir.numeric.balls import constant_sign, is_nonzero_somewhere
from saec.ir.ranges import ANYTHING, REAL
from saec.ir.reasoning.assumptions import NOTHING, Assumptions
from saec.passes.engine.rules import Pass
from saec.passes.engine.workspace import cache

if TYPE_CHECKING:
    from saec.ir.reasoning.reasoner import Reasoner

_MAX_CONTEXTS = 64


class Simplifier(Protocol):
    """What a context needs of a `Pipeline`."""

    _contexts: dict[tuple[Limits, Assumptions], Context]

    @property
    def _completed(self) -> Simplifier: ...

    def __hash__(self) -> int: ...

    def __iter__(self) -> Iterator[Pass]: ...

    def run(self, tree: Expr) -> Expr: ...


@attrs.frozen(eq=False)
class Context:
    """The pipeline, limits and assumptions of a run. A rule with two parameters is given it."""

    pipeline: Simplifier
    limits: Limits
    _assumed: Assumptions = NOTHING

    @property
    def assumptions(self) -> tuple[Expr, ...]:
        """The conditions that are assumed."""
        return tuple(condition.stated for condition in self._assumed.conditions)

    @property
    def _makes_saes(self) -> bool:
        """Read by `ir/sae.py`, for which this context as a node's mark is then a proof."""
        return self.pipeline is _standard[0]

    def simplified(self, u: Expr) -> Expr:
        """The SAE of `u`, by this pipeline and any standard passes that it leaves out."""
        with limited(self.limits), assumed(self._assumed):
            return self.pipeline._completed.run(u)

    def sign(self, u: Expr) -> int | None:
        """-1, 0 or 1 if the simplified `u` is certain to be real and of that sign, else `None`."""
        return _reasoner(self._assumed).sign(u)

    def is_real(self, u: Expr) -> bool | None:
        """Of the simplified `u`, wherever it has a value. `None` is "unknown", here and below."""
        return _reasoner(self._assumed).is_real(u)

    def is_whole(self, u: Expr) -> bool | None:
        return _reasoner(self._assumed).is_whole(u)

    def is_positive(self, u: Expr) -> bool | None:
        return _reasoner(self._assumed).is_positive(u)

    def is_nonzero(self, u: Expr) -> bool | None:
        return _reasoner(self._assumed).is_nonzero(u)

    def require(self, limit: str, estimate: float, subject: str) -> None:
        """Raise `LimitError` about `subject`, if `estimate` is above the limit of that name."""
        require(limit, estimate, subject, self.limits)


_active: ContextVar[Context | None] = ContextVar("context", default=None)
#: For the manager, to which a `with` block costs too much.
enter, leave = _active.set, _active.reset

_standard: list[Simplifier] = []


def set_standard(pipeline: Simplifier) -> None:
    """Name the pipeline that is in force outside any run, and that completes partial ones."""
    _standard[:] = [pipeline]


def standard_pipeline() -> Simplifier | None:
    return _standard[0] if _standard else None


def context_of(pipeline: Simplifier, given: Assumptions | None = None) -> Context:
    """The context of this pipeline, under the limits in force, and by default the assumptions."""
    limits, known, context = active_limits(), pipeline._contexts, _active.get()
    if given is None:
        if context is not None and context.pipeline is pipeline and context.limits is limits:
            return context
        given = NOTHING if context is None else context._assumed
    if (context := known.get((limits, given))) is None:
        if len(known) > _MAX_CONTEXTS:
            known.clear()
        context = known[limits, given] = Context(pipeline, limits, given)
    return context


def current() -> Context:
    context = _active.get()
    if context is not None and context.limits is active_limits():
        return context
    return context_of(_standard[0] if context is None else context.pipeline)


@contextmanager
def using(pipeline: Simplifier | None, given: Assumptions | None = None) -> Iterator[None]:
    """Simplify by this pipeline inside the block; `None` is the standard one."""
    token = enter(context_of(pipeline or _standard[0], given))
    try:
        yield
    finally:
        leave(token)


def simplified(u: Expr) -> Expr:
    """`u` through the pipeline in force: there is no second simplifier."""
    context = current()
    pipeline = context.pipeline._completed
    return u if u.settled is context and pipeline is context.pipeline else pipeline.run(u)


def all_simplified(us: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """The same tuple, if they are known to be so."""
    context = current()
    for u in us:
        if u.settled is not context:
            break
    else:
        if context.pipeline._completed is context.pipeline:
            return us
    return tuple(map(simplified, us))


def assumptions() -> Assumptions:
    return NOTHING if (context := _active.get()) is None else context._assumed


def assumed(given: Assumptions) -> AbstractContextManager[None]:
    """Assume these inside the block, and nothing else."""
    return using(current().pipeline, given)


def reasoner(*, takes_reals: bool = False) -> Reasoner:
    """That of the assumptions in force. If it `takes_reals`, every variable is real to it."""
    return _reasoner(assumptions(), takes_reals)


def _reasoner(given: Assumptions, takes_reals: bool = False) -> Reasoner:
    known: dict[bool, Reasoner] = cache(given)
    if (found := known.get(takes_reals)) is None:
        from saec.ir.reasoning.reasoner import Reasoner  # for a quick start

        found = known[takes_reals] = Reasoner(given.knowledge, REAL if takes_reals else ANYTHING)
    return found


def sign_of(u: Expr) -> int | None:
    return constant_sign(u) if isinstance(u, Number) else reasoner().sign(u)


def is_certainly_nonzero(u: Expr) -> bool:
    """Whether `u` is proven not to be zero everywhere that the assumptions allow."""
    if not (given := assumptions()):
        return is_nonzero_somewhere(u)
    return is_nonzero_somewhere(u, given.points) or (
        bool(reasoner().is_nonzero(u)) and is_nonzero_somewhere(u)
    )
