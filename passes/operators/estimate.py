"""For `eval`: `fold`, but with powers and factorials that are huge left for ball arithmetic."""

from __future__ import annotations

from collections.abc import Iterable

from saec.ir.limits import active_limits, log10_height, magnitude
from saec.ir.nodes import MINUS_ONE, Expr, Factorial, Integer, Number, Power, Product
from saec.ir.parts import call
from saec.passes.engine.rules import BuiltinPass, Pass, Trait
from saec.passes.fold import FOLD, factorial

#: Once one number is too large to be exact, no other is worth more digits than this.
_EXACT_DIGITS = 100_000

_ESTIMATES = BuiltinPass(FOLD.name, "exact arithmetic, short of huge numbers", Trait.COMMUTES)


def _is_huge(digits: float) -> bool:
    return digits > min(_EXACT_DIGITS, active_limits().digits)


@_ESTIMATES.rule(Power, only=Number)
def huge_power(node: Power) -> Expr | None:
    """b^w → exp(w*ln(b)), where the exact power would be huge."""
    match node:
        case Power(Number(b), Number(w) as exponent):
            if _is_huge(log10_height(b) * magnitude(w.floor())):
                size = call("exp", Product((exponent, call("ln", Number(abs(b))))))
                return Product((Power(MINUS_ONE, exponent), size)) if b < 0 else size
    return None


@_ESTIMATES.rule(Factorial, only=Integer)
def modest_factorial(node: Factorial) -> Expr | None:
    """n! is 1*2*…*n, unless that is huge."""
    match node:
        case Factorial(Integer(n)) if n > 0 and _is_huge(magnitude(n.p) * log10_height(n)):
            return None
    return factorial(node)


def with_estimates(fold: Pass) -> Pass:
    """`fold`, with these rules in front, and so with no exact factorial behind them."""
    estimating = _ESTIMATES.copy()
    estimating.rules += [rule for rule in fold.rules if rule.rewrite is not factorial]
    return estimating


def is_estimating(passes: Iterable[Pass]) -> bool:
    return any(owner.rules[:1] == _ESTIMATES.rules[:1] for owner in passes)
