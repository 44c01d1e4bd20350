"""The options that watch the passes: printing, timing, dumps and verification."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any

from saec.backends.outline import counted
from saec.backends.settings import Settings
from saec.cli import terminal
from saec.cli.audience import Audience
from saec.driver import Statement
from saec.frontend.source import Diagnostic
from saec.inspection.printouts import Printer, Printout, Wishes
from saec.inspection.watcher import Watcher
from saec.ir.nodes import Expr
from saec.ir.printing.characters import printable
from saec.ir.traversal import tree_size
from saec.passes import Stage

_SIGNS = {"-": "red", "+": "green"}


class Printing(Audience):
    """The options that begin with `--print`"""

    def __init__(self, wishes: Wishes, settings: Settings, passes: Sequence[str]) -> None:
        self._printer = partial(Printer, wishes, settings, passes)

    def watch(self, statement: Statement) -> Watcher:
        return self._printer()

    def receive(self, statement: Statement, findings: list[Printout]) -> None:
        style = partial(terminal.styled, colour=terminal.is_colourful(sys.stderr))
        for title, lines in findings:
            header = f"*** statement {statement.position + 1} ({statement.place}), {title} ***"
            body = [style(f"{sign} {text}", _SIGNS[sign]) if sign else text for sign, text in lines]
            terminal.log("\n".join([style(printable(header), "cyan"), *body]))


class _Stopwatch(Watcher):
    _reads_details = False

    def __init__(self) -> None:
        self._rows: list[tuple[str, float, int, int]] = []
        self._sizes: dict[Expr, int] = {}

    def stage(self, stage: Stage) -> None:
        self._rows.append(
            (stage.name, stage.seconds, len(stage.steps), tree_size(stage.after, self._sizes))
        )

    def findings(self) -> list[tuple[str, float, int, int]]:
        return self._rows


class Timing(Audience):
    """`--time-passes`"""

    def __init__(self) -> None:
        self._totals: dict[str, tuple[float, int, int]] = {}

    def watch(self, statement: Statement) -> Watcher:
        return _Stopwatch()

    def receive(self, statement: Statement, findings: Any) -> None:
        for name, seconds, fired, nodes in findings:
            total = self._totals.get(name, (0.0, 0, 0))
            self._totals[name] = total[0] + seconds, total[1] + fired, max(total[2], nodes)

    def close(self) -> None:
        seconds, fired, nodes = zip((0.0, 0, 0), *self._totals.values(), strict=True)
        rows = [*self._totals.items(), ("total", (sum(seconds), sum(fired), max(nodes)))]
        terminal.log(f"{'pass':14}{'time':>13}{'share':>7}{'rules fired':>13}{'most nodes':>13}")
        for name, (time, count, size) in rows:
            terminal.log(
                f"{name:14}{time * 1000:10.3f} "
                f"ms{time / (sum(seconds) or 1):7.0%}{count:13,}{counted(size):>13}"
            )


class Dumps(Audience):
    """`--dump`"""

    def __init__(self, directory: str, settings: Settings) -> None:
        from saec.inspection import dumps

        self._dumps, self._settings, self._count = dumps, settings, 0
        self._folder = dumps.DumpFolder(directory)

    def watch(self, statement: Statement) -> Watcher:
        camera: Watcher = self._dumps.Camera(statement.place, self._settings)
        return camera

    def receive(self, statement: Statement, findings: Any) -> None:
        self._count += 1
        self._folder.write(self._count, findings)


class Verification(Audience):
    """`--verify`"""

    def __init__(self, complete: bool) -> None:
        self._complete, self._checked, self._unchecked = complete, 0, 0

    def watch(self, statement: Statement) -> Watcher:
        from saec.inspection.verifier import Verifier

        return Verifier(self._complete)

    def receive(self, statement: Statement, findings: tuple[int, Counter[tuple[str, str]]]) -> None:
        checked, unchecked = findings
        self._checked += checked
        self._unchecked += unchecked.total()
        if unchecked:
            rules = ", ".join(
                f"'{rule}' of pass '{owner}'" + f" ({count} times)" * (count > 1)
                for (owner, rule), count in unchecked.items()
            )
            terminal.show(Diagnostic("note", f"unchecked: {rules}", statement.place))

    def close(self) -> None:
        terminal.log(f"verify: {self._checked:,} rewrites checked, {self._unchecked:,} unchecked")
