"""Carry out `radcan`, the canonical form of radicals, and `radsimp`, which assumes nothing."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from saec.ir.nodes import Expr, Integer, Power, Product, Rational, Sum
from saec.ir.parts import power_of
from saec.ir.printing.text import excerpt
from saec.ir.traversal import fold, postorder, rebuilt
from saec.passes.algorithms.identities.separation import is_algebraic_number
from saec.passes.algorithms.radicals import surds
from saec.passes.algorithms.radicals.basis import RadicalBasis, is_radical, unnested_radicals
from saec.passes.algorithms.radicals.field import canonical_radicals
from saec.passes.algorithms.rational.field import DoubtfulDivisorError
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import OperatorPass, keeps_value
from saec.passes.engine.workings import tell
from saec.passes.engine.workspace import note
from saec.passes.operators.guards import cautious

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

RADICALS = OperatorPass("radicals", "canonical and simplified forms of radicals")


def _holds_where_assumed(probe: Probe, result: Expr, u: Expr) -> Verdict:
    return (
        probe.same(u, result)
        if result is u
        else probe.same_where_positive(u, result, RadicalBasis(u).conditions)
    )


@RADICALS.operator("radcan(u: any)", "radcan((x - 1)/(sqrt(x) - 1))", check=_holds_where_assumed)
@cautious
def radcan(u: Expr) -> Expr:
    """The canonical form of unnested radicals, valid where the basis polynomials are positive."""
    basis = RadicalBasis(u)
    result = canonical_radicals(u, basis)
    if roots := basis.roots.values():
        tell("basis " + ", ".join(["{}"] * len(roots)), *[root.base for root in roots])
        tell("root degrees " + ", ".join(str(root.degree) for root in roots))
    if basis.conditions:
        note(
            "assumption",
            "radcan assumes that " + " and ".join(f"{excerpt(p)} > 0" for p in basis.conditions),
        )
    return result


def _is_unnested(u: Expr) -> bool:
    return len(unnested_radicals(u)) == sum(map(is_radical, postorder(u)))


def _tidied(u: Expr) -> Expr:
    """An algebraic number whose operands are tidy."""
    match u:
        case Power(radicand, Rational(r)) if r.q == 2 and isinstance(radicand, Sum):
            if (root := surds.denested(surds.canonical_surd(radicand))) is not None:
                u = power_of(root, int(r.p))
        case Power(Sum() as below, Integer(n)) if n < 0 and not _is_unnested(below):
            if (reciprocal := surds.nested_reciprocal(below)) is not None:
                u = power_of(reciprocal, -n)
    try:
        return surds.merged_roots(surds.canonical_surd(u) if _is_unnested(u) else simplified(u))
    except DoubtfulDivisorError:
        return simplified(u)


@RADICALS.operator(
    "radsimp(u)",
    "radsimp(1/(sqrt(3) + sqrt(2)) + sqrt(3 + 2*sqrt(2)))",
    maps=True,
    check=keeps_value,
    title="Simplify the roots",
)
@cautious
def radsimp(u: Expr) -> Expr:
    """Merge, denest and clear from denominators the roots of numbers; this always holds."""
    is_constant = partial(is_algebraic_number, known={})

    def combine(node: Expr, children: list[Expr]) -> Expr:
        node = simplified(rebuilt(node, children))
        if not node.children or is_constant(node):
            return _tidied(node) if node.children else node
        if (
            type(node) in (Sum, Product)
            and len(numbers := list(filter(is_constant, node.children))) > 1
        ):
            rest = [operand for operand in node.children if not is_constant(operand)]
            return simplified(node.rebuild((_tidied(node.rebuild(tuple(numbers))), *rest)))
        return node

    return fold(u, combine)
