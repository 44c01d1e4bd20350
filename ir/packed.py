"""Polynomials kept as FLINT objects or as plain term lists, with no node for each term.

Generators are listed most significant first, which is the reverse of the SAE order. On monomials
that order is lexicographic, so FLINT's term order, read backwards, is already the printed one.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

import saec.ir.interning as interning
import saec.ir.nodes as nodes
from saec.ir.expression import allocate, node_class
from saec.ir.interning import intern, lookup
from saec.ir.nodes import (
    ONE,
    ZERO,
    Call,
    Constant,
    Expr,
    Factorial,
    Integer,
    Number,
    Power,
    Sum,
    Symbol,
)
from saec.ir.parts import split_coefficient, sum_of, with_coefficient

Monomial = tuple[int, ...]
Terms = tuple[Sequence[Monomial], Sequence[fmpq]]

#: Exponent vectors are dense, so a sum in more generators than this stays a tree.
MAX_GENERATORS = 64
_FEW_GENERATORS, _SHORT_BITS = 8, 200

#: The nodes whose powers merge with nothing else, so that monomials in them need no simplifying.
PLAIN_GENERATORS = frozenset({Symbol, Constant, Call, Factorial})


def context(size: int) -> fmpq_mpoly_ctx:
    """FLINT's ring in `size` anonymous variables; FLINT would refuse our non-ASCII names."""
    return fmpq_mpoly_ctx.get(("g", size), "lex")


