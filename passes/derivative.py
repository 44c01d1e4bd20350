"""Carry out `diff`, a textbook rule at a time, so that `saec explain` gives a worked example."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from saec.ir.functions import Function, function_of
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    UNDEFINED,
    ZERO,
    Call,
    Expr,
    Integer,
    List,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.packed import Packed, PackedSum
from saec.ir.parts import call, is_algebraic, is_variable, product_of, sum_of
from saec.ir.printing.text import excerpt
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import attempt, size_of
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.monomials import PolynomialView
from saec.passes.algorithms.reality import conjugate, is_real
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.workspace import note

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

DERIVATIVE = OperatorPass("derivative", "carry out diff(…)")

#: Longer chains of functions, and higher orders, are taken in one step.
_STEPWISE = 12


def _diff(u: Expr, x: Expr) -> Expr:
    return Call("diff", (u, x))


def _is_first_derivative(node: Call) -> bool:
    return len(node.children) == 2 and is_variable(node.children[1])


@DERIVATIVE.rule("diff")
def constant_or_variable(node: Call) -> Expr | None:
    """The derivative of a constant is 0, and that of the variable is 1."""
    if not _is_first_derivative(node):
        return None
    u, x = node.children
    if u is x:
        return ONE
    return ZERO if not depends(u, x) and is_algebraic(u) and u is not UNDEFINED else None


@DERIVATIVE.rule("diff", having=PackedSum)
def polynomial_rule(node: Call) -> Expr | None:
    """Differentiate a polynomial term by term."""
    match node.operands:
        case [PackedSum() as u, x] if is_variable(x):
            p = u.polynomial
            if [g for g in p.generators if depends(g, x)] == [x]:
                return Packed(p.generators, p.flint.derivative(p.generators.index(x))).expression()
    return None


@DERIVATIVE.rule("diff", having=Sum)
def sum_rule(node: Call) -> Expr | None:
    """Sum rule: (u + v)' = u' + v', where constant terms give 0."""
    if not _is_first_derivative(node):
        return None
    u, x = node.children
    return sum_of([ONE if term is x else _diff(term, x) for term in u.operands if depends(term, x)])


@DERIVATIVE.rule("diff", having=Product)
def product_rule(node: Call) -> Expr | None:
    """Product rule: (u*v)' = u'*v + u*v', where constant factors are carried along."""
    if not _is_first_derivative(node):
        return None
    u, x = node.children
    factors = u.children
    varying = [i for i, factor in enumerate(factors) if depends(factor, x)]
    if len(varying) > _STEPWISE:
        require("terms", len(varying) * len(factors), "this derivative")
    slopes = {i: () if factors[i] is x else (_diff(factors[i], x),) for i in varying}
    return sum_of([product_of((*factors[:i], *slopes[i], *factors[i + 1 :])) for i in varying])


def _link(u: Expr, x: Expr) -> Expr | None:
    """The operand through which alone `u` depends on `x`, if the chain rule can pass there."""
    if type(u) is Power:
        return None if depends(u.children[1], x) else u.children[0]
    if type(u) is Sum or type(u) is Product or (function_of(u) and not _is_modulus(u)):
        varying = [operand for operand in u.children if depends(operand, x)]
        return varying[0] if len(varying) == 1 else None
    return None


def _slope(u: Expr, inner: Expr) -> Sequence[Expr]:
    """The factors of the derivative of `u` by its operand `inner`."""
    if isinstance(u, Power):
        n = u.exponent
        lower = Number(n.value - 1) if isinstance(n, Number) else Sum((n, MINUS_ONE))
        return n, inner if lower is ONE else Power(inner, lower)
    if isinstance(u, Product):
        return [factor for factor in u.children if factor is not inner]
    if (function := function_of(u)) is None:  # a sum
        return ()
    return (_partial(u, function, u.children.index(inner)),)


def _partial(u: Expr, function: Function, index: int) -> Expr:
    if not function.is_analytic:
        _note_real_symbols(u)
    return function.partials[index](*u.children)


def _note_real_symbols(u: Expr) -> None:
    note(
        "assumption", f"the derivative of {excerpt(u)} takes symbols and unknown functions as real"
    )


def _is_modulus(u: Expr) -> bool:
    """Whether `u` takes a complex argument to a real value, so that no chain rule holds."""
    function = function_of(u)
    return function is not None and not function.is_analytic and not is_real(u.children[0])


def _chained(node: Call) -> Expr | None:
    """One link of a chain; but all of a long one, since merging its factors singly is quadratic."""
    if not _is_first_derivative(node):
        return None
    u, x = node.children
    chain = [u]
    while chain[-1] is not x and (inner := _link(chain[-1], x)) is not None:
        chain.append(inner)
    if len(chain) <= _STEPWISE:
        del chain[2:]
    factors = [factor for link in pairwise(chain) for factor in _slope(*link)]
    if not factors:
        return None
    return product_of(factors if chain[-1] is x else [*factors, _diff(chain[-1], x)])


