"""Which rules a node is offered to, and which of its operands must be settled before that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from saec.ir.binding import HELD, eager_operands, with_eager_operands
from saec.ir.errors import LimitError, PassError, SaecError, raised_at
from saec.ir.nodes import Call, Expr, Integer, Power, Product, Rational, Sum
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.passes.engine.adapters import adapted
from saec.passes.engine.rules import Pass, Rule, Trait, traits_of

_MAX_SHAPES = 10_000
#: The nodes that a packed sum stands for, without having them.
_PACKED_AWAY = (Sum, Product, Power, Integer, Rational)


class Candidate(NamedTuple):
    """A rule in its place in a pipeline."""

    owner: Pass
    rule: Rule
    #: The rule as a function of the node alone.
    rewrite: Callable[[Expr], Expr | None]
    #: Whether its result is settled as it stands.
    is_final: bool = False

    def __str__(self) -> str:
        return f"rule '{self.rule.name}' of pass '{self.owner.name}'"

    def blamed(self, error: Exception, node: Expr) -> SaecError:
        """What the rule raised, as an error that says where."""
        if isinstance(error, MemoryError):
            error = LimitError(f"{self.rule.name} reached the limit of the available memory")
        elif isinstance(error, RecursionError) and traits_of(self.rule):
            error = LimitError(f"{self.rule.name} is nested past Python's limit of recursion")
        if not isinstance(error, SaecError):
            code = getattr(self.rule.rewrite, "__code__", None)
            place = raised_at(error, None if traits_of(self.rule) or not code else code.co_filename)
            crash = PassError(f"{self} crashed on {excerpt(node)}: {error!r} at {place}")
            crash.__cause__, crash.fault = error, f"{self} raises {type(error).__name__} at {place}"
            error = crash
        error.node = node
        return error


class Dispatch:
    """The rules of some passes, found by the shape of a node: its head, and its operands' kinds."""

    def __init__(self, passes: Iterable[Pass], *, may_unpack: bool = True) -> None:
        self._all = [
            Candidate(owner, *form)
            for owner in passes
            for rule in owner.rules
            for form in adapted(rule)
        ]
        self._by_head: dict[tuple[type[Expr], str], list[Candidate]] = {}
        self._by_shape: dict[object, list[Candidate]] = {}
        self._unpacks = may_unpack and any(_needs_terms(entry.rule) for entry in self._all)
        targets = [target for entry in self._all for target in entry.rule.targets]
        #: The common kinds of node for which there is no rule at all.
        self.idle = frozenset(
            kind
            for kind in (Call, Power, Product, Sum)
            if not any(isinstance(t, str) or issubclass(kind, t) for t in targets)
        )
        #: The heads of the nodes whose `operands` here may differ from their children.
        self.unusual = frozenset({*HELD, *["+"] * self._unpacks})

    def operands(self, node: Expr) -> tuple[Expr, ...]:
        """What must be settled before `node` is offered to a rule."""
        return node.operands if self._unpacks and node.head == "+" else eager_operands(node)

    def rebuilt(self, node: Expr, operands: tuple[Expr, ...]) -> Expr:
        if self._unpacks and type(node) is PackedSum:
            return Sum(operands)
        return with_eager_operands(node, operands)

    def _for_head(self, node: Expr) -> Sequence[Candidate]:
        target = type(node), node.head
        if (found := self._by_head.get(target)) is None:
            if len(self._by_head) > _MAX_SHAPES:
                self._by_head.clear()
            found = self._by_head[target] = [c for c in self._all if c.rule.is_for(*target)]
        return found

    def candidates(self, node: Expr, operands: tuple[Expr, ...]) -> Sequence[Candidate]:
        """The rules that accept the node, in order."""
        if len(operands) == 2:  # by far the most common, and quicker without a set
            shape: object = type(node), node.head, type(operands[0]), type(operands[1])
        else:
            shape = type(node), node.head, frozenset(map(type, operands))
        if (found := self._by_shape.get(shape)) is None:
            if len(self._by_shape) > _MAX_SHAPES:
                self._by_shape.clear()
            kinds = set(map(type, operands))
            found = [entry for entry in self._for_head(node) if entry.rule.accepts(kinds)]
            if found and Trait.REORDERS in traits_of(found[-1].rule) and not self._unpacks:
                found[-1] = found[-1]._replace(is_final=True)
            self._by_shape[shape] = found
        return found


def _needs_terms(rule: Rule) -> bool:
    return Trait.PACKED not in traits_of(rule) and any(
        rule.is_for(kind, str(kind.head)) for kind in (*_PACKED_AWAY, PackedSum)
    )
