"""Their commands that read coefficients and exponents off a polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat

from flint import fmpq

from saec.ir.limits import magnitude, require
from saec.ir.nodes import (
    ONE,
    ZERO,
    Expr,
    Integer,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
)
from saec.ir.order import ordered
from saec.ir.packed import PackedSum
from saec.ir.parts import (
    base_and_exponent,
    call,
    factors_of,
    over,
    product_of,
    sum_of,
    terms_of,
)
from saec.ir.traversal import occurs, operands_of, postorder
from saec.passes.algorithms.polynomials.expansion import expanded
from saec.passes.algorithms.polynomials.monomials import split_monomial
from saec.passes.engine.context import simplified
from saec.wolfram.columns import Column, by_columns
from saec.wolfram.commands.algebra import normal, variable_in, variables_in
from saec.wolfram.commands.arithmetic import algebraic
from saec.wolfram.evaluator import Evaluator, builtin
from saec.wolfram.values import Form, UnsupportedError, Value, list_of

_TABLES_KEPT = 8


_MAX = Symbol("Max")


def _power_in(factor: Expr, x: Expr) -> tuple[Expr, Expr]:
    """`factor` as a power of `x` and a rest; E^(2*t + u) has the power 2 of E^t."""
    base, exponent = base_and_exponent(factor)
    if base is x:
        return exponent, ONE
    if x.head == base.head == "exp" and isinstance(exponent, Integer):
        terms = terms_of(expanded(simplified(Product((exponent, *base.children)))))
        ratios = {term: simplified(over(term, x.children[0])) for term in terms}
        rest = [term for term, ratio in ratios.items() if not isinstance(ratio, Number)]
        if len(rest) < len(terms):
            return sum_of([r for t, r in ratios.items() if t not in rest]), call(
                "exp", sum_of(rest)
            )
    return ZERO, factor


def by_power(kernel: Evaluator, name: str, value: Value, x: Expr) -> dict[Expr, Expr]:
    """The coefficient of each power of `x` after expanding; any other factor is a coefficient."""
    u = value if type(value) is PackedSum else algebraic(kernel, name, normal(kernel, value))
    if (table := kernel.tables.get((u, x))) is None:
        if len(kernel.tables) >= _TABLES_KEPT:
            del kernel.tables[next(iter(kernel.tables))]
        flat = kernel.simplify(u if isinstance(u, PackedSum) else call("expand", u))
        groups: dict[Expr, list[Expr]] = {}
        for factors in map(factors_of, () if flat is ZERO else terms_of(flat)):
            powers, rest = zip(*[_power_in(factor, x) for factor in factors], strict=True)
            power = sum_of([k for k in powers if k is not ZERO])
            groups.setdefault(simplified(power), []).append(
                product_of([f for f in rest if f is not ONE])
            )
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
        if k is not ONE and kernel.forced(power) is ZERO:
            raise UnsupportedError("the coefficient of a power to the power 0")
        form, power = (
            variable_in(kernel, "Coefficient", form),
            Product((k, algebraic(kernel, "Coefficient", power))),
        )
    if type(power) is not Integer:
        power = kernel.simplify(algebraic(kernel, "Coefficient", power))
    if isinstance(value, PackedSum) and value.children == (form,) and isinstance(power, Integer):
        return Number(value.polynomial.coefficient((int(power),)))
    table = by_power(kernel, "Coefficient", value, form)
    if power not in table and any(isinstance(k, Sum) for k in table):
        raise UnsupportedError("Coefficient where an exponent is a sum")
    return table.get(power, ZERO)


@by_columns("Coefficient")
def _coefficients(kernel: Evaluator, u: Column, *rest: Column) -> Column | None:
    match rest:
        case [x, list(powers)] if type(x) is Symbol:
            whole = [int(k.p) if k.q == 1 else None for k in powers]
            return _looked_up(kernel, u, x, whole)
    return None


def _looked_up(
    kernel: Evaluator, u: Column, x: Symbol, powers: Sequence[int | None]
) -> Column | None:
    table: dict[int | None, fmpq]
    match u:
        case Form(head="List", parts=items):
            columns = [_looked_up(kernel, item, x, powers) for item in items]
            found = tuple(column for column in columns if column is not None)
            return found if len(found) == len(columns) else None
        case PackedSum() as p if p.children == (x,):
            table = {int(k): c for (k,), c in zip(*p.polynomial.terms(), strict=True)}
        case Expr():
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
    return list(map(table.get, powers, repeat(ZERO.value)))


@builtin("Exponent", threads=2)
def exponent(kernel: Evaluator, value: Value, form: Value, summary: Value = _MAX) -> Value:
    x = variable_in(kernel, "Exponent", form)
    if isinstance(value, PackedSum) and value.children == (x,) and summary is _MAX:
        return Number(value.polynomial.degrees()[0])
    table = by_power(kernel, "Exponent", value, x)
    for coefficient in table.values():
        sums = [n for n in postorder(coefficient, _arithmetic_parts) if type(n) is Power]
        if any(occurs(x, n.children[0]) and isinstance(n.children[0], Sum) for n in sums):
            raise UnsupportedError("Exponent of a quotient or root of polynomials")
    return kernel.apply(summary, ordered(table))


def _arithmetic_parts(u: Expr) -> Sequence[Expr]:
    return u.children if isinstance(u, Sum | Product) else ()


@builtin("CoefficientList", threads=1)
def coefficient_list(kernel: Evaluator, value: Value, form: Value) -> Value:
    table = by_power(kernel, "CoefficientList", value, variable_in(kernel, "CoefficientList", form))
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
        variables = variables_in(kernel, "CoefficientRules", given)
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
