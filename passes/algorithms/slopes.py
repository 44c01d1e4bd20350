"""The links of the chain rule: a node's derivative by one of its operands."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.derivatives import Derivative, as_derivative
from saec.ir.expression import Expr, Numeral
from saec.ir.functions import function_of
from saec.ir.functions.gamma import factorial_slope
from saec.ir.nodes import MINUS_ONE, ONE, Factorial, Power, Product, Sum, compound
from saec.ir.parts import sum_of
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.coefficients import sum_of_numbers
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.reality import is_assumed_real, is_real
from saec.passes.engine.workspace import note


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
