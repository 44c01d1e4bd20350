"""Finding what a pass changed: the printing options, and the cut of a picture."""

import formulas
import pytest
from hypothesis import given
from seeded import draws

import saec
from saec.backends.outline import outline
from saec.ir.traversal import tree_size

WIDE = " + ".join(f"f{k}(a, b, g(c))" for k in range(300))


def printed(run, source, *flags, status=0):
    lines = run("compile", "-e", source, *flags, status=status).stderr.splitlines()
    return [
        line.removeprefix("*** statement 1 (<source>:1), ").removesuffix(" ***") for line in lines
    ]


def test_only_the_named_passes_are_printed(run):
    flags = ("--print-before", "product", "--print-after", "sum", "--print-after", "parse")
    assert printed(run, "x*x + x^2", *flags) == [
        "after parse", "x*x + x^2",
        "round 1, before product", "x*x + x^2",
        "round 1, after sum", "2*x^2",
    ]  # fmt: skip


def test_the_tree_is_printed_before_a_pass_that_fails(run):
    lines = printed(run, "degree(x + x, 1 + 1)", "--print-before", "polynomial", status=1)
    assert lines[:2] == ["round 1, before polynomial", "degree(2*x, 2)"]


def test_a_diff_shows_only_what_changed(run):
    lines = printed(run, f"[{WIDE.replace(' + ', ', ')}, h(y*y, z), h(2 + 3, y*y)]", "--print-diff")
    assert lines == [
        "round 1, changes by fold: add_numbers", "- 2 + 3", "+ 5",
        "round 1, changes by product: merge_equal_bases", "- y*y", "+ y^2",
    ]  # fmt: skip
    lines = printed(run, "a + b + c + d + d + f + g + h", "--print-diff")
    assert lines[-2:] == ["- … + d + d + …", "+ … + 2*d + …"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--print-after sun", "Did you mean 'sum'?"),
        ("--print-before parse", "no tree before"),
        ("--print-after cse", "only for --emit c or python"),
        ("--stop-after hornet", "Did you mean 'horner'?"),
    ],
)
def test_a_wrong_pass_is_wrong_usage(flags, message, run):
    assert message in run("compile", "-e", "x", *flags.split(), status=2).stderr


@pytest.mark.parametrize("emit", ["c", "python"])
def test_lowering_is_watched_like_any_pass(emit, run, tmp_path):
    source, code = "sin(x)^2 + sin(x)^3", ("--emit", emit)
    assert printed(run, source, *code, "--print-before", "powers", "--print-after", "cse") == [
        "lowering, before powers", "sin(x)^2*(1 + sin(x)*1)",
        "lowering, after cse", "[t0 = sin(x), (t0*t0)*(1 + t0)]",
    ]  # fmt: skip
    assert "- sin(x)*1" in printed(run, source, *code, "--print-diff")
    done = run("compile", "-e", source, *code, "--stop-after", "powers", "--dump", "d", "--verify")
    assert done.stdout == "(sin(x)*sin(x))*(1 + sin(x))\n"
    assert max((tmp_path / "d").iterdir()).name.endswith("-powers.svg")
    assert (
        run("compile", "-e", source, "--stop-after", "horner", "--emit", "sexpr").stdout[:2] == "(*"
    )
    assert run("passes", *code).stdout.splitlines()[-1].startswith("cse ")


def cut_after(name, source, most):
    stage = next(s for s in saec.trace(source) if s.changed and s.name == name)
    return stage, outline(stage.after, most, stage=stage).vertices


def accounts_for(vertices, tree):
    hidden = [int(v.label.split()[1].replace(",", "")) for v in vertices if v.kind == "hidden"]
    return len(vertices) - len(hidden) + sum(hidden) == tree_size(tree)


@pytest.mark.parametrize(
    "source",
    [
        WIDE.replace("f170(a, b, g(c))", "f170(a, b, g(q*q))"),
        "f(a, g(b), " * 1500 + "q*q" + ")" * 1500,
        f"[{WIDE}, {'h(' * 40}q*q{')' * 40}, {WIDE}]",
    ],
    ids=["wide", "deep", "both"],
)
@pytest.mark.parametrize("most", [30, 200])
def test_a_cut_keeps_the_change_and_folds_the_rest(source, most):
    stage, vertices = cut_after("product", source, most)
    assert [v.label for v in vertices if v.changed] == ["^", "2"]
    assert "q" in [v.label for v in vertices]
    assert len(vertices) <= min(most, 80) and accounts_for(vertices, stage.after)


@given(draws)
def test_a_cut_of_any_stage_is_bounded_and_shows_a_change(draw):
    source = f"[expand((1 + x - y)^7), diff({formulas.expression(draw, 4)}, x)]"
    most = draw.randint(2, 120)
    for stage in (s for s in saec.trace(source) if s.changed):
        vertices = outline(stage.after, most, stage=stage).vertices
        assert len(vertices) <= most and accounts_for(vertices, stage.after)
        assert most < 30 or any(v.changed for v in vertices)
        assert len(outline(stage.after, most, share=True, stage=stage).vertices) <= most
