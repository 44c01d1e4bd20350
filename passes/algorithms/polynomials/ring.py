"""The one conversion layer between expressions and FLINT's polynomials, with guarded arithmetic.

Whatever is not a number, a sum, a product or a positive integer power is a generator.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from operator import add

from flint import fmpq, fmpq_mpoly

from saec.ir.errors import MathError
from saec.ir.flint_state import flint_settings, threads_for
from saec.ir.limits import magnitude, require
from saec.ir.nodes import INFINITY, Expr, Integer, Number, Power, Product, Sum
from saec.ir.order import ordered
from saec.ir.packed import (
    MAX_GENERATORS,
    PLAIN_GENERATORS,
    Monomial,
    Packed,
    PackedSum,
    context,
    moved,
    read_monomial,
)
from saec.ir.traversal import Parts, consuming_fold, fold, leaves
from saec.passes.algorithms import numbers
from saec.passes.algorithms.polynomials.bounds import Bound
from saec.passes.algorithms.polynomials.nesting import regrouped
from saec.passes.engine.context import simplified

Poly = fmpq_mpoly

_SPARSE, _HIGH_DEGREE = 200, 12


def polynomial_parts(u: Expr) -> Sequence[Expr]:
    """The operands through which `u` is a polynomial; none for a number or a generator."""
    if type(u) is Product or u.head == "+":
        return u.children
    if type(u) is Power and type(n := u.children[1]) is Integer and n.numerator > 0:
        return u.children[:1]
    return ()


def coefficients_in(p: Poly, i: int) -> dict[int, Poly]:
    """The nonzero coefficients of the powers of the variable at position `i`."""
    groups: dict[int, dict[Monomial, fmpq]] = {}
    for monomial, c in zip(p.monoms(), p.coeffs(), strict=True):
        groups.setdefault(monomial[i], {})[(*monomial[:i], 0, *monomial[i + 1 :])] = c
    from_terms = p.context().from_dict
    return {int(k): from_terms(terms) for k, terms in groups.items()}


def exponent_of(u: Expr) -> int:
    """The exponent of an integer power."""
    exponent = u.children[1]
    assert isinstance(exponent, Integer)
    return int(exponent)


def generators_of(expressions: Iterable[Expr], parts: Parts = polynomial_parts) -> list[Expr]:
    found = (leaf for u in expressions for leaf in leaves(u, parts))
    return [leaf for leaf in dict.fromkeys(found) if not isinstance(leaf, Number)]


def size_bound(u: Expr, parts: Parts = polynomial_parts) -> Bound:
    """A bound on `u` expanded. It raises if any step of the expansion would be too large."""

    def combine(node: Expr, bounds: list[Bound]) -> Bound:
        if not bounds:
            return (
                Bound.of_number(node.value)
                if isinstance(node, Number)
                else Bound.of_generator(node)
            )
        if isinstance(node, PackedSum):
            packed = node.polynomial
            degrees = dict(zip(packed.generators, packed.degrees(), strict=True))
            total = sum(degrees.values()) if len(degrees) == 1 else packed.flint.total_degree()
            return Bound.of_terms(degrees, total, packed.coefficients())  # type: ignore[arg-type]
        if isinstance(node, Sum):
            return Bound.total(bounds)
        if isinstance(node, Product):
            return numbers.balanced(Bound.times, bounds)
        return bounds[0].power(exponent_of(node))

    return fold(u, combine, parts).require()


class Ring:
    """The polynomials over the rationals in some generators, which it treats as independent."""

    def __init__(self, generators: Iterable[Expr]) -> None:
        self.generators = tuple(ordered(set(generators))[::-1])
        require("variables", len(self.generators), "this polynomial")
        self.position = {generator: i for i, generator in enumerate(self.generators)}
        if INFINITY in self.position:
            raise MathError("Infinity is no number, and has no place in a polynomial")
        self.context = context(len(self.generators))
        self.is_plain = PLAIN_GENERATORS.issuperset(map(type, self.generators))
        #: The generators that count least for a leading term.
        self.constants: Container[Expr] = ()
        self.zero, self.one = self.context.constant(0), self.context.constant(1)

    def generator(self, u: Expr) -> Poly:
        return self.context.gen(self.position[u])

    def constant(self, value: fmpq | int) -> Poly:
        return self.context.constant(value)

    def from_terms(self, terms: dict[Monomial, fmpq]) -> Poly:
        return self.context.from_dict(terms)

    def embedded(self, packed: Packed) -> Poly:
        if packed.generators == self.generators:
            return packed.flint
        positions = {i: self.position[generator] for i, generator in enumerate(packed.generators)}
        return moved(packed.flint, self.context, positions)

    def convert(self, u: Expr, parts: Parts = polynomial_parts) -> Poly:
        """`u` multiplied out."""
        if parts is polynomial_parts:
            u = regrouped(u, parts)
        size_bound(u, parts)

        def combine(node: Expr, values: list[Poly]) -> Poly:
            if not values:
                return (
                    self.constant(node.value) if isinstance(node, Number) else self.generator(node)
                )
            if isinstance(node, PackedSum):
                return self.embedded(node.polynomial)
            if isinstance(node, Sum):
                return numbers.balanced(add, values)
            if isinstance(node, Product):
                return numbers.balanced(multiply, values)
            return raised(values[0], exponent_of(node))

        return consuming_fold(u, combine, parts)

    def tree(self, p: Poly) -> Expr:
        """`p` as an expression, in which powers of the generators are not yet merged."""
        return Packed(self.generators, p).expression()

    def expression(self, p: Poly) -> Expr:
        """`p` as a simplified expression."""
        return simplified(self.tree(p))

    def coefficients(self, p: Poly, x: Expr) -> dict[int, Poly]:
        """The nonzero coefficients of the powers of `x`."""
        return coefficients_in(p, self.position[x])

    def dense(self, p: Poly, x: Expr) -> list[Poly]:
        """All of them, from that of x^0 up."""
        require("degree", magnitude(degree := self.degree(p, x)), "this polynomial")
        found = self.coefficients(p, x)
        return [found.get(k, self.zero) for k in range(degree + 1)]

    def degree(self, p: Poly, x: Expr) -> int:
        """-1 for the zero polynomial."""
        return int(p.degrees()[self.position[x]])

    def leading_sign(self, p: Poly) -> int:
        """The sign of the lexicographically leading term, the first variable most significant."""
        for g in sorted(self.generators, key=lambda g: (g in self.constants, -self.position[g])):
            if len(p) < 2:
                break
            if degree := self.degree(p, g):
                p = p // raised(self.generator(g), degree)  # the terms of that degree
        return -1 if p.leading_coefficient() < 0 else 1

    def normalised(self, p: Poly) -> tuple[fmpq, Poly]:
        """A number, and a primitive integer polynomial with positive leading coefficient."""
        if p.is_zero():
            return fmpq(0), p
        scale = content(p) * self.leading_sign(p)
        return scale, p / scale

    def factors(self, p: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
        """A number, and the normalised irreducible factors with their multiplicities."""
        if p.is_constant():
            return p.leading_coefficient() if p else fmpq(0), []
        monomial = p.term_content()
        rest = p / monomial
        require("factor_degree", magnitude(max(rest.degrees())), "factoring this")
        _require_dense(rest, "factoring this")
        scale, found = (fmpq(1), [(rest, 1)]) if _is_seen_irreducible(rest) else rest.factor()
        factors = [
            (g, int(k)) for g, k in zip(self.context.gens(), monomial.degrees(), strict=True) if k
        ]
        for factor, multiplicity in found:
            unit, primitive = self.normalised(factor)
            scale *= unit**multiplicity
            factors.append((primitive, int(multiplicity)))
        return scale, factors


def content(p: Poly) -> fmpq:
    """The positive rational that leaves coprime integer coefficients."""
    return abs(numbers.balanced(fmpq.gcd, p.coeffs()))


def multiply(p: Poly, q: Poly) -> Poly:
    """`p*q`, for operands whose product is known to be within the limits."""
    if len(p) * len(q) < 1000_000:
        return p * q
    with flint_settings(threads=threads_for(len(p) * len(q))):
        return p * q


def raised(p: Poly, n: int) -> Poly:
    """`p^n`, for operands whose power is known to be within the limits."""
    if len(p) > 1:
        return p**n
    if p.is_zero():
        return p
    ((monomial, c),) = p.terms()  # FLINT refuses a huge exponent even where the result is tiny
    return p.context().from_dict({tuple(k * n for k in monomial): numbers.power(c, n)})


def times(p: Poly, q: Poly) -> Poly:
    """`p*q`, refused if too large."""
    if len(p) * len(q) > 1 and not (p.is_one() or q.is_one()):
        Bound.of(p).times(Bound.of(q))
    return multiply(p, q)


def power(p: Poly, n: int) -> Poly:
    """`p^n`, refused if too large."""
    if n == 1:
        return p
    Bound.of(p).power(n)
    return raised(p, n) if n else p.context().constant(1)


def _is_seen_irreducible(p: Poly) -> bool:
    """FLINT can take hours over a sparse one such as 1 - x^50 - y^40. But if a leading coefficient
    is a number, every factor has that variable, and so shows at any values of the others."""
    degrees = list(map(int, p.degrees()))
    if len(p) > _SPARSE or sum(k >= _HIGH_DEGREE for k in degrees) < 2:
        return False
    for i in sorted(range(len(degrees)), key=degrees.__getitem__):
        if degrees[i] and coefficients_in(p, i)[degrees[i]].is_constant():
            image = p.subs({j: 101 + 12 * j for j in range(len(degrees)) if j != i})
            return [k for _, k in image.factor()[1]] == [1]
    return False


def _require_dense(p: Poly, subject: str) -> None:
    """FLINT's gcd and factoring are dense in each variable: at high degree they abort or give 0."""
    degrees = sorted(map(magnitude, p.degrees()), reverse=True)
    require("degree", degrees[0], subject)
    if len(degrees) > 1:
        require("degree", (degrees[0] + 1) * (degrees[1] + 1) / 25, subject)


