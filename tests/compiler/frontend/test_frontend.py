import codecs
import re
import subprocess
import sys

import formulas
import oracle
import pytest
from hypothesis import given
from seeded import draws, sources

import saec
from saec.frontend import grammar
from saec.frontend.ply_tables import build_tables
from saec.wolfram import grammar as wolfram_grammar

CLEAN = "# café\né := x^2 - 1\n2*é + sin(x)\n"


@pytest.mark.parametrize("module", [grammar, wolfram_grammar])
def test_no_conflicts(module):
    tables = build_tables(module)
    assert (tables.sr_conflicts, tables.rr_conflicts) == ([], [])


@pytest.mark.parametrize(
    ("source", "tree"),
    [
        ("1 - 2 - 3", "(- (- 1 2) 3)"),
        ("-x^2*y", "(* (- (^ x 2)) y)"),
        ("a^b^2+c^2^3", "(+ (^ a (^ b 2)) (^ c (^ 2 3)))"),
        ("x^2**3/2x", "(* (/ (^ x (^ 2 3)) 2) x)"),
        ("2^3! + x^2.5", "(+ (^ 2 (! 3)) (^ x 5/2))"),
        ("not a < b or c and d", "(or (not (< a b)) (and c d))"),
    ],
)
def test_the_tree_as_typed(source, tree):
    assert saec.emit(saec.parse(source), "sexpr") == tree


def test_every_error_is_reported_and_sound_statements_print(run):
    done = run("compile", "-", input="1 + 1\na := (2 +\nsin x\na + 1\nb := 3 +\n 4; b\n", status=1)
    assert done.stdout == "2\n7\n"
    places = [line.split(": ")[:2] for line in done.stderr.splitlines() if line.startswith("<")]
    assert places == [["<stdin>:2:6", "error"], ["<stdin>:3:1", "error"], ["<stdin>:4:1", "note"]]


@pytest.mark.parametrize(
    "data",
    [
        *[
            CLEAN.encode(codec)
            for codec in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le")
        ],
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(" ", "\xa0\u200b\t").encode(),
        CLEAN.replace("é", "e\u0301", 2).encode(),
        "é ：＝ 𝑥² − １\n２×é ＋ ｓｉｎ（ｘ）".encode(),
        CLEAN.replace("\né", "\nq").replace("*é", "*q").encode("cp1252"),
    ],
)
def test_files_as_people_save_them(data, run, tmp_path):
    (tmp_path / "f").write_bytes(data)
    assert run("compile", "f").stdout == "sin(x) + 2*(-1 + x^2)\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (CLEAN.encode("cp1252"), "--encoding"),
        (b"1,5*x", "decimal comma"),
        (rb"\frac{1}{2}", "LaTeX"),
        (b"Equations of motion", "prose"),
        (bytes(range(256)), "binary"),
    ],
)
def test_an_ambiguous_file_gets_its_cause(data, cause, run, tmp_path):
    (tmp_path / "f").write_bytes(data)
    done = run("compile", "f", status=1)
    assert done.stdout == ""
    assert cause in done.stderr


def test_a_code_page_can_be_named(run, tmp_path):
    (tmp_path / "f").write_bytes("ж + ж".encode("cp1251"))
    assert (
        run(
            "compile", "f", "--encoding", "cp1251", env={"LC_ALL": "C", "PYTHONIOENCODING": "ascii"}
        ).stdout
        == "2*ж\n"
    )


def test_a_note_is_given_once_a_file(run):
    assert run("compile", "-e", "e^x; e^y").stderr.count("note:") == 1


@given(sources)
def test_the_shortcuts_around_the_lexer_change_nothing(source):
    text = f"[{source}, {source}, {source}]"
    spaced = re.sub(r"[-+*/^(),]", lambda sign: sign[0] + "\t", text)
    assert saec.parse(text) is saec.parse(spaced)


def test_an_error_in_a_repeated_bracket_is_located():
    with pytest.raises(saec.SourceError) as caught:
        saec.compile("(9^9^9); (9^9^9); 1 + (9^9^9); (1 +* 2); (1 +* 2)")
    assert [d.column for d in caught.value.diagnostics] == [3, 12, 25, 36, 46]


def test_a_kind_of_note_can_be_silenced(run):
    source = ["compile", "-e", "E^x; 3xy; 1/0"]
    assert re.findall(r"\[(.*)\]", run(*source).stderr) == ["constant", "name"]
    assert re.findall(r"\[(.*)\]", run(*source, "--no-note", "name").stderr) == ["constant"]
    quiet = run(*source, "--no-note", "all").stderr
    assert "note" not in quiet and "warning" in quiet
    assert "invalid choice" in run(*source, "--no-note", "nmae", status=2).stderr


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("a = 2;\ny = sin(x) + 1", "2:5"),
        ("% the model here\ny = x", "1:1"),
        ("y = 2e-3*x", "1:5"),
        ("syms x", "1:1"),
    ],
)
def test_a_matlab_file_gets_a_note(text, place, tmp_path):
    (tmp_path / "f.m").write_text(text)
    done = subprocess.run(
        [sys.executable, "-m", "saec", "compile", "f.m"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert re.search(f"f.m:{place}: note: .*MATLAB", done.stderr)


def test_a_wolfram_file_gets_none(run, tmp_path):
    (tmp_path / "f.m").write_text(
        '(* sin(x), in pi *)\nf[x_] := Sin[x] + 2.*^3 0;\n"end exp(x)"\nf[y]\n% + 1'
    )
    assert run("compile", "f.m").stderr == ""


@given(draws)
def test_a_function_of_an_operators_variable_is_a_function(tally, draw):
    """Its value is that of the plain function with the same body, whatever the argument."""
    u, argument = (formulas.expression(draw, depth, ("sin", "exp"), [*"xxyz2"]) for depth in (3, 1))
    body = draw.choice(
        ["diff(x*{}, x)", "x + diff(diff(x*{}, y), x)", "taylor(x*cos({}*0 + x*y), x, 3)"]
    ).format(u)
    wanted = saec.substitute(body, "x", argument)
    with tally:
        for calls in (f"g({argument})", f"h(w) := g(w); h({argument})"):
            assert oracle.agree(wanted, saec.compile(f"g(x) := {body}; {calls}"))
