"""What Mathematica simplifies unasked and the passes do not, for commands that look at a form.

A complex number is an atom there, `E^a*E^b` is `E^(a + b)`, `-(a + b)` is `-a - b`, and roots of
numbers are merged. Where its form still differs from ours, such commands refuse.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq

from saec.ir.binding import is_binder, is_opaque
from saec.ir.derivatives import PRIME
from saec.ir.functions import function_of
from saec.ir.nodes import (
    EULER,
    IMAGINARY_UNIT,
    Expr,
    Integer,
    Number,
    Power,
    Product,
    Rational,
    Sum,
)
from saec.ir.packed import PackedSum
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    has_minus_sign,
    is_negated_sum,
    negated,
    product_of,
    split_coefficient,
    terms_of,
)
from saec.ir.traversal import fold, rebuilt
from saec.passes.algorithms.identities.transcendental import merged_exponentials
from saec.passes.algorithms.radicals.surds import merged_roots
from saec.passes.engine.workspace import cache

_Simplify = Callable[[Expr], Expr]


def complex_parts(u: Expr) -> tuple[fmpq, fmpq] | None:
    """The real and imaginary parts, if `u` is what they call a `Complex`."""
    if isinstance(u, PackedSum) or len(terms := terms_of(u)) > 2:
        return None
    imaginary, unit = split_coefficient(terms[-1])
    real, other = split_coefficient(terms[0]) if len(terms) == 2 else (fmpq(0), ())
    return (real, imaginary) if unit == (IMAGINARY_UNIT,) and not other else None


def normal_form(u: Expr, simplify: _Simplify) -> Expr:
    """Of an SAE; it is one, too."""

    def combine(node: Expr, children: list[Expr]) -> Expr:
        node = rebuilt(node, children)
        if not children or is_opaque(node):
            return node
        node = simplify(node)
        if type(node) is Product or type(node) is Power:
            node = simplify(_merged(node))
        if any(map(_is_whole_exponential, factors := factors_of(node))):
            powers = [Power(EULER, *f.children) if _is_whole_exponential(f) else f for f in factors]
            return simplify(product_of(powers))
        return node

    if not (any(child.children for child in u.children) or _is_whole_exponential(u)):
        return u  # as a polynomial in symbols is
    known: dict[Expr, Expr] = cache(normal_form)
    return known[u] if u in known else fold(u, combine, known=known)


def _is_whole_exponential(u: Expr) -> bool:
    return u.head == "exp" and u is not EULER and isinstance(u.children[0], Integer)


def _merged(u: Expr) -> Expr:
    if is_negated_sum(u):
        inner = u.children[1]
        if isinstance(inner, PackedSum):
            return PackedSum(-inner.polynomial)
        return Sum(map(negated, inner.children))
    powers = list(map(base_and_exponent, factors_of(u)))
    exponentials = [n for base, n in powers if base.head == "exp" and isinstance(n, Integer)]
    if len(exponentials) > 1 or (exponentials and int(exponentials[0]) != 1):
        u = merged_exponentials(u)
    if sum(isinstance(base, Integer) and isinstance(n, Rational) for base, n in powers) > 1:
        u = merged_roots(u)
    numeric = [f for f in factors_of(u) if isinstance(f, Number) or _is_complex_power(f)]
    if any(isinstance(base_and_exponent(f)[0], Sum) for f in numeric):
        others = [f for f in factors_of(u) if f not in numeric]
        return product_of([call("expand", call("radsimp", product_of(numeric))), *others])
    return u


def _is_complex_power(u: Expr) -> bool:
    base, exponent = base_and_exponent(u)
    return u is IMAGINARY_UNIT or (
        isinstance(exponent, Integer) and complex_parts(base) is not None
    )


def other_form(u: Expr) -> str | None:
    """What kind of expression `u` is, if Mathematica has it with another head or other parts."""
    if is_binder(u) or PRIME in u.head:
        return "an unevaluated derivative or sum"
    if isinstance(u, Sum | Product) and IMAGINARY_UNIT in _pieces(u) and complex_parts(u) is None:
        return "a complex sum or product"
    coefficient, factors = split_coefficient(u)
    waves: dict[tuple[object, Expr], int] = {}
    for base, exponent in map(base_and_exponent, factors):
        if isinstance(base, Integer) and isinstance(exponent, Rational):
            if base.value.p.gcd(coefficient.q) != 1:
                return "a root below the line"
        elif (function := function_of(base)) and function.wave and isinstance(exponent, Integer):
            angle = function.wave.family, base.children[0]
            waves[angle] = waves.get(angle, 0) + 1
            has_quotient = waves[angle] > 1 and any(
                (f := function_of(base_and_exponent(v)[0])) and f.definition for v in factors
            )
            if has_minus_sign(exponent) or has_quotient:
                return "a trigonometric quotient"
    return None


def _pieces(u: Expr) -> list[Expr]:
    """The factors of the terms; of a packed sum, the generators."""
    return [f for term in u.children for f in factors_of(term)]
