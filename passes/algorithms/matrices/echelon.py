"""The reduced row echelon form of a matrix of polynomials, without fractions."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq_mat

from saec.passes.algorithms.effort import Budget
from saec.passes.algorithms.matrices.elimination import reduced_row
from saec.passes.algorithms.polynomials.ring import Poly


def echelon(
    rows: list[list[Poly]], is_nonzero: Callable[[Poly], bool], budget: Budget
) -> dict[int, list[Poly]]:
    """The row of each pivot's column. The other rows have 0 in that column."""
    if rows and all(p.is_constant() for row in rows for p in row):
        return _of_numbers(rows, budget)
    pending, done = list(rows), dict[int, list[Poly]]()
    last = None
    for j in range(len(rows[0]) if rows else 0):
        choices = sorted((len(row[j]), i) for i, row in enumerate(pending) if row[j])
        if (i := next((i for _, i in choices if is_nonzero(pending[i][j])), None)) is None:
            continue
        pivot = pending.pop(i)
        last = pivot[j].context().constant(1) if last is None else last
        terms = sum(len(p) for row in (*pending, *done.values()) for p in row)
        budget.spend((terms * len(pivot[j]) + len(rows) * len(pivot)) / 20)
        pending = [reduced_row(row, pivot, j, last) for row in pending]
        done = {k: reduced_row(row, pivot, j, last) for k, row in done.items()} | {j: pivot}
        last = pivot[j]
    return done


def _of_numbers(rows: list[list[Poly]], budget: Budget) -> dict[int, list[Poly]]:
    budget.spend(len(rows) * len(rows[0]) / 20)
    form, rank = fmpq_mat(
        [[p.leading_coefficient() if p else 0 for p in row] for row in rows]
    ).rref()
    constant = rows[0][0].context().constant
    return {
        next(j for j, c in enumerate(row) if c): list(map(constant, row))
        for row in form.tolist()[:rank]
    }
