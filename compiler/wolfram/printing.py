"""Values in InputForm."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq

from saec.backends.input_form import InputFormPrinter
from saec.backends.wolfram_names import written_symbol
from saec.ir.limits import magnitude, require
from saec.ir.nodes import ZERO, Expr, Integer, Number, Power, Product
from saec.ir.packed import PackedSum
from saec.ir.parts import infinite_sign
from saec.ir.printing.rope import Pieces
from saec.passes.algorithms.series.attempt import SingularError
from saec.passes.algorithms.series.expander import expansion
from saec.passes.engine.context import simplified
from saec.passes.engine.workspace import quietly
from saec.wolfram.polynomial_text import PolynomialTexts
from saec.wolfram.values import CALL, Form, UnsupportedError, Value, is_form, list_of

_INFIX = {"Rule": " -> ", "RuleDelayed": " :> "}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})


def machine_real(value: float) -> str:
    """`21.`, `0.001`, `1.5*^-7`, `1.*^6`"""
    if math.isinf(value):
        return "Infinity" if value > 0 else "-Infinity"
    if not value or 1e-5 <= abs(value) < 1e6:
        from decimal import Decimal

        return f"{Decimal(repr(value + 0.0)):f}".rstrip("0")
    figures = repr(abs(value)).partition("e")[0].replace(".", "").strip("0")
    exponent = (
        int(f"{value:.17e}".partition("e")[2])
        if "e" not in repr(value)
        else int(repr(value).partition("e")[2])
    )
    return f"{'-' * (value < 0)}{figures[0]}.{figures[1:]}*^{exponent}"


class ValuePrinter(InputFormPrinter):
    def __init__(self, texts: PolynomialTexts) -> None:
        super().__init__()
        self._texts = texts

    def layout(self, u: Expr) -> str | Pieces:
        if not isinstance(u, PackedSum):
            return super().layout(u)
        if (text := self._texts.text_of(u)) is None:
            self._texts.remember(u, text := str(self.packed(u)))
        return text

    def show(self, value: Value) -> str:
        if isinstance(value, Expr):
            return self.print(value)
        if isinstance(value, str):
            return f'"{value.translate(_ESCAPES)}"'
        if isinstance(value, float):
            return machine_real(value)
        head, parts = value.head, value.parts
        match head, parts:
            case "List", _:
                return f"{{{self._sequence(parts)}}}"
            case "Rule" | "RuleDelayed", [left, right]:
                return self._operand(left) + _INFIX[head] + self._operand(right)
            case "Pattern", [name, Form(head="Blank") as blank]:
                return self.show(name) + self.show(blank)
            case "Blank", _:
                return "_" + self._sequence(parts)
            case "Slot", [index]:
                return f"#{self.show(index)}"
            case "Function", [body]:
                return f"{self._operand(body)} & "
            case "SeriesData", [_, Expr() as u, Expr() as x, Expr() as a, Number(n)]:
                parts = _series_data(u, x, a, int(n.p))
        if head == CALL:
            return f"{self._operand(parts[0])}[{self._sequence(parts[1:])}]"
        return f"{written_symbol(head)}[{self._sequence(parts)}]"

    def _operand(self, value: Value) -> str:
        is_loose = any(is_form(value, head) for head in (*_INFIX, "Function"))
        return f"({self.show(value)})" if is_loose else self.show(value)

    def _sequence(self, parts: Sequence[Value]) -> str:
        texts, length = [], 0
        for part in parts:
            texts.append(self.show(part))
            require("output", length := length + len(texts[-1]), "printing this")
        return ", ".join(texts)


def _powers(u: Expr, x: Expr, a: Expr, n: int) -> tuple[dict[fmpq, Expr], int]:
    """The coefficient of each, and their common denominator."""
    from saec.passes.algorithms.limits.approach import series_terms  # for a quick start

    if not (far := infinite_sign(a)):
        with suppress(SingularError):
            found = expansion(u, x, a, n, analytic=False)
            return found.terms(n), found.root
    terms = series_terms(u, x, a, -far or 1, n)
    if not all(isinstance(k, Integer if far < 0 else Number) for k, _ in terms):
        raise UnsupportedError("a SeriesData with such powers")
    powers = {
        k.value: simplified(Product((c, Power(Number(far or 1), k))))
        for k, c in terms
        if isinstance(k, Number)
    }
    return powers, math.lcm(*[int(k.q) for k in powers])


def _series_data(u: Expr, x: Expr, a: Expr, n: int) -> tuple[Value, ...]:
    with quietly():  # its notes were given when it was made
        powers, root = _powers(u, x, a, n)
    terms = {int((k * root).p): c for k, c in powers.items()}
    end = n * root + 1
    start = min(terms, default=end)
    require("order", magnitude(end - start), "this series")
    coefficients = list_of(
        terms.get(k, ZERO) for k in range(start, max(terms, default=end - 1) + 1)
    )
    return x, a, coefficients, Number(start), Number(end), Number(root)
