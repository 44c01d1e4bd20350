import formulas
import pytest
from hypothesis import given
from seeded import draws, many, sources

import saec
from saec.ir import Call, Difference, Negation, Power, Product, Quotient, Sum
from saec.passes import STANDARD, Observer, Pass


@many
@given(sources)
def test_staged_equals_fused(source):
    tree = saec.parse(f"[{source}, diff({source}, x)]")
    fresh = STANDARD.select(p.name for p in STANDARD)
    assert fresh.run(tree, [Observer()]) is STANDARD.run(tree)


@given(draws)
def test_staged_equals_fused_on_ordinary_formulas(draw):
    tree = saec.parse(f"diff({formulas.ordinary(draw)}, x)")
    fresh = STANDARD.select(p.name for p in STANDARD)
    assert fresh.run(tree, [Observer()]) is STANDARD.run(tree)


def test_the_standard_pipeline_takes_every_shortcut():
    """A new rule for sums or products turns one off, until it is named in `shortcuts.py`."""
    opening, dispatch = STANDARD._dispatches
    assert set(dispatch.shortcuts) == {Sum, Product} and dispatch.shortcuts_settle
    assert set(opening.openers) == {Sum, Difference, Product, Quotient, Negation}


@pytest.mark.parametrize("after", ["fold", "flatten", "power", "product", "sum", "rules"])
@pytest.mark.parametrize("kind", [Sum, Product])
def test_no_shortcut_passes_over_a_rule(kind, after):
    shown, watcher = [], Pass("watcher")
    watcher.rule(kind)(shown.append)
    tree = saec.parse("y*2*x*3*y + (x - 1) + x/(2*y) - 2*x")
    seen = []
    for observers in ([], [Observer()]):
        shown.clear()
        STANDARD.insert(watcher, after=after).run(tree, observers)
        # The staged schedule also shows it the pairs as typed.
        seen.append({u for u in shown if len(u.operands) > 2})
    assert seen[0] == seen[1] != set()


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
