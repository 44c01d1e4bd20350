"""The user's definitions, and the binding of a statement's names to them and to the built-ins."""

from __future__ import annotations

import re
from collections.abc import Sequence

from saec.frontend.functions import UserFunction
from saec.frontend.parser import DECIMAL_COMMA, Reading
from saec.frontend.source import MisreadError
from saec.ir.errors import MathError, SaecError
from saec.ir.limits import require
from saec.ir.nodes import Call, Expr, Symbol
from saec.ir.traversal import (
    fold,
    postorder,
    rebuilt,
    replace,
    symbols_of,
    transform,
)
from saec.passes.engine.context import simplified
from saec.passes.engine.names import builtin_name, is_resolved, named_call
from saec.passes.operators.structure import mapped

_CONSTANTS = frozenset({"pi", "π", "true", "false", "Undefined"})


class FailedDefinitionError(MisreadError):
    """A statement uses a name whose definition had an error, which has been reported."""


class Scope:
    """What the statements so far have defined."""

    def __init__(self) -> None:
        self.values: dict[str, Expr] = {}
        self.functions: dict[str, UserFunction] = {}
        self.failed: set[str] = set()
        #: The tree as typed that a value came of.
        self.origins: dict[str, Expr] = {}

    def copy(self) -> Scope:
        twin = Scope()
        twin.values, twin.functions, twin.failed = (
            dict(self.values),
            dict(self.functions),
            set(self.failed),
        )
        twin.origins = dict(self.origins)
        return twin

    def define(self, name: str, meaning: Expr | UserFunction | None) -> None:
        """`None` records that the definition failed."""
        self.values.pop(name, None)
        self.functions.pop(name, None)
        self.origins.pop(name, None)
        self.failed.discard(name)
        if meaning is None:
            self.failed.add(name)
        elif isinstance(meaning, UserFunction):
            self.functions[name] = meaning
        else:
            self.values[name] = meaning

    def call(self, name: str, arguments: Sequence[Expr], *, in_body: bool = False) -> Expr:
        """The tree of a call; the user's own definitions come first."""
        if (function := self.functions.get(name)) is None:
            return named_call(name, arguments)
        return function.inline(name, arguments, in_body=in_body)

    def with_values(self, tree: Expr) -> Expr:
        """`tree` with the defined names in it replaced."""
        return replace(
            tree, {x: self.values[x.name] for x in symbols_of(tree) if x.name in self.values}
        )

    def bind(
        self, reading: Reading, parameters: Sequence[Symbol] = ()
    ) -> tuple[Expr, dict[Expr, int]]:
        """The BAE, and the offsets of those of its nodes at which an error can be located."""
        own = {parameter.name for parameter in parameters}
        self._check_names(reading, own)
        names = (*reading.symbols, *reading.function_symbols)
        bound: dict[Expr, Expr] = {
            Symbol(n): self.values[n] for n in names if n in self.values and n not in own
        }
        calls = {
            node: offset for node, offset in reading.calls.items() if node is not reading.target
        }
        if reading.target is not None:
            sizes = [self.functions[c.head].size for c in calls if c.head in self.functions]
            require("inlining", sum(sizes) if parameters else 0, "this definition")

        def resolve(node: Expr, children: Sequence[Expr]) -> Expr:
            if type(node) is not Call or node not in reading.calls:
                return rebuilt(node, children)
            try:
                return self.call(node.head, children, in_body=bool(parameters))
            except MathError as error:
                hint = f"; {DECIMAL_COMMA}" * _has_decimal_comma(reading.text)
                raise MisreadError(f"{error}{hint}", reading.calls[node]) from None

        sites = reading.sites | reading.calls
        if not bound and all(
            c.head not in self.functions and is_resolved(c.head, len(c.children)) for c in calls
        ):
            tree = reading.tree
        else:
            tree = fold(reading.tree, resolve, known=bound)
            sites = {bound[node]: offset for node, offset in sites.items() if node in bound}
        if not parameters and self.functions and any(c.head == "map" for c in postorder(tree)):
            tree = transform(tree, self._map_own_function)
        return tree, sites

    def _map_own_function(self, node: Expr) -> Expr:
        """The passes do not know the user's functions, so a `map` of one is carried out here."""
        match node:
            case Call("map", [Symbol(name), u, *extra]) if name in self.functions:
                return mapped(simplified(u), lambda operand: self.call(name, (operand, *extra)))
        return node

    def _check_names(self, reading: Reading, parameters: set[str]) -> None:
        called = {node.head for node in reading.calls}
        if not (self.failed or self.functions or parameters) and called.isdisjoint(_CONSTANTS):
            if not any(name in self.values or name in reading.symbols for name in called):
                return
        mapped_names = {
            c.children[0]
            for c in reading.calls
            if c.children and builtin_name(c.head) in ("map", "construct")
        }
        for node, offset in reading.calls.items():
            name = node.head
            if node is reading.target:
                continue
            if name in self.failed:
                raise _failed(name, offset)
            is_value = name in self.values or name in parameters or name in _CONSTANTS
            if is_value and name not in parameters and builtin_name(name):
                continue
            if is_value or (
                name in reading.symbols
                and Symbol(name) not in mapped_names
                and not builtin_name(name)
            ):
                raise MisreadError(
                    f"{name} is both called and used as a variable; for a product write {name}*(…)",
                    offset,
                )
        for name, (symbol, offset) in reading.symbols.items():
            if name in parameters or (
                symbol is reading.target and symbol not in postorder(reading.tree)
            ):
                continue
            if name in self.failed:
                raise _failed(name, offset)
            if name in self.functions and symbol not in mapped_names:
                raise MisreadError(
                    f"{name} is a function and needs its arguments, as in {name}(x)", offset
                )


def _failed(name: str, offset: int) -> SaecError:
    return FailedDefinitionError(f"skipped, because the definition of {name} failed", offset)


def _has_decimal_comma(text: str) -> bool:
    return re.search(r"\d,\d", text) is not None
