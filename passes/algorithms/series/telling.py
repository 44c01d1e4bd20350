"""The series that an expansion added, multiplied and composed, for those who watch."""

from __future__ import annotations

from flint import fmpq

from saec.ir.branches import is_piecewise
from saec.ir.functions import function_of
from saec.ir.nodes import ONE, Expr, Factorial, Number, Power, Product, Sum
from saec.ir.parts import minus, power_of, sum_of
from saec.ir.traversal import occurs
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.series.attempt import LOG, Attempt
from saec.passes.algorithms.series.laurent import Laurent
from saec.passes.algorithms.series.methods import Method, method_of
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import for_watchers, tell

#: A series is told as far as this many powers after its first.
_POWERS_TOLD = 9
_MAX_SERIES = 200


@for_watchers
def tell_series(attempt: Attempt) -> None:
    base = simplified(minus(attempt.x, attempt.centre))
    for u, series in list(attempt.found.items())[-_MAX_SERIES:]:
        if not u.children or not depends(u, attempt.x):
            continue
        series = series._replace(width=_POWERS_TOLD).like(*series[:3])
        terms = [
            Product((c, _power(base, series.valuation + k, attempt)))
            for k, c in series.jet.terms().items()
        ]
        if any(occurs(LOG, term) for term in terms):
            continue
        known = simplified(sum_of(terms))
        if series.precision is not None:
            rest = _power(base, series.precision, attempt)
            tell(_method(u, attempt) + ": {} = {} + O({})", u, known, rest)
        elif known is not u and not _is_plain(u, series):
            tell(_method(u, attempt) + ": {} = {}", u, known)


def _power(base: Expr, k: int, attempt: Attempt) -> Expr:
    return power_of(base, fmpq(k, attempt.root)) if k else ONE


def _is_plain(u: Expr, series: Laurent) -> bool:
    """Whether `u` is linear in its operands, and so hardly differs from its series."""
    return isinstance(u, Sum) or series.jet.degree() <= 1


def _method(u: Expr, attempt: Attempt) -> str:
    """What `Attempt` does with such a node."""
    varying = [v for v in u.children if depends(v, attempt.x)]
    if isinstance(u, Sum):
        return "add the series"
    if isinstance(u, Product):
        return "multiply the series" if len(varying) > 1 else "scale the series"
    if isinstance(u, Power):
        if depends(u.exponent, attempt.x):
            return "exponential of the logarithm's series"
        return "reciprocal of the series" if u.exponent is Number(-1) else "binomial series"
    if isinstance(u, Factorial) or is_piecewise(u):
        return "series of the gamma function" if u.head == "!" else "series of the branch taken"
    function = function_of(u)
    method = method_of(function) if function else Method.TAYLOR
    if method is Method.KNOWN and attempt.x not in varying:
        if attempt.found[varying[0]].precision is not None:
            return f"put the series into that of {u.head}"
    return method.value.format(u.head)
