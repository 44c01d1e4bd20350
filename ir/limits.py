"""Every size limit, and the one function that enforces them.

FLINT aborts the process when it runs out of memory, so each way into it first passes an estimate
of the result to `require`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpz

from saec.ir.errors import LimitError


class Limits(NamedTuple):
    """How large a result may be before saec refuses to compute it."""

    digits: int = 30_000_000
    terms: int = 3_000_000
    size: int = 400_000_000
    work: int = 20_000_000_000
    variables: int = 1_000
    degree: int = 1_000_000
    factor_degree: int = 2_500
    order: int = 1_000_000
    symbolic_order: int = 2_000
    output: int = 400_000_000
    precision: int = 1_000_000
    inlining: int = 100_000
    rewrites: int = 1_000
    matching: int = 500_000
    growth: int = 20_000


MEANINGS = {
    "digits": "digits in one number",
    "terms": "terms in one sum or list",
    "size": "digits in one polynomial or series",
    "work": "products of terms in one multiplication",
    "variables": "variables in one polynomial ring",
    "degree": "dense coefficients in a gcd, a division or a coefficient list",
    "factor_degree": "degrees in a polynomial to factor",
    "order": "terms of a series",
    "symbolic_order": "steps of a symbolic recurrence, derivative or root extension",
    "output": "characters of output for one statement",
    "precision": "digits of working precision",
    "inlining": "nodes of other functions in one function's body",
    "rewrites": "rewrites of one node",
    "matching": "steps of one rule's search for a match",
    "growth": "nodes in all from a rule whose results keep growing",
}

DIGITS_PER_BIT = math.log10(2)


@lru_cache(maxsize=64)
def _interned(limits: Limits) -> Limits:
    """One object for equal limits, by which a context sees at a glance that it still applies."""
    return limits


_DEFAULTS = _interned(Limits())
_active: ContextVar[Limits] = ContextVar("limits", default=_DEFAULTS)
active_limits = _active.get


@contextmanager
def limited(limits: Limits | None) -> Iterator[None]:
    """Apply `limits` to this thread inside the block; `None` keeps those in force."""
    token = _active.set(_active.get() if limits is None else _interned(limits))
    try:
        yield
    finally:
        _active.reset(token)


def require(limit: str, estimate: float, subject: str, limits: Limits | None = None) -> None:
    """Refuse `subject` if `estimate` is above the named limit."""
    bound = getattr(limits or _active.get(), limit)
    if estimate > bound:
        amount = f"about {estimate:.3g}" if estimate < 1e300 else "more than 1e+300"
        raise LimitError(
            f"{subject} needs {amount} {MEANINGS[limit]}, above the limit of {bound:,}; "
            f"raise it with --limit {limit}=N"
        )


def magnitude(count: int | fmpz) -> float:
    """The absolute value as a float that saturates, for use in estimates."""
    return float(abs(int(count))) if count.bit_length() < 1000 else 1e301


def log10_height(value: fmpq) -> float:
    """The decimal logarithm of the larger of numerator and denominator."""
    bits = value.height_bits()
    return bits * DIGITS_PER_BIT if bits > 60 else math.log10(max(abs(int(value.p)), int(value.q)))
