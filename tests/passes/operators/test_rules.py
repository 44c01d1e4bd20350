"""Rules in the source language: what matches, and what is stopped."""

import formulas
import oracle
import pytest
from hypothesis import given
from seeded import draws

import saec
from saec.ir import UNDEFINED, Product, Sum
from saec.ir.traversal import postorder
from saec.passes.algorithms.matching import laws

#: In the variables a, b and c.
PATTERNS = [
    "sin(a) + cos(a)", "sin(a)*cos(b)", "sin(a + b)", "exp(a*b)", "a*sin(b) + a*cos(c)",
    "sin(a)^2 + cos(a)^2", "x*sin(a)", "2*x*cos(a)", "sin(a)/cos(a)", "sin(a - b)", "sin(a)^b",
    "sin(a + x)*cos(a + b)", "atan(a*sin(b) + c)", "x*y", "x^2", "sin(a) - sin(b)", "cos(a/b)",
]  # fmt: skip


def marked(pattern):
    """A rule that leaves a mark with its match, and the definition that takes the mark back."""
    variables = [x for x in "abc" if saec.Symbol(x) in saec.compile(pattern).free_symbols]
    mark = f"mark({', '.join(variables or ['0'])})"
    rule = f"rule r({', '.join(variables)}): {pattern} -> {mark}"
    return rule, f"mark({', '.join(variables or ['a'])}) := {pattern}"


@given(draws)
def test_what_is_replaced_is_an_instance_of_the_pattern(tally, draw):
    pattern = draw.choice(PATTERNS)
    rule, undoing = marked(pattern)
    values = {x: formulas.expression(draw, draw.randint(0, 1)) for x in "abc"}
    instance = str(saec.compile(pattern).subs(values))
    u = saec.compile(
        formulas.expression(draw, 2, ("sin", "cos"), [f"({instance})", *"xy2"], ["2", "3", "(-1)"])
    )
    with tally:
        if u is UNDEFINED:
            raise oracle.DoubtError
        result = saec.compile(f"{rule}; rewrite({u}, r)")
        assert oracle.agree(u, saec.compile(f"{undoing}; {result}")), (pattern, u, result)


@given(draws)
def test_an_instance_is_found_among_other_operands(draw):
    pattern = draw.choice(PATTERNS)
    names = draw.sample("dpqrstuvwz", 9)
    shapes = ["{}", "g({})", "h({}, {})", "g({} + {})"]
    values = {x: draw.choice(shapes).format(names.pop(), names.pop()) for x in "abc"}
    instance = saec.compile(pattern).subs(values)
    decoys = [
        saec.compile(draw.choice(["sin(k{})", "cos(m{})", "n{}", "exp(k{})"]).format(k))
        for k in range(draw.choice([0, 2, 30]))
    ]
    u = saec.compile((Product if instance.head == "*" else Sum)([instance, *decoys]))
    result = saec.compile(f"{marked(pattern)[0]}; rewrite({u}, r)")
    assert any(node.head == "mark" for node in postorder(result)), (pattern, u)


@pytest.fixture
def steps(monkeypatch):
    """How many steps the searches have taken."""
    spent, pay = [], laws._Application._pay
    monkeypatch.setattr(laws._Application, "_pay", lambda self, n: (spent.append(n), pay(self, n)))
    return spent


@pytest.mark.parametrize("partner", ["c({k})^2", "c(y{k})^2"])
def test_two_terms_are_found_in_a_long_sum_in_linear_work(steps, partner):
    counts = []
    for n in (200, 800):
        terms = " + ".join(f"s({k})^2 + {partner.format(k=k)}" for k in range(n))
        result = saec.compile(f"rule one(u): s(u)^2 + c(u)^2 -> 1; rewrite({terms}, one)")
        assert result == (saec.compile(terms) if "y" in partner else n)
        counts.append(sum(steps))
        steps.clear()
    assert counts[1] < 4.5 * counts[0]


def test_rules_that_cannot_match_are_not_tried(steps):
    shapes = ["f{0}(a) -> a", "sin(a) + g{0}(a) -> a", "w{0}*a -> a", "w{0}^a -> a"]
    rules = [f"rule r{k}(a): {shapes[k % 4].format(k)}; use(r{k})" for k in range(200)]
    formula = "diff(expand((x + sin(y))^3)/cos(x*y), y)"
    assert saec.compile("\n".join([*rules, formula])) is saec.compile(formula)
    assert steps == []


