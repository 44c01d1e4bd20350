"""Each entry of the table against mpmath, in every pass and back end. None is named here."""

import contextlib
import itertools
import math
import re
import subprocess

import numpy as np
import oracle
import pytest

import saec
from saec.ir import TRUE, UNDEFINED, Call, Symbol
from saec.ir.functions import FUNCTIONS

mp = oracle.mp
REALS = ["-5/2", "-1/3", "2/5", "7/4"]
#: Off the axes, and on both, where the cuts are.
COMPLEX = [*REALS, "2*sqrt(-1)", "-3*sqrt(-1)", "sqrt(-1)/2", "(-3 + sqrt(-1))/2", "1 - sqrt(-1)/4"]


@pytest.fixture(params=FUNCTIONS.values(), ids=FUNCTIONS)
def function(request):
    return request.param


def symbolic(function):
    return Call(function.name, map(Symbol, "xyz"[: len(function.parameters)]))


def orders(function):
    """The arguments that are whole numbers, and that nothing is differentiated by."""
    return [x for x, partial in zip("xy", function.partials[:-1], strict=False) if partial is None]


def places(function, real=False, smooth=False):
    """Exact arguments by name, and the same in floating point."""
    u, pool = symbolic(function), REALS if real or function.takes_reals else COMPLEX
    pools = [["2", "3"] if x.name in orders(function) else pool for x in u.operands]
    for written in itertools.product(*pools):
        exact = dict(zip("xyz", map(saec.compile, written), strict=False))
        if not (smooth and function.jump and saec.compile(function.jump(*exact.values())) == 0):
            yield exact, {x: oracle.value(u, {}) for x, u in exact.items()}


def close(a, b, digits=12):
    return abs(a - b) <= 10.0**-digits * (1 + abs(b))


def test_values(function):
    u = symbolic(function)
    for exact, point in places(function):
        at = saec.substitute(u, list(exact), list(exact.values()))
        wanted = oracle.value(u, point)
        assert close(complex(at), wanted)
        if not any(map(mp.im, [wanted, *point.values()])):  # so that it can be compared
            assert saec.compile(at < 10**9) is TRUE


def test_exact_values_and_their_mirrors_and_periods(function, tally):
    shifts = (
        [0] if function.half_period is None else [k * function.half_period for k in range(-2, 4)]
    )
    special = [saec.compile(f"[{u}, -({u})]") for u in function.values]
    arguments = [[u + shift] for pair in special for u in pair for shift in shifts]
    usual = ["-3", "-1", "-1/2", "0", "1/2", "1", "2", "5/2", "4", "1/8", "100", "sqrt(3)"]
    arguments += itertools.product(map(saec.compile, usual), repeat=len(function.parameters))
    for given in arguments:
        call = Call(function.name, given)
        if (found := saec.compile(call)) is not call:
            with tally:
                assert oracle.agree(call, found, [{}]), call
    assert all(saec.apply(function.name, u).head != function.name for u in function.values)


def test_derivatives(function):
    u = symbolic(function)
    for x in sorted(set(map(str, u.operands)).difference(orders(function))):
        slope = saec.diff(
            Call(function.name, [v + Symbol("t") * int(v.name == x) for v in u.operands]), "t"
        )
        for _, point in places(function, real=not function.is_analytic, smooth=True):
            # Along the axis that the point is on, so that one on a cut stays on it.
            step = mp.mpf(10) ** -20 * (1 if mp.re(point[x]) else 1j)
            ahead, behind = (oracle.value(u, point | {x: point[x] + h}) for h in (step, -step))
            assert close(oracle.value(slope, point | {"t": 0}), (ahead - behind) / (2 * step), 30)


