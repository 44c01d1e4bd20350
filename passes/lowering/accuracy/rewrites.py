"""The exact rewrites that the search tries on one node. Each is an identity of real code.

None knows whether it helps: that is measured.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, islice

from saec.ir.binding import free_symbols
from saec.ir.branches import is_piecewise
from saec.ir.functions import function_of, functions_in
from saec.ir.functions.notation import exp, ln, square
from saec.ir.functions.steps import rounded_down
from saec.ir.nodes import (
    HALF,
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    TWO,
    ZERO,
    Expr,
    Integer,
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
    negated,
    over,
    power_of,
    product_of,
    split_fraction,
    sum_of,
    terms_of,
)
from saec.ir.traversal import fold, occurs, operands_of, postorder, rebuilt, replace, transform
from saec.passes.engine.context import simplified
from saec.passes.lowering.accuracy.increments import change_of
from saec.passes.lowering.magnitudes import Magnitudes, written

Rewrite = Callable[[Expr], Iterator[Expr]]

_MAX_STARTS, _MAX_GROUPED, _MAX_OUTLINE = 16, 6, 10


def _by(operator: str, u: Expr) -> Expr:
    return simplified(call(operator, u))


def _over_one_line(u: Expr) -> Expr:
    above, below = split_fraction(_by("rationalize", u))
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
        yield _with_fewer_waves(u)
        yield _by("expand", _by("trigexpand", u))


def _with_fewer_waves(u: Expr) -> Expr:
    """`trigsimp` is a search of its own, and so is asked only about small forms."""
    outline = list(postorder(u, lambda v: () if function_of(v) else v.operands))
    exponents = [n for _, n in map(base_and_exponent, outline) if isinstance(n, Number)]
    is_small = len(outline) <= _MAX_OUTLINE and all(abs(n.value) <= 2 for n in exponents)
    return _by("trigsimp", u) if is_small and _has_wave(u) else u


def _has_wave(u: Expr) -> bool:
    return any(f.wave for f in functions_in(u))


def separate_variables(u: Expr) -> Iterator[Expr]:
    """Split sums, and gather by one variable: exp(x + y) - exp(x) → exp(x)*(exp(y) - 1)"""
    variables = free_symbols(u)
    if not isinstance(u, Sum) or len(variables) < 2:
        return
    split = transform(u, _split_exponential)
    terms = terms_of(_by("expand", _by("trigexpand", split) if _has_wave(u) else split))
    for x in variables[:3]:
        groups: dict[Expr, list[Expr]] = {}
        for factors in map(factors_of, terms):
            key = product_of([f for f in factors if occurs(x, f)])
            groups.setdefault(key, []).append(product_of([f for f in factors if not occurs(x, f)]))
        if len(groups) < len(terms):
            yield simplified(Sum([Product((key, Sum(group))) for key, group in groups.items()]))


def _split_exponential(u: Expr) -> Expr:
    return product_of(list(map(exp, terms_of(*u.children)))) if u.head == "exp" else u


def tangent_and_rest(u: Expr) -> Iterator[Expr]:
    """Take tangents at 0 out of calls, where they cancel: f(v) → f(0) + f'(0)*v + rest"""
    rests: dict[Expr, Expr] = {}

    def split(v: Expr, operands: list[Expr]) -> Expr:
        function = function_of(v)
        if function is None or function.jump or len(operands) > 1:
            return rebuilt(v, operands) if operands else v
        level, slope = simplified(v.rebuild((ZERO,))), function.partial(0, [ZERO])
        slope = None if slope is None else simplified(slope)
        if not (isinstance(level, Number) and isinstance(slope, Number)) or is_constant(v):
            return v
        name = Symbol(f"rest {len(rests)}")
        rests[name] = simplified(minus(v, Sum((level, Product((slope, *v.children))))))
        return Sum((level, Product((slope, *operands)), name))

    if isinstance(u, Sum) and len(free_symbols(u)) > 1:
        new = _by("expand", fold(u, split, lambda v: () if is_piecewise(v) else v.children))
        if rests and all(any(occurs(name, term) for name in rests) for term in terms_of(new)):
            yield replace(new, rests)


