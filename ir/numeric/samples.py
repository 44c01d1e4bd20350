"""The seeded points at which expressions are compared."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence

from flint import acb, arb, fmpq

from saec.ir.nodes import Symbol

#: The value of each symbol. It is called under the working precision.
Point = Callable[[Symbol], acb]


def drawn(*seed: object) -> fmpq:
    """A fraction in (0, 1) that depends on the seed alone, and not on Python's hash seed."""
    state = zlib.crc32(repr(seed).encode())
    for _ in range(3):  # CRCs of similar seeds are linearly related; squaring mixes them
        state = (state * (2 * state + 1) >> 16 ^ state * 40503) & 0xFFFFFFFF
    return fmpq(2 * state + 1, 2**33)


def complex_point(seed: int, width: int = 3) -> Point:
    """Symbols anywhere in a square around 0."""
    return lambda x: acb(
        *(arb(width * (drawn(*key) - fmpq(1, 2))) for key in ((x.name, seed), (seed, x.name)))
    )


def real_point(seed: int, low: int | fmpq, high: int | fmpq) -> Point:
    return lambda x: acb(low + (high - low) * drawn(x.name, seed))


SAMPLE_POINTS: Sequence[Point] = (
    complex_point(1),
    real_point(2, -1, 0),
    complex_point(3),
    real_point(4, 0, 1),
    real_point(5, -4, -1),
    real_point(6, -3, 3),
)


#: Where a formula with parameters is most apt to be meant.
POSITIVE_POINT = real_point(7, 2, 3)


#: Beyond the first branches of the inverse functions.
FAR_POINTS = [*(complex_point(seed, 30) for seed in range(10, 16)), real_point(16, -40, 40)]
