"""What changes during a run: the remarks that rules make, and the results that are remembered."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, Literal, NamedTuple

import saec.ir.interning as interning
from saec.ir.nodes import UNDEFINED, Expr
from saec.passes.engine.notes import tagged

_MAX_REMEMBERED, _MAX_REMEMBERED_BYTES = 200_000, 50_000_000

_UNDEFINED = ", so the value is Undefined"

#: Words with a `{}` for each formula, and the formulas.
Told = tuple[str, tuple[Expr, ...]]


class Remark(NamedTuple):
    severity: Literal["warning", "note"]
    message: str


class Workspace:
    """The state of a series of runs on one thread, such as the statements of a file.

    Results are remembered from one run to the next, but not past a remark, which the next run
    would then fail to repeat. For the same reason, no node is marked as settled after one.
    """

    def __init__(self) -> None:
        self.remarks: list[Remark] = []
        #: What the rule now running has told of its work; `None` if nobody listens.
        self.told: list[Told] | None = None
        #: The rules of the source that it has applied on its way, with each node and result.
        self.applied: list[tuple[Any, Expr, Expr]] | None = None
        #: Whether what is remembered would keep such steps from being seen again.
        self.is_stale = False
        self._tables: dict[Hashable, dict[Any, Any]] = {}
        self.has_remarked, self._charged = False, interning.charged

    def table(self, purpose: Hashable) -> dict[Any, Any]:
        table = self._tables.get(purpose)
        if table is None:
            table = self._tables[purpose] = {}
        return table

    def __enter__(self) -> Workspace:
        remembered = 0
        for table in self._tables.values():
            remembered += len(table)
        if (
            self.has_remarked
            or self.is_stale
            or interning.charged - self._charged > _MAX_REMEMBERED_BYTES
            or len(self._tables) > 64
            or remembered > _MAX_REMEMBERED
        ):
            self.forget()
        self.remarks = []
        self._token = _active.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _active.reset(self._token)

    def forget(self) -> None:
        self._tables, self.has_remarked, self._charged = {}, False, interning.charged
        self.is_stale = False

    @contextmanager
    def listening(self, told: list[Told] | None) -> Iterator[list[Told] | None]:
        """Gather in `told` what is told inside the block; with `None`, drop it."""
        outer, self.told = self.told, told
        try:
            yield told
        finally:
            self.told = outer

    def remark(self, remark: Remark) -> None:
        self.has_remarked = True
        if remark not in self.remarks:
            self.remarks.append(remark)


_active: ContextVar[Workspace | None] = ContextVar("workspace", default=None)
active_workspace = _active.get


def cache(purpose: Hashable) -> dict[Any, Any]:
    """A table that lasts at least as long as the current run."""
    workspace: Workspace | None = active_workspace()
    return {} if workspace is None else workspace.table(purpose)


def note(kind: str, message: str) -> None:
    if workspace := _active.get():
        workspace.remark(Remark("note", tagged(kind, message)))


def warn(message: str) -> None:
    if workspace := _active.get():
        workspace.remark(Remark("warning", message))


def undefined(cause: str) -> Expr:
    """`Undefined`, with a warning that gives its cause."""
    warn(cause + _UNDEFINED)
    return UNDEFINED


@contextmanager
def _dropping(ending: str) -> Iterator[None]:
    workspace = _active.get()
    count = len(workspace.remarks) if workspace else 0
    try:
        yield
    finally:
        if workspace and (made := workspace.remarks[count:]):
            workspace.remarks[count:] = [r for r in made if not r.message.endswith(ending)]


def quietly() -> AbstractContextManager[None]:
    """Drop the remarks made inside the block: they concern an attempt, not the result."""
    return _dropping("")


def harmlessly() -> AbstractContextManager[None]:
    """Drop only the causes of `Undefined`: the block works on a value that may never be needed."""
    return _dropping(_UNDEFINED)


@contextmanager
def provisionally() -> Iterator[None]:
    """Drop what is remarked and told inside the block, if it raises."""
    workspace = _active.get()
    kept: list[Any] = [workspace.remarks, workspace.told] if workspace else []
    records = [record for record in kept if record is not None]
    counts = list(map(len, records))
    try:
        yield
    except Exception:
        for record, count in zip(records, counts, strict=True):
            del record[count:]
        raise
