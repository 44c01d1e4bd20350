"""The report: the stages of each statement as data, in one HTML page with its own script.

Nodes are numbered by identity, so the page finds a subexpression in every stage by its number.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import Any

from saec.backends.outline import Cutter, counted
from saec.inspection.watcher import Watcher
from saec.inspection.wording import both_sides
from saec.ir.nodes import Expr, Number, Power
from saec.ir.packed import PackedSum
from saec.ir.parts import base_and_exponent, negated
from saec.ir.printing.characters import printable
from saec.ir.printing.text import TextPrinter, excerpt
from saec.ir.sae import unsimplified_nodes
from saec.passes import Stage

_FORMULA_WIDTH = 1200
_PACKED_TERMS_SHOWN = 60
_MAX_STAGES = 2000
_MAX_STEPS = 100


class Recorder(Watcher):
    """Gathers what the page shows of one statement."""

    def __init__(self, max_nodes: int) -> None:
        self._max_nodes = max_nodes
        self._numbers: dict[Expr, int] = {}
        self._stages: list[dict[str, Any]] = []

    def begin(self, tree: Expr) -> None:
        self._stages.append(
            {
                "pass": "parse",
                "round": 0,
                "seconds": 0,
                "steps": [],
                "fired": 0,
                "view": self._view(tree, None),
            }
        )

    def stage(self, stage: Stage) -> None:
        if len(self._stages) >= _MAX_STAGES:
            return
        steps = [
            {
                "rule": step.rule.name,
                "summary": step.rule.summary,
                "details": step.details,
                "text": both_sides(step),
                "nodes": [self._number(step.before), self._number(step.after)],
            }
            for step in stage.steps[:_MAX_STEPS]
        ]
        view = self._view(stage.after, stage) if stage.changed else None
        self._stages.append(
            {
                "pass": stage.name,
                "round": stage.round,
                "seconds": stage.seconds,
                "steps": steps,
                "fired": len(stage.steps),
                "view": view,
            }
        )

    def findings(self) -> list[dict[str, Any]]:
        return self._stages

    def _number(self, node: Expr) -> int:
        return self._numbers.setdefault(node, len(self._numbers))

    def _view(self, tree: Expr, stage: Stage | None) -> dict[str, Any]:
        cutter = Cutter(tree, self._max_nodes, stage=stage)
        vertices = [
            [*vertex, -1 if node is None else self._number(node)]
            for vertex, node in zip(cutter.vertices, cutter.nodes, strict=True)
        ]
        return {"formula": list(self._tokens(tree)), "tree": vertices, "size": counted(cutter.size)}

    def _tokens(self, root: Expr) -> Iterator[str | int | None]:
        """The text, with a node's number where it begins and `None` where it ends."""
        printer = TextPrinter(unsimplified_nodes(root), width=_PACKED_TERMS_SHOWN)
        stack: list[tuple[Expr, Iterator[str | Expr]]] = [(root, iter([root]))]
        room = _FORMULA_WIDTH
        while stack and room > 0:
            parent, pieces = stack[-1]
            piece = next(pieces, None)
            if piece is None:
                stack.pop()
                if stack:
                    yield None
            elif isinstance(piece, str):
                yield piece[:room]
                room -= len(piece)
            else:
                layout = printer.layout(piece)
                is_cut = (
                    isinstance(piece, PackedSum) and len(piece.polynomial) > _PACKED_TERMS_SHOWN
                )
                stack.append(
                    (
                        piece,
                        iter(
                            [*([layout] if isinstance(layout, str) else layout), *[" + …"] * is_cut]
                        ),
                    )
                )
                yield self._number(_origin(piece, parent))
        if room <= 0:
            yield "…"


def _origin(piece: Expr, parent: Expr) -> Expr:
    """The operand behind a piece that is printed without its sign, or below the line."""
    base, exponent = base_and_exponent(piece)
    guesses = [piece, negated(piece)]
    if isinstance(exponent, Number):
        guesses.append(Power(base, negated(exponent)))
    operands = parent.children[:_FORMULA_WIDTH]
    return next((guess for guess in guesses if guess in operands), piece)


def statement_record(
    place: str,
    source: str,
    result: str | None,
    stages: Sequence[dict[str, Any]],
    messages: Sequence[str] = (),
) -> dict[str, Any]:
    if len(stages) >= _MAX_STAGES:
        messages = [*messages, f"only the first {_MAX_STAGES:,} stages are shown"]
    return {
        "place": printable(place),
        "source": source[:_FORMULA_WIDTH],
        "result": result,
        "messages": messages,
        "stages": stages,
    }


def result_text(value: Expr | str) -> str:
    return value[:_FORMULA_WIDTH] if isinstance(value, str) else excerpt(value, _FORMULA_WIDTH)


def page(title: str, statements: Sequence[dict[str, Any]], omitted: int = 0) -> str:
    from jinja2 import Environment

    folder = files(__package__) / "report"
    template, style, script = (
        (folder / name).read_text("utf-8") for name in ("page.html", "style.css", "script.js")
    )
    environment = Environment(autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.from_string(template).render(
        title=printable(title), statements=statements, omitted=omitted, style=style, script=script
    )
