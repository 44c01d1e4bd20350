"""Carry out `diff`, a textbook rule at a time, so that `saec explain` gives a worked example."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from saec.ir.binding import index_of, is_binder
from saec.ir.branches import branches_of, branchwise, is_piecewise, piecewise_of
from saec.ir.calculus import is_integral
from saec.ir.derivatives import PRIME, as_derivative
from saec.ir.errors import MathError
from saec.ir.expression import Expr
from saec.ir.functions import function_of
from saec.ir.indexed import indexed, may_coincide
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    TRUE,
    UNDEFINED,
    ZERO,
    Call,
    Factorial,
    Integer,
    List,
    Number,
    Power,
    Product,
    Set,
    Sum,
    Symbol,
    compound,
    sum_node,
)
from saec.ir.numeric.balls import NO_VALUE
from saec.ir.packed import Packed, PackedSum
from saec.ir.parts import (
    call,
    factors_of,
    is_algebraic,
    is_negative_number,
    is_variable,
    product_of,
    sum_of,
    terms_of,
)
from saec.ir.printing.text import excerpt
from saec.ir.traversal import Parts, postorder
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import attempt, size_of
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.monomials import PolynomialView
from saec.passes.algorithms.reality import conjugate
from saec.passes.algorithms.slopes import (
    derivative_of_integral,
    has_chain_rule,
    link,
    note_real_symbols,
    partial,
    slope,
)
from saec.passes.engine.context import assumptions, reasoner, simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.rules import Trait
from saec.passes.engine.workings import tell
from saec.passes.engine.workspace import cache, note

if TYPE_CHECKING:
    from flint import acb

    from saec.ir.numeric.probe import OperatorEvaluator, Probe, Verdict

DERIVATIVE = OperatorPass("derivative", "carry out diff(…)")

#: Longer chains of functions, and higher orders, are taken in one step.
_STEPWISE = 12


def _diff(u: Expr, x: Expr) -> Expr:
    return compound("diff", (u, x))


def _inner(u: Expr, x: Expr) -> tuple[Expr, ...]:
    """The derivative of `u` as a factor; none for the variable itself."""
    return () if u is x else (_diff(u, x),)


def _is_first_derivative(node: Expr) -> bool:
    return len(node.children) == 2 and is_variable(node.children[1])


@DERIVATIVE.rule("diff", traits=Trait.ASSUMES)
def discrete_variable(node: Call) -> None:
    """Note a derivative by a variable that is assumed to be whole."""
    for x in node.children[1:2]:
        if x in assumptions().about and reasoner().range(x).lattice:
            note(
                "assumption",
                f"{x} is assumed to take only separate values; this is the derivative of the "
                "form that holds at those",
            )


@DERIVATIVE.rule("diff")
def constant_or_variable(node: Expr) -> Expr | None:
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
def sum_rule(node: Expr) -> Expr | None:
    """Sum rule: (u + v)' = u' + v'"""
    if not _is_first_derivative(node):
        return None
    u, x = node.children
    terms: tuple[Expr, ...] = u.operands
    return sum_of([ONE if term is x else _diff(term, x) for term in terms if depends(term, x)])


def _varying(node: Expr) -> list[int]:
    """The places of the factors that depend on the variable."""
    if not _is_first_derivative(node):
        return []
    u, x = node.children
    return [i for i in range(len(u.children)) if depends(u.children[i], x)]


def _replaced(product: Expr, i: int, new: Sequence[Expr]) -> Expr:
    factors = list(product.children)
    factors[i : i + 1] = list(new)
    return product_of(factors)


def _differentiated_at(node: Expr, i: int) -> Expr:
    """The product with its factor `i` differentiated."""
    u, x = node.children
    return _replaced(u, i, _inner(u.children[i], x))


def _is_divisor(factor: Expr) -> bool:
    return type(factor) is Power and is_negative_number(factor.children[1])


