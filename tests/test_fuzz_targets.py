"""A seeded sample of what the fuzzer tries, and the inputs with which it has found faults."""

from pathlib import Path

import pytest
from fuzz.targets import TARGETS, generated

FOUND = [
    line.split("\t")
    for line in (Path(__file__).parent / "fuzz/regressions.txt").read_text("utf-8").splitlines()
]


@pytest.mark.parametrize("kind", TARGETS)
def test_seeded_inputs(kind):
    for seed in range(12 if kind in ("program", "code") else 70):
        TARGETS[kind](generated(kind, seed))


@pytest.mark.parametrize(("kind", "text"), FOUND)
def test_regression(kind, text):
    TARGETS[kind](text.encode())
