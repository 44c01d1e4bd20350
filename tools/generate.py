"""Write the generated source: the Python functions of the operators, and the parsers' tables."""

import re
import textwrap
from pathlib import Path

from saec.frontend import grammar
from saec.frontend.ply_tables import stored_form
from saec.ir.functions import FUNCTIONS
from saec.passes import STANDARD
from saec.passes.engine.names import FUNCTION_NAMES
from saec.passes.engine.operators import operators_of
from saec.wolfram import grammar as wolfram_grammar

ROOT = Path(__file__).parent.parent


def function(name, parameters, passed, summary):
    docstring = textwrap.fill(
        f'"""{summary}"""', 100, initial_indent="    ", subsequent_indent="    "
    )
    if "\n" in docstring:
        docstring = docstring.removesuffix('"""') + '\n    """'
    arguments = ", ".join([f'"{name}"', *passed])
    head = f"def {name}({', '.join(parameters)}) -> Expr:"
    if len(head) > 100:
        head = f"def {name}(\n    {', '.join(parameters)}\n) -> Expr:"
    return f"{head}\n{docstring}\n    return apply({arguments})"


def operator_function(entry):
    passed = ["*" * p.repeated + p.name for p in entry.parameters]
    parameters = [
        f"{name}: ExprLike" + " | None = None" * (p.default is not None)
        for name, p in zip(passed, entry.parameters, strict=True)
    ]
    return function(entry.name, parameters, passed, entry.summary)


def mathematical_function(name):
    entry = FUNCTIONS.get(name)
    passed, summary = (entry.parameters, entry.summary) if entry else (["u"], "")
    summary = summary or f"{name}({', '.join(passed)}), with its exact value where one is known."
    if entry and entry.is_variadic:
        passed = [passed[0], "*more"]
    return function(name, [f"{p}: ExprLike" for p in passed], passed, summary)


def naturally(name):
    """As ruff sorts `__all__`: numbers by their value."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(9), name)


def module():
    functions = [
        mathematical_function(name) for name in FUNCTION_NAMES if name not in ("log", "pow")
    ]
    functions.append(function("pow", ["u: ExprLike", "v: ExprLike"], ["u", "v"], "u^v."))
    parameters = ["u: ExprLike", "base: ExprLike | None = None"]
    functions.append(function("log", parameters, ["u", "base"], "ln(u), or ln(u)/ln(base)."))
    entries = [entry for owner in STANDARD for entry in operators_of(owner)]
    operators = {entry.name: entry for entry in entries if not entry.is_notation}
    del operators["rewrite"]  # it also takes a Pass, and is in rulebook.py
    functions += map(operator_function, operators.values())
    aliases = {a: name for name, entry in (FUNCTIONS | operators).items() for a in entry.aliases}
    public = sorted([*FUNCTION_NAMES, *operators, *aliases], key=naturally)
    names = " ".join(f'"{name}",' for name in public)
    head = (
        '"""The operators, for Python. Written by tools/generate.py; do not edit."""\n\n'
        "from __future__ import annotations\n\n"
        "from saec.api import ExprLike, apply\nfrom saec.ir import Expr\n\n"
        "__all__ = "
        f"[\n{textwrap.fill(names, 100, initial_indent='    ', subsequent_indent='    ')}\n]"
    )
    tail = "\n".join(f"{alias} = {name}" for alias, name in aliases.items())
    return "\n\n\n".join([head, *functions, tail]) + "\n"


GENERATED = {
    "compiler/operators.py": module,
    "compiler/frontend/grammar.json": lambda: stored_form(grammar),
    "compiler/wolfram/grammar.json": lambda: stored_form(wolfram_grammar),
}

if __name__ == "__main__":
    for path, content in GENERATED.items():
        (ROOT / path).write_text(content(), encoding="utf-8")
