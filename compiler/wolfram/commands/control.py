"""Definitions, scopes, conditions, replacement, and text."""

from __future__ import annotations

from collections.abc import Sequence

from saec.frontend.source import MisreadError
from saec.ir.branches import PIECEWISE, are_branches
from saec.ir.errors import MathError
from saec.ir.indexed import item
from saec.ir.limits import require
from saec.ir.nodes import (
    EULER_GAMMA,
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Call,
    Connective,
    Expr,
    Integer,
    Product,
    Sum,
    Symbol,
    Truth,
)
from saec.ir.parts import is_algebraic
from saec.wolfram.commands.arithmetic import integer
from saec.wolfram.commands.lists import parts_of
from saec.wolfram.evaluator import (
    HISTORY_LENGTH,
    Evaluator,
    as_tree,
    builtin,
    from_tree,
    is_protected,
)
from saec.wolfram.patterns import Bindings, matches, substitute
from saec.wolfram.reader import inputs_of
from saec.wolfram.values import CALL, NULL, Form, UnsupportedError, Value, call_of, is_form, list_of


class ExitRequest(BaseException):
    """`Exit[]` or `Quit[]` was evaluated."""


def _inert(name: str, count: Sequence[int], holds: bool = False) -> None:
    def form(kernel: Evaluator, *parts: Value) -> Value:
        if len(parts) not in count:
            raise UnsupportedError(f"{name} with {len(parts)} arguments")
        return Form(name, parts)

    builtin(name, holds=holds)(form)


_inert("Rule", [2])
_inert("Function", [1], holds=True)
_inert("Slot", [1])
_inert("Blank", [0, 1], holds=True)
_inert("Pattern", [2], holds=True)
_inert("PatternTest", [2])


@builtin("RuleDelayed", holds=True)
def delayed_rule(kernel: Evaluator, left: Value, right: Value) -> Value:
    return Form("RuleDelayed", (kernel.value_of(left), right))


@builtin("CompoundExpression", holds=True)
def compound(kernel: Evaluator, *steps: Value) -> Value:
    pending, value = list(steps[::-1]), NULL
    while pending:
        if isinstance(step := pending.pop(), Form) and step.head == "CompoundExpression":
            pending += step.parts[::-1]
        elif (value := kernel.evaluate(step)) is not NULL:  # type: ignore[assignment]
            kernel.suppressed = value
    return value


def own_symbol(name: str, target: Value) -> Symbol:
    if type(target) is not Symbol or is_protected(target.name) or target in (NULL, EULER_GAMMA):
        raise MathError(f"{name} needs a symbol or a function of your own; built-ins are protected")
    return target


def _subscripted(parts: Sequence[Value]) -> Value:
    base, *indices = parts or [NULL]
    scalars = [i for i in indices if isinstance(i, Expr) and is_algebraic(i)]
    if type(base) is Symbol and indices and len(scalars) == len(indices):
        return item(base, scalars)
    return Form("Subscript", parts)


@builtin("Subscript", protected=False)
def subscript(kernel: Evaluator, *parts: Value) -> Value:
    """A variable in its own right."""
    return _subscripted(list(map(kernel.forced, parts)))


def _assign(kernel: Evaluator, target: Value, value: Value) -> None:
    if isinstance(target, Form) and target.head == "List":
        if not (
            isinstance(value, Form)
            and value.head == "List"
            and len(value.parts) == len(target.parts)
        ):
            raise MathError("the two sides of this assignment are not lists of one length")
        for pair in zip(target.parts, value.parts, strict=True):
            _assign(kernel, *pair)
    elif isinstance(target, Form) and target.head not in (CALL, "Part"):
        if (symbol := own_symbol("a definition", Symbol(target.head))) in kernel.values:
            raise MathError(f"{symbol} has a value, so it cannot be defined as a function")
        kernel.define(pattern := Form(target.head, map(kernel.value_of, target.parts)), value)
        if target.head == "Subscript" and type(name := _subscripted(pattern.parts)) is Symbol:
            kernel.values[name] = value  # for the expressions that already have it
    else:
        kernel.values[own_symbol("an assignment", target)] = value
        kernel.epoch = object()


