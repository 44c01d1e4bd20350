"""A pass is a named list of small named rules."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, NamedTuple, TypeVar

from saec.ir.nodes import Call, Expr
from saec.passes.engine.operators import Check, Operator

Kinds = type[Expr] | tuple[type[Expr], ...]
_Rewrite = TypeVar("_Rewrite", bound=Callable[..., Expr | None])


class Rule(NamedTuple):
    """A rewrite, and the nodes it is offered. It returns the new expression, or `None`."""

    name: str
    #: The rule in words: the first line of its docstring.
    summary: str
    rewrite: Callable[[Any], Expr | None]
    #: Node classes, and names of functions or operators.
    targets: tuple[type[Expr] | str, ...]
    having: Kinds | None = None
    only: Kinds | None = None

    def is_for(self, kind: type[Expr], head: str) -> bool:
        return any(
            kind is Call and t == head if isinstance(t, str) else issubclass(kind, t)
            for t in self.targets
        )

    def accepts(self, operand_kinds: Collection[type]) -> bool:
        return (self.having is None or any(issubclass(k, self.having) for k in operand_kinds)) and (
            self.only is None or all(issubclass(k, self.only) for k in operand_kinds)
        )


class Pass:
    """Rules, tried in the order of their definition.

    A rule is offered a node only once no pass would change the node's operands, and no earlier
    pass has work at the node itself.
    """

    def __init__(self, name: str, summary: str = "") -> None:
        self.name, self.summary = name, summary
        self.rules: list[Rule] = []
        self._operators: list[Operator] = []

    def __repr__(self) -> str:
        return f"<pass {self.name}: {len(self.rules)} rules>"

    def rule(
        self, *targets: type[Expr] | str, having: Kinds | None = None, only: Kinds | None = None
    ) -> Callable[[_Rewrite], _Rewrite]:
        """Add the decorated function as a rule for these node classes or function names.

        `having` asks for some operand of a kind, and `only` for all operands to be of it.
        """

        def add(rewrite: _Rewrite) -> _Rewrite:
            self.rules.append(
                Rule(_name(rewrite), _summary(rewrite), rewrite, targets, having, only)
            )
            return rewrite

        return add

    def copy(self) -> Pass:
        """A pass with the same name and rules, to which more can be added."""
        twin = Pass(self.name, self.summary)
        twin.rules, twin._operators = list(self.rules), list(self._operators)
        return twin


class OperatorPass(Pass):
    """A pass that carries out calls of operators."""

    def operator(
        self,
        signature: str,
        example: str,
        *,
        aliases: tuple[str, ...] = (),
        maps: bool = False,
        check: Check | None = None,
    ) -> Callable[[_Rewrite], _Rewrite]:
        """Add the decorated function as an operator; see `Operator` for the arguments."""

        def add(function: _Rewrite) -> _Rewrite:
            entry = Operator(signature, _summary(function), function, example, aliases, maps, check)
            self._operators.append(entry)
            self.rules.append(Rule(entry.name, entry.summary, entry.rewrite, (entry.name,)))
            return function

        return add


def operators_of(owner: Pass) -> list[Operator]:
    return owner._operators


def _name(function: Callable[..., object]) -> str:
    return getattr(function, "__name__", "rule").strip("_")


def _summary(function: Callable[..., object]) -> str:
    paragraph = (function.__doc__ or _name(function).replace("_", " ")).split("\n\n")[0]
    return " ".join(paragraph.split())
