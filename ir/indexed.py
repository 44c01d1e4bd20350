"""Indexing. On a plain symbol, `x[0]` is a symbol of its own, and `x[k]` may become one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz

from saec.ir.nodes import Call, Connective, Expr, Integer, Number, Relation, Symbol

#: The heads of `v[i]` and of `A @ B`.
INDEX, MATRIX_PRODUCT = "[]", "@"

_INDICES = re.compile(r"(?:\[(?:0|-?[1-9][0-9]*)\])+")


class Indexed(NamedTuple):
    """`base[i][j]…`"""

    base: Expr
    indices: tuple[Expr, ...]

    def same_indices(self, other: Indexed) -> Expr:
        """The condition on which two items that `may_coincide` do."""
        pairs = zip(self.indices, other.indices, strict=True)
        return Connective("and", [Relation("=", pair) for pair in pairs])


def is_index(u: Expr) -> bool:
    return u.head == INDEX and len(u.children) == 2


def split_name(name: str) -> tuple[str, list[str]]:
    """`x[0][1]` as `x` and the digits of its indices; any other name has none."""
    stem = name.partition("[")[0]
    if stem and _INDICES.fullmatch(name, len(stem)):
        return stem, name[len(stem) + 1 : -1].split("][")
    return name, []


def indexed(u: Expr) -> Indexed | None:
    """The parts of an index, or of a symbol that one has become."""
    indices: list[Expr] = []
    while is_index(u):
        u, index = u.children
        indices.append(index)
    if type(u) is Symbol and u.name[-1:] == "]":
        stem, digits = split_name(u.name)
        u, indices = Symbol(stem), [*indices, *[Number(fmpz(i)) for i in reversed(digits)]]
    return Indexed(u, tuple(reversed(indices))) if indices else None


def item(base: Expr, indices: Sequence[Expr]) -> Expr:
    """The inverse of `indexed`."""
    for index in indices:
        if type(base) is Symbol and isinstance(index, Integer):
            base = Symbol(f"{base.name}[{index.value}]")
        else:
            base = Call(INDEX, (base, index))
    return base


def may_coincide(u: Expr, v: Expr) -> bool:
    """Whether two items of one symbol could turn out to be the same, as `x[k]` and `x[1]` could."""
    if not (is_index(u) or is_index(v)) or not (a := indexed(u)) or not (b := indexed(v)):
        return False
    return type(a.base) is Symbol and (a.base, len(a.indices)) == (b.base, len(b.indices))


def as_variable(u: Expr) -> Expr:
    """An item such as `x[k]` as a symbol of that name, for code that is given its value."""
    found = indexed(u) if is_index(u) else None
    if not found or type(found.base) is not Symbol:
        return u
    if not all(isinstance(index, Integer | Symbol) for index in found.indices):
        return u
    return Symbol(found.base.name + "".join(f"[{index}]" for index in found.indices))
