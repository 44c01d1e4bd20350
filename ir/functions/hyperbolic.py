"""The hyperbolic functions and their inverses."""

from __future__ import annotations

from flint import acb

from saec.ir.functions.entry import Family, Function, Spelling, Wave
from saec.ir.functions.exponential import expm1
from saec.ir.functions.notation import (
    I_PI,
    QUARTER_TURN,
    are_real,
    at_both_ends,
    exp,
    inverse,
    inverse_root,
    ln,
    one_minus_square,
    one_plus_square,
    plus,
    root,
    square,
    times,
)
from saec.ir.functions.reciprocal import of_reciprocal
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    TWO,
    UNDEFINED,
    ZERO,
    Expr,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.parts import call, minus, negated, over
from saec.ir.ranges import NONNEGATIVE, between

HYPERBOLIC = Family("sinh", "cosh", 1)


def area_sine(u: Expr) -> Expr:
    return call("asinh", u)


def area_tangent(u: Expr) -> Expr:
    return call("atanh", u)


def _roots(u: Expr) -> Expr:
    """The root of u^2 - 1 that has its cut between -1 and 1 alone."""
    return Product((root(plus(u, -1)), root(plus(u, 1))))


def _cosh_of_atanh(u: Expr) -> Expr:
    return inverse_root(one_minus_square(u))


def _atanh_ball(z: acb) -> acb:
    """FLINT's complex one leaves a real value with an uncertain imaginary part."""
    return acb(z.real.atanh()) if are_real(z) and abs(z.real) < 1 else z.atanh()


def _atanh_slope(u: Expr) -> Expr:
    return inverse(one_minus_square(u))


