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
from saec.passes.engine.workings import tell
from saec.passes.engine.workspace import note

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

DERIVATIVE = OperatorPass("derivative", "carry out diff(…)")

#: Longer chains of functions, and higher orders, are taken in one step.
_STEPWISE = 12


def _diff(u: Expr, x: Expr) -> Expr:
    return Call("diff", (u, x))


def _inner(u: Expr, x: Expr) -> tuple[Expr, ...]:
    """The derivative of `u` as a factor; none for the variable itself."""
    return () if u is x else (_diff(u, x),)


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
    """Sum rule: (u + v)' = u' + v'"""
    if not _is_first_derivative(node):
        return None
    u, x = node.children
    return sum_of([ONE if term is x else _diff(term, x) for term in u.operands if depends(term, x)])


def _varying(node: Call) -> list[int]:
    """The places of the factors that depend on the variable."""
    if not _is_first_derivative(node):
        return []
    u, x = node.children
    return [i for i, factor in enumerate(u.children) if depends(factor, x)]


def _differentiated_at(node: Call, i: int, *slope: Expr) -> Expr:
    """The product with its factor `i` differentiated, or replaced by the factors `slope`."""
    factors, x = node.children[0].children, node.children[1]
    return product_of((*factors[:i], *(slope or _inner(factors[i], x)), *factors[i + 1 :]))


def _is_divisor(factor: Expr, exponent: Expr | None = None) -> bool:
    if type(factor) is not Power or not isinstance(n := factor.exponent, Number):
        return False
    return n.value < 0 if exponent is None else n is exponent


def _quotient(node: Call, exponent: Expr | None) -> Expr | None:
    if len(varying := _varying(node)) != 2:
        return None
    u, x = node.children
    above, below = varying if _is_divisor(u.children[varying[1]]) else varying[::-1]
    if _is_divisor(u.children[above]) or not _is_divisor(divisor := u.children[below], exponent):
        return None
    v = divisor.children[0]
    slope = (*_slope(divisor, v), *_inner(v, x))
    return Sum((_differentiated_at(node, above), _differentiated_at(node, below, *slope)))


@DERIVATIVE.rule("diff", having=Product)
def constant_multiple_rule(node: Call) -> Expr | None:
    """Constant multiple rule: (c*u)' = c*u'"""
    return _differentiated_at(node, varying[0]) if len(varying := _varying(node)) == 1 else None


@DERIVATIVE.rule("diff", having=Product)
def quotient_rule(node: Call) -> Expr | None:
    """Quotient rule: (u/v)' = u'/v - u*v'/v^2"""
    return _quotient(node, MINUS_ONE)


@DERIVATIVE.rule("diff", having=Product)
def quotient_by_power_rule(node: Call) -> Expr | None:
    """Quotient rule, for a power: (u/v^n)' = u'/v^n - n*u*v'/v^(n + 1)"""
    return _quotient(node, None)


@DERIVATIVE.rule("diff", having=Product)
def product_rule(node: Call) -> Expr | None:
    """Product rule: (u*v)' = u'*v + u*v'"""
    if not (varying := _varying(node)):
        return None
    if len(varying) > _STEPWISE:
        require("terms", len(varying) * len(node.children[0].children), "this derivative")
    return sum_of([_differentiated_at(node, i) for i in varying])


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
    return product_of([*factors, *_inner(chain[-1], x)]) if factors else None


def _is_of_variable(node: Call) -> bool:
    """Whether it differentiates a power or function of the variable itself."""
    return node.children[0].children[:1] == node.children[1:]


@DERIVATIVE.rule("diff", having=Power)
def power_rule(node: Call) -> Expr | None:
    """Power rule: (x^n)' = n*x^(n - 1)"""
    return _chained(node) if _is_of_variable(node) else None


@DERIVATIVE.rule("diff", having=Power)
def chained_power_rule(node: Call) -> Expr | None:
    """Power rule, with the chain rule: (u^n)' = n*u^(n - 1)*u'"""
    return _chained(node)


def _through_exponent(power: Expr, x: Expr) -> Expr:
    u, w = power.children
    return Product((power, call("ln", u), *_inner(w, x)))


@DERIVATIVE.rule("diff", having=Power)
def exponential_rule(node: Call) -> Expr | None:
    """Exponential rule: (a^u)' = a^u*ln(a)*u'"""
    match node.operands:
        case [Power(a, _) as power, x] if is_variable(x) and not depends(a, x):
            return _through_exponent(power, x)
    return None


@DERIVATIVE.rule("diff", having=Power)
def logarithmic_rule(node: Call) -> Expr | None:
    """Logarithmic differentiation: (u^v)' = v*u^(v - 1)*u' + u^v*ln(u)*v'"""
    match node.operands:
        case [Power(u, _) as power, x] if is_variable(x):
            return Sum((Product((*_slope(power, u), *_inner(u, x))), _through_exponent(power, x)))
    return None


@DERIVATIVE.rule("diff", having=Call)
def known_derivative(node: Call) -> Expr | None:
    """Take the function's known derivative."""
    return _chained(node) if _is_of_variable(node) else None


@DERIVATIVE.rule("diff", having=Call)
def chain_rule(node: Call) -> Expr | None:
    """Chain rule: f(u)' = f'(u)*u'"""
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
    """Chain rule in several arguments: f(u, v)' = f_u(u, v)*u' + f_v(u, v)*v'"""
    if not _is_first_derivative(node) or (function := function_of(node.children[0])) is None:
        return None
    u, x = node.children
    varying = [(i, v) for i, v in enumerate(u.children) if depends(v, x)]
    return sum_of([Product((_partial(u, function, i), _diff(v, x))) for i, v in varying])


@DERIVATIVE.rule("diff", having=Call)
def repeated_derivative(node: Call) -> Expr | None:
    """Write the derivative of a derivative as one of higher order."""
    match node.operands:
        case [Call("diff", [u, y, *inner]), x, *outer] if x is y and all(map(_is_order, outer)):
            orders = (*(inner or [ONE]), *(outer or [ONE]))
            numbers = [n.value for n in orders if isinstance(n, Number)]
            return call(
                "diff", u, x, Number(numbers[0] + numbers[1]) if len(numbers) == 2 else Sum(orders)
            )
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
    title="Differentiate",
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
        tell(f"derivative {done + 1}: {{}}", u)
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


@DERIVATIVE.operator(
    "gradient(u, S)",
    "gradient(x^2*y, [x, y])",
    maps=True,
    check=_is_gradient,
    title="Differentiate by each variable",
)
def gradient(u: Expr, variables: Sequence[Expr]) -> Expr:
    """The list of the derivatives by each variable."""
    return _each_derivative(u, variables)


@DERIVATIVE.operator("jacobian(L, S)", "jacobian([x*y, x + y], [x, y])", check=_is_jacobian)
def jacobian(functions: Sequence[Expr], variables: Sequence[Expr]) -> Expr:
    """The list of the gradients of each function."""
    return List(gradient(u, variables) for u in functions)
