"""Series in a small quantity, each with the range in which it is as good as a double.

A formula is expanded only if it is a factor times a function of that quantity alone. The range
then does not depend on any other variable, and balls can check it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import acb, arb, fmpq

from saec.ir.binding import free_symbols
from saec.ir.branches import is_piecewise
from saec.ir.errors import LimitError, MathError
from saec.ir.flint_state import flint_settings
from saec.ir.functions import function_of
from saec.ir.functions.notation import inverse, ln, plus
from saec.ir.nodes import ONE, ZERO, Connective, Expr, Number, Product, Relation, Sum, Symbol
from saec.ir.numeric.balls import Evaluator, is_constant, nowhere
from saec.ir.parts import (
    call,
    factors_of,
    minus,
    negated,
    over,
    power_of,
    product_of,
    sum_of,
    terms_of,
)
from saec.ir.reasoning.assumptions import only
from saec.ir.reasoning.conditions import Condition
from saec.ir.traversal import occurs, operands_of, postorder, replace, tree_size
from saec.passes.algorithms.series.attempt import LOG
from saec.passes.algorithms.series.expander import expansion
from saec.passes.engine.context import assumed, simplified

#: The small quantity, by a name that no source can have.
_T = Symbol("small t")
#: Coefficients that are no numbers grow fast: the next order is taken only up to such a size.
_ORDERS = ((1, 20), (3, 60), (7, 0), (22, 0))
_MAX_TERMS = 20
#: Radii are 2^-k, for these k. Of those that hold, the widest and one much narrower are offered.
_RADII = (0, 1, 2, 3, 4, 6, 9, 13, 20, 28, 56)
_NARROWER = 3
#: A range is checked at these fractions of its radius.
_LADDER = (*(fmpq(k, 8) for k in range(8, 0, -1)), *(fmpq(1, 2**k) for k in (4, 6, 10, 20, 60)))
_TOLERANCE = arb(2) ** -53

#: The coefficient of each power, lowest first.
_Series = list[tuple[fmpq, Expr]]


class Small(NamedTuple):
    """A quantity, and how to write one node of a formula in it, as `_T`."""

    quantity: Expr
    node: Expr
    form: Expr


class Guarded(NamedTuple):
    form: Expr
    condition: Expr


def small_quantities(u: Expr) -> list[Small]:
    """The variables and their ratios; the arguments of calls and the terms of inner sums; and for
    each its reciprocal, and its distance from 1 and -1."""
    variables = free_symbols(u)
    nodes = [v for v in postorder(u, operands_of) if v is not u and not is_constant(v)]
    inner = [w for v in (*nodes, u) if function_of(v) for w in v.children if w in nodes]
    inner += [w for v in nodes if isinstance(v, Sum) for w in v.operands if w in nodes]
    inner += [v for v in nodes if function_of(v)]
    ratios = [over(x, y) for i, x in enumerate(variables[:4]) for y in variables[:i]]
    found: dict[Expr, Small] = {}
    for v in [*variables[: len(variables) == 1], *inner, *ratios]:
        node, value = _solved(v := simplified(v), variables)
        shifts = [(plus(v, -k), plus(_T, k)) for k in (1, -1)]
        for distance, form in ((v, _T), (inverse(v), inverse(_T)), *shifts):
            quantity = simplified(call("rationalize", distance))
            found.setdefault(quantity, Small(quantity, node, replace(value, {_T: form})))
    return list(found.values())


def _solved(v: Expr, variables: Sequence[Expr]) -> tuple[Expr, Expr]:
    """A node of `v`, and its value if `v` is `_T`. A variable is best, as it leaves no trace."""
    for x in variables:
        others = [term for term in terms_of(v) if not occurs(x, term)]
        holders = [term for term in terms_of(v) if occurs(x, term)]
        rest = [f for f in factors_of(holders[0]) if f is not x] if len(holders) == 1 else [x]
        if not any(occurs(x, f) for f in rest):
            return x, over(minus(_T, sum_of(others)), product_of(rest))
    return v, _T


def expansions(u: Expr, small: Small) -> Iterator[Guarded]:
    whole = simplified(replace(u, {small.node: small.form}))
    if len(free_symbols(whole)) > 1:
        whole = simplified(call("factor", whole))
    core = product_of([f for f in factors_of(whole) if occurs(_T, f)])
    cofactors = [f for f in factors_of(whole) if not occurs(_T, f)]
    if free_symbols(core) != [_T] or any(map(_may_jump, postorder(core))):
        return
    t, positive = small.quantity, Condition.of(Relation(">", (_T, ZERO)))
    with assumed(only([positive])):
        sides = [_offers(simplified(replace(core, {_T: side}))) for side in (_T, negated(_T))]
    for right, left in zip(*sides, strict=False) if all(sides) else ():
        if right == (left[0], _mirrored(left[1])):
            is_small = Relation("<", (simplified(call("abs", t)), right[0]))
            yield Guarded(product_of([*cofactors, _written(right[1], t)]), is_small)
            sides = []
    for offers, side in zip(sides, (t, simplified(negated(t))), strict=False):
        for radius, series in offers:
            bounds = [Relation("<", pair) for pair in ((ZERO, side), (side, radius))]
            yield Guarded(
                product_of([*cofactors, _written(series, side)]), Connective("and", bounds)
            )


def _may_jump(u: Expr) -> bool:
    """Away from 0, where no series would show it."""
    function = function_of(u)
    if function is None or function.jump is None:
        return is_piecewise(u)
    return function.is_whole or any(isinstance(v, Sum) for v in postorder(u) if v.children)


def _mirrored(series: _Series) -> _Series | None:
    if any(k.q != 1 or occurs(LOG, c) for k, c in series):
        return None
    return [(k, simplified(negated(c)) if k.p % 2 else c) for k, c in series]


def _offers(u: Expr) -> list[tuple[Expr, _Series]]:
    """For a positive `_T`: radii, each with the terms that it needs."""
    series: _Series = []
    with suppress(MathError, LimitError):
        for order, most in _ORDERS:
            series = sorted(expansion(u, _T, ZERO, order, analytic=False).terms(order).items())
            if sum(tree_size(c) for _, c in series if not isinstance(c, Number)) > most:
                break
    return _fitted(u, [(k, _rounded(c)) for k, c in series[:_MAX_TERMS]])


def _rounded(c: Expr) -> Expr:
    """A constant such as riemann_zeta(3), as a fraction that is closer to it than a double."""
    if isinstance(c, Number) or not is_constant(c):
        return c
    with flint_settings(prec=256):
        value = Evaluator(nowhere).value(c)
    if not value.imag.is_zero() or value.real.rel_accuracy_bits() < 80:
        return c
    with flint_settings(prec=64):
        return Number((+value.real).mid().fmpq())


def _fitted(u: Expr, series: _Series) -> list[tuple[Expr, _Series]]:
    found: list[tuple[Expr, _Series]] = []
    widest = None
    for k in _RADII if series else ():
        if widest is not None and k < widest + _NARROWER:
            continue
        radius, count = fmpq(1, 2**k), 1
        for fraction in _LADDER:
            if not (count := _needed(u, series, radius * fraction, count)):
                break
        else:
            found.append((Number(radius), series[:count]))
            if widest is not None:
                break
            widest = k
    return found


def _needed(u: Expr, series: _Series, t: fmpq, least: int) -> int:
    """How many terms give a real value all its digits there; 0 if none do."""
    with flint_settings(prec=2048):
        at = Evaluator(lambda x: acb(t).log() if x is LOG else acb(t))
        wanted, total = at.value(u), acb(0)
        for count, (k, c) in enumerate(series, 1):
            if not (coefficient := at.value(c)).imag.is_zero():
                break
            total += coefficient * acb(t) ** k
            if count >= least and abs(total - wanted) < _TOLERANCE * abs(wanted):
                return count
    return 0


def _written(series: _Series, t: Expr) -> Expr:
    """Nested, from the highest power down."""
    inner: list[Expr] = []
    for (k, c), (below, _) in zip(series[::-1], [*series[-2::-1], (fmpq(0), ONE)], strict=True):
        total = sum_of([replace(c, {LOG: ln(t)}), *inner])
        inner = [Product((power_of(t, k - below), total)) if k != below else total]
    return inner[0]
