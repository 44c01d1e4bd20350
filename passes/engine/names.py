"""The built-in names, in every spelling that a call may use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache

from saec.ir.binding import free_symbols, is_operator
from saec.ir.derivatives import PRIME, differentiated, is_unknown_call, primed_head, split_head
from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.nodes import HALF, Call, Expr, Factorial, List, Power, Quotient, Set, Symbol
from saec.ir.parts import call
from saec.ir.reasoning.conditions import PREDICATES
from saec.ir.traversal import postorder
from saec.passes.engine.operators import OPERATOR_SPELLINGS, OPERATORS, folded, misfit_warning

#: Calls that are only notation for another tree, by name and number of arguments.
_NOTATION: dict[tuple[str, int], Callable[..., Expr]] = {
    ("sqrt", 1): lambda u: Power(u, HALF),
    ("factorial", 1): Factorial,
    ("log", 1): lambda u: call("ln", u),
    ("log", 2): lambda u, base: Quotient(call("ln", u), call("ln", base)),
    ("pow", 2): Power,
}
_COLLECTIONS: dict[str, Callable[[Sequence[Expr]], Expr]] = {"list": List, "set": Set}

FUNCTION_NAMES = (*FUNCTIONS, "sqrt", "factorial", "log", "pow")


_SPELLINGS = {folded(name): name for name in (*FUNCTION_NAMES, *_COLLECTIONS)} | {
    folded(alias): name for name, entry in FUNCTIONS.items() for alias in entry.aliases
}


def _is_reserved(name: str) -> bool:
    if name in OPERATORS:
        return OPERATORS[name].fits is None
    return FUNCTIONS[name].is_reserved if name in FUNCTIONS else name != "pow"


#: The spellings of the functions that are never anything but called.
RESERVED_FUNCTIONS = frozenset(
    spelling
    for spelling, name in _SPELLINGS.items()
    if name in FUNCTION_NAMES and _is_reserved(name)
)


@lru_cache(maxsize=1000)
def builtin_name(written: str, count: int | None = None) -> str | None:
    """The built-in that `written` names when called: `DegreeGPE` is `degree_gpe`.

    With the wrong `count` of arguments, a name that is not reserved is the user's.
    """
    spelling = folded(written)
    name = _SPELLINGS.get(spelling) or OPERATOR_SPELLINGS.get(spelling)
    if name in PREDICATES and written != name:  # other systems have an Integer(3) and a REAL(n)
        return None
    is_misfit = name and count is not None and not _is_reserved(name) and count_error(name, count)
    return None if is_misfit else name


def is_reserved(written: str) -> bool:
    """Whether `written` is a built-in's name even where it cannot be meant as that."""
    return (name := builtin_name(written)) is not None and _is_reserved(name)


def count_error(name: str, count: int) -> str | None:
    """What is wrong with a call of this built-in that has `count` arguments, if anything."""
    if name in OPERATORS:
        return OPERATORS[name].count_error(count)
    if function := FUNCTIONS.get(name):
        if function.takes(count) or (function.is_variadic and count == 1):  # one list
            return None
        usage, wanted = function.usage, str(len(function.parameters))
        wanted += " or more" * function.is_variadic
    elif name in _COLLECTIONS or (name, count) in _NOTATION:
        return None
    else:
        wanted = " or ".join(str(k) for other, k in _NOTATION if other == name)
        usage = f"{name}(u{', v' * (wanted == '2')})"
    return f"{usage} takes {wanted} argument{'s' * (wanted != '1')}, not {count}"


def nearest_builtin(written: str, cutoff: float = 0.8) -> str | None:
    from difflib import get_close_matches

    if (word := folded(written)) in PREDICATES:
        return None
    # difflib takes a millisecond over all names, and a file may have thousands of its own.
    letters, length = set(word), len(word)
    near = [
        name
        for name in _SPELLINGS | OPERATOR_SPELLINGS
        if 2 * min(length, len(name)) >= (least := cutoff * (length + len(name)) - 1e-9)
        and 2 * (length - len(letters.difference(name))) >= least
    ]
    matches = get_close_matches(word, near, 1, cutoff)
    return builtin_name(matches[0]) if matches else None


def named_call(written: str, arguments: Sequence[Expr]) -> Expr:
    """The tree for a call of a built-in or unknown function, perhaps with primes."""
    if PRIME in written:
        return _primed_call(written, arguments)
    if (name := builtin_name(written, count := len(arguments))) is None:
        return Call(written, arguments)
    if problem := count_error(name, count):
        raise MathError(problem)
    if name in _COLLECTIONS:
        return _COLLECTIONS[name](arguments)
    notation = _NOTATION.get((name, count))
    return notation(*arguments) if notation else Call(name, arguments)


def misfit(u: Expr) -> str | None:
    """The warning for a call that has symbols where a built-in needs lists or numbers."""
    entry = OPERATORS.get(u.head) or FUNCTIONS.get(u.head)
    if entry is None or _is_reserved(u.head) or not is_unknown_call(u):
        return None
    parts = [v for argument in u.children for v in postorder(argument)]
    if any(isinstance(v, List | Set) or is_operator(v) for v in parts) or not free_symbols(u):
        return None
    return misfit_warning(u, entry.usage)


def orders_of(head: str, count: int) -> tuple[str, tuple[int, ...]]:
    """The name and the orders in the primed head of a call with this many arguments."""
    name, orders = split_head(head)
    if len(orders) != count:
        example = primed_head(name, [1, *[0] * (count - 1)])
        raise MathError(f"a derivative needs an order for each argument, as in {example}(…)")
    return name, orders


def derivative_at(
    body: Expr, variables: Sequence[Expr], orders: Sequence[int], arguments: Sequence[Expr]
) -> Expr:
    """The derivative of `body` by its variables, where they have these values."""
    for x, order in zip(variables, orders, strict=True):
        body = differentiated(body, x, order)
    targets, values = (us[0] if len(us) == 1 else List(us) for us in (variables, arguments))
    return body if targets is values else call("substitute", body, targets, values)


def _primed_call(head: str, arguments: Sequence[Expr]) -> Expr:
    name, orders = orders_of(head, len(arguments))
    variables = [Symbol(f"u_{i}" if len(orders) > 1 else "u") for i in range(1, len(orders) + 1)]
    body = named_call(name, variables)
    if is_unknown_call(body) or (body.head in OPERATORS and not _is_reserved(body.head)):
        return Call(primed_head(name, orders), arguments)
    if body.head in OPERATORS or isinstance(body, List | Set):
        raise MathError(f"{name} is no function of numbers, so it has no derivative")
    function = function_of(body)
    if function and all(function.partial(i, variables) is None for i, k in enumerate(orders) if k):
        return Call(primed_head(function.name, orders), arguments)
    return derivative_at(body, variables, orders, arguments)


@lru_cache(maxsize=1000)
def is_resolved(written: str, count: int) -> bool:
    """Whether `named_call` would leave a call with this many arguments as it is."""
    arguments = (HALF,) * count
    try:
        return named_call(written, arguments) is Call(written, arguments)
    except MathError:
        return False
