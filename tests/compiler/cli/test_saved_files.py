"""Rules, preludes and plugins mean the same however an editor has saved them."""

import codecs

import pytest

RULES = """\
# Règles
assume(θ > 0)
half(α) := α/2
rule double(α): sin(2*α) → 2*sin(α)*cos(α)
use(double)
"""
PLUGIN = """\
# Règles
from saec.passes import Pass

mine = Pass("mine", "règle")
mine.rule("twice")(lambda node: 2 * node.operands[0])


def register(pipeline):
    return pipeline.insert(mine)
"""
WAYS = {
    "UTF-8 with a mark, CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16, CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big end": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "a code page in a comment": lambda text: b"# caf\xe9\n" + text.encode(),
}


@pytest.mark.parametrize("way", WAYS)
def test_rules_and_a_plugin(way, run, tmp_path):
    (tmp_path / "rules.saec").write_bytes(WAYS[way](RULES))
    (tmp_path / "mine.py").write_bytes(WAYS[way](PLUGIN))
    source = "sin(twice(x)); half(sqrt(θ^2))"
    done = run("compile", "--load", "rules.saec", "--plugin", "mine.py", "-e", source)
    assert done.stdout == "2*cos(x)*sin(x)\nθ/2\n"


def test_a_plugin_may_name_its_code_page(run, tmp_path):
    (tmp_path / "mine.py").write_text("# coding: cp1252\n" + PLUGIN, "cp1252")
    assert "règle" in run("passes", "--plugin", "mine.py").stdout


def test_the_encoding_of_the_users_files_is_not_that_of_a_prelude(run, tmp_path):
    (tmp_path / "f.saec").write_text("i^2", "utf-16-be")
    done = run("compile", "f.saec", "--encoding", "utf-16-be", "--load", "textbook")
    assert done.stdout == "-1\n"
