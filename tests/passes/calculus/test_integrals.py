"""Antiderivatives and definite integrals against mpmath."""

import itertools

import calculus
import pytest
import seeded
from hypothesis import given
from oracle import DoubtError, mp

import saec
from saec.ir import UNDEFINED
from saec.passes.algorithms.integration import antiderivative, definite, quadrature

PLACES = [mp.mpc("0.31", "0.47"), mp.mpc("-1.3", "-0.2"), mp.mpf("0.53"), mp.mpf("-2.2")]


def slope(u, z):
    step = mp.mpf(10) ** -30
    return (calculus.at(u, z + step) - calculus.at(u, z - step)) / (2 * step)


def check_antiderivative(f, tally):
    found = saec.integrate(f, "x")
    with tally:
        if calculus.lasts(found, "integrate") or calculus.lasts(found, "root_of"):
            raise DoubtError
        for z in PLACES:
            wanted = calculus.at(f, z)
            assert abs(slope(found, z) - wanted) < 1e-20 * (1 + abs(wanted)), f


@given(seeded.draws)
def test_derivative_integrates_back(tally, draw):
    tally.most_skipped = 0.1
    check_antiderivative(saec.diff(calculus.elementary(draw, draw.randint(1, 3)), "x"), tally)


def rational(draw):
    def polynomial(degree):
        return " + ".join(
            [f"({draw.randint(-3, 3)})*x^{k}" for k in range(1, degree)]
            + [f"x^{degree}", calculus.small(draw)]
        )

    below = "*".join(f"({polynomial(draw.randint(1, 4))})^{draw.randint(1, 2)}" for _ in "ab")
    return saec.compile(f"({polynomial(draw.randint(1, 5))})/({below})")


@seeded.fewer
@given(seeded.draws)
def test_every_rational_function_is_integrated(draw):
    f = rational(draw)
    found = saec.integrate(f, "x")
    assert not calculus.lasts(found, "integrate") and "sqrt(-1)" not in str(found)
    a, b = saec.compile("1000/997"), saec.compile("1000/997 + 1/10^30")
    with mp.workdps(90):
        rise = calculus.number(found.subs("x", b)) - calculus.number(found.subs("x", a))
        wanted = calculus.at(f, mp.mpf(1000) / 997)
        assert abs(rise * 10**30 - wanted) < 1e-15 * (1 + abs(wanted))


def rough_integrand(draw):
    """With the points in -4 to 4 at which it may jump or be unbounded."""
    c, k = draw.choice([-1, 0, 1, 2]), draw.choice([2, 3])
    turns = [j * mp.pi / 2 for j in range(-2, 3)]
    return draw.choice(
        [
            (f"abs(x - {c})", [c]), (f"floor(x - {c})", range(-4, 5)),
            (f"sign(x^2 - {k})", [-mp.sqrt(k), mp.sqrt(k)]),
            (f"1/({k} + cos(x))", []), (f"1/({k} + sin(x)^2)", []), (f"1/(x - {c})", [c]),
            (f"1/(x - {c})^2", [c]), (f"ln(abs(x - {c}))", [c]), (f"1/sqrt(abs(x - {c}))", [c]),
            (f"piecewise(x^2, x < {c}, exp(x))", [c]), ("abs(cos(x))", turns), ("tan(x)", turns),
            (f"sqrt(x - {c})", [c]), ("sqrt(1 - cos(x))", [0]), (f"max(x, {c})", [c]),
            (f"atan(1/(x - {c}))", [c]), (f"1/(x^2 + {k})", []), ("x", []),
            (f"(x^2 + 1)/(x^4 + {k - 1})", []),
        ]
    )  # fmt: skip


def check_definite(draw, tally):
    (u, first), (v, second) = rough_integrand(draw), rough_integrand(draw)
    f = saec.compile(f"{u} {draw.choice('+**')} {v}" if draw.random() < 0.6 else u)
    a, b = (saec.compile(f"{k}/2") for k in draw.sample(range(-8, 9), 2))
    found = saec.integrate(f, "x", a, b)
    with tally, mp.workdps(30):
        if calculus.lasts(found, "integrate"):
            raise DoubtError
        low, high = sorted(map(float, (a, b)))
        cuts = sorted({mp.mpf(p) for p in (low, high, *first, *second) if low <= p <= high})

        def total(gap):
            with mp.workdps(15):
                parts = [
                    mp.quad(
                        lambda x: calculus.at(f, x), [p + gap, (p + q) / 2, q - gap], maxdegree=6
                    )
                    for p, q in itertools.pairwise(cuts)
                ]
            return mp.fsum(parts) * (1 if a < b else -1)

        step = mp.mpf(10) ** -20
        sides = [p + s * step for p in cuts for s in (-1, 1) if low < p + s * step < high]
        if any(abs(calculus.at(f, x)) * step > 1e-3 for x in sides):
            assert found is UNDEFINED or "Infinity" in str(found), (f, a, b)
        else:
            assert found is not UNDEFINED and "Infinity" not in str(found), (f, a, b)
            assert abs(total(mp.mpf(10) ** -13) - calculus.number(found)) < 2e-3, (f, a, b)


@seeded.fewer
@given(seeded.draws)
def test_definite_integral_agrees_or_is_declined(tally, draw):
    tally.most_skipped = 0.3
    check_definite(draw, tally)


@pytest.mark.parametrize(
    ("f", "a", "b"),
    [
        ("x^x", "0", "1"),
        ("exp(-x^3)*cos(x)", "0", "Infinity"),
        ("1/sqrt(1 + x^5)", "0", "Infinity"),
        ("cos(x)/sqrt(1 - x^2)", "-1", "0"),
        ("ln(x)*sin(sin(x))", "0", "2"),
    ],
)
def test_digits_of_an_integral_without_closed_form(f, a, b):
    u = saec.compile(f)
    ends = [mp.inf if end == "Infinity" else int(end) for end in (a, b)]
    found = saec.integrate(f, "x", a, b)
    assert found.head == "integrate"
    formula = eval(
        f"lambda x: {str(u).replace('^', '**')}",
        {name: getattr(mp, name) for name in calculus.FUNCTIONS},
    )
    with mp.workdps(60):
        points = [0, 1, 3, 6, 20] if "exp" in f else [ends[0], ends[0] + mp.mpf(1) / 2, ends[1]]
        assert abs(mp.mpf(saec.evaluate(found, digits=20)) - mp.quad(formula, points)) < 1e-19


def test_quadrature_certifies_nothing_of_a_divergent_integral():
    with pytest.raises(saec.SaecError, match="cannot certify"):
        saec.evaluate("integrate(x^x/x, x, 0, 1)")


def test_false_antiderivative_is_not_given(monkeypatch):
    def on_one_branch(integrator, f, x):
        return x**2 / 2

    monkeypatch.setattr(antiderivative, "METHODS", [on_one_branch])
    assert saec.integrate("sqrt(y^2)", "y").head == "integrate"


def test_missed_jump_is_caught_by_quadrature(monkeypatch):
    monkeypatch.setattr(definite, "analytic_pieces", lambda us, x, whole, doubts: [whole])
    with pytest.warns(saec.SaecWarning, match="disagrees with quadrature"):
        assert saec.compile("integrate(1/(3 + cos(y)), y, 0, 5)").head == "integrate"


def test_interrupt_comes_through_quadrature(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(quadrature, "_is_regular", lambda *_: True)
    monkeypatch.setattr(quadrature.AnalyticEvaluator, "value", interrupt)
    with pytest.raises(KeyboardInterrupt):
        saec.integrate("y^7", "y", 0, 3)
