"""What the fuzzer runs. Each target takes bytes, and raises on a fault."""

import json
import random

import formulas

import saec
from saec.backends import FORMATS, backend
from saec.backends.settings import Entry, Settings
from saec.driver import INTERNAL_ERROR, Compilation, Plan, load
from saec.frontend.decoding import decode
from saec.inspection.verifier import Verifier

#: Small enough that no sound input is slow.
LIMITS = saec.Limits(
    digits=3000, terms=2000, size=200_000, work=2_000_000, degree=300, factor_degree=60,
    order=100, symbolic_order=30, output=200_000, precision=2000,
)  # fmt: skip
TEXT_FORMATS = [name for name in FORMATS if name not in ("svg", "png")]


def _results(data, syntax, verify):
    try:
        program = load(decode("fuzz", data), syntax)
    except saec.SourceError:
        return []
    outcomes = list(Compilation(program, Plan(watchers=[lambda _: Verifier()] * verify)))
    for outcome in outcomes:
        assert outcome.status != INTERNAL_ERROR, outcome.diagnostics[-1].message
    return [outcome.output for outcome in outcomes]


def _check(data, syntax):
    with saec.limited(LIMITS):
        results = _results(data, syntax, verify=True)
        for staged, fused in zip(results, _results(data, syntax, verify=False), strict=True):
            assert staged == fused or None in (staged, fused), "the schedules differ"
            if isinstance(staged, saec.Expr):
                _check_formats(staged, TEXT_FORMATS[len(data) % len(TEXT_FORMATS)])


def _check_formats(u, name):
    try:
        text = str(u)
        module, settings = backend(name), Settings(name)
        emitted = module.emit(u, settings)
        if hasattr(module, "document"):
            module.document([Entry(emitted, "fuzz", 1, None)], settings)
        saec.evaluate(u, {"x": 2, "y": "-1/3", "z": "sqrt(-1)"})
    except saec.PassError:
        raise
    except saec.LimitError:
        return
    except saec.SaecError:
        pass
    assert _results(text.encode(), "saec", verify=False) in ([u], [None]), (
        "the text reads back differently"
    )


def source(data):
    _check(data, "saec")


def wolfram(data):
    _check(data, "wolfram")


def stored(data):
    _check(data, "json")


def generated(kind, seed):
    """An input for the target of this kind, from the grammar."""
    draw = random.Random(seed)
    if kind == "wolfram":
        return "\n".join(formulas.wolfram(draw, draw.randint(1, 3)) for _ in range(3)).encode()
    text = formulas.anything(draw, draw.randint(1, 3))
    if kind == "source":
        return text.encode()
    from saec.ir.table import to_table

    try:
        rows = to_table(saec.parse(text))
    except saec.SaecError:
        rows = []
    if rows and "head" in (row := draw.choice(rows)):
        row["head"] = draw.choice(
            [*"+*^!-/=<", "and", "not", "list", "set", "sin", "diff", "substitute"]
        )
    return json.dumps({"format": "saec-ir", "version": 1, "statements": [{"nodes": rows}]}).encode()


TARGETS = {"source": source, "wolfram": wolfram, "stored": stored}
