"""Tables, sums and products."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager

from saec.ir.limits import active_limits, require
from saec.ir.nodes import ONE, Expr, Integer, Symbol
from saec.ir.numeric.balls import is_constant
from saec.ir.parts import call
from saec.wolfram.commands.control import own_symbol
from saec.wolfram.evaluator import Evaluator, as_tree, builtin, from_tree
from saec.wolfram.values import Form, UnsupportedError, Value, is_form, list_of


def _iterations(kernel: Evaluator, iterator: Value) -> Generator[None, None, None]:
    """Gives the iterator's symbol each of its values in turn."""
    parts = (
        iterator.parts if isinstance(iterator, Form) and iterator.head == "List" else (iterator,)
    )
    symbol = own_symbol("an iterator", parts[0]) if len(parts) > 1 else Symbol("#iterator")
    bounds = list(map(kernel.value_of, parts[len(parts) > 1 :]))
    if len(parts) != 2 and any(is_form(bound, "List") for bound in bounds):
        raise UnsupportedError("this iterator")
    values = (
        bounds[0]
        if len(parts) == 2 and is_form(bounds[0], "List")
        else kernel.call("Range", bounds)
    )
    assert isinstance(values, Form)
    with _localised(kernel, symbol):
        for value in values.parts:
            kernel.values[symbol], kernel.epoch = value, object()
            yield


@contextmanager
def _localised(kernel: Evaluator, symbol: Symbol) -> Iterator[None]:
    outer, kernel.epoch = kernel.values.pop(symbol, None), object()
    try:
        yield
    finally:
        kernel.values.pop(symbol, None)
        kernel.epoch = object()
        if outer is not None:
            kernel.values[symbol] = outer


@builtin("Table", holds=True)
def table(kernel: Evaluator, body: Value, *iterators: Value) -> Value:
    made = 0

    def rows(depth: int) -> Value:
        nonlocal made
        if depth == len(iterators):
            require("terms", made := made + 1, "this table")
            return kernel.value_of(body)
        with closing(_iterations(kernel, iterators[depth])) as turns:
            return list_of([rows(depth + 1) for _ in turns])

    return rows(0)


def _is_symbolic(low: Expr, high: Expr) -> bool:
    """Whether the items are unknown in number, or too many to write out."""
    if isinstance(low, Integer) and isinstance(high, Integer):
        return int(high) - int(low) >= active_limits().terms
    return not (is_constant(low) and is_constant(high))


def _accumulation(name: str, operation: str) -> None:
    def accumulate(kernel: Evaluator, body: Value, iterator: Value, *inner: Value) -> Value:
        if not (isinstance(iterator, Form) and is_form(iterator, "List")):
            raise UnsupportedError(f"an indefinite {name.lower()}")
        body = Form(name, (body, *inner)) if inner else body
        if len(iterator.parts) in (2, 3):
            symbol, *bounds = iterator.parts[0], *map(kernel.value_of, iterator.parts[1:])
            low, high = [ONE, *bounds][-2:]
            if isinstance(low, Expr) and isinstance(high, Expr) and _is_symbolic(low, high):
                with _localised(kernel, index := own_symbol("an iterator", symbol)):
                    if (term := as_tree(kernel.evaluate(body))) is None:
                        raise UnsupportedError(f"{name} of such terms, to a symbolic bound,")
                return from_tree(kernel.simplify(call(name.lower(), term, index, low, high)))
            iterator = list_of([symbol, *bounds])
        items = table(kernel, body, iterator)
        assert isinstance(items, Form)
        return kernel.call(operation, items.parts)

    builtin(name, holds=True, protected=name == "Sum")(accumulate)


_accumulation("Sum", "Plus")
_accumulation("Product", "Times")
