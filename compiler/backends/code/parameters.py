"""The parameters of a generated function: by default the symbols, and otherwise those given."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from saec.backends.code.names import Names
from saec.ir.errors import MathError
from saec.ir.indexed import as_variable, is_index, split_name
from saec.ir.nodes import Expr, List, Symbol
from saec.ir.traversal import postorder, replace
from saec.passes.lowering.job import Signature

_LISTED = 8


class Parameter(NamedTuple):
    name: str
    #: If it is an array: its length, and the name under which each item is used.
    length: int | None = None
    items: Mapping[int, str] = {}


def with_items_named(u: Expr) -> Expr:
    """An item such as `x[k]` is a parameter in its own right."""
    items = {node: as_variable(node) for node in postorder(u) if is_index(node)}
    named = {node: symbol for node, symbol in items.items() if symbol is not node}
    return replace(u, named) if named else u


def parameters_of(
    symbols: Sequence[Symbol], signature: Signature | None, names: Names
) -> tuple[list[Parameter], dict[Expr, str]]:
    """The parameters for an expression in these symbols, and the identifier of each symbol."""
    if signature is None or signature.parameters is None:
        given: Sequence[tuple[str, Expr]] = [(x.name, x) for x in symbols]
    else:
        given = [(name, with_items_named(u)) for name, u in signature.parameters]
    plain = [x for _, u in given for x in (u.children if isinstance(u, List) else [u])]
    if len(set(plain)) < len(plain) or any(type(x) is not Symbol for x in plain):
        raise MathError("the parameters must be distinct symbols")
    loose = _loose_items(symbols, set(plain))
    arrays = [dict(enumerate(u)) if isinstance(u, List) else loose.get(u) for _, u in given]
    items = [x for array in arrays if array for x in array.values()]
    known = {*plain, *items}
    if missing := [x.name for x in symbols if x not in known]:
        subject = signature.name if signature and signature.name else "the expression"
        more = f" and {len(missing) - _LISTED:,} more" * (len(missing) > _LISTED)
        listed = ", ".join(missing[:_LISTED]) + more
        raise MathError(f"{subject} has {listed}, which the parameters lack")

    taken = names.take_all([name for name, _ in given])
    identifiers = dict(zip(items, names.take_all(list(map(str, items))), strict=True))
    parameters = []
    for name, (_, u), array in zip(taken, given, arrays, strict=True):
        if array is None:
            identifiers[u] = name
            parameters.append(Parameter(name))
        elif array:
            used = {i: identifiers[x] for i, x in array.items()}
            parameters.append(Parameter(name, max(array) + 1, used))
        else:
            raise MathError("a list of parameters cannot be empty")
    return parameters, identifiers


def _loose_items(symbols: Sequence[Symbol], given: set[Expr]) -> dict[Expr, dict[int, Expr]]:
    """`x` stands for `x[0]`, `x[1]` and so on, unless it is a symbol of the expression itself."""
    found: dict[Expr, dict[int, Expr]] = {}
    for x in symbols:
        stem, indices = split_name(x.name)
        if x not in given and len(indices) == 1 and len(indices[0]) < 10 and int(indices[0]) >= 0:
            found.setdefault(Symbol(stem), {})[int(indices[0])] = x
    return {stem: items for stem, items in found.items() if stem not in symbols}
