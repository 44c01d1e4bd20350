"""The operators, for Python. Written by tools/generate.py; do not edit."""

from __future__ import annotations

from saec.api import ExprLike, apply
from saec.ir import Expr

__all__ = [
    "abs", "acos", "adjoin", "apart", "arccos", "arcsin", "arcsinh", "arctan", "arctan2", "arsinh",
    "asin", "asinh", "atan", "atan2", "base", "cancel", "coef_var_monomial", "coefficient",
    "coefficient_gme", "coefficient_gpe", "coefficient_monomial_sv", "coefficient_sv",
    "coefficients", "collect", "collect_terms", "complete_sub_expression", "const", "construct",
    "cos", "cosh", "cot", "csc", "dedup", "degree", "degree_gme", "degree_gpe",
    "degree_monomial_sv", "degree_sv", "denominator", "derivative", "diff", "difference",
    "equivalent", "exp", "expand", "expand_all", "exponent", "factor", "factorial", "first",
    "formula_size", "free_of", "gcd", "gradient", "higher_derivative", "intersection", "iquot",
    "irem", "jacobian", "join", "kind", "lcm", "leading_coefficient", "leading_coefficient_gpe",
    "leading_coefficient_sv", "ln", "log", "map", "maxf", "member", "minf", "monomial_gpe",
    "monomial_sv", "number_of_operands", "numerator", "operand", "polynomial_expansion",
    "polynomial_gpe", "polynomial_sv", "quotient", "radcan", "radsimp", "rational_expand",
    "rational_gpe", "rational_gre", "rational_variables", "rationalize", "rationalize_expression",
    "remainder", "rest", "sec", "series", "series_coefficient", "set_free_of", "simplify", "sin",
    "sinh", "sqrt", "subs", "substitute", "tan", "tanh", "taylor", "taylor_series", "term",
    "together", "total_degree", "trigcanon", "trigexpand", "trigreduce", "trigsimp", "trunc",
    "union", "variables",
]


def sin(u: ExprLike) -> Expr:
    """sin(u), with its exact value where one is known."""
    return apply("sin", u)


def cos(u: ExprLike) -> Expr:
    """cos(u), with its exact value where one is known."""
    return apply("cos", u)


def tan(u: ExprLike) -> Expr:
    """tan(u), with its exact value where one is known."""
    return apply("tan", u)


def cot(u: ExprLike) -> Expr:
    """cot(u), with its exact value where one is known."""
    return apply("cot", u)


def sec(u: ExprLike) -> Expr:
    """sec(u), with its exact value where one is known."""
    return apply("sec", u)


def csc(u: ExprLike) -> Expr:
    """csc(u), with its exact value where one is known."""
    return apply("csc", u)


def asin(u: ExprLike) -> Expr:
    """asin(u), with its exact value where one is known."""
    return apply("asin", u)


def acos(u: ExprLike) -> Expr:
    """acos(u), with its exact value where one is known."""
    return apply("acos", u)


def atan(u: ExprLike) -> Expr:
    """atan(u), with its exact value where one is known."""
    return apply("atan", u)


def sinh(u: ExprLike) -> Expr:
    """sinh(u), with its exact value where one is known."""
    return apply("sinh", u)


def cosh(u: ExprLike) -> Expr:
    """cosh(u), with its exact value where one is known."""
    return apply("cosh", u)


def tanh(u: ExprLike) -> Expr:
    """tanh(u), with its exact value where one is known."""
    return apply("tanh", u)


def asinh(u: ExprLike) -> Expr:
    """asinh(u), with its exact value where one is known."""
    return apply("asinh", u)


def exp(u: ExprLike) -> Expr:
    """exp(u), with its exact value where one is known."""
    return apply("exp", u)


def ln(u: ExprLike) -> Expr:
    """ln(u), with its exact value where one is known."""
    return apply("ln", u)


def abs(u: ExprLike) -> Expr:
    """abs(u), with its exact value where one is known."""
    return apply("abs", u)


def atan2(y: ExprLike, x: ExprLike) -> Expr:
    """The angle of the real point (x, y), above -pi and up to pi; 0 at the origin."""
    return apply("atan2", y, x)


def sqrt(u: ExprLike) -> Expr:
    """sqrt(u), with its exact value where one is known."""
    return apply("sqrt", u)


def factorial(u: ExprLike) -> Expr:
    """factorial(u), with its exact value where one is known."""
    return apply("factorial", u)


def log(u: ExprLike, base: ExprLike | None = None) -> Expr:
    """ln(u), or ln(u)/ln(base)."""
    return apply("log", u, base)


