"""The links of the chain rule: a node's derivative by one of its operands."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.derivatives import Derivative, as_derivative
from saec.ir.expression import Expr, Numeral
from saec.ir.functions import function_of, is_step
from saec.ir.functions.gamma import factorial_slope
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    UNDEFINED,
    Call,
    Factorial,
    Integer,
    Power,
    Product,
    Sum,
    compound,
)
from saec.ir.parts import call, infinite_sign, is_negative_number, sum_of
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder
from saec.passes.algorithms.coefficients import sum_of_numbers
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.reality import is_assumed_real, is_real
from saec.passes.engine.context import simplified
from saec.passes.engine.workspace import note, quietly


def link(u: Expr, x: Expr) -> Expr | None:
    """The operand through which alone `u` depends on `x`, if the chain rule can pass there."""
    if type(u) is Power:
        return None if depends(u.children[1], x) else u.children[0]
    if type(u) in (Sum, Product, Factorial) or (u.head != "diff" and has_chain_rule(u)):
        varying = [operand for operand in u.children if depends(operand, x)]
        return varying[0] if len(varying) == 1 else None
    return None


def has_chain_rule(u: Expr) -> bool:
    """One that is not analytic has it at a real argument only."""
    if (function := function_of(u)) is None:
        return as_derivative(u) is not None
    return function.is_analytic or (not function.is_linear and is_real(u.children[0]))


def slope(u: Expr, inner: Expr) -> Sequence[Expr]:
    """The factors of the derivative of `u` by its operand `inner`."""
    if type(u) is Power:
        n = u.children[1]
        pair = [n, MINUS_ONE]
        lower = sum_of_numbers(pair) if isinstance(n, Numeral) else sum_of(pair)
        return n, inner if lower is ONE else compound("^", (inner, lower))
    if type(u) is Product:
        return [factor for factor in u.children if factor is not inner]
    if u.head == "+":
        return ()
    if type(u) is Factorial:
        return factorial_slope(inner)
    return (partial(u, u.children.index(inner)),)


def partial(u: Expr, index: int) -> Expr:
    """The derivative of a call, or of a derivative of one, by that call's argument."""
    if function := function_of(u):
        if not function.is_analytic:
            note_real_symbols(u)
        if (found := function.partial(index, u.children)) is not None:
            return found
    derivative = as_derivative(u)
    assert isinstance(derivative, Derivative)
    return derivative.raised(index).expression()


def note_real_symbols(u: Expr) -> None:
    if not is_assumed_real(u):
        message = f"the derivative of {excerpt(u)} takes symbols and unknown functions as real"
        note("assumption", message)


def derivative_of_integral(integral: Expr, y: Expr) -> Expr | None:
    """`None` where the derivative may not pass under the sign: at a moving jump, or to infinity."""
    f, x, *ends = integral.children
    if not ends and x is y:
        return f
    terms: list[Expr] = []
    if x is not y and depends(f, y):
        moving = [v for v in postorder(f) if depends(v, x) and depends(v, y)]
        if any(map(is_step, moving)) or any(map(infinite_sign, ends)) or depends(y, x):
            return None
        if ends and any(_may_be_singular(v) for v in moving):
            note("assumption", "the derivative of an integral takes its integrand to be smooth")
        terms.append(call("integrate", call("diff", f, y), x, *ends))
    for sign, end in zip((MINUS_ONE, ONE), ends, strict=False):
        if depends(end, y):
            terms.append(Product((sign, call("substitute", f, x, end), call("diff", end, y))))
            with quietly():
                if simplified(terms[-1]) is UNDEFINED:
                    return None
    return sum_of(terms)


def _may_be_singular(u: Expr) -> bool:
    if type(u) is Power:
        return type(u.children[1]) is not Integer or is_negative_number(u.children[1])
    return type(u) is Call and u.head not in ("exp", "sin", "cos")
