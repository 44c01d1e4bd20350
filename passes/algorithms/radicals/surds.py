"""Constants made of roots of numbers: merging, denesting, and clearing denominators.

No rewrite here assumes anything, since there are no variables; every sign is decided by balls.
"""

from __future__ import annotations

from flint import fmpq, fmpz

from saec.ir.nodes import HALF, MINUS_ONE, TWO, ZERO, Expr, Integer, Number, Power, Product, Sum
from saec.ir.parts import factors_of, minus, over, power_of, product_of, sum_of, terms_of
from saec.ir.traversal import postorder
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.basis import RadicalBasis, is_radical, unnested_radicals
from saec.passes.algorithms.radicals.field import canonical_radicals
from saec.passes.engine.context import is_certainly_nonzero, simplified

_MAX_ROOTS = 6
#: 2^(11/12) may go into a merged radicand as 2^11, but no higher power does.
_MAX_MERGED_EXPONENT = 12


def canonical_surd(u: Expr) -> Expr:
    """An algebraic number over roots of primes."""
    u = simplified(u)
    return canonical_radicals(u, RadicalBasis(u))


def merged_roots(u: Expr) -> Expr:
    """sqrt(2)*sqrt(3) → sqrt(6), in each term."""
    terms = []
    for term in terms_of(u):
        radicands: dict[fmpz, fmpq] = {}
        others = []
        for factor in factors_of(term):
            match factor:
                case Power(Integer(n), Number(r)) if n > 0 and r.p <= _MAX_MERGED_EXPONENT:
                    radicands[r.q] = radicands.get(r.q, fmpq(1)) * n ** int(r.p)
                case _:
                    others.append(factor)
        terms.append(
            product_of([*others, *[power_of(Number(n), fmpq(1, q)) for q, n in radicands.items()]])
        )
    return simplified(sum_of(terms))


def _square_roots(u: Expr) -> list[Expr] | None:
    """The roots in a canonical surd, if all are square roots of integers."""
    radicals = [node for node in postorder(u) if is_radical(node)]
    is_plain = all(isinstance(r.children[0], Integer) and r.children[1] is HALF for r in radicals)
    return radicals if is_plain and len(radicals) <= _MAX_ROOTS else None


def _over_root(u: Expr, root: Expr) -> tuple[Expr, Expr]:
    """The terms of `u` without the factor `root`, and those with it."""
    terms = terms_of(u)
    return sum_of([t for t in terms if root not in factors_of(t)]), sum_of(
        [t for t in terms if root in factors_of(t)]
    )


def _some_square_root(u: Expr) -> Expr | None:
    """One of the two, if it is a sum of square roots.

    With u = a + b*r and d^2 = a^2 - (b*r)^2, a root is s + b*r/(2*s) where s^2 = (a + d)/2. That
    helps only if d lies in the field of a and b.
    """
    if not (roots := _square_roots(u)):
        return None if roots is None else canonical_surd(Power(u, HALF))
    a, br = _over_root(u, roots[-1])
    d = _some_square_root(canonical_surd(minus(Power(a, TWO), Power(br, TWO))))
    if d is None or not set(unnested_radicals(d)) <= set(roots[:-1]):
        return None
    s = _some_square_root(canonical_surd(Product((HALF, Sum((a, d))))))
    return None if s is None or s is ZERO else canonical_surd(Sum((s, over(br, Product((TWO, s))))))


def denested(radicand: Expr) -> Expr | None:
    """The principal square root of a canonical surd, without nesting."""
    root = _some_square_root(radicand)
    for r in () if root is not None else _square_roots(radicand) or ():
        # sqrt(4 + 3*sqrt(2)) is 2^(1/4)*(1 + sqrt(2))
        if (
            r.children[0] is not MINUS_ONE
            and (scaled := _some_square_root(canonical_surd(Product((radicand, r))))) is not None
        ):
            root = canonical_surd(over(scaled, power_of(r.children[0], fmpq(1, 4))))
            break
    if root is None:
        return None
    principal = Power(radicand, HALF)
    if is_certainly_nonzero(Sum((principal, root))):
        return root
    return (
        expanded(simplified(Product((MINUS_ONE, root))))
        if is_certainly_nonzero(minus(principal, root))
        else None
    )


def nested_reciprocal(u: Expr) -> Expr | None:
    """1/u with its nested square roots above the line, if no conjugate on the way is zero."""
    above, below = list[Expr](), expanded(u)
    for _ in range(_MAX_ROOTS):
        unnested = unnested_radicals(below)
        nested = [r for r in postorder(below) if is_radical(r) and r not in unnested]
        if not nested:
            return expanded(simplified(Product((*above, canonical_surd(Power(below, MINUS_ONE))))))
        without, within = _over_root(below, nested[-1])
        conjugate = simplified(minus(without, within))
        if nested[-1].children[1] is not HALF or not is_certainly_nonzero(conjugate):
            break
        above.append(conjugate)
        below = expanded(simplified(Product((below, conjugate))))
    return None
