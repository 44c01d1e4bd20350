"""Steps and corners: functions of real arguments, whose derivatives hold away from the jumps."""

from __future__ import annotations

from functools import reduce

from flint import acb, arb

from saec.ir.functions.entry import Facts, Function, Identity, Spelling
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
from saec.ir.parts import call, minus, negated, over, terms_of


def signum(u: Expr) -> Expr:
    return call("sign", u)


def _floor(u: Expr) -> Expr:
    return call("floor", u)


def _step(u: Expr) -> Expr:
    return call("heaviside", u)


def _flat(*_: Expr) -> Expr:
    return ZERO


def _zero_at_integers(u: Expr) -> Expr:
    return call("sin", Product((PI, u)))


def _is_whole(u: Expr) -> bool:
    return len(u.children) == 1 and any(f.is_whole and f.name == u.head for f in ENTRIES)


def known_sign(facts: Facts, u: Expr) -> Expr | None:
    """Take the sign of a real constant; and sign(sign(u)) → sign(u)."""
    if u.head == "sign" and _is_whole(u):
        return u
    return None if (sign := facts.compare(u, ZERO)) is None else Number(sign)


def known_step(facts: Facts, u: Expr) -> Expr | None:
    """The step is 0 below zero, 1/2 at zero, and 1 above."""
    return None if (sign := facts.compare(u, ZERO)) is None else over(Number(sign + 1), TWO)


def round_down(facts: Facts, u: Expr) -> Expr | None:
    """Round a real constant down; an integer stays."""
    return u if _is_whole(u) else None if (n := facts.floor(u)) is None else Number(n)


def round_up(facts: Facts, u: Expr) -> Expr | None:
    """Round a real constant up; an integer stays."""
    return u if _is_whole(u) else None if (n := facts.floor(negated(u))) is None else Number(-n)


def remainder_of_constants(facts: Facts, u: Expr, v: Expr) -> Expr | None:
    """mod(u, v) → u - v*floor(u/v), for real constants."""
    if (sign := facts.compare(v, ZERO)) is None:
        return None
    if sign == 0:
        return UNDEFINED
    n = facts.floor(over(u, v))
    return None if n is None else minus(u, Product((Number(n), v)))


def _extreme(name: str, side: int, facts: Facts, arguments: tuple[Expr, ...]) -> Expr:
    """Only arguments that differ by a constant are compared."""
    rivals: dict[tuple[Expr, ...], list[Expr]] = {}
    for argument in arguments:
        is_nested = argument.head == name and len(argument.children) > 1
        for u in argument.children if is_nested else (argument,):
            varying = tuple(term for term in terms_of(u) if not facts.is_constant(term))
            group = rivals.setdefault(varying, [])
            orders = [0 if u is v else facts.compare(u, v) for v in group]
            if 0 not in orders and -side not in orders:
                group[:] = [u, *[v for v, order in zip(group, orders, strict=True) if not order]]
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

    # C's own functions would drop a NaN.
    c = f"u {'>' if side > 0 else '<'} v || isnan(u) ? u : v"
    return Function(
        name, Spelling(name.title(), name.title(), "\\" + name, c, f"{name}imum", [f"f{name}"]),
        lambda *balls: acb(reduce(getattr(arb, name), [z.real for z in balls])),
        partials=[lambda *arguments: _step(lead(*arguments))],
        parameters=["u", "v"], is_variadic=True,
        summary=f"The {identity.__name__} argument, or the {identity.__name__} item of one list.",
        takes_reals=True, identities=[identity],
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
        partials=[_flat], summary="-1, 0 or 1.",
        takes_reals=True, is_whole=True, jump=lambda u: u, parity=-1, identities=[known_sign],
    ),
    Function(
        "heaviside",
        Spelling(
            "HeavisideTheta", "Heaviside", r"\operatorname{H}",
            "u > 0.0 ? 1.0 : u < 0.0 ? 0.0 : u + 0.5", "np.heaviside(u, 0.5)",
        ),
        lambda z: acb(1 + z.real.sgn()) / 2,
        partials=[_flat], summary="0 below zero, 1/2 at zero, and 1 above.",
        takes_reals=True, is_nonnegative=True, jump=lambda u: u, identities=[known_step],
        exponential=lambda u: over(plus(signum(u), 1), TWO),
    ),
    Function(
        "floor", Spelling("Floor", "floor", r"\left\lfloor #\right\rfloor", "floor", "floor"),
        lambda z: acb(z.real.floor()),
        partials=[_flat], summary="The greatest integer that is not above u.",
        takes_reals=True, is_whole=True, jump=_zero_at_integers, identities=[round_down],
    ),
    Function(
        "ceil", Spelling("Ceiling", "ceiling", r"\left\lceil #\right\rceil", "ceil", "ceil"),
        lambda z: acb(z.real.ceil()),
        partials=[_flat], summary="The least integer that is not below u.",
        takes_reals=True, is_whole=True, jump=_zero_at_integers, identities=[round_up],
        exponential=lambda u: negated(_floor(negated(u))),
    ),
    Function(
        "mod", Spelling("Mod", "Mod", r"\operatorname{mod}", _C_MOD, "mod"),
        lambda u, v: u - v * (u.real / v.real).floor(),
        partials=[lambda u, v: ONE, lambda u, v: negated(_floor(over(u, v)))],
        parameters=["u", "v"], summary="u - v*floor(u/v), which has the sign of v.",
        takes_reals=True, jump=lambda u, v: _zero_at_integers(over(u, v)),
        identities=[remainder_of_constants],
        exponential=lambda u, v: Sum((u, Product((MINUS_ONE, v, _floor(over(u, v)))))),
    ),
    _extremum("min", -1, least),
    _extremum("max", 1, greatest),
)
# fmt: on
