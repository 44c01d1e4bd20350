"""The first terms of a power series whose coefficients are expressions, by the usual recurrences.

Each comes from a differential equation: `g = exp(f)` has `g' = f'*g`, and so on. Coefficients are
kept cancelled, so that most zeros are seen at once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from flint import fmpq

from saec.ir.limits import require
from saec.ir.nodes import ONE, ZERO, Expr, Number, Product, Sum
from saec.ir.parts import sum_of
from saec.passes.algorithms.rational.field import cancelled
from saec.passes.engine.context import simplified


def _total(terms: Iterable[Expr]) -> Expr:
    return cancelled(simplified(sum_of(list(terms))), rational_below=True)


def _ratio(p: int, q: int) -> Expr:
    return Number(fmpq(p, q))


class SymbolicJet:
    __slots__ = ("_terms",)

    def __init__(self, terms: Mapping[int, Expr]) -> None:
        self._terms = {k: terms[k] for k in sorted(terms) if terms[k] is not ZERO}

    def degree(self) -> int:
        return max(self._terms, default=-1)

    def lowest(self) -> int:
        return min(self._terms)

    def coefficient(self, k: int) -> Expr:
        return self._terms.get(k, ZERO)

    def terms(self) -> dict[int, Expr]:
        return self._terms

    def window(self, shift: int, n: int) -> SymbolicJet:
        return SymbolicJet({k + shift: c for k, c in self._terms.items() if 0 <= k + shift < n})

    def plus(self, other: SymbolicJet) -> SymbolicJet:
        a, b = self._terms, other._terms
        return SymbolicJet(a | b | {k: _total((a[k], b[k])) for k in a if k in b})

    def times(self, other: SymbolicJet, n: int) -> SymbolicJet:
        require("symbolic_order", min(len(self._terms), len(other._terms)), "this series")
        products: dict[int, list[Expr]] = {}
        for i, a in self._terms.items():
            for j, b in other._terms.items():
                if i + j >= n:
                    break
                products.setdefault(i + j, []).append(Product((a, b)))
        return SymbolicJet({k: _total(terms) for k, terms in products.items()})

    def derivative(self) -> SymbolicJet:
        return SymbolicJet(
            {k - 1: _total([Product((Number(k), c))]) for k, c in self._terms.items() if k}
        )

    def integral(self) -> SymbolicJet:
        return SymbolicJet(
            {k + 1: _total([Product((_ratio(1, k + 1), c))]) for k, c in self._terms.items()}
        )

    def _next(self, earlier: list[Expr], weight: Callable[[int, int], Expr]) -> Expr:
        """The sum over j >= 1 of `weight(j, k)*self[j]*earlier[k - j]`, for the next index k."""
        k = len(earlier)
        return _total(
            Product((weight(j, k), c, earlier[k - j]))
            for j, c in self._terms.items()
            if 0 < j <= k and earlier[k - j] is not ZERO
        )

    def _recurrence(self, weight: Callable[[int, int], Expr], n: int) -> SymbolicJet:
        require("symbolic_order", n, "this series")
        values: list[Expr] = [ONE]
        while len(values) < n:
            values.append(self._next(values, weight))
        return SymbolicJet(dict(enumerate(values)))

    def power(self, exponent: Expr, n: int) -> SymbolicJet:
        """Of a jet that begins with 1, by J. C. P. Miller's recurrence."""
        if self.degree() == 0:
            return self
        return self._recurrence(
            lambda j, k: Sum((Product((_ratio(j, k), exponent)), _ratio(j - k, k))), n
        )

    def function(self, name: str, n: int) -> SymbolicJet:
        if name == "exp":
            return self._recurrence(_ratio, n)
        if name == "log":
            return self.derivative().times(self.power(Number(-1), n), n - 1).integral()
        require("symbolic_order", n, "this series")
        sign = 1 if name.endswith("h") else -1
        sines: list[Expr] = [ZERO]
        cosines: list[Expr] = [ONE]
        while len(sines) < n:
            sine = self._next(cosines, _ratio)
            cosines.append(self._next(sines, lambda j, k: _ratio(sign * j, k)))
            sines.append(sine)
        return SymbolicJet(dict(enumerate(sines if name.startswith("sin") else cosines)))
