"""Trying a transformation that is not worth much effort."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from saec.ir.errors import LimitError, MathError
from saec.ir.limits import Limits, active_limits, limited
from saec.ir.nodes import UNDEFINED, Expr
from saec.ir.traversal import tree_size
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import Worked
from saec.passes.engine.workspace import cache, quietly

_MODEST = Limits(
    digits=100_000, terms=20_000, size=5_000_000, work=50_000_000, degree=10_000,
    factor_degree=200, symbolic_order=200,
)  # fmt: skip


def attempt(transform: Callable[[Expr], Expr | None], u: Expr, **tighter: int) -> Expr | None:
    """The simplified `transform(u)`; `None` if that is large, or cannot be certified.

    If it shows `u` to have no value, that is no mere failure, and `ZeroDivisorError` is raised.
    """
    try:
        with limited(Limits(*map(min, active_limits(), _MODEST._replace(**tighter)))), quietly():
            result = transform(u)
            result = None if result is None else simplified(result)
    except ZeroDivisorError:
        raise
    except (LimitError, MathError):
        return None
    if result is UNDEFINED:
        raise ZeroDivisorError("division by zero")
    return result


def size_of(u: Expr) -> int:
    """The nodes of `u` written out, by which a search compares forms."""
    return tree_size(u, cache(size_of))


def tried(transform: Callable[[Expr], Expr | None], start: Worked, **tighter: int) -> Worked | None:
    """An `attempt` that keeps its workings to itself, in case it is not taken."""
    return start.perhaps(lambda u: attempt(transform, u, **tighter))


def smallest(forms: Iterable[Worked | None]) -> Worked:
    """The first of the smallest."""
    return min(filter(None, forms), key=lambda found: size_of(found.form))
