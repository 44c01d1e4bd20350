"""Names between the two languages. A name that means something only in the other one gets a mark.

Their `$` is our `_`. Our symbol `E` is written `E$`, and their symbol `pi` is our `pi_`.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from saec.ir.indexed import split_name
from saec.ir.nodes import EULER_GAMMA, FALSE, INFINITY, PI, TRUE, UNDEFINED, Expr
from saec.passes.engine.names import builtin_name

CONSTANTS: dict[str, Expr] = {
    "Pi": PI,
    "True": TRUE,
    "False": FALSE,
    "Indeterminate": UNDEFINED,
    "EulerGamma": EULER_GAMMA,
    "Infinity": INFINITY,
}
#: Symbols of theirs with a value that the kernel does not have.
LACKING = frozenset(
    {
        "ComplexInfinity",
        "GoldenRatio",
        "GoldenAngle",
        "Catalan",
        "Glaisher",
        "Khinchin",
        "MachinePrecision",
        "Nothing",
        "Undefined",
        "Now",
        "Today",
    }
)

#: What each of our predicates says that a value is an `Element` of.
DOMAINS = {"real": "Reals", "integer": "Integers"}

_THEIR_SYMBOLS = LACKING | {*CONSTANTS, "E", "I", "Degree"}
_OUR_SYMBOLS = frozenset({"pi", "euler_gamma", "true", "false", "and", "or", "not"})
#: Calls ignore underscores, so a function that is named like one of our built-ins needs more.
_HEAD_MARK = "_wl"


def is_system_head(name: str) -> bool:
    """Their thousands of built-ins all begin with a capital, and few have only one letter."""
    return re.fullmatch("[CDEINO]|[A-Z][A-Za-z][A-Za-z0-9]*", name) is not None


def _translated(
    name: str, gains_mark: Callable[[str], bool], loses_mark: Callable[[str], bool]
) -> str:
    stem = name.rstrip("_")
    return name + "_" if gains_mark(stem) else name.removesuffix("_") if loses_mark(stem) else name


def written_symbol(name: str) -> str:
    return _translated(name, _THEIR_SYMBOLS.__contains__, _OUR_SYMBOLS.__contains__).replace(
        "_", "$"
    )


def read_symbol(name: str) -> str:
    return _translated(
        name.replace("$", "_"), _OUR_SYMBOLS.__contains__, _THEIR_SYMBOLS.__contains__
    )


def written_head(head: str) -> str:
    name = symbol_name(head)
    return _translated(name, is_system_head, _OUR_SYMBOLS.__contains__).replace("_", "$")


def call_name(symbol: str, count: int | None = None) -> str:
    """The head of a call in the IR, for a function of the user's that has no definition."""
    stem, subscripts = split_name(symbol)
    if subscripts:
        return "_".join([stem, *subscripts]).replace("-", "m")
    return symbol + _HEAD_MARK if builtin_name(symbol, count) else symbol


def symbol_name(head: str) -> str:
    """The inverse of `call_name`."""
    stem = head.removesuffix(_HEAD_MARK)
    return stem if builtin_name(stem) else head
