"""Canonical, smallest, opened and reduced forms of trigonometric expressions."""

from __future__ import annotations

from collections.abc import Callable

from saec.ir.binding import is_opaque
from saec.ir.errors import MathError
from saec.ir.nodes import Expr, Number
from saec.ir.printing.text import excerpt
from saec.ir.traversal import fold, postorder, rebuilt
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.algorithms.polynomials.ring import generators_of, polynomial_parts
from saec.passes.algorithms.trigonometry.angles import is_trigonometric, linearised, opened
from saec.passes.algorithms.trigonometry.polynomials import TrigPolynomial, is_wave
from saec.passes.algorithms.trigonometry.search import smallest_form
from saec.passes.engine.context import simplified
from saec.passes.engine.operators import OperatorPass, keeps_value
from saec.passes.operators.guards import dividing

TRIGONOMETRY = OperatorPass("trigonometry", "canonical and smallest forms in sines and cosines")
operator = TRIGONOMETRY.operator


def _in_each_polynomial(u: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Apply `change` wherever there is a sine or cosine: to arguments, denominators, then `u`."""

    def changed(region: Expr) -> Expr:
        region = simplified(region)
        return change(region) if any(map(is_wave, generators_of([region]))) else region

    def combine(node: Expr, children: list[Expr]) -> Expr:
        if is_opaque(node):
            return node
        return rebuilt(node, children if polynomial_parts(node) else list(map(changed, children)))

    return changed(fold(u, combine))


@operator("formula_size(u)", "formula_size(1 - cos(x)^6)")
def formula_size(u: Expr) -> Expr:
    """The size of a polynomial in sines and cosines: its factors, plus one for each product."""
    for g in generators_of([u]):
        if not is_wave(g) and any(map(is_trigonometric, postorder(g, fraction_parts))):
            raise MathError(
                f"formula_size expected a polynomial in sines and cosines, but it has {excerpt(g)}"
            )
    return Number(TrigPolynomial(u).size())


@operator("trigcanon(u)", "trigcanon(sin(x)^4*cos(x)^2 + sin(x)^6)", maps=True, check=keeps_value)
def trigcanon(u: Expr) -> Expr:
    """The canonical form of a polynomial in sines and cosines: expanded, with no sin^2 left."""

    def canonical(region: Expr) -> Expr:
        p = TrigPolynomial(expanded(region), polynomial_parts)
        return expanded(p.ring.expression(p.canonical()))

    return expanded(_in_each_polynomial(u, canonical))


@operator(
    "trigsimp(u)",
    "trigsimp(sin(x)^6 + 3*sin(x)^4*cos(x)^2 + 3*sin(x)^2*cos(x)^4)",
    maps=True,
    check=keeps_value,
    title="Apply trigonometric identities",
)
@dividing
def trigsimp(u: Expr) -> Expr:
    """The smallest form found, by sin^2 + cos^2 = 1, quotients, and sums of angles."""
    return smallest_form(u)


@operator(
    "trigexpand(u)",
    "trigexpand(sin(2*x + y))",
    maps=True,
    check=keeps_value,
    title="Open the angles by the addition theorems",
)
def trigexpand(u: Expr) -> Expr:
    """Open sums and multiples of angles."""
    return _in_each_polynomial(opened(u), expanded)


@operator("trigreduce(u)", "trigreduce(sin(x)^2*cos(y))", maps=True, check=keeps_value)
def trigreduce(u: Expr) -> Expr:
    """Turn products and powers of sines and cosines into sums."""
    return _in_each_polynomial(u, linearised)
