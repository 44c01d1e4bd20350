import shlex
from pathlib import Path

import pytest
from fuzz import run as fuzzer
from fuzz import targets

import saec
from saec.reduction.shrinking import Shrinker

WRONG = Path(__file__).parents[3] / "docs/examples/plugin.py"
MODEL = "\n".join([
    "q0 := a*b + 1  # the first",
    "f(u, v) := u^2 + tan(v*omega/2 + q0)*exp(u)",
    *[f"q{k} := q{k // 2}*c{k} + sin(w{k}*t)" for k in range(1, 28)],
    "diff(f(q3, q9) + q20, t)",
])  # fmt: skip
FAULTY = """\
import os
from saec.ir import Call, Power, Sum
from saec.passes import Pass

mine = Pass("mine")

@mine.rule("sin")
def crashes(node):
    return 1/0 if isinstance(node.operands[0], Power) else None

@mine.rule("cos")
def crashes_too(node):
    return [][0]

@mine.rule("exp")
def loops(node):
    return Call("exp", [Sum([node.operands[0], 1])])

@mine.rule("ln")
def dies(node):
    os._exit(9)

@mine.rule("atan")
def is_wrong(node):
    return node.operands[0] if isinstance(node.operands[0], Sum) else None

def register(pipeline):
    return pipeline.insert(mine)
"""


def test_thirty_statements_shrink_to_the_faulty_call(run, tmp_path):
    (tmp_path / "my model.saec").write_text(MODEL)
    errors = run("compile", "my model.saec", "--verify", "--plugin", WRONG, status=3).stderr
    _, *advised = shlex.split(errors.partition("fails in this way, run: ")[2].splitlines()[0])
    done = run(*advised)
    assert done.stdout == "tan(x)\n" and "rule 'tangent' of pass 'sines'" in done.stderr
    assert (tmp_path / "my model.saec").read_text() == MODEL


@pytest.mark.parametrize(
    ("source", "flags", "smallest"),
    [
        ("k := 3; g(u) := 1 + sin((u + b)^k); g(a*c); cos(x)", [], "sin(x^x)"),
        ("a + b; 2*cos(y + 1); sin(x^2)", [], "cos(x)"),
        ("1 + y*exp(a + b*c)", [], "exp(x)"),
        ("u := a + b; v := u^2; 3 + ln(v)*w", [], "ln(x)"),
        ("1 + tan(a) + atan(a*b + c + 7)", ["--verify"], "atan(x + y)"),
        ("a = 1; b = a + Cos[t^2]; b", ["--syntax", "wolfram"], "Cos[x]"),
    ],
    ids=["crash", "first fault", "loop", "death", "wrong", "wolfram"],
)
def test_the_failure_stays_the_same(source, flags, smallest, run, tmp_path):
    (tmp_path / "p.py").write_text(FAULTY)
    limit = ("--limit", "rewrites=200")
    assert run("reduce", "-e", source, "--plugin", "p.py", *limit, *flags).stdout == smallest + "\n"


def test_stored_trees_stay_json(run, tmp_path):
    run("compile", "-e", "a + b; exp(2*tan(a*b))", "--emit", "json", "-o", "in.json")
    run("reduce", "in.json", "--plugin", WRONG, "--verify", "-o", "out.json")
    assert run("compile", "out.json").stdout == "tan(x)\n"


def test_a_command_as_the_test(run, tmp_path):
    (tmp_path / "m.saec").write_text(MODEL)
    assert run("reduce", "m.saec", "--test", "grep -q 'exp('").stdout == "exp(x)\n"
    slow = 'grep -q omega "$1" || sleep 60; case "$1" in */m.saec) ;; *) exit 1;; esac'
    (tmp_path / "m.saec").write_text("omega + 1")
    assert run("reduce", "m.saec", "--test", slow, "--timeout", "0.3").stdout == "omega\n"


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ([], 1, "m.saec does not fail: there is no internal error; give --verify"),
        (["--verify"], 1, "no internal error and no failed verification"),
        (["--test", "false"], 1, "does not fail: on it, false exits with 1"),
        (["--test", "./nowhere"], 2, "cannot run ./nowhere"),
        (["--test", "true", "-o", "m.saec"], 2, "would replace the source file"),
        (["-e", "x"], 2, "takes one input"),
    ],
)
def test_what_does_not_fail_is_left_alone(flags, status, message, run, tmp_path):
    (tmp_path / "m.saec").write_text("x + x\n1 +* 2")
    done = run("reduce", "m.saec", *flags, status=status)
    assert message in done.stderr and not done.stdout
    assert (tmp_path / "m.saec").read_text() == "x + x\n1 +* 2"


def has_secant(text):
    try:
        return "sec(" in str(saec.compile(text))
    except saec.SaecError:
        return False


def test_definitions_are_inlined_where_no_part_fails_alone():
    assert Shrinker(MODEL, "saec", has_secant).run() == "diff(tan(x), x)\n"


def test_a_long_statement_takes_few_trials():
    terms = [f"f{k}(a, b)" for k in range(2000)]
    shrinker = Shrinker(" + ".join(terms), "saec", lambda text: "f77(" in text and "f1500(" in text)
    assert shrinker.run() == "f77(x) + f1500(x)\n"
    assert shrinker.tests < 300


def test_what_cannot_be_parsed_shrinks_as_text():
    assert Shrinker("a + b\nf(x, 1 +* 2) + y", "saec", lambda text: "+*" in text).run() == "+*\n"


def test_the_fuzzer_shrinks_what_it_finds(monkeypatch, capsys):
    def check_formats(u, setting):
        if "sec(" in str(u):
            raise RuntimeError("a planted fault")

    monkeypatch.setattr(targets, "check_formats", check_formats)

    fuzzer.attempt(targets.source, b"1 + y*sec(a*b + 2)^2")
    assert "reduced: b'sec(x)\\n'" in capsys.readouterr().out
