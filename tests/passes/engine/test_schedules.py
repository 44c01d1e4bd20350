import pytest
from hypothesis import given, settings
from seeded import sources

import saec
from saec.ir import Call, Power
from saec.passes import STANDARD, Observer, Pass

many = settings(max_examples=max(400, settings().max_examples))


@many
@given(sources)
def test_staged_equals_fused(source):
    tree = saec.parse(f"[{source}, diff({source}, x)]")
    fresh = STANDARD.select(p.name for p in STANDARD)
    assert fresh.run(tree, [Observer()]) is STANDARD.run(tree)


@pytest.mark.parametrize("observers", [[], [Observer()]])
def test_a_looping_rule_is_named(observers):
    looping = Pass("loop")

    @looping.rule("f", "g")
    def swap(node):
        return Call("g" if node.head == "f" else "f", node.operands)

    with pytest.raises(saec.PassError, match="rule 'swap' of pass 'loop'"):
        STANDARD.insert(looping).run(saec.parse("1 + f(x)"), observers)


def test_a_crash_names_its_pass():
    broken = Pass("broken")
    broken.rule(Power)(lambda node: 1 / 0)
    with pytest.raises(saec.PassError, match=r"pass 'broken' crashed on x\^2"):
        saec.compile("x^2", pipeline=STANDARD.insert(broken))