def _quotient(node: Expr, exponent: Expr | None) -> Expr | None:
    if len(varying := _varying(node)) != 2:
        return None
    u, x = node.children
    above, below = varying if _is_divisor(u.children[varying[1]]) else varying[::-1]
    divisor: Expr = u.children[below]
    if _is_divisor(u.children[above]) or not _is_divisor(divisor):
        return None
    v, n = divisor.children
    if exponent is not None and n is not exponent:
        return None
    second = _replaced(u, below, (*slope(divisor, v), *_inner(v, x)))
    return sum_node((_differentiated_at(node, above), second))


@DERIVATIVE.rule("diff", having=Product)
def constant_multiple_rule(node: Expr) -> Expr | None:
    """Constant multiple rule: (c*u)' = c*u'"""
    return _differentiated_at(node, varying[0]) if len(varying := _varying(node)) == 1 else None


@DERIVATIVE.rule("diff", having=Product)
def quotient_rule(node: Expr) -> Expr | None:
    """Quotient rule: (u/v)' = u'/v - u*v'/v^2"""
    return _quotient(node, MINUS_ONE)


@DERIVATIVE.rule("diff", having=Product)
def quotient_by_power_rule(node: Expr) -> Expr | None:
    """Quotient rule, for a power: (u/v^n)' = u'/v^n - n*u*v'/v^(n + 1)"""
    return _quotient(node, None)


@DERIVATIVE.rule("diff", having=Product)
def product_rule(node: Expr) -> Expr | None:
    """Product rule: (u*v)' = u'*v + u*v'"""
    if not (varying := _varying(node)):
        return None
    if len(varying) > _STEPWISE:
        require("terms", len(varying) * len(node.children[0].children), "this derivative")
    return sum_of([_differentiated_at(node, i) for i in varying])


def _chained(node: Expr) -> Expr | None:
    """One link of a chain; but all of a long one, since merging its factors singly is quadratic."""
    if not _is_first_derivative(node):
        return None
    u, x = node.children
    chain = [u]
    while chain[-1] is not x and (inner := link(chain[-1], x)) is not None:
        chain.append(inner)
    if len(chain) <= _STEPWISE:
        del chain[2:]
    factors = [factor for k in range(1, len(chain)) for factor in slope(chain[k - 1], chain[k])]
    return product_of([*factors, *_inner(chain[-1], x)]) if factors else None


def _is_of_variable(node: Expr) -> bool:
    """Whether it differentiates a power or function of the variable itself."""
    inside = node.children[0].children
    return len(node.children) == 2 and len(inside) > 0 and inside[0] is node.children[1]


@DERIVATIVE.rule("diff", having=Power)
def power_rule(node: Expr) -> Expr | None:
    """Power rule: (x^n)' = n*x^(n - 1)"""
    return _chained(node) if _is_of_variable(node) else None


@DERIVATIVE.rule("diff", having=Power)
def chained_power_rule(node: Expr) -> Expr | None:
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
            return Sum((Product((*slope(power, u), *_inner(u, x))), _through_exponent(power, x)))
    return None


@DERIVATIVE.rule("diff", having=(Call, Factorial))
def known_derivative(node: Expr) -> Expr | None:
    """Take the function's known derivative."""
    return _chained(node) if _is_of_variable(node) else None


@DERIVATIVE.rule("diff", having=(Call, Factorial))
def chain_rule(node: Expr) -> Expr | None:
    """Chain rule: f(u)' = f'(u)*u'"""
    return _chained(node)


@DERIVATIVE.rule("diff", having=Call)
def linear_rule(node: Call) -> Expr | None:
    """The parts of a derivative are the derivatives of the parts, and so for the conjugate."""
    u = node.children[0]
    if not (_is_first_derivative(node) and (function := function_of(u)) and function.is_linear):
        return None
    note_real_symbols(u)
    return call(u.head, _diff(u.children[0], node.children[1]))


