"""Conversion to and from SymPy's expressions, which computes nothing."""

from __future__ import annotations

from operator import attrgetter
from typing import Any

from flint import fmpq

from saec.api import ExprLike, as_expression, nested, run_tree, symbols
from saec.frontend.lexer import exact_decimal
from saec.ir.errors import MathError, SaecError
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.nodes import (
    EULER,
    FALSE,
    IMAGINARY_UNIT,
    MINUS_ONE,
    PI,
    TRUE,
    UNDEFINED,
    ZERO,
    Call,
    Expr,
    Factorial,
    List,
    Number,
    Sum,
    Symbol,
    make,
)
from saec.ir.parts import call
from saec.ir.traversal import fold, operands_of
from saec.passes.engine.names import is_reserved, named_call

#: SymPy's class for each head.
_CLASSES = {
    "+": "Add", "*": "Mul", "^": "Pow", "!": "factorial", "set": "FiniteSet", "=": "Equality",
    "!=": "Unequality", "<": "StrictLessThan", "<=": "LessThan", ">": "StrictGreaterThan",
    ">=": "GreaterThan", "and": "And", "or": "Or", "not": "Not",
} | {name: function.spelling.sympy for name, function in FUNCTIONS.items()}  # fmt: skip


def _sympy() -> Any:
    try:
        import sympy
    except ImportError:
        raise SaecError("conversion needs SymPy; install it with: pip install sympy") from None
    return sympy


def _constants(sympy: Any) -> dict[Expr, Any]:
    return {
        PI: sympy.pi,
        EULER: sympy.E,
        IMAGINARY_UNIT: sympy.I,
        TRUE: sympy.true,
        FALSE: sympy.false,
        UNDEFINED: sympy.nan,
    }


def to_sympy(expression: ExprLike) -> Any:
    """The SymPy expression of the same value; a list becomes a Python list."""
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
        if isinstance(u, Symbol):
            return sympy.Symbol(u.name)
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
        return (sympy.Function(u.head) if is_unknown else getattr(sympy, _CLASSES[u.head]))(
            *operands
        )

    try:
        return fold(as_expression(expression), convert, operands_of, _constants(sympy))
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise MathError(f"SymPy cannot hold this expression: {error}") from None


def from_sympy(expression: Any) -> Expr:
    """The SAE of a SymPy expression, list or matrix. A Float is read as its decimals."""
    return _from_sympy(expression, {})


def _from_sympy(expression: Any, owners: dict[tuple[str, bool], Any]) -> Expr:
    """`owners` has the SymPy symbol or function that each name stands for."""
    sympy = _sympy()
    if isinstance(expression, sympy.MatrixBase):
        expression = expression.tolist()
    if isinstance(expression, list | tuple | set | frozenset):
        return run_tree(nested(expression, lambda item: _from_sympy(item, owners)))
    if not isinstance(expression, sympy.Basic):
        return as_expression(expression)
    heads = {getattr(sympy, name): head for head, name in _CLASSES.items()} | {sympy.Tuple: "list"}
    done = {theirs: ours for ours, theirs in _constants(sympy).items()} | {
        sympy.zoo: UNDEFINED,
        sympy.EmptySet: make("set", ()),
    }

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
        if isinstance(e, sympy.Symbol) and not isinstance(e, sympy.Wild):
            return Symbol(name_of(e, e))
        if isinstance(e, sympy.Pow) and operands[0] is ZERO and not isinstance(operands[1], Number):
            raise MathError(f"{e} has values in SymPy, and none in saec")
        if type(e) in heads:
            node = make(heads[type(e)], operands)
            if node.head not in FUNCTIONS or function_of(node):
                return node
        if isinstance(e, sympy.gamma):
            return Factorial(Sum((*operands, MINUS_ONE)))
        if isinstance(e, sympy.Derivative):
            for order in operands[1:]:
                operands[0] = call("diff", operands[0], *order.children)
            return operands[0]
        if isinstance(e, sympy.Subs):
            return call("substitute", *operands)
        if isinstance(e, sympy.core.function.AppliedUndef) and not is_reserved(e.name):
            return named_call(name_of(e, e.func), operands)
        raise MathError(f"saec has nothing for SymPy's {type(e).__name__}")

    return run_tree(fold(expression, convert, attrgetter("args"), done))