@builtin("Set", holds=True)
def set_(kernel: Evaluator, target: Value, source: Value) -> Value:
    _assign(kernel, target, value := kernel.value_of(source))
    return value


@builtin("SetDelayed", holds=True)
def set_delayed(kernel: Evaluator, target: Value, source: Value) -> Value:
    _assign(kernel, target, source)
    return NULL


@builtin("Clear", "ClearAll", holds=True)
def clear(kernel: Evaluator, *targets: Value) -> Value:
    for target in targets:
        kernel.values.pop(symbol := own_symbol("Clear", target), None)
        kernel.functions.pop(symbol.name, None)
    kernel.epoch = object()
    return NULL


@builtin("With", holds=True)
def with_(kernel: Evaluator, constants: Value, body: Value) -> Value:
    bindings = Bindings()
    for assignment in (
        constants.parts if isinstance(constants, Form) and constants.head == "List" else [NULL]
    ):
        match assignment:
            case Form(head="Set", parts=[Symbol() as name, value]):
                bindings[name] = kernel.value_of(value)
            case _:
                raise MathError("With needs a list of assignments, such as {a = 1}")
    return kernel.evaluate(substitute(body, bindings))


@builtin("If", holds=True)
def if_(
    kernel: Evaluator,
    condition: Value,
    then: Value,
    otherwise: Value = NULL,
    undecided: Value | None = None,
) -> Value:
    test = kernel.value_of(condition)
    branch = then if test is TRUE else otherwise if test is FALSE else undecided
    return Form("If", (test, then, otherwise)) if branch is None else kernel.evaluate(branch)


@builtin("Piecewise", holds=True, protected=False)
def piecewise(kernel: Evaluator, cases: Value, otherwise: Value = ZERO) -> Value:
    """A value is evaluated only if its condition may hold."""

    def items(value: Value) -> Sequence[Value]:
        value = value if is_form(value, "List") else kernel.evaluate(value)
        if not (isinstance(value, Form) and value.head == "List"):
            raise MathError("Piecewise needs a list of pairs, such as {{v, x > 0}}")
        return value.parts

    undecided: list[Value] = []
    for pair in map(items, items(cases)):
        if len(pair) != 2:
            raise MathError("Piecewise needs a list of pairs, such as {{v, x > 0}}")
        if (condition := kernel.value_of(pair[1])) is TRUE:
            otherwise = pair[0]
            break
        if condition is not FALSE:
            undecided += [kernel.evaluate(pair[0]), condition]
    last = kernel.evaluate(otherwise)
    if not undecided:
        return last
    if (tree := as_tree(list_of([*undecided, last]))) is None or not are_branches(tree.children):
        raise UnsupportedError("Piecewise of such values or conditions")
    return from_tree(kernel.simplify(Call(PIECEWISE, tree.children)))


@builtin("UnitStep", threads=1, protected=False)
def unit_step(kernel: Evaluator, value: Value) -> Value:
    return piecewise(kernel, list_of([list_of([ONE, Form("GreaterEqual", (value, ZERO))])]))


def _connective(name: str, decisive: Truth) -> None:
    def connect(kernel: Evaluator, *operands: Value) -> Value:
        pending, undecided = list(operands[::-1]), []
        while pending:
            if isinstance(operand := pending.pop(), Form) and operand.head == name:
                pending += operand.parts[::-1]
            elif (value := kernel.value_of(operand)) is decisive:
                return decisive
            elif not isinstance(value, Expr):
                raise UnsupportedError(f"{name} of this value")
            else:
                undecided.append(value)
        return Connective(name.lower(), undecided) if undecided else FALSE if decisive else TRUE

    builtin(name, holds=True)(connect)


_connective("And", FALSE)
_connective("Or", TRUE)


