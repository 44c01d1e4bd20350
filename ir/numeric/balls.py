"""Numeric evaluation in ball arithmetic: every value comes with a proven error bound.

Where an expression has no value, or the precision does not suffice, the ball is not finite.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from operator import eq, ge, gt, le, lt, mul, ne
from typing import Any

from flint import acb, arb

from saec.ir.binding import is_operator
from saec.ir.branches import branches_of, is_piecewise
from saec.ir.calculus import is_root_of
from saec.ir.derivatives import PRIME, as_derivative
from saec.ir.flint_state import flint_settings
from saec.ir.functions import function_of
from saec.ir.functions.notation import are_real, no_value, whole_ball
from saec.ir.indexed import INDEX, indexed, is_index, item
from saec.ir.nodes import (
    EULER_GAMMA,
    HALF,
    PI,
    Call,
    Connective,
    Constant,
    Expr,
    Integer,
    List,
    Number,
    Relation,
    Symbol,
    Truth,
)
from saec.ir.numeric.samples import FAR_POINTS, SAMPLE_POINTS, Point, drawn
from saec.ir.packed import Packed, PackedSum
from saec.ir.traversal import fold

NO_VALUE = no_value()


COMPARISONS: Mapping[str, Callable[[Any, Any], bool]] = {
    "=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge,
}  # fmt: skip

_PRECISIONS = (64, 256, 2048, 16384)


class Evaluator:
    """The values of expressions at one point. Use it under `flint_settings(prec=…)`."""

    def __init__(
        self, point: Point = SAMPLE_POINTS[0], fixed: Mapping[Expr, acb] | None = None
    ) -> None:
        self.point = point
        self.fixed = dict(fixed or {})
        self._values = dict(self.fixed)
        self._roots: dict[tuple[Expr, Expr], list[acb]] = {}

    def value(self, u: Expr) -> acb:
        return fold(u, self.combine, self.parts, self._values)

    def parts(self, u: Expr) -> Sequence[Expr]:
        if type(u) is not Call or not is_operator(u) or is_piecewise(u):
            return u.children
        found = indexed(u) or as_derivative(u)
        return found[-1] if found else ()

    def combine(self, u: Expr, values: list[acb]) -> acb:
        if isinstance(u, Number):
            return acb(u.value)
        if isinstance(u, Symbol):
            if u is PI or u is EULER_GAMMA:
                return acb.pi() if u is PI else acb(arb.const_euler())
            return NO_VALUE if isinstance(u, Constant) else self.point(u)
        if is_piecewise(u):
            return self._chosen(u)
        if not all(map(acb.is_finite, values)):
            return NO_VALUE
        if isinstance(u, PackedSum):
            return _polynomial_value(u.polynomial, values)
        match u.head, values:
            case "+", _:
                return sum(values, acb(0))
            case "*", _:
                return reduce(mul, values, acb(1))
            case "^", [base, exponent]:
                return _power(base, exponent, u.children[1])
            case "-", [left, right]:
                return left - right
            case "-", [operand]:
                return -operand
            case "/", [left, right]:
                return left / right
            case "!", [operand]:
                return (operand + 1).gamma()
        if function := function_of(u):
            is_outside = function.takes_reals and not are_real(*values)
            return NO_VALUE if is_outside else function.ball(*values)
        return self.unknown(u, values) if isinstance(u, Call) else NO_VALUE

    def unknown(self, u: Call, arguments: list[acb]) -> acb:
        if found := indexed(u):
            return self._item(found.base, arguments)
        if is_root_of(u):
            return self._root(*u.children)
        if (derivative := as_derivative(u)) is None:
            return NO_VALUE
        if (function := function_of(derivative.function)) is None:
            return self._any_function(derivative.name, derivative.orders, arguments)
        ball = function.derivative_ball
        return ball(sum(derivative.orders), *arguments) if ball else NO_VALUE

    def _root(self, p: Expr, x: Expr, index: Expr) -> acb:
        from saec.ir.numeric.roots import root_balls  # for a quick start

        if (p, x) not in self._roots:
            self._roots[p, x] = root_balls(p, x, self.value)
        roots, k = self._roots[p, x], whole_ball(self.value(index))
        return roots[int(k) - 1] if k is not None and 0 < k <= len(roots) else NO_VALUE

    def _item(self, base: Expr, indices: list[acb]) -> acb:
        whole = list(map(whole_ball, indices))
        if type(base) is Symbol and None in whole:
            return self._any_function(base.name + INDEX, [0] * len(indices), indices)
        for i in whole:
            if i is None or (isinstance(base, List) and not 0 < i <= len(base)):
                return NO_VALUE
            base = base[int(i) - 1] if isinstance(base, List) else item(base, [Number(i)])
        return NO_VALUE if is_index(base) else self.value(base)

    def _chosen(self, u: Expr) -> acb:
        for value, condition in branches_of(u):
            if (holds := self.holds(condition)) is not False:
                return self.value(value) if holds else NO_VALUE
        return NO_VALUE

    def holds(self, condition: Expr) -> bool | None:
        """`None` unless the balls prove the one or the other."""

        def combine(u: Expr, inner: list[bool | None]) -> bool | None:
            if isinstance(u, Connective):
                decisive = u.head != "and"
                if decisive not in inner and None in inner:
                    return None
                return (decisive in inner) == (u.head == "or")
            if not isinstance(u, Relation):
                return bool(u) if isinstance(u, Truth) else None
            a, b = map(self.value, u.children)
            if not (a - b).is_finite() or not (u.head in ("=", "!=") or are_real(a, b)):
                return None
            if u.children[0] is u.children[1] or (a - b).is_zero():
                return COMPARISONS[u.head](0, 0)
            return None if a.overlaps(b) else COMPARISONS[u.head](-1 if a.real < b.real else 1, 0)

        return fold(condition, combine, lambda u: u.children if isinstance(u, Connective) else ())

    def _any_function(self, name: str, orders: Sequence[int], arguments: Sequence[acb]) -> acb:
        """An unknown function stands for any, so take an entire one, chosen by its name. The point
        gives its level, so that conditions on it can be met."""
        value = acb(0) if any(orders) else self.point(level_of(name))
        for wave in range(3):
            rates = [acb(drawn(name, wave, i)) for i in range(len(arguments))]
            phase = sum(map(mul, rates, arguments), acb(1 + drawn(name, wave)))
            turned = phase + acb.pi() * (sum(orders) % 4) / 2
            value += reduce(mul, map(pow, rates, orders), turned.sin())
        return value


def nowhere(_: Symbol) -> acb:
    """The point at which only constants have a value."""
    return NO_VALUE


def ball_of(u: Expr, fixed: Mapping[Expr, acb] | None = None) -> acb:
    """At the working precision. A symbol that is not `fixed` has an arbitrary complex value."""
    return Evaluator(fixed=fixed).value(u)


def level_of(name: str) -> Symbol:
    """The symbol whose value is the constant term of an unknown function."""
    return Symbol(f"{name}()")


def _power(base: acb, exponent: acb, written: Expr) -> acb:
    if base.contains(acb(0)) and not (exponent.imag.is_zero() and exponent.real > 0):
        return NO_VALUE
    if isinstance(written, Integer) and written.value.height_bits() < 1000:
        return base ** int(written)
    return base.sqrt() if written is HALF else base**exponent


def _polynomial_value(polynomial: Packed, values: list[acb]) -> acb:
    monomials, coefficients = polynomial.terms()
    terms = list(map(acb, coefficients))
    for value, column in zip(values, zip(*monomials, strict=True), strict=True):
        powers = {k: value ** int(k) for k in set(column)}
        terms = list(map(mul, terms, map(powers.__getitem__, column)))
    return sum(terms, acb(0))


def has_own_value(u: Expr) -> bool:
    """Whether the call `u` is of a built-in function, or a derivative of one that has a ball."""
    if function_of(u):
        return True
    derivative = as_derivative(u) if PRIME in u.head else None
    function = derivative and function_of(derivative.function)
    return bool(function and function.derivative_ball)


def lacks_value(node: Expr) -> bool:
    """Whether the node itself is a variable, or a call of an unknown function."""
    if type(node) is Call:
        return not (has_own_value(node) or is_constant_root(node))
    return type(node) is Symbol and node is not EULER_GAMMA


def is_constant(u: Expr) -> bool:
    """Whether `u` has neither a variable nor an unknown function in it."""
    pending = [(u, frozenset[Expr]())]  # each with the variables of the roots around it
    seen = set(pending)
    while pending:
        node, bound = pending.pop()
        if is_root_of(node):
            bound |= {node.children[1]}
        elif lacks_value(node) and node not in bound:
            return False
        pending += (new := {(child, bound) for child in node.children} - seen)
        seen |= new
    return True


def is_constant_root(u: Expr) -> bool:
    """Whether it is a `root_of` whose polynomial has constant coefficients."""
    return is_root_of(u) and is_constant(u)


def valued_parts(u: Expr) -> Sequence[Expr]:
    """The children; but a constant root is a whole, whose variable has no value."""
    return () if u.head == "root_of" and is_constant_root(u) else u.children


def refinements(
    u: Expr, point: Point = SAMPLE_POINTS[0], precisions: Sequence[int] = _PRECISIONS
) -> Iterator[acb]:
    """The value of `u` at rising precisions."""
    for precision in precisions:
        with flint_settings(prec=precision):
            value = Evaluator(point).value(u)
        yield value


def constant_sign(u: Expr) -> int | None:
    """The sign of a real constant; `None` if `u` is not one, or the sign cannot be certified."""
    if isinstance(u, Number):
        return (u.value.p > 0) - (u.value.p < 0)
    if is_constant(u):
        for value in refinements(u):
            if value.imag.is_zero() and (value.real > 0 or value.real < 0):
                return 1 if value.real > 0 else -1
            if excludes_zero(value):
                break
    return None


def constant_floor(u: Expr) -> tuple[int, bool] | None:
    """The floor of a real constant, and whether that is certain. If not, `u` is next to it."""
    for value in refinements(u) if is_constant(u) else ():
        if not (value.is_finite() and are_real(value) and value.real.rad() < 0.25):
            continue
        if value.real.abs_upper() > arb(2) ** _PRECISIONS[-1]:
            break
        with flint_settings(prec=2 * _PRECISIONS[-1]):
            if (floor := value.real.floor().unique_fmpz()) is not None:
                return int(floor), True
        if value.real.rad() < arb(2) ** -_PRECISIONS[-2]:
            return int(value.real.unique_fmpz() or 0), False
    return None


def imaginary_sign(u: Expr) -> int | None:
    """The sign of the imaginary part of a constant, if that can be certified."""
    for value in refinements(u, precisions=_PRECISIONS[:3]) if is_constant(u) else ():
        if value.is_finite() and (value.imag.is_zero() or not value.imag.contains(0)):
            return (value.imag > 0) - (value.imag < 0)
    return None


def excludes_zero(value: acb) -> bool:
    return value.is_finite() and not value.contains(acb(0))


def is_nonzero_somewhere(u: Expr, points: Sequence[Point] = (*SAMPLE_POINTS, *FAR_POINTS)) -> bool:
    """Whether `u` is proven not to be identically zero, by a point where its ball excludes 0."""
    if isinstance(u, Number):
        return bool(u)
    if is_constant(u):
        return any(map(excludes_zero, refinements(u)))
    return any(
        excludes_zero(value)
        for precision in _PRECISIONS[:3]
        for point in points
        for value in refinements(u, point, (precision,))
    )


def may_be_constant(u: Expr) -> bool:
    """`False` if `u` is seen to take two values."""
    a, b = (next(refinements(u, point, (128,))) for point in SAMPLE_POINTS[1:4:2])
    return not (a.is_finite() and b.is_finite()) or a.overlaps(b)
