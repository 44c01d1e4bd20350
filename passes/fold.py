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
from saec.passes.algorithms.coefficients import power_of_number, product_of_numbers, sum_of_numbers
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
    return sum_of_numbers(list(node.children))


@FOLD.rule(Product, only=Number)
def multiply_numbers(node: Product) -> Expr:
    """Multiply the numbers."""
    return product_of_numbers(list(node.children))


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
    base, n = node.children
    if type(n) is not Integer or not isinstance(base, Number):
        return None
    if base is ZERO and n.numerator <= 0:
        return undefined("division by zero" if n else "0^0 has no value")
    return power_of_number(base, n.numerator)


@FOLD.rule(Factorial, only=Integer)
def factorial(node: Factorial) -> Expr | None:
    """Work out the factorial: n! = 1*2*…*n"""
    match node:
        case Factorial(Integer() as n) if int(n) >= 0:
            return Number(numbers.factorial(int(n)))
    return undefined("the factorial has a pole at every negative integer")
