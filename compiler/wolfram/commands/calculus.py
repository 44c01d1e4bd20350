"""Their limits, integrals and equations, in terms of our operators."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from saec.backends.wolfram_names import DOMAINS
from saec.ir.binding import free_symbols, fresh
from saec.ir.calculus import LEFT, RIGHT
from saec.ir.nodes import MINUS_ONE, ONE, ZERO, Expr, List, Number, Set, Symbol, Truth
from saec.ir.parts import call, is_algebraic
from saec.ir.traversal import postorder, replace
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.engine.context import assumed
from saec.passes.engine.workspace import quietly
from saec.wolfram.commands.algebra import variable_in
from saec.wolfram.commands.arithmetic import algebraic, extended, integer
from saec.wolfram.commands.assumptions import under_assumptions
from saec.wolfram.evaluator import Evaluator, as_tree, builtin
from saec.wolfram.values import Form, UnsupportedError, Value, list_of, with_infinite_reals

_DIRECTIONS: dict[Value, list[Expr]] = {
    "FromAbove": [RIGHT], MINUS_ONE: [RIGHT], "FromBelow": [LEFT], ONE: [LEFT], "TwoSided": [],
    Symbol("Reals"): [],
}  # fmt: skip


def _split(
    name: str, arguments: Sequence[Value], *known: str
) -> tuple[list[Value], dict[str, Form]]:
    """The plain arguments, and the rules that set options."""
    plain, options = [], {}
    for argument in arguments:
        match argument:
            case Form(head="Rule", parts=[Symbol(option), _]) if option in known:
                options[option] = argument
            case _:
                plain.append(argument)
    if not plain:
        raise UnsupportedError(f"{name} without a variable")
    return plain, options


def _value(kernel: Evaluator, name: str, tree: Expr, options: Mapping[str, Form]) -> Value:
    found = under_assumptions(kernel, name, tree, options.get("Assumptions"))
    return with_infinite_reals(kernel.simplify(found))


@builtin("Limit", threads=1, protected=False)
def limit(kernel: Evaluator, value: Value, *rest: Value) -> Value:
    plain, options = _split("Limit", rest, "Direction", "Assumptions")
    direction = (
        kernel.forced(options["Direction"].parts[1]) if "Direction" in options else "TwoSided"
    )
    match plain:
        case [Form(head="Rule", parts=[Symbol() as x, point])] if direction in _DIRECTIONS:
            u, a = algebraic(kernel, "Limit", value), extended(kernel, "Limit", point)
            return _value(kernel, "Limit", call("limit", u, x, a, *_DIRECTIONS[direction]), options)
    raise UnsupportedError("Limit with anything but x -> a, a real Direction and Assumptions")


@builtin("Integrate", threads=1, protected=False)
def integrate(kernel: Evaluator, value: Value, *rest: Value) -> Value:
    """The last variable is the innermost."""
    plain, options = _split("Integrate", rest, "Assumptions")
    u = algebraic(kernel, "Integrate", value)
    for specification in reversed(plain):
        match specification:
            case Symbol() as x if type(x) is Symbol:
                u = call("integrate", u, x)
            case Form(head="List", parts=[Symbol() as x, a, b]) if type(x) is Symbol:
                u = call("integrate", u, x, *[extended(kernel, "Integrate", end) for end in (a, b)])
            case _:
                raise UnsupportedError("Integrate with anything but x or {x, a, b}")
    return _value(kernel, "Integrate", u, options)


@builtin("NIntegrate", threads=1, protected=False)
def numeric_integral(kernel: Evaluator, value: Value, *rest: Value) -> Value:
    with quietly():
        return kernel.call("N", [integrate(kernel, value, *rest)])


@builtin("Solve", protected=False)
def solve(
    kernel: Evaluator, given: Value, wanted: Value | None = None, domain: Value | None = None
) -> Value:
    """A list of rules for each solution. Inequalities among the equations are assumed."""
    tree = as_tree(kernel.forced(given))
    stated = (
        []
        if tree is None
        else list(postorder(tree, lambda u: u.children * (u.head in ("list", "and"))))
    )
    stated = [u for u in stated if u.head not in ("list", "and")]
    if tree is None or any(is_algebraic(u) and u.head not in DOMAINS for u in stated):
        raise UnsupportedError("Solve of anything but equations")
    named = (
        free_symbols(tree)
        if wanted is None
        else wanted.parts
        if isinstance(wanted, Form) and wanted.head == "List"
        else [wanted]
    )
    unknowns = [variable_in(kernel, "Solve", x) for x in named]
    conditions = [u for u in stated if u.head != "=" and not isinstance(u, Truth)]
    if domain is not None:
        conditions.append(
            algebraic(kernel, "Solve", kernel.call("Element", [unknowns[0], domain])).rebuild(
                unknowns
            )
        )
    with assumed(with_conditions(conditions)):
        found = kernel.simplify(
            call("solve", List(u for u in stated if u not in conditions), List(unknowns))
        )
    if not isinstance(found, Set):
        raise UnsupportedError("Solve of this equation")
    return list_of(
        list_of(
            Form("Rule", (x, kernel.forced(u)))
            for x, u in zip(unknowns, row.children, strict=True)
            if u is not x
        )
        for row in found
    )


@builtin("Root", protected=False)
def root(kernel: Evaluator, function: Value, index: Value, _: Value = ZERO) -> Value:
    slot = Symbol("#1")
    body = kernel.simplify(algebraic(kernel, "Root", kernel.apply(function, [slot])))
    x = fresh(Symbol("x"), {*postorder(body), *kernel.values})
    return call("root_of", replace(body, {slot: x}), x, Number(integer(kernel, "Root", index)))
