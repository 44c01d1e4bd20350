"""Every yes and no, and every simplified result, against mpmath at points that the test finds."""

import random
from collections import Counter
from fractions import Fraction

import formulas
import oracle
import pytest
from hypothesis import given
from oracle import mp
from seeded import draws, fewer

import saec
from saec.ir import UNDEFINED
from saec.ir.flint_state import flint_settings
from saec.ir.functions import FUNCTIONS
from saec.ir.numeric.balls import Evaluator
from saec.passes.engine.context import assumptions, current, reasoner

QUESTIONS = {
    "is_real": lambda z: _is_nought(mp.im(z)),
    "is_whole": lambda z: _is_nought(z - mp.nint(mp.re(z))),
    "is_positive": lambda z: _is_nought(mp.im(z)) and not _is_nought(z) and mp.re(z) > 0,
    "is_nonzero": lambda z: not _is_nought(z),
}


def _is_nought(z):
    if mp.mpf(10) ** -100 < abs(z) < oracle.TINY:
        raise oracle.DoubtError
    return abs(z) < oracle.TINY


def meets(condition, point):
    if condition.head not in ("real", "integer"):
        return oracle.holds(condition, point)
    z = oracle.value(condition.operands[0], point)
    return not mp.im(z) and (condition.head == "real" or mp.isint(z))


def region(draw):
    """Some conditions, and points that meet them, by rejection. None is found by saec."""
    while True:
        texts, reals = formulas.conditions(draw)
        conditions, points = list(map(saec.parse, texts)), []
        for tried in range(400):
            if tried == 100 and not points:
                break
            point = {x: _coordinate(draw, x in reals) for x in "xyz"}
            try:
                if all(meets(condition, point) for condition in conditions):
                    points.append(point)
            except oracle.DoubtError:
                continue
            if len(points) == 8:
                return texts, points


def _coordinate(draw, is_real):
    real = draw.choice([draw.randint(-4, 4), draw.randint(-24, 24) / 8, draw.uniform(-5, 5)])
    return mp.mpf(real) if is_real or draw.random() < 0.4 else mp.mpc(real, draw.uniform(-4, 4))


@pytest.fixture
def answers():
    """A reasoner that never answered would never be wrong."""
    yield (counts := Counter())
    print({key: f"{count / counts['asked']:.0%}" for key, count in counts.items()})
    least = {"is_real": 0.45, "is_nonzero": 0.2, "is_positive": 0.12, "is_whole": 0.03}
    assert all(counts[question] > share * counts["asked"] for question, share in least.items())


@given(draws)
def test_each_answer_is_true(answers, tally, draw):
    texts, points = region(draw)
    with saec.assuming(*texts):
        for _ in range(10):
            u = saec.compile(formulas.signed_expression(draw, draw.randint(1, 3)))
            if u is UNDEFINED or not u.free_symbols:
                continue
            answers["asked"] += 1
            said = {question: getattr(current(), question)(u) for question in QUESTIONS}
            answers.update(question for question, answer in said.items() if answer is not None)
            for point in points:
                with tally:
                    z = oracle.value(u, point)
                    if not mp.mpf(10) ** -20 < abs(z) < 10**20 and z:
                        raise oracle.DoubtError
                    for question, answer in said.items():
                        assert answer in (None, QUESTIONS[question](z)), (question, texts, u, point)


@fewer
@given(draws)
def test_each_result_keeps_its_value(tally, draw):
    texts, points = region(draw)
    for _ in range(4):
        source = formulas.signed_expression(draw, draw.randint(1, 3))
        operator = draw.choice(["", "", "expand", "simplify"])
        with saec.assuming(*texts):
            result = saec.trace(f"{operator}({source})", verify=True).result
        with tally:
            if saec.compile(source) is UNDEFINED:
                raise oracle.DoubtError
            # As without assumptions, a rewrite keeps the value where both sides have one.
            valued = [point for point in points if _has_value(result, point)]
            assert oracle.agree(saec.parse(source), result, valued), (texts, source, result)


def _has_value(u, point):
    try:
        return oracle.value(u, point) is not None
    except oracle.DoubtError:
        return False


@fewer
@given(draws)
def test_the_points_of_the_verifier_meet_the_conditions(tally, draw):
    texts, _ = region(draw)
    with saec.assuming(*texts), flint_settings(prec=500):
        balls = [{x: point(saec.Symbol(x)) for x in "xyz"} for point in assumptions().points]
    for ball in balls:
        with tally:
            if not all(z.is_finite() for z in ball.values()):
                raise oracle.DoubtError
            point = {x: mp.mpc(*map(_exactly, (z.real, z.imag))) for x, z in ball.items()}
            point = {x: z if z.imag else z.real for x, z in point.items()}
            assert all(meets(saec.parse(text), point) for text in texts), (texts, point)


def _exactly(ball):
    return mp.ldexp(*map(int, ball.mid().man_exp()))


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=lambda f: f.name)
def test_the_range_of_each_function(function):
    """On intervals of all kinds, each value is where the table says."""
    draw, names = random.Random(function.name), "xyz"[: len(function.parameters)]
    u, compared = saec.ir.Call(function.name, saec.symbols(list(names))), 0
    for _ in range(2 if function.name == "polylog" else 14):  # mpmath is slow at that one
        ends = {x: sorted(Fraction(draw.randint(-12, 20), 4) for _ in "ab") for x in names}
        bounds = [f"{x} >= {low}, {x} <= {high}" for x, (low, high) in ends.items()]
        with saec.assuming(*bounds):
            r = reasoner().range(u)
        for t in (0, 0.125, 0.5, 1):
            point = {x: mp.mpf(float(low + (high - low) * t)) for x, (low, high) in ends.items()}
            try:
                with mp.workdps(40 if function.name == "polylog" else mp.dps):
                    z = oracle.value(u, point)
            except oracle.DoubtError:
                continue
            compared += 1
            assert r.is_real in (None, abs(mp.im(z)) < oracle.TINY), (bounds, z)
            assert z or not r.excludes_zero
            for side, end in ((-1, r.low), (1, r.high)):
                gap = side * (mp.mpf(int(end.value.p)) / int(end.value.q) - mp.re(z))
                assert end.infinity or (gap > 0 if end.nudge else gap > -(oracle.TINY**3)), (
                    bounds,
                    z,
                )
    assert compared >= 5


def test_edges_are_among_the_points():
    with saec.assuming("x >= 1/2", "x <= 3", "integer(n)", "n > 4", "y > 0"):
        points = assumptions().points
    x, n, y = (
        [float(Evaluator(point).value(saec.Symbol(name)).real) for point in points]
        for name in "xny"
    )
    assert (min(x), max(x), min(n)) == (0.5, 3, 5)
    assert {k % 2 for k in n} == {0, 1}
    assert 0 < min(y) < 0.001 and max(y) > 3
