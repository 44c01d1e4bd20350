"""Record what a release offers and what it writes, for `test_promises.py` to hold later ones to.

    record.py FOLDER

Run it once, with the release installed, and name the folder after the release's commit. It uses
nothing but the public interface and the command. A recording is never changed afterwards.
"""

import base64
import contextlib
import inspect
import json
import pickle
import re
import subprocess
import sys
import warnings
from pathlib import Path

import saec
import saec.ir
import saec.passes
from saec.ir import Call, Number, Power, Product, Symbol
from saec.passes import STANDARD, Pass

#: Statements with every kind of node, and with names that a later release might want for itself.
SOURCE = """\
half := x/2
half
2^100 - sin(α)^2/3 + n!
[a, {c, b}, x < 1 and not p, true, Undefined, pi, sqrt(-1), exp(1)]
expand((1 + x - 2*y/3 + sin(x))^6)
subs(diff(f(x, y), x, 2), x, 3)
diff(abs(x)*tan(x)*atan(x), x)
taylor(g(x)/(1 - x), x, 2)
asinh(x, y) + atan2(x) + Atan2(x, y, z) + arsinh() + sign(x, y) + dot(x)
asinh + atan2*sign + min^2 + e^x + I*E + gamma(beta)
asinh x + atan2 y
atan2(u) := u + 1
atan2(x) + atan2(2)
"""
WOLFRAM = "D[x^2 Sin[x], x]\nasinh[x, y] + atan2[x]\n{Sqrt[8], Log[2, x], ArcTan[1], E^x}\n"
WOLFRAM += "ArcSinh[u_] := u + 1\nArcSinh[2]\n"
#: Operators of a partial pipeline, and the flags that change a result.
RUNS = [
    ["compile", "-e", "x*x - 2/4 + x^2", "--passes", "flatten,product", "--emit", "sexpr"],
    ["compile", "-e", "expand((x + x + 1)^2)", "--passes", "expand", "--emit", "sexpr"],
    ["compile", "-e", "diff(x*x, x) - 1", "--passes", "sum,derivative,flatten"],
    ["compile", "-e", "a - b/c", "--stop-after", "flatten", "--emit", "sexpr"],
    ["compile", "-e", "(x + 1)^2", "--apply", "expand", "--order", "descending"],
    ["compile", "-e", "sin(x, y)"],
    ["compile", "-e", "2^1000", "--limit", "digits=100"],
    ["compile", "--passes", "nothing", "-e", "x"],
    ["eval", "-e", "sqrt(x)", "--at", "x=2", "--digits", "30"],
    *[
        ["compile", "-e", "x", "-o", "/dev/null", "--emit", name]
        for name in ("text", "latex", "c", "python", "tree", "dot", "svg", "png")
    ],
]

LOGS = Pass("logs")


@LOGS.rule("ln")
def log_of_power(node):
    match node:
        case Call(_, [Power(u, Number() as n)]):
            return Product([n, Call("ln", [u])])


def command(*arguments, folder=None):
    done = subprocess.run(
        [sys.executable, "-m", "saec", *arguments],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
    )
    return done.returncode, done.stdout


def parameters(function):
    """Name, kind and default of each parameter."""

    def default(p):
        return None if p.default is p.empty else re.sub(r"<.*>", "<object>", repr(p.default))

    with contextlib.suppress(TypeError, ValueError):
        found = inspect.signature(function).parameters.values()
        return [[p.name, p.kind.name, default(p)] for p in found]


def public_objects():
    """By dotted name, with the methods and fields of the classes."""
    found = {name: getattr(saec, name) for name in dir(saec)}
    for module in (saec.ir, saec.passes):
        found |= {f"{module.__name__[5:]}.{name}": getattr(module, name) for name in module.__all__}
    for name, value in list(found.items()):
        for base in value.__mro__ if isinstance(value, type) else ():
            members = vars(base) if base.__module__.startswith("saec") else ()
            own = set(members) - {"host", "key", "settled"}  # the IR's own bookkeeping
            found |= {f"{name}.{m}": getattr(value, m) for m in own if not m.startswith("_")}
    return dict(sorted(found.items()))


def interface():
    objects = public_objects()
    classes = {name: value for name, value in objects.items() if isinstance(value, type)}
    return {
        name: {
            "parameters": parameters(value) if callable(value) else None,
            "bases": [
                b for b, base in classes.items() if name in classes and base in value.__mro__
            ],
        }
        for name, value in objects.items()
    }