@DERIVATIVE.rule("diff", having=Call)
def modulus_rule(node: Call) -> Expr | None:
    """Of a complex u: abs(u)' = (conjugate(u)*u' + u*conjugate(u'))/(2*abs(u))."""
    if not _is_first_derivative(node):
        return None
    u, x = node.children
    if not (function := function_of(u)) or function.wirtinger is None or has_chain_rule(u):
        return None
    note_real_symbols(u)
    (inner,) = u.children
    half = simplified(Product((function.wirtinger(inner, conjugate(inner)), _diff(inner, x))))
    whole = simplified(Sum((half, conjugate(half))))
    opened = attempt(expanded, whole)
    return whole if opened is None else min(whole, opened, key=size_of)


@DERIVATIVE.rule("diff", having=Call)
def repeated_derivative(node: Call) -> Expr | None:
    """Write the derivative of a derivative as one of higher order."""
    match node.operands:
        case [Call("diff", [u, y, *inner]), x, *outer] if x is y and len(outer) < 2:
            orders = [int(n) for n in (*inner, *outer) if isinstance(n, Integer) and int(n) >= 0]
            if len(orders) == len(inner) + len(outer):
                return call("diff", u, x, Number(sum(orders) + 2 - len(orders)))
    return None


@DERIVATIVE.rule("diff", having=Call)
def total_derivative(node: Call) -> Expr | None:
    """Chain rule in several arguments: f(u, v)' = f_u(u, v)*u' + f_v(u, v)*v'"""
    if not _is_first_derivative(node) or (found := as_derivative(node.children[0])) is None:
        return None
    u, x = node.children
    varying = [(i, v) for i, v in enumerate(found.arguments) if depends(v, x)]
    return sum_of([product_of([partial(u, i), *_inner(v, x)]) for i, v in varying])


@DERIVATIVE.rule("diff", having=Call)
def piecewise_rule(node: Call) -> Expr | None:
    """Differentiate each branch."""
    if not _is_first_derivative(node) or not is_piecewise(node.children[0]):
        return None
    u, x = node.children
    if any(depends(condition, x) for _, condition in branches_of(u)):
        note("assumption", "the derivative of piecewise holds away from where the branch changes")
    # The branches within go first, from the inside, so that nesting takes none of Python's stack.
    seen = cache((piecewise_rule, x))
    for inner in postorder(u, _varying_values(x), seen):
        seen[inner] = None
        if inner is not u and is_piecewise(inner):
            simplified(_diff(inner, x))
    return branchwise(u, lambda value: _diff(value, x))


def _varying_values(x: Expr) -> Parts:
    def parts(u: Expr) -> Sequence[Expr]:
        values = u.children[::2] if is_piecewise(u) else () if is_binder(u) else u.children
        return [value for value in values if depends(value, x)]

    return parts


@DERIVATIVE.rule("diff", having=Call)
def termwise_rule(node: Call) -> Expr | None:
    """Differentiate a sum term by term."""
    match node.operands:
        case [Call("sum", [term, k, *bounds]) as u, x] if index_of(u) and is_variable(x):
            if not (depends(x, k) or any(depends(bound, x) for bound in bounds)):
                return call("sum", _diff(term, x), k, *bounds)
    return None


@DERIVATIVE.rule("diff", having=Call)
def integral_rule(node: Call) -> Expr | None:
    """Leibniz's rule: the integrand at each moving bound, plus the integral of its slope."""
    if not _is_first_derivative(node) or not is_integral(node.children[0]):
        return None
    return derivative_of_integral(*node.children)


@DERIVATIVE.rule("diff", having=Call)
def indexed_rule(node: Call) -> Expr | None:
    """The derivative of x[i] by x[j] is 1 if i = j, and otherwise 0."""
    if not _is_first_derivative(node) or (found := indexed(node.children[0])) is None:
        return None
    u, x = node.children
    if type(found.base) is not Symbol or any(depends(i, x) for i in found.indices):
        return None
    if (other := indexed(x)) is None or not may_coincide(u, x):
        return ZERO
    return piecewise_of([(ONE, found.same_indices(other)), (ZERO, TRUE)])


