"""Conversion to and from SymPy's expressions, which computes nothing."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from operator import attrgetter
from typing import Any

from flint import fmpq

from saec.api import (
    ExprLike,
    as_expression,
    in_context,
    nested,
    remarks_as_warnings,
    run_tree,
    symbols,
)
from saec.driver import Plan
from saec.frontend.lexer import exact_decimal
from saec.ir.arrows import ARROW
from saec.ir.binding import fresh, index_of, is_operator
from saec.ir.branches import PIECEWISE, is_piecewise
from saec.ir.calculus import LEFT, RIGHT, is_integral, is_limit, is_root_of
from saec.ir.derivatives import PRIME, as_derivative
from saec.ir.errors import MathError, SaecError
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.indexed import INDEX, MATRIX_PRODUCT, indexed, item
from saec.ir.nodes import (
    EULER,
    EULER_GAMMA,
    FALSE,
    HALF,
    IMAGINARY_UNIT,
    INFINITY,
    ONE,
    PI,
    TRUE,
    TWO,
    UNDEFINED,
    ZERO,
    Call,
    Expr,
    List,
    Number,
    Product,
    Relation,
    Symbol,
    make,
)
from saec.ir.numeric.balls import imaginary_sign
from saec.ir.parts import call, minus, over, signed_infinity
from saec.ir.printing.text import excerpt
from saec.ir.ranges import EVEN, NONNEGATIVE, NONZERO, ODD, POSITIVE, REAL, WHOLE, Range
from saec.ir.traversal import fold, operands_of, postorder
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.engine.context import assumed, assumptions, reasoner
from saec.passes.engine.names import is_reserved, named_call

#: SymPy's class for each head.
_CLASSES = {
    "+": "Add", "*": "Mul", "^": "Pow", "!": "factorial", "set": "FiniteSet", "=": "Equality",
    "!=": "Unequality", "<": "StrictLessThan", "<=": "LessThan", ">": "StrictGreaterThan",
    ">=": "GreaterThan", "and": "And", "or": "Or", "not": "Not",
} | {name: f.spelling.sympy for name, f in FUNCTIONS.items() if f.spelling.sympy}  # fmt: skip
_ITERATED = {"sum": "Sum", "product": "Product"}
_OF_MATRICES = {
    "Determinant": "det", "Transpose": "transpose", "Trace": "matrix_trace",
    "MatAdd": "+",
}  # fmt: skip


def _compared(head: str) -> Callable[[Expr], Expr]:
    return lambda x: Relation(head, (x, ZERO))


#: SymPy's assumptions that are conditions of ours, each with the range that it gives.
_PROPERTIES: dict[str, tuple[Callable[[Expr], Expr], Range]] = {
    "real": (partial(call, "real"), REAL),
    "integer": (partial(call, "integer"), WHOLE),
    "even": (lambda n: call("integer", over(n, TWO)), EVEN),
    "odd": (lambda n: call("integer", over(minus(n, ONE), TWO)), ODD),
    "positive": (_compared(">"), POSITIVE),
    "negative": (_compared("<"), -POSITIVE),
    "nonnegative": (_compared(">="), NONNEGATIVE),
    "nonpositive": (_compared("<="), -NONNEGATIVE),
    "nonzero": (lambda x: List((call("real", x), _compared("!=")(x))), REAL.within(NONZERO)),
}


def _sympy() -> Any:
    try:
        import sympy
        import sympy.codegen.cfunctions
    except ImportError:
        raise SaecError("conversion needs SymPy; install it with: pip install sympy") from None
    return sympy


def _constants(sympy: Any) -> dict[Expr, Any]:
    return {
        PI: sympy.pi,
        INFINITY: sympy.oo,
        EULER_GAMMA: sympy.EulerGamma,
        EULER: sympy.E,
        IMAGINARY_UNIT: sympy.I,
        TRUE: sympy.true,
        FALSE: sympy.false,
        UNDEFINED: sympy.nan,
    }


def _properties(x: Expr) -> dict[str, bool]:
    """What SymPy can hold of the assumptions about one symbol."""
    if x not in assumptions().about:
        return {}
    r = reasoner().range(x)
    found = {name: True for name, (_, wanted) in _PROPERTIES.items() if r.implies(wanted)}
    return found or ({"zero": False} if r.excludes_zero else {})


def to_sympy(expression: ExprLike) -> Any:
    """The SymPy expression of the same value; a list becomes a Python list. Its symbols are real,
    positive, whole and so on as far as that is assumed."""
    if isinstance(expression, str):
        u, _, given = in_context(expression, Plan())
        with assumed(given):
            return to_sympy(u)
    sympy = _sympy()

    tuples: dict[Expr, Any] = {}

    def convert(u: Expr, operands: list[Any]) -> Any:
        """Within anything but a list, a list must be SymPy's `Tuple`."""
        inner = [tuples.get(v, e) for v, e in zip(u.operands, operands, strict=True)]
        if isinstance(u, List):
            tuples[u] = sympy.Tuple(*inner)
            return operands
        operands = inner
        if isinstance(u, Number):
            return sympy.Rational(int(u.value.p), int(u.value.q))
        if (found := indexed(u)) and type(found.base) is Symbol:
            return sympy.IndexedBase(found.base.name)[tuple(map(to_sympy, found.indices))]
        if isinstance(u, Symbol):
            return sympy.Symbol(u.name, **_properties(u))
        if (function := function_of(u)) and function.definition and not function.spelling.sympy:
            known = _constants(sympy) | dict(zip(u.operands, operands, strict=True))
            return fold(function.definition(*u.operands), convert, operands_of, known)
        if PRIME in u.head and (derivative := as_derivative(u)):
            variables = [sympy.Dummy("xi") for _ in operands]
            called = convert(derivative.function, variables)
            orders = zip(variables, derivative.orders, strict=True)
            return sympy.Subs(sympy.Derivative(called, *orders), variables, operands).doit()
        if is_piecewise(u):
            return sympy.Piecewise(*zip(operands[::2], [*operands[1::2], True], strict=False))
        if u.head in _ITERATED and index_of(u):
            return getattr(sympy, _ITERATED[u.head])(operands[0], tuple(operands[1:]))
        if is_integral(u):
            return sympy.Integral(operands[0], tuple(operands[1:]))
        if is_limit(u):
            side = "+-" if len(operands) == 3 else "+" if u.children[3] is RIGHT else "-"
            return sympy.Limit(*operands[:3], side)
        if is_root_of(u) and imaginary_sign(u) == 0:  # SymPy numbers the other roots in its own way
            return sympy.CRootOf(operands[0], operands[2] - 1)
        if is_operator(u) and u.head in ("root_of", "solve"):
            raise TypeError(f"it has no counterpart of {excerpt(u)}")
        if u.head in (INDEX, MATRIX_PRODUCT, ARROW):
            raise TypeError(f"{excerpt(u)} has not been carried out")
        match u.head, operands:
            case "-", [*left, right]:
                return sum(left) - right
            case "/", [above, below]:
                return above / below
            case "diff", _:
                return sympy.Derivative(*operands)
            case "substitute", _:
                return sympy.Subs(*operands)
        is_unknown = type(u) is Call and function_of(u) is None
        return (sympy.Function(u.head) if is_unknown else attrgetter(_CLASSES[u.head])(sympy))(
            *operands
        )

    try:
        return fold(as_expression(expression), convert, operands_of, _constants(sympy))
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise MathError(f"SymPy cannot hold this expression: {error}") from None


