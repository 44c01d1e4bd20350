"""Lists as vectors and matrices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from saec.ir.errors import MathError
from saec.ir.nodes import Expr, List
from saec.ir.parts import is_algebraic
from saec.ir.printing.text import excerpt

Rows = Sequence[Sequence[Expr]]


def shape_of(u: Expr) -> tuple[int, ...]:
    """No length for a scalar, one for a vector, two for a matrix. Anything else is an error."""
    if not isinstance(u, List):
        entries, shape = [u], tuple[int, ...]()
    elif not any(isinstance(row, List) for row in u):
        entries, shape = list(u), (len(u),)
    else:
        lengths = sorted({len(row) if isinstance(row, List) else -1 for row in u})
        if len(lengths) > 1:
            found = ["no list" if n < 0 else f"of length {n}" for n in (lengths[0], lengths[-1])]
            raise MathError(
                f"{excerpt(u, 40)} is no matrix: one row is {found[0]}, and another {found[1]}"
            )
        entries, shape = [entry for row in u for entry in row.children], (len(u), lengths[0])
    for entry in entries:
        if not is_algebraic(entry):
            raise MathError(f"{excerpt(entry, 40)} cannot be an entry of a vector or a matrix")
    return shape


def described(u: Expr) -> str:
    match shape_of(u):
        case [height, width]:
            return f"a {height} by {width} matrix"
        case [length]:
            return f"a vector of {length}"
    return f"the scalar {excerpt(u, 30)}"


def rows_of(u: Expr, operator: str, *, square: bool = False) -> Rows:
    shape = shape_of(u)
    if shape != (0,) and (len(shape) != 2 or (square and shape[0] != shape[1])):
        raise MathError(f"{operator} needs a {'square ' * square}matrix, not {described(u)}")
    return [row.children for row in u.children]


def matrix_of(rows: Iterable[Iterable[Expr]]) -> List:
    return List(map(List, rows))
