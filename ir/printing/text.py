"""The `text` format: infix that reads back to the same expression.

A simplified subexpression is written as a person would write it, with signs and one fraction bar.
Any other node is written as it is, with brackets that show its real nesting.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any

from flint import fmpq

import saec.ir.indexed as indexed
from saec.ir.arrows import ARROW, is_arrow
from saec.ir.expression import Expr, Numeral
from saec.ir.limits import DIGITS_PER_BIT, require
from saec.ir.nodes import (
    HALF,
    MINUS_ONE,
    Call,
    Connective,
    Difference,
    Factorial,
    List,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Set,
    Sum,
    Symbol,
)
from saec.ir.packed import PackedSum
from saec.ir.parts import has_minus_sign, is_negative_number, negated, split_fraction
from saec.ir.printing.orders import ASCENDING, Order
from saec.ir.printing.rope import Pieces, render, separated
from saec.ir.sae import unsimplified_nodes


class Binding:
    """How tightly a printed form holds together, loosest first."""

    ARROW, OR, AND, NOT, RELATION, SUM, PRODUCT, POWER, FACTORIAL, ATOM = range(10)


_BINDINGS = {
    "or": Binding.OR, "and": Binding.AND, "not": Binding.NOT, "+": Binding.SUM, "-": Binding.SUM,
    "*": Binding.PRODUCT, "/": Binding.PRODUCT, "!": Binding.FACTORIAL,
    indexed.MATRIX_PRODUCT: Binding.PRODUCT, ARROW: Binding.ARROW,
}  # fmt: skip
_NOTATIONS = frozenset({indexed.MATRIX_PRODUCT, indexed.INDEX, ARROW})

#: Where coefficients have more digits than this, writing them is all the cost.
_LONG_NUMBER = 200
#: Packed sums within the generators of this many others are printed term by term.
_MAX_NESTING = 8


def text(u: Expr, order: Order = ASCENDING) -> str:
    """Any expression as text."""
    return TextPrinter(unsimplified_nodes(u), order).print(u)


def excerpt(u: Expr, width: int = 60, order: Order = ASCENDING) -> str:
    """The beginning of the text, for a message or a caption."""
    return TextPrinter(unsimplified_nodes(u), order, width).print(u)


class TextPrinter:
    """The layout of each kind of node. Other infix formats override what they spell differently."""

    times = "*"

    def __init__(
        self, literal: Container[Expr] = (), order: Order = ASCENDING, width: int | None = None
    ) -> None:
        self.literal, self.order, self.width = literal, order, width
        #: Writes the coefficients of a packed sum, given about how many digits they have in all.
        self.numerals: Callable[[Sequence[fmpq], float], Iterable[str]] = _numerals
        self._nesting = 0

    def print(self, u: Expr, known: dict[Expr, Any] | None = None) -> str:
        return render(u, self.layout, self.width, known)

    def layout(self, u: Expr) -> str | Pieces:
        kind = type(u)
        node: Any = u
        if kind is Product:
            return self.infix(self.times, u) if u in self.literal else self.fraction(u)
        if kind is Power:
            return self.fraction(u) if self.is_reciprocal(u) else self.power(u)
        if kind is Sum:
            return self.infix(" + ", u) if u in self.literal else self.sum(node)
        if u.head == "#symbol":
            return self.symbol(node)
        if isinstance(u, Numeral):
            return self.number(node)
        return self.packed(node) if kind is PackedSum else self.other(u)

    def other(self, u: Expr) -> Pieces:
        if type(u) is Call and u.head not in _NOTATIONS:
            return self.call(u.head, u.children)
        match u:
            case Factorial(operand):
                return [*self.within(operand, Binding.FACTORIAL), "!"]
            case Negation(operand):
                return ["-", *self.within(operand, Binding.POWER)]
            case Quotient():
                return self.infix("/", u)
            case Connective("not", [operand]):
                return [self.operator("not").lstrip(), *self.within(operand, Binding.NOT)]
            case Difference() | Relation() | Connective():
                return self.infix(self.operator(u.head), u)
            case Call(indexed.MATRIX_PRODUCT, [_, _]):
                return self.infix(self.operator(u.head), u)
            case Call() if is_arrow(u):
                left, right, *condition = (self.within(v, Binding.OR) for v in u.children)
                pieces = [*left, self.operator(ARROW), *right]
                return [*pieces, self.operator("if"), *condition[0]] if condition else pieces
            case Call(indexed.INDEX, [base, index]):
                return [*self.within(base, Binding.ATOM), "[", index, "]"]
            case List(items):
                return ["[", *separated(", ", items), "]"]
            case Set(items):
                return ["{", *separated(", ", items), "}"]
        return self.call(u.head, u.operands)

    def symbol(self, u: Symbol) -> str:
        return u.name

    def operator(self, head: str) -> str:
        return f" {head} "

    def call(self, name: str, arguments: Sequence[Expr]) -> Pieces:
        return [name + "(", *separated(", ", arguments), ")"]

    def brackets(self, u: Expr) -> Pieces:
        return ("(", u, ")")

    def number(self, u: Number) -> str:
        exact: Numeral = u
        above, below = exact.numerator, exact.denominator
        if above.bit_length() + below.bit_length() < _LONG_NUMBER:
            return str(above) if below == 1 else f"{above}/{below}"
        value = u.value  # Python's conversion is quadratic, and refuses a long number
        if self.width is not None and value.height_bits() > 100_000:
            return f"<about {int(value.height_bits() * DIGITS_PER_BIT):,} digits>"
        return str(value)

    def is_reciprocal(self, u: Expr) -> bool:
        exponent = u.children[1]
        return is_negative_number(exponent) and u not in self.literal

    def binding(self, u: Expr) -> int:
        if type(u) is Symbol:
            return Binding.ATOM
        if isinstance(u, Numeral):
            number: Numeral = u
            is_natural = number.denominator == 1 and number.numerator >= 0
            return Binding.ATOM if is_natural else Binding.PRODUCT
        if type(u) is Power:
            if self.is_reciprocal(u):
                return Binding.PRODUCT
            return Binding.ATOM if u.children[1] is HALF else Binding.POWER
        return Binding.RELATION if type(u) is Relation else _BINDINGS.get(u.head, Binding.ATOM)

    def within(self, u: Expr, binding: int) -> Pieces:
        """`u`, in brackets if it binds less tightly than `binding`."""
        return (u,) if self.binding(u) >= binding else self.brackets(u)

    def infix(self, operator: str, u: Expr) -> Pieces:
        """The operands as they are, with brackets around every one of like binding."""
        binding = self.binding(u)
        pieces: list[str | Expr] = []
        for operand in u.operands:
            signed = has_minus_sign(operand) and operand not in self.literal
            if pieces:
                pieces.append(operator)
            if signed and pieces and binding == Binding.SUM:
                pieces += self.brackets(operand)
            else:
                pieces += self.within(operand, binding + 1)
        return pieces

    def power(self, u: Expr) -> Pieces:
        base, exponent = u.children
        if exponent is HALF:
            return self.call("sqrt", (base,))
        return [*self.within(base, Binding.FACTORIAL), "^", *self.within(exponent, Binding.POWER)]

    def product(self, factors: Sequence[Expr]) -> list[str | Expr]:
        pieces: list[str | Expr] = []
        factor: Expr
        for factor in factors if self.order is ASCENDING else self.order.factors(factors):
            if pieces:
                pieces.append(self.times)
            if not factor.children or self.binding(factor) >= Binding.POWER:
                pieces.append(factor)
            else:
                pieces.extend(self.brackets(factor))
        return pieces or ["1"]

    def fraction(self, u: Expr) -> Pieces:
        above: list[Expr]
        below: list[Expr]
        above, below = split_fraction(u)
        if len(above) > 1 and above[0] is MINUS_ONE:
            pieces = ["-", *self.product(above[1:])]
        else:
            pieces = self.product(above)
        if len(below) > 1:
            return [*pieces, "/(", *self.product(below), ")"]
        return [*pieces, "/", *self.product(below)] if below else pieces

    def sum(self, u: Sum) -> Pieces:
        return self.signed(u.operands if self.order is ASCENDING else self.order.terms(u))

    def signed(self, terms: Sequence[Expr]) -> Pieces:
        pieces: list[str | Expr] = [terms[0]]
        for term in terms[1:]:
            if not has_minus_sign(term):
                pieces += (" + ", term)
                continue
            size = negated(term)  # a sum, only if this is no SAE
            pieces += (" - ", *self.brackets(size)) if size.head == "+" else (" - ", size)
        return pieces

    def packed(self, u: PackedSum) -> str | Pieces:
        """The text of `sum(u)`, written without making a node."""
        polynomial = u.polynomial
        if self.width is not None:
            return self.signed(self.order.first_terms(u, self.width))
        if self._nesting >= _MAX_NESTING:  # the names below are printed by recursion
            return self.sum(u)
        self._nesting += 1
        try:
            names = [
                self.print(g) if self.binding(g) >= Binding.FACTORIAL else f"({self.print(g)})"
                for g in polynomial.generators
            ]
        finally:
            self._nesting -= 1
        coefficients = polynomial.coefficients()
        digits = sum(map(fmpq.height_bits, coefficients)) * DIGITS_PER_BIT
        require("output", digits + len(polynomial) * sum(map(len, names)) / 2, "printing this")
        usual = polynomial.generators[::-1]
        wanted = tuple(self.order.factors(usual))
        if polynomial.is_on_flint and digits < _LONG_NUMBER * len(polynomial) and wanted == usual:
            terms = _respelled(str(polynomial.flint), _Spellings(names))
        else:
            columns = zip(*polynomial.terms()[0], strict=True)
            powers = dict(zip(u.children, map(_spelled_powers, names, columns), strict=True))
            tails = map("".join, zip(*[powers[g] for g in wanted], strict=True))
            terms = list(map(_signed_term, self.numerals(coefficients, digits), tails))
        terms = self.order.packed_terms(u, terms)
        terms[0] = terms[0][3:] if terms[0][1] == "+" else "-" + terms[0][3:]
        return "".join(terms)


def _numerals(values: Sequence[fmpq], digits: object) -> Iterable[str]:
    return map(fmpq.str, values)


class _Spellings(dict[str, str]):
    """From FLINT's `g0*g1^2` to our `*y^2*z`."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__({"": ""})
        self.names = names

    def __missing__(self, monomial: str) -> str:
        higher, _, power = monomial.rpartition("*")
        index, caret, exponent = power[1:].partition("^")
        self[monomial] = spelling = f"*{self.names[int(index)]}{caret}{exponent}{self[higher]}"
        return spelling


