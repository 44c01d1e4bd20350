"""Workings: the intermediate results that a rule tells, for `explain` and the report to show.

A rule tells only what it computed on the way to its result. A search keeps what each attempt told
apart, as a `Worked` form, and passes on that of the one it takes. When nobody watches, nothing is
kept, and a function `for_watchers` is not even called.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import wraps
from typing import Any, NamedTuple, ParamSpec

from saec.ir.errors import SaecError
from saec.ir.nodes import Expr, Relation
from saec.ir.printing.text import excerpt
from saec.passes.engine.workspace import Told, active_workspace, quietly

_Parameters = ParamSpec("_Parameters")
_WIDTH = 400


class Working(str):
    """A line of `Step.details`. It is plain text, which keeps its formulas for typesetting."""

    #: The line, with `{}` in the place of each formula.
    words: str
    formulas: tuple[Expr, ...]

    def __new__(cls, words: str, formulas: tuple[Expr, ...]) -> Working:
        line = super().__new__(cls, words.format(*[excerpt(u, _WIDTH) for u in formulas]))
        line.words, line.formulas = words, formulas
        return line

    def __reduce__(self) -> tuple[Any, ...]:
        return Working, (self.words, self.formulas)


def _listener() -> list[Told] | None:
    workspace = active_workspace()
    return None if workspace is None else workspace.told


def is_watched() -> bool:
    return _listener() is not None


def tell(words: str, *formulas: Expr) -> None:
    """`words` has a `{}` for each formula. They need not be simplified; an equation is a claim."""
    if (told := _listener()) is not None:
        told.append((words, formulas))


def tell_change(words: str, before: Expr, after: Expr, *formulas: Expr) -> Expr:
    """Tell that `before` became `after`, unless they are the same; and return `after`."""
    if before is not after and is_watched():
        tell(words + ": {}", *formulas, Relation("=", (before, after)))
    return after


def for_watchers(function: Callable[_Parameters, None]) -> Callable[_Parameters, None]:
    """For a function that puts intermediate results into words. It cannot affect the result."""

    @wraps(function)
    def guarded(*arguments: _Parameters.args, **options: _Parameters.kwargs) -> None:
        if is_watched():
            with quietly(), suppress(SaecError):
                function(*arguments, **options)

    return guarded


class Worked(NamedTuple):
    """A form that a search has reached, and what was told on the way there."""

    form: Expr
    told: tuple[Told, ...] = ()

    @classmethod
    def joined(cls, form: Expr, parts: Iterable[Worked]) -> Worked:
        return cls(form, tuple(dict.fromkeys(line for part in parts for line in part.told)))

    def perhaps(self, change: Callable[[Expr], Expr | None]) -> Worked | None:
        """One change further, if it applies."""
        workspace = active_workspace()
        if workspace is None or workspace.told is None:
            return None if (form := change(self.form)) is None else Worked(form)
        with workspace.listening(list(self.told)) as told:
            form = change(self.form)
        if form is None:
            return None
        return self if form is self.form else Worked(form, tuple(told or ()))

    def then(self, change: Callable[[Expr], Expr]) -> Worked:
        return self.perhaps(change) or self

    def adopted(self) -> Expr:
        """The form, with its workings passed on."""
        if (told := _listener()) is not None:
            told += self.told
        return self.form


def told_if_found(search: Callable[[], Expr | None]) -> Expr | None:
    """What a search tells is dropped, unless it finds something."""
    told = _listener()
    count, found = len(told or ()), None
    try:
        found = search()
    finally:
        if found is None and told is not None:
            del told[count:]
    return found


def unwatched() -> AbstractContextManager[object]:
    """Drop what is told inside the block."""
    return nullcontext() if (workspace := active_workspace()) is None else workspace.listening(None)
