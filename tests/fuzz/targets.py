"""What the fuzzer runs. Each target takes bytes, and raises on a fault."""

import json
import random
import re
import zlib

import formulas
import numpy as np
from fuzz import combined

import saec
from saec.backends import FORMATS, backend
from saec.backends.settings import Settings
from saec.driver import INTERNAL_ERROR, Compilation, Plan, load
from saec.frontend.decoding import decode
from saec.inspection.narrator import Narrator
from saec.inspection.notations import Latex
from saec.inspection.printouts import Printer, Wishes
from saec.inspection.recorder import Recorder
from saec.inspection.verifier import Verifier
from saec.ir.binding import index_of
from saec.ir.sae import unsimplified_nodes
from saec.ir.traversal import operands_of, postorder
from saec.passes.lowering.job import Arithmetic

#: Small enough that no sound input is slow.
LIMITS = saec.Limits(
    digits=3000, terms=2000, size=200_000, work=2_000_000, degree=300, factor_degree=60,
    order=100, symbolic_order=30, output=200_000, precision=2000,
)  # fmt: skip
TEXT_FORMATS = [name for name in FORMATS if name not in ("svg", "png")]
#: The statements under which a result is read back.
SETTING = r"(?m)^(?:assume\(|rule |use\()[^;\n]*[;\n]"

CONDITIONS = ("<", "<=", ">", ">=", "=", "!=", "and", "or", "not")
WATCHERS = [
    lambda _: Verifier(),
    lambda _: Narrator(Latex(), Settings(order="textbook"), everything=False),
    lambda _: Recorder(Settings(order="textbook", max_nodes=5), 0),
    lambda _: Printer(Wishes(diff=True), Settings(), ()),
]

#: Doubles, and away from the jumps that the grammar has.
POINTS = [(0.390625, 1.328125, 3), (-1.671875, 0.703125, 2), (2.296875, -0.828125, 0.546875)]


def _outcomes(data, syntax, verify, **plan):
    try:
        program = load(decode("fuzz", data), syntax)
    except saec.SourceError:
        return []
    outcomes = list(Compilation(program, Plan(watchers=WATCHERS if verify else (), **plan)))
    for outcome in outcomes:
        assert outcome.status != INTERNAL_ERROR, outcome.diagnostics[-1].message
    return outcomes


def _met_a_limit(outcome):
    return any("limit" in d.message for d in outcome.diagnostics if d.severity == "error")


def _check(data, syntax):
    setting = "".join(re.findall(SETTING, data.decode(errors="replace"))) * (syntax == "saec")
    with saec.limited(LIMITS):
        watched, plain = (_outcomes(data, syntax, verify) for verify in (True, False))
        for staged, fused in zip(watched, plain, strict=True):
            if not (_met_a_limit(staged) or _met_a_limit(fused)):
                assert staged.output == fused.output, "the schedules differ"
            if isinstance(staged.output, saec.Expr):
                check_formats(staged.output, setting)


def check_formats(u, setting=""):
    try:
        text = str(u)
    except saec.LimitError:
        return
    for name in TEXT_FORMATS:
        _refuses_or_runs(saec.emit, u, name, order="textbook")
    _refuses_or_runs(saec.evaluate, u, {"x": 2, "y": "-1/3", "z": "sqrt(-1)"})
    for written in {text, saec.emit(u, order="textbook")}:
        _check_reading(u, setting, written)


def _refuses_or_runs(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except saec.PassError:
        raise
    except saec.SaecError:
        pass


def _check_reading(u, setting, text):
    before = len(_outcomes(setting.encode(), "saec", verify=False))
    again = _outcomes((setting + text).encode(), "saec", verify=False)[before:]
    assert len(again) == 1, "the text reads back as several statements, or none"
    if again[0].output is not u and not _met_a_limit(again[0]):
        # The language refuses a name that is both a variable and a function, though a tree may not.
        nodes = list(postorder(u))
        twofold = {str(x) for x in nodes if not x.children} & {node.head for node in nodes}
        is_refused = twofold and "both called and used" in str(again[0].diagnostics)
        is_as_written = any(unsimplified_nodes(v.children[0]) for v in nodes if index_of(v))
        assert is_refused or is_as_written, f"the text reads back differently: {again[0]}"


def source(data):
    _check(data, "saec")


def wolfram(data):
    _check(data, "wolfram")


def stored(data):
    _check(data, "json")


def program(data):
    _check(data, "saec")


def code(data):
    """The lowering passes under verification, and the values of the code against `evaluate`."""
    draw = random.Random(zlib.crc32(data.rpartition(b"\n")[2][:4]))
    arithmetic = Arithmetic(is_complex=(roll := draw.random()) < 0.2, is_accurate=roll > 0.97)
    format = draw.choice(["c", "python"])

    def emit(result, observers):
        settings = Settings(format, observers=observers, arithmetic=arithmetic)
        backend(format).emit(result.value, settings)
        return result.value

    with saec.limited(LIMITS):
        outcomes = _outcomes(data, "saec", verify=True, emit=emit, code=arithmetic)
        if outcomes and not any(outcome.status for outcome in outcomes):
            options = {"native": draw.random() < 0.1, "accurate": arithmetic.is_accurate}
            _refuses_or_runs(_check_values, data.decode(), options)


def _check_values(text, options):
    u = saec.compile(text)
    if not isinstance(u, saec.Expr):
        return
    function = saec.lambdify(text, "x y z", **options)
    items = [u]
    while isinstance(items[0], saec.ir.List) and items[0].operands:
        items = [item for row in items for item in row.operands]
    for point in POINTS:
        at = dict(zip("xyz", map(str, point), strict=True))
        _refuses_or_runs(_check_point, text, at, items, function)


def _check_point(text, at, items, function):
    saec.evaluate(text.rpartition("\n")[0] + "\nx + y + z", at)  # or it is not as assumed
    with np.errstate(all="ignore"):
        found = np.ravel(function(*map(float, at.values())))
    for item, ours in zip(items, found, strict=True):
        if (wanted := _real_value(item, at)) is not None and not np.isclose(ours, wanted):
            assert not _is_tame(item, at), f"the code is wrong: it gives {ours} for {item} at {at}"


def _real_value(u, at):
    try:
        return float(saec.evaluate(u, at))
    except ValueError:
        return None


def _is_tame(u, at):
    """Whether every step is real, and of an ordinary size."""
    steps = [v for v in postorder(u, operands_of) if v.children and v.head not in CONDITIONS]
    return all(1e-4 < abs(_real_value(v, at) or 0) < 1e4 for v in steps)


def generated(kind, seed):
    """An input for the target of this kind, from the grammar."""
    draw = random.Random(seed)
    if kind == "wolfram":
        return "\n".join(formulas.wolfram(draw, draw.randint(1, 3)) for _ in range(3)).encode()
    if kind in ("program", "code"):
        return combined.program(draw).encode()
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


TARGETS = {target.__name__: target for target in (source, program, code, wolfram, stored)}
SYNTAXES = {source: "saec", program: "saec", code: "saec", wolfram: "wolfram", stored: "json"}
