"""From an expression to the statements of one function, in a target language."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from saec.backends.code.names import Names
from saec.backends.code.parameters import Parameter, parameters_of, with_items_named
from saec.backends.code.printer import CodePrinter
from saec.backends.settings import Settings
from saec.ir.binding import free_symbols
from saec.ir.branches import is_piecewise
from saec.ir.derivatives import is_unknown_call
from saec.ir.flint_state import flint_settings
from saec.ir.functions import Function, function_of
from saec.ir.functions.gamma import factorial_as_call
from saec.ir.limits import require
from saec.ir.nodes import (
    EULER_GAMMA,
    NON_NUMERIC,
    UNDEFINED,
    ZERO,
    Call,
    Constant,
    Expr,
    Factorial,
    Integer,
    List,
    Number,
    Power,
    Set,
    Symbol,
)
from saec.ir.numeric.balls import Evaluator, has_own_value
from saec.ir.printing.characters import printable
from saec.ir.printing.text import excerpt
from saec.ir.reasoning.assumptions import listed
from saec.ir.traversal import fold, postorder, replace
from saec.passes.engine.context import assumptions
from saec.passes.lowering.pipeline import shaped

_EXACT_INTEGERS = 2**53
#: An array with more zeros is cleared at once, and then gets only its other items.
_FEW_ZEROS = 8


class Temporary(NamedTuple):
    name: str
    value: str
    is_truth: bool


class Body(NamedTuple):
    temporaries: Sequence[Temporary] = ()
    #: The items of the result, each with its place, row by row. One that is left out is 0.
    results: Sequence[tuple[int, str]] = ()
    #: Whether it may compute values that a piecewise then does not take.
    has_branches: bool = False
    #: The identifiers of the parameters and items that it reads.
    inputs: Collection[str] = ()


class Routine(NamedTuple):
    """One function, in pieces of text."""

    comment: str
    parameters: Sequence[Parameter]
    #: Empty if the result is no list.
    shape: tuple[int, ...]
    is_truth: bool
    is_complex: bool
    is_exported: bool
    body: Body = Body()
    #: For a target that may be given complex arguments all the same, if those need another body.
    complex_body: Body | None = None


class Draft:
    """An expression that a target can express, with its parameters, before it is rounded."""

    def __init__(self, u: Expr, printer: CodePrinter, settings: Settings) -> None:
        self._printer, written = printer, with_items_named(u)
        self._check(written)
        shape = self._shape(written)
        u = shaped(written, settings.arithmetic, settings.observers)
        names = Names(printer.is_reserved)
        parameters, self._identifiers = parameters_of(free_symbols(u), settings.signature, names)
        #: The names that no temporary may have.
        self.taken = [*map(str, self._identifiers), *names.given]
        #: The constants that are not real, by the symbols that stand for them.
        self.imaginary: dict[Expr, Expr] = {}
        self.tree = self._with_constants(u)
        self._check_functions(self.tree)
        given = assumptions().concerning(u)
        comment = excerpt(written, 90) + f", where {listed(given)}" * bool(given)
        self.routine = Routine(
            re.sub(r"[\\?]", " ", printable(comment)),
            parameters,
            shape,
            isinstance(u, NON_NUMERIC),
            settings.arithmetic.is_complex,
            settings.signature is not None,
        )

    def body(self, program: Expr, printer: CodePrinter) -> Body:
        """Of what the last lowering pass has made of `tree`."""
        printer.names = self._identifiers
        *assignments, result = program.children
        items = [result]
        for _ in self.routine.shape:
            items = [item for row in items for item in row.children]
        is_sparse = sum(item is ZERO for item in items) > _FEW_ZEROS
        nodes = list(postorder(program))
        return Body(
            [
                Temporary(str(name), printer.print(value), isinstance(value, NON_NUMERIC))
                for name, value in (assignment.children for assignment in assignments)
            ],
            [(i, printer.print(v)) for i, v in enumerate(items) if v is not ZERO or not is_sparse],
            any(map(is_piecewise, nodes)),
            {self._identifiers[v] for v in nodes if v in self._identifiers},
        )

    def _check(self, u: Expr) -> None:
        for node in postorder(u):
            if u is UNDEFINED or (UNDEFINED in node.children and not is_piecewise(node)):
                raise self._printer.refusal("Undefined")
            if isinstance(node, Set):
                raise self._printer.refusal(f"the set {excerpt(node, 40)}")
            if not isinstance(node, List) and any(
                isinstance(child, List) for child in node.children
            ):
                raise self._printer.refusal(f"a list inside {excerpt(node, 40)}")
            if (
                isinstance(node, Power)
                and isinstance(n := node.exponent, Integer)
                and abs(int(n)) > _EXACT_INTEGERS
            ):
                raise self._printer.refusal(
                    f"the exponent of {excerpt(node, 40)}, which a double cannot hold exactly"
                )

    def _check_functions(self, u: Expr) -> None:
        for node in postorder(u):
            if entry := _entry(node):
                if not self._printer.has(entry, self._printer.spelling):
                    raise self._printer.refusal(
                        f"the function {entry.name}, in {excerpt(node, 40)}"
                    )
            elif is_unknown_call(node):
                raise self._printer.refusal(
                    f"the unknown function {node.head}, in {excerpt(node, 40)}"
                )
            elif type(node) is Call and not is_piecewise(node):
                raise self._printer.refusal(f"{excerpt(node, 40)}, which cannot be carried out")

    def _shape(self, u: Expr) -> tuple[int, ...]:
        shape: list[int] = []
        level = {u}
        while any(isinstance(item, List) for item in level):
            lengths = {len(item) if isinstance(item, List) else 0 for item in level}
            if len(lengths) > 1 or 0 in lengths or len(shape) >= 30:
                raise self._printer.refusal(
                    f"{excerpt(u, 40)} as an array: its rows are empty, unequal or too deep"
                )
            shape.append(lengths.pop())
            require("terms", math.prod(shape), "this array")
            level = {item for row in level for item in row.children}
        return tuple(shape)

    def _with_constants(self, u: Expr) -> Expr:
        """Those that are not real, and those that the target cannot compute, become values."""
        printer, evaluator, found = self._printer, Evaluator(), dict[Expr, Expr]()

        def is_real_constant(node: Expr, inner: list[bool]) -> bool:
            if not inner or not all(inner):
                is_named = node is EULER_GAMMA and node not in self._identifiers
                return is_named or isinstance(node, Number | Constant)
            if isinstance(node, List) or (type(node) is Call and not has_own_value(node)):
                return False
            if (value := evaluator.value(node)).imag.contains(0):
                entry, is_call = _entry(node), isinstance(node, Call | Factorial)
                if is_call and not (entry and printer.has(entry, printer.is_at_hand)):
                    if value.real.rel_accuracy_bits() > 60 and 1e-300 < abs(value) < 1e300:
                        found[node] = Number(value.real.mid().fmpq())
                return True
            if not abs(complex(value)) < math.inf:
                raise printer.refusal(f"{excerpt(node)}, which is too large for a double")
            found[node] = Symbol(printer.complex_constant(complex(value)))
            self.imaginary[found[node]] = node
            return False

        with flint_settings(prec=256):
            fold(u, is_real_constant)
        return replace(u, found) if found else u


def _entry(u: Expr) -> Function | None:
    return function_of(factorial_as_call(u.operand) if type(u) is Factorial else u)
