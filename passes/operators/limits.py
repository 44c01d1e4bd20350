"""Carry out `limit`, and give functions their values at infinity."""

from __future__ import annotations

from typing import TYPE_CHECKING

from saec.ir.calculus import LEFT, RIGHT, SIDES
from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.nodes import (
    OVER_INFINITY,
    UNDEFINED,
    Call,
    Expr,
    Factorial,
    Infinite,
    Product,
    Symbol,
)
from saec.ir.parts import call, infinite_sign, minus
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import UndecidedError
from saec.passes.algorithms.identities.zero import zero_test
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.engine.context import reasoner, simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workspace import quietly, undefined
from saec.passes.operators.guards import or_left

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

LIMITS = OperatorPass("limits", "carry out limit(…); functions at infinity")

_ARGUMENT = Symbol("#argument")


@LIMITS.rule(Factorial, *FUNCTIONS, having=(Infinite, Product))
def value_at_infinity(node: Expr) -> Expr | None:
    """At an infinite argument, a function has the value of its limit."""
    if id(node) not in OVER_INFINITY or (type(node) is Call and not function_of(node)):
        return None
    if len(ends := set(filter(infinite_sign, node.children))) != 1:
        return None
    if node.children.count(end := ends.pop()) > 1:
        return undefined(f"{excerpt(node)} is indeterminate")
    u = node.rebuild([_ARGUMENT if v is end else v for v in node.children])
    with quietly():
        found = simplified(call("limit", u, _ARGUMENT, end))
    if found is UNDEFINED:
        return undefined(f"{excerpt(node)} has no limit")
    return None if found.head == "limit" else found


def _sides(point: Expr, side: Expr | None) -> list[int]:
    if sign := infinite_sign(point):
        return [-sign]
    return [SIDES[side]] if side is not None else [1, -1]


def _is_limit(
    probe: Probe, result: Expr, u: Expr, x: Expr, point: Expr, side: Expr | None = None
) -> Verdict:
    from saec.ir.numeric.probe import Verdict, all_of  # for a quick start
    from saec.ir.numeric.sequences import tends_to

    if result is UNDEFINED or reasoner().is_whole(x):
        return Verdict.UNCHECKED
    return all_of(tends_to(probe, u, x, point, s, result) for s in _sides(point, side))


@LIMITS.operator(
    "limit(u, x: bound, a, side: any=)",
    "limit((1 + 1/n)^n, n, Infinity)",
    maps=True,
    check=_is_limit,
    title="Take the limit",
    fits=lambda u, x, a, side=RIGHT: type(x) is Symbol and side in (LEFT, RIGHT),
)
@or_left("the limit")
def limit(u: Expr, x: Expr, point: Expr, side: Expr | None = None) -> Expr:
    """The limit as the real x tends to a, which may be infinite: from left, right, or both."""
    from saec.passes.algorithms.limits import approach  # for a quick start

    if depends(point, x):
        raise MathError(f"the point of a limit must be free of {x}, and {excerpt(point)} is not")
    if not depends(u, x):
        return u
    if is_infinite(u) or (is_infinite(point) and not infinite_sign(point)):
        raise UndecidedError("it holds an infinity of unknown sign")
    try:
        right, *left = approach.limits(u, x, point, _sides(point, side))
    except approach.OscillationError as error:
        if reasoner().is_whole(x):  # a sequence may still have one
            raise
        return undefined(f"{error} and has no limit")
    return _common(left[0], right) if left else right


def _common(left: Expr, right: Expr) -> Expr:
    if left is right:
        return right
    if not (is_infinite(left) or is_infinite(right)):
        if are_equal := zero_test(simplified(minus(left, right))):
            return right
        if are_equal is None:
            raise UndecidedError("its two sides cannot be told apart; give a side")
    return undefined(
        f"the limit is {excerpt(left, 40)} from the left and {excerpt(right, 40)} from the right"
    )
