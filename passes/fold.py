"""Exact arithmetic on numbers, and the spreading of `Undefined`."""

from __future__ import annotations

from saec.ir.nodes import (
    UNDEFINED,
    ZERO,
    Difference,
    Expr,
    Factorial,
    Integer,
    List,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Undefined,
)
from saec.passes.algorithms import numbers
from saec.passes.engine.rules import BuiltinPass, Trait
from saec.passes.engine.workspace import undefined

FOLD = BuiltinPass("fold", "exact arithmetic on numbers, factorials included", Trait.COMMUTES)


@FOLD.rule(Expr, having=Undefined)
def undefined_operand(node: Expr) -> Expr | None:
    """Undefined swallows whatever holds it, except a list."""
    return None if isinstance(node, List) else UNDEFINED


@FOLD.rule(Sum, only=Number)
def add_numbers(node: Sum) -> Expr:
    """Add the numbers."""
    return Number(numbers.total([term.value for term in node.operands]))  # type: ignore[attr-defined]


@FOLD.rule(Product, only=Number)
def multiply_numbers(node: Product) -> Expr:
    """Multiply the numbers."""
    return Number(numbers.product([factor.value for factor in node.operands]))  # type: ignore[attr-defined]


@FOLD.rule(Difference, Negation, only=Number)
def subtract_numbers(node: Expr) -> Expr | None:
    """Subtract the numbers."""
    match node:
        case Difference(Number(a), Number(b)):
            return Number(numbers.total([a, -b]))
        case Negation(Number(a)):
            return Number(-a)
    return None


@FOLD.rule(Quotient, only=Number)
def divide_numbers(node: Quotient) -> Expr | None:
    """Divide the numbers."""
    match node:
        case Quotient(Number(a), Number(b)):
            return Number(numbers.product([a, 1 / b])) if b else undefined("division by zero")
    return None


@FOLD.rule(Power, only=Number)
def integer_power(node: Power) -> Expr | None:
    """Work out the power."""
    match node:
        case Power(Number(base), Integer() as n) if node.base is not ZERO or int(n) > 0:
            return Number(numbers.power(base, int(n)))
        case Power(_, Integer() as n):
            return undefined("division by zero" if n else "0^0 has no value")
    return None


@FOLD.rule(Factorial, only=Integer)
def factorial(node: Factorial) -> Expr | None:
    """Work out the factorial: n! = 1*2*…*n"""
    match node:
        case Factorial(Integer() as n) if int(n) >= 0:
            return Number(numbers.factorial(int(n)))
    return undefined("the factorial has a pole at every negative integer")