@builtin("Not")
def not_(kernel: Evaluator, operand: Value) -> Value:
    if not isinstance(operand, Expr):
        raise UnsupportedError("Not of this value")
    return Connective("not", (operand,))


@builtin("ReplaceAll")
def replace_all(kernel: Evaluator, value: Value, rules: Value) -> Value:
    given = rules.parts if isinstance(rules, Form) and rules.head == "List" else (rules,)
    if given and all(is_form(rule, "List") for rule in given):
        return list_of([replace_all(kernel, value, alternative) for alternative in given])
    pairs = [
        rule.parts
        for rule in map(kernel.forced, given)
        if isinstance(rule, Form) and rule.head in ("Rule", "RuleDelayed")
    ]
    if len(pairs) < len(given):
        raise MathError("/. needs a rule or a list of rules")
    if any(isinstance(left, Sum | Product) for left, _ in pairs):
        raise UnsupportedError("a rule for a sum or product")

    def replaced(node: Value) -> Value:
        for left, right in pairs:
            if matches(left, node, bindings := Bindings(), kernel.passes):
                return substitute(right, bindings)
        if (form := parts_of(kernel, "/.", node, ordered=False)) is None:
            return node
        parts = list(map(replaced, form.parts))
        if form.head == CALL:
            return Form(CALL, parts)
        return call_of(replaced(Symbol(form.head)), parts)

    value = kernel.forced(value)
    symbols: Bindings = {left: right for left, right in reversed(pairs) if type(left) is Symbol}
    is_plain = all(type(left) is Symbol for left, _ in pairs)
    if is_plain and is_form(value, "SeriesData"):
        raise UnsupportedError("/. on a series, before Normal,")
    return kernel.evaluate(substitute(value, symbols) if is_plain else replaced(value))


@builtin("Out")
def out(kernel: Evaluator, number: Value | None = None) -> Value:
    n = -1 if number is None else integer(kernel, "Out", number)
    back = -n if n < 0 else kernel.line + 1 - n
    if not 0 < back <= len(kernel.history):
        raise MathError(f"there is no such output; the last {HISTORY_LENGTH} are kept")
    return kernel.evaluate(kernel.history[-back])


@builtin("ToString")
def to_string(kernel: Evaluator, value: Value, form: Value | None = None) -> Value:
    value = kernel.forced(value)
    if form is None and isinstance(value, str):
        return value
    if form is not Symbol("InputForm") and not (
        form is None and isinstance(value, Integer | Symbol)
    ):
        raise UnsupportedError("ToString in any form but InputForm")
    return kernel.printer.show(value)


@builtin("InputForm")
def input_form(kernel: Evaluator, value: Value) -> Value:
    return value


@builtin("ToExpression", threads=1)
def to_expression(kernel: Evaluator, text: Value) -> Value:
    if not isinstance(text, str):
        raise MathError("ToExpression needs a string")
    try:
        forms = [kernel.reader.parse(text, span) for span in inputs_of(text)]
    except MisreadError as error:
        raise MathError(f"ToExpression cannot read its string: {error}") from None
    return [NULL, *map(kernel.evaluate, forms)][-1]


@builtin("StringJoin")
def string_join(kernel: Evaluator, *parts: Value) -> Value:
    texts = [part for part in parts if isinstance(part, str)]
    if len(texts) < len(parts):
        raise MathError("<> needs strings")
    require("output", sum(map(len, texts)), "this string")
    return "".join(texts)


@builtin("Print")
def print_(kernel: Evaluator, *values: Value) -> Value:
    def shown(value: Value) -> str:
        if isinstance(value, Form) and value.head == "List":
            return f"{{{', '.join(map(shown, value.parts))}}}"
        return value if isinstance(value, str) else kernel.printer.show(kernel.forced(value))

    kernel.write("".join(map(shown, values)))
    kernel.epoch = object()
    return NULL


@builtin("Exit", "Quit")
def exit_(kernel: Evaluator, status: Value = NULL) -> Value:
    raise ExitRequest(0 if status is NULL else integer(kernel, "Exit", status) % 256)
