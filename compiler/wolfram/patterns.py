"""Matching blanks, and putting values in for names and slots."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import count

from saec.backends.wolfram_names import symbol_name
from saec.ir.binding import is_binder
from saec.ir.functions import function_of
from saec.ir.nodes import Call, Expr, Integer, Symbol
from saec.ir.parts import is_algebraic
from saec.ir.traversal import postorder
from saec.passes.algorithms.dependence import substituted
from saec.wolfram.values import (
    Form,
    UnsupportedError,
    Value,
    call_of,
    head_of,
    identity,
    is_form,
    opened,
)

Bindings = dict[Expr, Value]
#: Whether a test, such as `Positive`, gives `True` for a value.
Test = Callable[[Value, Value], bool]

_PATTERN_HEADS = ("Blank", "Pattern", "PatternTest")
_locals = count(1)


def has_pattern(value: Value) -> bool:
    return isinstance(value, Form) and (
        value.head in _PATTERN_HEADS or any(map(has_pattern, value.parts))
    )


def generality(pattern: Value) -> int:
    """0 for a literal, 2 for what matches anything, and 1 in between."""
    while isinstance(pattern, Form) and pattern.head == "Pattern":
        pattern = pattern.parts[-1]
    return (
        2
        if isinstance(pattern, Form) and (pattern.head, pattern.parts) == ("Blank", ())
        else int(has_pattern(pattern))
    )


def matches(pattern: Value, value: Value, bindings: Bindings, passes: Test) -> bool:
    """Extends `bindings`. Sums and products match only literally: their order is not searched."""
    if not isinstance(pattern, Form):
        return identity(value) == pattern
    match pattern.head, pattern.parts:
        case "Blank", []:
            return True
        case "Blank", [Symbol(head)]:
            return head_of(value) == head
        case "Pattern", [Symbol() as name, inner]:
            return matches(inner, value, bindings, passes) and identity(
                bindings.setdefault(name, value)
            ) == identity(value)
        case "PatternTest", [inner, test]:
            return matches(inner, value, bindings, passes) and passes(test, value)
    form = opened(value)
    return (
        form is not None
        and (form.head, len(form.parts)) == (pattern.head, len(pattern.parts))
        and all(
            matches(p, v, bindings, passes) for p, v in zip(pattern.parts, form.parts, strict=True)
        )
    )


def substitute(value: Value, bindings: Mapping[Expr, Value]) -> Value:
    """`value` with values in the place of symbols, also where a symbol is a head."""
    if not bindings or isinstance(value, float | str):
        return value
    if isinstance(value, Expr):
        return _in_expression(value, bindings)
    if value.head == "Pattern" and value.parts[0] in bindings:
        raise UnsupportedError("a pattern whose name is also bound outside it")
    if value.head == "With" and value.parts and is_form(value.parts[0], "List"):
        return _in_scope(value, bindings)
    parts = [substitute(part, bindings) for part in value.parts]
    head = Symbol(value.head)
    return call_of(bindings[head], parts) if head in bindings else Form(value.head, parts)


def _in_expression(u: Expr, bindings: Mapping[Expr, Value]) -> Value:
    if not u.children:
        return bindings.get(u, u)
    nodes = set(postorder(u))
    used = {x: value for x, value in bindings.items() if x in nodes and value is not x}
    heads = {symbol_name(n.head) for n in nodes if type(n) is Call and not function_of(n)}
    scalars = {
        x: value for x, value in used.items() if isinstance(value, Expr) and is_algebraic(value)
    }
    if len(scalars) == len(used) and not (heads and any(str(x) in heads for x in bindings)):
        return substituted(u, scalars) if used else u
    if any(map(is_binder, nodes)):
        raise UnsupportedError("replacing a function, list or real in an unevaluated derivative")
    return substitute(opened(u) or u, bindings)


def _in_scope(scope: Form, bindings: Mapping[Expr, Value]) -> Form:
    """The locals of an inner `With` are renamed, so that they capture nothing."""
    assert isinstance(scope.parts[0], Form)
    inner, assignments = dict(bindings), list[Value]()
    for assignment in scope.parts[0].parts:
        match assignment:
            case Form(head="Set", parts=[Symbol(name) as local, value]):
                inner[local] = Symbol(f"{name}_{next(_locals)}")
                assignment = Form("Set", (inner[local], substitute(value, bindings)))
        assignments.append(assignment)
    return Form(
        "With", (Form("List", assignments), *[substitute(part, inner) for part in scope.parts[1:]])
    )


def fill_slots(body: Value, arguments: Sequence[Value]) -> Value:
    """What has no slot stays the same form, and so keeps its remembered value."""
    if type(body) is not Form or not body.has_slot:
        return body
    if body.head != "Slot":
        return Form(body.head, [fill_slots(part, arguments) for part in body.parts])
    if (
        len(body.parts) == 1
        and type(index := body.parts[0]) is Integer
        and 0 < (k := int(index)) <= len(arguments)
    ):
        return arguments[k - 1]
    raise UnsupportedError("a slot that the arguments do not fill")
