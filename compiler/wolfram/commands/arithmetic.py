"""Arithmetic, functions and comparisons. Exact operands build a BAE; a real is contagious."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from flint import arb, fmpq

from saec.backends.decimals import nearest_complex
from saec.ir.binding import free_symbols
from saec.ir.calculus import is_definite_integral
from saec.ir.errors import MathError
from saec.ir.flint_state import flint_settings
from saec.ir.functions import FUNCTIONS, function_of
from saec.ir.nodes import (
    EULER,
    FALSE,
    HALF,
    INFINITY,
    ONE,
    TRUE,
    UNDEFINED,
    ZERO,
    Difference,
    Expr,
    Factorial,
    Integer,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Symbol,
)
from saec.ir.numeric.balls import COMPARISONS, constant_sign, imaginary_sign, is_constant
from saec.ir.parts import (
    call,
    infinite_sign,
    is_algebraic,
    minus,
    product_of,
    signed_infinity,
    sum_of,
    truth,
)
from saec.ir.traversal import postorder
from saec.passes.algorithms.identities.zero import is_zero
from saec.passes.algorithms.radicals.basis import is_radical
from saec.passes.engine.context import simplified
from saec.wolfram.columns import Column, by_columns
from saec.wolfram.evaluator import BUILTINS, EVERY, Evaluator, builtin
from saec.wolfram.values import HEADS, Form, UnsupportedError, Value, with_infinite_reals

_SCALARS = frozenset({Integer, Symbol, Power, Product})  # the commonest; no other check is needed


def algebraic(kernel: Evaluator, name: str, value: Value) -> Expr:
    if isinstance(value, Expr) and is_algebraic(value):
        return value
    raise UnsupportedError(f"{name} of {kernel.printer.show(kernel.forced(value))[:40]}")


def extended(kernel: Evaluator, name: str, value: Value) -> Expr:
    """The same, where it may be infinite."""
    if isinstance(value, float) and math.isinf(value):
        return signed_infinity(1 if value > 0 else -1)
    return algebraic(kernel, name, value)


def integer(kernel: Evaluator, name: str, value: Value) -> int:
    if isinstance(value := kernel.forced(value), Integer):
        return int(value)
    raise UnsupportedError(
        f"{name} with {kernel.printer.show(value)[:40]} in the place of an integer"
    )


def _exact(value: float) -> Expr:
    return Number(fmpq(*value.as_integer_ratio()))


def _real(u: Expr) -> Value:
    """The machine real nearest to a constant."""
    has_integral = any(map(is_definite_integral, postorder(u)))
    if not is_constant(u) and (not has_integral or free_symbols(u)):
        raise UnsupportedError("a machine real beside a symbol")
    try:
        value = nearest_complex(u)
    except MathError:
        if has_integral:  # that it could not be certified does not make it indeterminate
            raise
        return UNDEFINED
    if value.imag or math.isinf(value.real) or (not value.real and constant_sign(u)):
        raise UnsupportedError("a real that is complex, or beyond the range of a machine real,")
    return value.real


def _operation(
    name: str,
    build: Callable[..., Expr],
    infinite: Callable[..., float] | None = None,
    count: int = 0,
    protected: bool = True,
    is_whole: bool = False,
) -> None:
    def operate(kernel: Evaluator, *arguments: Value) -> Value:
        if count and len(arguments) != count:
            raise UnsupportedError(f"{name} with {len(arguments)} arguments")
        if _SCALARS.issuperset(map(type, arguments)):
            return build(*arguments)
        reals = [a for a in arguments if type(a) is float]
        if not reals:
            return build(*[algebraic(kernel, name, a) for a in arguments])
        if not any(map(math.isinf, reals)):
            if name == "Times" and ZERO in map(kernel.forced, arguments):
                return ZERO
            exact = [
                _exact(a) if isinstance(a, float) else kernel.simplify(algebraic(kernel, name, a))
                for a in arguments
            ]
            return build(*exact) if is_whole else _real(build(*exact))
        signs = [a if isinstance(a, float) else _sign(kernel.forced(a)) for a in arguments]
        if infinite is None or None in signs:
            found = kernel.simplify(build(*[extended(kernel, name, a) for a in arguments]))
            if INFINITY in postorder(found) and not infinite_sign(found):
                raise UnsupportedError(f"this use of Infinity in {name}")
            return with_infinite_reals(found)
        value = infinite(*signs)
        return UNDEFINED if math.isnan(value) else value or ZERO

    builtin(name, threads=EVERY, protected=protected)(operate)


def _sign(value: Value) -> int | None:
    if isinstance(value, float):
        return (value > 0) - (value < 0)
    return constant_sign(value) if isinstance(value, Expr) else None


def _power(base: Expr, exponent: Expr) -> Expr:
    if not isinstance(exponent, Number) and simplified(base) is ZERO:
        if not is_constant(simplified(exponent)):
            raise UnsupportedError("a symbolic power of 0")
    return call("exp", exponent) if base is EULER else Power(base, exponent)


_operation("Plus", lambda *terms: sum_of(terms), lambda *terms: sum(terms))
_operation("Times", lambda *factors: product_of(factors), lambda *factors: math.prod(factors))
_operation("Subtract", Difference, lambda a, b: a - b, 2)
_operation("Minus", Negation, lambda a: -a, 1)
_operation("Divide", Quotient, lambda a, b: a / b if b else math.nan, 2)
_operation("Power", _power, count=2)
_operation("Sqrt", lambda u: Power(u, HALF), count=1)
_operation("Factorial", Factorial, count=1)
_operation(
    "#logarithm",
    lambda *us: call("ln", *us) if len(us) == 1 else Quotient(call("ln", us[1]), call("ln", us[0])),
)


def _functions_named(name: str, builtin_name: str) -> None:
    """One of their names may stand for several of our functions, by the number of arguments."""
    functions = [f for f in FUNCTIONS.values() if f.wolfram == name]

    def build(*arguments: Expr) -> Expr:
        if name == "PolyGamma" and len(arguments) == 1:
            arguments = ZERO, *arguments
        if (function := next((f for f in functions if f.takes(len(arguments))), None)) is None:
            raise UnsupportedError(f"{name} with {len(arguments)} arguments")
        ours = [
            u
            for _, u in sorted(zip(function.wolfram_order(len(arguments)), arguments, strict=True))
        ]
        if function.takes_reals and any(imaginary_sign(simplified(u)) for u in ours):
            raise UnsupportedError(f"{name} of a complex number")
        if function.cut and function.jump and simplified(function.jump(*ours)) is ZERO:
            return UNDEFINED  # Indeterminate, where we follow C
        return call(function.name, *ours)

    _operation(
        builtin_name,
        build,
        abs if name == "Abs" else None,
        count=int(name == "Abs"),
        protected=any(f.is_reserved for f in functions),
        is_whole=all(f.is_whole for f in functions),
    )


for _name in {function.wolfram for function in FUNCTIONS.values()} - {""}:
    # These have commands of their own below, which fall back on the functions.
    _functions_named(_name, "#" * (_name in ("Min", "Max", "Mod")) + _name)


@builtin("Log", threads=2)
def logarithm(kernel: Evaluator, first: Value, second: Value | None = None) -> Value:
    arguments = [kernel.forced(a) for a in ((first,) if second is None else (first, second))]
    *bases, u = arguments
    if u is ZERO and all(_order(kernel, base, ONE) == 1 for base in bases):
        return -math.inf
    if (
        bases
        and isinstance(b := bases[0], Number)
        and isinstance(u, Number)
        and b.value > 0
        and u.value > 0
        and b is not ONE
    ):
        with flint_settings(prec=64):
            k = (arb(u.value).log() / arb(b.value).log() + 0.5).floor().unique_fmpz()
        if (
            k is not None
            and abs(k) * (b.value.height_bits() - 1) <= u.value.height_bits()
            and b.value ** int(k) == u.value
        ):
            return Number(k)
    return kernel.call("#logarithm", arguments)


@builtin("N", threads=1)
def numeric(kernel: Evaluator, value: Value) -> Value:
    return (
        value if isinstance(value, float) else _real(kernel.simplify(algebraic(kernel, "N", value)))
    )


def _order(kernel: Evaluator, a: Value, b: Value) -> int | None:
    """The sign of a - b, for simplified values."""
    if isinstance(a, Number) and isinstance(b, Number):
        return (a.value > b.value) - (a.value < b.value)
    if isinstance(a, float) and isinstance(b, float):
        return (a > b) - (a < b)
    if a is b:
        return 0
    return _sign(kernel.forced(kernel.call("Subtract", (a, b))))


def _flattened(values: Sequence[Value]) -> list[Value]:
    found: list[Value] = []
    for value in values:
        if type(value) is Form and value.head == "List":
            found += _flattened(value.parts)
        else:
            found.append(value)
    return found


def _extreme(name: str, side: int) -> None:
    def extreme(kernel: Evaluator, *values: Value) -> Value:
        best: Value | None = None
        for value in (items := _flattened(values)):
            value = kernel.forced(value)
            if best is not None and (order := _order(kernel, value, best)) is None:
                return kernel.call("#" + name, items)
            if best is None or order == side:
                best = value
        return -side * math.inf if best is None else best

    def of_columns(kernel: Evaluator, *arguments: Column) -> Column | None:
        pending, columns, constants = list(arguments), [], []
        while pending:
            if isinstance(argument := pending.pop(), tuple):
                pending += argument
            elif isinstance(argument, list):
                columns.append(argument)
            elif isinstance(argument, Number):
                constants.append(argument.value)
            else:
                return None
        columns += [[c] * len(columns[0]) for c in constants if columns]
        return list(map(max if side > 0 else min, zip(*columns, strict=True))) or None

    builtin(name)(extreme)
    by_columns(name)(of_columns)


_extreme("Max", 1)
_extreme("Min", -1)


def _comparison(head: str) -> None:
    def compare(kernel: Evaluator, a: Value, b: Value) -> Value:
        if isinstance(a, Expr) and isinstance(b, Expr):
            return Relation(head, (a, b))
        a, b = kernel.forced(a), kernel.forced(b)
        if head in ("=", "!="):
            if isinstance(a, Form) and isinstance(b, Form) and a.head == b.head == "List":
                items = [kernel.call("Equal", pair) for pair in zip(a.parts, b.parts, strict=False)]
                equal = kernel.call("And", items) if len(a.parts) == len(b.parts) else FALSE
                return equal if head == "=" else kernel.call("Not", [equal])
            if isinstance(a, str) and isinstance(b, str):
                return truth(COMPARISONS[head](a, b))
        if (order := _order(kernel, a, b)) is None:
            raise UnsupportedError(f"{HEADS[head]} of these values")
        # Machine reals that differ only in their last seven bits count as equal.
        if (
            order
            and (reals := [x for x in (a, b) if isinstance(x, float)])
            and not math.isinf(reals[0])
        ):
            gap = kernel.call("Subtract", (a, b))
            order = 0 if isinstance(gap, float) and abs(gap) <= abs(reals[0]) * 2**-46 else order
        return truth(COMPARISONS[head](order, 0))

    builtin(HEADS[head])(compare)


for _head in COMPARISONS:
    _comparison(_head)


@builtin("#chain")
def chain(kernel: Evaluator, *links: Value) -> Value:
    """a < b <= c, as operands and the names of the comparisons between them."""
    outcomes = []
    for a, head, b in zip(links[::2], links[1::2], links[2::2], strict=False):
        outcomes.append(kernel.forced(kernel.call(str(head), (a, b))))
        if outcomes[-1] is FALSE:
            break
    return kernel.call("And", outcomes)


@builtin("SameQ")
def same(kernel: Evaluator, a: Value, b: Value) -> Value:
    pairs, is_in_doubt = [(kernel.forced(a), kernel.forced(b))], False
    while pairs:
        match pairs.pop():
            case Form() as u, Form() as v if (u.head, len(u.parts)) == (v.head, len(v.parts)):
                pairs += zip(u.parts, v.parts, strict=True)
            case float(x), float(y) if x == y or math.nextafter(x, y) == y:
                pass  # the last bit does not count
            case Expr() as u, Expr() as v if u is not v and _may_be_one_form(u, v):
                is_in_doubt = True
            case u, v if u != v:
                return FALSE
    if is_in_doubt:
        raise UnsupportedError("=== of equal values that Mathematica may write alike")
    return TRUE


def _may_be_one_form(u: Expr, v: Expr) -> bool:
    """Their automatic rules for roots and functions go further than ours."""
    if not (is_algebraic(u) and is_algebraic(v)):
        return False
    heads = [{n.head for n in postorder(w) if function_of(n) or is_radical(n)} for w in (u, v)]
    has_sums = any(isinstance(w, Sum) for w in (u, v)) and heads[0] == heads[1]
    return any(heads) and not has_sums and is_zero(simplified(minus(u, v)))


@builtin("UnsameQ")
def unsame(kernel: Evaluator, a: Value, b: Value) -> Value:
    return truth(same(kernel, a, b) is FALSE)


def _unless_complex(name: str, value: Value) -> Value:
    return FALSE if isinstance(value, Expr) and imaginary_sign(value) else Form(name, [value])


@builtin("Positive", threads=1)
def positive(kernel: Evaluator, value: Value) -> Value:
    sign = _sign(value := kernel.forced(value))
    return _unless_complex("Positive", value) if sign is None else truth(sign > 0)


@builtin("Negative", threads=1)
def negative(kernel: Evaluator, value: Value) -> Value:
    sign = _sign(value := kernel.forced(value))
    return _unless_complex("Negative", value) if sign is None else truth(sign < 0)


@builtin("IntegerQ")
def is_integer(kernel: Evaluator, value: Value) -> Value:
    return truth(isinstance(kernel.forced(value), Integer))


def _division(name: str, part: int) -> None:
    def divide(kernel: Evaluator, a: Value, b: Value) -> Value:
        a, b = kernel.forced(a), kernel.forced(b)
        if isinstance(a, Integer) and isinstance(b, Integer):
            return Number(divmod(a.value.p, b.value.p)[part]) if b else Quotient(ZERO, ZERO)
        if part:
            return kernel.call("#Mod", (a, b))
        return BUILTINS["Floor"].function(kernel, kernel.call("Divide", (a, b)))

    builtin(name, threads=2)(divide)


_division("Quotient", 0)
_division("Mod", 1)
