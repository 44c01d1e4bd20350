"""Rewrites of exponentials, logarithms and factorials that hold for every complex value.

Each brings related subexpressions to common generators, so that `cancel` can see the relation.
"""

from __future__ import annotations

from flint import fmpq

from saec.ir.functions import function_of
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    PI,
    Call,
    Expr,
    Factorial,
    Integer,
    Number,
    Power,
    Product,
    Rational,
    Sum,
)
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    minus,
    power_of,
    product_of,
    split_coefficient,
    sum_of,
    terms_of,
    with_coefficient,
)
from saec.ir.traversal import fold, postorder, rebuilt, transform
from saec.passes.algorithms.numbers import easy_factors
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.engine.context import simplified

_MAX_SHIFT = 200


def merged_exponentials(u: Expr) -> Expr:
    """exp(a)^n*exp(b) → exp(n*a + b) for integer n, among the factors of `u`."""
    exponents, others = [], []
    for factor in factors_of(u):
        base, n = base_and_exponent(factor)
        if type(base) is Call and base.head == "exp" and isinstance(n, Integer):
            exponents.append(Product((n, base.children[0])))
        else:
            others.append(factor)
    return simplified(Product((call("exp", Sum(exponents)), *others))) if exponents else u


def split_logarithm(u: Expr) -> Expr:
    """ln(c*v) → ln(c) + ln(v) for a positive number c, and ln(c) over the primes."""
    if type(u) is not Call or u.head != "ln":
        return u
    c, factors = split_coefficient(u.children[0])
    terms: list[Expr] = [
        Product((Number(sign * k), call("ln", Number(prime))))
        for sign, n in ((1, abs(c.p)), (-1, c.q))
        for prime, k in easy_factors(n)
    ]
    rest = []
    for factor in factors:
        match factor:
            case Power(Integer(n), Number() as r) if n > 0:
                terms.append(Product((r, split_logarithm(call("ln", Number(n))))))
            case _:
                rest.append(factor)
    return sum_of([*terms, call("ln", with_coefficient(fmpq(1 if c > 0 else -1), rest))])


def _shift(argument: Expr) -> tuple[Expr, int]:
    """`argument` as a part that differences of integers leave alone, and an integer."""
    first = terms_of(argument)[0]
    whole = int(first.value.floor()) if isinstance(first, Number) else 0
    return simplified(minus(argument, Number(whole))), whole


def aligned_factorials(u: Expr) -> Expr:
    """(n + k)! → n!*(n + 1)*…*(n + k), where n! is the lowest such factorial in `u`."""
    shifts = {
        node: _shift(expanded(node.operand)) for node in postorder(u) if isinstance(node, Factorial)
    }
    lowest: dict[Expr, int] = {}
    for stem, whole in shifts.values():
        lowest[stem] = min(whole, lowest.get(stem, whole))

    def lowered(node: Expr) -> Expr:
        if node not in shifts:
            return node
        stem, whole = shifts[node]
        if whole - lowest[stem] > _MAX_SHIFT:
            return node
        rising = [Sum((stem, Number(k))) for k in range(lowest[stem], whole + 1)]
        return product_of([Factorial(rising[0]), *rising[1:]])

    return simplified(transform(u, lowered)) if len(shifts) > 1 else u


def exponential(w: Expr) -> Expr:
    """exp(w), with logarithms and multiples of pi*sqrt(-1) taken out of it."""
    factors: list[Expr] = []
    for term in terms_of(expanded(simplified(w))):
        c, unit = split_coefficient(term)
        if unit == (IMAGINARY_UNIT, PI):
            factors.append(Power(MINUS_ONE, Number(c)))
        elif len(unit) == 1 and unit[0].head == "ln":
            factors.append(power_of(unit[0].children[0], c))
        else:
            factors.append(call("exp", term))
    return product_of(factors)


def in_exponentials(u: Expr) -> Expr:
    """A function or a symbolic power, written with `exp`, `ln` and roots."""
    if isinstance(u, Power) and not isinstance(u.exponent, Number):
        logarithm = split_logarithm(call("ln", u.base))
        return exponential(Product((u.exponent, logarithm)))
    if (function := function_of(u)) is None:
        return u
    if u.head == "exp":
        return exponential(u.children[0])
    if (formula := function.exponential or function.definition) is None:
        return split_logarithm(u)

    def normalised(node: Expr, children: list[Expr]) -> Expr:
        node = rebuilt(node, children)
        if isinstance(node, Power) and isinstance(node.exponent, Rational):
            return Power(expanded(simplified(node.base)), node.exponent)
        return in_exponentials(node) if type(node) is Call and node.head != "ln" else node

    return fold(formula(*u.children), normalised, known={z: z for z in u.children})
