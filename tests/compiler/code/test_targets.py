"""C, NumPy and native code: each against `eval`, and all against each other."""

import cmath
import itertools
import math
import random
import sys

import formulas
import numpy as np
import oracle
import programs
import pytest

import saec
from saec.ir.functions import FUNCTIONS
from saec.ir.traversal import operands_of, postorder

ORDINARY = [(0.375, 1.25), (-1.5, 0.625), (2.25, -0.75)]
SPECIAL = [0.0, -0.0, 1.0, -1.0, 0.5, -3.0, 800.0, -800.0, 1e300, math.inf, -math.inf, math.nan]
EDGES = np.array(list(itertools.product(SPECIAL, repeat=2))).T
#: At huge arguments, binomial rests on other libraries in each target.
IN_C = [name for name, f in FUNCTIONS.items() if f.spelling.c and name != "binomial"]


def random_formulas(count):
    draw, found = random.Random(11), {}
    while len(found) < count:
        names = draw.choice([formulas.COMMON, ("exp", "exp", "ln", "cosh", "tanh"), IN_C])
        text = formulas.expression(draw, 3, names, [*"xxxyy123", "(1/2)"])
        u = saec.compile(draw.choice(["{}", "{}", "diff({}, x)"]).format(text))
        try:
            saec.emit(u, "c")
        except saec.MathError:
            continue
        if u.free_symbols:
            found[u] = None
    return list(found)


def is_tame(u, x, y):
    """Whether every step is real and of an ordinary size."""
    point = {"x": oracle.mp.mpf(x), "y": oracle.mp.mpf(y)}
    try:
        values = [oracle.value(node, point) for node in postorder(u, operands_of)]
    except oracle.DoubtError:
        return False
    return all(not value.imag and 1e-4 < abs(value) < 1e4 for value in values)


def in_every_target(cases, run, tmp_path):
    """Each case is a function of its own, so that no target can lean on another case."""
    source = "\n".join(f"g{k}(x, y) := {u}" for k, u in enumerate(cases))
    flags = [f"--export=g{k}" for k in range(len(cases))]
    code = run("compile", "-", "--emit", "c", "--verify", *flags, input=source).stdout
    library = programs.library(tmp_path, code)
    in_c = [np.vectorize(programs.function(library, f"g{k}")) for k in range(len(cases))]
    module = {}
    exec(run("compile", "-", "--emit", "python", *flags, input=source).stdout, module)
    in_python = [module[f"g{k}"] for k in range(len(cases))]
    native = [
        saec.lambdify(cases[k : k + 10], "x y", native=True) for k in range(0, len(cases), 10)
    ]

    def at(x, y):
        with np.errstate(all="ignore"):
            found = [np.array([f(x, y) for f in each]) for each in (in_c, in_python)]
        return [*found, np.concatenate([f(x, y) for f in native])]

    return at


def kinds(values):
    return np.where(np.isfinite(values), 0, values)


def test_random_formulas_agree_with_eval_and_on_nan_and_infinity(run, tmp_path):
    cases = random_formulas(120)
    at, judged = in_every_target(cases, run, tmp_path), 0
    for x, y in ORDINARY:
        found = at(x, y)
        for k, u in enumerate(cases):
            if is_tame(u, x, y):
                wanted = float(saec.evaluate(u, {"x": str(x), "y": str(y)}))
                assert [each[k] for each in found] == pytest.approx([wanted] * 3, rel=1e-9), u
                judged += 1
    assert judged > len(cases) * len(ORDINARY) / 2
    in_c, *others = map(kinds, at(*EDGES))
    assert np.isnan(in_c).any() and np.isinf(in_c).any()
    for other in others:
        differing = np.nonzero((in_c != other) & ~(np.isnan(in_c) & np.isnan(other)))
        assert [(cases[k], *EDGES[:, i]) for k, i in zip(*differing, strict=True)] == []


def test_every_function_agrees_at_the_edges(run, tmp_path):
    calls = [f"{name}({', '.join('xy'[: len(FUNCTIONS[name].parameters)])})" for name in IN_C]
    cases = [saec.compile(text) for text in [*calls, "x!", "x^y", "x^y/y!", "x^(3/2)", "x^20"]]
    in_c, *others = in_every_target(cases, run, tmp_path)(*EDGES)
    for other in others:
        for u, ours, theirs in zip(cases, in_c, other, strict=True):
            np.testing.assert_allclose(ours, theirs, rtol=1e-12, err_msg=str(u))


