"""The gamma function and its kin."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache

from flint import acb, fmpq, fmpz

from saec.ir.functions.entry import Approach, Facts, Function, Spelling
from saec.ir.functions.notation import are_real, as_int, ln, no_value, plus, root, whole_ball
from saec.ir.functions.special import zeta
from saec.ir.limits import DIGITS_PER_BIT, log10_height, magnitude, require
from saec.ir.nodes import (
    EULER_GAMMA,
    ONE,
    PI,
    TWO,
    UNDEFINED,
    ZERO,
    Expr,
    Factorial,
    Number,
    Product,
    Sum,
)
from saec.ir.parts import call, infinite_sign, minus, negated, over, power_of, product_of
from saec.ir.ranges import NONZERO, POSITIVE, WHOLE, Range

#: An argument is moved by at most this many steps of a recurrence, to reach a known value.
_MAX_STEPS = 1000
#: A call is written out as a polynomial, or as the logarithm of a number, up to this size.
_WRITTEN_OUT = 12
_MAX_BALL_ORDER = 100_000


def gamma_of(u: Expr) -> Expr:
    return call("tgamma", u)


def _psi(u: Expr) -> Expr:
    return call("polygamma", ZERO, u)


def factorial_as_call(u: Expr) -> Expr:
    """`u!` as a function of the table."""
    return gamma_of(plus(u, 1))


def factorial_slope(u: Expr) -> Sequence[Expr]:
    """The factors of the derivative of `u!`."""
    return Factorial(u), _psi(plus(u, 1))


def _is_pole(u: Expr) -> bool:
    return (n := as_int(u)) is not None and n <= 0


def _rising(a: fmpq, n: int) -> fmpq:
    """a*(a + 1)*…*(a + n - 1), by halves."""
    if n < 8:
        return math.prod((a + k for k in range(n)), start=fmpq(1))
    return _rising(a, n // 2) * _rising(a + n // 2, n - n // 2)


def gamma_at_half(a: fmpq) -> Expr | None:
    """The value at half an odd integer."""
    if a.q != 2 or abs(a) > _MAX_STEPS:
        return None
    n = int(a.floor())
    return Product((Number(_rising(fmpq(1, 2), n) if n >= 0 else 1 / _rising(a, -n)), root(PI)))


def _gamma_span(r: Range) -> Range:
    return POSITIVE.within(WHOLE) if r.is_whole else POSITIVE if r.is_nonnegative else NONZERO


def gamma_value(facts: Facts, u: Expr) -> Expr | None:
    """tgamma(n) → (n - 1)!, and at half an odd integer it is a multiple of sqrt(pi)."""
    if (n := as_int(u)) is not None:
        return Factorial(Number(n - 1)) if n > 0 else UNDEFINED
    return gamma_at_half(u.value) if isinstance(u, Number) else None


def log_gamma_value(facts: Facts, u: Expr) -> Expr | None:
    """lgamma(u) → ln(abs(tgamma(u))), at small integers and halves."""
    if _is_pole(u):
        return UNDEFINED
    is_known = isinstance(u, Number) and u.value.q <= 2 and abs(u.value) <= _WRITTEN_OUT
    return ln(call("abs", gamma_of(u))) if is_known else None


def _off_the_pole(limits: Sequence[Expr]) -> range:
    """The steps from a pole of the last argument up to 1."""
    n = as_int(limits[-1])
    steps = 0 if n is None else max(0, 1 - n)
    require("symbolic_order", magnitude(steps), "the series at this pole")
    return range(steps)


def _gamma_near(limits: Sequence[Expr], u: Expr) -> Expr | None:
    if not (steps := _off_the_pole(limits)):
        return None
    return over(gamma_of(plus(u, len(steps))), product_of([plus(u, k) for k in steps]))


def _polygamma_near(limits: Sequence[Expr], order: Expr, u: Expr) -> Expr | None:
    if (n := as_int(order)) is None or not (steps := _off_the_pole(limits)):
        return None
    poles = Sum([power_of(plus(u, k), -n - 1) for k in steps])
    shifted = call("polygamma", order, plus(u, len(steps)))
    return minus(shifted, Product((Number((-1) ** n), Factorial(order), poles)))


def _stirling(k: int) -> Expr:
    return Number(fmpq.bernoulli(2 * k + 2) / ((2 * k + 2) * (2 * k + 1)))


def _eventual_gamma(at: Approach, place: Expr, u: Expr) -> Expr | None:
    """Stirling's series; and the reflection formula."""
    if infinite_sign(place) < 0:
        return over(PI, Product((call("sin", Product((PI, u))), gamma_of(minus(ONE, u)))))
    if not infinite_sign(place):
        return None
    rest = over(at.tail(_stirling, power_of(u, -2)), u)
    exponent = Sum((Product((plus(u, fmpq(-1, 2)), ln(u))), negated(u), rest))
    return Product((root(TWO), root(PI), call("exp", exponent)))


