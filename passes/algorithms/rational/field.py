"""The canonical rational form.

Generators may depend on one another, as `sqrt(2)` and `sqrt(6)` do. Arithmetic that ignores this
still keeps the value, provided that no divisor is really zero; so every divisor is certified.
"""

from __future__ import annotations

from saec.ir.errors import MathError
from saec.ir.nodes import PI, Expr, Number, Symbol
from saec.ir.numeric.balls import is_certainly_nonzero
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.polynomials.fractions import FormalField, Fraction, ZeroDivisorError
from saec.passes.algorithms.polynomials.ring import Poly
from saec.passes.engine.context import simplified

#: Merging the powers of dependent generators can allow more cancelling; this many times at most.
_ROUNDS = 6


class DoubtfulDivisorError(MathError):
    """A divisor can be shown neither to be zero nor not to be."""


class Field(FormalField):
    """Arithmetic that refuses to divide by what may be zero in disguise."""

    def certify(self, divisor: Poly) -> None:
        super().certify(divisor)
        used = (g for g, k in zip(self.ring.generators, divisor.degrees(), strict=True) if k)
        if not all(type(g) is Symbol or g is PI for g in used):
            require_nonzero(self.ring.tree(divisor))


def require_nonzero(divisor: Expr) -> None:
    if is_certainly_nonzero(divisor):
        return
    divisor = simplified(divisor)
    if is_zero(divisor):
        raise ZeroDivisorError("division by zero")
    raise DoubtfulDivisorError(f"cannot decide whether the divisor {excerpt(divisor)} is zero")


def settled_fraction(u: Expr, *, exponentials: bool = False) -> tuple[Field, Fraction, Expr]:
    """`u` cancelled, as a fraction and as an expression."""
    for _ in range(_ROUNDS):
        field = Field([u], exponentials=exponentials)
        fraction = field.convert(u)
        before, u = u, field.expression(fraction)
        if field.ring.is_plain or u is before:
            break
    return field, fraction, u


def cancelled(u: Expr) -> Expr:
    """The canonical rational form."""
    return u if isinstance(u, Number | Symbol | PackedSum) else settled_fraction(u)[2]
