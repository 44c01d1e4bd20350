"""The addition theorems, in both directions."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import product

from flint import fmpq, fmpz, fmpz_poly

from saec.ir.binding import is_opaque
from saec.ir.functions import function_of
from saec.ir.functions.entry import Family
from saec.ir.limits import magnitude, require
from saec.ir.nodes import ONE, PI, ZERO, Expr, Number, Product, Sum
from saec.ir.parts import (
    call,
    has_minus_sign,
    negated,
    over,
    power_of,
    split_coefficient,
    sum_of,
    terms_of,
    with_coefficient,
)
from saec.ir.traversal import Parts, children_of, fold, rebuilt
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.trigonometry.polynomials import FAMILY, WAVES, TrigPolynomial
from saec.passes.engine.context import simplified

#: Given a term's coefficient and other factors, the coefficient of the angle it is a multiple of.
Unit = Callable[[fmpq, tuple[Expr, ...]], fmpq]
_Pair = tuple[Expr, Expr]


def is_trigonometric(u: Expr) -> bool:
    return u.head in WAVES and function_of(u) is not None


def whole_multiples(coefficient: fmpq, factors: tuple[Expr, ...]) -> fmpq:
    return ONE.value if coefficient.q == 1 else coefficient


def opened(u: Expr, unit: Unit = whole_multiples, parts: Parts = children_of) -> Expr:
    """`u` with sums and multiples of angles opened, not yet multiplied out."""

    def combine(node: Expr, children: list[Expr]) -> Expr:
        if is_opaque(node):
            return node
        node = rebuilt(node, [*children, *node.children[len(children) :]])
        return _opened_call(node, unit) if is_trigonometric(node) else node

    return simplified(fold(u, combine, parts))


def _opened_call(u: Expr, unit: Unit) -> Expr:
    multiples = []
    for term in terms_of(expanded(simplified(u.children[0]))):
        c, factors = split_coefficient(term)
        step = c if factors in ((), (PI,)) else unit(c, factors)
        multiples.append((with_coefficient(step, factors), int((c / step).p) if c else 1))
    if len(multiples) == 1 and multiples[0][1] == 1:
        return u
    require("terms", math.prod(magnitude(n) + 1 for _, n in multiples), "opening this angle")
    family, powers = WAVES[u.head].family, WAVES[u.head].powers
    sign = Number(family.sign)
    # A tangent opens into tangents, unless a constant part of the angle might be at a pole.
    in_kind = sum(powers) == 0 and all(
        split_coefficient(a)[1] not in ((), (PI,)) and PI not in a.children for a, _ in multiples
    )

    def of_multiple(angle: Expr, n: int) -> _Pair:
        if not in_kind:
            return de_moivre(call(family.sine, angle), call(family.cosine, angle), n, sign)
        # Sine and cosine, both divided by the one that is below the line.
        s, c = (call(u.head, angle) if k > 0 else ONE for k in powers)
        return de_moivre(s, c, n, sign)

    def of_sum(a: _Pair, b: _Pair) -> _Pair:
        return (
            Sum((Product((a[0], b[1])), Product((a[1], b[0])))),
            Sum((Product((a[1], b[1])), Product((sign, a[0], b[0])))),
        )

    pair = balanced(of_sum, [of_multiple(*multiple) for multiple in multiples])
    return Product(
        [power_of(expanded(simplified(p)), k) for p, k in zip(pair, powers, strict=True) if k]
    )


def de_moivre(sine: Expr, cosine: Expr, n: int, sign: Expr) -> _Pair:
    """The sine and cosine of an n-fold angle: the odd and even terms of (cosine + i*sine)^n."""
    require("symbolic_order", magnitude(n), "opening this multiple of an angle")
    sine, n = negated(sine) if n < 0 else sine, abs(n)
    terms = [
        Product(
            (
                Number(fmpz.bin_uiui(n, k)),
                power_of(sign, k // 2),
                power_of(sine, k) if k else ONE,
                power_of(cosine, n - k) if k < n else ONE,
            )
        )
        for k in range(n + 1)
    ]
    return sum_of(terms[1::2]), sum_of(terms[::2])


def linearised(u: Expr) -> Expr:
    """A polynomial in sines and cosines as a sum with at most one of each family in a term."""
    p = TrigPolynomial(u)
    terms = p.terms()
    count = sum(
        math.prod(magnitude(a + b) + 1 for a, b in zip(m[::2], m[1::2], strict=True)) for m in terms
    )
    require("terms", count, "reducing this product of sines and cosines")
    pieces = []
    for monomial, coefficient in terms.items():
        powers = list(zip(p.waves[::2], monomial[::2], monomial[1::2], strict=True))
        families = [
            _harmonics(family, [t for t in powers if t[0].head == family.sine])
            for family in dict.fromkeys(FAMILY.values())
        ]
        factor = p.ring.tree(p.ring.from_terms(coefficient))
        pieces += [
            Product((term, a, b)) for term in terms_of(factor) for a, b in product(*families)
        ]
    return simplified(sum_of(pieces))


def _harmonics(family: Family, powers: Sequence[tuple[Expr, int, int]]) -> list[Expr]:
    """The terms of a product of sin^a*cos^b, read off (z - 1/z)^a*(z + 1/z)^b for each angle."""
    if not (powers := [(wave, a, b) for wave, a, b in powers if a or b]):
        return [ONE]
    sines, degree = sum(a for _, a, _ in powers), sum(a + b for _, a, b in powers)
    require("symbolic_order", magnitude(degree), "reducing this product of sines and cosines")
    scale = fmpq(family.sign ** (sines // 2), 2**degree)
    spectra = []
    for wave, a, b in powers:
        weights = (fmpz_poly([-1, 1]) ** a * fmpz_poly([1, 1]) ** b).coeffs()
        spectra.append(
            [
                (w, Product((Number(2 * j - a - b), wave.children[0])))
                for j, w in enumerate(weights)
                if w
            ]
        )
    terms: list[Expr] = []
    for choice in product(*spectra):
        angle = expanded(simplified(sum_of([multiple for _, multiple in choice])))
        weight = math.prod((w for w, _ in choice), start=scale)
        if has_minus_sign(next((t for t in terms_of(angle) if not isinstance(t, Number)), ZERO)):
            angle, weight = expanded(simplified(negated(angle))), -weight if sines % 2 else weight
        terms.append(
            Product((Number(weight), call(family.sine if sines % 2 else family.cosine, angle)))
        )
    return terms


def doubled(sine: Expr, k: int) -> Expr:
    """(sin*cos)^k of an angle, through the sine of twice that angle."""
    return power_of(over(call(sine.head, Product((Number(2), sine.children[0]))), Number(2)), k)
