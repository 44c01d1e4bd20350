"""`saec eval`"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from saec.backends.decimals import DecimalPrinter, at_values
from saec.cli.batch import Batch, expression_of, parse_option, with_builtins
from saec.cli.usage import UsageError
from saec.frontend.program import Result
from saec.frontend.scope import Scope, written_item
from saec.ir.binding import free_symbols
from saec.ir.indexed import as_variable
from saec.ir.nodes import Expr, Relation, Symbol
from saec.passes import Observer
from saec.passes.pipeline import estimating


def _values(assignments: Sequence[str], scope: Scope) -> dict[Expr, Expr]:
    values: dict[Expr, Expr] = {}
    for text in assignments:
        tree = with_builtins("--at", parse_option("--at", text), scope)
        if isinstance(tree, Relation):
            target, value = tree.children
            tree = tree.rebuild((written_item(target) or target, scope.with_values(value)))
        match tree:
            case Relation("=", [x, value]) if type(as_variable(x)) is Symbol and not free_symbols(
                value
            ):
                if values.setdefault(x, value) is not value:
                    raise UsageError(f"--at gives {x} two values")
            case _:
                raise UsageError(
                    f"--at takes a symbol and a constant, as in x=1.5 or x=pi/4, not {text!r}"
                )
    return values


def main(options: Namespace) -> int:
    batch, printer = Batch(options), DecimalPrinter(options.digits)
    values = _values(options.at, batch.scope)
    batch.fallback = estimating(options.pipeline)

    def emit(result: Result, observers: Sequence[Observer]) -> str:
        return printer.print(at_values(expression_of(result), values))

    for _, outcome in batch.outcomes(emit):
        if outcome.output is not None:
            batch.write(outcome.output)
    return batch.finish()