def gcd(p: Poly, q: Poly) -> Poly:
    """The monic greatest common divisor. Dividing either operand by it is within the limits."""
    if p.is_zero() or q.is_zero():
        return p + q if (p + q).is_zero() else (p + q) / (p + q).leading_coefficient()
    if p.is_constant() or q.is_constant():
        return p.context().constant(1)
    if p == q:
        return p / p.leading_coefficient()
    monomials = p.term_content(), q.term_content()
    shared = p.context().from_dict({tuple(map(min, *(m.degrees() for m in monomials))): 1})
    if len(p) == 1 or len(q) == 1:
        return shared
    p, q = p / monomials[0], q / monomials[1]
    _require_dense(p, "this gcd")
    _require_dense(q, "this gcd")
    return shared * p.gcd(q)


def add_polynomials(terms: Sequence[Expr]) -> Expr | None:
    """The sum of packed sums and monomials, or `None` if they have too many generators."""
    generators = generators_of(terms)
    if len(generators) > MAX_GENERATORS:
        return None
    ring = Ring(generators)
    values = [ring.embedded(t.polynomial) for t in terms if isinstance(t, PackedSum)]
    loose: dict[Monomial, fmpq] = {}
    for c, powers in filter(None, map(read_monomial, terms)):
        exponents = [0] * len(generators)
        for generator, k in powers:
            exponents[ring.position[generator]] += k
        loose[tuple(exponents)] = loose.get(tuple(exponents), 0) + c
    values.append(ring.from_terms(loose))
    return ring.tree(numbers.balanced(add, values))


def lcm(p: Poly, q: Poly) -> Poly:
    return p if q.is_one() else times(p, q / gcd(p, q))
