"""Signs and zeros of the coefficients on which a search turns."""

from __future__ import annotations

from saec.ir.functions.notation import ln
from saec.ir.nodes import ZERO, Expr, Number, Product, Sum
from saec.ir.parts import base_and_exponent, factors_of
from saec.ir.printing.text import excerpt
from saec.ir.traversal import transform
from saec.passes.algorithms.effort import UndecidedError
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.engine.context import is_certainly_nonzero, sign_of, simplified


def known_sign(c: Expr) -> int:
    """Of a constant. If it depends on symbols, the error says what to assume."""
    if (sign := sign_of(c)) is not None:
        return sign
    if (sign := sign_of(expanded(c))) is not None:
        return sign
    if is_zero(c):
        return 0
    raise UndecidedError(f"it depends on the sign of {excerpt(c, 40)}; assume one")


def vanishes(c: Expr) -> bool:
    """Whether `c` is proven to be 0 in disguise."""
    if c is ZERO or is_certainly_nonzero(c):
        return c is ZERO
    return is_zero(c) or ((split := simplified(transform(c, _split))) is not c and is_zero(split))


def _split(u: Expr) -> Expr:
    """The logarithm of a product of real powers of positive constants."""
    powers = list(map(base_and_exponent, factors_of(u.children[0]))) if u.head == "ln" else []
    if powers and all(isinstance(n, Number) and sign_of(base) == 1 for base, n in powers):
        return Sum([Product((n, ln(base))) for base, n in powers])
    return u
