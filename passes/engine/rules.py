"""A pass is a named list of small named rules."""

from __future__ import annotations

from collections.abc import Callable, Collection
from enum import Flag, auto
from typing import NamedTuple, TypeVar

from saec.ir.derivatives import PRIME
from saec.ir.nodes import Expr

Kinds = type[Expr] | tuple[type[Expr], ...]
Function = TypeVar("Function", bound=Callable[..., Expr | None])


class Rule(NamedTuple):
    """A rewrite, and the nodes it is offered. It returns the new expression, or `None`.

    The rewrite takes the node; if it has a second parameter without a default, also the `Context`.
    """

    name: str
    #: The rule in words: the first line of its docstring.
    summary: str
    rewrite: Callable[..., Expr | None]
    #: Node classes, and names of functions or operators; a prime stands for all heads with one.
    targets: tuple[type[Expr] | str, ...]
    having: Kinds | None = None
    only: Kinds | None = None

    def is_for(self, kind: type[Expr], head: str) -> bool:
        return any(
            t == head or (t == PRIME and PRIME in head)
            if isinstance(t, str)
            else issubclass(kind, t)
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

    def __repr__(self) -> str:
        return f"<pass {self.name}: {len(self.rules)} rules>"

    def rule(
        self, *targets: type[Expr] | str, having: Kinds | None = None, only: Kinds | None = None
    ) -> Callable[[Function], Function]:
        """Add the decorated function as a rule for these node classes or function names.

        `having` asks for some operand of a kind, and `only` for all operands to be of it.
        """
        for target in targets:
            if not isinstance(target, str) and not (
                isinstance(target, type) and issubclass(target, Expr)
            ):
                raise TypeError(f"a rule is for node classes or names of functions, not {target!r}")

        def add(rewrite: Function) -> Function:
            self.rules.append(
                Rule(_name(rewrite), summary_of(rewrite), rewrite, targets, having, only)
            )
            return rewrite

        return add

    def copy(self) -> Pass:
        """A pass with the same name and rules, to which more can be added."""
        twin = Pass(self.name, self.summary)
        twin.rules = list(self.rules)
        return twin


class Trait(Flag):
    """What the manager, and those who watch it, may take for granted of a rule."""

    #: It takes a packed sum as it stands, and finds nothing to do in the terms of one.
    PACKED = auto()
    #: It gives the same whether or not `flatten` has been before it.
    COMMUTES = auto()
    #: It only reorders operands, so no rule that declined the node would accept the result.
    REORDERS = auto()
    #: It only keeps the books, and `explain` folds it into the step that caused it.
    CLERICAL = auto()
    #: It is offered a node only where something is assumed.
    ASSUMES = auto()


#: Traits go with the function, so a rule that is given another function has none.
_TRAITS: dict[object, Trait] = {}
_NO_TRAITS = Trait(0)
#: The names of the passes that start from the top. A pass that takes the name takes the place.
OPENING_PASSES: set[str] = set()


def traits_of(rule: Rule) -> Trait:
    return _TRAITS.get(rule.rewrite, _NO_TRAITS)


class BuiltinPass(Pass):
    """One of saec's own passes, whose rules declare their traits.

    If it `opens`, its rules are safe on operands that are not settled, and a run begins with them.
    """

    def __init__(
        self, name: str, summary: str, traits: Trait = Trait.PACKED, *, opens: bool = False
    ) -> None:
        super().__init__(name, summary)
        self._traits = traits | Trait.PACKED
        if opens:
            OPENING_PASSES.add(name)

    def rule(
        self,
        *targets: type[Expr] | str,
        having: Kinds | None = None,
        only: Kinds | None = None,
        traits: Trait = Trait.PACKED,
    ) -> Callable[[Function], Function]:
        def declare(rewrite: Function) -> Function:
            rule = Rule(_name(rewrite), summary_of(rewrite), rewrite, targets, having, only)
            self.add(rule, traits)
            return rewrite

        return declare

    def add(self, rule: Rule, traits: Trait = Trait.PACKED) -> None:
        _TRAITS[rule.rewrite] = traits | self._traits
        self.rules.append(rule)


def _name(function: Callable[..., object]) -> str:
    return getattr(function, "__name__", "rule").strip("_")


def summary_of(function: Callable[..., object]) -> str:
    paragraph = (function.__doc__ or _name(function).replace("_", " ")).split("\n\n")[0]
    return " ".join(paragraph.split())
