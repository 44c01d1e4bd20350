"""From the rewrites of a run to the steps that a teacher would show.

Every step is a rewrite that took place. One is left out if it only keeps the books, and both sides
of the others are shown as the bookkeeping leaves them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from saec.inspection.tidying import tidied
from saec.ir.binding import is_binder
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    Expr,
    List,
    Number,
    Product,
    Quotient,
    Sum,
)
from saec.ir.packed import PackedSum
from saec.ir.parts import factors_of, product_of, sum_of, terms_of
from saec.ir.printing.text import excerpt
from saec.ir.printing.textbook import Textbook
from saec.passes import Stage, Step
from saec.passes.engine.observers import InnerStep
from saec.passes.engine.operators import OPERATORS, Operator
from saec.passes.engine.rules import Trait, traits_of
from saec.passes.engine.walkers import replayed
from saec.passes.operators.rules import RULES
from saec.passes.pipeline import ARITHMETIC_PASSES

_MAX_REORDERED, _WIDTH = 100, 2000


class Move(NamedTuple):
    """A step as it is shown."""

    owner: str
    title: str
    before: Expr
    after: Expr
    details: Sequence[str] = ()
    #: The whole expression after it, where that adds something.
    whole: Expr | None = None
    #: Whether its trees are to be printed as they are, having not been tidied.
    is_exact: bool = False


def _operator(step: Step) -> Operator | None:
    entry = OPERATORS.get(step.rule.name)
    return entry if entry and traits_of(step.rule) and step.before.head == entry.name else None


def _owner(stage: Stage, step: Step) -> str:
    return RULES.name if isinstance(step, InnerStep) else stage.name


def every_rewrite(stages: Sequence[Stage]) -> Iterator[Move]:
    for stage in stages:
        for count, step in enumerate(stage.steps, 1):
            rule, before, after, details = step
            if not stage.round and len(stage.steps) == 1 and before is stage.before:
                after = stage.after  # with the temporaries of a lowering
            whole = stage.after if count == len(stage.steps) and after is not stage.after else None
            yield Move(
                _owner(stage, step), rule.summary, before, after, details, whole, is_exact=True
            )


class Lesson:
    def __init__(self, stages: Sequence[Stage]) -> None:
        self._stages = stages
        self._arithmetic = {
            step.before: step.after
            for stage in stages
            for step in stage.steps
            if stage.name in ARITHMETIC_PASSES and traits_of(step.rule)
        }
        #: The rewrites that only finished an operator's result.
        self._absorbed: dict[Expr, Expr] = {}
        #: Until then, the numbers in a product are the user's own, and worth a step.
        self._has_begun = False

    def moves(self) -> Iterator[Move]:
        for stage in self._stages:
            if not stage.round:
                if stage.after is not List([stage.before]):  # no temporary was needed
                    yield from every_rewrite([stage])
                continue
            moves: list[Move] = []
            for step in stage.steps:
                if (move := self._move(_owner(stage, step), step)) is None:
                    continue
                if moves and (moves[-1].title, moves[-1].after) == (move.title, move.before):
                    move = moves.pop()._replace(after=move.after)
                moves.append(move)
            moves = _left_to_right(moves)
            if moves and (whole := _finished(stage.after, self._absorbed)) is not tidied(
                moves[-1].after
            ):
                moves[-1] = moves[-1]._replace(whole=whole)
            yield from moves

    def _move(self, owner: str, step: Step) -> Move | None:
        rule, before, after, details = step
        if (before in self._absorbed and traits_of(rule)) or Trait.CLERICAL in traits_of(rule):
            return None
        title = rule.summary.removesuffix(".")
        if operator := _operator(step):
            is_mapped = operator.maps_over(before.children[0])
            title = (
                f"Apply {operator.name} to each part"
                if is_mapped
                else operator.title.removesuffix(".")
            )
            if not is_binder(before):  # but arithmetic after a substitution is worth seeing
                after = replayed(after, self._arithmetic, self._absorbed)
        left, right = tidied(before), tidied(after)
        if left is not right:
            self._has_begun |= owner != "fold"
            return Move(owner, title, *differing_parts(left, right), details)
        if not traits_of(rule):  # a rule of the user's is never hidden
            return Move(owner, title, before, after, details, is_exact=True)
        if (owner == "fold" or not self._has_begun) and (numbers := _multiplied(before)):
            return Move(owner, title, numbers, tidied(numbers))
        return None


def _left_to_right(moves: list[Move]) -> list[Move]:
    """The derivatives that a step asks for are independent, so they are taken as they are read."""
    if len(moves) > _MAX_REORDERED or not all(is_binder(move.before) for move in moves):
        return moves
    paths: list[tuple[int, ...]] = []
    texts = [excerpt(move.after, _WIDTH, Textbook()) for move in moves]
    for k, move in enumerate(moves):
        text = excerpt(move.before, _WIDTH, Textbook())
        asking = next((i for i in reversed(range(k)) if text in texts[i]), None)
        paths.append((k,) if asking is None else (*paths[asking], texts[asking].index(text), k))
    return [moves[k] for k in sorted(range(len(moves)), key=paths.__getitem__)]


def _finished(u: Expr, rewrites: Mapping[Expr, Expr]) -> Expr:
    return tidied(replayed(u, rewrites, {}) if rewrites else u)


def _multiplied(u: Expr) -> Expr | None:
    """The numbers of a product or quotient, if multiplying them changes any figure: 3*x/2 is
    written in that way before and after."""
    if not isinstance(u, Product | Quotient):
        return None
    numbers = [v for v in u.children if isinstance(v, Number) and v not in (ONE, MINUS_ONE)]
    if len(numbers) < 2:
        return None
    written = u if all(isinstance(v, Number) for v in u.children) else Product(numbers)
    return written if _figures(numbers) != _figures([tidied(written)]) else None


def _figures(numbers: Sequence[Expr]) -> Counter[int]:
    values = [n.value for n in numbers if isinstance(n, Number)]
    return Counter(int(k) for value in values for k in (abs(value.p), value.q) if k != 1)


def differing_parts(before: Expr, after: Expr) -> tuple[Expr, Expr]:
    """The two sides without the terms, or the factors, that they have in common."""
    if isinstance(before, PackedSum) or isinstance(after, PackedSum):
        return before, after
    if not isinstance(before, Sum | Product) or not after.children:
        return before, after
    split, joined = (terms_of, sum_of) if isinstance(before, Sum) else (factors_of, product_of)
    left, right = Counter(split(before)), Counter(split(after))
    if not left - right:
        return before, after
    return joined(list((left - right).elements())), joined(list((right - left).elements()))
