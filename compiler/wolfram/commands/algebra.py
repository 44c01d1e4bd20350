"""Their commands on rational functions, derivatives and series, in terms of our operators."""

from __future__ import annotations

from saec.ir.binding import free_symbols, index_of
from saec.ir.indexed import indexed, is_index
from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    EULER,
    HALF,
    IMAGINARY_UNIT,
    ONE,
    UNDEFINED,
    ZERO,
    Expr,
    Integer,
    List,
    Number,
    Power,
    Product,
    Rational,
    Symbol,
)
from saec.ir.packed import PackedSum
from saec.ir.parts import (
    base_and_exponent,
    call,
    has_minus_sign,
    is_variable,
    negated,
    product_of,
    split_coefficient,
    sum_of,
    terms_of,
)
from saec.ir.traversal import postorder
from saec.passes.algorithms.polynomials.algebraic import is_algebraic_root
from saec.passes.engine.names import derivative_at
from saec.wolfram.commands.arithmetic import algebraic, extended, integer
from saec.wolfram.evaluator import Evaluator, builtin
from saec.wolfram.normal_form import complex_parts, other_form
from saec.wolfram.patterns import has_pattern
from saec.wolfram.values import Form, UnsupportedError, Value, call_of, derivative_of, list_of

#: Commands that are one of our operators, with their number of arguments.
_OPERATORS = {
    "Expand": ("expand", 1), "ExpandAll": ("expand_all", 1),
    "Factor": ("factor", 1),
    "TrigExpand": ("trigexpand", 1), "TrigReduce": ("trigreduce", 1),
    "PolynomialGCD": ("gcd", 2), "PolynomialLCM": ("lcm", 2),
    "PolynomialQuotient": ("quotient", 3), "PolynomialRemainder": ("remainder", 3),
}  # fmt: skip


def _operator(name: str, operator: str, count: int) -> None:
    def carry_out(kernel: Evaluator, *arguments: Value) -> Value:
        if len(arguments) != count and not (count == 2 < len(arguments)):
            raise UnsupportedError(f"{name} with {len(arguments)} arguments")
        trees = [a if isinstance(a, Expr) else algebraic(kernel, name, a) for a in arguments]
        if operator in ("gcd", "lcm"):
            roots = filter(is_algebraic_root, postorder(kernel.simplify(List(trees))))
            if any(root is not IMAGINARY_UNIT for root in roots):
                raise UnsupportedError(f"{name} with roots, which they take as independent,")
        return call(operator, *trees)

    builtin(name, threads=1)(carry_out)


for _name, _entry in _OPERATORS.items():
    _operator(_name, *_entry)


@builtin("Together", threads=1)
def together(kernel: Evaluator, value: Value) -> Expr:
    """The denominators of numbers count, too."""
    tree = value if isinstance(value, Expr) else algebraic(kernel, "Together", value)
    return call("rationalize", call("cancel", tree))


@builtin("Cancel", threads=1)
def cancel(kernel: Evaluator, value: Value) -> Value:
    """Term by term."""
    u = kernel.forced(value if isinstance(value, Expr) else algebraic(kernel, "Cancel", value))
    assert isinstance(u, Expr)
    return u if isinstance(u, PackedSum) else sum_of([together(kernel, t) for t in terms_of(u)])


def _sides_of_line(kernel: Evaluator, name: str, value: Value) -> tuple[list[Expr], list[Expr]]:
    """For them, x^-n, E^-x and the root in 1/Sqrt[2] stand below the line as well."""
    u = kernel.forced(algebraic(kernel, name, value))
    assert isinstance(u, Expr)
    if other_form(u) == "a trigonometric quotient":
        raise UnsupportedError(f"{name} of a trigonometric quotient")
    c, factors = split_coefficient(u)
    above: list[Expr] = [Number(c.p)]
    below: list[Expr] = [Number(c.q)]
    for factor in factors:
        base, exponent = (
            (EULER, *factor.children) if factor.head == "exp" else base_and_exponent(factor)
        )
        if parts := complex_parts(factor):
            above += [
                call("expand", Product((factor, common := Number(parts[0].q.lcm(parts[1].q)))))
            ]
            below += [common]
        elif (
            isinstance(base, Integer)
            and isinstance(exponent, Rational)
            and base.value.p.gcd(c.q) > 1
        ):
            if exponent is not HALF:
                raise UnsupportedError(f"{name} with this root below the line")
            shared = Power(Number(base.value.p.gcd(c.q)), negated(HALF))
            above += [factor, shared]
            below += [shared]
        else:
            for term in terms_of(exponent):
                is_below = has_minus_sign(term)
                power = Power(base, negated(term) if is_below else term)
                (below if is_below else above).append(power)
    return above, below


@builtin("Numerator", threads=1)
def numerator(kernel: Evaluator, value: Value) -> Value:
    return product_of(_sides_of_line(kernel, "Numerator", value)[0])


