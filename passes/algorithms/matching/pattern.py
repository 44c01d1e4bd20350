"""The left side of a rule, with what the matcher wants to know of each of its parts."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from flint import fmpq

from saec.ir.derivatives import as_derivative
from saec.ir.functions import function_of
from saec.ir.nodes import Call, Expr, Integer, Number, Power, Product, Sum, Symbol
from saec.ir.traversal import fold, operands_of
from saec.passes.algorithms.matching.pool import Pool
from saec.passes.engine.index import key_of, landmarks


class Need(NamedTuple):
    """So many of what matches `item`; with `None`, an operand that matches it as it stands."""

    item: Expr
    amount: int | None


class Operands(NamedTuple):
    """A sum or product in a pattern."""

    is_product: bool
    coefficient: fmpq
    needs: list[Need]
    #: The operands that are variables, each of which takes one or several.
    variables: list[Expr]


class Pattern:
    def __init__(self, tree: Expr, variables: Sequence[Expr]) -> None:
        self.tree, self.variables = tree, frozenset(variables)
        #: The variables in each part.
        self.inside: dict[Expr, frozenset[Expr]] = {}
        fold(tree, self._variables_in, operands_of, self.inside)
        #: How many variables in each part have a choice of operands.
        self.choices: dict[Expr, int] = {}
        fold(tree, self._choices_in, operands_of, self.choices)
        self.height: int = fold(tree, lambda _, inner: 1 + max(inner, default=0))
        self._operands: dict[Expr, Operands] = {}

    def _variables_in(self, u: Expr, inner: list[frozenset[Expr]]) -> frozenset[Expr]:
        return self.variables.intersection([u]).union(*inner)

    def _choices_in(self, u: Expr, inner: list[int]) -> int:
        return sum(inner) + len(self.variables.intersection(u.operands)) * isinstance(
            u, Sum | Product
        )

    def operands(self, u: Expr) -> Operands:
        """The needs that leave the least choice come first."""
        if u not in self._operands:
            pool, needs, variables = Pool(u, is_product=not isinstance(u, Sum)), list[Need](), []
            for item, count in zip(pool.items, pool.left, strict=True):
                if item in self.variables and count == 1:
                    variables.append(item)
                else:
                    is_whole = pool.is_product and type(item) is Power and bool(self.inside[item])
                    needs.append(Need(item, None if is_whole else count))
            needs.sort(key=lambda need: (bool(self.inside[need.item]), self.choices[need.item]))
            self._operands[u] = Operands(pool.is_product, pool.coefficient, needs, variables)
        return self._operands[u]

    @property
    def matches_in_part(self) -> bool:
        u = self.tree
        return isinstance(u, Sum | Product) or (type(u) is Power and type(u.exponent) is Integer)

    @property
    def targets(self) -> tuple[type[Expr] | str, ...]:
        """The kinds of node that it may match."""
        u = self.tree
        if u in self.variables:
            return (Expr,)
        if (derivative := as_derivative(u)) and any(derivative.orders):
            return "diff", derivative.primed().head
        if type(u) is Product:
            return Product, Power
        return (u.head if type(u) is Call else Sum if isinstance(u, Sum) else type(u),)

    @property
    def key(self) -> Hashable | None:
        """Names of the user's are rarer than those that are built in, and numbers come last."""
        if is_derivative(self.tree):
            return None
        found = list(filter(self._is_key, landmarks(self.tree)))
        found.sort(
            key=lambda u: (isinstance(u, Number), function_of(u) is not None, not u.children)
        )
        return key_of(found[0]) if found else None

    def _is_key(self, u: Expr) -> bool:
        if isinstance(u, Number):  # a coefficient may be a part of another
            return u is self.tree or (type(self.tree) is Call and u in self.tree.children)
        return isinstance(u, Symbol | Call) and u not in self.variables and not is_derivative(u)


def is_derivative(u: Expr) -> bool:
    """Such a one has two forms: diff(g(x), x), and g'(2*x)."""
    return (found := as_derivative(u)) is not None and any(found.orders)