@DERIVATIVE.rule("diff", having=Power)
def power_rule(node: Call) -> Expr | None:
    """Power rule: (u^n)' = n*u^(n - 1)*u' for a constant n."""
    return _chained(node)


@DERIVATIVE.rule("diff", having=Power)
def exponential_rule(node: Call) -> Expr | None:
    """Exponential rule: (u^w)' = w*u^(w - 1)*u' + u^w*ln(u)*w'."""
    match node.operands:
        case [Power(u, w) as power, x] if is_variable(x):
            through_exponent = Product((power, call("ln", u), _diff(w, x)))
            if not depends(u, x):
                return through_exponent
            return Sum((Product((w, Power(u, Sum((w, MINUS_ONE))), _diff(u, x))), through_exponent))
    return None


@DERIVATIVE.rule("diff", having=Call)
def chain_rule(node: Call) -> Expr | None:
    """Chain rule: f(u)' = f'(u)*u'."""
    return _chained(node)


@DERIVATIVE.rule("diff", having=Call)
def modulus_rule(node: Call) -> Expr | None:
    """Of a complex u: abs(u)' = (conjugate(u)*u' + u*conjugate(u'))/(2*abs(u))."""
    if not _is_first_derivative(node) or not _is_modulus(node.children[0]):
        return None
    u, x = node.children
    function, (inner,) = function_of(u), u.children
    assert function is not None and function.wirtinger is not None
    _note_real_symbols(u)
    half = simplified(Product((function.wirtinger(inner, conjugate(inner)), _diff(inner, x))))
    whole = simplified(Sum((half, conjugate(half))))
    opened = attempt(expanded, whole)
    return whole if opened is None else min(whole, opened, key=size_of)


@DERIVATIVE.rule("diff", having=Call)
def total_derivative(node: Call) -> Expr | None:
    """Chain rule in several arguments: f(u, v)' = f_u(u, v)*u' + f_v(u, v)*v'."""
    if not _is_first_derivative(node) or (function := function_of(node.children[0])) is None:
        return None
    u, x = node.children
    varying = [(i, v) for i, v in enumerate(u.children) if depends(v, x)]
    return sum_of([Product((_partial(u, function, i), _diff(v, x))) for i, v in varying])


@DERIVATIVE.rule("diff", having=Call)
def repeated_derivative(node: Call) -> Expr | None:
    """Derivatives that stay unevaluated add up their orders."""
    match node.operands:
        case [Call("diff", [u, y, *inner]), x, *outer] if x is y and all(map(_is_order, outer)):
            return call("diff", u, x, Sum((*(inner or [ONE]), *(outer or [ONE]))))
    return None


def _is_order(n: Expr) -> bool:
    return isinstance(n, Integer) and int(n) >= 0


@DERIVATIVE.operator(
    "diff(u, x: free, n=1)",
    "diff(sin(x^2), x)",
    aliases=("derivative", "higher_derivative"),
    maps=True,
    check=lambda probe, result, u, x, n=1: probe.same(call("diff", u, x, Number(n)), result),
    meaning=lambda at, u, x, n=ONE: at.derivative(u, x, n),
)
def diff(u: Expr, x: Expr, n: int | None = None) -> Expr | None:
    """The n-th derivative; what has no rule, such as f(x), stays as diff(f(x), x)."""
    if n is None:
        return None  # the rules above found nothing to do
    if n <= 1:
        return _diff(u, x) if n else u
    if (view := PolynomialView.of(u, [x])) is not None and (view.degree() or 0) < n:
        return ZERO
    if u is not x and not isinstance(u, Sum | Product | Power) and function_of(u) is None:
        return None
    for done in range(n):
        if done == _STEPWISE:
            require("symbolic_order", magnitude(n), "this derivative")
        u = simplified(_diff(u, x))
        if u is ZERO:
            break
    return u


def _each_derivative(u: Expr, variables: Sequence[Expr]) -> Expr:
    return List(_diff(u, x) for x in variables)


def _is_gradient(probe: Probe, result: Expr, u: Expr, variables: Sequence[Expr]) -> Verdict:
    return probe.same(_each_derivative(u, variables), result)


def _is_jacobian(
    probe: Probe, result: Expr, functions: Sequence[Expr], variables: Sequence[Expr]
) -> Verdict:
    return probe.same(List(_each_derivative(u, variables) for u in functions), result)


@DERIVATIVE.operator("gradient(u, S)", "gradient(x^2*y, [x, y])", maps=True, check=_is_gradient)
def gradient(u: Expr, variables: Sequence[Expr]) -> Expr:
    """The list of the derivatives by each variable."""
    return _each_derivative(u, variables)


@DERIVATIVE.operator("jacobian(L, S)", "jacobian([x*y, x + y], [x, y])", check=_is_jacobian)
def jacobian(functions: Sequence[Expr], variables: Sequence[Expr]) -> Expr:
    """The list of the gradients of each function."""
    return List(gradient(u, variables) for u in functions)
