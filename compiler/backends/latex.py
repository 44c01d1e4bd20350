"""`--emit latex`: as a mathematician would write it, for any TeX with amsmath, or KaTeX."""

from __future__ import annotations

import re
from collections.abc import Container, Mapping, Sequence
from functools import lru_cache
from itertools import chain

from flint import fmpz

from saec.backends.latex_names import respelled, typeset
from saec.backends.settings import Settings
from saec.ir.arrows import ARROW
from saec.ir.binding import free_symbols, index_of
from saec.ir.branches import branches_of, is_piecewise
from saec.ir.calculus import SIDES, is_integral, is_limit, is_root_of
from saec.ir.derivatives import primed_head, split_head
from saec.ir.functions import function_of
from saec.ir.indexed import MATRIX_PRODUCT, indexed
from saec.ir.nodes import (
    EULER,
    EULER_GAMMA,
    IMAGINARY_UNIT,
    INFINITY,
    MINUS_ONE,
    PI,
    Call,
    Constant,
    Expr,
    Factorial,
    Integer,
    List,
    Number,
    Power,
    Quotient,
    Rational,
    Set,
    Sum,
    Symbol,
)
from saec.ir.packed import PackedSum
from saec.ir.parts import base_and_exponent, has_minus_sign, is_variable, negated, split_fraction
from saec.ir.printing.rope import Pieces, separated
from saec.ir.printing.text import Binding, TextPrinter
from saec.ir.sae import unsimplified_nodes
from saec.ir.traversal import postorder, tree_size

_OPERATORS = {
    "!=": r"\neq",
    "<=": r"\leq",
    ">=": r"\geq",
    "and": r"\land",
    "or": r"\lor",
    "not": r"\lnot",
    MATRIX_PRODUCT: r"\mathbin{@}",
    ARROW: r"\to",
    "if": r"\text{ if }",
}
_ITERATED = {"sum": r"\sum", "product": r"\prod"}
_ROUND = 10**12
_MAX_NOTEBOOK_NODES = 5000


def _precedence(factor: Expr) -> int:
    """Numbers first, then constants, symbols, brackets, and functions last."""
    base = base_and_exponent(factor)[0]
    if isinstance(factor, Number):
        return 0
    if factor is INFINITY:
        return 6
    if factor is IMAGINARY_UNIT or base is PI:
        return 2
    return (
        1
        if isinstance(base, Number)
        else 3
        if isinstance(base, Symbol)
        else 4
        if isinstance(base, Sum)
        else 5
    )


def _is_round(n: fmpz) -> bool:
    return n != 0 and n % _ROUND == 0


def _integer(n: fmpz) -> str:
    """With a power of ten in the place of a long row of zeros."""
    digits = str(n)
    if not _is_round(n):
        return digits
    figures, power = digits.rstrip("0"), f"10^{{{len(digits) - 1}}}"
    return (
        power if figures == "1" else rf"{figures[0]}.{figures[1:]}".rstrip(".") + rf" \cdot {power}"
    )


