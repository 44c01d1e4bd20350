"""`--emit c`: a C99 file with a function on doubles for each statement."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterator, Sequence

from saec.backends.routine import CodePrinter, Routine, function_names, is_used, wrapped
from saec.backends.settings import Entry, Settings
from saec.ir.branches import branches_of
from saec.ir.functions import FUNCTIONS, Function
from saec.ir.functions.gamma import factorial_as_call
from saec.ir.nodes import (
    EULER_GAMMA,
    FALSE,
    HALF,
    PI,
    TRUE,
    UNDEFINED,
    Connective,
    Expr,
    Factorial,
    Number,
    Relation,
    Symbol,
)
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import Binding

_IN_MATH_H = "|".join(f.spelling.c for f in FUNCTIONS.values() if f.spelling.c.isidentifier())
#: The functions that a file defines for itself, if it needs them.
_HELPERS = {
    f"saec_{name}": f
    for name, f in FUNCTIONS.items()
    if f.spelling.c and not f.spelling.c.isidentifier()
}
#: Keywords, the macros of math.h and of compilers, and what the generated code itself uses.
_RESERVED = re.compile(
    "auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|inline"
    "|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef|union"
    "|unsigned|void|volatile|while|asm|typeof|bool|true|false|nullptr|constexpr|alignas|alignof"
    "|static_assert|thread_local|linux|unix|i386|errno|math_errhandling|NULL|NAN|INFINITY|MAXFLOAT"
    "|HUGE|HUGE_VAL[FL]?|(FP|MATH)_[A-Z_0-9]*[A-Z]|M_(E|PI|PI_[24]|[12]_PI|2_SQRTPI|SQRT1?_?2|LN2|LN10|LOG2E|LOG10E)"
    f"|out|pow|sqrt|{_IN_MATH_H}|{'|'.join(_HELPERS)}"
)
#: A parameter may hide these names of the C library, but a function may not have one.
_LIBRARY = re.compile(
    f"({_IN_MATH_H}|c?(a?(sin|cos|tan)h?|exp|log|pow|sqrt)|exp2|exp10|logb|ilogb"
    "|gamma|nearbyint|l{0,2}rint|l{0,2}round|trunc|fmod|remainder|remquo|drem"
    "|copysign|nan|nextafter|nexttoward|fdim|fmax|fmin|fma|fabs|frexp|ldexp|modf|scalb|scalbl?n|[jy][01n]"
    "|finite|significand|sincos|cabs|carg|cimag|creal|conj|cproj)[fl]?|signgam|signbit|fpclassify"
    "|(float|double)_t|is(finite|inf|nan|normal|unordered|(less|greater)(equal|greater)?)"
    "|(is|to)w?(alnum|alpha|ascii|blank|cntrl|x?digit|graph|lower|print|punct|space|upper)"
    "|main|(l{0,2}|imax)(abs|div)|abort|exit|atexit|[cm]alloc|realloc|alloca|free|s?rand|system|time|clock"
    "|r?index|ffs|signal|raise|remove|rename|qsort|bsearch|getenv|ato(f|i|l|ll)|v?(f|s|sn)?(printf|scanf)"
    "|f?(put|get)[cs]|(put|get)char|f(open|close|read|write|flush|seek|tell)|mem(chr|cmp|cpy|move|set)"
    "|strn?(cat|cmp|cpy|dup|len)|str(r?chr|c?spn|pbrk|str|tok|ftime)|fe(clear|raise|test|hold)except"
    "|fe[gs]et(round|env|exceptflag)|feupdateenv"
)
_CONSTANTS: dict[Expr, str] = {
    PI: repr(math.pi), EULER_GAMMA: "0.5772156649015329", UNDEFINED: "NAN", TRUE: "1", FALSE: "0",
}  # fmt: skip
_OPERATORS = {"=": " == ", "and": " && ", "or": " || "}


class CPrinter(CodePrinter):
    language = "C"

    def is_reserved(self, name: str) -> bool:
        return _RESERVED.fullmatch(name) is not None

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
        if isinstance(u, Factorial):
            return [factorial_as_call(u.operand)]
        if u.head == "not":
            return ["!", *self.within(u.children[0], Binding.ATOM)]
        assert isinstance(u, Relation | Connective)
        operands = [
            self.within(v, Binding.SUM if isinstance(u, Relation) else Binding.RELATION)
            for v in u.children
        ]
        operator = _OPERATORS.get(u.head, f" {u.head} ")
        return [piece for operand in operands for piece in (operator, *operand)][1:]


def emit(u: Expr, settings: Settings) -> Routine:
    return CPrinter().routine(u, settings.observers)


def _function(name: str, routine: Routine) -> Iterator[str]:
    parameters = [f"double {x}" for x in routine.parameters]
    yield f"// {routine.comment}"
    if routine.shape:
        parameters.append(f"double out[{len(routine.results)}]")
    if len(routine.shape) > 1:
        yield f"// out is {' by '.join(map(str, routine.shape))}, row by row."
    kind = "void" if routine.shape else "int" if routine.is_truth else "double"
    yield wrapped(f"{kind} {name}({', '.join(parameters) or 'void'})", "")
    yield "{"
    yield from (wrapped(f"const double {t} = {value};") for t, value in routine.temporaries)
    for i, value in enumerate(routine.results):
        yield wrapped(f"out[{i}] = {value};" if routine.shape else f"return {value};")
    yield "}"


def _helper(name: str, entry: Function) -> str:
    parameters, body = ", ".join(f"double {x}" for x in entry.parameters), entry.spelling.c
    statements = textwrap.indent(body if "return" in body else f"return {body};", "    ")
    return f"static double {name}({parameters})\n{{\n{statements}\n}}"


def functions(entries: Sequence[Entry]) -> list[str]:
    names = function_names(
        entries, lambda name: _RESERVED.fullmatch(name) or _LIBRARY.fullmatch(name)
    )
    return ["\n".join(_function(name, e.emitted)) for name, e in zip(names, entries, strict=True)]


def document(entries: Sequence[Entry], settings: Settings) -> str:
    texts = functions(entries)
    helpers = [_helper(name, entry) for name, entry in _HELPERS.items() if is_used(name, texts)]
    return "\n\n".join(["// Generated by saec.\n#include <math.h>", *helpers, *texts])
