"""The parallel method of Risch and Norman, for what the others leave.

The integrand is a rational function of generators whose derivatives are so too. An antiderivative
is guessed as a polynomial with unknown coefficients over a known denominator, plus multiples of
logarithms and special functions; and its derivative gives linear equations. See Bronstein,
"Symbolic Integration I", chapter 10.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import product

from flint import fmpq

from saec.ir.binding import is_opaque
from saec.ir.derivatives import as_derivative
from saec.ir.functions.integrals import (
    cosine_integral,
    exponential_integral,
    logarithmic_integral,
    sine_integral,
)
from saec.ir.functions.notation import ln, plus, square
from saec.ir.nodes import ONE, Expr, Integer, Number, Power, Product, Sum, Symbol
from saec.ir.packed import Monomial
from saec.ir.parts import call, minus, over, power_of, product_of, sum_of, terms_of
from saec.ir.traversal import replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import Budget, UndecidedError, size_of
from saec.passes.algorithms.integration.search import Integrator, derivative, integral
from saec.passes.algorithms.matrices.echelon import echelon
from saec.passes.algorithms.polynomials.fractions import FormalField, Fraction, fraction_parts
from saec.passes.algorithms.polynomials.ring import Poly, lcm, power, times
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.rational.forms import factorisation, reduced
from saec.passes.algorithms.trigonometry.angles import is_trigonometric
from saec.passes.algorithms.trigonometry.one_angle import in_one_angle
from saec.passes.algorithms.trigonometry.polynomials import WAVES
from saec.passes.algorithms.univariate import (
    exponent_value,
    kernels,
    rewritten,
    varying_nodes,
)
from saec.passes.engine.context import simplified
from saec.passes.engine.workings import tell

_MAX_GENERATORS, _MAX_UNKNOWNS = 7, 700


class _Tower:
    """A symbol for each generator, with its derivative; a sine and a root have relations."""

    def __init__(self, x: Expr) -> None:
        self._x = x
        self.meanings: dict[Expr, Expr] = {x: x}
        self.slopes: dict[Expr, Expr] = {x: ONE}
        #: For a generator, the exponent of its power that is given by the earlier ones.
        self.relations: dict[Expr, tuple[int, Expr]] = {}
        self._symbols: dict[Expr, Expr] = {x: x}

    def _generator(self, meaning: Expr) -> Expr:
        if meaning not in self._symbols:
            if len(self._symbols) > _MAX_GENERATORS:
                raise UndecidedError("too many generators")
            self._symbols[meaning] = symbol = Symbol(f"#g{len(self._symbols)}")
            self.meanings[symbol] = meaning
            if is_radical(meaning):
                self.relations[symbol] = (
                    int(exponent_value(meaning).q),
                    self.converted(meaning.children[0]),
                )
            elif is_trigonometric(meaning) and WAVES[meaning.head].powers == (1, 0):
                family = WAVES[meaning.head].family
                cosine = self._generator(call(family.cosine, *meaning.children))
                self.relations[symbol] = (
                    2,
                    simplified(Product((Number(family.sign), plus(square(cosine), -1)))),
                )
            self.slopes[symbol] = self.converted(derivative(meaning, self._x))
        return self._symbols[meaning]

    def _power(self, v: Expr) -> Expr | None:
        if v is self._x or fraction_parts(v):
            return None
        if is_radical(v):
            r = exponent_value(v)
            return power_of(self._generator(power_of(v.children[0], fmpq(1, r.q))), int(r.p))
        if type(v) is Power:
            constant = terms_of(v.exponent)[0]
            if isinstance(constant, Integer) and isinstance(v.exponent, Sum):
                stem = simplified(Power(v.base, minus(v.exponent, constant)))
                return Product((self._generator(stem), Power(self.converted(v.base), constant)))
        elif is_trigonometric(v):
            wave = WAVES[v.head]
            sides = zip(wave.family[:2], wave.powers, strict=True)
            return product_of(
                [
                    power_of(self._generator(call(str(name), *v.children)), k)
                    for name, k in sides
                    if k
                ]
            )
        elif v.head == "exp":
            for known in [u for u in self._symbols if u.head == "exp"]:
                if isinstance(
                    k := cancelled(simplified(over(v.children[0], known.children[0]))), Integer
                ):
                    return Power(self._symbols[known], k)
        elif is_opaque(v) and not as_derivative(v):
            raise UndecidedError("an operator")
        return self._generator(v)

    def converted(self, u: Expr) -> Expr:
        return rewritten(u, self._x, self._power)


def _special_candidates(
    meanings: Iterable[Expr], divisors: Sequence[Expr], x: Expr
) -> Iterator[Expr]:
    for u in meanings:
        if u.head == "exp":
            yield exponential_integral(u.children[0])
        elif u.head == "sin":
            yield from (sine_integral(u.children[0]), cosine_integral(u.children[0]))
        elif u.head == "ln":
            yield logarithmic_integral(u.children[0])
        elif u.head == "cos":
            yield from (
                ln(u),
                ln(plus(u, 1)),
                ln(minus(ONE, u)),
                ln(plus(call("sin", *u.children), 1)),
            )
    yield from map(ln, divisors)


class _Guess:
    def __init__(self, f: Expr, x: Expr, budget: Budget) -> None:
        self._x, self._budget = x, budget
        self._tower = tower = _Tower(x)
        for kernel in sorted((v for v in varying_nodes(f, x) if v.head == "exp"), key=size_of):
            tower.converted(kernel)
        body = tower.converted(f)
        divisors = [
            p
            for p, k in factorisation(body)[1]
            if k < 0 and any(depends(p, g) for g in tower.meanings)
        ]
        restored = [simplified(replace(p, tower.meanings)) for p in divisors]
        self._extras = list(
            dict.fromkeys(
                map(simplified, _special_candidates(list(tower.meanings.values()), restored, x))
            )
        )
        slopes = [tower.converted(derivative(u, x)) for u in self._extras]
        everything = [
            body,
            *slopes,
            *tower.meanings,
            *tower.slopes.values(),
            *[v for _, v in tower.relations.values()],
        ]
        self._field = field = FormalField(everything)
        self._body, self._slopes = field.convert(body), list(map(field.convert, slopes))
        self._rates = {g: field.convert(slope) for g, slope in tower.slopes.items()}
        self._common = reduce(lcm, [rate.denominator for rate in self._rates.values()])
        self._places = [field.ring.position[g] for g in tower.meanings]

    def _normal(self, polynomials: list[Poly]) -> list[Poly]:
        """All times one polynomial, and reduced by the relations."""
        ring = self._field.ring
        for g, (n, value) in reversed(self._tower.relations.items()):
            above, below = self._field.convert(value)
            most = max(ring.degree(p, g) for p in polynomials) // n
            self._budget.spend(sum(map(len, polynomials)) / 4 + most**2)
            scales = [power(above, k) * power(below, most - k) for k in range(most + 1)]
            polynomials = [
                sum(
                    (
                        c * ring.generator(g) ** (k % n) * scales[k // n]
                        for k, c in ring.coefficients(p, g).items()
                    ),
                    ring.zero,
                )
                for p in polynomials
            ]
        return polynomials

    def _derivative(self, p: Poly) -> Poly:
        """Times the common denominator of the generators' derivatives."""
        ring = self._field.ring
        terms = (
            p.derivative(ring.position[g]) * (rate.numerator * (self._common / rate.denominator))
            for g, rate in self._rates.items()
        )
        return sum(terms, ring.zero)

    def denominators(self) -> list[Poly]:
        """Each factor once less than in the integrand, but as often if its derivative has it; and
        then as often if it has a root or a wave, whose relations may hide that."""
        ring, common = self._field.ring, self._common
        related = [
            g for g, u in self._tower.meanings.items() if is_radical(u) or is_trigonometric(u)
        ]
        least = most = ring.one
        for p, k in ring.factors(self._body.denominator)[1]:
            is_special = not (self._derivative(p) % p and common % p)
            least *= p ** (k - (not is_special))
            most *= p ** (k - (not is_special and not any(ring.degree(p, g) for g in related)))
        return [least] if least == most else [least, most]

    def antiderivative(self, below: Poly, slack: int) -> Expr | None:
        """With this denominator, and degrees that exceed the usual bounds by `slack`."""
        ring, body, common = self._field.ring, self._body, self._common
        bounds = []
        for g, i in zip(self._tower.meanings, self._places, strict=True):
            most = int(
                below.degrees()[i]
                + max(body.numerator.degrees()[i] - body.denominator.degrees()[i], 0)
            )
            is_exponential = not self._rates[g].numerator % ring.generator(g)
            most += slack + (not is_exponential)
            bounds.append(self._tower.relations[g][0] - 1 if g in self._tower.relations else most)
        if math.prod(k + 1 for k in bounds) > _MAX_UNKNOWNS:
            return None
        generators = [ring.generator(g) for g in self._tower.meanings]
        monomials = [
            math.prod(map(pow, generators, ks), start=ring.one)
            for ks in product(*[range(k + 1) for k in bounds])
        ]
        self._budget.spend(len(monomials) * (10 + len(below)))
        whole = times(common, times(below, below))
        multiple = reduce(lcm, [f.denominator for f in (body, *self._slopes)], whole)
        scale, drift = multiple / whole, self._derivative(below)
        columns = [times(scale, below * self._derivative(m) - m * drift) for m in monomials]
        columns += [times(f.numerator, multiple / f.denominator) for f in (*self._slopes, body)]
        form = echelon(self._equations(self._normal(columns)), bool, self._budget)
        if len(columns) - 1 in form:
            return None
        values = {
            j: self._field.expression(Fraction.of(row[-1], row[j]))
            for j, row in form.items()
            if row[-1]
        }
        above = sum_of(
            [Product((c, ring.tree(monomials[j]))) for j, c in values.items() if j < len(monomials)]
        )
        terms = [
            Product((c, self._extras[j - len(monomials)]))
            for j, c in values.items()
            if j >= len(monomials)
        ]
        return replace(Sum((reduced(over(above, ring.tree(below))), *terms)), self._tower.meanings)

    def _equations(self, columns: list[Poly]) -> list[list[Poly]]:
        """One for each monomial in the generators; the other symbols are in the coefficients."""
        ring, places = self._field.ring, set(self._places)
        rows: dict[Monomial, dict[int, dict[Monomial, fmpq]]] = {}
        for j, p in enumerate(columns):
            self._budget.spend(len(p))
            for monomial, c in p.terms():
                rest = tuple(0 if i in places else k for i, k in enumerate(monomial))
                rows.setdefault(tuple(monomial[i] for i in self._places), {}).setdefault(j, {})[
                    rest
                ] = c
        self._budget.spend(len(rows) * len(columns) / 10)
        return [
            [ring.from_terms(row[j]) if j in row else ring.zero for j in range(len(columns))]
            for row in rows.values()
        ]


def by_undetermined_coefficients(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    parts = kernels(f, x)
    if len(parts) < 2 and all(is_radical(v) and not kernels(v.children[0], x) for v in parts):
        return None
    one = in_one_angle(f, x)
    guess = _Guess(f if one is None else one.restored(one.body), x, integrator.budget)
    denominators = guess.denominators()
    for below, slack in [*[(below, 0) for below in denominators], (denominators[-1], 1)]:
        if (found := guess.antiderivative(below, slack)) is not None:
            tell(
                "by undetermined coefficients (Risch, Norman): {} is {}",
                integral(f, x),
                found := simplified(found),
            )
            return found
    return None
