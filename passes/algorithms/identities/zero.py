"""Proving that an expression is zero wherever it has a value.

All functions are written with `exp` and `ln`, and arguments are cancelled so that equal ones meet.
What is left is a rational function of generators. It is zero if its numerator is, once powers of
roots are reduced, and its coefficients, which are algebraic numbers, are tested exactly.
"""

from __future__ import annotations

from collections.abc import Callable

from saec.ir.binding import is_opaque
from saec.ir.errors import LimitError, MathError
from saec.ir.nodes import UNDEFINED, ZERO, Call, Expr, Factorial, Number, Power, Product, Rational
from saec.ir.parts import factors_of, product_of, sum_of, terms_of
from saec.ir.traversal import fold, rebuilt
from saec.passes.algorithms.effort import attempt
from saec.passes.algorithms.identities.separation import is_algebraic_number, is_algebraic_zero
from saec.passes.algorithms.identities.transcendental import aligned_factorials, in_exponentials
from saec.passes.algorithms.polynomials.fractions import FormalField
from saec.passes.algorithms.positive import split_fully
from saec.passes.engine.context import assumptions, is_certainly_nonzero, simplified
from saec.passes.engine.workspace import quietly

_ROUNDS = 12


class _OpenField(FormalField):
    """No divisor is certified: where one is zero there is no value, and so nothing to prove."""

    opens_roots = True


def _normal_argument(u: Expr) -> Expr:
    if not u.children:
        return u
    field = _OpenField([u], exponentials=True)
    return field.expression(field.convert(u))


def _normal_root(radicand: Expr, exponent: Expr) -> Expr:
    """(c*v)^w → c^w*v^w for a positive number c."""
    field = _OpenField([radicand], exponentials=True)
    f = field.convert(radicand)
    scale = (
        abs(field.ring.normalised(f.numerator)[0] / field.ring.normalised(f.denominator)[0]) or 1
    )
    primitive = field.expression(f._replace(numerator=f.numerator / scale))
    return Product((Power(Number(scale), exponent), Power(primitive, exponent)))


def _rewritten(node: Expr, children: list[Expr]) -> Expr:
    if is_opaque(node):
        return node
    if isinstance(node, Power) and isinstance(node.exponent, Rational):
        return simplified(_normal_root(children[0], node.exponent))
    if isinstance(node, Call | Factorial):
        children = list(map(_normal_argument, children))
    return simplified(in_exponentials(rebuilt(node, children)))


def _has_zero_coefficients(polynomial: Expr) -> bool:
    groups: dict[tuple[Expr, ...], list[Expr]] = {}
    for term in terms_of(polynomial):
        factors = factors_of(term)
        constants = list(filter(is_algebraic_number, factors))
        groups.setdefault(tuple(f for f in factors if f not in constants), []).append(
            product_of(constants)
        )
    return all(len(group) > 1 and is_algebraic_zero(sum_of(group)) for group in groups.values())


def is_zero(u: Expr) -> bool:
    """`True` is a proof; `False` says nothing."""
    if isinstance(u, Number) or not u.children:
        return u is ZERO
    if is_algebraic_number(u) and is_algebraic_zero(u):
        return True
    return _is_zero(u) or (bool(assumptions()) and _is_zero(u, split_fully))


def zero_test(u: Expr) -> bool | None:
    """`True` by a proof, and `False` by a point where it is not 0. That is tried first."""
    return False if is_certainly_nonzero(u) else is_zero(u) or None


def is_plainly_zero(u: Expr) -> bool:
    """`zero_test`, with no more effort than a rule may take unasked."""
    return attempt(lambda v: ZERO if zero_test(v) else None, u) is ZERO


def _is_zero(u: Expr, prepared: Callable[[Expr], Expr] = lambda u: u) -> bool:
    try:
        with quietly():
            u = aligned_factorials(fold(prepared(u), _rewritten))
            for _ in range(_ROUNDS):
                if u is UNDEFINED:
                    return False
                field = _OpenField([u], exponentials=True)
                before, u = u, field.ring.expression(field.convert(u).numerator)
                if u is before:
                    break
            return u is ZERO or _has_zero_coefficients(u)
    except (LimitError, MathError):
        return False
