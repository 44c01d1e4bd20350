"""The operators that take an expression apart or build one; lists, sets, integer division."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpz

from saec.ir.binding import free_symbols
from saec.ir.derivatives import PRIME, Derivative, as_derivative, is_unknown_call
from saec.ir.errors import MathError
from saec.ir.indexed import INDEX, MATRIX_PRODUCT
from saec.ir.limits import require
from saec.ir.nodes import UNDEFINED, Call, Expr, Integer, List, Number, Rational, Set, Symbol, make
from saec.ir.order import ordered
from saec.ir.packed import PackedSum
from saec.ir.parts import (
    base_and_exponent,
    call,
    minus,
    over,
    product_of,
    split_coefficient,
    sum_of,
    truth,
)
from saec.ir.printing.text import excerpt
from saec.ir.traversal import operands_of, postorder
from saec.passes.algorithms.dependence import substituted
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.polynomials.monomials import contains_any
from saec.passes.engine.context import simplified
from saec.passes.engine.names import derivative_at, named_call
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workspace import undefined

STRUCTURE = OperatorPass("structure", "operands, substitution, lists and sets")

#: The kinds that are not named by their head. Relations and connectives have names that read back.
_KINDS = {
    "+": "sum", "*": "product", "^": "power", "!": "factorial",
    "=": "equal", "!=": "unequal", "<": "less", "<=": "less_equal", ">": "greater",
    ">=": "greater_equal", "and": "conjunction", "or": "disjunction", "not": "negation",
}  # fmt: skip
_HEADS = {name: head for head, name in _KINDS.items()}
#: With the notations, whose names do not read back.
_ALL_KINDS = _KINDS | {INDEX: "index", MATRIX_PRODUCT: "matrix_product"}


@STRUCTURE.rule(Set)
def sort_set(node: Set) -> Expr:
    """A set is sorted, and holds no duplicates."""
    return Set(ordered(dict.fromkeys(node.operands)))


@STRUCTURE.operator("kind(e)", "kind(m*x + b)")
def kind(u: Expr) -> Expr:
    """integer, fraction, symbol, sum, product, power, factorial, list, set, or a call's name."""
    if isinstance(u, Number | Symbol):
        return Symbol(
            "symbol"
            if isinstance(u, Symbol)
            else "integer"
            if isinstance(u, Integer)
            else "fraction"
        )
    return Symbol("primed" if PRIME in u.head else _ALL_KINDS.get(u.head, u.head))


def _operands(u: Expr) -> Sequence[Expr]:
    return (Number(u.value.p), Number(u.value.q)) if isinstance(u, Rational) else u.operands


@STRUCTURE.operator("number_of_operands(e)", "number_of_operands(m*x + b)")
def number_of_operands(u: Expr) -> Expr:
    """How many operands the expression has; a fraction has two."""
    return Number(len(u.polynomial if isinstance(u, PackedSum) else _operands(u)))


@STRUCTURE.operator("operand(e, i: integer)", "operand(m*x + b, 2)")
def operand(u: Expr, i: int) -> Expr:
    """The i-th operand, counted from 1 in the order of the simplified form."""
    if isinstance(u, PackedSum):
        count = len(u.polynomial)
        return u.polynomial.term(count - i) if 1 <= i <= count else UNDEFINED
    return _operands(u)[i - 1] if 1 <= i <= len(_operands(u)) else UNDEFINED


@STRUCTURE.operator("complete_sub_expression(e)", "complete_sub_expression(a*sin(x))")
def complete_sub_expression(u: Expr) -> Expr:
    """The set of the expression and all its operands, recursively."""
    return Set(postorder(u, operands_of))


@STRUCTURE.operator("free_of(e, t)", "free_of((a + b + c)*d, a + b)", aliases=("set_free_of",))
def free_of(u: Expr, t: Expr) -> Expr:
    """Whether t, or every member of a set t, is no complete subexpression."""
    return truth(not contains_any(u, t.operands if isinstance(t, Set) else [t]))


