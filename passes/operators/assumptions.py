"""The identities that need an assumption, and the predicates `real` and `integer`.

Those of a single function, such as abs(u) → u, are in its entry.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from flint import acb

from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.functions.notation import whole_ball
from saec.ir.nodes import (
    HALF,
    MINUS_ONE,
    PI,
    TRUE,
    Call,
    Expr,
    Integer,
    Number,
    Power,
    Product,
    Sum,
)
from saec.ir.parts import (
    call,
    minus,
    negated,
    over,
    power_of,
    product_of,
    sum_of,
    terms_of,
    truth,
)
from saec.ir.ranges import EVEN, ODD
from saec.passes.algorithms.effort import attempt
from saec.passes.algorithms.facts import Facts
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.ring import generators_of
from saec.passes.algorithms.positive import real_power, signed_factors
from saec.passes.engine.context import reasoner, simplified
from saec.passes.engine.operators import OperatorPass
from saec.passes.engine.rules import Trait

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

ASSUMPTIONS = OperatorPass("assumptions", "identities that hold under what is assumed")
rule = partial(ASSUMPTIONS.rule, traits=Trait.ASSUMES)


@rule(Power, having=Power)
def power_of_real_power(node: Power) -> Expr | None:
    """Power of a real power: (u^v)^w → u^(v*w), or abs(u)^(v*w) for an even v"""
    if (power := real_power(node.base)) is None or reasoner().is_constant(node):
        return None
    (base, v), w = power, node.exponent
    if isinstance(v, Number) and isinstance(w, Number):
        return power_of(base, v.value * w.value)
    return Power(base, Product((v, w)))


@rule(Power, having=Call)
def power_of_exponential(node: Power) -> Expr | None:
    """Power of a real exponential: exp(u)^w → exp(u*w)"""
    match node:
        case Power(Call("exp", [u]), w) if not isinstance(w, Integer) and reasoner().is_real(u):
            return None if reasoner().is_constant(u) else call("exp", Product((u, w)))
    return None


@rule(Power, having=Call)
def even_power_of_abs(node: Power) -> Expr | None:
    """Even power of an absolute value: abs(u)^(2*n) → u^(2*n), for a real u"""
    match node:
        case Power(Call("abs", [u]), w) if reasoner().range(w).implies(EVEN):
            return Power(u, w) if reasoner().is_real(u) else None
    return None


@rule(Power, having=Integer)
def power_of_minus_one(node: Power) -> Expr | None:
    """(-1)^n is 1 for an even n, and -1 for an odd one."""
    if node.base is not MINUS_ONE or reasoner().is_constant(node.exponent):
        return None
    for w in dict.fromkeys([node.exponent, *terms_of(node.exponent)]):
        for parity, sign in ((EVEN, 1), (ODD, -1)):
            if not isinstance(w, Number) and reasoner().range(w).implies(parity):
                rest = [] if w is node.exponent else [Power(MINUS_ONE, minus(node.exponent, w))]
                return product_of([Number(sign), *rest])
    return None


@rule("abs", having=Product)
def abs_of_product(node: Call) -> Expr | None:
    """A factor of known sign comes out: abs(a*u) → a*abs(u), for a positive a"""
    taken, rest = signed_factors(node.children[0])
    return Product((*taken, call("abs", product_of(rest)))) if taken else None


@rule(*[f.name for f in FUNCTIONS.values() if f.half_period], having=(Product, Sum))
def whole_periods(node: Call) -> Expr | None:
    """Whole multiples of half a period come out: sin(u + n*pi) → (-1)^n*sin(u)"""
    if (function := function_of(node)) is None or (half := function.half_period) is None:
        return None
    (u,) = node.children
    turning = [term for term in terms_of(u) if PI in generators_of([term])]
    if not turning or (turns := attempt(expanded, simplified(over(sum_of(turning), half)))) is None:
        return None
    for part in dict.fromkeys([turns, *terms_of(turns)]):
        lattice = reasoner().range(part).lattice
        if lattice and lattice.step.q == 1 and not reasoner().is_constant(part):
            whole = Facts().floor(part)
            assert whole is not None
            rest = [term for term in terms_of(u) if term not in turning]
            left = expanded(simplified(Product((minus(turns, whole), half))))
            return Product(
                (
                    Power(Number(function.half_period_sign), whole),
                    call(node.head, Sum((*rest, left))),
                )
            )
    return None


@rule(*[f.undoes for f in FUNCTIONS.values() if f.wave and FUNCTIONS[f.undoes].trend], having=Call)
def inverse_on_its_branch(node: Call) -> Expr | None:
    """An inverse undoes its function on the principal branch: asin(sin(u)) → u"""
    inner = function_of(node.children[0]) if len(node.children) == 1 else None
    if inner is None or inner.undoes != node.head:
        return None
    ask, (u,) = reasoner(), node.children[0].children
    if ask.is_constant(u) or not ask.is_real(u):
        return None
    if inner.parity > 0:
        u = simplified(call("abs", u))
    if inner.half_period is not PI:
        return u
    edge = PI if inner.parity > 0 else Product((HALF, PI))
    return u if all(ask.is_nonnegative(minus(edge, v)) for v in (u, negated(u))) else None


def _answer(found: bool | None) -> Expr | None:
    return None if found is None else truth(found)


def _is_seen(test: Callable[[acb], bool | None], probe: Probe, result: Expr, u: Expr) -> Verdict:
    return probe.everywhere(u, test, result is TRUE)


def _is_real_ball(z: acb) -> bool | None:
    return True if z.imag.is_zero() else None if z.imag.contains(0) else False


def _is_whole_ball(z: acb) -> bool | None:
    return True if whole_ball(z) is not None else None if z.contains_integer() else False


@ASSUMPTIONS.operator(
    "real(u)",
    "real(abs(z) + sqrt(2))",
    maps=True,
    check=partial(_is_seen, _is_real_ball),
    title="Decide whether it is real",
    fits=lambda u: True,
    commutes=True,
)
def real(u: Expr) -> Expr | None:
    """Whether u is real, where that is known. It is also a condition to assume."""
    return _answer(reasoner().is_real(u))


@ASSUMPTIONS.operator(
    "integer(u)",
    "integer(floor(x) + 1/2)",
    maps=True,
    check=partial(_is_seen, _is_whole_ball),
    title="Decide whether it is whole",
    fits=lambda u: True,
    commutes=True,
)
def integer(u: Expr) -> Expr | None:
    """Whether u is an integer, where that is known. It is also a condition to assume."""
    return _answer(reasoner().is_whole(u))
