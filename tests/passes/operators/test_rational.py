import formulas
import numpy
import oracle
import pytest
import sympy
from hypothesis import assume, given
from seeded import draws

import saec
from saec.passes.engine.operators import OPERATORS

x, t = saec.symbols("x t")
ZERO = saec.compile("0")


def polynomials(draw, count, variables="xy"):
    found = [saec.compile(formulas.polynomial(draw, variables)) for _ in range(count)]
    assume(ZERO not in found)
    return found


@given(draws)
def test_equal_rational_functions_cancel_to_one_tree(draw):
    a, b, c, d, e = polynomials(draw, 5)
    assert saec.cancel(a / b + c / d) is saec.cancel(
        saec.expand(-(a * d + b * c) * e) / saec.expand(-b * d * e)
    )


@given(draws)
def test_division(draw):
    u, v = polynomials(draw, 2)
    q, r = saec.quotient(u, v, x), saec.remainder(u, v, x)
    assert saec.cancel(q * v + r - u) is ZERO
    assert r is ZERO or int(saec.degree(r, x)) < int(saec.degree(v, x))


@given(draws)
def test_factors_multiply_back_and_match_sympy(draw):
    a, b, c = polynomials(draw, 3)
    u = saec.expand(a * b**2 * c)
    factored = saec.factor(u)
    assert saec.expand(factored) is u
    ours = {
        f.as_base_exp()
        for f in sympy.Mul.make_args(saec.to_sympy(factored / saec.const(factored * t)))
        if not f.is_number
    }
    assert ours == set(sympy.factor_list(saec.to_sympy(u), *sympy.symbols("x y"))[1])


@given(draws)
def test_gcd_matches_sympy(draw):
    a, b, c = polynomials(draw, 3)
    u, v = saec.expand(a * c), saec.expand(b * c)
    assert saec.gcd(u, v) is saec.expand(
        saec.from_sympy(sympy.gcd(saec.to_sympy(u), saec.to_sympy(v)))
    )


@given(draws)
def test_apart_cancels_back(draw):
    (a, b), (c,) = polynomials(draw, 2), polynomials(draw, 1, "x")
    assert saec.cancel(saec.apart(a / (b * c**2), x)) is saec.cancel(a / (b * c**2))


@given(draws)
def test_polynomial_expansion_substitutes_back(draw):
    a, b, v = polynomials(draw, 3)
    v += x**4
    assert (
        saec.cancel(
            saec.substitute(saec.polynomial_expansion(a * b * x, v, x, t), t, v) - a * b * x
        )
        is ZERO
    )


def test_a_sum_of_many_fractions_keeps_a_small_denominator():
    source = " + ".join(f"1/((x + {k})*(x + {k + 1}))" for k in range(500))
    assert str(saec.cancel(source)) == "500/(500*x + x^2)"


@pytest.mark.parametrize("name", OPERATORS)
def test_each_operators_example_verifies(name):
    entry = OPERATORS[name]
    found = saec.trace(entry.example)
    assert found.result.head != name
    assert not entry.check or name not in {rule for _, rule in found.verify()}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("1 + degree(x, 2)", r"1:5: error: argument 2 of degree\(u, S\) must be a variable"),
        ("quotient(sin(x), x, x)", "expected a rational function of x"),
        ("first(x)", "must be a list"),
        ("factor(x^(10^9) + 1)", "limit factor_degree"),
    ],
)
def test_a_wrong_argument_is_located(source, message):
    with pytest.raises(saec.SourceError, match=message):
        saec.compile(source)


@given(draws)
def test_relations_between_roots_are_respected(tally, draw):
    u = saec.compile(formulas.related_fraction(draw))
    lowest = saec.cancel(u)
    with tally:
        assert oracle.agree(u, lowest) and oracle.agree(u, saec.apart(u, x))
    # At y = 7/3, no root of the denominator is one of the numerator.
    above, below = (
        [
            oracle.value(c, {})
            for c in saec.coefficients(saec.expand(saec.substitute(p, "y", "7/3")), x)
        ][::-1]
        for p in (saec.numerator(lowest), saec.denominator(lowest))
    )
    for root in numpy.roots(list(map(complex, below))):
        assert abs(oracle.mp.polyval(above, complex(root))) > 1e-4 * min(abs(c) for c in above if c)


@given(draws)
def test_a_high_power_of_roots_expands_to_its_value(tally, draw):
    awkward = [
        "(1 + sqrt(2))^(-1/2)",
        "1/(1 + sqrt(2))",
        "sqrt(1 + 1/(1 + sqrt(2)))",
        "2^(x + 1/2)",
    ]
    terms = draw.sample([*formulas.ROOTS, *awkward, "x", "pi", "sqrt(x)", "2^(2/3)"], 3)
    u = saec.compile(f"(1 + {' + '.join(terms)})^{draw.choice([2, 13])}")
    with tally:
        assert oracle.agree(u, saec.expand(u), oracle.POINTS[:1])
