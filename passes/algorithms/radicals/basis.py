"""Radicals over one basis, after Caviness and Fateman, "Simplification of radical expressions".

Every radicand is split over primes, -1 and irreducible polynomials. Each element `b` of that basis
gets one root `r = b^(1/L)`. Monomials in the roots, each exponent below its `L`, are then linearly
independent over the rational functions, so an expression has just one form as a sum of them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from flint import acb, fmpq, fmpq_poly, fmpz

from saec.ir.flint_state import flint_settings
from saec.ir.nodes import MINUS_ONE, Expr, Number, Power, Product, Rational, Symbol
from saec.ir.numeric.balls import Evaluator
from saec.ir.numeric.samples import Point, real_point
from saec.ir.order import ordered
from saec.ir.parts import power_of
from saec.ir.traversal import fold, postorder
from saec.passes.algorithms.numbers import coprime_basis, multiplicity
from saec.passes.algorithms.polynomials.ring import Poly
from saec.passes.algorithms.rational.field import Field
from saec.passes.engine.context import sign_of

_SCALES = (1, 10, 1000, fmpq(1, 100))
_POINTS_PER_SCALE = 40
_MAX_CORNERS = 200


class Root(NamedTuple):
    """`symbol` stands for `base^(1/degree)`."""

    base: Expr
    degree: int
    symbol: Symbol


class _Split(NamedTuple):
    """A radicand as a number times powers of polynomials."""

    scale: fmpq
    powers: dict[Expr, int]

    def sign(self, flipped: frozenset[Expr]) -> int:
        odd = sum(k for p, k in self.powers.items() if p in flipped) + (self.scale < 0)
        return -1 if odd % 2 else 1


def is_radical(u: Expr) -> bool:
    return type(u) is Power and type(u.children[1]) is Rational


def unnested_radicals(u: Expr) -> list[Expr]:
    has_radical: dict[Expr, bool] = {}
    fold(u, lambda node, inner: is_radical(node) or any(inner), known=has_radical)
    return [node for node in postorder(u) if is_radical(node) and not has_radical[node.children[0]]]


class RadicalBasis:
    """The roots for the unnested radicals of an expression, and each radical in terms of them."""

    def __init__(self, u: Expr) -> None:
        radicals = unnested_radicals(u)
        radicands = list(dict.fromkeys(radical.children[0] for radical in radicals))
        field = Field(radicands)
        polynomials: dict[Expr, Poly] = {}
        splits = {radicand: _split(field, radicand, polynomials) for radicand in radicands}
        flipped = _choose_signs(field, polynomials, list(splits.values()))
        signed = {
            p: field.ring.expression(-q) if p in flipped else p for p, q in polynomials.items()
        }
        scales = [split.scale for split in splits.values() if split.scale]
        primes = coprime_basis([n for scale in scales for n in (abs(scale.p), scale.q)])

        exponents: dict[Expr, dict[Expr, fmpq]] = {}
        for radical in radicals:
            radicand, exponent = radical.children
            assert isinstance(exponent, Number)
            split = splits[radicand]
            powers = {signed[p]: k for p, k in split.powers.items()}
            if split.scale:
                powers |= {Number(n): _valuation(split.scale, n) for n in primes}
                powers[MINUS_ONE] = int(split.sign(flipped) < 0)
            else:
                powers = {Number(0): 1}
            exponents[radical] = {base: exponent.value * k for base, k in powers.items() if k}

        bases = ordered({base for powers in exponents.values() for base in powers})
        #: What must be positive for the roots to stand for the radicals.
        self.conditions = [b for b in bases if b in signed.values() and sign_of(b) is None]
        self.roots: dict[Expr, Root] = {}
        for index, base in enumerate(bases):
            degree = math.lcm(
                *[int(powers[base].q) for powers in exponents.values() if base in powers]
            )
            if degree > 1 and base is not Number(0):
                # The name sorts after any real one, so FLINT's remainder reduces by this variable.
                self.roots[base] = Root(base, degree, Symbol(f"\U0010ffff{index}"))
        self.replacements: dict[Expr, Expr] = {
            radical: Product(
                [factor for base, e in powers.items() for factor in self._power(base, e)]
            )
            for radical, powers in exponents.items()
        }

    def _power(self, base: Expr, exponent: fmpq) -> Iterator[Expr]:
        if base not in self.roots:
            yield power_of(base, exponent)
            return
        root, whole = self.roots[base], exponent.floor()
        if whole:
            yield power_of(base, int(whole))
        if exponent != whole:
            yield power_of(root.symbol, (exponent - whole) * root.degree)


def _valuation(value: fmpq, n: fmpz) -> int:
    return multiplicity(abs(value.p), n) - multiplicity(value.q, n)


def _split(field: Field, radicand: Expr, polynomials: dict[Expr, Poly]) -> _Split:
    scale, powers = fmpq(1), {}
    for part, sign in zip(field.convert(radicand), (1, -1), strict=True):
        number, factors = field.ring.factors(part)
        scale *= number if sign > 0 else 1 / number
        for factor, k in factors:
            polynomials[expression := field.ring.expression(factor)] = factor
            powers[expression] = sign * k
    return _Split(scale, powers)


def _choose_signs(
    field: Field, polynomials: dict[Expr, Poly], splits: Sequence[_Split]
) -> frozenset[Expr]:
    """The polynomials to negate. They are those that are negative at some one real point, so that
    the assumption can be met: the point that makes most radicands positive, with fewest
    negations."""
    varying = [split for split in splits if split.powers]
    default = frozenset(p for p in polynomials if sign_of(p) == -1)
    are_symbols = all(type(g) is Symbol for g in field.ring.generators)
    if are_symbols and all(split.sign(default) > 0 for split in varying):
        return default  # a point where each variable dwarfs the later ones
    choices = []
    with flint_settings(prec=128):
        for point in _points(field, list(polynomials.values())):
            values = list(map(Evaluator(point).value, polynomials))
            if all(z.imag.is_zero() and (z.real > 0 or z.real < 0) for z in values):
                choices.append(
                    frozenset(p for p, z in zip(polynomials, values, strict=True) if z.real < 0)
                )
    positive = {p for p in polynomials if sign_of(p) == 1}
    choices = [
        flipped for flipped in choices if default <= flipped and positive.isdisjoint(flipped)
    ]
    if are_symbols or not choices:
        choices.insert(0, default)
    return min(
        choices,
        key=lambda flipped: (sum(split.sign(flipped) < 0 for split in varying), len(flipped)),
    )


def _points(field: Field, polynomials: Sequence[Poly]) -> Iterator[Point]:
    for scale in _SCALES:
        for seed in range(_POINTS_PER_SCALE):
            yield real_point(seed, -scale if 2 * seed >= _POINTS_PER_SCALE else 0, scale)
    # Between the real roots of the polynomials in one symbol, however close they are.
    gaps: dict[Expr, list[acb]] = {}
    for i, x in enumerate(field.ring.generators):
        zeros = sorted(
            zero.real.mid()
            for p in polynomials
            if type(x) is Symbol and sum(p.degrees()) == p.degrees()[i]
            for zero, _ in _univariate(p, i).complex_roots()
            if zero.imag.is_zero()
        )
        if zeros:
            gaps[x] = [
                acb((a + b) / 2)
                for a, b in zip([zeros[0] - 2, *zeros], [*zeros, zeros[-1] + 2], strict=True)
            ][::-1]
    for _, corner in zip(range(_MAX_CORNERS), product(*gaps.values()), strict=False):
        chosen = dict(zip(gaps, corner, strict=True))
        yield partial(_coordinate, chosen)


def _coordinate(chosen: dict[Expr, acb], x: Symbol) -> acb:
    return chosen[x] if x in chosen else real_point(0, 0, 1)(x)


def _univariate(p: Poly, i: int) -> Any:
    coefficients = {monomial[i]: c for monomial, c in p.terms()}
    return fmpq_poly([coefficients.get(k, 0) for k in range(max(coefficients) + 1)])