def from_sympy(expression: Any) -> Expr:
    """The SAE of a SymPy expression, list or matrix. A Float is read as its decimals.

    It is simplified under what SymPy assumes of its symbols.
    """
    owners: dict[tuple[str, bool], Any] = {}
    tree = _from_sympy(expression, owners)
    conditions = [_of_symbol(e) for (_, is_symbol), e in owners.items() if is_symbol]
    with remarks_as_warnings(), assumed(with_conditions(conditions)):
        return run_tree(tree)


def _of_symbol(e: Any) -> Expr:
    x = Symbol(e.name)
    found = [state(x) for name, (state, _) in _PROPERTIES.items() if getattr(e, f"is_{name}")]
    return List([*found, *[Relation("!=", (x, ZERO))] * (e.is_zero is False)])


def sympy_conditions(e: Any) -> Expr:
    """What a SymPy symbol, relation or predicate such as Q.positive(x) says, not yet simplified."""
    sympy = _sympy()
    if isinstance(e, sympy.Symbol):
        return _of_symbol(e)
    if isinstance(e, sympy.And):
        return List(map(sympy_conditions, e.args))
    if isinstance(e, sympy.AppliedPredicate) and (name := str(e.function.name)) in _PROPERTIES:
        stated = _PROPERTIES[name][0](_from_sympy(e.arguments[0], {}))
    else:
        stated = _from_sympy(e, {})
    return List([*map(_of_symbol, sorted(e.free_symbols, key=str)), stated])


