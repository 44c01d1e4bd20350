"""Splitting and merging logarithms and roots, as far as their factors are known to be positive.

A factor that is not negative has the angle 0, so taking it out moves nothing across a cut.
"""

from __future__ import annotations

from saec.ir.binding import is_opaque
from saec.ir.nodes import MINUS_ONE, ONE, Call, Expr, Integer, Number, Power, Product, Sum
from saec.ir.parts import (
    call,
    factors_of,
    has_minus_sign,
    negated,
    opposite,
    power_of,
    product_of,
    split_coefficient,
    sum_of,
)
from saec.ir.ranges import EVEN
from saec.ir.traversal import Parts, fold, rebuilt
from saec.passes.algorithms.polynomials.fractions import FormalField
from saec.passes.algorithms.polynomials.ring import polynomial_parts
from saec.passes.engine.context import reasoner, simplified


def real_power(u: Expr) -> tuple[Expr, Expr] | None:
    """`u` as a real power of a base that is not negative: x^2 is abs(x)^2 for a real x."""
    ask = reasoner()
    match u:
        case Power(base, w) if ask.is_nonnegative(base) and ask.is_real(w):
            return base, w
        case Power(base, w) if ask.is_real(base) and ask.range(w).implies(EVEN):
            return call("abs", base), w
    return None


def signed_factors(u: Expr) -> tuple[list[Expr], list[Expr]]:
    """Factors that are not negative, and the others, whose product is `u`. Constants alone are no
    reason to split it."""
    ask, taken, rest = reasoner(), list[Expr](), list[Expr]()
    for factor in factors_of(u):
        if ask.is_nonnegative(factor):
            taken.append(factor)
        elif ask.is_nonnegative(size := opposite(factor)):
            taken, rest = [*taken, size], [*rest, MINUS_ONE]
        else:
            rest.append(factor)
    if all(map(ask.is_constant, taken)):
        return [], [u]
    return [factor for factor in taken if factor is not ONE], rest


def _is_logarithm(u: Expr) -> bool:
    return type(u) is Call and u.head == "ln"


def _is_root(u: Expr) -> bool:
    return type(u) is Power and not isinstance(u.exponent, Integer)


def _split(u: Expr) -> Expr:
    if _is_logarithm(u) and (power := real_power(u.children[0])):
        return Product((power[1], _split(simplified(call("ln", power[0])))))
    if not (_is_logarithm(u) or _is_root(u)) or type(u.children[0]) is not Product:
        return u
    taken, rest = signed_factors(u.children[0])
    others = simplified(product_of(rest))
    if not taken or (len(taken) == 1 and others is ONE):
        return u
    parts = [u.rebuild((simplified(v), *u.children[1:])) for v in (*taken, others)]
    if _is_root(u):
        return Product(parts)
    return Sum([*map(_split, parts[:-1]), parts[-1]])


def _inside(u: Expr) -> tuple[Expr, ...]:
    return () if is_opaque(u) else u.children


def split(u: Expr, parts: Parts = _inside) -> Expr:
    """ln(a*b) → ln(a) + ln(b), ln(a^w) → w*ln(a) and (a*b)^w → a^w*b^w, throughout `parts`."""

    def combine(node: Expr, inner: list[Expr]) -> Expr:
        return _split(simplified(rebuilt(node, [*inner, *node.children[len(inner) :]])))

    return simplified(fold(u, combine, parts))


def split_fully(u: Expr) -> Expr:
    """The same, with each argument and radicand factored first."""

    def factored(node: Expr, inner: list[Expr]) -> Expr:
        node = simplified(rebuilt(node, inner)) if inner else node
        if not (_is_logarithm(node) or _is_root(node)) or not reasoner().is_real(node.children[0]):
            return node
        field = FormalField([node.children[0]])
        above, below = field.convert(node.children[0])
        if not above:
            return node
        whole = Product((field.factored(above), field.factored(below, -1)))
        return node.rebuild((whole, *node.children[1:]))

    return split(simplified(fold(u, factored, _inside)))


def split_generators(u: Expr) -> Expr:
    """The same, outside all arguments and radicands."""
    return split(u, polynomial_parts)


def _merged_logarithms(u: Expr) -> Expr:
    ask, powers, others = reasoner(), list[Expr](), list[Expr]()
    has_free_one = False  # one argument may be anything, if its coefficient is 1
    for term in u.operands:
        c, factors = split_coefficient(term)
        if len(factors) == 1 and _is_logarithm(factors[0]) and c.height_bits() < 10:
            (argument,) = factors[0].children
            if (is_positive := ask.is_nonnegative(argument)) or (c == 1 and not has_free_one):
                has_free_one |= not is_positive
                powers.append(power_of(argument, c))
                continue
        others.append(term)
    if len(powers) < 2 or all(map(ask.is_constant, powers)):
        return u
    return sum_of([call("ln", Product(powers)), *others])


def _merged_roots(u: Expr) -> Expr:
    groups: dict[Expr, list[Expr]] = {}
    for factor in u.children:
        if _is_root(factor) and reasoner().is_nonnegative(factor.children[0]):
            w = factor.children[1]
            groups.setdefault(negated(w) if has_minus_sign(w) else w, []).append(factor)
    factors = dict.fromkeys(u.children)
    for w, group in groups.items():
        if len(group) > 1 and not all(map(reasoner().is_constant, group)):
            bases = [Power(f.children[0], Number(1 if f.children[1] is w else -1)) for f in group]
            factors = {f: None for f in (*factors, Power(Product(bases), w)) if f not in group}
    return product_of(list(factors))


def merged(u: Expr) -> Expr:
    """The other way."""

    def combine(node: Expr, inner: list[Expr]) -> Expr:
        node = simplified(rebuilt(node, inner)) if inner else node
        if isinstance(node, Sum) and any(
            _is_logarithm(f) for t in node.children for f in factors_of(t)
        ):
            return _merged_logarithms(node)
        return _merged_roots(node) if type(node) is Product else node

    return fold(u, combine, _inside)
