"""Their assumptions, which `Simplify`, `Refine`, `Limit` and `Integrate` use."""

from __future__ import annotations

from saec.backends.wolfram_names import DOMAINS, read_symbol
from saec.ir.nodes import TRUE, Expr, Symbol
from saec.ir.parts import call
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.engine.context import assumed
from saec.wolfram.commands.arithmetic import algebraic
from saec.wolfram.evaluator import Evaluator, as_tree, builtin
from saec.wolfram.values import Form, UnsupportedError, Value, list_of

_STANDING, _OPTION = Symbol(read_symbol("$Assumptions")), Symbol("Assumptions")
_PREDICATES = {Symbol(domain): name for name, domain in DOMAINS.items()}


@builtin("Element")
def element(kernel: Evaluator, value: Value, domain: Value) -> Value:
    if not isinstance(domain, Symbol) or domain not in _PREDICATES:
        raise UnsupportedError("Element of a domain other than Reals and Integers")
    if isinstance(value, Form) and value.head == "List":
        return kernel.call("And", [element(kernel, item, domain) for item in value.parts])
    return call(_PREDICATES[domain], algebraic(kernel, "Element", value))


@builtin("Assuming", holds=True)
def assuming(kernel: Evaluator, conditions: Value, body: Value) -> Value:
    outer = kernel.values.get(_STANDING)
    kernel.values[_STANDING] = list_of(
        [TRUE if outer is None else outer, kernel.value_of(conditions)]
    )
    kernel.epoch = object()
    try:
        return kernel.value_of(body)
    finally:
        kernel.values.pop(_STANDING, None)
        kernel.values |= {} if outer is None else {_STANDING: outer}
        kernel.epoch = object()


def under_assumptions(kernel: Evaluator, name: str, tree: Expr, given: Value | None) -> Expr:
    """An option takes the place of `$Assumptions`, and a plain argument adds to them."""
    conditions = [kernel.values.get(_STANDING, TRUE), TRUE if given is None else given]
    match given:
        case Form(head="Rule", parts=[option, value]) if option is _OPTION:
            conditions = [value]
    if all(condition is TRUE for condition in conditions):
        return tree
    if (stated := as_tree(kernel.value_of(list_of(conditions)))) is None:
        raise UnsupportedError(f"{name} with this second argument")
    with assumed(with_conditions([stated], notes_emptiness=True)):
        return kernel.simplify(tree)


@builtin("Refine", threads=1)
def refine(kernel: Evaluator, value: Value, given: Value | None = None) -> Value:
    tree = value if isinstance(value, Expr) else algebraic(kernel, "Refine", value)
    return under_assumptions(kernel, "Refine", tree, given)


@builtin("Simplify", threads=1)
def simplify(kernel: Evaluator, value: Value, given: Value | None = None) -> Value:
    tree = value if isinstance(value, Expr) else algebraic(kernel, "Simplify", value)
    return under_assumptions(kernel, "Simplify", call("simplify", tree), given)