def test_derivatives_along_a_complex_path(function):
    """Also of what is not analytic, where the chain rule does not hold."""
    if function.takes_reals or len(function.parameters) > 1:
        return
    u, h = saec.compile(f"{function.name}(1/3 + t^2 + sqrt(-1)*t)"), mp.mpf(10) ** -20
    ahead, behind = (oracle.value(u, {"t": mp.mpf("0.7") + step}) for step in (h, -h))
    assert close(
        oracle.value(saec.diff(u, "t"), {"t": mp.mpf("0.7")}), (ahead - behind) / 2 / h, 30
    )


def test_series(function):
    chosen = list(places(function, real=not function.is_analytic, smooth=True))
    for exact, _ in chosen[:: 1 + len(chosen) // 5 * 2]:
        # Each argument moves along its axis, at a pace of its own.
        paths = [
            c if x in orders(function) else c * (1 + Symbol("t") / k)
            for k, (x, c) in enumerate(exact.items(), 1)
        ]
        u, near = Call(function.name, paths), {"t": mp.mpf(10) ** -10}
        assert close(oracle.value(saec.taylor(u, "t", 3), near), oracle.value(u, near), 33)


@pytest.mark.parametrize("centre", ["0", "1", "-1", "-2"])
def test_a_series_at_a_special_point_is_right_or_refused(function, centre):
    *others, _ = [
        "2" if x in orders(function) else "1/2" for x in "xyz"[: len(function.parameters)]
    ]
    u = saec.compile(f"{function.name}({', '.join([*others, f'{centre} + t'])})")
    try:
        found = saec.series(u, "t", 2)
    except saec.MathError as error:
        assert re.search("no (known )?series", str(error))
    else:
        near = {"t": mp.mpf(10) ** -12}
        assert found is UNDEFINED or abs(oracle.value(found, near) - oracle.value(u, near)) < 1e-27


def test_every_step_is_verified(function):
    arguments = [
        "3" if x in orders(function) else u
        for x, u in zip("xy", ["x^2 + 1/3", "2 - x*y"], strict=True)
    ]
    u = f"{function.name}({', '.join(arguments[: len(function.parameters)])})"
    sources = [f"diff({u}, x)", f"taylor({u}, x, 3)"]
    assert [saec.trace(source).verify() for source in sources] == [{}, {}]


def test_other_forms(function):
    u = symbolic(function)
    points = [point for _, point in places(function)]
    for formula in filter(None, [function.definition, function.exponential]):
        assert oracle.agree(u, formula(*u.operands), points)
    if function.undoes:
        assert oracle.agree(
            Call(function.name, [Call(function.undoes, u.operands)]), Symbol("x"), points
        )


def test_a_cut_is_where_the_function_jumps(function):
    u, tiny = symbolic(function), mp.mpf(10) ** -40
    x = "x" if function.takes_reals else u.operands[-1].name
    for _, point in places(function, smooth=True):
        nearby = [point | {x: point[x] + tiny * d} for d in (1, -1, 1j, -1j)]
        for moved in nearby[: 2 if function.takes_reals else 4]:
            is_continuous = close(oracle.value(u, moved), oracle.value(u, point))
            w = oracle.value(function.cut(*u.operands), moved) if function.cut else 1
            is_off = mp.re(w) < 0 and tiny**2 < abs(mp.im(w)) < tiny**0.5
            if function.is_mean_on_cut:
                assert is_continuous != is_off
            elif function.definition:  # which may have a mean on its cut
                assert is_continuous or is_off
            else:
                assert is_continuous != (is_off and mp.im(w) < 0)


def test_text_formats(function):
    u = symbolic(function)
    assert saec.compile(str(u)) is u is saec.compile(saec.emit(u, "json"), syntax="json")
    defined = function.definition and saec.compile(function.definition(*u.operands))
    assert saec.from_sympy(saec.to_sympy(u)) is (u if function.spelling.sympy else defined)
    assert saec.compile(saec.emit(u, "wolfram"), syntax="wolfram") is (
        u if function.wolfram else defined
    )
    latex = saec.emit(u, "latex")
    assert function.spelling.latex.split("#")[0] in latex and "#" not in latex
    for name in (function.name, *function.aliases):
        assert getattr(saec, name)(*u.operands) is u is saec.apply(name.upper(), *u.operands)
    chosen = list(places(function))
    for exact, point in chosen[:: 1 + len(chosen) // 12]:
        theirs = saec.to_sympy(u).subs({x: saec.to_sympy(v) for x, v in exact.items()})
        assert close(complex(theirs), oracle.value(u, point))


def test_generated_code(function, tmp_path):
    """At real arguments: the value if that is real, and otherwise NaN."""
    u, arguments, wanted = symbolic(function), [], []
    whole = itertools.product([-3, -1, 0, 2, 5], repeat=len(function.parameters))
    points = [dict(zip("xy", map(mp.mpf, given), strict=False)) for given in whole]
    for point in [*points, *[point for _, point in places(function, True)]]:
        with contextlib.suppress(oracle.NoValueError):
            z = oracle.value(u, point)
            arguments.append(list(map(float, point.values())))
            wanted.append(float(z.real) if abs(z.imag) < 1e-50 else math.nan)
    wanted = pytest.approx(wanted, nan_ok=True)
    with np.errstate(all="ignore"):
        found = saec.lambdify(u)(*np.transpose(arguments))
        assert list(np.where(np.isinf(found), np.nan, found)) == wanted
        assert [saec.lambdify(u)(*given) for given in arguments] == pytest.approx(
            list(found), nan_ok=True
        )
    try:
        code = saec.emit(u, "c")
    except saec.MathError as error:
        assert not function.spelling.c and f"the function {function.name}" in str(error)
        return
    main = "".join(f'printf("%.17g ", f1({str(given)[1:-1]}));' for given in arguments)
    (tmp_path / "f.c").write_text(f"{code}\n#include <stdio.h>\nint main(void) {{ {main} }}")
    build = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "f.c", "-lm"]
    subprocess.run(build, cwd=tmp_path, check=True)
    printed = subprocess.check_output(tmp_path / "a.out").split()
    assert list(map(float, printed)) == wanted


def test_lists_undefined_and_the_wrong_number_of_arguments(function):
    ones = ", 1" * (len(function.parameters) - 1)
    f = function.name
    assert saec.compile(f"{f}([x, y]{ones})") is saec.compile(f"[{f}(x{ones}), {f}(y{ones})]")
    assert saec.compile(f"{f}(1/0{ones})") is UNDEFINED
    misfit = f"{f}()" if function.is_variadic else f"{f}(-x, [y]{ones})"
    if function.is_reserved:
        with pytest.raises(saec.SourceError, match="argument"):
            saec.compile(misfit)
    else:
        with pytest.warns(saec.SaecWarning, match="unknown function"):
            assert str(saec.compile(misfit)) == misfit


@pytest.mark.parametrize("zero", [0.0, -0.0])
def test_numpy_takes_our_side_of_each_cut(function, zero):
    """Whatever the sign of the zero with which a point on an axis arrives."""
    u = symbolic(function)
    for _, point in places(function):
        given = [complex(z.real or zero, z.imag or zero) for z in map(complex, point.values())]
        assert close(saec.lambdify(u)(*given), oracle.value(u, point))


def test_a_name_stays_the_users(function):
    f = function.name
    assert saec.compile(f"{f}(u) := u + 1; {f}(2)") == saec.compile(f"{f} := 2; {f} + 1") == 3
    if not function.is_reserved:
        assert saec.compile(f"diff(2 {f} + {f}^2, {f})") is 2 + 2 * Symbol(f)


def test_a_function_of_reals_has_no_value_elsewhere(function):
    source = f"{function.name}(2 + sqrt(-1){', 1' * (len(function.parameters) - 1)})"
    if function.takes_reals:
        with pytest.warns(saec.SaecWarning, match="takes real arguments"):
            assert saec.compile(source) is UNDEFINED
