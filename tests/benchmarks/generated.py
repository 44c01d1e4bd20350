"""Generated code beside that of the peers that are installed: each part gives a header and rows."""

import importlib.util
import statistics
import time
import warnings
from functools import partial

import cancellations
import models
import numpy as np
from programs import operations

import saec

SIZES = {"network": (8, 25), "molecule": (12, 38), "trajectory": (30, 300)}
#: Enough calls and arithmetic that neither the memory nor one function decides.
FIELD = "exp(-(x^2 + y^2)/4)*sin(3*x*z + y)/(1 + z^2) + sqrt(1 + x*y)*cos(y - z)^3 - ln(2 + x*z)"


def installed(name):
    return importlib.util.find_spec(name) and importlib.import_module(name)


def accuracy():
    sympy, symengine = installed("sympy"), installed("symengine")

    def by_sympy(u, names):
        return sympy.lambdify(names, saec.to_sympy(u), ["scipy", "numpy"])

    def by_symengine(u, names):
        f = symengine.Lambdify(symengine.symbols(names), [saec.to_sympy(u)], backend="llvm")
        return lambda *columns: f(np.transpose(columns).copy()).ravel()

    systems = {"saec, `--accurate`": partial(saec.lambdify, accurate=True), "saec": saec.lambdify}
    systems |= {"SymEngine": by_symengine} if symengine and sympy else {}
    systems |= {"SymPy": by_sympy} if sympy else {}
    cases = list(map(saec.compile, cancellations.KINDS + cancellations.OTHERS))
    judged = [cancellations.judged_points(u, 200) for u in cases]
    rows = []
    for name, build in systems.items():
        shares, seconds = [], []
        for u, points in zip(cases, judged, strict=True):
            start = time.perf_counter()
            with warnings.catch_warnings(action="ignore"):
                function = build(u, sorted(map(str, u.free_symbols)))
            seconds.append(time.perf_counter() - start)
            shares.append(cancellations.are_right(function, *points).mean())
        times = f"{statistics.median(seconds):.3f} s", f"{max(seconds):.2f} s"
        rows.append([name, f"{statistics.mean(shares):.1%}", f"{shares.count(1)}", *times])
    return [f"{len(cases)} formulas", "Points", "Formulas", "Median time", "Longest"], rows


def by_casadi(casadi, model, point):
    """Its operations, its seconds, and the gradient at the point."""
    start = time.perf_counter()
    scope = {x: casadi.SX.sym(x) for x in model.variables}
    inputs = casadi.vertcat(*scope.values())
    scope |= {name: getattr(casadi, name) for name in ("tanh", "sin", "exp", "sqrt")}
    for name, formula in model.definitions:
        scope[name] = eval(formula.replace("^", "**"), {}, scope)
    f = casadi.Function("f", [inputs], [casadi.cse(casadi.gradient(scope["loss"], inputs))])
    seconds = time.perf_counter() - start
    free = casadi.OP_INPUT, casadi.OP_OUTPUT, casadi.OP_CONST
    count = sum(f.instruction_id(i) not in free for i in range(f.n_instructions()))
    return count, seconds, f(point).nonzeros()


def gradients():
    casadi = installed("casadi")

    def row(name, size):
        model, start = models.MODELS[name](size), time.perf_counter()
        code = saec.emit(model.gradient, "c")
        cells = [f"{operations(code):,}", "", f"{time.perf_counter() - start:.2f} s", ""]
        if casadi:
            point = np.random.default_rng(1).uniform(0, 0.1, len(model.variables))
            count, seconds, wanted = by_casadi(casadi, model, point)
            found = saec.lambdify(model.gradient, model.variables)(*point)
            assert np.allclose(found, wanted, rtol=1e-8), "saec's answer is wrong"
            cells[1::2] = f"{count:,}", f"{seconds:.2f} s"
        return [f"{name}, {len(model.variables):,} variables", *cells]

    header = ["Gradient", "Operations", "CasADi's", "Time", "CasADi's"]
    return header, (row(name, size) for name, sizes in SIZES.items() for size in sizes)


def array_programs():
    """Each prints the same number, within rounding."""
    start = "import numpy as np; p = np.random.default_rng(1).uniform(-1, 1, (3, 3_000_000))\n"
    finish = "\nprint(sum(f({}).mean() for _ in range(10)))"
    ours = f"import saec; f = saec.lambdify('{FIELD}', 'x y z', native={{}})" + finish.format("*p")
    theirs = f"from {{}} import *; f = {{}}(symbols('x y z'), sympify('{FIELD}'), cse=True{{}})"
    theirs = theirs.replace("ln(", "log(")
    programs = {"saec, native": ours.format(True), "saec, NumPy": ours.format(False)}
    if installed("symengine"):
        llvm = theirs.format("symengine", "Lambdify", ", backend='llvm'")
        programs["SymEngine, LLVM"] = f"{llvm}; p = p.T.copy()" + finish.format("p")
    if installed("sympy"):
        programs["SymPy, NumPy"] = theirs.format("sympy", "lambdify", "") + finish.format("*p")
    return {name: start + program for name, program in programs.items()}
