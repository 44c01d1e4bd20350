"""What people who come from SymPy expect of the Python interface."""

import pytest
import sympy

import saec

x, y, k = saec.symbols("x y k")
f = saec.Function("f")


def test_methods():
    u = f(x**2) + y
    assert u.subs(x, 3) is saec.compile("f(9) + y")
    assert u.subs({x: y, y: 2}) is saec.compile("f(y^2) + 2")
    assert u.subs([(x, y), (y, 2)]) is saec.compile("f(4) + 2")
    assert u.subs({}) is u
    assert u.diff(x) is saec.compile("2*x*f'(x^2)")
    assert (x**3 * y).diff(x, 2, y) is (x**3).diff((x, 2)) is (3 * x**2).diff() is 6 * x
    assert u.free_symbols == {x, y}
    assert saec.compile("sum(f(k), k, 1, x) + pi + euler_gamma").free_symbols == {x}
    for misuse in (u.diff, lambda: u.subs(x), lambda: u.subs(x, 0.5)):
        with pytest.raises(saec.SaecError):
            misuse()


def test_symbols_and_functions_check_their_names():
    assert saec.Symbol("x") is x and saec.Symbol("x[0]") is saec.compile("x[0]")
    assert isinstance(x, saec.Symbol) and not isinstance(f(x), saec.Symbol)
    for make, name in [(saec.Symbol, "a b"), (saec.Symbol, "pi"), (saec.Function, "sin")]:
        with pytest.raises(saec.MathError):
            make(name)


def test_matrix_products_take_lists_on_either_side():
    a = saec.compile([[1, x], [0, 2]])
    assert a @ a is saec.compile("[[1, 3*x], [0, 4]]")
    assert (a @ [1, 2], [1, 2] @ a) == (saec.compile("[1 + 2*x, 4]"), saec.compile("[1, 4 + x]"))


def test_source_text_for_a_held_argument_is_not_simplified_first():
    assert saec.table("diff(x^2, x, k)", k, 0, 2) is saec.compile([x**2, 2 * x, 2])
    assert saec.piecewise("1/x", "x != 0", 0).subs(x, 0) == 0


X, Y, K = sympy.symbols("x y k")
F, M = sympy.Function("f"), sympy.ImmutableMatrix([[1, X], [0, 2]])


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (F(X**2).diff(X) + F(X * Y, X).diff(X), "diff(f(x^2) + f(x*y, x), x)"),
        (sympy.Heaviside(X) + sympy.Heaviside(X, 1), "heaviside(x) + piecewise(0, x < 0, 1)"),
        (sympy.Sum(K * Y, (K, 1, Y), (Y, 1, 3)), "25"),
        (sympy.MatMul(2, M, sympy.Inverse(M)), "[[2, 0], [0, 2]]"),
        (sympy.Determinant(M) * sympy.Trace(sympy.Transpose(M)), "6"),
        (sympy.KroneckerDelta(X, 1), "piecewise(1, 1 = x, 0)"),
    ],
)
def test_from_sympy(theirs, ours):
    assert saec.from_sympy(theirs) is saec.compile(ours)


@pytest.mark.parametrize(
    "theirs",
    [sympy.LambertW(X, -1), sympy.zeta(X, 2), sympy.loggamma(X), sympy.Derivative(F(X), (X, K))],
)
def test_what_means_something_else_in_sympy_is_refused(theirs):
    with pytest.raises(saec.MathError):
        saec.from_sympy(theirs)
