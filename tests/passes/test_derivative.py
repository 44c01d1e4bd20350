"""The chain rule through unknown functions and through branches."""

import formulas
import oracle
from hypothesis import given
from seeded import draws, fewer

import saec

DEFINITIONS = "f(u) := sin(u) + u^3; g(u, v) := exp(u/4)*v^2 + u*v"


def composition(draw, depth):
    if depth == 0:
        return draw.choice(["x", "x", "y", "2"])
    u, v = composition(draw, depth - 1), composition(draw, draw.randrange(depth))
    shapes = ["f({})", "f'({})", "g({}, {})", "g'[0,1]({}, {})", "({} + {})", "{}*{}", "cos({})"]
    return draw.choice(shapes).format(u, v)


@fewer
@given(draws)
def test_functions_may_be_defined_before_or_after_differentiating(draw):
    steps = draw.choice(["x", "x, 2", "x, y", "y, x"])
    source = f"substitute(diff({composition(draw, 3)}, {steps}), y, {draw.choice('xy1')})"
    general = saec.trace(source, verify=True).result
    assert saec.compile(str(general)) is general
    before, after = (saec.compile(f"{DEFINITIONS}; {u}") for u in (source, general))
    assert oracle.agree(before, after)


@fewer
@given(draws)
def test_the_derivative_of_piecewise_is_that_of_the_branch_taken(tally, draw):
    def value():
        return formulas.expression(draw, 2, ("sin", "exp", "max"), [*"xxy12"], ["2", "-1"])

    source = formulas.branches(draw, value).replace(", p", ", y < 0")
    point = {"x": oracle.mp.mpf(draw.uniform(-2, 2)), "y": oracle.mp.mpf(draw.uniform(-2, 2))}
    slope, step = saec.trace(f"diff({source}, x)", verify=True).result, oracle.mp.mpf(10) ** -20
    with tally:
        ahead, behind = (
            oracle.value(saec.parse(source), point | {"x": point["x"] + h}) for h in (step, -step)
        )
        wanted = (ahead - behind) / (2 * step)
        assert abs(oracle.value(slope, point) - wanted) < 1e-20 * (1 + abs(wanted))
