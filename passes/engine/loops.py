"""Telling rules that will never stop from those that have much to do.

A rewrite is open until its result is settled. Deep input rightly opens many, one inside another.
A rule in the source language is watched more closely: it is named as soon as it meets the same
node again, or keeps being applied to what it has made, and that does not shrink.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from saec.ir.errors import LimitError, PassError
from saec.ir.limits import active_limits
from saec.ir.nodes import Expr, Number
from saec.ir.packed import PackedSum
from saec.ir.printing.text import excerpt
from saec.ir.traversal import distinct_nodes, postorder
from saec.passes.engine.dispatch import Candidate
from saec.passes.engine.rules import traits_of

#: A rule, and the node that it rewrote.
Open = tuple[Candidate, Expr]

#: How many successive rewrites each node of the input may account for, beyond the limit itself.
_REWRITES_PER_NODE = 20
_BYTES_PER_NODE = 400


class EndlessError(LimitError):
    """It names a rule of the source, and so is the source's fault."""


class Guard:
    """Watches the open rewrites of one traversal."""

    def __init__(self, root: Expr, rewrites: Sequence[Open], *, is_wary: bool) -> None:
        self._root, self._open, self._is_wary = root, rewrites, is_wary
        self._allowance = active_limits().rewrites
        #: For each rule of the source, the places of its open rewrites; and the place of each.
        self._places: dict[object, list[tuple[int, Open]]] = {}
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
        places = self._places.setdefault(candidate.rewrite, [])
        while places and not self._is_open(*places[-1]):
            places.pop()
        places.append(latest)
        if (count := len(places)) >= 5 and (
            count < 32 or count % (1 << count.bit_length() - 4) == 0
        ):
            self._weigh(places[0][1][1], node, count)

    def _weigh(self, first: Expr, last: Expr, count: int) -> None:
        limits, start, now = active_limits(), _weight(first), _weight(last)
        if count > limits.rewrites + _REWRITES_PER_NODE * start:
            raise self._past_the_limit(first)
        if now >= start and count * now > limits.growth + _REWRITES_PER_NODE * start:
            raise EndlessError(
                f"{_source_rules(self._open[-100:])} went on rewriting {excerpt(first)}, which "
                f"after {count:,} times has grown to about {now:,} nodes, past the limit of "
                f"{limits.growth:,} in all; raise it with --limit growth=N"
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


def _weight(u: Expr) -> int:
    """Its distinct nodes, where long numbers and packed terms count by the memory they take."""
    extra = 0
    for node in postorder(u):
        extra += _BYTES_PER_NODE
        if isinstance(node, Number):
            extra += node.value.height_bits()
        elif isinstance(node, PackedSum):
            extra += node.polynomial.size_in_bytes()
    return extra // _BYTES_PER_NODE
