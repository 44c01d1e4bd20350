"""How the series of a function follows from its entry; and two of those methods."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from enum import Enum
from itertools import chain, count

from flint import fmpq, fmpq_poly

from saec.ir.errors import MathError
from saec.ir.functions import Function
from saec.ir.functions.entry import Formula
from saec.ir.limits import require
from saec.ir.nodes import UNDEFINED, ZERO, Call, Expr, Number, Product, Symbol
from saec.ir.packed import PackedSum
from saec.ir.parts import call
from saec.ir.traversal import distinct_nodes, occurs, postorder
from saec.passes.algorithms.numbers import balanced
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.algorithms.series.laurent import Laurent
from saec.passes.algorithms.series.rational_jet import RationalJet
from saec.passes.algorithms.series.symbolic_jet import SymbolicJet
from saec.passes.engine.context import simplified
from saec.passes.engine.workspace import quietly

#: From this size of a derivative on, its growth shows.
_TELLING_SIZE = 200


class Method(Enum):
    """Each in the words that `explain` has for it."""

    KNOWN = "series of {}"
    DEFINITION = "definition of {}"
    INTEGRAL = "integrate the derivative's series"
    TERMWISE = "take {} of each term"
    TAYLOR = "Taylor's formula"


_METHODS: dict[str, Method] = {}


def method_of(function: Function) -> Method:
    if function.name not in _METHODS:
        _METHODS[function.name] = _method(function)
    return _METHODS[function.name]


def _method(function: Function) -> Method:
    has_addition_theorem = function.wave and function.wave.powers in ((1, 0), (0, 1), (1, -1))
    if function.name in ("exp", "ln") or has_addition_theorem:
        return Method.KNOWN
    if function.is_linear:
        return Method.TERMWISE
    if function.near or not function.is_analytic or (function.jump and not function.cut):
        return Method.TAYLOR
    if function.definition:
        return Method.DEFINITION
    arguments = list(map(Symbol, function.parameters))
    for formula in function.partials:
        if not formula or any(u.head == function.name for u in postorder(formula(*arguments))):
            return Method.TAYLOR
    return Method.INTEGRAL


def termwise(function: Function, series: Laurent, logarithm: Expr) -> Laurent:
    """Of a function that is linear over the reals, for a real variable."""
    terms = series.jet.terms()
    if any(occurs(logarithm, c) for c in terms.values()):
        raise MathError(f"{function.name} has no known series at a logarithmic branch point")
    images = {k: simplified(call(function.name, c)) for k, c in terms.items()}
    return series.like(series.valuation, SymbolicJet(images), series.precision)


def by_taylor(
    head: str, limits: Sequence[Expr], rests: Sequence[Laurent], maclaurin: Formula | None = None
) -> Laurent | None:
    """The function of `limit + rest` in each argument; `None` if a derivative has no value."""
    moving = [i for i, rest in enumerate(rests) if not rest.is_zero]
    variables = [Symbol(f"#{i}") if i in moving else limit for i, limit in enumerate(limits)]
    with quietly():
        if maclaurin and limits[-1] is ZERO and moving == [len(limits) - 1]:
            require("symbolic_order", rests[-1].width // max(rests[-1].valuation, 1), "this series")
            later = (maclaurin(Number(k), *limits[:-1]) for k in count(1))
            first = Call(head, limits)
            return _composed(map(rests[-1].constant, chain([first], later)), rests[-1])
        steps = [(variables[i], limits[i], rests[i]) for i in moving]
        return _expanded(simplified(Call(head, variables)), steps, rests[0])


def _expanded(
    u: Expr, steps: Sequence[tuple[Expr, Expr, Laurent]], like: Laurent
) -> Laurent | None:
    """In one variable after the other."""
    if u is UNDEFINED or not steps:
        return None if u is UNDEFINED else like.constant(u)
    (x, limit, rest), *others = steps

    def coefficients(term: Expr) -> Iterator[Laurent | None]:
        sizes = []
        for k in count(1):
            sizes.append(
                distinct_nodes(term) if type(term) is not PackedSum else len(term.polynomial)
            )
            require("terms", _foreseen(sizes, rest.width // max(rest.valuation, 1)), "this series")
            yield _expanded(simplified(call("substitute", term, x, limit)), others, like)
            require("symbolic_order", k, "this series")
            term = cancelled(simplified(Product((Number(fmpq(1, k)), call("diff", term, x)))))
            if term is ZERO:
                return

    return _composed(coefficients(u), rest)


def _foreseen(sizes: Sequence[int], count: int) -> float:
    """The size of all `count` derivatives, if they go on growing as a power of their order."""
    if sizes[-1] < _TELLING_SIZE or len(sizes) < 8:
        return 0.0
    exponent = max(math.log2(sizes[-1] / sizes[len(sizes) // 2 - 1]), 0.0)
    return float(
        sizes[-1] * max(count / len(sizes), 1) ** min(exponent, 30) * count / (exponent + 1)
    )


def _composed(coefficients: Iterator[Laurent | None], small: Laurent) -> Laurent | None:
    """The sum of the coefficients times the powers of a series that tends to 0."""
    terms, power = [], small.constant(Number(1))
    for coefficient in coefficients:
        if coefficient is None:
            return None
        terms.append(coefficient.times(power))
        power = power.times(small)
        if power.valuation >= small.width:
            terms.append(small.like(0, RationalJet(fmpq_poly()), power.valuation))  # the unknown
            break
    return balanced(Laurent.plus, terms)
