"""Carry out `sum`, `product` and `table`, which run over whole numbers.

The body is held, and each index goes into it as written: `diff(u, x, k)` or `0^k` has no meaning
of its own while k is a symbol.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from flint import acb

from saec.ir.binding import eager_operands, free_symbols, index_of, instances
from saec.ir.errors import LimitError, MathError
from saec.ir.functions.notation import whole_ball
from saec.ir.limits import magnitude, require
from saec.ir.nodes import INFINITY, ONE, UNDEFINED, Expr, Integer, List, Number, Sum, Symbol
from saec.ir.numeric.balls import NO_VALUE, is_constant
from saec.ir.parts import call, infinite_sign, is_algebraic, minus, product_of, sum_of, terms_of
from saec.ir.printing.text import excerpt
from saec.ir.ranges import NONNEGATIVE, WHOLE
from saec.ir.recursion import Recursive, value_of
from saec.ir.traversal import fold, leaves, postorder
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.effort import is_deep
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.monomials import PolynomialView
from saec.passes.engine.context import assumed, current, reasoner, simplified
from saec.passes.engine.operators import OPERATORS, OperatorPass
from saec.passes.engine.workspace import cache, harmlessly, note, quietly, undefined, warn

if TYPE_CHECKING:
    from saec.ir.numeric.probe import OperatorEvaluator, Probe, Verdict

SUMS = OperatorPass("sums", "carry out sum(…), product(…) and table(…)")

#: A sum with more terms has its closed form, if that is as good; and with many more, in any case.
_FEW_TERMS, _MANY_TERMS = 100, 10_000
_CHECKED_TERMS = 300

_NEST = "this nest of sums, products or tables"


def _has_index(u: Expr, k: Expr, low: Expr, high: Expr) -> bool:
    return type(k) is Symbol


def _count(name: str, low: Expr, high: Expr) -> int | None:
    """How many items there are, if that is known."""
    if infinite_sign(low) < 0 or infinite_sign(high) > 0:
        return None
    gap = expanded(simplified(minus(high, low)))
    for bound in (low, high, gap):
        if is_constant(bound) and not isinstance(bound, Integer):
            raise MathError(
                f"{name} runs over whole numbers, and cannot go from {excerpt(low, 40)} "
                f"to {excerpt(high, 40)}"
            )
    return max(0, int(gap) + 1) if isinstance(gap, Integer) else None


def _items(name: str, u: Expr, k: Expr, low: Expr, count: int) -> list[Expr]:
    from saec.passes.algorithms.sums.columns import rational_items  # for a quick start

    require("terms", magnitude(count), f"this {name}")
    require("terms", count * value_of(_items_within(u, k, low, count)), _NEST)
    if count > 2 and isinstance(low, Integer):
        if (values := rational_items(u, k, int(low), count)) is not None:
            return list(map(Number, values))

    def items(steps: Iterable[int]) -> Iterator[Expr]:
        indices = (simplified(Sum((low, Number(j)))) for j in steps)
        return instances(u, k, indices, cache(instances))

    if count > _FEW_TERMS:  # the ends show, before it is made, how large the whole will be
        ends = [_width(simplified(item)) for item in items([0, count - 1])]
        require("terms", count * sum(ends) / 2, f"this {name}")
    return list(items(range(count)))


def _items_within(u: Expr, k: Expr, low: Expr, count: int, times: float = 1) -> Recursive[float]:
    """How many items the calls within one item write out, judged by the middle one. All of it is
    needed at least so many `times`."""
    total, middle = 0.0, {k: Sum((low, Number(count // 2)))}
    for inner in _calls_within(u, k) if count > 1 else ():
        v, j, a, b = substituted(inner, middle).children
        length = None
        with quietly(), suppress(MathError):
            length = _count(inner.head, a := simplified(a), b := simplified(b))
        if length is None:
            continue
        is_certain = inner.head != "sum" or length <= _FEW_TERMS
        require("terms", least := times * (magnitude(length) if is_certain else 1), _NEST)
        within = yield _items_within(v, j, a, length, least)
        with quietly():
            is_written_out = is_certain or _shortened(v, j, a, b, length, within) is None
        total += max(within, 1) * (magnitude(length) if is_written_out else 1)
    return total


def _calls_within(u: Expr, k: Expr) -> list[Expr]:
    """The outermost that have an index of their own, and depend on k."""
    outermost = leaves(u, lambda v: () if index_of(v) or not depends(v, k) else eager_operands(v))
    return [v for v in outermost if index_of(v) and depends(v, k)]


def _width(u: Expr) -> int:
    """The terms of all the items."""
    return fold(
        u,
        lambda v, inner: sum(inner) or len(terms_of(v)),
        lambda v: v.children * isinstance(v, List),
    )


def _is_particular(u: Expr) -> bool:
    """Whether it calls an operator that may treat a symbol otherwise than a number."""
    entry = OPERATORS.get(u.head)
    return not (entry is None or entry.commutes or entry.count_error(len(u.children)))


def _commutes(u: Expr, k: Expr) -> bool:
    """Whether all of `u` treats the symbol k as it would a number."""
    has_some: dict[Expr, bool] = cache(_is_particular)
    fold(u, lambda v, inner: any(inner) or _is_particular(v), known=has_some)
    return not any(
        depends(argument, k)
        for v in filter(_is_particular, postorder(u, lambda v: v.children * has_some[v]))
        for argument in (v.children[2:] if v.head == "diff" else v.children)
    )


def _general_term(u: Expr, k: Expr) -> Expr | None:
    """The SAE of the body, if that stands for every item."""
    if not _commutes(u, k):
        return None
    with harmlessly():
        if is_deep(u):
            _simplify_inwards(u)
        term = simplified(u)
    return None if UNDEFINED in postorder(term, eager_operands) else term


def _simplify_inwards(u: Expr) -> None:
    """The calls within that need a general term too, from the inside, so that their nesting takes
    none of Python's stack."""
    done: dict[Expr, bool] = cache((_simplify_inwards, current()))

    def parts(v: Expr) -> Sequence[Expr]:
        if (k := index_of(v)) is None:
            return eager_operands(v)
        is_general = _count(v.head, *map(simplified, v.children[2:])) is None
        return v.children[:1] if is_general and _commutes(v.children[0], k) else ()

    for node in postorder(u, parts, done):
        done[node] = True
        if index_of(node):
            simplified(node)


