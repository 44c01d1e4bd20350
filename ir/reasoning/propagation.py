"""From conditions to knowledge: what a condition says of a whole is passed down to its parts.

`x^2 + y^2 < 1` bounds x^2 since y^2 is not negative, and so bounds x. Whenever the range of a
variable narrows, the other conditions on it are gone through again, up to a fixed number of times.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

from flint import acb, fmpq

from saec.ir.functions import UNDOING, function_of
from saec.ir.nodes import Expr, Integer, Number, Power, Product, Symbol
from saec.ir.parts import call
from saec.ir.ranges import NONNEGATIVE, NONZERO, NOUGHT, REAL, Range, exactly
from saec.ir.reasoning.conditions import Condition, Fact
from saec.ir.reasoning.linear import Linear, linear_form
from saec.ir.reasoning.polynomials import Polynomial
from saec.ir.reasoning.reasoner import Knowledge, Reasoner
from saec.ir.traversal import tree_size

_MAX_REVISIONS, _MAX_PARTS = 30, 20
#: A condition is passed down to so many nodes; one that has more is not gone through again.
_MAX_STEPS = 300

#: A longer sum takes no part in elimination, which would go through it for each of its terms.
_MAX_ELIMINATED = 64


class _ContradictionError(Exception):
    pass


def learned(
    known: Knowledge,
    new: Sequence[Fact],
    about: Mapping[Expr, Sequence[Condition]],
    revisions: int = _MAX_REVISIONS,
) -> Knowledge | None:
    """`known` with the `new` facts; `None` if no point can satisfy them. `about` has all the
    conditions on each variable."""
    learner, pending = _Learner(known), deque(new)
    try:
        for fact in new:
            if _may_clash(fact, learner.known):
                _met(Reasoner(learner.known).range(fact.subject), fact.range)
            learner.narrow(*fact)
        for _ in range(len(new) + revisions):
            for x in learner.narrowed:
                for condition in about.get(x, ())[-_MAX_REVISIONS:]:
                    pending += [f for f in filter(_is_revised, condition.facts) if f not in pending]
            if not pending:
                break
            learner.narrowed.clear()
            learner.narrow(*pending.popleft())
    except _ContradictionError:
        return None
    return learner.known


def with_value(
    known: Knowledge, x: Expr, value: fmpq, about: Mapping[Expr, Sequence[Condition]]
) -> Knowledge:
    """What a value drawn for x leaves for the others; roughly, since that only proposes."""
    revisions = min(2 * len(about.get(x, ())) + 2, _MAX_REVISIONS)
    return learned(known, [Fact(x, exactly(value))], about, revisions) or known


def _is_revised(fact: Fact) -> bool:
    return 1 < tree_size(fact.subject) <= _MAX_STEPS


def _may_clash(fact: Fact, known: Knowledge) -> bool:
    """Whether elimination could refute it: not if one of its symbols is free to take any value."""
    return fact.range != REAL and not any(
        type(x) is Symbol and x not in known.stems_with and known.atoms.get(x, REAL) == REAL
        for x in linear_form(fact.subject).terms
    )


class _Learner:
    def __init__(self, known: Knowledge) -> None:
        self._atoms, self._stems = dict(known.atoms), dict(known.stems)
        self._stems_with = dict(known.stems_with)
        self.known = Knowledge(self._atoms, self._stems, self._stems_with)
        #: The atoms whose ranges have changed.
        self.narrowed: dict[Expr, None] = {}

    def narrow(self, subject: Expr, wanted: Range) -> None:
        """A reasoner remembers ranges that have since narrowed; they are still true."""
        reasoner, stack = Reasoner(self.known, eliminates=False), [(subject, wanted)]
        seen: set[tuple[Expr, Range]] = set()
        while stack and len(seen) < _MAX_STEPS:
            u, r = stack.pop()
            r = _met(r, reasoner.range(u))
            if (u, r) in seen or reasoner.is_constant(u):
                continue
            seen.add((u, r))
            form = reasoner.form(u)
            if form.terms.keys() != {u}:
                self._enter_stem(form, r)
                stack += _of_terms(form, r, reasoner)
            elif r != reasoner.range(u) or u in self._atoms:
                if (r := _met(r, self._atoms.get(u, r))) != self._atoms.get(u):
                    self._atoms[u], self.narrowed[u] = r, None
                stack += _of_operands(u, r, reasoner)

    def _enter_stem(self, form: Linear, r: Range) -> None:
        if len(form.terms) > 1:
            scale, stem = form.stem()
            for atom in () if stem in self._stems or len(stem) > _MAX_ELIMINATED else form.terms:
                self._stems_with[atom] = (*self._stems_with.get(atom, ()), stem)
            r = form.of_stem(scale, r)
            self._stems[stem] = _met(r, self._stems.get(stem, r))


def _met(a: Range, b: Range) -> Range:
    if (found := a.meet(b)) is None:
        raise _ContradictionError
    return found


def _of_terms(form: Linear, r: Range, reasoner: Reasoner) -> Iterator[tuple[Expr, Range]]:
    if len(form.terms) > _MAX_PARTS:
        return
    terms = {atom: reasoner.range(atom).times(exactly(-c)) for atom, c in form.terms.items()}
    for atom, c in form.terms.items():
        others = [term for other, term in terms.items() if other is not atom]
        yield atom, form.of_stem(c, reduce(Range.plus, others, r))
    if (p := Polynomial.of(form)) is None or not p.body or len(form.terms) < 2:
        return
    if len(p.generators) > 1:
        if (factored := p.factored()) is not None:
            yield factored, r
    elif (x := reasoner.range(p.generators[0])).is_real and r.signs:
        cells = [part for cell, signs in p.cells() if signs & r.signs and (part := cell.meet(x))]
        if not cells:
            raise _ContradictionError
        yield p.generators[0], reduce(Range.join, cells)


def _of_operands(u: Expr, r: Range, reasoner: Reasoner) -> Iterator[tuple[Expr, Range]]:
    match u:
        case Product(factors):
            yield from _of_factors(factors, r, reasoner)
        case Power(base, Number() as exponent):
            yield from _of_base(base, exponent, r, reasoner.range(base))
    if not (function := function_of(u)) or len(u.children) != 1:
        return
    (x,) = u.children
    if u.head == "abs":
        yield x, _with_size(r, reasoner.range(x))
    elif u.head in UNDOING and r.is_real:
        yield x, _through(UNDOING[u.head], r)
    elif function.undoes and function.trend and function.parity <= 0 and reasoner.is_real(x):
        yield x, _through(function.undoes, r)


def _through(name: str, r: Range) -> Range:
    """The range of a function on a range."""
    u = call("u")
    return Reasoner(Knowledge({u: r}, {}, {})).range(call(name, u))


def _with_size(size: Range, x: Range) -> Range:
    """What can be said of a value in `x`, given its absolute value."""
    if not x.is_real:
        return NOUGHT if size == NOUGHT else NONZERO if size.excludes_zero else x
    sides = [side for signed in (size, -size) if (side := signed.meet(x))]
    if not sides:
        raise _ContradictionError
    return sides[0].join(sides[-1])


def _of_factors(
    factors: Sequence[Expr], r: Range, reasoner: Reasoner
) -> Iterator[tuple[Expr, Range]]:
    ranges = [reasoner.range(factor) for factor in factors]
    if r.excludes_zero:
        ranges = [_met(found, NONZERO) for found in ranges]
        yield from zip(factors, ranges, strict=True)
    for i, factor in enumerate(factors if len(factors) <= _MAX_PARTS else ()):
        others = reduce(Range.times, ranges[:i] + ranges[i + 1 :], exactly(fmpq(1)))
        if others.excludes_zero:
            yield factor, r.times(others.reciprocal())


def _of_base(base: Expr, exponent: Number, r: Range, x: Range) -> Iterator[tuple[Expr, Range]]:
    if exponent.value < 0:
        r = r.reciprocal()
    if r.excludes_zero:
        yield base, NONZERO
    n = abs(exponent.value)

    def root(size: Range) -> Range:
        return NONNEGATIVE.within(size.mapped(lambda z: _root(z, n), 1))

    if n == 1:
        yield base, r
    elif not r.is_real:
        return
    elif n < 1:  # the principal root of anything else is not real
        yield base, root(_met(r, NONNEGATIVE))
    elif x.is_real and isinstance(exponent, Integer) and n.p % 2:
        above, below = (side.meet(NONNEGATIVE) for side in (r, -r))
        yield (
            base,
            reduce(Range.join, filter(None, [above and root(above), below and -root(below)])),
        )
    elif x.is_nonnegative or (x.is_real and isinstance(exponent, Integer)):
        yield base, _with_size(root(_met(r, NONNEGATIVE)), x)


def _root(z: acb, n: fmpq) -> acb:
    if z.is_zero() or n.height_bits() > 10:
        return z if z.is_zero() else z ** acb(1 / n)
    return acb(z.real.root(int(n.p)) ** int(n.q))