def _respelled(flint_text: str, spellings: _Spellings) -> list[str]:
    """FLINT prints a polynomial sooner than it lists the terms, but with the factors reversed.
    Neighbouring terms differ in their last factor only, so the rest is respelled just once."""
    terms, has_fractions = [], "/" in flint_text
    for term in flint_text.replace(" - ", " + -").replace("-g", "-1*g").split(" + "):
        c, _, monomial = ("1*" + term if term[0] == "g" else term).partition("*")
        higher, _, last = monomial.rpartition("*")
        if has_fractions or c == "1" or c[0] == "-":
            terms.append(_signed_term(c, spellings[last] + spellings[higher]))
        else:
            terms.append(f" + {c}{spellings[last]}{spellings[higher]}")
    return terms


def _spelled_powers(name: str, exponents: Sequence[int]) -> Iterable[str]:
    spellings = {k: f"*{name}^{k}" for k in set(exponents)} | {0: "", 1: "*" + name}
    return map(spellings.__getitem__, exponents)


def _signed_term(coefficient: str, tail: str) -> str:
    """`-3/2` and `*x*y` as ` - 3*x*y/2`."""
    sign = " + "
    if coefficient[0] == "-":
        sign, coefficient = " - ", coefficient[1:]
    numerator, bar, denominator = coefficient.partition("/")
    if numerator == "1" and tail:
        return f"{sign}{tail[1:]}{bar}{denominator}"
    return f"{sign}{numerator}{tail}{bar}{denominator}"