@builtin("Denominator", threads=1)
def denominator(kernel: Evaluator, value: Value) -> Value:
    return product_of(_sides_of_line(kernel, "Denominator", value)[1])


@builtin("GCD", threads=2)
def gcd(kernel: Evaluator, a: Value, *more: Value) -> Value:
    return call("gcd", ZERO, *[Number(integer(kernel, "GCD", n)) for n in (a, *more)])


@builtin("LCM", threads=2)
def lcm(kernel: Evaluator, a: Value, *more: Value) -> Value:
    return call("lcm", ONE, *[Number(integer(kernel, "LCM", n)) for n in (a, *more)])


def variables_in(kernel: Evaluator, name: str, given: Value) -> list[Expr]:
    items = given.parts if isinstance(given, Form) and given.head == "List" else (given,)
    found = [kernel.simplify(algebraic(kernel, name, x)) for x in items]
    if not all(map(is_variable, found)):
        raise UnsupportedError(f"{name} in anything but variables")
    return found


def variable_in(kernel: Evaluator, name: str, given: Value) -> Expr:
    return (
        given
        if type(given) is Symbol
        else variables_in(kernel, name, algebraic(kernel, name, given))[0]
    )


@builtin("Collect", threads=1)
def collect(kernel: Evaluator, u: Value, variables: Value) -> Value:
    return call(
        "collect", algebraic(kernel, "Collect", u), List(variables_in(kernel, "Collect", variables))
    )


@builtin("Apart", threads=1)
def apart(kernel: Evaluator, value: Value, variable: Value | None = None) -> Value:
    u = algebraic(kernel, "Apart", value)
    variables = (
        free_symbols(u)[-1:] if variable is None else [variable_in(kernel, "Apart", variable)]
    )
    return call("apart", u, *variables) if variables else u


def _diff(u: Expr, x: Expr, *order: Expr) -> Expr:
    """For them, outside a sum, subscripts that are written differently are different."""
    nodes = [x, *postorder(u)] if indexed(x) else []
    if not any(map(is_index, nodes)) or any(map(index_of, nodes)):
        return call("diff", u, x, *order)
    apart = call("diff", call("substitute", u, x, stand_in := Symbol("#x")), stand_in, *order)
    return call("substitute", apart, stand_in, x)


@builtin("D", threads=1)
def derivative(kernel: Evaluator, value: Value, *specifications: Value) -> Value:
    u = algebraic(kernel, "D", value)
    for i, specification in enumerate(specifications):
        match specification:
            case Form(head="List", parts=[Form(head="List", parts=variables)]):
                return list_of(
                    derivative(kernel, u, x, *specifications[i + 1 :]) for x in variables
                )
            case Form(head="List", parts=[Form(head="List") as variables, n]):
                order = integer(kernel, "D", n)
                require("symbolic_order", magnitude(order), "this derivative")
                if order < 0:
                    raise UnsupportedError("D of a negative order")
                require("terms", float(len(variables.parts)) ** min(order, 100), "this derivative")
                return derivative(
                    kernel, u, *[list_of([variables])] * order, *specifications[i + 1 :]
                )
            case Form(head="List", parts=[x, n]):
                u = _diff(u, variable_in(kernel, "D", x), Number(integer(kernel, "D", n)))
            case _:
                u = _diff(u, variable_in(kernel, "D", specification))
    return u


@builtin("Derivative", protected=False)
def derivative_operator(kernel: Evaluator, *orders: Value) -> Value:
    return Form("Derivative", orders)


@builtin("#derivative")
def derivative_at_point(kernel: Evaluator, function: Value, given: Form, *values: Value) -> Value:
    """`Derivative[orders][function][values]`"""
    orders = [integer(kernel, "Derivative", n) for n in given.parts]
    if len(orders) != len(values) or min(orders, default=-1) < 0:
        raise UnsupportedError("a Derivative without an order from 0 up for each argument")
    if any(map(has_pattern, values)):
        return call_of(derivative_of(function, orders), values)
    variables = [Symbol(f"#{i}") for i in range(len(values))]
    body = algebraic(kernel, "Derivative", kernel.apply(function, variables))
    arguments = [algebraic(kernel, "Derivative", value) for value in values]
    return kernel.forced(derivative_at(body, variables, orders, arguments))


def _point(kernel: Evaluator, name: str, specification: Value) -> tuple[Expr, Expr, Expr]:
    match specification:
        case Form(head="List", parts=[x, a, n]):
            return (
                variable_in(kernel, name, x),
                kernel.simplify((extended if name == "Series" else algebraic)(kernel, name, a)),
                Number(integer(kernel, name, n)),
            )
    raise UnsupportedError(f"{name} with anything but {{x, x0, n}}")


def _certain(kernel: Evaluator, name: str, tree: Expr) -> Expr:
    """Where we find no series, Mathematica may have one of another kind."""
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
