"""Sines and cosines of angles that are given by an inverse function."""

from __future__ import annotations

from saec.ir.functions import function_of
from saec.ir.nodes import Expr, Product
from saec.ir.parts import power_of


def of_inverse(u: Expr) -> Expr:
    """sin(acos(v)) → sqrt(1 - v^2) and its kin, which hold for every complex v. Else `u`."""
    if not (outer := function_of(u)) or not outer.wave:
        return u
    inner = function_of(angle := u.children[0])
    if not inner or not inner.angle or inner.angle[0] is not outer.wave.family:
        return u
    sides = zip(inner.angle[1:], outer.wave.powers, strict=True)
    return Product([power_of(side(*angle.children), k) for side, k in sides if k])
