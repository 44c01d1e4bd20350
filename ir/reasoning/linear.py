"""Linear forms in any nodes, and bounds on one from linear inequalities.

The bounds come from Fourier and Motzkin's elimination: two rows in which an unknown has opposite
signs add up to a row without it. Rows may be dropped to save work, which only loosens a bound.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import product
from typing import NamedTuple

from flint import fmpq

from saec.ir.nodes import Difference, Expr, Negation, Number, Product, Sum
from saec.ir.order import ordered
from saec.ir.parts import product_of
from saec.ir.ranges import REAL, Range, between, exactly
from saec.ir.traversal import postorder

#: The most rows that the elimination of one unknown may make.
_MAX_ROWS = 60
_ZERO, _ONE = fmpq(0), fmpq(1)

#: A linear form without its constant, scaled so that its first coefficient is 1.
Stem = tuple[tuple[Expr, fmpq], ...]


class Linear(NamedTuple):
    """`constant` plus each atom times its coefficient. An atom is no sum, and has no number."""

    terms: dict[Expr, fmpq]
    constant: fmpq

    def stem(self) -> tuple[fmpq, Stem]:
        """With the scale that gives the terms back."""
        atoms = ordered(self.terms)
        scale = self.terms[atoms[0]]
        return scale, tuple((atom, self.terms[atom] / scale) for atom in atoms)

    def of_stem(self, scale: fmpq, whole: Range) -> Range:
        """The range of the stem, given that of the form."""
        return whole.plus(exactly(-self.constant)).times(exactly(1 / scale))


def _summands(u: Expr) -> list[tuple[Expr, fmpq]]:
    """One step of `linear_form`; nothing for an atom."""
    if isinstance(u, Sum):
        return [(term, _ONE) for term in u.operands]
    if isinstance(u, Difference | Negation):
        return [*[(u.children[0], _ONE)] * isinstance(u, Difference), (u.children[-1], -_ONE)]
    if type(u) is Product and u.children and isinstance(first := u.children[0], Number):
        return [(product_of(u.children[1:]), first.value)]
    return []


def is_combination(u: Expr) -> bool:
    return isinstance(u, Sum) or bool(_summands(u))


def linear_form(u: Expr) -> Linear:
    weights, terms, constant = {u: _ONE}, dict[Expr, fmpq](), _ZERO
    for node in reversed(list(postorder(u, lambda v: [part for part, _ in _summands(v)]))):
        weight = weights[node]
        if isinstance(node, Number):
            constant += weight * node.value
        elif is_combination(node):
            for part, c in _summands(node):
                weights[part] = weights.get(part, _ZERO) + weight * c
        elif weight:
            terms[node] = weight
    return Linear(terms, constant)


class Row(NamedTuple):
    """The form is positive, or else not negative. The unknown `None` is the one to be bounded."""

    terms: dict[Expr | None, fmpq]
    constant: fmpq
    is_strict: bool


def rows_of(terms: Iterable[tuple[Expr | None, fmpq]], r: Range) -> Iterator[Row]:
    """That the sum of the terms lies in `r`."""
    terms = list(terms)
    for side, end in ((1, r.low), (-1, r.high)):
        if not end.infinity:
            yield Row({x: side * c for x, c in terms}, -side * end.value, bool(end.nudge))


def _without(x: Expr, up: Row, down: Row) -> Row:
    a, b = 1 / up.terms[x], -1 / down.terms[x]
    terms = {y: a * c for y, c in up.terms.items()}
    for y, c in down.terms.items():
        terms[y] = terms.get(y, _ZERO) + b * c
    constant = a * up.constant + b * down.constant
    return Row({y: c for y, c in terms.items() if c}, constant, up.is_strict or down.is_strict)


def bounds(form: Linear, given: Iterable[Row]) -> Range:
    """Of a real form, where the rows hold."""
    rows: dict[int, Row] = {}
    holding: defaultdict[Expr | None, set[int]] = defaultdict(set)

    def enter(row: Row) -> None:
        rows[number := len(rows)] = row
        for x in row.terms:
            holding[x].add(number)

    for row in (*rows_of([*form.terms.items(), (None, -_ONE)], exactly(-form.constant)), *given):
        enter(row)
    # The unknown in the fewest rows goes first. One whose count has risen waits again.
    queue = sorted((len(holding[x]), k, x) for k, x in enumerate(holding) if x is not None)
    while queue:
        count, place, x = heappop(queue)
        if len(holding[x]) > count:
            heappush(queue, (len(holding[x]), place, x))
            continue
        numbers = sorted(holding[x], key=lambda k: (len(rows[k].terms), k))
        for k in numbers:
            for y in rows[k].terms:
                holding[y].discard(k)
        ups, downs = ([rows[k] for k in numbers if rows[k].terms[x] * s > 0] for s in (1, -1))
        for _, pair in zip(range(_MAX_ROWS), product(ups, downs), strict=False):
            enter(_without(x, *pair))
    found = REAL
    for terms, constant, is_strict in map(rows.__getitem__, sorted(holding[None])):
        edge, brackets = -constant / terms[None], "()" if is_strict else "[]"
        low, high = (edge, None) if terms[None] > 0 else (None, edge)
        found = found.within(between(low, high, brackets))
    return found
