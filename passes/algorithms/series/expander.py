"""The series of an expression, right through a given order, and where it holds.

An attempt that needs a finer root, or loses too many terms to cancellation, is made again.
"""

from __future__ import annotations

from saec.ir.errors import MathError
from saec.ir.functions import function_of
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    MINUS_ONE,
    Expr,
)
from saec.ir.parts import minus
from saec.ir.printing.text import excerpt
from saec.ir.reasoning.assumptions import listed
from saec.ir.traversal import occurs
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.reality import is_assumed_real
from saec.passes.algorithms.series.attempt import (
    LOG,
    Attempt,
    Expansion,
    RamifiedError,
    SingularError,
    first_turn,
    is_taylor,
)
from saec.passes.algorithms.series.laurent import Laurent, TooFewTermsError
from saec.passes.algorithms.series.symbolic_jet import SymbolicJet
from saec.passes.algorithms.series.telling import tell_series
from saec.passes.engine.context import assumptions, reasoner, simplified
from saec.passes.engine.workspace import note

#: How many more terms to try for a first one that is not 0, on FLINT and on expressions.
_PATIENCE, _SYMBOLIC_PATIENCE = 1000, 24


def _sufficient(
    u: Expr, x: Expr, centre: Expr, order: int, analytic: bool
) -> tuple[Attempt, Laurent]:
    root, width, blind = 1, max(order, 0) + 1, 0
    while True:
        require("order", magnitude(width), "this series")
        attempt = Attempt(x, centre, root, width)
        try:
            series = attempt.expand(u).certified(below=0)
        except RamifiedError as finer:
            root, width = root * finer.factor, width * finer.factor
            continue
        except TooFewTermsError:
            if blind > (_SYMBOLIC_PATIENCE if attempt.is_symbolic else _PATIENCE):
                raise MathError(
                    f"cannot show that a leading coefficient in {excerpt(u)} is nonzero: "
                    f"the first {width} terms of a divisor, radicand or logarithm's argument are 0"
                ) from None
            width, blind = width + blind + 2, 2 * blind + 2
            continue
        wanted = order * root + 1
        if analytic and attempt.is_branched:  # a branch point may show only beyond the order
            wanted = max(wanted, min(attempt.deepest, _PATIENCE) + 4 * root + 1)
        if analytic and series.valuation < 0 <= series.jet.degree():
            raise SingularError("a pole or a branch point")
        if series.precision is None or series.precision >= wanted:
            return attempt, series
        width += wanted - series.precision


def expansion(u: Expr, x: Expr, centre: Expr, order: int, *, analytic: bool) -> Expansion:
    """The series at `centre`, right through that order; if `analytic`, a Taylor series."""
    if depends(centre, x):
        raise MathError(f"the point of a series must be free of {x}, and {excerpt(centre)} is not")
    _note_distance(x, centre)
    attempt, series = _sufficient(u, x, centre, order, analytic)
    result = Expansion(series, attempt.root)
    if analytic and not is_taylor(result):
        raise SingularError("a branch point")
    if isinstance(series.jet, SymbolicJet) and any(
        occurs(LOG, c) for c in result.terms(order).values()
    ):
        raise SingularError("a logarithmic branch point")
    for site in attempt.ambiguous:
        other = Attempt(x, centre, attempt.root, attempt.width, site).expand(u)
        if series.plus(other.scaled(MINUS_ONE)).certified().jet.degree() >= 0:
            if analytic:
                raise SingularError("a branch point")
            note(
                "branch",
                f"the series of {excerpt(site)} holds where "
                f"{excerpt(simplified(minus(x, centre)))} is small and positive",
            )
    for site, negative in attempt.cuts.items():
        _tell_side(site, simplified(negative), attempt)
    for site in [site for site in attempt.not_analytic if not is_assumed_real(site)][:1]:
        note("assumption", f"the series of {excerpt(site)} takes symbols as real")
    tell_series(attempt)
    if attempt.root > 1 and analytic:  # only whole powers are left
        terms = {int(k.p): c for k, c in result.terms(order).items() if k.q == 1}
        return Expansion(Laurent(0, SymbolicJet(terms), order + 1, order + 1), 1)
    return result


def _note_distance(x: Expr, centre: Expr) -> None:
    """The expression has been simplified for values of x that are nowhere near the centre."""
    if x in assumptions().about:
        gap = reasoner().range(minus(x, centre)).size()
        if gap.low.value > 0 or reasoner().range(x).lattice:
            note(
                "assumption",
                f"{x} cannot approach {excerpt(centre, 40)} where "
                f"{listed(assumptions().about[x])}; this is the series of what holds there",
            )


def _tell_side(site: Expr, negative: Expr, attempt: Attempt) -> None:
    """On a cut, the series holds on the side where `negative` has no negative imaginary part."""
    x, centre = attempt.x, attempt.centre
    if assumptions() and reasoner().is_real(negative):
        return
    path = Attempt(x, centre, attempt.root, attempt.width + _SYMBOLIC_PATIENCE // 4)
    power, side = first_turn(path.expand(negative))
    is_mean = (function := function_of(site)) is not None and function.is_mean_on_cut
    if side if is_mean else side == -1 and power % (2 * attempt.root) == 0:
        raise SingularError("a jump")  # x leaves the value on the cut, whichever way it goes
    note(
        "branch",
        f"{excerpt(site)} is on a branch cut at {x} = {excerpt(centre)}; the series holds where "
        f"{excerpt(negative)} {'is real' if is_mean else 'has no negative imaginary part'}",
    )
