"""The hyperbolic functions and their inverses."""

from __future__ import annotations

from flint import acb

from saec.ir.functions.entry import Family, Function, Spelling, Wave
from saec.ir.functions.notation import (
    I_PI,
    QUARTER_TURN,
    exp,
    inverse,
    inverse_root,
    ln,
    one_plus_square,
    root,
)
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    ONE,
    TWO,
    UNDEFINED,
    ZERO,
    Number,
    Power,
    Sum,
)
from saec.ir.parts import call, minus, over

HYPERBOLIC = Family("sinh", "cosh", 1)


# fmt: off
ENTRIES = (
    Function(
        "sinh", Spelling("Sinh", "sinh", r"\sinh", "sinh", "sinh"), acb.sinh,
        partials=[lambda u: call("cosh", u)],
        values={ZERO: ZERO, QUARTER_TURN: IMAGINARY_UNIT}, parity=-1, half_period=I_PI,
        undoes="asinh", wave=Wave(HYPERBOLIC, 1, 0),
        exponential=lambda u: over(minus(exp(u), inverse(exp(u))), TWO),
        is_reserved=True,
    ),
    Function(
        "cosh", Spelling("Cosh", "cosh", r"\cosh", "cosh", "cosh"), acb.cosh,
        partials=[lambda u: call("sinh", u)], is_nonnegative=True,
        values={ZERO: ONE, QUARTER_TURN: ZERO}, parity=1, half_period=I_PI,
        wave=Wave(HYPERBOLIC, 0, 1),
        exponential=lambda u: over(Sum((exp(u), inverse(exp(u)))), TWO),
        is_reserved=True,
    ),
    Function(
        "tanh", Spelling("Tanh", "tanh", r"\tanh", "tanh", "tanh"), acb.tanh,
        partials=[lambda u: Power(call("cosh", u), Number(-2))],
        values={ZERO: ZERO, QUARTER_TURN: UNDEFINED}, parity=-1,
        half_period=I_PI, half_period_sign=1, wave=Wave(HYPERBOLIC, 1, -1),
        definition=lambda u: over(call("sinh", u), call("cosh", u)),
        is_reserved=True,
    ),
    Function(
        "asinh", Spelling("ArcSinh", "asinh", r"\operatorname{arsinh}", "asinh", "arcsinh"),
        acb.asinh,
        partials=[lambda u: inverse_root(one_plus_square(u))],
        aliases=["arcsinh", "arsinh"], cut=one_plus_square,
        values={ZERO: ZERO, IMAGINARY_UNIT: QUARTER_TURN}, parity=-1,
        angle=(HYPERBOLIC, lambda u: u, lambda u: root(one_plus_square(u))),
        exponential=lambda u: ln(Sum((u, root(one_plus_square(u))))),
    ),
)
# fmt: on
