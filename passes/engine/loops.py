"""Telling rules that will never stop from those that have much to do.

A rewrite is open until its result is settled. Deep input rightly opens many, one inside another.
A rule in the source language is watched more closely: it is named as soon as it meets the same
node again, or keeps being applied to what it has made, and that does not shrink.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

from saec.ir.errors import LimitError, PassError
from saec.ir.limits import active_limits
from saec.ir.nodes import Expr, Number
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.ir.traversal import distinct_nodes, postorder, tree_size
from saec.passes.engine.dispatch import Candidate
from saec.passes.engine.index import Keyed
from saec.passes.engine.rules import traits_of

#: A rule, and the node that it rewrote.
Open = tuple[Candidate, Expr]

#: How many successive rewrites each node of the input may account for, beyond the limit itself.
_REWRITES_PER_NODE = 20
_BYTES_PER_NODE, _TREE_DISCOUNT = 100, 20
#: A rule is not weighed until it has this many rewrites open.
_FEW = 4


class EndlessError(LimitError):
    """It names a rule of the source, and so is the source's fault."""


class _Chain:
    """The open rewrites of one rule of the source, and a measure of their work.

    A rule that only puts parts together is charged for the nodes that are new. One that `computes`
    may go through all that it matched each time, and some operators through its whole tree.
    """

    def __init__(self, first: Expr, *, computes: bool) -> None:
        self.first, self._computes, self._seen = first, computes, set[Expr]()
        self.places: list[tuple[int, Open]] = []
        self.total = self._latest = 0

    @cached_property
    def start(self) -> int:
        return self.size(self.first)

    def charge(self, node: Expr) -> int:
        """Returns the total to expect after one more."""
        earlier, self._latest = self._latest, self._cost(node)
        self.total += self._latest
        return self.total + self._latest * min(self._latest // (earlier or self._latest or 1), 16)

    def size(self, u: Expr) -> int:
        return _weight(postorder(u)) + (tree_size(u) // _TREE_DISCOUNT if self._computes else 0)

    def _cost(self, u: Expr) -> int:
        if self._computes:
            return self.size(u)
        self._seen.update(new := list(postorder(u, skip=self._seen)))
        return _weight(new)


class Guard:
    """Watches the open rewrites of one traversal."""

    def __init__(self, root: Expr, rewrites: Sequence[Open], *, is_wary: bool) -> None:
        self._root, self._open, self._is_wary = root, rewrites, is_wary
        self._allowance = active_limits().rewrites
        self._chains: dict[object, _Chain] = {}
        #: The place of each rewrite by a rule of the source.
        self._seen: dict[tuple[object, Expr], tuple[int, Open]] = {}

    def inspect(self) -> int:
        """Returns how many rewrites may be open before it is asked again."""
        if self._open[-1][0].is_from_source:
            self._watch()
        if len(self._open) > self._allowance:
            nodes = distinct_nodes(self._root)
            self._allowance = active_limits().rewrites + _REWRITES_PER_NODE * nodes
            if len(self._open) > self._allowance:
                raise self._past_the_limit(self._open[0][1])
        return 0 if self._is_wary else self._allowance

    def _is_open(self, place: int, rewrite: Open) -> bool:
        return place < len(self._open) and self._open[place] is rewrite

    def _watch(self) -> None:
        (candidate, node), latest = self._open[-1], (len(self._open) - 1, self._open[-1])
        earlier = self._seen.get((candidate.rewrite, node))
        if earlier and self._is_open(*earlier):
            names = _source_rules(self._open[earlier[0] :])
            raise EndlessError(f"{names} will not stop: {excerpt(node)} comes back to itself")
        self._seen[candidate.rewrite, node] = latest
        rule = candidate.rewrite
        assert isinstance(rule, Keyed)
        chain = self._chains.get(rule)
        while chain and chain.places and not self._is_open(*chain.places[-1]):
            chain.places.pop()
        if chain is None or not chain.places:
            chain = self._chains[rule] = _Chain(node, computes=rule.computes)
        chain.places.append(latest)
        if len(chain.places) >= _FEW:
            self._weigh(chain, node)

    def _weigh(self, chain: _Chain, node: Expr) -> None:
        limits, count, expected = active_limits(), len(chain.places), chain.charge(node)
        if count > limits.rewrites + _REWRITES_PER_NODE * chain.start:
            raise self._past_the_limit(chain.first)
        if expected <= limits.growth + _REWRITES_PER_NODE * chain.start:
            return
        if chain.size(node) <= 2 * chain.start + _REWRITES_PER_NODE:
            chain.total = 0  # much work, but no growth
            return
        raise EndlessError(
            f"{_source_rules(self._open[-100:])} went on rewriting {excerpt(chain.first)}, which "
            f"keeps growing: after {count:,} times it is about to pass the limit of "
            f"{limits.growth:,} nodes in all; raise it with --limit growth=N"
        )

    def _past_the_limit(self, first: Expr) -> Exception:
        recent = self._open[-100:]
        culprits = dict(Counter(str(candidate) for candidate, _ in recent).most_common(3))
        finding = (
            f"went on rewriting {excerpt(first)} past the limit of "
            f"{active_limits().rewrites:,} rewrites of one node"
        )
        if names := _source_rules(recent):
            return EndlessError(f"{names} {finding}; raise it with --limit rewrites=N")
        error = PassError(f"{' and '.join(culprits)} {finding}")
        own = sorted({str(c) for c, _ in recent if not traits_of(c.rule)})
        error.fault = f"{' and '.join(own or sorted(culprits))} will not stop"
        return error


def traced_back(error: LimitError, rewrites: Sequence[Open]) -> LimitError:
    """A limit that the result of a rule of the source has met, with that rule's name."""
    if isinstance(error, EndlessError) or not (names := _source_rules(rewrites[-100:])):
        return error
    named = EndlessError(f"in what {names} made, {error}")
    named.node = error.node
    return named


def _source_rules(rewrites: Sequence[Open]) -> str:
    names = dict.fromkeys(f"rule '{c.rule.name}'" for c, _ in rewrites if c.is_from_source)
    return " and ".join(list(names)[-4:])


def _weight(nodes: Iterable[Expr]) -> int:
    """How many they are. A long sum or product counts by its length, and digits by their memory."""
    size = 0
    for node in nodes:
        size += _BYTES_PER_NODE * max(len(node.children) - 1, 1)
        if isinstance(node, Number):
            size += node.value.height_bits() // 8
        elif isinstance(node, PackedSum):
            size += node.polynomial.size_in_bytes() + _BYTES_PER_NODE // 2 * len(node.polynomial)
    return size // _BYTES_PER_NODE
