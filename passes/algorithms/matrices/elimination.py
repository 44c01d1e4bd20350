"""Determinants, inverses and ranks of matrices of expressions, without fractions.

The entries become polynomials in their generators, a row over one denominator. A determinant or
an adjugate is a polynomial identity, and holds whatever relates the generators. So only the
determinant of an inverse, and the pivots of a rank, must be proved not to be zero.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import product

from flint import fmpq, fmpq_mat

from saec.ir.limits import require
from saec.ir.nodes import Expr, Symbol
from saec.passes.algorithms.matrices.shapes import Rows, matrix_of
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.polynomials.fractions import Fraction, ZeroDivisorError, cleared
from saec.passes.algorithms.polynomials.ring import Poly, times
from saec.passes.algorithms.rational.field import DoubtfulDivisorError, Field
from saec.passes.engine.workings import is_watched, tell

#: With many generators, Bareiss's products are far larger than their quotients, and expansion by
#: minors is quicker (Gentleman and Johnson, 1976). So many generators a row leave no choice; with
#: fewer, there may be only so many minors a generator.
_MANY_GENERATORS, _FEW_MINORS = 4, 50
#: A product of terms in an elimination costs about as much as this many in an expansion, for each
#: word of its exponents.
_COST_OF_PRODUCT = 100
_MODEST_DEGREE = 1000


class _TooManyMinorsError(Exception):
    pass


class PolynomialMatrix:
    def __init__(self, rows: Rows) -> None:
        self._field = field = Field(entry for row in rows for entry in row)
        self._ring = field.ring
        pairs = [cleared(list(map(field.convert, row))) for row in rows]
        self._rows = [row for row, _ in pairs]
        #: What each row was multiplied by.
        self._scales = [scale for _, scale in pairs]
        self._width = len(self._ring.generators)

    def determinant(self) -> Expr:
        try:
            value = next(iter(self._minors(self._rows).values()), self._ring.zero)
            tell("expand by minors, a row at a time")
        except _TooManyMinorsError:
            value = self._eliminated([list(row) for row in self._rows], is_whole=False)
        return self._field.expression(Fraction.of(value, balanced(times, self._scales)))

    def inverse(self) -> Expr | None:
        """`None` if the matrix is singular."""
        try:
            determinant, adjugate = self._by_cofactors()
        except _TooManyMinorsError:
            determinant, adjugate = self._by_jordan()
        try:
            self._field.certify(determinant)
        except ZeroDivisorError:
            return None
        return matrix_of(
            (
                self._field.expression(Fraction.of(times(entry, scale), determinant))
                for entry, scale in zip(row, self._scales, strict=True)
            )
            for row in adjugate
        )

    def rank(self) -> int:
        rows, last, rank = self._rows, self._ring.one, 0
        if self._rank_at_a_point() == (most := min(len(rows), len(rows[0]))):
            return most
        while (place := self._certain_pivot(rows)) is not None:
            i, j = place
            pivot_row, rank = rows[i], rank + 1
            self._announce(pivot_row[j], rows)
            others = [reduced_row(row, pivot_row, j, last) for row in rows if row is not pivot_row]
            rows, last = [row[:j] + row[j + 1 :] for row in others], pivot_row[j]
        return rank

    def _rank_at_a_point(self) -> int:
        """A lower bound, where the generators are symbols and so may take any values."""
        degree = max(p.total_degree() for row in self._rows for p in row)
        if degree > _MODEST_DEGREE or not all(type(g) is Symbol for g in self._ring.generators):
            return 0
        draw = random.Random(0)
        point = [fmpq(draw.getrandbits(30)) for _ in range(self._width)]
        return int(fmpq_mat([[p(*point) for p in row] for row in self._rows]).rank())

    def _require(self, terms: int) -> None:
        require("terms", terms, "this matrix")
        require("size", terms * 2 * self._width, "this matrix")

    def _certain_pivot(self, rows: Sequence[Sequence[Poly]]) -> tuple[int, int] | None:
        places = [(len(p), i, j) for i, row in enumerate(rows) for j, p in enumerate(row) if p]
        doubt = None
        for _, i, j in sorted(places):
            try:
                self._field.certify(rows[i][j])
            except DoubtfulDivisorError as error:
                doubt = error
            except ZeroDivisorError:
                continue
            else:
                return i, j
        if doubt is not None:
            raise doubt
        return None

    def _minors(self, rows: Sequence[Sequence[Poly]]) -> dict[int, Poly]:
        """The largest minors that are not 0, each under the set of its columns, as bits."""
        has_choice = self._width < _MANY_GENERATORS * len(self._rows)
        if self._width <= 2:
            raise _TooManyMinorsError
        minors, spare = {0: self._ring.one}, len(self._rows) - len(rows)
        entries = [[(j, entry) for j, entry in enumerate(row) if entry] for row in rows]
        for i, row in enumerate(entries):
            # A column in which no later row has an entry must be taken by now.
            later = {j for others in entries[i + 1 :] for j, _ in others}
            due = sum(1 << j for j in range(len(self._rows)) if j not in later)
            terms: dict[int, list[Poly]] = {}
            count = 0
            for (columns, minor), (j, entry) in product(minors.items(), row):
                if not columns >> j & 1 and (due & ~(columns | 1 << j)).bit_count() <= spare:
                    is_odd = (columns >> j).bit_count() % 2
                    term = _times(minor, -entry if is_odd else entry)
                    terms.setdefault(columns | 1 << j, []).append(term)
                    self._require(count := count + len(term))
                    if has_choice and len(terms) > _FEW_MINORS * self._width:
                        raise _TooManyMinorsError
            totals = {columns: balanced(Poly.__add__, parts) for columns, parts in terms.items()}
            minors = {columns: total for columns, total in totals.items() if total}
        return minors

    def _by_cofactors(self) -> tuple[Poly, Sequence[Sequence[Poly]]]:
        rows, zero, n = self._rows, self._ring.zero, len(self._rows)
        without = [self._minors(rows[:i] + rows[i + 1 :]) for i in range(n)]
        tell("divide the transposed cofactors by the determinant")
        adjugate = [
            [(-1) ** (i + j) * without[i].get((1 << n) - 1 ^ 1 << j, zero) for i in range(n)]
            for j in range(n)
        ]
        terms = [times(entry, row[0]) for entry, row in zip(rows[0], adjugate, strict=True)]
        return sum(terms, zero), adjugate

    def _by_jordan(self) -> tuple[Poly, Sequence[Sequence[Poly]]]:
        """The determinant and the adjugate, perhaps both negated."""
        n = len(self._rows)
        units = [[self._ring.constant(int(i == j)) for j in range(n)] for i in range(n)]
        rows = [row + unit for row, unit in zip(self._rows, units, strict=True)]
        if not self._eliminated(rows, is_whole=True):
            return self._ring.zero, []
        return rows[-1][n - 1], [row[n:] for row in rows]

    def _eliminated(self, rows: list[list[Poly]], *, is_whole: bool) -> Poly:
        """Bareiss's elimination in place, also above the pivots if `is_whole`; the determinant."""
        last, sign = self._ring.one, 1
        for j in range(len(rows)):
            choices = [(len(rows[i][j]), i) for i in range(j, len(rows)) if rows[i][j]]
            if not choices:
                return self._ring.zero
            if (i := min(choices)[1]) != j:
                rows[i], rows[j], sign = rows[j], rows[i], -sign
            self._announce(rows[j][j], rows if is_whole else rows[j:])
            for i in range(0 if is_whole else j + 1, len(rows)):
                if i != j:
                    rows[i] = reduced_row(rows[i], rows[j], j, last)
            last = rows[j][j]
        return sign * last

    def _announce(self, pivot: Poly, rows: Sequence[Sequence[Poly]]) -> None:
        """Refuse the step with this pivot, or tell of it."""
        terms = sum(len(p) for row in rows for p in row)
        self._require(terms)
        if self._width > 1:  # in one variable FLINT multiplies in nearly linear time
            work = terms * len(pivot) * (1 + self._width // 8) * _COST_OF_PRODUCT
            require("work", work, "this elimination")
        if is_watched():
            tell("eliminate with the pivot {}", self._ring.expression(pivot))


def reduced_row(row: Sequence[Poly], pivot_row: Sequence[Poly], j: int, last: Poly) -> list[Poly]:
    """Each entry stays a minor of the matrix, so the division by the last pivot is exact."""
    pivot, factor = pivot_row[j], row[j]
    pairs = zip(row, pivot_row, strict=True)
    return [(_times(pivot, a) - _times(factor, b)) / last if a or b else a for a, b in pairs]


def _times(p: Poly, q: Poly) -> Poly:
    """A product with one term on a side is hardly larger than the other, and needs no estimate."""
    return p * q if min(len(p), len(q)) <= 1 else times(p, q)
