"""The note of `--accurate`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from saec.passes.lowering.accuracy.sample import GOOD, LOST, is_worse


class Measured(NamedTuple):
    """The errors of one formula, at the points where it has a value."""

    before: Sequence[float]
    after: Sequence[float]
    is_changed: bool
    #: Where those lie; empty for a constant.
    region: str
    #: The functions whose own error is not known.
    trusted: Sequence[str]

    @property
    def is_loss(self) -> bool:
        return _good(self.after) < _good(self.before) or sum(self.after) > sum(self.before)


def account(measures: Sequence[Measured], count: int) -> str:
    """Of `count` formulas, some of which may not have been measured."""
    if not measures:
        return "the formula is too large for the search, and is kept"
    clauses = _findings(measures)
    if trusted := sorted({name for m in measures for name in m.trusted}):
        clauses.append(f"this takes {', '.join(trusted)} as correctly rounded")
    if left := count - len(measures):
        clauses.append(f"{left:,} of {count:,} formulas are too large or too many to search")
    return "; ".join(clauses)


def _findings(measures: Sequence[Measured]) -> list[str]:
    before = [error for m in measures for error in m.before]
    after = [error for m in measures for error in m.after]
    if not before:
        return ["no point was found where the value is a real double, so nothing is measured"]
    regions = " or ".join(dict.fromkeys(m.region for m in measures if m.region))
    now, earlier = f"the value has {_worst(after)} right digits", f"{_worst(before)}"
    if regions:
        now = f"of {len(before):,} fresh points {regions}, {_good(after):,} are within 1e-12"
        now += f", with {_mean(after)} right digits on average and {_worst(after)} at worst"
        earlier = f"{_good(before):,}, with {_mean(before)} and {_worst(before)}"
    if not any(m.is_changed for m in measures):
        return [f"the form is kept: {now}"]
    worse = sum(map(is_worse, after, before))
    return [now, f"before, {earlier}", *[f"it is now worse at {worse:,}"] * bool(worse)]


def _good(errors: Sequence[float]) -> int:
    return sum(error <= GOOD for error in errors)


def _digits(error: float) -> float:
    return max(LOST - error, 0) * math.log10(2)


def _worst(errors: Sequence[float]) -> int:
    return int(_digits(max(errors)))


def _mean(errors: Sequence[float]) -> str:
    return f"{fmean(map(_digits, errors)):.1f}"
