"""The cheapest way to write a polynomial in pairs of variables S, C, given that each S + C = 1.

A monomial is `(a1, b1, a2, b2, …)`, for `S1^a1*C1^b1*S2^a2*…`. The task is to find a cheap set of
monomials whose span holds the target; the coefficients are then a matter of linear algebra.

Peeling gives a first answer: take the leading term of the canonical form, in C alone, and write it
with whichever split into S and C leaves least. Then `SpanSearch` looks for a cheaper set: for the
whole target, and failing that for a few of its terms at a time.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, combinations, islice, product

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

from saec.ir.packed import Monomial
from saec.passes.algorithms.polynomials.ring import Poly
from saec.passes.algorithms.trigonometry.spans import Cost, SpanSearch

_MAX_SPLITS = 64
_MOST_TERMS = 5
#: Operations on vectors for the search of the whole. That of parts may overdraw as much again.
_BUDGET = 25_000


class Squares:
    """Monomials in a number of pairs, with their canonical forms."""

    def __init__(self, pairs: int, cost: Cost) -> None:
        self._context = fmpq_mpoly_ctx.get(("c", pairs), "deglex")
        self._cost = cost
        self._forms: dict[Monomial, Poly] = {}

    def cost(self, support: Sequence[Monomial]) -> int:
        return sum(self._cost(sum(monomial)) for monomial in support)

    def canonical(self, monomial: Monomial) -> Poly:
        if monomial not in self._forms:
            form = self._context.constant(1)
            for c, a, b in zip(self._context.gens(), monomial[::2], monomial[1::2], strict=True):
                form *= (1 - c) ** a * c**b
            self._forms[monomial] = form
        return self._forms[monomial]

    def total(self, terms: Mapping[Monomial, fmpq]) -> Poly:
        return sum((self.canonical(m) * c for m, c in terms.items()), self._context.constant(0))

    def solve(
        self, support: Sequence[Monomial], targets: Sequence[Poly]
    ) -> list[list[fmpq]] | None:
        """For each monomial, its coefficient in each target; `None` if there is no one solution."""
        columns = [p.to_dict() for p in (*map(self.canonical, support), *targets)]
        rows = {monomial for column in columns for monomial in column}
        entries = [column.get(row, 0) for row in rows for column in columns]
        reduced, rank = fmpq_mat(len(rows), len(columns), entries).rref()
        count = len(support)
        if rank != count or any(reduced[i, i] != 1 for i in range(count)):
            return None
        return [[reduced[i, j] for j in range(count, len(columns))] for i in range(count)]

    def cheapest(self, given: Mapping[Monomial, fmpq]) -> list[Monomial]:
        """The monomials of the cheapest form found; those `given`, if none is cheaper."""
        target, search = self.total(given), SpanSearch(self._cost, _BUDGET)
        best = min(list(given), self._peeled(target), key=lambda ms: (self.cost(ms), len(ms)))
        best = search.cheaper(target, self.cost(best), _MOST_TERMS) or best
        while len(best) > 3 and (better := self._with_a_part_improved(best, target, search)):
            best = better
        return best

    def _with_a_part_improved(
        self, support: Sequence[Monomial], target: Poly, search: SpanSearch
    ) -> list[Monomial] | None:
        """A long form is beyond the search, but some two or three of its terms may not be."""
        if search.budget <= -_BUDGET or (solution := self.solve(support, [target])) is None:
            return None
        terms = {m: c for m, (c,) in zip(support, solution, strict=True) if c}
        for part in chain(combinations(terms, 2), combinations(terms, 3)):
            search.budget -= 20
            if found := search.cheaper(self.total({m: terms[m] for m in part}), self.cost(part), 2):
                return list(dict.fromkeys([*(m for m in terms if m not in part), *found]))
            if search.budget < -_BUDGET:
                break
        return None

    def _peeled(self, target: Poly) -> list[Monomial]:
        support = []
        while target:
            c, degrees = target.leading_coefficient(), list(map(int, target.monomial(0)))
            is_large = math.prod(d + 1 for d in degrees) * len(target) > _MAX_SPLITS**2
            rests = {
                split: target - self.canonical(split) * (c * (-1) ** sum(split[::2]))
                for split in islice(_splits(degrees, pure=is_large), _MAX_SPLITS)
            }
            support.append(min(rests, key=lambda m: (len(rests[m]), rests[m].total_degree())))
            target = rests[support[-1]]
        return support


def _splits(degrees: Sequence[int], *, pure: bool) -> Iterator[Monomial]:
    """The monomials with these degrees in each pair; if `pure`, in only one of S and C."""
    choices = [[(a, d - a) for a in (sorted({0, d}) if pure else range(d + 1))] for d in degrees]
    return (sum(pairs, ()) for pairs in product(*choices))
