"""Values in InputForm."""

from __future__ import annotations

import math
from collections.abc import Sequence

from saec.backends.input_form import InputFormPrinter
from saec.backends.wolfram_names import written_symbol
from saec.ir.limits import magnitude, require
from saec.ir.nodes import ZERO, Expr, Number
from saec.ir.packed import PackedSum
from saec.ir.printing.rope import Pieces
from saec.passes.algorithms.series.expander import expansion
from saec.passes.engine.workspace import quietly
from saec.wolfram.polynomial_text import PolynomialTexts
from saec.wolfram.values import CALL, Form, Value, is_form, list_of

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


def _series_data(u: Expr, x: Expr, a: Expr, n: int) -> tuple[Value, ...]:
    with quietly():  # its notes were given when it was made
        found = expansion(u, x, a, n, analytic=False)
    terms = {int((k * found.root).p): c for k, c in found.terms(n).items()}
    end = n * found.root + 1
    start = min(terms, default=end)
    require("order", magnitude(end - start), "this series")
    coefficients = list_of(
        terms.get(k, ZERO) for k in range(start, max(terms, default=end - 1) + 1)
    )
    return x, a, coefficients, Number(start), Number(end), Number(found.root)
