"""Ball arithmetic in which a definite integral has a value too."""

from __future__ import annotations

from flint import acb, ctx

from saec.ir.calculus import is_definite_integral
from saec.ir.nodes import Call
from saec.ir.numeric.balls import Evaluator


class IntegratingEvaluator(Evaluator):
    """For constants."""

    def unknown(self, u: Call, arguments: list[acb]) -> acb:
        if not is_definite_integral(u):
            return super().unknown(u, arguments)
        from saec.passes.algorithms.integration.quadrature import quadrature  # for a quick start

        f, x, a, b = u.children
        return quadrature(f, x, a, b, ctx.prec)
