"""Matrices of rational numbers, on FLINT."""

from __future__ import annotations

import math

from flint import fmpq_mat, fmpz

from saec.ir.limits import DIGITS_PER_BIT, require
from saec.ir.nodes import Expr, Number
from saec.passes.algorithms.matrices.shapes import Rows, matrix_of
from saec.passes.algorithms.numbers import balanced


def on_flint(rows: Rows, minors: int = 1) -> fmpq_mat | None:
    """`None` if an entry is no number. The result is to have this many minors in it."""
    values = [[entry.value for entry in row if isinstance(entry, Number)] for row in rows]
    if not rows or not rows[0] or any(len(row) < len(rows[0]) for row in values):
        return None
    # Hadamard's bound, for rows that are cleared of their denominators.
    heights = [
        max(c.p.bit_length() for c in row) + balanced(fmpz.lcm, [c.q for c in row]).bit_length()
        for row in values
    ]
    size = min(len(rows), len(rows[0]))
    bits = sum(sorted(heights)[-size:]) + size * math.log2(size) / 2 if minors else max(heights)
    require("digits", bits * DIGITS_PER_BIT, "this matrix")
    require("size", (minors or size * len(rows)) * bits * DIGITS_PER_BIT, "this matrix")
    return fmpq_mat(values)


def from_flint(matrix: fmpq_mat) -> Expr:
    return matrix_of(map(Number, row) for row in matrix.tolist())
