"""The error functions, and the exponential, logarithmic and trigonometric integrals."""

from __future__ import annotations

import math

from flint import acb, fmpq

from saec.ir.functions.entry import Approach, Function, Spelling
from saec.ir.functions.notation import (
    I_PI,
    at_both_ends,
    exp,
    inverse,
    inverse_root,
    ln,
    plus,
    square,
    times,
    times_i,
)
from saec.ir.nodes import (
    EULER_GAMMA,
    IMAGINARY_UNIT,
    ONE,
    PI,
    TWO,
    UNDEFINED,
    ZERO,
    Expr,
    Number,
    Product,
    Sum,
)
from saec.ir.parts import call, infinite_sign, minus, negated, over
from saec.ir.ranges import between


def _bell(exponent: Expr) -> Expr:
    return Product((TWO, inverse_root(PI), exp(exponent)))


def error_function(u: Expr) -> Expr:
    return call("erf", u)


def imaginary_error_function(u: Expr) -> Expr:
    return call("erfi", u)


def exponential_integral(u: Expr) -> Expr:
    return call("exp_integral_ei", u)


def logarithmic_integral(u: Expr) -> Expr:
    return call("log_integral", u)


def sine_integral(u: Expr) -> Expr:
    return call("sin_integral", u)


def cosine_integral(u: Expr) -> Expr:
    return call("cos_integral", u)


def _halves(k: int) -> Expr:
    return Number(math.prod((fmpq(2 * j + 1, 2) for j in range(k)), start=fmpq(1)))


def _factorial(k: int) -> Expr:
    return Number(math.factorial(k))


def _even_factorial(k: int) -> Expr:
    return _factorial(2 * k)


def _odd_factorial(k: int) -> Expr:
    return _factorial(2 * k + 1)


def _of_ei(k: int) -> Expr:
    return Number(fmpq(1, k * math.factorial(k))) if k else EULER_GAMMA


def _of_ci(k: int) -> Expr:
    return _of_ei(2 * k)


def _far_bell(at: Approach, exponent: Expr, u: Expr) -> Expr:
    return Product(
        (exp(exponent), at.tail(_halves, inverse(exponent)), inverse_root(PI), inverse(u))
    )


def _eventual_erf(at: Approach, place: Expr, u: Expr) -> Expr | None:
    side = infinite_sign(place)
    return minus(Number(side), _far_bell(at, negated(square(u)), u)) if side else None


def _eventual_erfi(at: Approach, place: Expr, u: Expr) -> Expr | None:
    return _far_bell(at, square(u), u) if infinite_sign(place) else None


def _eventual_ei(at: Approach, place: Expr, u: Expr) -> Expr | None:
    if place is ZERO:
        return Sum((ln(Product((Number(at.sign(u)), u))), at.tail(_of_ei, u)))
    return (
        Product((exp(u), at.tail(_factorial, inverse(u)), inverse(u)))
        if infinite_sign(place)
        else None
    )


def _envelopes(at: Approach, u: Expr, first: Expr, second: Expr) -> Expr:
    """Far out, the sine and cosine integrals are waves with these two amplitudes."""
    small = negated(inverse(square(u)))
    f, g = over(at.tail(_even_factorial, small), u), over(at.tail(_odd_factorial, small), square(u))
    return Sum((Product((f, first)), Product((g, second))))


def _eventual_si(at: Approach, place: Expr, u: Expr) -> Expr | None:
    if not (side := infinite_sign(place)):
        return None
    return minus(times(side, 2, PI), _envelopes(at, u, call("cos", u), call("sin", u)))


def _eventual_ci(at: Approach, place: Expr, u: Expr) -> Expr | None:
    if place is ZERO:
        return Sum((ln(u), at.tail(_of_ci, negated(square(u)))))
    if not infinite_sign(place):
        return None
    waves = _envelopes(at, u, call("sin", u), negated(call("cos", u)))
    return waves if at.sign(u) > 0 else Sum((waves, I_PI))


_NUMPY_EI = "np.where(np.imag(u) == 0, _special.expi(np.real(u)), _special.expi(u))[()]"

# fmt: off
ENTRIES = (
    Function(
        "erf", Spelling("Erf", "erf", r"\operatorname{erf}", "erf", "_special.erf(u)"), acb.erf,
        partials=[lambda u: _bell(negated(square(u)))],
        summary="The error function.", image=between(-1, 1, "()"), trend=1,
        values={ZERO: ZERO}, parity=-1, offsets=at_both_ends(lambda u: minus(ONE, call("erfc", u))),
        eventual=_eventual_erf,
    ),
    Function(
        "erfc", Spelling("Erfc", "erfc", r"\operatorname{erfc}", "erfc", "_special.erfc(u)"),
        acb.erfc,
        partials=[lambda u: negated(_bell(negated(square(u))))],
        summary="1 - erf(u).", image=between(0, 2, "()"), trend=-1, values={ZERO: ONE},
        exponential=lambda u: minus(ONE, call("erf", u)),
        offsets=[lambda u: minus(TWO, call("erfc", negated(u)))],
    ),
    Function(
        "erfi", Spelling("Erfi", "erfi", r"\operatorname{erfi}", "", "_special.erfi(u)"), acb.erfi,
        partials=[lambda u: _bell(square(u))],
        summary="erf(sqrt(-1)*u)/sqrt(-1).", trend=1, values={ZERO: ZERO}, parity=-1,
        exponential=lambda u: over(call("erf", times_i(u)), IMAGINARY_UNIT),
        eventual=_eventual_erfi,
    ),
    Function(
        "exp_integral_ei", Spelling("ExpIntegralEi", "Ei", r"\operatorname{Ei}", "", _NUMPY_EI),
        acb.ei,
        partials=[lambda u: over(exp(u), u)],
        summary="The integral Ei of exp(u)/u; real for a real u.",
        cut=lambda u: u, is_mean_on_cut=True, values={ZERO: UNDEFINED}, eventual=_eventual_ei,
    ),
    Function(
        "log_integral", Spelling("LogIntegral", "li", r"\operatorname{li}"), lambda z: z.li(),
        partials=[lambda u: inverse(ln(u))],
        summary="The integral li of 1/ln(u), from 0.",
        cut=lambda u: plus(u, -1), values={ZERO: ZERO, ONE: UNDEFINED},
        definition=lambda u: call("exp_integral_ei", ln(u)),
    ),
    Function(
        "sin_integral",
        Spelling("SinIntegral", "Si", r"\operatorname{Si}", "", "_special.sici(u)[0]"),
        acb.si,
        partials=[lambda u: over(call("sin", u), u)],
        summary="The integral Si of sin(u)/u, from 0.", values={ZERO: ZERO}, parity=-1,
        eventual=_eventual_si,
    ),
    Function(
        "cos_integral",
        Spelling(
            "CosIntegral", "Ci", r"\operatorname{Ci}", "", "_like(u, _special.sici(u + 0j)[1])",
        ),
        acb.ci,
        partials=[lambda u: over(call("cos", u), u)],
        summary="The integral Ci of cos(u)/u, from infinity.",
        cut=lambda u: u, values={ZERO: UNDEFINED}, eventual=_eventual_ci,
    ),
)
# fmt: on
