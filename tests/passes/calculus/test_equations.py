"""Equations that are built from their solutions."""

import itertools
import warnings

import calculus
import oracle
import pytest
import seeded
from hypothesis import given
from oracle import mp

import saec

TINY = mp.mpf(10) ** -40


def numbers(found):
    assert found.head == "set", found
    return [[calculus.number(u) for u in (row if row.head == "list" else [row])] for row in found]


def are_same(found, wanted):
    def has(rows, row):
        return any(
            all(abs(a - b) < TINY for a, b in zip(row, other, strict=True)) for other in rows
        )

    return all(has(found, row) for row in wanted) and all(has(wanted, row) for row in found)


def check_polynomial(draw):
    values = [
        draw.randint(1, 3),
        *[draw.randint(-4, 4) * draw.randint(0, 1) for _ in range(draw.randint(1, 5))],
        draw.randint(1, 5),
    ]
    source = (
        " + ".join(f"({c})*x^{k}" for k, c in enumerate(values[::-1]) if k) + f" + {values[-1]}"
    )
    chosen = draw.randint(-3, 3)
    found = numbers(saec.compile(f"solve(expand((x - {chosen})^2*({source})), x)"))
    for (z,) in found:
        assert abs((z - chosen) * mp.polyval(values, z)) < TINY
    distinct = saec.compile(
        f"p := expand((x - {chosen})*({source})); degree(cancel(p/gcd(p, diff(p, x))), x)"
    )
    assert len(found) == distinct, source


@seeded.fewer
@given(seeded.draws)
def test_polynomial_has_all_its_roots(draw):
    check_polynomial(draw)


def check_system(draw):
    """A grid of chosen points, seen in other coordinates, with the equations mixed."""
    names = "xyz"[: draw.randint(2, 3)]
    choices = ["0", "1", "-2", "1/2", "3"]
    forms, grid = [], []
    for i, name in enumerate(names):
        weights = [draw.randint(-2, 2) for _ in names[:i]]
        forms.append(
            " + ".join([name, *[f"({w})*{y}" for w, y in zip(weights, names, strict=False)]])
        )
        levels = (
            draw.sample(choices, draw.randint(1, 2))
            if draw.random() < 0.8
            else ["sqrt(2)", "-sqrt(2)"]
        )
        grid.append((weights, levels))
    products = [
        "expand(" + "*".join(f"({form} - ({level}))" for level in levels) + ")"
        for form, (_, levels) in zip(forms, grid, strict=True)
    ]
    mixed = [
        f"expand({p} + ({draw.choice(['0', '1', 'x', 'y - 2'])})*{q})"
        for p, q in itertools.pairwise(products)
    ]
    wanted = []
    for levels in itertools.product(*[levels for _, levels in grid]):
        point = []
        for (weights, _), level in zip(grid, levels, strict=True):
            point.append(oracle.value(saec.compile(level), {}) - mp.fdot(weights, point))
        wanted.append(point)
    unknowns = draw.sample(range(len(names)), len(names))
    source = (
        f"solve([{', '.join([*mixed, products[-1]])}], [{', '.join(names[i] for i in unknowns)}])"
    )
    assert are_same(numbers(saec.compile(source)), [[p[i] for i in unknowns] for p in wanted]), (
        source
    )


@seeded.fewer
@given(seeded.draws)
def test_system_gives_its_chosen_roots(draw):
    check_system(draw)


def check_real_equation(draw, tally):
    """Every change of sign on a fine grid is at a solution, or at a pole or jump."""
    functions = ["sin", "cos", "exp", "ln", "sqrt", "abs", "atan", "tan"]
    u = saec.compile(
        calculus.elementary(draw, draw.randint(1, 2), functions) + f" - {calculus.small(draw)}"
    )
    source = f"assume(x > -4, x < 4); solve({u}, x)"
    with warnings.catch_warnings(record=True, action="always") as notes:
        found = saec.compile(source)
    with tally:
        if found.head != "set" or "incomplete" in str([note.message for note in notes]):
            raise oracle.DoubtError
        if saec.Symbol("x") in found:
            raise oracle.DoubtError
        values = [z for (z,) in numbers(found)]
        assert all(
            abs(calculus.at(u, mp.re(z))) < 1e-20 and abs(mp.im(z)) < TINY for z in values
        ), source
        for z in crossings(u):
            assert any(abs(z - other) < 1e-6 for other in values), source


def crossings(u):
    def real(x):
        try:
            found = calculus.at(u, x)
        except oracle.DoubtError:
            return mp.nan
        return mp.nan if mp.im(found) else mp.re(found)

    with mp.workdps(20):
        grid = [(x, real(x)) for x in mp.linspace(-3.99, 3.987, 60)]
        for (a, left), (b, right) in itertools.pairwise(grid):
            if left * right < 0:
                for _ in range(40):
                    a, b = (a, (a + b) / 2) if left * real((a + b) / 2) <= 0 else ((a + b) / 2, b)
                if abs(real(a)) < 1e-8 > abs(real(b)):
                    yield a


@seeded.fewer
@given(seeded.draws)
def test_no_real_solution_is_lost(tally, draw):
    tally.most_skipped = 0.5
    check_real_equation(draw, tally)


def test_linear_system_with_symbols_is_satisfied():
    equations = saec.compile("[a*x + y + z - 1, x + b*y + z - 2, x + y + c*z - 3]")
    unknowns = saec.symbols("x y z")
    (solution,) = saec.solve(equations, unknowns)
    assert list(saec.cancel(equations.subs(dict(zip(unknowns, solution, strict=True))))) == [0] * 3


@pytest.mark.parametrize("p", ["x^5 - x - 1", "(x^2 + 1)^2*(x^3 - 3*x + 1)", "x^4 - pi*x + 1/3"])
def test_roots_are_numbered_real_ones_first(p):
    count = int(saec.degree(saec.expand(p), "x"))
    found = [complex(saec.root_of(p, "x", k)) for k in range(1, count + 1)]
    assert found == sorted(found, key=lambda z: (z.imag != 0, round(z.real, 9), z.imag))
    assert all(abs(calculus.at(saec.compile(p), z)) < 1e-12 for z in found)
