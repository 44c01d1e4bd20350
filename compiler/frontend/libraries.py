"""Names with a library's before them, in formulas pasted from code: `np.exp`, `std::pow`.

Only what means the same there as here is read. `np.diff` and `math.trunc` are not our operators.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache

from saec.ir.branches import PIECEWISE
from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS
from saec.ir.nodes import EULER, EULER_GAMMA, HALF, PI, TWO, Expr, Power, Product
from saec.ir.parts import call
from saec.passes.engine.names import count_error, named_call

QUALIFIER = r"(?:np|numpy)\.(?:linalg\.)?|math\.|std::(?:numbers::)?"

_CONSTANTS = {
    "pi": PI, "e": EULER, "tau": Product((TWO, PI)), "euler_gamma": EULER_GAMMA,
    "egamma": EULER_GAMMA,
}  # fmt: skip
#: Their names for what is not in the function table.
_OURS = {
    "power": "pow", "inv": "inverse", "trace": "matrix_trace", "matrix_rank": "rank",
    "eye": "identity", "matmul": "dot", "sqrt": "sqrt", "log": "log", "pow": "pow", "gcd": "gcd",
    "lcm": "lcm", "factorial": "factorial", "det": "det", "dot": "dot", "cross": "cross",
    "transpose": "transpose", "identity": "identity",
}  # fmt: skip
_FORMULAS: dict[tuple[str, int], Callable[..., Expr]] = {
    ("square", 1): lambda u: Power(u, TWO),
    ("exp2", 1): lambda u: Power(TWO, u),
    ("array", 1): lambda u: u,
    ("where", 3): lambda condition, u, v: call(PIECEWISE, u, condition, v),
}


def is_qualified(name: str) -> bool:
    return "." in name or ":" in name


def _unqualified(name: str) -> str:
    return re.split("[.:]", name)[-1]


def library_constant(name: str) -> Expr | None:
    return _CONSTANTS.get(_unqualified(name))


@cache
def library_names() -> dict[str, str]:
    """Ours, for each of theirs."""
    return {
        theirs: name
        for name, f in FUNCTIONS.items()
        for theirs in (name, *f.aliases, f.spelling.c, f.spelling.numpy, *f.spelling.libraries)
        if theirs.isidentifier()
    } | _OURS


def library_call(written: str, arguments: Sequence[Expr]) -> Expr:
    """No definition of the user's comes before it."""
    theirs = _unqualified(written)
    if formula := _FORMULAS.get((theirs, len(arguments))):
        return formula(*arguments)
    if (name := library_names().get(theirs)) is None:
        raise MathError(f"{written} is no function that saec knows")
    if name in FUNCTIONS and arguments and arguments[-1] is HALF:
        # NumPy has an argument for what is a convention here, as for the value of a step at 0.
        if FUNCTIONS[name].spelling.numpy.endswith(", 0.5)") and len(arguments) > 1:
            arguments = arguments[:-1]
    if problem := count_error(name, len(arguments)):
        raise MathError(problem)
    return named_call(name, arguments)
