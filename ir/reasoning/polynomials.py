"""Signs of small polynomials: their factors, and the cells between the roots of one unknown."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_poly

from saec.ir.flint_state import flint_settings
from saec.ir.nodes import ONE, Expr, Integer, Number
from saec.ir.order import ordered
from saec.ir.packed import Packed, context
from saec.ir.parts import base_and_exponent, factors_of, power_of, product_of, sum_of
from saec.ir.ranges import Range, Signs, between, enclosing, exactly
from saec.ir.reasoning.linear import Linear

_MAX_TERMS, _MAX_GENERATORS, _MAX_DEGREE, _MAX_BITS = 60, 8, 24, 400


class Polynomial(NamedTuple):
    """`body` in the `generators`, times their powers `shifts`, which may be negative."""

    generators: list[Expr]
    body: fmpq_mpoly
    shifts: list[int]

    @classmethod
    def of(cls, form: Linear) -> Polynomial | None:
        """`None` if the form is too large, or is linear in its generators."""
        terms = {u: c for u, c in (*form.terms.items(), (ONE, form.constant)) if c}
        if len(terms) > _MAX_TERMS or any(c.height_bits() > _MAX_BITS for c in terms.values()):
            return None
        monomials = list(map(_powers, terms))
        generators = ordered({g for powers in monomials for g in powers})[::-1]
        if len(generators) > _MAX_GENERATORS or set(generators) == set(form.terms):
            return None
        shifts = [min(powers.get(g, 0) for powers in monomials) for g in generators]
        body: dict[tuple[int, ...], fmpq] = {}
        for powers, c in zip(monomials, terms.values(), strict=True):
            key = tuple(powers.get(g, 0) - k for g, k in zip(generators, shifts, strict=True))
            body[key] = body.get(key, 0) + c
        if max(map(sum, body)) > _MAX_DEGREE:
            return None
        return cls(generators, context(len(generators)).from_dict(body), shifts)

    def factored(self) -> Expr | None:
        """As a product that is not simplified; `None` if there is only the one factor."""
        scale, factors = self.body.factor()
        powers = [power_of(g, k) for g, k in zip(self.generators, self.shifts, strict=True) if k]
        if not powers and sum(k for _, k in factors) < 2:
            return None
        for factor, k in factors:
            terms = Packed(self.generators, factor).terms_over(self.generators)
            powers.append(power_of(sum_of(terms), k))
        return product_of([Number(scale), *powers])

    def cells(self) -> Iterator[tuple[Range, Signs]]:
        """The real line of the one generator in pieces, each with the signs that are there."""
        (shift,) = self.shifts
        terms = {int(k) + abs(shift): c for (k,), c in self.body.terms()}  # 1/x has the sign of x
        p = fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
        roots = sorted(_real_roots(p), key=lambda r: r.low)
        if any(a.high >= b.low for a, b in pairwise(roots)):
            yield between(None, None), frozenset({-1, 0, 1})
            return
        for root in roots:
            yield root, frozenset({0} if root.low == root.high else {-1, 0, 1})
        lows = [None, *[root.high.value for root in roots]]
        for low, high in zip(lows, [*[root.low.value for root in roots], None], strict=True):
            if low is None or high is None:
                inside = low + 1 if low is not None else fmpq(0) if high is None else high - 1
            else:
                inside = (low + high) / 2
            yield between(low, high, "()"), frozenset({(p(inside) > 0) - (p(inside) < 0)})


def _powers(atom: Expr) -> dict[Expr, int]:
    powers: dict[Expr, int] = {}
    for factor in factors_of(atom) if atom is not ONE else ():
        base, n = base_and_exponent(factor)
        base, k = (base, int(n)) if isinstance(n, Integer) else (factor, 1)
        powers[base] = powers.get(base, 0) + k
    return powers


def _real_roots(p: fmpq_poly) -> Iterator[Range]:
    for factor, _ in p.factor()[1]:
        if factor.degree() == 1:
            yield exactly(-factor[0] / factor[1])
            continue
        with flint_settings(prec=128):
            roots: list[Any] = factor.complex_roots()
        yield from (enclosing(root) for root, _ in roots if root.imag.is_zero())