#: A step of the plain form of each leaves the range of a double, or loses all its digits.
EXTREMES = {
    "ln(1 + exp(x))": [(800, 0), (-700, 0), (-40, 0)],
    "diff(1/(1 + exp(-x)), x)": [(800, 0), (-800, 0), (-400, 0), (400, 0)],
    "diff(1/(1 + exp(-x)), x, 2)": [(-400, 0), (400, 0)],
    "x^200/200!": [(30, 0), (-150, 0), (1000, 0)],
    "taylor(exp(x), x, 200)": [(60, 0), (0.5, 0)],
    "10^400*x^2": [(1e-180, 0)],
    "x*y/10^400": [(1e150, 1e150)],
    "ln(10^500*x) + log10(y/10^400)": [(2, 3)],
    "(10^400*x)^(1/3)": [(2, 0)],
    "ln(x^200/200!) + sqrt(y^200/200!)": [(50, 60)],
    "exp(x) - 1": [(1e-20, 0)],
    "log10(1 + x)": [(1e-20, 0)],
    "sqrt(x^2 + 4*y^2)": [(1e200, 1e200), (1e-200, -1e-200)],
    "ln(exp(x) + 2*exp(y))": [(1000, 999), (-1000, -1001), (1000, -1000)],
    "exp(x)/(exp(x) + exp(y) + 1)": [(1000, 1001), (-500, -1000)],
    "exp(x)*exp(-y)": [(1000, 990)],
    "expm1(x)/expm1(y)": [(800, 790), (1e-20, 1e-10)],
    "sinh(x)/cosh(y)": [(-900, 890), (1e-20, 1)],
    "ln(cosh(x))": [(-2000, 0)],
    "sqrt(1 + exp(x))": [(1000, 0)],
    "x^y*exp(-x)/y!": [(900, 1000), (0, 2), (2, 3)],
    "ln(x!)": [(1000, 0), (3, 0)],
    "2^x/(1 + 2^x)": [(2000, 0), (-20, 0)],
}


def test_no_step_overflows_where_the_result_does_not(run, tmp_path):
    cases = list(map(saec.compile, EXTREMES))
    at = in_every_target(cases, run, tmp_path)
    for k, (u, points) in enumerate(zip(cases, EXTREMES.values(), strict=True)):
        for x, y in points:
            wanted = float(saec.evaluate(u, {"x": repr(x), "y": repr(y)}))
            found = [each[k] for each in at(float(x), float(y))]
            assert found == pytest.approx([wanted] * 3, rel=1e-11, abs=0), (u, x, y)


def test_code_with_factorials_runs_without_scipy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.special", None)
    found = saec.lambdify("ln(x!)")([3, 1000, -1])
    np.testing.assert_allclose(found, [math.log(6), math.lgamma(1001), math.nan])


@pytest.mark.parametrize(
    ("n", "k"), [(0, 171.7), (1, 200.25), (-2.5, 300.5), (-3, 10**4), (400, 3.5)]
)
def test_binomials_beyond_the_gamma_function(n, k):
    wanted = pytest.approx(float(oracle.mp.binomial(n, k)), rel=1e-9)
    for native in (False, True):
        assert saec.lambdify("binomial(n, k)", "n k", native=native)(n, k) == wanted


def test_complex_code_takes_the_principal_branches(run, tmp_path):
    names = [n for n, f in FUNCTIONS.items() if f.cut and not f.takes_reals]
    cases = [
        f"{name}(z)" for name in names if FUNCTIONS[name].definition or FUNCTIONS[name].spelling.c
    ]
    cases.remove("log_integral(z)")
    cases += [
        "sqrt(z)",
        "(-z)^(1/3)",
        "z^z",
        "ln(1 + exp(z))",
        "sqrt(-1)*abs(z)^3",
        "expm1(z)/z^11",
    ]
    points = [
        "2",
        "-2",
        "1/2",
        "-1/2",
        "2*sqrt(-1)",
        "-2*sqrt(-1)",
        "sqrt(-1)/2",
        "3/4 - 5*sqrt(-1)",
    ]
    source = f"f(z) := [{', '.join(cases)}]"
    flags = "compile", "-e", source, "--complex", "--export", "f", "--verify", "--emit"
    in_c = programs.library(tmp_path, run(*flags, "c").stdout + programs.COMPLEX_CALL).call
    module, native = {}, saec.lambdify(cases, "z", native=True)
    exec(run(*flags, "python").stdout, module)
    for point in points:
        wanted = pytest.approx([complex(saec.substitute(u, "z", point)) for u in cases])
        z = complex(saec.compile(point))
        for signed in {repr(w): w for w in (z, -(0 - z))}.values():  # with zeros of either sign
            out = np.zeros(len(cases), complex)
            in_c(np.array([signed]).ctypes, out.ctypes)
            assert list(out) == wanted
            assert list(module["f"](signed)) == wanted
            assert list(native(signed)) == wanted
    assert module["f"](-4.0)[cases.index("sqrt(z)")] == cmath.sqrt(-4)


def test_complex_code_does_not_overflow_needlessly():
    z = 800 + 1j
    for native in (False, True):
        assert saec.lambdify("exp(z)/(1 + exp(z))", native=native)(z) == pytest.approx(1)


@pytest.mark.parametrize(
    "flags", [["--complex"], ["--accurate"], ["--complex", "--accurate", "--emit=c"]]
)
def test_flags_of_code_need_code(run, flags):
    assert flags[0] in run("compile", "-e", "x", *flags, status=2).stderr


def test_python_is_valid_wherever_a_line_ends():
    for width in range(80, 102):
        assert saec.lambdify(f"{'x' * width} + y")(1, 2) == 3


def test_no_definition_takes_the_place_of_a_library_function(run, tmp_path):
    code = run("compile", "-e", "tgamma*x!; tgamma := y; tgamma", "--emit", "c").stdout
    assert "double f1(double tgamma_, double x)" in code and "double tgamma_(double y)" in code
    assert programs.function(programs.library(tmp_path, code), "f1")(2, 4) == 48