class LatexPrinter(TextPrinter):
    times = r" \cdot "
    #: The names that cannot have their usual look, since another has it.
    respelled: Mapping[str, str] = {}
    #: Whether a list of rows is set as an array.
    sets_matrices = False

    def symbol(self, u: Symbol) -> str:
        if u is EULER_GAMMA:
            return r"\gamma_{\mathrm{E}}"
        if u is INFINITY:
            return r"\infty"
        font = "mathrm" if isinstance(u, Constant) else "mathit"
        return self.respelled.get(u.name) or typeset(u.name, font)

    def number(self, u: Number) -> str:
        value = u.value
        above, below = _integer(abs(value.p)), _integer(value.q)
        return "-" * (value < 0) + (above if value.q == 1 else rf"\frac{{{above}}}{{{below}}}")

    def operator(self, head: str) -> str:
        return f" {_OPERATORS.get(head, head)} "

    def brackets(self, u: Expr) -> Pieces:
        return (r"\left(", u, r"\right)")

    def binding(self, u: Expr) -> int:
        if isinstance(u, Integer) and u.value > 0 and _is_round(u.value.p):
            return Binding.POWER
        if isinstance(u, Power) and not self.is_reciprocal(u):
            return Binding.ATOM if u is IMAGINARY_UNIT else Binding.POWER
        if type(u) is Call and u is not EULER and u.head in ("exp", "diff", "substitute"):
            return Binding.POWER
        if (
            is_piecewise(u)
            or (u.head in _ITERATED and index_of(u))
            or is_limit(u)
            or is_integral(u)
        ):
            return Binding.PRODUCT
        return Binding.POWER if isinstance(u, Factorial) else super().binding(u)

    def power(self, u: Expr) -> Pieces:
        base, exponent = u.children
        if u is IMAGINARY_UNIT:
            return [r"\mathrm{i}"]
        if isinstance(exponent, Rational) and exponent.value.p == 1:
            degree = exponent.value.q
            return [r"\sqrt" + f"[{degree}]" * (degree != 2) + "{", base, "}"]
        is_named = (function := function_of(base)) and "#" not in function.spelling.latex
        if is_named and isinstance(exponent, Integer) and int(exponent) > 0:
            name, *arguments = self.call(base.head, base.children)
            return [name, "^{", exponent, "}", *arguments]
        raised = str(exponent.value) if isinstance(exponent, Number) else exponent
        return [  # with brackets where it would look like ln(x^y)
            *(self.brackets(base) if is_named else self.within(base, Binding.FACTORIAL)),
            "^{",
            raised,
            "}",
        ]

    def product(self, factors: Sequence[Expr]) -> list[str | Expr]:
        pieces: list[str | Expr] = []
        previous: Expr | None = None
        for factor in self.order.factors(sorted(factors, key=_precedence)):
            base, exponent = base_and_exponent(factor)
            is_root = isinstance(exponent, Rational) and exponent.value.p == 1
            starts_with_digit = isinstance(base, Integer) and int(base) >= 0 and not is_root
            pieces.append(
                self.times
                if starts_with_digit or (previous is not None and previous.head == "diff")
                else " "
            )
            pieces += self.within(factor, Binding.POWER)
            previous = factor
        return pieces[1:] or ["1"]

    def fraction(self, u: Expr) -> Pieces:
        is_negative = has_minus_sign(u)
        above, below = split_fraction(u)
        if is_negative:
            above = above[1:] if above[0] is MINUS_ONE else [negated(above[0]), *above[1:]]
        if not below:
            return ["-" * is_negative, *self.product(above)]
        upper, lower = (part if len(part) == 1 else self.product(part) for part in (above, below))
        return ["-" * is_negative + r"\frac{", *upper, "}{", *lower, "}"]

    def packed(self, u: PackedSum) -> Pieces:
        return self.sum(u)

    def call(self, name: str, arguments: Sequence[Expr]) -> Pieces:
        name, orders = split_head(name)
        if function := function_of(Call(name, arguments)):
            written = function.spelling.latex
            if "#" in written and not orders:
                places = {f"#{i}": u for i, u in enumerate(arguments, 1)} | {"#": arguments[0]}
                return [places.get(part, part) for part in re.split("(#[12]?)", written)]
        if not function or "#" in written:
            written = self.respelled.get(name) or typeset(name, "mathrm")
        if orders:
            marks = primed_head("", orders)
            written += f"^{{({marks[2:-1]})}}" if "[" in marks else marks
        return [written, r"{\left(", *separated(", ", arguments), r"\right)}"]

    def _body(self, u: Expr) -> Pieces:
        """What stands after the sign of a sum, a limit or an integral."""
        return self.within(u, Binding.ATOM if has_minus_sign(u) else Binding.PRODUCT)

    def other(self, u: Expr) -> Pieces:
        match u:
            case Quotient(above, below):
                return [r"\frac{", above, "}{", below, "}"]
            case List(rows) if self.sets_matrices and _is_matrix(u):
                lines = [[r" \\ ", *separated(" & ", row.children)] for row in rows]
                return [r"\begin{bmatrix}", *[*chain(*lines)][1:], r"\end{bmatrix}"]
            case Call() if is_piecewise(u):
                *cases, (last, _) = branches_of(u)
                pieces = [p for v, c in cases for p in (v, r" & \text{if } ", c, r" \\ ")]
                return [r"\begin{cases} ", *pieces, last, r" & \text{otherwise} \end{cases}"]
            case Call(name, [body, k, low, high]) if name in _ITERATED and index_of(u):
                limits = (_ITERATED[name] + "_{", k, " = ", low, "}^{", high, "} ")
                return [*limits, *self._body(body)]
            case Call(_, [body, x, point, *side]) if is_limit(u):
                marks = ["^{+}" if SIDES[mark] > 0 else "^{-}" for mark in side]
                target = self.within(point, Binding.ATOM) if marks else [point]
                return [r"\lim_{", x, r" \to ", *target, *marks, "} ", *self._body(body)]
            case Call(_, [body, x, *ends]) if is_integral(u):
                bounds: list[str | Expr] = ["_{", ends[0], "}^{", ends[1], "}"] if ends else []
                return [r"\int", *bounds, " ", *self._body(body), r" \, \mathrm{d}", x]
            case Call(_, [p, x, k]) if is_root_of(u):
                return [r"\operatorname{root}_{", k, r"}{\left(", p, ", ", x, r"\right)}"]
            case Call() if found := indexed(u):
                base = self.within(found.base, Binding.ATOM)
                return ["{", *base, "}_{", *separated(",", found.indices), "}"]
            case List(items):
                return [r"\left[", *separated(", ", items), r"\right]"]
            case Set(items):
                return [r"\left\{", *separated(", ", items), r"\right\}"]
            case Call() if u is EULER:
                return [r"\mathrm{e}"]
            case Call("diff", [f, x, *order]) if len(order) < 2 and not any(
                map(is_variable, order)
            ):
                raised: list[str | Expr] = ["^{", *order, "}"] if order else []
                is_ordinary = set(free_symbols(f)) == {x}
                d = r"\mathrm{d}" if is_ordinary else r"\partial"
                return [
                    rf"\frac{{{d}",
                    *raised,
                    f"}}{{{d} ",
                    *self.within(x, Binding.FACTORIAL),
                    *raised,
                    "} ",
                    *self.within(f, Binding.POWER),
                ]
            case Call("substitute", [f, x, value]):
                return [r"\left.", f, r"\right|_{", x, " = ", value, "}"]
        return super().other(u)


