"""The built-in names, in every spelling that a call may use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache

from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS, Function, function_of
from saec.ir.nodes import HALF, Call, Expr, Factorial, List, Power, Quotient, Set
from saec.ir.parts import call
from saec.passes.engine.operators import OPERATOR_SPELLINGS, OPERATORS, folded

#: Calls that are only notation for another tree, by name and number of arguments.
_NOTATION: dict[tuple[str, int], Callable[..., Expr]] = {
    ("sqrt", 1): lambda u: Power(u, HALF),
    ("factorial", 1): Factorial,
    ("log", 1): lambda u: call("ln", u),
    ("log", 2): lambda u, base: Quotient(call("ln", u), call("ln", base)),
}
_COLLECTIONS: dict[str, Callable[[Sequence[Expr]], Expr]] = {"list": List, "set": Set}

FUNCTION_NAMES = (*FUNCTIONS, "sqrt", "factorial", "log")


_SPELLINGS = {folded(name): name for name in (*FUNCTION_NAMES, *_COLLECTIONS)} | {
    folded(alias): name for name, entry in FUNCTIONS.items() for alias in entry.aliases
}
#: The spellings of the functions that are never anything but called.
RESERVED_FUNCTIONS = frozenset(
    spelling
    for spelling, name in _SPELLINGS.items()
    if name in FUNCTION_NAMES and (name not in FUNCTIONS or FUNCTIONS[name].is_reserved)
)


def builtin_name(written: str, count: int | None = None) -> str | None:
    """The built-in that `written` names when called: `DegreeGPE` is `degree_gpe`.

    With the wrong `count` of arguments, a name that is not reserved is the user's.
    """
    spelling = folded(written)
    name = _SPELLINGS.get(spelling) or OPERATOR_SPELLINGS.get(spelling)
    if count is not None and name in FUNCTIONS and not FUNCTIONS[name].is_reserved:
        return name if count == len(FUNCTIONS[name].parameters) else None
    return name


def is_reserved(written: str) -> bool:
    """Whether `written` is a built-in's name even where it cannot be meant as that."""
    name = builtin_name(written)
    return FUNCTIONS[name].is_reserved if name in FUNCTIONS else name is not None


def count_error(function: Function, count: int) -> str:
    wanted = len(function.parameters)
    return f"{function.usage} takes {wanted} argument{'s' * (wanted != 1)}, not {count}"


def nearest_builtin(written: str, cutoff: float = 0.8) -> str | None:
    from difflib import get_close_matches

    matches = get_close_matches(folded(written), _SPELLINGS | OPERATOR_SPELLINGS, 1, cutoff)
    return builtin_name(matches[0]) if matches else None


def named_call(written: str, arguments: Sequence[Expr]) -> Expr:
    """The tree for a call of a built-in or unknown function."""
    name = builtin_name(written, count := len(arguments))
    if name in OPERATORS:
        if problem := OPERATORS[name].count_error(count):
            raise MathError(problem)
    elif name in FUNCTIONS:
        if count != len(FUNCTIONS[name].parameters):
            raise MathError(count_error(FUNCTIONS[name], count))
    elif name in _COLLECTIONS:
        return _COLLECTIONS[name](arguments)
    elif name is not None:
        if (name, count) in _NOTATION:
            return _NOTATION[name, count](*arguments)
        wanted = "1 or 2 arguments" if name == "log" else "1 argument"
        raise MathError(f"{name}(u) takes {wanted}, not {count}")
    return Call(name or written, arguments)


@lru_cache(maxsize=1000)
def is_resolved(written: str, count: int) -> bool:
    """Whether `named_call` would leave a call with this many arguments as it is."""
    arguments = (HALF,) * count
    try:
        return named_call(written, arguments) is Call(written, arguments)
    except MathError:
        return False


def is_unknown_call(u: Expr) -> bool:
    return type(u) is Call and u.head not in OPERATORS and function_of(u) is None
