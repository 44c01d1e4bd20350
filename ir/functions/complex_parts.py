"""The parts and the conjugate of a complex number."""

from __future__ import annotations

from flint import acb

from saec.ir.functions.entry import Facts, Function, Spelling
from saec.ir.functions.notation import times_i
from saec.ir.nodes import ONE, TWO, ZERO, Call, Expr, Integer, Power, Product, Sum
from saec.ir.parts import call, factors_of, minus, negated, over, product_of

_Parts = tuple[Expr, Expr]


def _conjugate(u: Expr) -> Expr:
    return call("conjugate", u)


def real_part(u: Expr) -> Expr:
    return call("real_part", u)


def _both(u: Expr) -> _Parts:
    return real_part(u), call("imag_part", u)


def _parts(facts: Facts, u: Expr) -> _Parts | None:
    """One step inwards."""
    if facts.is_real(u):
        return u, ZERO
    if (parts := facts.rectangular(u)) is not None:
        return parts
    match u:
        case Sum(terms):
            reals, imaginaries = zip(*map(_both, terms), strict=True)
            return Sum(reals), Sum(imaginaries)
        case Call("conjugate", [v]):
            real, imaginary = _both(v)
            return real, negated(imaginary)
    known = [f for f in factors_of(u) if facts.is_real(f) or facts.rectangular(f)]
    rest = [f for f in factors_of(u) if f not in known]
    if not known:
        return None
    first, *others = known
    (a, b), (c, d) = _both(first), _both(product_of([*others, *rest]))
    return minus(Product((a, c)), Product((b, d))), Sum((Product((a, d)), Product((b, c))))


def take_real_part(facts: Facts, u: Expr) -> Expr | None:
    """Take the real part, term by term."""
    return None if (parts := _parts(facts, u)) is None else parts[0]


def take_imaginary_part(facts: Facts, u: Expr) -> Expr | None:
    """Take the imaginary part, term by term."""
    return None if (parts := _parts(facts, u)) is None else parts[1]


def conjugate_inside(facts: Facts, u: Expr) -> Expr | None:
    """Conjugate each term, factor and constant."""
    if facts.is_real(u):
        return u
    match u:
        case Call("conjugate", [v]):
            return v
        case Sum(terms):
            return Sum(map(_conjugate, terms))
        case Product(factors):
            return Product(map(_conjugate, factors))
        case Power(base, Integer() as n):
            return Power(_conjugate(base), n)
        case Call("exp", [w]):
            return call("exp", _conjugate(w))
    return None if (parts := facts.rectangular(u)) is None else minus(parts[0], times_i(parts[1]))


def rectangular_calls(u: Expr) -> tuple[Expr, Expr]:
    return call("real_part", u), call("imag_part", u)


# fmt: off
ENTRIES = (
    Function(
        "real_part", Spelling("Re", "re", r"\operatorname{Re}", "(u)", "real", complex_c="creal"),
        lambda z: acb(z.real),
        partials=[lambda u: ONE], is_real=True, is_linear=True, identities=[take_real_part],
        trend=1,
        exponential=lambda u: over(Sum((u, _conjugate(u))), TWO),
    ),
    Function(
        "imag_part",
        Spelling(
            "Im", "im", r"\operatorname{Im}", "u - u",
            "np.imag(u) if np.iscomplexobj(u) else u - u", ["imag"], "cimag",
        ),
        lambda z: acb(z.imag),
        partials=[lambda u: ZERO], is_real=True, is_linear=True, identities=[take_imaginary_part],
        exponential=lambda u: over(minus(u, _conjugate(u)), times_i(TWO)),
    ),
    Function(
        "conjugate",
        Spelling("Conjugate", "conjugate", r"\overline{#}", "(u)", "conj", complex_c="conj"),
        lambda z: z.conjugate(),
        partials=[lambda u: ONE], is_linear=True, identities=[conjugate_inside],
    ),
)
# fmt: on
