"""`--load` and `load=`."""

import pytest
import sympy

import saec


def test_each_input_starts_from_the_loaded_definitions(run, tmp_path):
    (tmp_path / "units.saec").write_text("km := 1000*m\n1 + 1\ntwice(u) := 2*u*i^4\n", "utf-16")
    options = ["--load", "textbook", "--load", "units.saec"]
    done = run("compile", *options, "-e", "km := 1; km", "-e", "km*e^(i*pi)", "--apply", "twice")
    assert (done.stdout, done.stderr) == ("2\n-2000*m\n", "")
    assert run("eval", *options, "-e", "ln(x[0])", "--at", "x[0]=e^2").stdout == "2\n"
    assert run("repl", *options, input="sum(i, i, 1, 3) + i^2\n").stdout == "5\n"


def test_a_file_that_cannot_be_loaded(run, tmp_path):
    (tmp_path / "bad.saec").write_text("a := 1\nb := (\n")
    assert "bad.saec:2:6: error" in run("compile", "--load", "bad.saec", "-e", "a", status=1).stderr
    assert "sympy and textbook" in run("compile", "--load", "simpy", "-e", "1", status=1).stderr
    done = run("compile", "--load", "bad.saec", "-e", "1", "-o", "bad.saec", status=2)
    assert "would replace" in done.stderr


def test_from_python(tmp_path):
    (path := tmp_path / "more.saec").write_text("z := 1 + i")
    assert saec.compile("expand(z^2)", load=["textbook", path]) is saec.compile("2*sqrt(-1)")
    assert saec.compile(saec.Symbol("e") ** 2, load="textbook") is saec.exp(1) ** 2
    assert saec.parse("e", load="textbook") is saec.exp(1)
    assert saec.trace("I^2", load="sympy").result == -1
    assert saec.compile("oo", load="sympy") is saec.Infinity


@pytest.mark.parametrize(
    "source",
    [
        "E**(I*x) + Rational(1, 3)*gamma(x) + beta(x, 2)*zeta(x) + Abs(x) + GoldenRatio",
        "re(x) + im(x) + arg(x) + sinc(x) + cbrt(x) + root(x, 5) + LambertW(x) + EulerGamma",
        "Ei(x) + li(x) + Si(x) + Ci(x) + digamma(x) + trigamma(x) + harmonic(x)",
        "ceiling(re(x)) + frac(re(x)) + Max(re(x), 1) + Mod(re(x), 2) + Heaviside(im(x))",
    ],
)
def test_the_sympy_prelude_means_what_sympy_does(source):
    ours = saec.compile(f"x := -3/2 + I/4; {source}", load="sympy")
    theirs = sympy.sympify(source).subs("x", sympy.Rational(-3, 2) + sympy.I / 4)
    assert complex(ours) == pytest.approx(complex(theirs))
