"""The side of a watcher that stays in the main process, and shows what the watcher found."""

from __future__ import annotations

from typing import Any

from saec.driver import Statement
from saec.inspection.watcher import Watcher


class Audience:
    """Someone who watches the passes: a watcher for each statement, and a use for its findings."""

    def watch(self, statement: Statement) -> Watcher:
        raise NotImplementedError

    def receive(self, statement: Statement, findings: Any) -> None:
        """Called in source order, in the main process."""

    def close(self) -> None:
        """Called after the last statement."""
