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
    Call,
    Expr,
    Factorial,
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

    def convert(u: Expr, operands: list[Any]) -> Any:
        if isinstance(u, Number):
            return sympy.Rational(int(u.value.p), int(u.value.q))
        if isinstance(u, Symbol):
            return sympy.Symbol(u.name)
        match u.head, operands:
            case "list", _:
                return operands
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
    except (TypeError, ValueError) as error:
        raise MathError(f"SymPy cannot hold this expression: {error}") from None


def from_sympy(expression: Any) -> Expr:
    """The SAE of a SymPy expression, list or matrix. A Float is read as its decimals."""
    sympy = _sympy()
    if isinstance(expression, sympy.MatrixBase):
        expression = expression.tolist()
    if isinstance(expression, list | tuple):
        return nested(expression, from_sympy)
    if not isinstance(expression, sympy.Basic):
        return as_expression(expression)
    heads = {getattr(sympy, name): head for head, name in _CLASSES.items()} | {sympy.Tuple: "list"}
    done = {theirs: ours for ours, theirs in _constants(sympy).items()} | {
        sympy.zoo: UNDEFINED,
        sympy.EmptySet: make("set", ()),
    }
    owners: dict[Expr, Any] = {}

    def convert(e: Any, operands: list[Expr]) -> Expr:
        if e.is_Rational:
            return Number(fmpq(e.p, e.q))
        if e.is_Float:
            return Number(exact_decimal(str(abs(e))) * (-1 if e < 0 else 1))
        if isinstance(e, sympy.Symbol):
            if owners.setdefault(symbol := symbols([e.name])[0], e) != e:
                raise MathError(f"two different SymPy symbols are both named {e.name}")
            return symbol  # type: ignore[no-any-return]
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
            return named_call(symbols([e.name])[0].name, operands)
        raise MathError(f"saec has nothing for SymPy's {type(e).__name__}")

    return run_tree(fold(expression, convert, attrgetter("args"), done))
