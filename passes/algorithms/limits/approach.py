"""Limits and series at a point, from one side: the variable is put in terms of a large one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import count

from flint import fmpq

from saec.ir.errors import LimitError, MathError
from saec.ir.functions import function_of, is_step
from saec.ir.functions.notation import exp, inverse, ln
from saec.ir.limits import require
from saec.ir.nodes import (
    INFINITY,
    ZERO,
    Call,
    Expr,
    Integer,
    List,
    Number,
    Power,
    Product,
    Relation,
    Sum,
    Symbol,
)
from saec.ir.parts import base_and_exponent, call, factors_of, infinite_sign, minus, negated
from saec.ir.printing.text import excerpt
from saec.ir.traversal import postorder, replace
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.effort import (
    Budget,
    ExhaustedError,
    UndecidedError,
    modestly,
    reshaped,
    size_of,
)
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.limits.asymptotic import Arithmetic, Term, compare
from saec.passes.algorithms.limits.expansion import TAIL, Expander
from saec.passes.algorithms.limits.gruntz import Gruntz
from saec.passes.algorithms.limits.tractable import Tamer
from saec.passes.algorithms.rational.forms import shallow
from saec.passes.algorithms.series.expander import expansion
from saec.passes.algorithms.series.laurent import TooFewTermsError
from saec.passes.algorithms.univariate import varying_nodes
from saec.passes.engine.context import assumed, assumptions, is_certainly_nonzero, simplified
from saec.passes.engine.workings import for_watchers, tell, tell_change, told_if_found
from saec.passes.engine.workspace import note, provisionally, quietly

_EFFORT, _SERIES_EFFORT = 250_000, 2_000_000


class OscillationError(UndecidedError):
    """It is proven that there is no limit."""


class _Approach:
    """x tends to `point` from above if `side` is 1, and from below if it is -1."""

    def __init__(self, x: Expr, point: Expr, side: int, effort: int, stack: ExitStack) -> None:
        self._x, self._stack = x, stack
        names = (Symbol(f"#large {k}") for k in count())
        large = next(name for name in names if name not in assumptions().about)
        self._assume(Relation(">", (large, ZERO)))
        self.gruntz = Gruntz(large, Budget(effort))
        self.tamer = Tamer(self.gruntz, self._bound)
        self._forward: Expr
        self._back: Expr
        if sign := infinite_sign(point):
            self._forward, self._back = Product((Number(sign), large)), Product((Number(sign), x))
        else:
            self._forward = Sum((point, Product((Number(side), inverse(large)))))
            self._back = inverse(Product((Number(side), minus(x, point))))

    def _assume(self, *conditions: Expr) -> None:
        self._stack.enter_context(assumed(with_conditions(conditions)))

    def _bound(self, low: Expr, symbol: Expr, high: Expr) -> None:
        self._assume(Relation(">=", (symbol, low)), Relation("<=", (symbol, high)))

    def tamed(self, u: Expr) -> Expr:
        return self.tamer.tamed(substituted(u, {self._x: self._forward}))

    def restored(self, u: Expr, large: Expr | None = None) -> Expr:
        """In terms of x again. `large` is what the large variable has come to stand for."""
        if large is not None:
            u = replace(u, {self.gruntz.x: large})
        for _ in self.gruntz.bounded:
            u = replace(u, self.gruntz.bounded)
        x, logarithm = self.gruntz.x, ln(self._back)
        if isinstance(self._back, Power):
            logarithm = negated(ln(self._back.base))
        return replace(u, {x: self._back, ln(x): logarithm})

    def note_real_symbols(self) -> None:
        if names := sorted(y.name for y in self.tamer.taken_as_real):
            note("assumption", f"this takes {', '.join(names)} as real")

    @for_watchers
    def tell(self, u: Expr, tamed: Expr, where: str) -> None:
        """That of each factor, or of the logarithm of a power; and then of the whole."""
        parts = [v for v in factors_of(u) if depends(v, self._x)]
        if type(u) is Power and all(depends(v, self._x) for v in u.children):
            parts = [simplified(Product((u.exponent, ln(u.base))))]
            tell("write it as {}", exp(parts[0]))
        for part in parts if parts != [u] else ():
            base = (
                base_and_exponent(part)[0]
                if isinstance(base_and_exponent(part)[1], Number)
                else part
            )
            if base is not self._x:
                with suppress(UndecidedError):
                    self._tell_first_terms(base, self.tamed(base), where)
        self._tell_first_terms(u, tamed, where)

    def _tell_first_terms(self, u: Expr, tamed: Expr, where: str) -> None:
        """Until one decides."""
        large = self.gruntz.x
        meaning: Expr = large
        while depends(tamed, large) and tamed is not large:
            scale, series = self.gruntz.scale(tamed), self.gruntz.expanded(tamed, needs_term=False)
            small = simplified(self.restored(scale.small, meaning))
            if not series.terms:
                tell(where + "its series in {} has only positive powers", small)
                return
            exponent, tamed = series.terms[0]
            meaning = ln(meaning) if large in scale.fast else meaning
            first = simplified(Product((self.restored(tamed, meaning), Power(small, exponent))))
            if any(node.head == TAIL for node in postorder(first)):
                return
            if first is u and exponent is not ZERO:
                tell(where + "{} has the order {} in the small {}", u, exponent, small)
            elif first is not u:
                tell(where + "the series of {} in the small {} begins with {}", u, small, first)
            if exponent is not ZERO:
                return
            u = first


@contextmanager
def _approaching(x: Expr, point: Expr, side: int, effort: int) -> Iterator[_Approach]:
    with ExitStack() as stack, modestly():
        try:
            yield _Approach(x, point, side, effort, stack)
        except MathError as error:
            raise UndecidedError("a series that it needs is not known") from error
        except LimitError as error:
            raise ExhaustedError from error


def _is_meromorphic(u: Expr, x: Expr) -> bool:
    """Whether no part of it has a cut or a jump, or is unknown."""
    for v in varying_nodes(u, x):
        if function := function_of(v):
            if function.cut or is_step(v):
                return False
        elif isinstance(v, Call) or (
            isinstance(v, Power) and not isinstance(v.exponent, Integer) and depends(v.base, x)
        ):
            return False
    return True


def _first_term(u: Expr, x: Expr, point: Expr) -> Term | None:
    """Of the ordinary series, if it has one; any later term counts as a constant 0."""
    if infinite_sign(point) or not _is_meromorphic(u, x):
        return None

    def series() -> Expr | None:
        with suppress(MathError, LimitError), modestly(), quietly():
            terms = expansion(u, x, point, 0, analytic=False).terms(0)
            k = min(terms, default=fmpq(0))
            return List((Number(k), _plainest(terms.get(k, ZERO))))
        return None

    return None if (found := told_if_found(series)) is None else Term(*found.children)


def _plainest(u: Expr) -> Expr:
    return min([*reshaped(u, partial(call, "simplify")), u], key=size_of) if u.children else u


def one_sided_limit(u: Expr, x: Expr, point: Expr, side: int) -> Expr:
    """`side` is 1 from above, and -1 from below."""
    with _approaching(x, point, side, _EFFORT) as approach:
        with quietly():
            tamed = approach.tamed(u)
            found = approach.gruntz.limit(tamed)
        if approach.gruntz.wavers(found):
            found = _despite_oscillation(found, approach)
        where = (
            "" if infinite_sign(point) else "from the right, " if side > 0 else "from the left, "
        )
        approach.tell(u, tamed, where)
        if is_infinite(found):
            approach.tamer.taken_as_real |= approach.tamer.in_exponents
        approach.note_real_symbols()
    return _plainest(found)


def limits(u: Expr, x: Expr, point: Expr, sides: Sequence[int]) -> list[Expr]:
    """One from each of these sides."""
    u = shallow(u, x)
    if (term := _first_term(u, x, point)) is not None:
        k, c = term
        if k is not ZERO:
            tell(
                "near the point it is like {}", simplified(Product((c, Power(minus(x, point), k))))
            )
        return [
            c if k is ZERO else simplified(Product((c, Power(Number(s), k), INFINITY)))
            for s in sides
        ]
    try:
        with provisionally():
            return [one_sided_limit(u, x, point, side) for side in sides]
    except (ExhaustedError, OscillationError):
        raise
    except UndecidedError:  # an identity may hide that terms cancel
        if (plain := _plainest(u)) is u:
            raise
    tell_change("simplify first", u, plain)
    return [one_sided_limit(plain, x, point, side) for side in sides]


def _despite_oscillation(found: Expr, approach: _Approach) -> Expr:
    """A limit that varies with one wave alone is none."""
    bounded = approach.gruntz.bounded
    if not approach.gruntz.wavers(plain := simplified(call("cancel", found))):
        return plain
    wave, *others = [v for v in postorder(plain) if v in bounded]
    if not others and wave in approach.tamer.waves:
        if is_certainly_nonzero(simplified(call("diff", plain, wave))):
            source = simplified(approach.restored(wave))
            raise OscillationError(f"it oscillates with {excerpt(source, 40)}")
    raise UndecidedError("it oscillates, and its amplitude is not known to vanish")


def series_terms(u: Expr, x: Expr, point: Expr, side: int, order: int) -> list[Term]:
    """Through that power of the small positive distance from the point, or of 1/abs(x). The
    coefficients may hold logarithms, and bounded waves."""
    require("symbolic_order", order, "this series")
    with _approaching(x, point, side, _SERIES_EFFORT) as approach:
        gruntz, width = approach.gruntz, max(order, 0) + 2
        with quietly():
            tamed = approach.tamed(shallow(u, x))
            nodes = {v for v in postorder(tamed, lambda v: v.operands) if depends(v, gruntz.x)}
            while True:
                arithmetic = Arithmetic(width, gruntz.budget)
                logarithm = simplified(Product((Number(-1), gruntz.x)))
                try:
                    series = Expander(gruntz, nodes, logarithm, arithmetic).series(tamed)
                    if series.order is None or compare(series.order, Number(order)) > 0:
                        break
                except TooFewTermsError:
                    gruntz.budget.spend(1000 * width)
                width += 1 + width // 2
            terms = [term for term in series.terms if compare(term.exponent, Number(order)) <= 0]
        vague = gruntz.bounded.keys() - (approach.tamer.waves if infinite_sign(point) else set())
        if any(v.head == TAIL or v in vague for _, c in terms for v in postorder(c)):
            raise UndecidedError("it has no series in powers and logarithms")
        approach.note_real_symbols()
        return [Term(k, approach.restored(c, ln(gruntz.x))) for k, c in terms]
