"""Carry out `rationalize`: one quotient, with nothing multiplied out and no gcd taken."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpz

from saec.ir.limits import require
from saec.ir.nodes import Expr, Integer, Number, Power, Product, Sum
from saec.ir.packed import Packed, PackedSum
from saec.ir.parts import base_and_exponent, split_coefficient
from saec.ir.traversal import fold, rebuilt
from saec.passes.algorithms.numbers import balanced
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import OperatorPass, keeps_value

RATIONALIZE = OperatorPass("rationalize", "carry out rationalize(…)")


def rational_parts(u: Expr) -> Sequence[Expr]:
    """The operands through which `u` is a rational expression."""
    if type(u) is Sum or type(u) is Product:
        return u.children
    return u.children if isinstance(u, Power) and isinstance(u.exponent, Integer) else ()


@RATIONALIZE.operator(
    "rationalize(u)",
    "rationalize(1 + 1/(1 + 1/x))",
    aliases=("rationalize_expression", "together"),
    maps=True,
    check=keeps_value,
    title="Put over a common denominator",
)
def rationalize(u: Expr) -> Expr:
    """One quotient, over the least common multiple of the denominators' visible factors."""

    def combine(node: Expr, operands: list[Expr]) -> Expr:
        if isinstance(node, Sum) and operands:
            return simplified(_over_common_denominator(operands))
        if isinstance(node, PackedSum):
            common = balanced(fmpz.lcm, [c.q for c in node.polynomial.coefficients()])
            whole = Packed(node.polynomial.generators, node.polynomial.flint * common).expression()
            return simplified(Product((Number(fmpq(1, common)), whole)))
        return simplified(rebuilt(node, operands)) if operands else node

    return fold(u, combine, rational_parts)


def _over_common_denominator(terms: Sequence[Expr]) -> Expr:
    integer = fmpz(1)
    exponents: dict[Expr, fmpq] = {}
    for term in terms:
        coefficient, factors = split_coefficient(term)
        integer = integer.lcm(coefficient.q)
        for base, exponent in map(base_and_exponent, factors):
            if isinstance(exponent, Number) and -exponent.value > exponents.get(base, 0):
                exponents[base] = -exponent.value
    require("terms", len(terms) * len(exponents), "this common denominator")
    if integer == 1 and not exponents:
        return Sum(terms)
    common = [Number(integer), *[Power(base, Number(e)) for base, e in exponents.items()]]
    inverse = [
        Number(fmpq(1, integer)),
        *[Power(base, Number(-e)) for base, e in exponents.items()],
    ]
    return Product((Sum([Product((term, *common)) for term in terms]), *inverse))
