import random
import shutil
from itertools import pairwise
from xml.etree import ElementTree

import formulas
import pytest
from hypothesis import given
from seeded import draws

import saec
from saec.backends.outline import outline
from saec.ir import Power, Product, Sum
from saec.ir.traversal import tree_size
from saec.passes import STANDARD, Pass, Rule
from saec.passes.engine.operators import OPERATORS

HOSTILE = "<script>alert(1)<\\script>\"'&amp;\\N"


def with_rule(pass_name, target, rewrite):
    changed = STANDARD[pass_name].copy()
    changed.rules.insert(0, Rule("slip", "A wrong rule.", rewrite, (target,)))
    return STANDARD.replace(changed)


@pytest.mark.parametrize(
    ("pass_name", "target", "wrong", "right", "source"),
    [
        ("power", Power, "sqrt(x^2)", "x", "1 + f(sqrt(x^2))"),
        ("derivative", "diff", "diff(cos(x), x)", "sin(x)", "diff(x*cos(x), x)"),
        ("series", "taylor", "taylor(sin(x), x, 3)", "x + x^3/6", "taylor(sin(x), x, 3)"),
        ("rational", "gcd", "gcd(x, x^2)", "1", "gcd(x, x^2)"),
        ("logic", saec.ir.Connective, "p and q", "p", "p and q"),
    ],
)
def test_a_wrong_rule_is_caught_and_named(pass_name, target, wrong, right, source):
    site = saec.parse(wrong)
    site = site.rebuild(tuple(map(saec.compile, site.operands)))
    pipeline = with_rule(
        pass_name, target, lambda node: saec.compile(right) if node is site else None
    )
    with pytest.raises(
        saec.VerificationError, match=f"rule 'slip' of pass '{pass_name}'"
    ) as caught:
        saec.trace(source, pipeline=pipeline, verify=True)
    assert f"rewrote {wrong} to {right}" in str(caught.value)


def test_a_result_that_is_no_sae_is_caught():
    lazy = STANDARD["sum"].copy()
    lazy.rules = [rule for rule in lazy.rules if rule.name != "sort_terms"]
    with pytest.raises(saec.VerificationError, match="terms are sorted"):
        saec.trace("y + x", pipeline=STANDARD.replace(lazy), verify=True)


def test_sound_runs_raise_no_alarm(run):
    draw = random.Random(7)
    lines = [
        draw.choice(["{}", "diff({}, x)", "expand({})", "together({})"]).format(
            formulas.expression(draw, 3)
        )
        for _ in range(2000)
    ]
    checked, unchecked = (
        int(word.replace(",", ""))
        for word in run("compile", "-", "--verify", input="\n".join(lines))
        .stderr.splitlines()[-1]
        .split()[1:5:3]
    )
    assert checked > 20 * unchecked


def test_what_has_no_check_is_reported(run):
    assert (
        "unchecked: 'degree' of pass 'polynomial'"
        in run("compile", "-e", "degree(x, x)", "--verify").stderr
    )


def test_each_stage_is_the_tree_that_the_next_pass_received():
    seen, spy = [], Pass("spy")
    spy.rule(Sum, Product)(seen.append)
    found = saec.trace("2*(x + 1) + 1*(x + 1)", pipeline=STANDARD.insert(spy))
    assert found[0].before is found.input
    assert all(a.after is b.before for a, b in pairwise(found))
    assert found.result in seen


def test_dumps_are_the_trees_of_stop_after(run, tmp_path):
    source = "diff(x*x^2, x) - 2/4"
    run("compile", "-e", source, "--dump", "d", "--dump-format", "dot")
    dumps = sorted((tmp_path / "d").iterdir())
    for path, name in zip(dumps, ["parse", *[p.name for p in STANDARD][:9]], strict=False):
        assert name in path.name
        assert (
            run("compile", "-e", source, "--stop-after", name).stdout.strip() + '"'
            in path.read_text()
        )
    assert len(dumps) > 10


@pytest.mark.parametrize("format", ["dot", "svg", "png"])
def test_a_dump_removes_only_its_own_stale_files(format, tmp_path):
    first = saec.trace("diff(x*sin(2*x), x)").dump(tmp_path, format)
    kept = [tmp_path / f"001-099-mine.{format}", tmp_path / "notes.txt", first[-1]]
    shutil.copy(first[0], kept[0])
    kept[1].write_text("mine")
    kept[2].write_bytes(kept[2].read_bytes() + b"edited")
    second = saec.trace("x").dump(tmp_path, format)
    assert sorted(tmp_path.iterdir()) == sorted([*kept, *second])


@given(draws)
def test_an_outline_is_bounded_and_accounts_for_every_node(draw):
    u, most = (
        saec.compile(f"[{formulas.expression(draw, 4)}, expand((1 + x + y)^7)]"),
        draw.randint(2, 400),
    )
    vertices = outline(u, most).vertices
    hidden = [int(v.label.split()[1].replace(",", "")) for v in vertices if v.kind == "hidden"]
    assert len(vertices) <= most
    assert len(vertices) - len(hidden) + sum(hidden) == tree_size(u)
    assert len(outline(u, most, share=True).vertices) <= most


def test_operands_are_drawn_in_order(run):
    svg = ElementTree.fromstring(
        run("compile", "-e", "f(c, g(b, a), d); h(z, y, x)", "--emit", "svg").stdout
    )
    places = {
        text.text: float(text.get("x")) for text in svg.iter("{http://www.w3.org/2000/svg}text")
    }
    assert places["c"] < places["g"] < places["d"] and places["b"] < places["a"]
    assert places["z"] < places["y"] < places["x"]


def test_only_what_changed_is_highlighted():
    stage = next(stage for stage in saec.trace("f(y, x*x)") if stage.changed)
    assert [v.label for v in outline(stage.after, 50, stage=stage).vertices if v.changed] == [
        "^",
        "2",
    ]


def test_a_hostile_file_name_stays_text(run, tmp_path):
    (tmp_path / HOSTILE).write_text(f"x + x  # {HOSTILE}")
    run("compile", HOSTILE, "--dump", "d")
    svg = ElementTree.parse(min((tmp_path / "d").iterdir()))
    assert f"{HOSTILE}:1, as parsed (BAE)" in [element.text for element in svg.iter()]


def test_time_and_print_options(run):
    done = run("compile", "-e", "x + x", "--print-after-all", "--time-passes")
    assert done.stdout == "2*x\n"
    assert done.stderr.count("*** statement 1 (<source>:1), round 1") == len(STANDARD.passes)
    assert next(line for line in done.stderr.splitlines() if line.startswith("sum ")).split()[
        -2:
    ] == ["1", "3"]


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("gcd", "1"),
        ("gcd", "x + y"),
        ("gcd", "4*x + 4*y"),
        ("gcd", "x - y"),
        ("lcm", "0"),
        ("lcm", None),
    ],
)
def test_the_check_of_a_gcd_takes_no_gcd(name, wrong, monkeypatch):
    """Not even a fault in the operator itself, whatever it is asked, gets past."""
    operands = "2*x^2 - 2*y^2, 4*x^2 + 8*x*y + 4*y^2"
    right, entry = saec.compile(f"{name}({operands})"), OPERATORS[name]
    assert saec.trace(f"{name}({operands})").verify() == {}
    one, result = saec.compile("1"), right * 3 if wrong is None else saec.compile(wrong)
    monkeypatch.setattr(entry, "function", lambda u, v: result if "x^2" in str(u) else one)
    with pytest.raises(saec.VerificationError, match=f"rule '{name}'"):
        saec.trace(f"{name}({operands})", verify=True)
