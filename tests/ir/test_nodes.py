import copy
import pickle
import subprocess
import sys
from pathlib import Path

import attrs
import formulas
import numpy
import oracle
import pytest
from hypothesis import given
from seeded import draws

import saec
from saec.ir import Call, Factorial, Number, Power, Product, Sum, Symbol, find_flaw, interning
from saec.ir.order import ordered
from saec.ir.packed import PackedSum
from saec.ir.traversal import postorder

x, y = saec.symbols("x y")


def test_equal_nodes_are_one_object_and_constructors_do_not_simplify():
    assert Sum([x, x]) is Sum((x, Symbol("x")))
    assert Sum([x, x]).operands == (x, x)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        x.name = "y"


def test_deep_trees_pickle_copy_and_sort():
    towers = [x, y]
    for _ in range(10_000):
        towers = [Call("f", [u]) for u in towers]
    assert pickle.loads(pickle.dumps(towers[0])) is towers[0] is copy.deepcopy(towers[0])
    assert ordered(towers[::-1]) == towers


def test_the_table_forgets_dead_nodes():
    before = interning.sweep()
    for k in range(20_000):
        Power(Symbol(f"gone{k}"), Number(10**6 + k))
    assert interning.sweep() <= before + 10


@given(draws)
def test_the_sort_key_agrees_with_the_order_rules(draw):
    sources = [
        formulas.expression(draw, 4, ("f", "factorial"), [*"xxyz", "(1/2)", "2"]) for _ in "abc"
    ]
    nodes = ordered({node for source in sources for node in postorder(saec.compile(source))})
    for i, u in enumerate(nodes):
        assert all(oracle.before(u, v) and not oracle.before(v, u) for v in nodes[i + 1 :])


@pytest.mark.parametrize(
    ("tree", "rule"),
    [
        (Sum([y, x]), "sorted"),
        (Sum([x, Product([Number(2), x])]), "coefficient"),
        (Product([Number(1), x]), "0 or 1"),
        (Product([x, Power(x, y)]), "one base"),
        (Power(Product([x, y]), Number(2)), "integer power"),
        (Call("f", [Factorial(Number(3))]), "factorial"),
    ],
)
def test_the_verifier_names_the_broken_rule(tree, rule):
    assert rule in find_flaw(tree).rule


def test_a_packed_sum_is_the_sum_of_its_terms():
    u = saec.expand("(1 + x - 2*y/3 + sin(x))^6")
    assert isinstance(u, PackedSum)
    assert Sum(u.operands) is u is saec.compile(str(u)) is pickle.loads(pickle.dumps(u))


def test_degree_and_coefficient_do_not_unpack():
    u = saec.expand("(1 + w + x + y + z)^38")
    assert (str(saec.degree(u, x)), str(saec.coefficient(u, x, 37))) == (
        "38",
        "38 + 38*w + 38*y + 38*z",
    )
    assert len(u.polynomial) > 100_000
    assert u.polynomial._operands is None


PROGRAM = """
import random, sys, warnings
import saec.ir.nodes
saec.ir.nodes.PACKED_TERMS = int(sys.argv[1])
import formulas
warnings.simplefilter("ignore")
draw = random.Random(1)
for _ in range(300):
    p, q = (f"expand({formulas.polynomial(draw, ['x', 'y', 'sin(x)'])}^3/2)" for _ in "pq")
    u = formulas.expression(draw, 2, atoms=[p, q, p, "x", "-1"], exponents=["2", "-1", "(1/2)"])
    shapes = ["{}", "expand({})", "diff({}, x)", "subs({}, y, 2)", "collect({}, y)", "together({})"]
    shape = draw.choice(shapes)
    print(saec.compile(shape.format(u)))
"""


def test_packed_equals_unpacked():
    outputs = [
        subprocess.check_output(
            [sys.executable, "-c", PROGRAM, terms], cwd=Path(formulas.__file__).parent
        ).splitlines()
        for terms in ("3", "1000000000")
    ]
    assert outputs[0] == outputs[1]


def test_both_builds_take_what_python_takes():
    class Name(str):
        pass

    items = saec.compile([x, y, 3])
    assert (items[1:], items[numpy.int64(-1)]) == ((y, Number(3)), 3)
    assert Call(Name("f"), [Symbol(Name("x"))]) is saec.compile("f(x)")
    assert (x + y).rebuild([y, 2]) is Sum([y, Number(2)])
    assert x + numpy.int64(2) is x + Number(True) + 1
