"""The table of built-in functions: an entry a function, and a module a family.

Every pass, the verifier and every back end read the table, and only `exp`, `ln` and `abs`, in which
other things are written, are known elsewhere by name. To add a function, add its entry.
"""

from saec.ir.branches import is_piecewise
from saec.ir.functions import (
    circular,
    complex_parts,
    exponential,
    gamma,
    hyperbolic,
    integrals,
    real,
    special,
    steps,
)
from saec.ir.functions.entry import Function
from saec.ir.nodes import Call, Expr, Integer, Number, Power
from saec.ir.traversal import postorder

__all__ = ["FUNCTIONS", "Function", "function_of"]

_FAMILIES = (
    circular,
    hyperbolic,
    exponential,
    real,
    steps,
    complex_parts,
    gamma,
    integrals,
    special,
)
FUNCTIONS: dict[str, Function] = {
    function.name: function for family in _FAMILIES for function in family.ENTRIES
}

#: For a function f, the one that gives u from f(u).
UNDOING = {function.undoes: function.name for function in FUNCTIONS.values() if function.undoes}


def function_of(u: Expr) -> Function | None:
    """The entry of the built-in function that `u` calls, if it calls one."""
    function = FUNCTIONS.get(u.head) if type(u) is Call else None
    if function is None or len(u.children) == len(function.parameters):
        return function
    return function if function.takes(len(u.children)) else None


def functions_in(u: Expr) -> list[Function]:
    """That of each distinct call."""
    return list(filter(None, map(function_of, postorder(u))))


def may_branch(u: Expr) -> bool:
    """Whether some part of it has a cut, a jump or a corner."""
    return any(
        is_piecewise(v)
        or (type(v) is Power and type(v.exponent) is not Integer and not isinstance(v.base, Number))
        or bool((function := function_of(v)) and (function.cut or function.jump))
        for v in postorder(u)
    )


def is_step(u: Expr) -> bool:
    """Whether it is a call with jumps or corners, or one that is otherwise not analytic."""
    function = function_of(u)
    return is_piecewise(u) if function is None else bool(function.jump or not function.is_analytic)
