"""The parameters of an operator, and the kinds of argument that they take."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from saec.ir.binding import Role
from saec.ir.nodes import Constant, Expr, Integer, List, Number, Power, Set, Symbol
from saec.ir.parts import is_algebraic, is_variable


class Kind(NamedTuple):
    """What an argument must be; `read` gives it in the form the operator wants, or `None`."""

    expected: str
    read: Callable[[Expr], Any]
    #: If the argument names variables, what the operator does with them.
    role: Role | None = None
    #: Whether the operator gets the argument as written, and simplifies it if and when it likes.
    is_held: bool = False
    #: Whether the result is a series in this variable, which people write from the lowest power up.
    ascends: bool = False
    #: Whether it is an index, which hides a definition of its name.
    is_index: bool = False
    #: Whether arguments after it are the ends of its range, and make it bound.
    has_ends: bool = False


def _is_general_variable(u: Expr) -> bool:
    return is_algebraic(u) and not isinstance(u, Number)


def _is_step(u: Expr) -> bool:
    return is_variable(u) or (isinstance(u, Integer) and u.value.p >= 0)


def _such(test: Callable[[Expr], bool]) -> Callable[[Expr], Expr | None]:
    return lambda u: u if test(u) else None


def _several(test: Callable[[Expr], bool]) -> Callable[[Expr], tuple[Expr, ...] | None]:
    def read(u: Expr) -> tuple[Expr, ...] | None:
        items = u.operands if isinstance(u, Set | List) else (u,)
        return items if all(map(test, items)) else None

    return read


KINDS = {
    "any": Kind("anything", lambda u: u),
    "held": Kind("anything", lambda u: u, is_held=True),
    "free": Kind("a variable (a symbol or a call)", _such(is_variable), Role.FREE),
    "bound": Kind("anything", lambda u: u, Role.BOUND),
    "unknowns": Kind("anything", lambda u: u, Role.FREE),
    "integration": Kind("a symbol", _such(lambda u: type(u) is Symbol), Role.FREE, has_ends=True),
    "index": Kind("a symbol", _such(lambda u: type(u) is Symbol), Role.BOUND, is_index=True),
    "step": Kind("a non-negative integer, or a further variable", _such(_is_step)),
    "array": Kind("a list", _such(lambda u: isinstance(u, List))),
    "expression": Kind("an algebraic expression", _such(is_algebraic)),
    "integer": Kind("an integer", lambda u: int(u) if isinstance(u, Integer) else None),
    "natural": Kind(
        "a non-negative integer",
        lambda u: int(u) if isinstance(u, Integer) and u.value.p >= 0 else None,
    ),
    "list": Kind("a list", lambda u: u.operands if isinstance(u, List) else None),
    "set": Kind("a set", lambda u: u.operands if isinstance(u, Set) else None),
    "collection": Kind(
        "a set or list", lambda u: u.operands if isinstance(u, Set | List) else None
    ),
    "name": Kind("a name", lambda u: u.name if type(u) is Symbol else None),
    "symbol": Kind("a variable (a symbol)", _such(lambda u: type(u) is Symbol), Role.NAMED),
    "series": Kind(
        "a variable (a symbol)", _such(lambda u: type(u) is Symbol), Role.NAMED, ascends=True
    ),
    "variable": Kind("a variable (a symbol or a call)", _such(is_variable), Role.NAMED),
    "variables": Kind(
        "a variable, or a set or list of variables", _several(is_variable), Role.NAMED
    ),
    "powers": Kind(
        "a variable or power, or a set of them",
        _several(lambda u: is_variable(u) or isinstance(u, Power) or type(u) is Constant),
        Role.NAMED,
    ),
    "general": Kind(
        "a variable (any non-numeric expression)", _such(_is_general_variable), Role.NAMED
    ),
    "generals": Kind(
        "a variable (any non-numeric expression), or a set of them",
        _several(_is_general_variable),
        Role.NAMED,
    ),
}

#: A parameter's letter gives its kind, unless the signature says `letter: kind`.
_KIND_OF_LETTER = {
    "u": "expression", "v": "expression", "a": "expression", "x": "variable", "S": "variables",
    "n": "natural", "j": "natural", "L": "list", "M": "list", "A": "set", "B": "set",
    "e": "any", "t": "any", "r": "any",
}  # fmt: skip


class Parameter(NamedTuple):
    name: str
    kind: Kind
    #: The default as documented, if the argument may be left out.
    default: str | None
    repeated: bool

    @classmethod
    def parse(cls, written: str) -> Parameter:
        declaration, optional, default = written.partition("=")
        name, _, kind = declaration.strip(" *").partition(": ")
        return cls(
            name,
            KINDS[kind or _KIND_OF_LETTER[name]],
            default if optional else None,
            "*" in written,
        )

    def __str__(self) -> str:
        if self.repeated:
            return "…"
        if self.default is None:
            return self.name
        return f"{self.name}={self.default}" if self.default else f"[{self.name}]"
