import warnings
from concurrent.futures import ThreadPoolExecutor

import flint
import formulas
import oracle
from hypothesis import given, settings
from seeded import draws

import saec
from saec.ir import UNDEFINED


@settings(max_examples=max(80, settings().max_examples))
@given(draws)
def test_coefficients_agree_with_mpmath(tally, draw):
    """Where the function is analytic there must be a series, and elsewhere none, or a note."""
    u = saec.compile(
        formulas.expression(
            draw,
            3,
            formulas.ANALYTIC,
            [*"xxxx12y", "sqrt(-1)", "sqrt(2)"],
            ["2", "-1", "(1/2)", "y", "(1/x)"],
        )
    )
    a = saec.compile(draw.choice(["0", "0", "1/3", "2", "-2", "2*sqrt(-1)", "(1 + sqrt(-1))/2"]))
    centre, point = oracle.value(a, {}), {"y": oracle.mp.mpc(0.3, 0.2)}
    with tally, warnings.catch_warnings(record=True, action="always") as notes:
        wanted = oracle.taylor_coefficients(u, centre, 4, point)
        series = saec.taylor(u, "x", 3, a)
        if wanted is None:
            assert series is UNDEFINED or any("branch cut" in str(n.message) for n in notes)
        else:
            assert series is not UNDEFINED
            found = oracle.taylor_coefficients(series, centre, 4, point)
            assert all(
                abs(f - w) < 1e-20 * (1 + abs(w)) for f, w in zip(found, wanted, strict=True)
            )


@given(draws)
def test_one_coefficient_is_that_of_the_series(draw):
    u, n = (
        f"{formulas.polynomial(draw, 'x')}/(2 + x*{formulas.polynomial(draw, 'x')})",
        draw.randint(21, 90),
    )
    assert saec.series_coefficient(u, "x", n) is saec.coefficient(saec.taylor(u, "x", n), "x", n)


def test_the_ten_millionth_fibonacci_number():
    assert saec.series_coefficient("x/(1 - x - x^2)", "x", 10**7).value == flint.fmpz.fib_ui(10**7)


def test_coefficientwise_operators_stay_packed():
    u, v = (saec.trunc(f, "x", 777) for f in ("1/(1 - 2*x)", "1000/(1 - x)"))
    results = [
        saec.minf(u, v, "x"),
        saec.maxf(u, v, "x"),
        saec.dedup(u, "x", 700),
        saec.trunc(u, "x", 99),
    ]
    assert [int(saec.coefficient(w, "x", 50)) for w in results] == [1000, 2**50, 1, 2**50]
    assert all(w.polynomial._operands is None for w in (u, v, *results))


def test_flints_settings_neither_matter_nor_change():
    before = flint.ctx.cap, flint.ctx.prec, flint.ctx.threads
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda n: saec.taylor("exp(x)", "x", n), range(5, 200)))
    assert [int(saec.degree(u, "x")) for u in found] == list(range(5, 200))
    assert (flint.ctx.cap, flint.ctx.prec, flint.ctx.threads) == before


def test_a_coefficient_verifies_after_a_fractional_power(run):
    done = run("compile", "--verify", "-e", "series_coefficient(sqrt(x) + 3*x + x^(3/2), x, 1)")
    assert done.stdout == "3\n" and "0 unchecked" in done.stderr
