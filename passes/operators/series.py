"""Series, and the coefficient-wise operations that counting with generating functions needs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from typing import TYPE_CHECKING, Any

from flint import fmpq

from saec.ir.errors import MathError
from saec.ir.functions import may_branch
from saec.ir.nodes import (
    ONE,
    UNDEFINED,
    ZERO,
    Expr,
    Number,
    Power,
    Product,
    Relation,
    Symbol,
)
from saec.ir.packed import Packed, PackedSum
from saec.ir.parts import call, infinite_sign, minus, negated, over, power_of, sum_of
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.effort import UndecidedError, attempt
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError, fraction_parts
from saec.passes.algorithms.polynomials.monomials import PolynomialView
from saec.passes.algorithms.polynomials.ring import generators_of
from saec.passes.algorithms.rational.division import UnivariateField
from saec.passes.algorithms.rational.field import Field
from saec.passes.algorithms.series.attempt import Expansion, SingularError, side_of
from saec.passes.algorithms.series.bostan_mori import rational_coefficient
from saec.passes.algorithms.series.expander import expansion
from saec.passes.algorithms.series.rational_jet import RationalJet
from saec.passes.engine.context import assumed, sign_of, simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workings import tell_change
from saec.passes.engine.workspace import note, provisionally, quietly, undefined
from saec.passes.operators.guards import dividing

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

SERIES = OperatorPass("series", "series and generating functions")
operator = SERIES.operator

#: By power. A rational coefficient stays a FLINT number: there may be a million.
Coefficients = Mapping[int, fmpq | Expr]

_ZERO = fmpq(0)
_CHECKED_ORDER = 400
#: A coefficient this early comes from the series, which never multiplies out (1 + x)^(10^9).
_BY_SERIES = 20


def _expanding(function: Callable[..., Expr]) -> Callable[..., Expr]:
    @wraps(function)
    def guarded(u: Expr, *arguments: Any) -> Expr:
        try:
            return dividing(function)(u, *arguments)
        except SingularError as error:
            singularity = str(error)
        # That of a part may cancel in the whole, as in exp(1/x)*exp(x - 1/x).
        with suppress(SingularError, ZeroDivisorError):
            if (plain := attempt(lambda v: call("simplify", v), u)) is not None and plain is not u:
                return function(tell_change("simplify first", u, plain), *arguments)
        return undefined(f"{function.__name__} meets {singularity} at the point of expansion")

    return guarded


def _presented(c: Expr) -> Expr:
    if isinstance(c, Number):
        return c
    field = Field([c])
    return field.over_factors(field.convert(c))


def _coefficients(found: Expansion, n: int) -> Coefficients:
    """Of a series in whole powers."""
    start, jet = found.series.valuation, found.series.jet
    if isinstance(jet, RationalJet):
        values = jet.window(0, n + 1 - start).poly.coeffs()
        return {start + k: c for k, c in enumerate(values) if c}
    return {int(k.p): _presented(c) for k, c in found.terms(n).items()}


def taylor_coefficients(u: Expr, x: Expr, n: int, a: Expr = ZERO) -> Coefficients:
    if _is_packed_in(u, x) and a is ZERO:
        return {k: c for k, c in polynomial_coefficients(u, x).items() if k <= n}
    return _coefficients(expansion(u, x, a, n, analytic=True), n)


def _is_packed_in(u: Expr, x: Expr) -> bool:
    return isinstance(u, PackedSum) and u.children == (x,)


def _node(c: fmpq | Expr) -> Expr:
    return c if isinstance(c, Expr) else Number(c)


def _polynomial(coefficients: Coefficients, x: Expr, a: Expr = ZERO) -> Expr:
    powers = sorted(
        [k for k, c in coefficients.items() if (c if type(c) is fmpq else c is not ZERO)],
        reverse=True,
    )
    values = [coefficients[k] for k in powers]
    numbers = [c for c in values if isinstance(c, fmpq)]
    if a is ZERO and len(numbers) == len(values) and (not powers or powers[-1] >= 0):
        return Packed((x,), ([(k,) for k in powers], numbers)).expression()
    return _sum(dict(zip(map(fmpq, powers), map(_node, values), strict=True)), x, a)


def _sum(terms: Mapping[fmpq, Expr], x: Expr, a: Expr) -> Expr:
    base = simplified(minus(x, a))
    return sum_of([Product((c, power_of(base, k))) if k else c for k, c in terms.items()])


def _from_below(expand: Callable[..., Expr], u: Expr, x: Expr, n: int, a: Expr) -> Expr:
    """Where x is assumed to be below a, the series is one in a - x."""
    gap = simplified(minus(a, x))
    t = Symbol(f"({gap})")
    with assumed(with_conditions([Relation(">", (t, ZERO))])):
        found = simplified(expand(simplified(call("substitute", u, x, minus(a, t))), t, n))
    return substituted(found, {t: gap})


def _approximates(probe: Probe, result: Expr, u: Expr, x: Expr, n: int, a: Expr = ZERO) -> Verdict:
    if sign := infinite_sign(a):
        far = {x: over(Number(sign), x)}
        return probe.negligible(substituted(u, far), substituted(result, far), x, ZERO, n)
    return probe.negligible(u, result, x, a, n)


def _with_logarithms(u: Expr, x: Expr, n: int, a: Expr) -> Expr:
    """On one side of a: the right one, unless the other is assumed or a is infinite."""
    from saec.passes.algorithms.limits.approach import series_terms  # for a quick start

    far = infinite_sign(a)
    side = -far or side_of(x, a) or 1
    distance = simplified(over(Number(far), x) if far else Product((Number(side), minus(x, a))))
    terms = series_terms(u, x, a, side, n)
    if not far and not side_of(x, a):
        note("branch", f"the series holds where {excerpt(distance)} is small and positive")
    if far:
        return sum_of(
            [Product((c, Power(Product((Number(far), x)), negated(k)))) for k, c in terms]
        )
    return sum_of([Product((c, Power(distance, k))) for k, c in terms])


def _at_infinity(u: Expr, x: Expr, n: int, a: Expr) -> Expr:
    t, sign = Symbol("#small"), Number(infinite_sign(a))
    if not may_branch(u):
        with suppress(SingularError):
            near = simplified(substituted(u, {x: over(sign, t)}))
            with quietly():
                found = expansion(near, t, ZERO, n, analytic=False)
            if found.root == 1:
                return substituted(_polynomial(_coefficients(found, n), t), {t: over(sign, x)})
    try:
        return _with_logarithms(u, x, n, a)
    except UndecidedError as reason:
        raise MathError(f"{excerpt(u, 40)} has no known series at {a}, since {reason}") from None


@operator(
    "taylor(u, x: series, n, a=0)",
    "taylor(exp(sin(x)), x, 5)",
    aliases=("taylor_series",),
    maps=True,
    check=_approximates,
    title="Expand in a Taylor series",
)
@_expanding
def taylor(u: Expr, x: Expr, n: int, a: Expr = ZERO) -> Expr:
    """The Taylor polynomial in x - a through degree n; Undefined at a pole or branch point."""
    if is_infinite(a):
        raise MathError("a Taylor series is at a finite point; at Infinity, use series")
    if side_of(x, a) == -1 and may_branch(u):
        return _from_below(taylor, u, x, n, a)
    return _polynomial(taylor_coefficients(u, x, n, a), x, a)


@operator(
    "series(u, x: series, n: integer, a=0)",
    "series(1/sin(x), x, 3)",
    maps=True,
    check=_approximates,
    title="Expand in a series",
)
@_expanding
def series(u: Expr, x: Expr, n: int, a: Expr = ZERO) -> Expr:
    """The series in x - a through degree n, or in 1/x at an infinite a. It may have negative and
    fractional powers, and logarithms."""
    if infinite_sign(a):
        return _at_infinity(u, x, n, a)
    if _is_packed_in(u, x) and a is ZERO:
        return taylor(u, x, n)
    if side_of(x, a) == -1 and may_branch(u):
        return _from_below(series, u, x, n, a)
    try:
        found = expansion(u, x, a, n, analytic=False)
    except SingularError:
        with suppress(UndecidedError), provisionally():
            return _with_logarithms(u, x, n, a)
        raise
    if found.root == 1:
        return _polynomial(_coefficients(found, n), x, a)
    return _sum({k: _presented(c) for k, c in found.terms(n).items()}, x, a)


@operator("trunc(u, x: series, n)", "trunc(1/(1 - 256*x), x, 2)", maps=True, check=_approximates)
@_expanding
def trunc(u: Expr, x: Expr, n: int) -> Expr:
    """The Taylor polynomial at 0 through degree n."""
    return _polynomial(taylor_coefficients(u, x, n), x)


def polynomial_coefficients(u: Expr, x: Expr) -> Coefficients:
    u = expanded(u)
    if isinstance(u, PackedSum) and _is_packed_in(u, x):
        return {int(k): c for (k,), c in zip(*u.polynomial.terms(), strict=True)}
    if (view := PolynomialView.of(u, [x])) is None:
        raise MathError(
            f"expected a polynomial in {x}, not {excerpt(u)}; for a series, give the degree as well"
        )
    found = {k: simplified(c) for k, c in view.coefficients().items()}
    return {k: c.value if isinstance(c, Number) else c for k, c in found.items()}


def _compare(a: fmpq | Expr, b: fmpq | Expr) -> int:
    if isinstance(a, fmpq) and isinstance(b, fmpq):
        return (a > b) - (a < b)
    difference = expanded(simplified(minus(_node(a), _node(b))))
    if (sign := sign_of(difference)) is None and not is_zero(difference):
        raise MathError(f"cannot decide the sign of {excerpt(difference)}, to compare coefficients")
    return sign or 0


def _extreme(side: int, u: Expr, v: Expr, x: Expr, n: int | None) -> Expr:
    p, q = (
        polynomial_coefficients(w, x) if n is None else taylor_coefficients(w, x, n) for w in (u, v)
    )
    pairs = {k: (p.get(k, _ZERO), q.get(k, _ZERO)) for k in sorted({*p, *q})}
    return _polynomial({k: a if _compare(a, b) == side else b for k, (a, b) in pairs.items()}, x)


@operator("minf(u, v, x: series, n=)", "minf(1 + x + x^2, 1 + 2*x^2, x)")
@_expanding
def minf(u: Expr, v: Expr, x: Expr, n: int | None = None) -> Expr:
    """The smaller coefficient of each power, of two polynomials, or two series through degree n."""
    return _extreme(-1, u, v, x, n)


@operator("maxf(u, v, x: series, n=)", "maxf(1/(1 - 2*x), 3/(1 - x), x, 3)")
@_expanding
def maxf(u: Expr, v: Expr, x: Expr, n: int | None = None) -> Expr:
    """The larger coefficient of each power, of two polynomials, or two series through degree n."""
    return _extreme(1, u, v, x, n)


@operator("dedup(u, x: series, n, a=0)", "dedup(5/(x + 1), x, 4)", maps=True)
@_expanding
def dedup(u: Expr, x: Expr, n: int, a: Expr = ZERO) -> Expr:
    """The Taylor polynomial with every positive coefficient set to 1; the others stay."""
    coefficients = taylor_coefficients(u, x, n, a)
    return _polynomial(
        {k: ONE.value if _compare(c, _ZERO) > 0 else c for k, c in coefficients.items()}, x, a
    )


def _is_last_coefficient(probe: Probe, result: Expr, u: Expr, x: Expr, n: int) -> Verdict:
    """With the earlier terms, it must approximate `u` one order further."""
    if result is UNDEFINED or abs(n) >= _CHECKED_ORDER:
        return probe.negligible(u, UNDEFINED, x, ZERO, n)
    terms = expansion(u, x, ZERO, n, analytic=False).terms(n)
    earlier = {k: _presented(c) for k, c in terms.items() if k < n}
    return probe.negligible(u, _sum({**earlier, fmpq(n): result}, x, ZERO), x, ZERO, n)


@operator(
    "series_coefficient(u, x: symbol, n: integer)",
    "series_coefficient(x/(1 - x - x^2), x, 100)",
    maps=True,
    check=_is_last_coefficient,
)
@_expanding
def series_coefficient(u: Expr, x: Expr, n: int) -> Expr:
    """The coefficient of x^n; for a rational function, in O(log n) polynomial products."""
    if n > _BY_SERIES and all(
        g is x or not depends(g, x) for g in generators_of([u], fraction_parts)
    ):
        field = UnivariateField([u], x)
        return rational_coefficient(field, field.convert(u), n)
    found = expansion(u, x, ZERO, n, analytic=False)
    index = n * found.root - found.series.valuation
    return (
        _presented(found.series.jet.coefficient(index))
        if 0 <= index <= found.series.jet.degree()
        else ZERO
    )
