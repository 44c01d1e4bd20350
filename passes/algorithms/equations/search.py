"""What a search for solutions keeps track of."""

from __future__ import annotations

from saec.ir.limits import magnitude
from saec.ir.nodes import Expr, Symbol
from saec.passes.algorithms.effort import Budget, UndecidedError
from saec.passes.algorithms.polynomials.fractions import FormalField
from saec.passes.algorithms.polynomials.ring import Poly

_EFFORT = 600_000


class Search:
    """A candidate may hold `integers`, each of which stands for any whole number."""

    def __init__(self) -> None:
        self.budget = Budget(_EFFORT)
        self.integers: list[Expr] = []
        #: Why the candidates may not be all the solutions.
        self.doubts: list[str] = []
        #: Whether a function was met for which the unknown is taken to be real.
        self.takes_reals = False

    def any_integer(self) -> Expr:
        self.integers.append(Symbol(f"#k{len(self.integers)}"))
        return self.integers[-1]

    def numerator(self, field: FormalField, u: Expr) -> Poly:
        """Paid for, with its factoring."""
        p = field.convert(u).numerator
        second_degree = min(sorted([0, 0, *map(magnitude, p.degrees())])[-2], 1e9)
        self.budget.spend(len(p) * len(field.ring.generators) + 4 * second_degree**2)
        return p


class RegionError(UndecidedError):
    def __init__(self) -> None:
        super().__init__("it may hold on a whole interval, which a set cannot list")
