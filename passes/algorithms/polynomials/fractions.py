"""Rational functions: coprime pairs of FLINT polynomials."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpq

from saec.ir.errors import MathError
from saec.ir.nodes import EULER, ONE, Call, Expr, Integer, Number, Power, Product, Sum
from saec.ir.packed import PLAIN_GENERATORS, PackedSum
from saec.ir.parts import (
    base_and_exponent,
    call,
    distinct_factors,
    factors_of,
    over,
    power_of,
    split_coefficient,
    terms_of,
    with_coefficient,
)
from saec.ir.traversal import consuming_fold, postorder
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.polynomials import long_sums
from saec.passes.algorithms.polynomials.nesting import regrouped
from saec.passes.algorithms.polynomials.ring import Poly, Ring, exponent_of, gcd, lcm, power, times
from saec.passes.engine.context import simplified

_LONG_SUM = 16


class ZeroDivisorError(MathError):
    """A divisor is proven to be zero."""


class Fraction(NamedTuple):
    """Coprime polynomials, the denominator monic."""

    numerator: Poly
    denominator: Poly

    @classmethod
    def whole(cls, p: Poly) -> Fraction:
        return cls(p, p.context().constant(1))

    @classmethod
    def of(cls, numerator: Poly, denominator: Poly) -> Fraction:
        return cls.coprime(*_cofactors(numerator, denominator))

    @classmethod
    def coprime(cls, numerator: Poly, denominator: Poly) -> Fraction:
        if numerator.is_zero():
            return cls.whole(numerator)
        scale = denominator.leading_coefficient()
        return (
            cls(numerator, denominator)
            if scale == 1
            else cls(numerator / scale, denominator / scale)
        )

    def plus(self, other: Fraction) -> Fraction:
        """Henrici's addition, which multiplies only by what the denominators do not share."""
        (a, b), (c, d) = self, other
        shared = gcd(b, d)
        b, d = b / shared, d / shared
        total, shared = _cofactors(times(a, d) + times(c, b), shared)
        return Fraction.coprime(total, times(times(b, d), shared))

    def minus(self, other: Fraction) -> Fraction:
        return self.plus(Fraction(-other.numerator, other.denominator))

    def times(self, other: Fraction) -> Fraction:
        a, d = _cofactors(self.numerator, other.denominator)
        c, b = _cofactors(other.numerator, self.denominator)
        return Fraction.coprime(times(a, c), times(b, d))

    def reciprocal(self) -> Fraction:
        return Fraction.coprime(self.denominator, self.numerator)


def _cofactors(p: Poly, q: Poly) -> tuple[Poly, Poly]:
    if q.is_one():
        return p, q
    common = gcd(p, q)
    return (p, q) if common.is_one() else (p / common, q / common)


def cleared(row: Sequence[Fraction]) -> tuple[list[Poly], Poly]:
    """The numerators over the least common denominator, and that."""
    common = reduce(lcm, [f.denominator for f in row])
    return [times(f.numerator, common / f.denominator) for f in row], common


def fraction_parts(u: Expr) -> Sequence[Expr]:
    """The operands through which `u` is a rational function; none for a number or a generator."""
    if isinstance(u, Sum | Product):
        return u.children
    return u.children[:1] if type(u) is Power and type(u.children[1]) is Integer else ()


class _Leaf(NamedTuple):
    """A leaf as `base^whole` times powers `base^(coefficient*unit)`."""

    base: Expr
    whole: int
    pieces: list[tuple[fmpq, tuple[Expr, ...]]]