@pytest.mark.parametrize(
    ("rules", "u", "message"),
    [
        ("rule r(a): f(a) -> g(a); rule s(a): g(a) -> f(a)", "f(x)", "rule 'r' and rule 's' will"),
        ("rule r(a): a -> a + 1", "x", "rule 'r' will not stop"),
        ("rule r(a): f(a) -> f(a + 1)", "f(x)", "rule 'r' went on .* rewrites=N"),
        ("rule r(a): f(a) -> f(f(a))", "f(x)", "rule 'r' will not stop"),
        ("rule r(a): f(a) -> f(a^2)", "f(2)", "rule 'r' went on .* growth=N"),
        ("rule r(a): f(a) -> f(diff(a, x))", "f(x^x)", "rule 'r' went on .* growth=N"),
        ("rule r(a): f(a) -> f(expand(a^2 + 1))", "f(x + y)", "rule 'r' went on .* growth=N"),
        ("rule r(a): f(a) -> 0 if f(a + 1) = 0", "f(x)", "rule 'r' is nested"),
    ],
)
@pytest.mark.parametrize("run", [saec.compile, saec.trace])
def test_a_rule_that_will_not_stop_is_named(run, rules, u, message):
    names = ["r", "s"][: rules.count("rule")]
    with pytest.raises(saec.LimitError, match=message):
        run(f"{rules}; use({', '.join(names)}); {u}")


def test_a_limit_that_its_result_meets_names_the_rule():
    with pytest.raises(saec.LimitError, match=r"what rule 'r' made.* digits=N"):
        saec.compile("rule r(a): f(a) -> 2^a; use(r); f(10^10)")


def test_a_search_that_explodes_meets_its_limit():
    product = "*".join(f"x{k}" for k in range(40))
    with pytest.raises(saec.LimitError, match=r"rule 'r' has too many ways .* matching=N"):
        saec.compile(f"rule r(a, b, c): f(a*b*c) -> 0 if a + b = c; rewrite(f({product}), r)")


def test_long_work_is_no_loop():
    terms = " + ".join(f"x{k}" for k in range(300))
    assert (
        len(saec.compile(f"rule r(a, b): L(a + b) -> L(a) + L(b); use(r); L({terms})").operands)
        == 300
    )
    steps = "rule z(a): go(0, a) -> a; rule r(n, a): go(n, a) -> go(n - 1, 1 + 1/a) if n > 0"
    assert saec.compile(f"{steps}; use(z, r); cancel(go(900, x))").free_symbols
    nested = "f(" * 3000 + "x" + ")" * 3000
    assert str(saec.compile(f"rule r(a): f(a) -> a; use(r); {nested}")) == "x"


def test_a_rule_may_run_over_lines():
    source = (
        "rule split(a, b):\n  ln(a*b) ->\n    ln(a) + ln(b)\n  if a > 0\nrewrite(ln(2*x), split)"
    )
    assert str(saec.compile(source)) == "ln(2) + ln(x)"


def test_rules_and_assumptions_leave_no_mark_on_later_work():
    formula = "expand((1 + eps)^2) + sqrt(x^2)"
    plain = saec.compile(formula)
    assert str(saec.compile(f"assume(x > 0); use(eps^2 -> 0); {formula}")) == "1 + 2*eps + x"
    assert saec.compile(formula) is plain is saec.compile(plain)


@pytest.mark.parametrize("text", ["x*y -> z", "f(x) -> 1/x if x != 0 and real(x)"])
def test_a_rule_is_a_value_that_can_be_stored(text):
    rule = saec.compile(text)
    assert saec.compile(str(rule)) is rule
    assert saec.compile(saec.emit(rule, "json"), syntax="json") is rule
    assert r"\to" in saec.emit(rule, "latex")


@pytest.mark.parametrize("source", ["f(x) → y", "# a rule, to use(…) once\r\nf(x) -> y\r\n"])
def test_a_bare_rule_is_read_as_any_source_is(source):
    assert saec.rewrite("f(x) + y", saec.rules(source)) is saec.compile("2*y")
