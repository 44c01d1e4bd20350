"""Carry out `sum`, `product` and `table`, which run over whole numbers.

The body is held, and each index goes into it as written: `diff(u, x, k)` or `0^k` has no meaning
of its own while k is a symbol.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from flint import acb

from saec.ir.binding import eager_operands, free_symbols, instances
from saec.ir.errors import LimitError, MathError
from saec.ir.functions.notation import whole_ball
from saec.ir.limits import magnitude, require
from saec.ir.nodes import INFINITY, ONE, UNDEFINED, Expr, Integer, List, Number, Sum, Symbol
from saec.ir.numeric.balls import NO_VALUE, is_constant
from saec.ir.parts import call, infinite_sign, is_algebraic, minus, product_of, sum_of, terms_of
from saec.ir.printing.text import excerpt
from saec.ir.ranges import NONNEGATIVE, WHOLE
from saec.ir.traversal import fold, postorder
from saec.passes.algorithms.assuming import with_conditions
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.infinity import is_infinite
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.monomials import PolynomialView
from saec.passes.engine.context import assumed, reasoner, simplified
from saec.passes.engine.operators import OPERATORS, OperatorPass
from saec.passes.engine.workspace import cache, harmlessly, note, quietly, undefined, warn

if TYPE_CHECKING:
    from saec.ir.numeric.probe import OperatorEvaluator, Probe, Verdict

SUMS = OperatorPass("sums", "carry out sum(…), product(…) and table(…)")

#: A sum with more terms has its closed form, if that is as good; and with many more, in any case.
_FEW_TERMS, _MANY_TERMS = 100, 10_000
_CHECKED_TERMS = 300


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


def _width(u: Expr) -> int:
    """The terms of all the items."""
    return fold(
        u,
        lambda v, inner: sum(inner) or len(terms_of(v)),
        lambda v: v.children * isinstance(v, List),
    )


def _commutes(u: Expr, k: Expr) -> bool:
    """Whether this node treats the symbol k as it would a number."""
    entry = OPERATORS.get(u.head)
    if entry is None or entry.commutes or entry.count_error(len(u.children)):
        return True
    return not any(depends(v, k) for v in (u.children[2:] if u.head == "diff" else u.children))


def _general_term(u: Expr, k: Expr) -> Expr | None:
    """The SAE of the body, if that stands for every item."""
    if not all(_commutes(node, k) for node in postorder(u)):
        return None
    with harmlessly():
        term = simplified(u)
    return None if UNDEFINED in postorder(term, eager_operands) else term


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
    count = _count("sum", low, high)
    term = _general_term(u, k) if count is None or count > _FEW_TERMS else None
    if term is not None and (count is None or count > _MANY_TERMS or _is_plain(term, k)):
        if (closed := _closed_form(term, k, low, high, is_needed=count is None)) is not None:
            return closed
    if count is None:
        return None if term is None else _lasting("sum", term, k, low, high)
    return sum_of(_items("sum", u, k, low, count))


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
