"""The orders in which terms and factors can be printed. None of them changes a tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from saec.ir.nodes import Expr, Sum
from saec.ir.packed import PackedSum

_Item = TypeVar("_Item")


class Order:
    """That of the simplified form itself: `1 + 2*x + x^2`."""

    def terms(self, u: Sum) -> Sequence[Expr]:
        return u.operands

    def packed_terms(self, u: PackedSum, items: list[_Item]) -> list[_Item]:
        """One item for each term, given from the leading term down, as FLINT keeps them."""
        return items[::-1]

    def factors(self, factors: Sequence[Expr]) -> Sequence[Expr]:
        return factors

    def first_terms(self, u: PackedSum, count: int) -> list[Expr]:
        """The terms that are printed first, without a node for any other."""
        places = self.packed_terms(u, list(range(len(u.polynomial))))
        return list(map(u.polynomial.term, places[:count]))


class _Descending(Order):
    """The terms reversed: `x^2 + 2*x + 1`."""

    def terms(self, u: Sum) -> Sequence[Expr]:
        return u.operands[::-1]

    def packed_terms(self, u: PackedSum, items: list[_Item]) -> list[_Item]:
        return items


ASCENDING, DESCENDING = Order(), _Descending()
