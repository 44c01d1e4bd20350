"""The `scale` lowering: coefficients that a double cannot hold, or that make a power overflow.

Each node is written as a power of two times a form with moderate numbers. That power is passed
outwards, through products and sums, until it is needed. Then it goes into the bases of powers, so
that `x^200/200!` is computed from `x/64`. A power of two costs no digit.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from saec.ir.functions import function_of
from saec.ir.functions.notation import exp, ln
from saec.ir.nodes import TWO, Expr, Integer, Number, Power, Product, Sum
from saec.ir.parts import (
    base_and_exponent,
    product_of,
    scaled,
    split_coefficient,
    with_coefficient,
)
from saec.ir.traversal import fold, operands_of, postorder, rebuilt
from saec.passes.lowering.job import Job
from saec.passes.lowering.overflow import as_logarithm

#: In bits: what is passed outwards is a multiple of the first; a coefficient beyond the second goes
#: into a high power; and a double holds a number up to the third.
_STRIDE, _MODERATE, _HELD = 512, 128, 1000
_HIGH_POWER, _MAX_POWER = 8, 10**5


class _Scaled(NamedTuple):
    """`form*2^bits`"""

    form: Expr
    bits: int


def scale(u: Expr, job: Job) -> Expr:
    """Move huge and tiny coefficients into powers: x^200/200! → c*(x/64)^200"""
    numbers = [v.value for v in postorder(u, operands_of) if isinstance(v, Number)]
    if all(abs(_bits(c)) <= _MODERATE for c in numbers):
        return u
    return _settled(fold(u, _combine, operands_of))


def _bits(c: fmpq) -> int:
    return int(c.p.bit_length() - c.q.bit_length())


def _two_to(bits: int) -> fmpq:
    return fmpq(2) ** bits


def _combine(node: Expr, parts: list[_Scaled]) -> _Scaled:
    if isinstance(node, Number):
        bits = int(_bits(node.value) / _STRIDE) * _STRIDE
        return _Scaled(Number(node.value / _two_to(bits)), bits)
    if type(node) is Product:
        forms = [part.form for part in parts]
        return _Scaled(Product(forms), sum(part.bits for part in parts))
    if isinstance(node, Sum):
        bits = min((part.bits for part in parts), key=abs)
        return _Scaled(Sum([_settled(part, bits) for part in parts]), bits)
    if type(node) is Power or function_of(node):
        return _applied(node, parts)
    return _Scaled(rebuilt(node, list(map(_settled, parts))), 0)


def _applied(node: Expr, parts: list[_Scaled]) -> _Scaled:
    """A power or a call. Its value may be ordinary though its argument is not."""
    form, bits = parts[0]
    coefficient, factors = split_coefficient(form)
    if bits and _into_powers(coefficient * _two_to(bits), factors) is None:
        if type(node) is Power and isinstance(n := node.exponent, Number):
            inside = bits % int(n.value.q)
            outside = int((n.value * (bits - inside)).p)
            if inside < _STRIDE and abs(outside) < _MAX_POWER * _STRIDE:
                return _Scaled(Power(_settled(_Scaled(form, inside)), n), outside)
        if abs(bits) > _HELD and (found := as_logarithm(node)) and found[0] is node.children[0]:
            total = Sum((ln(form), Product((Number(bits), ln(TWO)))))
            return _Scaled(product_of([total, *found[1]]), 0)
    return _Scaled(rebuilt(node, [_settled(part, may_split=False) for part in parts]), 0)


def _settled(part: _Scaled, outside: int = 0, *, may_split: bool = True) -> Expr:
    """Its value over 2^outside. A coefficient beyond a double is split in two as a last resort."""
    bits = part.bits - outside
    coefficient, factors = split_coefficient(part.form)
    coefficient *= _two_to(bits)
    size = _bits(coefficient)
    if abs(size) > _MODERATE and (found := _into_powers(coefficient, factors)) is not None:
        return found
    if abs(size) <= _HELD or not factors:
        return with_coefficient(coefficient, factors) if bits else part.form
    for i, factor in enumerate(factors):
        if factor.head == "exp":
            shifted = exp(Sum((factor.children[0], Product((Number(size), ln(TWO))))))
            others = (*factors[:i], shifted, *factors[i + 1 :])
            return with_coefficient(coefficient / _two_to(size), others)
    if abs(size) > 2 * _HELD or not may_split:  # the back end will say that it is too large
        return with_coefficient(coefficient, factors)
    half = _two_to(size // 2)
    return Product((Number(half), with_coefficient(coefficient / half, factors)))


def _into_powers(coefficient: fmpq, factors: tuple[Expr, ...]) -> Expr | None:
    """Each base takes the same share, with as few bits as leave the coefficient moderate."""
    size = _bits(coefficient)
    exponents = [
        int(n) if isinstance(n, Integer) else 0 for _, n in map(base_and_exponent, factors)
    ]
    degree = sum(map(abs, exponents))
    is_worthwhile = degree > 1 and (abs(size) > _HELD or max(map(abs, exponents)) >= _HIGH_POWER)
    if not is_worthwhile or degree > _MAX_POWER or abs(size) > _HELD * degree:
        return None
    whole, fraction = divmod(size / degree, 1)
    digits = max((degree // _MODERATE).bit_length() - 1, 0)
    share = _two_to(int(whole) - digits) * round(2 ** (fraction + digits))
    shared = [
        Power(scaled(base, share if n > 0 else 1 / share), Number(n)) if n else factor
        for factor, n in zip(factors, exponents, strict=True)
        for base in base_and_exponent(factor)[:1]
    ]
    return with_coefficient(coefficient / share**degree, shared)