def _is_matrix(u: Expr) -> bool:
    """amsmath has room for ten columns."""
    widths = {len(row) if isinstance(row, List) else 0 for row in u.children}
    return len(widths) == 1 and 0 < widths.pop() <= 10


def emit(u: Expr, settings: Settings) -> str:
    return printed(u, unsimplified_nodes(u), settings)


def printed(u: Expr, literal: Container[Expr], settings: Settings) -> str:
    printer = LatexPrinter(literal, settings.order_for(u))
    names = {
        v.name if isinstance(v, Symbol) else split_head(v.head)[0]
        for v in postorder(u)
        if isinstance(v, Symbol | Call)
    }
    printer.sets_matrices = settings.order == "textbook"
    printer.respelled = respelled(names) | _respelled_in(settings.source)
    return printer.print(u)


@lru_cache(maxsize=1)
def _respelled_in(source: str) -> dict[str, str]:
    """Two statements of one file must not make different names look alike either."""
    return respelled(re.findall(r"[^\W\d]\w*", re.sub("#.*", "", source)))


def for_notebook(u: Expr) -> str | None:
    """`None` for what a browser would take too long to typeset; Jupyter then shows the text."""
    if tree_size(u) >= _MAX_NOTEBOOK_NODES:
        return None
    return f"$\\displaystyle {emit(u, Settings(order='textbook'))}$"