def _from_sympy(expression: Any, owners: dict[tuple[str, bool], Any]) -> Expr:
    """`owners` has the SymPy symbol or function that each name stands for."""
    sympy = _sympy()
    if isinstance(expression, sympy.MatrixBase):
        expression = expression.tolist()
    if isinstance(expression, list | tuple | set | frozenset):
        return nested(expression, lambda item: _from_sympy(item, owners))
    if not isinstance(expression, sympy.Basic):
        return as_expression(expression)
    heads = {attrgetter(name)(sympy): head for head, name in _CLASSES.items()}
    heads |= {getattr(sympy, name): head for name, head in _OF_MATRICES.items()}
    heads |= {sympy.Tuple: "list", sympy.functions.elementary.piecewise.ExprCondPair: "list"}
    done = {theirs: ours for ours, theirs in _constants(sympy).items()} | {
        sympy.zoo: UNDEFINED,
        -sympy.oo: signed_infinity(-1),
        sympy.EmptySet: make("set", ()),
    }

    bound = _bound_dummies(sympy, expression)

    def name_of(e: Any, owner: Any) -> str:
        name: str = symbols([e.name])[0].name
        if getattr(owner, "is_commutative", None) is False:
            raise MathError(f"SymPy's {e} does not commute, and everything in saec does")
        if owners.setdefault((name, e is owner), owner) != owner:
            raise MathError(f"two different SymPy symbols or functions are both named {name}")
        return name

    def convert(e: Any, operands: list[Expr]) -> Expr:
        if e.is_Rational:
            return Number(fmpq(e.p, e.q))
        if e.is_Float:
            return Number(exact_decimal(str(abs(e))) * (-1 if e < 0 else 1))
        if isinstance(e, sympy.Dummy) and e in bound:
            return bound[e]
        if isinstance(e, sympy.Symbol) and not isinstance(e, sympy.Wild):
            return Symbol(name_of(e, e))
        if isinstance(e, sympy.Pow) and operands[0] is ZERO and not isinstance(operands[1], Number):
            raise MathError(f"{e} has values in SymPy, and none in saec")
        if type(e) in heads:
            is_usual = isinstance(e, sympy.Heaviside) and operands[1:] == [HALF]
            node = make(heads[type(e)], operands[:1] if is_usual else operands)
            if node.head not in FUNCTIONS or function_of(node):
                return node
        if (built := _construct(sympy, e, operands)) is not None:
            return built
        if isinstance(e, sympy.core.function.AppliedUndef) and not is_reserved(e.name):
            return named_call(name_of(e, e.func), operands)
        raise MathError(f"saec has nothing for SymPy's {type(e).__name__}")

    def parts(e: Any) -> Any:
        if isinstance(e, sympy.CRootOf):
            return e.expr, e.poly.gen
        return e.args[: {sympy.IndexedBase: 1, sympy.Limit: 3}.get(type(e))]

    return fold(expression, convert, parts, done)


def _construct(sympy: Any, e: Any, operands: list[Expr]) -> Expr | None:
    """What is more than a head of ours over the same operands."""
    kind, (first, *rest) = type(e).__name__, operands or [ZERO]
    if kind == "Derivative":
        for x, order in (pair.children for pair in rest):
            if not isinstance(order, Number):
                raise MathError(f"saec has no derivative of the symbolic order {order}")
            first = call("diff", first, x, order)
        return first
    if kind in _ITERATED.values() and all(len(limits.children) == 3 for limits in rest):
        for limits in rest:
            first = call(kind.lower(), first, *limits.children)
        return first
    if isinstance(e, sympy.MatrixBase):
        return List(List(rest[1].children[i * e.cols : (i + 1) * e.cols]) for i in range(e.rows))
    if kind == "Integral" and all(len(limits.children) != 2 for limits in rest):
        for limits in rest:
            first = call("integrate", first, *limits.children)
        return first
    match kind:
        case "Limit":
            sides = {"+": [RIGHT], "-": [LEFT]}.get(str(e.args[3]), [])
            return call("limit", *operands, *sides)
        case "ComplexRootOf" if e.is_real:
            return call("root_of", *operands, Number(e.index + 1))
        case "Subs":
            return call("substitute", *operands)
        case "Piecewise":
            return Call(PIECEWISE, [part for pair in operands for part in pair.children])
        case "Heaviside":
            signs = [Relation(head, (first, ZERO)) for head in "<>"]
            return call(PIECEWISE, ZERO, signs[0], ONE, signs[1], *rest)
        case "KroneckerDelta" if len(operands) == 2:
            return call(PIECEWISE, ONE, Relation("=", operands), ZERO)
        case "IndexedBase":
            return first
        case "Indexed":
            return item(first, rest)
        case "Inverse":
            return call("inverse", first)
        case "Identity" if isinstance(first, Number):
            return call("identity", first)
        case "MatMul":
            factors = list(zip(e.args, operands, strict=True))
            matrices = [u for factor, u in factors if factor.is_Matrix]
            scalars = [u for factor, u in factors if not factor.is_Matrix]
            return Product([*scalars, reduce(partial(call, MATRIX_PRODUCT), matrices)])
    return None


def _bound_dummies(sympy: Any, expression: Any) -> dict[Any, Expr]:
    """SymPy gives one name to the variables of many substitutions."""
    nodes: list[Any] = list(postorder(expression, attrgetter("args")))
    taken = {Symbol(e.name) for e in nodes if isinstance(e, sympy.Symbol)}
    found: dict[Any, Expr] = {}
    for x in (x for e in nodes if isinstance(e, sympy.Subs) for x in e.variables if x.is_Dummy):
        taken.add(name := fresh(Symbol("xi"), taken))
        found.setdefault(x, name)
    return found
