"""From an expression to the statements of one function, in a target language."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

from flint import fmpq

from saec.backends.settings import Entry
from saec.ir.binding import free_symbols
from saec.ir.errors import MathError
from saec.ir.flint_state import flint_settings
from saec.ir.functions import Function, function_of
from saec.ir.limits import require
from saec.ir.nodes import (
    NON_NUMERIC,
    UNDEFINED,
    Call,
    Constant,
    Expr,
    Integer,
    List,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Set,
    Sum,
)
from saec.ir.numeric.balls import SAMPLE_POINTS, Evaluator
from saec.ir.printing.characters import GREEK, printable
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import Binding, TextPrinter, excerpt
from saec.ir.traversal import fold, postorder, replace
from saec.passes import Observer
from saec.passes.engine.workspace import warn
from saec.passes.lowering.arithmetic import unsigned
from saec.passes.lowering.pipeline import lowered

_GREEK_NAMES = {letter: name for name, letter in GREEK.items()}
_EXACT_INTEGERS = 2**53


class Names:
    """Gives out distinct ASCII identifiers, none of them reserved."""

    def __init__(self, is_reserved: Callable[[str], object]) -> None:
        self._is_reserved, self._given = is_reserved, set[str]()

    def is_free(self, name: str) -> bool:
        return (
            bool(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name))
            and name not in self._given
            and not self._is_reserved(name)
        )

    def take(self, wanted: str) -> str:
        stem = re.sub(
            "[^A-Za-z0-9_]", lambda c: _GREEK_NAMES.get(c[0], f"u{ord(c[0]):04x}"), wanted
        )
        stem = stem if stem[:1].isalpha() else "v" + stem
        candidates = (stem + ("", "_")[k] if k < 2 else f"v{k}_{stem}" for k in count())
        self._given.add(name := next(filter(self.is_free, candidates)))
        return name

    def take_all(self, wanted: Sequence[str]) -> list[str]:
        """Those that can keep their names choose first."""
        kept = {i: self.take(name) for i, name in enumerate(wanted) if self.is_free(name)}
        return [kept.get(i) or self.take(name) for i, name in enumerate(wanted)]


class Routine(NamedTuple):
    """One function, in pieces of text."""

    comment: str
    parameters: Sequence[str]
    temporaries: Sequence[tuple[str, str]]
    #: The items of the result, row by row; `shape` is empty if it is no list.
    results: Sequence[str]
    shape: tuple[int, ...]
    is_truth: bool


def function_names(entries: Sequence[Entry], is_reserved: Callable[[str], object]) -> list[str]:
    names = Names(is_reserved)
    own = iter(names.take_all([entry.name for entry in entries if entry.name]))
    return [next(own) if entry.name else names.take(f"f{k}") for k, entry in enumerate(entries, 1)]


def wrapped(statement: str, indent: str = "    ") -> str:
    return textwrap.fill(
        statement,
        100,
        initial_indent=indent,
        subsequent_indent=indent + "    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


class CodePrinter(TextPrinter):
    """The layout of a lowered tree. A subclass is a target language."""

    language: str
    times = " * "

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[Expr, str] = {}

    def is_reserved(self, name: str) -> bool:
        raise NotImplementedError

    def function(self, entry: Function, arguments: Sequence[Expr]) -> Pieces:
        raise NotImplementedError

    def library_call(
        self, entry: Function, name: str, arguments: Sequence[Expr], zero: str = ""
    ) -> Pieces:
        """`zero` is added to the arguments. That turns a -0.0, which would select the other side
        of a cut, into 0.0."""
        if not name:
            raise self.refusal(f"the function {entry.name}")
        pieces: list[str | Expr] = []
        for argument in arguments:
            pieces += [", ", argument, zero * (not isinstance(argument, Number))]
        return [name + "(", *pieces[1:], ")"]

    def complex_constant(self, u: Expr, value: complex) -> Expr:
        """What to compute in the place of a constant that is not real."""
        raise self.refusal(f"the imaginary constant {excerpt(u)}")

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
                *[p for factor in rest for p in (" * ", *self._operand(factor))],
            ]
        if isinstance(u, Quotient):
            return [
                *self.within(u.left, Binding.PRODUCT),
                " / ",
                *self.within(u.right, Binding.POWER),
            ]
        if isinstance(u, Negation):
            if isinstance(u.operand, Sum) and any(
                type(term) is Negation for term in u.operand.operands
            ):
                return [
                    Sum(
                        [
                            term.children[0] if type(term) is Negation else Negation(term)
                            for term in u.operand.operands
                        ]
                    )
                ]
            return ["-", *self.within(u.operand, Binding.PRODUCT)]
        if entry := function_of(u):
            return self.function(entry, u.children)
        return self.power(u) if isinstance(u, Power) else super().layout(u)

    def _positive_first(self, terms: Sequence[Expr]) -> list[Expr]:
        first = next((i for i, term in enumerate(terms) if type(term) is not Negation), 0)
        return [terms[first], *terms[:first], *terms[first + 1 :]]

    def _operand(self, factor: Expr) -> Pieces:
        return self.within(
            factor, Binding.PRODUCT if isinstance(factor, Product) else Binding.POWER
        )

    def binding(self, u: Expr) -> int:
        if isinstance(u, Number):
            return Binding.PRODUCT if "/" in self.number(u.value) else Binding.ATOM
        return Binding.ATOM if isinstance(u, Power) or u.head == "!" else super().binding(u)

    def number(self, value: fmpq) -> str:
        """Always in floating point: in C, 1/2 is 0."""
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

    def routine(
        self, u: Expr, observers: Sequence[Observer] = (), parameters: Sequence[Expr] | None = None
    ) -> Routine:
        self._check(u)
        shape, symbols = self._shape(u), free_symbols(u) if parameters is None else parameters
        names = Names(self.is_reserved)
        self.names |= dict(zip(symbols, names.take_all([str(x) for x in symbols]), strict=True))
        taken = [*map(str, symbols), *self.names.values()]
        *assignments, result = lowered(self._with_real_constants(u), observers, taken).children
        items = [result]
        for _ in shape:
            items = [item for row in items for item in row.children]
        return Routine(
            re.sub(r"[\\?]", " ", printable(excerpt(u, 90))),
            [self.names[x] for x in symbols],
            [(str(a.children[0]), self.print(a.children[1])) for a in assignments],
            list(map(self.print, items)),
            shape,
            isinstance(u, NON_NUMERIC),
        )

    def _check(self, u: Expr) -> None:
        for node in postorder(u):
            if node is UNDEFINED or isinstance(node, Set):
                raise self.refusal(
                    "Undefined" if node is UNDEFINED else f"the set {excerpt(node, 40)}"
                )
            if type(node) is Call and function_of(node) is None:
                raise self.refusal(f"the unknown function {node.head}, in {excerpt(node, 40)}")
            if not isinstance(node, List) and any(
                isinstance(child, List) for child in node.children
            ):
                raise self.refusal(f"a list inside {excerpt(node, 40)}")
            if (
                isinstance(node, Power)
                and isinstance(n := node.exponent, Integer)
                and abs(int(n)) > _EXACT_INTEGERS
            ):
                raise self.refusal(
                    f"the exponent of {excerpt(node, 40)}, which a double cannot hold exactly"
                )

    def _shape(self, u: Expr) -> tuple[int, ...]:
        shape: list[int] = []
        level = {u}
        while any(isinstance(item, List) for item in level):
            lengths = {len(item) if isinstance(item, List) else 0 for item in level}
            if len(lengths) > 1 or 0 in lengths or len(shape) >= 30:
                raise self.refusal(
                    f"{excerpt(u, 40)} as an array: its rows are empty, unequal or too deep"
                )
            shape.append(lengths.pop())
            require("terms", math.prod(shape), "this array")
            level = {item for row in level for item in row.children}
        return tuple(shape)

    def _with_real_constants(self, u: Expr) -> Expr:
        evaluator, found = Evaluator(SAMPLE_POINTS[0]), dict[Expr, Expr]()

        def is_real_constant(node: Expr, inner: list[bool]) -> bool:
            if not inner or not all(inner):
                return isinstance(node, Number | Constant)
            if (value := evaluator.value(node)).imag.contains(0):
                return True
            found[node] = self.complex_constant(node, complex(value))
            return False

        with flint_settings(prec=256):
            fold(u, is_real_constant)
        return replace(u, found) if found else u
