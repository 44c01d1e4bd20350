"""Comparing sort keys where Python's own comparison will not do: at depth, or without unpacking."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import Any

from saec.ir.nodes import Expr
from saec.ir.packed import Packed

Key = tuple[Any, ...]


class LowerTerms:
    """The keys of a packed sum's terms after the leading one, each made when it is compared."""

    __slots__ = ("_key_of", "polynomial")
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, polynomial: Packed, key_of: Callable[[Expr], Key]) -> None:
        self.polynomial, self._key_of = polynomial, key_of

    def keys(self, start: int = 1) -> Iterator[Key]:
        return map(self._key_of, map(self.polynomial.term, range(start, len(self.polynomial))))

    __iter__ = keys

    def __eq__(self, other: Any) -> bool:
        return bool(other) and compare(self, other, {}) == 0

    def __lt__(self, other: Any) -> bool:
        return compare(self, other, {}) < 0

    def __gt__(self, other: Any) -> bool:
        return compare(self, other, {}) > 0


_Sequence = Key | LowerTerms


def _pairs(left: _Sequence, right: _Sequence) -> Iterator[tuple[Any, Any]]:
    """Item by item, with `None` for one that has run out."""
    if isinstance(left, LowerTerms) and isinstance(right, LowerTerms):
        start = max(1, left.polynomial.common_terms(right.polynomial))
        return zip_longest(left.keys(start), right.keys(start))
    return zip_longest(left, right)


def compare(left: _Sequence, right: _Sequence, decided: dict[tuple[int, int], Any]) -> int:
    """-1, 0 or 1, as Python compares tuples, but on an explicit stack.

    The first difference decides every comparison that is open. `decided` keeps those outcomes for
    later calls, with the keys themselves, so that their `id`s stay theirs.
    """
    if earlier := decided.get((id(left), id(right))):
        return earlier[0]  # type: ignore[no-any-return]
    stack = [(left, right, _pairs(left, right))]
    outcome = 0
    while stack and not outcome:
        for a, b in stack[-1][2]:
            if a is b:
                continue
            if a is None or b is None:
                outcome = -1 if a is None else 1
            elif type(a) is not tuple and type(a) is not LowerTerms:
                if a == b:
                    continue
                outcome = -1 if a < b else 1
            elif earlier := decided.get((id(a), id(b))):
                outcome = earlier[0]
            else:
                stack.append((a, b, _pairs(a, b)))
            break
        else:
            stack.pop()
    for a, b, _ in stack:
        decided[id(a), id(b)], decided[id(b), id(a)] = (outcome, a, b), (-outcome, a, b)
    return outcome
