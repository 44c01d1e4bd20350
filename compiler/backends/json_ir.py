"""`--emit json`"""

from __future__ import annotations

import json
from collections.abc import Sequence

from saec.backends.settings import Entry, Settings
from saec.ir.nodes import Expr
from saec.ir.table import FORMAT, VERSION, to_table


def emit(u: Expr, settings: Settings) -> str:
    return ",\n".join(f"      {json.dumps(row)}" for row in to_table(u))


def document(entries: Sequence[Entry], settings: Settings) -> str:
    statements = []
    for entry in entries:
        fields = {"file": entry.file, "line": entry.line} | (
            {"name": entry.name} if entry.name else {}
        )
        statements.append(f'    {json.dumps(fields)[:-1]}, "nodes": [\n{entry.emitted}\n    ]}}')
    body = ",\n".join(statements)
    return (
        f'{{\n  "format": "{FORMAT}",\n  "version": {VERSION},\n  "statements": [\n{body}\n  ]\n}}'
    )
