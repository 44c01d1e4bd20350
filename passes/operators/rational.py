"""Division, gcd and factoring of polynomials, and the forms of rational expressions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import TYPE_CHECKING

from saec.ir.errors import MathError
from saec.ir.limits import magnitude, require
from saec.ir.nodes import UNDEFINED, ZERO, Expr, Integer, List, Product, Set, Sum, Symbol
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    over,
    power_of,
    product_of,
    split_fraction,
    sum_of,
    truth,
)
from saec.ir.printing.text import excerpt
from saec.ir.traversal import occurs
from saec.passes.algorithms.polynomials import ring
from saec.passes.algorithms.polynomials.coprimality import are_coprime
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import Fraction
from saec.passes.algorithms.polynomials.monomials import PolynomialView, natural_variables
from saec.passes.algorithms.polynomials.ring import Poly
from saec.passes.algorithms.rational.division import UnivariateField
from saec.passes.algorithms.rational.field import (
    Field,
    RelatedField,
    cancelled,
    settled_fraction,
)
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import Check, OperatorPass, keeps_value
from saec.passes.engine.workings import for_watchers, tell, tell_change
from saec.passes.engine.workspace import note
from saec.passes.operators.guards import cautious, dividing
from saec.passes.rationalize import rationalize

if TYPE_CHECKING:
    from saec.ir.numeric.probe import Probe, Verdict

RATIONAL = OperatorPass("rational", "division, gcd, factoring, and the canonical rational form")
operator = RATIONAL.operator


def _long_division(u: Expr, v: Expr, x: Expr) -> tuple[UnivariateField, Fraction, Fraction]:
    u, v = cancelled(u), cancelled(v)
    field = UnivariateField([u, v], x)
    return field, *field.divide(field.polynomial(u), field.polynomial(v))


def _divides(partner: str) -> Check:
    """u = q*v + r, with the other of q and r from the operator `partner`."""

    def check(probe: Probe, result: Expr, u: Expr, v: Expr, x: Expr) -> Verdict:
        other = simplified(call(partner, u, v, x))
        q, r = (result, other) if partner == "remainder" else (other, result)
        return probe.same(
            result if result is UNDEFINED else u, simplified(Sum((Product((q, v)), r)))
        )

    return check


@operator(
    "quotient(u, v, x)",
    "quotient(5*x^2 + 4*x + 1, 2*x + 3, x)",
    check=_divides("remainder"),
    title="Divide, and keep the quotient",
)
@dividing
def quotient(u: Expr, v: Expr, x: Expr) -> Expr:
    """The quotient of the long division of u by v; other symbols are coefficients."""
    field, q, _ = _long_division(u, v, x)
    return field.collected(q)


@operator(
    "remainder(u, v, x)",
    "remainder(5*x^2 + 4*x + 1, 2*x + 3, x)",
    check=_divides("quotient"),
    title="Divide, and keep the remainder",
)
@dividing
def remainder(u: Expr, v: Expr, x: Expr) -> Expr:
    """The remainder of the long division of u by v; other symbols are coefficients."""
    field, _, r = _long_division(u, v, x)
    return field.collected(r)


@operator(
    "polynomial_expansion(u, v, x, t: symbol)",
    "polynomial_expansion(x^5 + 2*x^2 + 1, x^2 + 1, x, t)",
    maps=True,
    check=lambda probe, result, u, v, x, t: probe.same(u, call("substitute", result, t, v)),
)
@dividing
def polynomial_expansion(u: Expr, v: Expr, x: Expr, t: Expr) -> Expr:
    """u in powers of v, written t, with coefficients of lower degree than v."""
    if t is x or occurs(t, u) or occurs(t, v):
        raise MathError(f"polynomial_expansion needs a new symbol for the powers of v, not {t}")
    u, v = cancelled(u), cancelled(v)
    field = UnivariateField([u, v], x)
    rest, base = field.polynomial(u), field.polynomial(v)
    if field.degree(base.numerator) < 1:
        raise MathError(f"expected a polynomial of degree 1 or more in {x}, not {excerpt(v)}")
    count = field.degree(rest.numerator) // field.degree(base.numerator) + 1
    require("symbolic_order", magnitude(count), "this polynomial expansion")
    terms = []
    for k in range(count):
        rest, digit = field.divide(rest, base)
        terms.append(Product((field.collected(digit), power_of(t, k))))
    return sum_of(terms)


def _combined(
    name: str, combine: Callable[[RelatedField, Poly, Poly], Poly], operands: Sequence[Expr]
) -> Expr:
    field = RelatedField(operands := list(map(cancelled, operands)))
    polynomials = []
    for operand in operands:
        above, below = field.convert(operand)
        if not below.is_one():
            raise MathError(f"{name} expected integers or polynomials, not {excerpt(operand)}")
        polynomials.append(above)
    if others := [g for g in field.variables if not isinstance(g, Symbol)]:
        note("assumption", f"{name} takes {excerpt(others[0])} as an independent variable")
    result = reduce(partial(combine, field), polynomials)
    return (
        expanded(field.ring.expression(result * field.ring.leading_sign(result)))
        if result
        else ZERO
    )


def _gcd(field: RelatedField, p: Poly, q: Poly) -> Poly:
    """With the gcd of the contents, which FLINT leaves out over the rationals."""
    if not (p and q):
        return p + q
    common = ring.gcd(p, q)
    if field.has_roots(p, q):
        common = field.lowered(common * field.gcd(p / common, q / common))
    return common / ring.content(common) * ring.content(p).gcd(ring.content(q))


def _lcm(field: RelatedField, p: Poly, q: Poly) -> Poly:
    return field.lowered(ring.times(field.quotient(p, _gcd(field, p, q)), q)) if p and q else p * q


def _has_coprime_quotients(probe: Probe, pairs: Sequence[tuple[Expr, Expr]]) -> Verdict:
    """Each first is a polynomial multiple of its second, and the multipliers share no factor."""
    field = Field([u for pair in pairs for u in pair])
    if not field.ring.is_plain:
        return probe.claim(None)
    divisions = [divmod(field.convert(u).numerator, field.convert(v).numerator) for u, v in pairs]
    if any(rest for _, rest in divisions):
        return probe.claim(False, "the division leaves a remainder")
    return probe.claim(are_coprime([q for q, _ in divisions]), "the cofactors are not coprime")


def _is_common_divisor(probe: Probe, result: Expr, *operands: Expr) -> Verdict:
    if result in (ZERO, UNDEFINED):
        return (
            probe.same(List(operands), List([result] * len(operands)))
            if result is ZERO
            else probe.claim(None)
        )
    return _has_coprime_quotients(probe, [(u, result) for u in operands])


def _is_common_multiple(probe: Probe, result: Expr, *operands: Expr) -> Verdict:
    if result in (ZERO, UNDEFINED):
        return probe.same(Product(operands), result) if result is ZERO else probe.claim(None)
    if any(cancelled(u) is ZERO for u in operands):
        return probe.claim(False, "the only multiple of 0 is 0")
    return _has_coprime_quotients(probe, [(result, u) for u in operands])


@operator(
    "gcd(u, v, *a)",
    "gcd(x^2 - y^2, x^2 + 2*x*y + y^2)",
    check=_is_common_divisor,
    title="Find the greatest common divisor",
)
@dividing
def gcd(*operands: Expr) -> Expr:
    """The greatest common divisor of integers or polynomials, with positive leading coefficient."""
    return _combined("gcd", _gcd, operands)


@operator(
    "lcm(u, v, *a)",
    "lcm(2*x + 2, x^2 - 1)",
    check=_is_common_multiple,
    title="Find the least common multiple",
)
@dividing
def lcm(*operands: Expr) -> Expr:
    """The least common multiple of integers or polynomials, with positive leading coefficient."""
    return _combined("lcm", _lcm, operands)


def _factored(field: Field, p: Poly, exponent: int) -> Expr:
    """`p^exponent`, as the common factor of its terms times the irreducible factors of the rest."""
    if len(p) < 2:
        return field.factored(p, exponent)
    _, rest = field.ring.normalised(p / p.term_content())
    common, found = field.factored(p / rest), field.factored(rest)
    _tell_factors(field, p, rest, found)
    return power_of(Product((common, found)), exponent)


@for_watchers
def _tell_factors(field: Field, p: Poly, rest: Poly, found: Expr) -> None:
    whole, common, left = map(field.ring.expression, (p, p / rest, rest))
    if p != rest:
        tell_change("take out the common factor {}", whole, Product((common, left)), common)
    if (found := simplified(found)) is not left:
        tell_change("split into irreducible factors", left, found)
    elif rest.total_degree() > 1:
        tell("{} has no factor with rational coefficients", left)


@operator("factor(u)", "factor(2*x^2 - 2*y^2)", maps=True, check=keeps_value, title="Factor")
@cautious
def factor(u: Expr) -> Expr:
    """A number times powers of irreducible integer polynomials; of a quotient, above and below."""
    factors = []
    for visible in factors_of(u):
        base, exponent = base_and_exponent(visible)
        if isinstance(base, Sum) and isinstance(exponent, Integer):
            field, (above, below), plain = settled_fraction(base, telling=True)
            if below.is_one():
                tell_change("multiply out", base, plain)
            if int(exponent) < 0:
                field.certify(above)
            factors += [
                _factored(field, above, int(exponent)),
                _factored(field, below, -int(exponent)),
            ]
        else:
            factors.append(visible)
    return product_of(factors)


@operator(
    "numerator(u)",
    "numerator(2*x/(3*(x + 2)))",
    check=lambda probe, result, u: probe.same(u, over(result, product_of(split_fraction(u)[1]))),
)
def numerator(u: Expr) -> Expr:
    """The factors above the line, of the expression as it stands."""
    return product_of(split_fraction(u)[0])


@operator(
    "denominator(u)",
    "denominator(2*x/(3*(x + 2)))",
    check=lambda probe, result, u: probe.same(u, over(numerator(u), result)),
)
def denominator(u: Expr) -> Expr:
    """The factors below the line, of the expression as it stands."""
    return product_of(split_fraction(u)[1])


def _both_parts(u: Expr) -> list[Expr]:
    return [simplified(numerator(u)), simplified(denominator(u))]


@operator(
    "rational_gre(u, S: generals)",
    "rational_gre((x^2 + 1)/(2*x + 3), x)",
    aliases=("rational_gpe",),
)
def rational_gre(u: Expr, variables: Sequence[Expr]) -> Expr:
    """Whether numerator and denominator, as they stand, are polynomials in the variables."""
    return truth(all(PolynomialView.of(part, variables) is not None for part in _both_parts(u)))


@operator("rational_variables(u)", "rational_variables((2*x + 3*y)/(z + 4))")
def rational_variables(u: Expr) -> Expr:
    """The natural variables of numerator and denominator."""
    return Set(x for part in _both_parts(u) for x in natural_variables(part))


@operator(
    "rational_expand(u)", "rational_expand(1/(x + 1) + 1/(x + 2))", maps=True, check=keeps_value
)
def rational_expand(u: Expr) -> Expr:
    """Rationalize, and expand numerator and denominator."""
    seen = set()
    while u not in seen:  # expanding a power of a root can uncover another fraction
        seen.add(u)
        above, below = map(expanded, _both_parts(rationalize(u)))
        u = simplified(over(above, below))
    return u


@operator(
    "cancel(u)",
    "cancel((x^2 - y^2)/(x - y))",
    maps=True,
    check=keeps_value,
    title="Reduce to lowest terms",
)
@cautious
def cancel(u: Expr) -> Expr:
    """The canonical rational form: a quotient of coprime, expanded integer polynomials."""
    return cancelled(u, telling=True)


@operator(
    "apart(u, x)",
    "apart(1/(x^2*(x + 1)), x)",
    maps=True,
    check=keeps_value,
    title="Split into partial fractions",
)
@cautious
def apart(u: Expr, x: Expr) -> Expr:
    """Partial fractions in x, over the rationals and the other symbols."""
    u = cancelled(u, telling=True)
    field = UnivariateField([u], x)
    return sum_of(list(field.partial_fractions(field.convert(u))))
