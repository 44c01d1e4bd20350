"""Write the reference page from the entries of the functions and operators."""

import warnings
from pathlib import Path

from saec.api import compile, emit
from saec.ir.errors import MathError
from saec.ir.functions import FUNCTIONS
from saec.passes import STANDARD
from saec.passes.engine.operators import operators_of

ROOT = Path(__file__).parent.parent

SIGNS = {"[]": "v[i]", "@": "A @ B"}
INTRODUCTION = """\
# Functions and operators

<!-- Written by docs/generate.py from the entries; run `make docs`. -->

Arguments are simplified first, but for the body of a sum and the branches of `piecewise`. `u`, `v`
and `a` are expressions, `x` is a variable (a symbol or a call such as `sin(x)`), `S` a variable or
a set of them, `n` and `j` are non-negative integers, `L` and `M` lists, `A` and `B` sets or
matrices, and `e`, `t` and `r` anything. Each operator is also a [Python function](python.md).

† maps over lists, sets and both sides of a relation. ✓ is checked by `--verify`; the others are
reported as unchecked. With ° the name is not reserved: a call that does not fit is one of an
unknown function. [Functions](functions.md), [sums and matrices](matrices.md),
[canonical forms](canonical.md) and [series](series.md) have their own pages.
"""


def code(call, target):
    try:
        return emit(call, target)
    except MathError:
        return ""


def function_rows():
    """With the targets that have each, by what they make of a call."""
    for function in FUNCTIONS.values():
        aliases = " ".join(f"`{alias}`" for alias in function.aliases)
        notes = function.summary.replace("*", r"\*") + " Of real arguments." * function.takes_reals
        call = f"{function.name}({', '.join(function.parameters)})"
        c, python = (code(call, target) for target in ("c", "python"))
        notes += " Not in C." * (not c) + " Not in Python code." * (not python)
        needs = [name for name in ("SciPy", "mpmath") if name.lower() in python]
        notes += f" Python code needs {' and '.join(needs)}." * bool(needs)
        name = f"`{function.usage}`" + " °" * (not function.is_reserved)
        wolfram = f"`{function.wolfram}`" * bool(function.wolfram)
        yield f"| {name} | {aliases} | {wolfram} | {notes.strip()} |"


def reference():
    lines = [INTRODUCTION, "## Functions\n", "| Function | Also written | Wolfram | Notes |"]
    lines += ["|---|---|---|---|", *function_rows(), ""]
    for owner in filter(operators_of, STANDARD):
        lines += [f"## The `{owner.name}` pass\n", "| Operator | Result | Example |\n|---|---|---|"]
        for entry in operators_of(owner):
            names = f"`{SIGNS.get(entry.name, entry.usage)}`" + " °" * bool(entry.fits)
            names += " †" * entry.maps + " ✓" * bool(entry.check)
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
