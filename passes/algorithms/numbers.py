"""Arithmetic on FLINT's numbers, refused in advance where the result would be too large."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from operator import add, mul
from typing import TypeVar

from flint import fmpq, fmpz

from saec.ir.limits import DIGITS_PER_BIT, log10_height, magnitude, require

_Item = TypeVar("_Item")

_SMALL_PRIME_BOUND = 2**15
#: Up to this many bits an integer is factored completely, which takes milliseconds.
_EASY_BITS = 90
#: A longer integer with no small factor is tested for being a square, but for no other power.
_TESTED_BITS = 500_000
#: Numbers this short cannot matter to any sensible limit, and skip the estimate.
_HARMLESS_BITS = 256


def balanced(combine: Callable[[_Item, _Item], _Item], items: Sequence[_Item]) -> _Item:
    """Combine neighbours, then neighbouring results, so that operands stay of like size."""
    while len(items) > 1:
        paired = list(map(combine, items[::2], items[1::2]))
        items = [*paired, items[-1]] if len(items) % 2 else paired
    return items[0]


def total(values: Sequence[fmpq]) -> fmpq:
    if len(values) == 1:
        return values[0]
    if sum(map(fmpq.height_bits, values)) > _HARMLESS_BITS:
        bits = sum(q.bit_length() for q in {value.q for value in values})
        require("digits", bits * DIGITS_PER_BIT, "this sum of fractions")
    return balanced(add, values) if values else fmpq(0)


def product(values: Sequence[fmpq]) -> fmpq:
    if sum(map(fmpq.height_bits, values)) <= _HARMLESS_BITS:
        return reduce(mul, values) if values else fmpq(1)
    above, below = sum(v.p.bit_length() for v in values), sum(v.q.bit_length() for v in values)
    require("digits", (max(above, below) - len(values)) * DIGITS_PER_BIT, "this product")
    return balanced(mul, values)


def power(base: fmpq, exponent: int) -> fmpq:
    if base.height_bits() <= 1:  # 0, 1 or -1, which take any exponent
        return base if exponent % 2 or not base else fmpq(1)
    require("digits", log10_height(base) * magnitude(exponent), "this power")
    return base**exponent


def factorial(n: int) -> fmpz:
    require("digits", math.lgamma(min(magnitude(n), 1e297) + 1) / math.log(10), "this factorial")
    return fmpz.fac_ui(fmpz(n))


@cache
def _primorial() -> fmpz:
    return fmpz.primorial_ui(fmpz(_SMALL_PRIME_BOUND))


def _remove(n: fmpz, prime: fmpz) -> tuple[fmpz, int]:
    """`n` without its factors `prime`, and their number; by squaring, as there may be millions."""
    powers, count = [prime], 0
    while n % powers[-1] == 0:
        powers.append(powers[-1] ** 2)
    for k in range(len(powers) - 2, -1, -1):
        quotient, remainder = divmod(n, powers[k])
        if not remainder:
            n, count = quotient, count + 2**k
    return n, count


def easy_factors(n: fmpz) -> list[tuple[fmpz, int]]:
    """Pairwise coprime factors of `n > 0`, all prime except perhaps a large last one."""
    factors = []
    if n.bit_length() > _EASY_BITS:
        for prime, _ in n.gcd(_primorial()).factor():
            n, count = _remove(n, prime)
            factors.append((prime, count))
    root, degree = _as_power(n)
    rest = root.factor() if root.bit_length() <= _EASY_BITS else [(root, 1)]
    return factors + [(factor, int(multiplicity) * degree) for factor, multiplicity in rest]


def multiplicity(n: fmpz, factor: fmpz) -> int:
    return _remove(n, factor)[1]


def coprime_basis(integers: Iterable[fmpz]) -> list[fmpz]:
    """Pairwise coprime numbers, primes as far as that is easy, of which each is a product."""
    pending = [factor for n in set(integers) for factor, _ in easy_factors(n)]
    basis: set[fmpz] = set()
    while pending:
        n = pending.pop()
        rival = next((m for m in sorted(basis) if m != n and m.gcd(n) != 1), None)
        if rival is None:
            basis.add(n)
        else:
            basis.remove(rival)
            common = rival.gcd(n)
            pending += [
                f for m in (common, n // common, rival // common) for f, _ in easy_factors(m)
            ]
    return sorted(basis)


def _as_power(n: fmpz) -> tuple[fmpz, int]:
    degree, k = 1, 2
    while n > 1 and (n.is_perfect_power() if n.bit_length() < _TESTED_BITS else n.is_square()):
        while (root := n.root(k)) ** k != n:
            k += 1
        n, degree = root, degree * k
    return n, degree


def perfect_power(n: fmpz) -> tuple[fmpz, int]:
    """The smallest `root`, and `degree`, with `root^degree = n`."""
    if n.bit_length() < _TESTED_BITS and not n.is_perfect_power():
        return n, 1
    factors = easy_factors(n)
    degree = math.gcd(*[multiplicity for _, multiplicity in factors])
    return (n.root(degree), degree) if degree > 1 else (n, 1)


def extract_powers(n: fmpz, degree: int) -> tuple[fmpz, fmpz]:
    """`root` and `rest` with `root^degree*rest = n`, as far as is found without hard factoring."""
    root = fmpz(1)
    if degree < n.bit_length():
        for factor, multiplicity in easy_factors(n):
            root *= factor ** (multiplicity // degree)
    return root, n if root == 1 else n // root**degree