def flags():
    """The options of each command, and the choices that its help lists."""
    found = {}
    for name in re.findall(r"^    (\w+)", command("--help")[1], re.M):
        text = command(name, "--help")[1]
        options = re.findall(r"(?:^  |, )(--?[a-z][-a-z]*)", text, re.M)
        choices = [c for group in re.findall(r"\{(.*?)\}", text) for c in group.split(",")]
        found[name] = sorted({*options, *choices})
    return found


def caught(task):
    try:
        task()
    except saec.SaecError as error:
        return error


def stored_objects():
    """What a user may well have pickled."""
    x, ordinary = Symbol("x"), "diff(x^2*ln(exp(2))*abs(-pi)*cos(-x), x) - [1/2, sin(pi)]"
    trace = saec.trace(f"[{ordinary}, {{b, a}}, p and not (not q) and 1 < 2]")
    own = saec.passes.Pipeline([*STANDARD.passes[:5], LOGS])
    statements = [line for line in SOURCE.splitlines()[2:-3] if ":=" not in line]
    return {
        "expressions": [saec.compile(line) for line in statements],
        "as typed": saec.parse("-(a - b)/c + x*x"),
        "keys": {x: saec.compile("x + 1"), saec.pi: Number(3)},
        "limits": saec.Limits(digits=7),
        "flaw": saec.ir.find_flaw(saec.parse("x + x")),
        "functions": [saec.diff, saec.compile, saec.trace, saec.to_sympy, saec.limited],
        "classes": [v for v in public_objects().values() if isinstance(v, type)],
        "stages": trace.stages,
        "trace": saec.trace("ln(x^2) + ln(x)", pipeline=own),
        "pass": LOGS,
        "pipeline": own,
        "errors": [
            caught(lambda: saec.compile("1 +* 2")),
            caught(lambda: saec.compile("9^9^9")),
            caught(lambda: saec.first(x)),
            caught(lambda: x**10**30 * 0.5),
            caught(lambda: Number(9) ** 9**9),
            caught(lambda: saec.series("abs(x)", x, 1)),
            caught(lambda: saec.gcd("1/(4*atan(1/5) - atan(1/239) - pi/4)", x)),
            caught(lambda: saec.trace("ln(x^2)", pipeline=STANDARD.insert(LOGS), verify=True)),
        ],
    }


def described(value):
    """All that the public interface shows of a stored object, as plain data."""
    if isinstance(value, saec.Expr):
        return [type(value).__name__, saec.emit(saec.ir.List([value]), "sexpr")]
    if isinstance(value, saec.SaecError):
        kinds = [
            n for n in dir(saec) if n.endswith("Error") and isinstance(value, getattr(saec, n))
        ]
        return [kinds, str(value), described(value.node)]
    if isinstance(value, saec.Trace):
        return [described(value.input), described(value.stages), str(value.result)]
    if isinstance(value, saec.passes.Pipeline):
        return [described(value.passes), str(value.run(saec.parse("ln(y^3) - ln(y)")))]
    if isinstance(value, Pass):
        return [value.name, described(value.rules)]
    if isinstance(value, saec.passes.Rule):
        return [value.name, value.summary, callable(value.rewrite), described(value.targets)]
    if isinstance(value, tuple | list | dict):
        return list(map(described, value.items() if isinstance(value, dict) else value))
    return value.__name__ if callable(value) else value


def save(path, rows):
    lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in rows.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def record(folder):
    folder.mkdir()
    (folder / "source.saec").write_text(SOURCE, "utf-8")
    (folder / "source.wl").write_text(WOLFRAM, "utf-8")
    for name, options in [("sae.json", []), ("bae.json", ["--stop-after", "parse"])]:
        command("compile", "source.saec", "--emit", "json", "-o", name, *options, folder=folder)
    runs = [["compile", name] for name in ("source.saec", "source.wl", "sae.json", "bae.json")]
    runs += [
        ["compile", "source.wl", "--emit", "wolfram"],
        ["compile", "sae.json", "--emit", "json"],
    ]
    save(folder / "runs.json", {json.dumps(a): command(*a, folder=folder) for a in [*runs, *RUNS]})
    save(folder / "interface.json", interface())
    save(folder / "flags.json", flags())
    pickles = {
        name: [described(value), base64.b85encode(pickle.dumps(value)).decode()]
        for name, value in stored_objects().items()
    }
    save(folder / "pickles.json", pickles)


if __name__ == "__main__":
    # The pickles name this module, so it must have the name under which the tests import it.
    sys.path.insert(0, str(Path(__file__).parent.parent))
    from promises import record as recorder

    warnings.simplefilter("ignore")
    recorder.record(Path(sys.argv[1]))
