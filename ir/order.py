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

from saec.ir.comparison import Key, LowerTerms, compare
from saec.ir.expression import Expr, set_key
from saec.ir.nodes import ONE, Factorial, Integer, Number, Power, Product, Sum, Symbol
from saec.ir.packed import PackedSum
from saec.ir.traversal import postorder

#: The places in a key.
_ATOM, _FACTORIAL, _SUM, _POWER, _PRODUCT, _DEPTH = range(6)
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
_KEY = attrgetter("key")


def _layers(u: Expr) -> Key:
    """The atom and the layers of a node whose children have their keys."""
    kind, children = type(u), u.children
    if kind is Product and children:
        return _wrapped(children[-1], _PRODUCT, _keys(children[-2::-1]))
    if kind is Power:
        return _wrapped(children[0], _POWER, children[1].key)
    if kind is Sum and children:
        return _wrapped(children[-1], _SUM, _keys(children[-2::-1]))
    if isinstance(u, Number):
        return _number_layers(u)
    if isinstance(u, PackedSum):
        return _wrapped(u.polynomial.term(0), _SUM, LowerTerms(u.polynomial, sort_key))
    if kind is Factorial:
        return _wrapped(children[0], _FACTORIAL, ("!",))
    atom = (u.name,) if isinstance(u, Symbol) else (u.head, _keys(children))
    return atom, *_PADDING[_FACTORIAL:]


def _keys(nodes: tuple[Expr, ...]) -> Key:
    return tuple([node.key for node in nodes])


def _wrapped(core: Expr, place: int, content: object) -> Key:
    """The layers of a node that wraps `core` at `place`.

    If `core` has layers of its own from there on, as the last term of `1 + x^2` has, they go into
    the new layer, before its content. They are compared with padding here and now, since padding
    cannot hold itself.
    """
    key = core.key or sort_key(core)
    own, padding = key[place:_DEPTH], _PADDING[place:]
    layer = (0, (), content) if own == padding else (1 if own > padding else -1, own, content)
    return *key[:place], layer, *padding[1:]


def sort_key(node: Expr) -> Key:
    """A tuple that sorts as `node` does. Prefer `ordered`, which also copes with great depth."""
    key = node.key
    if key is None:
        depth = 0
        for child in node.children:
            if child.key is None and child.children:
                for part in postorder(child, _unkeyed_children):
                    sort_key(part)
            depth = max(depth, (child.key or sort_key(child))[_DEPTH])
        set_key(node, key := (*_layers(node), depth + 1))
    return key


def _unkeyed_children(node: Expr) -> list[Expr]:
    return [child for child in node.children if child.key is None]


def ordered(nodes: Iterable[Expr]) -> list[Expr]:
    """The nodes in the order of the simplified form."""
    found: list[Expr] = list(nodes)
    for node in found:
        if (node.key or sort_key(node))[_DEPTH] > _SHALLOW:
            return _by_comparison(found)
    found.sort(key=_KEY)
    return found


def _by_comparison(nodes: list[Expr]) -> list[Expr]:
    by_key = cmp_to_key(partial(compare, decided={}))
    return sorted(nodes, key=lambda u: by_key(sort_key(u)))


def is_ascending(nodes: Sequence[Expr]) -> bool:
    """Whether the nodes are in order, with none repeated."""
    return all(u is not v for u, v in pairwise(nodes)) and ordered(nodes) == list(nodes)
