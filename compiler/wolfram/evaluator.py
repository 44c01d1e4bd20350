"""The evaluator: definitions, history, and the loop that carries forms out.

Algebra is not computed here. It is built up as a BAE, just as saec's own parser would build it, and
goes through the passes when a command must look at its value, or when the input ends.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import saec.wolfram.values as values
from saec.backends.wolfram_names import call_name, is_system_head, symbol_name
from saec.frontend.source import Span
from saec.ir.derivatives import split_head
from saec.ir.errors import LimitError, MathError
from saec.ir.nodes import TRUE, Call, Expr, List, Symbol
from saec.ir.parts import is_algebraic
from saec.ir.traversal import postorder
from saec.passes.engine.context import simplified
from saec.wolfram.normal_form import normal_form
from saec.wolfram.patterns import Bindings, covers, fill_slots, has_pattern, matches, substitute
from saec.wolfram.polynomial_text import PolynomialTexts
from saec.wolfram.printing import ValuePrinter
from saec.wolfram.reader import Reader
from saec.wolfram.values import (
    CALL,
    FAILED,
    NULL,
    Form,
    UnsupportedError,
    Value,
    call_of,
    identity,
    list_of,
    opened,
)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_RECURSION_LIMIT = 1024
HISTORY_LENGTH = 100
#: Arithmetic threads over this many arguments.
EVERY = 1 << 30


class Builtin(NamedTuple):
    function: Callable[..., Value]
    fewest: int
    most: float
    #: Whether it receives its arguments unevaluated.
    holds: bool
    #: How many of its first arguments it threads over where they are lists.
    threads: int
    #: Whether the name is closed to the user's definitions; if not, those come first.
    is_protected: bool


BUILTINS: dict[str, Builtin] = {}


def builtin(
    *names: str, holds: bool = False, threads: int = 0, protected: bool = True
) -> Callable[[_Function], _Function]:
    """Add the decorated function, which takes the evaluator and then the arguments."""

    def add(function: _Function) -> _Function:
        code = function.__code__
        count, is_variadic = code.co_argcount - 1, code.co_flags & 4
        entry = Builtin(
            function,
            count - len(function.__defaults__ or ()),
            float("inf") if is_variadic else count,
            holds,
            threads,
            protected,
        )
        BUILTINS.update(dict.fromkeys(names, entry))
        return function

    return add


def is_protected(name: str) -> bool:
    return name in BUILTINS and BUILTINS[name].is_protected


class Definitions(NamedTuple):
    """Of one function: values at literal arguments, and rules with the most specific first."""

    literal: dict[Hashable, Value]
    rules: list[tuple[Form, Value]]


class Evaluator:
    def __init__(self, simplify: Callable[[Expr], Expr], write: Callable[[str], None]) -> None:
        self.simplify, self.write = simplify, write
        self.values: dict[Expr, Value] = {}
        self.functions: dict[str, Definitions] = {}
        self.history: deque[Value] = deque(maxlen=HISTORY_LENGTH)
        self.line = 0
        #: What `%` becomes if the input gives Null, as `expr;` does.
        self.suppressed: Value = NULL
        #: Replaced whenever a form might now evaluate differently.
        self.epoch = object()
        self.tables: dict[tuple[Expr, Expr], dict[Expr, Expr]] = {}
        texts = PolynomialTexts()
        self.reader, self.printer = Reader(texts), ValuePrinter(texts)
        #: Arithmetic depends on its arguments alone, so the latest results on lists are kept.
        self._remembered: Callable[..., Form] = lru_cache(maxsize=4)(self._threaded)
        self._depth = 0

    def enter(self, text: str, span: Span, finish: Callable[[Value], Value] | None = None) -> Value:
        """One input. A syntax error leaves `%` as it was; any other failure makes it `$Failed`."""
        form, self.suppressed, result = self.reader.parse(text, span), NULL, FAILED
        try:
            value = self.outermost(form, finish)
            result = self.forced(self.suppressed) if value is NULL else value  # type: ignore[assignment]
            return value
        finally:
            self.history.append(result)
            self.line, self.epoch = self.line + 1, object()

    def outermost(self, form: Value, finish: Callable[[Value], Value] | None = None) -> Value:
        self._depth = 0
        try:
            return (finish or self.forced)(self.evaluate(form))
        except RecursionError:
            raise LimitError(
                f"the evaluation is nested past the recursion limit of {_RECURSION_LIMIT}"
            ) from None

    def forced(self, value: Value) -> Value:
        """An evaluated value, with all its algebra simplified."""
        if isinstance(value, Expr):
            return normal_form(self.simplify(value), simplified) if value.children else value
        if type(value) is Form and value.head not in _HELD:
            parts = tuple([self.forced(part) for part in value.parts])
            return value if parts == value.parts else Form(value.head, parts)
        return value

    def value_of(self, form: Value) -> Value:
        return self.forced(self.evaluate(form))

    def evaluate(self, root: Value) -> Value:
        """Arguments are evaluated on an explicit stack; only definitions and control recurse."""
        self._depth += 1
        if self._depth > _RECURSION_LIMIT:
            raise RecursionError
        stack: list[tuple[Form, object, Iterator[Value], list[Value]]] = []
        pending: Iterator[Value] = iter((root,))
        results: list[Value] = []
        while True:
            for part in pending:
                if type(part) is not Form:
                    results.append(self._current(part) if isinstance(part, Expr) else part)
                elif part.epoch is self.epoch:
                    results.append(part.value)
                else:
                    stack.append((part, self.epoch, pending, results))
                    entry = BUILTINS.get(part.head)
                    holds = (
                        entry
                        and entry.holds
                        and (entry.is_protected or not self._is_defined(part.head))
                    )
                    held = len(part.parts) if holds else 0
                    pending, results = iter(part.parts[held:]), list(part.parts[:held])
                    break
            else:
                if not stack:
                    self._depth -= 1
                    return results[0]
                arguments = results
                form, epoch, pending, results = stack.pop()
                form.value = value = self.call(form.head, arguments)
                form.epoch = epoch
                results.append(value)

    def _current(self, u: Expr) -> Value:
        """An expression under the definitions of now, which may be newer than it is."""
        if not u.children:
            value = self.values.get(u, u)
            return value if value is u else self.evaluate(value)
        for node in postorder(u):
            if node in self.values or (type(node) is Call and self._has_definition(node)):
                return self._revalued(u)
        return u

    def _has_definition(self, call: Expr) -> bool:
        return symbol_name(split_head(call.head)[0]) in self.functions

    def _revalued(self, u: Expr) -> Value:
        u = self.simplify(u)
        bound = {x: self._current(x) for x in postorder(u) if x in self.values}
        if not any(type(n) is Call and self._has_definition(n) for n in postorder(u)):
            changed = substitute(u, bound)
            return changed if isinstance(changed, Expr) else self.evaluate(changed)
        return self.evaluate(opened(u) or u)

    def call(self, head: str, arguments: Sequence[Value]) -> Value:
        """`head[arguments]`, where the arguments are evaluated unless `head` holds them."""
        entry = BUILTINS.get(head)
        if entry is None or (not entry.is_protected and self._is_defined(head)):
            return (
                self.apply(arguments[0], arguments[1:])
                if head == CALL
                else self._call_own(head, arguments)
            )
        if not entry.fewest <= len(arguments) <= entry.most:
            raise UnsupportedError(f"{head} with {len(arguments)} arguments")
        if entry.threads:
            for argument in arguments[: entry.threads]:
                if type(argument) is Form and argument.head == "List":
                    thread = self._remembered if entry.threads == EVERY else self._threaded
                    return thread(head, entry.threads, len(argument.parts), tuple(arguments))
        return entry.function(self, *arguments)

    def _is_defined(self, head: str) -> bool:
        return head in self.functions or Symbol(head) in self.values

    def _threaded(self, head: str, count: int, length: int, arguments: Sequence[Value]) -> Form:
        lists = [
            (i, a.parts)
            for i, a in enumerate(arguments[:count])
            if type(a) is Form and a.head == "List"
        ]
        if len(lists) > 1 and any(len(items) != length for _, items in lists):
            raise MathError(f"{head} cannot combine lists of unequal length")
        row, results = list(arguments), []
        for k in range(length):
            for i, items in lists:
                row[i] = items[k]
            results.append(self.call(head, row))
        return Form("List", results)

    def apply(self, function: Value, arguments: Sequence[Value]) -> Value:
        if type(function) is Form and function.head == "Function":
            return self.evaluate(fill_slots(function.parts[0], arguments))
        match function:
            case Form(head="Derivative") if len(arguments) == 1:
                return call_of(function, arguments)
            case Form(head=values.CALL, parts=[Form(head="Derivative", parts=orders), inner]):
                return self.call("#derivative", [inner, Form("#orders", orders), *arguments])
        if type(function) is not Symbol:
            raise UnsupportedError(f"calling {self.printer.show(self.forced(function))[:40]}")
        return self.call(function.name, arguments)

    def passes(self, test: Value, value: Value) -> bool:
        return self.forced(self.apply(test, [value])) is TRUE

    def _call_own(self, head: str, arguments: Sequence[Value]) -> Value:
        if (value := self.values.get(symbol := Symbol(head), symbol)) is not symbol:
            return self.evaluate(call_of(self.evaluate(value), arguments))
        if (definitions := self.functions.get(head)) is not None:
            form = Form(head, [self.forced(argument) for argument in arguments])
            if (known := definitions.literal.get(identity(form))) is not None:
                return self.evaluate(known)
            for pattern, body in definitions.rules:
                if matches(pattern, form, bindings := Bindings(), self.passes):
                    return self.evaluate(substitute(body, bindings))
            if head == "Subscript":  # one definition does not take the others' meaning
                return BUILTINS[head].function(self, *arguments)
        elif is_system_head(head):
            raise UnsupportedError(f"{head}, which has no definition here,")
        scalars = [a for a in arguments if isinstance(a, Expr) and is_algebraic(a)]
        return (
            Call(call_name(head, len(scalars)), scalars)
            if len(scalars) == len(arguments)
            else Form(head, arguments)
        )

    def define(self, pattern: Form, body: Value) -> None:
        definitions = self.functions.setdefault(pattern.head, Definitions({}, []))
        self.epoch = object()
        if not has_pattern(pattern):
            definitions.literal[identity(pattern)] = body
            return
        for i, (other, _) in enumerate(definitions.rules):
            if _shape(other) == _shape(pattern):
                definitions.rules[i] = pattern, body
                return
        for i, (other, _) in enumerate(definitions.rules):
            if covers(other, pattern) and not covers(pattern, other):
                definitions.rules.insert(i, (pattern, body))
                return
        definitions.rules.append((pattern, body))


_HELD = frozenset({"Function", "If", "RuleDelayed", "SeriesData"})


def _shape(pattern: Form) -> Hashable:
    """The same for patterns that differ only in their names."""
    names: dict[Value, int] = {}

    def shape(part: Value) -> Hashable:
        if not isinstance(part, Form):
            return part
        if part.head == "Pattern":
            return names.setdefault(part.parts[0], len(names)), shape(part.parts[-1])
        return part.head, *map(shape, part.parts)

    return shape(pattern)


def as_tree(value: Value) -> Expr | None:
    """The value in the IR, if it can hold it."""
    if isinstance(value, Form) and value.head == "List":
        items = [tree for tree in map(as_tree, value.parts) if tree is not None]
        return List(items) if len(items) == len(value.parts) else None
    return value if isinstance(value, Expr) else None


def from_tree(u: Expr) -> Value:
    return list_of(map(from_tree, u)) if isinstance(u, List) else u
