"""Their commands on polynomials, rational functions and series, in terms of our operators."""

from __future__ import annotations

from saec.ir.binding import free_symbols
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    MINUS_ONE,
    ONE,
    UNDEFINED,
    ZERO,
    Expr,
    Integer,
    List,
    Number,
    Power,
    Product,
    Symbol,
)
from saec.ir.order import ordered
from saec.ir.packed import PackedSum
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    has_minus_sign,
    is_variable,
    product_of,
    split_coefficient,
    sum_of,
    terms_of,
)
from saec.ir.traversal import operands_of, postorder
from saec.passes.algorithms.polynomials.monomials import split_monomial
from saec.wolfram.columns import Column, by_columns
from saec.wolfram.commands.arithmetic import algebraic, integer
from saec.wolfram.evaluator import Evaluator, builtin
from saec.wolfram.values import Form, UnsupportedError, Value, list_of

#: Commands that are one of our operators, with their number of arguments.
_OPERATORS = {
    "Expand": ("expand", 1), "ExpandAll": ("expand_all", 1), "Together": ("cancel", 1),
    "Cancel": ("cancel", 1), "Factor": ("factor", 1), "Simplify": ("simplify", 1),
    "TrigExpand": ("trigexpand", 1), "TrigReduce": ("trigreduce", 1),
    "PolynomialGCD": ("gcd", 2), "PolynomialLCM": ("lcm", 2),
    "PolynomialQuotient": ("quotient", 3), "PolynomialRemainder": ("remainder", 3),
}  # fmt: skip
_TABLES_KEPT = 8
_MAX = Symbol("Max")


def _operator(name: str, operator: str, count: int) -> None:
    def carry_out(kernel: Evaluator, *arguments: Value) -> Value:
        if len(arguments) != count and not (count == 2 < len(arguments)):
            raise UnsupportedError(f"{name} with {len(arguments)} arguments")
        return call(
            operator, *[a if isinstance(a, Expr) else algebraic(kernel, name, a) for a in arguments]
        )

    builtin(name, threads=1)(carry_out)


for _name, _entry in _OPERATORS.items():
    _operator(_name, *_entry)


def _side_of_line(name: str, is_below: bool) -> None:
    def side(kernel: Evaluator, value: Value) -> Value:
        """For them, x^-n and E^-x stand below the line as well."""
        c, factors = split_coefficient(kernel.simplify(algebraic(kernel, name, value)))
        found: list[Expr] = [Number(c.q if is_below else c.p)]
        for factor in factors:
            base, exponent = base_and_exponent(factor)
            if (
                has_minus_sign(exponent)
                != (base.head == "exp" and has_minus_sign(base.children[0]))
            ) == is_below:
                found.append(Power(factor, MINUS_ONE) if is_below else factor)
        return product_of(found)

    builtin(name, threads=1)(side)


_side_of_line("Numerator", False)
_side_of_line("Denominator", True)


@builtin("GCD", threads=2)
def gcd(kernel: Evaluator, a: Value, *more: Value) -> Value:
    return call("gcd", ZERO, *[Number(integer(kernel, "GCD", n)) for n in (a, *more)])


@builtin("LCM", threads=2)
def lcm(kernel: Evaluator, a: Value, *more: Value) -> Value:
    return call("lcm", ONE, *[Number(integer(kernel, "LCM", n)) for n in (a, *more)])


def _variables(kernel: Evaluator, name: str, given: Value) -> list[Expr]:
    items = given.parts if isinstance(given, Form) and given.head == "List" else (given,)
    found = [kernel.simplify(algebraic(kernel, name, x)) for x in items]
    if not all(map(is_variable, found)):
        raise UnsupportedError(f"{name} in anything but variables")
    return found


def _variable(kernel: Evaluator, name: str, given: Value) -> Expr:
    return (
        given
        if type(given) is Symbol
        else _variables(kernel, name, algebraic(kernel, name, given))[0]
    )


@builtin("Collect", threads=1)
def collect(kernel: Evaluator, u: Value, variables: Value) -> Value:
    return call(
        "collect", algebraic(kernel, "Collect", u), List(_variables(kernel, "Collect", variables))
    )


@builtin("Apart", threads=1)
def apart(kernel: Evaluator, value: Value, variable: Value | None = None) -> Value:
    u = algebraic(kernel, "Apart", value)
    variables = free_symbols(u)[-1:] if variable is None else [_variable(kernel, "Apart", variable)]
    return call("apart", u, *variables) if variables else u


