"""Holding derivatives back from the simplifier, in a statement that is to become code.

Written out one by one, the n items of a gradient take n times the work of the function. So where
nothing looks into them, they stay as calls of `diff`, for the `accumulate` pass. Whatever is in
doubt is simplified as for any other format, and so is a small model that comes out shorter so.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from saec.ir.binding import free_symbols, is_operator
from saec.ir.errors import SaecError
from saec.ir.indexed import INDEX, MATRIX_PRODUCT, is_index
from saec.ir.limits import require
from saec.ir.nodes import UNDEFINED, ZERO, Call, Expr, List, Negation, Symbol
from saec.ir.parts import call, is_algebraic
from saec.ir.traversal import fold, postorder, rebuilt
from saec.passes.derivative import DERIVATIVE
from saec.passes.engine.context import current, simplified
from saec.passes.engine.manager import Pipeline
from saec.passes.engine.workspace import quietly
from saec.passes.lowering.arithmetic import powers
from saec.passes.lowering.derivatives.influence import needs_all_symbols
from saec.passes.lowering.derivatives.slopes import curvature, dependence, has_slopes
from saec.passes.lowering.horner import horner
from saec.passes.lowering.job import Arithmetic
from saec.passes.lowering.overflow import overflow
from saec.passes.lowering.pipeline import lowered, shaped
from saec.passes.lowering.sharing import pairs
from saec.passes.pipeline import STANDARD

#: Runs a pipeline on a tree, under the observers of the statement.
Run = Callable[[Pipeline, Expr], Expr]

_DERIVATIVES = frozenset({"diff", "gradient", "jacobian", "hessian"})
#: The operators that only move items about, add them and multiply them.
_OPEN = frozenset(
    {INDEX, MATRIX_PRODUCT, "dot", "cross", "transpose", "matrix_trace", "join", "adjoin"}
)
#: With no more nodes times variables than this, both ways are tried.
_SMALL = 1500


@cache
def _holding() -> Pipeline:
    return Pipeline(owner for owner in STANDARD if owner is not DERIVATIVE)


def held_statement(tree: Expr, run: Run, arithmetic: Arithmetic) -> Expr | None:
    """The simplified tree with its derivatives held, or `None` if they are better written out."""
    if (found := _Outline.of(tree)) is None:
        return None
    try:
        with quietly():
            held = _holding().run(found.with_items)
            if not _is_better(held, tree, found.is_small, arithmetic):
                return None
    except SaecError:
        return None  # the usual run will report it
    found.simplify_parts(run)
    return run(_holding(), found.with_items)


def held_definition(tree: Expr, run: Run) -> Expr | None:
    """The tree simplified but for its derivatives, which wait for a statement that uses them."""
    if (found := _Outline.of(tree)) is None:
        return None
    if found.is_small:  # for its messages
        run(STANDARD, tree)
    else:
        found.simplify_parts(run)
    return found.with_calls


def _is_better(held: Expr, tree: Expr, is_small: bool, arithmetic: Arithmetic) -> bool:
    """It must also leave the function the same parameters."""
    if any(node is UNDEFINED or is_index(node) for node in postorder(held, _open_parts)):
        return False
    accumulated = shaped(held, arithmetic)
    if not is_small and needs_all_symbols(accumulated):
        return True
    written = shaped(simplified(tree), arithmetic)
    if free_symbols(accumulated) != free_symbols(written):
        return False
    if arithmetic.is_accurate and is_small:
        return False
    return _operations(accumulated, arithmetic) < _operations(written, arithmetic)


def _operations(u: Expr, arithmetic: Arithmetic) -> int:
    nodes = postorder(lowered(u, (overflow, horner, powers, pairs), arithmetic))
    counted = [v for v in nodes if v.children and not isinstance(v, List | Negation)]
    return sum(max(len(v.children) - 1, 1) for v in counted)


def _open_parts(u: Expr) -> Sequence[Expr]:
    return () if type(u) is Call and is_operator(u) and u.head not in _OPEN else u.children


class _Outline:
    """A tree, as the derivatives that can be held and what lies around them."""

    def __init__(self, tree: Expr, sites: Sequence[Expr]) -> None:
        #: The subtrees that go through the whole pipeline, and what each becomes.
        self._parts: dict[Expr, Expr] = {}
        calls = {site: rebuilt(site, list(map(self._part, site.children))) for site in sites}
        self._size = self._count = 0
        items = {site: self._items(new) for site, new in calls.items()}
        self.is_small, self.is_worthwhile = self._size <= _SMALL, self._count > 1

        def combine(node: Expr, inner: list[Expr]) -> Expr:
            is_closed = node.children and not inner
            return self._part(node) if is_closed else rebuilt(node, inner)

        self.with_calls = fold(tree, combine, _open_parts, calls)
        known = {site: self._part(site) if new is None else new for site, new in items.items()}
        self.with_items = fold(tree, combine, _open_parts, known)

    @classmethod
    def of(cls, tree: Expr) -> _Outline | None:
        context = current()  # the value of an earlier definition has none, and may be large
        new = postorder(tree, lambda u: () if u.settled is context else _open_parts(u))
        sites = [v for v in new if v.head in _DERIVATIVES]
        if not sites or (len(sites) == 1 and sites[0].head == "diff"):
            return None
        try:
            with quietly():
                found = cls(tree, sites)
        except SaecError:
            return None  # the usual run will report it
        return found if found.is_worthwhile else None

    def simplify_parts(self, run: Run) -> None:
        """Once more, now for the observers and with the messages."""
        for old, new in self._parts.items():
            if old is not new:
                run(STANDARD, old)

    def _part(self, u: Expr) -> Expr:
        if u not in self._parts:
            self._parts[u] = simplified(u)
        return self._parts[u]

    def _items(self, site: Expr) -> Expr | None:
        """A call of `diff` for each item that its structure does not make 0."""
        if len(site.children) != 2:
            return None
        u, by = site.children
        functions = u.children if isinstance(u, List) else (u,)
        variables = by.children if isinstance(by, List) else (by,)
        takes_list = {"jacobian": True, "hessian": False}.get(site.head, isinstance(u, List))
        if (site.head != "diff", takes_list) != (isinstance(by, List), isinstance(u, List)):
            return None
        if any(type(x) is not Symbol for x in variables) or len(set(variables)) < len(variables):
            return None
        masks = dependence(functions, variables)
        if not all(is_algebraic(v) and has_slopes(v) for v in masks) or UNDEFINED in functions:
            return None
        places = range(len(variables))
        each_has = len(variables) ** (2 if site.head == "hessian" else 1)
        require("terms", len(functions) * each_has, "this matrix")
        self._size += len(masks) * each_has
        self._count += len(functions) * each_has

        def first(f: Expr, i: int) -> Expr:
            return call("diff", f, variables[i]) if masks[f] >> i & 1 else ZERO

        if site.head == "hessian":
            rows = curvature(u, variables)

            def second(i: int, j: int) -> Expr:
                return call("diff", first(u, i), variables[j]) if rows[i] >> j & 1 else ZERO

            return List(List(second(min(i, j), max(i, j)) for j in places) for i in places)
        each = [
            first(f, 0) if site.head == "diff" else List(first(f, i) for i in places)
            for f in functions
        ]
        return List(each) if takes_list else each[0]
