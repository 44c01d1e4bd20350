"""The real and imaginary parts of a constant."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.functions import function_of
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    TWO,
    UNDEFINED,
    ZERO,
    Call,
    Expr,
    Integer,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.numeric.balls import imaginary_sign
from saec.ir.parts import call, minus, negated, over
from saec.ir.traversal import fold
from saec.passes.algorithms.effort import attempt
from saec.passes.algorithms.identities.transcendental import merged_exponentials
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.engine.context import assumptions, reasoner, sign_of, simplified
from saec.passes.engine.workspace import cache, quietly

_Pair = tuple[Expr, Expr]


def rectangular(u: Expr) -> _Pair | None:
    """Of an SAE; `None` where it has a function with no form in exp and ln."""
    known: dict[Expr, _Pair | None] = cache((rectangular, assumptions()))
    with quietly():
        return fold(u, _combine, _parts, known)


def _is_real(u: Expr) -> bool:
    return bool(reasoner().is_real(u)) or imaginary_sign(u) == 0


def _parts(u: Expr) -> Sequence[Expr]:
    if u is IMAGINARY_UNIT or _is_real(u):
        return ()
    if isinstance(u, Power) and u.base.head == "exp" and isinstance(u.exponent, Integer):
        return (merged_exponentials(u),)
    if isinstance(u, Sum | Product | Power) or u.head in ("exp", "ln"):
        return u.operands
    function = function_of(u)
    is_elementary = function and function.is_analytic and (function.wave or function.cut)
    formula = function and is_elementary and (function.exponential or function.definition)
    return (simplified(formula(*u.children)),) if formula else ()


def _combine(u: Expr, inner: list[_Pair | None]) -> _Pair | None:
    if not inner:
        if u is IMAGINARY_UNIT:
            return ZERO, ONE
        return (u, ZERO) if _is_real(u) else None
    pairs = [pair for pair in inner if pair is not None]
    found = _of(u, pairs) if len(pairs) == len(inner) else None
    return None if found is None or UNDEFINED in found else found


def _of(u: Expr, pairs: list[_Pair]) -> _Pair | None:
    match u:
        case Power() if len(pairs) == 1:
            return pairs[0]
        case Sum():
            return _tidy(*map(Sum, zip(*pairs, strict=True)))
        case Product():
            return balanced(_times, pairs)
        case Power(_, Integer() as n):
            return _raised(pairs[0], int(n))
        case Power(base, Number() as r) if base is MINUS_ONE:
            return _exponential((ZERO, Product((r, PI))))
        case Power(_, Number() as r) if (logarithm := _logarithm(pairs[0])) is not None:
            size = Power(_norm(pairs[0]), over(r, TWO))
            return _times((size, ZERO), _exponential((ZERO, Product((r, logarithm[1])))))
        case Power():
            logarithm = _logarithm(pairs[0])
            return logarithm and _exponential(_times(pairs[1], logarithm))
        case Call("exp", _):
            return _exponential(pairs[0])
        case Call("ln", _):
            return _logarithm(pairs[0])
    return pairs[0]


def _tidy(real: Expr, imaginary: Expr) -> _Pair:
    a, b = map(simplified, (real, imaginary))
    return attempt(expanded, a, terms=50) or a, attempt(expanded, b, terms=50) or b


def _times(z: _Pair, w: _Pair) -> _Pair:
    (a, b), (c, d) = z, w
    return _tidy(minus(Product((a, c)), Product((b, d))), Sum((Product((a, d)), Product((b, c)))))


def _norm(z: _Pair) -> Expr:
    return Sum([Power(part, TWO) for part in z])


def _raised(z: _Pair, n: int) -> _Pair:
    if n < 0:
        z = _tidy(over(z[0], _norm(z)), over(negated(z[1]), _norm(z)))
    result: _Pair = ONE, ZERO
    for bit in f"{abs(n):b}":
        result = _times(result, result)
        if bit == "1":
            result = _times(result, z)
    return result


def _exponential(z: _Pair) -> _Pair:
    size = call("exp", z[0])
    return _tidy(Product((size, call("cos", z[1]))), Product((size, call("sin", z[1]))))


def _logarithm(z: _Pair) -> _Pair | None:
    run, rise = map(sign_of, z)
    if run is None or (rise is None and run != 1):
        return None
    size = over(call("ln", _norm(z)), TWO)
    half_turn = negated(PI) if rise == -1 else PI
    if run == 0:
        return _tidy(size, over(half_turn, TWO) if rise else ZERO)
    turn = ZERO if run > 0 else half_turn
    return _tidy(size, Sum((call("atan", over(z[1], z[0])), turn)))