@builtin("D", threads=1)
def derivative(kernel: Evaluator, value: Value, *specifications: Value) -> Value:
    u = algebraic(kernel, "D", value)
    for i, specification in enumerate(specifications):
        match specification:
            case Form(head="List", parts=[Form(head="List", parts=variables)]):
                return list_of(
                    derivative(kernel, u, x, *specifications[i + 1 :]) for x in variables
                )
            case Form(head="List", parts=[x, n]):
                u = call("diff", u, _variable(kernel, "D", x), Number(integer(kernel, "D", n)))
            case _:
                u = call("diff", u, _variable(kernel, "D", specification))
    return u


def _point(kernel: Evaluator, name: str, specification: Value) -> tuple[Expr, Expr, Expr]:
    match specification:
        case Form(head="List", parts=[x, a, n]):
            return (
                _variable(kernel, name, x),
                kernel.simplify(algebraic(kernel, name, a)),
                Number(integer(kernel, name, n)),
            )
    raise UnsupportedError(f"{name} with anything but {{x, x0, n}}")


def _certain(kernel: Evaluator, name: str, tree: Expr) -> Expr:
    """Where we find no series, Mathematica may have one with logarithms."""
    if (u := kernel.simplify(tree)) is UNDEFINED:
        raise UnsupportedError(f"{name} at this singularity")
    return u


@builtin("Series", threads=1)
def series(kernel: Evaluator, value: Value, specification: Value) -> Value:
    """SeriesData holds the polynomial, and what it was made from."""
    u, (x, a, n) = (
        kernel.simplify(algebraic(kernel, "Series", value)),
        _point(kernel, "Series", specification),
    )
    polynomial = _certain(kernel, "Series", call("series", u, x, n, *[a] * (a is not ZERO)))
    return Form("SeriesData", (polynomial, u, x, a, n)) if x in free_symbols(u) else u


@builtin("SeriesData", holds=True)
def series_data(
    kernel: Evaluator, polynomial: Value, u: Value, x: Value, a: Value, n: Value
) -> Value:
    parts = polynomial, u, x, a, n
    if (
        type(x) is not Symbol
        or not isinstance(n, Integer)
        or any(not isinstance(p, Expr) or kernel.evaluate(p) is not p for p in parts)
    ):
        raise UnsupportedError("changing a SeriesData, other than by Normal,")
    return Form("SeriesData", parts)


@builtin("Normal", threads=1)
def normal(kernel: Evaluator, value: Value) -> Value:
    return value.parts[0] if isinstance(value, Form) and value.head == "SeriesData" else value


@builtin("SeriesCoefficient", threads=1)
def series_coefficient(kernel: Evaluator, value: Value, specification: Value) -> Value:
    if isinstance(value, Form) and value.head == "SeriesData":
        _, value, x, a, order = value.parts
        if integer(kernel, "SeriesCoefficient", specification) > integer(kernel, "Series", order):
            return UNDEFINED
        specification = list_of((x, a, specification))
    u, (x, a, n) = (
        algebraic(kernel, "SeriesCoefficient", value),
        _point(kernel, "SeriesCoefficient", specification),
    )
    shifted = u if a is ZERO else call("substitute", u, x, sum_of([x, a]))
    return _certain(kernel, "SeriesCoefficient", call("series_coefficient", shifted, x, n))


def by_power(kernel: Evaluator, name: str, value: Value, x: Expr) -> dict[Expr, Expr]:
    """The coefficient of each power of `x` after expanding; any other factor is a coefficient."""
    u = value if type(value) is PackedSum else algebraic(kernel, name, normal(kernel, value))
    if (table := kernel.tables.get((u, x))) is None:
        if len(kernel.tables) >= _TABLES_KEPT:
            del kernel.tables[next(iter(kernel.tables))]
        flat = kernel.simplify(u if isinstance(u, PackedSum) else call("expand", u))
        groups: dict[Expr, list[Expr]] = {}
        for factors in map(factors_of, () if flat is ZERO else terms_of(flat)):
            powers = [f for f in factors if base_and_exponent(f)[0] is x]
            rest = product_of([f for f in factors if f not in powers])
            groups.setdefault(base_and_exponent(powers[0])[1] if powers else ZERO, []).append(rest)
        kernel.tables[u, x] = table = {k: sum_of(group) for k, group in groups.items()}
    return table


