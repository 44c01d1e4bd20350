from pathlib import Path

import pytest

WRONG = Path(__file__).parents[3] / "docs/examples/plugin.py"
DOUBLING = """\
from neighbour import FACTOR
from saec.passes import Pass

mine = Pass("mine", "carry out twice(…)")

@mine.rule("twice")
def twice(node):
    return node.operands[0] * FACTOR

def register(pipeline):
    return pipeline.insert(mine)
"""


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "plugins").mkdir()
    (tmp_path / "plugins/neighbour.py").write_text("FACTOR = 2")
    (tmp_path / "plugins/mine.py").write_text(DOUBLING)
    return "--plugin", "plugins/mine.py"


@pytest.mark.parametrize(
    ("arguments", "given", "shown"),
    [
        (["compile", "-e", "taylor(twice(exp(x)), x, 1)"], "", "2 + 2*x\n"),
        (["compile", "-", "--jobs", "2"], "twice(x)\ntwice(y)", "2*x\n2*y\n"),
        (["compile", "-e", "twice(x) + x", "--stop-after", "mine"], "", "2*x + x\n"),
        (["compile", "-e", "twice(x) + x", "--passes", "mine"], "", "2*x + x\n"),
        (["explain", "-e", "twice(x)"], "", "[mine] twice"),
        (["report", "-e", "twice(x)"], "", '["mine",1,'),
        (["eval", "-e", "twice(x); twice(9^9^9)", "--at", "x=4"], "", "8\n8.5624"),
        (["passes"], "", "mine          carry out twice(…)\n"),
        (["repl"], "twice(x)\n:explain", "2*x\ntwice(x)\n  1. [mine]"),
        (["kernel"], "twice[x] + 1", "1 + 2*x\n"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_every_command_uses_the_pipeline(arguments, given, shown, plugin, run):
    assert shown in run(*arguments, *plugin, input=given).stdout


def test_dumps_and_verification(plugin, run, tmp_path):
    flags = (*plugin, "--plugin", WRONG, "--verify", "--dump", "d")
    errors = run("compile", "-e", "tan(twice(x))", *flags, status=3).stderr
    assert "verification failed in rule 'tangent' of pass 'sines'" in errors
    assert [p.stem.split("-")[-1] for p in sorted((tmp_path / "d").iterdir())][-2:] == [
        "mine",
        "sines",
    ]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (None, "p.py: cannot read: No such file"),
        ("x = 1\ndef register(:", "p.py:2: SyntaxError"),
        ("\n\nimport nowhere", "p.py:3: ModuleNotFoundError"),
        ("import sys\nsys.exit(0)", "p.py:2: SystemExit"),
        ("x = 1", "p.py:1: it defines no function register"),
        ("\ndef register():\n    pass", "p.py:2: register() takes 0"),
        ("def register(p):\n    p = p\n    return 1/0", "p.py:3: ZeroDivisionError"),
        ("def register(p):\n    return p['sun']", "p.py:2: there is no pass 'sun'"),
        ("def register(p):\n    return p.insert(len)", "p.py:2: TypeError: a pipeline is made of"),
        (
            "\n\ndef register(p):\n    p.select([])",
            "p.py:3: register(pipeline) must return a Pipeline",
        ),
        ("x = 1\0", "p.py:1: "),
    ],
)
def test_a_bad_plugin_gets_one_line_with_its_place(code, message, run, tmp_path):
    if code is not None:
        (tmp_path / "p.py").write_text(code)
    (tmp_path / "out").write_text("kept")
    done = run("compile", "-e", "x", "--plugin", "p.py", "-o", "out", status=1)
    assert done.stderr.startswith(f"saec: error: plugin {message}") and done.stderr.count("\n") == 1
    assert (tmp_path / "out").read_text() == "kept"


def test_a_rule_that_crashes_is_located(plugin, run):
    errors = run("compile", "-e", "twice()", *plugin, status=3).stderr
    assert "rule 'twice' of pass 'mine' crashed" in errors and "at mine.py:8" in errors
