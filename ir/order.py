"""The order of operands in a simplified expression, as a cached sort key.

The order's rules compare unlike nodes by padding the simpler one: `x` is read as a product of one
factor, which is a first power, whose base is a sum of one term, which is no factorial. So every
expression is an atom inside four layers, each of them perhaps mere padding:

    3*(1 + x)^2   is   x   no factorial   plus 1   squared   times 3

Each rule compares what a node wraps (its last factor, base, last term or operand) before its own
content (the other factors, the exponent, the other terms). A key therefore lists the atom and the
layers from the inside out, and tuples compare as the expressions do. It ends with the depth of the
expression, which only says how the comparison is best made.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cmp_to_key, partial
from itertools import pairwise
from operator import attrgetter
from typing import Any, TypeAlias

from saec.ir.comparison import Key, LowerTerms, compare
from saec.ir.expression import IS_COMPILED, Expr, Numeral, set_key
from saec.ir.nodes import ONE, Factorial, Integer, Number, Power, Product, Sum
from saec.ir.packed import PackedSum

#: The places in a key.
_ATOM, _FACTORIAL, _SUM, _POWER, _PRODUCT, _DEPTH = 0, 1, 2, 3, 4, 5
#: A layer begins with -1, 0 or 1, so this is below them all.
_LOWEST = (-2,)


def _number_layers(u: Number) -> Key:
    """A number goes before whatever it meets, so it is below every atom and below every layer."""
    value = u.numerator if type(u) is Integer else u.value  # Python compares its own much sooner
    return (), _LOWEST, _LOWEST, _LOWEST, (*_LOWEST, value)


#: The layers that are padding, by place: nothing, no other terms, exponent 1, no other factors.
_PADDING: Key = (None, (0, (), ()), (0, (), ()), (0, (), (*_number_layers(ONE), 1)), (0, (), ()))
#: Python compares nested tuples recursively, in time that grows as the square of their depth.
_SHALLOW = 40
#: Compiled, so few are sorted by insertion.
_FEW = 10
_KEY = attrgetter("key")

#: Compiled, it is a C integer, which a plain `int` may not be.
Place: TypeAlias = int
_Key: TypeAlias = Any


def _layers(u: Expr) -> list[Any]:
    """The atom and the layers of a node whose children have their keys."""
    kind, children = type(u), u.children
    node: Any = u
    if kind is Power:
        return _wrapped(children[0], _POWER, children[1].key)
    if (kind is Product or kind is Sum) and children:
        others = [children[k].key for k in range(len(children) - 2, -1, -1)]
        return _wrapped(children[-1], _SUM if kind is Sum else _PRODUCT, tuple(others))
    if isinstance(u, Numeral):
        return list(_number_layers(node))
    if kind is PackedSum:
        return _wrapped(node.polynomial.term(0), _SUM, LowerTerms(node.polynomial, sort_key))
    if kind is Factorial:
        return _wrapped(children[0], _FACTORIAL, ("!",))
    layers = list(_PADDING)
    is_named = u.head == "#symbol"
    layers[_ATOM] = (node.name,) if is_named else (u.head, tuple([v.key for v in children]))
    return layers


def _wrapped(core: Expr, place: Place, content: object) -> list[Any]:
    """The layers of a node that wraps `core` at `place`.

    If `core` has layers of its own from there on, as the last term of `1 + x^2` has, they go into
    the new layer, before its content. They are compared with padding here and now, since padding
    cannot hold itself.
    """
    key: tuple[Any, ...] = sort_key(core)
    layers = list(_PADDING)
    for k in range(place):
        layers[k] = key[k]
    layers[place] = 0, (), content
    for k in range(place, _DEPTH):
        if key[k] is not _PADDING[k] and key[k] != _PADDING[k]:
            layers[place] = 1 if key[k] > _PADDING[k] else -1, key[place:_DEPTH], content
            break
    return layers


def sort_key(node: Expr) -> Key:
    """A tuple that sorts as `node` does. Prefer `ordered`, which also copes with great depth."""
    if node.key is not None:
        return node.key
    stack = [node]
    while stack:
        top, size = stack[-1], len(stack)
        for child in top.children:
            if child.key is None:
                stack.append(child)
        if len(stack) == size:
            stack.pop()
            if top.key is None:
                set_key(top, _new_key(top))
    return sort_key(node)


def _new_key(node: Expr) -> tuple[Any, ...]:
    depth = 0
    for child in node.children:
        depth = max(depth, depth_of(child))
    layers = _layers(node)
    layers.append(depth + 1)
    return tuple(layers)


def depth_of(node: Expr) -> Place:
    """1 for an atom."""
    key: tuple[Any, ...] = node.key or sort_key(node)
    return key[_DEPTH]  # type: ignore[no-any-return]


def ordered(nodes: Iterable[Expr]) -> list[Expr]:
    """The nodes in the order of the simplified form."""
    found: list[Expr] = list(nodes)
    if len(found) == 2 and isinstance(found[0], Numeral) and not isinstance(found[1], Numeral):
        return found  # most often so, and then it takes no key
    for node in found:
        if depth_of(node) > _SHALLOW:
            return _by_comparison(found)
    if not IS_COMPILED or (len(found) > _FEW and not _is_sorted(found)):
        found.sort(key=_Ranked if IS_COMPILED else _KEY)
        return found
    for end in range(1, len(found)):
        node, place = found[end], end
        while place and _compared(node.key, found[place - 1].key) < 0:
            found[place] = found[place - 1]
            place -= 1
        found[place] = node
    return found


def _is_sorted(nodes: list[Expr]) -> bool:
    for k in range(1, len(nodes)):  # noqa: SIM110 (compiled, a generator is slower)
        if _compared(nodes[k].key, nodes[k - 1].key) < 0:
            return False
    return True


def _compared(left: _Key, right: _Key) -> Place:
    """Below, at or above 0. Python's own comparison of tuples goes down to the first difference
    once for each level; so compiled, this is the quicker."""
    for k in range(min(len(left), len(right))):
        a, b = left[k], right[k]
        if a is b:
            continue
        if type(a) is tuple and type(b) is tuple:
            if outcome := _compared(a, b):
                return outcome
        elif a != b:
            return -1 if a < b else 1
    return len(left) - len(right)


class _Ranked:
    def __init__(self, node: Expr) -> None:
        self.key = node.key

    def __lt__(self, other: _Ranked) -> bool:
        return _compared(self.key, other.key) < 0


_decided: dict[tuple[int, int], Any] = {}
_MAX_DECIDED = 100_000


def _by_comparison(nodes: list[Expr]) -> list[Expr]:
    """A chain of definitions sorts the same deep terms again and again, so outcomes are kept."""
    if len(_decided) > _MAX_DECIDED:
        _decided.clear()
    by_key = cmp_to_key(partial(compare, decided=_decided))
    return sorted(nodes, key=lambda u: by_key(sort_key(u)))


def is_ascending(nodes: Sequence[Expr]) -> bool:
    """Whether the nodes are in order, with none repeated."""
    return all(u is not v for u, v in pairwise(nodes)) and ordered(nodes) == list(nodes)