@builtin("Coefficient", threads=3)
def coefficient(kernel: Evaluator, value: Value, form: Value, power: Value = ONE) -> Value:
    if type(form) is not Symbol:
        *others, last = factors_of(kernel.simplify(algebraic(kernel, "Coefficient", form)))
        if others and kernel.forced(power) is ZERO:
            raise UnsupportedError("the coefficient of a product to the power 0")
        for factor in others:
            value = kernel.forced(coefficient(kernel, value, factor, power))
        form, k = base_and_exponent(last)
        form, power = (
            _variable(kernel, "Coefficient", form),
            Product((k, algebraic(kernel, "Coefficient", power))),
        )
    if type(power) is not Integer:
        power = kernel.simplify(algebraic(kernel, "Coefficient", power))
    if isinstance(value, PackedSum) and value.children == (form,) and isinstance(power, Integer):
        return Number(value.polynomial.coefficient((int(power),)))
    return by_power(kernel, "Coefficient", value, form).get(power, ZERO)


@by_columns("Coefficient")
def _coefficients(kernel: Evaluator, u: Column, *rest: Column) -> Column | None:
    match u, rest:
        case Form(head="List", parts=items), _:
            columns = [_coefficients(kernel, item, *rest) for item in items]
            found = tuple(column for column in columns if column is not None)
            return found if len(found) == len(columns) else None
        case PackedSum() as p, [x, list(powers)] if p.children == (x,) and type(x) is Symbol:
            table = {int(k): c for (k,), c in zip(*p.polynomial.terms(), strict=True)}
        case Expr(), [x, list(powers)] if type(x) is Symbol:
            terms = by_power(kernel, "Coefficient", u, x).items()
            table = {
                int(k): c.value
                for k, c in terms
                if isinstance(k, Integer) and isinstance(c, Number)
            }
            if len(table) < len(terms):
                return None
        case _:
            return None
    return [table.get(int(k.p), ZERO.value) if k.q == 1 else ZERO.value for k in powers]


@builtin("Exponent", threads=2)
def exponent(kernel: Evaluator, value: Value, form: Value, summary: Value = _MAX) -> Value:
    x = _variable(kernel, "Exponent", form)
    if isinstance(value, PackedSum) and value.children == (x,) and summary is _MAX:
        return Number(value.polynomial.degrees()[0])
    return kernel.apply(summary, ordered(by_power(kernel, "Exponent", value, x)))


@builtin("CoefficientList", threads=1)
def coefficient_list(kernel: Evaluator, value: Value, form: Value) -> Value:
    table = by_power(kernel, "CoefficientList", value, _variable(kernel, "CoefficientList", form))
    powers = [int(k) for k in table if isinstance(k, Integer) and int(k) >= 0]
    if len(powers) < len(table):
        raise UnsupportedError("CoefficientList of negative or fractional powers")
    count = max(powers, default=-1) + 1
    require("degree", magnitude(count), "this list of coefficients")
    return list_of([table.get(Number(k), ZERO) for k in range(count)])


@builtin("CoefficientRules", threads=1)
def coefficient_rules(kernel: Evaluator, value: Value, given: Value | None = None) -> Value:
    """Exponent vectors in descending lexicographic order."""
    u = kernel.simplify(call("expand", algebraic(kernel, "CoefficientRules", value)))
    if given is None:  # as `Variables` has them: in the order in which they first appear
        nodes = postorder(u, operands_of) if len(u.children) > 1 else postorder(u)
        variables: list[Expr] = [x for x in nodes if type(x) is Symbol]
    else:
        variables = _variables(kernel, "CoefficientRules", given)
    groups: dict[tuple[int, ...], list[Expr]] = {}
    if isinstance(u, PackedSum) and u.children == tuple(variables):
        groups = {m: [Number(c)] for m, c in zip(*u.polynomial.terms(), strict=True)}
    for term in () if groups or u is ZERO else terms_of(u):
        if (monomial := split_monomial(term, variables)) is None:
            raise UnsupportedError("CoefficientRules of what is no polynomial")
        groups.setdefault(monomial[1], []).append(monomial[0])
    return list_of(
        [
            Form("Rule", (list_of(map(Number, m)), sum_of(groups[m])))
            for m in sorted(groups, reverse=True)
        ]
    )
