"""The one place that says whether an expression is real, whole, positive or not zero.

Each node gets a `Range`, from those of its operands, from the function table, and from what is
known of that very node. A sum is read as a linear form, so that inequalities between several
symbols bound it; a polynomial is factored. An answer holds wherever the expression has a value.
Nothing here simplifies, so no rule can change an answer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from flint import acb, fmpq

from saec.ir.branches import branches_of, is_piecewise
from saec.ir.calculus import is_root_of
from saec.ir.flint_state import flint_settings
from saec.ir.functions import FUNCTIONS, Function, function_of
from saec.ir.functions.gamma import factorial_as_call
from saec.ir.nodes import (
    HALF,
    PI,
    UNDEFINED,
    Call,
    Expr,
    Factorial,
    Integer,
    Number,
    Power,
    Product,
    Quotient,
    Symbol,
)
from saec.ir.numeric.balls import (
    Evaluator,
    constant_sign,
    lacks_value,
    nowhere,
    valued_parts,
)
from saec.ir.packed import PackedSum
from saec.ir.parts import is_algebraic, minus
from saec.ir.ranges import (
    ANYTHING,
    EVEN,
    NONNEGATIVE,
    NONZERO,
    NOT_REAL,
    ODD,
    POSITIVE,
    REAL,
    WHOLE,
    Range,
    Signs,
    ball_around,
    between,
    enclosing,
    exactly,
    with_signs,
)
from saec.ir.reasoning.linear import Linear, Row, Stem, bounds, is_combination, linear_form, rows_of
from saec.ir.reasoning.polynomials import Polynomial
from saec.ir.traversal import fold

#: Of a packed sum with more terms than this, only the signs of the coefficients count.
_MAX_UNPACKED = 2000
#: A bound is sought from this many of the nearest inequalities.
_MAX_INEQUALITIES = 400


class Knowledge(NamedTuple):
    """What conditions have been found to say."""

    atoms: Mapping[Expr, Range]
    #: The ranges of forms in several atoms, and the forms that each atom is in.
    stems: Mapping[Stem, Range]
    stems_with: Mapping[Expr, tuple[Stem, ...]]


class Reasoner:
    """`None` is "unknown". What nothing is known of, as a symbol, has the range `otherwise`."""

    def __init__(
        self, known: Knowledge, otherwise: Range = ANYTHING, *, eliminates: bool = True
    ) -> None:
        self._known, self._otherwise = known, otherwise
        #: The bounds of single atoms for an elimination come from a reasoner that makes none.
        self._plain = (
            Reasoner(known, otherwise, eliminates=False) if eliminates and known.stems else None
        )
        self._ranges: dict[Expr, Range] = {}
        self._forms: dict[Expr, Linear] = {}
        self._constants: set[Expr] = set()
        self._unknown: set[Expr] = set()
        self._balls = Evaluator(nowhere)

    def is_real(self, u: Expr) -> bool | None:
        return self.range(u).is_real

    def is_whole(self, u: Expr) -> bool | None:
        return self.range(u).is_whole

    def is_positive(self, u: Expr) -> bool | None:
        if (signs := self.signs(u)) is None:
            return False if self.is_real(u) is False else None
        return True if signs == {1} else None if 1 in signs else False

    def is_nonzero(self, u: Expr) -> bool | None:
        return self.range(u).excludes_zero or (
            None if (sign := self.sign(u)) is None else sign != 0
        )

    def signs(self, u: Expr) -> Signs | None:
        """Those that `u` may have; `None` unless it is real."""
        if self.is_plainly_unknown(u):
            return None
        signs = self.range(u).signs
        if u in self._constants and (signs is None or len(signs) > 1):
            if (sign := constant_sign(u)) is not None:  # at a higher precision
                return frozenset({sign})
        return signs

    def sign(self, u: Expr) -> int | None:
        if isinstance(u, Number):
            return constant_sign(u)
        return min(signs) if (signs := self.signs(u)) and len(signs) == 1 else None

    def is_nonnegative(self, u: Expr) -> bool:
        """`False` says nothing."""
        return (signs := self.signs(u)) is not None and -1 not in signs

    def is_plainly_unknown(self, u: Expr) -> bool:
        """A shortcut for where nothing is assumed: whether a variable shows through `u`, with no
        function of real values on the way, so that `u` cannot be known to be real."""
        if self._known.atoms or self._known.stems or self._otherwise is not ANYTHING:
            return False
        queue, above = [u], {u: u}
        for node in queue:  # it grows, so the search is breadth first
            if is_piecewise(node) or node in self._constants:
                continue
            if node in self._unknown or lacks_value(node):
                while node not in self._unknown or above[node] not in self._unknown:
                    self._unknown.add(node)
                    node = above[node]
                return True
            if not ((function := function_of(node)) and (function.is_real or function.takes_reals)):
                queue += (new := [child for child in valued_parts(node) if child not in above])
                above |= dict.fromkeys(new, node)
        return False

    def is_constant(self, u: Expr) -> bool:
        self.range(u)
        return u in self._constants

    def range(self, u: Expr) -> Range:
        return self._ranges.get(u) or fold(u, self._combine, self._parts, self._ranges)

    def form(self, u: Expr) -> Linear:
        return self._forms.get(u) or self._forms.setdefault(u, linear_form(u))

    def _parts(self, u: Expr) -> Sequence[Expr]:
        if isinstance(u, PackedSum) and len(u.polynomial) > _MAX_UNPACKED:
            return u.children
        if is_combination(u):
            return list(self.form(u).terms)
        if is_piecewise(u):
            return [value for value, _ in branches_of(u)]
        return valued_parts(u) if is_algebraic(u) else ()

    def _combine(self, u: Expr, inner: list[Range]) -> Range:
        if self._constants.issuperset(self._parts(u)) and not lacks_value(u) and is_algebraic(u):
            self._constants.add(u)
        if isinstance(u, Number):
            return exactly(u.value)
        if isinstance(u, PackedSum) and u not in self._forms:
            return _of_long_sum(u, inner)
        if is_combination(u):
            found = self._of_form(self.form(u), inner)
        else:
            found = self._of_operands(u, inner).within(self._known.atoms.get(u, ANYTHING))
            found = self._eliminated(Linear({u: fmpq(1)}, fmpq(0)), found)
        if u in self._constants:
            with flint_settings(prec=128):
                return found.within(enclosing(self._balls.value(u)))
        return found

    def _of_operands(self, u: Expr, inner: list[Range]) -> Range:
        match u:
            case Product():
                return reduce(Range.times, inner, exactly(fmpq(1)))
            case Quotient():
                return inner[0].times(inner[1].reciprocal())
            case Power(_, exponent):
                return _of_power(inner[0], inner[1], exponent)
            case Factorial():
                return self.range(factorial_as_call(u.children[0]))
            case Call() if function_of(u):
                return self._of_call(u, inner)
            case Call() if is_piecewise(u):
                values = zip(self._parts(u), inner, strict=True)
                return reduce(
                    Range.join, [r for v, r in values if v is not UNDEFINED] or [ANYTHING]
                )
        is_open = (
            (type(u) is Symbol or type(u) is Call)
            and not is_root_of(u)
            and all(r.is_real for r in inner)
        )
        return self._otherwise if is_open else ANYTHING

    def _of_form(self, form: Linear, inner: list[Range]) -> Range:
        found = exactly(form.constant)
        for c, r in zip(form.terms.values(), inner, strict=True):
            found = found.plus(r if c == 1 else r.times(exactly(c)))
        if len(form.terms) < 2 and not (
            form.constant and any(type(u) is Product for u in form.terms)
        ):
            return found
        if self._known.stems:
            scale, stem = form.stem()
            if (known := self._known.stems.get(stem)) is not None:
                found = found.within(known.times(exactly(scale)).plus(exactly(form.constant)))
        found = self._eliminated(form, found)
        if found.is_real and len(found.signs or ()) > 1:
            found = found.within(self._of_polynomial(form)).within(self._of_two_values(form))
        return found

    def _eliminated(self, form: Linear, found: Range) -> Range:
        """Every row is true of the real parts of the atoms, whether or not those are real."""
        if (
            self._plain
            and found.is_real
            and not self._known.stems_with.keys().isdisjoint(form.terms)
        ):
            return found.within(bounds(form, self._rows_near(form, self._plain)))
        return found

    def _rows_near(self, form: Linear, plain: Reasoner) -> Iterator[Row]:
        atoms, seen, stems = list(form.terms), set(form.terms), set[Stem]()
        for atom in atoms:  # it grows, so the search is breadth first
            yield from rows_of([(atom, fmpq(1))], plain.range(atom))
            for stem in self._known.stems_with.get(atom, ()):
                if len(stems) < _MAX_INEQUALITIES and stem not in stems:
                    stems.add(stem)
                    yield from rows_of(stem, self._known.stems[stem])
                    atoms += [other for other, _ in stem if other not in seen]
                    seen.update(other for other, _ in stem)

    def _of_polynomial(self, form: Linear) -> Range:
        if (p := Polynomial.of(form)) is None or not p.body:
            return ANYTHING
        if len(p.generators) > 1:
            return ANYTHING if (factored := p.factored()) is None else self.range(factored)
        if not (x := self.range(p.generators[0])).is_real:
            return ANYTHING
        return with_signs(frozenset().union(*[signs for cell, signs in p.cells() if cell.meet(x)]))

    def _of_two_values(self, form: Linear) -> Range:
        """f(u) - f(v) has the sign of u - v, if f rises."""
        if form.constant or len(form.terms) != 2 or sum(form.terms.values()):
            return ANYTHING
        a, b = sorted(form.terms, key=form.terms.__getitem__, reverse=True)
        if a.head != b.head or not (self.is_real(a) and self.is_real(b)):
            return ANYTHING
        (u, *rest), (v, *other) = a.children or [a], b.children or [b]
        trend, function = 0, function_of(a)
        if function and not function.jump and function.parity <= 0 and function.is_analytic:
            trend = function.trend
        elif (
            type(a) is Power and rest == other and self.is_nonnegative(u) and self.is_nonnegative(v)
        ):
            trend = self.sign(a.exponent) or 0
        gap = self.range(minus(*(u, v)[::trend])) if trend else ANYTHING
        return with_signs(gap.signs) if gap.signs and self.is_real(u) else ANYTHING

    def _of_call(self, u: Expr, inner: list[Range]) -> Range:
        function = FUNCTIONS[u.head]
        if not self._is_real_call(u, function, inner):
            return _of_complex_call(u, inner[0])
        found = function.image.within(WHOLE) if function.is_whole else function.image
        if function.takes_reals:
            inner = [r.within(REAL) for r in inner]
        if function.span:
            return found.within(function.span(*inner))
        if function.wave and function.definition and not function.trend:
            return found.within(self.range(function.definition(*u.children)))
        if function.half_period is PI:
            return found.within(self._of_wave(u, function, inner[0]))
        if function.trend and inner[0].is_real:
            r, is_strict = inner[0].size() if function.parity > 0 else inner[0], not function.jump
            found = found.within(r.mapped(function.ball, function.trend, is_strict=is_strict))
            if is_strict and function.parity < 0 and r.excludes_zero:
                return found.within(NONZERO)
        return found

    def _is_real_call(self, u: Expr, function: Function, inner: list[Range]) -> bool:
        if function.is_real or function.takes_reals:
            return True
        if not all(r.is_real for r in inner):
            return False
        if not function.cut or function.is_mean_on_cut:
            return True
        return self.is_nonnegative(function.cut(*u.children))

    def _of_wave(self, u: Expr, function: Function, r: Range) -> Range:
        """A sine or cosine keeps its sign from one zero to the next."""
        if not r.is_bounded:
            return REAL
        with flint_settings(prec=128):
            found = enclosing(function.ball(ball := ball_around(r)))
            turns = (ball.real.mid() / acb.pi().real + (function.parity > 0) / 2).mid().floor()
        if (k := turns.unique_fmpz()) is None or k.bit_length() > 60:
            return found
        first = k - fmpq(function.parity > 0, 2)
        start, end = (Product((Number(at), PI)) for at in (first, first + 1))
        gaps = [self.range(minus(*pair)) for pair in ((*u.children, start), (end, *u.children))]
        if not all(gap.is_nonnegative for gap in gaps):
            return found
        side = POSITIVE if all(gap.is_positive for gap in gaps) else NONNEGATIVE
        return found.within(-side if k % 2 else side)


def _of_long_sum(u: PackedSum, generators: list[Range]) -> Range:
    sides = {c > 0 for c in u.polynomial.coefficients()}
    if len(sides) > 1 or not all(r.is_nonnegative for r in generators):
        return REAL if all(r.is_real for r in generators) else ANYTHING
    size = POSITIVE if all(r.is_positive for r in generators) else NONNEGATIVE
    return size if sides.pop() else -size


def _of_complex_call(u: Expr, r: Range) -> Range:
    if u.head == "ln" and (r.is_real is False or r.high.sign < 0):
        return NOT_REAL
    return NONZERO if u.head == "exp" else ANYTHING


def _of_power(base: Range, exponent: Range, written: Expr) -> Range:
    if isinstance(written, Integer):
        return base.power(int(written))
    found = NONZERO if base.excludes_zero else ANYTHING
    if base.is_nonnegative and exponent.is_real:
        found = found.within(NONNEGATIVE)
        if isinstance(written, Number):
            if written.value < 0:
                return POSITIVE.within(base.mapped(_raising(written), -1))
            return found.within(base.mapped(_raising(written), 1))
        logarithm = base.mapped(acb.log, 1).times(exponent)
        found = found.within(logarithm.mapped(acb.exp, 1)) if base.is_positive else found
    if base.is_real and exponent.is_whole:
        if exponent.meet(ODD) is None:
            found = found.within(NONNEGATIVE)
        elif exponent.meet(EVEN) is None and base.signs:
            found = found.within(with_signs(base.signs))
        if base.size() == exactly(fmpq(1)):
            return found.within(between(-1, 1)).within(ODD)
        return found.within(WHOLE if base.is_whole and exponent.is_nonnegative else REAL)
    is_off_the_line = base.high.sign < 0 and exponent.is_real and exponent.is_whole is False
    return NOT_REAL if is_off_the_line else found


def _raising(exponent: Number) -> Callable[[acb], acb]:
    if exponent is HALF:
        return acb.sqrt
    return lambda z: z if z.is_zero() and exponent.value > 0 else z ** acb(exponent.value)
