"""Trying a transformation that is not worth much effort, and giving up a search."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager

from saec.ir.errors import LimitError, MathError
from saec.ir.limits import Limits, active_limits, limited
from saec.ir.nodes import UNDEFINED, Expr
from saec.ir.order import depth_of
from saec.ir.traversal import tree_size
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import Worked
from saec.passes.engine.workspace import cache, quietly

_MAX_SEARCHED_DEPTH = 100
_MODEST = Limits(
    digits=100_000, terms=20_000, size=5_000_000, work=50_000_000, degree=10_000,
    factor_degree=200, symbolic_order=200,
)  # fmt: skip


def attempt(transform: Callable[[Expr], Expr | None], u: Expr, **tighter: int) -> Expr | None:
    """The simplified `transform(u)`; `None` if that is large, or cannot be certified.

    If it shows `u` to have no value, that is no mere failure, and `ZeroDivisorError` is raised.
    """
    try:
        with modestly(**tighter), quietly():
            result = transform(u)
            result = None if result is None else simplified(result)
    except ZeroDivisorError:
        raise
    except (LimitError, MathError):
        return None
    if result is UNDEFINED:
        raise ZeroDivisorError("division by zero")
    return result


def reshaped(u: Expr, *transforms: Callable[[Expr], Expr | None]) -> list[Expr]:
    """The results of the attempts that succeed."""
    return [v for transform in transforms if (v := attempt(transform, u)) is not None]


def size_of(u: Expr) -> int:
    """The nodes of `u` written out, by which a search compares forms."""
    return tree_size(u, cache(size_of))


def tried(transform: Callable[[Expr], Expr | None], start: Worked, **tighter: int) -> Worked | None:
    """An `attempt` that keeps its workings to itself, in case it is not taken."""
    return start.perhaps(lambda u: attempt(transform, u, **tighter))


def smallest(forms: Iterable[Worked | None]) -> Worked:
    """The first of the smallest."""
    return min(filter(None, forms), key=lambda found: size_of(found.form))


class UndecidedError(Exception):
    """An operator must leave its call as it is. The message says why, or what to assume."""


class ExhaustedError(UndecidedError):
    def __init__(self) -> None:
        super().__init__("it takes more effort than is allowed")


class Budget:
    """The effort left to a search, in nodes handled, so that no result depends on a clock."""

    def __init__(self, effort: int) -> None:
        self.left = effort

    def spend(self, effort: float) -> None:
        self.left -= int(effort)
        if self.left < 0:
            raise ExhaustedError

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """The block may spend only this part of what is left."""
        kept = int(self.left * (1 - part))
        self.left -= kept
        try:
            yield
        finally:
            self.left = max(self.left, 0) + kept

    def charged(self, u: Expr) -> Expr:
        """The simplified `u`, paid for."""
        u = simplified(u)
        self.spend(min(size_of(u), self.left + 1))
        return u


def modestly(**tighter: int) -> AbstractContextManager[None]:
    """Limits under which no one step of a search takes long."""
    return limited(Limits(*map(min, active_limits(), _MODEST._replace(**tighter))))


def is_deep(u: Expr) -> bool:
    return depth_of(u) > _MAX_SEARCHED_DEPTH


def require_shallow(u: Expr) -> None:
    """A search walks its expression many times at each level, and recurses on the levels."""
    if is_deep(u):
        raise UndecidedError(f"it is nested more than {_MAX_SEARCHED_DEPTH} deep")
