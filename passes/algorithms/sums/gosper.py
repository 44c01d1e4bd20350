"""Gosper's algorithm (1978): a hypergeometric term's antidifference, if that is hypergeometric.

The polynomials are in the index k, over the field of all other generators. See Petkovšek, Wilf and
Zeilberger, "A = B", chapter 5.
"""

from __future__ import annotations

from itertools import product

from saec.ir.limits import magnitude, require
from saec.ir.nodes import Expr
from saec.passes.algorithms.polynomials.fractions import Fraction
from saec.passes.algorithms.polynomials.ring import Poly, Ring, gcd, times

#: Factors that lie h apart give a closed form of degree h, each of which costs about this much.
_STEPS_PER_SHIFT = 10


class Gosper:
    def __init__(self, ring: Ring, index: Expr) -> None:
        self._ring, self._index, self._k = ring, index, ring.generator(index)

    def antidifference(self, coefficient: Fraction, ratio: Fraction) -> Fraction | None:
        """The rational S with S(k + 1)*ratio - S(k) = coefficient. So where K(k + 1) is ratio*K(k),
        the differences of S*K are coefficient*K."""
        p, q = coefficient
        a, b = ratio.times(Fraction.of(q, self._shifted(q, 1)))
        a, b, extra = self._without_shifted_factors(a, b)
        b = self._shifted(b, -1)
        x = self._solution(a, b, times(p, extra))
        return None if x is None else x.times(Fraction.of(b, times(q, extra)))

    def _shifted(self, p: Poly, h: int) -> Poly:
        require("symbolic_order", self._degree(p), "the closed form of this sum")
        return p.compose(*[g + h if g == self._k else g for g in self._ring.context.gens()])

    def _degree(self, p: Poly) -> int:
        return self._ring.degree(p, self._index)

    def _coefficient(self, p: Poly, power: int) -> Poly:
        if not 0 <= power <= self._degree(p):
            return self._ring.zero
        return (p // self._k**power) % self._k

    def _without_shifted_factors(self, a: Poly, b: Poly) -> tuple[Poly, Poly, Poly]:
        """a/b as (a'/b')*c(k + 1)/c(k), where a'(k) and b'(k + h) are coprime for each h >= 0."""
        factors = [[f for f, _ in self._ring.factors(p)[1] if self._degree(f) > 0] for p in (a, b)]
        shifts = {self._shift_between(f, g) for f, g in product(*factors)}
        c = self._ring.one
        for h in sorted(h for h in shifts if h):
            if self._degree(common := gcd(a, self._shifted(b, h))) > 0:
                require("symbolic_order", magnitude(h) * _STEPS_PER_SHIFT, "this closed form")
                a, b = a / common, b / self._shifted(common, -h)
                for j in range(1, h + 1):
                    c = times(c, self._shifted(common, -j))
        return a, b, c

    def _shift_between(self, f: Poly, g: Poly) -> int | None:
        """The only h for which g(k + h) could be a multiple of f."""
        if (n := self._degree(f)) != self._degree(g):
            return None
        f_next, g_next = (
            Fraction.of(self._coefficient(p, n - 1), n * self._coefficient(p, n)) for p in (f, g)
        )
        return _natural(f_next.minus(g_next))

    def _solution(self, a: Poly, b: Poly, c: Poly) -> Fraction | None:
        """The polynomial x with a(k)*x(k + 1) - b(k)*x(k) = c(k).

        The left side raises the degree of each power of k by the same amount, except perhaps of
        one. So c is reduced from the top, and that one power must account for what is left.
        """
        k, n, special = self._k, max(self._degree(a), self._degree(b)), None
        if self._degree(a - b) < n:
            special = _natural(
                Fraction.of(self._coefficient(b - a, n - 1), self._coefficient(a, n))
            )
            n -= 1

        def image(j: int) -> Poly:
            require("symbolic_order", j, "the closed form of this sum")
            return times(a, (k + 1) ** j) - b * k**j

        def reduced(p: Poly) -> tuple[Poly, Poly, Poly]:
            """`scale`, `x` and `rest`, where scale*p is the image of x, plus the rest."""
            scale, x = self._ring.one, self._ring.zero
            for j in range(self._degree(p) - n, -1, -1):
                if j != special and (top := self._coefficient(p, j + n)):
                    top, lead = Fraction.of(top, self._coefficient(row := image(j), j + n))
                    p, x, scale = times(p, lead) - top * row, x * lead + top * k**j, scale * lead
            return scale, x, p

        scale, x, rest = reduced(c)
        if not rest:
            return Fraction.of(x, scale)
        if special is None:
            return None
        other_scale, other_x, other_rest = reduced(image(special))
        if not other_rest or any(map(self._degree, weight := Fraction.of(rest, other_rest))):
            return None
        extra = weight.times(Fraction.whole(other_scale * k**special - other_x))
        return extra.plus(Fraction.whole(x)).times(Fraction.of(self._ring.one, scale))


def _natural(f: Fraction) -> int | None:
    if not (f.denominator.is_one() and f.numerator.is_constant()):
        return None
    value = f.numerator.leading_coefficient() if f.numerator else None
    return 0 if value is None else int(value.p) if value.q == 1 and value > 0 else None