@STRUCTURE.operator(
    "substitute(e, t: bound, r)",
    "substitute(x - 2*y, [x, y], [y, x])",
    aliases=("subs",),
    check=lambda probe, result, u, t, r: probe.same(call("substitute", u, t, r), result),
    meaning=lambda at, u, t, r: at.substitution(u, t, r),
    title="Substitute",
)
def substitute(u: Expr, t: Expr, r: Expr) -> Expr:
    """Replace every complete subexpression t by r; with two lists, all at once."""
    if type(t) is not List or type(r) is not List:
        if type(t) in (List, Set) and not contains_any(u, [t]):
            raise MathError("substitute(e, t, r) needs two lists to replace several things at once")
        return _substituted(u, {t: r})
    if len(t) != len(r):
        raise MathError(f"substitute needs lists of one length, not of {len(t)} and {len(r)}")
    if len(set(t)) < len(t):
        raise MathError(f"substitute is given the same target twice in {excerpt(t)}")
    return _substituted(u, dict(zip(t, r, strict=True)))


def _substituted(u: Expr, replacements: dict[Expr, Expr]) -> Expr:
    """A value goes into a derivative's argument, and a formula for f(x) reaches f'(u)."""
    if u.head != "diff" and Call not in map(type, replacements):
        return substituted(u, replacements)
    functions = {t.head: t for t in replacements if is_unknown_call(t) and PRIME not in t.head}
    if u.head == "diff" and (derivative := as_derivative(u)) and u not in replacements:
        if replacements.keys().isdisjoint(postorder(u, lambda v: v.children[: v.head == "diff"])):
            return substituted(derivative.primed(), replacements)
    for node in postorder(u) if functions else ():
        if PRIME in node.head and (found := as_derivative(node)) and found.name in functions:
            target = functions[found.name]
            arguments = [substituted(v, replacements) for v in found.arguments]
            if (
                value := _derivative_of(target, replacements[target], found, arguments)
            ) is not None:
                replacements.setdefault(node, value)
    return substituted(u, replacements)


def _derivative_of(
    target: Expr, formula: Expr, wanted: Derivative, arguments: Sequence[Expr]
) -> Expr | None:
    """Given that the call `target` is this formula."""
    variables = target.children
    if len(variables) != len(arguments):
        return None
    if len({x for x in variables if type(x) is Symbol}) == len(variables):
        return derivative_at(formula, variables, wanted.orders, arguments)
    if variables != wanted.arguments or len(variables) > 1:
        return None
    require("symbolic_order", wanted.orders[0], "this derivative")
    for _ in range(wanted.orders[0]):  # df/du is (df/dx)/(du/dx), for every symbol x of u alike
        rates = [
            over(call("diff", formula, x), call("diff", variables[0], x))
            for x in free_symbols(variables[0])
        ]
        if not rates or not all(is_zero(simplified(minus(r, rates[0]))) for r in rates[1:]):
            return None
        formula = simplified(rates[0])
    return formula


def mapped(u: Expr, function: Callable[[Expr], Expr]) -> Expr:
    """`u` with `function` applied to each operand; an atom has none to map over."""
    if isinstance(u, Number | Symbol):
        return UNDEFINED
    return make(u.head, map(function, u.operands))


@STRUCTURE.operator("map(f: name, e, *r)", "map(f, a + b)")
def map_(name: str, u: Expr, *extra: Expr) -> Expr:
    """Apply the function f to each operand, with any further arguments."""
    return mapped(u, lambda operand: named_call(name, (operand, *extra)))


@STRUCTURE.operator("construct(kind: name, L)", "construct(product, [x, 2, x])")
def construct(name: str, operands: Sequence[Expr]) -> Expr:
    """A new node of this kind, or a call of this function."""
    match name, operands:
        case "sum", _:
            return sum_of(operands)
        case "product", _:
            return product_of(operands)
        case "fraction", [Integer(), Integer()]:
            return make("/", operands)
        case "integer" | "fraction" | "symbol", _:
            raise MathError(f"construct cannot make {name} from {excerpt(List(operands))}")
    if name not in _HEADS:
        return named_call(name, operands)
    try:
        return make(_HEADS[name], operands)
    except ValueError:
        raise MathError(f"construct cannot make a {name} of {len(operands)} operands") from None