def conjugate_sum(u: Expr) -> Iterator[Expr]:
    """Multiply by the conjugate: a - b → (a^2 - b^2)/(a + b)"""
    terms = terms_of(u)
    for i, term in enumerate(terms[: _MAX_GROUPED if terms[2:] else len(terms) - 1]):
        rest = sum_of([*terms[:i], *terms[i + 1 :]])
        above = _with_fewer_waves(_by("expand", minus(square(term), square(rest))))
        if _count_of_roots(above) < _count_of_roots(u) or len(terms_of(above)) < len(terms):
            quotient = simplified(over(above, minus(term, rest)))
            yield from (quotient, *divide_first(quotient))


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
            yield from (step, *divide_first(step))
        elif isinstance(u, Sum) and len(terms_of(start)) <= len(u.operands) and _is_part(old):
            yield from (Sum((start, form)) for form in (step, *divide_first(step)))


def _is_part(old: Mapping[Expr, Expr]) -> bool:
    """Whether terms are only dropped."""
    return all(isinstance(node, Sum) or was is ZERO for node, was in old.items())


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
    inner = {w: _forms_of(w) for v in bases if v is not u for w in v.children}
    single = (forms | inner).items() if len(forms) < 3 else ()
    choices = [{v: form} for v, found in single for form in found]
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


def scale_out(u: Expr) -> Iterator[Expr]:
    """Take a scale out of a logarithm, where it can cancel: ln(m*exp(s)) - s → ln(m)"""
    magnitudes, forms = Magnitudes(is_complex=False), dict[Expr, Expr]()
    for v in distinct_factors(u) if isinstance(u, Sum) else ():
        size = fold(v.children[0], magnitudes.of, operands_of) if v.head == "ln" else None
        if size and not size.provisos:
            forms[v] = Sum((written(size.scale), ln(size.mantissa)))
    if forms:
        terms = terms_of(_by("expand", replace(u, forms)))
        logarithms = [term for term in terms if any(f.head == "ln" for f in factors_of(term))]
        yield Sum((sum_of([term for term in terms if term not in logarithms]), sum_of(logarithms)))


def divide_first(u: Expr) -> Iterator[Expr]:
    """Divide before a product can leave the range of a double: a^2/b → a*(a/b)"""
    above, below = split_fraction(u)
    for factor in above if below else ():
        base, n = base_and_exponent(factor)
        if isinstance(n, Integer) and int(n) > 1:
            ratio = over(base, product_of(below))
            yield Product((simplified(over(u, ratio)), ratio))


def reduce_angle(u: Expr) -> Iterator[Expr]:
    """Take whole turns out exactly: sin(pi*x) → (-1)^k*sin(pi*(x - k)), for the nearest k"""
    function = function_of(u)
    if function is None or function.wave is None or function.half_period is not PI:
        return
    if occurs(PI, turns := _by("expand", over(u.children[0], PI))):
        return
    nearest = negated(rounded_down(over(rounded_down(Product((TWO, turns))), Number(-2))))
    below = rounded_down(turns)
    rest = Product((PI, minus(HALF, minus(turns, below))))  # from the next zero of the cosine
    (sine, cosine, _), p, q = function.wave
    turned = [power_of(call(name, rest), n) for name, n in ((cosine, p), (sine, q)) if n]
    plain = call(u.head, Product((PI, minus(turns, nearest))))
    for k, factors in ((nearest, [plain]), (below, turned)):
        yield product_of([Power(MINUS_ONE, k)] * (function.half_period_sign < 0) + factors)


REWRITES: Sequence[Rewrite] = (
    for_real_symbols, finite_difference, common_denominator, factorize, multiply_out,
    conjugate_sum, library_function, trigonometric_identity, by_logarithms, divide_first,
    reduce_angle, separate_variables, tangent_and_rest, scale_out,
)  # fmt: skip
