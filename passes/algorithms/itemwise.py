"""The rule that arithmetic and functions share: they act on lists item by item."""

from __future__ import annotations

from saec.ir.errors import MathError
from saec.ir.functions import function_of
from saec.ir.nodes import NON_NUMERIC, Call, Expr, List, Product, Relation, Set
from saec.ir.printing.text import excerpt
from saec.passes.engine.workspace import note

NOT_SCALAR = (List, *NON_NUMERIC)


def item_by_item(node: Expr) -> Expr | None:
    """Act on each item of a list."""
    if type(node) is Call and function_of(node) is None:
        return None
    lengths = set()
    for operand in node.operands:
        if isinstance(operand, List):
            lengths.add(len(operand))
        elif isinstance(operand, NON_NUMERIC):
            kind = {Set: "set", Relation: "relation"}.get(type(operand), "truth value")
            raise MathError(f"cannot do arithmetic on a {kind}: {excerpt(operand, 40)}")
    if type(node) is Product:
        _note_matrix_and_vector(node)
    if len(lengths) > 1:
        raise MathError(f"cannot combine lists of lengths {min(lengths)} and {max(lengths)}")
    return List(
        node.rebuild(tuple(u[i] if isinstance(u, List) else u for u in node.operands))
        for i in range(lengths.pop())
    )


def _note_matrix_and_vector(product: Expr) -> None:
    lists = [u for u in product.children if isinstance(u, List) and u.children]
    if len({isinstance(u[0], List) for u in lists}) > 1:
        note("shape", "* takes a matrix and a vector item by item; the matrix product is A @ v")
