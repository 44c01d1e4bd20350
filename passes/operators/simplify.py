"""Carry out `simplify`: try each operator that keeps the value, and take the smallest tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from saec.ir.binding import is_binder
from saec.ir.nodes import HALF, ZERO, Connective, Expr, Factorial, Integer, Number, Power, Product
from saec.ir.numeric.balls import is_certainly_nonzero, is_constant
from saec.ir.parts import base_and_exponent, is_algebraic
from saec.ir.traversal import fold, postorder, rebuilt, transform
from saec.passes.algorithms.effort import attempt, size_of
from saec.passes.algorithms.identities.transcendental import (
    aligned_factorials,
    exponential,
    merged_exponentials,
    split_logarithm,
)
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.numbers import easy_factors
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.algorithms.propositions import truth_values
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.field import cancelled, settled_fraction
from saec.passes.algorithms.reality import conjugate
from saec.passes.algorithms.trigonometry.angles import is_trigonometric
from saec.passes.algorithms.trigonometry.search import smallest_form
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import OperatorPass, keeps_value
from saec.passes.operators.guards import dividing
from saec.passes.operators.radicals import radsimp
from saec.passes.operators.rational import factor
from saec.passes.rationalize import rationalize

SIMPLIFY = OperatorPass("simplify", "carry out simplify(…)")

_Transform = Callable[[Expr], Expr | None]
#: Besides the whole, this many subexpressions are tried, of at most this many nodes.
_MAX_PARTS, _MAX_PART_SIZE = 300, 200
_MAX_FACTORED_SIZE = 20_000
_ROUNDS = 4


def _exponentials_merged(u: Expr) -> Expr:
    return transform(
        u, lambda node: merged_exponentials(simplified(node)) if fraction_parts(node) else node
    )


def _exponentials_cancelled(u: Expr) -> Expr:
    opened = transform(
        u, lambda node: exponential(node.children[0]) if node.head == "exp" else node
    )
    return _exponentials_merged(settled_fraction(simplified(opened), exponentials=True)[2])


def _numeric_powers_merged(u: Expr) -> Expr:
    """4^x → 2^(2*x), so that it can meet other powers of 2."""

    def over_primes(node: Expr) -> Expr:
        match node:
            case Power(Integer(n), w) if n > 1 and not isinstance(w, Number):
                return Product(
                    [Power(Number(p), Product((Number(k), w))) for p, k in easy_factors(n.p)]
                )
        return node

    return cancelled(simplified(transform(u, over_primes)))


def _is_constant_modulus(u: Expr) -> bool:
    return u.head == "abs" and is_constant(u)


def _modulus_as_root(u: Expr) -> Expr:
    """abs(c) → sqrt(c*conjugate(c))"""
    if not _is_constant_modulus(u):
        return u
    (c,) = u.children
    return Power(_exponentials_merged(expanded(simplified(Product((c, conjugate(c)))))), HALF)


def _transforms(u: Expr) -> Iterator[_Transform]:
    """Those that can matter to what `u` has in it."""
    nodes = list(postorder(u))
    heads = {node.head for node in nodes}
    if "+" in heads:
        yield from (cancelled, expanded, rationalize)
        if size_of(u) < _MAX_FACTORED_SIZE:
            yield lambda v: factor(cancelled(v))
            yield factor
    if any(map(is_trigonometric, nodes)):
        yield smallest_form
    if any(map(is_radical, nodes)):
        yield radsimp
    if "exp" in heads:
        yield from (_exponentials_merged, _exponentials_cancelled)
    if any(
        isinstance(b, Number) and not isinstance(w, Number)
        for b, w in map(base_and_exponent, nodes)
    ):
        yield _numeric_powers_merged
    if any(map(_is_constant_modulus, nodes)):
        yield lambda v: transform(v, _modulus_as_root)
    if "ln" in heads:
        yield lambda v: cancelled(simplified(transform(v, split_logarithm)))
    if sum(isinstance(node, Factorial) for node in nodes) > 1:
        yield lambda v: factor(cancelled(aligned_factorials(v)))
    if "+" in heads:
        yield lambda v: ZERO if not is_certainly_nonzero(v) and is_zero(v) else None


def _improved(u: Expr) -> Expr:
    if isinstance(u, Connective):
        values = truth_values(u)
        return values.pop() if values is not None and len(values) == 1 else u
    for _ in range(_ROUNDS if is_algebraic(u) else 0):
        forms = [attempt(change, u) for change in _transforms(u)]
        before, u = u, min([u, *[form for form in forms if form is not None]], key=size_of)
        if u is before:
            break
    return u


@SIMPLIFY.operator("simplify(u: any)", "simplify(exp(x)*exp(-x) + (n + 1)!/n!)", check=keeps_value)
@dividing
def simplify(u: Expr) -> Expr:
    """The smallest of the forms that the value-keeping operators reach; never larger than u."""
    tried = 0

    def combine(node: Expr, children: list[Expr]) -> Expr:
        nonlocal tried
        if is_binder(node) or not children:
            return node
        if not is_algebraic(node):  # each item or side is a whole of its own
            children = [_improved(v) if is_algebraic(v) else v for v in children]
        form = min(simplified(rebuilt(node, children)), node, key=size_of)
        if node is u or tried >= _MAX_PARTS or size_of(form) > _MAX_PART_SIZE:
            return form
        tried += 1
        return _improved(form)

    return _improved(fold(u, combine))
