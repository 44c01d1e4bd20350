"""Lists, and the commands that take values apart."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import compress, islice
from operator import attrgetter

from flint import fmpq

from saec.ir.errors import MathError
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    ONE,
    PACKED_TERMS,
    Expr,
    Integer,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
)
from saec.ir.packed import Packed, PackedSum
from saec.passes.algorithms.polynomials.monomials import natural_variables
from saec.wolfram.columns import mapped_columns
from saec.wolfram.commands.arithmetic import integer
from saec.wolfram.evaluator import Evaluator, builtin
from saec.wolfram.normal_form import other_form
from saec.wolfram.patterns import Bindings, matches, substitute
from saec.wolfram.values import (
    CALL,
    Form,
    UnsupportedError,
    Value,
    head_of,
    is_form,
    list_of,
    opened,
)


@builtin("List")
def list_(kernel: Evaluator, *items: Value) -> Value:
    return list_of(items)


def _items(kernel: Evaluator, name: str, value: Value) -> Sequence[Value]:
    if type(value) is Form and value.head == "List":
        return value.parts
    raise UnsupportedError(
        f"{name} of {kernel.printer.show(kernel.forced(value))[:40]}, which is no list,"
    )


def parts_of(kernel: Evaluator, name: str, value: Value, *, ordered: bool = True) -> Form | None:
    """The head and parts, where they are the ones that Mathematica has."""
    if type(value) is Form and value.head != "SeriesData":
        return value
    value = kernel.forced(value)
    if isinstance(value, Form) or (isinstance(value, float) and math.isinf(value)):
        raise UnsupportedError(f"{name} of a series or of Infinity")
    if not isinstance(value, Expr) or (form := opened(value)) is None:
        return None
    if (kind := other_form(value)) and not (name == "/." and form.head == CALL):
        raise UnsupportedError(f"{name} of {kind}")
    if ordered and isinstance(value, Sum | Product):
        if [type(x) for x in natural_variables(value)] != [Symbol]:
            raise UnsupportedError(
                f"{name} of a sum or product in several variables, whose order differs,"
            )
    if ordered and value.head in ("and", "or"):
        raise UnsupportedError(f"{name} of {form.head}, whose order differs,")
    return form


@builtin("Length")
def length(kernel: Evaluator, value: Value) -> Value:
    if isinstance(value, Expr) and isinstance(value := kernel.forced(value), PackedSum):
        return Number(len(value.polynomial))
    form = parts_of(kernel, "Length", value, ordered=False)
    return Number(0 if form is None else len(form.parts))


@builtin("Head")
def head(kernel: Evaluator, value: Value) -> Value:
    parts_of(kernel, "Head", value, ordered=False)
    return Symbol(head_of(kernel.forced(value)))


@builtin("Part")
def part(kernel: Evaluator, value: Value, *indices: Value) -> Value:
    if not indices:
        return value
    index, *rest = indices
    form = parts_of(kernel, "Part", value)
    parts = () if form is None else form.parts
    if form is not None and (index is Symbol("All") or is_form(index, "List")):
        chosen = (
            [part(kernel, value, i, *rest) for i in index.parts]
            if isinstance(index, Form)
            else [part(kernel, p, *rest) for p in parts]
        )
        return kernel.call(form.head, chosen)
    if (i := integer(kernel, "Part", index)) == 0:
        return part(kernel, head(kernel, value), *rest)
    if abs(i) > len(parts):
        raise MathError(
            f"part {Number(i)} of {kernel.printer.show(kernel.forced(value))[:40]} does not exist"
        )
    return part(kernel, parts[i - (i > 0)], *rest)


@builtin("First")
def first(kernel: Evaluator, value: Value) -> Value:
    return part(kernel, value, ONE)


@builtin("Last")
def last(kernel: Evaluator, value: Value) -> Value:
    return part(kernel, value, Number(-1))


@builtin("Reverse")
def reverse(kernel: Evaluator, value: Value) -> Value:
    return list_of(_items(kernel, "Reverse", value)[::-1])


@builtin("Join")
def join(kernel: Evaluator, *lists: Value) -> Value:
    rows = [_items(kernel, "Join", value) for value in lists]
    require("terms", sum(map(len, rows)), "this list")
    return list_of(item for row in rows for item in row)


@builtin("Total")
def total(kernel: Evaluator, value: Value) -> Value:
    return kernel.call("Plus", _items(kernel, "Total", value))


@builtin("Range", threads=3)
def range_(kernel: Evaluator, start: Value, stop: Value | None = None, step: Value = ONE) -> Value:
    start, stop, step = map(
        kernel.forced, (ONE, start, step) if stop is None else (start, stop, step)
    )
    if not (isinstance(start, Number) and isinstance(step, Number) and step):
        raise UnsupportedError("a range that does not start and step by exact numbers")
    if isinstance(stop, float) and (math.isfinite(stop) or (stop > 0) != (step.value > 0)):
        if math.isinf(stop):
            return list_of(())
        # As in a comparison, its last seven bits do not count.
        exact = fmpq(*stop.as_integer_ratio())
        stop = Number(exact + abs(exact) * fmpq(1 if step.value > 0 else -1, 2**46))
    if not isinstance(stop, Number):
        raise UnsupportedError("a range that does not end at a number")
    count = max(0, int(((stop.value - start.value) / step.value).floor()) + 1)
    require("terms", magnitude(count), "this range")
    return (_recent_range if count < _SHORT_RANGE else _range)(start, step, count)


def _range(start: Number, step: Number, count: int) -> Form:
    return list_of([Number(start.value + k * step.value) for k in range(count)])


_SHORT_RANGE, _recent_range = 10_000, lru_cache(maxsize=4)(_range)


@builtin("Map")
def map_(kernel: Evaluator, function: Value, value: Value) -> Value:
    form = parts_of(kernel, "Map", value, ordered=False)
    if form is None:
        return value
    results = [kernel.apply(function, (item,)) for item in form.parts[:1]]
    rest = form.parts[1:]
    results += mapped_columns(kernel, function, rest) or [
        kernel.apply(function, (item,)) for item in rest
    ]
    return kernel.call(form.head, results)


@builtin("Apply")
def apply(kernel: Evaluator, function: Value, value: Value) -> Value:
    form = parts_of(
        kernel, "Apply", value, ordered=function not in (Symbol("Plus"), Symbol("Times"))
    )
    return value if form is None else kernel.apply(function, form.parts)


@builtin("Dot")
def dot(kernel: Evaluator, left: Value, right: Value) -> Value:
    a, b = _items(kernel, "Dot", left), _items(kernel, "Dot", right)
    if a and all(is_form(row, "List") for row in a):
        return list_of([dot(kernel, row, right) for row in a])
    if len(a) != len(b) or any(is_form(row, "List") for row in a):
        raise MathError("Dot needs tensors whose inner dimensions agree")
    if (polynomial := _polynomial(a, b) or _polynomial(b, a)) is not None:
        return polynomial.expression()
    return kernel.call("Plus", [kernel.call("Times", pair) for pair in zip(a, b, strict=True)])


def _polynomial(powers: Sequence[Value], coefficients: Sequence[Value]) -> Packed | None:
    """Rising powers of one symbol, with numbers, need no node for each term."""
    if len(powers) < PACKED_TERMS or set(map(type, powers)) != {Power}:
        return None
    bases, exponents = zip(*map(attrgetter("children"), powers), strict=True)
    if (
        set(map(type, bases)) != {Symbol}
        or len(set(bases)) > 1
        or set(map(type, exponents)) != {Integer}
    ):
        return None
    degrees, values = (
        list(map(int, exponents)),
        [c.value for c in coefficients if isinstance(c, Number)],
    )
    if len(values) < len(degrees) or any(map(int.__ge__, [-1, *degrees], degrees)):
        return None
    return Packed(
        bases[:1], ([(k,) for k in compress(degrees, values)][::-1], [*filter(None, values)][::-1])
    )


def _levels(kernel: Evaluator, specification: Value) -> tuple[float, float]:
    bounds = (
        specification.parts
        if isinstance(specification, Form) and specification.head == "List"
        else (ONE, specification)
    )
    levels = [
        b if b == math.inf and isinstance(b, float) else integer(kernel, "Cases", b) for b in bounds
    ]
    if len(levels) not in (1, 2) or min(levels) < 0:
        raise UnsupportedError("this level specification")
    return levels[0], levels[-1]


@builtin("Cases")
def cases(
    kernel: Evaluator,
    value: Value,
    pattern: Value,
    levels: Value | None = None,
    count: Value = math.inf,
) -> Value:
    """Depth first, parts before the whole."""
    low, high = (1, 1) if levels is None else _levels(kernel, levels)
    pattern, body = (
        pattern.parts
        if isinstance(pattern, Form) and pattern.head in ("Rule", "RuleDelayed")
        else (pattern, None)
    )
    pattern = kernel.forced(pattern)

    def found(node: Value, level: int) -> Iterator[Value]:
        if level < high and (form := parts_of(kernel, "Cases", node)) is not None:
            for below in form.parts:
                yield from found(below, level + 1)
        if level >= low and matches(
            pattern, node := kernel.forced(node), bindings := Bindings(), kernel.passes
        ):
            yield node if body is None else kernel.evaluate(substitute(body, bindings))

    most = None if count == math.inf else integer(kernel, "Cases", count)
    if most is not None and not 0 <= most < 2**62:
        raise UnsupportedError("Cases with this count")
    return list_of(islice(found(value, 0), most))