def _lasting(name: str, term: Expr, k: Expr, low: Expr, high: Expr) -> Expr:
    if isinstance(term, List):
        return List(call(name, item, k, low, high) for item in term)
    if not is_algebraic(term):
        raise MathError(f"{name} needs numbers, not {excerpt(term, 40)}")
    return call(name, term, k, low, high)


def _note_range(low: Expr, high: Expr) -> None:
    if reasoner().range(terms := Sum((minus(high, low), ONE))).implies(WHOLE.within(NONNEGATIVE)):
        return
    count = excerpt(expanded(simplified(terms)), 40)
    note("assumption", f"the closed form takes the number of terms, {count}, to be 0, 1, 2, …")


def _value(combine: Callable[[acb, acb], acb], start: int) -> Callable[..., acb]:
    def value(at: OperatorEvaluator, u: Expr, k: Expr, low: Expr, high: Expr) -> acb:
        a, b = whole_ball(at.value(low)), whole_ball(at.value(high))
        if a is None or b is None or b - a > _CHECKED_TERMS:
            return NO_VALUE
        if b < a - 1 and free_symbols(List((low, high))):
            return NO_VALUE  # no closed form speaks of this
        total = acb(start)
        for j in range(int(a), int(b) + 1):
            total = combine(total, at.where({k: acb(j)}).value(u))
        return total

    return value


def _agrees(name: str, probe: Probe, result: Expr, *arguments: Expr) -> Verdict:
    """At whole values of the symbols in the bounds, the upper ones larger."""
    lower, upper = map(free_symbols, arguments[2:])
    values: dict[Expr, int] = dict.fromkeys(upper, 7) | dict.fromkeys(lower, 2)
    return probe.same_at(call(name, *arguments), result, values)


