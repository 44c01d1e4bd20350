"""Every example in the manual runs: `console` blocks in a shell, and `pycon` blocks as doctests."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

import saec

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


@pages_with("console")
def test_commands(page, tmp_path):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, wanted = example.partition("\n")
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=env,
            encoding="utf-8",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert doctest.OutputChecker().check_output(wanted, done.stdout, FLAGS), (
            f"{command}\n{done.stdout}"
        )


@pages_with("pycon")
def test_python(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.S)
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "example", sorted(ROOT.glob("docs/examples/*.[sw][al]*")), ids=lambda p: p.name
)
def test_example_matches_its_golden_file(example, run):
    golden = ROOT / "tests/golden" / f"{example.name}.txt"
    assert run("compile", example, "--verify").stdout == golden.read_text("utf-8")


COMPARED = re.findall(
    r"^\| `(.*?)` \| `(.*?)` \| `(.*?)` \| `.*?` \| `(.*?)` \|$",
    (ROOT / "docs/others.md").read_text("utf-8"),
    re.M,
)


@pytest.mark.parametrize(("ours", "result", "in_sympy", "in_wolfram"), COMPARED)
def test_the_table_for_users_of_other_systems(ours, result, in_sympy, in_wolfram):
    u = saec.compile(ours)
    assert str(u) == result
    for theirs in (
        saec.from_sympy(sympy.sympify(in_sympy)),
        saec.compile(in_wolfram, syntax="wolfram"),
    ):
        if isinstance(u, saec.ir.Set):
            assert set(u) == set(theirs)
        else:
            assert saec.expand(u - theirs) == 0
