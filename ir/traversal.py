"""Walks over expressions, on an explicit stack, that visit each distinct node once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any, TypeAlias, TypeVar

from saec.ir.expression import Expr
from saec.ir.nodes import Call, Sum, Symbol, over_children
from saec.ir.packed import PackedSum

_Value = TypeVar("_Value")
#: Compiled, it is not checked, and so the trees of SymPy can be walked too.
Root: TypeAlias = Expr
Parts = Callable[[Expr], Sequence[Expr]]

children_of: Parts = attrgetter("children")
operands_of: Parts = attrgetter("operands")


def postorder(root: Root, parts: Parts = children_of, skip: Container[Expr] = ()) -> Iterator[Expr]:
    """The distinct nodes, each after its `parts`. Nodes in `skip` are neither entered nor given."""
    if root in skip:
        return
    seen = {root}
    stack = [(root, iter(parts(root)))]
    while stack:
        for part in stack[-1][1]:
            if part not in seen and part not in skip:
                seen.add(part)
                if below := parts(part):
                    stack.append((part, iter(below)))
                    break
                yield part
        else:
            yield stack.pop()[0]


def leaves(root: Root, parts: Parts) -> list[Expr]:
    """The distinct nodes that have no `parts`, from left to right."""
    return [node for node in postorder(root, parts) if not parts(node)]


def next_unknown(stack: list[Expr], known: dict[Expr, Any]) -> Expr | None:
    """A quicker postorder, for a caller who enters each node in `known` before asking for the next.

    `stack` begins as the root alone. Numbers, symbols and empty lists below it are left out.
    """
    while stack:
        node, size = stack[-1], len(stack)
        if node in known:
            stack.pop()
            continue
        for child in reversed(node.children):
            if (child.children or type(child) is Call) and child not in known:
                stack.append(child)
        if len(stack) == size:
            stack.pop()
            return node
    return None


def fold(
    root: Root,
    combine: Callable[[Expr, list[_Value]], _Value],
    parts: Parts = children_of,
    known: dict[Root, _Value] | None = None,
) -> _Value:
    """Compute `combine(node, values of its parts)` bottom-up, extending `known`."""
    values: dict[Root, _Value] = {} if known is None else known
    for node in postorder(root, parts, values):
        values[node] = combine(node, [values[part] for part in parts(node)])
    return values[root]


def consuming_fold(
    root: Expr, combine: Callable[[Expr, list[_Value]], _Value], parts: Parts
) -> _Value:
    """`fold` for values that are large: each is dropped after its last use."""
    inner = {node: parts(node) for node in postorder(root, parts)}
    uses = Counter(chain.from_iterable(inner.values()))
    values: dict[Expr, _Value] = {}
    for node, below in inner.items():
        values[node] = combine(node, [values[part] for part in below])
        for part in below:
            uses[part] -= 1
            if not uses[part]:
                del values[part]
    return values[root]


def rebuilt(node: Expr, children: Sequence[Expr]) -> Expr:
    """`node` over `children`; the same object if they are the ones it has."""
    new: tuple[Expr, ...] = tuple(children)
    if len(new) == len(node.children):
        for k in range(len(new)):
            if new[k] is not node.children[k]:
                break
        else:
            return node
    return over_children(node, new)


def with_operands(node: Expr, operands: Sequence[Expr]) -> Expr:
    """`node` over `operands`, which for a packed sum are terms, and not its generators."""
    return Sum(operands) if isinstance(node, Sum) else rebuilt(node, operands)


def rebuilt_all(
    root: Expr, known: dict[Expr, Expr], calls: Callable[[Expr, list[Expr]], Expr] | None = None
) -> Expr:
    """Each node over what its children have become, extending `known`; or what `calls` makes of
    a call and those."""
    stack = [root]
    while (node := next_unknown(stack, known)) is not None:
        children = [known.get(child, child) for child in node.children]
        is_own = calls is None or type(node) is not Call
        known[node] = rebuilt(node, children) if is_own else calls(node, children)  # type: ignore[misc]
    return known[root]


def transform(root: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Apply `change` to every node, after its children. The result is not simplified."""
    return fold(root, lambda node, children: change(rebuilt(node, children)))


def replace(root: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    """Replace symbols and calls, all at once. The result is not simplified."""
    return rebuilt_all(root, dict(replacements))


def symbols_of(root: Expr) -> list[Symbol]:
    """The symbols that occur, constants aside, sorted by name."""
    return sorted((n for n in postorder(root) if type(n) is Symbol), key=attrgetter("name"))


def occurs(part: Expr, root: Expr) -> bool:
    """Whether the symbol or call `part` occurs in `root`."""
    return any(node is part for node in postorder(root))


def distinct_nodes(root: Expr) -> int:
    """How many nodes the shared graph has; a packed sum counts once, beside its generators."""
    return sum(1 for _ in postorder(root))


def tree_size(root: Expr, known: dict[Expr, int] | None = None) -> int:
    """How many nodes the expression has when written out as a tree."""

    def size(node: Expr, sizes: list[int]) -> int:
        return node.polynomial.tree_size(sizes) if type(node) is PackedSum else 1 + sum(sizes)

    return fold(root, size, known=known)
