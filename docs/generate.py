"""Write the reference page from the entries of the functions and operators."""

import warnings
from pathlib import Path

from saec.api import compile
from saec.ir.functions import FUNCTIONS
from saec.passes import STANDARD
from saec.passes.engine.operators import operators_of

ROOT = Path(__file__).parent.parent

INTRODUCTION = """\
# Functions and operators

<!-- Written by docs/generate.py from the entries; run `make docs`. -->

Arguments are simplified first. `u`, `v` and `a` are expressions, `x` is a variable (a symbol or a
call such as `sin(x)`), `S` a variable or a set of them, `n` and `j` are non-negative integers, `L`
and `M` lists, `A` and `B` sets, and `e`, `t` and `r` anything. Each operator is also a
[Python function](python.md).

† maps over lists, sets and both sides of a relation. ✓ is checked by `--verify`; the others are
reported as unchecked. [Canonical forms](canonical.md) and [series](series.md) have their own pages.
"""


def reference():
    lines = [INTRODUCTION, "## Functions\n", "| Function | Also written | Notes |\n|---|---|---|"]
    for function in FUNCTIONS.values():
        aliases = " ".join(f"`{alias}`" for alias in function.aliases)
        lines.append(f"| `{function.usage}` | {aliases} | {function.summary} |")
    lines.append("")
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


GENERATED = {"docs/operators.md": reference}

if __name__ == "__main__":
    for path, content in GENERATED.items():
        (ROOT / path).write_text(content(), encoding="utf-8")
