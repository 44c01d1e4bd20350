"""An expression as it stands, read as a polynomial in given variables (Cohen's GME and GPE)."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from saec.ir.nodes import ZERO, Expr, Integer, Number
from saec.ir.packed import PLAIN_GENERATORS, Monomial, Packed, PackedSum
from saec.ir.parts import base_and_exponent, factors_of, power_of, product_of, sum_of, terms_of
from saec.ir.traversal import children_of, operands_of, postorder


def contains_any(u: Expr, targets: Sequence[Expr]) -> bool:
    """Whether one of `targets` is a complete subexpression of `u`."""
    wanted = set(targets)
    generators_only = PLAIN_GENERATORS.issuperset(map(type, wanted))
    return not wanted.isdisjoint(postorder(u, children_of if generators_only else operands_of))


def _split_packed(packed: Packed, variables: Sequence[Expr]) -> dict[Monomial, Packed]:
    columns = [packed.generators.index(x) if x in packed.generators else None for x in variables]
    rest = [i for i in range(len(packed.generators)) if i not in columns]
    groups: dict[Monomial, tuple[list[Monomial], list[fmpq]]] = {}
    for monomial, c in zip(*packed.terms(), strict=True):
        key = tuple([0 if i is None else monomial[i] for i in columns])
        group = groups.get(key) or groups.setdefault(key, ([], []))
        group[0].append(tuple([monomial[i] for i in rest]))
        group[1].append(c)
    generators = [packed.generators[i] for i in rest]
    return {tuple(map(int, key)): Packed(generators, terms) for key, terms in groups.items()}


def grouped(packed: Packed, variables: Sequence[Expr]) -> list[tuple[Expr, Expr]]:
    """Pairs of a coefficient and a monomial in `variables`, whose products add up to `packed`."""
    variables = list(dict.fromkeys(variables))
    return [
        (
            part.expression(),
            product_of([power_of(x, k) for x, k in zip(variables, key, strict=True) if k]),
        )
        for key, part in _split_packed(packed, variables).items()
    ]


def split_monomial(u: Expr, variables: Sequence[Expr]) -> tuple[Expr, Monomial] | None:
    """The coefficient and the exponents of a monomial; `None` if `u` is not one."""
    exponents = [0] * len(variables)
    rest = []
    for factor in (u,) if u in variables else factors_of(u):
        base, exponent = base_and_exponent(factor)
        if factor in variables:
            exponents[variables.index(factor)] += 1
        elif base in variables and isinstance(exponent, Integer) and int(exponent) > 1:
            exponents[variables.index(base)] += int(exponent)
        elif not isinstance(factor, Number) and contains_any(factor, variables):
            return None
        else:
            rest.append(factor)
    return product_of(rest), tuple(exponents)


class PolynomialView:
    """The terms of a polynomial in `variables`, whose coefficients are free of them."""

    def __init__(
        self, source: Packed | list[tuple[Expr, Monomial]], variables: Sequence[Expr]
    ) -> None:
        self._source, self._variables = source, variables

    @classmethod
    def of(cls, u: Expr, variables: Sequence[Expr]) -> PolynomialView | None:
        """`None` if `u` is no such polynomial."""
        variables = list(dict.fromkeys(variables))
        if isinstance(u, PackedSum) and PLAIN_GENERATORS.issuperset(map(type, variables)):
            others = [g for g in u.polynomial.generators if g not in variables]
            return (
                None
                if any(contains_any(g, variables) for g in others)
                else cls(u.polynomial, variables)
            )
        terms = []
        for term in () if u is ZERO else (u,) if u in variables else terms_of(u):
            if (monomial := split_monomial(term, variables)) is None:
                return None
            terms.append(monomial)
        return cls(terms, variables)

    def degree(self) -> int | None:
        """The total degree in the variables; `None` for 0."""
        source = self._source
        if not isinstance(source, Packed):
            return max((sum(exponents) for _, exponents in source), default=None)
        columns = [i for i, g in enumerate(source.generators) if g in self._variables]
        if len(columns) < 2:
            return sum(source.degrees()[i] for i in columns)
        if len(columns) == len(source.generators):
            return int(source.flint.total_degree())
        return int(max(sum([monomial[i] for i in columns]) for monomial in source.terms()[0]))

    def coefficients(self) -> dict[int, Expr]:
        """The nonzero coefficients of the powers of the one variable, not yet simplified."""
        if isinstance(self._source, Packed):
            parts = _split_packed(self._source, self._variables)
            return {k: part.expression() for (k,), part in parts.items()}
        groups: dict[int, list[Expr]] = {}
        for coefficient, (k,) in self._source:
            groups.setdefault(k, []).append(coefficient)
        return {k: sum_of(group) for k, group in groups.items()}

    def coefficient(self, power: int) -> Expr:
        source, (x,) = self._source, self._variables
        if not isinstance(source, Packed):
            return sum_of([coefficient for coefficient, (k,) in source if k == power])
        if x not in source.generators:
            return ZERO if power else PackedSum(source)
        i = source.generators.index(x)
        chosen = [
            (m[:i] + m[i + 1 :], c) for m, c in zip(*source.terms(), strict=True) if m[i] == power
        ]
        others = [g for g in source.generators if g is not x]
        return Packed(others, ([m for m, _ in chosen], [c for _, c in chosen])).expression()


def natural_variables(u: Expr) -> list[Expr]:
    if isinstance(u, PackedSum):
        return list(u.children)
    found = {}
    for term in terms_of(u):
        for factor in factors_of(term):
            base, exponent = base_and_exponent(factor)
            found[base if isinstance(exponent, Integer) and int(exponent) > 1 else factor] = True
    return [variable for variable in found if not isinstance(variable, Number)]
