"""The methods of integration, in the order in which a teacher would try them."""

from __future__ import annotations

from collections.abc import Sequence

from saec.ir.nodes import Expr
from saec.ir.traversal import distinct_nodes
from saec.passes.algorithms.effort import Budget, UndecidedError, modestly
from saec.passes.algorithms.integration.basic import (
    by_cancelling,
    by_inner_derivative,
    by_known_derivative,
    by_multiplying_out,
    by_shifting,
    by_shifting_high_power,
    term_by_term,
)
from saec.passes.algorithms.integration.checking import has_derivative
from saec.passes.algorithms.integration.norman import by_undetermined_coefficients
from saec.passes.algorithms.integration.parts import (
    by_parts_of_logarithm,
    by_parts_of_polynomial,
    by_parts_twice,
)
from saec.passes.algorithms.integration.powers import by_power_of_variable
from saec.passes.algorithms.integration.radicals import (
    by_conjugate,
    by_euler,
    by_fraction_over_root,
    by_quotient_of_roots,
    by_regrouping_roots,
    by_root_of_linear,
)
from saec.passes.algorithms.integration.rational import by_partial_fractions
from saec.passes.algorithms.integration.real_form import in_real_form
from saec.passes.algorithms.integration.reduction import by_reduction
from saec.passes.algorithms.integration.search import Integrator, Method
from saec.passes.algorithms.integration.special import (
    by_complex_exponential,
    by_dilogarithm,
    by_polylogarithms,
    by_raising_polylogarithm,
    by_splitting_logarithm,
    by_wave_integrals,
)
from saec.passes.algorithms.integration.tidying import smallest_antiderivative
from saec.passes.algorithms.integration.transcendental import (
    by_exponential,
    by_exponential_forms,
    by_inverse_function,
    by_merging_exponentials,
)
from saec.passes.algorithms.integration.waves import by_half_angle, by_harmonics, by_symmetry
from saec.passes.engine.workings import tell, unwatched
from saec.passes.engine.workspace import quietly

METHODS: Sequence[Method] = (
    by_known_derivative,
    term_by_term,
    by_inner_derivative,
    by_power_of_variable,
    by_shifting_high_power,
    by_partial_fractions,
    by_symmetry,
    by_harmonics,
    by_half_angle,
    by_exponential,
    by_merging_exponentials,
    by_parts_twice,
    by_regrouping_roots,
    by_polylogarithms,
    by_parts_of_polynomial,
    by_reduction,
    by_root_of_linear,
    by_quotient_of_roots,
    by_conjugate,
    by_wave_integrals,
    by_raising_polylogarithm,
    by_dilogarithm,
    by_parts_of_logarithm,
    by_multiplying_out,
    by_inverse_function,
    by_shifting,
    by_undetermined_coefficients,
    by_exponential_forms,
    by_euler,
    by_fraction_over_root,
    by_cancelling,
    by_splitting_logarithm,
    by_complex_exponential,
)

_EFFORT, _EFFORT_PER_NODE = 120_000, 200


def antiderivative(f: Expr, x: Expr) -> Expr:
    """One whose derivative has been checked, for an integrand without jumps."""
    integrator = Integrator(METHODS, Budget(_EFFORT + _EFFORT_PER_NODE * distinct_nodes(f)))

    def accept(found: Expr) -> Expr | None:
        with unwatched():
            small = smallest_antiderivative(found, x)
            forms = dict.fromkeys([in_real_form(small, f, x), small])
            checked = next((u for u in forms if has_derivative(u, f, x)), None)
        if checked is not None:
            tell("check: the derivative of {} is {}", checked, f)
        return checked

    with modestly(), quietly():
        found = integrator.of(f, x, accept)
    if found is None and integrator.was_cut_short:
        raise UndecidedError("no antiderivative was found within the effort that is allowed")
    if found is None:
        raise UndecidedError("no antiderivative was found")
    return found
