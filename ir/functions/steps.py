"""Steps and corners: functions of real arguments, whose derivatives hold away from the jumps."""

from __future__ import annotations

from functools import reduce

from flint import acb, arb

from saec.ir.functions.entry import Approach, Facts, Function, Identity, Spelling
from saec.ir.functions.notation import plus
from saec.ir.nodes import (
    MINUS_ONE,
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
from saec.ir.order import ordered
from saec.ir.parts import call, infinite_sign, minus, negated, opposite, over, terms_of
from saec.ir.ranges import WHOLE, Range, between

_MAX_COMPARED = 20


def signum(u: Expr) -> Expr:
    return call("sign", u)


def maximum(*arguments: Expr) -> Expr:
    return call("max", *arguments)


def rounded_down(u: Expr) -> Expr:
    return call("floor", u)


def _step(u: Expr) -> Expr:
    return call("heaviside", u)


def _flat(*_: Expr) -> Expr:
    return ZERO


def _zero_at_integers(u: Expr) -> Expr:
    return call("sin", Product((PI, u)))


def known_sign(facts: Facts, u: Expr) -> Expr | None:
    """Take the sign where it is known; and sign(sign(u)) → sign(u)."""
    if u.head == "sign" and len(u.children) == 1:
        return u
    return None if (sign := facts.compare(u, ZERO)) is None else Number(sign)


def known_step(facts: Facts, u: Expr) -> Expr | None:
    """The step is 0 below zero, 1/2 at zero, and 1 above."""
    return None if (sign := facts.compare(u, ZERO)) is None else over(Number(sign + 1), TWO)


def round_down(facts: Facts, u: Expr) -> Expr | None:
    """Round down; an integer stays."""
    return facts.floor(u)


def _eventual_floor(at: Approach, place: Expr, u: Expr) -> Expr:
    if infinite_sign(place):
        return minus(u, at.between(ZERO, ONE, rounded_down(u)))
    below = rounded_down(place)
    return plus(below, -1) if at.sign(minus(u, below)) < 0 else below


def round_up(facts: Facts, u: Expr) -> Expr | None:
    """Round up; an integer stays."""
    return None if (n := facts.floor(negated(u))) is None else opposite(n)


def known_remainder(facts: Facts, u: Expr, v: Expr) -> Expr | None:
    """mod(u, v) → u - v*floor(u/v), where that floor is known."""
    if (sign := facts.compare(v, ZERO)) is None:
        return None
    if sign == 0:
        return UNDEFINED
    if (n := facts.floor(over(u, v))) is None:
        return None
    rest = minus(u, Product((n, v)))
    return rest if isinstance(n, Number) else facts.expanded(rest)


def _remainder_span(u: Range, v: Range) -> Range:
    found = v.times(between(0, 1, "[)"))
    return found.within(WHOLE) if u.is_whole and v.is_whole else found


def _extreme(name: str, side: int, facts: Facts, arguments: tuple[Expr, ...]) -> Expr:
    """Arguments are compared if they differ by a constant; and a few real ones in any case."""
    if any(ends := [infinite_sign(u) * side for u in arguments]):
        others = [u for u, end in zip(arguments, ends, strict=True) if not end]
        return _of(name, *others) if others and 1 not in ends else arguments[ends.index(max(ends))]
    rivals: dict[tuple[Expr, ...], list[Expr]] = {}
    for argument in arguments:
        is_nested = argument.head == name and len(argument.children) > 1
        for u in argument.children if is_nested else (argument,):
            varying = tuple(term for term in terms_of(u) if not facts.is_constant(term))
            is_compared = len(arguments) <= _MAX_COMPARED and facts.is_real(u)
            group = rivals.setdefault(() if is_compared else varying, [])
            if not any(facts.is_at_least(*(v, u)[::side]) for v in group):
                group[:] = [u, *[v for v in group if not facts.is_at_least(*(u, v)[::side])]]
    return _of(name, *ordered(u for group in rivals.values() for u in group))


def _of(name: str, *arguments: Expr) -> Expr:
    return call(name, *arguments) if len(arguments) > 1 else arguments[0]


def least(facts: Facts, *arguments: Expr) -> Expr:
    """Drop the arguments that cannot be the least, and sort the rest."""
    return _extreme("min", -1, facts, arguments)


def greatest(facts: Facts, *arguments: Expr) -> Expr:
    """Drop the arguments that cannot be the greatest, and sort the rest."""
    return _extreme("max", 1, facts, arguments)


def _extremum(name: str, side: int, identity: Identity) -> Function:
    def lead(u: Expr, *others: Expr) -> Expr:
        rival = _of(name, *others)
        return minus(u, rival) if side > 0 else minus(rival, u)

    def in_distances(u: Expr, v: Expr) -> Expr:
        return over(Sum((u, v, Product((Number(side), call("abs", minus(u, v)))))), TWO)

    def span(*ranges: Range) -> Range:
        found = reduce(Range.greatest, [r if side > 0 else -r for r in ranges])
        return found if side > 0 else -found

    # C's own functions would drop a NaN.
    c = f"u {'>' if side > 0 else '<'} v || isnan(u) ? u : v"
    return Function(
        name, Spelling(name.title(), name.title(), "\\" + name, c, f"{name}imum", [f"f{name}"]),
        lambda *balls: acb(reduce(getattr(arb, name), [z.real for z in balls])),
        partials=[lambda *arguments: _step(lead(*arguments))],
        parameters=["u", "v"], is_variadic=True,
        summary=f"The {identity.__name__} argument, or the {identity.__name__} item of one list.",
        takes_reals=True, span=span, identities=[identity],
        jump=lambda *us: Product([lead(u, *us[:i], *us[i + 1 :]) for i, u in enumerate(us)]),
        exponential=lambda *arguments: reduce(in_distances, arguments),
    )  # fmt: skip


_C_MOD = """const double rest = fmod(u, v);
return rest != 0.0 && (rest < 0.0) != (v < 0.0) ? rest + v : rest;"""

# fmt: off
ENTRIES: tuple[Function, ...] = (
    Function(
        "sign",
        Spelling(
            "Sign", "sign", r"\operatorname{sgn}", "u > 0.0 ? 1.0 : u < 0.0 ? -1.0 : u", "sign",
        ),
        lambda z: acb(z.real.sgn()),
        partials=[_flat], summary="-1, 0 or 1.", image=between(-1, 1), trend=1,
        takes_reals=True, is_whole=True, jump=lambda u: u, parity=-1, identities=[known_sign],
        eventual=lambda at, place, u: Number(at.sign(u)),
    ),
    Function(
        "heaviside",
        Spelling(
            "HeavisideTheta", "Heaviside", r"\operatorname{H}",
            "u > 0.0 ? 1.0 : u < 0.0 ? 0.0 : u + 0.5", "np.heaviside(u, 0.5)",
        ),
        lambda z: acb(1 + z.real.sgn()) / 2,
        partials=[_flat], summary="0 below zero, 1/2 at zero, and 1 above.",
        takes_reals=True, image=between(0, 1), trend=1, jump=lambda u: u, identities=[known_step],
        exponential=lambda u: over(plus(signum(u), 1), TWO),
    ),
    Function(
        "floor", Spelling("Floor", "floor", r"\left\lfloor #\right\rfloor", "floor", "floor"),
        lambda z: acb(z.real.floor()),
        partials=[_flat], summary="The greatest integer that is not above u.", trend=1,
        takes_reals=True, is_whole=True, jump=_zero_at_integers, identities=[round_down],
        eventual=_eventual_floor,
    ),
    Function(
        "ceil", Spelling("Ceiling", "ceiling", r"\left\lceil #\right\rceil", "ceil", "ceil"),
        lambda z: acb(z.real.ceil()),
        partials=[_flat], summary="The least integer that is not below u.", trend=1,
        takes_reals=True, is_whole=True, jump=_zero_at_integers, identities=[round_up],
        exponential=lambda u: negated(rounded_down(negated(u))),
    ),
    Function(
        "mod", Spelling("Mod", "Mod", r"\operatorname{mod}", _C_MOD, "mod"),
        lambda u, v: u - v * (u.real / v.real).floor(),
        partials=[lambda u, v: ONE, lambda u, v: negated(rounded_down(over(u, v)))],
        parameters=["u", "v"], summary="u - v*floor(u/v), which has the sign of v.",
        takes_reals=True, jump=lambda u, v: _zero_at_integers(over(u, v)),
        identities=[known_remainder], span=_remainder_span,
        exponential=lambda u, v: Sum((u, Product((MINUS_ONE, v, rounded_down(over(u, v)))))),
    ),
    _extremum("min", -1, least),
    _extremum("max", 1, greatest),
)
# fmt: on
