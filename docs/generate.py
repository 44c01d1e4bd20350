"""Write the generated files: the operators' page and Python functions, and the parsers' tables."""

import textwrap
import warnings
from pathlib import Path

from saec.api import compile
from saec.frontend import grammar
from saec.frontend.ply_tables import stored_form
from saec.ir.functions import FUNCTIONS
from saec.passes import STANDARD
from saec.passes.engine.names import FUNCTION_NAMES
from saec.passes.engine.operators import OPERATORS, operators_of
from saec.wolfram import grammar as wolfram_grammar

ROOT = Path(__file__).parent.parent

INTRODUCTION = """\
# Operators

<!-- Written by docs/generate.py from the operators' entries; run `make docs`. -->

Arguments are simplified first. `u`, `v` and `a` are expressions, `x` is a variable (a symbol or a
call such as `sin(x)`), `S` a variable or a set of them, `n` and `j` are non-negative integers, `L`
and `M` lists, `A` and `B` sets, and `e`, `t` and `r` anything. Each operator is also a
[Python function](python.md).

† maps over lists, sets and both sides of a relation. ✓ is checked by `--verify`; the others are
reported as unchecked. [Canonical forms](canonical.md) and [series](series.md) have their own pages.
"""


def reference():
    lines = [INTRODUCTION]
    for owner in filter(operators_of, STANDARD):
        lines += [f"## The `{owner.name}` pass\n", "| Operator | Result | Example |\n|---|---|---|"]
        for entry in operators_of(owner):
            names = f"`{entry.usage}`" + " †" * entry.maps + " ✓" * bool(entry.check)
            names += "".join(f"<br>`{alias}`" for alias in entry.aliases)
            summary = entry.summary.replace("*", r"\*")
            with warnings.catch_warnings(action="ignore"):
                example = f"`{entry.example}` → `{compile(entry.example)}`"
            lines.append(f"| {names} | {summary} | {example} |")
        lines.append("")
    return "\n".join(lines)


def function(name, parameters, passed, summary):
    docstring = textwrap.fill(
        f'"""{summary}"""', 100, initial_indent="    ", subsequent_indent="    "
    )
    if "\n" in docstring:
        docstring = docstring.removesuffix('"""') + '\n    """'
    arguments = ", ".join([f'"{name}"', *passed])
    return (
        f"def {name}({', '.join(parameters)}) -> Expr:\n{docstring}\n    return apply({arguments})"
    )


def operator_function(entry):
    passed = ["*" * p.repeated + p.name for p in entry.parameters]
    parameters = [
        f"{name}: ExprLike" + " | None = None" * (p.default is not None)
        for name, p in zip(passed, entry.parameters, strict=True)
    ]
    return function(entry.name, parameters, passed, entry.summary)


def module():
    functions = [
        function(
            name, ["u: ExprLike"], ["u"], f"{name}(u), with its exact value where one is known."
        )
        for name in FUNCTION_NAMES
        if name != "log"
    ]
    parameters = ["u: ExprLike", "base: ExprLike | None = None"]
    functions.append(function("log", parameters, ["u", "base"], "ln(u), or ln(u)/ln(base)."))
    operators = {entry.name: entry for owner in STANDARD for entry in operators_of(owner)}
    functions += map(operator_function, operators.values())
    aliases = {a: name for name, entry in (FUNCTIONS | operators).items() for a in entry.aliases}
    names = " ".join(f'"{name}",' for name in sorted([*FUNCTION_NAMES, *OPERATORS, *aliases]))
    head = (
        '"""The operators, for Python. Written by docs/generate.py; do not edit."""\n\n'
        "from __future__ import annotations\n\n"
        "from saec.api import ExprLike, apply\nfrom saec.ir import Expr\n\n"
        "__all__ = "
        f"[\n{textwrap.fill(names, 100, initial_indent='    ', subsequent_indent='    ')}\n]"
    )
    tail = "\n".join(f"{alias} = {name}" for alias, name in aliases.items())
    return "\n\n\n".join([head, *functions, tail]) + "\n"


GENERATED = {
    "compiler/operators.py": module,
    "docs/operators.md": reference,
    "compiler/frontend/grammar.json": lambda: stored_form(grammar),
    "compiler/wolfram/grammar.json": lambda: stored_form(wolfram_grammar),
}

if __name__ == "__main__":
    for path, content in GENERATED.items():
        (ROOT / path).write_text(content(), encoding="utf-8")
