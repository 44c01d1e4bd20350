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
    values = list(map(arbitrary, range(polynomials[0].context().nvars())))
    for x in range(len(values)):
        images = [modular_image(p, x, values, _PRIME) for p in polynomials]
        f, g = (
            sum((p * arbitrary(i + shift) for i, p in enumerate(images)), nmod_poly([], _PRIME))
            for shift in (1000, 2000)
        )
        if f.degree() > 0 and not f.resultant(g):
            return False
    return True


def arbitrary(index: int, prime: int = _PRIME) -> int:
    """A fixed residue, with no small relation to those of other indices."""
    return pow(5, (index + 11) ** 3, prime)


def modular_image(p: Poly, x: int, values: Sequence[int], prime: int) -> nmod_poly:
    """`p` modulo the prime, with `values` for all the variables but `x`."""
    require("degree", magnitude(degree := max(int(p.degrees()[x]), 0)), "this gcd")
    dense = [0] * (degree + 1)
    for monomial, c in p.terms():
        others = (pow(values[i], int(k), prime) for i, k in enumerate(monomial) if k and i != x)
        dense[monomial[x]] += math.prod(others, start=int(c.p % prime) * pow(int(c.q), -1, prime))
    return nmod_poly([c % prime for c in dense], prime)
