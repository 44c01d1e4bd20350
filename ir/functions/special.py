"""Lambert's function, the polylogarithm and Riemann's zeta function."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from flint import acb, acb_series, fmpq, fmpz, fmpz_poly

from saec.ir.flint_state import flint_settings
from saec.ir.functions.entry import Approach, Facts, Function, Spelling
from saec.ir.functions.notation import are_real, as_int, exp, inverse, ln, no_value, plus, square
from saec.ir.nodes import (
    EULER,
    EULER_GAMMA,
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    TWO,
    UNDEFINED,
    ZERO,
    Expr,
    Factorial,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.parts import call, infinite_sign, minus, negated, over, power_of, split_coefficient
from saec.ir.ranges import between

#: Past these orders a call is shorter than its exact value.
_MAX_BERNOULLI, _MAX_EULERIAN = 1000, 50
#: Past these, FLINT would work for hours on one ball.
_MAX_HEIGHT, _MAX_ORDER = 10**12, 10_000


def zeta(u: Expr) -> Expr:
    return call("riemann_zeta", u)


def polylogarithm(s: Expr, u: Expr) -> Expr:
    return call("polylog", s, u)


def lambert(u: Expr) -> Expr:
    return call("lambertw", u)


def undo_product_with_exponential(facts: Facts, u: Expr) -> Expr | None:
    """lambertw(c*exp(c)) → c, for a number c from -1 up."""
    c, factors = split_coefficient(u)
    is_form = factors in ((exp(Number(c)),), (Power(EULER, Number(c)),))
    return Number(c) if is_form and c >= -1 else None


def zeta_value(facts: Facts, u: Expr) -> Expr | None:
    """At even and at negative integers, Bernoulli's numbers give riemann_zeta."""
    if (n := as_int(u)) is None or (n > 0 and n % 2):
        return None
    if n < 0 and n % 2 == 0:
        return ZERO
    if abs(n) > _MAX_BERNOULLI:
        return None
    if n < 0:
        return Number(fmpq.bernoulli(1 - n) / (n - 1))
    scale = abs(fmpq.bernoulli(n)) * 2 ** (n - 1) / fmpz.fac_ui(fmpz(n))
    return Product((Number(scale), Power(PI, u)))


def _zeta_ball(z: acb) -> acb:
    return z.zeta() if abs(z.imag) < _MAX_HEIGHT else no_value()


def _zeta_derivative(k: int, z: acb) -> acb:
    if k > _MAX_ORDER or not abs(z.imag) < _MAX_ORDER**2:
        return no_value()
    with flint_settings(cap=k + 1):
        value: acb = acb_series([z, 1], prec=k + 1).zeta()[k] * fmpz.fac_ui(fmpz(k))
    return acb(value.real) if are_real(z) and value.is_finite() else value


def elementary_polylog(facts: Facts, s: Expr, u: Expr) -> Expr | None:
    """polylog(1, u) → -ln(1 - u), and each lower order is u times the derivative of the last."""
    if (n := as_int(s)) is None or not -_MAX_EULERIAN <= n <= 1:
        return None
    if n == 1:
        return negated(ln(minus(ONE, u)))
    above = z = fmpz_poly([0, 1])
    for k in range(1, 1 - n):
        above = z * (above.derivative() * (1 - z) + k * above)
    terms = [Product((Number(c), power_of(u, k))) for k, c in enumerate(above.coeffs()) if c]
    return over(Sum(terms), power_of(minus(ONE, u), 1 - n))


def polylog_value(facts: Facts, s: Expr, u: Expr) -> Expr | None:
    """Take the known value of polylog at 0, 1, -1 or 1/2."""
    if u is ZERO:
        return ZERO
    if u is ONE and facts.compare(s, ONE) == 1:
        return zeta(s)
    if u is MINUS_ONE and isinstance(s, Number) and abs(s.value) <= _MAX_BERNOULLI:
        return Product((plus(Power(TWO, minus(ONE, s)), -1), zeta(s)))
    if u is HALF and s is TWO:
        return minus(over(zeta(TWO), TWO), over(square(ln(TWO)), TWO))
    return None


def _polylog_ball(s: acb, z: acb) -> acb:
    if not abs(s) < _MAX_ORDER:
        return no_value()
    value = z.polylog(s)
    return acb(value.real) if are_real(s, z) and z.real < 1 and value.is_finite() else value


