"""The exponential function and the logarithm."""

from __future__ import annotations

from flint import acb

from saec.ir.functions.entry import Function, Sign, Spelling
from saec.ir.functions.notation import (
    I_PI,
    QUARTER_TURN,
    exp,
    inverse,
)
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    UNDEFINED,
    ZERO,
    Call,
    Expr,
    Integer,
    Power,
    Product,
)


def logarithm_of_exponential(sign: Sign, u: Expr) -> Expr | None:
    """ln(exp(c)) → c, for a real constant c only: ln(exp(2*pi*sqrt(-1))) is 0."""
    match u:
        case Call("exp", [c]) if sign(c) is not None:
            return c
        case Power(Call("exp", [c]), Integer() as n) if sign(c) is not None:
            return Product((n, c))
    return None


# fmt: off
ENTRIES = (
    Function(
        "exp", Spelling("Exp", "exp", r"\mathrm{e}^{#}", "exp", "exp"), acb.exp,
        partials=[exp], is_nonnegative=True,
        values={ZERO: ONE, QUARTER_TURN: IMAGINARY_UNIT}, half_period=I_PI, undoes="ln",
        is_reserved=True,
    ),
    Function(
        "ln", Spelling("Log", "log", r"\ln", "log", "log"), acb.log,
        partials=[inverse],
        cut=lambda u: u, identities=[logarithm_of_exponential],
        values={ZERO: UNDEFINED, ONE: ZERO, MINUS_ONE: I_PI, IMAGINARY_UNIT: QUARTER_TURN},
        is_reserved=True,
    ),
)
# fmt: on
