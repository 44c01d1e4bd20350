"""The `overflow` lowering: no step leaves the range of a double where the result does not.

It also takes the functions that the C library has for the purpose: `log1p`, `expm1` and `hypot`.
Where the safe form rounds worse than the plain one, the code has both, and takes the safe one only
if the plain one has left the range.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq

from saec.ir.branches import piecewise_of
from saec.ir.functions import function_of
from saec.ir.functions.exponential import expm1, log1p
from saec.ir.functions.notation import ln, root
from saec.ir.functions.real import length
from saec.ir.nodes import (
    ONE,
    TRUE,
    Connective,
    Expr,
    Integer,
    Number,
    Product,
    Relation,
)
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    negated,
    power_of,
    product_of,
    scaled,
    split_coefficient,
    sum_of,
    terms_of,
)
from saec.ir.traversal import fold, operands_of, with_operands
from saec.passes.engine.context import reasoner
from saec.passes.engine.observers import RealStep, Step
from saec.passes.lowering.job import Job
from saec.passes.lowering.magnitudes import Magnitude, Magnitudes, written

_HUGE, _TINY = Number(10**300), Number(fmpq(1, 10**300))
#: Just below the logarithm of the former.
_LOG_HUGE = Number(690)


def overflow(u: Expr, job: Job) -> Expr:
    """Keep each step within the range of a double, wherever the result is."""
    return _Rewriter(job).rewritten(u)


class _Rewriter:
    def __init__(self, job: Job) -> None:
        self._job, self._is_real = job, not job.arithmetic.is_complex
        self._magnitudes = Magnitudes(job.arithmetic.is_complex)
        self._known: dict[Expr, Expr] = {}
        #: By what each node has become.
        self._sizes: dict[Expr, Magnitude | None] = {}

    def rewritten(self, u: Expr) -> Expr:
        return fold(u, self._combine, operands_of, self._known)

    def _combine(self, node: Expr, operands: list[Expr]) -> Expr:
        if not operands:
            return node
        is_same = all(new is old for new, old in zip(operands, node.operands, strict=True))
        u = node if is_same else with_operands(node, operands)
        size = self._sizes[u] = self._magnitudes.of(u, list(map(self._sizes.get, operands)))
        for rule in _RULES.get(u.head, _RULES_OF_CALLS):
            if (self._is_real or rule in _COMPLEX_RULES) and (new := rule(self, u)) is not None:
                self._job.record(rule, u, new, RealStep if self._is_real else Step)
                self._sizes.setdefault(new, size and size._replace(is_ratio=_is_paired(u, size)))
                return new
        return u

    def pair_extremes(self, u: Expr) -> Expr | None:
        """Pair huge with tiny: exp(u)/(1 + exp(u))^2 → exp(-abs(u))/(1 + exp(-abs(u)))^2"""
        if (size := self._sizes[u]) is None or size.is_mild:
            return None
        sizes = self._magnitudes.visible(u.children, list(map(self._sizes.get, u.children)))
        rising = [i for i, m in enumerate(sizes) if m and m.may_overflow]
        falling = [i for i, m in enumerate(sizes) if m and m.may_underflow]
        if not (rising and falling and len({*rising, *falling}) > 1):
            return None
        if not size.is_rough:
            return size.value()
        # An exponential may have lost digits to underflow, though the product is in range.
        factors = [u.children[i] for i in falling if _is_bare_exponential(u.children[i])]
        return _second_choice(u, size.value(), _is_in_range(u, factors), size)

    def scale_out_of_root(self, u: Expr) -> Expr | None:
        """Take the scale out of a root: sqrt(m*exp(s)) → sqrt(m)*exp(s/2)"""
        base, n = u.children
        if not (isinstance(n, Number) and abs(n.value) < 1 and self._sizes.get(base)):
            return None
        if (size := self._sizes[u]) is None or size.is_mild:
            return None
        safe = size.value()
        return _second_choice(u, safe, _is_in_range(base), size) if size.is_rough else safe

    def scale_out_of_logarithm(self, u: Expr) -> Expr | None:
        """Take the scale out of a logarithm: ln(m*exp(s)) → ln(m) + s"""
        if (found := as_logarithm(u)) is None or not any(map(self._sizes.get, u.children)):
            return None
        argument, factors = found
        if (size := self._sizes.get(argument)) is None and argument not in u.children:
            size = self._magnitudes.of(argument, list(map(self._sizes.get, argument.operands)))
        if size is None or size.is_mild or not self._magnitudes.has_real_scale(size):
            return None
        parts = [written(size.scale)] * bool(size.scale)
        parts += [] if size.mantissa is ONE else [self._logarithm(size.mantissa)]
        safe = product_of([sum_of(parts), *factors])
        if not size.is_rough and all(map(_is_bare_exponential, terms_of(argument))):
            return safe
        plain = product_of([self._logarithm(argument), *factors])
        if size.mantissa is ONE and len(size.scale) == 1:
            return _second_choice(plain, safe, None, size)
        is_moderate = Relation("<", (call("abs", self._logarithm(argument)), _LOG_HUGE))
        return _second_choice(plain, safe, is_moderate, size)

    def _logarithm(self, u: Expr) -> Expr:
        near = self.logarithm_near_one(ln(u)) if self._is_real else None
        return ln(u) if near is None else near

    def logarithm_near_one(self, u: Expr) -> Expr | None:
        """ln(1 + u) → log1p(u)"""
        if (found := as_logarithm(u)) is None or ONE not in terms_of(found[0]):
            return None
        rest = list(terms_of(found[0]))
        rest.remove(ONE)
        # In ln(1 - x + y), it may be 1 - x that cancels.
        is_nonnegative = reasoner(takes_reals=True).is_nonnegative
        if not rest or (len(rest) > 1 and not all(map(is_nonnegative, rest))):
            return None
        return None if (new := product_of([log1p(sum_of(rest)), *found[1]])) is u else new

    def exponential_near_one(self, u: Expr) -> Expr | None:
        """a*exp(u) - a → a*expm1(u)"""
        if not any(base_and_exponent(f)[0].head == "exp" for f in _factors_in(u)):
            return None
        terms = dict.fromkeys(u.operands)
        if len(terms) < len(u.operands):
            return None
        new: dict[Expr, Expr | None] = {}
        for term in terms:
            for i, factor in enumerate(factors := factors_of(term)):
                base, n = base_and_exponent(factor)
                if base.head != "exp" or not isinstance(n, Integer) or term in new:
                    continue
                others = factors[:i] + factors[i + 1 :]
                if (partner := negated(product_of(others))) in terms and partner not in new:
                    new[term] = product_of([*others, expm1(scaled(base.children[0], n.value))])
                    new[partner] = None
        kept = [new.get(term, term) for term in terms]
        return sum_of([term for term in kept if term is not None]) if new else None

    def root_of_squares(self, u: Expr) -> Expr | None:
        """sqrt(a^2 + b^2) → hypot(a, b)"""
        base, n = u.children
        if not (isinstance(n, Number) and abs(n.value) < 1):
            return None
        sides = list(map(_square_root, terms_of(base)))
        if None in sides or all(reasoner().is_constant(term) for term in terms_of(base)):
            return None
        return power_of(length([side for side in sides if side is not None]), 2 * n.value)


_Rule = Callable[[_Rewriter, Expr], Expr | None]
_RULES_OF_CALLS = (_Rewriter.scale_out_of_logarithm, _Rewriter.logarithm_near_one)
_RULES: dict[str, Sequence[_Rule]] = {
    "*": [_Rewriter.pair_extremes],
    "+": [_Rewriter.exponential_near_one],
    "^": [_Rewriter.scale_out_of_root, _Rewriter.root_of_squares],
}
_COMPLEX_RULES = {
    _Rewriter.pair_extremes,
    _Rewriter.scale_out_of_root,
    _Rewriter.scale_out_of_logarithm,
}


def _is_paired(u: Expr, size: Magnitude) -> bool:
    return size.is_ratio or (type(u) is Product and size.is_rough)


def _factors_in(u: Expr) -> list[Expr]:
    return [factor for term in u.operands for factor in factors_of(term)]


def as_logarithm(u: Expr) -> tuple[Expr, Sequence[Expr]] | None:
    """The argument and the constant factors, of a logarithm to any base."""
    function = function_of(u)
    form = function.definition(*u.children) if function and function.definition else u
    first, *others = factors_of(form)
    is_analytic = function is not None and function.is_analytic
    return (first.children[0], others) if first.head == "ln" and is_analytic else None


def _is_bare_exponential(u: Expr) -> bool:
    return u is ONE or base_and_exponent(u)[0].head == "exp"


def _square_root(term: Expr) -> Expr | None:
    """Up to its sign, if the term is plainly a square."""
    coefficient, factors = split_coefficient(term)
    halves: list[Expr] = []
    for base, n in map(base_and_exponent, factors):
        if not isinstance(n, Integer) or int(n) % 2:
            return None
        halves.append(power_of(base, int(n) // 2))
    if coefficient <= 0:
        return None
    p, q = coefficient.p, coefficient.q
    if p.is_square() and q.is_square():
        return scaled(product_of(halves), fmpq(p.isqrt(), q.isqrt()))
    return product_of([root(Number(coefficient)), *halves])


def _is_in_range(u: Expr, positive_factors: Sequence[Expr] = ()) -> Expr:
    size = call("abs", u)
    bounds = [(_TINY, size), (size, _HUGE), *[(_TINY, factor) for factor in positive_factors]]
    return Connective("and", [Relation("<", pair) for pair in bounds])


def _second_choice(plain: Expr, safe: Expr, suffices: Expr | None, size: Magnitude) -> Expr:
    """`safe`, unless the plain form `suffices` or a proviso fails."""
    conditions = [*size.provisos, *([] if suffices is None else [Connective("not", [suffices])])]
    if not conditions:
        return safe
    condition = Connective("and", conditions) if conditions[1:] else conditions[0]
    return piecewise_of([(safe, condition), (plain, TRUE)])
