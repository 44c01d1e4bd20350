"""Derivatives that are accumulated in code, against those that are written out."""

import random

import formulas
import models
import numpy as np
import programs
import pytest

import saec
from saec.ir.nodes import Call, List
from saec.passes.lowering.derivatives.accumulation import accumulate
from saec.passes.lowering.job import Arithmetic, Job


def operations(source):
    return programs.operations(saec.emit(source, "c"))


def values(source, names, point):
    with np.errstate(all="ignore"):
        return saec.lambdify(source, names)(*point)


def written_out(source, names, point):
    return values(saec.compile(source), names, point)


def random_model(draw):
    """Definitions that use one another, so that the graph is shared."""
    names, lines = ["x", "y", "z"], []
    for k in range(6):
        atoms = [*names[-3:], *names[-2:], "x", "y", "z", "2"]
        functions = ("sin", "exp", "atan", "tanh", "abs", "hypot", "max", "cos")
        u = formulas.expression(draw, 2, functions, atoms, ["2", "3", "-1"])
        if draw.random() < 0.2:
            u = f"piecewise({u}, x > y, sqrt(y - x)*{names[-1]})"
        lines.append(f"d{k} := {u} + {draw.choice(names)}/3")
        names.append(f"d{k}")
    statement = draw.choice([
        "gradient(d5*d4, [x, y, z])", "jacobian([d5, d4, d3, d2], [x, y])", "diff([d5, d4], x)",
        "hessian(d3, [x, y, z])", "jacobian([d5, d3], [x, y, z])",
        "g := gradient(d5, [x, y]); dot(g, g)",
    ])  # fmt: skip
    return "; ".join([*lines, statement])


def test_random_models(run):
    draw, sources, judged = random.Random(3), [], 0
    for _ in range(40):
        source = random_model(draw)
        if "Undefined" in str(saec.compile(source)):
            continue
        sources.append(source)
        for point in ((0.31, 0.83, -0.57), (0.71, -0.23, 0.47)):
            wanted = written_out(source, "x y z", point)
            if np.all(np.abs(wanted) < 1e6):
                found = values(source, "x y z", point)
                np.testing.assert_allclose(found, wanted, rtol=1e-7, atol=1e-8, err_msg=source)
                judged += 1
    assert judged > 50
    flags = "--emit", "c", "--verify", "--time-passes"
    assert "accumulate" in run("compile", "-", *flags, input="\n".join(sources[:6])).stderr


@pytest.mark.parametrize("name", models.MODELS)
def test_a_gradient_costs_a_few_times_its_function(name):
    for size in (4, 12):
        model = models.MODELS[name](size)
        assert operations(model.gradient) <= 4 * operations(model.function)
    model = models.MODELS[name](3)
    point = [random.Random(x).uniform(-1, 1) for x in model.variables]
    wanted = written_out(model.gradient, model.variables, point)
    np.testing.assert_allclose(values(model.gradient, model.variables, point), wanted, rtol=1e-9)


def test_the_cheaper_direction_is_taken():
    def mode(functions, variables):
        job = Job(Arithmetic())
        accumulate(List(Call("diff", (u, x)) for u in functions for x in variables), job)
        return {step.rule.name for step in job.steps}

    variables, levels = saec.symbols("a b c d e f"), [saec.compile("a*b + c*d*e*f")]
    for k in range(12):
        levels.append(saec.sin(levels[-1]) + k * levels[-1])
    assert mode(levels[-1:], variables) == {"reverse"}
    assert mode(levels, variables[:2]) == {"forward"}


def test_structural_zeros_cost_nothing():
    def rosenbrock(n):
        terms = " + ".join(f"100*(x{k + 1} - x{k}^2)^2 + (1 - x{k})^2" for k in range(n - 1))
        return f"hessian({terms}, [{', '.join(f'x{k}' for k in range(n))}])"

    assert saec.emit(rosenbrock(60), "c").count("\n    out[") == 3 * 60 - 2
    assert operations(rosenbrock(60)) < 20 * 60
    names, point = [f"x{k}" for k in range(12)], np.linspace(-1, 1, 24).reshape(12, 2)
    wanted = written_out(rosenbrock(12), names, point)
    np.testing.assert_allclose(values(rosenbrock(12), names, point), wanted)
    np.testing.assert_allclose(saec.lambdify(rosenbrock(12), names, native=True)(*point), wanted)


def test_a_branch_that_is_not_taken_gives_no_nan():
    model = models.network(3)
    source = model.gradient.replace(
        "gradient(loss", "gradient(piecewise(sqrt(-x0)*loss, x0 < 0, loss)"
    )
    point = [0.5] * len(model.variables)
    wanted = values(model.gradient, model.variables, point)
    np.testing.assert_allclose(values(source, model.variables, point), wanted)


def test_a_symbol_that_cancels_is_still_no_parameter():
    model = models.network(4)
    source = model.gradient.replace("gradient(loss", "gradient(loss + x0*(1 + q) - x0*q + r")
    heading = saec.emit(source, "h").partition("void")[2]
    assert heading == saec.emit(saec.compile(source), "h").partition("void")[2]
    assert "double r" not in heading


def test_text_and_later_statements_see_the_derivatives(run):
    source = "g := gradient(sin(x*y)*exp(x), [x, y]); h(x) := g[1]; substitute(g, x, 0); h(0)"
    assert run("compile", "-e", source).stdout == "[y, 0]\ny\n"
    module = {}
    exec(run("compile", "-e", source, "--emit", "python").stdout, module)
    assert (module["f1"](3).tolist(), module["f2"](3)) == ([3, 0], 3)


def test_a_function_of_a_bare_variable():
    model = models.network(4)
    source = model.gradient.replace("gradient(loss", "jacobian([sin(x0), tgamma(x1), x2, 3, loss]")
    point = [0.5] * len(model.variables)
    wanted = written_out(source, model.variables, point)
    np.testing.assert_allclose(values(source, model.variables, point), wanted)


@pytest.mark.parametrize("u", ["f(x)", "polylog(x, y)", "riemann_zeta(x*y)", "sum(f(k), k, 1, x)"])
def test_a_derivative_with_no_other_form_is_refused(u):
    with pytest.raises(saec.MathError, match="cannot express"):
        saec.emit(f"gradient({u}, [x, y])", "python")
