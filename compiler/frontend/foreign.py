"""Habits from other systems: their commands, their order of arguments, and their files."""

from __future__ import annotations

import re
from functools import cache

from saec.ir.functions import FUNCTIONS
from saec.ir.nodes import Call, Expr, Integer, Symbol
from saec.ir.printing.characters import GREEK
from saec.passes.engine.operators import folded

#: Ours, and the names that Maxima, Maple, Mathematica, MATLAB, PARI or SymPy have for it.
_COUNTERPARTS = {
    "apart(u, x)": "partfrac parfrac partialfraction partialfractions",
    "cancel(u)": "ratsimp fullratsimp normal simplifyfraction",
    "simplify(u)": "fullsimplify simplifyfull simp combsimp powsimp logcombine logcontract",
    "expand(u)": "ratexpand distrib multiplyout",
    "trigsimp(u)": "trigsimplify trigrat fu",
    "trigexpand(u)": "expandtrig",
    "radsimp(u)": "sqrtdenest rootscontract rootreduce",
    "factor(u)": "factorize factorise factors ifactor factorint factorinteger",
    "substitute(e, t, r)": "subst ratsubst replace replaceall ev at xreplace algsubs",
    "diff(u, x)": "deriv differentiate dt totalderivative",
    "gradient(u, [x, y])": "grad",
    "coefficient(u, x, j)": "coeff coef ratcoef polcoef polcoeff",
    "coefficients(u, x)": "coeffs coefficientlist",
    "degree(u, x)": "hipow deg poldegree",
    "numerator(u)": "num numer",
    "denominator(u)": "denom",
    "quotient(u, v, x)": "quo polynomialquotient",
    "remainder(u, v, x)": "rem polynomialremainder",
    "gcd(u, v)": "polynomialgcd igcd",
    "taylor(u, x, n)": "powerseries maclaurin",
    "u^v": "power",
    "abs(u)": "cabs",
    "sum(u, k, a, b)": "summation nsum",
    "product(u, k, a, b)": "prod",
    "table(u, k, a, b)": "makelist seq",
    "lists of rows, such as [[a, b], [c, d]]": "matrix",
    "det(A)": "determinant",
    "inverse(A)": "inv invert",
    "matrix_trace(A)": "trace mattrace",
    "identity(n)": "eye ident identitymatrix",
    "characteristic_polynomial(A, t)": "charpoly",
    "piecewise(v, c, otherwise)": "if ifelse where which",
    "the statement assume(c)": "assume assuming refine declare",
    "integrate(u, x)": "integral int antiderivative",
    "limit(u, x, a)": "lim",
    "solve(equation, x)": "linsolve solveset roots",
    "the command saec eval": "evalf float bfloat vpa numeric nintegrate",
}
#: What they have and saec does not.
_LACKING = """
    nsolve fsolve dsolve findroot ode2 eig eigenvalues resultant discriminant groebner residue plot
    round besselj
"""


@cache
def _advice() -> dict[str, str]:
    """The function table knows what others call its entries."""
    counterparts = {
        folded(theirs): f.usage
        for f in FUNCTIONS.values()
        for theirs in (
            f.wolfram,
            f.spelling.sympy,
            f.spelling.c,
            f.spelling.numpy,
            *f.spelling.libraries,
        )
    } | {theirs: ours for ours, names in _COUNTERPARTS.items() for theirs in names.split()}
    lacking = dict.fromkeys(_LACKING.split(), "saec does not have it")
    return lacking | {theirs: f"saec has {ours}" for theirs, ours in counterparts.items()}


def foreign_command(call: Call) -> str | None:
    """What to do about an unknown call, if it looks like another system's command."""
    if call.head == "D" and len(call.children) == 2 and isinstance(call.children[1], Symbol):
        return _advice()["deriv"] if call.children[0].children else None
    is_initials = len(call.head) <= 2 and not call.head.islower()
    # A Greek letter of a plain symbol, as gamma(t), is as likely to be a quantity.
    is_quantity = call.head in GREEK and all(type(u) is Symbol for u in call.children)
    return None if is_initials or is_quantity else _advice().get(folded(call.head))


def swapped_arguments(call: Expr) -> str | None:
    """Others give the point of a series before its order."""
    match call:
        case Call("taylor" | "series" as name, [_, x, Integer() as n, Integer() as a]):
            if int(a) > int(n) >= 0 and (int(n) == 0 or int(a) > 2):
                return (
                    f"this is the series of degree {n} at the point {a}; "
                    f"for degree {a} at {n}, write {name}(…, {x}, {a}, {n})"
                )
    return None


_MATLAB = (
    r"^[ \t]*(?:%+[ \t]*[A-Za-z]+[ \t]+[A-Za-z]+|(?:function|syms|clc|end)\b)"
    r"|(?<=[A-Za-z)])\.[*^]|(?<![\w$.])[0-9]+\.?[0-9]*e[-+]?[0-9]"
    r"|(?<![\w$])(?:a?(?:sin|cos|tan)h?|exp|log|sqrt|abs|diff|simplify|expand|disp)\(|(?<![\w$])pi\b"
)


def matlab_sign(code: str) -> re.Match[str] | None:
    """The first thing that MATLAB would read otherwise than the Wolfram Language does."""
    return re.search(_MATLAB, code, re.MULTILINE)
