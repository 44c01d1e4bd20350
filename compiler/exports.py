"""The public names of `saec`."""

import saec.operators as operators
from saec.api import SaecWarning, apply, compile, emit, evaluate, lambdify, parse, symbols
from saec.frontend.source import Diagnostic, SourceError
from saec.inspection.verifier import VerificationError
from saec.ir import PI as pi
from saec.ir import Expr
from saec.ir.errors import LimitError, MathError, PassError, SaecError
from saec.ir.limits import Limits, limited
from saec.operators import *  # noqa: F403
from saec.sympy_bridge import from_sympy, to_sympy
from saec.tracing import Trace, trace

__all__ = [
    "Diagnostic", "Expr", "LimitError", "Limits", "MathError", "PassError", "SaecError",
    "SaecWarning", "SourceError", "Trace", "VerificationError", "apply", "compile", "emit",
    "evaluate", "from_sympy", "lambdify", "limited", "parse", "pi", "symbols", "to_sympy", "trace",
]  # fmt: skip
__all__ += operators.__all__
