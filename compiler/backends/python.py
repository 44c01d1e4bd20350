"""`--emit python`: a module with a function on NumPy arrays for each statement; and `lambdify`."""

from __future__ import annotations

import builtins
import keyword
import textwrap
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from saec.backends.python_helpers import called_name, needed_by
from saec.backends.routine import (
    CodePrinter,
    Routine,
    function_names,
    is_used,
    with_items_named,
    wrapped,
)
from saec.backends.settings import Entry, Settings
from saec.ir.binding import free_symbols
from saec.ir.branches import branches_of, piecewise_of
from saec.ir.errors import MathError
from saec.ir.functions import Function, function_of
from saec.ir.nodes import (
    EULER_GAMMA,
    FALSE,
    HALF,
    ONE,
    PI,
    TRUE,
    UNDEFINED,
    Call,
    Connective,
    Expr,
    Factorial,
    Integer,
    Number,
    Relation,
    Symbol,
)
from saec.ir.parts import call
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import Binding
from saec.ir.traversal import postorder
from saec.passes import Observer
from saec.passes.engine.context import simplified, using
from saec.passes.lowering.arithmetic import unsigned

_CONSTANTS: dict[Expr, str] = {
    PI: "np.pi", EULER_GAMMA: "np.euler_gamma", UNDEFINED: "np.nan", TRUE: "True", FALSE: "False",
}  # fmt: skip


class PythonPrinter(CodePrinter):
    language = "Python"
    #: Once a constant is complex, so may be any root or logarithm.
    _widening = ""

    #: Whether a function makes a complex value real, which a root or logarithm must undo.
    _narrows = False

    def routine(
        self, u: Expr, observers: Sequence[Observer] = (), parameters: Sequence[Expr] | None = None
    ) -> Routine:
        called = filter(None, map(function_of, postorder(u)))
        self._narrows = any(f.takes_reals or not f.is_analytic for f in called)
        return super().routine(u, observers, parameters)

    def is_reserved(self, name: str) -> bool:
        return keyword.iskeyword(name) or name in ("np", "math")

    def complex_constant(self, u: Expr, value: complex) -> Expr:
        if not abs(value) < float("inf"):
            return super().complex_constant(u, value)
        self._widening = " + 0j"
        stand_in = Symbol(f"({value.real!r} + {value.imag!r}j)".replace("+ -", "- "))
        return Symbol(f"{value.imag!r}j") if value.real == 0 < value.imag else stand_in

    def symbol(self, u: Symbol) -> str:
        return _CONSTANTS.get(u, u.name)

    def spelling(self, entry: Function) -> str:
        return entry.spelling.numpy

    def is_at_hand(self, entry: Function) -> bool:
        return not any(is_used(name, [entry.spelling.numpy]) for name in ("_special", "_mpmath"))

    def piecewise(self, u: Expr) -> Pieces:
        return self.call("_piecewise", piecewise_of(branches_of(u)).children)

    def function(self, entry: Function, arguments: Sequence[Expr]) -> Pieces:
        name = called_name(entry)
        if entry.takes_reals:
            reals = [u if isinstance(u, Number) else call("_real", u) for u in arguments]
            return self.call(name, reals)
        if entry.cut is None:
            return self.call(name, arguments)
        *orders, last = arguments
        with using(None):  # which way is up, seen from the cut
            slope = simplified(call("diff", entry.cut(*orders, z := Symbol("z")), z))
        hint = "" if slope is ONE else f", lambda z: {slope}".replace("^", "**")
        earlier = [piece for order in orders for piece in (order, ", ")]
        return [name + "(", *earlier, *self._sided(last, hint), ")"]

    def _sided(self, argument: Expr, hint: str = "") -> Pieces:
        if isinstance(argument, Number) and not self._widening:
            return [argument]
        zero = self._widening
        if self._narrows and self.names and not zero:
            zero = f" + {next(iter(self.names.values()))}.dtype.type(0)"
        return ["_sided(", argument, f"{zero}{hint})"]

    def power(self, u: Expr) -> Pieces:
        base, exponent = u.children
        if exponent is HALF:
            return ["np.sqrt(", *self._sided(base), ")"]
        is_whole = isinstance(unsigned(exponent)[1], Integer)
        return ["np.power(", *([base] if is_whole else self._sided(base)), ", ", exponent, ")"]

    def binding(self, u: Expr) -> int:
        return Binding.ATOM if isinstance(u, Connective) else super().binding(u)

    def other(self, u: Expr) -> Pieces:
        if type(u) is Call:  # of a helper
            return self.call(u.head, u.children)
        if isinstance(u, Factorial):
            return ["_gamma(", u.operand, " + 1.0)"]
        if isinstance(u, Relation):
            return self.infix(" == " if u.head == "=" else f" {u.head} ", u)
        first, *rest = u.children
        opening = f"np.logical_{u.head}("
        return [
            opening * max(1, len(rest)),
            first,
            *[p for v in rest for p in (", ", v, ")")],
            ")" * (not rest),
        ]


