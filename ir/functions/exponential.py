"""The exponential function and the logarithms."""

from __future__ import annotations

import math

from flint import acb, fmpz

from saec.ir.functions.entry import Facts, Function, Identity, Spelling
from saec.ir.functions.notation import (
    I_PI,
    QUARTER_TURN,
    exp,
    inverse,
    ln,
    plus,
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
    Number,
    Power,
    Product,
)
from saec.ir.parts import base_and_exponent, call, over, split_coefficient
from saec.ir.ranges import POSITIVE, between


def log1p(u: Expr) -> Expr:
    return call("log1p", u)


def expm1(u: Expr) -> Expr:
    return call("expm1", u)


def logarithm_of_exponential(facts: Facts, u: Expr) -> Expr | None:
    """Logarithm of an exponential: ln(exp(u)) → u

    For a real u only: ln(exp(2*pi*sqrt(-1))) is 0.
    """
    match u:
        case Call("exp", [c]) if facts.is_real(c):
            return c
        case Power(Call("exp", [c]), Integer() as n) if facts.is_real(c):
            return Product((n, c))
    return None


def _exponent_of(base: int, u: Expr) -> Expr | None:
    """The rational r with base^r = u, for a base that is no perfect power."""
    c, factors = split_coefficient(u)
    radicand, r = base_and_exponent(factors[0]) if factors else (Number(base), ZERO)
    if len(factors) > 1 or radicand is not Number(base) or not isinstance(r, Number):
        return None
    if c <= 0 or 1 not in (c.p, c.q):
        return None
    n = c.p * c.q
    k = round(math.log(int(n), base))
    return Number(r.value + (k if c.q == 1 else -k)) if fmpz(base) ** k == n else None


def power_of_ten(facts: Facts, u: Expr) -> Expr | None:
    """log10(10^r) → r, for a number r."""
    return _exponent_of(10, u)


def power_of_two(facts: Facts, u: Expr) -> Expr | None:
    """log2(2^r) → r, for a number r."""
    return _exponent_of(2, u)


def _logarithm(base: int, identity: Identity) -> Function:
    name, scale = f"log{base}", ln(Number(base))
    return Function(
        name,
        Spelling(
            name.title(), f"codegen.cfunctions.{name}", rf"\log_{{{base}}}", name, name,
            complex_c=f"clog(u) / log({base}.0)",
        ),
        lambda z: z.log() / acb(base).log(),
        partials=[lambda u: inverse(Product((u, scale)))], trend=1,
        cut=lambda u: u, values={ZERO: UNDEFINED}, identities=[identity],
        definition=lambda u: over(ln(u), scale),
    )  # fmt: skip


_COMPLEX_LOG1P = "cabs(u) < 0.5 ? 2.0 * catanh(u / (2.0 + u)) : clog(1.0 + u)"

# fmt: off
ENTRIES = (
    Function(
        "exp", Spelling("Exp", "exp", r"\mathrm{e}^{#}", "exp", "exp"), acb.exp,
        partials=[exp], image=POSITIVE, trend=1,
        values={ZERO: ONE, QUARTER_TURN: IMAGINARY_UNIT}, half_period=I_PI, undoes="ln",
        increment=lambda u, v, d: Product((exp(u), expm1(d))),
        offsets=[lambda u: plus(expm1(u), 1)], is_reserved=True,
    ),
    Function(
        "ln", Spelling("Log", "log", r"\ln", "log", "log"), acb.log,
        partials=[inverse], trend=1,
        cut=lambda u: u, identities=[logarithm_of_exponential],
        values={ZERO: UNDEFINED, ONE: ZERO, MINUS_ONE: I_PI, IMAGINARY_UNIT: QUARTER_TURN},
        increment=lambda u, v, d: log1p(over(d, u)), offsets=[lambda u: log1p(plus(u, -1))],
        is_reserved=True,
    ),
    _logarithm(10, power_of_ten),
    _logarithm(2, power_of_two),
    Function(
        "log1p",
        Spelling(
            "", "codegen.cfunctions.log1p", r"\operatorname{log1p}", "log1p", "log1p",
            complex_c=_COMPLEX_LOG1P,
        ),
        acb.log1p,
        partials=[lambda u: inverse(plus(u, 1))], trend=1,
        summary="ln(1 + u), which generated code computes well for a small u.",
        cut=lambda u: plus(u, 1), values={ZERO: ZERO, MINUS_ONE: UNDEFINED},
        definition=lambda u: ln(plus(u, 1)),
    ),
    Function(
        "expm1",
        Spelling(
            "", "codegen.cfunctions.expm1", r"\operatorname{expm1}", "expm1", "expm1",
            complex_c="cabs(u) < 1.0 ? 2.0 * cexp(u / 2.0) * csinh(u / 2.0) : cexp(u) - 1.0",
        ),
        acb.expm1,
        partials=[exp], summary="exp(u) - 1, which generated code computes well for a small u.",
        image=between(-1, None, "()"), trend=1,
        values={ZERO: ZERO}, undoes="log1p", definition=lambda u: plus(exp(u), -1),
    ),
)
# fmt: on
