"""The exact rewrites that the search tries on one node. Each is an identity of real code.

None knows whether it helps: that is measured.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice

from saec.ir.binding import free_symbols
from saec.ir.functions import function_of
from saec.ir.functions.notation import exp, ln, square
from saec.ir.functions.steps import rounded_down
from saec.ir.nodes import (
    HALF,
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    ZERO,
    Expr,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
)
from saec.ir.numeric.balls import is_constant
from saec.ir.parts import (
    base_and_exponent,
    call,
    distinct_factors,
    factors_of,
    minus,
    over,
    product_of,
    split_fraction,
    sum_of,
    terms_of,
)
from saec.ir.traversal import occurs, operands_of, postorder, replace
from saec.passes.engine.context import simplified
from saec.passes.lowering.accuracy.increments import change_of

Rewrite = Callable[[Expr], Iterator[Expr]]

_MAX_STARTS, _MAX_GROUPED = 16, 6
_REST = Symbol("reduced angle")


def _by(operator: str, u: Expr) -> Expr:
    return simplified(call(operator, u))


def _over_one_line(u: Expr) -> Expr:
    above, below = split_fraction(_by("together", u))
    return simplified(over(product_of([_by("expand", f) for f in above]), product_of(below)))


def for_real_symbols(u: Expr) -> Iterator[Expr]:
    """Simplify, given that the symbols are real: ln(exp(x)) → x"""
    yield u


def common_denominator(u: Expr) -> Iterator[Expr]:
    """Bring over one line, where terms can cancel exactly: 1/x - 1/(x + 1) → 1/(x*(x + 1))"""
    yield _over_one_line(u)


def multiply_out(u: Expr) -> Iterator[Expr]:
    """Expand, so that terms cancel exactly: (x + 1)^2 - 1 → 2*x + x^2"""
    yield _by("expand", u)


def factorize(u: Expr) -> Iterator[Expr]:
    """Factor, so that only inputs are subtracted: x^2 - y^2 → (x - y)*(x + y)"""
    yield _by("factor", u)
    for factor in distinct_factors(u) if isinstance(u, Sum) else ():
        holders = [term for term in u.operands if factor in factors_of(term)]
        if 1 < len(holders) < len(u.operands) and not isinstance(factor, Number):
            rest = simplified(Sum([over(term, factor) for term in holders]))
            yield Sum([Product((factor, rest)), *[t for t in u.operands if t not in holders]])


def trigonometric_identity(u: Expr) -> Iterator[Expr]:
    """Use the identities of sines and cosines: 1 - cos(x)^2 → sin(x)^2"""
    if _has_wave(u):
        yield _by("trigsimp", u)
        yield _by("expand", _by("trigexpand", u))


def _has_wave(u: Expr) -> bool:
    return any(f.wave for f in map(function_of, postorder(u)) if f)


def conjugate_sum(u: Expr) -> Iterator[Expr]:
    """Multiply by the conjugate: a - b → (a^2 - b^2)/(a + b)"""
    terms = terms_of(u)
    for i, term in enumerate(terms[: _MAX_GROUPED if terms[2:] else len(terms) - 1]):
        rest = sum_of([*terms[:i], *terms[i + 1 :]])
        above = _by("expand", minus(square(term), square(rest)))
        above = _by("trigsimp", above) if _has_wave(above) else above
        if _count_of_roots(above) < _count_of_roots(u) or len(terms_of(above)) < len(terms):
            yield Product((above, Power(simplified(minus(term, rest)), MINUS_ONE)))


def _count_of_roots(u: Expr) -> int:
    exponents = [base_and_exponent(f)[1] for f in distinct_factors(u)]
    return sum(isinstance(n, Number) and n.value.q == 2 for n in exponents)


def finite_difference(u: Expr) -> Iterator[Expr]:
    """Add a change to a simpler value: sin(x + h) - sin(x) → 2*cos(x + h/2)*sin(h/2)"""
    for old in islice(_starts(u), _MAX_STARTS):
        start, _, step = change_of(u, old)
        if isinstance(start, Sum) and _by("expand", start) is ZERO:
            start = ZERO
        if start is ZERO:
            yield step
        elif isinstance(u, Sum) and len(terms_of(start)) <= len(u.operands):
            yield Sum((start, step))


def _starts(u: Expr) -> Iterator[Mapping[Expr, Expr]]:
    """What some nodes may be close to: a sum to some of its terms, or a symbol to another."""
    variables: Sequence[Expr] = free_symbols(u)
    sums = [v for v in postorder(u, operands_of) if isinstance(v, Sum) and v is not u]
    varying = {v: sum_of([t for t in v.operands if not is_constant(t)]) for v in sums}
    if len(shifted := {v: w for v, w in varying.items() if w is not v and w is not ZERO}) > 1:
        yield {v: w for v, w in shifted.items() if not any(occurs(other, w) for other in shifted)}
    yield from ({x: ZERO} for x in variables[:4])
    for v in sums[::-1]:
        for i in range(len(terms := v.operands) if len(v.operands) < 4 else 0):
            yield {v: sum_of([*terms[:i], *terms[i + 1 :]])}
    kinds: dict[object, list[Expr]] = {}
    for factor in distinct_factors(u):
        if type(factor) is Power or function_of(factor):
            kinds.setdefault((factor.head, *factor.children[1:]), []).append(factor.children[0])
    for a, b in (pair for group in kinds.values() for pair in combinations(group, 2)):
        yield {b: a} if occurs(a, b) else {a: b}
    yield from ({x: y} for x, y in combinations(variables[:3], 2))
    yield from ({x: ONE} for x in variables[:2])


def library_function(u: Expr) -> Iterator[Expr]:
    """Write a function by another, which keeps the digits: 1 - erf(x) → erfc(x)"""
    bases = [base_and_exponent(factor)[0] for factor in distinct_factors(u)]
    forms = {v: found for v in bases if (found := _forms_of(v))}
    choices = [{v: form} for v in forms for form in forms[v]] if len(forms) < 3 else []
    choices += [{v: found[k] for v, found in forms.items()} for k in (0, -1) if len(forms) > 1]
    for choice in choices:
        yield (new := simplified(replace(u, choice)))
        if isinstance(u, Sum):
            yield _over_one_line(new)


def _forms_of(u: Expr) -> list[Expr]:
    if (function := function_of(u)) is None:
        return []
    formulas = [*function.offsets, function.definition, function.exponential]
    forms = [formula(*u.children) for formula in formulas if formula]
    return [form for form in forms if not occurs(IMAGINARY_UNIT, form)]


def by_logarithms(u: Expr) -> Iterator[Expr]:
    """Add exponents before the exponential is taken: a^n*exp(b) → exp(n*ln(a) + b)"""
    yield sum_of([_with_one_exponential(term) for term in terms_of(u)])


def _with_one_exponential(term: Expr) -> Expr:
    exponents, others = list[Expr](), list[Expr]()
    for factor in factors_of(term):
        base, n = base_and_exponent(factor)
        if base.head == "exp":
            exponents.append(Product((n, *base.children)))
        elif isinstance(n, Number) and abs(n.value) < 10:
            others.append(factor)
        else:
            exponents.append(Product((n, ln(base))))
    return simplified(product_of([*others, exp(sum_of(exponents))]))


def reduce_angle(u: Expr) -> Iterator[Expr]:
    """Keep a large angle from being rounded: sin(pi*x) → (-1)^k*sin(pi*(x - k)), for the nearest k"""
    function = function_of(u)
    if function is None or function.half_period is not PI:
        return
    turns = _by("expand", over(u.children[0], PI))
    if occurs(PI, turns):
        return
    for offset in (HALF, ZERO):  # to the nearest zero of a sine, or of a cosine
        k = rounded_down(Sum((turns, offset)))
        rest = Product((PI, Sum((minus(turns, k), minus(offset, HALF)))))
        new = simplified(call(u.head, Sum((_REST, Product((minus(HALF, offset), PI))))))
        sign = [Power(MINUS_ONE, k)] * (function.half_period_sign < 0)
        yield product_of([*sign, replace(new, {_REST: rest})])


REWRITES: Sequence[Rewrite] = (
    for_real_symbols, finite_difference, common_denominator, factorize, multiply_out,
    conjugate_sum, library_function, trigonometric_identity, by_logarithms, reduce_angle,
)  # fmt: skip
