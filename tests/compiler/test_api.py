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


@pytest.mark.parametrize("name", [*filter(str.isidentifier, OPERATORS)])
def test_every_operator_is_a_documented_function(name):
    function, call = getattr(saec, name), saec.parse(OPERATORS[name].example)
    assert function(*call.operands) is saec.compile(call)
    assert inspect.getdoc(function)
    assert all(
        p.annotation.startswith(("ExprLike", "Rules"))
        for p in inspect.signature(function).parameters.values()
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


@pytest.mark.parametrize(
    "value", [0, 1, -1, -2, 2**61 - 1, -(10**40), Fraction(-2, 3), Fraction(1, 2**61 - 1)]
)
def test_a_number_is_pythons_number(value):
    u = x + value - x
    assert u == value == u and not u != value and hash(u) == hash(value)  # noqa: SIM202
    assert {value: "found"}[u] == "found"
    assert u != value + 1 and u + x != value and u != str(value)


def test_a_truth_value_is_pythons():
    true, false = saec.equivalent(x, x), saec.equivalent(x, y)
    assert (true, false) == (True, False) and {True: 1, False: 0}[false] == 0
    assert true != saec.compile(1) and true != False  # noqa: E712


def test_a_python_number_never_stands_in_a_tree():
    built = saec.ir.Product([7919, saec.ir.Symbol("unseen")])
    assert built is saec.compile("7919*unseen") and isinstance(built.operands[0], saec.ir.Integer)
    with pytest.raises(TypeError, match="not str"):
        saec.ir.Sum([x, "y"])


@pytest.mark.parametrize(
    ("theirs", "message"),
    [
        (lambda A, B: A * B - B * A, "does not commute"),
        (lambda A, B: sympy.Function("f", commutative=False)(1), "does not commute"),
        (lambda A, B: [sympy.Dummy("x"), sympy.Dummy("x")], "both named x"),
        (lambda A, B: sympy.Function("f")(1) - sympy.Function("f", real=True)(1), "both named f"),
        (lambda A, B: sympy.Wild("w"), "Wild"),
        (lambda A, B: 0 ** sympy.Symbol("x"), "none in saec"),
    ],
)
def test_what_cannot_be_carried_over_is_refused(theirs, message):
    with pytest.raises(saec.MathError, match=message):
        saec.from_sympy(theirs(*sympy.symbols("A B", commutative=False)))


def test_a_list_within_a_call_goes_to_sympy_and_back():
    u = saec.compile("[f([x, [1]])^2, {[y]}]")
    assert saec.from_sympy(saec.to_sympy(u)) is u


def test_another_systems_order_of_arguments_gets_a_note():
    with pytest.warns(saec.SaecWarning, match="degree 0 at the point 6"):
        saec.taylor(saec.sin(x), x, 0, 6)
