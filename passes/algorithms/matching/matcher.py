"""Matching a pattern against a simplified expression, modulo the order in sums and products.

It is a search with backtracking: a generator gives each way to extend the bindings. The operands
of a sum or product go first to the parts of the pattern that are not variables, and the variables
then share out what is left. The condition prunes as soon as its variables are bound.

In a long sum, each part of the pattern is first tried on each term alone. After that, a part whose
variable is bound is offered only the terms that hold its value, which makes the search a hash join.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, combinations, permutations

from saec.ir.derivatives import as_derivative
from saec.ir.functions import function_of
from saec.ir.nodes import Call, Connective, Expr, Number, Product, Set, Sum
from saec.ir.parts import factors_of, terms_of
from saec.ir.traversal import postorder
from saec.passes.algorithms.matching.pattern import Need, Operands, Pattern
from saec.passes.algorithms.matching.pool import Pool, counted

Bindings = Mapping[Expr, Expr]
#: With more operands than this, they are indexed.
_FEW = 12


class Matcher:
    """One search. `admits` says whether the condition may yet hold, and `spend` counts steps."""

    def __init__(
        self, pattern: Pattern, admits: Callable[[Bindings], bool], spend: Callable[[int], None]
    ) -> None:
        self.pattern, self.admits, self.spend = pattern, admits, spend

    def matches(self, p: Expr, u: Expr, bound: Bindings) -> Iterator[Bindings]:
        """Of the part `p` with the whole of `u`."""
        self.spend(1)
        if not self.pattern.inside[p]:
            yield from [bound] * (p is u)
        elif p in self.pattern.variables:
            yield from [bound] * (bound[p] is u) if p in bound else [{**bound, p: u}]
        elif isinstance(p, Sum | Product):
            if isinstance(u, Sum) or type(p) is Product:
                yield from Sharing(self, self.pattern.operands(p), u).matches(bound)
        elif p.head == "diff" or (p.head != u.head and u.head == "diff"):
            yield from self._of_derivative(p, u, bound)
        elif p.head == u.head and len(p.children) == len(u.children):
            orders = permutations(u.children) if _is_unordered(u) else [u.children]
            for operands in orders:
                yield from self._of_each(p.children, operands, bound)

    def _of_derivative(self, p: Expr, u: Expr, bound: Bindings) -> Iterator[Bindings]:
        wanted, found = as_derivative(p), as_derivative(u)
        if wanted and found and wanted[:2] == found[:2]:
            yield from self._of_each(wanted.arguments, found.arguments, bound)
        elif not wanted and (p.head, len(p.children)) == (u.head, len(u.children)):
            yield from self._of_each(p.children, u.children, bound)

    def _of_each(
        self, parts: Sequence[Expr], operands: Sequence[Expr], bound: Bindings
    ) -> Iterator[Bindings]:
        pairs = sorted(
            zip(parts, operands, strict=True), key=lambda pu: self.pattern.choices[pu[0]]
        )

        def onwards(k: int, so_far: Bindings) -> Iterator[Bindings]:
            if k == len(pairs):
                yield so_far
                return
            for more in self.matches(*pairs[k], so_far):
                yield from onwards(k + 1, more)

        return onwards(0, bound)


def _is_unordered(u: Expr) -> bool:
    return isinstance(u, Set | Connective) or bool((f := function_of(u)) and f.is_variadic)


class Sharing:
    """The search within one sum or product. While a match is yielded, the pool is without it."""

    def __init__(self, matcher: Matcher, wanted: Operands, u: Expr) -> None:
        self._matcher, self._wanted = matcher, wanted
        self.pool = Pool(u, is_product=wanted.is_product)
        matcher.spend(len(self.pool.items) // 8)
        #: What the match now yielded has taken from each place, and what its variables have left.
        self.taken: list[tuple[int, int]] = []
        self.rest: list[Expr] | None = None
        self._spent: set[int] = set()
        self._fitting: dict[Expr, list[int]] = {}

    def matches(self, bound: Bindings, *, in_part: bool = False) -> Iterator[Bindings]:
        pool, wanted = self.pool, self._wanted
        if (rest := pool.without_coefficient(wanted.coefficient)) is None:
            return
        if len(pool.items) > _FEW and not all(map(self._fits, wanted.needs)):
            return
        before, pool.coefficient = pool.coefficient, rest
        for more in self._meeting(wanted.needs, bound):
            yield from self._shared(wanted.variables, more, in_part)
        pool.coefficient = before

    def commit(self) -> int:
        """Keep what the match now yielded has taken, and take it again as often as the powers of a
        product allow; returns how often in all. Its generator must not be resumed."""
        pool, amounts, again = self.pool, Counter[int](), 0
        for place, amount in self.taken:
            amounts[place] += amount
        if pool.is_product and self._wanted.coefficient == 1 and not self._wanted.variables:
            again = min(pool.left[place] // amount for place, amount in amounts.items())
        for place, amount in amounts.items():
            pool.left[place] -= again * amount
        self._spent.update(place for place in amounts if not pool.left[place])
        self.taken = []
        return 1 + again

    def _meeting(self, needs: Sequence[Need], bound: Bindings) -> Iterator[Bindings]:
        if not needs:
            yield bound
            return
        pool, (item, count) = self.pool, needs[0]
        for place in self._places(needs, bound):
            self._matcher.spend(1)
            if not pool.has(place, amount := pool.left[place] if count is None else count):
                continue
            subject = pool.operand(place) if count is None else pool.items[place]
            for more in self._matcher.matches(item, subject, bound):
                if self._matcher.admits(more):
                    pool.left[place] -= amount
                    self.taken.append((place, amount))
                    yield from self._meeting(needs[1:], more)
                    pool.left[place] += self.taken.pop()[1]

    def _shared(
        self, variables: Sequence[Expr], bound: Bindings, in_part: bool
    ) -> Iterator[Bindings]:
        """A variable that is bound needs its own operands; the others share out the rest."""
        pool = self.pool
        if (x := next((x for x in variables if x in bound), None)) is None:
            if variables or not in_part:
                yield from self._dealt(variables, pool.operands(), bound, in_part)
            else:
                yield bound
            return
        own = Pool(bound[x], is_product=pool.is_product)
        wanted = [
            (pool.places.get(item, -1), k) for item, k in zip(own.items, own.left, strict=True)
        ]
        rest = pool.without_coefficient(own.coefficient) if own.coefficient else None
        if rest is None or not all(place >= 0 and pool.has(place, k) for place, k in wanted):
            return
        before, pool.coefficient = pool.coefficient, rest
        for place, k in wanted:
            pool.left[place] -= k
        self.taken += wanted
        yield from self._shared([y for y in variables if y is not x], bound, in_part)
        for place, k in wanted:
            pool.left[place] += k
            self.taken.pop()
        pool.coefficient = before

    def _dealt(
        self, variables: Sequence[Expr], operands: list[Expr], bound: Bindings, in_part: bool
    ) -> Iterator[Bindings]:
        """Each takes as few as it can, but the last one first tries all that is left."""
        if not variables:
            self.rest = operands
            yield from [bound] * (in_part or not operands)
            self.rest = None
            return
        most, is_last = len(operands) - len(variables) + 1, len(variables) == 1
        sizes = [most] * (is_last and most > 0) + [*range(1, most + 1 - is_last)] * (
            in_part or not is_last
        )
        for chosen in chain.from_iterable(combinations(operands, size) for size in sizes):
            self._matcher.spend(1 + len(chosen) // 8)
            if self._matcher.admits(more := {**bound, variables[0]: self.pool.joined(chosen)}):
                self._matcher.spend(len(operands) // 8)
                gone = set(chosen)
                others = [u for u in operands if u not in gone]
                yield from self._dealt(variables[1:], others, more, in_part)

    def _places(self, needs: Sequence[Need], bound: Bindings) -> Iterator[int]:
        """Those that may meet the first need."""
        need, pattern = needs[0], self._matcher.pattern
        if not pattern.inside[need.item]:
            yield from [self.pool.places[need.item]] if need.item in self.pool.places else ()
            return
        if len(self.pool.items) <= _FEW:
            yield from range(len(self.pool.items))
            return
        fitting = self._fits(need)
        if not bound and len(needs) == len(self._wanted.needs):
            # What began no match will begin none later, when there is less to choose from.
            while self._untried:
                yield self._untried[-1]
                self._untried.pop()
            return
        while fitting and fitting[-1] in self._spent:
            fitting.pop()
        anchors = [
            a
            for x in pattern.inside[need.item]
            if x in bound
            for a in _anchors(x, bound[x], need.item)
        ]
        holding = min((self._holders.get(a, []) for a in anchors), key=len, default=fitting)
        yield from holding if len(holding) < len(fitting) else reversed(fitting)

    @cached_property
    def _untried(self) -> list[int]:
        return list(self._fits(self._wanted.needs[0]))

    def _fits(self, need: Need) -> list[int]:
        """The places that could meet it if no variable were bound, last first."""
        if need.item not in self._fitting:
            pool, matcher = self.pool, self._matcher
            subjects = pool.items if need.amount else map(pool.operand, range(len(pool.items)))
            self._fitting[need.item] = [
                place
                for place, subject in enumerate(subjects)
                if any(map(matcher.admits, matcher.matches(need.item, subject, {})))
            ][::-1]
        return self._fitting[need.item]

    @cached_property
    def _holders(self) -> dict[Expr, list[int]]:
        """For each node as deep as the pattern can reach, the places that hold it."""
        found: dict[Expr, list[int]] = {}
        for place in range(len(self.pool.items)):
            level, seen = {self.pool.items[place], self.pool.operand(place)}, set[Expr]()
            for _ in range(2 * self._matcher.pattern.height + 5):
                seen |= level
                level = {child for u in level for child in u.children} - seen
            for u in seen:
                found.setdefault(u, []).append(place)
        return found


def _anchors(x: Expr, value: Expr, part: Expr) -> list[Expr]:
    """Nodes that must be in whatever matches `part`, where its variable `x` has this value."""
    parents = [u for u in postorder(part) if x in u.children]
    if not value.children and not isinstance(value, Number):
        return [value]
    if any(type(u) is Call for u in parents):
        return [value]
    items = [counted(factor)[0] for term in terms_of(value) for factor in factors_of(term)]
    return [item for item in items if not isinstance(item, Number)]
