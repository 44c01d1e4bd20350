"""The first methods of a course: known derivatives, the power rule, sums, and substitution."""

from __future__ import annotations

from functools import cache as once
from functools import partial

from flint import acb

from saec.ir.binding import is_opaque
from saec.ir.derivatives import as_derivative
from saec.ir.flint_state import flint_settings
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.functions.notation import inverse, ln, plus
from saec.ir.nodes import (
    MINUS_ONE,
    ZERO,
    Call,
    Expr,
    Factorial,
    Integer,
    Power,
    Sum,
    Symbol,
)
from saec.ir.numeric.balls import ball_of
from saec.ir.parts import (
    base_and_exponent,
    call,
    exponents_of,
    factors_of,
    minus,
    over,
    product_of,
    split_fraction,
    sum_of,
)
from saec.ir.reasoning.assumptions import NOTHING
from saec.ir.traversal import occurs, replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import modestly, size_of
from saec.passes.algorithms.integration.returning import undone
from saec.passes.algorithms.integration.search import Integrator, derivative, distributed, integral
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rational.conjugates import if_even
from saec.passes.algorithms.rational.field import cancelled, is_nonzero
from saec.passes.algorithms.rational.forms import factored
from saec.passes.algorithms.trigonometry.one_angle import COSINE, SINE, in_one_angle
from saec.passes.algorithms.univariate import (
    as_line,
    constant_and_rest,
    kernels,
    put,
    rewritten,
    varying_nodes,
)
from saec.passes.engine.context import simplified, using
from saec.passes.engine.workings import tell, told_if_found
from saec.passes.engine.workspace import quietly

_X = Symbol("#variable")
_MAX_KNOWN_SIZE, _MAX_INNER_PARTS, _MAX_TERMS = 14, 16, 300


@once
def _known_derivatives() -> dict[Expr, Expr]:
    """The table of functions, read backwards."""
    known: dict[Expr, Expr] = {}
    with using(None, NOTHING), quietly():
        for function in FUNCTIONS.values():
            is_own = function.wave or not function.definition or function.eventual
            if (
                len(function.parameters) == 1
                and is_own
                and function.is_analytic
                and not function.jump
            ):
                if (slope := function.partial(0, [_X])) is not None:
                    c, rest = constant_and_rest(simplified(slope), _X)
                    known.setdefault(rest, simplified(over(call(function.name, _X), c)))
            if function.logarithm:
                known.setdefault(derivative(value := ln(call(function.name, _X)), _X), value)
    return known


def by_known_derivative(_: Integrator, f: Expr, x: Expr) -> Expr | None:
    base, n = base_and_exponent(f)
    found: Expr | None = None
    if base is x and not depends(n, x) and n is not MINUS_ONE:
        found, words = (
            over(Power(x, raised := expanded(simplified(plus(n, 1)))), raised),
            "the power rule",
        )
        if not is_nonzero(raised):
            found = ln(x)
    elif n is x and not depends(base, x):
        found, words = over(f, ln(base)), "a known derivative"
    elif (derived := as_derivative(f)) and derived.arguments == (x,) and derived.orders[0]:
        found, words = derived.raised(0, -1).expression(), "undo the derivative"
    elif function_of(f) and f.children[1:] == (x,) and f.children[0] is not ZERO:  # it has an order
        lower = simplified(call(f.head, plus(f.children[0], -1), x))
        found, words = lower if derivative(lower, x) is f else None, "a known derivative"
    elif size_of(f) <= _MAX_KNOWN_SIZE and not occurs(_X, f):
        known, words = _known_derivatives().get(put(f, x, _X)), "a known derivative"
        found = None if known is None else replace(known, {_X: x})
    if found is not None:
        tell(words + ": {} is {}", integral(f, x), found := simplified(found))
    return found


