import formulas
import pytest
from hypothesis import given
from seeded import draws

import saec
from saec.ir.packed import PackedSum
from saec.ir.printing.text import TextPrinter
from saec.ir.printing.textbook import Textbook


def textbook(source, format="text"):
    return saec.emit(source, format, order="textbook")


@pytest.mark.parametrize(
    "written",
    [
        "x^2*cos(x) + 2*x*sin(x)", "x^2 - 2*x + 1", "1 - x^2", "1 - x - x^2", "-x^2 + 2*x - 1",
        "a*x^2 + b*x + c", "a^2 + 2*a*b + b^2", "x^2 + x*y + y^2 + x + y", "b - a", "x + v*t",
        "1 - x^2 - y^2", "exp(x) - x - 1", "x^n + x^2 + 1", "x1 + x2 + x10", "1 + sqrt(2)",
        "2 + 3*sqrt(-1)", "cos(x) + sqrt(-1)*sin(x)", "sin(x)^2 + cos(x)^2", "1 - 1/x",
        "2*pi*a*x*f(x)*(x + 1)*sqrt(x + 2)*exp(x)*sin(x)*cos(x)", "(x - 1)*(x + 1)*(x^2 + 1)",
        "(sqrt(b^2 - 4*a*c) - b)/(2*a)", "n!/(k!*(n - k)!)", "[x + 1, x^2 - 1 = 0]", "pi - 3",
    ],
)  # fmt: skip
def test_it_prints_what_people_write(written):
    assert textbook(written) == written


@pytest.mark.parametrize(
    ("source", "written"),
    [
        ("taylor(exp(-x), x, 2)", "1 - x + x^2/2"),
        ("taylor(exp(a*x), a, 2)", "1 + a*x + a^2*x^2/2"),
        ("taylor(1/x, x, 2, 1) + x", "2 + (x - 1)^2"),
        ("series(1/sin(x) - 1/x^2, x, 1)", "-1/x^2 + 1/x + x/6"),
        ("p := taylor(cos(x), x, 4); p", "1 - x^2/2 + x^4/24"),
        ("p := taylor(cos(x), x, 2); p := x^2 + 1; p", "x^2 + 1"),
        ("series_coefficient(exp(x*y + x), x, 1)", "y + 1"),
    ],
)
def test_a_series_ascends(source, written):
    assert textbook(source) == written


def test_a_series_leaves_other_statements_alone(run):
    source = "1 + x + x^2; taylor(1/(1 - x), x, 2); 1 + x + x^2"
    done = run("compile", "-e", source, "--order", "textbook")
    assert done.stdout == "x^2 + x + 1\n1 + x + x^2\nx^2 + x + 1\n"
    done = run("compile", "-e", "1/(1 - x)", "--order", "textbook", "--apply", "taylor(x, 40)")
    assert done.stdout.startswith("1 + x + x^2 + ")


@given(draws)
def test_it_reads_back_to_the_same_tree(draw):
    u = saec.compile(
        f"[{formulas.expression(draw, 4)}, {formulas.expression(draw, 3, ('f', 'exp'))}]"
    )
    assert saec.compile(textbook(u)) is u
    assert saec.compile(textbook(u, "wolfram"), syntax="wolfram") is saec.compile(
        saec.emit(u, "wolfram"), syntax="wolfram"
    )


@given(draws)
def test_a_packed_sum_prints_as_its_terms_would(draw):
    names = draw.sample(
        ["x", "y", "t", "a", "b2", "b10", "pi", "sin(x)", "f(x)", "exp(y)", "n!"], 3
    )
    u = saec.compile(f"expand(({' - '.join(names)} + {draw.choice(['1', '-1/2'])})^5)")
    assert isinstance(u, PackedSum)
    printer = TextPrinter(order=Textbook())
    assert textbook(u) == "".join(
        p if isinstance(p, str) else printer.print(p) for p in printer.sum(u)
    )
    assert saec.compile(textbook(u)) is u


def test_latex_and_notebooks():
    u = saec.compile("diff(x^2*sin(x), x) - 1")
    latex = r"x^{2} \cos{\left(x\right)} + 2 x \sin{\left(x\right)} - 1"
    assert textbook(u, "latex") == latex and latex in u._repr_latex_()
    assert str(u) == "-1 + 2*sin(x)*x + cos(x)*x^2"
    with pytest.raises(saec.SaecError, match="no order 'nice'"):
        saec.emit(u, order="nice")


def test_depth():
    u = saec.compile("x*(1 - " * 1500 + "y" + ")" * 1500)
    assert saec.compile(textbook(u)) is u
