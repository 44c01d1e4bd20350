"""The error functions, and the exponential, logarithmic and trigonometric integrals."""

from __future__ import annotations

from flint import acb

from saec.ir.functions.entry import Function, Spelling
from saec.ir.functions.notation import (
    at_both_ends,
    exp,
    inverse,
    inverse_root,
    ln,
    plus,
    square,
    times_i,
)
from saec.ir.nodes import IMAGINARY_UNIT, ONE, PI, TWO, UNDEFINED, ZERO, Expr, Product
from saec.ir.parts import call, minus, negated, over
from saec.ir.ranges import between


def _bell(exponent: Expr) -> Expr:
    return Product((TWO, inverse_root(PI), exp(exponent)))


_NUMPY_EI = "np.where(np.imag(u) == 0, _special.expi(np.real(u)), _special.expi(u))[()]"

# fmt: off
ENTRIES = (
    Function(
        "erf", Spelling("Erf", "erf", r"\operatorname{erf}", "erf", "_special.erf(u)"), acb.erf,
        partials=[lambda u: _bell(negated(square(u)))],
        summary="The error function.", image=between(-1, 1, "()"), trend=1,
        values={ZERO: ZERO}, parity=-1, offsets=at_both_ends(lambda u: minus(ONE, call("erfc", u))),
    ),
    Function(
        "erfc", Spelling("Erfc", "erfc", r"\operatorname{erfc}", "erfc", "_special.erfc(u)"),
        acb.erfc,
        partials=[lambda u: negated(_bell(negated(square(u))))],
        summary="1 - erf(u).", image=between(0, 2, "()"), trend=-1, values={ZERO: ONE},
        exponential=lambda u: minus(ONE, call("erf", u)),
        offsets=[lambda u: minus(TWO, call("erfc", negated(u)))],
    ),
    Function(
        "erfi", Spelling("Erfi", "erfi", r"\operatorname{erfi}", "", "_special.erfi(u)"), acb.erfi,
        partials=[lambda u: _bell(square(u))],
        summary="erf(sqrt(-1)*u)/sqrt(-1).", trend=1, values={ZERO: ZERO}, parity=-1,
        exponential=lambda u: over(call("erf", times_i(u)), IMAGINARY_UNIT),
    ),
    Function(
        "exp_integral_ei", Spelling("ExpIntegralEi", "Ei", r"\operatorname{Ei}", "", _NUMPY_EI),
        acb.ei,
        partials=[lambda u: over(exp(u), u)],
        summary="The integral Ei of exp(u)/u; real for a real u.",
        cut=lambda u: u, is_mean_on_cut=True, values={ZERO: UNDEFINED},
    ),
    Function(
        "log_integral", Spelling("LogIntegral", "li", r"\operatorname{li}"), lambda z: z.li(),
        partials=[lambda u: inverse(ln(u))],
        summary="The integral li of 1/ln(u), from 0.",
        cut=lambda u: plus(u, -1), values={ZERO: ZERO, ONE: UNDEFINED},
        definition=lambda u: call("exp_integral_ei", ln(u)),
    ),
    Function(
        "sin_integral",
        Spelling("SinIntegral", "Si", r"\operatorname{Si}", "", "_special.sici(u)[0]"),
        acb.si,
        partials=[lambda u: over(call("sin", u), u)],
        summary="The integral Si of sin(u)/u, from 0.", values={ZERO: ZERO}, parity=-1,
    ),
    Function(
        "cos_integral",
        Spelling(
            "CosIntegral", "Ci", r"\operatorname{Ci}", "", "_like(u, _special.sici(u + 0j)[1])",
        ),
        acb.ci,
        partials=[lambda u: over(call("cos", u), u)],
        summary="The integral Ci of cos(u)/u, from infinity.",
        cut=lambda u: u, values={ZERO: UNDEFINED},
    ),
)
# fmt: on
