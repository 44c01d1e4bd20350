"""Deciding relations, and whether a proposition is true or false whatever its atoms are."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

from flint import fmpq

from saec.ir.branches import branches_of, is_piecewise
from saec.ir.nodes import FALSE, TRUE, ZERO, Connective, Expr, Number, Relation, Truth
from saec.ir.numeric.balls import (
    COMPARISONS,
    is_constant,
    may_be_constant,
)
from saec.ir.parts import is_algebraic, minus, scaled, split_coefficient, sum_of, terms_of, truth
from saec.ir.printing.text import excerpt
from saec.ir.traversal import leaves, replace
from saec.passes.algorithms.effort import UndecidedError, attempt, is_deep
from saec.passes.algorithms.facts import Facts
from saec.passes.algorithms.identities.zero import is_plainly_zero
from saec.passes.algorithms.infinity import compared, is_infinite
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.engine.context import is_certainly_nonzero, reasoner, sign_of, simplified

#: The search for a tautology gives up once it has this many cases open.
_MAX_CASES = 2000

#: The operand that settles a connective by itself.
DECISIVE = {"and": FALSE, "or": TRUE}


def decided(head: str, left: Expr, right: Expr) -> bool | None:
    """The truth of a relation whose sides differ by a constant, or by what has a known sign."""
    if is_infinite(left) or is_infinite(right):
        return compared(head, left, right)
    difference = simplified(minus(left, right))
    if not Facts().is_constant(difference):
        if _has_deep_branches(difference):
            return None
        if (outcome := _by_signs(head, difference)) is not None:
            return outcome
        if not may_be_constant(difference):
            return None
        if (found := attempt(cancelled, difference)) is not None:
            difference = found
    sign = sign_of(difference)
    if sign is None and is_constant(difference) and is_certainly_nonzero(difference):
        return {"=": False, "!=": True}.get(head)
    if sign is None and is_plainly_zero(difference):
        sign = 0
    return None if sign is None else COMPARISONS[head](sign, 0)


def _has_deep_branches(u: Expr) -> bool:
    """Each of their conditions is a relation too, and all would be searched for each."""
    return any(is_piecewise(v) and is_deep(v) for v in leaves(u, fraction_parts))


def _by_signs(head: str, difference: Expr) -> bool | None:
    if (ask := reasoner()).is_plainly_unknown(difference):
        return None

    def outcome(u: Expr | None) -> bool | None:
        if u is not None and head in ("=", "!=") and ask.is_nonzero(u):
            return head == "!="
        signs = None if u is None else ask.signs(u)
        outcomes = {COMPARISONS[head](sign, 0) for sign in signs or ()}
        return outcomes.pop() if len(outcomes) == 1 else None

    found = outcome(difference)
    return outcome(attempt(expanded, difference, terms=200)) if found is None else found


def atoms_of(u: Expr) -> list[Expr]:
    found = leaves(u, lambda v: v.children if isinstance(v, Connective) else ())
    return [atom for atom in found if not isinstance(atom, Truth)]


def _linear(relation: Expr) -> tuple[Expr, fmpq, fmpq]:
    """The difference of the sides as `slope*stem + offset`; the stem's first term is monic."""
    difference = simplified(minus(*relation.children))
    found = attempt(expanded, difference)
    terms = list(terms_of(difference if found is None else found))
    offset = terms.pop(0) if isinstance(terms[0], Number) and len(terms) > 1 else ZERO
    slope = split_coefficient(terms[0])[0] or fmpq(1)
    return sum_of([scaled(term, 1 / slope) for term in terms]), slope, split_coefficient(offset)[0]


def _cases(u: Expr) -> Iterator[list[dict[Expr, Expr]]]:
    """For each group of atoms that depend on one another, the values they can take together.

    Relations that compare one stem with numbers are tried at, between and beyond those numbers.
    """
    groups: dict[Expr, list[tuple[Expr, fmpq, fmpq]]] = {}
    for atom in atoms_of(u):
        if isinstance(atom, Relation) and all(map(is_algebraic, atom.children)):
            stem, slope, offset = _linear(atom)
            groups.setdefault(stem, []).append((atom, slope, offset))
        else:
            yield [{atom: TRUE}, {atom: FALSE}]
    for group in groups.values():
        marks = sorted({-offset / slope for _, slope, offset in group})
        points = [marks[0] - 1, *marks, *[(a + b) / 2 for a, b in pairwise(marks)], marks[-1] + 1]
        yield [
            {
                r: TRUE if COMPARISONS[r.head](slope * t + offset, 0) else FALSE
                for r, slope, offset in group
            }
            for t in points
        ]


def truth_values(u: Expr) -> set[Expr] | None:
    """The values that a proposition takes over all its cases; `None` if there are too many."""
    forms = {u}
    for cases in _cases(u):
        if len(forms) * len(cases) > _MAX_CASES:
            return None
        forms = {simplified(replace(form, case)) for form in forms for case in cases}
        if {TRUE, FALSE} <= forms:
            return {TRUE, FALSE}
    return forms


def branch_taken(u: Expr, sign: Callable[[Expr], int | None]) -> Expr:
    """The value of a piecewise, given the sign of left minus right in its relations."""

    def outcome(atom: Expr) -> Expr:
        side = sign(atom) if isinstance(atom, Relation) else None
        return atom if side is None else truth(COMPARISONS[atom.head](side, 0))

    for value, condition in branches_of(u):
        holds = simplified(replace(condition, {a: outcome(a) for a in atoms_of(condition)}))
        if holds is TRUE:
            return value
        if holds is not FALSE:
            raise UndecidedError(f"it depends on whether {excerpt(holds, 40)}; assume either")
    raise AssertionError("the last condition is true")
