"""Formulas that lose digits, and a measure of code for them that shares nothing with saec's own."""

import random

import mpmath
import numpy as np

import saec

#: Each is the first of its kind of cure.
KINDS = [
    "sqrt(x^2 + 3) - x", "1/(x + 2) - 2/x + 1/(x - 2)", "tan(x + y) - tan(x)", "sinh(x) - x",
    "1/x - cot(x)", "ln((1 - x)/(1 + x))", "(1 + 1/x)^x", "1 - erf(x)", "sin(pi*x)",
    "(x + 1)^(1/3) - x^(1/3)", "exp(x*y) - 1 - x*y", "x - ln(cosh(x))",
]  # fmt: skip
OTHERS = [
    "1/sqrt(x) - 1/sqrt(x + 1)", "cos(x + y) - cos(x)", "atan(x + 1) - atan(x)",
    "(1 - cos(x))/sin(x)", "(x - sin(x))/(x - tan(x))", "(x + 1)*ln(x + 1) - x*ln(x) - 1",
    "(x + 1)^(1/n) - x^(1/n)", "(-b + sqrt(b^2 - 4*a*c))/(2*a)", "ln(1 + x) - x", "1 - tanh(x)",
    "ln(x + sqrt(x^2 + 1))", "ln(cos(x))", "acos(1 - x)", "ln(1 - exp(x))", "pi/2 - atan(x)",
    "x/(exp(x) - 1) - 1", "((1 + r)^n - 1)/r", "1/sqrt(1 - v^2) - 1", "ln(sin(x)/x)",
    "(exp(x) - exp(y))/(x - y)", "sin(x + y) - 2*sin(x) + sin(x - y)", "(x + y)^3 - x^3",
    "sqrt(x + 1) - 2*sqrt(x) + sqrt(x - 1)", "asinh(x + 1) - asinh(x)", "1/x^2 - 1/sin(x)^2",
    "(1 + x)^y - 1 - x*y", "sin(sqrt(x + 1)) - sin(sqrt(x))", "diff(sin(x)/x, x, 2)",
]  # fmt: skip


def judged_points(u, count):
    """Of either sign and from 1e-20 to 1e20, where the value is a real double; and those values."""
    draw, names, points, values = random.Random(str(u)), sorted(map(str, u.free_symbols)), [], []
    while len(points) < count:
        top = draw.choice([3, 20])
        point = [draw.choice((-1, 1)) * 10 ** draw.uniform(-20, top) for _ in names]
        with mpmath.workdps(400):
            value = _value(u, dict(zip(names, map(mpmath.mpf, point), strict=True)))
        if not value.imag and 1e-300 < abs(value) < 1e300:
            points.append(point)
            values.append(float(value.real))
    return np.array(points).T, np.array(values)


def _value(u, point):
    if not u.children:
        return +mpmath.pi if u is saec.ir.PI else point.get(str(u)) or mpmath.mpf(str(u))
    operands = [_value(v, point) for v in u.operands]
    own = {"+": mpmath.fsum, "*": mpmath.fprod, "^": lambda pair: pair[0] ** pair[1]}
    return own[u.head](operands) if u.head in own else getattr(mpmath, u.head)(*operands)


def are_right(function, points, values):
    with np.errstate(all="ignore"):
        return np.abs(function(*points) / values - 1) <= 1e-12
