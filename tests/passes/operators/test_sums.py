"""Closed forms against the sums themselves, and against SymPy on whether there is one."""

import oracle
import sympy
from hypothesis import given
from seeded import draws, fewer
from sympy.concrete.gosper import gosper_term

import saec
from saec.ir import UNDEFINED

KERNELS = [
    "1", "1", "2^k", "(-1)^k", "x^k", "x^(2*k + 1)/3^k", "exp(k*x)", "k!", "1/k!", "k!/(2*k)!",
    "binomial(2*k, k)/4^k", "tgamma(k + x)/k!", "binomial(k + x, k)",
]  # fmt: skip


def term(draw):
    def linear():
        return f"({draw.choice([1, 1, 2])}*k + {draw.choice([1, 2, 3, 5, 'x'])})"

    above, below = ("*".join(["1", *[linear() for _ in range(draw.randint(0, 2))]]) for _ in "ab")
    return f"{above}/({below})*{draw.choice(KERNELS)}"


def assert_agrees(closed, source, low):
    for n in range(low - 1, low + 5):
        point = {"x": oracle.mp.mpc("0.3", "0.2"), "n": oracle.mp.mpf(n)}
        wanted = oracle.value(saec.parse(source), point)
        assert abs(oracle.value(closed, point) - wanted) < 1e-60 * (1 + abs(wanted))


@fewer
@given(draws)
def test_a_telescoping_sum_has_its_closed_form(draw):
    antidifference, low = term(draw), draw.randint(1, 3)
    body = f"{antidifference.replace('k', '(k + 1)')} - {antidifference}"
    if "binomial" in body or "tgamma" in body:  # as a rational multiple of one kernel
        ratio = saec.simplify(f"({antidifference.replace('k', '(k + 1)')})/({antidifference})")
        body = f"({ratio} - 1)*{antidifference}"
    source = f"sum({body}, k, {low}, n)"
    closed = saec.compile(source)
    assert "sum" not in str(closed)
    assert_agrees(closed, source, low)


@fewer
@given(draws)
def test_a_sum_stays_only_if_sympy_finds_no_antidifference(draw):
    u = saec.compile(term(draw))
    closed = saec.compile(source := f"sum({u}, k, 1, n)")
    if closed.head == "sum":
        assert gosper_term(saec.to_sympy(u), sympy.Symbol("k")) is None
    else:
        assert_agrees(closed, source, 1)


@fewer
@given(draws)
def test_long_and_short_ranges_give_the_same(draw):
    """Short ones are written out; poles in the range must show in both."""
    shift = draw.randint(-150, 150)
    u = draw.choice(
        [f"1/((k + {shift})*(k + {shift + 2}))", f"(k + {shift})^3/2^k", "(k^2 - 1)/(k - 1)"]
    )
    low, high = draw.randint(-100, 10), draw.randint(120, 200)
    pieces = " + ".join(f"sum({u}, k, {a}, {min(a + 49, high)})" for a in range(low, high + 1, 50))
    assert saec.compile(f"sum({u}, k, {low}, {high})") is saec.compile(pieces)


@fewer
@given(draws)
def test_columns_of_numbers_are_what_substitution_gives(draw):
    u = draw.choice(["(k - 2)^k", "1/(k - 3) - -k", "(k - 1)!/2^k", "k^(1/2)", "0^(k - 1)"])
    low = draw.randint(-2, 4)
    wanted = [saec.compile(u.replace("k", f"({j})")) for j in range(low, low + 4)]
    assert list(saec.compile(f"table({u}, k, {low}, {low + 3})")) == wanted
    assert (saec.compile(f"product({u}, k, {low}, {low + 3})") is UNDEFINED) == (
        UNDEFINED in wanted
    )
