"""From an expression to its series, operation by operation, with a fixed number of terms.

With `x = a + t^r`, an expression becomes a Laurent series in a small positive `t`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from saec.ir.binding import is_opaque
from saec.ir.branches import branches_of, is_piecewise
from saec.ir.derivatives import as_derivative
from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS, Function, function_of
from saec.ir.functions.gamma import factorial_as_call
from saec.ir.indexed import is_index
from saec.ir.limits import require
from saec.ir.nodes import (
    FALSE,
    IMAGINARY_UNIT,
    MINUS_ONE,
    ONE,
    PI,
    TRUE,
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
    Relation,
    Sum,
    Symbol,
)
from saec.ir.numeric.balls import imaginary_sign
from saec.ir.packed import PackedSum
from saec.ir.parts import call, minus, over, truth
from saec.ir.printing.text import excerpt
from saec.ir.traversal import fold, occurs, replace
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.propositions import atoms_of
from saec.passes.algorithms.rational.field import is_nonzero
from saec.passes.algorithms.reality import is_real
from saec.passes.algorithms.series.laurent import Laurent, TooFewTermsError
from saec.passes.algorithms.series.methods import Method, by_taylor, method_of, termwise
from saec.passes.algorithms.series.rational_jet import RationalJet
from saec.passes.algorithms.series.symbolic_jet import SymbolicJet
from saec.passes.engine.context import (
    assumptions,
    is_certainly_nonzero,
    reasoner,
    sign_of,
    simplified,
)
from saec.passes.engine.workspace import quietly

#: ln(t), carried as a constant: it is smaller than any power of t, and it may yet cancel.
LOG = Symbol("ln t")


class SingularError(MathError):
    """There is no series of the kind asked for; the message names the singularity."""


class RamifiedError(Exception):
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


class Attempt:
    """One pass over the expression. At the site `twisted`, it takes the next branch."""

    def __init__(
        self, x: Expr, centre: Expr, root: int, width: int, twisted: Expr | None = None
    ) -> None:
        self.x, self.centre, self.root, self.width, self.twisted = x, centre, root, width, twisted
        #: Whether x is assumed to lie above the centre, so that t is positive.
        self.is_one_sided = side_of(x, centre) == 1
        self.one = Laurent.monomial(ONE, 0, width)
        #: The roots and logarithms whose branch depends on the direction in which x leaves a.
        self.ambiguous: list[Expr] = []
        #: The calls and powers that are on a branch cut, each with what is negative there.
        self.cuts: dict[Expr, Expr] = {}
        #: The calls whose series hold for a real x only, though they have values elsewhere.
        self.not_analytic: list[Expr] = []
        #: The series of each subexpression, operands first.
        self.found: dict[Expr, Laurent] = {}
        self.is_branched, self.is_symbolic, self.deepest = root > 1, False, 0

    def expand(self, u: Expr) -> Laurent:
        return fold(u, self._combine, self._parts, self.found)

    def _parts(self, u: Expr) -> Sequence[Expr]:
        if not depends(u, self.x) or self._is_dense_polynomial(u):
            return ()
        if isinstance(u, Factorial):
            return (factorial_as_call(u.operand),)
        if is_piecewise(u):
            return (self._branch_taken(u),)
        if is_index(u):
            raise MathError(f"{excerpt(u)} has no series: an index is a whole number")
        if (function := function_of(u)) is None:
            found = as_derivative(u)
            return found.arguments if found else () if is_opaque(u) else u.operands
        method = method_of(function)
        if method is Method.DEFINITION and function.definition:
            return (function.definition(*u.operands),)
        if method is Method.INTEGRAL:
            return (
                *u.operands,
                *[partial(*u.operands) for partial in function.partials if partial],
            )
        return u.operands

    def _branch_taken(self, u: Expr) -> Expr:
        """The one that holds all around the centre."""
        for value, condition in branches_of(u):
            outcomes = {atom: self._around_centre(atom) for atom in atoms_of(condition)}
            if (holds := simplified(replace(condition, outcomes))) is TRUE:
                return value
            if holds is not FALSE:
                raise MathError(
                    f"{excerpt(u, 40)} has no known series: "
                    f"{excerpt(condition, 40)} may change at {self.x} = {excerpt(self.centre, 40)}"
                )
        raise AssertionError("the last condition is true")

    def _around_centre(self, atom: Expr) -> Expr:
        if not isinstance(atom, Relation) or not depends(atom, self.x):
            return atom
        gap = self._apart(simplified(minus(*atom.children)))
        if atom.head in ("=", "!=") and sign_of(gap.factored()[0]):
            return truth(atom.head == "!=")
        if self.is_one_sided and is_real(minus(*atom.children)) and sign_of(gap.factored()[0]):
            return Relation(atom.head, (gap.factored()[0], ZERO))
        limit = self._split(gap)[0]
        return Relation(atom.head, (limit, ZERO)) if sign_of(limit) else atom

    def _apart(self, u: Expr) -> Laurent:
        return Attempt(self.x, self.centre, self.root, self.width).expand(u)

    def _without_gap(self, u: Expr, series: Laurent) -> Laurent:
        """The centre itself may have another branch, which must then give the limit."""
        if not any(a.head in ("=", "!=") for _, c in branches_of(u) for a in atoms_of(c)):
            return series
        with quietly():
            here = simplified(call("substitute", u, self.x, self.centre))
        if here is not UNDEFINED and is_nonzero(simplified(minus(here, self._split(series)[0]))):
            raise MathError(f"{excerpt(u, 40)} has no series at a jump, and is at one")
        return series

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
        if isinstance(u, Factorial):
            return values[0]
        if is_piecewise(u):
            return self._without_gap(u, values[0])
        if (function := function_of(u)) is None:
            return self._unknown(u, values)
        if u.head == "ln":
            return self._logarithm(u, values[0])
        if u.head == "exp":
            return self._exponential(values[0])
        if not function.is_analytic:
            self.not_analytic.append(u)
        match method_of(function):
            case Method.KNOWN:
                return self._wave(function, *self._split(values[0]))
            case Method.DEFINITION:
                return values[0]
            case Method.INTEGRAL:
                return self._integrated(u, function, values)
            case Method.TERMWISE:
                return termwise(function, values[0], LOG)
        return self._by_taylor(u, function, values)

    def _by_taylor(self, u: Expr, function: Function, values: list[Laurent]) -> Laurent:
        limits, rests = zip(*map(self._split, values), strict=True)
        if function.near and (form := function.near(limits, *u.operands)) is not None:
            return self.expand(form)
        if function.takes_reals or not function.is_analytic:
            if not all(map(is_real, (self.centre, *u.operands))):
                raise MathError(f"{excerpt(u)} has no series: an argument may not be real")
        if _is_at_jump(function, limits):
            if self.is_one_sided and (series := self._beside_jump(u, function, values[0])):
                return series
            raise MathError(f"{excerpt(u)} has no series at a jump or a corner, and is at one")
        self._note_cut(u, function, limits)
        if (series := by_taylor(u.head, limits, rests, function.maclaurin)) is None:
            raise MathError(f"{excerpt(u)} has no known series at this point")
        return series

    def _beside_jump(self, u: Expr, function: Function, argument: Laurent) -> Laurent | None:
        """For one that jumps or bends only at 0, the sign of the first term tells the side."""
        if not function.jump or function.jump(*u.children) is not u.children[0]:
            return None
        if not (sign := sign_of(argument.factored()[0])):
            return None
        if u.head == "abs":
            return argument.scaled(Number(sign))
        is_flat = function.partial(0, u.children) is ZERO
        return self._constant(call(u.head, Number(sign))) if is_flat else None

    def _note_cut(self, u: Expr, function: Function, limits: Sequence[Expr]) -> None:
        if function.cut and sign_of(simplified(function.cut(*limits))) == -1:
            self.cuts[u] = function.cut(*u.operands)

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
        if argument.valuation < 0 or occurs(LOG, limit := argument.jet.coefficient(0)):
            raise SingularError("an essential singularity or a branch point")
        return limit, argument.without_first()

    def _exponential(self, argument: Laurent) -> Laurent:
        """A multiple of ln(t) in the argument is a power of t."""
        argument, power = argument.certified(below=0), fmpq(0)
        if argument.valuation == 0 <= argument.jet.degree():
            slope = simplified(call("diff", argument.jet.coefficient(0), LOG))
            if isinstance(slope, Number) and (power := slope.value):
                argument = argument.plus(self._constant(Product((Number(-power), LOG))))
        if power.q != 1:
            raise RamifiedError(int(power.q))
        limit, rest = self._split(argument)
        return rest.function("exp").times(self._constant(call("exp", limit))).shifted(int(power.p))

    def _wave(self, function: Function, limit: Expr, rest: Laurent) -> Laurent:
        """A sine, cosine or tangent of `limit + rest`, by its addition theorem."""
        assert function.wave is not None
        sine, cosine, sign = function.wave.family
        if function.name in (sine, cosine):
            here = self._constant(call(function.name, limit))
            slope = self._constant(function.partial(0, [limit]) or ZERO)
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
        if _is_at_jump(function, limits):
            raise SingularError("a jump")
        here = self._constant(call(function.name, *limits))
        terms = [p.times(rest.derivative()) for p, rest in zip(values[count:], rests, strict=True)]
        slope = balanced(Laurent.plus, terms).certified(below=0)
        if slope.valuation < 0:
            raise SingularError("a branch point") if slope.jet.degree() >= 0 else TooFewTermsError
        self._note_cut(u, function, limits)
        return here.plus(slope.integral())

    def _branch(self, site: Expr, base: Laurent) -> tuple[Expr, int, Laurent, Expr]:
        """`base.factored()` for taking a root or logarithm, and the turns by which the angle of the
        base differs from the sum of its factors' angles."""
        c, v, unit = base.factored()
        if occurs(LOG, c):
            raise SingularError("a branch point")
        self.is_branched |= v != 0
        sign, turns = sign_of(c), int(site is self.twisted)
        if v and (abs(v) > self.root or sign != 1) and not (self.is_one_sided and sign):
            self.ambiguous.append(site)
        if sign == -1 and depends(site.children[0], self.x):
            if v and first_turn(unit)[1] == 1:  # for a positive t, it sets out below the cut
                turns -= 1
            else:
                self.cuts[site] = site.children[0]
        return c, v, unit, Number(turns)

    def _logarithm(self, site: Expr, argument: Laurent) -> Laurent:
        if argument.is_zero:
            raise SingularError("a singularity")
        c, v, unit, turns = self._branch(site, argument)
        turn = Product((TWO, turns, PI, IMAGINARY_UNIT))
        return unit.function("log").plus(
            self._constant(Sum((call("ln", c), Product((Number(v), LOG)), turn)))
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
        c, v, unit, turns = self._branch(site, base)
        if v and not isinstance(w, Number):
            raise SingularError("a branch point")
        shift = w.value * v if isinstance(w, Number) else fmpq(0)
        if shift.q != 1:
            raise RamifiedError(int(shift.q))
        turn = Power(MINUS_ONE, Product((TWO, turns, w)))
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
            if argument.valuation < 0 or not is_taylor(Expansion(argument, self.root)):
                raise MathError(f"{excerpt(u)} has no known series where its argument is singular")
        require("symbolic_order", self.width, "the series of an unknown function")
        if (found := as_derivative(u)) is not None:
            limits, rests = zip(*map(self._split, arguments), strict=True)
            if (series := by_taylor(found.primed().head, limits, rests)) is None:
                raise MathError(f"{excerpt(u)} has no known series at this point")
            return series
        terms, known = {}, -(-self.width // self.root)
        for k in range(known):
            derivative = call("diff", u, self.x, Number(k))
            terms[k * self.root] = simplified(
                over(call("substitute", derivative, self.x, self.centre), Factorial(Number(k)))
            )
        if UNDEFINED in terms.values():
            raise MathError(f"{excerpt(u)} has no known series where its argument is singular")
        return self.one.like(0, SymbolicJet(terms), known * self.root)


def side_of(x: Expr, centre: Expr) -> int:
    """1 or -1 if x is assumed to lie only above, or only below, the centre; else 0."""
    signs = reasoner().signs(minus(x, centre)) if x in assumptions().about else None
    return sum(signs or ())


def _is_at_jump(function: Function, limits: Sequence[Expr]) -> bool:
    with quietly():
        distance = simplified(function.jump(*limits)) if function.jump else ONE
    return distance is UNDEFINED or not is_nonzero(distance)


def is_taylor(expansion: Expansion) -> bool:
    """Whether the known terms are free of fractional powers and logarithms."""
    series, root = expansion
    if root == 1 and isinstance(series.jet, RationalJet):
        return True
    return not any(
        occurs(LOG, c) or ((series.valuation + k) % root and is_nonzero(c))
        for k, c in series.jet.terms().items()
    )


def first_turn(series: Laurent) -> tuple[int, int | None]:
    """The first power whose coefficient may not be real, and the sign of its imaginary part."""
    for k, c in series.jet.terms().items():
        if (side := imaginary_sign(c)) != 0:
            return series.valuation + k, side
    return 0, 0
