"""Polynomials in the sines and cosines, circular or hyperbolic, of any number of angles."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import fmpq

from saec.ir.functions import FUNCTIONS
from saec.ir.nodes import ONE, Call, Expr, Power, Product, Relation, Sum, Symbol
from saec.ir.packed import Monomial
from saec.ir.parts import call, minus, power_of, sum_of
from saec.ir.traversal import Parts, postorder
from saec.passes.algorithms.polynomials.ring import (
    Poly,
    Ring,
    exponent_of,
    generators_of,
    polynomial_parts,
    power,
    times,
)
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import for_watchers, tell_change

#: Each function that is made of a sine and a cosine.
WAVES = {name: function.wave for name, function in FUNCTIONS.items() if function.wave}
#: The family of each sine and each cosine.
FAMILY = {name: wave.family for name, wave in WAVES.items() if min(wave.powers) == 0}

#: By the exponents of the sines and cosines, then by those of everything else.
_Terms = dict[Monomial, dict[Monomial, fmpq]]
#: Above this exponent, a power that has no sine or cosine in it is not multiplied out.
_OPEN_POWER = 4
#: A canonical form that may have more terms than this is not searched for a cheaper one.
_MAX_SEARCHED = 600


def is_wave(u: Expr) -> bool:
    return type(u) is Call and u.head in FAMILY


def _sparing_parts(u: Expr) -> Sequence[Expr]:
    parts = polynomial_parts(u)
    if parts and isinstance(u, Power) and exponent_of(u) > _OPEN_POWER and polynomial_parts(u.base):
        return parts if any(map(is_wave, postorder(u, polynomial_parts))) else ()
    return parts


def _term_size(degree: int) -> int:
    return degree + (degree > 1)


class TrigPolynomial:
    """An expression multiplied out. Whatever is no sine or cosine goes into the coefficients."""

    def __init__(self, u: Expr, parts: Parts = _sparing_parts) -> None:
        generators = generators_of([u], parts)
        angles = dict.fromkeys((FAMILY[g.head], g.children[0]) for g in generators if is_wave(g))
        waves = {call(name, angle) for f, angle in angles for name in (f.sine, f.cosine)}
        self.ring = Ring([*generators, *waves])
        #: Each sine, followed by its cosine.
        self.waves: list[Expr] = [
            wave
            for g in self.ring.generators[::-1]
            if g in waves and g.head == FAMILY[g.head].sine
            for wave in (g, call(FAMILY[g.head].cosine, g.children[0]))
        ]
        self._given, self.polynomial = u, self.ring.convert(u, parts)

    def terms(self) -> _Terms:
        columns = [self.ring.position[wave] for wave in self.waves]
        terms: _Terms = {}
        for monomial, c in self.polynomial.terms():
            rest = list(monomial)
            for i in columns:
                rest[i] = 0
            terms.setdefault(tuple([int(monomial[i]) for i in columns]), {})[tuple(rest)] = c
        return terms

    def size(self) -> int:
        degrees = list(map(sum, self.terms()))
        return (len(degrees) > 1) - 1 + sum(map(_term_size, degrees))

    def canonical(self, *, keep_sines: bool = False) -> Poly:
        """With no square of a sine left, or none of a cosine."""
        ring, p = self.ring, self.polynomial
        for sine, cosine in zip(self.waves[::2], self.waves[1::2], strict=True):
            sign = -FAMILY[sine.head].sign
            if keep_sines:
                gone, square = cosine, 1 - sign * ring.generator(sine) ** 2
            else:
                gone, square = sine, sign * (1 - ring.generator(cosine) ** 2)
            if ring.degree(p, gone) > 1:
                pieces = ring.coefficients(p, gone).items()
                p = sum(
                    (
                        times(c * ring.generator(gone) ** (k % 2), power(square, k // 2))
                        for k, c in pieces
                    ),
                    ring.zero,
                )
        return p

    def smallest(self) -> Expr:
        """The form of least `size` found. sin^2 + cos^2 = 1 keeps the parity of every exponent, so
        each class of parities is a problem of its own, in the squares."""
        classes: dict[Monomial, _Terms] = {}
        for monomial, coefficient in self.terms().items():
            halves = tuple([k // 2 for k in monomial])
            classes.setdefault(tuple([k % 2 for k in monomial]), {})[halves] = coefficient
        terms, is_reduced = [], False
        for parity, squares in classes.items():
            cheapest = self._cheapest(squares, sum(parity))
            is_reduced |= cheapest is not squares
            for halves, coefficient in cheapest.items():
                powers = zip(self.waves, halves, parity, strict=True)
                factors = [power_of(wave, 2 * k + odd) for wave, k, odd in powers if k or odd]
                terms.append(Product((self.ring.tree(self.ring.from_terms(coefficient)), *factors)))
        found = simplified(sum_of(terms))
        if is_reduced:
            self.tell_identity(found)
            return found
        return tell_change("multiply out", self._given, found)

    @for_watchers
    def tell_identity(self, found: Expr) -> None:
        """Tell that the sum of squares gave `found`."""
        u = Symbol("u")
        laws = []
        for sine, cosine, sign in dict.fromkeys(FAMILY[wave.head] for wave in self.waves):
            s, c = (power_of(call(name, u), 2) for name in (sine, cosine))
            laws.append(Relation("=", (Sum((s, c)) if sign < 0 else minus(c, s), ONE)))
        tell_change("by " + " and ".join(["{}"] * len(laws)), self._given, found, *laws)

    def _sign(self, halves: Monomial) -> int:
        """It is -sinh^2 that adds up to 1 with cosh^2."""
        sines = zip(self.waves[::2], halves[::2], strict=True)
        return math.prod(-FAMILY[sine.head].sign for sine, k in sines if k % 2)

    def _cheapest(self, given: _Terms, odd_degree: int) -> _Terms:
        degrees = [max(m[i] + m[i + 1] for m in given) for i in range(0, len(self.waves), 2)]
        spread = sum(math.prod(k + 1 for k in m[::2]) for m in given)
        if len(given) == 1 or min(spread, math.prod(d + 1 for d in degrees)) > _MAX_SEARCHED:
            return given
        if max(degrees) > _MAX_SEARCHED:
            return given
        from saec.passes.algorithms.trigonometry.sparsest import Squares  # for a quick start

        squares = Squares(len(degrees), lambda k: _term_size(odd_degree + 2 * k))
        signed = {
            m: {rest: c * self._sign(m) for rest, c in row.items()} for m, row in given.items()
        }
        # Symbolic coefficients are searched as one generic combination, and then solved for.
        rests = sorted({rest for row in given.values() for rest in row})
        weights = {rest: pow(3, 41 * i * i, 2**61 - 1) for i, rest in enumerate(rests)}
        generic = {
            m: sum((c * weights[r] for r, c in row.items()), fmpq(0)) for m, row in signed.items()
        }
        support = squares.cheapest(generic)
        if support == list(given):
            return given
        targets = [
            squares.total({m: row[r] for m, row in signed.items() if r in row}) for r in rests
        ]
        if (solution := squares.solve(support, targets)) is None:
            return given
        return {
            m: {rest: c * self._sign(m) for rest, c in zip(rests, row, strict=True) if c}
            for m, row in zip(support, solution, strict=True)
        }
