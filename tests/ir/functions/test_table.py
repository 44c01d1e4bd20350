"""Each entry of the table against mpmath, in every pass and back end. None is named here."""

import itertools
import subprocess

import oracle
import pytest

import saec
from saec.ir import UNDEFINED, Call, Symbol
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


def places(function, real=False):
    """Exact arguments by name, and the same in floating point."""
    pool = REALS if real or function.takes_reals else COMPLEX
    for written in itertools.product(pool, repeat=len(function.parameters)):
        exact = dict(zip("xyz", map(saec.compile, written), strict=False))
        yield exact, {x: oracle.value(u, {}) for x, u in exact.items()}


def close(a, b, digits=12):
    return abs(a - b) <= 10.0**-digits * (1 + abs(b))


def test_values(function):
    u = symbolic(function)
    for exact, point in places(function):
        at = saec.substitute(u, list(exact), list(exact.values()))
        assert close(complex(at), oracle.value(u, point))


def test_exact_values_and_their_mirrors_and_periods(function):
    shifts = (
        [0] if function.half_period is None else [k * function.half_period for k in range(-2, 4)]
    )
    special = [saec.compile(f"[{u}, -({u})]") for u in function.values]
    arguments = [[u + shift] for pair in special for u in pair for shift in shifts]
    arguments += itertools.product(
        map(saec.compile, ["-1", "0", "sqrt(3)"]), repeat=len(function.parameters)
    )
    for given in arguments:
        call = Call(function.name, given)
        assert oracle.agree(call, saec.compile(call), [{}]), call
    assert all(saec.apply(function.name, u).head != function.name for u in function.values)


def test_derivatives(function):
    u = symbolic(function)
    for x in map(str, u.operands):
        slope = saec.diff(u, x)
        for _, point in places(function, real=not function.is_analytic):
            # Along the axis that the point is on, so that one on a cut stays on it.
            step = mp.mpf(10) ** -40 * (1 if mp.re(point[x]) else 1j)
            ahead, here = (oracle.value(u, point | {x: point[x] + h}) for h in (step, 0))
            assert close(oracle.value(slope, point), (ahead - here) / step, 30)


def test_series(function):
    for exact, _ in places(function):
        # Each argument moves along its axis, at a pace of its own.
        paths = [c * (1 + Symbol("t") / k) for k, c in enumerate(exact.values(), 1)]
        u = Call(function.name, paths)
        if not function.is_analytic:
            with pytest.raises(saec.MathError, match="no series"):
                saec.taylor(u, "t", 3)
            continue
        near = {"t": mp.mpf(10) ** -10}
        assert close(oracle.value(saec.taylor(u, "t", 3), near), oracle.value(u, near), 36)


def test_every_step_is_verified(function):
    u = Call(function.name, map(saec.compile, ["x^2 + 1/3", "2 - x*y"][: len(function.parameters)]))
    sources = [f"diff({u}, x)", *[f"taylor({u}, x, 3)"] * function.is_analytic]
    assert [saec.trace(source).verify() for source in sources] == [{}] * len(sources)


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
    for _, point in places(function):
        nearby = [point | {"x": point["x"] + tiny * d} for d in (1, -1, 1j, -1j)]
        for moved in nearby[: 2 if function.takes_reals else 4]:
            w = oracle.value(function.cut(*u.operands), moved) if function.cut else 1
            is_across = mp.re(w) < 0 and -(tiny**0.5) < mp.im(w) < -(tiny**2)
            assert close(oracle.value(u, moved), oracle.value(u, point)) != is_across


def test_text_formats(function):
    u = symbolic(function)
    assert saec.compile(str(u)) is u is saec.from_sympy(saec.to_sympy(u))
    for syntax in ("wolfram", "json"):
        assert saec.compile(saec.emit(u, syntax), syntax=syntax) is u
    assert function.spelling.latex.split("#")[0] in saec.emit(u, "latex")
    for name in (function.name, *function.aliases):
        assert getattr(saec, name)(*u.operands) is u is saec.apply(name.upper(), *u.operands)
    for exact, point in places(function):
        theirs = saec.to_sympy(u).subs({x: saec.to_sympy(v) for x, v in exact.items()})
        assert close(complex(theirs), oracle.value(u, point))


def test_generated_code(function, tmp_path):
    u = symbolic(function)
    real = [(list(map(float, p.values())), oracle.value(u, p)) for _, p in places(function, True)]
    arguments, wanted = zip(
        *[(given, float(z.real)) for given, z in real if not z.imag], strict=True
    )
    assert [saec.lambdify(u)(*given) for given in arguments] == pytest.approx(wanted)
    main = "".join(f'printf("%.17g ", f1({str(given)[1:-1]}));' for given in arguments)
    code = f"{saec.emit(u, 'c')}\n#include <stdio.h>\nint main(void) {{ {main} }}"
    (tmp_path / "f.c").write_text(code)
    subprocess.run(["cc", "-std=c99", "-Wall", "-Werror", "f.c", "-lm"], cwd=tmp_path, check=True)
    printed = subprocess.check_output(tmp_path / "a.out").split()
    assert list(map(float, printed)) == pytest.approx(wanted)


def test_lists_undefined_and_the_wrong_number_of_arguments(function):
    ones = ", 1" * (len(function.parameters) - 1)
    f = function.name
    assert saec.compile(f"{f}([x, y]{ones})") is saec.compile(f"[{f}(x{ones}), {f}(y{ones})]")
    assert saec.compile(f"{f}(1/0{ones})") is UNDEFINED
    misfit = f"{f}(-x, [y]{ones})"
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
