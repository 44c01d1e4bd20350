"""Exact values of the built-in functions, read from their entries."""

from __future__ import annotations

from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.functions.entry import Identity
from saec.ir.functions.gamma import gamma_at_half
from saec.ir.nodes import PI, UNDEFINED, Call, Expr, Factorial, List, Number, Product, Rational, Set
from saec.ir.numeric.balls import imaginary_sign
from saec.ir.parts import call, has_minus_sign, negated, split_coefficient, with_coefficient
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder
from saec.passes.algorithms.facts import Facts
from saec.passes.algorithms.itemwise import NOT_SCALAR, item_by_item
from saec.passes.algorithms.trigonometry.inverses import of_inverse
from saec.passes.engine.names import count_error
from saec.passes.engine.operators import misfit_warning
from saec.passes.engine.rules import BuiltinPass, Rule, summary_of
from saec.passes.engine.workspace import undefined, warn

FUNCTION_VALUES = BuiltinPass("functions", "exact values, symmetries and inverses of functions")
FUNCTION_VALUES.rule(Factorial, *FUNCTIONS, having=NOT_SCALAR)(item_by_item)

_FACTS = Facts()


@FUNCTION_VALUES.rule(*[f.name for f in FUNCTIONS.values() if f.is_variadic])
def items_as_arguments(node: Call) -> Expr | None:
    """The items of one list are the arguments."""
    if len(node.children) != 1:
        return None
    if not isinstance(node.children[0], List | Set):
        warn(misfit_warning(node, FUNCTIONS[node.head].usage))
        return None
    nodes = postorder(node.children[0], lambda u: u.children * isinstance(u, List | Set))
    items = [u for u in nodes if not isinstance(u, List | Set)] or [undefined("the list is empty")]
    return Call(node.head, items) if len(items) > 1 else items[0]


@FUNCTION_VALUES.rule(*[f.name for f in FUNCTIONS.values() if f.takes_reals])
def outside_domain(node: Call) -> Expr | None:
    """A function of real arguments has no value at a complex number."""
    for u in node.children if function_of(node) else ():
        if _FACTS.is_constant(u) and imaginary_sign(u):
            return undefined(f"{node.head} takes real arguments, and {excerpt(u, 40)} is not real")
    return None


@FUNCTION_VALUES.rule(Factorial, only=Rational)
def factorial_of_half(node: Factorial) -> Expr | None:
    """The factorial of half an odd integer is a multiple of sqrt(pi)."""
    return gamma_at_half(split_coefficient(node.operand)[0] + 1)


@FUNCTION_VALUES.rule(*FUNCTIONS)
def exact_value(node: Call) -> Expr | None:
    """Take the function's known value at this argument."""
    function = FUNCTIONS[node.head]
    if not function.takes(len(node.operands)):
        if function.is_reserved:
            raise MathError(count_error(node.head, len(node.operands)))
        return None
    u = node.operands[0]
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
    """Symmetry: f(-u) → f(u) if f is even, and -f(u) if it is odd"""
    u, *others = node.operands
    if others or not has_minus_sign(u):
        return None
    mirrored = call(node.head, negated(u))
    return mirrored if FUNCTIONS[node.head].parity > 0 else negated(mirrored)


@FUNCTION_VALUES.rule(*[f.name for f in FUNCTIONS.values() if f.undoes], having=Call)
def inverse_function(node: Call) -> Expr | None:
    """A function undoes its inverse: exp(ln(u)) → u"""
    u, *others = node.operands
    is_inverse = u.head == FUNCTIONS[node.head].undoes and function_of(u) and not others
    return u.operands[0] if is_inverse else None


@FUNCTION_VALUES.rule(*[f.name for f in FUNCTIONS.values() if f.wave], having=Call)
def side_of_triangle(node: Call) -> Expr | None:
    """sin(acos(c)) → sqrt(1 - c^2) and its kin, for a number c."""
    is_numeric = all(isinstance(c, Number) for u in node.children for c in u.children)
    return of_inverse(node) if is_numeric else None


class _IdentityRule:
    """An identity of the table as a rewrite. Unlike a closure, it can be pickled with a trace."""

    def __init__(self, identity: Identity) -> None:
        self.identity = identity

    def __call__(self, node: Call) -> Expr | None:
        value = self.identity(_FACTS, *node.operands) if function_of(node) else None
        return undefined(f"{excerpt(node)} has no value") if value is UNDEFINED else value


for _function in FUNCTIONS.values():
    for _identity in _function.identities:
        FUNCTION_VALUES.add(
            Rule(
                _identity.__name__,
                summary_of(_identity),
                _IdentityRule(_identity),
                (_function.name,),
            )
        )
