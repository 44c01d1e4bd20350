"""Values among which all solutions of one equation are. Some may be false.

A factor that has the unknown in one kernel alone is solved for that kernel, which is then undone.
The other methods bring a factor nearer to that form.
"""

from __future__ import annotations

import math
from functools import reduce

from flint import fmpq

from saec.ir.functions import function_of
from saec.ir.functions.notation import exp, inverse, ln
from saec.ir.functions.special import lambert
from saec.ir.limits import require
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    TWO,
    UNDEFINED,
    ZERO,
    Expr,
    List,
    Number,
    Product,
    Relation,
    Sum,
)
from saec.ir.parts import call, minus, negated, over, power_of, product_of, sum_of, terms_of
from saec.ir.printing.text import excerpt
from saec.ir.traversal import replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import UndecidedError
from saec.passes.algorithms.equations.inversion import can_be_undone, cases_of, jumps_of, preimages
from saec.passes.algorithms.equations.polynomial import roots
from saec.passes.algorithms.equations.search import RegionError, Search
from saec.passes.algorithms.exponentials import (
    exponent_and_cofactor,
    in_one_exponential,
    plain_exponential,
    with_exponentials,
)
from saec.passes.algorithms.identities.zero import zero_test
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import FormalField
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.conjugates import even_and_odd, if_even
from saec.passes.algorithms.rational.field import cancelled, is_nonzero
from saec.passes.algorithms.rational.forms import factorisation, reduced
from saec.passes.algorithms.trigonometry.angles import is_trigonometric
from saec.passes.algorithms.trigonometry.one_angle import COSINE, in_one_angle
from saec.passes.algorithms.univariate import (
    as_line,
    coefficients,
    exponent_value,
    fresh_variable,
    kernels,
    put,
)
from saec.passes.engine.context import reasoner, sign_of, simplified
from saec.passes.engine.workings import is_watched, tell, tell_change
from saec.passes.engine.workspace import quietly

_MAX_DEPTH = 30


def candidates(u: Expr, x: Expr, search: Search, depth: int = 0) -> list[Expr]:
    """For `u = 0`."""
    return _Finder(x, search, depth).zeros(u)


