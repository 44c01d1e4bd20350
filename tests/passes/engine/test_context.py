"""A result follows from the expression and the context, and from nothing else."""

import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import attrs
import pytest

import saec
from saec.ir import Call, Number, Power, Product, Sum, Symbol
from saec.passes import STANDARD, Context, Observer, Pass, Pipeline

x, a = saec.symbols("x a")


def with_rule(*targets, into=STANDARD):
    def pipeline(rewrite):
        own = Pass("own")
        own.rule(*targets)(rewrite)
        return into.insert(own)

    return pipeline


def right_angle(node):
    """cos(a) → 0"""
    return Number(0) if node.operands[0] is a else None


RIGHT_ANGLE = with_rule("cos")(right_angle)


def test_a_rule_applies_inside_an_operator():
    assert str(saec.compile("taylor(1/cos(a + x), x, 0)")) == "1/cos(a)"
    assert str(saec.compile("taylor(1/cos(a + x), x, 0)", pipeline=RIGHT_ANGLE)) == "Undefined"
    assert str(saec.compile("series(1/cos(a + x), x, 0)", pipeline=RIGHT_ANGLE)) == "-1/(sin(a)*x)"


def test_a_partial_pipeline_gives_its_operators_an_sae_and_its_own_rules():
    assert str(saec.compile("expand((x + x + 1)^2)", pipeline=STANDARD.select(["expand"]))) == (
        "1 + 4*x + 4*x^2"
    )
    partial = with_rule("cos", into=STANDARD.select(["series"]))(right_angle)
    assert str(saec.compile("taylor(1/cos(a + x), x, 0)", pipeline=partial)) == "Undefined"


def test_a_rule_with_two_parameters_gets_the_context():
    @with_rule("f")
    def pipeline(node, context):
        assert isinstance(context, Context)
        assert (context.pipeline, context.limits.terms) == (pipeline, 77)
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            context.limits = None
        context.require("terms", len(node.operands) * 40, "f")
        return Number(context.sign(context.simplified(Sum([*node.operands, Number(-3)]))))

    limits = saec.Limits(terms=77)
    assert str(saec.compile("[f(pi), f(f(4))]", pipeline=pipeline, limits=limits)) == "[1, -1]"
    with pytest.raises(saec.LimitError, match="limit of 77"):
        saec.compile("f(1, 2)", pipeline=pipeline, limits=limits)


def test_a_second_parameter_with_a_default_is_left_alone():
    pipeline = with_rule("f")(lambda node, name="g": Call(name, node.operands))
    assert str(saec.compile("f(x)", pipeline=pipeline)) == "g(x)"


def test_nothing_is_remembered_from_another_pipeline():
    for _ in range(2):
        kept = saec.compile("1 + cos(a)")
        assert str(kept) == "1 + cos(a)"
        assert str(saec.compile(kept, pipeline=RIGHT_ANGLE)) == "1"
        assert str(saec.compile("1 + Cos[a]", syntax="wolfram", pipeline=RIGHT_ANGLE)) == "1"


def test_nothing_is_remembered_from_other_limits():
    source = "equivalent(sin(x + a)^6, expand((sin(x)*cos(a) + cos(x)*sin(a))^6))"
    undecided = saec.compile(source, limits=saec.Limits(terms=8))
    assert undecided.head == "equivalent"
    assert str(saec.compile(undecided)) == "true"
    assert saec.compile(undecided, limits=saec.Limits(terms=8)) is undecided


def test_a_remark_is_made_every_time():
    @with_rule("f")
    def pipeline(node):
        saec.compile(Power(Number(0), Number(-1)))

    kept = saec.parse("g(f(x))")
    for observers in ([], [], [Observer()], []):
        with pytest.warns(saec.SaecWarning, match="division by zero"):
            assert saec.api.run_tree(kept, pipeline, observers) is kept


def test_threads_with_different_pipelines_share_nodes_and_nothing_else():
    tree = saec.parse(" + ".join(f"f{k}(cos(a) + {k}*x)*x" for k in range(30)))
    runs = [(p, watch) for p in (STANDARD, RIGHT_ANGLE) for watch in ([], [Observer()])]
    wanted = [p.run(tree, watch) for p, watch in runs]
    assert wanted[0] is wanted[1] is not wanted[2] is wanted[3]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda run: run[0].run(tree, run[1]), runs * 20)) == wanted * 20
    finally:
        sys.setswitchinterval(interval)


def test_only_a_rule_for_terms_unpacks_a_polynomial():
    u = saec.compile("expand((1 + cos(a) + x + unpacked)^9)", pipeline=RIGHT_ANGLE)
    assert (len(u.polynomial), u.polynomial._operands) == (55, None)
    no_squares = with_rule(Power)(lambda node: Number(0) if node.base is not x else None)
    assert "unpacked^" not in str(saec.compile(u, pipeline=no_squares))


@pytest.mark.parametrize("operator", ["trigsimp", "simplify", "cancel", "expand", "trigreduce"])
def test_a_rule_that_undoes_an_algorithms_work_does_not_hang_it(operator):
    root = saec.compile("sqrt(2)")
    undone = {
        saec.compile("root*x + root".replace("root", "sqrt(2)")): Product([root, x + 1]),
        saec.compile("sin(x + a)"): saec.trigexpand("sin(x + a)"),
    }
    pipeline = with_rule(Sum, "sin")(undone.get)
    for source in ("sqrt(2)*(x + 1)", "sin(x)*cos(a) + cos(x)*sin(a)"):
        result = saec.compile(f"{operator}({source})", pipeline=pipeline)
        assert saec.equivalent(result, source)


def test_a_pipeline_and_a_trace_pickle():
    pipeline = pickle.loads(pickle.dumps(Pipeline([*STANDARD.passes[:5], RIGHT_ANGLE["own"]])))
    assert pipeline.run(saec.parse("x + cos(a)")) is Symbol("x")
    with warnings.catch_warnings(action="error"):
        steps = saec.trace("abs(-pi) + atan2(1, 1)").steps
    copies = pickle.loads(pickle.dumps(steps))
    assert [step.rule.rewrite(step.before) for step in copies] == [step.after for step in steps]
