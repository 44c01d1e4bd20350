import formulas
import oracle
import pytest
import sympy
from hypothesis import given
from seeded import draws, many, sources

import saec
from saec.ir import UNDEFINED, find_flaw
from saec.ir.traversal import distinct_nodes
from saec.passes import STANDARD


@many
@given(sources)
def test_the_result_is_an_sae_of_the_same_value(tally, source):
    result = saec.compile(source)
    assert find_flaw(result) is None
    with tally:
        assert oracle.agree(saec.parse(source), result)


@many
@given(sources)
def test_compiling_again_changes_nothing(source):
    result = saec.compile(source)
    assert saec.compile(result, pipeline=STANDARD.select(p.name for p in STANDARD)) is result
    assert saec.compile(str(result)) is result


@pytest.mark.parametrize(
    "operator", ["expand({})", "expand_all({})", "rationalize({})", "collect({}, x)"]
)
@given(draw=draws)
def test_operators_keep_the_value(operator, tally, draw):
    source = formulas.expression(draw, 3)
    with tally:
        assert oracle.agree(saec.parse(source), saec.compile(operator.format(source)))


@given(draws)
def test_derivatives_agree_with_sympy(tally, draw):
    u = saec.compile(formulas.expression(draw, 3, formulas.ANALYTIC, atoms=[*"xxxyz23"]))
    with tally:
        if u is UNDEFINED:
            raise oracle.DoubtError
        theirs = saec.from_sympy(sympy.diff(saec.to_sympy(u), sympy.Symbol("x")))
        assert oracle.agree(theirs, saec.diff(u, "x"), oracle.POINTS[:1])


def test_deep_and_long_input():
    nest = "sin(" * 10_000 + "x" + ")" * 10_000
    assert str(saec.compile(nest)) == nest
    assert str(saec.compile("(" * 10_000 + "x" + " + 1)" * 10_000)) == "10000 + x"
    assert str(saec.compile(" + ".join(f"{k}*x" for k in range(100_000)))) == "4999950000*x"


def test_work_follows_the_distinct_nodes():
    source = "a := x\n" + "a := sin(a)*cos(a)\n" * 200 + "diff(a, x)"
    derivative = saec.compile(source)
    assert distinct_nodes(derivative) < 10_000
    with pytest.raises(saec.LimitError, match="characters of output"):
        str(derivative)


@given(draws)
def test_the_derivative_of_abs_holds_for_real_symbols(tally, draw):
    atoms = [*"xxxy2", "sqrt(-1)"]
    u = saec.compile(
        f"abs({formulas.expression(draw, 3, ('sin', 'exp', 'ln', 'asin', 'abs'), atoms)})"
    )
    point, step = oracle.POINTS[1], oracle.mp.mpf(10) ** -40
    with tally:
        ahead, here = (oracle.value(u, point | {"x": point["x"] + h}) for h in (step, 0))
        found = oracle.value(saec.diff(u, "x"), point)
        assert abs(found - (ahead - here) / step) < 1e-25 * (1 + abs(found))
