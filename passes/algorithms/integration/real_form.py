"""Choosing the logarithms of an antiderivative so that it is real where its integrand is."""

from __future__ import annotations

from flint import acb

from saec.ir.flint_state import flint_settings
from saec.ir.functions.hyperbolic import area_tangent
from saec.ir.functions.notation import are_real, inverse, one_minus_square
from saec.ir.nodes import Expr
from saec.ir.numeric.balls import Evaluator
from saec.ir.numeric.samples import POSITIVE_POINT
from saec.ir.parts import call, opposite
from saec.ir.traversal import replace
from saec.passes.algorithms.univariate import kernels, varying_nodes
from saec.passes.engine.context import assumptions, sign_of, simplified

_REAL_PLACES = (0.37, 1.6, 2.6, 1000.3, -0.4, -2.7, -1000.3, 0.93, 4.1, 0.05)


def in_real_form(u: Expr, f: Expr, x: Expr) -> Expr:
    """A logarithm of `w` that is complex wherever `f` is real gives way to that of `-w`; and an
    area tangent to that of `1/w`. The derivative stays."""
    given = set(varying_nodes(f, x))
    calls = [
        v
        for v in varying_nodes(u, x)
        if v not in given
        and (v.head == "ln" or v is area_tangent(v.children[0] if v.children else v))
    ]
    if x in assumptions().about:
        cuts = {
            v: v.children[0] if v.head == "ln" else one_minus_square(v.children[0]) for v in calls
        }
        wrong = [v for v, cut in cuts.items() if sign_of(simplified(cut)) == -1]
    else:
        wrong = _never_real(calls, f, x) if calls and kernels(f, x) else []
    return simplified(replace(u, {v: mirrored(v) for v in wrong})) if wrong else u


def mirrored(u: Expr) -> Expr:
    """The logarithm or area tangent with the same derivative that is real where `u` is not."""
    return call(u.head, opposite(u.children[0]) if u.head == "ln" else inverse(u.children[0]))


def _never_real(calls: list[Expr], f: Expr, x: Expr) -> list[Expr]:
    """As far as some points show at which `f` is real."""
    doubtful = dict.fromkeys(calls, False)
    with flint_settings(prec=64):
        for place in _REAL_PLACES:
            at = Evaluator(POSITIVE_POINT, {x: acb(place)})
            if doubtful and (value := at.value(f)).is_finite() and are_real(value):
                for v in list(doubtful):
                    if are_real(at.value(v)) or not are_real(at.value(v.children[0])):
                        del doubtful[v]
                    else:
                        doubtful[v] = True
    return [v for v, is_seen in doubtful.items() if is_seen]