@cache
def _far_polygamma(n: int) -> Callable[[int], Expr]:
    def coefficient(k: int) -> Expr:
        if k + n == 0:
            return ZERO
        scale = fmpq(math.factorial(k + n - 1), math.factorial(k))
        return Number((-1) ** (n + k + 1) * fmpq.bernoulli(k) * scale)

    return coefficient


def _eventual_polygamma(at: Approach, place: Expr, order: Expr, u: Expr) -> Expr | None:
    if infinite_sign(place) <= 0 or (n := as_int(order)) is None:
        return None
    require("symbolic_order", magnitude(n), "this asymptotic series")
    rest = at.tail(_far_polygamma(n), power_of(u, -1))
    return over(rest, power_of(u, n)) if n else Sum((ln(u), rest))


def polygamma_value(facts: Facts, order: Expr, u: Expr) -> Expr | None:
    """At integers and halves, polygamma is a sum of reciprocal powers and known constants."""
    n = as_int(order)
    if (isinstance(order, Number) and (n is None or n < 0)) or _is_pole(u):
        return UNDEFINED
    if n is None or not isinstance(u, Number) or u.value.q > 2:
        return None
    if (abs(u.value) + 1) * (n + 1) > _MAX_STEPS:
        return None
    start, scale = fmpq(1, u.value.q), (-1) ** n * fmpz.fac_ui(fmpz(n))
    steps = int((u.value - start).p)
    passed = [(start + k) ** (-n - 1) for k in range(min(steps, 0), max(steps, 0))]
    known = (
        Product((Number(-scale * (2 ** (n + 1) - 1 if start < 1 else 1)), zeta(Number(n + 1))))
        if n
        else minus(negated(EULER_GAMMA), Product((TWO, ln(Number(u.value.q)))))
    )
    return plus(known, scale * sum(passed, fmpq(0)) * (1 if steps > 0 else -1))


def _polygamma_ball(order: acb, z: acb) -> acb:
    n = whole_ball(order)
    if n is None or not 0 <= n <= _MAX_BALL_ORDER:
        return no_value()
    value = z.polygamma(order)
    return acb(value.real) if are_real(z) and value.is_finite() else value


def _chosen(n: fmpq, k: int) -> fmpq:
    """The binomial coefficient for k >= 0."""
    subject = "this binomial coefficient"
    if n.q != 1:
        require("digits", magnitude(k) * log10_height(abs(n) + k), subject)
        return _rising(n - k + 1, k) / fmpz.fac_ui(fmpz(k))
    if n < 0:
        return _chosen(k - n - 1, k) * (-1 if k % 2 else 1)
    if (k := min(k, int(n.p) - k)) <= 0:
        return fmpq(k == 0)
    bits = min(magnitude(n.p), magnitude(k) * (math.log2(int(n.p)) - math.log2(k) + 1.45))
    require("digits", bits * DIGITS_PER_BIT, subject)
    if n.p.bit_length() < 63:
        return fmpq(fmpz.bin_uiui(int(n.p), k))
    return _rising(n - k + 1, k) / fmpz.fac_ui(fmpz(k))


def binomial_value(facts: Facts, n: Expr, k: Expr) -> Expr | None:
    """binomial(n, k) → n*(n - 1)*…*(n - k + 1)/k!, for a whole k that is small or a number n."""
    if n is k:
        return ONE
    count = as_int(k)
    if not isinstance(n, Number):
        if count is None or not 0 <= count <= _WRITTEN_OUT:
            return None
        return over(product_of([plus(n, -j) for j in range(count)]), Factorial(k))
    if not isinstance(k, Number):
        return None
    rest = as_int(Number(n.value - k.value))
    counts = [j for j in (count, rest) if j is not None]
    if not counts:
        return UNDEFINED if n.value.q == 1 and n.value < 0 else None
    return next((Number(_chosen(n.value, j)) for j in counts if j >= 0), ZERO)


def _binomial_ball(n: acb, k: acb) -> acb:
    for j in (k, n - k):
        if whole_ball(j) is not None and j.real >= 0:
            return (n - j + 1).rising(j) * (j + 1).rgamma()
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _in_factorials(n: Expr, k: Expr) -> Expr:
    return over(Factorial(n), Product((Factorial(k), Factorial(minus(n, k)))))


def _binomial_slope(n: Expr, k: Expr, above: Expr, below: Expr) -> Expr:
    return Product((call("binomial", n, k), minus(_psi(plus(above, 1)), _psi(plus(below, 1)))))


