"""Assumptions and rules, through the command and in each view."""

import re

import pytest

SMALL = "rule small(n): eps^n -> 0 if n >= 2; use(small)"


def test_the_option_holds_for_each_input_and_a_statement_for_its_own(run, tmp_path):
    (tmp_path / "a.saec").write_text("abs(y)\nassume(y < 0)\n[abs(x), abs(y)]\n")
    (tmp_path / "b.saec").write_text("[abs(x), abs(y), sin(n*pi)]\n")
    done = run("compile", "a.saec", "b.saec", "--assume", "-x < 0", "--assume", "integer(n)")
    assert done.stdout == "abs(y)\n[x, -y]\n[x, abs(y), 0]\n"


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        (["x > 0", "x < 0"], "x < 0 contradicts x > 0"),
        (["x = 1"], "cannot assume x = 1"),
        (["x >"], "--assume"),
        (["x > 0); y := (1"], "--assume"),
    ],
)
def test_a_bad_option_is_wrong_usage(run, conditions, message):
    options = [word for condition in conditions for word in ("--assume", condition)]
    done = run("compile", "-e", "x", *options, status=2)
    assert message in done.stderr and not done.stdout


def test_a_prelude_brings_its_assumptions_and_rules(run, tmp_path):
    (tmp_path / "p.saec").write_text(f"assume(x > 0)\n{SMALL}\nrule half(a): f(a) -> a/2\n")
    done = run("compile", "--load", "p.saec", "-e", "f(abs(x)) + eps^3", "--apply", "rewrite(half)")
    assert done.stdout == "x/2\n"


def test_workers_know_what_came_before_each_statement(run):
    formula = "abs(x) + eps^2\n"
    source = formula * 5 + "assume(x < 0)\n" + formula * 5 + f"{SMALL}\n" + formula * 5
    wanted = ["abs(x) + eps^2", "eps^2 - x", "-x"]
    lines = run("compile", "-e", source, "--jobs", 3).stdout.splitlines()
    assert lines == [line for line in wanted for _ in range(5)]


def test_the_repl_keeps_them_and_a_failed_one_changes_nothing(run):
    lines = [
        "assume(x > 0)", "assume(y > 0, x < 0)", "[abs(x), abs(y), abs(z)]", ":explain",
        "rule r(a): f(a) -> a", "use(r)", "f(2)", "rule r(a): f(a) -> a^2", "f(3)", ":defs",
    ]  # fmt: skip
    done = run("repl", "--assume", "z < 0", input="\n".join(lines) + "\n")
    assert "x < 0 contradicts x > 0" in done.stderr
    assert done.stdout.startswith("[x, abs(y), -z]\n") and "assuming x > 0" in done.stdout
    assert "\n2\n9\n" in done.stdout
    assert "assume(x > 0)" in done.stdout and "rule r(a): f(a) -> a^2" in done.stdout


@pytest.mark.parametrize(
    ("formula", "used"),
    [
        ("abs(x)", "x > 0"),
        ("abs(a)", "x > 0 and a > x"),
        ("simplify(ln(x) + ln(z))", "x > 0"),
        ("taylor(sqrt(y^2 + t), t, 1)", "y > 1"),
        ("rewrite(f(y), f(y) -> 0 if y > 0)", "y > 1"),
    ],
)
def test_explain_names_the_assumptions_that_a_step_used(run, formula, used):
    source = f"assume(x > 0, y > 1, a > x, integer(n)); {formula}"
    assert set(re.findall("assuming (.*)", run("explain", "-e", source).stdout)) == {used}


def test_a_step_that_needs_no_assumption_names_none(run):
    assert "assuming" not in run("explain", "-e", "assume(x > 0); diff(x^3, x)").stdout


def test_rules_show_in_each_view_under_their_names(run, tmp_path):
    source = f"{SMALL}; eps^2 + x; cancel((1 + eps)^3/y)"
    assert run("explain", "-e", source).stdout.count("[rules] Rule small") >= 2
    done = run("compile", "-e", source, "--print-diff", "--time-passes", "--dump", "trees")
    assert "changes by rules: small" in done.stderr
    assert re.search(r"^\W*rules\W.*\b[1-9]", done.stderr, re.M)
    assert list((tmp_path / "trees").glob("*-rules.svg"))


def test_verify_blames_a_wrong_rule_also_within_an_operator(run):
    rule = "rule root(a): sqrt(a^2) -> a"
    for rest in ("rewrite(sqrt(x^2), root)", "use(root); sqrt(x^2)"):
        done = run("compile", "-e", f"{rule}; {rest}", "--verify", status=3)
        assert "rule 'root' of pass 'rules'" in done.stderr
        done = run("compile", "-e", f"{rule}; {rest}", "--verify", "--assume", "x >= 0")
        assert done.stdout == "x\n" and " 0 unchecked" in done.stderr


@pytest.mark.parametrize(
    ("conditions", "rule"),
    [
        ("x >= 0", "sign(x) -> 1"),
        ("x >= 1, x <= 2", "floor(x) -> 1"),
        ("integer(x)", "mod(x, 2) -> 0"),
        ("x > 0, y > 0, x + y <= 1", "floor(x + y) -> 0"),
        ("abs(x) < 1", "sqrt(x^2) -> abs(x)"),
    ],
)
def test_verify_tries_the_edges(run, conditions, rule):
    source = f"assume({conditions}); rewrite({rule.partition('->')[0]}, {rule})"
    assert "verification failed" in run("compile", "-e", source, "--verify", status=3).stderr


def test_verify_says_unchecked_where_it_finds_no_point(run):
    done = run("compile", "-e", "assume(sin(x) > 1 - 10^-30); abs(sin(x))", "--verify")
    assert done.stdout == "sin(x)\n" and "0 rewrites checked, 1 unchecked" in done.stderr


def test_generated_code_uses_and_states_them(run):
    code = run("compile", "-e", "assume(x > 0, z > 0); sqrt(x^2) + abs(y)", "--emit", "c").stdout
    assert "where x > 0\n" in code and "sqrt" not in code and "fabs(y)" in code


def test_eval_refuses_a_point_outside_them(run):
    done = run("eval", "-e", "assume(x > 0); sqrt(x^2)", "--at", "x=-1", status=1)
    assert "contradicts the assumption x > 0" in done.stderr and not done.stdout


def test_reduce_keeps_the_rule_and_the_assumption_that_a_failure_needs(run, tmp_path):
    (tmp_path / "m.saec").write_text(
        "assume(x < 0, y > 0)\nrule fine(a): f(a) -> a\nrule bad(a): exp(a) -> 1 + a if a < 0\n"
        "use(fine, bad)\nu := y^2 + sin(y)\ndiff(u*exp(x), y)\n"
    )
    small = run("reduce", "m.saec", "--verify").stdout
    assert len(small) < 110 and "sin" not in small
    assert "rule 'bad'" in run("compile", "-e", small, "--verify", status=3).stderr
