"""The user's definitions, and the binding of a statement's names to them and to the built-ins."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from operator import is_
from typing import TYPE_CHECKING

from saec.frontend.libraries import is_qualified, library_call
from saec.frontend.parser import DECIMAL_COMMA
from saec.frontend.reading import Reading
from saec.frontend.source import MisreadError
from saec.ir.binding import index_of
from saec.ir.branches import Branch, piecewise_of
from saec.ir.derivatives import PRIME, split_head
from saec.ir.errors import MathError, SaecError
from saec.ir.indexed import indexed, item, may_coincide, split_name
from saec.ir.limits import require
from saec.ir.nodes import (
    EULER,
    IMAGINARY_UNIT,
    TRUE,
    Call,
    Expr,
    Negation,
    Symbol,
)
from saec.ir.parts import negated
from saec.ir.reasoning.assumptions import NOTHING
from saec.ir.traversal import (
    fold,
    postorder,
    rebuilt,
    rebuilt_all,
    replace,
    symbols_of,
    transform,
)
from saec.passes import Pipeline
from saec.passes.algorithms.inlining import UserFunction
from saec.passes.engine.context import simplified
from saec.passes.engine.names import builtin_name, is_resolved, misfit, named_call, orders_of
from saec.passes.engine.workspace import warn
from saec.passes.operators.rules import with_rules
from saec.passes.operators.structure import mapped

if TYPE_CHECKING:
    from saec.passes.algorithms.matching.laws import Law

_CONSTANTS = frozenset({"pi", "π", "true", "false", "Undefined"})
#: Letters that are constants, unless the user has them as names.
_LETTERS = {"ℯ": EULER, "ⅈ": IMAGINARY_UNIT}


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
        #: The values that have derivatives still to be carried out.
        self.postponed: set[str] = set()
        #: The symbols of which an item, such as x[0], has been defined.
        self._indexed: set[str] = set()
        #: The functions of a prelude. As those of built-ins, their bare names are symbols.
        self.loaded: set[str] = set()
        #: With nothing, what the caller assumes holds.
        self.assumptions = NOTHING
        #: The rules that have names, and those in use. They are replaced, never changed.
        self.rules: Mapping[str, Law] = {}
        self.used: tuple[Law, ...] = ()
        self._pipeline: tuple[tuple[object, ...], Pipeline] | None = None

    def copy(self) -> Scope:
        twin = Scope()
        twin.values, twin.functions, twin.failed = (
            dict(self.values),
            dict(self.functions),
            set(self.failed),
        )
        twin.origins, twin._indexed = dict(self.origins), set(self._indexed)
        twin.loaded, twin.postponed = set(self.loaded), set(self.postponed)
        twin.assumptions, twin.rules, twin.used = self.assumptions, self.rules, self.used
        return twin

    def with_rules(self, pipeline: Pipeline) -> Pipeline:
        """The same object, for as long as the rules stay as they are."""
        if not (self.rules or self.used):
            return pipeline
        key = pipeline, self.rules, self.used
        if self._pipeline is None or not all(map(is_, key, self._pipeline[0])):
            self._pipeline = key, with_rules(pipeline, self.used, self.rules)
        return self._pipeline[1]

    def define_rule(self, law: Law) -> None:
        """It takes the place of one of its name, also among those in use."""
        if any(other.name == law.name for other in self.used):
            self.used = tuple(law if other.name == law.name else other for other in self.used)
        self.define(law.name, None)
        self.failed.remove(law.name)
        self.rules = {**self.rules, law.name: law}

    def define(self, name: str, meaning: Expr | UserFunction | None) -> None:
        """`None` records that the definition failed."""
        self.values.pop(name, None)
        self.functions.pop(name, None)
        self.origins.pop(name, None)
        self.failed.discard(name)
        self.loaded.discard(name)
        self.postponed.discard(name)
        if name in self.rules:
            self.rules = {other: law for other, law in self.rules.items() if other != name}
        if name[-1] == "]":
            self._indexed.add(split_name(name)[0])
        if meaning is None:
            self.failed.add(name)
        elif isinstance(meaning, UserFunction):
            self.functions[name] = meaning
        else:
            self.values[name] = meaning

    def settle(self, names: Iterable[str]) -> None:
        """Carry out their derivatives, before a parameter or a new rule can reach into them."""
        for name in sorted(self.postponed.intersection(names)):
            self.values[name] = simplified(self.values[name])
            self.postponed.remove(name)

    def call(self, name: str, arguments: Sequence[Expr], *, in_body: bool = False) -> Expr:
        """The tree of a call; the user's own definitions come first."""
        if (function := self.functions.get(name)) is not None:
            return function.inline(name, arguments, in_body=in_body)
        if is_qualified(name):
            return library_call(name, arguments)
        if PRIME in name and (function := self.functions.get(split_head(name)[0])) is not None:
            return function.derivative(*orders_of(name, len(arguments)), arguments, in_body=in_body)
        tree = named_call(name, arguments)
        if tree.head != name and not in_body and (warning := misfit(tree)):
            warn(warning)
            return Call(name, arguments)
        return tree

    def _meanings(self, names: Iterable[str]) -> dict[Expr, Expr]:
        values = self.values
        return {
            Symbol(n): values[n] if n in values else _LETTERS[n]
            for n in names
            if n in values or n in _LETTERS
        }

    def with_values(self, tree: Expr) -> Expr:
        """`tree` with the defined names in it replaced."""
        return replace(tree, self._meanings(x.name for x in symbols_of(tree)))

    def bind(
        self, reading: Reading, parameters: Sequence[Symbol] = ()
    ) -> tuple[Expr, dict[Expr, int]]:
        """The BAE, and the offsets of those of its nodes at which an error can be located."""
        own = {parameter.name for parameter in parameters}
        self._check_names(reading, own)
        if parameters and self.postponed:
            self.settle(reading.symbols)
        calls = [node for node in reading.calls if node is not reading.target]
        if reading.target is not None:
            sizes = [self.functions[c.head].size for c in calls if c.head in self.functions]
            require("inlining", sum(sizes) if parameters else 0, "this definition")
        sites = reading.sites | reading.calls
        bound = self._meanings({*reading.symbols, *reading.function_symbols} - own)
        if not (bound or self._indexed) and all(map(self._is_resolved, calls)):
            tree = reading.tree
        else:
            tree = self._resolved(reading.tree, reading, parameters, dict(bound), bound)
            sites = {bound[node]: offset for node, offset in sites.items() if node in bound}
        if not parameters and self.functions and any(c.head == "map" for c in postorder(tree)):
            tree = transform(tree, self._map_own_function)
        return tree, sites

    def bind_part(self, part: Expr, reading: Reading, parameters: Sequence[Symbol]) -> Expr:
        """The BAE of a subexpression of the statement."""
        bound = self._meanings({*reading.symbols} - {parameter.name for parameter in parameters})
        return self._resolved(part, reading, parameters, bound, dict(bound))

    def _is_resolved(self, call: Call) -> bool:
        head = call.head
        return (
            head.isidentifier()
            and head not in self.functions
            and is_resolved(head, len(call.children))
        )

    def _resolved(
        self,
        tree: Expr,
        reading: Reading,
        parameters: Sequence[Symbol],
        meanings: Mapping[Expr, Expr],
        known: dict[Expr, Expr],
    ) -> Expr:
        """`known` has the `meanings` of the names, and gains those of the other nodes."""

        def hidden(node: Expr) -> Expr | None:
            """The index of a sum, if it has the name of a definition."""
            if type(node) is not Call or meanings.keys().isdisjoint(node.children):
                return None
            name = None if node.head in self.functions else builtin_name(node.head)
            index = None if name is None else index_of(Call(name, node.children))
            return index if index in meanings else None

        def parts(node: Expr) -> Sequence[Expr]:
            return node.children if hidden(node) is None else node.children[2:]

        def resolve(node: Expr, children: Sequence[Expr]) -> Expr:
            if type(node) is not Call:
                return rebuilt(node, children)
            if node not in reading.calls:
                return self._with_defined_items(rebuilt(node, children), parameters)
            if meanings and (index := hidden(node)) is not None:
                visible = {name: value for name, value in meanings.items() if name is not index}
                body = self._resolved(node.children[0], reading, parameters, visible, dict(visible))
                children = (body, index, *children)
            if self._is_resolved(node):
                return rebuilt(node, children)
            try:
                return self.call(node.head, children, in_body=bool(parameters))
            except MathError as error:
                hint = f"; {DECIMAL_COMMA}" * _has_decimal_comma(reading.text)
                raise MisreadError(f"{error}{hint}", reading.calls[node]) from None

        if meanings and any(hidden(call) is not None for call in reading.calls):
            return fold(tree, resolve, parts, known)
        return rebuilt_all(tree, known, resolve)

    def _with_defined_items(self, u: Expr, parameters: Sequence[Symbol]) -> Expr:
        """`x[k]`, where x[0] or x[1] has a definition."""
        found = indexed(u) if self._indexed else None
        if not found or found.base in parameters or str(found.base) not in self._indexed:
            return u
        if (symbol := written_item(u)) is not None:
            return self.values.get(symbol.name, u)
        branches: list[Branch] = []
        for name, value in self.values.items():
            other = indexed(Symbol(name))
            if other and may_coincide(u, Symbol(name)):
                branches.append((value, found.same_indices(other)))
        return piecewise_of([*branches, (u, TRUE)])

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
            name = split_head(node.head)[0]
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
            if name in self.functions and name not in self.loaded and symbol not in mapped_names:
                raise MisreadError(
                    f"{name} is a function and needs its arguments, as in {name}(x)", offset
                )


def written_item(u: Expr) -> Symbol | None:
    """The symbol that an index with whole numbers, as typed, comes to."""
    if (found := indexed(u)) is None or type(found.base) is not Symbol:
        return None
    indices = [negated(i.children[0]) if type(i) is Negation else i for i in found.indices]
    return symbol if isinstance(symbol := item(found.base, indices), Symbol) else None


def _failed(name: str, offset: int) -> SaecError:
    return FailedDefinitionError(f"skipped, because the definition of {name} failed", offset)


def _has_decimal_comma(text: str) -> bool:
    return re.search(r"\d,\d", text) is not None
