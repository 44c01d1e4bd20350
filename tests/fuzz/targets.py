"""What the fuzzer runs. Each target takes bytes, and raises on a fault."""

import json
import random

import formulas

import saec
from saec.backends import FORMATS
from saec.backends.settings import Settings
from saec.driver import INTERNAL_ERROR, Compilation, Plan, load
from saec.frontend.decoding import decode
from saec.inspection.narrator import Narrator
from saec.inspection.notations import Latex
from saec.inspection.printouts import Printer, Wishes
from saec.inspection.recorder import Recorder
from saec.inspection.verifier import Verifier
from saec.ir.sae import unsimplified_nodes
from saec.ir.traversal import postorder

#: Small enough that no sound input is slow.
LIMITS = saec.Limits(
    digits=3000, terms=2000, size=200_000, work=2_000_000, degree=300, factor_degree=60,
    order=100, symbolic_order=30, output=200_000, precision=2000,
)  # fmt: skip
TEXT_FORMATS = [name for name in FORMATS if name not in ("svg", "png")]
WATCHERS = [
    lambda _: Verifier(),
    lambda _: Narrator(Latex(), Settings(order="textbook"), everything=False),
    lambda _: Recorder(Settings(order="textbook", max_nodes=5), 0),
    lambda _: Printer(Wishes(diff=True), Settings(), ()),
]


def _outcomes(data, syntax, verify):
    try:
        program = load(decode("fuzz", data), syntax)
    except saec.SourceError:
        return []
    outcomes = list(Compilation(program, Plan(watchers=WATCHERS if verify else ())))
    for outcome in outcomes:
        assert outcome.status != INTERNAL_ERROR, outcome.diagnostics[-1].message
    return outcomes


def _met_a_limit(outcome):
    return any("limit" in d.message for d in outcome.diagnostics if d.severity == "error")


def _check(data, syntax):
    with saec.limited(LIMITS):
        watched, plain = (_outcomes(data, syntax, verify) for verify in (True, False))
        for staged, fused in zip(watched, plain, strict=True):
            if not (_met_a_limit(staged) or _met_a_limit(fused)):
                assert staged.output == fused.output, "the schedules differ"
            if isinstance(staged.output, saec.Expr):
                check_formats(staged.output)


def check_formats(u):
    try:
        text = str(u)
    except saec.LimitError:
        return
    for name in TEXT_FORMATS:
        _refuses_or_runs(saec.emit, u, name, order="textbook")
    _refuses_or_runs(saec.evaluate, u, {"x": 2, "y": "-1/3", "z": "sqrt(-1)"})
    for written in {text, saec.emit(u, order="textbook")}:
        _check_reading(u, written)


def _refuses_or_runs(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except saec.PassError:
        raise
    except saec.SaecError:
        pass


def _check_reading(u, text):
    again = _outcomes(text.encode(), "saec", verify=False)
    assert len(again) == 1, "the text reads back as several statements, or none"
    if again[0].output is not u and not _met_a_limit(again[0]):
        # The language refuses a name that is both a variable and a function, though a tree may not.
        nodes = list(postorder(u))
        twofold = {str(x) for x in nodes if not x.children} & {node.head for node in nodes}
        is_refused = twofold and "both called and used" in str(again[0].diagnostics)
        is_as_written = bool(unsimplified_nodes(u))  # a body that could not be simplified
        assert is_refused or is_as_written, f"the text reads back differently: {again[0]}"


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
        if (roll := draw.random()) > 0.8:
            text = f"assume({', '.join(formulas.conditions(draw)[0])}); {text}"
        return (formulas.definition(draw, 2) if roll < 0.15 else text).encode()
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


SYNTAXES = {source: "saec", wolfram: "wolfram", stored: "json"}
