"""A set of conditions that are assumed, as one immutable value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from saec.ir.errors import MathError
from saec.ir.nodes import Expr
from saec.ir.printing.text import excerpt
from saec.ir.reasoning.conditions import Condition, variables_in

if TYPE_CHECKING:
    from saec.ir.numeric.samples import Point
    from saec.ir.reasoning.reasoner import Knowledge

_Item = TypeVar("_Item")


class Assumptions:
    """Two are the same only if they are one object."""

    def __init__(self) -> None:
        self.conditions: tuple[Condition, ...] = ()
        #: The conditions on each variable.
        self.about: Mapping[Expr, tuple[Condition, ...]] = {}

    def __bool__(self) -> bool:
        return bool(self.conditions)

    def __reduce__(self) -> tuple[Any, ...]:
        forms = [condition.forms for condition in self.conditions]
        return _restored, (forms,)

    @cached_property
    def knowledge(self) -> Knowledge:
        from saec.ir.reasoning.reasoner import Knowledge  # for a quick start

        return Knowledge({}, {}, {})

    def extended(self, condition: Condition) -> Assumptions:
        """With one more. If that contradicts others, the error names the fewest that it takes."""
        if (found := self._with(condition)) is not None:
            return found
        others = fewest(
            self.near(condition.variables), lambda some: _joined([*some, condition]) is None
        )
        if not others:
            raise MathError(f"the condition {excerpt(condition.stated)} is never true")
        raise MathError(f"the condition {excerpt(condition.stated)} contradicts {listed(others)}")

    def _with(self, condition: Condition) -> Assumptions | None:
        from saec.ir.reasoning.propagation import learned

        if any(condition in self.about.get(x, ()) for x in condition.variables[:1]):
            return self
        more = Assumptions()
        more.conditions = (*self.conditions, condition)
        new = {x: (*self.about.get(x, ()), condition) for x in condition.variables}
        more.about = {**self.about, **new}
        if (knowledge := learned(self.knowledge, condition.facts, more.about)) is None:
            return None
        more.knowledge = knowledge
        return more

    def near(self, variables: Iterable[Expr]) -> list[Condition]:
        """The conditions on these variables, on the others in those, and so on; in their order."""
        reached, found = list(variables), set[int]()
        seen = set(reached)
        for x in reached:
            for condition in self.about.get(x, ()):
                found.add(id(condition))
                reached += [y for y in condition.variables if y not in seen]
                seen.update(condition.variables)
        return (
            [condition for condition in self.conditions if id(condition) in found] if found else []
        )

    def concerning(self, u: Expr) -> list[Condition]:
        return self.near(variables_in(u)) if self else []

    @cached_property
    def points(self) -> Sequence[Point]:
        """Where the conditions hold. A symbol has no value if no such point was found for it."""
        from saec.ir.reasoning.points import Sampler

        return Sampler(self.near, self.about).points()


NOTHING = Assumptions()


def _joined(conditions: Iterable[Condition]) -> Assumptions | None:
    found: Assumptions | None = NOTHING
    for condition in conditions:
        found = None if found is None else found._with(condition)
    return found


def only(conditions: Iterable[Condition]) -> Assumptions:
    """Some of those of a set that was accepted."""
    return _joined(conditions) or NOTHING


def _restored(forms: Iterable[Sequence[Expr]]) -> Assumptions:
    return only(Condition.of(*each) for each in forms)


def listed(conditions: Sequence[Condition], most: int = 6) -> str:
    texts = [excerpt(condition.stated) for condition in conditions[:most]]
    return " and ".join(texts + [f"{len(conditions) - most:,} more"] * (len(conditions) > most))


def fewest(items: Sequence[_Item], suffice: Callable[[list[_Item]], bool]) -> list[_Item]:
    """Some of the items that still suffice. It drops them in runs of halving length, so a few among
    many are found in few trials; where many are needed, it gives up with some to spare."""
    kept, width, effort = list(items), len(items), 300 + 6 * len(items)
    while width and kept:
        start = 0
        while start < len(kept) and effort > 0:
            rest = kept[:start] + kept[start + width :]
            effort -= 4 + len(rest)
            if suffice(rest):
                kept = rest
            else:
                start += width
        width = (min(width, len(kept)) + 1) // 2 if width > 1 else 0
    return kept
