"""`--emit latex`: as a mathematician would write it, for any TeX with amsmath, or KaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence

from flint import fmpq

from saec.backends.settings import Settings
from saec.ir.functions import function_of
from saec.ir.nodes import (
    EULER,
    IMAGINARY_UNIT,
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
from saec.ir.packed import Packed
from saec.ir.parts import base_and_exponent, has_minus_sign, negated, split_fraction
from saec.ir.printing.characters import GREEK
from saec.ir.printing.rope import Pieces, separated
from saec.ir.printing.text import Binding, TextPrinter
from saec.ir.sae import unsimplified_nodes
from saec.ir.traversal import tree_size

#: The letters that look like Latin ones have no command.
_LATIN = {
    "omicron": "o", "Alpha": "A", "Beta": "B", "Epsilon": "E", "Zeta": "Z", "Eta": "H", "Iota": "I",
    "Kappa": "K", "Mu": "M", "Nu": "N", "Omicron": "O", "Rho": "P", "Tau": "T", "Chi": "X",
}  # fmt: skip
_LETTERS = {
    spelling: _LATIN.get(name, "\\" + name)
    for name, letter in GREEK.items()
    for spelling in (name, letter)
} | {
    "ϵ": r"\epsilon",
    "ε": r"\varepsilon",
    "ϕ": r"\phi",
    "φ": r"\varphi",
    "ϑ": r"\vartheta",
    "ħ": r"\hbar",
    "hbar": r"\hbar",
}
_OPERATORS = {
    "!=": r"\neq",
    "<=": r"\leq",
    ">=": r"\geq",
    "and": r"\land",
    "or": r"\lor",
    "not": r"\lnot",
}
_MAX_NOTEBOOK_NODES = 5000


def _word(word: str, font: str = "mathit") -> str:
    if word in _LETTERS:
        return _LETTERS[word]
    if re.fullmatch("[A-Za-z]|[0-9]+", word):
        return word
    escaped = re.sub(r"[\\^~]", " ", word)
    escaped = re.sub(r"[_#$%&{}]", r"\\\g<0>", escaped)
    return rf"\{font if word.isascii() else 'textit'}{{{escaped}}}"


def _name(name: str, font: str = "mathit") -> str:
    """`alpha_1` and `x2` get subscripts; `v_max_x` has one of two parts."""
    stem, *subscripts = name.split("_")
    if not all([stem, *subscripts]):
        return _word(name, font)
    if not subscripts and (numbered := re.fullmatch(r"(\D+)([0-9]+)", name)):
        stem, *subscripts = numbered.groups()
    lower = ",".join(_word(part, "mathrm") for part in subscripts)
    return _word(stem, font) + f"_{{{lower}}}" * bool(lower)


def _precedence(factor: Expr) -> int:
    """Numbers first, then constants, symbols, brackets, and functions last."""
    base = base_and_exponent(factor)[0]
    if isinstance(factor, Number):
        return 0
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


class LatexPrinter(TextPrinter):
    times = r" \cdot "

    def symbol(self, u: Symbol) -> str:
        return _name(u.name, "mathrm" if isinstance(u, Constant) else "mathit")

    def number(self, value: fmpq) -> str:
        return (
            str(value)
            if value.q == 1
            else "-" * (value < 0) + rf"\frac{{{abs(value.p)}}}{{{value.q}}}"
        )

    def operator(self, head: str) -> str:
        return f" {_OPERATORS.get(head, head)} "

    def brackets(self, u: Expr) -> Pieces:
        return (r"\left(", u, r"\right)")

    def binding(self, u: Expr) -> int:
        if isinstance(u, Power) and not self.is_reciprocal(u):
            return Binding.ATOM if u is IMAGINARY_UNIT else Binding.POWER
        if type(u) is Call and u is not EULER and u.head in ("exp", "diff", "substitute"):
            return Binding.POWER
        return Binding.POWER if isinstance(u, Factorial) else super().binding(u)

    def power(self, u: Power) -> Pieces:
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
        for factor in sorted(factors, key=_precedence):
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

    def packed(self, polynomial: Packed) -> Pieces:
        return self.sum(polynomial.unpack())

    def call(self, name: str, arguments: Sequence[Expr]) -> Pieces:
        function = function_of(Call(name, arguments))
        written = function.spelling.latex if function else _name(name, "mathrm")
        if function and "#" in written:
            opening, closing = written.split("#")
            return [opening, *separated(", ", arguments), closing]
        return [written, r"{\left(", *separated(", ", arguments), r"\right)}"]

    def other(self, u: Expr) -> Pieces:
        match u:
            case Quotient(above, below):
                return [r"\frac{", above, "}{", below, "}"]
            case List(items):
                return [r"\left[", *separated(", ", items), r"\right]"]
            case Set(items):
                return [r"\left\{", *separated(", ", items), r"\right\}"]
            case Call() if u is EULER:
                return [r"\mathrm{e}"]
            case Call("diff", [f, x, *order]) if len(order) < 2:
                raised: list[str | Expr] = ["^{", *order, "}"] if order else []
                return [
                    r"\frac{\partial",
                    *raised,
                    r"}{\partial ",
                    *self.within(x, Binding.FACTORIAL),
                    *raised,
                    "} ",
                    *self.within(f, Binding.POWER),
                ]
            case Call("substitute", [f, x, value]):
                return [r"\left.", f, r"\right|_{", x, " = ", value, "}"]
        return super().other(u)


def emit(u: Expr, settings: Settings) -> str:
    return LatexPrinter(unsimplified_nodes(u), settings.descending).print(u)


def for_notebook(u: Expr) -> str | None:
    """`None` for what a browser would take too long to typeset; Jupyter then shows the text."""
    return f"$\\displaystyle {emit(u, Settings())}$" if tree_size(u) < _MAX_NOTEBOOK_NODES else None