def _eventual_lambert(at: Approach, place: Expr, u: Expr) -> Expr | None:
    """The bounds of Hoorfar and Hassani (2008)."""
    if infinite_sign(place) <= 0:
        return None
    rest = Product((at.between(HALF, TWO, lambert(u)), ln(ln(u)), inverse(ln(u))))
    return Sum((ln(u), negated(ln(ln(u))), rest))


def _eventual_polylog(at: Approach, place: Expr, s: Expr, u: Expr) -> Expr | None:
    """Jonquière's inversion, far to the left; and the series in ln(u), at 1."""
    if (n := as_int(s)) is None or not 2 <= n <= _MAX_EULERIAN:
        return None
    if infinite_sign(place) < 0:
        size = ln(negated(u))
        terms = [
            Product(
                (
                    Product((TWO, polylogarithm(Number(k), MINUS_ONE))) if k else MINUS_ONE,
                    over(power_of(size, n - k), Factorial(Number(n - k))),
                )
            )
            for k in range(0, n + 1, 2)
        ]
        return Sum((*terms, Product((Number((-1) ** (n + 1)), polylogarithm(s, inverse(u))))))
    if place is not ONE:
        return None
    singular = Product((power_of(ln(u), n - 1), ln(negated(ln(u)))))
    return minus(at.tail(_polylog_near_one(n), ln(u)), over(singular, Factorial(Number(n - 1))))


@cache
def _polylog_near_one(n: int) -> Callable[[int], Expr]:
    harmonic = Number(fmpq.harmonic(n - 1))
    return lambda k: over(harmonic if k == n - 1 else zeta(Number(n - k)), Factorial(Number(k)))


def _eventual_zeta(at: Approach, place: Expr, u: Expr) -> Expr | None:
    if place is ONE:  # the slope of the regular part is 0.0728 there
        rest = Product((at.between(ZERO, ONE, zeta(u)), plus(u, -1)))
        return Sum((inverse(plus(u, -1)), EULER_GAMMA, rest))
    if infinite_sign(place) <= 0:
        return None
    rest = Product((at.between(ONE, TWO, zeta(u)), Power(Number(3), negated(u))))
    return Sum((ONE, Power(TWO, negated(u)), rest))


_NUMPY_ZETA = '_mpmath("zeta", u) if np.iscomplexobj(u) else _special.zeta(u)'

# fmt: off
ENTRIES = (
    Function(
        "lambertw",
        Spelling(
            "ProductLog", "LambertW", r"\operatorname{W}", "", "_like(u, _special.lambertw(u))",
        ),
        lambda z: z.lambertw(),
        partials=[lambda u: over(lambert(u), Product((u, plus(lambert(u), 1))))],
        summary="The principal solution w of w*exp(w) = u.",
        image=between(-1, None), trend=1,
        cut=lambda u: Sum((u, inverse(EULER))), values={ZERO: ZERO},
        identities=[undo_product_with_exponential],
        maclaurin=lambda k: over(Power(negated(k), plus(k, -1)), Factorial(k)),
        eventual=_eventual_lambert,
    ),
    Function(
        "polylog",
        Spelling(
            "PolyLog", "polylog", r"\operatorname{Li}_{#1}{\left(#2\right)}", "",
            '_mpmath("polylog", s, u)',
        ),
        _polylog_ball,
        partials=[None, lambda s, u: over(call("polylog", plus(s, -1), u), u)],
        parameters=["s", "u"], summary="The sum of u^k/k^s over k = 1, 2, …, continued.",
        cut=lambda s, u: minus(ONE, u), identities=[elementary_polylog, polylog_value],
        maclaurin=lambda k, s: Power(k, negated(s)), eventual=_eventual_polylog,
    ),
    Function(
        "riemann_zeta", Spelling("Zeta", "zeta", r"\zeta", "", _NUMPY_ZETA), _zeta_ball,
        partials=[None], summary="The sum of 1/k^u over k = 1, 2, …, continued.",
        values={ZERO: negated(HALF), ONE: UNDEFINED}, identities=[zeta_value],
        derivative_ball=_zeta_derivative, eventual=_eventual_zeta,
    ),
)
# fmt: on