def collect(u: ExprLike, S: ExprLike) -> Expr:
    """One term for each product of powers of the variables, multiplying out only as that needs."""
    return apply("collect", u, S)


def expand(u: ExprLike) -> Expr:
    """Multiply out products and positive integer powers of sums."""
    return apply("expand", u)


def expand_all(u: ExprLike) -> Expr:
    """Multiply out everywhere: in arguments, exponents and denominators too."""
    return apply("expand_all", u)


def rationalize(u: ExprLike) -> Expr:
    """One quotient, over the least common multiple of the denominators' visible factors."""
    return apply("rationalize", u)


def diff(u: ExprLike, x: ExprLike, n: ExprLike | None = None) -> Expr:
    """The n-th derivative; what has no rule, such as f(x), stays as diff(f(x), x)."""
    return apply("diff", u, x, n)


def gradient(u: ExprLike, S: ExprLike) -> Expr:
    """The list of the derivatives by each variable."""
    return apply("gradient", u, S)


def jacobian(L: ExprLike, S: ExprLike) -> Expr:
    """The list of the gradients of each function."""
    return apply("jacobian", L, S)


def kind(e: ExprLike) -> Expr:
    """integer, fraction, symbol, sum, product, power, factorial, list, set, or a call's name."""
    return apply("kind", e)


def number_of_operands(e: ExprLike) -> Expr:
    """How many operands the expression has; a fraction has two."""
    return apply("number_of_operands", e)


def operand(e: ExprLike, i: ExprLike) -> Expr:
    """The i-th operand, counted from 1 in the order of the simplified form."""
    return apply("operand", e, i)


def complete_sub_expression(e: ExprLike) -> Expr:
    """The set of the expression and all its operands, recursively."""
    return apply("complete_sub_expression", e)


def free_of(e: ExprLike, t: ExprLike) -> Expr:
    """Whether t, or every member of a set t, is no complete subexpression."""
    return apply("free_of", e, t)


def substitute(e: ExprLike, t: ExprLike, r: ExprLike) -> Expr:
    """Replace every complete subexpression t by r; with two lists, all at once."""
    return apply("substitute", e, t, r)


def map(f: ExprLike, e: ExprLike, *r: ExprLike) -> Expr:
    """Apply the function f to each operand, with any further arguments."""
    return apply("map", f, e, *r)


def construct(kind: ExprLike, L: ExprLike) -> Expr:
    """A new node of this kind, or a call of this function."""
    return apply("construct", kind, L)


def base(u: ExprLike) -> Expr:
    """The base by which a product merges this factor; Undefined for a number."""
    return apply("base", u)


def exponent(u: ExprLike) -> Expr:
    """The exponent that goes with the base; Undefined for a number."""
    return apply("exponent", u)


def term(u: ExprLike) -> Expr:
    """The part by which a sum merges this term; Undefined for a number."""
    return apply("term", u)


def const(u: ExprLike) -> Expr:
    """The numeric coefficient that goes with the term; Undefined for a number."""
    return apply("const", u)


def first(L: ExprLike) -> Expr:
    """The first item; Undefined if there is none."""
    return apply("first", L)


def rest(L: ExprLike) -> Expr:
    """The list without its first item; Undefined if there is none."""
    return apply("rest", L)


def adjoin(e: ExprLike, L: ExprLike) -> Expr:
    """The list with one more item in front."""
    return apply("adjoin", e, L)


def join(L: ExprLike, *M: ExprLike) -> Expr:
    """The lists one after another."""
    return apply("join", L, *M)


def union(A: ExprLike, *B: ExprLike) -> Expr:
    """What is in any of the sets."""
    return apply("union", A, *B)


def intersection(A: ExprLike, *B: ExprLike) -> Expr:
    """What is in all of the sets."""
    return apply("intersection", A, *B)


def difference(A: ExprLike, B: ExprLike) -> Expr:
    """What is in the first set and not in the second."""
    return apply("difference", A, B)


def member(e: ExprLike, A: ExprLike) -> Expr:
    """Whether the set or list holds this very expression."""
    return apply("member", e, A)


def iquot(a: ExprLike, b: ExprLike) -> Expr:
    """The integer quotient that leaves a remainder from 0 to abs(b) - 1."""
    return apply("iquot", a, b)


def irem(a: ExprLike, b: ExprLike) -> Expr:
    """The remainder of integer division, from 0 to abs(b) - 1."""
    return apply("irem", a, b)


def monomial_sv(u: ExprLike, x: ExprLike) -> Expr:
    """Whether u is a rational number times a power of x."""
    return apply("monomial_sv", u, x)


