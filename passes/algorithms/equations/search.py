"""What a search for solutions keeps track of."""

from __future__ import annotations

from saec.ir.nodes import Expr, Symbol
from saec.passes.algorithms.effort import Budget, UndecidedError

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


class RegionError(UndecidedError):
    def __init__(self) -> None:
        super().__init__("it may hold on a whole interval, which a set cannot list")
