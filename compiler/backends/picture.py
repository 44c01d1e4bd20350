"""`--emit dot`, `svg` and `png`: the results as Graphviz trees, in one graph."""

from __future__ import annotations

from collections.abc import Sequence

from saec.backends.drawing import picture
from saec.backends.outline import Outline, outline
from saec.backends.settings import Entry, Settings
from saec.ir.nodes import Expr

#: One picture lays out at most this many times `max_nodes`.
_TREES_OF_FULL_SIZE = 10


def emit(u: Expr, settings: Settings) -> Outline:
    return outline(u, settings.max_nodes, settings.share)


def document(entries: Sequence[Entry], settings: Settings) -> bytes:
    trees, room = list[Outline](), _TREES_OF_FULL_SIZE * settings.max_nodes
    for entry in entries:
        room -= len(entry.emitted.vertices)
        if room < 0 and settings.format != "dot":
            break
        place = [f"{entry.file}:{entry.line}"] * (len(entries) > 1)
        trees.append(entry.emitted._replace(caption=[*place, *entry.emitted.caption]))
    hidden = len(entries) - len(trees)
    return picture(
        trees,
        settings.format,
        f"{hidden:,} later statements are hidden (--max-nodes)" * bool(hidden),
    )
