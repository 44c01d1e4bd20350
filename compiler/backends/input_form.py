"""`--emit wolfram`: the Wolfram Language's InputForm."""

from __future__ import annotations

from collections.abc import Sequence

from saec.backends.settings import Settings
from saec.backends.wolfram_names import CONSTANTS, written_head, written_symbol
from saec.ir.functions import function_of
from saec.ir.nodes import (
    EULER,
    IMAGINARY_UNIT,
    Call,
    Connective,
    Constant,
    Expr,
    Factorial,
    List,
    Power,
    Set,
    Symbol,
)
from saec.ir.printing.rope import Pieces, separated
from saec.ir.printing.text import Binding, TextPrinter
from saec.ir.sae import unsimplified_nodes

_CONSTANTS = {value: name for name, value in CONSTANTS.items()}
_OPERATORS = {"=": " == ", "and": " && ", "or": " || "}


class InputFormPrinter(TextPrinter):
    def symbol(self, u: Symbol) -> str:
        return _CONSTANTS[u] if isinstance(u, Constant) else written_symbol(u.name)

    def operator(self, head: str) -> str:
        return _OPERATORS.get(head, f" {head} ")

    def binding(self, u: Expr) -> int:
        return Binding.POWER if u.head == "exp" and u is not EULER else super().binding(u)

    def power(self, u: Power) -> Pieces:
        return ["I"] if u is IMAGINARY_UNIT else super().power(u)

    def call(self, name: str, arguments: Sequence[Expr]) -> Pieces:
        if function := function_of(Call(name, arguments)):
            written, order = function.wolfram
            arguments = [arguments[i] for i in order]
        else:
            written = "Sqrt" if name == "sqrt" else written_head(name)
        return [written + "[", *separated(", ", arguments), "]"]

    def other(self, u: Expr) -> Pieces:
        match u:
            case List(items) | Set(items):
                return ["{", *separated(", ", items), "}"]
            case Factorial(operand):  # n!! is the double factorial
                return [*self.within(operand, Binding.ATOM), "!"]
            case Connective("not", [operand]):
                return ["!", *self.within(operand, Binding.ATOM)]
            case Call("exp", [w]):
                return ["E"] if u is EULER else ["E^", *self.within(w, Binding.POWER)]
            case Call("diff", [f, x]):
                return ["D[", f, ", ", x, "]"]
            case Call("diff", [f, x, order]):
                return ["D[", f, ", {", x, ", ", order, "}]"]
            case Call("substitute", [f, List(targets), List(values)]):
                rules = [
                    p for t, r in zip(targets, values, strict=False) for p in (", ", t, " -> ", r)
                ]
                return ["(", f, " /. {", *rules[1:], "})"]
            case Call("substitute", [f, x, value]):
                return ["(", f, " /. ", x, " -> ", value, ")"]
        return super().other(u)


def emit(u: Expr, settings: Settings) -> str:
    return InputFormPrinter(unsimplified_nodes(u), settings.order_for(u)).print(u)
