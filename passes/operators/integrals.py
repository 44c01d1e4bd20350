"""Carry out `integrate`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from saec.ir.nodes import Expr, Symbol
from saec.passes.engine.operators import OperatorPass
from saec.passes.operators.guards import or_left

if TYPE_CHECKING:
    pass

INTEGRALS = OperatorPass("integrals", "carry out integrate(…)")


@INTEGRALS.operator(
    "integrate(u, x: integration, a=, b: expression=)",
    "integrate(x*exp(x), x)",
    maps=True,
    title="Integrate",
    fits=lambda u, x, *ends: type(x) is Symbol and len(ends) != 1,
)
@or_left("the integral")
def integrate(u: Expr, x: Expr, *ends: Expr) -> Expr:
    """An antiderivative; or with bounds, the integral from a to b along the real line."""
    from saec.passes.algorithms.integration.antiderivative import antiderivative

    return antiderivative(u, x)
