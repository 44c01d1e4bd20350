"""An input as statements that can be shrunk, and written back in its own syntax."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple

from saec.backends import input_form
from saec.backends.settings import Settings
from saec.driver import Compilation, Plan, load
from saec.frontend.parser import Parser
from saec.frontend.source import Source, SourceError, Span
from saec.frontend.spelling import lexer_text
from saec.ir.nodes import Expr
from saec.ir.printing.typed import as_typed
from saec.ir.table import FORMAT, VERSION, to_table
from saec.passes import Pipeline


class Line(NamedTuple):
    """A statement. Without a `tree`, it can be shrunk only as text."""

    text: str
    tree: Expr | None = None
    #: What it defines: a name, or a call with the parameters.
    target: Expr | None = None


class Dialect:
    """saec's own language, in which trees keep their names as written."""

    def read(self, text: str) -> list[Line]:
        program = load(Source("reduced", text), "saec")
        return [self.line(program.source.text[start:end]) for start, end, _ in program.spans]

    def line(self, text: str) -> Line:
        plain = lexer_text(text)
        try:
            reading = Parser(plain).parse(Span(0, len(plain)))
        except Exception:  # this may be the very fault
            return Line(text)
        return Line(text, reading.tree, reading.target)

    def written(self, tree: Expr, target: Expr | None = None) -> Line:
        text = as_typed(tree)
        return Line(text if target is None else f"{target} := {text}", tree, target)

    def text(self, lines: Sequence[Line]) -> str:
        return "".join(line.text + "\n" for line in lines)


class _Wolfram(Dialect):
    """A statement that prints an expression has that as its tree, with definitions put in."""

    def read(self, text: str) -> list[Line]:
        source = Source("reduced", text)
        return [
            Line(source.text[span.start : span.end], tree)
            for span, tree in _trees(source, "wolfram")
        ]

    def line(self, text: str) -> Line:
        return Line(text)

    def written(self, tree: Expr, target: Expr | None = None) -> Line:
        return Line(input_form.emit(tree, Settings()), tree)


class _Stored(_Wolfram):
    def read(self, text: str) -> list[Line]:
        trees = [tree for _, tree in _trees(Source("reduced", text), "json")]
        if None in trees:
            raise SourceError([])
        return [self.written(tree) for tree in trees if tree is not None]

    def written(self, tree: Expr, target: Expr | None = None) -> Line:
        return Line(json.dumps({"nodes": to_table(tree)}), tree)

    def text(self, lines: Sequence[Line]) -> str:
        head = f'{{"format": "{FORMAT}", "version": {VERSION}, "statements": [\n'
        return head + ",\n".join(line.text for line in lines) + "\n]}\n"


class _Characters(Dialect):
    def read(self, text: str) -> list[Line]:
        return list(map(Line, text.splitlines()))

    def line(self, text: str) -> Line:
        return Line(text)


def _trees(source: Source, syntax: str) -> list[tuple[Span, Expr | None]]:
    program = load(source, syntax)
    outputs = [
        outcome.output for outcome in Compilation(program, Plan(Pipeline(()), parse_only=True))
    ]
    return [
        (span, output if isinstance(output, Expr) else None)
        for span, output in zip(program.spans, outputs, strict=True)
    ]


def dialects(syntax: str) -> list[Dialect]:
    """That of the syntax, and then one for a failure that the statements do not keep."""
    return [{"wolfram": _Wolfram, "json": _Stored}.get(syntax, Dialect)(), _Characters()]
