"""The report: one HTML page with its own style, script and data.

The data is a line of JSON for the list of statements, and then one for each statement, which the
page reads only when it is shown or searched. So a long file opens as soon as a short one.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any, NamedTuple

from saec.inspection.recorder import MAX_STAGES
from saec.ir.printing.characters import GREEK, printable

#: Without `--verify`, the report checks the rewrites of up to this many nodes.
CHECKED_SIZE = 1000
_SOURCE_WIDTH = 1200
_SCRIPTS = ("elements", "typeset", "history", "tree", "search", "main")


class Record(NamedTuple):
    """One statement."""

    place: str
    source: str
    #: What a `Recorder` found, or `None` if the statement never ran.
    findings: dict[str, Any] | None
    prints: bool = True
    messages: Sequence[str] = ()
    has_failed: bool = False
    #: The generated code, or a value that is no expression.
    output: str | None = None


def _lines(records: Sequence[Record]) -> list[Any]:
    index, bodies = [], []
    for record in records:
        body = record.findings or {"nodes": [], "rules": [], "stages": []}
        steps = [step for stage in body["stages"] if len(stage) > 3 for step in stage[4]]
        is_cut = len(body["stages"]) >= MAX_STAGES
        messages = [*record.messages, *[f"only the first {MAX_STAGES:,} stages are shown"] * is_cut]
        index.append(
            {
                "place": printable(record.place),
                "source": record.source[:_SOURCE_WIDTH],
                "prints": record.prints,
                "rewrites": sum(not body["rules"][step[0]][2] for step in steps),
                "failed": record.has_failed or any(step[3] == "fails" for step in steps),
            }
        )
        bodies.append(body | {"messages": messages, "output": record.output})
    return [{"greek": GREEK, "statements": index}, *bodies]


def page(title: str, records: Sequence[Record], max_nodes: int, omitted: int = 0) -> str:
    from jinja2 import Environment

    folder = files(__package__) / "report"
    template, style = ((folder / name).read_text("utf-8") for name in ("page.html", "style.css"))
    script = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    # Without a "<", nothing in the data can end its element or open a comment.
    data = "\n".join(json.dumps(line, separators=(",", ":")) for line in _lines(records))
    return (
        Environment(autoescape=True)
        .from_string(template)
        .render(
            title=printable(title),
            data=data.replace("<", r"\u003c"),
            max_nodes=max_nodes,
            omitted=omitted,
            style=style,
            script=script,
        )
    )
