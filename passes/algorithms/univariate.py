"""An expression as a function of one variable: its kernels, coefficients and factors."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq

from saec.ir.binding import fresh, is_opaque
from saec.ir.functions import UNDOING
from saec.ir.functions.notation import exp, square
from saec.ir.functions.real import real_cube_root_of
from saec.ir.functions.special import lambert
from saec.ir.nodes import (
    ONE,
    ZERO,
    Expr,
    List,
    Number,
    Product,
    Sum,
    Symbol,
)
from saec.ir.parts import call, factors_of, minus, power_of, product_of, sum_of
from saec.ir.traversal import fold, postorder, with_operands
from saec.passes.algorithms.dependence import depends, substituted
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.fractions import FormalField, Fraction, fraction_parts
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.engine.context import assumptions, simplified


def varying_nodes(u: Expr, x: Expr) -> list[Expr]:
    """The subexpressions that hold x, the inner ones first."""

    def parts(v: Expr) -> list[Expr]:
        return [] if is_opaque(v) else [w for w in v.operands if depends(w, x)]

    return list(postorder(u, parts)) if depends(u, x) else []


def kernels(u: Expr, x: Expr) -> list[Expr]:
    """The calls and powers, other than x itself, in which `u` is a rational function."""
    leaves = postorder(u, lambda v: [w for w in fraction_parts(v) if depends(w, x)])
    return [v for v in leaves if v is not x and not fraction_parts(v) and depends(v, x)]


def discriminant_of(c: Expr, b: Expr, a: Expr) -> Expr:
    """That of `c + b*x + a*x^2`, expanded."""
    return expanded(simplified(minus(square(b), Product((Number(4), a, c)))))


def exponent_value(u: Expr) -> fmpq:
    """Of a power with a numeric exponent."""
    exponent = u.children[1]
    assert isinstance(exponent, Number)
    return exponent.value


def rewritten(u: Expr, x: Expr, change: Callable[[Expr], Expr | None]) -> Expr:
    """The simplified `u`, with `change` applied from the top to what holds x. Where that gives
    `None`, it goes on to the operands."""
    changed: dict[Expr, Expr] = {}

    def parts(v: Expr) -> Sequence[Expr]:
        if v in changed or not depends(v, x):
            return ()
        if (new := change(v)) is not None:
            changed[v] = new
        return () if new is not None or is_opaque(v) else v.operands

    def combine(v: Expr, operands: list[Expr]) -> Expr:
        return with_operands(v, operands) if operands else changed.get(v, v)

    opened: dict[Expr, Sequence[Expr]] = {}
    return simplified(
        fold(u, combine, lambda v: opened[v] if v in opened else opened.setdefault(v, parts(v)))
    )


def put(u: Expr, x: Expr, value: Expr) -> Expr:
    """The simplified `u` with a value for x."""
    return simplified(substituted(u, {x: value}))


def constant_and_rest(u: Expr, x: Expr) -> tuple[Expr, Expr]:
    """The factors that are free of x, and the others."""
    factors = factors_of(u)
    rest = [v for v in factors if depends(v, x)]
    return product_of([v for v in factors if v not in rest]), product_of(rest)


def rational_and_kernel(f: Expr, x: Expr) -> tuple[Expr, Expr]:
    """The exponent of each root in the second is brought between -1 and 0."""
    rational, others = [], []
    for factor in factors_of(f):
        if not kernels(factor, x):
            rational.append(factor)
        elif is_radical(factor) and not kernels(base := factor.children[0], x):
            whole = exponent_value(factor).ceil()
            rational.append(power_of(base, int(whole)))
            others.append(power_of(base, exponent_value(factor) - whole))
        else:
            others.append(factor)
    return simplified(product_of(rational)), simplified(product_of(others))


def as_line(u: Expr, x: Expr) -> tuple[Expr, Expr] | None:
    """The slope and the value at 0, if `u` is plainly linear in x."""
    if u is x:
        return ONE, ZERO
    for v in varying_nodes(u, x):
        is_multiple = type(v) is Product and sum(depends(w, x) for w in v.children) == 1
        if not (v is x or is_multiple or isinstance(v, Sum)):
            return None
    slope = simplified(call("diff", u, x))
    return None if slope is ZERO else (slope, put(u, x, ZERO))


def coefficients(u: Expr, x: Expr, most: int | None = None) -> list[Expr] | None:
    """From that of x^0 up, if `u` is a polynomial in x, of at most that degree."""
    if kernels(u, x):
        return None
    field = FormalField([u, x])
    above, below = field.convert(u)
    if field.ring.degree(below, x) > 0 or (most is not None and field.ring.degree(above, x) > most):
        return None
    return [
        field.expression(Fraction.of(c, below)) if c else ZERO for c in field.ring.dense(above, x)
    ]


def polynomial_of(values: Sequence[Expr], x: Expr) -> Expr:
    """The inverse of `coefficients`."""
    terms = [Product((c, power_of(x, k))) if k else c for k, c in enumerate(values)]
    return simplified(sum_of(terms))


def fresh_variable(*around: Expr, names: str = "tuvwsz") -> Symbol:
    """One that is in none of these expressions, and of which nothing is assumed."""
    taken = {*postorder(List(around)), *assumptions().about}
    free = (symbol for symbol in map(Symbol, names) if symbol not in taken)
    return next(free, None) or fresh(Symbol(names[0]), taken)


def argument_at(kernel: Expr, value: Expr) -> Expr | None:
    """The only argument at which an inverse function can have this value; `None` for others."""
    if kernel.head in UNDOING:
        return call(UNDOING[kernel.head], value)
    if kernel is lambert(kernel.children[0]):
        return Product((value, exp(value)))
    return power_of(value, 3) if kernel is real_cube_root_of(kernel.children[0]) else None
