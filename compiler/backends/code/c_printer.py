"""C for doubles and for complex doubles, with the helpers that a file defines for itself."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence

from saec.backends.code.c_names import is_closed_to_parameters, is_in_complex_h
from saec.backends.code.names import is_used
from saec.backends.code.printer import CodePrinter, Z, cut_slope
from saec.ir.branches import branches_of
from saec.ir.functions import FUNCTIONS, Function
from saec.ir.nodes import (
    EULER_GAMMA,
    FALSE,
    HALF,
    INFINITY,
    PI,
    TRUE,
    UNDEFINED,
    Call,
    Connective,
    Expr,
    Number,
    Relation,
    Symbol,
)
from saec.ir.parts import call
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import Binding
from saec.passes.lowering.arithmetic import powers
from saec.passes.lowering.job import Arithmetic, Job

_CONSTANTS: dict[Expr, str] = {
    PI: repr(math.pi), EULER_GAMMA: "0.5772156649015329", UNDEFINED: "NAN", TRUE: "1", FALSE: "0",
    INFINITY: "INFINITY",
}  # fmt: skip
_OPERATORS = {"=": " == ", "and": " && ", "or": " || "}


class CPrinter(CodePrinter):
    language = "C"
    number_type = "double"

    def is_reserved(self, name: str) -> bool:
        return is_closed_to_parameters(name, is_complex=False)

    def complex_constant(self, value: complex) -> str:
        return f"({value.real!r} + {value.imag!r} * I)".replace("+ -", "- ")

    def symbol(self, u: Symbol) -> str:
        return _CONSTANTS.get(u, u.name)

    def spelling(self, entry: Function) -> str:
        return entry.spelling.c

    def function(self, entry: Function, arguments: Sequence[Expr]) -> Pieces:
        """Adding 0.0 turns a -0.0, which would select the other side of a cut, into 0.0."""
        zero = " + 0.0" * (entry.takes_reals and entry.cut is not None)
        pieces = [p for u in arguments for p in (", ", u, zero * (not isinstance(u, Number)))]
        name = entry.spelling.c if entry.spelling.c.isidentifier() else f"saec_{entry.name}"
        return [name + "(", *pieces[1:], ")"]

    def piecewise(self, u: Expr) -> Pieces:
        *cases, (last, _) = branches_of(u)
        return ["(", *[piece for v, c in cases for piece in (c, " ? ", v, " : ")], last, ")"]

    def power(self, u: Expr) -> Pieces:
        base, exponent = u.children
        return self.call("sqrt", [base]) if exponent is HALF else self.call("pow", u.children)

    def other(self, u: Expr) -> Pieces:
        if type(u) is Call:  # of a helper
            return self.call(u.head, u.children)
        if u.head == "not":
            return ["!", *self.within(u.children[0], Binding.ATOM)]
        assert isinstance(u, Relation | Connective)
        operands = [
            self.within(v, Binding.SUM if isinstance(u, Relation) else Binding.RELATION)
            for v in u.children
        ]
        operator = _OPERATORS.get(u.head, f" {u.head} ")
        return [piece for operand in operands for piece in (operator, *operand)][1:]

    def helpers(self, functions: Sequence[str]) -> list[str]:
        """Those that these functions call."""
        used = [f for name, f in FUNCTIONS.items() if is_used(f"saec_{name}", functions)]
        return list(map(self._helper, used))

    def _helper(self, entry: Function) -> str:
        return _defined(entry, "double", entry.spelling.c)


class ComplexCPrinter(CPrinter):
    language = "complex C"
    number_type = "double complex"

    def is_reserved(self, name: str) -> bool:
        return is_closed_to_parameters(name, is_complex=True)

    def spelling(self, entry: Function) -> str:
        spelling = entry.spelling
        if entry.takes_reals:
            return spelling.c
        return spelling.complex_c or f"c{spelling.c}" * is_in_complex_h(f"c{spelling.c}")

    def function(self, entry: Function, arguments: Sequence[Expr]) -> Pieces:
        if entry.takes_reals:
            return super().function(entry, list(map(_real, arguments)))
        name = self.spelling(entry)
        return self.call(
            name if name.isidentifier() and not entry.cut else f"saec_{entry.name}", arguments
        )

    def power(self, u: Expr) -> Pieces:
        is_root = u.children[1] is HALF
        return (
            self.call("saec_sqrt", u.children[:1]) if is_root else self.call("saec_pow", u.children)
        )

    def other(self, u: Expr) -> Pieces:
        if isinstance(u, Relation) and u.head not in ("=", "!="):
            u = u.rebuild(list(map(_real, u.children)))
        return super().other(u)

    def helpers(self, functions: Sequence[str]) -> list[str]:
        found = super().helpers(functions)
        for name, code in reversed(_COMPLEX_HELPERS.items()):
            if is_used(name, [*functions, *found]):
                found.insert(0, code)
        return found

    def _helper(self, entry: Function) -> str:
        if entry.takes_reals:
            return super()._helper(entry)
        body, (name,) = self.spelling(entry), entry.parameters
        body = f"return {body}({name});" if body.isidentifier() else f"return {body};"
        if entry.cut:
            printer = ComplexCPrinter()
            printer.names = {Z: name}
            slope = printer.print(powers(cut_slope(entry), Job(Arithmetic())))
            body = f"{name} = saec_sided({name}, {slope});\n{body}"
        return _defined(entry, self.number_type, body)


def _real(u: Expr) -> Expr:
    return u if isinstance(u, Number) else call("saec_real", u)


def _defined(entry: Function, kind: str, body: str) -> str:
    parameters = ", ".join(f"{kind} {x}" for x in entry.parameters)
    statements = textwrap.indent(body if "return" in body else f"return {body};", "    ")
    return f"static {kind} saec_{entry.name}({parameters})\n{{\n{statements}\n}}"


#: Each may call those before it.
_COMPLEX_HELPERS = {
    "saec_real": """// NaN, unless z is real.
static double saec_real(double complex z)
{
    return cimag(z) == 0.0 ? creal(z) : NAN;
}""",
    "saec_sided": """// z, with the signs of its zeros set for the principal side of a cut.
static double complex saec_sided(double complex z, double complex slope)
{
    union { double complex whole; double part[2]; } u = { z };
    if (u.part[0] == 0.0) u.part[0] = copysign(0.0, cimag(slope));
    if (u.part[1] == 0.0) u.part[1] = copysign(0.0, creal(slope));
    return u.whole;
}""",
    "saec_sqrt": """static double complex saec_sqrt(double complex z)
{
    return csqrt(saec_sided(z, 1.0));
}""",
    "saec_pow": """// A whole power is taken by squaring, so that a real one stays real.
static double complex saec_pow(double complex z, double complex power)
{
    const double n = creal(power);
    double complex value = 1.0;
    if (cimag(power) != 0.0 || n != floor(n) || fabs(n) > 1e18)
        return cpow(saec_sided(z, 1.0), power);
    if (cimag(z) == 0.0) return pow(creal(z), n);
    for (double left = fabs(n); left >= 1.0; left = floor(left / 2.0), z *= z)
        if (fmod(left, 2.0) == 1.0) value *= z;
    return n < 0.0 ? 1.0 / value : value;
}""",
}
