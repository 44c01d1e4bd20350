"""Derivatives of a function that have no closed form, as those of an unknown one.

The head of the call has their orders: `f'(u)`, `f''(u)`, `f'[4](u)`, `f'[1,0](u, v)`. By arguments
that are symbols, and stand in no other, the simplified form is `diff(f(x), x)` instead.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from saec.ir.binding import is_operator
from saec.ir.functions import function_of
from saec.ir.nodes import EULER_GAMMA, Call, Expr, Integer, Number, Symbol
from saec.ir.order import ordered
from saec.ir.parts import call, is_algebraic
from saec.ir.traversal import occurs

PRIME = "'"

_PRIMED = re.compile(r"([^']+)(?:('+)|'\[([0-9]{1,18}(?:,[0-9]{1,18})*)\])")
_MAX_PRIMES, _MAX_ORDER = 3, 10**17


class Derivative(NamedTuple):
    """The function `name`, differentiated so often by each argument. The orders may all be 0."""

    name: str
    orders: tuple[int, ...]
    arguments: tuple[Expr, ...]

    @property
    def function(self) -> Expr:
        return Call(self.name, self.arguments)

    def raised(self, index: int, by: int = 1) -> Derivative:
        orders = self.orders
        return self._replace(orders=(*orders[:index], orders[index] + by, *orders[index + 1 :]))

    def is_variable(self, index: int) -> bool:
        """Whether `diff` by this argument is the partial derivative."""
        x, others = self.arguments[index], self.arguments[:index] + self.arguments[index + 1 :]
        return type(x) is Symbol and x is not EULER_GAMMA and not any(occurs(x, u) for u in others)

    def primed(self) -> Expr:
        return Call(primed_head(self.name, self.orders), self.arguments)

    def expression(self) -> Expr:
        """In its simplified form."""
        if not all(self.is_variable(i) for i, k in enumerate(self.orders) if k):
            return self.primed()
        u, orders = self.function, dict(zip(self.arguments, self.orders, strict=True))
        for x in ordered(x for x in orders if orders[x]):
            u = differentiated(u, x, orders[x])
        return u


def differentiated(u: Expr, x: Expr, order: int) -> Expr:
    return call("diff", u, x, *[Number(order)] * (order != 1)) if order else u


def primed_head(name: str, orders: Sequence[int]) -> str:
    if not any(orders) or (len(orders) == 1 and orders[0] <= _MAX_PRIMES):
        return name + PRIME * sum(orders)
    return f"{name}{PRIME}[{','.join(map(str, orders))}]"


@lru_cache(maxsize=1000)
def split_head(head: str) -> tuple[str, tuple[int, ...]]:
    """The name and the orders; a head without primes has none."""
    if (found := _PRIMED.fullmatch(head)) is None:
        return head, ()
    return found[1], (len(found[2]),) if found[2] else tuple(map(int, found[3].split(",")))


def is_unknown_call(u: Expr) -> bool:
    return type(u) is Call and not is_operator(u) and function_of(u) is None


def as_derivative(u: Expr) -> Derivative | None:
    """A call of a function of numbers, built in or not, with its primes or its `diff`s."""
    steps = []
    while u.head == "diff" and len(u.children) in (2, 3):
        u, x, n = (*u.children, Number(1))[:3]
        if not (isinstance(n, Integer) and 0 <= int(n) < _MAX_ORDER):
            return None
        steps.append((x, int(n)))
    if type(u) is not Call or is_operator(u) or not all(map(is_algebraic, u.children)):
        return None
    name, orders = split_head(u.head)
    if len(orders) not in (0, len(u.children)):
        return None
    found = Derivative(name, orders or (0,) * len(u.children), u.children)
    for x, order in steps:
        if x not in u.children or not found.is_variable(index := u.children.index(x)):
            return None
        found = found.raised(index, order)
    return found
