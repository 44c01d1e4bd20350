"""Polynomials over a number field, which is built as a tower of roots.

The last variables of a FLINT ring are the roots, each with its minimal polynomial over those after
it; the first ones are free. In the lexicographic order, a remainder by those polynomials is a
normal form. Gcds are by primitive remainder sequences, once an image modulo a prime has failed to
rule a common factor out. Factoring is by norms, after Trager, "Algebraic factoring and rational
function integration" (1976).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import count, product

from flint import acb, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly, fmpz

from saec.ir.limits import magnitude, require
from saec.ir.packed import Monomial
from saec.passes.algorithms.polynomials.coprimality import arbitrary, modular_image
from saec.passes.algorithms.polynomials.ring import Poly, coefficients_in, times

#: A product of two terms costs this many of FLINT's here, in the sense of the limit on work.
_WORK_FACTOR = 2000


class Tower:
    def __init__(self, context: fmpq_mpoly_ctx, relations: Sequence[Poly] = ()) -> None:
        self.context, self.relations = context, tuple(relations)
        #: How many variables are free. The first relation is that of the very last variable.
        self.free = context.nvars() - len(relations)
        self._degrees = [int(m.degrees()[-1 - i]) for i, m in enumerate(relations)][::-1]
        self.degree = math.prod(self._degrees)
        self._work = 0

    def reduced(self, p: Poly) -> Poly:
        for relation in reversed(self.relations):
            p %= relation
        return p

    def times(self, p: Poly, q: Poly) -> Poly:
        return self.reduced(times(p, q))

    def is_constant(self, p: Poly) -> bool:
        return max(p.degrees()[: self.free], default=0) <= 0

    @cached_property
    def _basis(self) -> list[Monomial]:
        return [(0,) * self.free + m for m in product(*map(range, self._degrees))]

    def _matrix(self, c: Poly) -> fmpq_mat:
        """Of multiplication by a constant."""
        columns = [self.reduced(c * self.context.from_dict({m: 1})).to_dict() for m in self._basis]
        return fmpq_mat([[column.get(m, 0) for column in columns] for m in self._basis])

    def inverse(self, c: Poly) -> Poly:
        """Of a reduced constant other than 0."""
        if c.is_constant():
            return self.context.constant(1 / c.leading_coefficient())
        one = fmpq_mat([[int(not any(m))] for m in self._basis])
        solution = self._matrix(c).solve(one).entries()
        return self.context.from_dict(dict(zip(self._basis, solution, strict=True)))

    def leading(self, p: Poly) -> Poly:
        """The constant that goes with the leading monomial in the free variables."""
        top, zeros = p.monomial(0)[: self.free], (0,) * self.free
        terms = {zeros + m[self.free :]: c for m, c in p.terms() if m[: self.free] == top}
        return self.context.from_dict(terms)

    def monic(self, p: Poly) -> Poly:
        return self.times(p, self.inverse(self.leading(p)))

    def quotient(self, p: Poly, q: Poly) -> Poly:
        """For a monic `q` that divides `p`."""
        return self.reduced(p // q)

    def gcd(self, p: Poly, q: Poly) -> Poly:
        """The monic gcd of reduced polynomials, not both 0."""
        if not (p and q):
            return self.monic(p + q)
        x = next((x for x in range(self.free) if self._may_share(p, q, x)), None)
        if x is None:
            return self.context.constant(1)
        (p_content, p), (q_content, q) = self._split(p, x), self._split(q, x)
        while q:
            rest = self._pseudo_remainder(p, q, x)
            p, q = q, self._split(rest, x)[1] if rest else rest
        return self.times(self.gcd(p_content, q_content), p)

    def _split(self, p: Poly, x: int) -> tuple[Poly, Poly]:
        """The content in `x` and the primitive part, both monic."""
        content = reduce(self.gcd, sorted(coefficients_in(p, x).values(), key=len), p * 0)
        return content, self.monic(self.quotient(p, content))

    def _pseudo_remainder(self, p: Poly, q: Poly, x: int) -> Poly:
        degree = int(q.degrees()[x])
        leading = coefficients_in(q, x)[degree]
        while (top := int(p.degrees()[x])) >= degree:
            self._work += len(p) * len(q)
            require("work", self._work * _WORK_FACTOR, "this gcd with algebraic numbers")
            shift = coefficients_in(p, x)[top] * self.context.gen(x) ** (top - degree)
            p = self.times(p, leading) - self.times(q, shift)
        return p

    def _may_share(self, p: Poly, q: Poly, x: int) -> bool:
        """`False` proves that no common factor has `x` in it."""
        degrees = [int(f.degrees()[x]) for f in (p, q)]
        if min(degrees) <= 0:
            return False
        prime, values = self._residue_field
        if any(c.q % prime == 0 for f in (p, q) for c in f.coeffs()):
            return True
        f, g = (modular_image(f, x, values, prime) for f in (p, q))
        return f.degree() < degrees[0] or f.gcd(g).degree() > 0

    @cached_property
    def _residue_field(self) -> tuple[int, list[int]]:
        """A prime, and a value for each variable under which the relations hold modulo it."""
        for prime in _primes():
            values = [arbitrary(i, prime) for i in range(self.context.nvars())]
            for x, relation in zip(count(len(values) - 1, -1), self.relations, strict=False):
                if any(c.q % prime == 0 for c in relation.coeffs()):
                    break
                if not (roots := modular_image(relation, x, values, prime).roots()):
                    break
                values[x] = int(roots[0][0])
            else:
                return prime, values
        raise AssertionError("the primes never end")

    def _generic(self, shift: int) -> Poly:
        """Some combination of the roots; all but a few generate the field."""
        roots = self.context.gens()[self.free :]
        return sum((root * shift**i for i, root in enumerate(roots, 1)), self.context.constant(0))

    def factors(self, p: Poly, x: int) -> list[tuple[Poly, int]]:
        """The monic irreducible factors that have `x` in them, with their multiplicities."""
        p = self._split(p, x)[1]
        simple = self.quotient(p, self.gcd(p, p.derivative(x)))
        require("factor_degree", magnitude(simple.total_degree() * self.degree), "factoring this")
        for shift in count():
            norm = self._shifted(simple, x, -self._generic(shift))
            for i, relation in reversed(list(enumerate(self.relations))):
                norm = self.reduced(relation.resultant(norm, self.context.nvars() - 1 - i))
            rational = norm.factor()[1]
            if all(k == 1 for _, k in rational):
                break
        found = []
        for factor, _ in rational:
            factor, multiplicity = (
                self.gcd(simple, self._shifted(factor, x, self._generic(shift))),
                0,
            )
            while not self.reduced(p % factor):
                p, multiplicity = self.quotient(p, factor), multiplicity + 1
            found.append((factor, multiplicity))
        return found

    def _shifted(self, p: Poly, x: int, shift: Poly) -> Poly:
        images = [g + shift if i == x else g for i, g in enumerate(self.context.gens())]
        return self.reduced(p.compose(*images))

    def extended(self, degree: int, radicand: Poly, values: Sequence[acb]) -> Tower | None:
        """With the last free variable as a root of `radicand`; `values` are those of it and of the
        other roots. `None` if they are too rough to tell it from the other roots of `radicand`.

        The characteristic polynomial of a generic element has a factor for each irreducible factor
        of t^degree - radicand, and the element's value shows which is ours.
        """
        binomial = self.context.gen(self.free - 1) ** degree - radicand
        algebra = Tower(self.context, [*self.relations, binomial])
        for shift in count(2):
            element = algebra._generic(shift)
            factors = algebra._matrix(element).charpoly().factor()[1]
            if all(k == 1 for _, k in factors):
                break
        if len(factors) == 1:
            return algebra
        value = sum((z * shift**i for i, z in enumerate(values, 1)), acb(0))
        ours = [f for f, _ in factors if f.numer()(value).contains(acb(0))]
        if len(ours) != 1:
            return None
        return Tower(
            self.context, [*self.relations, self.gcd(binomial, algebra._at(ours[0], element))]
        )

    def _at(self, f: fmpq_poly, element: Poly) -> Poly:
        return reduce(
            lambda total, c: self.times(total, element) + c, f.coeffs()[::-1], element * 0
        )


def _primes() -> Iterator[int]:
    return (n for n in count(2**31 + 1, 2) if fmpz(n).is_prime())