class _Finder:
    def __init__(self, x: Expr, search: Search, depth: int) -> None:
        self._x, self._search, self._depth = x, search, depth

    def zeros(self, u: Expr) -> list[Expr]:
        if (u := self._search.budget.charged(u)) is UNDEFINED:
            return []
        if self._depth > _MAX_DEPTH:
            raise UndecidedError("no method leads to its solutions")
        field = FormalField([u])
        numerator = self._search.numerator(field, u)
        if not depends(above := field.ring.expression(numerator), self._x):
            if not is_nonzero(above):
                raise RegionError
            return []
        if (line := as_line(above, self._x)) is not None:
            if not is_nonzero(line[0]):
                return self.zeros(line[1])
            return [reduced(negated(over(line[1], line[0])))]
        factors = [field.ring.expression(p) for p, _ in field.ring.factors(numerator)[1]]
        factors = [p for p in factors if depends(p, self._x)]
        if len(factors) > 1:
            tell("a product is 0 where a factor is: {}", _is_zero(product_of(factors)))
        self._depth += 1
        try:
            return list(dict.fromkeys(value for p in factors for value in self._of_factor(p)))
        finally:
            self._depth -= 1

    def _of_factor(self, p: Expr) -> list[Expr]:
        x = self._x
        if not (found := kernels(p, x)):
            values = roots(p, x)
            if len(values) > 1 and is_watched():
                tell("the roots of {} are {}", p, List(map(simplified, values)))
            return values
        t = fresh_variable(p, x)
        if len(found) == 1 and not depends(outer := simplified(replace(p, {found[0]: t})), x):
            if can_be_undone(found[0], x):
                if as_line(outer, t) is None:
                    tell("with {} = {}, it is {}", t, found[0], _is_zero(outer))
                values = candidates(outer, t, self._search, self._depth)
                return [root for value in values for root in self._undone(found[0], value)]
        for method in (
            self._by_cases,
            self._without_root,
            self._in_one_wave,
            self._in_one_exponential,
            self._in_one_logarithm,
            self._by_lambert,
            self._by_definitions,
        ):
            if (solved := method(p, found, t)) is not None:
                return solved
        if zero_test(p):
            raise RegionError
        raise UndecidedError(f"no method solves {excerpt(p, 40)} = 0")

    def _undone(self, kernel: Expr, value: Expr) -> list[Expr]:
        inner, images = preimages(kernel, simplified(value), self._x, self._search)
        with quietly():
            images = [image for image in map(simplified, images) if image is not UNDEFINED]
        shown = [named_integers(image, self._search) for image in images]
        tell("{} where {} is one of {}", Relation("=", (kernel, value)), inner, List(shown))
        return [root for image in images for root in self.zeros(minus(inner, image))]

    def _by_cases(self, p: Expr, found: list[Expr], t: Expr) -> list[Expr] | None:
        """A function with corners or jumps is one of a few others."""
        for kernel in found:
            if (cases := cases_of(kernel)) is None:
                continue
            self._search.takes_reals = True
            tell("take {} to be each of {}", kernel, List(cases))
            with quietly():
                branches = [simplified(replace(p, {kernel: case})) for case in cases]
            return [value for u in (*branches, *jumps_of(kernel)) for value in self.zeros(u)]
        return None

    def _without_root(self, p: Expr, found: list[Expr], t: Expr) -> list[Expr] | None:
        """The product of all its conjugates is a resultant."""
        for base in dict.fromkeys(v.children[0] for v in reversed(found) if is_radical(v)):
            powers = [v for v in found if is_radical(v) and v.children[0] is base]
            n = math.lcm(*[int(exponent_value(v).q) for v in powers])
            body = simplified(replace(p, {v: power_of(t, exponent_value(v) * n) for v in powers}))
            if kernels(body, t):
                continue
            field = FormalField([body, relation := simplified(minus(power_of(t, n), base))])
            a, b = (field.convert(v).numerator for v in (body, relation))
            degrees = [field.ring.degree(c, t) for c in (a, b)]
            require("factor_degree", math.prod(degrees), "clearing this root")
            self._search.budget.spend(len(a) * len(b) * math.prod(degrees))
            resultant = a.resultant(b, field.ring.position[t])
            self._search.budget.spend(10 * len(resultant) * len(field.ring.generators))
            cleared = field.ring.expression(resultant)
            tell(
                "clear the root {}, which may bring false solutions: {}",
                simplified(power_of(base, fmpq(1, n))),
                _is_zero(cleared),
            )
            return self.zeros(cleared)
        return None

    def _in_one_wave(self, p: Expr, found: list[Expr], t: Expr) -> list[Expr] | None:
        x = self._x
        if not all(map(is_trigonometric, found)) or (one := in_one_angle(p, x)) is None:
            return None
        if depends(one.body, x):
            return None
        if sum(k > 0 for _, k in factorisation(one.body)[1]) > 1:
            return self.zeros(tell_change("write it in one angle", p, one.restored(one.body)))
        for s, square_ in one.squares():
            if (plain := if_even(one.body, s, square_)) is not None:
                return self.zeros(tell_change("write it in one function", p, one.restored(plain)))
        tangent, missed = one.wave(1, -1), one.wave(0, 1)
        with quietly():
            parts = even_and_odd(
                one.at(Product((t, COSINE)), COSINE), COSINE, inverse(one.secant_squared(t))
            )
            if parts and ZERO in parts:
                body, at_pole = simplified(Sum(parts)), one.at(ONE, ZERO)
            else:
                half = over(one.angle, TWO)
                tangent, missed = one.wave(1, -1, half), one.wave(0, 1, half)
                body, at_pole = one.in_half_tangent(t), one.at(ZERO, MINUS_ONE)
        if one.family.sign > 0:
            return None
        body = put(cancelled(body), t, tangent)
        tell("write it in a tangent: {}", _is_zero(body))
        is_missed = at_pole is not UNDEFINED and not is_nonzero(at_pole)
        return self.zeros(body) + (self.zeros(missed) if is_missed else [])

    def _in_one_exponential(self, p: Expr, found: list[Expr], t: Expr) -> list[Expr] | None:
        """Perhaps after dividing by one of its terms."""
        x = self._x
        whole = with_exponentials(p, x, waves=True)
        terms = [exponent_and_cofactor(term, x) for term in terms_of(expanded(whole))]
        if all(w is terms[0][0] for w, _ in terms):
            return None if terms[0][0] is ZERO else self.zeros(sum_of([v for _, v in terms]))
        divided = [Product((exp(expanded(simplified(minus(w, terms[0][0])))), v)) for w, v in terms]
        for form in (whole, simplified(sum_of(divided))):
            if (one := in_one_exponential(form, x, t)) is not None and not depends(one[1], x):
                tell("with {} = {}, it is {}", t, plain_exponential(one[0]), _is_zero(one[1]))
                values = candidates(one[1], t, self._search, self._depth)
                return [root for value in values for root in self._undone(exp(one[0]), value)]
        return None

    def _in_one_logarithm(self, p: Expr, found: list[Expr], t: Expr) -> list[Expr] | None:
        """A sum of logarithms is, but for whole turns, that of a product."""
        x = self._x
        if any(v.head != "ln" for v in found):
            return None
        weights = [simplified(call("diff", p, v)) for v in found]
        rest = simplified(replace(p, dict.fromkeys(found, ZERO)))
        ratios = [cancelled(simplified(over(weight, weights[0]))) for weight in weights]
        numbers = [ratio.value for ratio in ratios if isinstance(ratio, Number)]
        if len(numbers) < len(found) or any(depends(v, x) for v in (rest, weights[0])):
            return None
        unit = reduce(fmpq.gcd, numbers)
        powers = [power_of(v.children[0], n / unit) for v, n in zip(found, numbers, strict=True)]
        value = plain_exponential(reduced(over(rest, Product((Number(-unit), weights[0])))))
        tell("take the exponential: {}", Relation("=", (simplified(product_of(powers)), value)))
        return self.zeros(minus(product_of(powers), value))

    def _by_lambert(self, p: Expr, found: list[Expr], t: Expr) -> list[Expr] | None:
        """A linear form times the exponential of another is a constant."""
        x = self._x
        if found == [ln(x)]:
            inner = simplified(replace(p, {found[0]: t, x: exp(t)}))
            return [exp(v) for v in candidates(inner, t, self._search, self._depth)]
        one = in_one_exponential(with_exponentials(p, x), x, t)
        if one is None or (line := as_line(one[0], x)) is None or kernels(one[1], x):
            return None
        field = FormalField([one[1]])
        values = coefficients(field.ring.expression(field.convert(one[1]).numerator), t, 1)
        if values is None or len(values) != 2:
            return None
        for sign, (constant, factor) in ((1, values), (-1, values[::-1])):
            if not depends(constant, x) and (other := as_line(factor, x)) is not None:
                rate, offset = Product((Number(sign), line[0])), over(other[1], other[0])
                argument = reduced(
                    Product(
                        (
                            MINUS_ONE,
                            over(constant, other[0]),
                            rate,
                            plain_exponential(Product((rate, offset))),
                        )
                    )
                )
                if not (reasoner().is_real(x) and sign_of(argument) == 1 and sign_of(line[0])):
                    self._search.doubts.append("the other branches of lambertw give more")
                tell("it has the form w*exp(w) = {}", argument)
                return [simplified(minus(over(lambert(argument), rate), offset))]
        return None

    def _by_definitions(self, p: Expr, found: list[Expr], t: Expr) -> list[Expr] | None:
        forms = {
            v: f.definition(*v.children)
            for v in found
            if (f := function_of(v)) and f.definition and not f.takes_reals
        }
        return self.zeros(replace(p, forms)) if forms else None


def named_integers(u: Expr, search: Search) -> Expr:
    """With a name that people read for each whole number in it."""
    for k in search.integers:
        if depends(u, k):
            u = put(u, k, fresh_variable(u, names="kmnj"))
    return u


def _is_zero(u: Expr) -> Expr:
    return Relation("=", (u, ZERO))
