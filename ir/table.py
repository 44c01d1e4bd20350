"""An expression as a flat table of rows, for JSON and for pickling.

A row is `{"integer": digits}`, `{"fraction": [p, q]}`, `{"symbol": name}`, or
`{"head": name, "operands": [indices of earlier rows]}`. The last row is the root.
"""

from __future__ import annotations

import re
from typing import Any

from flint import fmpq, fmpz

from saec.ir.limits import require
from saec.ir.nodes import Expr, Integer, Number, Symbol, make
from saec.ir.traversal import operands_of, postorder

Row = dict[str, Any]

#: The name and the version of the JSON documents that hold such tables.
FORMAT, VERSION = "saec-ir", 1


def to_table(root: Expr) -> list[Row]:
    index: dict[Expr, int] = {}
    rows: list[Row] = []
    for node in postorder(root, operands_of):
        index[node] = len(rows)
        if isinstance(node, Integer):
            rows.append({"integer": str(node.value)})
        elif isinstance(node, Number):
            rows.append({"fraction": [str(node.value.p), str(node.value.q)]})
        elif isinstance(node, Symbol):
            rows.append({"symbol": node.name})
        else:
            rows.append({"head": node.head, "operands": [index[u] for u in node.operands]})
    return rows


def reduction(root: Expr) -> tuple[Any, ...]:
    """What `pickle` stores of an expression."""
    return from_table, (to_table(root),)


def from_table(rows: list[Row]) -> Expr:
    """The expression of a table, or a `ValueError` that names the bad row.

    Stored pickles refer to this function by name, so it must not move.
    """
    built: list[Expr] = []
    for row in rows:
        try:
            built.append(_read_row(row, built))
        except ValueError as error:
            raise ValueError(f"node {len(built)}: {error}") from None
    if not built:
        raise ValueError("it has no nodes")
    return built[-1]


def _read_row(row: object, earlier: list[Expr]) -> Expr:
    match row:
        case {"integer": digits, **rest} if not rest:
            return Number(_integer(digits))
        case {"fraction": [p, q], **rest} if not rest:
            if (denominator := _integer(q)) == 0:
                raise ValueError("the denominator is 0")
            return Number(fmpq(_integer(p), denominator))
        case {"symbol": str(name), **rest} if name and not rest:
            return Symbol(name)
        case {"head": str(head), "operands": list(indices), **rest} if not rest:
            if not all(type(i) is int and 0 <= i < len(earlier) for i in indices):
                raise ValueError("an operand is not the index of an earlier node")
            if not head or head[0] == "#" or (not indices and head in ("+", "*", "and", "or")):
                raise ValueError(f"{head!r} with {len(indices)} operands is no expression")
            return make(head, [earlier[i] for i in indices])
    raise ValueError("it is no integer, fraction, symbol or operation")


def _integer(digits: object) -> fmpz:
    if not isinstance(digits, str) or not re.fullmatch("-?[0-9]+", digits):
        raise ValueError("an integer must be a string of decimal digits")
    require("digits", len(digits), "this number")
    return fmpz(digits)