@DERIVATIVE.rule(PRIME, having=Symbol, traits=Trait.CLERICAL)
def prime_at_symbol(node: Call) -> Expr | None:
    """f'(x) → diff(f(x), x)"""
    return None if (found := as_derivative(node)) is None else found.expression()


def _in_turn(u: Expr, x: Expr, *steps: Expr) -> Expr:
    """A mixed derivative, as derivatives by one variable each."""
    pending: list[list[Expr]] = [[x]]
    for step in steps:
        if not isinstance(step, Number):
            pending.append([])
        elif len(pending[-1]) > 1:
            raise MathError(f"diff has the order {step} where a variable must stand")
        pending[-1].append(step)
    for arguments in pending:
        u = call("diff", u, *arguments)
    return u


def _value(at: OperatorEvaluator, u: Expr, x: Expr, *steps: Expr) -> acb:
    if len(steps) > 1 or not all(isinstance(n, Number) for n in steps):
        if any(y in at.fixed and at.fixed[y].is_exact() for y in steps):
            return NO_VALUE  # an index, which will be an order
        return at.value(_in_turn(u, x, *steps))
    return at.derivative(u, x, *(steps or [ONE]))


@DERIVATIVE.operator(
    "diff(u, x: free, n: step=1, *more: step)",
    "diff(sin(x^2), x)",
    aliases=("derivative", "higher_derivative"),
    maps=True,
    check=lambda probe, result, *arguments: probe.same(call("diff", *arguments), result),
    meaning=_value,
    title="Differentiate",
)
def diff(u: Expr, x: Expr, *steps: Expr) -> Expr | None:
    """The n-th derivative. After x, a number is an order, and anything else a further variable."""
    match steps:
        case []:
            return None  # the rules above found nothing to do
        case [Integer() as n]:
            return _of_order(u, x, int(n))
    for y in steps:
        if not isinstance(y, Number) and not depends(u, y):
            note(
                "arguments",
                f"{excerpt(y)} is read as a further variable, which {excerpt(u, 40)} does not "
                "hold; an order must be a number",
            )
    return _in_turn(u, x, *steps)


def _of_order(u: Expr, x: Expr, n: int) -> Expr | None:
    if n <= 1:
        return _diff(u, x) if n else u
    if (view := PolynomialView.of(u, [x])) is not None and (view.degree() or 0) < n:
        return ZERO
    if (first := simplified(_diff(u, x))).head == "diff":  # there may be no rule for it
        if first is _diff(u, x):
            return None
        if (found := as_derivative(u)) and as_derivative(first) and x in found.arguments:
            return found.raised(found.arguments.index(x), n).expression()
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


def _each_second_derivative(u: Expr, variables: Sequence[Expr]) -> Expr:
    return List(_each_derivative(_diff(u, x), variables) for x in variables)


@DERIVATIVE.operator(
    "hessian(u, S)",
    "hessian(x^2*y, [x, y])",
    check=lambda probe, result, u, xs: probe.same(_each_second_derivative(u, xs), result),
    title="Differentiate by each two variables",
    fits=lambda u, variables: isinstance(variables, List | Set),
)
def hessian(u: Expr, variables: Sequence[Expr]) -> Expr:
    """The symmetric matrix of the second derivatives."""
    require("terms", len(variables) ** 2, "this matrix")
    wanted = set(variables)
    for factors in map(factors_of, () if isinstance(u, PackedSum) else terms_of(u)):
        varying = sum(not wanted.isdisjoint(postorder(factor)) for factor in factors)
        require("terms", varying**2 * len(factors) / 20, "this matrix")
    places = range(len(variables))
    return List(
        List(_diff(_diff(u, variables[min(i, j)]), variables[max(i, j)]) for j in places)
        for i in places
    )
