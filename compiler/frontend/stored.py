"""A document of `--emit json`, read back as a program."""

from __future__ import annotations

import json
import re
from typing import Any

from saec.frontend.parser import is_name, is_symbol_name
from saec.frontend.program import Backend, Program, Result
from saec.frontend.scope import Scope
from saec.frontend.source import Diagnostic, MisreadError, Source, SourceError, Span
from saec.ir.arrows import is_arrow
from saec.ir.derivatives import primed_head, split_head
from saec.ir.functions import FUNCTIONS
from saec.ir.indexed import INDEX, MATRIX_PRODUCT
from saec.ir.nodes import Call, Expr, Symbol
from saec.ir.table import FORMAT, VERSION, from_table
from saec.ir.traversal import postorder, transform
from saec.passes.engine.names import is_reserved, is_resolved
from saec.passes.engine.operators import OPERATORS


def _statements(source: Source) -> list[Any]:
    try:
        stored = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise SourceError(
            [source.diagnostic("error", f"damaged JSON: {error.msg}", error.pos)]
        ) from None
    except (ValueError, RecursionError):
        stored = None
    match stored:
        case {"format": "saec-ir", "version": int(version)} if version > VERSION:
            problem = (
                f"this document has version {version}, and this saec reads up to {VERSION}; "
                "upgrade saec"
            )
        case {"format": "saec-ir", "version": 1 as version, "statements": list(statements)} if (
            type(version) is int
        ):
            return statements
        case {"format": "saec-ir"}:
            problem = 'damaged document: it needs "version": 1 and a list of "statements"'
        case _:
            problem = f'this is not a document of saec, which has "format": "{FORMAT}"'
    raise SourceError([Diagnostic("error", problem, source.name)])


def _respelled(u: Expr) -> Expr:
    if type(u) is not Call or is_resolved(u.head, len(u.children)):
        return u
    return Scope().call(u.head, u.children)


def _is_well_named(u: Expr) -> bool:
    if isinstance(u, Symbol):
        return is_symbol_name(u.name)
    if u.head in (INDEX, MATRIX_PRODUCT):
        return len(u.children) == 2
    if is_arrow(u):
        return True
    name, orders = split_head(u.head)
    is_canonical = primed_head(name, orders) == u.head and len(orders) in (0, len(u.children))
    return type(u) is not Call or (is_name(name) and is_canonical)


class StoredProgram(Program):
    """Each stored tree is a statement that prints."""

    def __init__(self, source: Source) -> None:
        self.source, self.scope, self._statements = source, Scope(), _statements(source)
        found = [Span(*match.span()) for match in re.finditer(r'"nodes"', source.text)]
        self.spans = (
            found if len(found) == len(self._statements) else [Span(0, 0)] * len(self._statements)
        )

    def line(self, index: int) -> int:
        match self._statements[index]:
            case {"line": int(line)}:
                return line
        return super().line(index)

    def file(self, index: int) -> str:
        match self._statements[index]:
            case {"file": str(name)}:
                return name
        return super().file(index)

    def defined_name(self, index: int) -> str | None:
        match self._statements[index]:
            case {"name": str(name)}:
                return name
        return None

    def execute(self, index: int, backend: Backend) -> Result:
        statement = self._statements[index]
        try:
            if not isinstance(statement, dict) or not isinstance(statement.get("nodes"), list):
                raise ValueError('it has no list of "nodes"')
            tree, name = from_table(statement["nodes"]), statement.get("name")
            if name is not None and not (isinstance(name, str) and is_symbol_name(name)):
                raise ValueError(f"{name!r:.40} is not a name")
            for u in postorder(tree):
                if not _is_well_named(u):
                    raise ValueError(f"{getattr(u, 'name', u.head)!r:.40} is not a name")
            heads = {u.head for u in postorder(tree) if isinstance(u, Call)}
            for head in heads:
                if is_reserved(head) and head not in FUNCTIONS and head not in OPERATORS:
                    raise ValueError(f"the head {head!r} is not in its stored spelling")
            if not heads <= {*FUNCTIONS, *OPERATORS}:  # perhaps stored while it was still unknown
                tree = transform(tree, _respelled)
        except ValueError as error:
            raise MisreadError(
                f"damaged statement {index + 1}: {error}", self.spans[index].start
            ) from None
        return Result(backend.finish(tree), name)
