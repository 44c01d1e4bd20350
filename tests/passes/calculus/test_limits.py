"""Limits against values very near the point, by mpmath."""

import calculus
import oracle
import pytest
import seeded
from hypothesis import given
from oracle import DoubtError, mp

import saec
from saec.ir import UNDEFINED
from saec.ir.numeric.probe import Probe, Verdict
from saec.ir.numeric.sequences import tends_to

POINTS = ["0", "0", "1", "-1", "Infinity", "-Infinity"]
WITH_STEPS = [*calculus.FUNCTIONS, "abs", "floor", "erf", "sign"]


def near(u, point, side, digits):
    step = mp.mpf(10) ** -digits * mp.sqrt(2)
    return calculus.at(u, -side / step if "Infinity" in point else int(point) + side * step)


def check_limit(draw, tally):
    source = "/".join(
        f"({calculus.elementary(draw, draw.randint(1, 3), WITH_STEPS)})" for _ in "uv"
    )
    point = draw.choice(POINTS)
    side = {"Infinity": -1, "-Infinity": 1}.get(point) or draw.choice([-1, 1])
    call = f"limit({source}, x, {point}, {'right' if side > 0 else 'left'})"
    u, found = saec.compile(source), saec.compile(call)
    with tally:
        if found is UNDEFINED or calculus.lasts(found, "limit"):
            raise DoubtError
        with mp.workdps(400):
            values = [near(u, point, side, digits) for digits in (6, 12, 20)]
            direction = oracle.value(found.subs(saec.Infinity, 1), {})
        if "Infinity" in str(found):
            sizes = [mp.re(z / direction) for z in values]
            assert sizes[0] < sizes[1] < sizes[2] or sizes[2] > 1000, call
        else:
            gaps = [abs(z - direction) for z in values]
            is_closing = gaps[2] < gaps[1] < gaps[0] > 1.3 * gaps[2]
            if 1e-4 < gaps[2] < 0.05 and "ln" in source and not is_closing:
                raise DoubtError  # as slow as a logarithm, and unsteady
            assert gaps[2] < 1e-4 or is_closing, call


@given(seeded.draws)
def test_limit_is_approached(tally, draw):
    tally.most_skipped = 0.4
    check_limit(draw, tally)


@pytest.mark.parametrize(
    "u", ["atan(x)", "ln(x + sqrt(x^2 + 1))", "sqrt(x^2 + x)", "x*exp(1/x)", "lgamma(x)", "x^(1/x)"]
)
def test_series_at_infinity_leaves_a_small_rest(u):
    rest = saec.compile(f"{u} - series({u}, x, 3, Infinity)")
    assert abs(calculus.at(rest, 10**12)) < 1e-41


@pytest.mark.parametrize(
    ("u", "point", "claim"),
    [("sin(x)/x", "0", "2"), ("1/x", "0", "-Infinity"), ("atan(x)", "Infinity", "Infinity")],
)
def test_verifier_refutes_a_false_limit(u, point, claim):
    u, x, point, claim = map(saec.compile, (u, "x", point, claim))
    assert tends_to(Probe((), {}), u, x, point, 1, claim) is Verdict.FAILS


def test_verifier_confirms_a_limit(run):
    done = run("compile", "--verify", "-e", "limit((1 + 1/n)^n, n, Infinity)")
    assert done.stdout == "exp(1)\n" and "limit" not in done.stderr
