"""Linear systems, by Gauss-Jordan elimination without fractions."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.nodes import ONE, ZERO, Expr, Product, Relation, Sum, Symbol
from saec.ir.parts import sum_of
from saec.ir.traversal import postorder
from saec.passes.algorithms.effort import Budget
from saec.passes.algorithms.matrices.echelon import echelon
from saec.passes.algorithms.polynomials.fractions import Fraction, cleared
from saec.passes.algorithms.polynomials.ring import Poly
from saec.passes.algorithms.rational.field import Field, cancelled, is_nonzero
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import is_watched, tell


def linear_rows(equations: Sequence[Expr], unknowns: Sequence[Expr]) -> list[list[Expr]] | None:
    """The coefficient of each unknown, and then the constant; `None` unless they are linear."""
    columns, rows = {x: j for j, x in enumerate(unknowns)}, []

    def varies(u: Expr) -> bool:
        return not columns.keys().isdisjoint(postorder(u))

    for u in equations:
        row: list[list[Expr]] = [[] for _ in range(len(unknowns) + 1)]
        pending: list[tuple[Expr, Expr]] = [(ONE, u)]
        while pending:
            scale, v = pending.pop()
            if v in columns or not varies(v):
                row[columns.get(v, -1)].append(scale if v in columns else Product((scale, v)))
            elif isinstance(v, Sum):
                pending += [(scale, term) for term in v.operands]
            elif isinstance(v, Product) and len(moving := list(filter(varies, v.children))) == 1:
                pending.append(
                    (Product([scale, *[w for w in v.children if w is not moving[0]]]), moving[0])
                )
            else:
                return None
        rows.append([simplified(sum_of(terms)) for terms in row])
    return rows


def solved_linear(
    rows: list[list[Expr]], unknowns: Sequence[Expr], budget: Budget
) -> list[dict[Expr, Expr]]:
    """One solution, in terms of the unknowns that are free; or none."""
    field = Field([c for row in rows for c in row])
    ring, whole = field.ring, [cleared(list(map(field.convert, row)))[0] for row in rows]
    is_plain = all(type(g) is Symbol for g in ring.generators)
    form = echelon(whole, lambda p: is_plain or is_nonzero(ring.tree(p)), budget)
    if len(unknowns) in form:
        tell(
            "elimination leaves {}", Relation("=", (ring.expression(form[len(unknowns)][-1]), ZERO))
        )
        return []
    solution = {}
    for j, row in form.items():
        terms = [
            Product((_quotient(field, -p, row[j]), x))
            for k, (p, x) in enumerate(zip(row, (*unknowns, ONE), strict=True))
            if p and k not in form
        ]
        solution[unknowns[j]] = simplified(sum_of(terms))
        if is_watched():
            tell("elimination leaves {}", Relation("=", (unknowns[j], solution[unknowns[j]])))
    return [solution]


def _quotient(field: Field, p: Poly, q: Poly) -> Expr:
    found = field.expression(Fraction.of(p, q))
    return found if field.ring.is_plain else cancelled(found, rational_below=True)