class FormalField:
    """The rational functions in the generators of some expressions, taken as independent.

    Powers of one base share a generator: `x` and `sqrt(x)` are `s^2` and `s`, and `x^(2*n + 1)` is
    `x*t^2` with `t = x^n`. With `exponentials`, `exp(w)` counts as such a power. What is
    in `whole` is a generator as it stands.
    """

    #: Whether `(1 + x)^(3/2)` is read as `(1 + x)*s` rather than `s^3`.
    opens_roots = False
    #: Whether `convert` may regroup. Not if each product must be reduced, or each step told.
    takes_shortcuts = True

    def __init__(
        self,
        expressions: Iterable[Expr],
        *,
        exponentials: bool = False,
        whole: Container[Expr] = (),
    ) -> None:
        self._exponentials, self._whole = exponentials, whole
        self._leaves: dict[Expr, _Leaf] = {}
        for u in expressions:
            for _ in postorder(u, self._parts if whole != () else self._pieces):
                pass
        self._steps: dict[tuple[Expr, tuple[Expr, ...]], fmpq] = {}
        for base, _, pieces in self._leaves.values():
            for coefficient, unit in pieces:
                known = self._steps.get((base, unit), fmpq(0 if unit else 1))
                self._steps[base, unit] = abs(known.gcd(coefficient))
        self.ring = Ring(self._generator(*key) for key in self._steps)

    def _parts(self, u: Expr) -> Sequence[Expr]:
        if ((parts := fraction_parts(u)) and u not in self._whole) or isinstance(u, Number):
            return parts
        if u not in self._leaves:
            self._leaves[u] = self._leaf(u)
        leaf = self._leaves[u]
        return (leaf.base,) if leaf.whole else ()

    def _leaf(self, u: Expr) -> _Leaf:
        base, exponent = (u, ONE) if u in self._whole else base_and_exponent(u)
        if self._exponentials and type(u) is Call and u.head == "exp":
            base, exponent = EULER, u.children[0]
        pieces = list(map(split_coefficient, terms_of(exponent)))
        constant, unit = pieces[0]
        is_whole = exponent is ONE or type(base) in PLAIN_GENERATORS
        if unit or is_whole or (len(pieces) == 1 and not self.opens_roots):
            return _Leaf(base, 0, pieces)
        whole = constant.floor()
        return _Leaf(base, int(whole), [p for p in [(constant - whole, unit), *pieces[1:]] if p[0]])

    def _generator(self, base: Expr, unit: tuple[Expr, ...]) -> Expr:
        step = self._steps[base, unit]
        if base is EULER:
            return call("exp", with_coefficient(step, unit))
        return Power(base, with_coefficient(step, unit)) if unit else power_of(base, step)

    def convert(self, u: Expr) -> Fraction:
        """One of the expressions that the field was made for, or a part of one."""
        if not self.takes_shortcuts or self._whole != ():
            return consuming_fold(u, self._combine, self._parts)
        return consuming_fold(regrouped(u, fraction_parts), self._combine_pieces, self._pieces)

    def _pieces(self, u: Expr) -> Sequence[Expr]:
        """The `_parts`; but of a long sum, the distinct factors of its terms."""
        if type(u) is not Sum or len(u.children) < _LONG_SUM:
            return self._parts(u)
        return distinct_factors(u)

    def _combine_pieces(self, u: Expr, values: list[Fraction]) -> Fraction:
        if type(u) is not Sum or len(u.children) < _LONG_SUM:
            return self._combine(u, values)
        value = dict(zip(self._pieces(u), values, strict=True))
        monomials = {v: f for v, f in value.items() if long_sums.is_monomial(*f)}
        others = value.keys() - monomials.keys()
        plain, rest = [], []
        for factors in map(factors_of, u.children):
            if others.isdisjoint(factors):
                plain.append(factors)
            else:
                rest.append(balanced(self.product, [value[v] for v in factors]))
        if plain:
            rest.append(Fraction.of(*long_sums.total(plain, monomials, self.ring)))
        return self.total(rest)

    def _combine(self, u: Expr, values: list[Fraction]) -> Fraction:
        ring = self.ring
        if isinstance(u, Number):
            return Fraction(ring.constant(u.value), ring.one)
        if isinstance(u, PackedSum):
            if all(
                g in ring.position and value.numerator == ring.generator(g)
                for g, value in zip(u.children, values, strict=True)
            ):
                return self.reduced(Fraction(ring.embedded(u.polynomial), ring.one))
            return self.total([self.convert(term) for term in u.operands])
        if isinstance(u, Sum):
            return self.total(values)
        if isinstance(u, Product):
            return balanced(self.product, values)
        if u not in self._leaves:
            return self.power(values[0], exponent_of(u))
        base, whole, pieces = self._leaves[u]
        factors = [self.power(values[0], whole)] if whole else []
        for coefficient, unit in pieces:
            generator = Fraction(ring.generator(self._generator(base, unit)), ring.one)
            factors.append(self.power(generator, int((coefficient / self._steps[base, unit]).p)))
        return reduce(self.product, factors)

    def total(self, values: Sequence[Fraction]) -> Fraction:
        whole = [value.numerator for value in values if value.denominator.is_one()]
        rest = [value for value in values if not value.denominator.is_one()]
        if whole:
            rest.append(Fraction(balanced(Poly.__add__, whole), self.ring.one))
        return balanced(Fraction.plus, rest)

    def product(self, f: Fraction, g: Fraction) -> Fraction:
        return self.reduced(f.times(g))

    def power(self, f: Fraction, n: int) -> Fraction:
        if n < 0:
            f, n = self.inverse(f), -n
        return (
            f if n == 1 else self.reduced(Fraction(power(f.numerator, n), power(f.denominator, n)))
        )

    def reduced(self, f: Fraction) -> Fraction:
        """`f` under whatever relations a subclass knows between the generators."""
        return f

    def inverse(self, f: Fraction) -> Fraction:
        self.certify(f.numerator)
        return f.reciprocal()

    def certify(self, divisor: Poly) -> None:
        """Raise unless `divisor` may be divided by."""
        if divisor.is_zero():
            raise ZeroDivisorError("division by zero")

    def integer_parts(self, f: Fraction) -> tuple[Poly, Poly]:
        """Coprime integer polynomials, the denominator's leading coefficient positive."""
        if f.denominator.is_one():
            return f
        above, numerator = self.ring.normalised(f.numerator)
        below, denominator = self.ring.normalised(f.denominator)
        scale = above / below
        return numerator * scale.p, denominator * scale.q

    def expression(self, f: Fraction) -> Expr:
        """The quotient of the expanded `integer_parts`; a constant denominator is multiplied in."""
        numerator, denominator = map(self.ring.tree, self.integer_parts(f))
        return simplified(over(numerator, denominator))

    def root(self, p: Poly, x: Expr) -> Expr:
        """That of a polynomial of degree 1 in `x`."""
        constant, slope = self.ring.dense(p, x)
        return self.expression(Fraction.of(-constant, slope))

    def factored(self, p: Poly, exponent: int = 1) -> Expr:
        """`p^exponent` as a product of irreducibles, not yet simplified."""
        scale, factors = self.ring.factors(p)
        powers = [power_of(self.ring.tree(factor), k * exponent) for factor, k in factors]
        return Product([power_of(Number(scale), exponent), *powers])

    def over_factors(self, f: Fraction) -> Expr:
        """A number times a primitive polynomial, over the factors of the denominator."""
        if f.denominator.is_one():
            return self.ring.expression(f.numerator)
        scale, numerator = self.ring.normalised(f.numerator)
        return simplified(
            Product((Number(scale), self.ring.tree(numerator), self.factored(f.denominator, -1)))
        )
