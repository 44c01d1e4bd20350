"""The `reuse` lowering: definitions that the simplifier spliced into one another, found again.

After `b := a + q2; c := b + q3` the simplified `c` is one flat sum, with all the terms of `b`. A
product is a sum too, of exponents, so both are taken as weighted sets, and each is written over the
longest others that it contains.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from flint import fmpq

from saec.ir.nodes import ONE, Expr, Number, Power, Product, Sum
from saec.ir.parts import (
    power_of,
    product_of,
    split_coefficient,
    sum_of,
    with_coefficient,
)
from saec.ir.traversal import fold, operands_of, postorder, with_operands
from saec.passes.lowering.job import Job

#: Shorter products are mostly monomials, which `horner` and `pairs` serve better.
_SHORTEST_PRODUCT = 6
#: Of those filed under one member, so many of the longest are tried.
_TRIED = 4

#: Of a sum, the coefficient of each term; of a product, the exponent of each base.
_Weights = dict[Expr, fmpq]


class _Split(NamedTuple):
    #: The shorter nodes in it, each with how many times it is there.
    parts: list[tuple[Expr, int]]
    rest: _Weights


def reuse(u: Expr, job: Job) -> Expr:
    """Write a sum or product over a shorter one that is needed too: a + b + c → (a + b) + c"""
    if job.arithmetic.is_accurate:
        return u
    nodes = list(postorder(u, operands_of))
    sums = [node for node in nodes if isinstance(node, Sum)]
    products = [v for v in nodes if type(v) is Product and len(v.children) >= _SHORTEST_PRODUCT]
    splits = _splits(sums) | _splits(products)
    if not splits:
        return u
    for node, split in list(splits.items()):
        if type(node) is Product:  # so that its multiples share it
            splits[_bare(node)] = split
    bare = {_bare(part) for split in splits.values() for part, _ in split.parts}

    def parts(node: Expr) -> list[Expr]:
        if type(node) is Product and (core := _bare(node)) is not node:
            if core in bare or core in splits:
                return [node.children[0], core]
        if node not in splits:
            return list(node.operands)
        return [*[_bare(part) for part, _ in splits[node].parts], *splits[node].rest]

    def combine(node: Expr, new: list[Expr]) -> Expr:
        if node not in splits or _bare(node) is not node:
            return with_operands(node, new)
        weights = [*[fmpq(k) for _, k in splits[node].parts], *splits[node].rest.values()]
        if isinstance(node, Sum):
            return sum_of(list(map(_term, new, weights)))
        return product_of(list(map(power_of, new, weights)))

    return fold(u, combine, parts)


def _bare(u: Expr) -> Expr:
    return product_of(split_coefficient(u)[1]) if type(u) is Product else u


def _term(u: Expr, weight: fmpq) -> Expr:
    if u is ONE or weight == 1:
        return Number(weight) if u is ONE else u
    return with_coefficient(weight, u.children if type(u) is Product else [u])


def _member(operand: Expr, of_sum: bool) -> tuple[Expr, fmpq]:
    if of_sum:
        coefficient, factors = split_coefficient(operand)
        return product_of(factors), coefficient
    if type(operand) is Power and isinstance(n := operand.exponent, Number):
        return operand.base, n.value
    return operand, ONE.value


def _weights(u: Expr, member_of: Callable[[Expr, bool], tuple[Expr, fmpq]]) -> _Weights:
    is_sum, weights = isinstance(u, Sum), _Weights()
    for operand in u.operands if is_sum else split_coefficient(u)[1]:
        member, weight = member_of(operand, is_sum)
        weights[member] = weights[member] + weight if member in weights else weight
    return {member: weight for member, weight in weights.items() if weight}


def _splits(nodes: Sequence[Expr]) -> dict[Expr, _Split]:
    """Each is filed under its rarest member, and so is offered only to those that have that."""
    member_of = cache(_member)
    weights = {node: _weights(node, member_of) for node in nodes}
    holders = Counter(member for found in weights.values() for member in found)
    filed: dict[Expr, list[Expr]] = {}
    splits: dict[Expr, _Split] = {}
    for node in sorted(nodes, key=lambda node: len(weights[node])):
        split = _Split([], dict(weights[node]))
        offered = [other for member in split.rest for other in filed.get(member, ())[-_TRIED:]]
        for other in sorted(offered, key=lambda other: -len(weights[other])):
            if len(split.rest) < 2:
                break
            if times := _take(split.rest, weights[other], type(node) is Product):
                split.parts.append((other, times))
        if split.parts and not (type(node) is Product and _bare(split.parts[0][0]) is _bare(node)):
            splits[node] = split
        if len(weights[node]) > 1 and holders[key := min(weights[node], key=holders.get)] > 1:  # type: ignore[arg-type]
            filed.setdefault(key, []).append(node)
    return splits


def _take(rest: _Weights, part: _Weights, may_repeat: bool) -> int:
    """Take a multiple of the part out, if that leaves fewer members, and nothing that cancels."""
    if not part.keys() <= rest.keys():
        return 0
    ratios = [rest[member] / weight for member, weight in part.items()]
    if min(ratios) < 0 < max(ratios) or not (times := int(min(map(abs, ratios)).floor())):
        return 0
    times = (times if may_repeat else 1) * (1 if ratios[0] > 0 else -1)
    if ratios.count(fmpq(times)) < 2:
        return 0
    for member, weight in part.items():
        rest[member] -= times * weight
        if not rest[member]:
            del rest[member]
    return times