@SUMS.operator(
    "sum(u: held, k: index, a, b: expression)",
    "sum(k^2, k, 1, n)",
    check=partial(_agrees, "sum"),
    meaning=_value(acb.__add__, 0),
    title="Add up the terms",
    fits=_has_index,
    commutes=True,
)
def sum_(u: Expr, k: Expr, low: Expr, high: Expr) -> Expr | None:
    """The sum for k from a to b. With a symbolic bound, Gosper's closed form, if there is one."""
    if (count := _count("sum", low, high)) is not None:
        within = value_of(_items_within(u, k, low, count)) if count > _FEW_TERMS else 0
        closed = _shortened(u, k, low, high, count, within)
        return sum_of(_items("sum", u, k, low, count)) if closed is None else closed
    if (term := _general_term(u, k)) is None:
        return None
    closed = _closed_form(term, k, low, high, is_needed=True)
    return _lasting("sum", term, k, low, high) if closed is None else closed


def _shortened(u: Expr, k: Expr, low: Expr, high: Expr, count: int, within: float) -> Expr | None:
    """The closed form of a sum that could be written out, if that is better."""
    term = _general_term(u, k) if count > _FEW_TERMS and within <= _MANY_TERMS else None
    if term is None or not (count > _MANY_TERMS or _is_plain(term, k)):
        return None
    return _closed_form(term, k, low, high, is_needed=False)


def _is_plain(term: Expr, k: Expr) -> bool:
    """Whether a closed form would have no pole that the terms do not have."""
    return free_symbols(term) == [k] or PolynomialView.of(term, [k]) is not None


def _limit_of_partial_sums(term: Expr, k: Expr, low: Expr) -> Expr | None:
    n = Symbol("#count")
    with assumed(with_conditions([call("integer", n)])), quietly():
        found = simplified(call("limit", call("sum", term, k, low, n), n, INFINITY))
    if found.head == "limit":
        note("undecided", "the sum stays as it is, since the limit of its partial sums is unknown")
        return None
    if is_infinite(found):
        note("divergence", "the sum diverges")
    return undefined("the sum has a term without a value") if found is UNDEFINED else found


def _closed_form(term: Expr, k: Expr, low: Expr, high: Expr, *, is_needed: bool) -> Expr | None:
    from saec.passes.algorithms.sums.closed_forms import closed_sum  # for a quick start

    if not is_algebraic(term):
        return _lasting("sum", term, k, low, high)
    if infinite_sign(low) or infinite_sign(high):
        return None if infinite_sign(low) else _limit_of_partial_sums(term, k, low)
    try:
        closed = closed_sum(term, k, low, high)
    except LimitError as error:
        if is_needed:
            note("undecided", f"the sum stays as it is, since {error}")
        return None
    if closed is not None and is_needed:
        _note_range(low, high)
    return closed


@SUMS.operator(
    "product(u: held, k: index, a, b: expression)",
    "product(x + k, k, 1, 3)",
    check=partial(_agrees, "product"),
    meaning=_value(acb.__mul__, 1),
    title="Multiply the factors",
    fits=_has_index,
    commutes=True,
)
def product(u: Expr, k: Expr, low: Expr, high: Expr) -> Expr | None:
    """The product for k from a to b."""
    if (count := _count("product", low, high)) is not None:
        return product_of(_items("product", u, k, low, count))
    return (
        None if (term := _general_term(u, k)) is None else _lasting("product", term, k, low, high)
    )


@SUMS.operator(
    "table(u: held, k: index, a, b: expression)",
    "table(k^2, k, 1, 4)",
    title="Write out the items",
    fits=_has_index,
    commutes=True,
)
def table(u: Expr, k: Expr, low: Expr, high: Expr) -> Expr | None:
    """The list of the values for k from a to b."""
    if (count := _count("table", low, high)) is not None:
        return List(_items("table", u, k, low, count))
    warn(f"a table from {excerpt(low, 40)} to {excerpt(high, 40)} has no known length, and stays")
    return None if (term := _general_term(u, k)) is None else call("table", term, k, low, high)
