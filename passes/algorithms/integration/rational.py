"""The integral of any rational function.

Over each irreducible factor `p` of the denominator, Hermite's reduction leaves a simple fraction
`n/p`, whose residues are the values of `r = n/p' mod p`. Where `r` is constant, that is one
logarithm. Where it is of degree two, the remainder sequence of `p` and `r` has the arguments of the
logarithms, as for Lazard, Rioboo and Trager, and Rioboo's conversion makes continuous arctangents
of them. Otherwise the roots of `p` are needed. See Bronstein, "Symbolic Integration I", chapter 2.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import nullcontext
from itertools import groupby

from saec.ir.functions.hyperbolic import area_tangent
from saec.ir.functions.notation import inverse, ln
from saec.ir.nodes import TWO, Expr, Product, Sum
from saec.ir.parts import call, minus, negated, over, split_fraction, sum_of, terms_of
from saec.passes.algorithms.effort import Budget
from saec.passes.algorithms.integration.arcs import over_quadratic
from saec.passes.algorithms.integration.residues import over_roots
from saec.passes.algorithms.integration.search import Integrator, integral
from saec.passes.algorithms.polynomials.fractions import Fraction
from saec.passes.algorithms.radicals.formal import looks_negative, some_root
from saec.passes.algorithms.rational.elements import Element
from saec.passes.algorithms.rational.forms import compact, reduced
from saec.passes.algorithms.univariate import constant_and_rest, kernels, varying_nodes
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import is_watched, tell, tell_change, unwatched


def by_partial_fractions(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    if kernels(f, x):
        return None
    (function,) = Element.all_of(x, f)
    field = function.field
    integrator.budget.spend(function.size * max(function.denominator.degree, 1))
    if function.denominator.degree <= 0:
        found = _of_polynomial(function)
        tell(
            "the power rule, for each term: {} is {}",
            integral(field.collected(function.fraction), x),
            found,
        )
        return found
    is_simple = [k for _, k in function.denominator.factors()] == [1] if is_watched() else False
    with unwatched() if is_simple else nullcontext():
        whole, parts = field.decomposition(function.fraction)
    terms = [_of_polynomial(function.like(whole))]
    if is_watched():
        shown = [field.collected(whole), *[field.over_power(n, p, k) for p, k, n in parts]]
        tell_change("partial fractions", f, simplified(sum_of(shown)))
    for _, group in groupby(parts, key=lambda part: str(part[0])):
        powers = list(group)
        p, numerator = function.like(powers[0][0]), function.like(0)
        for factor, k, residue in powers:
            numerator += function.like(residue)
            integrator.budget.spend(5 * numerator.size)
            if k > 1 and numerator:
                lowered, numerator = _hermite(numerator, p, k)
                terms.append(field.over_power(lowered.fraction, factor, k - 1))
        if numerator:
            if (logarithms := _logarithms(numerator, p, integrator.budget)) is None:
                return None
            terms.append(logarithms)
    found = _with_opposite_logarithms_joined(simplified(sum_of(terms)), x)
    tell("integrate each fraction: {} is {}", integral(f, x), found)
    return found


def _of_polynomial(p: Element) -> Expr:
    i = p.field.ring.position[p.field.x]
    return p.field.collected(Fraction.of(p.fraction.numerator.integral(i), p.fraction.denominator))


def _hermite(n: Element, p: Element, k: int) -> tuple[Element, Element]:
    """`a` and `b`, with `n/p^k = (a/p^(k - 1))' + b/p^(k - 1)`."""
    slope = p.derivative()
    a = (n / slope) % p / (1 - k)
    return a, (n + a * slope * (k - 1)) / p - a.derivative()


def _logarithms(n: Element, p: Element, budget: Budget) -> Expr | None:
    """The integral of `n/p`, for an irreducible `p` of higher degree."""
    x = p.field.x
    if p.degree == 2:
        return over_quadratic(n.coefficients(2), p.coefficients(), x)
    budget.spend(p.degree**2 * p.size)
    residue = (n / p.derivative()) % p
    if residue.degree == 0:
        return Product((residue.expression(), ln(p.expression())))
    if (found := _of_two_residues(residue, p)) is not None:
        return found
    return over_roots(residue, p, budget)


def _of_two_residues(r: Element, p: Element) -> Expr | None:
    """They are `mean ± sqrt(d)`, at the roots of `a ± sqrt(d)*b`."""
    squared = (r * r) % p
    mean = squared.coefficient(r.degree) / r.coefficient(r.degree) / 2
    radical = r - mean
    if p.degree % 2 or (d := (radical * radical) % p).degree != 0:
        return None
    (before, cofactor), (a, b) = (p, p.like(0)), (radical, p.like(-1))
    while 2 * a.degree > p.degree:
        quotient, remainder = divmod(before, a)
        (before, cofactor), (a, b) = (a, b), (remainder, cofactor - quotient * b)
    if not a or 2 * a.degree != p.degree or 2 * b.degree >= p.degree:
        return None
    first = Product((mean.expression(), ln(p.expression())))
    if not looks_negative(d.expression()):
        size = some_root(d.expression(), 2)
        return Sum(
            (
                first,
                Product((TWO, size, area_tangent(compact(Product((size, (b / a).expression())))))),
            )
        )
    size = some_root((-d).expression(), 2)
    angles = [call("atan", compact(over(w.expression(), size))) for w in _rioboo(a, b, -d)]
    return Sum((first, Product((TWO, size, sum_of(angles)))))


def _rioboo(a: Element, b: Element, m: Element) -> Iterator[Element]:
    """Polynomials `w`, whose `atan(w/sqrt(m))` add up to a continuous `atan(a/(sqrt(m)*b))`."""
    while a % b:
        if a.degree < b.degree:
            a, b = -(m * b), a
            continue
        c = -(a.like(1) / a % b)
        d = (a * c + 1) / b
        yield a * d + m * b * c
        a, b = d, c
    yield a / b


def _with_opposite_logarithms_joined(u: Expr, x: Expr) -> Expr:
    """ln(v + c) - ln(v - c) is twice an area tangent."""
    logarithms: dict[Expr, Expr] = {}
    others: list[Expr] = []
    for term in terms_of(u):
        c, rest = constant_and_rest(term, x)
        partner = logarithms.get(opposite_ := simplified(negated(c))) if rest.head == "ln" else None
        if partner is not None:
            p, q = rest.children[0], partner.children[0]
            ratio = reduced(over(minus(p, q), Sum((p, q))))
            if not any(isinstance(v, Sum) for v in varying_nodes(ratio, x)):
                is_small = len(split_fraction(constant_and_rest(ratio, x)[1])[1]) == 0
                others.append(
                    Product((TWO, c, area_tangent(ratio if is_small else inverse(ratio))))
                )
                del logarithms[opposite_]
                continue
        if rest.head == "ln" and c not in logarithms:
            logarithms[c] = rest
        else:
            others.append(term)
    return simplified(sum_of([*others, *[Product(pair) for pair in logarithms.items()]]))
