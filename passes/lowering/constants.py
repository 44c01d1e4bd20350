"""Give the constants that have no formula their nearest doubles."""

from __future__ import annotations

import math

from flint import arb, fmpq

from saec.ir.binding import free_symbols, is_binder
from saec.ir.calculus import is_definite_integral, is_root_of
from saec.ir.flint_state import flint_settings
from saec.ir.functions.notation import times_i
from saec.ir.nodes import Expr, Number, Sum
from saec.ir.traversal import postorder, replace
from saec.passes.algorithms.valuing import IntegratingEvaluator
from saec.passes.engine.context import simplified
from saec.passes.engine.observers import RoundedStep
from saec.passes.lowering.job import Job

_PRECISION = 96


def _double(part: arb) -> Expr | None:
    if part.rel_accuracy_bits() < 60 and not part.is_zero():
        return None
    return (
        Number(fmpq(*value.as_integer_ratio()))
        if math.isfinite(value := float(part.mid()))
        else None
    )


def constants(u: Expr, job: Job) -> Expr:
    """Work out each root_of and each definite integral that is a constant."""
    values: dict[Expr, Expr] = {}
    for node in postorder(u, lambda v: () if is_binder(v) else v.children):
        if (is_root_of(node) or is_definite_integral(node)) and not free_symbols(node):
            with flint_settings(prec=_PRECISION):
                value = IntegratingEvaluator().value(node)
            re, im = _double(value.real), _double(value.imag)
            if re is not None and im is not None:
                values[node] = simplified(Sum((re, times_i(im))))
                job.record(constants, node, values[node], RoundedStep)
    return replace(u, values) if values else u
