"""The cheapest way to write a polynomial in pairs of variables S, C, given that each S + C = 1.

A monomial is `(a1, b1, a2, b2, …)`, for `S1^a1*C1^b1*S2^a2*…`. The task is to find a cheap set of
monomials whose span holds the target; the coefficients are then a matter of linear algebra.

Peeling gives a first answer: take the leading term of the canonical form, in C alone, and write it
with whichever split into S and C leaves least. Then a search tries every set of up to five
monomials that could be cheaper. It knows a monomial only by its values at a few points modulo a
prime, where testing a span takes a few multiplications. Both stop after a fixed amount of work.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, product

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

from saec.ir.packed import Monomial
from saec.passes.algorithms.polynomials.ring import Poly

Cost = Callable[[int], int]
_Vector = list[int]
_Candidate = tuple[int, Monomial, _Vector]

_PRIME = 2**61 - 1
_MOST_TERMS = 5
_MAX_CANDIDATES = 1500
_MAX_SPLITS = 64
#: Operations on vectors that one search may make.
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
        target = self.total(given)
        best = min(list(given), self._peeled(target), key=self.cost)
        search = _Search(self._cost)
        best = search.improved(target, self.cost(best)) or best
        # A long form is beyond the search, but some two or three of its terms may not be.
        while (
            len(best) > 3 and search.budget > -_BUDGET and (solution := self.solve(best, [target]))
        ):
            terms = {m: c for m, (c,) in zip(best, solution, strict=True) if c}
            for few in (few for k in (2, 3) for few in combinations(terms, k)):
                search.budget -= 20
                found = search.improved(self.total({m: terms[m] for m in few}), self.cost(few), 2)
                if found or search.budget < -_BUDGET:
                    break
            if not found:
                break
            best = list(dict.fromkeys([*(m for m in terms if m not in few), *found]))
        return best

    def _peeled(self, target: Poly) -> list[Monomial]:
        support = []
        while target:
            c, degrees = target.leading_coefficient(), list(map(int, target.monomial(0)))
            few = math.prod(d + 1 for d in degrees) * len(target) > _MAX_SPLITS**2
            rests = {}
            for _, split in zip(range(_MAX_SPLITS), _splits(degrees, few), strict=False):
                rests[split] = target - self.canonical(split) * (c * (-1) ** sum(split[::2]))
            support.append(min(rests, key=lambda m: (len(rests[m]), rests[m].total_degree())))
            target = rests[support[-1]]
        return support


def _splits(degrees: Sequence[int], pure: bool = False) -> Iterator[Monomial]:
    """The monomials with these degrees in each pair; if `pure`, in only one of S and C."""
    choices = [[(a, d - a) for a in (sorted({0, d}) if pure else range(d + 1))] for d in degrees]
    return (sum(pairs, ()) for pairs in product(*choices))


def _eliminated(vector: _Vector, pivot: _Vector) -> _Vector:
    """`vector` modulo `pivot`, one entry shorter, up to a factor."""
    a, b = pivot[-1], vector[-1]
    return [(v * a - p * b) % _PRIME for v, p in zip(vector[:-1], pivot, strict=False)]


class _Search:
    def __init__(self, cost: Cost) -> None:
        self.cost, self.budget = cost, _BUDGET
        self.bound = 0
        self.found: list[Monomial] = []

    def improved(self, target: Poly, bound: int, most: int = _MOST_TERMS) -> list[Monomial]:
        """At most `most` monomials that span `target` at a cost below `bound`, or none."""
        self.bound, self.found = bound, []
        if not target or self.cost(int(target.total_degree())) >= bound:
            return []
        degrees, leading = list(map(int, target.degrees())), target.monomial(0)
        if math.prod((d + 1) * (d + 2) // 2 for d in degrees) > _MAX_CANDIDATES:
            return []
        points = [
            [pow(7 + i, 1009 + 37 * j * (i + 2), _PRIME) for i in range(len(degrees))]
            for j in range(most + 1)
        ]
        values = [_value(target, point) for point in points]
        candidates = self._candidates(degrees, points)
        self.budget -= 5 * len(candidates)
        self._finish([], 0, candidates, values)
        for count in range(3, most + 1):
            # Some monomial must reach the leading term.
            others = [(cost, m, vector[: count + 1]) for cost, m, vector in candidates]
            for first in list(others):
                if all(
                    a + b >= d
                    for a, b, d in zip(first[1][::2], first[1][1::2], leading, strict=True)
                ):
                    others.remove(first)
                    self._extend([], 0, first, others, values[: count + 1], 0)
        return self.found

    def _candidates(self, degrees: Sequence[int], points: Sequence[_Vector]) -> list[_Candidate]:
        found: list[tuple[Monomial, _Vector]] = [((), [1] * len(points))]
        for degree, column in zip(degrees, zip(*points, strict=True), strict=True):
            pairs = [
                ((a, d - a), [pow(1 - c, a, _PRIME) * pow(c, d - a, _PRIME) for c in column])
                for d in range(degree + 1)
                for a in range(d + 1)
            ]
            found = [
                (m + pair, [x * y % _PRIME for x, y in zip(vector, factor, strict=True)])
                for m, vector in found
                for pair, factor in pairs
            ]
        return sorted((self.cost(sum(m)), m, vector) for m, vector in found)

    def _extend(
        self,
        chosen: list[Monomial],
        spent: int,
        pick: _Candidate,
        others: Sequence[_Candidate],
        target: _Vector,
        floor: int,
    ) -> None:
        """Take `pick`, and then as many `others`, in rising cost, as `target` has room for."""
        spent, missing = spent + pick[0], len(target) - 2
        room = self.bound - spent - floor * (missing - 1)
        if self.budget < 0 or not pick[2][-1]:
            return
        others = [(cost, m, _eliminated(v, pick[2])) for cost, m, v in others if cost < room]
        self.budget -= len(others) + 5
        chosen, target = [*chosen, pick[1]], _eliminated(target, pick[2])
        if missing == 2:
            self._finish(chosen, spent, others, target)
            return
        for i, candidate in enumerate(others):
            if spent + missing * candidate[0] >= self.bound:
                break
            self._extend(chosen, spent, candidate, others[i + 1 :], target, candidate[0])

    def _finish(
        self, chosen: list[Monomial], spent: int, candidates: Sequence[_Candidate], target: _Vector
    ) -> None:
        """Two vectors span the target if they are parallel modulo it, and not parallel outright."""
        x, y, z = target[-3:]
        seen: dict[int, _Candidate] = {}
        for candidate in candidates if z else ():
            cost, monomial, (*_, a, b, c) = candidate
            if spent + cost >= self.bound:
                break
            rise, run = (a * z - x * c) % _PRIME, (b * z - y * c) % _PRIME
            if run:
                self.budget -= 2  # for the modular inverse
                other = seen.setdefault(rise * pow(run, -1, _PRIME) % _PRIME, candidate)
                if (other[2][-1] * b - other[2][-2] * c) % _PRIME and spent + cost + other[
                    0
                ] < self.bound:
                    self.bound, self.found = spent + cost + other[0], [*chosen, other[1], monomial]
            elif c and not rise:
                self.bound, self.found = spent + cost, [*chosen, monomial]


def _value(p: Poly, point: Sequence[int]) -> int:
    value = p(*map(fmpq, point))
    return int(value.p % _PRIME) * pow(int(value.q % _PRIME) or 1, -1, _PRIME) % _PRIME
