"""Decimal values in which every digit is right: the precision rises until the balls prove them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from flint import acb, arb, fmpq, fmpz

from saec.ir.binding import free_symbols, is_operator
from saec.ir.calculus import is_definite_integral, is_root_of
from saec.ir.derivatives import is_unknown_call
from saec.ir.errors import MathError, SaecError
from saec.ir.flint_state import flint_settings
from saec.ir.functions import function_of
from saec.ir.limits import DIGITS_PER_BIT, active_limits, magnitude, require
from saec.ir.nodes import FALSE, UNDEFINED, ZERO, Expr, Number
from saec.ir.numeric.balls import Evaluator, has_own_value, imaginary_sign
from saec.ir.parts import call, infinite_sign, is_algebraic
from saec.ir.printing.rope import Pieces
from saec.ir.printing.text import TextPrinter, excerpt
from saec.ir.traversal import fold, postorder, rebuilt
from saec.passes.algorithms.assuming import unmet
from saec.passes.algorithms.dependence import substituted
from saec.passes.algorithms.effort import attempt
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.polynomials.fractions import ZeroDivisorError
from saec.passes.algorithms.valuing import IntegratingEvaluator
from saec.passes.engine.context import current, simplified, using
from saec.passes.engine.workspace import Workspace, undefined, warn
from saec.passes.pipeline import estimating

#: A ball around 0 is narrowed by this many bits, beyond those of the numbers in the expression.
_BITS_TO_ZERO = 20_000
#: Quadrature is slow, and gets only this many more.
_BITS_OF_QUADRATURE = 360


def at_values(u: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """`u` with the values put in: exactly where that is cheap, and otherwise left for the balls."""

    def exactly(node: Expr, children: list[Expr]) -> Expr:
        if not is_algebraic(node):
            node = rebuilt(node, children)
            return node if node.head == "list" else simplified(node)
        try:
            found = attempt(simplified, node)
            if found is None:
                with using(estimating(current().pipeline)):
                    found = attempt(simplified, node)
        except ZeroDivisorError:
            return _with_cause(node)
        return node if found is None else found

    for condition, outcome in unmet(values).items():
        if outcome is FALSE or outcome is UNDEFINED:
            at = ", ".join(
                f"{x} = {excerpt(values[x], 40)}" for x in free_symbols(condition) if x in values
            )
            raise MathError(f"{at} contradicts the assumption {excerpt(condition)}")
    u = substituted(u, values) if values else u
    return fold(u, exactly, lambda node: () if is_algebraic(node) else node.children)


def _with_cause(u: Expr) -> Expr:
    """`Undefined`. The attempt that found it kept quiet, and is remembered."""
    with Workspace() as afresh, suppress(SaecError):
        simplified(u)
    causes = [remark.message for remark in afresh.remarks if remark.severity == "warning"]
    for cause in causes:
        warn(cause)
    return UNDEFINED if causes else undefined(f"{excerpt(u)} has no value")


def _require_constant(u: Expr) -> None:
    for node in postorder(u):
        if is_unknown_call(node) and not has_own_value(node):
            raise MathError(
                f"{excerpt(node, 40)} has no numeric value: the function {node.head} is unknown"
            )
        if (function := function_of(node)) and function.takes_reals:
            if any(map(imaginary_sign, node.children)):
                raise MathError(f"{excerpt(node, 40)} has no value: it takes real arguments only")
    if names := [x.name for x in free_symbols(u)]:
        raise MathError(
            f"no value is given for {', '.join(names[:10])}; give one, as in --at {names[0]}=1"
        )
    for node in postorder(u):
        if not is_operator(node) or is_root_of(node) or is_definite_integral(node):
            continue
        raise MathError(f"{excerpt(node, 40)} has no numeric value: it cannot be carried out")


def _balls(u: Expr, digits: int) -> Iterator[tuple[acb, int]]:
    """The value at rising precisions, until more would be of no use."""
    require("precision", digits, "this value")
    heights = sum(n.value.height_bits() for n in postorder(u) if isinstance(n, Number))
    precision = int(digits / DIGITS_PER_BIT) + 40
    enough, most = (
        2 * precision + _BITS_TO_ZERO + 4 * heights,
        active_limits().precision / DIGITS_PER_BIT,
    )
    if any(map(is_definite_integral, postorder(u))):
        require("symbolic_order", digits, "this quadrature")
        most = min(most, precision + _BITS_OF_QUADRATURE)
    while True:
        with flint_settings(prec=precision):
            value = (evaluator := IntegratingEvaluator()).value(u)
            is_tight = (
                not value.is_finite() or value.rad() < (1 + value.abs_lower()) * arb(2) ** -enough
            )
        yield value, precision
        if (is_tight and precision > enough) or precision > most:
            return
        with flint_settings(prec=precision):
            lacking = _bits_lacking(u, evaluator)
        precision = min(max(4 * precision, precision + lacking), int(most) + 1)


def _bits_lacking(u: Expr, evaluator: Evaluator) -> int:
    """A periodic function needs all the digits of its argument before the point."""
    most = 0
    for node in postorder(u):
        if (function := function_of(node)) and function.half_period is not None:
            argument, value = evaluator.value(node.children[0]), evaluator.value(node)
            if argument.rel_accuracy_bits() > 8 and not (value.is_finite() and value.rad() < 0.1):
                mantissa, exponent = argument.abs_upper().man_exp()
                bits = magnitude(exponent + mantissa.bit_length()) * (argument.abs_upper() > 1)
                subject = f"the huge argument of {excerpt(node, 40)}"
                require("precision", bits * DIGITS_PER_BIT, subject)
                most = max(most, int(bits))
    return most


def _exponent(x: arb) -> fmpz:
    """The decimal exponent of the midpoint, perhaps off by one."""
    bits = sum(part.bit_length() for part in x.mid().man_exp()[1:])
    with flint_settings(prec=64 + bits):
        exponent = (abs(x.mid()).log() / arb(10).log()).mid().floor().unique_fmpz()
    assert exponent is not None
    return exponent


def _rounded(x: arb | fmpq, digits: int, precision: int = 0) -> str | None:
    """`None` unless all of the ball rounds to the same digits."""
    with flint_settings(prec=precision + 64):
        ball = arb(x)
        if ball.is_zero() or ball.contains(0) or not ball.is_finite():
            return "0" if ball.is_zero() else None
        guess = _exponent(ball)
    for exponent in (guess - 1, guess, guess + 1, guess + 2):
        shift = digits - 1 - exponent
        with flint_settings(prec=precision + 64 + 2 * shift.bit_length()):
            ten: Any = fmpq(10) if isinstance(x, fmpq) else arb(10)
            scaled = abs(x) * ten ** int(shift)
            whole = (scaled + fmpq(1, 2)).floor()
            if not scaled < fmpz(10) ** digits - fmpq(1, 2):
                if scaled >= fmpz(10) ** digits - fmpq(1, 2):
                    continue
                return None
        figures = whole if isinstance(whole, fmpz) else whole.unique_fmpz()
        if figures is None:
            return None
        written = (
            str(figures).rstrip("0") if isinstance(scaled, fmpq) and scaled.q == 1 else str(figures)
        )
        return "-" * (x < 0) + _positional(written, exponent, digits)
    return None


def _positional(figures: str, exponent: fmpz, digits: int) -> str:
    if not -5 <= exponent < digits:
        return f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{exponent}"
    if exponent < 0:
        return "0." + "0" * int(-exponent - 1) + figures
    point = int(exponent) + 1
    return f"{figures[:point]:0<{point}}.{figures[point:]}".rstrip(".")


def _bound(x: arb) -> str:
    with flint_settings(prec=64):
        return f"1e{_exponent(x.abs_upper()) + 2}"


def decimal(u: Expr, digits: int) -> str:
    """The value of a constant expression. A part that cannot be told from 0 is given as a bound."""
    if u is UNDEFINED or infinite_sign(u):
        return str(u)
    if isinstance(u, Number):
        require("precision", digits, "this value")
        return str(_rounded(u.value, digits))
    _require_constant(u)
    for round_, (value, precision) in enumerate(_balls(u, digits)):
        real, imaginary = parts = [
            _rounded(part, digits, precision) for part in (value.real, value.imag)
        ]
        if real is not None and imaginary is not None:
            return _complex(real, imaginary)
        if round_ == 1 and (exact := _exact_form(u)) is not u:
            return decimal(exact, digits)
    if any(map(is_definite_integral, postorder(u))) and not value.rad() < 1e-100:
        raise MathError(
            f"cannot certify {digits} digits of {excerpt(u)}: the integral may diverge, or be "
            "too singular or oscillatory for quadrature"
        )
    if not value.is_finite():
        raise MathError(
            f"cannot evaluate {excerpt(u)}: it cannot be told from a pole, or is too large"
        )
    for i, (part, name) in enumerate([(value.real, "real"), (value.imag, "imaginary")]):
        if parts[i] is None:
            if not (part.contains(0) and part.rad() < 1e-100):
                raise MathError(
                    f"cannot certify {digits} digits of {excerpt(u)} within the limit of "
                    "precision: it may lie on a branch cut, or halfway between two roundings"
                )
            subject = "this value" if parts[1 - i] in (None, "0") else f"the {name} part"
            warn(
                f"{subject} cannot be told from zero; "
                "it is only known to be smaller than the bound shown"
            )
            parts[i] = f"(0 ± {_bound(part)})"
    return _complex(*map(str, parts))


def _exact_form(u: Expr) -> Expr:
    """Balls alone never settle a zero, or a tie in rounding."""
    try:
        found = attempt(lambda v: ZERO if is_zero(v) else call("simplify", v), u)
    except ZeroDivisorError:
        return undefined("division by zero")
    return u if found is None else found


def _complex(real: str, imaginary: str) -> str:
    if imaginary == "0":
        return real
    unit = f"{imaginary}*sqrt(-1)"
    return unit if real == "0" else f"{real} - {unit[1:]}" if unit[0] == "-" else f"{real} + {unit}"


class DecimalPrinter(TextPrinter):
    """Lists, sets and relations as text, with decimals in the place of their expressions."""

    def __init__(self, digits: int) -> None:
        super().__init__()
        self._digits = digits

    def layout(self, u: Expr) -> str | Pieces:
        return decimal(u, self._digits) if is_algebraic(u) else super().layout(u)


def nearest_complex(u: Expr) -> complex:
    """For `complex(u)` and `float(u)`."""
    if u is UNDEFINED or not is_algebraic(u):
        raise MathError(f"{excerpt(u)} is not a number")
    if sign := infinite_sign(u):
        return complex(sign * math.inf)
    _require_constant(u)
    for value, _ in _balls(u, 20):
        parts = value.real, value.imag
        if value.is_finite() and all(
            p.rel_accuracy_bits() > 60 or p.abs_upper() < arb(2) ** -1080 for p in parts
        ):
            return complex(*[float(p.mid()) + 0.0 for p in parts])
    raise MathError(f"cannot evaluate {excerpt(u)}: it cannot be told from a pole or a branch cut")
