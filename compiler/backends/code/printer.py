"""The layout of a lowered tree, in a target language."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from functools import partial, reduce

from saec.ir.branches import is_piecewise
from saec.ir.errors import MathError
from saec.ir.functions import Function, function_of, functions_in
from saec.ir.nodes import Expr, Negation, Number, Power, Product, Quotient, Sum, Symbol
from saec.ir.parts import call
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import Binding, TextPrinter, excerpt
from saec.passes.engine.context import simplified, using
from saec.passes.engine.workspace import warn
from saec.passes.lowering.arithmetic import is_lowered, signed, unsigned

Z = Symbol("z")
#: A space at which `wrapped` does not break a line.
TIE = "\0"


def wrapped(statement: str, indent: str = "    ") -> str:
    if len(indent) + len(statement) <= 100:
        return indent + statement.replace(TIE, " ")
    return textwrap.fill(
        statement,
        100,
        initial_indent=indent,
        subsequent_indent=indent + "    ",
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(TIE, " ")


class CodePrinter(TextPrinter):
    """A subclass is a target language. The order of the operations is that of the tree."""

    language: str
    times = " * "

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[Expr, str] = {}

    def is_reserved(self, name: str) -> bool:
        raise NotImplementedError

    def function(self, entry: Function, arguments: Sequence[Expr]) -> Pieces:
        raise NotImplementedError

    def piecewise(self, u: Expr) -> Pieces:
        raise NotImplementedError

    def spelling(self, entry: Function) -> str:
        raise NotImplementedError

    def is_at_hand(self, entry: Function) -> bool:
        """Whether the target has the function without a further library."""
        return bool(self.spelling(entry))

    def has(self, entry: Function, test: Callable[[Function], object]) -> bool:
        """Whether the function, or else each of those in its definition, passes the test."""
        if entry.definition is None or not is_lowered(entry):
            return bool(test(entry))
        form = entry.definition(*map(Symbol, entry.parameters))
        return all(map(test, functions_in(form)))

    def complex_constant(self, value: complex) -> str:
        raise NotImplementedError

    def refusal(self, subject: str) -> MathError:
        return MathError(f"{self.language} code cannot express {subject}")

    def layout(self, u: Expr) -> str | Pieces:
        if u in self.names:
            return self.names[u]
        if isinstance(u, Sum):
            first, *rest = self._positive_first(u.operands)
            signs = [
                (" - " if is_negative else " + ", *self.within(term, Binding.PRODUCT))
                for is_negative, term in map(unsigned, rest)
            ]
            return [first, *[piece for pieces in signs for piece in pieces]]
        if isinstance(u, Product):
            first, *rest = u.children
            return [
                *self.within(first, Binding.PRODUCT),
                *[p for factor in rest for p in (" * ", *self.within(factor, Binding.POWER))],
            ]
        if isinstance(u, Quotient):
            return [
                *self.within(u.left, Binding.PRODUCT),
                " / ",
                *self.within(u.right, Binding.POWER),
            ]
        if isinstance(u, Negation):
            terms = u.operand.operands if isinstance(u.operand, Sum) else ()
            if any(type(term) is Negation for term in terms[:2]):
                return [Sum([signed(True, term) for term in terms])]
            return ["-", *self.within(u.operand, Binding.PRODUCT)]
        if entry := function_of(u):
            if len(u.children) > len(entry.parameters):  # it is variadic, and its spelling is not
                return [reduce(partial(call, u.head), u.children)]
            return self.function(entry, u.children)
        if is_piecewise(u):
            return self.piecewise(u)
        return self.power(u) if isinstance(u, Power) else super().layout(u)

    def _positive_first(self, terms: Sequence[Expr]) -> list[Expr]:
        """Only the first two can change places, or the sum would round otherwise."""
        is_swapped = type(terms[0]) is Negation and type(terms[1]) is not Negation
        return [terms[1], terms[0], *terms[2:]] if is_swapped else list(terms)

    def binding(self, u: Expr) -> int:
        if isinstance(u, Number):
            return Binding.PRODUCT if "/" in self.number(u) else Binding.ATOM
        return Binding.ATOM if isinstance(u, Power) else super().binding(u)

    def number(self, u: Number) -> str:
        """Always in floating point: in C, 1/2 is 0."""
        value = u.value
        if value.height_bits() <= 53:
            return f"{value.p}.0" + f" / {value.q}.0" * (value.q != 1)
        try:
            nearest = int(value.p) / int(value.q)
        except OverflowError:
            raise self.refusal(
                f"{excerpt(Number(value), 30)}, which is too large for a double"
            ) from None
        if not nearest:
            warn("a number is too small for a double, and is written as 0.0")
        return repr(nearest)


def cut_slope(entry: Function) -> Expr:
    """Which way is up, seen from a cut: the derivative of its formula by the last argument, `Z`."""
    assert entry.cut is not None
    with using(None):
        return simplified(call("diff", entry.cut(*map(Symbol, entry.parameters[:-1]), Z), Z))