_C_BINOMIAL = """const double rest = n - k;
if (!isfinite(rest)) return NAN;
if (rest == floor(rest) && rest >= 0.0 && (rest < k || k < 0.0 || k != floor(k))) k = rest;
if (k == floor(k) && k < 1e4) {
    double value = k >= 0.0;
    for (double i = 1.0; i <= k; i++) value = value * (n - k + i) / i;
    return value;
}
if (rest == floor(rest) && rest < 0.0 && (n >= 0.0 || n != floor(n))) return 0.0;
if (n < 0.0 && n == floor(n) && k != floor(k)) return NAN;
if (fabs(n) < 170.0 && fabs(k) < 170.0 && fabs(rest) < 170.0)
    return tgamma(n + 1.0) / tgamma(k + 1.0) / tgamma(rest + 1.0);
if (n < 0.0 && k == floor(k)) return pow(-1.0, k) * saec_binomial(k - n - 1.0, k);
const double turns = fmin(floor(n) + 1.0, 0.0) + fmin(floor(k) + 1.0, 0.0)
    + fmin(floor(rest) + 1.0, 0.0);
return pow(-1.0, turns) * exp(lgamma(n + 1.0) - lgamma(k + 1.0) - lgamma(rest + 1.0));"""
_NUMPY_BINOMIAL = """is_plain = not np.iscomplexobj(n + k) and not np.any(n < 0)
value = _special.binom(n, k) if is_plain else _mpmath("binomial", n, k)
is_pole = (n == np.minimum(np.floor(np.real(n)), -1)) & (k != np.floor(np.real(k)))
return np.where(np.isfinite(n - k) & ~is_pole, value, np.nan)[()]"""
#: It runs without SciPy too, since code that has only factorials may come to use it.
_NUMPY_LGAMMA = """try:
    from scipy.special import gammaln, loggamma
except ImportError:
    gammaln = np.vectorize(
        lambda x: math.inf if x > 2e305 or 0 >= x == np.floor(x) else math.lgamma(x), [float]
    )
    loggamma = lambda z: np.log(_gamma(z))
return np.real(loggamma(u)) if np.iscomplexobj(u) else gammaln(np.where(u < -1e300, 0, u))[()]"""
_C_GAMMA = "u == 0.0 ? NAN : tgamma(u)"
_NUMPY_POLYGAMMA = """if np.iscomplexobj(n + u):
    return _mpmath("psi", _order(n), u)
return _special.polygamma(_order(n), u)[()]"""

# fmt: off
ENTRIES = (
    Function(
        "tgamma", Spelling("Gamma", "gamma", r"\Gamma", _C_GAMMA, "_gamma(u)", ["gamma"]),
        acb.gamma,
        partials=[lambda u: Product((gamma_of(u), _psi(u)))],
        summary="The gamma function, which is the factorial of u - 1.", identities=[gamma_value],
        span=_gamma_span, logarithm=lambda u: call("lgamma", u),
        definition=lambda u: Factorial(plus(u, -1)), near=_gamma_near, eventual=_eventual_gamma,
    ),
    Function(
        "lgamma",
        Spelling("", "", r"\operatorname{lgamma}", "lgamma", _NUMPY_LGAMMA),
        lambda z: acb(z.lgamma().real),
        partials=[_psi], summary="ln(abs(tgamma(u))).",
        is_real=True, wirtinger=lambda u, v: over(_psi(u), TWO), identities=[log_gamma_value],
        definition=lambda u: ln(call("abs", gamma_of(u))),
    ),
    Function(
        "polygamma",
        Spelling("PolyGamma", "polygamma", r"\psi^{(#1)}{\left(#2\right)}", "", _NUMPY_POLYGAMMA),
        _polygamma_ball,
        partials=[None, lambda n, u: call("polygamma", plus(n, 1), u)],
        parameters=["n", "u"], summary="Derivative n + 1 of ln(tgamma(u)), for a whole n from 0.",
        identities=[polygamma_value], near=_polygamma_near, eventual=_eventual_polygamma,
    ),
    Function(
        "binomial",
        Spelling("Binomial", "binomial", r"\binom{#1}{#2}", _C_BINOMIAL, _NUMPY_BINOMIAL, ["comb"]),
        _binomial_ball,
        partials=[
            lambda n, k: _binomial_slope(n, k, n, minus(n, k)),
            lambda n, k: _binomial_slope(n, k, minus(n, k), k),
        ],
        parameters=["n", "k"], summary="n!/(k!*(n - k)!), or its limit at the poles.",
        identities=[binomial_value], definition=_in_factorials,
        near=lambda limits, n, k: _in_factorials(n, k),
    ),
)
# fmt: on
