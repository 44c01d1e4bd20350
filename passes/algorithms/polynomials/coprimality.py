"""Whether polynomials share a factor, decided without taking a gcd, so that it can check one."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import nmod_poly

from saec.ir.limits import magnitude, require
from saec.passes.algorithms.polynomials.ring import Poly

_PRIME = 2**61 - 1


def are_coprime(polynomials: Sequence[Poly]) -> bool:
    """Whether they have integer coefficients, and no common factor but 1 and -1.

    A common factor has some variable. With arbitrary values for the others, modulo a prime, it
    makes the resultant of any two combinations of them vanish, as chance all but never does.
    """
    coefficients = [c for p in polynomials for c in p.coeffs()]
    if any(c.q != 1 for c in coefficients) or math.gcd(*[int(c.p) for c in coefficients]) != 1:
        return False
    for x in range(polynomials[0].context().nvars()):
        images = [_image(p, x) for p in polynomials]
        f, g = (
            sum((p * _arbitrary(i + shift) for i, p in enumerate(images)), nmod_poly([], _PRIME))
            for shift in (1000, 2000)
        )
        if f.degree() > 0 and not f.resultant(g):
            return False
    return True


def _arbitrary(index: int) -> int:
    return pow(5, (index + 11) ** 3, _PRIME)


def _image(p: Poly, x: int) -> nmod_poly:
    degree = max(int(p.degrees()[x]), 0)
    require("degree", magnitude(degree), "checking this gcd")
    dense = [0] * (degree + 1)
    for monomial, c in p.terms():
        others = (pow(_arbitrary(i), int(k), _PRIME) for i, k in enumerate(monomial) if i != x)
        dense[monomial[x]] += math.prod(others, start=int(c.p % _PRIME))
    return nmod_poly([c % _PRIME for c in dense], _PRIME)
