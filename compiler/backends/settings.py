"""What a format is given, beside the expression."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from saec.ir.errors import SaecError
from saec.ir.nodes import Expr
from saec.ir.printing.orders import ASCENDING, DESCENDING, Order
from saec.passes import Observer
from saec.passes.engine.operators import series_variables
from saec.passes.lowering.job import Arithmetic, Signature

ORDERS = ("ascending", "descending", "textbook")


def known_order(name: str) -> str:
    if name not in ORDERS:
        raise SaecError(f"there is no order '{name}'; there are {', '.join(ORDERS)}")
    return name


class Settings(NamedTuple):
    """The options that formats read."""

    format: str = "text"
    order: str = "ascending"
    max_nodes: int = 200
    share: bool = False
    #: Whether the back end may fork, which only the command can allow.
    may_fork: bool = False
    observers: Sequence[Observer] = ()
    #: The text of the file that the expression comes from.
    source: str = ""
    #: The variables in which the statement asks for a series.
    series: Collection[Expr] = ()
    #: For code.
    arithmetic: Arithmetic = Arithmetic()
    signature: Signature | None = None

    def order_for(self, *roots: Expr) -> Order:
        if self.order != "textbook":
            return DESCENDING if self.order == "descending" else ASCENDING
        from saec.ir.printing.textbook import Textbook

        return Textbook(roots, self.series)

    def asked(self, *trees: Expr) -> Settings:
        """The settings for what came of these trees as typed."""
        return self._replace(series=series_variables(trees)) if self.order == "textbook" else self


class Entry(NamedTuple):
    """One printed statement of a document."""

    emitted: Any
    file: str
    line: int
    name: str | None
