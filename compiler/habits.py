"""What people who come from SymPy expect to find: `Symbol`, `Function`, and a node's methods."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

import saec.ir.nodes as nodes
from saec.api import ExprLike, apply, as_expression, symbols
from saec.frontend.parser import is_name
from saec.ir.binding import free_symbols
from saec.ir.errors import MathError
from saec.ir.nodes import Expr, List
from saec.passes.engine.names import is_reserved

if TYPE_CHECKING:
    Symbol = nodes.Symbol
else:

    class _AnySymbol(type):
        def __instancecheck__(cls, instance: object) -> bool:
            return isinstance(instance, nodes.Symbol)

    class Symbol(metaclass=_AnySymbol):
        """`Symbol("t")` is the symbol of that name. Unlike `saec.ir.Symbol`, it checks the name."""

        __match_args__ = ("name",)

        def __new__(cls, name: str) -> nodes.Symbol:
            return symbols([name])[0]


@attrs.frozen
class Function:
    """An unknown function: `Function("f")(x)` is `f(x)`."""

    name: str

    def __attrs_post_init__(self) -> None:
        if not (isinstance(self.name, str) and is_name(self.name)) or is_reserved(self.name):
            raise MathError(f"{self.name!r} cannot be the name of an unknown function")

    def __call__(self, *arguments: ExprLike) -> Expr:
        return apply(self.name, *arguments)

    def __repr__(self) -> str:
        return self.name


def subs(u: Expr, old: Any, new: ExprLike | None) -> Expr:
    if new is not None:
        return apply("substitute", u, old, new)
    if isinstance(old, Mapping):
        targets, values = (List(map(as_expression, items)) for items in (old, old.values()))
        return apply("substitute", u, targets, values)
    if isinstance(old, str | Expr):
        raise MathError("subs takes a target and its replacement, a mapping, or pairs")
    for target, value in old:
        u = apply("substitute", u, target, value)
    return u


def diff(u: Expr, steps: Sequence[ExprLike]) -> Expr:
    given = [part for step in steps for part in (step if isinstance(step, tuple) else [step])]
    if not given and len(given := [*free_symbols(u)]) != 1:
        raise MathError("diff needs a variable, unless the expression has exactly one symbol")
    return apply("diff", u, *given)
