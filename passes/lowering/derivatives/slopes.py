"""The graph of an expression, with each node's derivative by an operand on the edge between them.

A derivative is then the sum, over all paths, of the products of their slopes (Bauer, 1974).
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from saec.ir.branches import branches_of, is_piecewise
from saec.ir.functions import function_of
from saec.ir.nodes import (
    TRUE,
    Connective,
    Expr,
    Factorial,
    List,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.parts import call
from saec.ir.traversal import fold, postorder
from saec.passes.algorithms.slopes import has_chain_rule, partial, slope

#: Python's numbers, since FLINT's are slow to hash.
Exponent = int | Fraction


class Monomial(NamedTuple):
    """A product that is not yet a node, so that its factors can still merge."""

    coefficient: fmpq
    powers: Mapping[Expr, Exponent]

    def times(self, other: Monomial) -> Monomial:
        powers = self.powers or other.powers
        if self.powers and other.powers:
            powers = dict(self.powers)
            for base, exponent in other.powers.items():
                if total := powers.get(base, 0) + exponent:
                    powers[base] = total
                else:
                    del powers[base]
        return Monomial(self.coefficient * other.coefficient, powers)

    def without(self, bases: Container[Expr]) -> Monomial:
        return Monomial(self.coefficient, {b: n for b, n in self.powers.items() if b not in bases})


UNIT = Monomial(fmpq(1), {})


class Edge(NamedTuple):
    end: Expr
    slope: Monomial
    #: The slope is 0 where this does not hold.
    condition: Expr = TRUE


def varying_operands(u: Expr) -> Sequence[Expr]:
    """A condition has no derivative."""
    return [value for value, _ in branches_of(u)] if is_piecewise(u) else u.operands


def dependence(functions: Iterable[Expr], variables: Sequence[Expr]) -> dict[Expr, int]:
    """For each node, in postorder, a bit for each variable that reaches it."""
    bits = {x: 1 << i for i, x in enumerate(variables)}

    def combine(u: Expr, inner: list[int]) -> int:
        found = bits.get(u, 0)
        for mask in inner:
            found |= mask
        return found

    masks: dict[Expr, int] = {}
    for u in functions:
        fold(u, combine, varying_operands, masks)
    return masks


def has_slopes(u: Expr) -> bool:
    """Whether the table gives the derivative by each operand."""
    if function := function_of(u):
        return None not in function.partials and has_chain_rule(u)
    return not u.children or isinstance(u, Sum | Product | Power | Factorial) or is_piecewise(u)


def edges_from(u: Expr, masks: Mapping[Expr, int]) -> Iterator[Edge]:
    """To the operands that vary. `masks` has all the nodes of the graph."""
    if is_piecewise(u):
        unmet: Expr = TRUE
        for value, condition in branches_of(u):
            if masks[value]:
                yield Edge(value, UNIT, both(unmet, condition))
            unmet = both(unmet, Connective("not", [condition]))
        return
    for i, operand in enumerate(u.operands):
        if masks[operand]:
            found = _monomial(_slope(u, i), masks)
            if found.coefficient:
                yield Edge(operand, found)


def both(a: Expr, b: Expr) -> Expr:
    return b if a is TRUE or a is b else a if b is TRUE else Connective("and", (a, b))


def _slope(u: Expr, i: int) -> Sequence[Expr]:
    if isinstance(u, Sum):
        return ()
    if type(u) is Product:
        return u.children[:i] + u.children[i + 1 :]
    if type(u) is Power and i:
        return u, call("ln", u.base)
    return slope(u, u.children[0]) if type(u) in (Power, Factorial) else [partial(u, i)]


def _monomial(factors: Iterable[Expr], graph: Container[Expr]) -> Monomial:
    """A product of the graph stays whole, since it is computed anyway."""
    found = UNIT
    for factor in factors:
        if isinstance(factor, Number):
            found = Monomial(found.coefficient * factor.value, found.powers)
        elif type(factor) is Product and factor not in graph:
            found = found.times(_monomial(factor.children, graph))
        elif type(factor) is Power and isinstance(n := factor.exponent, Number):
            exponent = n.numerator if n.denominator == 1 else Fraction(n.numerator, n.denominator)
            found = found.times(Monomial(UNIT.coefficient, {factor.base: exponent} if n else {}))
        else:
            found = found.times(Monomial(UNIT.coefficient, {factor: 1}))
    return found


def curvature(u: Expr, variables: Sequence[Expr]) -> list[int]:
    """For each variable, a bit for each with which the second derivative may not be 0."""
    masks = dependence([u], variables)
    meetings: set[tuple[int, int]] = set()
    for node in postorder(u, varying_operands):
        if type(node) is Product:
            seen = 0
            for mask in filter(None, map(masks.__getitem__, node.children)):
                meetings |= {(seen, mask), (mask, seen)}
                seen |= mask
        elif node.children and not (isinstance(node, Sum | List) or is_piecewise(node)):
            meetings.add((masks[node], masks[node]))
    rows = [0] * len(variables)
    for these, those in meetings:
        while these and those:
            rows[i := these.bit_length() - 1] |= those
            these ^= 1 << i
    return rows
