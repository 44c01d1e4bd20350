"""Matching blanks, and putting values in for names and slots."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from saec.backends.wolfram_names import symbol_name
from saec.ir.binding import fresh, is_binder
from saec.ir.derivatives import PRIME, as_derivative, split_head
from saec.ir.indexed import indexed
from saec.ir.nodes import Expr, Integer, Power, Product, Sum, Symbol
from saec.ir.packed import PackedSum
from saec.ir.parts import is_algebraic
from saec.ir.traversal import postorder
from saec.passes.algorithms.dependence import substituted
from saec.wolfram.normal_form import other_form
from saec.wolfram.values import (
    CALL,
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
_ARITHMETIC = ("Plus", "Times", "Power")
_DEFINING = ("Rule", "RuleDelayed", "Set", "SetDelayed")


def has_pattern(value: Value) -> bool:
    return isinstance(value, Form) and (
        value.head in _PATTERN_HEADS or any(map(has_pattern, value.parts))
    )


def covers(general: Value, special: Value, seen: dict[Value, object] | None = None) -> bool:
    """Whether `general` matches all that `special` does. A test is taken to pass any literal."""
    seen = {} if seen is None else seen
    match general:
        case Form(head="Pattern", parts=[name, inner]):
            is_named = isinstance(special, Form) and special.head == "Pattern"
            same = identity(special) if is_named or not has_pattern(special) else object()
            return seen.setdefault(name, same) == same and covers(inner, special, seen)
    match general, special:
        case _, Form(head="Pattern", parts=[_, inner]):
            return covers(general, inner, seen)
        case Form(head="Blank", parts=[]), _:
            return True
        case Form(head="PatternTest", parts=[a, test]), Form(head="PatternTest", parts=[b, other]):
            return identity(test) == identity(other) and covers(a, b, seen)
        case Form(head="PatternTest", parts=[inner, _]), _:
            return not has_pattern(special) and covers(inner, special, seen)
        case _, Form(head="PatternTest", parts=[inner, _]):
            return covers(general, inner, seen)
        case Form(head="Blank", parts=heads), Form(head="Blank", parts=others):
            return heads == others
        case Form(head="Blank", parts=[Symbol(head)]), _:
            return head_of(special) == head
    if not has_pattern(general):
        return identity(general) == identity(special)
    assert isinstance(general, Form)
    form = opened(special)
    return (
        form is not None
        and (form.head, len(form.parts)) == (general.head, len(general.parts))
        and all(covers(a, b, seen) for a, b in zip(general.parts, form.parts, strict=True))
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
    if value.head in _DEFINING and len(value.parts) == 2:
        value = _without_capture(value, bindings)
    parts = [substitute(part, bindings) for part in value.parts]
    head = Symbol(value.head)
    return call_of(bindings[head], parts) if head in bindings else Form(value.head, parts)


def _in_expression(u: Expr, bindings: Mapping[Expr, Value]) -> Value:
    if not u.children and (u in bindings or not indexed(u)):
        return bindings.get(u, u)
    nodes = set(postorder(u))
    used = {x: value for x, value in bindings.items() if x in nodes and value is not x}
    scalars = {
        x: value for x, value in used.items() if isinstance(value, Expr) and is_algebraic(value)
    }
    stems = {found.base for x in nodes if not x.children and (found := indexed(x))}
    if len(scalars) == len(used) and stems.isdisjoint(bindings) and not _has_head(nodes, bindings):
        return substituted(u, scalars) if used else u
    if any(is_binder(node) and not as_derivative(node) for node in nodes):
        raise UnsupportedError("replacing a function, list or real in an unevaluated sum")
    if (form := opened(u)) is None:
        return u
    if (kind := other_form(u)) and form.head != CALL and _has_head({u}, bindings):
        raise UnsupportedError(f"replacing the head of {kind}")
    return substitute(form, bindings)


def _has_head(nodes: set[Expr], bindings: Mapping[Expr, Value]) -> bool:
    """Whether one of the symbols is the head of one of the nodes."""
    names = {x.name for x in bindings if isinstance(x, Symbol)}
    if names.isdisjoint(_ARITHMETIC):  # then no long sum need be opened
        nodes = {node for node in nodes if not isinstance(node, Sum | Product | Power)}
    elif any(isinstance(node, PackedSum) for node in nodes):
        return True
    return any(node.children and _name_of(node) in names for node in nodes)


def _name_of(u: Expr) -> str:
    return symbol_name(split_head(u.head)[0]) if PRIME in u.head else head_of(u)


def _symbols_in(value: Value) -> set[Expr]:
    if isinstance(value, Form):
        return {Symbol(value.head)}.union(*map(_symbols_in, value.parts))
    return set(postorder(value)) if isinstance(value, Expr) else set()


def _pattern_names(value: Value) -> list[Symbol]:
    match value:
        case Form(head="Pattern", parts=[Symbol() as name, inner]):
            return [name, *_pattern_names(inner)]
        case Form(parts=parts):
            return [name for part in parts for name in _pattern_names(part)]
    return []


def _without_capture(rule: Form, bindings: Mapping[Expr, Value]) -> Form:
    """The rule with other names for those of its patterns that an incoming value has in it."""
    if not (names := _pattern_names(rule.parts[0])):
        return rule
    own = _symbols_in(rule)
    incoming = set[Expr]().union(*[_symbols_in(new) for x, new in bindings.items() if x in own])
    renaming: Bindings = {x: fresh(x, own | incoming) for x in names if x in incoming}

    def renamed(value: Value) -> Value:
        if not isinstance(value, Form):
            return substitute(value, renaming)
        head = renaming.get(Symbol(value.head))
        return Form(value.head if head is None else str(head), map(renamed, value.parts))

    return Form(rule.head, map(renamed, rule.parts)) if renaming else rule


def _in_scope(scope: Form, bindings: Mapping[Expr, Value]) -> Form:
    """The locals of an inner `With` are renamed, so that they capture nothing."""
    assert isinstance(scope.parts[0], Form)
    inner, assignments = dict(bindings), list[Value]()
    taken = _symbols_in(scope).union(*map(_symbols_in, bindings.values()))
    for assignment in scope.parts[0].parts:
        match assignment:
            case Form(head="Set", parts=[Symbol() as local, value]):
                inner[local] = renamed = fresh(local, taken)
                taken.add(renamed)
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
