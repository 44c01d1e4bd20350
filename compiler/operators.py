"""The operators, for Python. Written by tools/generate.py; do not edit."""

from __future__ import annotations

from saec.api import ExprLike, apply
from saec.ir import Expr

__all__ = [
    "abs", "acos", "acosh", "acot", "acoth", "acsc", "acsch", "adjoin", "apart", "arccos",
    "arccosh", "arccot", "arccoth", "arccsc", "arccsch", "arcosh", "arcoth", "arcsch", "arcsec",
    "arcsech", "arcsin", "arcsinh", "arctan", "arctan2", "arctanh", "arsech", "arsinh", "artanh",
    "asec", "asech", "asin", "asinh", "atan", "atan2", "atanh", "base", "binomial", "cancel",
    "cbrt", "ceil", "characteristic_polynomial", "coef_var_monomial", "coefficient",
    "coefficient_gme", "coefficient_gpe", "coefficient_monomial_sv", "coefficient_sv",
    "coefficients", "collect", "collect_terms", "complete_sub_expression", "conjugate", "const",
    "construct", "cos", "cos_integral", "cosh", "cot", "coth", "cross", "csc", "csch", "dedup",
    "degree", "degree_gme", "degree_gpe", "degree_monomial_sv", "degree_sv", "denominator",
    "derivative", "det", "diff", "difference", "dot", "equivalent", "erf", "erfc", "erfi", "exp",
    "exp_integral_ei", "expand", "expand_all", "expm1", "exponent", "factor", "factorial", "first",
    "floor", "formula_size", "free_of", "gcd", "gradient", "heaviside", "hessian",
    "higher_derivative", "hypot", "identity", "imag_part", "integer", "integrate", "intersection",
    "inverse", "iquot", "irem", "jacobian", "join", "kind", "lambertw", "lcm",
    "leading_coefficient", "leading_coefficient_gpe", "leading_coefficient_sv", "lgamma", "limit",
    "ln", "log", "log1p", "log2", "log10", "log_integral", "map", "matrix_trace", "max", "maxf",
    "member", "min", "minf", "mod", "monomial_gpe", "monomial_sv", "number_of_operands",
    "numerator", "operand", "piecewise", "polygamma", "polylog", "polynomial_expansion",
    "polynomial_gpe", "polynomial_sv", "pow", "product", "quotient", "radcan", "radsimp", "rank",
    "rational_expand", "rational_gpe", "rational_gre", "rational_variables", "rationalize",
    "rationalize_expression", "real", "real_part", "remainder", "rest", "riemann_zeta", "root_of",
    "sec", "sech", "series", "series_coefficient", "set_free_of", "sign", "simplify", "sin",
    "sin_integral", "sinh", "solve", "sqrt", "subs", "substitute", "sum", "table", "tan", "tanh",
    "taylor", "taylor_series", "term", "tgamma", "together", "total_degree", "transpose",
    "trigcanon", "trigexpand", "trigreduce", "trigsimp", "trunc", "union", "variables",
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


def acot(u: ExprLike) -> Expr:
    """atan(1/u)."""
    return apply("acot", u)


def asec(u: ExprLike) -> Expr:
    """acos(1/u)."""
    return apply("asec", u)


def acsc(u: ExprLike) -> Expr:
    """asin(1/u)."""
    return apply("acsc", u)


def sinh(u: ExprLike) -> Expr:
    """sinh(u), with its exact value where one is known."""
    return apply("sinh", u)


def cosh(u: ExprLike) -> Expr:
    """cosh(u), with its exact value where one is known."""
    return apply("cosh", u)


def tanh(u: ExprLike) -> Expr:
    """tanh(u), with its exact value where one is known."""
    return apply("tanh", u)


def coth(u: ExprLike) -> Expr:
    """coth(u), with its exact value where one is known."""
    return apply("coth", u)


def sech(u: ExprLike) -> Expr:
    """sech(u), with its exact value where one is known."""
    return apply("sech", u)


def csch(u: ExprLike) -> Expr:
    """csch(u), with its exact value where one is known."""
    return apply("csch", u)


def asinh(u: ExprLike) -> Expr:
    """asinh(u), with its exact value where one is known."""
    return apply("asinh", u)


def acosh(u: ExprLike) -> Expr:
    """acosh(u), with its exact value where one is known."""
    return apply("acosh", u)


def atanh(u: ExprLike) -> Expr:
    """atanh(u), with its exact value where one is known."""
    return apply("atanh", u)


def acoth(u: ExprLike) -> Expr:
    """atanh(1/u)."""
    return apply("acoth", u)


def asech(u: ExprLike) -> Expr:
    """acosh(1/u)."""
    return apply("asech", u)


def acsch(u: ExprLike) -> Expr:
    """asinh(1/u)."""
    return apply("acsch", u)


def exp(u: ExprLike) -> Expr:
    """exp(u), with its exact value where one is known."""
    return apply("exp", u)


def ln(u: ExprLike) -> Expr:
    """ln(u), with its exact value where one is known."""
    return apply("ln", u)


def log10(u: ExprLike) -> Expr:
    """log10(u), with its exact value where one is known."""
    return apply("log10", u)


def log2(u: ExprLike) -> Expr:
    """log2(u), with its exact value where one is known."""
    return apply("log2", u)


def log1p(u: ExprLike) -> Expr:
    """ln(1 + u), which generated code computes well for a small u."""
    return apply("log1p", u)


def expm1(u: ExprLike) -> Expr:
    """exp(u) - 1, which generated code computes well for a small u."""
    return apply("expm1", u)


def abs(u: ExprLike) -> Expr:
    """abs(u), with its exact value where one is known."""
    return apply("abs", u)


def atan2(y: ExprLike, x: ExprLike) -> Expr:
    """The angle of the real point (x, y), above -pi and up to pi; 0 at the origin."""
    return apply("atan2", y, x)


def hypot(x: ExprLike, y: ExprLike) -> Expr:
    """The distance of the real point (x, y) from the origin."""
    return apply("hypot", x, y)


def cbrt(u: ExprLike) -> Expr:
    """The real cube root; u^(1/3) is the principal one."""
    return apply("cbrt", u)


def sign(u: ExprLike) -> Expr:
    """-1, 0 or 1."""
    return apply("sign", u)


def heaviside(u: ExprLike) -> Expr:
    """0 below zero, 1/2 at zero, and 1 above."""
    return apply("heaviside", u)


def floor(u: ExprLike) -> Expr:
    """The greatest integer that is not above u."""
    return apply("floor", u)


def ceil(u: ExprLike) -> Expr:
    """The least integer that is not below u."""
    return apply("ceil", u)


def mod(u: ExprLike, v: ExprLike) -> Expr:
    """u - v*floor(u/v), which has the sign of v."""
    return apply("mod", u, v)


def min(u: ExprLike, *more: ExprLike) -> Expr:
    """The least argument, or the least item of one list."""
    return apply("min", u, *more)


def max(u: ExprLike, *more: ExprLike) -> Expr:
    """The greatest argument, or the greatest item of one list."""
    return apply("max", u, *more)


def real_part(u: ExprLike) -> Expr:
    """real_part(u), with its exact value where one is known."""
    return apply("real_part", u)


def imag_part(u: ExprLike) -> Expr:
    """imag_part(u), with its exact value where one is known."""
    return apply("imag_part", u)


def conjugate(u: ExprLike) -> Expr:
    """conjugate(u), with its exact value where one is known."""
    return apply("conjugate", u)


def tgamma(u: ExprLike) -> Expr:
    """The gamma function, which is the factorial of u - 1."""
    return apply("tgamma", u)


def lgamma(u: ExprLike) -> Expr:
    """ln(abs(tgamma(u)))."""
    return apply("lgamma", u)


def polygamma(n: ExprLike, u: ExprLike) -> Expr:
    """Derivative n + 1 of ln(tgamma(u)), for a whole n from 0."""
    return apply("polygamma", n, u)


def binomial(n: ExprLike, k: ExprLike) -> Expr:
    """n!/(k!*(n - k)!), or its limit at the poles."""
    return apply("binomial", n, k)


def erf(u: ExprLike) -> Expr:
    """The error function."""
    return apply("erf", u)


def erfc(u: ExprLike) -> Expr:
    """1 - erf(u)."""
    return apply("erfc", u)


def erfi(u: ExprLike) -> Expr:
    """erf(sqrt(-1)*u)/sqrt(-1)."""
    return apply("erfi", u)


def exp_integral_ei(u: ExprLike) -> Expr:
    """The integral Ei of exp(u)/u; real for a real u."""
    return apply("exp_integral_ei", u)


def log_integral(u: ExprLike) -> Expr:
    """The integral li of 1/ln(u), from 0."""
    return apply("log_integral", u)


def sin_integral(u: ExprLike) -> Expr:
    """The integral Si of sin(u)/u, from 0."""
    return apply("sin_integral", u)


def cos_integral(u: ExprLike) -> Expr:
    """The integral Ci of cos(u)/u, from infinity."""
    return apply("cos_integral", u)


def lambertw(u: ExprLike) -> Expr:
    """The principal solution w of w*exp(w) = u."""
    return apply("lambertw", u)


def polylog(s: ExprLike, u: ExprLike) -> Expr:
    """The sum of u^k/k^s over k = 1, 2, …, continued."""
    return apply("polylog", s, u)


def riemann_zeta(u: ExprLike) -> Expr:
    """The sum of 1/k^u over k = 1, 2, …, continued."""
    return apply("riemann_zeta", u)


def sqrt(u: ExprLike) -> Expr:
    """sqrt(u), with its exact value where one is known."""
    return apply("sqrt", u)


def factorial(u: ExprLike) -> Expr:
    """factorial(u), with its exact value where one is known."""
    return apply("factorial", u)


def pow(u: ExprLike, v: ExprLike) -> Expr:
    """u^v."""
    return apply("pow", u, v)


def log(u: ExprLike, base: ExprLike | None = None) -> Expr:
    """ln(u), or ln(u)/ln(base)."""
    return apply("log", u, base)


def collect(u: ExprLike, S: ExprLike) -> Expr:
    """One term for each product of powers of the variables, multiplying out only as that needs."""
    return apply("collect", u, S)


def expand(u: ExprLike) -> Expr:
    """Multiply out products and positive integer powers of sums; split logarithms and roots of
    factors that are assumed positive.
    """
    return apply("expand", u)


def expand_all(u: ExprLike) -> Expr:
    """Multiply out everywhere: in arguments, exponents and denominators too."""
    return apply("expand_all", u)


def rationalize(u: ExprLike) -> Expr:
    """One quotient, over the least common multiple of the denominators' visible factors."""
    return apply("rationalize", u)


def diff(u: ExprLike, x: ExprLike, n: ExprLike | None = None, *more: ExprLike) -> Expr:
    """The n-th derivative. After x, a number is an order, and anything else a further variable."""
    return apply("diff", u, x, n, *more)


def gradient(u: ExprLike, S: ExprLike) -> Expr:
    """The list of the derivatives by each variable."""
    return apply("gradient", u, S)


def jacobian(L: ExprLike, S: ExprLike) -> Expr:
    """The list of the gradients of each function."""
    return apply("jacobian", L, S)


def hessian(u: ExprLike, S: ExprLike) -> Expr:
    """The symmetric matrix of the second derivatives."""
    return apply("hessian", u, S)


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
    """The series in x - a through degree n, or in 1/x at an infinite a. It may have negative and
    fractional powers, and logarithms.
    """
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


def piecewise(v: ExprLike, c: ExprLike, *more: ExprLike) -> Expr:
    """The first value whose condition holds; or else the last argument, if it has no condition."""
    return apply("piecewise", v, c, *more)


def sum(u: ExprLike, k: ExprLike, a: ExprLike, b: ExprLike) -> Expr:
    """The sum for k from a to b. With a symbolic bound, Gosper's closed form, if there is one."""
    return apply("sum", u, k, a, b)


def product(u: ExprLike, k: ExprLike, a: ExprLike, b: ExprLike) -> Expr:
    """The product for k from a to b."""
    return apply("product", u, k, a, b)


def table(u: ExprLike, k: ExprLike, a: ExprLike, b: ExprLike) -> Expr:
    """The list of the values for k from a to b."""
    return apply("table", u, k, a, b)


def dot(v: ExprLike, w: ExprLike) -> Expr:
    """The sum of the products of the items, with no conjugate; the same as v @ w."""
    return apply("dot", v, w)


def cross(v: ExprLike, w: ExprLike) -> Expr:
    """The cross product of two vectors of three items."""
    return apply("cross", v, w)


def identity(n: ExprLike) -> Expr:
    """The n by n matrix with ones on its diagonal."""
    return apply("identity", n)


def transpose(A: ExprLike) -> Expr:
    """The matrix whose rows are the columns of A."""
    return apply("transpose", A)


def matrix_trace(A: ExprLike) -> Expr:
    """The sum of the diagonal."""
    return apply("matrix_trace", A)


def det(A: ExprLike) -> Expr:
    """The determinant, multiplied out and in lowest terms."""
    return apply("det", A)


def inverse(A: ExprLike) -> Expr:
    """The inverse, for general values of the symbols; Undefined if A is singular."""
    return apply("inverse", A)


def rank(A: ExprLike) -> Expr:
    """The number of independent rows, for general values of the symbols."""
    return apply("rank", A)


def characteristic_polynomial(A: ExprLike, t: ExprLike) -> Expr:
    """The determinant of t times the identity, minus A; it is monic in t."""
    return apply("characteristic_polynomial", A, t)


def limit(u: ExprLike, x: ExprLike, a: ExprLike, side: ExprLike | None = None) -> Expr:
    """The limit as the real x tends to a, which may be infinite: from left, right, or both."""
    return apply("limit", u, x, a, side)


def solve(e: ExprLike, x: ExprLike) -> Expr:
    """The set of the solutions of an equation in x; or of a list of them, in a list of unknowns."""
    return apply("solve", e, x)


def root_of(u: ExprLike, x: ExprLike, k: ExprLike) -> Expr:
    """Root k of a polynomial in x, from 1: the real ones ascending, then the others."""
    return apply("root_of", u, x, k)


def integrate(
    u: ExprLike, x: ExprLike, a: ExprLike | None = None, b: ExprLike | None = None
) -> Expr:
    """An antiderivative; or with bounds, the integral from a to b along the real line."""
    return apply("integrate", u, x, a, b)


def real(u: ExprLike) -> Expr:
    """Whether u is real, where that is known. It is also a condition to assume."""
    return apply("real", u)


def integer(u: ExprLike) -> Expr:
    """Whether u is an integer, where that is known. It is also a condition to assume."""
    return apply("integer", u)


arcsin = asin
arccos = acos
arctan = atan
arccot = acot
arcsec = asec
arccsc = acsc
arcsinh = asinh
arsinh = asinh
arccosh = acosh
arcosh = acosh
arctanh = atanh
artanh = atanh
arccoth = acoth
arcoth = acoth
arcsech = asech
arsech = asech
arccsch = acsch
arcsch = acsch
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