class Packed:
    """A polynomial with rational coefficients, leading term first.

    It is born either as a FLINT polynomial or as term lists, and makes the other form on demand:
    putting thousands of series coefficients over FLINT's common denominator is dearer than
    computing them.
    """

    __slots__ = ("_flint", "_hash", "_operands", "_terms", "generators")

    def __init__(self, generators: Iterable[Expr], body: fmpq_mpoly | Terms) -> None:
        self.generators = tuple(generators)
        self._flint = None if isinstance(body, tuple) else body
        self._terms = body if isinstance(body, tuple) else None
        self._operands: tuple[Expr, ...] | None = None
        self._hash: int | None = None

    @property
    def flint(self) -> fmpq_mpoly:
        if self._flint is None:
            terms = dict(zip(*self.terms(), strict=True))
            self._flint = context(len(self.generators)).from_dict(terms)
        return self._flint

    @property
    def is_on_flint(self) -> bool:
        return self._terms is None

    def terms(self) -> Terms:
        """Exponent vectors and coefficients, in parallel."""
        return self._terms or (self.flint.monoms(), self.flint.coeffs())

    def coefficients(self) -> Sequence[fmpq]:
        return self._terms[1] if self._terms else self.flint.coeffs()

    def dense(self) -> list[fmpq]:
        """All the coefficients of a polynomial in one generator, the constant first."""
        values = [ZERO.value] * (self.degrees()[0] + 1)
        for (k,), c in zip(*self.terms(), strict=True):
            values[k] = c
        return values

    def degrees(self) -> list[int]:
        """The highest power of each generator."""
        if self._flint is not None:
            return [max(0, int(degree)) for degree in self._flint.degrees()]
        columns = zip(*self.terms()[0], strict=True)
        return [int(max(column)) for column in columns] or [0] * len(self.generators)

    def __len__(self) -> int:
        return len(self._terms[0] if self._terms else self.flint)

    def _entry(self, index: int) -> tuple[Monomial, fmpq]:
        if self._terms:
            return self._terms[0][index], self._terms[1][index]
        return self.flint.monomial(index), self.flint.coefficient(index)

    def __hash__(self) -> int:
        if self._hash is None:
            samples = [self._entry(i * (len(self) - 1) // 4) for i in range(5)]
            self._hash = hash((self.generators, len(self), *[(m, c.p, c.q) for m, c in samples]))
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Packed) or self.generators != other.generators:
            return False
        if self._flint is not None and other._flint is not None:
            return bool(self._flint == other._flint)
        return all(list(a) == list(b) for a, b in zip(self.terms(), other.terms(), strict=True))

    def __neg__(self) -> Packed:
        if self._terms:
            return Packed(self.generators, (self._terms[0], [-c for c in self._terms[1]]))
        return Packed(self.generators, -self.flint)

    def size_in_bytes(self) -> int:
        """A rough figure, from a few coefficients."""
        bits = max(self._entry(i * (len(self) - 1) // 2)[1].height_bits() for i in range(3))
        return len(self) * (bits // 8 + 16 * len(self.generators))

    def common_terms(self, other: Packed) -> int:
        """A number of leading terms in which the two are known to agree."""
        if self.generators != other.generators:
            return 0
        difference = self.flint - other.flint
        if difference.is_zero():
            return len(self)
        return self._terms_above(difference.monomial(0))

    def _terms_above(self, monomial: Monomial) -> int:
        return bisect_left(range(len(self)), True, key=lambda i: self._entry(i)[0] <= monomial)

    def coefficient(self, monomial: Monomial) -> fmpq:
        index = self._terms_above(monomial)
        found, c = self._entry(min(index, len(self) - 1))
        return c if found == monomial else ZERO.value

    def term(self, index: int) -> Expr:
        """One term as a node, counted from the leading one."""
        monomial, coefficient = self._entry(index)
        powers = zip(self.generators[::-1], monomial[::-1], strict=True)
        return with_coefficient(coefficient, [_power(g, k) for g, k in powers if k])

    def terms_over(self, generators: Sequence[Expr]) -> list[Expr]:
        """The terms as nodes, ascending, with `generators` in the place of its own."""
        if not len(self):
            return []
        if self.is_on_flint and len(generators) > _FEW_GENERATORS:
            coefficients = self.coefficients()
            if max(map(fmpq.height_bits, coefficients)) < _SHORT_BITS:
                factors = _SpelledPowers(generators).of_terms(self.flint)
                return list(map(with_coefficient, coefficients, factors))[::-1]
        monomials, coefficients = self.terms()
        columns = [
            _Powers(generator).column(column)
            for generator, column in zip(generators, zip(*monomials, strict=True), strict=True)
        ]
        rows = zip(coefficients, *columns[::-1], strict=True)
        return [with_coefficient(c, [f for f in row if f is not ONE]) for c, *row in rows][::-1]

    def unpack(self) -> tuple[Expr, ...]:
        if self._operands is None:
            self._operands = tuple(self.terms_over(self.generators))
        return self._operands

    def tree_size(self, generator_sizes: Sequence[int]) -> int:
        """The node count of the unpacked sum."""
        size = 1
        for monomial, coefficient in zip(*self.terms(), strict=True):
            parts = [s + 2 * (k > 1) for s, k in zip(generator_sizes, monomial, strict=True) if k]
            factors = len(parts) + (coefficient != 1 or not parts)
            size += sum(parts) + factors - len(parts) + (factors > 1)
        return size

    def expression(self) -> Expr:
        """The polynomial as an expression, which is simplified if the generators are plain."""
        plain = PLAIN_GENERATORS.issuperset(map(type, self.generators))
        if len(self) < nodes.PACKED_TERMS:
            return sum_of(self.unpack())
        used = [i for i, degree in enumerate(self.degrees()) if degree]
        if len(used) < len(self.generators):
            return self._restricted(used).expression()
        return PackedSum(self) if plain and len(used) <= MAX_GENERATORS else sum_of(self.unpack())

    def _restricted(self, used: list[int]) -> Packed:
        generators = [self.generators[i] for i in used]
        if self._terms:
            monomials = [tuple([m[i] for i in used]) for m in self._terms[0]]
            return Packed(generators, (monomials, self._terms[1]))
        positions = {old: new for new, old in enumerate(used)}
        return Packed(generators, moved(self.flint, context(len(used)), positions))


@node_class
class PackedSum(Sum):
    """A large simplified polynomial, which makes its operand nodes only when they are asked for.

    `Sum` returns one whenever its terms qualify, so equal sums are one object however they arose.
    """

    polynomial: Packed

    def __new__(cls, polynomial: Packed) -> PackedSum:
        with interning.lock:  # comparing polynomials runs Python code, so it is not atomic
            node: PackedSum | None = lookup(polynomial)
            if node is None:
                new: PackedSum = allocate(cls, cls.head, polynomial.generators)
                _set_polynomial(new, polynomial)
                interning.charge(polynomial.size_in_bytes())
                return intern(polynomial, new)
            return node

    @property
    def operands(self) -> tuple[Expr, ...]:
        return self.polynomial.unpack()

    def rebuild(self, children: Sequence[Expr]) -> Expr:
        return Sum(self.polynomial.terms_over(children))


_set_polynomial = vars(PackedSum)["polynomial"].__set__


def moved(polynomial: fmpq_mpoly, target: fmpq_mpoly_ctx, positions: dict[int, int]) -> fmpq_mpoly:
    """The polynomial in another ring, variable `i` becoming variable `positions[i]`."""
    untyped: Any = polynomial
    result: fmpq_mpoly = untyped.project_to_context(target, positions)
    if polynomial.context() is target and any(old != new for old, new in positions.items()):
        # Within one ring python-flint ignores the mapping, so go by way of another.
        detour = untyped.project_to_context(context(target.nvars() + 1), positions)
        result = detour.project_to_context(target)
    return result


def _power(generator: Expr, exponent: int) -> Expr:
    return generator if exponent == 1 else Power(generator, Number(exponent))


class _Powers(dict[int, Expr]):
    """The powers of one generator, each built once."""

    def __init__(self, generator: Expr) -> None:
        super().__init__({0: ONE})
        self.generator = generator

    def __missing__(self, exponent: int) -> Expr:
        self[exponent] = power = _power(self.generator, exponent)
        return power

    def column(self, exponents: Iterable[int]) -> list[Expr]:
        return list(map(self.__getitem__, exponents))


class _SpelledPowers(dict[str, Expr | None]):
    """The nodes for FLINT's `g3^2`. Its text leaves out the exponents that are 0, and so with many
    generators it is quicker to read than its lists."""

    def __init__(self, generators: Sequence[Expr]) -> None:
        super().__init__()
        self.generators = generators

    def __missing__(self, text: str) -> Expr | None:
        index, _, exponent = text[1:].partition("^")
        is_number = text[0] != "g"
        power = None if is_number else _power(self.generators[int(index)], int(fmpz(exponent or 1)))
        self[text] = None if power is ONE else power
        return self[text]

    def of_terms(self, p: fmpq_mpoly) -> Iterator[list[Expr]]:
        for term in str(p).lstrip("-").replace(" - ", " + ").split(" + "):
            yield [u for u in map(self.__getitem__, term.split("*")[::-1]) if u is not None]


def read_monomial(term: Expr) -> tuple[fmpq, list[tuple[Expr, int]]] | None:
    """The coefficient and the powers of plain generators in `term`, if it has nothing else."""
    coefficient, factors = split_coefficient(term)
    powers = []
    for factor in factors:
        exponent = 1
        if type(factor) is Power:
            factor, power = factor.children
            if type(power) is not Integer or (exponent := int(power)) < 2:
                return None
        if type(factor) not in PLAIN_GENERATORS:
            return None
        powers.append((factor, exponent))
    return coefficient, powers
