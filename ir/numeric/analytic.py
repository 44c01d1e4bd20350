"""Ball arithmetic that also proves an expression to be analytic, as quadrature needs."""

from __future__ import annotations

from functools import cached_property

from flint import acb

from saec.ir.branches import is_piecewise
from saec.ir.functions import Function, function_of, is_step
from saec.ir.functions.notation import are_real
from saec.ir.nodes import Call, Expr, Integer, Power
from saec.ir.numeric.balls import NO_VALUE, Evaluator, excludes_zero
from saec.ir.traversal import postorder


def _meets_cut(z: acb) -> bool:
    return not z.is_finite() or (z.imag.contains(0) and not z.real > 0)


class AnalyticEvaluator(Evaluator):
    """The continuation, from the real line, to the complex balls of the `fixed` variables. It has
    no value where they may meet a cut, or their real parts a jump."""

    @cached_property
    def _on_axis(self) -> Evaluator:
        return Evaluator(self.point, {x: acb(z.real) for x, z in self.fixed.items()})

    def _varies(self, u: Expr) -> bool:
        return not self.fixed.keys().isdisjoint(postorder(u))

    def holds(self, condition: Expr) -> bool | None:
        return self._on_axis.holds(condition)

    def combine(self, u: Expr, values: list[acb]) -> acb:
        if type(u) is Power:
            if type(u.exponent) is not Integer and _meets_cut(values[0]) and self._varies(u.base):
                return NO_VALUE
        elif type(u) is Call and not is_piecewise(u) and self._varies(u):
            if (function := function_of(u)) is None:
                return NO_VALUE
            if function.definition and (function.cut or function.takes_reals or function.is_real):
                return self.value(function.definition(*u.children))
            if is_step(u):
                return self._of_step(u, function, values)
            if function.cut and _meets_cut(self.value(function.cut(*u.children))):
                return NO_VALUE
        return super().combine(u, values)

    def _of_step(self, u: Expr, function: Function, values: list[acb]) -> acb:
        """Between its jumps, one that has no cut or definition is linear."""
        at = self._on_axis
        if function.cut or not function.jump or not are_real(*map(at.value, u.children)):
            return NO_VALUE
        if not excludes_zero(at.value(function.jump(*u.children))):
            return NO_VALUE
        middle = Evaluator(self.point, {v: acb(at.value(v).real.mid()) for v in u.children})
        terms = [
            middle.value(slope) * (z - middle.value(v))
            for i, (v, z) in enumerate(zip(u.children, values, strict=True))
            if (slope := function.partial(i, u.children)) is not None
        ]
        return sum(terms, middle.value(u))
