"""One coefficient of a rational function, in O(log n) polynomial products.

Multiplying `P(x)/Q(x)` above and below by `Q(-x)` makes the denominator even, so only the even or
the odd half of the numerator reaches `x^n`, and `n` is halved. See Bostan and Mori, "A simple and
fast algorithm for computing the N-th term of a linearly recurrent sequence" (2021).
"""

from __future__ import annotations

from flint import fmpq, fmpz, fmpz_mpoly_ctx

from saec.ir.limits import DIGITS_PER_BIT, magnitude, require
from saec.ir.nodes import Expr
from saec.ir.packed import Monomial
from saec.passes.algorithms.polynomials.bounds import Bound
from saec.passes.algorithms.polynomials.fractions import Fraction
from saec.passes.algorithms.polynomials.ring import Poly, content
from saec.passes.algorithms.rational.division import UnivariateField
from saec.passes.algorithms.rational.field import cancelled

#: Integer coefficients: over the rationals FLINT would take a huge gcd after every product.
_Terms = dict[Monomial, fmpz]


def rational_coefficient(field: UnivariateField, f: Fraction, n: int) -> Expr:
    """The coefficient of `x^n` in the Laurent series of `f` at 0."""
    ring, i = field.ring, field.ring.position[field.x]
    context = fmpz_mpoly_ctx.get(("g", len(ring.generators)), "lex")

    def half_product(p: _Terms, q: _Terms, parity: int) -> _Terms:
        if not p:
            return p
        _bound(p).times(_bound(q))
        product = context.from_dict(p) * context.from_dict(q)
        return {
            (*m[:i], m[i] // 2, *m[i + 1 :]): c
            for m, c in zip(product.monoms(), product.coeffs(), strict=True)
            if m[i] % 2 == parity and m[i] <= n
        }

    if f.numerator.is_zero():
        return field.expression(f)
    lowest = min(ring.coefficients(f.denominator, field.x))
    field.certify(ring.coefficients(f.denominator, field.x)[lowest])
    p, q = _integer_terms(f.numerator), _integer_terms(f.denominator)
    q, n = {(*m[:i], m[i] - lowest, *m[i + 1 :]): c for m, c in q.items()}, n + lowest
    if n < 0:
        p = {}
    start = len(q)
    while n > 0 and p and any(m[i] for m in q):
        _foresee(q, n, start, i)
        mirrored = {m: -c if m[i] % 2 else c for m, c in q.items()}
        p, q, n = half_product(p, mirrored, n % 2), half_product(q, mirrored, 0), n // 2
        if field.tower.relations:  # the powers of roots must not pile up
            lowered = [
                field.lowered(ring.from_terms({m: fmpq(c) for m, c in t.items()})) for t in (p, q)
            ]
            common = content(lowered[1]).gcd(content(lowered[0]) if lowered[0] else fmpq(0))
            p, q = ({m: c.p for m, c in (t / common).terms()} for t in lowered)
    above, below = (
        ring.from_terms({(*m[:i], 0, *m[i + 1 :]): fmpq(c) for m, c in terms.items() if m[i] == k})
        for terms, k in ((p, n), (q, 0))
    )
    scale = content(f.numerator) / content(f.denominator)
    result = field.expression(field.reduced(Fraction.of(above * scale, below)))
    return cancelled(result, rational_below=True)


def _integer_terms(p: Poly) -> _Terms:
    return {m: c.p for m, c in (p / content(p)).terms()}


def _bound(p: _Terms) -> Bound:
    degrees = dict(enumerate(map(max, zip(*p, strict=True))))
    bits = max(c.bit_length() for c in p.values())
    return Bound(
        len(p),
        {k: magnitude(d) for k, d in degrees.items() if d},
        magnitude(sum(degrees.values())),
        bits * DIGITS_PER_BIT,
    )


def _foresee(q: _Terms, n: int, start: int, i: int) -> None:
    """Each step squares the roots of `q`. Once that shows in its size, the final size follows."""
    degree = int(max(m[i] for m in q))
    growth = max(c.bit_length() for c in q.values()) - min(degree, len(q)) - 8
    digits = max(0, growth) * magnitude(n) * DIGITS_PER_BIT / magnitude(degree)
    require("digits", digits, "this coefficient")
    if len(q) > 4 * (start + degree):  # the other symbols multiply as well
        require("size", len(q) / degree * magnitude(n) * max(digits, 1), "this coefficient")