# fmt: off
_WAVES = (
    Function(
        "sinh", Spelling("Sinh", "sinh", r"\sinh", "sinh", "sinh"), acb.sinh,
        partials=[lambda u: call("cosh", u)], trend=1,
        values={ZERO: ZERO, QUARTER_TURN: IMAGINARY_UNIT}, parity=-1, half_period=I_PI,
        undoes="asinh", wave=Wave(HYPERBOLIC, 1, 0),
        exponential=lambda u: over(minus(exp(u), inverse(exp(u))), TWO),
        is_reserved=True,
    ),
    Function(
        "cosh", Spelling("Cosh", "cosh", r"\cosh", "cosh", "cosh"), acb.cosh,
        partials=[lambda u: call("sinh", u)], image=between(1, None), trend=1,
        values={ZERO: ONE, QUARTER_TURN: ZERO}, parity=1, half_period=I_PI,
        undoes="acosh", wave=Wave(HYPERBOLIC, 0, 1),
        exponential=lambda u: over(Sum((exp(u), inverse(exp(u)))), TWO),
        offsets=[lambda u: plus(Product((TWO, square(call("sinh", over(u, TWO))))), 1)],
        is_reserved=True,
    ),
    Function(
        "tanh", Spelling("Tanh", "tanh", r"\tanh", "tanh", "tanh"), acb.tanh,
        partials=[lambda u: Power(call("cosh", u), Number(-2))],
        image=between(-1, 1, "()"), trend=1,
        values={ZERO: ZERO, QUARTER_TURN: UNDEFINED}, parity=-1,
        half_period=I_PI, half_period_sign=1, undoes="atanh", wave=Wave(HYPERBOLIC, 1, -1),
        definition=lambda u: over(call("sinh", u), call("cosh", u)),
        offsets=at_both_ends(lambda u: minus(ONE, over(TWO, plus(exp(Product((TWO, u))), 1)))),
        is_reserved=True,
    ),
    Function(
        "coth",
        Spelling(
            "Coth", "coth", r"\coth", "1.0 / tanh(u)", "1.0 / np.tanh(u)",
            complex_c="1.0 / ctanh(u)",
        ),
        acb.coth,
        partials=[lambda u: negated(square(call("csch", u)))],
        values={ZERO: UNDEFINED, QUARTER_TURN: ZERO}, parity=-1,
        half_period=I_PI, half_period_sign=1, undoes="acoth", wave=Wave(HYPERBOLIC, -1, 1),
        definition=lambda u: over(call("cosh", u), call("sinh", u)),
        offsets=at_both_ends(lambda u: plus(over(TWO, expm1(Product((TWO, u)))), 1)),
    ),
    Function(
        "sech", Spelling("Sech", "sech", r"\operatorname{sech}"), acb.sech,
        partials=[lambda u: Product((MINUS_ONE, call("sech", u), call("tanh", u)))],
        values={ZERO: ONE, QUARTER_TURN: UNDEFINED}, parity=1,
        half_period=I_PI, undoes="asech", wave=Wave(HYPERBOLIC, 0, -1),
        definition=lambda u: inverse(call("cosh", u)),
    ),
    Function(
        "csch", Spelling("Csch", "csch", r"\operatorname{csch}"), acb.csch,
        partials=[lambda u: Product((MINUS_ONE, call("coth", u), call("csch", u)))],
        values={ZERO: UNDEFINED, QUARTER_TURN: negated(IMAGINARY_UNIT)}, parity=-1,
        half_period=I_PI, undoes="acsch", wave=Wave(HYPERBOLIC, -1, 0),
        definition=lambda u: inverse(call("sinh", u)),
    ),
)
_ARSINH, _ARCOSH, _ARTANH = _INVERSES = (
    Function(
        "asinh", Spelling("ArcSinh", "asinh", r"\operatorname{arsinh}", "asinh", "arcsinh"),
        acb.asinh,
        partials=[lambda u: inverse_root(one_plus_square(u))], trend=1,
        aliases=["arcsinh", "arsinh"], cut=one_plus_square,
        values={ZERO: ZERO, IMAGINARY_UNIT: QUARTER_TURN}, parity=-1,
        angle=(HYPERBOLIC, lambda u: u, lambda u: root(one_plus_square(u))),
        exponential=lambda u: ln(Sum((u, root(one_plus_square(u))))),
    ),
    Function(
        "acosh", Spelling("ArcCosh", "acosh", r"\operatorname{arcosh}", "acosh", "arccosh"),
        acb.acosh,
        partials=[lambda u: inverse(_roots(u))], image=NONNEGATIVE, trend=1,
        aliases=["arccosh", "arcosh"], cut=lambda u: plus(u, -1),
        values={ONE: ZERO, ZERO: QUARTER_TURN, MINUS_ONE: I_PI},
        angle=(HYPERBOLIC, _roots, lambda u: u), exponential=lambda u: ln(Sum((u, _roots(u)))),
        offsets=[lambda u: Product((TWO, call("asinh", root(over(plus(u, -1), TWO)))))],
    ),
    Function(
        "atanh", Spelling("ArcTanh", "atanh", r"\operatorname{artanh}", "atanh", "arctanh"),
        _atanh_ball,
        partials=[_atanh_slope], trend=1,
        aliases=["arctanh", "artanh"], cut=one_minus_square,
        values={ZERO: ZERO, ONE: UNDEFINED, IMAGINARY_UNIT: times(1, 4, I_PI)}, parity=-1,
        angle=(HYPERBOLIC, lambda u: Product((u, _cosh_of_atanh(u))), _cosh_of_atanh),
        exponential=lambda u: over(minus(ln(plus(u, 1)), ln(minus(ONE, u))), TWO),
    ),
)
ENTRIES = (
    *_WAVES,
    *_INVERSES,
    of_reciprocal(
        _ARTANH, "acoth", Spelling("ArcCoth", "acoth", r"\operatorname{arcoth}"), _atanh_slope,
        {ZERO: QUARTER_TURN, ONE: UNDEFINED}, ["arccoth", "arcoth"], at_zero=1j,
    ),
    of_reciprocal(
        _ARCOSH, "asech", Spelling("ArcSech", "asech", r"\operatorname{arsech}"),
        lambda u: negated(inverse(Product((square(u), _roots(inverse(u)))))),
        {ONE: ZERO, MINUS_ONE: I_PI, ZERO: UNDEFINED}, ["arcsech", "arsech"],
    ),
    of_reciprocal(
        _ARSINH, "acsch", Spelling("ArcCsch", "acsch", r"\operatorname{arcsch}"),
        lambda u: negated(over(inverse_root(one_plus_square(inverse(u))), square(u))),
        {ZERO: UNDEFINED, IMAGINARY_UNIT: negated(QUARTER_TURN)}, ["arccsch", "arcsch"],
    ),
)
# fmt: on
