"""Entries for f(1/u), from that of f: the inverses of the cotangents, secants and cosecants."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import acb

from saec.ir.functions.entry import Facts, Formula, Function, Identity, Spelling
from saec.ir.functions.notation import inverse
from saec.ir.nodes import Expr
from saec.ir.parts import call, has_minus_sign, negated


def of_reciprocal(
    inner: Function,
    name: str,
    spelling: Spelling,
    partial: Formula,
    values: Mapping[Expr, Expr],
    aliases: Sequence[str],
    at_zero: complex | None = None,
) -> Function:
    """`at_zero` is the value at 0 in quarter turns, if there is one. It spoils the symmetry."""

    def ball(z: acb) -> acb:
        return acb(at_zero) * acb.pi() / 2 if at_zero and z.is_zero() else inner.ball(1 / z)

    def at_reciprocal(formula: Formula) -> Formula:
        return lambda u: formula(inverse(u))

    assert inner.angle and inner.cut
    family, *sides = inner.angle
    identities: list[Identity] = [] if at_zero is None else [_OddAwayFromZero(name)]
    return Function(
        name, spelling, ball, [partial], aliases=aliases, summary=f"{inner.name}(1/u).",
        image=inner.image, cut=at_reciprocal(inner.cut), values=values, identities=identities,
        parity=inner.parity * (at_zero is None),
        angle=(family, at_reciprocal(sides[0]), at_reciprocal(sides[1])),
        definition=lambda u: call(inner.name, inverse(u)),
    )  # fmt: skip


class _OddAwayFromZero:
    """Symmetry: f(-c) → -f(c), for a real c that is not 0"""

    def __init__(self, name: str) -> None:
        self.__name__, self._name = "symmetry_of_constant", name

    def __call__(self, facts: Facts, u: Expr) -> Expr | None:
        is_mirrored = has_minus_sign(u) and facts.sign(u)
        return negated(call(self._name, negated(u))) if is_mirrored else None
