"""The judges must be able to fail."""

import oracle
import pytest
from fuzz import targets

import saec


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("x", "10^30*x"),
        ("x/10^200", "x/10^170"),
        ("10^40*x", "10^70*x"),
        ("x - x", "10^-60"),
        ("x", "x*(1 + 10^-20)"),
        ("x", "x/(y - y)"),
        ("x", "Undefined"),
        ("sqrt(x^2)", "x"),
    ],
)
def test_a_wrong_value_is_refused(right, wrong):
    assert not oracle.agree(saec.parse(right), saec.parse(wrong))


def test_rounding_raises_no_alarm():
    assert oracle.agree(saec.parse("sin(x)^2 + cos(x)^2 - 1"), saec.parse("0"))


def test_doubt_at_every_point_is_no_agreement():
    with pytest.raises(oracle.DoubtError):
        oracle.agree(saec.parse("1/(x - x)"), saec.parse("7"))


def test_too_many_skips_fail():
    tally = oracle.Tally()
    for is_doubtful in (True, False, False):
        with tally:
            if is_doubtful:
                raise oracle.DoubtError
    with pytest.raises(AssertionError, match="1 of 3"):
        tally.check()


@pytest.mark.parametrize("source", ["1/x", "sqrt(x)", "x^3*ln(x)", "sqrt(x^2)", "ln(x - 1)"])
def test_a_singularity_is_seen(source):
    assert oracle.taylor_coefficients(saec.parse(source), 0, 3, {}) is None


def test_text_that_does_not_parse_fails_the_round_trip():
    with pytest.raises(AssertionError, match="reads back"):
        targets.check_formats(saec.ir.Symbol("1 +* 2"))
