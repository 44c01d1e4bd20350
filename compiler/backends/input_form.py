"""`--emit wolfram`: the Wolfram Language's InputForm."""

from __future__ import annotations

from collections.abc import Sequence

from saec.backends.settings import Settings
from saec.backends.wolfram_names import CONSTANTS, DOMAINS, written_head, written_symbol
from saec.ir.binding import index_of, is_operator, members_of, substituted
from saec.ir.branches import branches_of, is_piecewise
from saec.ir.calculus import SIDES, is_integral, is_limit, is_root_of
from saec.ir.derivatives import split_head
from saec.ir.functions import function_of
from saec.ir.indexed import MATRIX_PRODUCT, indexed, split_name
from saec.ir.nodes import (
    EULER,
    IMAGINARY_UNIT,
    ZERO,
    Call,
    Connective,
    Expr,
    Factorial,
    List,
    Relation,
    Set,
    Symbol,
)
from saec.ir.parts import is_algebraic, is_variable
from saec.ir.printing.rope import Pieces, separated
from saec.ir.printing.text import Binding, TextPrinter
from saec.ir.sae import unsimplified_nodes

_CONSTANTS = {value: name for name, value in CONSTANTS.items()}
_OPERATORS = {"=": " == ", "and": " && ", "or": " || ", MATRIX_PRODUCT: " . ", "if": " /; "}


class InputFormPrinter(TextPrinter):
    def symbol(self, u: Symbol) -> str:
        stem, indices = split_name(u.name)
        if indices:
            return f"Subscript[{', '.join([written_symbol(stem), *indices])}]"
        return _CONSTANTS.get(u) or written_symbol(u.name)

    def operator(self, head: str) -> str:
        return _OPERATORS.get(head, f" {head} ")

    def binding(self, u: Expr) -> int:
        u = _known_to_them(u)
        return Binding.POWER if u.head == "exp" and u is not EULER else super().binding(u)

    def power(self, u: Expr) -> Pieces:
        return ["I"] if u is IMAGINARY_UNIT else super().power(u)

    def call(self, name: str, arguments: Sequence[Expr]) -> Pieces:
        if name in DOMAINS and len(arguments) == 1:
            return ["Element[", *arguments, f", {DOMAINS[name]}]"]
        name, orders = split_head(name)
        if function := function_of(Call(name, arguments)):
            written = function.wolfram
            arguments = [arguments[i] for i in function.wolfram_order(len(arguments))]
        else:
            written = "Sqrt" if name == "sqrt" else written_head(name)
        if orders:
            written = f"Derivative[{', '.join(map(str, orders))}][{written}]"
        return [written + "[", *separated(", ", arguments), "]"]

    def other(self, u: Expr) -> Pieces:
        if (known := _known_to_them(u)) is not u:
            return [known]
        match u:
            case Call() if is_piecewise(u):
                *cases, (last, _) = branches_of(u)
                return ["Piecewise[", List(map(List, cases)), ", ", last, "]"]
            case Call(name, [body, *iterator]) if index_of(u):
                return [f"{name.title()}[", body, ", ", List(iterator), "]"]
            case Call(_, [body, x, *ends]) if is_integral(u):
                return ["Integrate[", body, ", ", List((x, *ends)) if ends else x, "]"]
            case Call(_, [body, x, point, *side]) if is_limit(u):
                options = [f", Direction -> {-SIDES[mark]}" for mark in side]
                return ["Limit[", body, ", ", x, " -> ", point, *options, "]"]
            case Call(_, [p, x, k]) if is_root_of(u):
                body = substituted(p, {x: Symbol("#1")})
                return ["Root[", body, " & , ", k, "]"]
            case Call("solve", [given, unknowns]) if is_operator(u):
                sides = members_of(given)
                equations = [Relation("=", (v, ZERO)) if is_algebraic(v) else v for v in sides]
                return [
                    "Solve[",
                    List(equations) if len(sides) != 1 else equations[0],
                    ", ",
                    unknowns,
                    "]",
                ]
            case Call() if found := indexed(u):
                indices = separated(", ", found.indices)
                if isinstance(found.base, Symbol):
                    return ["Subscript[", found.base, ", ", *indices, "]"]
                return [*self.within(found.base, Binding.ATOM), "[[", *indices, "]]"]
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
            case Call("diff", [f, x, order]) if not is_variable(order):
                return ["D[", f, ", {", x, ", ", order, "}]"]
            case Call("substitute", [f, List(targets), List(values)]):
                rules = [
                    p for t, r in zip(targets, values, strict=False) for p in (", ", t, " -> ", r)
                ]
                return ["(", f, " /. {", *rules[1:], "})"]
            case Call("substitute", [f, x, value]):
                return ["(", f, " /. ", x, " -> ", value, ")"]
        return super().other(u)


def _known_to_them(u: Expr) -> Expr:
    if (function := function_of(u)) and function.definition and not function.wolfram:
        return function.definition(*u.children)
    return u


def emit(u: Expr, settings: Settings) -> str:
    return InputFormPrinter(unsimplified_nodes(u), settings.order_for(u)).print(u)
