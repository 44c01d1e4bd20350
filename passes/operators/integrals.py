"""Carry out `integrate`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from saec.ir.binding import free_symbols
from saec.ir.functions import is_step
from saec.ir.nodes import Expr, Symbol
from saec.ir.numeric.balls import NO_VALUE
from saec.ir.parts import call
from saec.ir.traversal import postorder
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import UndecidedError
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.engine.context import current, simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workspace import cache
from saec.passes.operators.guards import or_left

if TYPE_CHECKING:
    from flint import acb

    from saec.ir.numeric.probe import OperatorEvaluator, Probe, Verdict

INTEGRALS = OperatorPass("integrals", "carry out integrate(…)")

_CHECKED_BITS = 64


def _value(_: OperatorEvaluator, u: Expr, x: Expr, *ends: Expr) -> acb:
    from saec.passes.algorithms.integration.quadrature import quadrature  # for a quick start

    if not ends or free_symbols(call("integrate", u, x, *ends)):
        return NO_VALUE
    known: dict[tuple[Expr, ...], acb] = cache((_value, current()))
    if (key := (simplified(u), x, *map(simplified, ends))) not in known:
        known[key] = quadrature(key[0], x, key[2], key[3], _CHECKED_BITS)
    return known[key]


def _is_integral(probe: Probe, result: Expr, u: Expr, x: Expr, *ends: Expr) -> Verdict:
    from saec.passes.algorithms.integration.agreement import agreement  # for a quick start

    if not ends:
        same = probe.same_on_the_line if any(map(is_step, postorder(u))) else probe.same
        return same(call("diff", result, x), u)
    return probe.claim(agreement(result, u, x, ends[0], ends[1]), "quadrature gives another value")


@INTEGRALS.operator(
    "integrate(u, x: integration, a=, b: expression=)",
    "integrate(x*exp(x), x)",
    maps=True,
    check=_is_integral,
    meaning=_value,
    title="Integrate",
    fits=lambda u, x, *ends: type(x) is Symbol and len(ends) != 1,
)
@or_left("the integral")
def integrate(u: Expr, x: Expr, *ends: Expr) -> Expr:
    """An antiderivative; or with bounds, the integral from a to b along the real line."""
    from saec.passes.algorithms.integration import antiderivative  # for a quick start
    from saec.passes.algorithms.rational.forms import shallow

    if is_infinite(u):
        raise UndecidedError("the integrand is infinite")
    u = shallow(u, x)
    if not ends and not any(is_step(v) and depends(v, x) for v in postorder(u)):
        return antiderivative.antiderivative(u, x)

    from saec.passes.algorithms.integration import definite

    return definite.definite(u, x, *ends) if ends else definite.across_jumps(u, x)
