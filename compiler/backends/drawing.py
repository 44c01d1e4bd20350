"""Outlines as Graphviz graphs, and those as DOT, SVG or PNG."""

from __future__ import annotations

import os
import threading
from collections.abc import Sequence
from functools import cache
from typing import Any

import graphviz

from saec.backends.outline import Outline
from saec.ir.printing.characters import printable

_FONT = "Helvetica,Arial,sans-serif"
#: Shape, fill and border of each kind of node.
_LOOKS = {
    "number": ("box", "#fdf0d5", "#c99a2e"),
    "symbol": ("ellipse", "#dff3e3", "#4c9a62"),
    "arithmetic": ("circle", "#dde9fb", "#4a78c2"),
    "typed": ("diamond", "#e9ebef", "#7b8494"),
    "call": ("box", "#ebe1fa", "#8463c4"),
    "collection": ("folder", "#d9f2f2", "#3d9598"),
    "logic": ("hexagon", "#fbe1ec", "#c25787"),
    "hidden": ("plaintext", "#ffffff", "#ffffff"),
}
_CHANGED = {"color": "#e8590c", "penwidth": "3"}
_SIGNS = {"*": "×", "-": "−"}
_graphviz_lock = threading.Lock()  # the library keeps global state


def _label(*lines: str) -> Any:
    """Text that Graphviz takes as neither markup, an escape nor an entity."""
    return graphviz.nohtml(
        "\\n".join(printable(line).replace("\\", "\\\\").replace("&", "&amp;") for line in lines)
    )


def _draw(graph: Any, tree: Outline, prefix: str) -> None:
    graph.attr(label=_label(*tree.caption))
    is_shared = sum(len(vertex.operands) for vertex in tree.vertices) >= len(tree.vertices)
    for index, (label, kind, operands, changed) in enumerate(tree.vertices):
        shape, fill, border = _LOOKS[kind]
        looks = {
            "shape": shape,
            "fillcolor": fill,
            "color": border,
            "class": kind + " changed" * changed,
        }
        if kind == "call":
            looks["style"] = "filled,rounded"
        if kind == "hidden":
            looks["fontcolor"] = "#6b7280"
        graph.node(
            f"{prefix}{index}",
            _label(_SIGNS.get(label, label)),
            **looks | (_CHANGED if changed else {}),
        )
        for place, operand in enumerate(operands, 1):
            edge = {"style": "dashed"} if tree.vertices[operand].kind == "hidden" else {}
            if is_shared and len(operands) > 1:  # shared operands cannot all stand in order
                edge["label"] = f" {place}"
            graph.edge(f"{prefix}{index}", f"{prefix}{operand}", **edge)


def picture(trees: Sequence[Outline], format: str, footnote: str = "") -> bytes:
    """One graph of all the trees, in the format `dot`, `svg` or `png`."""
    graph = graphviz.Digraph(
        "saec",
        graph_attr={
            "ordering": "out", "labelloc": "t", "fontname": _FONT, "fontsize": "13", "pad": "0.25",
            "nodesep": "0.2", "ranksep": "0.35", "nslimit": "8", "mclimit": "0.5",
        },
        node_attr={
            "style": "filled", "fontname": _FONT, "fontsize": "13", "width": "0.4", "height": "0.4",
            "margin": "0.07,0.02",
        },
        edge_attr={"arrowhead": "none", "color": "#8a93a3", "fontname": _FONT, "fontsize": "9"},
    )  # fmt: skip
    if len(trees) == 1:
        _draw(graph, trees[0], "n")
    else:
        for number, tree in enumerate(trees):
            with graph.subgraph(name=f"cluster_{number}") as cluster:
                cluster.attr(color="#d5d9e0", style="rounded", ordering="out")
                _draw(cluster, tree, f"s{number}_")
        graph.attr(label=_label(footnote))
    if format == "dot":
        return str(graph.source).encode()
    if format == "png":
        graph.attr(size="64,64")  # inches: a bound on the bitmap
    with _graphviz_lock:
        return bytes(_engine().AGraph(string=graph.source).draw(format=format, prog="dot"))


@cache
def _engine() -> Any:
    """pygraphviz, with its fonts loaded: its fontconfig complains of the system's newer files."""
    import pygraphviz

    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        pygraphviz.AGraph(string="graph {x}").draw(format="svg", prog="dot")
    finally:
        os.dup2(saved, 2)
        os.close(saved)
    return pygraphviz
