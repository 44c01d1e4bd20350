"""Greedy shrinking, after Zeller's delta debugging and llvm-reduce.

Each move proposes smaller inputs, and the first that passes the test is kept. The moves are
repeated until none helps. The test sees only text, so a move may well change the meaning.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

from saec.ir.errors import SaecError
from saec.ir.nodes import (
    ONE,
    TWO,
    ZERO,
    Call,
    Connective,
    Expr,
    List,
    Number,
    Product,
    Set,
    Sum,
    Symbol,
)
from saec.ir.traversal import fold, operands_of, postorder, rebuilt, tree_size, with_operands
from saec.passes.algorithms.inlining import UserFunction
from saec.reduction.statements import Dialect, Line, dialects

_Item = TypeVar("_Item")
Lines = tuple[Line, ...]

#: The leaves to prefer, the best first.
_LEAVES = (Symbol("x"), Symbol("y"), Symbol("z"), ZERO, ONE, TWO)
#: Putting a definition in may make the input larger, up to this many nodes.
_MAX_INLINED = 20_000
#: A tree with more levels loses them by halves.
_DEEP = 8


class Shrinker:
    """`fails` is the test. `suspects` may give subexpressions that were seen to fail on the way."""

    def __init__(
        self,
        text: str,
        syntax: str,
        fails: Callable[[str], bool],
        suspects: Callable[[], Iterable[Expr]] = tuple,
    ) -> None:
        #: The smallest text so far that fails; the first is taken to.
        self.best = text
        self._syntax, self._fails, self._suspects = syntax, fails, suspects
        self._verdicts = {text: True}
        self._lines: Lines = ()
        self._dialect = Dialect()

    @property
    def tests(self) -> int:
        return len(self._verdicts)

    def run(self) -> str:
        for dialect in dialects(self._syntax):
            self._dialect = dialect
            with suppress(SaecError):
                if self._is_kept(tuple(dialect.read(self.best))):
                    break
        else:
            return self.best
        before = None
        while self._lines != before:
            before = self._lines
            self._try_suspects()
            _thinned(self._lines, self._tries)
            self._inline_definitions()
            for index in reversed(range(len(self._lines))):
                self._shrink_statement(index)
        return self.best

    def _is_kept(self, lines: Lines) -> bool:
        text = self._dialect.text(lines)
        if text not in self._verdicts:
            self._verdicts[text] = self._fails(text)
        if self._verdicts[text]:
            self.best, self._lines = text, lines
        return self._verdicts[text]

    def _tries(self, lines: Sequence[Line]) -> bool:
        return bool(lines) and _weight(lines) < _weight(self._lines) and self._is_kept(tuple(lines))

    def _tries_line(self, index: int, line: Line) -> bool:
        return self._tries((*self._lines[:index], line, *self._lines[index + 1 :]))

    def _tries_tree(self, index: int, tree: Expr, target: Expr | None) -> bool:
        try:
            return self._tries_line(index, self._dialect.written(tree, target))
        except SaecError:  # it is too long to write, or this syntax cannot
            return False

    def _try_suspects(self) -> None:
        for suspect in self._suspects():
            with suppress(SaecError):
                self._tries([self._dialect.written(suspect)])

    def _inline_definitions(self) -> None:
        for index in reversed(range(len(self._lines))):
            definition, later = self._lines[index], self._lines[index + 1 :]
            if definition.target is None or definition.tree is None:
                continue
            with suppress(SaecError):
                inlined = [self._with(definition, line) for line in later]
                if (
                    sum(tree_size(line.tree) for line in inlined if line.tree is not None)
                    < _MAX_INLINED
                ):
                    self._tries([*self._lines[:index], *inlined])

    def _with(self, definition: Line, line: Line) -> Line:
        name, body = definition.target, definition.tree
        assert name is not None and body is not None
        parameters = tuple(p for p in name.children if isinstance(p, Symbol))

        def put_in(node: Expr, operands: list[Expr]) -> Expr:
            if type(node) is Call and node.head == name.head:
                return UserFunction.of(parameters, body).inline(node.head, operands, in_body=False)
            return body if node is name else rebuilt(node, operands)

        if line.tree is None or (line.target is not None and name in line.target.children):
            return line
        tree = fold(line.tree, put_in)
        return line if tree is line.tree else self._dialect.written(tree, line.target)

    def _shrink_statement(self, index: int) -> None:
        text, tree, target = self._lines[index]
        if tree is None:
            _thinned(text, lambda kept: self._tries_line(index, self._dialect.line("".join(kept))))
            return
        # As a plain expression, and without its comments and spaces.
        _ = self._tries_tree(index, tree, None) or self._tries_tree(index, tree, target)
        place, nodes = 0, self._nodes(index)
        while place < len(nodes):
            if self._shrink_node(index, nodes[place]):
                nodes = self._nodes(index)
            else:
                place += 1

    def _nodes(self, index: int) -> list[Expr]:
        """The distinct ones, breadth first, so that large parts go before small ones are tried."""
        found: dict[Expr, None] = {}
        queue = deque([tree] if (tree := self._lines[index].tree) is not None else [])
        while queue:
            if (node := queue.popleft()) not in found:
                found[node] = None
                queue += node.operands
        return list(found)

    def _shrink_node(self, index: int, node: Expr) -> bool:
        _, tree, target = self._lines[index]
        assert tree is not None

        def becomes(new: Expr) -> bool:
            return self._tries_tree(index, fold(tree, _rebuilt, operands_of, {node: new}), target)

        if node is not tree and node.children and self._tries_tree(index, node, target):
            return True
        if (
            isinstance(node, Sum | Product | List | Set | Connective | Call)
            and len(node.operands) > 2
        ):
            if _thinned(
                node.operands, lambda kept: len(kept) > 1 and becomes(with_operands(node, kept))
            ):
                return True
        levels, bottom = _spine(node)
        if len(levels) > _DEEP and _thinned(levels, lambda kept: becomes(_stacked(kept, bottom))):
            return True
        return any(map(becomes, _smaller(node)))


def _rebuilt(node: Expr, operands: list[Expr]) -> Expr:
    return node if tuple(operands) == node.operands else with_operands(node, operands)


def _spine(node: Expr) -> tuple[list[tuple[Expr, int]], Expr]:
    """The way down through the largest operands, each node with the place at which it goes on; and
    its end. A typed sum of many terms is such a chain."""
    levels, sizes = [], dict[Expr, int]()
    while operands := node.operands:
        place = max(range(len(operands)), key=lambda k: tree_size(operands[k], sizes))
        levels.append((node, place))
        node = operands[place]
    return levels, node


def _stacked(levels: Sequence[tuple[Expr, int]], bottom: Expr) -> Expr:
    for node, place in reversed(levels):
        bottom = with_operands(node, [*node.operands[:place], bottom, *node.operands[place + 1 :]])
    return bottom


def _smaller(node: Expr) -> Iterator[Expr]:
    yield _LEAVES[0]
    yield from node.operands
    yield from _LEAVES[1:]
    if isinstance(node, Number):
        p, q = node.value.p, node.value.q
        yield from (Number(abs(node.value)), *map(Number, (p, q, p // 10, p // 2, p - 1)))
    elif isinstance(node, List | Set | Call):
        yield from (with_operands(node, [operand]) for operand in node.operands)


def _thinned(items: Sequence[_Item], is_kept: Callable[[list[_Item]], bool]) -> bool:
    """Offer the items less a half, less a quarter, and so on. Returns whether any have gone."""
    kept, size = list(items), len(items)
    while size > 1:
        size = (size + 1) // 2
        for start in reversed(range(0, len(kept), size)):
            if is_kept(fewer := kept[:start] + kept[start + size :]):
                kept = fewer
    return len(kept) < len(items)


def _weight(lines: Sequence[Line]) -> tuple[int, ...]:
    """Every move makes this less, so the shrinking ends."""
    trees = [line.tree for line in lines if line.tree is not None]
    leaves = [u for tree in trees for u in postorder(tree) if not u.children]
    return (
        len(lines),
        sum(len(line.text) for line in lines if line.tree is None),
        sum(line.target is not None for line in lines),
        sum(map(tree_size, trees)),
        sum(_LEAVES.index(u) if u in _LEAVES else len(_LEAVES) for u in leaves),
        sum(int(abs(u.value.p) + u.value.q) for u in leaves if isinstance(u, Number)),
        sum(len(line.text) for line in lines),
    )
