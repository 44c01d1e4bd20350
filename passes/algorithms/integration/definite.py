"""Definite integrals, and antiderivatives of integrands that jump.

An antiderivative may jump where the integrand does not, so the range is cut at every pole and cut
of either, and each piece is taken between one-sided limits. Quadrature then checks the sum.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

from saec.ir.binding import free_symbols
from saec.ir.branches import Branch, piecewise_of
from saec.ir.flint_state import flint_settings
from saec.ir.functions import is_step
from saec.ir.functions.hyperbolic import area_tangent
from saec.ir.functions.notation import are_real, ln, times_i
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    INFINITY,
    ONE,
    PI,
    UNDEFINED,
    ZERO,
    Expr,
    List,
    Number,
    Product,
    Relation,
    Sum,
    Symbol,
)
from saec.ir.numeric.balls import SAMPLE_POINTS, Evaluator, is_constant, real_point
from saec.ir.parts import (
    call,
    infinite_sign,
    is_negated_sum,
    minus,
    signed_infinity,
    sum_of,
    terms_of,
)
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.effort import UndecidedError, attempt, modestly, size_of
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.integration.antiderivative import antiderivative
from saec.passes.algorithms.integration.eulerian import eulerian
from saec.passes.algorithms.integration.intervals import Interval, order
from saec.passes.algorithms.integration.pieces import (
    analytic_pieces,
    criticals,
    is_real_within,
    smooth_pieces,
)
from saec.passes.algorithms.integration.quadrature import quadrature
from saec.passes.algorithms.integration.tidying import mirrored
from saec.passes.algorithms.limits.approach import OscillationError, one_sided_limit
from saec.passes.algorithms.limits.asymptotic import vanishes
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rectangular import rectangular
from saec.passes.algorithms.univariate import constant_and_rest, fresh_variable, put, varying_nodes
from saec.passes.engine.context import (
    assumed,
    assumptions,
    is_certainly_nonzero,
    reasoner,
    simplified,
)
from saec.passes.engine.workings import tell, unwatched
from saec.passes.engine.workspace import note, quietly

_CHECKED_BITS = 30


def _end_value(u: Expr, x: Expr, piece: Interval, side: int) -> Expr:
    """At the low end if `side` is 1, and at the high one if it is -1."""
    end = piece.low if side > 0 else piece.high
    with unwatched():
        if not infinite_sign(end):
            values = [put(c.expression, x, end) for c in criticals(u, x)]
            if all(
                v is not UNDEFINED and is_certainly_nonzero(v) for v in values
            ) and not _may_cross(u, x, piece):
                return put(u, x, end)
        found = one_sided_limit(u, x, end, side)
        if not piece.is_oriented and one_sided_limit(u, x, end, -side) is not found:
            raise UndecidedError("it depends on which of the bounds is the greater; assume either")
    return found


def _may_cross(u: Expr, x: Expr, piece: Interval) -> bool:
    """Whether a cut may be reached from off the real axis."""
    return piece.is_oriented and not all(
        is_real_within(c.expression, x, piece) for c in criticals(u, x) if c.is_cut
    )


def _real_within(u: Expr, x: Expr, piece: Interval) -> Expr:
    """The antiderivative, changed by a constant so that its logarithms are real on the piece."""
    terms = []
    for term in terms_of(u):
        c, rest = constant_and_rest(term, x)
        w = rest.children[0] if rest.children else rest
        if rest in (ln(w), area_tangent(w)) and piece.is_oriented:
            with suppress(UndecidedError):
                if is_real_within(w, x, piece) and not is_real_within(rest, x, piece):
                    rest = mirrored(rest)
        terms.append(Product((c, rest)))
    return simplified(sum_of(terms))


class _Total:
    def __init__(self, x: Expr) -> None:
        self._x = x
        self.parts: list[Expr] = []
        #: The points at which it diverges.
        self.poles: list[Expr] = []
        #: Why some point may be missing at which the range should be cut.
        self.doubts: list[UndecidedError] = []
        self._antiderivatives: dict[Expr, Expr] = {}

    def add(self, f: Expr, stretch: Interval) -> None:
        x = self._x
        if f is UNDEFINED:
            raise UndecidedError("the integrand has no value on a part of the range")
        if f not in self._antiderivatives:
            try:
                self._antiderivatives[f] = antiderivative(f, x)
            except UndecidedError:
                if (value := eulerian(f, x, stretch)) is None:
                    raise
                self.parts.append(value)
                return
        found = self._antiderivatives[f]
        pieces = analytic_pieces([f, found], x, stretch, self.doubts)
        if len(pieces) > 1:
            tell(
                "split the range where {} or its derivative is singular: at {}",
                found,
                List(p.low for p in pieces[1:]),
            )
        if self.doubts and not is_constant(put(List((f, *stretch[:2])), x, ONE)):  # type: ignore[arg-type]
            raise self.doubts[0]
        for piece in pieces:
            self._add_piece(f, _real_within(found, x, piece), piece)

    def _add_piece(self, f: Expr, found: Expr, piece: Interval) -> None:
        values = []
        for side, end in ((1, piece.low), (-1, piece.high)):
            try:
                value = _end_value(found, self._x, piece, side)
            except OscillationError:
                value = UNDEFINED
            if value is UNDEFINED or is_infinite(value):
                self.poles.append(end)
            values.append(value)
        self.parts.append(simplified(minus(*values[::-1])))
        tell(
            "{} is {} minus {}", call("integrate", f, self._x, piece.low, piece.high), *values[::-1]
        )


def _plainest(u: Expr) -> Expr:
    if not u.children or is_infinite(u):
        return u
    if is_constant(u) and IMAGINARY_UNIT in postorder(u) and (parts := rectangular(u)):
        other = simplified(parts[0] if vanishes(parts[1]) else Sum((parts[0], times_i(parts[1]))))
        u = other if size_of(other) < 2 * size_of(u) else u
    forms = [attempt(change, u) for change in (expanded, partial(call, "simplify"))]
    return min(
        [*[v for v in forms if v is not None], u], key=lambda v: size_of(v) + 3 * is_negated_sum(v)
    )


def agreement(value: Expr, f: Expr, x: Expr, a: Expr, b: Expr) -> bool | None:
    """With quadrature, at one real point of the other symbols; `None` if that cannot tell."""
    symbols = free_symbols(call("integrate", f, x, a, b))
    about = assumptions().about
    with flint_settings(prec=64):
        balls = {
            y: (assumptions().points[0] if y in about else real_point(7, 2, 3))(y) for y in symbols
        }
    if not all(z.is_finite() and are_real(z) for z in balls.values()):
        return None
    numbers: dict[Expr, Expr] = {y: Number(z.real.mid().fmpq()) for y, z in balls.items()}
    y = Symbol("#variable of the check")
    with quietly():
        f, a, b, value = (simplified(substituted(u, numbers)) for u in (put(f, x, y), a, b, value))
    if UNDEFINED in (f, a, b, value) or not is_constant(put(f, y, PI)):
        return None
    wanted = quadrature(f, y, a, b, _CHECKED_BITS)
    if not wanted.is_finite():
        return None
    if is_infinite(value):
        return False
    with flint_settings(prec=512):
        found = Evaluator(SAMPLE_POINTS[0]).value(value)
        if found.is_finite() and not found.overlaps(wanted):
            return False
        return True if (found - wanted).rad() < abs(wanted) * 2.0**-20 + 2.0**-26 else None


@contextmanager
def _with_real_symbols(f: Expr, x: Expr, ends: Sequence[Expr]) -> Iterator[list[Symbol]]:
    """General real values for the symbols that can move a singular point; it gives those."""
    moving = [v for v in varying_nodes(f, x) if not isinstance(v, Sum | Product)]
    if not any(map(infinite_sign, ends)):
        moving = [v for v in moving if is_step(v) or criticals(v, x)]
    symbols = [y for y in free_symbols(List(moving)) if y is not x]
    taken = [y for y in symbols if reasoner().is_real(y) is None]
    bounds = [y for y in free_symbols(List(ends)) if moving and reasoner().is_real(y) is None]
    general = [Relation("!=", (y, ZERO)) for y in symbols if reasoner().is_nonzero(y) is None]
    with assumed(with_conditions([*[call("real", y) for y in (*taken, *bounds)], *general])):
        yield taken


def _note_real(symbols: Sequence[Expr]) -> None:
    if symbols:
        note("assumption", f"the integral takes {', '.join(map(str, symbols))} as real")


def definite(f: Expr, x: Expr, a: Expr, b: Expr) -> Expr:
    if x in assumptions().about or depends(List((a, b)), x):
        y = fresh_variable(f, a, b)
        f, x = put(f, x, y), y
    for end in (a, b):
        if reasoner().is_real(end) is False or (is_infinite(end) and not infinite_sign(end)):
            raise UndecidedError(f"the bound {excerpt(end, 30)} is not on the real line")
    if a is b:
        return ZERO
    total = _Total(x)
    with _with_real_symbols(f, x, (a, b)) as taken, quietly(), modestly():
        direction = order(b, a)
        whole = Interval(b, a) if direction == -1 else Interval(a, b, direction is not None)
        stretches = smooth_pieces(f, x, whole) if direction != 0 else []
        if len(stretches) > 1:
            tell(
                "split the range where the integrand changes its form: at {}",
                List(s.low for s, _ in stretches[1:]),
            )
        for stretch, form in stretches:
            total.add(form, stretch)
        value = _plainest(simplified(Product((Number(direction or 1), sum_of(total.parts)))))
        agrees = agreement(INFINITY if value is UNDEFINED else value, f, x, a, b)
    if agrees is False:
        raise UndecidedError("its closed form disagrees with quadrature")
    if total.doubts and not agrees:
        raise total.doubts[0]
    if agrees:
        tell("check: quadrature agrees with {}", value)
    _note_real(taken)
    if total.poles:
        places = " and ".join(excerpt(p, 30) for p in list(dict.fromkeys(total.poles))[:3])
        note("divergence", f"the integral diverges at {places}")
    return value


def across_jumps(f: Expr, x: Expr) -> Expr:
    """An antiderivative for a real x, which is continuous wherever its pieces have limits."""
    branches: list[Branch] = []
    with _with_real_symbols(f, x, ()) as taken, quietly(), modestly():
        known = [] if reasoner().is_real(x) else [x]
        with assumed(with_conditions([call("real", y) for y in known])):
            stretches = smooth_pieces(f, x, Interval(signed_infinity(-1), INFINITY))
        for stretch, form in stretches:
            if form is UNDEFINED:
                raise UndecidedError("the integrand has no value on a part of the line")
            found = antiderivative(form, x)
            if branches:
                with unwatched():
                    limits = [
                        one_sided_limit(u, x, stretch.low, s)
                        for u, s in ((branches[-1][0], -1), (found, 1))
                    ]
                found = (
                    found
                    if any(map(is_infinite, limits))
                    else simplified(Sum((found, minus(*limits))))
                )
            branches.append((found, Relation("<", (x, stretch.high))))
    _note_real([*known, *taken])
    return piecewise_of(branches)
