"""Exact values of the built-in functions, read from their entries."""

from __future__ import annotations

from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS
from saec.ir.nodes import PI, UNDEFINED, Call, Expr, Factorial, Integer, Number, Power, Product
from saec.ir.parts import call, has_minus_sign, negated, split_coefficient, with_coefficient
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.itemwise import NOT_SCALAR, item_by_item
from saec.passes.engine.context import sign_of
from saec.passes.engine.rules import BuiltinPass
from saec.passes.engine.workspace import undefined

FUNCTION_VALUES = BuiltinPass("functions", "exact values, symmetries and inverses of functions")
FUNCTION_VALUES.rule(Factorial, *FUNCTIONS, having=NOT_SCALAR)(item_by_item)


@FUNCTION_VALUES.rule(*FUNCTIONS)
def exact_value(node: Call) -> Expr | None:
    """Take the function's known value at this argument."""
    if len(node.operands) != 1:
        raise MathError(f"{node.head}(u) takes 1 argument, not {len(node.operands)}")
    function, (u,) = FUNCTIONS[node.head], node.operands
    value = function.values.get(u)
    if value is None and function.half_period is not None and (u is PI or PI in u.children):
        turns, unit = split_coefficient(u)
        if unit == split_coefficient(function.half_period)[1]:
            whole = turns.floor()
            value = function.values.get(with_coefficient(turns - whole, unit))
            if value not in (None, UNDEFINED) and function.half_period_sign < 0 and whole % 2:
                value = negated(value)
    return undefined(f"{excerpt(node)} is at a pole") if value is UNDEFINED else value


@FUNCTION_VALUES.rule(*[f.name for f in FUNCTIONS.values() if f.parity], having=(Number, Product))
def symmetry(node: Call) -> Expr | None:
    """f(-u) → f(u) for an even function, and → -f(u) for an odd one."""
    (u,) = node.operands
    if not has_minus_sign(u):
        return None
    mirrored = call(node.head, negated(u))
    return mirrored if FUNCTIONS[node.head].parity > 0 else negated(mirrored)


@FUNCTION_VALUES.rule(*[f.name for f in FUNCTIONS.values() if f.undoes], having=Call)
def inverse_function(node: Call) -> Expr | None:
    """A function undoes its inverse: exp(ln(u)) → u."""
    (u,) = node.operands
    return u.operands[0] if u.head == FUNCTIONS[node.head].undoes else None


@FUNCTION_VALUES.rule("ln", having=(Call, Power))
def logarithm_of_exponential(node: Call) -> Expr | None:
    """ln(exp(c)) → c, for a real constant c only: ln(exp(2*pi*sqrt(-1))) is 0."""
    match node.operands:
        case [Call("exp", [c])] if sign_of(c) is not None:
            return c
        case [Power(Call("exp", [c]), Integer() as n)] if sign_of(c) is not None:
            return Product((n, c))
    return None


@FUNCTION_VALUES.rule("abs")
def absolute_value(node: Call) -> Expr | None:
    """abs(c) → c or -c for a real constant of known sign, and abs(abs(u)) → abs(u)."""
    (u,) = node.operands
    sign = 1 if u.head == "abs" else sign_of(u)
    return None if sign is None else negated(u) if sign < 0 else u
