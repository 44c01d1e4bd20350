"""The operands of a sum or product, from which a match takes some and may put them back.

A whole power in a product is so many of its base, and the number in it is kept apart.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from flint import fmpq

from saec.ir.nodes import ONE, Expr, Integer, Number, Power
from saec.ir.parts import power_of, product_of, split_coefficient, sum_of, terms_of


def counted(factor: Expr) -> tuple[Expr, int]:
    """x^3 is three of x."""
    if type(factor) is Power and isinstance(factor.exponent, Integer):
        return factor.base, int(factor.exponent)
    return factor, 1


class Pool:
    def __init__(self, u: Expr, *, is_product: bool) -> None:
        self.is_product = is_product
        self.coefficient, operands = (
            split_coefficient(u) if is_product else (ONE.value, terms_of(u))
        )
        pairs = [counted(v) if is_product else (v, 1) for v in operands]
        self.items = [item for item, _ in pairs]
        #: How many of each item have not been taken; negative below the line.
        self.left = [count for _, count in pairs]

    @cached_property
    def places(self) -> dict[Expr, int]:
        return {item: place for place, item in enumerate(self.items)}

    def has(self, place: int, count: int) -> bool:
        return 0 < count <= self.left[place] or self.left[place] <= count < 0

    def without_coefficient(self, c: fmpq) -> fmpq | None:
        """What is left of ours. A whole number is also in its multiples, and -1 in any negative."""
        rest = self.coefficient / c
        is_multiple = c.q == 1 and rest.q == 1 and (c > 0 or rest > 0)
        return rest if c == 1 or rest == 1 or is_multiple or (c == -1 and rest > 0) else None

    def operand(self, place: int) -> Expr:
        """What is left of one."""
        return power_of(self.items[place], self.left[place])

    def operands(self) -> list[Expr]:
        """What is left of all, in the order of the simplified form."""
        rest = [self.operand(place) for place, count in enumerate(self.left) if count]
        return rest if self.coefficient == 1 else [Number(self.coefficient), *rest]

    def joined(self, operands: Iterable[Expr]) -> Expr:
        return (product_of if self.is_product else sum_of)(list(operands))
