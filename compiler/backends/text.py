"""`--emit text`. The printer itself belongs to the IR, whose messages need it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq

from saec.backends.settings import Settings
from saec.ir.flint_state import cores
from saec.ir.nodes import Expr
from saec.ir.printing.text import TextPrinter
from saec.ir.sae import unsimplified_nodes
from saec.passes.engine.workspace import cache

#: Converting this many digits to decimal takes far longer than a fork.
_WORTH_A_PROCESS = 4_000_000


def _numerals_on_two_cores(values: Sequence[fmpq], digits: float) -> Iterable[str]:
    if digits < _WORTH_A_PROCESS or cores() < 2:
        return map(fmpq.str, values)
    from saec.system.processes import started

    numerals = [""] * len(values)
    with started(lambda: list(map(fmpq.str, values[1::2]))) as other_half:
        numerals[::2] = map(fmpq.str, values[::2])
        numerals[1::2] = other_half()
    return numerals


def emit(u: Expr, settings: Settings) -> str:
    printer = TextPrinter(unsimplified_nodes(u), settings.order_for(u))
    if settings.may_fork:
        printer.numerals = _numerals_on_two_cores
    # Statements share subexpressions, but not the order of a series.
    return printer.print(u, None if settings.series else cache((emit, settings.order)))
