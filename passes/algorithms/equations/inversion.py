"""Undoing one function: the arguments at which it has a value, or the cases that it falls into."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.branches import branches_of, is_piecewise
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.functions.notation import exp, inverse, ln
from saec.ir.nodes import MINUS_ONE, ONE, TWO, UNDEFINED, ZERO, Expr, Integer, Power, Product, Sum
from saec.ir.parts import call, minus, negated, over, power_of
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.equations.polynomial import all_roots
from saec.passes.algorithms.equations.search import Search
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.reality import is_real
from saec.passes.algorithms.univariate import argument_at, exponent_value
from saec.passes.engine.context import reasoner, simplified
from saec.passes.engine.workspace import quietly


def cases_of(u: Expr) -> list[Expr] | None:
    if is_piecewise(u):
        return [value for value, _ in branches_of(u) if value is not UNDEFINED]
    if (function := function_of(u)) is None or not function.jump:
        return None
    if u.head == "abs":
        return (
            [u.children[0], simplified(negated(u.children[0]))] if is_real(u.children[0]) else None
        )
    if function.is_variadic:
        return list(u.children)
    return [simplified(call(u.head, sign)) for sign in (MINUS_ONE, ONE)] if jumps_of(u) else None


def jumps_of(u: Expr) -> Sequence[Expr]:
    """The argument of a function that is constant on either side of 0."""
    function = function_of(u)
    if function is None or function.jump is None or not function.image.is_bounded:
        return ()
    return u.children if function.jump(*u.children) is u.children[0] else ()


def can_be_undone(kernel: Expr, x: Expr) -> bool:
    if type(kernel) is Power:
        return not all(depends(side, x) for side in kernel.children)
    if (function := function_of(kernel)) is None:
        return False
    is_named = argument_at(kernel, x) is not None
    return is_named or bool(function.undoes and function.half_period is not None)


def preimages(kernel: Expr, value: Expr, x: Expr, search: Search) -> tuple[Expr, list[Expr]]:
    """What is inside the kernel, and its values where the kernel has this one."""
    inner = kernel.children[0]
    if type(kernel) is Power and depends(kernel.exponent, x):
        _, images = preimages(exp(kernel.exponent), value, x, search)
        return kernel.exponent, [over(image, ln(inner)) for image in images]
    if type(kernel) is Power:
        if value is ZERO:
            return inner, [ZERO]
        if is_radical(kernel):
            r = exponent_value(kernel)
            return inner, all_roots(
                simplified(power_of(value, int(r.q) * (1 if r > 0 else -1))), abs(int(r.p))
            )
        if not (reasoner().is_positive(inner) and reasoner().is_real(kernel.exponent)):
            search.doubts.append(f"{excerpt(kernel, 40)} may take that value elsewhere too")
        return inner, [Power(value, inverse(kernel.exponent))]
    if (image := argument_at(kernel, value)) is not None:
        return inner, [image]
    function = FUNCTIONS[kernel.head]
    half = function.half_period
    assert half is not None
    period = half if function.half_period_sign > 0 else Product((TWO, half))
    with quietly():
        if (first := simplified(call(function.undoes, value))) is UNDEFINED:
            return inner, []
    images = [first]
    if function.parity and function.half_period_sign < 0:
        second = simplified(negated(first) if function.parity > 0 else minus(half, first))
        if not isinstance(expanded(simplified(over(minus(first, second), period))), Integer):
            images.append(second)
    return inner, [Sum((image, Product((period, search.any_integer())))) for image in images]
