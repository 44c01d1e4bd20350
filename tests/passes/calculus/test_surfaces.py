"""The operators from Python, in other notations, in generated code and in `explain`."""

import math

import pytest
import sympy

import saec

x, n = saec.symbols("x n")


def test_from_python():
    assert saec.limit((1 + 1 / n) ** n, n, saec.Infinity) is saec.exp(1)
    assert saec.limit(1 / x, x, 0, "left") is -saec.Infinity
    assert list(saec.solve(x**2 - 4, x)) == [-2, 2]
    assert saec.integrate(x**2, x, 0, 3) == 9
    assert float(-saec.Infinity) == -math.inf
    assert float(saec.integrate(x**x, x, 0, 1)) == 0.7834305107121344


@pytest.mark.parametrize(
    ("source", "latex", "wolfram"),
    [
        ("integrate(x^x, x)", r"\int x^{x} \, \mathrm{d}x", "Integrate[x^x, x]"),
        (
            "integrate(f(x), x, 0, Infinity)^2",
            r"\left(\int_{0}^{\infty} f{\left(x\right)} \, \mathrm{d}x\right)^{2}",
            "Integrate[f[x], {x, 0, Infinity}]^2",
        ),
        (
            "limit(f(x), x, 0, left)",
            r"\lim_{x \to 0^{-}} f{\left(x\right)}",
            "Limit[f[x], x -> 0, Direction -> 1]",
        ),
        (
            "root_of(x^5 - x - 1, x, 1)",
            r"\operatorname{root}_{1}{\left(-1 - x + x^{5}, x\right)}",
            "Root[-1 - #1 + #1^5 & , 1]",
        ),
    ],
)
def test_notations(source, latex, wolfram):
    u = saec.compile(source)
    assert (saec.emit(u, "latex"), saec.emit(u, "wolfram")) == (latex, wolfram)
    assert saec.compile(wolfram, syntax="wolfram") is u
    assert saec.from_sympy(saec.to_sympy(u)) is u


def test_sympy_integral_is_carried_out():
    t = sympy.Symbol("t")
    assert saec.from_sympy(sympy.Integral(sympy.exp(t), (t, -sympy.oo, 0))) == 1


def test_constants_in_generated_code():
    source = "piecewise(-Infinity, x < 0, root_of(t^5 - t - 1, t, 1)*x + integrate(t^t, t, 0, 1))"
    f = saec.lambdify(source, [x])
    assert f(-1.0) == -math.inf
    assert f(2.0) == 2 * 1.1673039782614187 + 0.7834305107121344


@pytest.mark.parametrize(
    ("source", "steps"),
    [
        (
            "integrate(x*atan(x), x)",
            ["by parts, with u = atan(x)", "partial fractions", "check: the"],
        ),
        (
            "integrate(1/(2 + cos(x)), x, 0, 2*pi)",
            ["t = tan(x/2)", "split the range", "quadrature"],
        ),
        ("limit((1 + 1/n)^n, n, Infinity)", ["write it as exp(", "begins with 1"]),
        ("solve(sqrt(x + 2) = x, x)", ["clear the root", "x = 2 holds", "drop x = -1"]),
    ],
)
def test_explanation_has_the_steps_that_led_there(source, steps):
    text = saec.trace(source).explain()
    assert sorted(steps, key=text.index) == steps


def test_explanation_leaves_out_failed_attempts():
    assert "substitute" not in saec.trace("integrate(x^2/(x*sin(x) + cos(x))^2, x)").explain()
