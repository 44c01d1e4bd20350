"""Cutting an interval where an expression jumps, has a pole, or meets a branch cut."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from saec.ir.binding import is_opaque
from saec.ir.branches import branches_of, is_piecewise
from saec.ir.functions import FUNCTIONS, function_of, is_step
from saec.ir.functions.notation import I_PI, ln, plus
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    UNDEFINED,
    Expr,
    Factorial,
    Integer,
    Number,
    Power,
    Product,
    Relation,
    Sum,
)
from saec.ir.parts import call, minus, opposite
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder, replace
from saec.passes.algorithms.deciding import vanishes
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import ExhaustedError, UndecidedError
from saec.passes.algorithms.integration.intervals import Interval, zeros
from saec.passes.algorithms.propositions import atoms_of, branch_taken
from saec.passes.algorithms.rectangular import rectangular
from saec.passes.algorithms.univariate import put, rewritten, varying_nodes
from saec.passes.engine.context import reasoner, simplified

_MAX_PIECES = 1000


class Critical(NamedTuple):
    """Something happens where this is 0; and if it `is_cut`, where it is negative."""

    expression: Expr
    is_cut: bool = False


def criticals(u: Expr, x: Expr) -> list[Critical]:
    """Of an expression without jumps, the inner ones first."""
    found: list[Critical] = []
    for v in varying_nodes(u, x):
        if type(v) is Power and depends(v.base, x):
            if not (isinstance(v.exponent, Integer) and int(v.exponent) > 0):
                found.append(Critical(v.base, not isinstance(v.exponent, Integer)))
        elif type(v) is Factorial:
            found.append(Critical(simplified(plus(v.operand, 1)), is_cut=True))
        elif (function := function_of(v)) is None:
            continue
        elif function.definition:
            found += criticals(simplified(function.definition(*v.children)), x)
        elif function.cut:
            found.append(Critical(simplified(function.cut(*v.children)), is_cut=True))
        elif function.near or UNDEFINED in function.values.values():
            raise UndecidedError(f"the poles of {function.name} cannot be placed")
    return [c for c in dict.fromkeys(found) if depends(c.expression, x)]


def is_real_within(u: Expr, x: Expr, piece: Interval) -> bool:
    """For a piece that has been cut at the criticals of `u`."""
    leaves = [w for v in varying_nodes(u, x) for w in v.children if not depends(w, x)]
    if not all(map(reasoner().is_real, leaves)):
        return False
    bases = [v.base for v in varying_nodes(u, x) if type(v) is Power and depends(v.exponent, x)]
    cuts = [c.expression for c in criticals(u, x) if c.is_cut]
    return all(piece.sign(v, x) > 0 for v in (*cuts, *bases))


def _crossings(critical: Critical, x: Expr, piece: Interval) -> list[Expr]:
    u = critical.expression
    if critical.is_cut and not is_real_within(u, x, piece):
        with piece.assumed(x):
            parts = rectangular(simplified(off_the_cuts(u, x, piece)))
        if parts is None:
            raise UndecidedError(f"it cannot be told where {excerpt(u, 40)} crosses a cut")
        re, im = parts
        return zeros(re if vanishes(im) else im, x, piece) + (
            zeros(u, x, piece) if not depends(im, x) else []
        )
    return zeros(u, x, piece)


def off_the_cuts(u: Expr, x: Expr, piece: Interval) -> Expr:
    """With each root and logarithm of a negative quantity in terms of that of its opposite."""

    def change(v: Expr) -> Expr | None:
        is_power = type(v) is Power and not isinstance(v.exponent, Integer)
        if not (is_power or v.head == "ln") or not depends(base := v.children[0], x):
            return None
        if not is_real_within(base, x, piece) or piece.sign(base, x) >= 0:
            return None
        if not is_power:
            return Sum((ln(opposite(base)), I_PI))
        return Product((Power(MINUS_ONE, v.children[1]), Power(opposite(base), v.children[1])))

    return rewritten(u, x, change)


def analytic_pieces(
    us: Iterable[Expr], x: Expr, whole: Interval, doubts: list[UndecidedError] | None = None
) -> list[Interval]:
    """With `doubts`, a critical that cannot be placed is entered there, and passed over."""
    pieces = [whole]
    for critical in dict.fromkeys(c for u in us for c in criticals(u, x)):
        try:
            pieces = [
                part for piece in pieces for part in piece.cut_at(_crossings(critical, x, piece))
            ]
        except UndecidedError as doubt:
            if doubts is None:
                raise
            doubts.append(doubt)
        if len(pieces) > _MAX_PIECES:
            raise ExhaustedError
    return pieces


class _Inside:
    """The `Approach` of the function table, for a variable that stays within a piece."""

    def __init__(self, x: Expr, piece: Interval) -> None:
        self._x, self._piece = x, piece

    def sign(self, u: Expr) -> int:
        return self._piece.sign(simplified(u), self._x)


def _first_step(u: Expr, x: Expr) -> Expr | None:
    """One that has no other in its arguments; or of a piecewise, in its conditions."""

    def parts(v: Expr) -> list[Expr]:
        inner = v.children[1::2] if is_piecewise(v) else () if is_opaque(v) else v.children
        return [w for w in inner if depends(w, x)]

    return next((v for v in postorder(u, parts) if is_step(v) and depends(v, x)), None)


def _switches(step: Expr) -> list[Expr]:
    if is_piecewise(step):
        atoms = [a for _, condition in branches_of(step) for a in atoms_of(condition)]
        return [simplified(minus(*a.children)) for a in atoms if isinstance(a, Relation)]
    function = FUNCTIONS[step.head]
    if function.jump is None or function.cut:
        return list(step.children)
    return [simplified(function.jump(*step.children))]


def _form_within(step: Expr, x: Expr, piece: Interval) -> Expr:
    inside = _Inside(x, piece)
    if is_piecewise(step):
        return branch_taken(
            step, lambda atom: inside.sign(minus(*atom.children)) if depends(atom, x) else None
        )
    function, u = FUNCTIONS[step.head], step.children[-1]
    if not all(is_real_within(v, x, piece) for v in step.children):
        raise UndecidedError(f"the argument of {function.name} may not be real")
    if function.is_linear:
        return Product((call(step.head, ONE), u))
    if function.eventual is None:
        return Product((Number(inside.sign(u)), u))
    form = function.eventual(inside, put(u, x, piece.inner_point), *step.children)
    assert form is not None
    return form


def smooth_pieces(u: Expr, x: Expr, whole: Interval) -> list[tuple[Interval, Expr]]:
    """In order, each with a form of `u` that has no jumps or corners of its own."""
    found: list[tuple[Interval, Expr]] = []
    pending = [(whole, u)]
    while pending:
        piece, u = pending.pop()
        if len(found) + len(pending) > _MAX_PIECES:
            raise ExhaustedError
        if (step := _first_step(u, x)) is None:
            found.append((piece, u))
            continue
        function = function_of(step)
        if (
            function
            and not function.eventual
            and (formula := function.definition or function.exponential)
        ):
            pending.append((piece, simplified(replace(u, {step: formula(*step.children)}))))
            continue
        switches = [v for v in _switches(step) if depends(v, x)]
        parts = [
            part
            for inner in analytic_pieces(switches, x, piece)
            for part in inner.cut_at([z for v in switches for z in zeros(v, x, inner)])
        ]
        pending += [
            (p, simplified(replace(u, {step: _form_within(step, x, p)}))) for p in reversed(parts)
        ]
    return found