def term_by_term(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """The terms that have no antiderivative of their own may have one together."""
    if not isinstance(f, Sum):
        return None
    tell("integrate {} term by term", f)
    found = {term: told_if_found(partial(integrator.of, term, x)) for term in f.operands}
    left = [term for term, value in found.items() if value is None]
    if len(left) == 1 or len(left) == len(found):
        return None
    if (rest := integrator.of(sum_of(left), x)) is None:
        return None
    return sum_of([rest, *[value for value in found.values() if value is not None]])


def by_multiplying_out(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """Only sums that hold x, and are above the line."""
    if isinstance(f, Sum):
        return None
    above, below = split_fraction(f)
    with modestly(terms=_MAX_TERMS):
        opened = expanded(simplified(product_of(above)))
    if not isinstance(opened, Sum):
        return None
    g = distributed(simplified(inverse(product_of(below))), opened)
    return integrator.rewritten("multiply out", f, g, x)


def by_cancelling(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    if integrator.uses(by_cancelling) or not kernels(f, x):
        return None
    g = factored(cancelled(f))
    return (
        integrator.rewritten("put it over one denominator", f, g, x)
        if size_of(g) < size_of(f) or isinstance(f, Sum)
        else None
    )


def _inner_parts(f: Expr, x: Expr) -> list[Expr]:
    """Arguments, bases and calls, the largest first."""
    found: list[Expr] = []
    for node in varying_nodes(f, x):
        if type(node) in (Call, Power, Factorial) and not is_opaque(node):
            found += [v for v in node.children if depends(v, x)]
        if type(node) is Call or (type(node) is Power and depends(node.exponent, x)):
            found.append(node)
    parts = [v for v in dict.fromkeys(found) if v is not x and v is not f]
    return sorted(parts, key=size_of, reverse=True)[:_MAX_INNER_PARTS]


def _may_be_free(u: Expr, x: Expr) -> bool:
    with flint_settings(prec=96):
        a, b = (ball_of(u, {x: acb(*z)}) for z in ((0.4375, 0.3125), (0.8125, 0.1875)))
    return a.overlaps(b) or not (a.is_finite() and b.is_finite())


def _freed(u: Expr, x: Expr) -> Expr | None:
    """`u` without x, if it does not depend on it."""
    if not depends(u := simplified(u), x):
        return u
    if not _may_be_free(u, x):
        return None
    if not depends(plain := factored(u), x):
        return plain
    if (one := in_one_angle(u, x)) is not None:
        found = if_even(one.body, SINE, one.square_of_sine(COSINE))
        if (
            found is not None
            and not depends(found := cancelled(found), COSINE)
            and not depends(found, x)
        ):
            return found
    return None


def by_inner_derivative(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """It is a function of one of its parts, times the derivative of that."""
    t = integrator.variable(f)
    for inner in _inner_parts(f, x):
        outer = integrator.budget.charged(rewritten(f, x, {inner: t}.get))
        slope = rewritten(derivative(inner, x), x, {inner: t}.get)
        if inner.head == "exp" and outer is t:
            continue
        if (g := _freed(over(outer, slope), x)) is not None:
            found = told_if_found(
                partial(
                    integrator.substituted,
                    f,
                    x,
                    g,
                    t,
                    inner,
                    partial(undone, integrand=g, t=t, value=inner),
                )
            )
            if found is not None:
                return found
    return None


def _shifted(integrator: Integrator, f: Expr, x: Expr, value: Expr) -> Expr | None:
    if value is x or (line := as_line(value, x)) is None:
        return None
    t = integrator.variable(f)
    g = put(rewritten(f, x, {value: t}.get), x, over(minus(t, line[1]), line[0]))
    return integrator.substituted(f, x, over(g, line[0]), t, value)


def by_shifting(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """Where all the kernels have one linear argument."""
    inner = {v for kernel in kernels(f, x) for v in kernel.children if depends(v, x)}
    return _shifted(integrator, f, x, inner.pop()) if len(inner) == 1 else None


def by_shifting_high_power(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """So that it need not be multiplied out, as in `x*(1 + x)^50`."""
    powers = {v: int(n) for v, n in exponents_of(f).items() if isinstance(n, Integer)}
    if len(powers) < len(factors_of(f)) or min(powers.values()) < 0 or kernels(f, x):
        return None
    base = max(powers, key=powers.__getitem__)
    is_high = powers[base] > max(4, 2 * (sum(powers.values()) - powers[base]))
    return _shifted(integrator, f, x, base) if is_high else None
