"""Carry out `simplify`: try each operator that keeps the value, and take the smallest tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from saec.ir.binding import is_binder
from saec.ir.branches import is_piecewise, piecewise_of
from saec.ir.functions import function_of
from saec.ir.nodes import (
    HALF,
    TRUE,
    UNDEFINED,
    ZERO,
    Connective,
    Expr,
    Factorial,
    Integer,
    Number,
    Power,
    Product,
)
from saec.ir.numeric.balls import is_constant
from saec.ir.parts import base_and_exponent, is_algebraic
from saec.ir.traversal import fold, postorder, rebuilt, transform
from saec.passes.algorithms.effort import size_of, smallest, tried
from saec.passes.algorithms.identities.transcendental import (
    aligned_factorials,
    exponential,
    merged_exponentials,
    split_logarithm,
)
from saec.passes.algorithms.identities.zero import zero_test
from saec.passes.algorithms.numbers import easy_factors
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.algorithms.positive import merged, split, split_fully
from saec.passes.algorithms.propositions import truth_values
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.field import cancelled, settled_fraction
from saec.passes.algorithms.reality import conjugate, is_assumed_real
from saec.passes.algorithms.trigonometry.angles import is_trigonometric
from saec.passes.algorithms.trigonometry.search import smallest_form
from saec.passes.engine.context import assumptions, simplified
from saec.passes.engine.operators import OperatorPass, keeps_value
from saec.passes.engine.workings import Worked, tell_change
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


def _is_known_modulus(u: Expr) -> bool:
    return u.head == "abs" and (is_constant(u) or is_assumed_real(u))


def _modulus_as_root(u: Expr) -> Expr:
    """abs(c) → sqrt(c*conjugate(c))"""
    if not _is_known_modulus(u):
        return u
    (c,) = u.children
    return Power(_exponentials_merged(expanded(simplified(Product((c, conjugate(c)))))), HALF)


def _transforms(u: Expr) -> Iterator[tuple[str, _Transform]]:
    """Those that can matter to what `u` has in it, each in words."""
    nodes = list(postorder(u))
    heads = {node.head for node in nodes}
    if "+" in heads:
        yield "multiply out", _cancelled
        yield "multiply out", expanded
        yield "put over a common denominator", rationalize
        if size_of(u) < _MAX_FACTORED_SIZE:
            yield "factor", lambda v: factor(_cancelled(v))
            yield "factor", factor
    if any(map(is_trigonometric, nodes)):
        yield "apply trigonometric identities", smallest_form
    if any(map(is_radical, nodes)):
        yield "simplify the roots", radsimp
    if "exp" in heads:
        yield "add the exponents", _exponentials_merged
        yield "cancel exponentials", _exponentials_cancelled
    if any(
        isinstance(b, Number) and not isinstance(w, Number)
        for b, w in map(base_and_exponent, nodes)
    ):
        yield "write the bases as powers of primes", _numeric_powers_merged
    if any(map(_is_known_modulus, nodes)):
        yield "work out the modulus", lambda v: transform(v, _modulus_as_root)
    if "ln" in heads:
        yield "split the logarithms", lambda v: cancelled(simplified(transform(v, split_logarithm)))
    if assumptions() and ("ln" in heads or "^" in heads):
        yield "merge logarithms and roots of positive factors", merged
        yield "split over positive factors", split
        yield "split over positive factors", lambda v: merged(cancelled(split_fully(v)))
    if sum(isinstance(node, Factorial) for node in nodes) > 1:
        yield "cancel factorials", _factorials_cancelled
    if any(map(_definition, nodes)):
        yield "put in the definitions", _by_definitions
    if "+" in heads:
        yield (
            "prove it zero",
            lambda v: ZERO if zero_test(v) else None,
        )


def _definition(u: Expr) -> Expr | None:
    """Of a function that the trigonometric identities do not cover."""
    if (function := function_of(u)) is None or function.wave:
        return None
    formula = function.definition or (None if function.cut else function.exponential)
    return formula(*u.children) if formula else None


def _by_definitions(u: Expr) -> Expr | None:
    """A definition may have no value where its function has one."""
    defined = simplified(transform(u, lambda node: _definition(node) or node))
    if defined is UNDEFINED:
        return None
    split = simplified(transform(defined, split_logarithm))
    forms = [factor(cancelled(aligned_factorials(v))) for v in (defined, split)]
    return min([defined, *map(simplified, forms)], key=size_of)


def _cancelled(u: Expr) -> Expr:
    return cancelled(u, telling=True)


def _factorials_cancelled(u: Expr) -> Expr:
    aligned = tell_change("write with the smallest factorial", u, aligned_factorials(u))
    return factor(_cancelled(aligned))


def _named(words: str, change: _Transform, start: Worked) -> Worked | None:
    """The attempt, told in these words if it tells nothing itself."""
    found = tried(change, start)
    if found is None or found.told != start.told:
        return found
    form = found.form
    return start.then(lambda u: tell_change(words, u, form))


def _improved(best: Worked) -> Worked:
    if isinstance(best.form, Connective):
        values = truth_values(best.form)
        return Worked(values.pop(), best.told) if values is not None and len(values) == 1 else best
    for _ in range(_ROUNDS if is_algebraic(best.form) else 0):
        forms = [_named(words, change, best) for words, change in _transforms(best.form)]
        before, best = best, smallest([best, *forms])
        if best is before:
            break
    return best


@SIMPLIFY.operator(
    "simplify(u: any)",
    "simplify(exp(x)*exp(-x) + (n + 1)!/n!)",
    check=keeps_value,
    title="Simplify",
)
@dividing
def simplify(u: Expr) -> Expr:
    """The smallest of the forms that the value-keeping operators reach; never larger than u."""
    count = 0

    def combine(node: Expr, parts: list[Worked]) -> Worked:
        nonlocal count
        if is_piecewise(node):
            values = [_improved(part).form for part in parts[::2]]
            conditions = [_improved(part).form for part in parts[1::2]]
            return Worked(simplified(piecewise_of(zip(values, [*conditions, TRUE], strict=True))))
        if not parts:
            return Worked(node)
        if not is_algebraic(node):  # each item or side is a whole of its own
            parts = [_improved(part) if is_algebraic(part.form) else part for part in parts]
        whole = Worked.joined(simplified(rebuilt(node, [part.form for part in parts])), parts)
        best = smallest([whole, Worked(node)])
        if node is u or count >= _MAX_PARTS or size_of(best.form) > _MAX_PART_SIZE:
            return best
        count += 1
        return _improved(best)

    return _improved(fold(u, combine, lambda v: () if is_binder(v) else v.children)).adopted()
