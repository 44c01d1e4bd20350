"""Rules as users write them."""

from fractions import Fraction

import pytest

import saec
from saec.ir import Call, Power, Sum
from saec.passes import STANDARD, Pass

x = saec.symbols("x")


def with_rule(target, rewrite, **filters):
    own = Pass("own")
    own.rule(target, **filters)(rewrite)
    return STANDARD.insert(own)


@pytest.mark.parametrize(("value", "text"), [(0, "0"), (Fraction(1, 2), "1/2"), (True, "true")])
def test_a_rule_may_return_a_python_number(value, text):
    assert str(saec.compile("f(x)", pipeline=with_rule("f", lambda node: value))) == text


@pytest.mark.parametrize("value", ["x", 0.5, [x]])
def test_any_other_result_is_blamed_on_the_rule(value):
    with pytest.raises(saec.PassError, match=r"pass 'own'.*expected an expression"):
        saec.compile("f(x)", pipeline=with_rule("f", lambda node: value))


@pytest.mark.parametrize("name", ["log", "sqrt", "factorial", "arcsin", "Sin", "ln"])
def test_a_rule_fires_in_any_spelling(name):
    def halved(node):
        assert node.head == name
        return Call(name, [node.operands[0].operands[1]])

    pipeline = with_rule(name, halved, having=Sum)
    found = saec.compile(f"{name}(1 + x) + {name}(y) + (1 + x)^(1/3)", pipeline=pipeline)
    assert found is saec.compile(f"{name}(x) + {name}(y) + (1 + x)^(1/3)")


def test_an_operator_sign_is_a_target():
    assert saec.compile("x^2", pipeline=with_rule("^", lambda node: node.operands[0])) is x


def test_what_is_no_target_is_refused():
    with pytest.raises(TypeError, match="node classes or names"):
        Pass("own").rule(saec.sin)


def test_a_rule_about_an_unknown_function_is_unchecked():
    defined = with_rule("f", lambda node: Power(node.operands[0], 2))
    assert saec.trace("f(x)", pipeline=defined).verify() == {("own", "<lambda>"): 1}
    idempotent = with_rule(Power, lambda node: node.base)
    assert saec.trace("f(x)^2", pipeline=idempotent).verify() == {("own", "<lambda>"): 1}
    with pytest.raises(saec.VerificationError):
        saec.trace("f(x^2)", pipeline=idempotent).verify()
