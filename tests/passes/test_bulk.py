"""The quick ways for long and deep input, held to the plain ways or to Python's own fractions."""

import math
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from seeded import draws, fewer

import saec
from saec.ir import Number, Power, Product, Sum
from saec.ir.nodes import as_node
from saec.ir.order import depth_of
from saec.ir.packed import Packed
from saec.passes.algorithms.polynomials.nesting import regrouped
from saec.passes.algorithms.polynomials.ring import Ring, polynomial_parts
from saec.passes.algorithms.rational.field import Field

x, y = saec.symbols("x y")
integers = st.sampled_from([3, 62, 64, 1020, 2048, 2100]).flatmap(
    lambda bits: st.integers(-(2**bits), 2**bits)
)
fractions = st.builds(Fraction, integers, integers.filter(bool))


class PlainField(Field):
    takes_shortcuts = False


def is_converted_alike(u):
    quick, plain = (field([u], exponentials=True).convert(u) for field in (Field, PlainField))
    return quick == plain


@given(st.lists(fractions, min_size=1, max_size=5), st.integers(-4, 4))
def test_arithmetic_on_numbers_of_every_length(values, n):
    nodes = list(map(as_node, values))
    assert saec.compile(Sum(nodes)) is as_node(sum(values))
    assert saec.compile(Product([*nodes, x])) is as_node(math.prod(values)) * x
    if values[0]:
        assert saec.compile(Power(nodes[0], Number(n))) is as_node(values[0] ** n)
    assert hash(nodes[0]) == hash(values[0]) and str(nodes[0]) == str(values[0])


@pytest.mark.parametrize("source", ["2^100", "x*10^15*10^15*10^15*10^15*10^15*10^15"])
def test_a_low_limit_on_digits_holds_for_short_numbers(source):
    with pytest.raises(saec.LimitError):
        saec.compile(source, limits=saec.Limits(digits=20))


@fewer
@given(draws)
def test_a_long_sum_is_converted_as_term_by_term(draw):
    factors = ["x", "1/x", "y^-2", "sqrt(y)", "x^n", "exp(x)", "exp(2*x)", "exp(-x)", "2/3", "-5"]
    factors += draw.choice([["(1 + x)", "1/(1 + y)"], ["z^(2^30)"], []])
    terms = ["*".join(draw.choices(factors, k=draw.randint(1, 5))) for _ in range(40)]
    assert is_converted_alike(saec.compile(" + ".join(terms)))


def nest(draw, depth):
    text = draw.choice(["1", "y", "1/(1 + x)"])
    for _ in range(depth):
        term = draw.choice(["1", "-3", "1/2", "x", "y - 2", "sin(x)"])
        text = f"({term} {draw.choice('+-')} {draw.choice(['x', 'x', '2*x^2', '3'])}*{text})"
    return text


@pytest.mark.parametrize("shape", ["{0}", "{0}*{1}", "{0}^2 + x", "1/{0}", "x + f({0})*{1}"])
@pytest.mark.parametrize("seed", range(3))
def test_a_deep_nest_is_converted_as_link_by_link(shape, seed):
    draw = random.Random(seed)
    u = saec.compile(shape.format(nest(draw, 90), nest(draw, 70)))
    assert is_converted_alike(u)
    assert saec.cancel(saec.expand(u) - u) == 0


def test_a_horner_form_becomes_shallow():
    u = Number(1)
    for k in range(2000):
        u = k % 7 + 1 + x * u
    assert depth_of(regrouped(u, polynomial_parts)) < 100
    assert saec.expand(u).subs(x, 3) is u.subs(x, 3)


@given(draws)
def test_terms_are_unpacked_alike_from_text_and_from_lists(draw):
    ring = Ring(saec.symbols([f"g{k}" for k in range(12)]))
    terms = {
        tuple(draw.choices([0, 0, 0, 1, 2, 10**20], k=12)): draw.choice([1, -1, 7, Fraction(-2, 3)])
        for _ in range(draw.randint(1, 20))
    } | {(0,) * 12: draw.choice([0, 1, -4])}
    p = ring.from_terms({m: as_node(c).value for m, c in terms.items()})
    listed = Packed(ring.generators, (p.monoms(), p.coeffs()))
    assert Packed(ring.generators, p).unpack() == listed.unpack()


def test_a_product_with_reciprocals_is_recovered_from_its_collected_expansion():
    p = "*".join(f"(t*t{j} - 1/t{j})" for j in range(9))
    wanted = "*".join(f"(t*t{j}^2 - 1)/t{j}" for j in range(9))
    assert saec.compile(f"factor(collect(expand({p}), t))") is saec.compile(wanted)