def polynomial_sv(u: ExprLike, x: ExprLike) -> Expr:
    """Whether u is a polynomial in x with rational coefficients."""
    return apply("polynomial_sv", u, x)


def degree_sv(u: ExprLike, x: ExprLike) -> Expr:
    """The degree of a polynomial in x with rational coefficients."""
    return apply("degree_sv", u, x)


def coefficient_sv(u: ExprLike, x: ExprLike, j: ExprLike) -> Expr:
    """The rational coefficient of x^j."""
    return apply("coefficient_sv", u, x, j)


def leading_coefficient_sv(u: ExprLike, x: ExprLike) -> Expr:
    """The rational coefficient of the highest power of x."""
    return apply("leading_coefficient_sv", u, x)


def degree_monomial_sv(u: ExprLike, x: ExprLike) -> Expr:
    """The degree of a rational number times a power of x."""
    return apply("degree_monomial_sv", u, x)


def coefficient_monomial_sv(u: ExprLike, x: ExprLike) -> Expr:
    """[coefficient, degree] of a rational number times a power of x."""
    return apply("coefficient_monomial_sv", u, x)


def coef_var_monomial(u: ExprLike, S: ExprLike) -> Expr:
    """[coefficient, variable part] of a monomial."""
    return apply("coef_var_monomial", u, S)


def monomial_gpe(u: ExprLike, S: ExprLike) -> Expr:
    """Whether u is a product of powers of the variables and a coefficient free of them."""
    return apply("monomial_gpe", u, S)


def polynomial_gpe(u: ExprLike, S: ExprLike) -> Expr:
    """Whether u is a sum of monomials in the variables."""
    return apply("polynomial_gpe", u, S)


def degree_gme(u: ExprLike, S: ExprLike) -> Expr:
    """The total degree of a monomial in the variables."""
    return apply("degree_gme", u, S)


def degree_gpe(u: ExprLike, S: ExprLike) -> Expr:
    """The total degree of a polynomial in the variables; Undefined for 0."""
    return apply("degree_gpe", u, S)


def coefficient_gpe(u: ExprLike, x: ExprLike, j: ExprLike) -> Expr:
    """The coefficient of x^j in a polynomial."""
    return apply("coefficient_gpe", u, x, j)


def leading_coefficient_gpe(u: ExprLike, x: ExprLike) -> Expr:
    """The coefficient of the highest power of x in a polynomial."""
    return apply("leading_coefficient_gpe", u, x)


def coefficient_gme(u: ExprLike, x: ExprLike) -> Expr:
    """[coefficient, degree] of a monomial in x."""
    return apply("coefficient_gme", u, x)


def variables(u: ExprLike) -> Expr:
    """The set of the natural variables, in which u as it stands is a polynomial."""
    return apply("variables", u)


def degree(u: ExprLike, S: ExprLike) -> Expr:
    """The total degree in the variables, after expanding."""
    return apply("degree", u, S)


def total_degree(u: ExprLike) -> Expr:
    """The total degree in all the natural variables, after expanding."""
    return apply("total_degree", u)


def coefficient(u: ExprLike, x: ExprLike, j: ExprLike) -> Expr:
    """The coefficient of x^j, after expanding."""
    return apply("coefficient", u, x, j)


def leading_coefficient(u: ExprLike, x: ExprLike) -> Expr:
    """The coefficient of the highest power of x, after expanding."""
    return apply("leading_coefficient", u, x)


def coefficients(u: ExprLike, x: ExprLike) -> Expr:
    """The list of the coefficients of 1, x, x^2, …, after expanding."""
    return apply("coefficients", u, x)


def quotient(u: ExprLike, v: ExprLike, x: ExprLike) -> Expr:
    """The quotient of the long division of u by v; other symbols are coefficients."""
    return apply("quotient", u, v, x)


def remainder(u: ExprLike, v: ExprLike, x: ExprLike) -> Expr:
    """The remainder of the long division of u by v; other symbols are coefficients."""
    return apply("remainder", u, v, x)


def polynomial_expansion(u: ExprLike, v: ExprLike, x: ExprLike, t: ExprLike) -> Expr:
    """u in powers of v, written t, with coefficients of lower degree than v."""
    return apply("polynomial_expansion", u, v, x, t)


def gcd(u: ExprLike, v: ExprLike, *a: ExprLike) -> Expr:
    """The greatest common divisor of integers or polynomials, with positive leading coefficient."""
    return apply("gcd", u, v, *a)


def lcm(u: ExprLike, v: ExprLike, *a: ExprLike) -> Expr:
    """The least common multiple of integers or polynomials, with positive leading coefficient."""
    return apply("lcm", u, v, *a)


