"""The public names of `saec`."""

import saec.operators as operators
from saec.api import SaecWarning, apply, compile, emit, evaluate, lambdify, parse, symbols
from saec.frontend.source import Diagnostic, SourceError
from saec.habits import Function, Symbol
from saec.inspection.verifier import VerificationError
from saec.ir import PI as pi
from saec.ir import Expr
from saec.ir.errors import LimitError, MathError, PassError, SaecError
from saec.ir.limits import Limits, limited
from saec.ir.nodes import EULER_GAMMA as euler_gamma
from saec.ir.nodes import INFINITY as Infinity
from saec.operators import *  # noqa: F403
from saec.rulebook import assuming, rewrite, rules
from saec.sympy_bridge import from_sympy, to_sympy
from saec.tracing import Trace, trace

__all__ = [
    "Diagnostic",
    "Expr",
    "Function",
    "Infinity",
    "LimitError",
    "Limits",
    "MathError",
    "PassError",
    "SaecError",
    "SaecWarning",
    "SourceError",
    "Symbol",
    "Trace",
    "VerificationError",
    "apply",
    "assuming",
    "compile",
    "emit",
    "euler_gamma",
    "evaluate",
    "from_sympy",
    "lambdify",
    "limited",
    "parse",
    "pi",
    "rewrite",
    "rules",
    "symbols",
    "to_sympy",
    "trace",
]  # fmt: skip
__all__ += operators.__all__
