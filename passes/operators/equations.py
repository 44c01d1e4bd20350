"""Carry out `solve` and `root_of`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from saec.ir.binding import is_binder, members_of
from saec.ir.errors import MathError
from saec.ir.nodes import (
    ONE,
    TRUE,
    ZERO,
    Connective,
    Expr,
    Integer,
    List,
    Relation,
    Set,
    Symbol,
    Truth,
)
from saec.ir.numeric.balls import is_constant
from saec.ir.order import ordered
from saec.ir.parts import call, is_algebraic, is_variable, minus, negated, over
from saec.ir.printing.text import excerpt
from saec.ir.traversal import leaves, postorder, replace
from saec.passes.algorithms.effort import UndecidedError, is_deep
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.engine.context import current, is_certainly_nonzero, simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workspace import cache, note
from saec.passes.operators.guards import or_left

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

EQUATIONS = OperatorPass("equations", "carry out solve(…) and root_of(…)")

_CHECKED = 20


def _sides(given: Expr) -> list[Expr]:
    """What each equation says is 0."""
    found: list[Expr] = []
    pending = [given]
    while pending:
        match u := pending.pop():
            case List(items) | Set(items) | Connective("and", items):
                pending += reversed(items)
            case Relation("=", [left, right]):
                pending.append(simplified(minus(left, right)))
            case Truth():
                found.append(ZERO if u is TRUE else ONE)
            case Relation() | Connective():
                raise UndecidedError(f"{excerpt(u, 40)} is no equation")
            case _ if is_infinite(u):
                raise UndecidedError("an equation holds Infinity")
            case _:
                found.append(u)
    return found


def _with_symbols(
    equations: Sequence[Expr], unknowns: Sequence[Expr]
) -> tuple[list[Expr], list[Expr]]:
    """An unknown that is a call gets a symbol. It is independent of its own derivatives."""
    symbols: list[Expr] = [x if type(x) is Symbol else Symbol(f"({x})") for x in unknowns]
    if symbols == list(unknowns):
        return list(equations), symbols
    kept = {v: v for v in postorder(List(equations)) if is_binder(v)}
    kept |= dict(zip(unknowns, symbols, strict=True))
    return [simplified(replace(u, kept)) for u in equations], symbols


def _solves(probe: Probe, result: Expr, given: Expr, wanted: Expr) -> Verdict:
    """That each is a solution; not that they are all."""
    from saec.ir.numeric.probe import Verdict, all_of  # for a quick start
    from saec.passes.algorithms.univariate import kernels

    unknowns = members_of(wanted)
    if not isinstance(result, Set) or not result.children:
        return Verdict.UNCHECKED
    equations, symbols = _with_symbols(_sides(given), unknowns)
    verdicts = []
    for solution in result.children[:_CHECKED]:
        values = List(members_of(solution))
        for u in equations:
            verdict = probe.same(call("substitute", u, List(symbols), values), ZERO)
            has_others = not is_constant(replace(u, dict(zip(symbols, values, strict=True))))
            is_conditional = has_others and any(kernels(u, x) for x in symbols)
            verdicts.append(
                Verdict.UNCHECKED if verdict is Verdict.FAILS and is_conditional else verdict
            )
    return all_of(verdicts)


def _are_unknowns(given: Expr, wanted: Expr) -> bool:
    unknowns = members_of(wanted)
    return (
        bool(unknowns) and all(map(is_variable, unknowns)) and len(set(unknowns)) == len(unknowns)
    )


@EQUATIONS.operator(
    "solve(e, x: unknowns)",
    "solve([x^2 + y^2 = 5, x*y = 2], [x, y])",
    check=_solves,
    title="Solve",
    fits=_are_unknowns,
)
@or_left("the equation")
def solve(given: Expr, wanted: Expr) -> Expr:
    """The set of the solutions of an equation in x; or of a list of them, in a list of unknowns."""
    from saec.passes.algorithms.equations.solutions import solutions  # for a quick start

    unknowns = members_of(wanted)
    equations, symbols = _with_symbols(_sides(given), unknowns)
    found = solutions(equations, symbols)
    for doubt in found.doubts:
        note("incomplete", f"the set may be incomplete: {doubt}")
    for condition in found.conditions:
        note("assumption", condition)
    rows = [[solution.get(x, x) for x in symbols] for solution in found.found]
    members = Set(
        ordered({List(row) if isinstance(wanted, List | Set) else row[0] for row in rows})
    )
    return (
        replace(members, dict(zip(symbols, unknowns, strict=True)))
        if symbols != list(unknowns)
        else members
    )


@EQUATIONS.operator(
    "root_of(u, x: bound, k: expression)",
    "root_of(x^3 - 2*x, x, 1)",
    check=lambda probe, result, *arguments: probe.same(call("root_of", *arguments), result),
    title="Pick the root",
    fits=lambda u, x, k: type(x) is Symbol and is_algebraic(u) and is_algebraic(k),
    commutes=True,
)
def root_of(p: Expr, x: Expr, k: Expr) -> Expr | None:
    """Root k of a polynomial in x, from 1: the real ones ascending, then the others."""
    from saec.passes.algorithms.equations.polynomial import numbered_root  # for a quick start
    from saec.passes.algorithms.univariate import coefficients

    if any(map(is_deep, leaves(p, fraction_parts))):
        return None
    known: dict[tuple[Expr, Expr], list[Expr] | None] = cache((root_of, current()))
    if (p, x) not in known:
        known[p, x] = coefficients(p, x)
    if (values := known[p, x]) is None:
        raise MathError(f"root_of takes a polynomial in {x}, not {excerpt(p, 40)}")
    if is_constant(k) and not (isinstance(k, Integer) and 0 < int(k) < len(values)):
        raise MathError(
            f"{excerpt(p, 40)} has {max(len(values) - 1, 0)} roots, and no root number {k}"
        )
    if len(values) == 2 and k is ONE and is_certainly_nonzero(values[1]):
        return negated(over(*values))
    if not isinstance(k, Integer) or not all(map(is_constant, set(values))):
        return None
    return numbered_root(p, x, int(k))
