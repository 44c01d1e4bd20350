"""The functions with real values, which are therefore not analytic in a complex argument."""

from __future__ import annotations

from flint import acb, arb

from saec.ir.functions.entry import Function, Sign, Spelling
from saec.ir.functions.notation import (
    ln,
    root,
    square,
    times,
    times_i,
)
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    ONE,
    PI,
    TWO,
    Expr,
    Number,
    Product,
    Sum,
)
from saec.ir.parts import call, negated, over, split_coefficient, terms_of


def absolute_value(sign: Sign, u: Expr) -> Expr | None:
    """abs(c) → c or -c for a real constant of known sign, and abs(abs(u)) → abs(u)."""
    known = 1 if u.head == "abs" else sign(u)
    return None if known is None else negated(u) if known < 0 else u


def modulus(sign: Sign, u: Expr) -> Expr | None:
    """abs(a + b*sqrt(-1)) → sqrt(a^2 + b^2), for numbers a and b."""
    terms = {unit: c for c, unit in map(split_coefficient, terms_of(u))}
    if not {(), (IMAGINARY_UNIT,)}.issuperset(terms):
        return None
    return root(Sum([square(Number(c)) for c in terms.values()]))


def angle_of_point(sign: Sign, y: Expr, x: Expr) -> Expr | None:
    """atan2(y, x) → atan(y/x), plus or minus pi left of the origin, where both signs are known."""
    if (rise := sign(y)) is None or (run := sign(x)) is None:
        return None
    if run == 0:
        return times(rise, 2, PI)
    slope = call("atan", over(y, x))
    return slope if run > 0 else Sum((slope, negated(PI) if rise < 0 else PI))


def _point(y: Expr, x: Expr) -> Expr:
    return Sum((x, times_i(y)))


def _norm(y: Expr, x: Expr) -> Expr:
    return Sum((square(x), square(y)))


# fmt: off
ENTRIES = (
    Function(
        "abs", Spelling("Abs", "Abs", r"\left|#\right|", "fabs", "abs"), lambda z: acb(abs(z)),
        partials=[lambda u: over(u, call("abs", u))],
        is_nonnegative=True, wirtinger=lambda u, v: over(v, Product((TWO, call("abs", u)))),
        values={IMAGINARY_UNIT: ONE}, parity=1, identities=[absolute_value, modulus],
        is_reserved=True,
    ),
    Function(
        "atan2", Spelling("ArcTan[x, y]", "atan2", r"\operatorname{atan2}", "atan2", "arctan2"),
        lambda y, x: acb(arb.atan2(y.real, x.real)),
        partials=[lambda y, x: over(x, _norm(y, x)), lambda y, x: over(negated(y), _norm(y, x))],
        parameters=["y", "x"], aliases=["arctan2"],
        summary="The angle of the real point (x, y), above -pi and up to pi; 0 at the origin.",
        takes_reals=True, cut=_point, jump=_norm, identities=[angle_of_point],
        exponential=lambda y, x: over(ln(over(_point(y, x), root(_norm(y, x)))), IMAGINARY_UNIT),
    ),
)
# fmt: on
