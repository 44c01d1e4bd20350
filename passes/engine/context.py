"""The context: all that a result may depend on, besides the expression.

Rules and algorithms simplify, ask and refuse through the context in force, which belongs to the
thread. There is one object for each pipeline and set of limits, so a context also serves as the
mark on a settled node, and as the key of what is remembered.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

import attrs

from saec.ir.limits import Limits, active_limits, limited, require
from saec.ir.nodes import Expr
from saec.ir.numeric.balls import constant_sign
from saec.passes.engine.rules import Pass

_MAX_CONTEXTS = 64


class Simplifier(Protocol):
    """What a context needs of a `Pipeline`."""

    _contexts: dict[Limits, Context]

    @property
    def _completed(self) -> Simplifier: ...

    def __hash__(self) -> int: ...

    def __iter__(self) -> Iterator[Pass]: ...

    def run(self, tree: Expr) -> Expr: ...


@attrs.frozen(eq=False)
class Context:
    """The pipeline and the limits of a run. A rule with two parameters is given it."""

    pipeline: Simplifier
    limits: Limits

    @property
    def _makes_saes(self) -> bool:
        """Read by `ir/sae.py`, for which this context as a node's mark is then a proof."""
        return self.pipeline is _standard[0]

    def simplified(self, u: Expr) -> Expr:
        """The SAE of `u`, by this pipeline and any standard passes that it leaves out."""
        with limited(self.limits):
            return self.pipeline._completed.run(u)

    def sign(self, u: Expr) -> int | None:
        """-1, 0 or 1 if the simplified `u` is certain to be real and of that sign, else `None`."""
        return constant_sign(u)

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


def context_of(pipeline: Simplifier) -> Context:
    """The context of this pipeline, under the limits in force."""
    limits, known, context = active_limits(), pipeline._contexts, _active.get()
    if context is not None and context.pipeline is pipeline and context.limits is limits:
        return context
    if (context := known.get(limits)) is None:
        if len(known) > _MAX_CONTEXTS:
            known.clear()
        context = known[limits] = Context(pipeline, limits)
    return context


def current() -> Context:
    context = _active.get()
    if context is not None and context.limits is active_limits():
        return context
    return context_of(_standard[0] if context is None else context.pipeline)


@contextmanager
def using(pipeline: Simplifier | None) -> Iterator[None]:
    """Simplify by this pipeline inside the block; `None` is the standard one."""
    token = enter(context_of(pipeline or _standard[0]))
    try:
        yield
    finally:
        leave(token)


def simplified(u: Expr) -> Expr:
    """`u` through the pipeline in force: there is no second simplifier."""
    context = current()
    pipeline = context.pipeline._completed
    return u if u.settled is context and pipeline is context.pipeline else pipeline.run(u)


def sign_of(u: Expr) -> int | None:
    return current().sign(u)
