"""From any expression to a tractable one that equals it for all large x.

Each call gives way, from the inside out, to the form that it has near the limit of its argument:
one side of a jump or a cut, or an asymptotic series. An oscillation becomes a bounded symbol.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from saec.ir.binding import free_symbols, is_opaque
from saec.ir.branches import is_piecewise
from saec.ir.functions import Function, function_of
from saec.ir.functions.gamma import factorial_as_call
from saec.ir.functions.notation import I_PI, exp, ln, root, square, times_i
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    PI,
    UNDEFINED,
    ZERO,
    Expr,
    Factorial,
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
    factors_of,
    infinite_sign,
    minus,
    negated,
    over,
    sum_of,
    terms_of,
)
from saec.ir.printing.text import excerpt
from saec.ir.traversal import fold, postorder, replace, with_operands
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.algorithms.deciding import known_sign, vanishes
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import UndecidedError
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.limits.expansion import TAIL
from saec.passes.algorithms.limits.gruntz import Gruntz
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.propositions import branch_taken
from saec.passes.algorithms.reality import is_real
from saec.passes.algorithms.rectangular import rectangular
from saec.passes.algorithms.trigonometry.angles import is_trigonometric
from saec.passes.engine.context import assumed, reasoner, sign_of, simplified


class Tamer:
    """The `Approach` of the function table. `bound` assumes a condition on a new symbol."""

    def __init__(self, gruntz: Gruntz, bound: Callable[[Expr, Expr, Expr], None]) -> None:
        self._gruntz, self._bound, self._x = gruntz, bound, gruntz.x
        self._forms: dict[Expr, Expr] = {}
        #: The symbols that a result rests on being real, though nothing says so.
        self.taken_as_real: set[Symbol] = set()
        #: Those in large exponents, which matter only to the direction of an infinite result.
        self.in_exponents: set[Symbol] = set()
        #: The bounded symbols that stand for a sine or cosine, and so do take all their values.
        self.waves: set[Expr] = set()

    def limit(self, u: Expr) -> Expr:
        return self._gruntz.limit(self.tamed(u))

    def sign(self, u: Expr) -> int:
        self._require_real(u := self.tamed(u))
        if (direction := self._gruntz.direction(u)) is not ZERO:
            self._gruntz.require_steady(u)
        return known_sign(direction)

    def tail(self, coefficient: Callable[[int], Expr], small: Expr) -> Expr:
        tails = self._gruntz.tails
        if coefficient not in tails:
            tails.append(coefficient)
        return call(TAIL, Number(tails.index(coefficient)), ZERO, small)

    def between(self, low: Expr, high: Expr, source: Expr) -> Expr:
        self._require_real(source.children[-1])
        known = self._gruntz.bounded
        if (symbol := next((s for s in known if known[s] is source), None)) is None:
            known[symbol := Symbol(f"#bounded {len(known)}")] = source
            self._bound(low, symbol, high)
        return symbol

    def _varies(self, u: Expr) -> bool:
        return depends(u, self._x) or self._gruntz.wavers(u)

    def tamed(self, u: Expr) -> Expr:
        if (u := self._gruntz.budget.charged(u)) is UNDEFINED:
            raise UndecidedError("it has no value near the point")
        return fold(u, self._combine, self._parts, self._forms)

    def _parts(self, u: Expr) -> Sequence[Expr]:
        return u.operands if self._varies(u) and not (is_piecewise(u) or is_opaque(u)) else ()

    def _combine(self, u: Expr, operands: list[Expr]) -> Expr:
        if not u.children or not self._varies(u):
            return u
        if is_piecewise(u):
            return self.tamed(branch_taken(u, self._side_of))
        if (changed := with_operands(u, operands) if operands else u) is not u:
            return self.tamed(changed)
        form = self._form(u)
        return u if form is None else self.tamed(form)

    def _side_of(self, relation: Expr) -> int | None:
        return self.sign(minus(*relation.children)) if self._varies(relation) else None

    def _form(self, u: Expr) -> Expr | None:
        """Of a node whose operands are tractable; `None` if it is so itself."""
        if isinstance(u, Sum | Product) or u.head == TAIL:
            return None
        if isinstance(u, Factorial):
            return factorial_as_call(u.operand)
        if isinstance(u, Power):
            return self._of_power(*u.children)
        if (function := function_of(u)) is None:
            raise UndecidedError(f"nothing is known of {u.head} near the point")
        if u.head == "exp":
            return self._of_exponential(u.children[0])
        if u.head == "ln":
            return self._of_logarithm(u.children[0])
        if function.is_linear or u.head == "abs":
            return self._of_part(u, u.children[0])
        return self._of_call(u, function)

    def _of_power(self, base: Expr, exponent: Expr) -> Expr | None:
        if self._varies(exponent):
            return exp(Product((exponent, ln(base))))
        if isinstance(exponent, Integer):
            if int(exponent) < 0 and self._gruntz.wavers(base):
                self._gruntz.require_steady(base)
            return None
        if self._gruntz.direction(base) is ZERO:
            return Power(ZERO, exponent)
        if not (side := self._side_of_cut(base)):
            return None
        turn = Power(MINUS_ONE, Product((Number(side), exponent)))
        return Product((turn, Power(negated(base), exponent)))

    def _of_logarithm(self, base: Expr) -> Expr | None:
        if side := self._side_of_cut(base):
            return Sum((ln(negated(base)), Product((Number(side), I_PI))))
        for factor in factors_of(base):
            inner, n = base_and_exponent(factor)
            if inner.head == "exp" and self._is_real(factor):
                return Sum((Product((n, inner.children[0])), ln(over(base, factor))))
        return None

    def _side_of_cut(self, base: Expr) -> int:
        """1 if it tends to the negative axis from above or along it, -1 if from below, else 0."""
        self._gruntz.require_steady(base)
        if not self._may_be_negative(self._gruntz.direction(base), base):
            return 0
        return self.sign(self._rectangular(base)[1]) or 1

    def _may_be_negative(self, c: Expr, source: Expr) -> bool:
        """Of a constant. One that is not known to be real is in general position, off the axis."""
        is_doubtful = reasoner().is_real(c) and not self._is_real(source)
        return (known_sign(c) if is_doubtful else sign_of(c)) == -1

    def _of_exponential(self, w: Expr) -> Expr | None:
        """Gruntz's comparison needs large exponents to be real."""
        if not is_infinite(self._gruntz.limit(w)):
            return None
        constant = [term for term in terms_of(w) if not self._varies(term)]
        if constant:
            return Product((exp(sum_of(constant)), exp(minus(w, sum_of(constant)))))
        if self._is_real(w):
            self.in_exponents.update(_not_known_real(w))
            return None
        re, im = self._rectangular(w)
        if im is ZERO:
            return None
        return Product((exp(re), Sum((call("cos", im), times_i(call("sin", im))))))

    def _of_part(self, u: Expr, argument: Expr) -> Expr:
        re, im = self._rectangular(argument)
        if u.head != "abs":
            return Sum(
                Product((part, call(u.head, unit)))
                for part, unit in ((re, ONE), (im, times_i(ONE)))
            )
        if im is not ZERO:
            return root(Sum((square(re), square(im))))
        if self._gruntz.wavers(direction := self._gruntz.direction(re)):
            if not depends(re, self._x) and (size := reasoner().range(re).size()).is_bounded:
                return self.between(Number(size.low.value), Number(size.high.value), u)
        elif sign_of(direction) is None:
            return Product((call("abs", direction), Power(direction, MINUS_ONE), re))
        return Product((Number(self.sign(re)), re))

    def _of_call(self, u: Expr, function: Function) -> Expr | None:
        *others, last = u.children
        form = function.definition or function.exponential
        if function.wave and function.definition:
            return function.definition(last)
        place = self._gruntz.limit(last)
        if self._gruntz.wavers(place) or (is_infinite(place) and function.half_period is PI):
            return self._oscillation(u, function, place)
        if not is_infinite(place) and not isinstance(place, Number):
            place = expanded(place)
        if is_infinite(place) and function.eventual:
            if not infinite_sign(place) and is_real(direction := self._gruntz.direction(last)):
                known_sign(direction)
            if infinite_sign(place) < 0 and function.cut:
                self._require_real(last)
        if function.eventual and (found := function.eventual(self, place, *u.children)) is not None:
            return found
        if not any(map(self._varies, others)) and self._is_regular(u, function, place):
            return None
        if function.near and (found := function.near([*others, place], *u.children)) is not None:
            return found
        if form is None:
            raise UndecidedError(f"no series of {function.name} is known at {excerpt(place, 40)}")
        return form(*u.children)

    def _is_regular(self, u: Expr, function: Function, place: Expr) -> bool:
        limits = (*u.children[:-1], place)
        if is_infinite(place) or function.jump or not function.is_analytic or function.takes_reals:
            return False
        if function.definition and not function.eventual:
            return False
        if simplified(u.rebuild(limits)) is UNDEFINED:
            return False
        if function.cut is None:
            return True
        if (gap := simplified(function.cut(*limits))) is UNDEFINED or vanishes(gap):
            return False
        last = u.children[-1]
        return not self._may_be_negative(gap, last) or self._rectangular(last)[1] is ZERO

    def _oscillation(self, u: Expr, function: Function, place: Expr) -> Expr:
        if not function.image.is_bounded or not is_real(u.rebuild((self._x,))):
            form = function.definition or function.exponential
            if form is None or function.half_period is PI:
                raise UndecidedError(f"the argument of {function.name} oscillates")
            return form(*u.children)
        if function.exponential and self._rectangular(u.children[0])[1] is not ZERO:
            return function.exponential(*u.children)
        for other in self._gruntz.bounded.values() if function.half_period is PI else ():
            angle, gap = other.children[0], simplified(minus(u.children[0], other.children[0]))
            if is_trigonometric(other) and gap is not ZERO and not self._gruntz.wavers(gap):
                if not is_infinite(self._gruntz.limit(gap)):  # so that they may cancel
                    slope = function.partial(0, [angle]) or ZERO
                    return Sum(
                        (
                            Product((call(u.head, angle), call("cos", gap))),
                            Product((slope, call("sin", gap))),
                        )
                    )
        low, high = (Number(end.value) for end in (function.image.low, function.image.high))
        symbol = self.between(low, high, u)
        if infinite_sign(place) and not self._gruntz.wavers(u.children[0]):
            self.waves.add(symbol)
        return symbol

    def _is_real(self, u: Expr) -> bool:
        """For large x, if the other symbols are."""

        def combine(node: Expr, inner: list[bool]) -> bool:
            if not depends(node, self._x):
                return is_real(node)
            if not all(inner):
                return False
            if node.head == "ln" or (type(node) is Power and type(node.exponent) is not Integer):
                return sign_of(self._gruntz.direction(node.children[0])) == 1
            if (function := function_of(node)) and function.cut and not function.is_mean_on_cut:
                return sign_of(self.limit(function.cut(*node.children))) == 1 or is_real(node)
            return True

        return fold(u, combine, lambda v: v.children if depends(v, self._x) else ())

    def _require_real(self, u: Expr) -> None:
        if self._rectangular(u)[1] is not ZERO:
            raise UndecidedError("an argument that must be real is not")

    def _rectangular(self, u: Expr) -> tuple[Expr, Expr]:
        """The real and imaginary parts, for large x."""
        self.taken_as_real.update(_not_known_real(u))
        if self._is_real(u):
            return u, ZERO
        reals = [v for v in postorder(u) if not isinstance(v, Number) and self._is_real(v)]
        stand_ins = {v: Symbol(f"#real {i}") for i, v in enumerate(filter(_is_open, reals))}
        with assumed(with_conditions(call("real", symbol) for symbol in stand_ins.values())):
            parts = rectangular(simplified(replace(u, stand_ins)))
        if parts is None:
            for v in postorder(u):
                if v.head in ("ln", "^") and not self._is_real(v) and self._is_real(v.children[0]):
                    known_sign(self._gruntz.direction(v.children[0]))
            raise UndecidedError("its real and imaginary parts cannot be told apart")
        back: dict[Expr, Expr] = {symbol: v for v, symbol in stand_ins.items()}
        re, im = (self.tamed(replace(part, back)) for part in parts)
        return re, ZERO if vanishes(im) else im


def _is_open(u: Expr) -> bool:
    return not (isinstance(u, Sum | Product) or is_constant(u))


def _not_known_real(u: Expr) -> list[Symbol]:
    return [y for y in free_symbols(u) if not reasoner().is_real(y)]
