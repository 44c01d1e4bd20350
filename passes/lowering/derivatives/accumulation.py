"""The `accumulate` lowering: all the derivatives that were held, in sweeps over one graph.

A reverse sweep gives the derivatives of one function by every variable, and a forward sweep those
of every function by one variable. A Hessian is the Jacobian of a gradient, so it takes two rounds.
See Griewank and Walther, Evaluating Derivatives (2008).
"""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.nodes import ZERO, Expr, Product, Symbol
from saec.ir.traversal import fold, operands_of, replace, with_operands
from saec.passes.lowering.derivatives.slopes import UNIT, Edge, dependence, edges_from, has_slopes
from saec.passes.lowering.derivatives.sweep import Sweeper
from saec.passes.lowering.job import Job
from saec.passes.lowering.magnitudes import is_exponential

#: Each slope of a product has all the other factors, so one with more that vary is halved.
_MAX_VARYING = 4

#: By function and variable; what is missing is 0.
_Derivatives = dict[tuple[Expr, Expr], Expr]


def accumulate(u: Expr, job: Job) -> Expr:
    """Carry out derivatives together, by reverse or forward accumulation."""
    while held := _innermost(u):
        variables = list(dict.fromkeys(d.children[1] for d in held))
        if (halved := _halved(u, held, variables, job)) is not u:
            held = _innermost(u := halved)
        graph = _Graph(list(dict.fromkeys(d.children[0] for d in held)), variables)
        mode = forward if graph.is_cheaper_forward() else reverse
        found = mode(graph)
        results = {d: found.get((d.children[0], d.children[1]), ZERO) for d in held}
        for derivative, result in results.items():
            job.record(mode, derivative, result)
        u = replace(u, results)
    return u


def is_held(u: Expr) -> bool:
    """Others, such as that of an unknown function, stand as they are for want of another form."""
    is_first = u.head == "diff" and len(u.children) == 2
    return is_first and type(u.children[1]) is Symbol and has_slopes(u.children[0])


def _innermost(u: Expr) -> list[Expr]:
    found: list[Expr] = []

    def is_plain(node: Expr, inner: list[bool]) -> bool:
        if node.head != "diff" or not all(inner):
            return all(inner)
        found.extend([node] * is_held(node))
        return False

    fold(u, is_plain)
    return found


def _halved(u: Expr, held: Sequence[Expr], variables: Sequence[Expr], job: Job) -> Expr:
    masks = dependence([d.children[0] for d in held], variables)

    def varying(node: Expr) -> list[bool]:
        """An exponential stays at the top, where `overflow` can pair it with another."""
        return [bool(masks.get(f)) and not is_exponential(f) for f in node.children]

    products = [v for v in masks if type(v) is Product and len(v.children) > _MAX_VARYING]
    long = {v: places for v in products if sum(places := varying(v)) > _MAX_VARYING}

    def combine(node: Expr, new: list[Expr]) -> Expr:
        whole = with_operands(node, new)
        if node not in long:
            return whole
        others, factors = (
            [f for f, varies in zip(new, long[node], strict=True) if varies is wanted]
            for wanted in (False, True)
        )
        job.record(halve, whole, result := Product([*others, halve(factors)]))
        return result

    return fold(u, combine, operands_of) if long else u


def halve(factors: Sequence[Expr]) -> Expr:
    """Bracket a long product in halves, so that its slopes share their factors."""
    middle = len(factors) // 2
    return Product([halve(factors[:middle]), halve(factors[middle:])]) if middle else factors[0]


class _Graph:
    def __init__(self, functions: Sequence[Expr], variables: Sequence[Expr]) -> None:
        self.functions, self.variables = functions, variables
        self._masks = masks = dependence(functions, variables)
        #: Those that vary, each after its operands.
        self.nodes = [node for node, mask in masks.items() if mask]
        self.edges = {node: list(edges_from(node, masks)) for node in self.nodes}

    def is_cheaper_forward(self) -> bool:
        """An edge costs a product in each sweep that crosses it, and a sum where paths meet."""
        users = dict.fromkeys(self._masks, 0) | {f: 1 << i for i, f in enumerate(self.functions)}
        forward = reverse = 0
        for node in reversed(self.nodes):
            forward -= self._masks[node].bit_count()
            reverse -= users[node].bit_count()
            for end, slope, _ in self.edges[node]:
                cost = 1 + bool(slope.powers or abs(slope.coefficient) != UNIT.coefficient)
                forward += cost * self._masks[end].bit_count()
                reverse += cost * users[node].bit_count()
                users[end] |= users[node]
        return forward < reverse


def reverse(graph: _Graph) -> _Derivatives:
    """Reverse accumulation: one sweep from a function gives its derivatives by all variables"""
    sweeper, wanted = Sweeper(graph.nodes[::-1], graph.edges), set(graph.variables)
    return {(f, x): d for f in graph.functions for x, d in sweeper.sweep(f, wanted).items()}


def forward(graph: _Graph) -> _Derivatives:
    """Forward accumulation: one sweep from a variable gives the derivatives of all functions"""
    upward: dict[Expr, list[Edge]] = {}
    for node, edges in graph.edges.items():
        for edge in edges:
            upward.setdefault(edge.end, []).append(edge._replace(end=node))
    sweeper, wanted = Sweeper(graph.nodes, upward), set(graph.functions)
    return {(f, x): d for x in graph.variables for f, d in sweeper.sweep(x, wanted).items()}
