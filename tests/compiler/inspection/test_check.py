"""`saec check`. Each counterexample is tried again in mpmath."""

import re
from contextlib import suppress
from pathlib import Path

import oracle
import pytest

import saec
from saec.ir import TRUE

IDENTITIES = Path(__file__).with_name("identities.saec")


def test_forty_identities(run):
    printed = run("check", IDENTITIES, status=3).stdout
    verdicts = dict(re.findall(r": (\w+): (holds|fails|unchecked)", printed))
    assert len(verdicts) == 40
    assert verdicts == {name: "holds" if "true" in name else "fails" for name in verdicts}
    assert "20 held, 20 refuted" in printed and "not proof" in printed

    rules = dict(re.findall(r"^rule (\w+)\(.*?\): (.*)", IDENTITIES.read_text(), re.M))
    examples, confirmed = re.findall(r": (\w+): fails at (.*)", printed), 0
    for name, place in examples:
        assert len(place) < 45, "a person can follow it"
        values = {x: saec.compile(v) for x, v in (p.split(" = ") for p in place.split(", "))}
        left, right, *condition = saec.parse(f"[{rules[name]}]").operands[0].operands
        assert all(saec.compile(c).subs(values) is TRUE for c in condition)
        with suppress(oracle.DoubtError):  # it judges nothing that rounding could take over a cut
            point = {x: oracle.value(value, {}) for x, value in values.items()}
            assert abs(oracle.value(left, point) - oracle.value(right, point)) > 0.001, name
            confirmed += 1
    assert confirmed >= 16


@pytest.mark.parametrize(
    ("source", "status", "wanted"),
    [
        ("rule r(a): sqrt(a^2) -> a", 3, "r: fails at a = -1\n  left:  sqrt(a^2) = 1\n"),
        ("rule r: x*y -> z", 3, "r: fails at"),
        ("rule r: sqrt(x^2) -> x", 3, "r: fails at x = -1"),
        ("assume(x > 0); rule r: sqrt(x^2) -> x", 0, "r: holds"),
        ("assume(a > 0); rule r(a): sqrt(a^2) -> a", 3, "r: fails at a = -1"),
        ("rule r(a): f(a) -> a", 0, "r: unchecked, since f is an unknown function"),
        ("f(x) := x^2; rule r(a): f(-a) -> f(a) + sin(pi*a)", 3, "r: fails at a = 1/2"),
        ("rule r(a): sin(a) -> 0 if a > 1 and a < 0", 0, "unchecked, since no instance"),
        ("rule r(a): floor(a/1000) -> 0 if a >= 0 and a <= 1000", 3, "fails at a = 1000"),
        ("rule r(a, b): sin(a) -> cos(b)", 1, "check: no rules"),
        ("rule r(a, b): sin(a) - cos(b) -> 0 if a + b = pi/2", 0, "r: holds"),
        ("rule r(a, b): sin(a) - cos(b) -> 0 if a + b = pi", 3, "r: fails"),
        ("rule r(a): tan(a/2) -> (1 - cos(a))/sin(a)", 0, "the right side has no value at a = 0"),
        ("rule r(a, b): a*b > 0 -> a > 0 and b > 0 if real(a)", 3, "r: fails"),
        ("rule r(a): sin(a) -> a; use(r); rule s(a): sin(2*a) -> 2*a", 3, "2 refuted"),
        ("x + 1", 0, "check: no rules"),
    ],
)
def test_verdict(run, source, status, wanted):
    assert wanted in run("check", "-e", source, status=status).stdout
