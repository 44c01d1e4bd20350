"""The canonical rational form.

Roots of numbers are reduced by their relations. Other generators may depend on one another too, as
`sin(1)` and `cos(1)` do. Arithmetic that ignores this still keeps the value, provided that no
divisor is really zero; so every divisor is certified.
"""

from __future__ import annotations

from saec.ir.errors import LimitError, MathError
from saec.ir.nodes import PI, Expr, Number, Product, Sum, Symbol
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder, tree_size
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.polynomials.algebraic import AlgebraicField, is_algebraic_root
from saec.passes.algorithms.polynomials.fractions import (
    FormalField,
    Fraction,
    ZeroDivisorError,
    fraction_parts,
)
from saec.passes.algorithms.polynomials.ring import Poly, times
from saec.passes.engine.context import is_certainly_nonzero, simplified
from saec.passes.engine.workings import for_watchers, is_watched, tell_change
from saec.passes.engine.workspace import note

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


class RelatedField(AlgebraicField, Field):
    """The same, where the relations between algebraic numbers are known."""


class _TellingField(Field):
    """The same as `Field`, for a reader who follows the sums and the cancelling."""

    takes_shortcuts = False

    def _combine(self, u: Expr, values: list[Fraction]) -> Fraction:
        result = super()._combine(u, values)
        if type(u) in (Sum, Product):
            self._tell(u, [f.denominator for f in values if not f.denominator.is_one()], result)
        return result

    @for_watchers
    def _tell(self, u: Expr, denominators: list[Poly], result: Fraction) -> None:
        if not denominators:
            return
        if type(u) is Sum:
            tell_change("add over a common denominator", u, self.expression(result))
        elif not (common := balanced(times, denominators) / result.denominator).is_constant():
            factor = self.ring.tree(self.ring.normalised(common)[1])
            tell_change("cancel the common factor {}", u, self.expression(result), factor)


def require_nonzero(divisor: Expr) -> None:
    if is_certainly_nonzero(divisor):
        return
    divisor = simplified(divisor)
    if is_zero(divisor):
        raise ZeroDivisorError("division by zero")
    raise DoubtfulDivisorError(f"cannot decide whether the divisor {excerpt(divisor)} is zero")


def settled_fraction(
    u: Expr, *, exponentials: bool = False, telling: bool = False
) -> tuple[Field, Fraction, Expr]:
    """`u` cancelled, as a fraction and as an expression."""
    for _ in range(_ROUNDS):
        field = (_TellingField if telling and is_watched() else Field)(
            [u], exponentials=exponentials
        )
        fraction = field.convert(u)
        before, u = u, field.expression(fraction)
        if field.ring.is_plain or u is before:
            break
    return field, fraction, u


def cancelled(u: Expr, *, rational_below: bool = False, telling: bool = False) -> Expr:
    """The canonical rational form. Roots of numbers are rewritten in terms of one another only
    where that cancels a factor or shortens the result, or else, if asked, to clear the denominator.
    """
    if isinstance(u, Number | Symbol | PackedSum):
        return u
    try:
        formal, _, u = settled_fraction(u, telling=telling)
    except LimitError:  # perhaps only for want of reducing powers of roots
        if not any(map(is_algebraic_root, postorder(u, fraction_parts))):
            raise
        field = RelatedField([u])
        return field.expression(field.lowest(field.convert(u)))
    if formal.ring.is_plain or not any(map(is_algebraic_root, formal.ring.generators)):
        return u
    try:
        field = RelatedField([u])
        lowest = field.lowest(related := field.convert(u))
    except LimitError as error:
        note("undecided", f"a factor that shows only through roots may be left, since {error}")
        return u
    result = field.expression(lowest)
    has_cancelled = field.free_degree(lowest.denominator) < field.free_degree(related.denominator)
    is_cleared = rational_below and not field.has_roots(lowest.denominator)
    return result if has_cancelled or is_cleared or tree_size(result) < tree_size(u) else u


def is_nonzero(u: Expr) -> bool:
    """Raises if that cannot be decided."""
    try:
        require_nonzero(u)
    except ZeroDivisorError:
        return False
    return True
