"""The answers that the identities of the function table ask for."""

from __future__ import annotations

from flint import fmpq

from saec.ir.nodes import ZERO, Expr, Number, Sum
from saec.ir.numeric.balls import constant_floor, is_constant, lacks_value, valued_parts
from saec.ir.parts import minus, sum_of, terms_of
from saec.ir.ranges import Signs, between
from saec.ir.traversal import fold
from saec.passes.algorithms.identities.zero import is_plainly_zero
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.algorithms.reality import is_assumed_real
from saec.passes.engine.context import reasoner, sign_of, simplified
from saec.passes.engine.workspace import cache


class Facts:
    """See the protocol of this name in `ir/functions/entry.py`."""

    sign = staticmethod(sign_of)

    def signs(self, u: Expr) -> Signs | None:
        return frozenset({sign_of(u) or 0}) if isinstance(u, Number) else reasoner().signs(u)

    def compare(self, u: Expr, v: Expr) -> int | None:
        if isinstance(u, Number) and isinstance(v, Number):
            return (u.value > v.value) - (u.value < v.value)
        sign = sign_of(gap := u if v is ZERO else simplified(minus(u, v)))
        return 0 if sign is None and self.is_constant(gap) and _is_proved_zero(gap) else sign

    def is_at_least(self, u: Expr, v: Expr) -> bool:
        if u is v or (order := self.compare(u, v)) is not None:
            return u is v or order != -1
        return reasoner().is_nonnegative(simplified(minus(u, v)))

    def floor(self, u: Expr) -> Expr | None:
        if isinstance(u := simplified(u), Number):
            return Number(u.value.floor())
        if not self.is_constant(u):
            return self._floor_of_variable(u) if self.is_real(u) else None
        if (found := constant_floor(u)) is None:
            return None
        n, is_certain = found
        side = 0 if is_certain else self.compare(u, Number(n))
        return None if side is None else Number(n - (side < 0))

    def _floor_of_variable(self, u: Expr) -> Expr | None:
        """The whole terms come out, if the rest is between two integers that are neighbours."""
        if (r := reasoner().range(u)).is_whole:
            return u
        if r.lattice and r.lattice.step.q == 1:
            return self.expanded(minus(u, Number(r.lattice.offset - r.lattice.offset.floor())))
        whole = sum_of([term for term in terms_of(u) if reasoner().is_whole(term)])
        for part, rest in ((ZERO, r), (whole, reasoner().range(minus(u, whole)))):
            if rest.implies(between(n := fmpq(rest.low.value.floor()), n + 1, "[)")):
                return Sum((part, Number(n)))
        return None

    def is_constant(self, u: Expr) -> bool:
        known: dict[Expr, bool] = cache(is_constant)
        return fold(
            u, lambda node, inner: all(inner) and not lacks_value(node), valued_parts, known
        )

    def is_real(self, u: Expr) -> bool:
        return self.signs(u) is not None

    def expanded(self, u: Expr) -> Expr:
        return expanded(simplified(u))

    def rectangular(self, u: Expr) -> tuple[Expr, Expr] | None:
        from saec.passes.algorithms.rectangular import rectangular  # for a quick start

        return rectangular(u) if self.is_constant(u) or is_assumed_real(u) else None


def _is_proved_zero(u: Expr) -> bool:
    try:
        return is_plainly_zero(u)
    except ZeroDivisorError:
        return False
