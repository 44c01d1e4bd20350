import pickle
import re
from pathlib import Path

import formulas
import oracle
import pytest
from hypothesis import given
from seeded import draws

import saec
from saec.inspection.lesson import Lesson
from saec.inspection.narrator import working_pieces
from saec.inspection.tidying import untidy_nodes
from saec.ir import Call, Relation
from saec.ir.printing.text import TextPrinter
from saec.ir.printing.textbook import Textbook
from saec.passes import STANDARD, Pass
from saec.passes.engine import workings

GOLDEN = Path(__file__).parents[2] / "golden"


@pytest.mark.parametrize("format", ["text", "markdown", "latex"])
def test_the_exercises(format, run):
    done = run("explain", "exercises.saec", "--emit", format, cwd=GOLDEN)
    assert done.stdout == (GOLDEN / f"exercises.{format}").read_text("utf-8")


def test_all_gives_every_rewrite(run):
    source = "diff(x^2*sin(3x), x)"
    counts = [
        len(re.findall(r"^ +\d+\. ", run("explain", "-e", source, *flags).stdout, re.M))
        for flags in ([], ["--all"])
    ]
    assert counts == [4, len(saec.trace(source).steps)]


def exercise(draw):
    small = {"atoms": [*"xxxy123"], "exponents": ["2", "3", "(-1)", "(1/2)"]}
    waves = formulas.expression(draw, 3, ("sin", "cos", "tan"), ["x", "x", "(2*x)", "y"], ["2"])
    fraction = f"{formulas.polynomial(draw, 'x')}/({formulas.polynomial(draw, 'x')}*(x - 1)^2)"
    return draw.choice([
        f"diff({formulas.expression(draw, 3, ('sin', 'exp', 'ln', 'atan'), **small)}, x)",
        formulas.expression(draw, 4),
        f"factor({formulas.polynomial(draw)}*{formulas.polynomial(draw)} + x*y - y)",
        f"apart({fraction}, x)", f"cancel({fraction} + 1/(x - 1))",
        f"trigsimp({formulas.disguised(draw)[1]})", f"trigsimp(sin(x)^2*({waves}) + 1/cos(x))",
        f"simplify({formulas.expression(draw, 3, ('sin', 'cos', 'exp'), **small)})",
    ])  # fmt: skip


def as_read(u):
    """What a reader takes the printed tree to be."""
    return saec.compile(TextPrinter(untidy_nodes(u), Textbook()).print(u))


def is_law(left, right):
    """The oracle has no value for the u of an identity that is quoted."""
    return "(u)" in str(left) and oracle.agree(
        *(saec.substitute(v, "u", "x") for v in (left, right))
    )


@given(draws)
def test_every_line_is_true_as_printed(tally, draw):
    found = saec.trace(exercise(draw))
    with tally:
        if found.result is saec.ir.UNDEFINED:
            raise oracle.DoubtError
        for move in Lesson(found.stages).moves():
            claims = [
                (move.before, move.after),
                *[(found.result, move.whole)] * (move.whole is not None),
            ]
            pieces = [piece for line in move.details for piece in working_pieces(line)]
            claims += [piece.operands for piece in pieces if isinstance(piece, Relation)]
            for left, right in ([as_read(u) for u in claim] for claim in claims):
                assert left is right or is_law(left, right) or oracle.agree(left, right)


@given(draws)
def test_no_step_shows_bookkeeping(draw):
    text = saec.trace(exercise(draw).replace("(-1)", "2")).explain().partition("\n")[2]
    assert not re.search(r"\[flatten\]|in order|\b1\^\(-1\)|\^1\b(?![/.])|(?<!\w)\(-1\)\*", text), (
        text
    )


@given(draws)
def test_the_series_that_are_told_are_those_of_their_parts(draw):
    source = formulas.expression(
        draw, 3, ("sin", "exp", "atan"), ["x", "x", "(1 + x)", "2"], ["2", "3"]
    )
    lines = [line for step in saec.trace(f"series({source}, x, 3)").steps for line in step.details]
    for u, known, rest in (line.formulas for line in lines if "O(" in line):
        order = int(saec.compile(f"x*diff({rest}, x)/({rest})"))
        assert saec.cancel(saec.series(u, "x", order - 1) - known) == 0


def test_a_search_tells_only_the_way_that_it_took():
    (step,) = [s for s in saec.trace("simplify((x^2 - 1)/(x - 1) + sin(y)^4)").steps if s.details]
    assert [line.split(":")[0] for line in step.details] == ["cancel the common factor -1 + x"]
    assert pickle.loads(pickle.dumps(step.details))[0].formulas == step.details[0].formulas


def test_nothing_is_told_when_nobody_reads(monkeypatch):
    class Timer(saec.passes.Observer):
        _reads_details = False

    heard, listener = [], workings._listener
    monkeypatch.setattr(workings, "_listener", lambda: heard.append(listener()) or heard[-1])
    source = (
        "[apart(1/(x^2 - 1), x), factor(2*x^2 - 2), taylor(exp(x), x, 2), simplify(tan(x)*cos(x))]"
    )
    assert STANDARD.run(saec.parse(source), [Timer()]) is saec.compile(source)
    assert heard and set(heard) == {None}


def test_a_rule_of_the_users_is_never_folded_away():
    mine = Pass("mine")

    @mine.rule("f")
    def swap(node):
        """<b>$x_1$ & 100% \\evil `z`"""
        return Call("g", node.operands)

    found = saec.trace("f(x + x)", pipeline=STANDARD.insert(mine))
    assert "[mine] <b>$x_1$" in found.explain()
    assert r"\<b\>\$x\_1\$ \& 100% \\evil \`z\`" in found.explain("markdown")
    assert r"$<$b$>$\$x\_1\$ \& 100\% \textbackslash{}evil" in found.explain("latex")


def test_it_goes_on_through_lowering(run):
    text = run("explain", "-e", "x^3 + x^2", "--emit", "c").stdout
    assert "[horner]" in text and text.endswith("return x * x * (1.0 + x);\n}\n")
