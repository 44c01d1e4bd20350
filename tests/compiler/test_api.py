import inspect
import sys
from fractions import Fraction

import oracle
import pytest
import sympy
from hypothesis import given
from seeded import sources

import saec
from saec.passes.engine.operators import OPERATORS

x, y = saec.symbols("x y")


def test_arithmetic():
    assert str(abs(-x) + 2**y / 3 - Fraction(1, 2) * x**2) == "2^y/3 + abs(x) - x^2/2"
    assert bool(x + 1 > x)
    assert float(saec.sqrt(2) + saec.pi) == pytest.approx(4.555806215962888, abs=1e-15)
    with pytest.raises(TypeError, match="undecided"):
        bool(x > y)
    with pytest.raises(saec.SaecError, match="not exact"):
        x * 0.5


@pytest.mark.parametrize("name", OPERATORS)
def test_every_operator_is_a_documented_function(name):
    function, call = getattr(saec, name), saec.parse(OPERATORS[name].example)
    assert function(*call.operands) is saec.compile(call)
    assert inspect.getdoc(function)
    assert all(
        p.annotation.startswith("ExprLike") for p in inspect.signature(function).parameters.values()
    )


def test_source_text_is_never_run_and_settings_are_left_alone():
    before = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    with pytest.raises(saec.SourceError):
        saec.compile("__import__('os')")
    assert len(str(saec.compile("10^5000"))) == 5001
    assert (sys.getrecursionlimit(), sys.get_int_max_str_digits()) == before


@given(sources)
def test_to_sympy_and_back(tally, source):
    u = saec.compile(source)
    theirs = saec.to_sympy(u)
    with tally:
        if theirs.has(
            sympy.re, sympy.im, sympy.arg, sympy.atanh, sympy.coth, sympy.sech, sympy.csch
        ):
            raise oracle.DoubtError  # SymPy has rewritten it with a function that saec lacks
        assert oracle.agree(u, saec.from_sympy(theirs))


def test_sympy_keeps_derivatives_and_refuses_what_saec_lacks():
    u = saec.compile("[subs(diff(f(x), x, 2), x, 3), {x, y}, x < 1 and not p]")
    assert saec.from_sympy(saec.to_sympy(u)) is u
    with pytest.raises(saec.MathError, match="besselj"):
        saec.from_sympy(sympy.besselj(1, sympy.Symbol("x")))


def test_jupyter_display():
    from IPython.core.formatters import DisplayFormatter

    shown = DisplayFormatter().format
    assert shown(x / 2)[0] == {"text/plain": "x/2", "text/latex": r"$\displaystyle \frac{x}{2}$"}
    assert "merge_like_terms" in shown(saec.trace("x + x"))[0]["text/html"]
