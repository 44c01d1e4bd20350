"""Rational functions whose coefficients are algebraic numbers, with the relations between those."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from saec.ir.flint_state import flint_settings
from saec.ir.limits import magnitude, require
from saec.ir.nodes import Expr, Number, Power, Rational
from saec.ir.numeric.balls import Evaluator
from saec.ir.packed import context, moved
from saec.ir.traversal import postorder
from saec.passes.algorithms.identities.separation import is_algebraic_number
from saec.passes.algorithms.polynomials.fractions import FormalField, Fraction
from saec.passes.algorithms.polynomials.ring import Poly
from saec.passes.algorithms.polynomials.tower import Tower
from saec.passes.engine.workspace import cache

#: Roots that would take the field past this degree count as independent variables.
MAX_FIELD_DEGREE = 64
_PRECISION = 2048


def is_algebraic_root(u: Expr) -> bool:
    """Whether `u` is a root of a constant that is itself made of numbers and roots."""
    return (
        type(u) is Power
        and type(u.children[1]) is Rational
        and is_algebraic_number(u, cache(is_algebraic_number))
    )


class AlgebraicField(FormalField):
    """Numerators and denominators are kept reduced. Until `lowest`, they may share a factor."""

    takes_shortcuts = False

    def __init__(self, expressions: Sequence[Expr], *, whole: Container[Expr] = ()) -> None:
        def is_related(u: Expr) -> bool:
            return is_algebraic_root(u) and u not in whole

        formal = filter(is_related, FormalField(expressions, whole=whole).ring.generators)
        roots = [node for g in formal for node in postorder(g) if is_related(node)]
        super().__init__([*expressions, *[root.children[0] for root in roots], *roots], whole=whole)
        # A root comes after those in its radicand, and FLINT's last variable is the first root.
        depth = {base: i for i, base in reversed(list(enumerate(r.children[0] for r in roots)))}
        generators = self.ring.generators
        self._roots = sorted(filter(is_related, generators), key=lambda g: depth[g.children[0]])
        order = [*(g for g in generators if g not in self._roots), *self._roots[::-1]]
        self.ring.constants = self._roots
        self._inward = {self.ring.position[g]: i for i, g in enumerate(order)}
        self._outward = {new: old for old, new in self._inward.items()}
        self.tower = Tower(self.ring.context)
        for root in self._roots:
            if (taller := self._with_root(root)) is None:
                break
            self.tower = taller

    def _with_root(self, root: Expr) -> Tower | None:
        tower, (base, exponent) = self.tower, root.children
        assert isinstance(exponent, Number)
        if tower.degree * exponent.value.q > MAX_FIELD_DEGREE:
            return None
        roots, size = self._roots[: len(tower.relations) + 1], self.ring.context.nvars()
        known: dict[tuple[Expr, ...], Poly] = cache(Tower)  # minimal polynomials, by tower
        if (relation := known.get(tuple(roots))) is not None:
            places = {i: size - len(roots) + i for i in range(len(roots))}
            return Tower(tower.context, [*tower.relations, moved(relation, tower.context, places)])
        radicand, below = map(self._in, self.convert(base))
        if not (radicand and tower.is_constant(radicand) and below.is_one()):
            return None
        with flint_settings(prec=_PRECISION):
            values = list(map(Evaluator().value, roots[::-1]))
            taller = tower.extended(int(exponent.value.q), radicand, values)
        if taller is not None:
            last = {m[-len(roots) :]: c for m, c in taller.relations[-1].terms()}
            known[tuple(roots)] = context(len(roots)).from_dict(last)
        return taller

    @property
    def variables(self) -> list[Expr]:
        """The generators that are taken as independent."""
        related = self._roots[: len(self.tower.relations)]
        return [g for g in self.ring.generators if g not in related]

    def _in(self, p: Poly) -> Poly:
        return moved(p, self.ring.context, self._inward)

    def _out(self, p: Poly) -> Poly:
        return moved(p, self.ring.context, self._outward)

    def lowered(self, p: Poly) -> Poly:
        """`p` in the normal form, in which it is 0 only if it looks so."""
        return self._out(self.tower.reduced(self._in(p))) if self.tower.relations else p

    def reduced(self, f: Fraction) -> Fraction:
        """A constant denominator goes above the line."""
        if not self.tower.relations:
            return f
        tower = self.tower
        above, below = (tower.reduced(self._in(p)) for p in f)
        if not below:
            self.certify(below)
        if tower.is_constant(below):
            return Fraction.whole(self._out(tower.times(above, tower.inverse(below))))
        lowered = self._out(above), self._out(below)
        return f if lowered == f else Fraction.of(*lowered)

    def total(self, values: Sequence[Fraction]) -> Fraction:
        return self.reduced(super().total(values))

    def inverse(self, f: Fraction) -> Fraction:
        return self.reduced(super().inverse(self.reduced(f)))

    def power(self, f: Fraction, n: int) -> Fraction:
        """By squaring, with each product reduced."""
        if not self.tower.relations or abs(n) <= 2 or not self.has_roots(*f):
            return self.reduced(super().power(f, n))
        base = result = self.inverse(f) if n < 0 else f
        for done, bit in enumerate(f"{abs(n):b}"[1:]):
            if done == 8:  # by now the growth shows
                bits = max(c.height_bits() for p in result for c in p.coeffs())
                require("digits", (bits - 8) * magnitude(n) / 2000, "this power")
            result = self.product(result, result)
            result = self.product(result, base) if bit == "1" else result
        return result

    def has_roots(self, *polynomials: Poly) -> bool:
        return any(self.ring.degree(p, root) > 0 for p in polynomials for root in self._roots)

    def free_degree(self, p: Poly) -> int:
        return int(sum(self._in(p).degrees()[: self.tower.free]))

    def gcd(self, p: Poly, q: Poly) -> Poly:
        """Monic, for polynomials in the normal form."""
        return self._out(self.tower.gcd(self._in(p), self._in(q)))

    def quotient(self, p: Poly, q: Poly) -> Poly:
        """Where `q` divides `p`."""
        if not self.tower.relations:
            return p / q
        tower, q = self.tower, self._in(q)
        scale = tower.inverse(tower.leading(q))
        return self._out(tower.quotient(tower.times(self._in(p), scale), tower.times(q, scale)))

    def lowest(self, f: Fraction) -> Fraction:
        """With no common factor, and no root in the denominator's leading coefficient."""
        if not f.numerator or f.denominator.is_one():
            return f
        common = self.gcd(*f)
        above, below = (self._in(self.quotient(p, common)) for p in f)
        scale = self.tower.inverse(self.tower.leading(below))
        return Fraction.coprime(*(self._out(self.tower.times(p, scale)) for p in (above, below)))

    def factors(self, p: Poly, x: Expr) -> Iterable[tuple[Poly, int]]:
        """The irreducible factors that have `x` in them: over the rationals if `p` has no root."""
        if not (self.tower.relations and self.has_roots(p)):
            return [(f, k) for f, k in self.ring.factors(p)[1] if self.ring.degree(f, x) > 0]
        found = self.tower.factors(self._in(p), self._inward[self.ring.position[x]])
        return [(self.ring.normalised(self._out(factor))[1], k) for factor, k in found]
