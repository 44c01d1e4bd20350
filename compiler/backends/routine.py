"""From an expression to the statements of one function, in a target language."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from itertools import count
from typing import NamedTuple

from saec.backends.settings import Entry
from saec.ir.binding import free_symbols
from saec.ir.branches import is_piecewise
from saec.ir.derivatives import is_unknown_call
from saec.ir.errors import MathError
from saec.ir.flint_state import flint_settings
from saec.ir.functions import Function, function_of
from saec.ir.indexed import as_variable, is_index
from saec.ir.limits import require
from saec.ir.nodes import (
    EULER_GAMMA,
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
    Symbol,
)
from saec.ir.numeric.balls import SAMPLE_POINTS, Evaluator, has_own_value
from saec.ir.parts import call
from saec.ir.printing.characters import GREEK, printable
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import Binding, TextPrinter, excerpt
from saec.ir.reasoning.assumptions import listed
from saec.ir.traversal import fold, postorder, replace
from saec.passes import Observer
from saec.passes.engine.context import assumptions
from saec.passes.engine.workspace import warn
from saec.passes.lowering.arithmetic import is_lowered, unsigned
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
        wanted = wanted.replace("[-", "_m").replace("[", "_").replace("]", "")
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
    #: Whether it may compute values that a piecewise then does not take.
    has_branches: bool = False


def function_names(entries: Sequence[Entry], is_reserved: Callable[[str], object]) -> list[str]:
    names = Names(is_reserved)
    own = iter(names.take_all([entry.name for entry in entries if entry.name]))
    return [next(own) if entry.name else names.take(f"f{k}") for k, entry in enumerate(entries, 1)]


def with_items_named(u: Expr) -> Expr:
    """An item such as `x[k]` is a parameter in its own right."""
    items = {node: as_variable(node) for node in postorder(u) if is_index(node)}
    named = {node: symbol for node, symbol in items.items() if symbol is not node}
    return replace(u, named) if named else u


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

    def piecewise(self, u: Expr) -> Pieces:
        raise NotImplementedError

    def spelling(self, entry: Function) -> str:
        raise NotImplementedError

    def is_at_hand(self, entry: Function) -> bool:
        """Whether the target has the function without a further library."""
        return bool(self.spelling(entry))

    def _has(self, entry: Function, test: Callable[[Function], object]) -> bool:
        if entry.definition is None or not is_lowered(entry):
            return bool(test(entry))
        form = entry.definition(*map(Symbol, entry.parameters))
        return all(test(f) for f in map(function_of, postorder(form)) if f)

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
            if len(u.children) > len(entry.parameters):  # it is variadic, and its spelling is not
                return [reduce(partial(call, u.head), u.children)]
            return self.function(entry, u.children)
        if is_piecewise(u):
            return self.piecewise(u)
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
            return Binding.PRODUCT if "/" in self.number(u) else Binding.ATOM
        return Binding.ATOM if isinstance(u, Power) or u.head == "!" else super().binding(u)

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

    def routine(
        self, u: Expr, observers: Sequence[Observer] = (), parameters: Sequence[Expr] | None = None
    ) -> Routine:
        self._check(u := with_items_named(u))
        shape, symbols = self._shape(u), free_symbols(u) if parameters is None else parameters
        names = Names(self.is_reserved)
        self.names |= dict(zip(symbols, names.take_all([str(x) for x in symbols]), strict=True))
        taken = [*map(str, symbols), *self.names.values()]
        folded = self._with_real_constants(u)
        self._check_functions(folded)
        *assignments, result = (program := lowered(folded, observers, taken)).children
        items = [result]
        for _ in shape:
            items = [item for row in items for item in row.children]
        given = assumptions().concerning(u)
        return Routine(
            re.sub(
                r"[\\?]", " ", printable(excerpt(u, 90) + f", where {listed(given)}" * bool(given))
            ),
            [self.names[x] for x in symbols],
            [(str(a.children[0]), self.print(a.children[1])) for a in assignments],
            list(map(self.print, items)),
            shape,
            isinstance(u, NON_NUMERIC),
            any(map(is_piecewise, postorder(program))),
        )

    def _check(self, u: Expr) -> None:
        for node in postorder(u):
            if u is UNDEFINED or (UNDEFINED in node.children and not is_piecewise(node)):
                raise self.refusal("Undefined")
            if isinstance(node, Set):
                raise self.refusal(f"the set {excerpt(node, 40)}")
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

    def _check_functions(self, u: Expr) -> None:
        for node in postorder(u):
            if entry := function_of(node):
                if not self._has(entry, self.spelling):
                    raise self.refusal(f"the function {entry.name}, in {excerpt(node, 40)}")
            elif is_unknown_call(node):
                raise self.refusal(f"the unknown function {node.head}, in {excerpt(node, 40)}")
            elif type(node) is Call and not is_piecewise(node):
                raise self.refusal(f"{excerpt(node, 40)}, which cannot be carried out")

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
                return isinstance(node, Number | Constant) or (
                    node is EULER_GAMMA and node not in self.names
                )
            if type(node) is Call and not has_own_value(node):
                return False
            if (value := evaluator.value(node)).imag.contains(0):
                entry = function_of(node)
                if type(node) is Call and not (entry and self._has(entry, self.is_at_hand)):
                    if value.real.rel_accuracy_bits() > 60 and 1e-300 < abs(value) < 1e300:
                        found[node] = Number(value.real.mid().fmpq())
                return True
            found[node] = self.complex_constant(node, complex(value))
            return False

        with flint_settings(prec=256):
            fold(u, is_real_constant)
        return replace(u, found) if found else u


def is_used(name: str, texts: Iterable[str]) -> bool:
    """Whether code, outside its comments, has this name."""
    pattern = re.compile(rf"^(?!#|//).*(?<![\w.]){name}\b", re.MULTILINE)
    return any(name in text and pattern.search(text) for text in texts)
