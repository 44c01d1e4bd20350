"""A definite integral as a ball, by FLINT's Gauss-Legendre quadrature with error bounds.

The range is cut where the integrand is not analytic. Towards such a point, or an infinite end, the
variable becomes `t = exp(-s)`, and what is left below a tiny t is bounded.
"""

from __future__ import annotations

from collections.abc import Iterator

from flint import acb, arb, ctx, fmpq

from saec.ir.errors import SaecError
from saec.ir.flint_state import flint_settings
from saec.ir.functions.notation import exp, inverse, ln
from saec.ir.nodes import MINUS_ONE, PI, ZERO, Expr, Number, Power, Product, Sum, Symbol
from saec.ir.numeric.analytic import AnalyticEvaluator
from saec.ir.numeric.balls import NO_VALUE, Evaluator, ball_of
from saec.ir.parts import (
    base_and_exponent,
    call,
    exponents_of,
    infinite_sign,
    minus,
    negated,
    over,
    terms_of,
)
from saec.ir.traversal import fold, operands_of, postorder, replace, with_operands
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import UndecidedError, modestly
from saec.passes.algorithms.exponentials import with_exponentials
from saec.passes.algorithms.integration.intervals import Interval, order
from saec.passes.algorithms.integration.pieces import (
    analytic_pieces,
    is_real_within,
    off_the_cuts,
    smooth_pieces,
)
from saec.passes.algorithms.integration.search import distributed
from saec.passes.algorithms.integration.tails import tail_bound
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.forms import factored
from saec.passes.algorithms.trigonometry.angles import opened
from saec.passes.algorithms.trigonometry.one_angle import waves_in
from saec.passes.algorithms.univariate import put, rewritten, varying_nodes
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import unwatched
from saec.passes.engine.workspace import quietly

#: Evaluations of the integrand on one piece: this many, and as many again for each bit.
_EVALUATIONS, _EVALUATIONS_PER_BIT = 1500, 60
#: An integrand with more nodes gets fewer.
_USUAL_NODES = 60
_MAX_PIECES = 200


def _direct(f: Expr, x: Expr, a: acb, b: acb, bits: int) -> acb:
    raised: list[BaseException] = []

    def value(z: acb, is_analytic: bool) -> acb:
        """FLINT would carry on past an exception, even an interrupt."""
        evaluator = AnalyticEvaluator if is_analytic else Evaluator
        try:
            return NO_VALUE if raised else evaluator(fixed={x: z}).value(f)
        except BaseException as error:
            raised.append(error)
            return NO_VALUE

    limit = (_EVALUATIONS + _EVALUATIONS_PER_BIT * bits) * _USUAL_NODES
    limit //= max(_USUAL_NODES, sum(1 for _ in postorder(f, operands_of)))
    tolerance = arb(2) ** -bits
    found: acb = acb.integral(
        value, a, b, rel_tol=tolerance, abs_tol=tolerance, eval_limit=limit + 1
    )
    if raised:
        raise raised[0]
    return found


def _is_regular(f: Expr, x: Expr, end: Expr) -> bool:
    around = ball_of(end) + acb(arb(0, 2.0**-20), arb(0, 2.0**-20))
    return AnalyticEvaluator(fixed={x: around}).value(f).is_finite()


def _with_power_outside(u: Expr, t: Expr) -> Expr:
    """Of a root or logarithm, for a positive t."""
    base = simplified(u.children[0])
    exponents = [exponents_of(v).get(t, ZERO) for v in terms_of(base)]
    least = Number(min(k.value if isinstance(k, Number) else fmpq(0) for k in exponents))
    rest = distributed(Power(t, negated(least)), base)
    if u.head == "ln":
        return Sum((Product((least, ln(t))), ln(rest)))
    return Product((Power(t, Product((least, u.children[1]))), Power(rest, u.children[1])))


