"""`--emit tree`: the result as a tree of box-drawing characters."""

from __future__ import annotations

from collections import Counter

from saec.backends.outline import outline
from saec.backends.settings import Settings
from saec.ir.nodes import Expr


def emit(u: Expr, settings: Settings) -> str:
    vertices, caption = outline(u, settings.max_nodes, settings.share)
    uses = Counter(operand for vertex in vertices for operand in vertex.operands)
    names: dict[int, str] = {}
    lines, stack = [], [(0, "", "")]
    while stack:
        index, branch, indent = stack.pop()
        label, _, operands, _ = vertices[index]
        if index in names:
            lines.append(f"{branch}{names[index]}")
            continue
        if operands and uses[index] > 1:
            names[index] = f"#{len(names) + 1}"
            label = f"{label}  {names[index]}"
        lines.append(branch + label)
        for place, operand in enumerate(reversed(operands)):
            stack.append(
                (
                    operand,
                    indent + ("├── " if place else "└── "),
                    indent + ("│   " if place else "    "),
                )
            )
    return "\n".join([*lines, *caption[1:]])
