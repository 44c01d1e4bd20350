"""One sweep over a graph of slopes: from a function down to its variables, or from a variable up.

Both directions are the same sum over paths. What reaches a node is added up once and passed on, so
the work is in proportion to the edges that are reached.
"""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from flint import fmpq

from saec.ir.branches import piecewise_of
from saec.ir.nodes import TRUE, ZERO, Connective, Expr, Power, as_node
from saec.ir.parts import product_of, split_coefficient, sum_of, with_coefficient
from saec.passes.lowering.derivatives.slopes import UNIT, Edge, Exponent, Monomial, both
from saec.passes.lowering.magnitudes import is_exponential

#: A longer product becomes a node, so that a long chain takes linear time.
_MAX_FACTORS = 6


class _Flow(NamedTuple):
    value: Monomial
    #: It is 0 elsewhere. There the value is not looked at, since 0 times NaN is not 0.
    condition: Expr


class Sweeper:
    """`edges` lead from each node to later ones, in the order of `nodes`."""

    def __init__(self, nodes: Sequence[Expr], edges: Mapping[Expr, Sequence[Edge]]) -> None:
        self._nodes, self._edges = nodes, edges
        self._place = {node: i for i, node in enumerate(nodes)}
        self._factor_order: dict[Expr, int] = {}
        self._exponential: dict[Expr, bool] = {}

    def sweep(self, start: Expr, wanted: Container[Expr]) -> dict[Expr, Expr]:
        """The sum over the paths from `start`, to each wanted node that it reaches."""
        if start not in self._place:
            return {}
        found: dict[Expr, Expr] = {}
        arrived, queue = {start: [_Flow(UNIT, TRUE)]}, [self._place[start]]
        while queue:
            node = self._nodes[heappop(queue)]
            flows, edges = arrived.pop(node), self._edges.get(node, ())
            if node not in wanted:
                flows, edges = self._with_cancelling_slopes(flows, edges)
            value, condition = self._total(flows)
            if not value.coefficient:
                continue
            if len(edges) + (node in wanted) > 1 or len(value.powers) > _MAX_FACTORS:
                value = self._shared(value, node)
            if node in wanted:
                found[node] = self._where(value, condition)
            for end, slope, holds in edges:
                if end not in arrived:
                    arrived[end] = []
                    heappush(queue, self._place[end])
                arrived[end].append(_Flow(value.times(slope), both(condition, holds)))
        return found

    def _with_cancelling_slopes(
        self, flows: list[_Flow], edges: Sequence[Edge]
    ) -> tuple[list[_Flow], Sequence[Edge]]:
        """A factor of all the next slopes goes into each flow, where it meets its opposite. So
        `abs(x)` cancels against the `1/abs(x)` of its slope, and `exp(x)` is seen beside the
        `1/(1 + exp(x))` that keeps it from overflowing."""
        early = {
            base: n
            for base, n in (edges[0].slope.powers.items() if edges else ())
            if all(edge.slope.powers.get(base) == n for edge in edges)
            and any(self._offsets(base, n, flow.value) for flow in flows)
        }
        if not early:
            return flows, edges
        factor = Monomial(UNIT.coefficient, early)
        return (
            [_Flow(flow.value.times(factor), flow.condition) for flow in flows],
            [edge._replace(slope=edge.slope.without(early)) for edge in edges],
        )

    def _offsets(self, base: Expr, n: Exponent, value: Monomial) -> bool:
        if n < 0 < value.powers.get(base, 0):
            return True
        return self._grows(base) and any(
            m * n < 0 and self._grows(other) for other, m in value.powers.items()
        )

    def _grows(self, u: Expr) -> bool:
        if u not in self._exponential:
            self._exponential[u] = is_exponential(u)
        return self._exponential[u]

    def _total(self, flows: list[_Flow]) -> _Flow:
        if len(flows) == 1:
            return flows[0]
        groups: dict[Expr, list[Monomial]] = {}
        for value, condition in flows:
            groups.setdefault(condition, []).append(value)
        sums = {condition: self._sum(values) for condition, values in groups.items()}
        if len(sums) == 1:
            return _Flow(*reversed(sums.popitem()))  # type: ignore[arg-type]
        total = sum_of([self._where(value, condition) for condition, value in sums.items()])
        return _Flow(_atom(total), TRUE if TRUE in sums else Connective("or", sums))

    def _sum(self, values: list[Monomial]) -> Monomial:
        """With like terms merged, and common factors outside."""
        if len(values) == 1:
            return values[0]
        common = {
            base: n
            for base, n in values[0].powers.items()
            if all(value.powers.get(base) == n for value in values)
        }
        terms: dict[tuple[Expr, ...], fmpq] = {}
        for value in values:
            factors = self._factors(value.without(common) if common else value)
            terms[factors] = terms.get(factors, 0) + value.coefficient
        if not (terms := {factors: c for factors, c in terms.items() if c}):
            return Monomial(fmpq(0), {})
        size = abs(next(iter(terms.values())))
        size = size if all(abs(c) == size for c in terms.values()) else fmpq(1)
        total = sum_of([with_coefficient(c / size, factors) for factors, c in terms.items()])
        if len(terms) == 1:
            c, factors = split_coefficient(total)
            return Monomial(size * c, common).times(_atom(product_of(factors)) if factors else UNIT)
        return Monomial(size, common).times(_atom(total))

    def _shared(self, value: Monomial, node: Expr) -> Monomial:
        """As one factor; but within a sum of exponentials, those stay where they can be seen."""
        loose = {b: n for b, n in value.powers.items() if self._grows(b) and self._grows(node)}
        rest = value.without(loose) if len(loose) < _MAX_FACTORS else value
        size = abs(value.coefficient)
        if not rest.powers or (size == 1 and list(rest.powers.values()) == [1]):
            return value
        sign = Monomial(value.coefficient / size, {} if rest is value else loose)
        return sign.times(_atom(with_coefficient(size, self._factors(rest))))

    def _where(self, value: Monomial, condition: Expr) -> Expr:
        u = with_coefficient(value.coefficient, self._factors(value))
        return u if condition is TRUE else piecewise_of([(u, condition), (ZERO, TRUE)])

    def _factors(self, value: Monomial) -> tuple[Expr, ...]:
        """Always in one order, so that equal products are one node."""
        order = self._factor_order
        bases = sorted(value.powers, key=lambda base: order.setdefault(base, len(order)))
        return tuple(_power(base, value.powers[base]) for base in bases)


def _atom(u: Expr) -> Monomial:
    return Monomial(UNIT.coefficient, {u: 1})


def _power(base: Expr, n: Exponent) -> Expr:
    return base if n == 1 else Power(base, as_node(n))
