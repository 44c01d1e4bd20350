"""The substitution of a power of the variable."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpq

from saec.ir.binding import is_opaque
from saec.ir.nodes import ONE, Expr, Integer, Number, Power, Product, Sum
from saec.ir.parts import has_minus_sign, over, power_of
from saec.ir.traversal import fold, with_operands
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.integration.returning import undone
from saec.passes.algorithms.integration.search import Integrator
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.univariate import exponent_value, kernels, rewritten, varying_nodes
from saec.passes.engine.context import simplified


class _Shape(NamedTuple):
    """It is `x^offset` times a function of `x^step`."""

    offset: fmpq
    step: fmpq


def _shape(u: Expr, x: Expr, inner: list[_Shape]) -> _Shape:
    zero = fmpq(0)
    if u is x or (type(u) is Power and u.base is x and isinstance(u.exponent, Number)):
        return _Shape(fmpq(1) if u is x else exponent_value(u), zero)
    if not inner:
        return _Shape(zero, zero)
    step = reduce(fmpq.gcd, [shape.step for shape in inner], zero)
    offsets = [shape.offset for shape in inner]
    if isinstance(u, Product):
        return _Shape(sum(offsets, zero), step)
    if isinstance(u, Sum):
        return _Shape(min(offsets), reduce(fmpq.gcd, [k - offsets[0] for k in offsets], step))
    if type(u) is Power and isinstance(u.exponent, Integer):
        return _Shape(offsets[0] * int(u.exponent), step)
    return _Shape(zero, reduce(fmpq.gcd, offsets, step))


def in_power(u: Expr, x: Expr, t: Expr, *, sign: int = 1) -> tuple[fmpq, Expr] | None:
    """The greatest n for which `u` is a function of `t = x^(sign*n)`, and that function."""

    def parts(v: Expr) -> Sequence[Expr]:
        is_monomial = type(v) is Power and v.base is x and isinstance(v.exponent, Number)
        return v.operands if depends(v, x) and not is_monomial else ()

    shapes: dict[Expr, _Shape] = {}
    n = abs(fmpq.gcd(*fold(u, lambda v, inner: _shape(v, x, inner), parts, shapes))) * sign
    if n in (0, 1) or any(map(is_opaque, varying_nodes(u, x))):
        return None

    def shifted(form: Expr, offset: fmpq) -> Expr:
        return Product((form, power_of(t, offset / n))) if offset else form

    def combine(v: Expr, forms: list[Expr]) -> Expr:
        """`v` over its power of x."""
        if not forms:
            return ONE if depends(v, x) else v
        if isinstance(v, Product) or (type(v) is Power and isinstance(v.exponent, Integer)):
            return v.rebuild(forms)
        pairs = zip(forms, v.operands, strict=True)
        return with_operands(
            v, [shifted(form, shapes[w].offset - shapes[v].offset) for form, w in pairs]
        )

    return n, simplified(shifted(fold(u, combine, parts), shapes[u].offset))


def by_power_of_variable(integrator: Integrator, f: Expr, x: Expr) -> Expr | None:
    """With t = x^n, since dx/x is dt/(n*t)."""
    t, whole = integrator.variable(f), simplified(Product((f, x)))
    inside = [v for kernel in kernels(f, x) for w in kernel.children for v in varying_nodes(w, x)]
    powers = [v for v in inside if type(v) is Power and v.base is x]
    is_inverted = bool(powers) and all(has_minus_sign(v.children[1]) for v in powers)
    is_inverted &= not any(
        x in v.children for v in (*inside, *kernels(f, x)) if type(v) is not Power
    )
    exponent: Expr
    if (found := in_power(whole, x, t, sign=-1 if is_inverted else 1)) is not None:
        exponent, g = Number(found[0]), found[1]
    elif symbolic := [v.children[1] for v in powers if not isinstance(v.children[1], Number)]:
        if depends(exponent := symbolic[0], x):
            return None

        def change(v: Expr) -> Expr | None:
            if type(v) is not Power or v.base is not x:
                return None
            ratio = cancelled(simplified(over(v.exponent, exponent)))
            return Power(t, ratio) if isinstance(ratio, Integer) else None

        g = rewritten(whole, x, change)
    else:
        return None
    g = simplified(over(g, Product((exponent, t))))
    value = simplified(Power(x, exponent))
    return integrator.substituted(f, x, g, t, value, lambda found: undone(found, g, t, value))
