"""Which rules a node is offered to, and which of its operands must be settled before that."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from saec.ir.binding import HELD, eager_operands, with_eager_operands
from saec.ir.derivatives import PRIME
from saec.ir.errors import LimitError, PassError, SaecError, raised_at
from saec.ir.expression import Expr
from saec.ir.nodes import NUMBERS, Call, Integer, Number, Power, Product, Rational, Sum
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.passes.engine.adapters import adapted
from saec.passes.engine.index import Index, Keyed
from saec.passes.engine.rules import Pass, Rule, Trait, traits_of
from saec.passes.engine.shortcuts import OPENERS, SHORTCUTS, Opener, Shortcut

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

    @property
    def is_from_source(self) -> bool:
        return isinstance(self.rewrite, Keyed)

    def __str__(self) -> str:
        return f"rule '{self.rule.name}' of pass '{self.owner.name}'"

    def blamed(self, error: Exception, node: Expr) -> SaecError:
        """What the rule raised, as an error that says where."""
        if isinstance(error, MemoryError):
            error = LimitError(f"{self.rule.name} reached the limit of the available memory")
        elif isinstance(error, RecursionError) and self.is_from_source:
            error = LimitError(
                f"rule '{self.rule.name}' is nested past Python's limit of recursion"
            )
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

    def __init__(
        self, passes: Iterable[Pass], *, may_unpack: bool = True, assumes: bool = False
    ) -> None:
        self._all = [
            Candidate(owner, *form)
            for owner in passes
            for rule in owner.rules
            if assumes or Trait.ASSUMES not in traits_of(rule)
            for form in adapted(rule)
        ]
        #: For each class or name, the places of the rules that have it as a target.
        self._places: dict[Any, list[int]] = {}
        for place, entry in enumerate(self._all):
            for target in entry.rule.targets:
                self._places.setdefault(target, []).append(place)
        self._by_head: dict[tuple[type[Expr], str], list[Candidate]] = {}
        self._by_shape: dict[object, list[Candidate]] = {}
        self._indexes: dict[object, Index[Candidate]] = {}
        self.has_source_rules = any(entry.is_from_source for entry in self._all)
        #: The rules for which a packed sum must be opened.
        unpackers = [entry for entry in self._all if may_unpack and _needs_terms(entry.rule)]
        self._unpacks = bool(unpackers)
        self._unpackers = Index([(_term_key(c), c) for c in unpackers])
        #: The common kinds of node for which there is no rule at all.
        self.idle = frozenset(
            kind
            for kind in (Call, Power, Product, Sum)
            if not any(isinstance(t, str) or issubclass(kind, t) for t in self._places)
        )
        #: The heads of the nodes whose `operands` here may differ from their children.
        self.unusual = frozenset({*HELD, *["+"] * self._unpacks})
        self.rewrites_numbers = any(
            c.rule.accepts(()) for kind in NUMBERS for c in self._for_target(kind, Number.head)
        )
        #: The shortcuts that it may take, and whether it has no further rule for their nodes.
        self.shortcuts = self._shortcuts()
        self.shortcuts_settle = not self._unpacks and all(
            self._rules_for(kind) == list(rules) for kind, (_, rules) in SHORTCUTS.items()
        )
        self.openers = self._openers()

    def _rules_for(self, kind: Any) -> list[object]:
        return [c.rule.rewrite for c in self._for_target(kind, kind.head)]

    def _for_target(self, kind: Any, head: str) -> list[Candidate]:
        """Those whose rule `is_for` such a node."""
        targets = (*kind.__mro__, head, PRIME) if PRIME in head else (*kind.__mro__, head)
        places = {place for target in targets for place in self._places.get(target, ())}
        return [self._all[place] for place in sorted(places)]

    def _shortcuts(self) -> dict[type[Expr], Shortcut]:
        if self.rewrites_numbers:
            return {}  # such a rule would not be shown the numbers on the way
        return {
            kind: function
            for kind, (function, rules) in SHORTCUTS.items()
            if self._rules_for(kind)[: len(rules)] == list(rules)
        }

    def _openers(self) -> dict[type[Expr], tuple[Any, Opener]]:
        return {
            kind: (outcome, opener)
            for kind, (outcome, opener, rules) in OPENERS.items()
            if len(own := self._rules_for(kind)) == 1 and own[0] in rules
        }

    def operands(self, node: Expr) -> tuple[Expr, ...]:
        """What must be settled before `node` is offered to a rule."""
        return node.operands if self._opens(node) else eager_operands(node)

    def leaves_alone(self, node: Expr) -> bool:
        """Whether it has no rule for such a node, and holds none of its operands back."""
        return node.head not in self.unusual and not self._for_head(node)

    def _opens(self, node: Expr) -> bool:
        return type(node) is PackedSum and bool(self._unpackers.entries_for(node))

    def rebuilt(self, node: Expr, operands: tuple[Expr, ...]) -> Expr:
        return Sum(operands) if self._opens(node) else with_eager_operands(node, operands)

    def _for_head(self, node: Expr) -> Sequence[Candidate]:
        target = type(node), node.head
        if (found := self._by_head.get(target)) is None:
            if len(self._by_head) > _MAX_SHAPES:
                self._by_head.clear()
            found = self._by_head[target] = self._for_target(*target)
        return found

    def candidates(self, node: Expr, operands: tuple[Expr, ...]) -> Sequence[Candidate]:
        """The rules that accept the node, in order."""
        if len(operands) == 2:  # by far the most common, and quicker without a set
            shape: object = type(node), node.head, type(operands[0]), type(operands[1])
        elif len(operands) == 1:
            shape = type(node), node.head, type(operands[0])
        else:
            shape = type(node), node.head, frozenset([type(u) for u in operands])
        found = self._by_shape.get(shape)
        return self._for_new_shape(node, operands, shape) if found is None else found

    def _for_new_shape(
        self, node: Expr, operands: tuple[Expr, ...], shape: object
    ) -> Sequence[Candidate]:
        if (index := self._indexes.get(shape)) is not None:
            return index.entries_for(node)
        if len(self._by_shape) + len(self._indexes) > _MAX_SHAPES:
            self._by_shape, self._indexes = {}, {}
        kinds = set(map(type, operands))
        found = [entry for entry in self._for_head(node) if entry.rule.accepts(kinds)]
        if found and Trait.REORDERS in traits_of(found[-1].rule) and not self._unpacks:
            found[-1] = found[-1]._replace(is_final=True)
        if any(entry.is_from_source for entry in found):
            self._indexes[shape] = index = Index([(_key(c), c) for c in found])
            return index.entries_for(node)
        self._by_shape[shape] = found
        return found


def _key(candidate: Candidate) -> Hashable | None:
    return candidate.rewrite.key if isinstance(candidate.rewrite, Keyed) else None


def _term_key(candidate: Candidate) -> Hashable | None:
    """The generators of a packed sum do not show its numbers."""
    return None if isinstance(key := _key(candidate), Number) else key


def _needs_terms(rule: Rule) -> bool:
    return Trait.PACKED not in traits_of(rule) and any(
        rule.is_for(kind, str(kind.head)) for kind in (*_PACKED_AWAY, PackedSum)
    )
