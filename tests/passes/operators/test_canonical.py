import itertools

import formulas
import oracle
import pytest
from hypothesis import assume, given
from seeded import draws

import saec
from saec.ir import UNDEFINED
from saec.ir.traversal import tree_size

RADICALS = [
    "sqrt(2)",
    "sqrt(6)",
    "3^(1/3)",
    "sqrt(x)",
    "sqrt(x^2 + x)",
    "(4*x + 4)^(1/4)",
    "x",
    "1",
    "2",
]


@given(draws)
def test_equal_radical_expressions_have_one_form(draw):
    a, b, c = (saec.compile(" + ".join(draw.sample(RADICALS, 2))) for _ in range(3))
    one, other = saec.radcan([a / b + 1, saec.expand(a * c + b * c) / saec.expand(b * c)])
    assert one is other is saec.radcan(a / b + 1)
    assert oracle.agree(a / b + 1, one, [{"x": oracle.mp.mpf("3.37")}])


@given(draws)
def test_trigcanon_is_identical_on_equal_polynomials(draw):
    small, large = formulas.disguised(draw)
    assert saec.trigcanon(small) is saec.trigcanon(large)


@given(draws)
def test_trigsimp_sees_through_a_disguise(draw):
    small, large = formulas.disguised(draw)
    found = saec.trigsimp(saec.expand(large))
    assert oracle.agree(saec.compile(small), found)
    assert int(saec.formula_size(found)) <= int(saec.formula_size(small))


@pytest.mark.parametrize(
    "operator",
    [
        "radsimp",
        "trigsimp",
        "trigcanon",
        "trigexpand",
        "trigreduce",
        "simplify",
        "cancel",
        "factor",
    ],
)
@given(draw=draws)
def test_the_value_is_kept(operator, tally, draw):
    atoms = [*"xxy12", "sqrt(2)", "sqrt(3)", "sin(x)", "cos(x)", "(-1)", "sqrt(-1)", "sqrt(6)"]
    u = saec.compile(
        formulas.expression(
            draw, 3, ("sin", "cos", "tan", "cosh", "exp", "ln", "acos", "abs"), atoms
        )
    )
    assume(u is not UNDEFINED)
    result = saec.apply(operator, u)
    with tally:
        assert oracle.agree(u, result)
    assert operator != "simplify" or tree_size(result) <= tree_size(u)


def truth_table(text):
    rows = itertools.product([False, True], repeat=3)
    return [
        eval(text, {"true": True, "false": False, **dict(zip("pqr", row, strict=True))})
        for row in rows
    ]


@given(draws)
def test_logic_agrees_with_truth_tables(draw):
    p, q = (formulas.proposition(draw, draw.randint(1, 4)) for _ in range(2))
    table = truth_table(p)
    assert truth_table(str(saec.compile(p))) == table == truth_table(str(saec.simplify(p)))
    assert (str(saec.simplify(p)) in ("true", "false")) == (len(set(table)) == 1)
    assert bool(saec.equivalent(p, q)) == (table == truth_table(q))


def test_explain_shows_the_basis():
    text = saec.trace(
        "radcan((((2*x - 2)/(x^3 - 1))^(-7/3) + (2/(x + 1))^(1/2))/(24*x + 24)^(1/4))"
    ).explain()
    assert "basis 2, 3, x + 1, x^2 + x + 1\n       root degrees 12, 4, 4, 3" in text
