"""Putting the old variable back into an antiderivative, in the plainest way."""

from __future__ import annotations

from collections.abc import Iterator

from saec.ir.binding import is_opaque
from saec.ir.functions import function_of
from saec.ir.functions.notation import ln, plus, square
from saec.ir.nodes import Call, Expr, Integer, Number, Power, Product
from saec.ir.parts import call, opposite, power_of
from saec.ir.traversal import fold, postorder, with_operands
from saec.passes.algorithms.dependence import depends
from saec.passes.algorithms.effort import size_of
from saec.passes.algorithms.exponentials import plain_exponential
from saec.passes.algorithms.polynomials.fractions import fraction_parts
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.rational.forms import has_sum
from saec.passes.algorithms.trigonometry.one_angle import wave_name
from saec.passes.algorithms.univariate import put, rewritten, varying_nodes
from saec.passes.engine.context import simplified


def undone(found: Expr, integrand: Expr, t: Expr, value: Expr) -> Expr:
    """`found` with `value` for t.

    `ln(exp(w))` becomes `w`, and so on, where the integration brought that logarithm: the two
    differ by a constant between their jumps.
    """
    given = set(varying_nodes(integrand, t))
    forms = {form: w for v, w in _shortcuts(t, value) if (form := simplified(v)) not in given}

    def change(v: Expr) -> Expr | None:
        if v in forms or v is t:
            return forms.get(v, value)
        if v.head == "exp" and any(w.head == "ln" for w in postorder(value, fraction_parts)):
            return plain_exponential(put(v.children[0], t, value))
        if type(v) is Power and v.base is t and isinstance(v.exponent, Integer):
            return _raised(value, v.exponent)
        return None

    return rewritten(found, t, change)


def _shortcuts(t: Expr, value: Expr) -> Iterator[tuple[Expr, Expr]]:
    if value.head == "exp":
        yield ln(t), value.children[0]
    elif type(value) is Power:
        yield ln(t), Product((value.exponent, ln(value.base)))
    elif (function := function_of(value)) and function.wave and function.wave.powers == (1, -1):
        family, angle = function.wave.family, value.children[0]
        yield call(function.undoes, t), angle
        square_ = plus(Product((Number(-family.sign), square(t))), 1)
        for form in (square_, opposite(simplified(square_))):
            yield ln(form), Product((Number(-2), ln(call(family.cosine, angle))))


def _raised(value: Expr, n: Integer) -> Expr:
    if value.head == "exp":
        return plain_exponential(simplified(Product((n, value.children[0]))))
    if int(n) < 0 and (function := function_of(value)) and (wave := function.wave):
        reciprocal = wave_name(wave.family, -wave.sine_power, -wave.cosine_power)
        return power_of(call(reciprocal, *value.children), -int(n))
    return Power(value, n)


def with_plain_arguments(u: Expr, x: Expr) -> Expr:
    """With each argument and radicand in lowest terms, where that is no larger."""

    def combine(v: Expr, operands: list[Expr]) -> Expr:
        if not operands:
            return v
        if type(v) is Call or (type(v) is Power and not isinstance(v.exponent, Integer)):
            operands = [_plain(simplified(w), x) for w in operands]
        return with_operands(v, operands)

    return simplified(
        fold(u, combine, lambda v: v.operands if depends(v, x) and not is_opaque(v) else ())
    )


def _plain(u: Expr, x: Expr) -> Expr:
    if not depends(u, x) or not has_sum(u):
        return u
    return min(cancelled(u), u, key=size_of)
