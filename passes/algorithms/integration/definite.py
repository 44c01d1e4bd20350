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
from saec.ir.functions import is_step
from saec.ir.functions.hyperbolic import area_tangent
from saec.ir.functions.notation import ln, times_i
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    INFINITY,
    ONE,
    UNDEFINED,
    ZERO,
    Expr,
    List,
    Number,
    Power,
    Product,
    Relation,
    Sum,
    Symbol,
)
from saec.ir.numeric.balls import is_constant
from saec.ir.parts import (
    call,
    has_minus_sign,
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
from saec.passes.algorithms.deciding import vanishes
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.effort import UndecidedError, modestly, reshaped, size_of
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.integration.agreement import agreement
from saec.passes.algorithms.integration.antiderivative import antiderivative
from saec.passes.algorithms.integration.eulerian import eulerian
from saec.passes.algorithms.integration.intervals import Interval, order
from saec.passes.algorithms.integration.pieces import (
    analytic_pieces,
    criticals,
    is_real_within,
    smooth_pieces,
)
from saec.passes.algorithms.integration.real_form import mirrored
from saec.passes.algorithms.limits.approach import OscillationError, one_sided_limit
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rational.forms import factorisation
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
        if self.doubts and not is_constant(put(List((f, *stretch[:2])), x, ONE)):
            raise self.doubts[0]
        for piece in pieces:
            self._add_piece(f, _real_within(found, x, piece), piece)

    def hidden_divisors(self, value: Expr) -> list[Expr]:
        """Those of the antiderivatives that may be 0, though `value` does not show it."""
        found = [
            p
            for f, u in self._antiderivatives.items()
            for p in _divisors(u)
            if p not in _divisors(f)
        ]
        shown = _divisors(value)
        return [
            p
            for p in dict.fromkeys(found)
            if not (depends(p, self._x) or p in shown or reasoner().is_nonzero(p))
        ]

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


def _divisors(u: Expr) -> list[Expr]:
    """The irreducible ones that have a symbol."""
    below = [v.base for v in postorder(u) if type(v) is Power and has_minus_sign(v.exponent)]
    return [
        p for v in below if not is_constant(v) for p, _ in factorisation(v)[1] if not is_constant(p)
    ]


def _plainest(u: Expr) -> Expr:
    if not u.children or is_infinite(u):
        return u
    if is_constant(u) and IMAGINARY_UNIT in postorder(u) and (parts := rectangular(u)):
        other = simplified(parts[0] if vanishes(parts[1]) else Sum((parts[0], times_i(parts[1]))))
        u = other if size_of(other) < 2 * size_of(u) else u
    forms = reshaped(u, expanded, partial(call, "simplify"))
    return min([*forms, u], key=lambda v: size_of(v) + 3 * is_negated_sum(v))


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
    if hidden := total.hidden_divisors(value):
        note(
            "assumption",
            f"the integral takes {' and '.join(excerpt(p, 30) for p in hidden)} to be nonzero",
        )
    if total.poles:
        places = " and ".join(excerpt(p, 30) for p in list(dict.fromkeys(total.poles))[:3])
        note("divergence", f"the integral diverges at {places}")
    return value


def across_jumps(f: Expr, x: Expr) -> Expr:
    """An antiderivative for a real x, which is continuous wherever its pieces have limits."""
    if x in assumptions().about:  # the jumps count also where it is assumed not to be
        y = fresh_variable(f)
        with assumed(with_conditions([call("real", y)])):
            found = _across_jumps(put(f, x, y), y)
        _note_real([] if reasoner().is_real(x) else [x])
        return substituted(found, {y: x})
    return _across_jumps(f, x)


def _across_jumps(f: Expr, x: Expr) -> Expr:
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