def _prepared(g: Expr, t: Expr) -> Expr:
    """So that what vanishes at 0 does so plainly, and no exponential grows there."""
    g = with_exponentials(
        opened(g)
        if any(depends(v.children[0], t) and PI in postorder(v) for v in waves_in(g, t))
        else g,
        t,
        waves=True,
    )

    def grows(w: Expr) -> bool:
        return bool(ball_of(w, {t: acb(2.0**-40)}).real > 1000)

    growing = [v for v in varying_nodes(g, t) if v.head == "exp" and grows(v.children[0])]
    if growing:
        g = factored(
            simplified(replace(g, {v: inverse(exp(negated(v.children[0]))) for v in growing}))
        )

    def combine(v: Expr, operands: list[Expr]) -> Expr:
        if not operands:
            return v
        if isinstance(v := with_operands(v, operands), Sum):
            return expanded(simplified(v))
        return _with_power_outside(v, t) if is_radical(v) or v.head == "ln" else v

    return simplified(fold(g, combine, lambda v: v.operands if depends(v, t) else ()))


def _towards(f: Expr, x: Expr, start: Expr, end: Expr, bits: int) -> acb:
    """From a regular point to a singular one."""
    t, s = Symbol("#near"), Symbol("#far")
    first = acb(0)
    if side := infinite_sign(end):
        pivot = Number(side * (int(ball_of(start).abs_upper().ceil().unique_fmpz() or 0) + 1))
        first, place = _direct(f, x, ball_of(start), ball_of(pivot), bits), over(pivot, t)
    else:
        place = Sum((end, Product((minus(start, end), t))))
    g = _prepared(simplified(Product((MINUS_ONE, put(f, x, place), call("diff", place, t)))), t)

    def in_exponentials(v: Expr) -> Expr | None:
        base, k = base_and_exponent(v)
        if base is t and not depends(k, t):
            return exp(Product((MINUS_ONE, k, s)))
        return negated(s) if v is ln(t) else None

    for depth in (4, 6, 8, *[bits * k // 2 for k in (1, 3, 5, 9, 17, 40)]):
        if (tail := tail_bound(g, t, arb(2) ** -depth)) < arb(2) ** -bits:
            with flint_settings(prec=ctx.prec + 2 * depth):
                inner = rewritten(simplified(Product((g, t))), t, in_exponentials)
                value = _direct(inner, s, acb(0), acb(2).log() * depth, bits)
            return first + value + acb(arb(0, tail), arb(0, tail))
    return NO_VALUE if side else _direct(f, x, ball_of(start), ball_of(end), bits)


def _of_piece(f: Expr, x: Expr, piece: Interval, bits: int) -> acb:
    ends, middle = (piece.low, piece.high), piece.inner_point
    regular = [_is_regular(f, x, end) for end in ends]
    if all(regular):
        return _direct(f, x, ball_of(piece.low), ball_of(piece.high), bits)
    lower, upper = (
        _direct(f, x, ball_of(middle), ball_of(end), bits)
        if is_regular
        else _towards(f, x, middle, end, bits)
        for end, is_regular in zip(ends, regular, strict=True)
    )
    return upper - lower


def _pieces(f: Expr, x: Expr, whole: Interval) -> Iterator[tuple[Interval, Expr, bool]]:
    """Each with the form of `f` there, and whether that is real. A singular point that cannot be
    placed does no harm: it only leaves the ball wide."""
    try:
        stretches = smooth_pieces(f, x, whole)
    except UndecidedError:
        yield whole, f, False
        return
    for stretch, form in stretches:
        doubts: list[UndecidedError] = []
        for piece in analytic_pieces([form], x, stretch, doubts):
            if doubts:
                yield piece, form, False
            else:
                yield piece, off_the_cuts(form, x, piece), is_real_within(form, x, piece)


def quadrature(f: Expr, x: Expr, a: Expr, b: Expr, bits: int) -> acb:
    """For constant bounds, and no other symbol. The ball aims at an error of 2^-bits, and may be
    wider, or not finite."""
    if not (direction := order(b, a)):
        return NO_VALUE if direction is None else acb(0)
    total, y = acb(0), Symbol("#variable of quadrature")
    try:
        with quietly(), unwatched(), modestly():
            pieces = list(
                _pieces(put(f, x, y), y, Interval(a, b) if direction > 0 else Interval(b, a))
            )
            for piece, form, is_real_there in pieces[:_MAX_PIECES]:
                with flint_settings(prec=bits + 32):
                    value = _of_piece(form, y, piece, bits)
                    total += direction * (acb(value.real) if is_real_there else value)
                if not total.is_finite():
                    break
    except (UndecidedError, SaecError):
        return NO_VALUE
    return total if len(pieces) <= _MAX_PIECES else NO_VALUE
