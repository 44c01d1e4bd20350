"""The observers of the driver."""

from __future__ import annotations

from typing import Any

from saec.passes import Observer


class Watcher(Observer):
    """An observer of one statement. What it found goes into the statement's outcome."""

    #: Whether rules are to tell their workings, which takes them time.
    _reads_details = True

    def findings(self) -> Any:
        return None
