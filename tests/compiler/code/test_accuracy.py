import math
import random
import re
import warnings

import cancellations
import formulas
import numpy as np
import oracle
import pytest

import saec
from saec.ir.nodes import UNDEFINED, ZERO
from saec.ir.numeric.probe import Verdict
from saec.ir.numeric.real_code import agrees
from saec.ir.traversal import postorder
from saec.passes.lowering.accuracy.accurate import _Trial
from saec.passes.lowering.accuracy.contest import Improved
from saec.passes.lowering.accuracy.expansions import expansions, small_quantities
from saec.passes.lowering.accuracy.increments import change_of
from saec.passes.lowering.accuracy.proposals import Proposals


def accurate(source, **options):
    """The function, and its note."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function = saec.lambdify(source, accurate=True, **options)
    return function, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("source", cancellations.KINDS)
def test_it_wins_the_digits_back_and_says_so(source):
    points, values = cancellations.judged_points(saec.compile(source), 100)
    function, note = accurate(source)
    before = cancellations.are_right(saec.lambdify(source), points, values)
    after = cancellations.are_right(function, points, values)
    assert after.all() and not before.all()
    count, now, earlier = map(
        int, re.match(r"of (\d+) .*?, (\d+) are .*before, (\d+)", note).groups()
    )
    assert earlier < 0.96 * count and now > 0.99 * count


def test_the_note_admits_what_is_left():
    source = "sin(x*y)"
    points, values = cancellations.judged_points(saec.compile(source), 100)
    function, note = accurate(source)
    count, good = map(int, re.match(r"the form is kept: of (\d+) .*?, (\d+) are", note).groups())
    assert "0 at worst" in note
    assert good / count == pytest.approx(
        cancellations.are_right(function, points, values).mean(), abs=0.15
    )
    assert "takes tgamma as correctly rounded" in accurate("x!")[1]
    assert "nothing is measured" in accurate("sqrt(-1 - x^2)")[1]
    assert "too large" in accurate(" + ".join(f"sin({k}*x)" for k in range(200)))[1]


def test_a_good_form_is_kept():
    source = "[x*y/(1 + x^2), ln(1 + exp(x)), 2]"
    assert saec.emit(source, "c", accurate=True) == saec.emit(source, "c")


def test_it_is_deterministic_and_its_steps_are_verified(run):
    source = "[tanh(x) - x, sqrt(x^2 + y^2) - y]; 1 - cos(10^-10); piecewise(1 - cos(x), x > 0, 1)"
    flags = "compile", "-e", source, "--emit", "c", "--accurate", "--verify"
    first, second = (run(*flags, env={"PYTHONHASHSEED": seed}) for seed in "12")
    assert (first.stdout, first.stderr) == (second.stdout, second.stderr)
    assert ", 0 unchecked" in first.stderr and "return 5e-21;" in first.stdout


def test_it_samples_what_is_assumed():
    source = "sqrt(x + 1) - sqrt(x)"
    assert accurate(f"assume(x > 0, x < 1); {source}")[1].startswith("the form is kept")
    function, note = accurate(f"assume(x > 10^30); {source}")
    assert "within what is assumed" in note and "before, 0," in note
    assert function(1e40) == pytest.approx(5e-21, rel=1e-15, abs=0)


def test_a_new_form_has_a_value_just_where_the_formula_does():
    with np.errstate(all="ignore"):
        assert accurate("sqrt(x^2 + y^2) - x", native=True)[0]([0, -3, 3], 0).tolist() == [0, 6, 0]
        assert accurate("sqrt(x + y - 7) - sqrt(x - 7)")[0](7, 0) == 0
        assert accurate("1 - cos(x)")[0](math.pi) == 2
        assert np.isnan(accurate("sqrt(x + 1) - sqrt(x)")[0]([-0.5, -2])).all()
        assert np.isnan(accurate("sqrt(x) - sin(sqrt(x))")[0](-1e-3))


def test_complex_arguments_get_the_plain_form():
    function = accurate("sqrt(x^2 + 1) - x")[0]
    assert function(-3j) == pytest.approx(3j + 8**0.5 * 1j)


def test_a_finite_difference_is_exact_and_does_not_cancel():
    x, h = saec.symbols("x h")
    step = {"x": oracle.mp.mpf(0.375), "h": oracle.mp.mpf(2) ** -60}
    names = ["exp", "ln", "sin", "cos", "tan", "cot", "sec", "asin", "acos", "atan", "cosh", "tanh"]
    names += ["asinh", "atanh", "acot", "abs", "cbrt", "log2", "sqrt"]
    for text in [*[f"{name}(x + h)" for name in names], "(x + h)^(x + h)", "x/(x + h)^(5/2)"]:
        u = saec.compile(text)
        old, _, difference = change_of(u, {h: ZERO})
        wanted = float((oracle.value(u, step) - oracle.value(old, step)).real)
        found = saec.lambdify(difference, [x, h])(0.375, 2.0**-60)
        assert found == pytest.approx(wanted, rel=1e-13, abs=0), text


def test_every_rewrite_is_an_identity_of_real_code():
    draw, verdicts, rules = random.Random(2), [], set()
    sources = [formulas.expression(draw, 2, atoms=[*"xxy12"]) for _ in range(60)]
    pairs = [f"{a} - {b}" for a, b in zip(sources[::2], sources[1::2], strict=True)]
    for u in map(saec.compile, [*pairs, *cancellations.KINDS, "tan(pi*x)", "x^2/(1 + y)"]):
        if u.free_symbols and UNDEFINED not in postorder(u):
            with saec.assuming("real(x)", "real(y)"):
                for new, rule in Proposals().rewrites(u).items():
                    verdict, witness = agrees(u, new, None, is_rounded=False)
                    assert verdict is not Verdict.FAILS, (rule.__name__, u, new, witness)
                    verdicts.append(verdict)
                    rules.add(rule.__name__)
    assert verdicts.count(Verdict.HOLDS) > 0.9 * len(verdicts) and len(rules) >= 10


def test_verification_catches_a_series_taken_too_far():
    def cut_off(radius):
        return saec.compile(f"piecewise(x^3/6 - x^5/120, abs(x) < {radius}, x - sin(x))")

    u = saec.compile("x - sin(x)")
    assert agrees(u, cut_off("10^-5"), None, is_rounded=True)[0] is Verdict.HOLDS
    assert agrees(u, cut_off("1/10"), None, is_rounded=True)[0] is Verdict.FAILS
    assert agrees(u, cut_off("10^-5"), None, is_rounded=False)[0] is Verdict.FAILS


def test_a_series_has_every_digit_up_to_its_edge():
    u, (small, *_) = saec.compile("ln(1 + x) - x"), small_quantities(saec.compile("sin(x)"))
    offers = list(expansions(u, small))
    for form, guard in offers:
        edge = guard.children[1]
        assert float(saec.substitute(form / u, "x", -edge)) == pytest.approx(1, rel=1e-15)
    assert offers


def test_what_is_too_large_to_rewrite_is_no_error():
    source = "sin(x^1000/1000! + x) - x"
    assert accurate(source)[0](2.0) == pytest.approx(math.sin(2) - 2)


def test_a_form_that_loses_at_the_fresh_points_is_dropped(monkeypatch):
    worse = saec.compile("1 - cos(x)")
    monkeypatch.setattr(_Trial, "best", lambda _: Improved(worse))
    function, note = accurate("2*sin(x/2)^2")
    assert note.startswith("the form is kept") and function(1e-10) > 0
