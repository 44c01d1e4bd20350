"""Deeply nested sums and products, regrouped so that multiplying them out takes little work.

A Horner form is a chain of maps v → a + b*v. Applied one by one, they make n polynomials of up to n
terms. Composed in pairs, and then the pairs in pairs, they make n log n terms in all.
"""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.nodes import ONE, ZERO, Expr, Product, Sum
from saec.ir.order import depth_of
from saec.ir.parts import product_of, sum_of
from saec.ir.traversal import Parts, fold, rebuilt
from saec.passes.algorithms.numbers import balanced

#: Less depth than this costs little as it is.
_DEEP = 64

#: The a and b of v → a + b*v.
_Map = tuple[Expr, Expr]


def regrouped(u: Expr, parts: Parts) -> Expr:
    """An expression of the same value and generators, which is not simplified."""
    if depth_of(u) < 2 * _DEEP:
        return u

    def pieces(node: Expr) -> Sequence[Expr]:
        links = _chain(node)
        return links[-1:] if len(links) > _DEEP else parts(node) if depth_of(node) > _DEEP else ()

    def regroup(node: Expr, inner: list[Expr]) -> Expr:
        if len(links := _chain(node)) <= _DEEP:
            return rebuilt(node, [*inner, *node.children[len(inner) :]])
        return _applied(balanced(_composed, list(map(_as_map, links, links[1:]))), inner[0])

    return fold(u, regroup, pieces)


def _chain(top: Expr) -> list[Expr]:
    """Down through sums and products, for as long as only one operand is deep."""
    links = [top]
    while type(links[-1]) in (Sum, Product):
        deep = [operand for operand in links[-1].children if depth_of(operand) > _DEEP // 2]
        if len(deep) != 1:
            break
        links += deep
    return links


def _as_map(outer: Expr, inner: Expr) -> _Map:
    others = [operand for operand in outer.children if operand is not inner]
    return (sum_of(others), ONE) if type(outer) is Sum else (ZERO, product_of(others))


def _applied(f: _Map, v: Expr) -> Expr:
    a, b = f
    product = v if b is ONE or v is ZERO else b if v is ONE else Product((b, v))
    return product if a is ZERO else a if product is ZERO else Sum((a, product))


def _composed(f: _Map, g: _Map) -> _Map:
    return _applied(f, g[0]), _applied((ZERO, f[1]), g[1])
