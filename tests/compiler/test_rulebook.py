"""Assumptions and rules, from Python."""

import asyncio
import pickle
import threading

import pytest
import sympy

import saec
from saec.passes import STANDARD, Pass

x, y, z, n = saec.symbols("x y z n")
ROOT = saec.sqrt(x**2)
SPLIT = "rule split(a, b): ln(a*b) -> ln(a) + ln(b) if a > 0"


def test_a_block_adds_to_the_outer_one_and_ends():
    with saec.assuming(x > 0, saec.integer(n)):
        with saec.assuming("x > 1"):
            assert saec.compile([ROOT, "abs(x - 1)", "sin(n*pi)"]) == saec.compile([x, x - 1, 0])
        assert str(saec.compile([ROOT, "abs(x - 1)"])) == "[x, abs(-1 + x)]"
        with pytest.raises(saec.MathError, match="x < 0 contradicts x > 0"), saec.assuming("x < 0"):
            pass
    assert saec.compile(ROOT) is ROOT


def test_a_condition_that_python_has_decided_is_refused():
    with pytest.raises(saec.MathError, match="write it as text"), saec.assuming(x != 0):
        pass


def test_threads_keep_their_own():
    both, found = threading.Barrier(3), {}

    def work(*conditions):
        with saec.assuming(*conditions):
            both.wait()
            found[conditions] = {saec.compile(ROOT) for _ in range(200)}
            both.wait()

    threads = [threading.Thread(target=work, args=c) for c in [("x > 0",), ("x < 0",), ()]]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == {("x > 0",): {x}, ("x < 0",): {-x}, (): {ROOT}}


def test_tasks_keep_their_own():
    async def work(*conditions):
        with saec.assuming(*conditions):
            await asyncio.sleep(0)
            return saec.compile(ROOT)

    async def main():
        return await asyncio.gather(work(x > 0), work(x < 0), work())

    assert asyncio.run(main()) == [x, -x, ROOT]


def test_a_trace_remembers_them_after_the_block():
    with saec.assuming(x > 0):
        run = saec.trace(ROOT)
    assert run.result is x and run.verify() == {} and "assuming x > 0" in run.explain()


def test_a_rule_in_python_asks_the_context():
    own = Pass("own")

    @own.rule("f")
    def answers(node, context):
        (u,) = node.operands
        found = [ask(u) for ask in (context.is_real, context.is_whole, context.is_positive)]
        return saec.compile([{True: 1, None: 0, False: -1}[answer] for answer in found])

    with saec.assuming(x < 0, saec.integer(n)):
        result = saec.compile("[f(x), f(n^2 + 1), f(y)]", pipeline=STANDARD.insert(own))
    assert str(result) == "[[1, 0, -1], [1, 1, 1], [0, 0, 0]]"


def test_rules_in_source_form_make_a_pass():
    logs = pickle.loads(pickle.dumps(saec.rules(SPLIT, name="logs")))
    run = saec.trace("expand(y*ln(2*x))", pipeline=STANDARD.insert(logs, after="functions"))
    assert str(run.result) == "ln(2)*y + ln(x)*y" and run.verify() == {}
    assert ("logs", "split") in [(s.name, step.rule.name) for s in run for step in s.steps]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "rules",
    ["x*y -> z", "rule r: x*y -> z", {x * y: z}, ["x*y -> w", {"w": z}], saec.rules("x*y -> z")],
)
def test_rewrite_takes_rules_in_each_form(rules):
    assert saec.rewrite(x * y**2 + 1, rules) == y * z + 1


@pytest.mark.parametrize("rules", ["x + 1", "assume(x > 0); use(x -> y)", x + 1, 3, "rule r: x ->"])
def test_what_is_no_rule_is_refused(rules):
    with pytest.raises(saec.SaecError):
        saec.rewrite(x, rules)


def test_sympy_is_given_what_it_can_hold():
    with saec.assuming("x > 2, integer(n/2), y != 0, abs(z) < 1"):
        a, b, c, k = saec.to_sympy([x, y, z, n])
    assert a.is_positive and k.is_even and b.is_zero is False
    assert b.is_real is None and c == sympy.Symbol("z")


def test_what_sympy_assumes_is_used():
    p, k = sympy.Symbol("x", positive=True), sympy.Symbol("n", odd=True)
    e = sympy.Abs(p, evaluate=False) + sympy.cos(k * sympy.pi, evaluate=False)
    assert saec.from_sympy(e) == x - 1
    with saec.assuming(p, sympy.Q.real(sympy.Symbol("y")), sympy.Symbol("z") < 0):
        assert str(saec.compile("sqrt([x, y, z]^2)")) == "[x, abs(y), -z]"
        assert saec.to_sympy(x) == p
