"""Branch and bound for a few cheap monomials in S and C = 1 - S whose span holds a polynomial.

A polynomial is known only as a vector: its values at n + 1 points modulo a prime. Then n monomials
span the target if the n + 1 vectors are dependent, which by accident is all but impossible, and the
caller's exact solution would show. Choosing a monomial is a step of Gaussian elimination, after
which every vector is one entry shorter. The last two are found together, by hashing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import fmpq

from saec.ir.packed import Monomial
from saec.passes.algorithms.polynomials.ring import Poly

#: The cost of a monomial, by its degree.
Cost = Callable[[int], int]
_Vector = list[int]

_PRIME = 2**61 - 1
_MAX_CANDIDATES = 1500


class _Candidate(NamedTuple):
    cost: int
    monomial: Monomial
    vector: _Vector


class _Choice(NamedTuple):
    """The monomials chosen so far, their cost, and the target modulo their span."""

    monomials: tuple[Monomial, ...]
    cost: int
    target: _Vector

    def plus(self, pick: _Candidate) -> _Choice:
        target = _modulo(self.target, pick.vector)
        return _Choice((*self.monomials, pick.monomial), self.cost + pick.cost, target)

    @property
    def missing(self) -> int:
        return len(self.target) - 1


class SpanSearch:
    """It gives up when `budget`, counted in operations on vectors, is spent."""

    def __init__(self, cost: Cost, budget: int) -> None:
        self._cost, self.budget = cost, budget
        self._bound, self._best = 0, list[Monomial]()

    def cheaper(self, target: Poly, bound: int, most: int) -> list[Monomial]:
        """At most `most` monomials that span `target` at a cost below `bound`, or none."""
        self._bound, self._best = bound, []
        if not target or self._cost(int(target.total_degree())) >= bound:
            return []
        degrees = list(map(int, target.degrees()))
        if math.prod((d + 1) * (d + 2) // 2 for d in degrees) > _MAX_CANDIDATES:
            return []
        points = [_point(j, len(degrees)) for j in range(most + 1)]
        values = [_value(target, point) for point in points]
        candidates = self._candidates(degrees, points)
        self.budget -= 5 * len(candidates)
        self._choose_last_two(_Choice((), 0, values), candidates)
        for count in range(3, most + 1):
            others = [c._replace(vector=c.vector[: count + 1]) for c in candidates]
            # One of the monomials must reach the leading term, so begin with that one.
            for first in [c for c in others if _reaches(c.monomial, target.monomial(0))]:
                others.remove(first)
                self._choose(_Choice((), 0, values[: count + 1]), first, others, floor=0)
        return self._best

    def _candidates(self, degrees: Sequence[int], points: Sequence[_Vector]) -> list[_Candidate]:
        """Every monomial within the degrees, cheapest first."""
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
        return sorted(_Candidate(self._cost(sum(m)), m, vector) for m, vector in found)

    def _choose(
        self, choice: _Choice, pick: _Candidate, others: Sequence[_Candidate], floor: int
    ) -> None:
        """Take `pick`, and the rest from `others`, none of which costs less than `floor`."""
        if self.budget < 0 or not pick.vector[-1]:
            return
        choice = choice.plus(pick)
        room = self._bound - choice.cost - floor * (choice.missing - 1)
        others = [
            _Candidate(cost, monomial, _modulo(vector, pick.vector))
            for cost, monomial, vector in others
            if cost < room
        ]
        self.budget -= len(others) + 5
        if choice.missing == 2:
            self._choose_last_two(choice, others)
            return
        for i, candidate in enumerate(others):
            if choice.cost + choice.missing * candidate.cost >= self._bound:
                break
            self._choose(choice, candidate, others[i + 1 :], floor=candidate.cost)

    def _choose_last_two(self, choice: _Choice, candidates: Sequence[_Candidate]) -> None:
        """Modulo the target, a vector is a direction in a plane. If it is 0, the vector spans the
        target alone; two of one direction do so together, unless they are parallel outright."""
        x, y, z = choice.target[-3:]
        by_slope: dict[int, _Candidate] = {}
        for candidate in candidates if z else ():
            if choice.cost + candidate.cost >= self._bound:
                break
            a, b, c = candidate.vector[-3:]
            rise, run = (a * z - x * c) % _PRIME, (b * z - y * c) % _PRIME
            if run:
                self.budget -= 2  # for the modular inverse
                other = by_slope.setdefault(rise * pow(run, -1, _PRIME) % _PRIME, candidate)
                if (other.vector[-1] * b - other.vector[-2] * c) % _PRIME:
                    self._offer(choice, other, candidate)
            elif c and not rise:
                self._offer(choice, candidate)

    def _offer(self, choice: _Choice, *last: _Candidate) -> None:
        if (cost := choice.cost + sum(c.cost for c in last)) < self._bound:
            self._bound, self._best = cost, [*choice.monomials, *[c.monomial for c in last]]


def _reaches(monomial: Monomial, degrees: Sequence[int]) -> bool:
    return all(a + b >= d for a, b, d in zip(monomial[::2], monomial[1::2], degrees, strict=True))


def _modulo(vector: _Vector, pivot: _Vector) -> _Vector:
    """`vector` modulo `pivot`, one entry shorter, up to a factor."""
    a, b = pivot[-1], vector[-1]
    return [(v * a - p * b) % _PRIME for v, p in zip(vector[:-1], pivot, strict=False)]


def _point(index: int, size: int) -> _Vector:
    """Fixed values with no small algebraic relation."""
    return [pow(7 + i, 1009 + 37 * index * (i + 2), _PRIME) for i in range(size)]


def _value(p: Poly, point: Sequence[int]) -> int:
    value = p(*map(fmpq, point))
    return int(value.p % _PRIME) * pow(int(value.q % _PRIME) or 1, -1, _PRIME) % _PRIME
