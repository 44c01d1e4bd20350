"""Python on NumPy arrays."""

from __future__ import annotations

import keyword
from collections.abc import Sequence

from saec.backends.code.names import is_used
from saec.backends.code.printer import CodePrinter, cut_slope
from saec.backends.code.python_helpers import called_name
from saec.ir.branches import branches_of, piecewise_of
from saec.ir.functions import Function
from saec.ir.nodes import (
    EULER_GAMMA,
    FALSE,
    HALF,
    INFINITY,
    ONE,
    PI,
    TRUE,
    UNDEFINED,
    Call,
    Connective,
    Expr,
    Integer,
    Number,
    Relation,
    Symbol,
)
from saec.ir.parts import call
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import Binding
from saec.passes.lowering.arithmetic import unsigned

#: The widening for code that is complex whatever its arguments.
COMPLEX = " + 0j"

_CONSTANTS: dict[Expr, str] = {
    PI: "np.pi", EULER_GAMMA: "np.euler_gamma", UNDEFINED: "np.nan", TRUE: "True", FALSE: "False",
    INFINITY: "np.inf",
}  # fmt: skip


class PythonPrinter(CodePrinter):
    """`widening` is added to the argument of a root or logarithm, where that may have become real
    in code that is complex. With `None`, the code is for real arguments only."""

    language = "Python"

    def __init__(self, widening: str | None = None) -> None:
        super().__init__()
        self._widening = widening

    def is_reserved(self, name: str) -> bool:
        return keyword.iskeyword(name) or name in ("np", "math")

    def complex_constant(self, value: complex) -> str:
        whole = f"({value.real!r} + {value.imag!r}j)".replace("+ -", "- ")
        return f"{value.imag!r}j" if value.real == 0 < value.imag else whole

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
        if entry.takes_reals and (entry.cut or self._widening is not None):
            return self.call(name, list(map(_real, arguments)))
        if entry.cut is None:
            return self.call(name, arguments)
        *orders, last = arguments
        slope = cut_slope(entry)
        hint = "" if slope is ONE else f", lambda z: {slope}".replace("^", "**")
        earlier = [piece for order in orders for piece in (order, ", ")]
        return [name + "(", *earlier, *self._sided(last, hint), ")"]

    def _sided(self, argument: Expr, hint: str = "") -> Pieces:
        if self._widening is None or (isinstance(argument, Number) and self._widening != COMPLEX):
            return [argument]
        return ["_sided(", argument, f"{self._widening}{hint})"]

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
        if isinstance(u, Relation):
            if self._widening is not None and u.head not in ("=", "!="):
                u = u.rebuild(list(map(_real, u.children)))
            return self.infix(" == " if u.head == "=" else f" {u.head} ", u)
        first, *rest = u.children
        opening = f"np.logical_{u.head}("
        return [
            opening * max(1, len(rest)),
            first,
            *[p for v in rest for p in (", ", v, ")")],
            ")" * (not rest),
        ]


def _real(u: Expr) -> Expr:
    return u if isinstance(u, Number) else call("_real", u)
