"""From candidates to solutions: each is put back, and held to what is assumed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from flint import acb, arb

from saec.ir.binding import free_symbols
from saec.ir.calculus import is_root_of
from saec.ir.flint_state import flint_settings
from saec.ir.functions import function_of
from saec.ir.functions.notation import times_i
from saec.ir.nodes import (
    FALSE,
    IMAGINARY_UNIT,
    PI,
    UNDEFINED,
    ZERO,
    Expr,
    List,
    Number,
    Power,
    Relation,
)
from saec.ir.numeric.balls import Evaluator, ball_of, imaginary_sign, is_constant
from saec.ir.parts import call, has_minus_sign, minus, over
from saec.ir.printing.text import excerpt
from saec.ir.ranges import REAL, Range
from saec.ir.traversal import postorder
from saec.passes.algorithms.assuming import unmet
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.effort import (
    UndecidedError,
    require_shallow,
    reshaped,
    size_of,
)
from saec.passes.algorithms.equations.candidates import candidates, named_integers
from saec.passes.algorithms.equations.residuals import Vanishing, vanishing
from saec.passes.algorithms.equations.search import RegionError, Search
from saec.passes.algorithms.equations.systems import Solution, system_candidates
from saec.passes.algorithms.identities.separation import is_algebraic_number
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.rectangular import rectangular
from saec.passes.algorithms.trigonometry.one_angle import in_one_angle
from saec.passes.algorithms.univariate import as_line, kernels, put, varying_nodes
from saec.passes.engine.context import assumptions, reasoner, simplified
from saec.passes.engine.workings import tell
from saec.passes.engine.workspace import quietly

#: A bounded unknown has at most this many members of one periodic family.
_MAX_MEMBERS = 2000
#: The members of a family that are tried, to find one that stands for it.
_REPRESENTATIVES = (0, 1, -1, 2, -2, 3)
_PRECISION, _MAX_COMPARED, _MAX_SIMPLIFIED = 256, 300, 60


class Solutions(NamedTuple):
    found: list[Solution]
    #: Why there may be more.
    doubts: list[str]
    #: What some of them rest on.
    conditions: list[str]


def solutions(equations: Sequence[Expr], unknowns: Sequence[Expr]) -> Solutions:
    """Of `u = 0` for each. It raises sooner than give an empty list that may be incomplete."""
    require_shallow(List(equations))
    search = Search()
    if len(equations) == len(unknowns) == 1 and depends(equations[0], unknowns[0]):
        proposed = _of_one(equations[0], unknowns[0], search)
    else:
        proposed = system_candidates(equations, unknowns, search)
    sieve = _Sieve(equations, unknowns, search)
    found = sieve.distinct([member for family in proposed for member in sieve.members(family)])
    if sieve.families:
        listed = " and ".join(sieve.families[:2]) + ", and more" * (len(sieve.families) > 2)
        search.doubts.insert(0, f"other solutions are among {listed}, for an integer k")
    doubts = list(dict.fromkeys(search.doubts))
    if doubts and not found:
        raise UndecidedError(f"no solution was found, and {doubts[0]}")
    return Solutions(found, doubts, list(dict.fromkeys(sieve.conditions)))


def _of_one(u: Expr, x: Expr, search: Search) -> list[Solution]:
    try:
        return [{x: value} for value in candidates(u, x, search)]
    except RegionError:
        if is_zero(u):
            return [{}]
        raise


class _Sieve:
    def __init__(self, equations: Sequence[Expr], unknowns: Sequence[Expr], search: Search) -> None:
        self._equations, self._unknowns, self._search = equations, unknowns, search
        (u, *others), (x, *more) = equations or [ZERO], unknowns
        #: Whether it is one polynomial in one unknown, whose candidates are its distinct roots.
        self._is_polynomial = not (others or more or kernels(u, x) or _divisors(u, x))
        self.conditions: list[str] = []
        self.families: list[str] = []
        if search.takes_reals and not all(map(reasoner().is_real, unknowns)):
            self.conditions.append(f"{', '.join(map(str, unknowns))} is taken as real")

    def _range(self, x: Expr) -> Range:
        found = reasoner().range(x)
        return found.within(REAL) if self._search.takes_reals else found

    def members(self, family: Solution) -> list[Solution]:
        """Those that are solutions: all of them if they are few, or else one."""
        values = List(family.values())
        k = next((k for k in self._search.integers if depends(values, k)), None)
        if k is None:
            family = {x: _plainest(value) for x, value in family.items()}
            return [family] if self._holds(family) else []

        def member(n: int) -> Solution:
            with quietly():
                return {x: put(value, k, Number(n)) for x, value in family.items()}

        for x, value in family.items():
            if (steps := self._steps(x, value, k)) is not None:
                return [solution for n in steps for solution in self.members(member(n))]
        for n in _REPRESENTATIVES:
            if found := self.members(member(n)):
                shown = named_integers(values if len(values) > 1 else values[0], self._search)
                self.families.append(excerpt(shown, 60))
                return found
        if not self._is_period(family, k):
            self._search.doubts.append("a periodic family of candidates could not be searched")
        return []

    def _is_period(self, family: Solution, k: Expr) -> bool:
        """Whether the members fare alike, as they do if the equations are made of waves."""
        if any(x in assumptions().about for x in family):
            return False
        for u in self._equations:
            for x, value in family.items():
                one = in_one_angle(u, x) if depends(u, x) and depends(value, k) else None
                if one is None or depends(one.body, x):
                    return False
                turns = expanded(simplified(over(call("diff", put(one.angle, x, value), k), PI)))
                if not isinstance(turns, Number) or (turns.value / 2).q > len(_REPRESENTATIVES):
                    return False
        return True

    def _steps(self, x: Expr, value: Expr, k: Expr) -> Sequence[int] | None:
        """The values of k that can bring a real x into its range, if they are few."""
        within, line = self._range(x), as_line(expanded(value), k)
        if not within.is_real or line is None:
            return None
        if not is_constant(line[0]):
            across, known = simplified(times_i(line[0])), reasoner()
            leaves_axis = known.is_real(across) and known.is_nonzero(across)
            return [0] if leaves_axis and known.is_real(line[1]) else None
        if not is_constant(line[1]):
            if not imaginary_sign(line[0]) or not all(
                map(reasoner().is_real, free_symbols(line[1]))
            ):
                return None
            if IMAGINARY_UNIT not in postorder(line[1]):
                return [0]  # a principal value is within half a period of the axis
            if (parts := rectangular(line[1])) is None or not is_constant(parts[1]):
                return None
            line = line[0], simplified(times_i(parts[1]))
        with flint_settings(prec=_PRECISION):
            step, start = map(ball_of, line)
            if not step.imag.contains(0):
                ends = [-start.imag / step.imag]
            elif step.imag.is_zero() and not start.imag.contains(0):
                return ()
            elif within.is_bounded:
                ends = [(end.value - start.real) / step.real for end in (within.low, within.high)]
            else:
                return None
            if not all(map(arb.is_finite, ends)):
                return None
            low = min(int(end.lower().fmpq().ceil()) for end in ends)
            high = max(int(end.upper().fmpq().floor()) for end in ends)
        return range(low, high + 1) if high - low < _MAX_MEMBERS else None

    def _holds(self, solution: Solution) -> bool:
        if UNDEFINED in solution.values() or not self._is_allowed(solution):
            return False
        shown = Relation(
            "=",
            (List(solution), List(solution.values()))
            if len(solution) != 1
            else next(iter(solution.items())),
        )
        is_near = self._is_polynomial and all(
            self._is_near_root(*pair) for pair in solution.items()
        )
        for u in () if is_near else self._equations:
            with quietly():
                residual = self._search.budget.charged(substituted(u, solution))
            outcome = Vanishing.NOWHERE if _divides_by_zero(u, solution) else vanishing(residual)
            if outcome is Vanishing.SOMEWHERE:
                self.conditions.append(
                    f"{excerpt(shown, 60)} solves it only where {excerpt(residual, 60)} = 0"
                )
            elif outcome is not Vanishing.EVERYWHERE:
                if outcome is not Vanishing.NOWHERE:
                    self._search.doubts.append(f"{excerpt(shown, 60)} could not be confirmed")
                tell("drop {}, which does not solve {}", shown, Relation("=", (u, ZERO)))
                return False
        tell("put back, {} holds", shown)
        return True

    def _is_near_root(self, x: Expr, value: Expr) -> bool:
        """For a polynomial, whose roots can be on no wrong branch, a ball will do."""
        if is_root_of(value):
            return True
        with flint_settings(prec=_PRECISION):
            ball = ball_of(value)
            residual = ball_of(self._equations[0], {x: ball})
        return residual.is_finite() and residual.contains(0)

    def _is_allowed(self, solution: Solution) -> bool:
        for x, value in solution.items():
            if self._range(x).is_real and is_constant(value) and imaginary_sign(value):
                tell("drop {}, which is not real", Relation("=", (x, value)))
                return False
        outcomes = unmet(solution)
        for condition, outcome in outcomes.items():
            if outcome is FALSE or outcome is UNDEFINED:
                tell("drop {}, which is against {}", List(solution.values()), condition)
                return False
        self.conditions += [
            f"a solution counts only where {excerpt(c, 60)}" for c in outcomes.values()
        ]
        return True

    def distinct(self, found: list[Solution]) -> list[Solution]:
        """Of several forms of one constant solution, the first."""
        if self._is_polynomial or len(found) > _MAX_COMPARED:
            return found
        kept: list[tuple[Solution, list[acb]]] = []
        with flint_settings(prec=_PRECISION):
            at = Evaluator()
            for solution in found:
                balls = [at.value(solution.get(x, x)) for x in self._unknowns]
                near = [other for other, theirs in kept if all(map(acb.overlaps, balls, theirs))]
                if not any(self._are_same(solution, other) for other in near):
                    kept.append((solution, balls))
        return [solution for solution, _ in kept]

    def _are_same(self, a: Solution, b: Solution) -> bool:
        gaps = (simplified(minus(a.get(x, x), b.get(x, x))) for x in self._unknowns)
        return all(vanishing(gap) is Vanishing.EVERYWHERE for gap in gaps)


def _plainest(value: Expr) -> Expr:
    if size_of(value := simplified(value)) > _MAX_SIMPLIFIED or not value.children:
        return value
    changes: list[Callable[[Expr], Expr]] = [expanded] * is_constant(value)
    if is_algebraic_number(value):
        changes.append(partial(cancelled, rational_below=True))
    if any(v.head in ("ln", "exp") for v in postorder(value)):
        changes.append(partial(call, "simplify"))
    return min([value, *reshaped(value, *changes)], key=size_of)


def _divisors(u: Expr, x: Expr) -> list[Expr]:
    """Also those that a tangent has by its definition."""
    found = []
    for v in varying_nodes(u, x):
        if type(v) is Power and has_minus_sign(v.exponent) and isinstance(v.exponent, Number):
            found.append(v.base)
        elif (function := function_of(v)) and function.wave and function.definition:
            found += _divisors(simplified(function.definition(*v.children)), x)
    return found


def _divides_by_zero(u: Expr, solution: Solution) -> bool:
    """A divisor may be 0 in disguise, and cancel before that shows."""
    with quietly():
        divisors = [simplified(substituted(v, solution)) for x in solution for v in _divisors(u, x)]
    return any(v is UNDEFINED or vanishing(v) is Vanishing.EVERYWHERE for v in divisors)