def emit(u: Expr, settings: Settings) -> Routine:
    return PythonPrinter().routine(u, settings.observers)


def _statement(start: str, value: str) -> str:
    line = f"    {start} {value}"
    return line if len(line) <= 100 else f"    {start} (\n{wrapped(value, ' ' * 8)}\n    )"


def _function(name: str, routine: Routine) -> Iterator[str]:
    parameters = ", ".join(routine.parameters)
    yield wrapped(f"def {name}({parameters}):", "")
    if parameters:
        yield wrapped(f"[{parameters}] = _floats({parameters})")
    if routine.has_branches:
        yield '    with np.errstate(all="ignore"):  # every branch is computed, taken or not'
    for statement in _body(routine):
        yield textwrap.indent(statement, "    " * routine.has_branches)


def _body(routine: Routine) -> Iterator[str]:
    yield from (_statement(f"{t} =", value) for t, value in routine.temporaries)
    if not routine.shape:
        yield _statement("return", routine.results[0])
        return
    yield f"    return _array({routine.shape}, ["
    yield from (wrapped(value + ",", " " * 8) for value in routine.results)
    yield "    ])"


def _module(texts: Sequence[str]) -> str:
    imports, helpers = needed_by(texts)
    return "\n\n\n".join([f'"""Generated by saec."""\n\n{imports}', *helpers, *texts])


def functions(entries: Sequence[Entry]) -> list[str]:
    names = function_names(
        entries, lambda name: PythonPrinter().is_reserved(name) or hasattr(builtins, name)
    )
    return [
        "\n".join([f"# {e.emitted.comment}", *_function(name, e.emitted)])
        for name, e in zip(names, entries, strict=True)
    ]


def document(entries: Sequence[Entry], settings: Settings) -> str:
    return _module(functions(entries))


def compiled(u: Expr, given: Sequence[Expr] | None) -> Callable[..., Any]:
    """The generated function itself. Only identifiers and literals of our own making are run."""
    u = with_items_named(u)
    parameters = free_symbols(u) if given is None else list(map(with_items_named, given))
    if len(set(parameters)) < len(parameters) or any(type(x) is not Symbol for x in parameters):
        raise MathError("the parameters must be distinct symbols")
    if missing := [x.name for x in free_symbols(u) if x not in parameters]:
        raise MathError(f"the expression has {', '.join(missing)}, which the parameters lack")
    routine = PythonPrinter().routine(u, parameters=parameters)
    if parameters and not free_symbols(u):  # a constant, too, takes the shape of the arguments
        routine = routine._replace(
            results=[f"np.full({routine.parameters[0]}.shape, {r})[()]" for r in routine.results]
        )
    namespace: dict[str, Any] = {}
    exec(_module(["\n".join(_function("function", routine))]), namespace)
    function: Callable[..., Any] = namespace["function"]
    function.__doc__ = routine.comment
    return function
