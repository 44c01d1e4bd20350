"""The standard pipeline."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import saec.passes.shortcuts  # noqa: F401 (it declares them)
from saec.passes.collect import COLLECT
from saec.passes.derivative import DERIVATIVE
from saec.passes.engine.context import set_standard
from saec.passes.engine.manager import Pipeline
from saec.passes.engine.rules import Pass
from saec.passes.expand import EXPAND
from saec.passes.flatten import FLATTEN
from saec.passes.fold import FOLD
from saec.passes.operators.assumptions import ASSUMPTIONS
from saec.passes.operators.equations import EQUATIONS
from saec.passes.operators.estimate import with_estimates
from saec.passes.operators.functions import FUNCTION_VALUES
from saec.passes.operators.integrals import INTEGRALS
from saec.passes.operators.limits import LIMITS
from saec.passes.operators.logic import LOGIC
from saec.passes.operators.matrices import MATRICES
from saec.passes.operators.piecewise import PIECEWISE
from saec.passes.operators.polynomial import POLYNOMIAL
from saec.passes.operators.radicals import RADICALS
from saec.passes.operators.rational import RATIONAL
from saec.passes.operators.rules import RULES
from saec.passes.operators.series import SERIES
from saec.passes.operators.simplify import SIMPLIFY
from saec.passes.operators.structure import STRUCTURE
from saec.passes.operators.sums import SUMS
from saec.passes.operators.trigonometry import TRIGONOMETRY
from saec.passes.power import POWER
from saec.passes.product import PRODUCT
from saec.passes.rationalize import RATIONALIZE
from saec.passes.sum import SUM

#: At any one node, an earlier pass goes first.
STANDARD = Pipeline(
    [
        FOLD,  # first, so that no other rule ever sees Undefined
        FLATTEN,  # before product and sum, which merge only what is side by side
        POWER,
        PRODUCT,
        SUM,
        COLLECT,
        EXPAND,
        RATIONALIZE,
        DERIVATIVE,
        FUNCTION_VALUES,
        STRUCTURE,
        POLYNOMIAL,
        RATIONAL,
        SERIES,
        RADICALS,
        TRIGONOMETRY,
        SIMPLIFY,
        LOGIC,
        PIECEWISE,
        SUMS,
        MATRICES,
        LIMITS,
        EQUATIONS,
        INTEGRALS,
        ASSUMPTIONS,
        RULES,  # last, so that a pattern meets only what is simplified
    ]
)
set_standard(STANDARD)

#: The passes that a dump always shows in round 1.
CORE_PASSES = frozenset(owner.name for owner in STANDARD.passes[:9])
#: And the lowering passes that it always shows.
CORE_LOWERINGS = frozenset({"horner", "powers", "pairs", "cse"})
#: Those that only bring sums, products and powers to their simplified form.
ARITHMETIC_PASSES = frozenset(owner.name for owner in (FOLD, FLATTEN, POWER, PRODUCT, SUM))


@lru_cache(maxsize=8)
def estimating(pipeline: Iterable[Pass] = STANDARD) -> Pipeline:
    """What `eval` falls back on when an exact number is too large. A result need not be an SAE."""
    return Pipeline(
        with_estimates(owner) if owner.name == FOLD.name else owner for owner in pipeline
    )


def simplifies_fully(pipeline: Pipeline) -> bool:
    """Whether a pipeline has all the passes that an SAE needs."""
    needed = (FOLD, FLATTEN, POWER, PRODUCT, SUM, FUNCTION_VALUES, STRUCTURE)
    return {owner.name for owner in needed} <= {owner.name for owner in pipeline}
