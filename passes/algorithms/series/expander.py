"""From an expression to its series, operation by operation.

With `x = a + t^r`, an expression becomes a Laurent series in a small positive `t`. An attempt that
needs a larger `r`, or loses too many terms to cancellation, is made again with more.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from saec.ir.binding import is_binder
from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS, Function, function_of
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    TWO,
    UNDEFINED,
    ZERO,
    Call,
    Expr,
    Factorial,
    Integer,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
)
from saec.ir.numeric.balls import imaginary_sign, is_certainly_nonzero
from saec.ir.packed import PackedSum
from saec.ir.parts import call, minus, over
from saec.ir.printing.text import excerpt
from saec.ir.traversal import fold, occurs
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.series.laurent import Laurent, TooFewTermsError, is_nonzero
from saec.passes.algorithms.series.rational_jet import RationalJet
from saec.passes.algorithms.series.symbolic_jet import SymbolicJet
from saec.passes.engine.context import sign_of, simplified
from saec.passes.engine.workspace import note, quietly

#: ln(t), carried as a constant: it is smaller than any power of t, and it may yet cancel.
_LOG = Symbol("ln t")
#: How many more terms to try for a first one that is not 0, on FLINT and on expressions.
_PATIENCE, _SYMBOLIC_PATIENCE = 1000, 24


class SingularError(MathError):
    """There is no series of the kind asked for; the message names the singularity."""


class _RamifiedError(Exception):
    def __init__(self, factor: int) -> None:
        self.factor = factor


class Expansion(NamedTuple):
    """A series in `t = (x - a)^(1/root)`."""

    series: Laurent
    root: int

    def terms(self, order: int) -> dict[fmpq, Expr]:
        """The coefficients of the powers of `x - a`, through `order`."""
        start, terms = self.series.valuation, self.series.jet.terms()
        return {
            fmpq(start + k, self.root): c
            for k, c in terms.items()
            if start + k <= order * self.root
        }


class _Attempt:
    """One pass over the expression. At the site `twisted`, it takes the next branch."""

    def __init__(
        self, x: Expr, centre: Expr, root: int, width: int, twisted: Expr | None = None
    ) -> None:
        self.x, self.centre, self.root, self.width, self.twisted = x, centre, root, width, twisted
        self.one = Laurent.monomial(ONE, 0, width)
        #: The roots and logarithms whose branch depends on the direction in which x leaves a.
        self.ambiguous: list[Expr] = []
        #: The calls and powers that are on a branch cut, each with what is negative there.
        self.cuts: dict[Expr, Expr] = {}
        self.is_branched, self.is_symbolic, self.deepest = root > 1, False, 0

    def expand(self, u: Expr) -> Laurent:
        return fold(u, self._combine, self._parts)

    def _parts(self, u: Expr) -> Sequence[Expr]:
        if not depends(u, self.x) or self._is_dense_polynomial(u):
            return ()
        function = function_of(u)
        if isinstance(u, Factorial) or (function and not function.is_analytic):
            raise MathError(
                f"{excerpt(u)} has no series in {self.x}: it is not analytic, or not known to be"
            )
        if function is None:
            return () if is_binder(u) else u.operands
        if u.head in ("exp", "ln") or _has_addition_theorem(function):
            return u.operands
        if function.definition:
            return (function.definition(*u.operands),)
        return (*u.operands, *[partial(*u.operands) for partial in function.partials])

    def _is_dense_polynomial(self, u: Expr) -> bool:
        return (
            isinstance(u, PackedSum)
            and u.children == (self.x,)
            and (self.centre, self.root) == (ZERO, 1)
            and u.polynomial.degrees()[0] < max(self.width, 100 * len(u.polynomial))
        )

    def _combine(self, u: Expr, values: list[Laurent]) -> Laurent:
        series = self._series(u, values)
        self.is_symbolic |= isinstance(series.jet, SymbolicJet)
        if series.jet.degree() >= 0:
            self.deepest = max(self.deepest, series.valuation)
        return series

    def _series(self, u: Expr, values: list[Laurent]) -> Laurent:
        if u is self.x:
            return self._constant(self.centre).plus(self.one.shifted(self.root))
        if not depends(u, self.x):
            return self._constant(u)
        if isinstance(u, PackedSum) and not values:
            return self.one.like(0, RationalJet(fmpq_poly(u.polynomial.dense())), None)
        if isinstance(u, Sum):
            return balanced(Laurent.plus, values)
        if isinstance(u, Product):
            return balanced(Laurent.times, values)
        if isinstance(u, Power):
            return self._power(u, *values)
        if (function := function_of(u)) is None:
            return self._unknown(u, values)
        if u.head == "ln":
            return self._logarithm(u, values[0])
        if u.head == "exp":
            return self._exponential(values[0])
        if _has_addition_theorem(function):
            return self._wave(function, *self._split(values[0]))
        return values[0] if function.definition else self._integrated(u, function, values)

    def _constant(self, value: Expr) -> Laurent:
        with quietly():
            value = simplified(value)
        if value is UNDEFINED:
            raise SingularError("a singularity")
        return self.one.constant(value)

    def _split(self, argument: Laurent) -> tuple[Expr, Laurent]:
        """The limit of a function's argument, and the small rest."""
        argument = argument.certified(below=0)
        if argument.precision is not None and argument.precision <= 0 and argument.jet.degree() < 0:
            raise TooFewTermsError
        if argument.is_zero or argument.valuation > 0:
            return ZERO, argument
        if argument.valuation < 0 or occurs(_LOG, limit := argument.jet.coefficient(0)):
            raise SingularError("an essential singularity or a branch point")
        return limit, argument.without_first()

    def _exponential(self, argument: Laurent) -> Laurent:
        """A multiple of ln(t) in the argument is a power of t."""
        argument, power = argument.certified(below=0), fmpq(0)
        if argument.valuation == 0 <= argument.jet.degree():
            slope = simplified(call("diff", argument.jet.coefficient(0), _LOG))
            if isinstance(slope, Number) and (power := slope.value):
                argument = argument.plus(self._constant(Product((Number(-power), _LOG))))
        if power.q != 1:
            raise _RamifiedError(int(power.q))
        limit, rest = self._split(argument)
        return rest.function("exp").times(self._constant(call("exp", limit))).shifted(int(power.p))

    def _wave(self, function: Function, limit: Expr, rest: Laurent) -> Laurent:
        """A sine, cosine or tangent of `limit + rest`, by its addition theorem."""
        assert function.wave is not None
        sine, cosine, sign = function.wave.family
        if function.name in (sine, cosine):
            here = self._constant(call(function.name, limit))
            slope = self._constant(function.partials[0](limit))
            terms = [
                c if c.is_zero else c.times(rest.function(f))
                for c, f in ((here, cosine), (slope, sine))
            ]
            return terms[0].plus(terms[1])
        if limit is ZERO or not is_certainly_nonzero(simplified(call(cosine, limit))):
            above, below = (self._wave(FUNCTIONS[f], limit, rest) for f in (sine, cosine))
            return above.times(below.integer_power(-1))
        here, small = self._constant(call(function.name, limit)), self._wave(function, ZERO, rest)
        below = self.one.plus(here.times(small).scaled(Number(sign)))
        return here.plus(small).times(below.integer_power(-1))

    def _integrated(self, u: Expr, function: Function, values: list[Laurent]) -> Laurent:
        """The value at the centre, plus the integral of the derivative."""
        count = len(function.parameters)
        limits, rests = zip(*map(self._split, values[:count]), strict=True)
        if function.jump and not is_nonzero(simplified(function.jump(*limits))):
            raise SingularError("a jump")
        here = self._constant(call(function.name, *limits))
        terms = [p.times(rest.derivative()) for p, rest in zip(values[count:], rests, strict=True)]
        slope = balanced(Laurent.plus, terms).certified(below=0)
        if slope.valuation < 0:
            raise SingularError("a branch point") if slope.jet.degree() >= 0 else TooFewTermsError
        if function.cut and sign_of(simplified(function.cut(*limits))) == -1:
            self.cuts[u] = function.cut(*u.operands)
        return here.plus(slope.integral())

    def _branch(self, site: Expr, base: Laurent) -> tuple[Expr, int, Laurent]:
        """`base.factored()`, for taking a root or logarithm."""
        c, v, unit = base.factored()
        if occurs(_LOG, c):
            raise SingularError("a branch point")
        self.is_branched |= v != 0
        if v and (abs(v) > self.root or sign_of(c) != 1):
            self.ambiguous.append(site)
        elif not v and sign_of(c) == -1 and depends(site.children[0], self.x):
            self.cuts[site] = site.children[0]
        return c, v, unit

    def _logarithm(self, site: Expr, argument: Laurent) -> Laurent:
        if argument.is_zero:
            raise SingularError("a singularity")
        c, v, unit = self._branch(site, argument)
        turn = Product((Number(2 * (site is self.twisted)), PI, IMAGINARY_UNIT))
        return unit.function("log").plus(
            self._constant(Sum((call("ln", c), Product((Number(v), _LOG)), turn)))
        )

    def _power(self, site: Power, base: Laurent, exponent: Laurent) -> Laurent:
        w = site.exponent
        if depends(w, self.x):
            if exponent.certified(below=0).valuation < 0:  # the logarithm may make up for a pole
                return self._exponential(exponent.times(self._logarithm(site, base)))
            w, rest = self._split(exponent)
            growth = self._exponential(rest.times(self._logarithm(site, base)))
            return growth if w is ZERO else growth.times(self._constant_power(site, base, w))
        return self._constant_power(site, base, simplified(w))

    def _constant_power(self, site: Expr, base: Laurent, w: Expr) -> Laurent:
        if isinstance(w, Integer):
            return base.integer_power(int(w))
        if base.is_zero:
            return self._constant(Power(ZERO, w))
        c, v, unit = self._branch(site, base)
        if v and not isinstance(w, Number):
            raise SingularError("a branch point")
        shift = w.value * v if isinstance(w, Number) else fmpq(0)
        if shift.q != 1:
            raise _RamifiedError(int(shift.q))
        turn = Power(MINUS_ONE, Product((TWO, w))) if site is self.twisted else ONE
        return (
            unit.unit_power(w)
            .times(self._constant(Product((Power(c, w), turn))))
            .shifted(int(shift.p))
        )

    def _unknown(self, u: Expr, arguments: list[Laurent]) -> Laurent:
        """An unknown function is taken to be analytic, and gives unevaluated derivatives."""
        if not isinstance(u, Call):
            raise MathError(f"{excerpt(u)} has no series")
        for argument in arguments:
            if argument.valuation < 0 or not _is_taylor(Expansion(argument, self.root)):
                raise MathError(f"{excerpt(u)} has no known series where its argument is singular")
        require("symbolic_order", self.width, "the series of an unknown function")
        terms, known = {}, -(-self.width // self.root)
        for k in range(known):
            derivative = call("diff", u, self.x, Number(k))
            terms[k * self.root] = simplified(
                over(call("substitute", derivative, self.x, self.centre), Factorial(Number(k)))
            )
        if UNDEFINED in terms.values():
            raise MathError(f"{excerpt(u)} has no known series where its argument is singular")
        return self.one.like(0, SymbolicJet(terms), known * self.root)


def _has_addition_theorem(function: Function) -> bool:
    return function.wave is not None and function.wave.powers in ((1, 0), (0, 1), (1, -1))


def _is_taylor(expansion: Expansion) -> bool:
    """Whether the known terms are free of fractional powers and logarithms."""
    series, root = expansion
    if root == 1 and isinstance(series.jet, RationalJet):
        return True
    return not any(
        occurs(_LOG, c) or ((series.valuation + k) % root and is_nonzero(c))
        for k, c in series.jet.terms().items()
    )


def _sufficient(
    u: Expr, x: Expr, centre: Expr, order: int, analytic: bool
) -> tuple[_Attempt, Laurent]:
    root, width, blind = 1, max(order, 0) + 1, 0
    while True:
        require("order", magnitude(width), "this series")
        attempt = _Attempt(x, centre, root, width)
        try:
            series = attempt.expand(u).certified(below=0)
        except _RamifiedError as finer:
            root, width = root * finer.factor, width * finer.factor
            continue
        except TooFewTermsError:
            if blind > (_SYMBOLIC_PATIENCE if attempt.is_symbolic else _PATIENCE):
                raise MathError(
                    f"cannot show that a leading coefficient in {excerpt(u)} is nonzero: "
                    f"the first {width} terms of a divisor, radicand or logarithm's argument are 0"
                ) from None
            width, blind = width + blind + 2, 2 * blind + 2
            continue
        wanted = order * root + 1
        if analytic and attempt.is_branched:  # a branch point may show only beyond the order
            wanted = max(wanted, min(attempt.deepest, _PATIENCE) + 4 * root + 1)
        if analytic and series.valuation < 0 <= series.jet.degree():
            raise SingularError("a pole or a branch point")
        if series.precision is None or series.precision >= wanted:
            return attempt, series
        width += wanted - series.precision


def expansion(u: Expr, x: Expr, centre: Expr, order: int, *, analytic: bool) -> Expansion:
    """The series at `centre`, right through that order; if `analytic`, a Taylor series."""
    if depends(centre, x):
        raise MathError(f"the point of a series must be free of {x}, and {excerpt(centre)} is not")
    attempt, series = _sufficient(u, x, centre, order, analytic)
    result = Expansion(series, attempt.root)
    if analytic and not _is_taylor(result):
        raise SingularError("a branch point")
    if isinstance(series.jet, SymbolicJet) and any(
        occurs(_LOG, c) for c in result.terms(order).values()
    ):
        raise SingularError("a logarithmic branch point")
    for site in attempt.ambiguous:
        other = _Attempt(x, centre, attempt.root, attempt.width, site).expand(u)
        if series.plus(other.scaled(MINUS_ONE)).certified().jet.degree() >= 0:
            if analytic:
                raise SingularError("a branch point")
            note(
                "branch",
                f"the series of {excerpt(site)} holds where "
                f"{excerpt(simplified(minus(x, centre)))} is small and positive",
            )
    for site, negative in attempt.cuts.items():
        _tell_side(site, simplified(negative), attempt)
    if attempt.root > 1 and analytic:  # only whole powers are left
        terms = {int(k.p): c for k, c in result.terms(order).items() if k.q == 1}
        return Expansion(Laurent(0, SymbolicJet(terms), order + 1, order + 1), 1)
    return result


def _tell_side(site: Expr, negative: Expr, attempt: _Attempt) -> None:
    """On a cut, the series holds on the side where `negative` has no negative imaginary part."""
    x, centre = attempt.x, attempt.centre
    path = _Attempt(x, centre, attempt.root, attempt.width + _SYMBOLIC_PATIENCE // 4)
    for k, c in (series := path.expand(negative)).jet.terms().items():
        if (side := imaginary_sign(c)) != 0:
            if side == -1 and (series.valuation + k) % (2 * attempt.root) == 0:
                raise SingularError("a jump")  # x leaves the cut downwards, whichever way it goes
            break
    note(
        "branch",
        f"{excerpt(site)} is on a branch cut at {x} = {excerpt(centre)}; the series holds where "
        f"{excerpt(negative)} has no negative imaginary part",
    )
