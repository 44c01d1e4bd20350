"""The evaluator's values: expressions of the IR, machine reals, strings, and forms over them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from typing import TypeAlias

from saec.backends.wolfram_names import symbol_name
from saec.ir.binding import index_of
from saec.ir.branches import branches_of, is_piecewise
from saec.ir.calculus import SIDES, is_integral, is_limit
from saec.ir.derivatives import as_derivative
from saec.ir.errors import MathError
from saec.ir.functions import function_of
from saec.ir.indexed import indexed
from saec.ir.nodes import EULER, Call, Expr, List, Number, Symbol
from saec.ir.parts import infinite_sign
from saec.wolfram.normal_form import complex_parts

#: `Infinity` and `-Infinity` are floats.
Value: TypeAlias = "Expr | Form | float | str"

NULL, FAILED = Symbol("Null"), Symbol("_Failed")
#: Their name for each head of the IR.
HEADS = {
    "+": "Plus", "*": "Times", "^": "Power", "!": "Factorial", "list": "List", "=": "Equal",
    "!=": "Unequal", "<": "Less", "<=": "LessEqual", ">": "Greater", ">=": "GreaterEqual",
    "and": "And", "or": "Or", "not": "Not", "diff": "D",
}  # fmt: skip


class Form:
    """`head[parts]`. A head that is a symbol is held as its name; any other is applied by `Call`.

    As in Mathematica, a form remembers its value until a definition changes.
    """

    __slots__ = ("epoch", "has_slot", "head", "parts", "value")

    def __init__(self, head: str, parts: Iterable[Value]) -> None:
        self.head = head
        self.parts = parts = tuple(parts)
        self.epoch: object = None
        self.value: Value = NULL
        self.has_slot: bool = head == "Slot"
        if head != "Function":
            for part in parts:
                if type(part) is Form and part.has_slot:
                    self.has_slot = True


#: The head of `g[x]` where `g` is no symbol; `g` is its first part.
CALL = "#call"


def call_of(function: Value, arguments: Iterable[Value]) -> Form:
    return (
        Form(function.name, arguments)
        if type(function) is Symbol
        else Form(CALL, (function, *arguments))
    )


def derivative_of(function: Value, orders: Iterable[int]) -> Form:
    """`Derivative[orders][function]`"""
    return call_of(Form("Derivative", map(Number, orders)), [function])


def list_of(items: Iterable[Value]) -> Form:
    return Form("List", items)


def with_infinite_reals(u: Expr) -> Value:
    return sign * math.inf if (sign := infinite_sign(u)) else u


def is_form(value: Value, head: str) -> bool:
    return type(value) is Form and value.head == head


def opened(value: Value) -> Form | None:
    """A simplified value as its head and parts; `None` for an atom."""
    if not isinstance(value, Expr):
        return value if isinstance(value, Form) else None
    if (found := indexed(value)) and type(found.base) is Symbol:
        return Form("Subscript", (found.base, *found.indices))
    if isinstance(value, Number | Symbol) or value is EULER or complex_parts(value):
        return None
    if (derivative := as_derivative(value)) and any(derivative.orders):
        entry = function_of(derivative.function)
        symbol = Symbol(entry.wolfram if entry else symbol_name(derivative.name))
        return call_of(derivative_of(symbol, derivative.orders), derivative.arguments)
    match value:
        case Call() if is_piecewise(value):
            *cases, (last, _) = branches_of(value)
            return Form("Piecewise", (list_of(map(list_of, cases)), last))
        case Call(name, [body, *iterator]) if index_of(value):
            return Form(name.title(), (body, list_of(iterator)))
        case Call(_, [body, x, *ends]) if is_integral(value):
            return Form(
                "Integrate", (body, list_of((x, *map(with_infinite_reals, ends))) if ends else x)
            )
        case Call(_, [body, x, point, *side]) if is_limit(value):
            options = [Form("Rule", (Symbol("Direction"), Number(-SIDES[mark]))) for mark in side]
            return Form("Limit", (body, Form("Rule", (x, with_infinite_reals(point))), *options))
        case Call("exp", [w]):
            return Form("Power", (EULER, w))
        case Call("diff", [f, x, order]):
            return Form("D", (f, list_of((x, order))))
        case Call("substitute", [f, x, r]):
            pairs = (
                zip(x, r, strict=True) if isinstance(x, List) and isinstance(r, List) else [(x, r)]
            )
            return Form("ReplaceAll", (f, list_of(Form("Rule", pair) for pair in pairs)))
    if function := function_of(value):
        positions = function.wolfram_order(len(value.operands))
        return Form(function.wolfram, [value.operands[i] for i in positions])
    return Form(HEADS.get(value.head) or symbol_name(value.head), value.operands)


def head_of(value: Value) -> str:
    if isinstance(value, Number):
        return type(value).__name__
    if isinstance(value, float | str):
        return (
            "String"
            if isinstance(value, str)
            else "Real"
            if abs(value) < float("inf")
            else "DirectedInfinity"
        )
    if (form := opened(value)) is not None:
        return form.head
    return "Symbol" if isinstance(value, Symbol) or value is EULER else "Complex"


def identity(value: Value) -> Hashable:
    """Equal for simplified values that are the same."""
    return (value.head, *map(identity, value.parts)) if isinstance(value, Form) else value


class UnsupportedError(MathError):
    """The input is outside the subset, so no value is given."""

    def __init__(self, subject: str) -> None:
        super().__init__(f"{subject} is outside the subset of the Wolfram Language that saec has")