def factor(u: ExprLike) -> Expr:
    """A number times powers of irreducible integer polynomials; of a quotient, above and below."""
    return apply("factor", u)


def numerator(u: ExprLike) -> Expr:
    """The factors above the line, of the expression as it stands."""
    return apply("numerator", u)


def denominator(u: ExprLike) -> Expr:
    """The factors below the line, of the expression as it stands."""
    return apply("denominator", u)


def rational_gre(u: ExprLike, S: ExprLike) -> Expr:
    """Whether numerator and denominator, as they stand, are polynomials in the variables."""
    return apply("rational_gre", u, S)


def rational_variables(u: ExprLike) -> Expr:
    """The natural variables of numerator and denominator."""
    return apply("rational_variables", u)


def rational_expand(u: ExprLike) -> Expr:
    """Rationalize, and expand numerator and denominator."""
    return apply("rational_expand", u)


def cancel(u: ExprLike) -> Expr:
    """The canonical rational form: a quotient of coprime, expanded integer polynomials."""
    return apply("cancel", u)


def apart(u: ExprLike, x: ExprLike) -> Expr:
    """Partial fractions in x, over the rationals and the other symbols."""
    return apply("apart", u, x)


def taylor(u: ExprLike, x: ExprLike, n: ExprLike, a: ExprLike | None = None) -> Expr:
    """The Taylor polynomial in x - a through degree n; Undefined at a pole or branch point."""
    return apply("taylor", u, x, n, a)


def series(u: ExprLike, x: ExprLike, n: ExprLike, a: ExprLike | None = None) -> Expr:
    """The series in x - a through degree n, with negative and fractional powers allowed."""
    return apply("series", u, x, n, a)


def trunc(u: ExprLike, x: ExprLike, n: ExprLike) -> Expr:
    """The Taylor polynomial at 0 through degree n."""
    return apply("trunc", u, x, n)


def minf(u: ExprLike, v: ExprLike, x: ExprLike, n: ExprLike | None = None) -> Expr:
    """The smaller coefficient of each power, of two polynomials, or two series through degree n."""
    return apply("minf", u, v, x, n)


def maxf(u: ExprLike, v: ExprLike, x: ExprLike, n: ExprLike | None = None) -> Expr:
    """The larger coefficient of each power, of two polynomials, or two series through degree n."""
    return apply("maxf", u, v, x, n)


def dedup(u: ExprLike, x: ExprLike, n: ExprLike, a: ExprLike | None = None) -> Expr:
    """The Taylor polynomial with every positive coefficient set to 1; the others stay."""
    return apply("dedup", u, x, n, a)


def series_coefficient(u: ExprLike, x: ExprLike, n: ExprLike) -> Expr:
    """The coefficient of x^n; for a rational function, in O(log n) polynomial products."""
    return apply("series_coefficient", u, x, n)


def radcan(u: ExprLike) -> Expr:
    """The canonical form of unnested radicals, valid where the basis polynomials are positive."""
    return apply("radcan", u)


def radsimp(u: ExprLike) -> Expr:
    """Merge, denest and clear from denominators the roots of numbers; this always holds."""
    return apply("radsimp", u)


def formula_size(u: ExprLike) -> Expr:
    """The size of a polynomial in sines and cosines: its factors, plus one for each product."""
    return apply("formula_size", u)


def trigcanon(u: ExprLike) -> Expr:
    """The canonical form of a polynomial in sines and cosines: expanded, with no sin^2 left."""
    return apply("trigcanon", u)


def trigsimp(u: ExprLike) -> Expr:
    """The smallest form found, by sin^2 + cos^2 = 1, quotients, and sums of angles."""
    return apply("trigsimp", u)


def trigexpand(u: ExprLike) -> Expr:
    """Open sums and multiples of angles."""
    return apply("trigexpand", u)


def trigreduce(u: ExprLike) -> Expr:
    """Turn products and powers of sines and cosines into sums."""
    return apply("trigreduce", u)


def simplify(u: ExprLike) -> Expr:
    """The smallest of the forms that the value-keeping operators reach; never larger than u."""
    return apply("simplify", u)


def equivalent(u: ExprLike, v: ExprLike) -> Expr:
    """true by proof, false by a certified counterexample, and otherwise left as it is."""
    return apply("equivalent", u, v)


arcsin = asin
arccos = acos
arctan = atan
arcsinh = asinh
arsinh = asinh
arctan2 = atan2
collect_terms = collect
rationalize_expression = rationalize
together = rationalize
derivative = diff
higher_derivative = diff
set_free_of = free_of
subs = substitute
rational_gpe = rational_gre
taylor_series = taylor
