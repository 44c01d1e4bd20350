"""Carry out `expand` and `expand_all`."""

from __future__ import annotations

from saec.ir.binding import index_of
from saec.ir.nodes import Expr, Integer, Power, Sum
from saec.ir.packed import PackedSum
from saec.ir.parts import factors_of, over, product_of, split_fraction, sum_of, terms_of
from saec.ir.traversal import fold, rebuilt
from saec.passes.algorithms.polynomials.expansion import expanded, shortest_expansion
from saec.passes.algorithms.polynomials.ring import polynomial_parts
from saec.passes.algorithms.positive import split, split_generators
from saec.passes.engine.context import assumptions, simplified
from saec.passes.engine.operators import OperatorPass, keeps_value
from saec.passes.engine.workings import tell_change

EXPAND = OperatorPass("expand", "carry out expand(…)")


@EXPAND.operator(
    "expand(u)", "expand((x + 2)*(x + 3))", maps=True, check=keeps_value, title="Multiply out"
)
def expand(u: Expr) -> Expr:
    """Multiply out products and positive integer powers of sums; split logarithms and roots of
    factors that are assumed positive."""
    if assumptions():
        u = tell_change("split over positive factors", u, split_generators(u))
    return shortest_expansion(u)


@EXPAND.operator(
    "expand_all(u)", "expand_all(sin((x + 1)^2)/(y + 1)^2)", maps=True, check=keeps_value
)
def expand_all(u: Expr) -> Expr:
    """Multiply out everywhere: in arguments, exponents and denominators too."""

    def enter(node: Expr, children: list[Expr]) -> Expr:
        if not children:
            return node
        if not polynomial_parts(node):
            children = list(map(_with_denominators, children))
        return simplified(rebuilt(node, children))

    u = split(u) if assumptions() else u
    return _with_denominators(fold(u, enter, lambda v: () if index_of(v) else v.children))


def _with_denominators(u: Expr) -> Expr:
    u = expanded(u)
    if isinstance(u, PackedSum) or not any(map(_has_sum_below, terms_of(u))):
        return u
    return simplified(
        sum_of([_one_denominator(t) if _has_sum_below(t) else t for t in terms_of(u)])
    )


def _has_sum_below(term: Expr) -> bool:
    return any(
        isinstance(f, Power) and isinstance(f.base, Sum) and isinstance(f.exponent, Integer)
        for f in factors_of(term)
    )


def _one_denominator(term: Expr) -> Expr:
    above, below = split_fraction(term)
    return over(product_of(above), expanded(simplified(product_of(below))))