@STRUCTURE.operator("base(u)", "base(x^2)")
def base(u: Expr) -> Expr:
    """The base by which a product merges this factor; Undefined for a number."""
    return UNDEFINED if isinstance(u, Number) else base_and_exponent(u)[0]


@STRUCTURE.operator("exponent(u)", "exponent(x^2)")
def exponent(u: Expr) -> Expr:
    """The exponent that goes with the base; Undefined for a number."""
    return UNDEFINED if isinstance(u, Number) else base_and_exponent(u)[1]


@STRUCTURE.operator("term(u)", "term(2*x*y)")
def term(u: Expr) -> Expr:
    """The part by which a sum merges this term; Undefined for a number."""
    return UNDEFINED if isinstance(u, Number) else product_of(split_coefficient(u)[1])


@STRUCTURE.operator("const(u)", "const(2*x*y)")
def const(u: Expr) -> Expr:
    """The numeric coefficient that goes with the term; Undefined for a number."""
    return UNDEFINED if isinstance(u, Number) else Number(split_coefficient(u)[0])


@STRUCTURE.operator("first(L)", "first([a, b, c])")
def first(items: Sequence[Expr]) -> Expr:
    """The first item; Undefined if there is none."""
    return items[0] if items else UNDEFINED


@STRUCTURE.operator("rest(L)", "rest([a, b, c])")
def rest(items: Sequence[Expr]) -> Expr:
    """The list without its first item; Undefined if there is none."""
    return List(items[1:]) if items else UNDEFINED


@STRUCTURE.operator("adjoin(e, L)", "adjoin(c, [a, b])")
def adjoin(item: Expr, items: Sequence[Expr]) -> Expr:
    """The list with one more item in front."""
    return List((item, *items))


@STRUCTURE.operator("join(L, *M)", "join([a], [b, c])")
def join(*lists: Sequence[Expr]) -> Expr:
    """The lists one after another."""
    require("terms", sum(map(len, lists)), "this list")
    return List(item for items in lists for item in items)


@STRUCTURE.operator("union(A, *B)", "union({a, b}, {b, c})")
def union(*sets: Sequence[Expr]) -> Expr:
    """What is in any of the sets."""
    return Set(item for items in sets for item in items)


@STRUCTURE.operator("intersection(A, *B)", "intersection({a, b}, {b, c})")
def intersection(items: Sequence[Expr], *others: Sequence[Expr]) -> Expr:
    """What is in all of the sets."""
    common = set(items).intersection(*others)
    return Set(item for item in items if item in common)


@STRUCTURE.operator("difference(A, B)", "difference({a, b}, {b, c})")
def difference(items: Sequence[Expr], others: Sequence[Expr]) -> Expr:
    """What is in the first set and not in the second."""
    excluded = set(others)
    return Set(item for item in items if item not in excluded)


@STRUCTURE.operator("member(e, A: collection)", "member(a, {a, b})")
def member(item: Expr, items: Sequence[Expr]) -> Expr:
    """Whether the set or list holds this very expression."""
    return truth(item in items)


@STRUCTURE.operator("iquot(a: integer, b: integer)", "iquot(-7, 2)")
def iquot(a: int, b: int) -> Expr:
    """The integer quotient that leaves a remainder from 0 to abs(b) - 1."""
    if not b:
        return undefined("division by zero")
    quotient = fmpz(a) // abs(b)
    return Number(quotient if b > 0 else -quotient)


@STRUCTURE.operator("irem(a: integer, b: integer)", "irem(-7, 2)")
def irem(a: int, b: int) -> Expr:
    """The remainder of integer division, from 0 to abs(b) - 1."""
    return Number(fmpz(a) % abs(b)) if b else undefined("division by zero")
