"""Lengths, angles and real roots."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, arb, fmpq

from saec.ir.functions.entry import Approach, Facts, Function, Spelling
from saec.ir.functions.notation import (
    ln,
    root,
    square,
    times,
    times_i,
)
from saec.ir.functions.steps import signum
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    ONE,
    PI,
    TWO,
    ZERO,
    Expr,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.parts import call, negated, opposite, over, split_coefficient, terms_of
from saec.ir.ranges import NONNEGATIVE, Range

_THIRD = Number(fmpq(1, 3))


def angle_of(y: Expr, x: Expr) -> Expr:
    return call("atan2", y, x)


def real_cube_root_of(u: Expr) -> Expr:
    return call("cbrt", u)


def length(sides: Sequence[Expr]) -> Expr:
    """That of a real vector."""
    if len(sides) == 1:
        return call("abs", *sides)
    halves = sides[: len(sides) // 2], sides[len(sides) // 2 :]
    return call("hypot", *[length(half) if half[1:] else half[0] for half in halves])


def absolute_value(facts: Facts, u: Expr) -> Expr | None:
    """Absolute value: abs(u) → u if u is not negative, and -u if it is not positive"""
    signs = facts.signs(u)
    if signs is None or signs >= {-1, 1}:
        return None
    return u if -1 not in signs else negated(u) if facts.is_constant(u) else opposite(u)


def modulus(facts: Facts, u: Expr) -> Expr | None:
    """abs(a + b*sqrt(-1)) → sqrt(a^2 + b^2), for numbers a and b."""
    terms = {unit: c for c, unit in map(split_coefficient, terms_of(u))}
    if not {(), (IMAGINARY_UNIT,)}.issuperset(terms):
        return None
    return root(Sum([square(Number(c)) for c in terms.values()]))


def angle_of_point(facts: Facts, y: Expr, x: Expr) -> Expr | None:
    """atan2(y, x) → atan(y/x), plus or minus pi left of the origin, where the signs are known."""
    if (run := facts.sign(x)) == 1 and facts.is_real(y):
        return call("atan", over(y, x))
    if run is None or (rise := facts.sign(y)) is None:
        return None
    if run == 0:
        return times(rise, 2, PI)
    return Sum((call("atan", over(y, x)), negated(PI) if rise < 0 else PI))


def _eventual_angle(at: Approach, place: Expr, y: Expr, x: Expr) -> Expr:
    if not (run := at.sign(x)):
        return times(at.sign(y), 2, PI)
    turn = ZERO if run > 0 else negated(PI) if at.sign(y) < 0 else PI
    return Sum((call("atan", over(y, x)), turn))


def hypotenuse(facts: Facts, x: Expr, y: Expr) -> Expr | None:
    """hypot(a, b) → sqrt(a^2 + b^2) for real constants, and hypot(u, 0) → abs(u)."""
    if all(facts.is_constant(u) and facts.is_real(u) for u in (x, y)):
        return root(_norm(y, x))
    return call("abs", Sum((x, y))) if ZERO in (x, y) else None


def real_cube_root(facts: Facts, u: Expr) -> Expr | None:
    """cbrt(u) → u^(1/3) or -(-u)^(1/3), where the sign is known."""
    if (sign := facts.sign(u)) is None:
        return None
    return negated(Power(negated(u), _THIRD)) if sign < 0 else Power(u, _THIRD)


def _cube_root_ball(z: acb) -> acb:
    return z if z.is_zero() else acb(z.real.sgn() * abs(z.real).root(3))


def _cube_root_increment(u: Expr, v: Expr, d: Expr) -> Expr:
    a, b = call("cbrt", u), call("cbrt", v)
    return over(d, Sum((square(a), Product((a, b)), square(b))))


def _size_increment(u: Expr, v: Expr, d: Expr) -> Expr:
    return over(Product((d, Sum((u, v)))), Sum((call("abs", u), call("abs", v))))


def _length_span(x: Range, y: Range) -> Range:
    return NONNEGATIVE.within(x.power(2).plus(y.power(2)).mapped(acb.sqrt, 1))


def _point(y: Expr, x: Expr) -> Expr:
    return Sum((x, times_i(y)))


def _norm(y: Expr, x: Expr) -> Expr:
    return Sum((square(x), square(y)))


# fmt: off
ENTRIES = (
    Function(
        "abs", Spelling("Abs", "Abs", r"\left|#\right|", "fabs", "abs", ["absolute"], "cabs"),
        lambda z: acb(abs(z)),
        partials=[lambda u: over(u, call("abs", u))],
        span=Range.size, is_real=True, jump=lambda u: u,
        wirtinger=lambda u, v: over(v, Product((TWO, call("abs", u)))),
        values={IMAGINARY_UNIT: ONE}, parity=1, identities=[absolute_value, modulus],
        increment=_size_increment, is_reserved=True,
    ),
    Function(
        "atan2", Spelling("ArcTan[x, y]", "atan2", r"\operatorname{atan2}", "atan2", "arctan2"),
        lambda y, x: acb(arb.atan2(y.real, x.real)),
        partials=[lambda y, x: over(x, _norm(y, x)), lambda y, x: over(negated(y), _norm(y, x))],
        parameters=["y", "x"], aliases=["arctan2"],
        summary="The angle of the real point (x, y), above -pi and up to pi; 0 at the origin.",
        takes_reals=True, cut=_point, jump=_norm, identities=[angle_of_point],
        eventual=_eventual_angle,
        exponential=lambda y, x: over(ln(over(_point(y, x), root(_norm(y, x)))), IMAGINARY_UNIT),
    ),
    Function(
        "hypot",
        Spelling("", "codegen.cfunctions.hypot", r"\operatorname{hypot}", "hypot", "hypot"),
        lambda x, y: acb(abs(acb(x.real, y.real))),
        partials=[
            lambda x, y: over(x, call("hypot", x, y)), lambda x, y: over(y, call("hypot", x, y)),
        ],
        parameters=["x", "y"], summary="The distance of the real point (x, y) from the origin.",
        takes_reals=True, span=_length_span, jump=_norm, identities=[hypotenuse],
        definition=lambda x, y: root(_norm(y, x)),
    ),
    Function(
        "cbrt", Spelling("CubeRoot", "", r"\sqrt[3]{#}", "cbrt", "cbrt"), _cube_root_ball,
        partials=[lambda u: over(_THIRD, square(call("cbrt", u)))],
        summary="The real cube root; u^(1/3) is the principal one.",
        takes_reals=True, span=lambda r: r.mapped(_cube_root_ball, 1), jump=lambda u: u,
        parity=-1, identities=[real_cube_root], increment=_cube_root_increment,
        definition=lambda u: Product((signum(u), Power(call("abs", u), _THIRD))),
    ),
)
# fmt: on
